"""Chen's eq. 21: the change in inductance when a pair of line currents is bent into an arc.

With lengths in units of l, r = d/l, c = (2/θ) sin(θs/2) and g(x) = 1/x − 1/√(x² + r²),

    ΔL = (mu0/π) l ∫₀¹ (1 − s) [cos(θs) g(c) − g(s)] ds

The bracket is rearranged so that nothing cancels. Good to about 1e-11 for θ from 0 to 2π and r above 1e-20.
"""

import math

import numpy as np

from sweepcore.kernels.elementary import sine_deficit
from sweepcore.kernels.jit import Floats, inline, kernel, summing_kernel
from sweepcore.kernels.quadrature import gauss_legendre

_ORDER = 12  # Gauss nodes on a panel, which hold 1e-11 against eq. 21 in 60 digits
_DEEPEST = 36  # its first panel, 4⁻³⁶/2, is finer than the least r
TWO_PI_REST = 2.4492935982947064e-16  # what a float's 2π lacks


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


@inline
def _integrand(s: float, half_turn: float, folded_turn: float, diameter: float, r_squared: float) -> float:
    """[cos(θs) g(c) − g(s)]/r², for two points s apart along the arc.

    `half_turn` is θs/2, `folded_turn` the angle up to π/2 that has the same sine, and `diameter` the bend's, 2/θ.
    Since g(x) = r²/(x h (x + h)) with h = √(x² + r²), g(c) − g(s) has the factor s − c, which a series gives.
    """
    deficit = sine_deficit(folded_turn)
    sine = folded_turn - deficit
    chord, shortening = diameter * sine, diameter * (half_turn - folded_turn + deficit)
    straight_slant, bent_slant = math.sqrt(s * s + r_squared), math.sqrt(chord * chord + r_squared)
    slants = straight_slant + bent_slant
    straight_divisor = s * straight_slant * (s + straight_slant)
    bent_divisor = chord * bent_slant * (chord + bent_slant)
    # The difference of the two divisors is `slope` × `shortening` / `slants`.
    slope = slants * ((s + chord) * (straight_slant + s) + chord * chord + r_squared) + chord * chord * (s + chord)
    versine = 2 * sine * sine
    return (shortening * slope - versine * straight_divisor * slants) / (straight_divisor * bent_divisor * slants)


@inline
def _depth(scale: float) -> int:
    """The graded rule whose first panel is no longer than `scale`."""
    return min(max((1 - math.frexp(scale)[1]) >> 1, 0), _DEEPEST)


@summing_kernel
def _near_half(angle: float, r_squared: float, depth: int) -> float:
    """The integral over s from 0 to 1/2."""
    total = 0.0
    for node in range(_ORDER * (depth + 1)):
        s = _NODES[depth, node]
        total += _WEIGHTS[depth, node] * (1 - s) * _integrand(s, angle * s / 2, angle * s / 2, 2 / angle, r_squared)
    return total


@summing_kernel
def _far_half(angle: float, opening: float, r_squared: float, depth: int) -> float:
    """The integral over s from 1/2 to 1, graded towards 1. `opening` is 2π − θ."""
    total = 0.0
    for node in range(_ORDER * (depth + 1)):
        rest = _NODES[depth, node]
        half_turn, supplement = angle * (1 - rest) / 2, (opening + angle * rest) / 2
        folded_turn = half_turn if half_turn < supplement else supplement
        total += _WEIGHTS[depth, node] * rest * _integrand(1 - rest, half_turn, folded_turn, 2 / angle, r_squared)
    return total


@kernel
def bending_integral(angle: float, ratio: float) -> float:
    """ΔL over (mu0/π) l r², for r = `ratio`."""
    if angle < 1e-100:
        return 0.0
    # The integrand peaks at s = r, and again where the ends of a nearly closed ring meet. A first panel of
    # about twice a peak's width resolves it. The weight 1 − s keeps a ring's last 1e-11 r below the error.
    opening, r_squared = (2 * math.pi - angle) + TWO_PI_REST, ratio * ratio
    closing = _depth(max(2.5 * opening / angle, 1e-11 * min(ratio, 1.0)))
    return _near_half(angle, r_squared, _depth(1.5 * ratio)) + _far_half(angle, opening, r_squared, closing)
