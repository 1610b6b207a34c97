"""What makes a route impossible: corners that do not fit or are too tight, and wires that meet."""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bends.coupling import Vector, dot, minus, moved, norm
from sweepcore.kernels.bends.pieces import (
    ACROSS,
    CURVATURE,
    LENGTH,
    NORMAL,
    ORIGIN,
    POINT,
    SOUND,
    START,
    length_of,
    route_pieces,
    vector_at,
    wire_at,
)
from sweepcore.kernels.bends.route import MOST_BOXES, STACK_DEPTH, Box, between_pieces, box_at, push, push_halves
from sweepcore.kernels.jit import Floats, kernel

TOUCHING = 0.01  # of the spacing: thin wires any nearer are taken to collide
LONGEST = 1e9  # spacings in a cable; rounding would blur a longer one's cross-section
TOO_LONG, CROWDED = 3, 4  # faults, after those of `route_pieces`
_WIDEST_GAP = 2.5  # spacings: five radii of the thickest wire, beyond which no gap matters


@kernel
def _segment_distance(start: Vector, end: Vector, other_start: Vector, other_end: Vector) -> float:
    """The least distance between two straight segments."""
    first, second, apart = minus(end, start), minus(other_end, other_start), minus(start, other_start)
    first_square, second_square, both = dot(first, first), dot(second, second), dot(first, second)
    if first_square == 0 or second_square == 0:
        return norm(apart)  # a piece below the coordinates' rounding, for which its neighbours stand
    skew = moved(first, -both / second_square, second)
    along = min(max(-dot(apart, skew) / dot(skew, skew), 0.0), 1.0) if dot(skew, skew) > 0 else 0.0
    other_along = min(max((both * along + dot(second, apart)) / second_square, 0.0), 1.0)
    along = min(max((both * other_along - dot(first, apart)) / first_square, 0.0), 1.0)
    return norm(moved(moved(apart, along, first), -other_along, second))


@kernel
def _chord_distance(pieces: Floats, first: int, second: int, box: Box, half: float) -> float:
    """The least distance between the chords of the wires, over a stretch of each piece."""
    least = math.inf
    for offset in (-half, half):
        start = wire_at(pieces, first, box.earlier, offset)
        end = wire_at(pieces, first, box.earlier + box.earlier_size, offset)
        for other in (-half, half):
            other_start = wire_at(pieces, second, box.later, other)
            other_end = wire_at(pieces, second, box.later + box.later_size, other)
            least = min(least, _segment_distance(start, end, other_start, other_end))
    return least


@kernel
def _sag(curvature: float, size: float, half: float) -> float:
    """The farthest that a wire can stray from its chord."""
    return (1 + half * curvature) * curvature * size**2 / 8


@kernel
def _narrow_gap(pieces: Floats, first: int, second: int, spacing: float, gap: float, stack: Floats) -> float:
    """The least distance in m between two pieces' wires, to 0.1%, if that is below `gap`.

    Points within π spacings along the cable are neighbours, and do not count.
    """
    top = push(stack, 0, Box(0.0, pieces[first, LENGTH], 0.0, pieces[second, LENGTH]))
    while 0 < top < STACK_DEPTH and gap >= TOUCHING * spacing:
        top -= 1
        box = box_at(stack, top)
        least_lag = pieces[second, START] + box.later - pieces[first, START] - box.earlier - box.earlier_size
        if least_lag + box.earlier_size + box.later_size <= math.pi * spacing:
            continue
        distance = _chord_distance(pieces, first, second, box, spacing / 2)
        earlier_sag = _sag(pieces[first, CURVATURE], box.earlier_size, spacing / 2)
        later_sag = _sag(pieces[second, CURVATURE], box.later_size, spacing / 2)
        if not distance - earlier_sag - later_sag < gap:
            continue
        if least_lag >= math.pi * spacing:
            gap = min(gap, distance + earlier_sag + later_sag)
            if earlier_sag + later_sag > 5e-4 * gap:
                top = push_halves(stack, top, box, earlier_sag > later_sag)
        elif box.earlier_size + box.later_size > spacing / 4:
            top = push_halves(stack, top, box, box.earlier_size > box.later_size)
    return gap


