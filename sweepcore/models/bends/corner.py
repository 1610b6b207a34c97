"""Lam's bend in an endless two-wire line."""

import math
from collections.abc import Callable, Iterator

from sweepcore.declaration import Cost, Finding, Limit, Model, Output, Parameter, Stage, Values, impossible
from sweepcore.kernels.bends import corner
from sweepcore.models.common import radius, size

_BEND = ("angle", "bend_radius", "wire_radius", "spacing")
_EQUAL_LENGTH = "delta_inductance_equal_length"
_THIN = 5  # radii
_THICK = Limit(
    f"spacing is below {_THIN} times wire_radius, too close for a thin-wire formula",
    "Its inductance of the straight line is 4% low at 10 radii, and 12% low at 5",
)


def _check(values: Values) -> Iterator[Finding]:
    ratio = values["spacing"] / values["wire_radius"]
    yield impossible(ratio <= 2, "the wires touch or overlap: spacing is not above twice wire_radius")
    yield _THICK.passed(ratio < _THIN)


def _stage(kernel: Callable[..., None], reads: tuple[str, ...], result: str, nanoseconds: float) -> Stage:
    """The kernels take the inputs in this order, and then their one result."""
    return Stage(
        run=lambda block: kernel(*block.arrays(*reads, result)),
        per_point=reads,
        writes=(result,),
        cost=Cost(point=nanoseconds),
    )


_STAGES = (
    _stage(corner.equal_length, _BEND, _EQUAL_LENGTH, 600),
    _stage(corner.same_ends, (*_BEND, _EQUAL_LENGTH), "delta_inductance", 25),
    _stage(corner.abrupt, ("angle", "wire_radius", "spacing"), "delta_inductance_abrupt", 20),
)

WIRE_BEND = Model(
    name="wire_bend",
    summary="Lumped inductance of an abrupt or circular bend in an endless two-wire line",
    source=(
        "J. Lam, Equivalent lumped parameters for a bend in a two-wire transmission line: Part I. Inductance, "
        "Interaction Note 303, 1976"
    ),
    parameters=(
        Parameter("angle", "rad", "bend angle", r"\alpha", minimum=0, below=math.pi),
        Parameter("bend_radius", "m", "bend radius", "R", minimum=0, quantity="radius"),
        radius("wire_radius", "wire radius", "a"),
        size("spacing", "spacing of the centres", "2b"),
    ),
    outputs=(
        Output("delta_inductance", "H", "inductance change, same end points", "L_d"),
        Output("delta_inductance_abrupt", "H", "inductance change of an abrupt bend", "L_d'"),
        Output(_EQUAL_LENGTH, "H", "inductance change, same length", r"\Delta L"),
    ),
    stages=lambda values: _STAGES,
    check=_check,
    limits=(_THICK,),
)
