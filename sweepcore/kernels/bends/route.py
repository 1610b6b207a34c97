"""A pair along legs and arcs: ΔL = (mu0/2π) ∬ (F − F₀), with F as in `coupling` and F₀ the pair laid straight.

A leg with itself gives nothing, and an arc with itself is a coil of no pitch. Any two pieces span a rectangle, which
is halved into boxes that are small beside the distance of their wires. Lengths count from the end of the earlier piece
and the start of the later, so that nearby points keep their digits however long the route is.
"""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bends.coil import linkage
from sweepcore.kernels.bends.coupling import (
    Distances,
    Vector,
    cross,
    dot,
    imbalance,
    less_sine,
    minus,
    moved,
    nearing,
    norm,
)
from sweepcore.kernels.bends.pieces import LENGTH, Frame, advanced, route_pieces, start_of, stretch_of, vector_at
from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.jit import Floats, inline, kernel
from sweepcore.kernels.quadrature import gauss_legendre

MOST_BOXES = 20_000_000  # some tens of seconds of work, and about one to count
STACK_DEPTH = 256  # halvings; sizes 1e30 apart need fewer
_MOST_NODES, _JOINT_NODES = 12, 8
_NODES, _WEIGHTS = np.zeros((2, _MOST_NODES + 1, _MOST_NODES))  # row n holds the rule of n nodes
for _count in range(1, _MOST_NODES + 1):
    _NODES[_count, :_count], _WEIGHTS[_count, :_count] = gauss_legendre(_count)


class Couple(NamedTuple):
    """Two pieces of a route."""

    earlier: Frame  # at its end
    later: Frame  # at its start
    between: float  # the length of cable from one frame to the other
    slack: float  # how much of that does not advance along the earlier frame's tangent
    half: float  # of the spacing
    earlier_stretch: float
    later_stretch: float


class Box(NamedTuple):
    """A stretch of the earlier piece and one of the later, in m."""

    earlier: float
    earlier_size: float
    later: float
    later_size: float


@kernel
def push(stack: Floats, top: int, box: Box) -> int:
    stack[top, 0], stack[top, 1], stack[top, 2], stack[top, 3] = box
    return top + 1


@kernel
def push_halves(stack: Floats, top: int, box: Box, halve_earlier: bool) -> int:
    for part in range(2):
        if halve_earlier:
            half = Box(box.earlier + part * box.earlier_size / 2, box.earlier_size / 2, box.later, box.later_size)
        else:
            half = Box(box.earlier, box.earlier_size, box.later + part * box.later_size / 2, box.later_size / 2)
        top = push(stack, top, half)
    return top


@kernel
def box_at(stack: Floats, top: int) -> Box:
    return Box(stack[top, 0], stack[top, 1], stack[top, 2], stack[top, 3])


@kernel
def _slack(frame: Frame, length: float, heading: Vector) -> float:
    """How much less than `length` metres the cable advances along `heading`, from `frame` on."""
    swerve = minus(frame.tangent, heading)
    askew = dot(swerve, swerve) / 2  # 1 − the cosine between them
    if frame.curvature == 0:
        return length * askew
    angle = frame.curvature * length
    slip, versine = less_sine(angle), 2 * math.sin(angle / 2) ** 2
    return (slip + (angle - slip) * askew - versine * dot(frame.normal, heading)) / frame.curvature


@inline
def _change(couple: Couple, behind: Frame, ahead: Frame, lag: float, slack: float) -> float:
    """F − F₀ in 1/m between two cross-sections `lag` metres of cable apart, of which `slack` is lost to bends.

    Every term is as small as the bends, so a nearly straight route keeps its digits.
    """
    spacing, chord = 2 * couple.half, minus(ahead.centre, behind.centre)
    swing, swerve = minus(ahead.across, behind.across), minus(ahead.tangent, behind.tangent)
    splay, askew = couple.half**2 * dot(swing, swing), dot(swerve, swerve) / 2
    sideways = cross(chord, couple.earlier.tangent)
    own_square, excess = dot(chord, chord) + splay, spacing**2 - 2 * splay
    own, other, other_flat = math.sqrt(own_square), math.sqrt(own_square + excess), math.sqrt(lag**2 + spacing**2)
    laid = Distances(own, other, excess / (own + other))
    flat = Distances(lag, other_flat, spacing**2 / (lag + other_flat))
    nearer = nearing(laid, flat, slack * (2 * lag - slack) - dot(sideways, sideways), splay)[1]

    shift, shift_behind = spacing * dot(chord, ahead.across), spacing * dot(chord, behind.across)
    stretch, stretch_behind = couple.later_stretch, couple.earlier_stretch
    both = stretch * stretch_behind
    uneven = (
        2 * both * (own + other) / (own * other)
        + imbalance(1 + both, stretch + stretch_behind, own, shift - shift_behind)
        - imbalance(1 - both, stretch - stretch_behind, other, shift + shift_behind)
    )
    return 2 * (nearer - askew * laid.apart / (own * other)) + (1 - askew) * uneven


