"""Chen's eq. 21: the change in inductance when a pair of line currents is bent into an arc.

With lengths in units of l, r = d/l, c = (2/θ) sin(θs/2) and g(x) = 1/x − 1/√(x² + r²),

    ΔL = (mu0/π) l ∫₀¹ (1 − s) [cos(θs) g(c) − g(s)] ds

The bracket is rearranged so that nothing cancels. Good to about 1e-11 for θ from 0 to 2π and r above 1e-20.
"""

import math

import numpy as np

from sweepcore.kernels.constants import MU0
from sweepcore.kernels.elementary import log
from sweepcore.kernels.jit import Floats, at, inline, kernel, row_of, summing_kernel
from sweepcore.kernels.quadrature import gauss_legendre

_ORDER = 12
_DEEPEST = 36
_TERMS = 18  # of the polynomial over one fourfold range of r
_PIECES = 128
_SINE = tuple((-1) ** k / math.factorial(2 * k + 3) for k in range(10, -1, -1))
_TWO_PI_REST = 2.4492935982947064e-16  # what a float's 2π lacks


def _graded_rules() -> tuple[Floats, Floats]:
    """Row k integrates over [0, 1/2] with k + 1 panels, which shrink fourfold towards 0."""
    unit_nodes, unit_weights = gauss_legendre(_ORDER)
    nodes, weights = np.zeros((2, _DEEPEST + 1, _ORDER * (_DEEPEST + 1)))
    for depth in range(_DEEPEST + 1):
        edges = np.append(0, 0.5 / 4.0 ** np.arange(depth, -1, -1))[:, None]
        nodes[depth, : _ORDER * (depth + 1)] = (edges[:-1] + np.diff(edges, axis=0) * unit_nodes).ravel()
        weights[depth, : _ORDER * (depth + 1)] = (np.diff(edges, axis=0) * unit_weights).ravel()
    return nodes, weights


_NODES, _WEIGHTS = _graded_rules()
_KNOTS = np.polynomial.chebyshev.chebpts1(_TERMS)
_TO_CHEBYSHEV = np.ascontiguousarray(np.linalg.inv(np.polynomial.chebyshev.chebvander(_KNOTS, _TERMS - 1)))
_TO_POWERS = np.array(
    [np.pad(np.polynomial.chebyshev.cheb2poly([0] * k + [1]), (0, _TERMS - 1 - k)) for k in range(_TERMS)]
)


@inline
def _integrand(s: float, half: float, nearest: float, reach: float, square: float) -> float:
    """The bracket over r². `half` is θs/2, `nearest` the same folded into [0, π/2], and `reach` is 2/θ."""
    series = 0.0
    for coefficient in _SINE:
        series = series * nearest * nearest + coefficient
    excess = nearest**3 * series
    sine = nearest - excess
    c, shortening = reach * sine, reach * (half - nearest + excess)
    far, near = math.sqrt(s * s + square), math.sqrt(c * c + square)
    both, over_s, over_c = far + near, s * far * (s + far), c * near * (c + near)
    slope = both * ((s + c) * (far + s) + c * c + square) + c * c * (s + c)
    return (shortening * slope - 2 * sine * sine * over_s * both) / (over_s * over_c * both)


@inline
def _depth(scale: float) -> int:
    """The graded rule whose first panel is no longer than `scale`."""
    return min(max((1 - math.frexp(scale)[1]) >> 1, 0), _DEEPEST)


@summing_kernel
def _near_half(angle: float, square: float, depth: int) -> float:
    total = 0.0
    for node in range(_ORDER * (depth + 1)):
        s = _NODES[depth, node]
        total += _WEIGHTS[depth, node] * (1 - s) * _integrand(s, angle * s / 2, angle * s / 2, 2 / angle, square)
    return total


@summing_kernel
def _far_half(angle: float, opening: float, square: float, depth: int) -> float:
    total = 0.0
    for node in range(_ORDER * (depth + 1)):
        rest = _NODES[depth, node]
        half, beyond = angle * (1 - rest) / 2, (opening + angle * rest) / 2
        nearest = half if half < beyond else beyond
        total += _WEIGHTS[depth, node] * rest * _integrand(1 - rest, half, nearest, 2 / angle, square)
    return total


