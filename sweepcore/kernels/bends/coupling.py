"""Neumann's integrand between two cross-sections of a pair, in a form that does not cancel.

The wires lie at c ± hu, with tangents T ± hu̇; a prime marks the cross-section behind, and D = c − c'. The four
couplings of wire with wire sum to

    F = 2(C + E)/p − 2(C − E)/q + X(C + E, m + m', p, b − b') − X(C − E, m − m', q, b + b')

with C = T·T', E = h²u̇·u̇', m = hu̇·T', m' = hT·u̇', b = 2hD·u, b' = 2hD·u' and p², q² = D² + h²|u ∓ u'|². So p is the
root mean square distance from each wire to itself, q that to the other wire, and X is `imbalance`.
"""

import math
from typing import NamedTuple

from sweepcore.kernels.elementary import sine_deficit
from sweepcore.kernels.jit import inline, kernel

Vector = tuple[float, float, float]


class Distances(NamedTuple):
    own: float  # p
    other: float  # q
    apart: float  # q − p, found without subtracting


@inline
def imbalance(mean: float, excess: float, distance: float, shift: float) -> float:
    """X(n, m, r, b) = (n + m)/√(r² + b) + (n − m)/√(r² − b) − 2n/r, in 1/m from r in m and b in m²."""
    square = distance * distance
    product = math.sqrt((square - shift) * (square + shift))
    total = math.sqrt(2 * (square + product))
    even = mean * shift * (square + 2 * product) / ((square + product) * distance * (total * distance + 2 * product))
    return 2 * shift / product * (even - excess / total)


@inline
def nearing(laid: Distances, flat: Distances, shortfall: float, splay: float) -> tuple[float, float]:
    """The sum and the difference of what 1/p and 1/q gain over the straight cable's, in 1/m.

    Bending takes `shortfall` from both p² and q², and moves `splay` from q² to p², each in m².
    """
    own_cube = laid.own * flat.own * (laid.own + flat.own)
    other_cube = laid.other * flat.other * (laid.other + flat.other)
    cubes_apart = laid.apart * flat.other * (laid.own + laid.other + flat.other)
    cubes_apart += flat.apart * laid.own * (laid.own + flat.own + flat.other)
    return (
        (shortfall - splay) / own_cube + (shortfall + splay) / other_cube,
        (shortfall * cubes_apart - splay * (own_cube + other_cube)) / (own_cube * other_cube),
    )


@kernel
def less_sine(angle: float) -> float:
    """angle − sin(angle), for any angle from 0."""
    return angle - math.sin(angle) if angle > 0.5 else sine_deficit(angle)


@kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@kernel
def scaled(a: Vector, factor: float) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


@kernel
def moved(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor × b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@kernel
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]