@kernel
def _over_joint(couple: Couple, box: Box) -> float:
    """The integral over a box at whose corner the pieces meet, as two Duffy triangles, which cancel its 1/x."""
    # The slower a corner's inner wire, the nearer to the triangles' edges the integrand varies.
    stretch = max(abs(couple.earlier_stretch), abs(couple.later_stretch))
    finest, high, total = 0.6 * (1 - stretch) / (1 + stretch), 1.0, 0.0
    heading = couple.earlier.tangent
    while high > 0:
        low = high / 2 if high > max(finest, 1e-9) else 0.0
        for i in range(_JOINT_NODES):
            for j in range(_JOINT_NODES):
                far = _NODES[_JOINT_NODES, i]
                near = far * (low + (high - low) * _NODES[_JOINT_NODES, j])
                weight = far * (high - low) * _WEIGHTS[_JOINT_NODES, i] * _WEIGHTS[_JOINT_NODES, j]
                for back, on in ((far, near), (near, far)):
                    back, on = back * box.earlier_size, on * box.later_size
                    behind, ahead = advanced(couple.earlier, -back), advanced(couple.later, on)
                    slack = _slack(couple.earlier, back, heading) + _slack(couple.later, on, heading)
                    total += weight * _change(couple, behind, ahead, back + on, slack)
        high = low
    return total * box.earlier_size * box.later_size


@kernel
def _node_count(ellipse: float, angle: float) -> int:
    """Nodes for a side that turns by `angle`. The error falls as ellipse^(−2n), here to exp(−24)."""
    return min(max(math.ceil(12 / math.log(ellipse)), int(4 + 2 * angle) if angle > 0 else 3), _MOST_NODES)


@kernel
def _over_box(couple: Couple, box: Box, earlier_ellipse: float, later_ellipse: float, nodes: Floats) -> float:
    """The integral by Gauss's rule. `nodes` is scratch for the later side's centre, tangent, across and slack."""
    rows = _node_count(earlier_ellipse, box.earlier_size * couple.earlier.curvature)
    columns = _node_count(later_ellipse, box.later_size * couple.later.curvature)
    heading = couple.earlier.tangent
    for j in range(columns):
        on = box.later + box.later_size * _NODES[columns, j]
        ahead, nodes[j, 9] = advanced(couple.later, on), _slack(couple.later, on, heading)
        for axis in range(3):
            nodes[j, axis], nodes[j, 3 + axis] = ahead.centre[axis], ahead.tangent[axis]
            nodes[j, 6 + axis] = ahead.across[axis]
    total = 0.0
    for i in range(rows):
        back = box.earlier + box.earlier_size * _NODES[rows, i]
        behind, slack = advanced(couple.earlier, -back), couple.slack + _slack(couple.earlier, back, heading)
        for j in range(columns):
            ahead = Frame(vector_at(nodes, j, 0), vector_at(nodes, j, 3), behind.normal, vector_at(nodes, j, 6), 0.0)
            lag = back + couple.between + box.later + box.later_size * _NODES[columns, j]
            total += _WEIGHTS[rows, i] * _WEIGHTS[columns, j] * _change(couple, behind, ahead, lag, slack + nodes[j, 9])
    return total * box.earlier_size * box.later_size


