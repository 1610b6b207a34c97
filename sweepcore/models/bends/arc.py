"""Chen's bent cables."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sweepcore.declaration import (
    Block,
    Cost,
    Example,
    Finding,
    Limit,
    Method,
    Model,
    Output,
    Parameter,
    Stage,
    Values,
    impossible,
)
from sweepcore.errors import warn
from sweepcore.kernels.bends import arc_table, line_currents, straight, volume
from sweepcore.kernels.jit import Floats
from sweepcore.models.bends import common
from sweepcore.models.coax.drawing import cross_section
from sweepcore.models.common import EPS_R, EXAMPLE_TUBE, INNER_RADIUS, SHIELD_RADIUS

_SOURCE = (
    "X. Chen, H. Yin, G. Zhang, F. de Paulis and X. He, Calculation of Bending Effects on the Lumped Inductance "
    "for Cables Using the Line Current Model"
)
_ANGLE = Parameter("angle", "rad", "bend angle", r"\theta", minimum=0, maximum=2 * math.pi)
_COAX = ("inner_radius", "shield_radius", "shield_thickness")


_PAIR_COST = Cost(point=3, row=25)

_STUBBY = Limit("the cable is shorter than its conductors' radius", "Its ends, which are left out, outweigh it")
_TIGHT = Limit(
    "the bend is within 1% of the tightest, and less accurate", "The integral of `volume` converges slowly", ("volume",)
)


def _coax_cost(values: Values) -> Cost:
    pairs = 1 + float(values["n_inner"].max() + values["n_outer"].max()) / 2
    return Cost(pairs * _PAIR_COST.point, pairs * _PAIR_COST.row)


def _check_bend(values: Values, radius: Floats) -> Iterator[Finding]:
    yield _STUBBY.passed(radius > values["length"])
    # Most grids are far from tight, and their extremes show it without a pass over every point.
    if values["angle"].max() * radius.max() > volume.TIGHTEST * values["length"].min():
        tightness = values["angle"] * (radius / values["length"])
        yield impossible(tightness >= 1, "the bend is too tight: its radius, length/angle, lies within the conductor")
        yield _TIGHT.passed(tightness > volume.TIGHTEST)


def _check_pair(values: Values) -> Iterator[Finding]:
    yield from common.check_pair(values, values["length"])
    if "wire_radius" in values:
        yield from _check_bend(values, values["wire_radius"])


def _validate_coax(values: Values) -> None:
    if "method" in values.defaulted:
        warn(
            "bent_coax names no method, so it uses line_current, Chen's eq. 27, which may be off by half or have the "
            'wrong sign. method="volume" is the accurate one; method="line_current" keeps this result, with no warning'
        )


def _check_coax(values: Values) -> Iterator[Finding]:
    yield impossible(values["inner_radius"] > values["shield_radius"], "inner_radius exceeds shield_radius")
    yield from _check_bend(values, values["shield_radius"] + values["shield_thickness"])


def _bend_radius(block: Block) -> None:
    """Chen's eq. 10. A straight cable's is infinite."""
    with np.errstate(divide="ignore"):
        np.divide(block["length"], block["angle"], out=block["bend_radius"])


_BEND_RADIUS = Output("bend_radius", "m", "bend's radius", "R", on_request=True)
_BEND_RADIUS_STAGE = Stage(run=_bend_radius, per_point=("length", "angle"), writes=("bend_radius",))


def _pair_stages(values: Values) -> Iterator[Stage]:
    yield Stage(
        run=lambda block: arc_table.bent_pair(**block),
        per_row=("angle",),
        per_point=("length", "spacing"),
        writes=("delta_inductance",),
        methods=("line_current",),
        cost=_PAIR_COST,
    )
    yield Stage(
        run=lambda block: volume.pair(**block),
        per_row=("angle",),
        per_point=("length", "spacing", "wire_radius"),
        writes=("delta_inductance",),
        methods=("volume",),
        cost=Cost(point=2e4, row=5e3),  # of a roomy cable; any other takes several times as long
    )
    yield from common.PAIR_STAGES
    yield _BEND_RADIUS_STAGE


def _coax_stages(values: Values) -> Iterator[Stage]:
    yield Stage(
        run=lambda block: line_currents.bent_coax(**block),
        per_row=("angle",),
        per_point=("length", *_COAX, "n_inner", "n_outer"),
        writes=("delta_inductance",),
        methods=("line_current",),
        cost=_coax_cost(values),
    )
    yield Stage(
        run=lambda block: volume.coax(**block),
        per_row=("angle",),
        per_point=("length", *_COAX),
        writes=("delta_inductance",),
        methods=("volume",),
        cost=Cost(point=5e4, row=5e3),
    )
    yield common.MAX_FREQUENCY
    yield Stage(
        run=lambda block: straight.coax(**block),
        per_point=("length", *_COAX),
        writes=("straight_inductance",),
        cost=Cost(point=100),
    )
    yield common.BENT_INDUCTANCE
    yield _BEND_RADIUS_STAGE


BENT_PAIR = Model(
    name="bent_pair",
    summary="Change in the low-frequency inductance of a pair of wires bent into an arc",
    source=_SOURCE,
    parameters=(_ANGLE, common.LENGTH, common.SPACING, common.WIRE_RADIUS, EPS_R),
    methods=(
        Method("line_current", "Chen's eq. 21, for thin wires"),
        Method("volume", "the integral over the real wires", needs=("wire_radius",)),
    ),
    outputs=(*common.PAIR_OUTPUTS, _BEND_RADIUS),
    stages=_pair_stages,
    check=_check_pair,
    limits=(common.SHORT, _STUBBY, _TIGHT),
    examples=(
        Example(
            {"angle": "180 deg", "length": "1 m", "spacing": "20 mm"},
            reading='f"{1e9 * ds.delta_inductance:.2f} nH"',
            printed="-0.97 nH",
        ),
        Example({"angle": 1, "length": 1, "spacing": 0.01, "wire_radius": 1e-3, "method": "volume"}),
    ),
)

_LINE_CURRENTS = Parameter("n", "1", default=5, minimum=1, maximum=1000, kind="integer")

BENT_COAX = Model(
    name="bent_coax",
    summary="Change in the low-frequency inductance of a coaxial cable bent into an arc",
    source=_SOURCE,
    parameters=(
        _ANGLE,
        common.LENGTH,
        INNER_RADIUS,
        SHIELD_RADIUS,
        Parameter("shield_thickness", "m", "shield's thickness", "t", minimum=0, quantity="thickness"),
        replace(_LINE_CURRENTS, name="n_inner", long_name="line currents in the inner conductor", symbol="n_i"),
        replace(_LINE_CURRENTS, name="n_outer", long_name="line currents in the shield", symbol="n_o"),
        EPS_R,
    ),
    methods=(
        Method("line_current", "Chen's eq. 27, which may be off by half; prefer volume"),
        Method("volume", "the integral over the real conductors"),
    ),
    outputs=(*common.OUTPUTS, _BEND_RADIUS),
    stages=_coax_stages,
    validate=_validate_coax,
    check=_check_coax,
    limits=(_STUBBY, _TIGHT),
    cross_section=cross_section,
    examples=(
        Example(
            {"angle": "180 deg", "length": "0.1 m", **EXAMPLE_TUBE, "method": "volume"},
            reading='f"{1e12 * ds.delta_inductance:.1f} pH"',
            printed="-6.8 pH",
        ),
        Example({"angle": 1, "length": 1, **EXAMPLE_TUBE, "method": "line_current"}),
    ),
)
