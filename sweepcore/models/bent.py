"""Chen's bent cables."""

import math
from collections.abc import Iterator

import numpy as np

from sweepcore.engine.block import Block
from sweepcore.engine.declaration import (
    Cost,
    Finding,
    Method,
    Model,
    Output,
    Parameter,
    Stage,
    direct,
    doubtful,
    impossible,
)
from sweepcore.engine.values import Values
from sweepcore.kernels import arcs, straight, volume
from sweepcore.kernels.jit import Floats
from sweepcore.models.common import EPS_R, INNER_RADIUS, SHIELD_RADIUS, size

_SOURCE = (
    "X. Chen, H. Yin, G. Zhang, F. de Paulis and X. He, Calculation of Bending Effects on the Lumped Inductance "
    "for Cables Using the Line Current Model"
)
_ANGLE = Parameter("angle", "rad", "bend angle", r"\theta", minimum=0, maximum=2 * math.pi)
_LENGTH = size("length", "length", "l")
_COAX = ("inner_radius", "shield_radius", "shield_thickness")
_OUTPUTS = (
    Output("delta_inductance", "H", "change in inductance", r"\Delta L"),
    Output("max_frequency", "Hz", "highest frequency of the lumped model", r"f_{\max}"),
    Output("straight_inductance", "H", "inductance when straight", "L_s"),
    Output("bent_inductance", "H", "inductance when bent", "L_b"),
)
_CHANGE, _STRAIGHT = ("delta_inductance",), ("straight_inductance",)
_LINE, _VOLUME = ("line_current",), ("volume",)
_MAX_FREQUENCY = Stage(direct(straight.max_frequency), ("max_frequency",), per_point=("length", "eps_r"))


def _bent_inductance(*needs: str) -> Stage:
    return Stage(direct(np.add), ("bent_inductance",), per_point=_STRAIGHT + _CHANGE, needs=needs, cost=Cost(2))


def _coax_line_currents(block: Block) -> None:
    """Eq. 27: a weighted sum of pairs. The chords k and n − k of a ring are equal, and are computed once."""
    angle, length, total = block["angle"], block["length"], block["delta_inductance"]
    middle, pair = block["shield_radius"] + block["shield_thickness"] / 2, np.empty_like(total)
    arcs.bent_pair(angle, length, middle, total)
    for radius, count in ((block["inner_radius"] / 2, block["n_inner"]), (middle, block["n_outer"])):
        for k in range(1, int(count.max()) // 2 + 1):
            arcs.bent_pair(angle, length, 2 * radius * np.sin(math.pi * np.minimum(k / count, 0.5)), pair)
            pair *= (1 + np.sign(count - 2 * k)) / (2 * count)
            total -= pair


def _pair_cost(values: Values, sizes: tuple[str, ...] = ("spacing",)) -> Cost:
    """A row integrates at each of its columns, or at the sixty or so that it interpolates between."""
    shapes = [values[name].shape for name in ("angle", "length", *sizes)]
    return Cost(point=3, row=300 * min(math.prod(map(max, zip(*shapes, strict=True))) / values["angle"].size, 60))


def _coax_cost(values: Values) -> Cost:
    pairs = 1 + float(values["n_inner"].max() + values["n_outer"].max()) / 2
    return Cost(*(pairs * part for part in _pair_cost(values, _COAX)))


def _check_bend(p: Values, radius: Floats) -> Iterator[Finding]:
    yield doubtful(radius > p["length"], "the cable is shorter than its conductors' radius")
    # Most grids are far from tight, and their extremes show it without a pass over every point.
    if p["angle"].max() * radius.max() > volume.TIGHTEST * p["length"].min():
        tightness = p["angle"] * (radius / p["length"])
        yield impossible(tightness >= 1, "the bend is too tight: its radius, length/angle, lies within the conductor")
        yield doubtful(tightness > volume.TIGHTEST, "the bend is within 1% of the tightest, and less accurate", _VOLUME)


def _check_pair(p: Values) -> Iterator[Finding]:
    yield doubtful(p["spacing"] > p["length"], "spacing exceeds length, so the ends outweigh the cable")
    if "wire_radius" in p:
        yield impossible(2 * p["wire_radius"] > p["spacing"], "the wires overlap: wire_radius is over half the spacing")
        yield from _check_bend(p, p["wire_radius"])


def _check_coax(p: Values) -> Iterator[Finding]:
    yield impossible(p["inner_radius"] > p["shield_radius"], "inner_radius exceeds shield_radius")
    yield from _check_bend(p, p["shield_radius"] + p["shield_thickness"])


BENT_PAIR = Model(
    "bent_pair",
    "Change in the low-frequency inductance of a pair of wires bent into an arc",
    _SOURCE,
    (_ANGLE, _LENGTH, size("spacing", "spacing", "d"), size("wire_radius", "wires' radius", "a", optional=True), EPS_R),
    _OUTPUTS,
    (
        Stage(direct(arcs.bent_pair), _CHANGE, ("angle",), ("length", "spacing"), _LINE, cost=_pair_cost),
        Stage(direct(volume.pair), _CHANGE, ("angle",), ("length", "spacing", "wire_radius"), _VOLUME, cost=Cost(8e5)),
        _MAX_FREQUENCY,
        Stage(direct(straight.pair), _STRAIGHT, per_point=("length", "spacing", "wire_radius"), needs=("wire_radius",)),
        _bent_inductance("wire_radius"),
    ),
    (
        Method("line_current", "Chen's eq. 21, for thin wires"),
        Method("volume", "the integral over the real wires", needs=("wire_radius",)),
    ),
    check=_check_pair,
)

BENT_COAX = Model(
    "bent_coax",
    "Change in the low-frequency inductance of a coaxial cable bent into an arc",
    _SOURCE,
    (
        _ANGLE,
        _LENGTH,
        INNER_RADIUS,
        SHIELD_RADIUS,
        Parameter("shield_thickness", "m", "shield's thickness", "t", minimum=0),
        Parameter(
            "n_inner", "1", "line currents in the inner conductor", "n_i", 5, minimum=1, maximum=1000, kind="integer"
        ),
        Parameter("n_outer", "1", "line currents in the shield", "n_o", 5, minimum=1, maximum=1000, kind="integer"),
        EPS_R,
    ),
    _OUTPUTS,
    (
        Stage(
            _coax_line_currents, _CHANGE, ("angle",), ("length", *_COAX, "n_inner", "n_outer"), _LINE, cost=_coax_cost
        ),
        Stage(direct(volume.coax), _CHANGE, ("angle",), ("length", *_COAX), _VOLUME, cost=Cost(1e6)),
        _MAX_FREQUENCY,
        Stage(direct(straight.coax), _STRAIGHT, per_point=("length", *_COAX), cost=Cost(40)),
        _bent_inductance(),
    ),
    (
        Method("line_current", "Chen's eq. 27, which may be off by half; prefer volume"),
        Method("volume", "the integral over the real conductors"),
    ),
    check=_check_coax,
)

MODELS = (BENT_PAIR, BENT_COAX)
