"""Chen's eq. 2 over real cross-sections: the change in inductance of a bent pair or coax at direct current.

A filament at offset x from the axis has length l u², u = √(1 + κx), and a current in proportion to 1/u². Two of
them, ρ apart, couple like equal stacked arcs of length l U, U = u₁u₂. With lengths in units of l,

    M = (mu0/2π) l U [m(ρ/U) + F(θ, ∞) − F(θ, ρ/U)],    m(r) = asinh(1/r) − √(1 + r²) + r

where F is eq. 21 over (mu0/π) l. The straight cable is subtracted sample by sample, so gentle bends keep their
digits.

The general rules run over both filaments' radii and angles, and are graded towards ρ = 0, where m has its logarithm. A
roomy cable, whose conductors lie well apart in a bend that is not tight, needs far fewer nodes: its solid wires take
the rules of `disc_rules`, and its shield takes fewer radii.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bends.arc import bending_integral
from sweepcore.kernels.bends.arc_table import PIECES, TERMS, borrowed_table, fill_powers, place_of, polynomial
from sweepcore.kernels.bends.disc_rules import FIRST_OFFSET, HEIGHT, SECOND_OFFSET, WEIGHT, between_wires, within_a_wire
from sweepcore.kernels.constants import MU0
from sweepcore.kernels.elementary import log, log1p
from sweepcore.kernels.jit import Floats, at, inline, kernel, merged, summing_kernel
from sweepcore.kernels.quadrature import gauss_legendre

TIGHTEST = 0.99  # the outer radius over the bend's, up to which the rules hold their accuracy
_GENTLE = 0.01  # rad; below it ΔL goes as θ²
# The general rules and the steps round the axis are within 1.4e-4 of rules twice as fine, on tight and touching cables.
_RADII = 7
_TURN, _TURN_WEIGHTS = gauss_legendre(18)
_TURN, _TURN_WEIGHTS = math.pi * _TURN**3, 3 * _TURN**2 * _TURN_WEIGHTS  # crowded towards a turn of 0
_FEWEST_STEPS_APART = 12  # two wires that touch need these even when straight

# A cable is roomy within these bounds, where its shorter rules are within 2e-5 of much finer ones.
ROOMY_PAIR_TIGHTNESS = 0.8  # at most: the outer radius over the bend's
ROOMY_SPACING = 2.5  # at least, in radii of the wires
ROOMY_COAX_TIGHTNESS = 0.5  # at most
ROOMY_SHIELD = 1.5  # at least: the shield's inner radius, in radii of the inner conductor
ROOMY_WALL = 1 / 3  # at most: the shield's thickness, over its inner radius
_ROOMY_RADII = 4  # across each conductor of a coax

_X1, _X2, _DISTANCE, _WEIGHT = range(4)  # the rows of `nodes`: each filament's offset from the axis, and so on
_PLAIN, _FACTOR, _PLACE, _CHANGE, _STRETCH, _RATIO, _STRAIGHT, _BENT = range(8)  # the rows of `values`


class Ring(NamedTuple):
    """A conductor's radii, in lengths of the cable."""

    inside: float
    outside: float


class Bend(NamedTuple):
    """What all the filaments of one angle share."""

    angle: float  # in rad
    constant: float  # m(r) + ln r at r = 0, and F(θ, ∞)
    table: Floats  # from `borrowed_table`
    polynomials: Floats  # [piece, power]: the angle's in each piece of the table that has been met, and else NaN


class Rules(NamedTuple):
    """The quadrature rules that do not depend on the cable."""

    radii: Floats  # [node or weight, index]: across a conductor, from 0 to 1
    roomy_radii: Floats  # the same with fewer nodes
    within_a_wire: Floats  # as `disc_rules` gives these two
    between_wires: Floats


@functools.cache
def _rules() -> Rules:
    return Rules(
        np.array(gauss_legendre(_RADII)), np.array(gauss_legendre(_ROOMY_RADII)), within_a_wire(), between_wires()
    )


@inline
def _end_effect(ratio: float) -> tuple[float, float]:
    """m(r) + ln r, less its value at r = 0, is ln(1 + the first) + the second."""
    rise = ratio * ratio / (1 + math.sqrt(1 + ratio * ratio))
    return rise / 2, ratio - rise


