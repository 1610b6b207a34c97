"""A coax's response to a step."""

import math
from collections.abc import Iterator

from sweepcore.declaration import Block, Stage, Values
from sweepcore.kernels.constants import EPS0
from sweepcore.models.coax.conductors import INNER, SHIELD_METAL
from sweepcore.models.coax.construction import BRAID
from sweepcore.models.coax.line import COAX, GAP_STAGE
from sweepcore.models.lines.steps import STATED, step_model


def _stated(block: Block) -> None:
    capacitance, loss = block.arrays(*STATED)
    capacitance[...] = 2 * math.pi * EPS0 * block["eps_r"] / block["_gap"]
    loss[...] = capacitance * block["loss_tangent"]


def _stated_stages(values: Values) -> Iterator[Stage]:
    yield GAP_STAGE
    yield Stage(run=_stated, per_point=("eps_r", "loss_tangent", "_gap"), writes=STATED)


COAX_STEP = step_model(
    COAX,
    "Step response and TDR trace of a length of coax",
    (*INNER, *SHIELD_METAL, *BRAID, "shield_thickness", "area_ratio", "strands", "roughness", "shield_roughness"),
    _stated_stages,
)
