"""Means of a function of distance over all pairs of points of two equal rectangles, a by b and d apart along a.

A mean over both rectangles is a mean over the two coordinate differences, each with a triangular weight.
With d = 0 the rectangles are one. The closed forms are Piątek et al.'s eq. 7 and its like for the distance,
differenced along b by algebra, so that only the second difference along a can cancel.
"""

import functools
import math

import numpy as np

from sweepcore.kernels.jit import Floats, inline, kernel
from sweepcore.kernels.quadrature import gauss_legendre

_CLOSED_REACH = 20.0  # in widths; the second difference loses the square of this
_MOST_NODES = 24
_PANEL_NODES, _PANEL_WEIGHTS = gauss_legendre(14)
_FILAMENT, _LOGARITHM, _REMAINDER = range(3)


@functools.cache
def triangle_rules() -> Floats:
    """Gauss rules for the weight 1 − |x| on [−1, 1], as [count, node or weight, index], by Golub and Welsch."""
    half, weights = gauss_legendre(_MOST_NODES + 2)
    x, weights = np.concatenate([-half, half]), np.tile(weights * (1 - half), 2)
    rules, jacobi = np.zeros((_MOST_NODES + 1, 2, _MOST_NODES)), np.zeros((_MOST_NODES + 1, _MOST_NODES + 1))
    before, polynomial, norm = np.zeros_like(x), np.ones_like(x), 0.0
    for count in range(1, _MOST_NODES + 1):
        nodes, vectors = np.linalg.eigh(jacobi[:count, :count])
        rules[count, :, :count] = nodes, vectors[0] ** 2
        following = x * polynomial - norm * before
        jacobi[count, count - 1] = norm = math.sqrt(weights @ following**2)
        before, polynomial = polynomial, following / norm
    return rules


@inline
def filament(ratio: float) -> float:
    """Mutual inductance of two parallel filaments in units of mu0·l/2π: asinh(l/r) − √(1 + r²/l²) + r/l, of r/l."""
    tail = 1 / (math.sqrt(1 + ratio * ratio) + ratio)
    return math.log1p((1 + tail) / ratio) - tail


@kernel
def _integrand(kind: int, square: float) -> float:
    """A function of r², with r in lengths. The remainder is the filament kernel less ln(2/r) − 1 + r."""
    if kind == _FILAMENT:
        return filament(math.sqrt(square))
    if kind == _LOGARITHM:
        return 0.5 * math.log(square)
    root = math.sqrt(1 + square)
    return math.log(0.5 + 0.5 * root) + 1 - root


@inline
def _node_count(side: float, clearance: float) -> int:
    """Nodes that give 1e-13 along a side no longer than the clearance to the nearest singularity."""
    gain = (0.5 * side / clearance) ** 2
    count, error = 1, gain
    while error > 1e-13 and count < _MOST_NODES:
        count, error = count + 1, error * gain
    return count


@kernel
def _smooth_mean(kind: int, a: float, b: float, d: float, clearance: float, rules: Floats) -> float:
    """One Gauss rule for each difference; the one along b is folded, since the integrand is even."""
    across, upward = _node_count(a, clearance), (_node_count(b, clearance) + 1) // 2
    total = 0.0
    for i in range(across):
        x = d + a * rules[across, 0, i]
        for j in range(upward):
            y = b * rules[2 * upward, 0, j]
            total += rules[across, 1, i] * rules[2 * upward, 1, j] * _integrand(kind, x * x + y * y)
    return 2 * total


@kernel
def _strip_mean(kind: int, x: float, b: float) -> float:
    """The mean along b at one x, on panels that grow threefold from the singularities at y = ±ix."""
    total, start, stop = 0.0, 0.0, min(x, b)
    while start < stop:
        for j in range(_PANEL_NODES.size):
            y = start + (stop - start) * _PANEL_NODES[j]
            total += (stop - start) * _PANEL_WEIGHTS[j] * (1 - y / b) * _integrand(kind, x * x + y * y)
        start, stop = stop, min(3 * stop, b)
    return 2 * total / b


