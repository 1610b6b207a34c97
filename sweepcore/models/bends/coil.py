"""A pair wound into a coil."""

import math
from collections.abc import Iterator

import numpy as np

from sweepcore.declaration import Block, Cost, Example, Finding, Model, Parameter, Stage, Values, impossible
from sweepcore.errors import ParameterError
from sweepcore.kernels.bends import coil
from sweepcore.kernels.bends.clearance import LONGEST
from sweepcore.kernels.jit import Floats
from sweepcore.models.bends import common, drawing
from sweepcore.models.bends.common import ROUNDING
from sweepcore.models.common import EPS_R, radius

_MOST_TURNS = 10_000
_LONGEST_TURN = 1e50  # spacings; far straighter than any cable, and far from overflow
_MOST_TWISTS = 1_000_000  # some seconds of work
_CLOSE_TURNS = common.too_close("the wires of neighbouring turns")


def _change(block: Block) -> None:
    twisting = 2 * math.pi / block.get("twist_pitch", np.full_like(block["length"], np.inf))
    wire_radius = block.get("wire_radius", block["spacing"])  # it may be left out only where it has no effect
    length, coil_radius, pitch, spacing = block.arrays("length", "coil_radius", "pitch", "spacing")
    orientation, change = block.arrays("orientation", "delta_inductance")
    coil.coiled_pair(length, coil_radius, pitch, spacing, orientation, twisting, wire_radius, change)


def _cost(values: Values) -> Cost:
    length = float(values["length"].max())
    turns = min(length / math.hypot(2 * math.pi * values["coil_radius"].min(), values["pitch"].min()), _MOST_TURNS)
    if "twist_pitch" not in values:
        return Cost(row=2e4 + 4e3 * turns)
    twists = length / max(float(np.abs(values["twist_pitch"]).min()), length / _MOST_TWISTS)
    return Cost(row=1e5 + 2e4 * turns + 2e4 * twists)


def _validate(values: Values) -> None:
    if "wire_radius" not in values and ("twist_pitch" in values or values["pitch"].any()):
        raise ParameterError(
            "coiled_pair needs wire_radius with any pitch or twist: the wires then gain length, whose inductance "
            "depends on their radius"
        )


def _gap(values: Values, turn: Floats) -> Floats:
    """The least distance between the wires of different turns; infinite where the cable does not come round."""
    length, coil_radius, pitch, spacing = (values[name] for name in ("length", "coil_radius", "pitch", "spacing"))
    step = pitch * 2 * math.pi * coil_radius / turn  # from turn to turn, at right angles to the cable
    overlaps = length > turn * (1 + ROUNDING)
    if "twist_pitch" in values:  # the wires may point anywhere, so the cable counts as round
        ends = np.hypot(pitch * length / turn, 2 * coil_radius * np.sin(math.pi * length / turn))
        return np.asarray(np.where(overlaps, step, np.where(length > turn / 2, ends, np.inf)) - spacing)
    # The distance between the segments that join the wires of one turn and of the next.
    along, aside = step * np.abs(np.cos(values["orientation"])), step * np.sin(values["orientation"])
    return np.where(overlaps, np.hypot(np.maximum(along - spacing, 0), aside), np.inf)


def _check(values: Values) -> Iterator[Finding]:
    length, coil_radius, spacing = values["length"], values["coil_radius"], values["spacing"]
    wire_radius = values.arrays.get("wire_radius", 0.0)
    turn = np.hypot(2 * math.pi * coil_radius, values["pitch"])
    yield from common.check_pair(values, length)
    yield impossible(length > _MOST_TURNS * (1 + ROUNDING) * turn, f"the limit is {_MOST_TURNS:,} turns")
    is_extreme = (length > LONGEST * spacing) | (spacing > LONGEST * length)
    yield impossible(is_extreme, f"the limit of length is a factor of {LONGEST:,.0f} from the spacing")
    yield impossible(turn > _LONGEST_TURN * spacing, f"the limit of a turn's length is {_LONGEST_TURN:g} spacings")

    lean = np.abs(np.sin(values["orientation"]))
    if "twist_pitch" in values:
        twist = np.abs(values["twist_pitch"])
        is_tight = twist < math.pi * spacing
        yield impossible(is_tight, "twist_pitch is below π times the spacing; for no twist, leave it out")
        yield impossible(~is_tight & (length > _MOST_TWISTS * twist), f"the limit is {_MOST_TWISTS:,} twists")
        first, last = values["orientation"], values["orientation"] + 2 * math.pi * length / values["twist_pitch"]
        lies_flat = np.floor(first / math.pi - 0.5) != np.floor(last / math.pi - 0.5)  # somewhere between the ends
        lean = np.where(lies_flat, 1.0, np.maximum(lean, np.abs(np.sin(last))))
    yield impossible(
        coil_radius <= wire_radius + lean * spacing / 2,
        "coil_radius is too small: the inner wire reaches the coil's axis",
    )

    gap = _gap(values, turn)
    yield impossible(
        gap <= 2 * (1 - ROUNDING) * wire_radius, "the turns collide: the pitch is too small for a cable this long"
    )
    yield from common.check_thin(values, gap, _CLOSE_TURNS)


def _stages(values: Values) -> Iterator[Stage]:
    yield Stage(
        run=_change,
        per_row=("length", "coil_radius", "pitch", "spacing", "orientation", "twist_pitch", "wire_radius"),
        writes=("delta_inductance",),
        cost=_cost(values),
    )
    yield from common.PAIR_STAGES


COILED_PAIR = Model(
    name="coiled_pair",
    summary="Change in the low-frequency inductance of a pair of wires wound into a coil",
    source=common.NEUMANN,
    parameters=(
        common.LENGTH,
        radius("coil_radius", "coil's radius", "R"),
        Parameter("pitch", "m", "rise of one turn", "p", minimum=0),
        common.SPACING,
        common.ORIENTATION,
        Parameter("twist_pitch", "m", "length of one twist", "p_t", optional=True),
        common.WIRE_RADIUS,
        EPS_R,
    ),
    outputs=common.PAIR_OUTPUTS,
    stages=_stages,
    validate=_validate,
    check=_check,
    limits=(common.SHORT, common.THICK, _CLOSE_TURNS),
    route=drawing.coil,
    examples=(
        Example(
            {"length": "10 m", "coil_diameter": "15 cm", "pitch": "6 mm", "spacing": "3 mm", "wire_diameter": "1 mm"},
            reading='f"{1e6 * ds.delta_inductance:.2f} µH"',
            printed="-1.61 µH",
        ),
    ),
)
