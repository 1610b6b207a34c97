"""A pair laid along a polyline with rounded corners."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from sweepcore.declaration import (
    Block,
    Cost,
    Entries,
    Example,
    Finding,
    Model,
    Output,
    Parameter,
    Stage,
    Values,
    impossible,
)
from sweepcore.kernels.bends import clearance, pieces, route
from sweepcore.kernels.bends.clearance import Inspection
from sweepcore.kernels.jit import Floats
from sweepcore.models.bends import common, drawing
from sweepcore.models.common import EPS_R, radius

_AXES = ("x", "y", "z")
_COORDINATES = tuple(f"points.{axis}" for axis in _AXES)
_MOST_NAMED = 4  # places of one fault that a sweep's message names
_CLOSE_LEGS = common.too_close("the wires of different legs")
_FAULTS = {
    pieces.REPEATED: "points {:.0f} and {:.0f} are the same",
    pieces.UNFIT: "a corner does not fit between points {:.0f} and {:.0f}: it is too sharp for this bend_radius",
    clearance.TOO_LONG: f"the limit of a route's length is a factor of {clearance.LONGEST:,.0f} from the spacing",
    clearance.CROWDED: "legs touch in a tight loop, or run side by side beyond the limit of some million gaps",
}


def _inspect(values: Values) -> Inspection:
    """What is found, over the dimensions of the routes.

    Only the coordinates that are swept are spread over the routes, since there may be thousands of others.
    """
    coordinates = [point[axis] for point in values.entries("points") for axis in _AXES]
    places = [place for place, coordinate in enumerate(coordinates) if coordinate.size > 1]
    sizes = (values[name] for name in ("bend_radius", "spacing", "orientation"))
    varied = np.array(np.broadcast_arrays(*sizes, *(coordinates[place] for place in places)), float)
    rows = varied.reshape(len(varied), -1)
    points = np.array([coordinate.flat[0] for coordinate in coordinates], float).reshape(-1, 3)
    found = np.full((len(Inspection._fields), rows.shape[1]), math.nan)
    clearance.inspect_routes(points, np.array(places, float), rows[3:], rows[0], rows[1], rows[2], Inspection(*found))
    return Inspection(*found.reshape(-1, *varied.shape[1:]))


def _named(where: Any, cause: Callable[..., str], *places: Floats) -> Iterator[Finding]:
    """A finding for each place at which routes are impossible. The last stands for any further places too."""
    for remaining in reversed(range(_MOST_NAMED)):
        if not where.any():
            return
        first = [np.broadcast_to(place, where.shape).flat[where.argmax()] for place in places]
        here = where
        for place, number in zip(places, first, strict=True):
            here = here & (place == number)
        if not remaining and (where != here).any():
            yield impossible(where, f"{cause(*first)}, or the like elsewhere")
        else:
            yield impossible(here, cause(*first))
        where = where & ~here


def _piece(point: float) -> str:
    return f"the leg from point {int(point)}" if point % 1 else f"the corner at point {int(point)}"


def _check(values: Values) -> Iterator[Finding]:
    found = _inspect(values)
    wire_radius = values.arrays.get("wire_radius", 0.0)
    yield from common.check_pair(values, found.length)
    for fault, cause in _FAULTS.items():
        yield from _named(found.fault == fault, cause.format, found.fault_from, found.fault_to)
    yield from _named(
        found.inner_radius <= wire_radius,
        lambda point: f"bend_radius is too small: the inner wire reaches the centre of {_piece(point)}",
        found.tightest_corner,
    )
    yield from _named(
        found.gap < np.maximum(clearance.TOUCHING * values["spacing"], 2 * (1 - common.ROUNDING) * wire_radius),
        lambda first, second: f"{_piece(first)} collides with {_piece(second)}",
        found.gap_from,
        found.gap_to,
    )
    yield from common.check_thin(values, found.gap, _CLOSE_LEGS)


def _points(block: Block) -> Floats:
    return np.stack(block.arrays(*_COORDINATES), axis=-1)


def _change(block: Block) -> None:
    route.routed_pair(_points(block), *block.arrays("bend_radius", "spacing", "orientation", "delta_inductance"))


def _stages(values: Values) -> Iterator[Stage]:
    count = len(values.lists["points"])
    yield Stage(
        run=_change,
        per_row=(*_COORDINATES, "bend_radius", "spacing", "orientation"),
        writes=("delta_inductance",),
        cost=Cost(row=1e5 * count + 4e3 * count**2),
    )
    yield Stage(
        run=lambda block: pieces.route_length(_points(block), block["bend_radius"], block["length"]),
        per_row=(*_COORDINATES, "bend_radius"),
        writes=("length",),
        cost=Cost(row=200.0 * count),
    )
    yield from common.PAIR_STAGES


ROUTED_PAIR = Model(
    name="routed_pair",
    summary="Change in the low-frequency inductance of a pair of wires laid along a route",
    source=common.NEUMANN,
    parameters=(
        Entries(
            "points",
            "point",
            "the ends and corners of the centre line",
            (Parameter("x", "m", "x", "x"), Parameter("y", "m", "y", "y"), Parameter("z", "m", "z", "z", default=0)),
            fewest=2,
            most=1000,
            in_order=_AXES,
        ),
        radius("bend_radius", "corners' radius", "R"),
        common.SPACING,
        common.ORIENTATION,
        common.WIRE_RADIUS,
        EPS_R,
    ),
    outputs=(*common.PAIR_OUTPUTS, Output("length", "m", "length of the cable", "l", on_request=True)),
    stages=_stages,
    check=_check,
    limits=(common.SHORT, common.THICK, _CLOSE_LEGS),
    route=drawing.route,
    examples=(
        Example(
            {"points": [(0, 0), (1, 0), (1, 1)], "bend_radius": "50 mm", "spacing": "20 mm", "wire_radius": "1 mm"},
            reading='f"{1e9 * ds.delta_inductance:.2f} nH"',
            printed="-2.12 nH",
        ),
    ),
)