@kernel
def _graded_mean(kind: int, a: float, b: float, d: float) -> float:
    """Any geometry, on panels that grow threefold from the nearest point."""
    finest = 1e-4 * min(a, b, 1.0)
    total = 0.0
    for rising in range(2 if d else 1):
        near = max(d - a, 0.0) if rising else d
        start, stop = 0.0, min(max(2 * near, finest), a)
        while start < stop:
            for i in range(_PANEL_NODES.size):
                u = start + (stop - start) * _PANEL_NODES[i]
                weight = (stop - start) * _PANEL_WEIGHTS[i] * (u / a if rising else 1 - u / a)
                total += weight * _strip_mean(kind, near + u, b)
            start, stop = stop, min(3 * stop + 2 * near, a)
    return (1 if d else 2) * total / a


@kernel
def _numerical_mean(kind: int, a: float, b: float, d: float, rules: Floats) -> float:
    if d - a >= max(a, b):
        return _smooth_mean(kind, a, b, d, d - a, rules)
    return _graded_mean(kind, a, b, d)


@kernel
def _log_primitive(x: float, b: float) -> float:
    """The second integral over x, from 0, of the mean of ln r along b."""
    if x == 0:
        return 0.0
    small = min(x, b) / max(x, b)
    acute, slight = math.atan(small), math.log1p(small * small)
    ratio_log = -2 * math.log(small)
    near_terms = acute / (3 * small) - slight / (24 * small * small)
    far_terms = small * (0.5 * math.pi - acute) / 3 - small * small * (slight + ratio_log) / 24
    return x * x * (near_terms + far_terms + (slight + (ratio_log if b > x else 0.0)) / 4 + math.log(x) / 2 - 25 / 24)


@kernel
def _distance_primitive(x: float, b: float) -> float:
    """The second integral over x, from 0, of the mean of r along b."""
    if x == 0:
        return 0.0
    r = math.sqrt(x * x + b * b)
    over_x, over_b = x * x / (r + b), b * b / (r + x)
    arcs = x * x / b * math.log1p((b + over_b) / x) + b * b / x * math.log1p((x + over_x) / b)
    return x * x * (arcs / 12 - (x * x / (r + x) + b * b / (r + b) - 3 * r) / 30)


@kernel
def mean_log(a: float, b: float, d: float, rules: Floats) -> float:
    """The logarithm of the geometric mean distance in widths."""
    b, d = b / a, d / a
    if d == 0:
        return 2 * _log_primitive(1.0, b)
    if d > _CLOSED_REACH:
        return _numerical_mean(_LOGARITHM, 1.0, b, d, rules)
    return _log_primitive(d + 1, b) - 2 * _log_primitive(d, b) + _log_primitive(abs(d - 1), b)


@kernel
def mean_distance(a: float, b: float, d: float) -> float:
    """The arithmetic mean distance in widths; NaN where the closed form cancels, and `mean_filament` needs none."""
    b, d = b / a, d / a
    if d == 0:
        return 2 * _distance_primitive(1.0, b)
    if d > _CLOSED_REACH:
        return math.nan
    return _distance_primitive(d + 1, b) - 2 * _distance_primitive(d, b) + _distance_primitive(abs(d - 1), b)


@inline
def mean_filament(a: float, b: float, d: float, length: float, log: float, distance: float, rules: Floats) -> float:
    """The mean of `filament`, given those of `mean_log` and `mean_distance`. It equals Hoer and Love's formula.

    Without its terms in ln r and r, the kernel is smooth up to r = ±i·length, so a few nodes serve a long bar.
    """
    a, b, d = a / length, b / length, d / length
    if math.isnan(distance) or max(a, b, d) > 1:
        return _numerical_mean(_FILAMENT, a, b, d, rules)
    return math.log(2 / a) - 1 - log + a * distance + _smooth_mean(_REMAINDER, a, b, d, 1.0, rules)