@kernel
def bending_integral(angle: float, ratio: float) -> float:
    """ΔL over (mu0/π) l r², for r = `ratio`."""
    if angle < 1e-100:
        return 0.0
    # The integrand peaks at s = r, and again where the ends of a nearly closed ring meet.
    opening, square = (2 * math.pi - angle) + _TWO_PI_REST, ratio * ratio
    closing = _depth(max(2.5 * opening / angle, 1e-11 * min(ratio, 1.0)))
    return _near_half(angle, square, _depth(1.5 * ratio)) + _far_half(angle, opening, square, closing)


@kernel
def _fit(angle: float, piece: int, scratch: Floats, powers: Floats) -> None:
    """The integral over one piece as a polynomial in ln r. Going by Chebyshev's basis keeps the digits."""
    for knot in range(_TERMS):
        scratch[knot] = bending_integral(angle, 2.0 ** (2 * piece - _PIECES + 1 + _KNOTS[knot]))
        powers[knot] = 0.0
    for order in range(_TERMS):
        coefficient = 0.0
        for knot in range(_TERMS):
            coefficient += _TO_CHEBYSHEV[order, knot] * scratch[knot]
        for power in range(_TERMS):
            powers[power] += coefficient * _TO_POWERS[order, power]


@inline
def _place(ratio: float) -> float:
    """The number of r's piece, and its position in it as the fraction."""
    return min(max(log(ratio) * (1 / math.log(4)) + _PIECES // 2, 0.0), _PIECES - 1e-9)


@inline
def _polynomial(powers: Floats, x: float) -> float:
    even, odd = 0.0, 0.0
    for power in range(_TERMS - 2, -1, -2):
        even, odd = even * (x * x) + powers[power], odd * (x * x) + powers[power + 1]
    return even + x * odd


@kernel
def new_table() -> Floats:
    """Room for one angle's polynomials, and a last row for scratch."""
    return np.full((_PIECES + 1, _TERMS), np.nan)


@inline
def interpolated_integral(angle: float, ratio: float, table: Floats) -> float:
    """`bending_integral` for many ratios at one angle; pieces are fitted as they are met."""
    place = _place(ratio)
    piece = int(place)
    if math.isnan(table[piece, 0]):
        _fit(angle, piece, table[_PIECES], table[piece])
    return _polynomial(table[piece], 2 * (place - piece) - 1)


@kernel
def _sort(length: Floats, spacing: Floats, starts: np.ndarray, order: np.ndarray, work: Floats) -> None:
    """Group the columns by piece, with each one's place in it and its scale; no angle enters."""
    scales, places = work[1], work[2]
    for column in range(len(length)):
        ratio = spacing[column] / length[column]
        places[column], scales[column] = _place(ratio), MU0 / math.pi * ratio * spacing[column]
    starts[:] = 0
    for column in range(len(length)):
        starts[int(places[column]) + 2] += 1
    for piece in range(_PIECES):
        starts[piece + 2] += starts[piece + 1]
    for column in range(len(length)):
        piece = int(places[column])
        slot = starts[piece + 1]
        starts[piece + 1] += 1
        order[column] = slot
        work[0, slot] = 2 * (places[column] - piece) - 1


@kernel
def _evaluate(powers: Floats, places: Floats, values: Floats) -> None:
    for index in range(len(places)):
        values[index] = _polynomial(powers, places[index])


@kernel
def bent_pair(angle: Floats, length: Floats, spacing: Floats, change: Floats) -> None:
    """ΔL in H. Where many columns share a range of r, a row integrates at a few and interpolates."""
    columns = change.shape[1]
    if columns <= _TERMS:
        for row in range(len(angle)):
            for column in range(columns):
                cable, apart = at(length, row, column), at(spacing, row, column)
                change[row, column] = MU0 / math.pi * apart**2 / cable * bending_integral(angle[row], apart / cable)
        return
    starts, order = np.empty(_PIECES + 2, np.int64), np.empty(columns, np.uint32)
    work, fit = np.empty((3, columns)), np.empty((2, _TERMS))
    places, scales, values = work[0], work[1], work[2]
    for row in range(len(angle)):
        if row == 0 or len(length) > 1 or len(spacing) > 1:
            _sort(row_of(length, row), row_of(spacing, row), starts, order, work)
        for piece in range(_PIECES):
            first, last = starts[piece], starts[piece + 1]
            if last - first > _TERMS:
                _fit(angle[row], piece, fit[0], fit[1])
                _evaluate(fit[1], places[first:last], values[first:last])
            else:
                for slot in range(first, last):
                    values[slot] = bending_integral(angle[row], 2.0 ** (2 * piece - _PIECES + 1 + places[slot]))
        result = change[row]
        for column in range(columns):
            result[column] = scales[column] * values[order[column]]