@inline
def _normaliser(ring: Ring, angle: float) -> float:
    """One over the conductor's mean of 1/u², less 1."""
    inside, outside = (angle * ring.inside) ** 2, (angle * ring.outside) ** 2
    return -(inside / (1 + math.sqrt(1 - inside)) + outside / (1 + math.sqrt(1 - outside))) / 2


@kernel
def _integrand(
    angle: float, normaliser1: float, normaliser2: float, constant: float, nodes: Floats, values: Floats
) -> None:
    """For each pair of filaments: the terms without F, the factor of F / r², and the place of r in the table.

    angle, constant: the `Bend`'s.
    normaliser1, normaliser2: each conductor's `_normaliser`.
    nodes: the pairs of filaments, as [row, node], in lengths of the cable.
    values: gets the results and their intermediate steps, as [row, node].
    """
    # Each pass is short enough for the processor to overlap its nodes; as one loop they take 40% longer.
    for node in range(nodes.shape[1]):
        offset1, offset2 = angle * nodes[_X1, node], angle * nodes[_X2, node]
        excess = offset1 + offset2 + offset1 * offset2  # U² − 1
        scale = math.sqrt(1 + excess)
        shared = 1 / (scale * (1 + scale))
        # U − 1, and the relative change in the product of the two currents times U.
        stretch, shrink = excess * scale * shared, (1 + scale) * shared
        values[_CHANGE, node] = (normaliser1 + normaliser2 + normaliser1 * normaliser2 - stretch) * shrink
        values[_STRETCH, node], values[_RATIO, node] = stretch, nodes[_DISTANCE, node] * shrink
    for node in range(nodes.shape[1]):
        distance, stretch, change = nodes[_DISTANCE, node], values[_STRETCH, node], values[_CHANGE, node]
        (half_rise, rest), (bent_half_rise, bent_rest) = _end_effect(distance), _end_effect(values[_RATIO, node])
        inverse = 1 / (1 + half_rise)
        values[_STRAIGHT, node] = distance * inverse
        values[_BENT, node] = (stretch + bent_half_rise - half_rise + stretch * bent_half_rise) * inverse
        values[_PLAIN, node] = change * (constant + rest) + (1 + change) * (bent_rest - rest)
    for node in range(nodes.shape[1]):
        values[_PLAIN, node] -= values[_CHANGE, node] * log(values[_STRAIGHT, node])
    for node in range(nodes.shape[1]):
        weight, factor = nodes[_WEIGHT, node], 1 + values[_CHANGE, node]
        values[_PLAIN, node] = weight * (values[_PLAIN, node] + factor * log1p(values[_BENT, node]))
        values[_FACTOR, node] = weight * factor * values[_RATIO, node] ** 2
    for node in range(nodes.shape[1]):
        values[_PLACE, node] = place_of(values[_RATIO, node])


@summing_kernel
def _sum(angle: float, table: Floats, polynomials: Floats, values: Floats) -> float:
    """The sum of the `values` that `_integrand` has written. The other arguments are the `Bend`'s."""
    total, start = 0.0, 0
    while start < values.shape[1]:
        piece, stop = int(values[_PLACE, start]), start + 1
        while stop < values.shape[1] and int(values[_PLACE, stop]) == piece:
            stop += 1
        powers = polynomials[piece]
        if math.isnan(powers[0]):
            fill_powers(angle, piece, table, powers)
        for node in range(np.uint64(start), np.uint64(stop)):  # unsigned, so that it vectorises
            integral = polynomial(powers, 2 * (values[_PLACE, node] - piece) - 1)
            total += values[_PLAIN, node] - values[_FACTOR, node] * integral
        start = stop
    return total


@kernel
def _directions(steps: int, is_apart: bool) -> Floats:
    """The cosines and sines of the two filaments' angles round their axes, and each node's weight.

    The second filament is turned against the first, and both go round the axis in equal steps.
    """
    turns = steps if is_apart else len(_TURN)
    directions = np.empty((5, turns * steps))
    for k in range(turns):
        turn, share = (2 * math.pi * k / steps, 1 / steps) if is_apart else (_TURN[k], _TURN_WEIGHTS[k])
        cosine, sine = math.cos(turn), math.sin(turn)
        for step in range(steps):
            node = k * steps + step
            x = math.cos(2 * math.pi * step / steps) if k == 0 else directions[0, step]
            y = math.sin(2 * math.pi * step / steps) if k == 0 else directions[1, step]
            directions[0, node], directions[1, node], directions[4, node] = x, y, share / steps
            directions[2, node], directions[3, node] = x * cosine - y * sine, y * cosine + x * sine
    return directions


