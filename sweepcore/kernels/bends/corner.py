"""The inductance and the capacitance that a bend adds to an endless two-wire line, in H and F from sizes in m.

Source: J. Lam, Interaction Note 303. With wire radius a and e = spacing − a, his eq. 5 is

    L = (mu0/2π) ∫∫ cos ψ K(r) ds ds',    K(r) = 1/√(r² + a²) − 1/√(r² + e²)

where ψ is the angle between the line's directions at two points r apart. Each pair of points is set against the
same pair on a straight line, u apart. The differences are taken by algebra, so no digits go at small angles.
For a uniform charge, the capacitance has the same integral without cos ψ. Every array is (n,).
"""

import math

import numpy as np

from sweepcore.kernels.constants import EPS0, MU0
from sweepcore.kernels.elementary import decay, log1p, sine_deficit
from sweepcore.kernels.jit import Floats, inline, kernel
from sweepcore.kernels.quadrature import gauss_legendre

_NODES, _WEIGHTS = gauss_legendre(16)
_PANEL = 4.0  # in the logarithm of distance, where singularities lie about π/2 off the axis
_SPARE = 0.2  # of a panel: a single one must be shorter than the rest, as it holds both ends' features


@inline
def _deficits(x: float) -> tuple[float, float]:
    """x − sin x and 1 − cos x for x from 0 to π/2."""
    square, even = x * x, 1.0
    for k in range(9, 1, -1):
        even = 1 - square * even * (1 / (2 * k * (2 * k - 1)))
    return sine_deficit(x), square * even / 2


@inline
def _changes(
    path: float, behind: float, aside: float, lag: float, shrink: float, fold: float, e: float
) -> tuple[float, float]:
    """cos ψ K(r) − K(u), and the same for K integrated along a straight leg. Lengths are in wire radii.

    The point lies u = `path` along the wire from the leg's start, and in space p = `behind` it and `aside` from
    its line. The caller gives lag = u − p, shrink = u² − r² and fold = 1 − cos ψ, each free of cancellation.
    The integral is ln(1 + (e² − 1)/G) with G = (A + B)(p + A), where A and B are the near and far roots in K.
    """
    spread, square = (e - 1) * (e + 1), behind * behind + aside * aside
    near, far = math.sqrt(square + 1), math.sqrt(square + e * e)
    near_straight, far_straight = math.sqrt(path * path + 1), math.sqrt(path * path + e * e)
    near_gain, far_gain = shrink / (near + near_straight), shrink / (far + far_straight)
    both, both_straight = near + far, near_straight + far_straight

    gain = shrink * both_straight + near * near * far_gain + far * far * near_gain
    point = spread / (near * far * both) * (gain / (near_straight * far_straight * both_straight) - fold)

    g = both * (behind + near if behind >= 0 else (aside * aside + 1) / (near - behind))
    g_gain = (near_gain + far_gain) * (path + near_straight) + both * (lag + near_gain)
    leg = log1p(spread * g_gain / (g * (g + g_gain + spread))) - fold * log1p(spread / g)
    return point, leg


@inline
def _arc(angle: float, radius: float, e: float, turning: float, sums: Floats) -> None:
    """Add the arc with itself and with both legs, over u = sinh w."""
    length = angle * radius
    span = math.asinh(length)
    panels = math.ceil(span / _PANEL + _SPARE) if length > 0 else 0
    for panel in range(panels):
        for k in range(sums.size):
            falling = decay(span / panels * (panel + _NODES[k]))
            u = max(0.5 * (1 / falling - falling), 0.0)
            half = min(0.5 * u / radius, 0.5 * angle)
            u = 2 * radius * half
            deficit, versine = _deficits(half)
            sine = half - deficit
            chord, saved = 2 * radius * sine, 2 * radius * deficit
            behind, aside, lag = chord * (1 - versine), chord * sine, saved + chord * versine
            point, leg = _changes(u, behind, aside, lag, saved * (u + chord), turning * 2 * sine * sine, e)
            sums[k] += span / panels * _WEIGHTS[k] * (u + falling) * ((length - u) * point + 2 * leg)


