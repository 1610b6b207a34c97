"""Chen's eq. 2 over real cross-sections: the change in inductance of a bent pair or coax at direct current.

A filament at offset x from the axis has length l u², u = √(1 + κx), and a current in proportion to 1/u². Two of
them, ρ apart, couple like equal stacked arcs of length l U, U = u₁u₂. With lengths in units of l,

    M = (mu0/2π) l U [m(ρ/U) + F(θ, ∞) − F(θ, ρ/U)],    m(r) = asinh(1/r) − √(1 + r²) + r

where F is eq. 21 over (mu0/π) l. The straight cable is subtracted sample by sample, so gentle bends keep their
digits. The rules are graded towards ρ = 0, where m has its logarithm.
"""

import math

import numpy as np

from sweepcore.kernels.arcs import bending_integral, interpolated_integral, new_table
from sweepcore.kernels.constants import MU0
from sweepcore.kernels.jit import Floats, at, inline, kernel
from sweepcore.kernels.quadrature import gauss_legendre

TIGHTEST = 0.99  # the outer radius over the bend's, up to which the rules hold their accuracy
_GENTLE = 0.01  # rad; below it ΔL goes as θ²
_RADII, _RADIAL_WEIGHTS = gauss_legendre(7)
_TURN, _TURN_WEIGHTS = gauss_legendre(18)
_TURN, _TURN_WEIGHTS = math.pi * _TURN**3, 3 * _TURN**2 * _TURN_WEIGHTS

Ring = tuple[float, float]  # a conductor's inside and outside radius


@inline
def _end_effect(ratio: float) -> float:
    """m(r) + ln r, less its value at r = 0."""
    rise = ratio * ratio / (1 + math.sqrt(1 + ratio * ratio))
    return math.log1p(rise / 2) - rise + ratio


@inline
def _normaliser(ring: Ring, angle: float) -> float:
    """One over the conductor's mean of 1/u², less 1."""
    inside, outside = (angle * ring[0]) ** 2, (angle * ring[1]) ** 2
    return -(inside / (1 + math.sqrt(1 - inside)) + outside / (1 + math.sqrt(1 - outside))) / 2


@inline
def _filament(offset: float, normaliser: float) -> tuple[float, float]:
    """For κx = `offset`: u − 1, and the relative change in the current times u."""
    stretch = offset / (1 + math.sqrt(1 + offset))
    return stretch, (normaliser - stretch) / (1 + stretch)


@kernel
def _coupling(angle: float, table: Floats, first: Ring, second: Ring, apart: float) -> float:
    """The change in two conductors' mutual inductance over (mu0/2π) l, less a constant that cancels in a loop."""
    same = apart == 0 and first == second
    tightness = angle * max(first[1], second[1])
    # The trapezoidal rule round the axis converges like a power of this.
    decay = math.log((1 + math.sqrt(1 - tightness**2)) / tightness)
    steps = 2 * int(min(2 + 5 / decay, 64))
    steps = max(steps, 12) if apart else steps
    cosines, sines = np.empty(steps), np.empty(steps)
    for step in range(steps):
        cosines[step], sines[step] = math.cos(2 * math.pi * step / steps), math.sin(2 * math.pi * step / steps)
    constant = math.log(2) - 1 + 1e12 * bending_integral(angle, 1e6)
    normalisers, total = (_normaliser(first, angle), _normaliser(second, angle)), 0.0
    for i in range(len(_RADII)):
        r1 = first[0] + (first[1] - first[0]) * _RADII[i]
        for j in range(len(_RADII)):
            r2, weight = second[0] + (second[1] - second[0]) * _RADII[j], _RADIAL_WEIGHTS[i] * _RADIAL_WEIGHTS[j]
            if same:  # twice the half with r2 < r1, graded towards r1
                r2, weight = r1 - (r1 - first[0]) * _RADII[j] ** 2, 4 * weight * _RADII[i] * _RADII[j]
            weight *= 4 * r1 * r2 / ((first[0] + first[1]) * (second[0] + second[1]) * steps)
            for k in range(steps if apart else len(_TURN)):
                if apart:
                    cosine, sine, share = cosines[k], sines[k], 1 / steps
                else:
                    cosine, sine, share = math.cos(_TURN[k]), math.sin(_TURN[k]), _TURN_WEIGHTS[k]
                for step in range(steps):
                    x1, x2 = r1 * cosines[step], r2 * (cosines[step] * cosine - sines[step] * sine)
                    height = r1 * sines[step] - r2 * (sines[step] * cosine + cosines[step] * sine) + apart
                    distance = math.sqrt((x1 - x2) ** 2 + height**2)
                    stretch1, change1 = _filament(angle * x1, normalisers[0])
                    stretch2, change2 = _filament(angle * x2, normalisers[1])
                    stretch, change = stretch1 + stretch2 + stretch1 * stretch2, change1 + change2 + change1 * change2
                    ratio, ends = distance / (1 + stretch), _end_effect(distance)
                    bend = math.log1p(stretch) + (_end_effect(ratio) - ends)
                    bend -= ratio * ratio * interpolated_integral(angle, ratio, table)
                    total += weight * share * (change * (constant - math.log(distance) + ends) + (1 + change) * bend)
    return total


@kernel
def _loop(angle: float, table: Floats, length: float, first: Ring, second: Ring, apart: float) -> float:
    """ΔL in H of a current that goes in one conductor and returns in the other."""
    bent = max(angle, _GENTLE)
    first, second = (first[0] / length, first[1] / length), (second[0] / length, second[1] / length)
    if angle == 0 or bent * max(first[1], second[1]) >= 1:
        return 0.0 if angle == 0 else math.nan
    own = _coupling(bent, table, first, first, 0.0)
    other = own if apart else _coupling(bent, table, second, second, 0.0)
    mutual = _coupling(bent, table, first, second, apart / length)
    return MU0 / (2 * math.pi) * length * (own + other - 2 * mutual) * (angle / bent) ** 2


@kernel
def pair(angle: Floats, length: Floats, spacing: Floats, radius: Floats, change: Floats) -> None:
    """Two round wires, stacked along the bend's axis."""
    for row in range(len(angle)):
        table = new_table()
        for column in range(change.shape[1]):
            wire, apart = (0.0, at(radius, row, column)), at(spacing, row, column)
            change[row, column] = _loop(angle[row], table, at(length, row, column), wire, wire, apart)


@kernel
def coax(angle: Floats, length: Floats, inner: Floats, shield: Floats, thickness: Floats, change: Floats) -> None:
    """A round wire in a tube, which may have no thickness."""
    for row in range(len(angle)):
        table = new_table()
        for column in range(change.shape[1]):
            wire, inside = (0.0, at(inner, row, column)), at(shield, row, column)
            tube = (inside, inside + at(thickness, row, column))
            change[row, column] = _loop(angle[row], table, at(length, row, column), wire, tube, 0.0)
