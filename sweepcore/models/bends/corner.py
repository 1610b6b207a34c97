"""Lam's bend in an endless two-wire line."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sweepcore.declaration import (
    Block,
    Cost,
    Example,
    Finding,
    Limit,
    Model,
    Output,
    Parameter,
    Stage,
    Values,
    impossible,
)
from sweepcore.kernels.bends import corner
from sweepcore.models.common import EPS_R, radius, size

_BEND = ("angle", "bend_radius", "wire_radius", "spacing")
_EQUAL_LENGTH = "delta_inductance_equal_length"
_CAPACITANCES = ("delta_capacitance_equal_length", "delta_capacitance")
_IN_VACUUM = tuple(f"_{name}" for name in _CAPACITANCES)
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


def _in_dielectric(block: Block) -> None:
    for name, in_vacuum in zip(_CAPACITANCES, _IN_VACUUM, strict=True):
        np.multiply(block[in_vacuum], block.get("eps_r", 1.0), out=block[name])


_STAGES = (
    _stage(corner.equal_length, _BEND, _EQUAL_LENGTH, 600),
    _stage(corner.same_ends, (*_BEND, _EQUAL_LENGTH), "delta_inductance", 25),
    _stage(corner.abrupt, ("angle", "wire_radius", "spacing"), "delta_inductance_abrupt", 20),
    Stage(
        run=lambda block: corner.capacitance_in_vacuum(*block.arrays(*_BEND, *_IN_VACUUM)),
        per_point=_BEND,
        writes=_IN_VACUUM,
        cost=Cost(point=600),
    ),
    Stage(run=_in_dielectric, per_point=(*_IN_VACUUM, "eps_r"), writes=_CAPACITANCES),
)

_EXAMPLE = {"angle": "90 deg", "bend_radius": "20 mm", "wire_radius": "1 mm", "spacing": "20 mm"}

WIRE_BEND = Model(
    name="wire_bend",
    summary="Lumped inductance and capacitance of an abrupt or circular bend in an endless two-wire line",
    source=(
        "J. Lam, Equivalent lumped parameters for a bend in a two-wire transmission line: Part I. Inductance, "
        "Interaction Note 303, 1976"
    ),
    parameters=(
        Parameter("angle", "rad", "bend angle", r"\alpha", minimum=0, below=math.pi),
        Parameter("bend_radius", "m", "bend radius", "R", minimum=0, quantity="radius"),
        radius("wire_radius", "wire radius", "a"),
        size("spacing", "spacing of the centres", "2b"),
        replace(EPS_R, long_name="relative permittivity around the wires, if not 1", default=None, optional=True),
    ),
    outputs=(
        Output("delta_inductance", "H", "inductance change, same end points", "L_d"),
        Output("delta_inductance_abrupt", "H", "inductance change of an abrupt bend", "L_d'"),
        Output(_EQUAL_LENGTH, "H", "inductance change, same length", r"\Delta L"),
        Output("delta_capacitance", "F", "capacitance change, same end points", "C_d", on_request=True),
        Output(_CAPACITANCES[0], "F", "capacitance change, same length", r"\Delta C", on_request=True),
    ),
    stages=lambda values: _STAGES,
    check=_check,
    limits=(_THICK,),
    examples=(
        Example(_EXAMPLE, reading='f"{1e9 * ds.delta_inductance_equal_length:.2f} nH"', printed="-3.30 nH"),
        Example(_EXAMPLE, outputs=("delta_capacitance",)),
    ),
)
