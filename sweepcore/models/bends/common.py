"""What the models of a bent, coiled or routed cable share."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sweepcore.declaration import Block, Cost, Finding, Limit, Output, Parameter, Stage, Values, impossible
from sweepcore.kernels.bends import straight
from sweepcore.kernels.jit import Floats
from sweepcore.models.common import radius, size

LENGTH = size("length", "length", "l")
SPACING = size("spacing", "spacing", "d")
WIRE_RADIUS = radius("wire_radius", "wires' radius", "a", optional=True)
ORIENTATION = Parameter("orientation", "rad", "orientation at the start", r"\varphi", default=0, periodic=True)
OUTPUTS = (
    Output("delta_inductance", "H", "change in inductance", r"\Delta L"),
    Output("max_frequency", "Hz", "highest frequency of the lumped model", r"f_{\max}"),
    Output("straight_inductance", "H", "inductance when straight", "L_s"),
    Output("bent_inductance", "H", "inductance when bent", "L_b"),
)
# A pair's whole inductance depends on the size of its wires.
PAIR_OUTPUTS = (*OUTPUTS[:2], *(replace(output, needs=("wire_radius",)) for output in OUTPUTS[2:]))
NEUMANN = "Neumann's integral over two line currents, which extends the model of X. Chen et al. beyond one arc"
ROUNDING = 1e-9  # sizes that are meant to be equal may differ by this share
_THIN = 5  # radii between two wires' centres, below which their thickness tells

SHORT = Limit("spacing exceeds length, so the ends outweigh the cable", "The links at the ends are left out")


def too_close(wires: str) -> Limit:
    cause = f"{wires} lie within {_THIN} times wire_radius of each other, too close for line currents"
    return Limit(cause, "The error grows as the square of the radius over the distance")


THICK = too_close("the two wires")


def _add_change(block: Block) -> None:
    np.add(block["straight_inductance"], block["delta_inductance"], out=block["bent_inductance"])


MAX_FREQUENCY = Stage(
    run=lambda block: straight.max_frequency(**block), per_point=("length", "eps_r"), writes=("max_frequency",)
)
BENT_INDUCTANCE = Stage(
    run=_add_change,
    per_point=("straight_inductance", "delta_inductance"),
    writes=("bent_inductance",),
    cost=Cost(point=2),
)
_STRAIGHT_PAIR = Stage(
    run=lambda block: straight.pair(**block),
    per_point=("length", "spacing", "wire_radius"),
    writes=("straight_inductance",),
)
# What follows from a pair's length and its change in inductance.
PAIR_STAGES = (MAX_FREQUENCY, _STRAIGHT_PAIR, BENT_INDUCTANCE)


def check_pair(values: Values, length: Floats) -> Iterator[Finding]:
    yield SHORT.passed(values["spacing"] > length)
    if "wire_radius" in values:
        yield impossible(
            2 * values["wire_radius"] > values["spacing"], "the wires overlap: wire_radius is over half the spacing"
        )


def check_thin(values: Values, gap: Floats, neighbours: Limit) -> Iterator[Finding]:
    """Line currents stand for wires that are thin beside their spacing, and beside the `gap` to other wires."""
    if "wire_radius" in values:
        near = _THIN * (1 - ROUNDING) * values["wire_radius"]
        yield THICK.passed(values["spacing"] < near)
        yield neighbours.passed(gap < near)