@kernel
def _place_filaments(directions: Floats, r1: float, r2: float, apart: float, weight: float, nodes: Floats) -> None:
    """Fill in the `nodes` for filaments on two circles, in the `directions` that `_directions` gives.

    r1, r2, apart: the circles' radii, and the height of the first over the second, in lengths of the cable.
    weight: that of this pair of circles.
    """
    for node in range(nodes.shape[1]):
        x1, x2 = r1 * directions[0, node], r2 * directions[2, node]
        height = r1 * directions[1, node] - r2 * directions[3, node] + apart
        nodes[_X1, node], nodes[_X2, node], nodes[_WEIGHT, node] = x1, x2, weight * directions[4, node]
        nodes[_DISTANCE, node] = math.sqrt((x1 - x2) ** 2 + height**2)


@kernel
def _ring_coupling(bend: Bend, radii: Floats, first: Ring, second: Ring, apart: float) -> float:
    """The change in two conductors' mutual inductance over (mu0/2π) l, less a constant that cancels in a loop.

    radii: the rule across each conductor, as [node or weight, index].
    first, second: the conductors, which may be one and the same.
    apart: the distance between their axes, in lengths of the cable. If there is any, they must be equal wires.
    """
    angle = bend.angle
    same = apart == 0 and first.inside == second.inside and first.outside == second.outside
    tightness = angle * max(first.outside, second.outside)
    # The trapezoidal rule round the axis gains this many nepers a step, so 13/decay steps leave e⁻¹³. The result then
    # jumps by less than 1e-5 where their number changes, which an interpolated sweep relies on.
    decay = math.log((1 + math.sqrt(1 - tightness**2)) / tightness)
    steps = 2 * int(min(max(2 + 6.5 / decay, 3), 64))
    directions = _directions(max(steps, _FEWEST_STEPS_APART) if apart else steps, apart > 0)
    nodes, values = np.empty((4, directions.shape[1])), np.empty((8, directions.shape[1]))
    normaliser1, normaliser2 = _normaliser(first, angle), _normaliser(second, angle)
    fractions, weights = radii[0], radii[1]
    total = 0.0
    for i in range(len(fractions)):
        r1 = first.inside + (first.outside - first.inside) * fractions[i]
        for j in range(i + 1 if apart else len(fractions)):
            r2 = second.inside + (second.outside - second.inside) * fractions[j]
            weight = weights[i] * weights[j]
            if same:  # twice the half with r2 < r1, graded towards r1
                r2 = r1 - (r1 - first.inside) * fractions[j] ** 2
                weight *= 4 * fractions[i] * fractions[j]
            elif apart and j < i:  # two equal wires are each other's mirror image
                weight *= 2
            weight *= 4 * r1 * r2 / ((first.inside + first.outside) * (second.inside + second.outside))
            _place_filaments(directions, r1, r2, apart, weight, nodes)
            _integrand(angle, normaliser1, normaliser2, bend.constant, nodes, values)
            total += _sum(angle, bend.table, bend.polynomials, values)
    return total


@merged
def _wire_coupling(bend: Bend, rule: Floats, radius: float, apart: float) -> float:
    """`_ring_coupling` of two equal solid wires, or of one with itself, by a `rule` of `disc_rules`.

    radius, apart: the wires' radius, and the distance between their axes, in lengths of the cable.
    """
    nodes, values = np.empty((4, rule.shape[1])), np.empty((8, rule.shape[1]))
    for node in range(rule.shape[1]):
        x1 = radius * rule[FIRST_OFFSET, node]
        x2 = radius * rule[SECOND_OFFSET, node]
        height = radius * rule[HEIGHT, node] + apart
        nodes[_X1, node], nodes[_X2, node] = x1, x2
        nodes[_DISTANCE, node] = math.sqrt((x1 - x2) ** 2 + height**2)
        nodes[_WEIGHT, node] = rule[WEIGHT, node]
    normaliser = _normaliser(Ring(0.0, radius), bend.angle)
    _integrand(bend.angle, normaliser, normaliser, bend.constant, nodes, values)
    return _sum(bend.angle, bend.table, bend.polynomials, values)


