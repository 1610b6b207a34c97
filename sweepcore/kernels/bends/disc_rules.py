"""Quadrature rules for pairs of filaments in round wires, laid out by the filaments' separation.

The coupling of two filaments is singular only in their distance, and smooth in all else. So these rules take the
separation as their first variable, in polar coordinates. The midpoints of all pairs of one separation fill a lens. Only
a midpoint's offset from the cable's axis matters, so the lens gets a short Gauss rule in that offset alone.

The rules are for a wire of radius 1, and so are made once for all wires. An offset x lies in the plane of the bend, and
a height along the bend's axis.
"""

import functools
import math

import numpy as np

from sweepcore.kernels.jit import Floats
from sweepcore.kernels.quadrature import gauss_legendre

FIRST_OFFSET, SECOND_OFFSET, HEIGHT, WEIGHT = range(
    4
)  # the rows of a rule; the height is of one filament over the other


def _lens(distance: float, count: int) -> tuple[Floats, Floats, Floats]:
    """Points that fill the lens of the midpoints of all pairs at this distance: `count` of them each way.

    Returns each point's place along the separation and across it, and its share of the lens's area.
    """
    nodes, weights = gauss_legendre(count)
    half_arc = math.acos(distance / 2)
    arc = half_arc * (2 * nodes[:, None] - 1)  # along the rim, from one tip of the lens to the other
    half_width = np.cos(arc) - distance / 2
    along = half_width * (2 * nodes - 1)
    across = np.broadcast_to(np.sin(arc), along.shape)
    area = weights[:, None] * np.cos(arc) * half_width * weights
    return along.ravel(), across.ravel(), area.ravel() / area.sum()


def _gauss_rules(places: Floats, shares: Floats, count: int) -> tuple[Floats, Floats]:
    """Gauss rules with the moments of weighted points, by Golub and Welsch's eigenproblem.

    places: the points, as [rule, point].
    shares: their weights, as [point], which sum to 1.

    Returns the nodes and the weights, each as [rule, `count` nodes].
    """
    scaled = places / places.max(axis=1, keepdims=True)
    polynomials = np.linalg.qr(np.sqrt(shares)[:, None] * scaled[..., None] ** np.arange(count))[0]
    nodes, vectors = np.linalg.eigh(polynomials.swapaxes(1, 2) @ (places[..., None] * polynomials))
    return nodes, vectors[:, 0] ** 2


def _rule(distances: int, directions: int, midpoints: int, sector: float) -> Floats:
    """A rule for the mean over all pairs of points of a disc, as [row, node], by rising distance.

    distances, directions, midpoints: the numbers of nodes in the separation's length, in its angle, and in the lens.
    sector: the angle in rad that the directions span, from straight down. The others must follow by symmetry.
    """
    angles = (np.arange(directions)[:, None] + 0.5) * sector / directions - math.pi / 2
    parts = []
    for node, weight in zip(*gauss_legendre(distances), strict=True):
        # The distances crowd towards 0, where the coupling has its logarithm, and towards 2, where the lens closes.
        distance = 2 * math.sin(math.pi * node / 2) ** 2
        step = weight * math.pi * math.sin(math.pi * node)
        half_arc = math.acos(distance / 2)
        density = 4 * distance / math.pi * (half_arc - distance / 2 * math.sin(half_arc))

        along, across, shares = _lens(distance, 12)
        middles, middle_weights = _gauss_rules(along * np.cos(angles) - across * np.sin(angles), shares, midpoints)
        part = np.empty((4, directions, midpoints))
        part[FIRST_OFFSET] = middles + distance / 2 * np.cos(angles)
        part[SECOND_OFFSET] = middles - distance / 2 * np.cos(angles)
        part[HEIGHT] = distance * np.sin(angles)
        part[WEIGHT] = step * density / directions * middle_weights
        parts.append(part.reshape(4, -1))
    return np.hstack(parts)


@functools.cache
def within_a_wire() -> Floats:
    """The rule for a wire's own inductance. Two mirrors leave a quarter of the directions."""
    return _rule(distances=12, directions=3, midpoints=6, sector=math.pi / 2)


@functools.cache
def between_wires() -> Floats:
    """The rule for two equal wires, one above the other. Their spacing is yet to be added to its heights."""
    return _rule(distances=10, directions=10, midpoints=5, sector=math.pi)