@kernel
def _narrowest_gap(pieces: Floats, spacing: float) -> tuple[float, float, float]:
    """The least distance in m between the wires of two pieces, and the POINT of each."""
    stack, gap, earlier, later = np.empty((STACK_DEPTH, 4)), _WIDEST_GAP * spacing, 0.0, 0.0
    for first in range(len(pieces)):
        for second in range(first + 1, len(pieces)):
            apart = norm(minus(vector_at(pieces, first, ORIGIN), vector_at(pieces, second, ORIGIN)))
            if apart - pieces[first, LENGTH] - pieces[second, LENGTH] - spacing < gap:
                narrower = _narrow_gap(pieces, first, second, spacing, gap, stack)
                if narrower < gap:
                    gap, earlier, later = narrower, pieces[first, POINT], pieces[second, POINT]
    return gap, earlier, later


@kernel
def _tightest_corner(pieces: Floats, radius: float, spacing: float) -> tuple[float, float]:
    """The least radius in m to which a wire is bent, and the POINT of that corner."""
    least, corner = math.inf, 0.0
    for piece in range(len(pieces)):
        inner = radius - spacing / 2 * abs(dot(vector_at(pieces, piece, ACROSS), vector_at(pieces, piece, NORMAL)))
        if pieces[piece, CURVATURE] > 0 and inner < least:
            least, corner = inner, pieces[piece, POINT]
    return least, corner


class Inspection(NamedTuple):
    """What is found on each of some routes. Points are numbered from 1, and what a fault leaves unknown is NaN."""

    fault: Floats  # SOUND, or what is wrong
    fault_from: Floats  # the points between which the fault lies
    fault_to: Floats
    inner_radius: Floats  # the least radius to which a wire is bent, in m
    tightest_corner: Floats  # the point at which it is
    gap: Floats  # the least distance between the wires of two pieces, in m
    gap_from: Floats  # the POINT of each of those pieces
    gap_to: Floats
    length: Floats  # in m


@kernel
def inspect_routes(
    points: Floats, places: Floats, swept: Floats, bend_radius: Floats, spacing: Floats, orientation: Floats,
    found: Inspection,
) -> None:  # fmt: skip
    """Fill `found`, which starts as NaN, for routes that differ from one another in a few coordinates.

    points: the (n, 3) coordinates that the routes share, in m.
    places, swept: where the other coordinates lie in the flattened `points`, and their values as [place, route].
    bend_radius, spacing, orientation: of each route, in m and rad.
    """
    for route in range(len(spacing)):
        for column in range(len(places)):
            points[int(places[column]) // 3, int(places[column]) % 3] = swept[column, route]
        pieces, fault, fault_from, fault_to = route_pieces(points, bend_radius[route], orientation[route])
        length = length_of(pieces)
        if fault == SOUND and not 1 / LONGEST <= length / spacing[route] <= LONGEST:
            fault = TOO_LONG
        if fault == SOUND:
            inner_radius, found.tightest_corner[route] = _tightest_corner(pieces, bend_radius[route], spacing[route])
            gap, found.gap_from[route], found.gap_to[route] = _narrowest_gap(pieces, spacing[route])
            found.inner_radius[route], found.gap[route] = inner_radius, gap
            # Close legs take a few boxes for each gap's length that they share, and only a bend tighter than the
            # spacing can bring neighbours together. Other routes need no count.
            is_suspect = 10 * len(pieces) * length > MOST_BOXES * gap or bend_radius[route] < spacing[route]
            is_possible = inner_radius > 0 and gap >= TOUCHING * spacing[route]
            if is_suspect and is_possible and math.isnan(between_pieces(pieces, spacing[route] / 2, np.bool_(True))):
                fault = CROWDED
        found.fault[route], found.fault_from[route], found.fault_to[route] = fault, fault_from, fault_to
        found.length[route] = length
