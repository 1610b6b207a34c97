"""A coax's response to a step."""

import math
from collections.abc import Iterator

from sweepcore.declaration import Block, Example, Stage, Values
from sweepcore.kernels.constants import EPS0
from sweepcore.models.coax.line import COAX, GAP_STAGE
from sweepcore.models.common import EXAMPLE_TUBE
from sweepcore.models.lines.dielectric import STATED
from sweepcore.models.lines.steps import step_model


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
    _stated_stages,
    examples=(
        Example(
            {"time": "20 ns", "rise_time": "1 ns", "length": "10 m", **EXAMPLE_TUBE, "eps_r": "PE"},
            reading='f"{ds.tdr_impedance:.1f} ohm"',
            printed="50.6 ohm",
        ),
    ),
)
