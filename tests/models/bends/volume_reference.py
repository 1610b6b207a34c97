"""Chen's eq. 2 over real cross-sections in NumPy, by plain product rules. It shares no code with the package.

Lengths are in units of the cable's. A set of filament pairs is four arrays: each filament's offset from the axis in the
plane of the bend, their distance, and their weight.
"""

import numpy as np


def gauss(count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def along_the_cable(order):
    """Nodes and weights on panels that are graded towards 0, for cables of up to 2,000 times their radius."""
    edges = np.array([0, 0.0005, 0.002, 0.008, 0.03, 0.125, 0.5, 0.875, 1])[:, None]
    nodes, weights = gauss(order)
    return (edges[:-1] + np.diff(edges, axis=0) * nodes).ravel(), (np.diff(edges, axis=0) * weights).ravel()


def filament_pairs(first, second, apart, radii, turns, steps):
    """For two rings, each its inside and outside radius, of which the first lies `apart` above the second.

    radii, turns, steps: the numbers of nodes across a ring, in the angle between the filaments, and round the axis.
    """
    fraction, share = gauss(radii)
    if apart:
        turn, turn_share = 2 * np.pi * np.arange(turns) / turns, np.ones(turns)
    else:  # crowded towards 0, where the filaments meet
        node, weight = gauss(turns)
        turn, turn_share = np.pi * node**3, node**2 * weight
    outer, inner, turn, rotation = np.meshgrid(
        fraction, fraction, turn, 2 * np.pi * np.arange(steps) / steps, indexing="ij"
    )
    weight = share[:, None, None, None] * share[:, None, None] * turn_share[:, None]
    r1 = first[0] + (first[1] - first[0]) * outer
    r2 = second[0] + (second[1] - second[0]) * inner
    if first == second and not apart:  # the half with r2 < r1, crowded towards r1
        r2 = r1 - (r1 - first[0]) * inner**2
        weight = weight * outer * inner
    weight = weight * r1 * r2
    one, other = r1 * np.exp(1j * rotation), r2 * np.exp(1j * (rotation + turn))
    return one.real.ravel(), other.real.ravel(), abs(one - other + 1j * apart).ravel(), weight.ravel() / weight.sum()


def _straight(distance):
    return np.arcsinh(1 / distance) - np.sqrt(1 + distance**2) + distance


def coupling_change(angle, pairs, along):
    """The change in two conductors' mutual inductance, over (mu0/2π) l."""
    x1, x2, distance, weight = pairs
    s, shares = along
    stretch = np.sqrt((1 + angle * x1) * (1 + angle * x2))
    currents = weight / stretch**2  # direct current prefers the shorter filaments
    square = (distance / stretch)[:, None] ** 2
    chord = 2 / angle * np.sin(angle * s / 2)
    bending = (np.cos(angle * s) / np.sqrt(square + chord**2) - 1 / np.sqrt(square + s**2)) @ (shares * (1 - s))
    bent = currents @ (stretch * (_straight(distance / stretch) + bending)) / currents.sum()
    return bent - weight @ _straight(distance) / weight.sum()


def loop_change(angle, length, terms, along):
    """ΔL in H. `terms` lists the factor of each coupling in the loop, and its filament pairs in m."""
    scale = np.array([length, length, length, 1])[:, None]
    return 2e-7 * length * sum(factor * coupling_change(angle, pairs / scale, along) for factor, pairs in terms)


def pair_terms(spacing, wire_radius, nodes=(8, 24, 12)):
    wire = (0, wire_radius)
    return [(2, filament_pairs(wire, wire, 0, *nodes)), (-2, filament_pairs(wire, wire, spacing, *nodes))]


def coax_terms(inner_radius, shield_radius, shield_thickness, nodes=(8, 24, 12)):
    wire, shield = (0, inner_radius), (shield_radius, shield_radius + shield_thickness)
    couplings = (1, wire, wire), (1, shield, shield), (-2, wire, shield)
    return [(factor, filament_pairs(first, second, 0, *nodes)) for factor, first, second in couplings]
