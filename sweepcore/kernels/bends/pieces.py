"""A polyline with rounded corners as a table of pieces, straight legs and arcs, along which a pair is carried."""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bends.coupling import Vector, cross, dot, minus, moved, norm, scaled
from sweepcore.kernels.jit import Floats, kernel

# The table's columns. POINT numbers the corner from 1, and is half more for the leg that leaves it. START is the
# length of cable before the piece. The last four are vectors at the piece's start; NORMAL is zero on a leg.
LENGTH, CURVATURE, POINT, START, ORIGIN, TANGENT, NORMAL, ACROSS, _COLUMNS = 0, 1, 2, 3, 4, 7, 10, 13, 16
SOUND, REPEATED, UNFIT = 0, 1, 2
_ROUNDING = 1e-9  # an angle in rad, or a share of a segment, that is taken for none


class Frame(NamedTuple):
    """A cross-section of the pair, and how the route bends there."""

    centre: Vector
    tangent: Vector
    normal: Vector  # towards the middle of the arc
    across: Vector  # from one wire to the other
    curvature: float


@kernel
def vector_at(table: Floats, row: int, column: int) -> Vector:
    return table[row, column], table[row, column + 1], table[row, column + 2]


@kernel
def start_of(pieces: Floats, piece: int, centre: Vector) -> Frame:
    """The frame at a piece's start, moved to `centre`."""
    tangent, normal = vector_at(pieces, piece, TANGENT), vector_at(pieces, piece, NORMAL)
    return Frame(centre, tangent, normal, vector_at(pieces, piece, ACROSS), pieces[piece, CURVATURE])


@kernel
def advanced(frame: Frame, length: float) -> Frame:
    """The frame `length` metres further along its piece, or back for a negative length."""
    if frame.curvature == 0:
        return Frame(moved(frame.centre, length, frame.tangent), frame.tangent, frame.normal, frame.across, 0.0)
    half_sine, half_cosine = math.sin(frame.curvature * length / 2), math.cos(frame.curvature * length / 2)
    sine, versine = 2 * half_sine * half_cosine, 2 * half_sine * half_sine
    swing = moved(scaled(frame.tangent, sine), versine, frame.normal)  # the chord of a unit circle
    return Frame(
        moved(frame.centre, 1 / frame.curvature, swing),
        moved(moved(frame.tangent, sine, frame.normal), -versine, frame.tangent),
        minus(frame.normal, swing),
        moved(frame.across, -dot(frame.across, frame.normal), swing),
        frame.curvature,
    )


@kernel
def stretch_of(frame: Frame, half: float) -> float:
    """y: in a metre of the piece, the wires at ±`half` are 1 ± y metres long."""
    return -half * frame.curvature * dot(frame.across, frame.normal)


@kernel
def _first_across(tangent: Vector, orientation: float) -> Vector:
    """+z made perpendicular to the tangent, or +x if that is vertical, then turned right-handedly about it."""
    level = math.hypot(tangent[0], tangent[1])
    up = moved((1.0, 0.0, 0.0), -tangent[0], tangent)
    if level > _ROUNDING:
        up = (-tangent[2] * tangent[0] / level, -tangent[2] * tangent[1] / level, level)
    return moved(scaled(up, math.cos(orientation)), math.sin(orientation), cross(tangent, up))


@kernel
def _append(pieces: Floats, count: int, frame: Frame, length: float, point: float) -> Frame:
    """Write the piece that starts at `frame`, and return the frame at its end."""
    pieces[count, LENGTH], pieces[count, CURVATURE], pieces[count, POINT] = length, frame.curvature, point
    pieces[count, START] = pieces[count - 1, START] + pieces[count - 1, LENGTH] if count else 0.0
    for axis in range(3):
        pieces[count, ORIGIN + axis], pieces[count, TANGENT + axis] = frame.centre[axis], frame.tangent[axis]
        pieces[count, NORMAL + axis], pieces[count, ACROSS + axis] = frame.normal[axis], frame.across[axis]
    return advanced(frame, length)


@kernel
def route_pieces(points: Floats, radius: float, orientation: float) -> tuple[Floats, int, int, int]:
    """The pieces through (n, 3) points in m; a fault; and the numbers of the two points between which it lies.

    A point in line with its neighbours is no corner, and an arc may pass it.
    """
    pieces, count, none = np.empty((2 * len(points), _COLUMNS)), 0, (0.0, 0.0, 0.0)
    for point in range(1, len(points)):
        if norm(minus(vector_at(points, point, 0), vector_at(points, point - 1, 0))) == 0:
            return pieces[:0], REPEATED, point, point + 1
    previous, used, frame = 0, 0.0, Frame(vector_at(points, 0, 0), none, none, none, 0.0)
    for point in range(1, len(points)):
        segment = minus(vector_at(points, point, 0), vector_at(points, previous, 0))
        span, angle, axis = norm(segment), 0.0, none
        if point + 1 < len(points):
            onward = minus(vector_at(points, point + 1, 0), vector_at(points, point, 0))
            axis = cross(segment, onward)
            angle = math.atan2(norm(axis), dot(segment, onward))
            if angle < _ROUNDING:
                continue
        tangent, needed = scaled(segment, 1 / span), radius * math.tan(angle / 2)
        across = frame.across if previous else _first_across(tangent, orientation)
        leg = span - used - needed
        if not leg >= -_ROUNDING * span or angle > math.pi - _ROUNDING:
            return pieces[:0], UNFIT, previous + 1, point + 1
        if leg > _ROUNDING * span:
            frame = _append(pieces, count, Frame(frame.centre, tangent, none, across, 0.0), leg, previous + 1.5)
            count += 1
        if angle > 0:
            normal = cross(axis, tangent)
            frame = Frame(frame.centre, tangent, scaled(normal, 1 / norm(normal)), across, 1 / radius)
            frame = _append(pieces, count, frame, radius * angle, point + 1.0)
            count += 1
        previous, used = point, needed
    return pieces[:count], SOUND, 0, 0


@kernel
def length_of(pieces: Floats) -> float:
    return pieces[-1, START] + pieces[-1, LENGTH] if len(pieces) else math.nan


@kernel
def wire_at(pieces: Floats, piece: int, length: float, offset: float) -> Vector:
    """Where the wire `offset` metres from the centre line is, `length` metres into a piece."""
    frame = advanced(start_of(pieces, piece, vector_at(pieces, piece, ORIGIN)), length)
    return moved(frame.centre, offset, frame.across)


@kernel
def route_length(points: Floats, bend_radius: Floats, length: Floats) -> None:
    """The length in m of each row's centre line, from (rows, n, 3) points in m."""
    for row in range(len(points)):
        length[row, 0] = length_of(route_pieces(points[row], bend_radius[row], 0.0)[0])