@inline
def _legs(angle: float, radius: float, e: float, turning: float, sums: Floats) -> None:
    """Add one leg with the other, over the logarithm of (t + high)/(t + low), with t from the leg's start."""
    deficit, versine = _deficits(0.5 * angle)
    half_sine, sine = 0.5 * angle - deficit, math.sin(angle)
    length, chord, saved = angle * radius, 2 * radius * half_sine, 2 * radius * deficit
    fold, lag = 2 * half_sine**2, saved + chord * versine
    # Legs that fold back stay close to each other for longer.
    low, high = math.sqrt(chord**2 + 1), 2 * math.sqrt(length**2 + e * e) / (sine if fold > 1 else 1.0)
    span = math.log(high / low)
    panels = math.ceil(span / _PANEL + _SPARE)
    for panel in range(panels):
        for k in range(sums.size):
            ratio = decay(span / panels * (panel + _NODES[k]))
            t = (high * ratio - low) / (1 - ratio)
            behind, aside = radius * sine + t * (1 - fold), radius * fold + t * sine
            shrink = saved * (length + chord) + 2 * t * lag
            _, leg = _changes(length + t, behind, aside, lag + t * fold, shrink, turning * fold, e)
            sums[k] += span / panels * _WEIGHTS[k] * (t + low) * (t + high) / (high - low) * leg


@kernel
def _integral(
    angle: Floats, bend_radius: Floats, wire_radius: Floats, spacing: Floats, turning: float, out: Floats
) -> None:
    """Half of what the bend adds to the double integral, in m. With `turning` 0 in place of 1, cos ψ is left out."""
    sums = np.empty(_NODES.size)  # one for each node, so that the loops over them vectorise
    for i in range(out.size):
        radius, e = bend_radius[i] / wire_radius[i], max(spacing[i] / wire_radius[i] - 1, 1.0)
        sums[:] = 0.0
        _arc(angle[i], radius, e, turning, sums)
        _legs(angle[i], radius, e, turning, sums)
        out[i] = wire_radius[i] * sums.sum()


def equal_length(angle: Floats, bend_radius: Floats, wire_radius: Floats, spacing: Floats, change: Floats) -> None:
    """ΔL in H, against a straight line of the same length of wire."""
    _integral(angle, bend_radius, wire_radius, spacing, 1.0, change)
    change *= MU0 / math.pi


def capacitance_in_vacuum(
    angle: Floats, bend_radius: Floats, wire_radius: Floats, spacing: Floats, same_length: Floats, same_points: Floats
) -> None:
    """ΔC in F, against the same length of wire and against the same end points."""
    _integral(angle, bend_radius, wire_radius, spacing, 0.0, same_length)
    _scale_capacitance(angle, bend_radius, wire_radius, spacing, same_length, same_points)


@inline
def _tangent_excess(x: float) -> float:
    """tan x − x."""
    deficit, versine = _deficits(x)
    return (x * versine - deficit) / math.cos(x)


@kernel
def abrupt(angle: Floats, wire_radius: Floats, spacing: Floats, change: Floats) -> None:
    """(mu0/π)(spacing − 2a)(α cot α − 1) in H: eq. 22, written in α/2."""
    for i in range(change.size):
        half = 0.5 * angle[i]
        excess = _tangent_excess(half)
        shape = -excess / (half + excess) - half * (half + excess) if half else 0.0
        change[i] = MU0 / math.pi * (spacing[i] - 2 * wire_radius[i]) * shape


@kernel
def same_ends(
    angle: Floats, bend_radius: Floats, wire_radius: Floats, spacing: Floats, bending: Floats, change: Floats
) -> None:
    """Eq. 38 in H: `bending`, from `equal_length`, less (mu0/π) ln(e/a) for each metre that rounding saves."""
    for i in range(change.size):
        saved = 2 * bend_radius[i] * _tangent_excess(0.5 * angle[i])
        change[i] = bending[i] - MU0 / math.pi * math.log(spacing[i] / wire_radius[i] - 1) * saved


@kernel
def _scale_capacitance(
    angle: Floats, bend_radius: Floats, wire_radius: Floats, spacing: Floats, same_length: Floats, same_points: Floats
) -> None:
    for i in range(angle.size):
        per_metre = math.pi * EPS0 / math.log(spacing[i] / wire_radius[i] - 1)
        same_length[i] *= -per_metre * per_metre / (math.pi * EPS0)
        same_points[i] = same_length[i] - per_metre * 2 * bend_radius[i] * _tangent_excess(0.5 * angle[i])