@inline
def _is_roomy(angle: float, wire: Ring, other: Ring, apart: float) -> bool:
    """Whether the shorter rules serve, for an angle in rad. The other arguments are `_loop`'s."""
    tightness = angle * other.outside
    if apart:
        return tightness <= ROOMY_PAIR_TIGHTNESS and apart >= ROOMY_SPACING * wire.outside
    is_thin = other.outside - other.inside <= ROOMY_WALL * other.inside
    return tightness <= ROOMY_COAX_TIGHTNESS and is_thin and other.inside >= ROOMY_SHIELD * wire.outside


@merged
def _loop(bend: Bend, rules: Rules, wire: Ring, other: Ring, apart: float) -> float:
    """ΔL over (mu0/2π) l of a current that goes in a solid `wire` and returns in the `other` conductor.

    apart: the distance between their axes in lengths of the cable, which is 0 for a coax. A pair's wires are equal.
    """
    is_roomy = _is_roomy(bend.angle, wire, other, apart)
    radii = rules.roomy_radii if is_roomy else rules.radii
    if is_roomy:
        own = _wire_coupling(bend, rules.within_a_wire, wire.outside, 0.0)
    else:
        own = _ring_coupling(bend, radii, wire, wire, 0.0)
    if is_roomy and apart:
        mutual = _wire_coupling(bend, rules.between_wires, wire.outside, apart)
    else:
        mutual = _ring_coupling(bend, radii, wire, other, apart)
    others_own = own if apart else _ring_coupling(bend, radii, other, other, 0.0)
    return own + others_own - 2 * mutual


@kernel
def _loops(
    angle: Floats, length: Floats, radii: Floats, apart: Floats, rules: Rules, table: Floats, delta_inductance: Floats
) -> None:
    """ΔL of a current that goes in a solid wire and returns in another conductor.

    angle: in rad, as [row].
    length, apart: the cable's length and the distance between the conductors' axes, in m, as [row or 1, column].
    radii: the wire's radius, and the other conductor's inside and outside radius, in m, as [3, row or 1, column].
    rules, table: from `_rules` and `borrowed_table`.
    delta_inductance: the result in H, as [row, column].
    """
    polynomials = np.empty((PIECES, TERMS))
    for row in range(len(angle)):
        bent = max(angle[row], _GENTLE)
        # F(θ, ∞) is r² times the integral for any very large r.
        bend = Bend(bent, math.log(2) - 1 + 1e12 * bending_integral(bent, 1e6), table, polynomials)
        for piece in range(PIECES):
            polynomials[piece, 0] = math.nan
        for column in range(delta_inductance.shape[1]):
            cable = at(length, row, column)
            wire = Ring(0.0, at(radii[0], row, column) / cable)
            other = Ring(at(radii[1], row, column) / cable, at(radii[2], row, column) / cable)
            if angle[row] == 0 or bent * max(wire.outside, other.outside) >= 1:
                delta_inductance[row, column] = 0.0 if angle[row] == 0 else math.nan
                continue
            loop = _loop(bend, rules, wire, other, at(apart, row, column) / cable)
            delta_inductance[row, column] = MU0 / (2 * math.pi) * cable * loop * (angle[row] / bent) ** 2


def _run(angle: Floats, length: Floats, radii: tuple[Floats, ...], apart: Floats, delta_inductance: Floats) -> None:
    """`_loops`, with its three radii still apart."""
    with borrowed_table() as table:
        _loops(angle, length, np.stack(np.broadcast_arrays(*radii)), apart, _rules(), table, delta_inductance)


def pair(angle: Floats, length: Floats, spacing: Floats, wire_radius: Floats, delta_inductance: Floats) -> None:
    """ΔL in H of two round wires stacked along the bend's axis, for an angle in rad to a row and sizes in m."""
    _run(angle, length, (wire_radius, np.zeros_like(wire_radius), wire_radius), spacing, delta_inductance)


def coax(
    angle: Floats, length: Floats, inner_radius: Floats, shield_radius: Floats, shield_thickness: Floats,
    delta_inductance: Floats,
) -> None:  # fmt: skip
    """ΔL in H of a round wire in a tube, which may have no thickness; the arguments are as for `pair`."""
    radii = inner_radius, shield_radius, shield_radius + shield_thickness
    _run(angle, length, radii, np.zeros_like(length), delta_inductance)