@kernel
def _ellipses(couple: Couple, box: Box) -> tuple[float, float]:
    """For each side of a box, the size of the Bernstein ellipse that the nearest singularity leaves it.

    Both are at least 4 once the sides sum to no more than the distance of any two wires, or the lag, which F₀ feels.
    They are NaN where wires touch.
    """
    back, on = box.earlier + box.earlier_size / 2, box.later + box.later_size / 2
    behind, ahead, lag = advanced(couple.earlier, -back), advanced(couple.later, on), back + couple.between + on
    earlier, later = (
        (4 * lag - 2 * box.later_size) / box.earlier_size,
        (4 * lag - 2 * box.earlier_size) / box.later_size,
    )
    chord = minus(ahead.centre, behind.centre)
    for side in (-1.0, 1.0):
        for other in (-1.0, 1.0):
            distance = norm(moved(moved(chord, other * couple.half, ahead.across), -side * couple.half, behind.across))
            if not distance > 1e-7 * min(lag, couple.half):
                return math.nan, math.nan
            first = box.earlier_size * (1 + side * couple.earlier_stretch)
            second = box.later_size * (1 + other * couple.later_stretch)
            earlier = min(earlier, (4 * distance - 2 * second) / first)
            later = min(later, (4 * distance - 2 * first) / second)
    return earlier, later


@kernel
def _is_earlier_longer(couple: Couple, box: Box) -> bool:
    return box.earlier_size * (1 + abs(couple.earlier_stretch)) > box.later_size * (1 + abs(couple.later_stretch))


@kernel
def between_pieces(pieces: Floats, half: float, only_count: np.bool_) -> float:
    """∬ (F − F₀) in m over every two pieces, or 0 if only counting; NaN where wires touch or the boxes are too many."""
    stack, nodes = np.empty((STACK_DEPTH, 4)), np.empty((_MOST_NODES, 10))
    total, boxes, origin = 0.0, 0, (0.0, 0.0, 0.0)
    for first in range(len(pieces)):
        end = advanced(start_of(pieces, first, origin), pieces[first, LENGTH])
        earlier = Frame(origin, end.tangent, end.normal, end.across, end.curvature)
        centre, between, slack = origin, 0.0, 0.0
        for second in range(first + 1, len(pieces)):
            later = start_of(pieces, second, centre)
            couple = Couple(earlier, later, between, slack, half, stretch_of(earlier, half), stretch_of(later, half))
            top = push(stack, 0, Box(0.0, pieces[first, LENGTH], 0.0, pieces[second, LENGTH]))
            while top:
                top, boxes = top - 1, boxes + 1
                if boxes > MOST_BOXES or top + 2 > STACK_DEPTH:
                    return math.nan
                box = box_at(stack, top)
                if box.earlier + between + box.later == 0:
                    # At a joint, the box must be nearly square, and small beside the spacing and the bend.
                    longer, shorter = max(box.earlier_size, box.later_size), min(box.earlier_size, box.later_size)
                    if longer > min(half, 2 * shorter) or longer * max(earlier.curvature, later.curvature) > 0.5:
                        top = push_halves(stack, top, box, box.earlier_size > box.later_size)
                    elif not only_count:
                        total += _over_joint(couple, box)
                    continue
                earlier_ellipse, later_ellipse = _ellipses(couple, box)
                if math.isnan(earlier_ellipse):
                    return math.nan
                if min(earlier_ellipse, later_ellipse) < 4:
                    top = push_halves(stack, top, box, _is_earlier_longer(couple, box))
                elif not only_count:
                    total += _over_box(couple, box, earlier_ellipse, later_ellipse, nodes)
            centre, between = advanced(later, pieces[second, LENGTH]).centre, between + pieces[second, LENGTH]
            slack += _slack(later, pieces[second, LENGTH], earlier.tangent)
    return total


@kernel
def routed_pair(
    points: Floats, bend_radius: Floats, spacing: Floats, orientation: Floats, delta_inductance: Floats
) -> None:
    """ΔL in H of one route a row, from (rows, n, 3) points and sizes in m."""
    for row in range(len(points)):
        pieces = route_pieces(points[row], bend_radius[row], orientation[row])[0]
        total = between_pieces(pieces, spacing[row] / 2, np.bool_(False))
        for piece in range(len(pieces)):
            frame = start_of(pieces, piece, (0.0, 0.0, 0.0))
            if frame.curvature > 0:
                tilt = math.asin(min(abs(dot(frame.across, frame.normal)), 1.0))
                total += linkage(pieces[piece, LENGTH], bend_radius[row], 0.0, spacing[row], tilt, 0.0, spacing[row])
        delta_inductance[row, 0] = LOOP_INDUCTANCE * total
