"""Integrals of the kernel −ln r between products of profiles.

Up to a constant, −ln r = ½ ∫ exp(−t r²) dt/t, and a Gaussian in r is one in x times one in y. A quadrature in t
therefore turns each fourfold integral into a sum of products of double ones, none singular and none cancelling.
"""

import functools
import math

import numpy as np

from sweepcore.kernels.busbar.profiles import Profiles, legendre
from sweepcore.kernels.elementary import decay
from sweepcore.kernels.jit import Floats, kernel
from sweepcore.kernels.quadrature import gauss_legendre

_STEP = 0.4  # in ln t; the trapezoidal rule's error is about exp(−π²/step)
_MOST_NODES = 32  # more than `_lags` asks for at the highest order


def gaussians(finest: float, extent: float) -> tuple[Floats, Floats]:
    """Rates t and weights w for which Σ w exp(−t r²) is a constant less ln r, for r from `finest` to `extent`."""
    # ln t = u − exp(−u) − 1 falls doubly exponentially, so by u = −2.8 the Gaussians are constant to 1e-9.
    u = np.arange(-2.8, 2 * math.log(extent / finest) + 2, _STEP)
    weights = 0.5 * _STEP * (1 + np.exp(-u))
    weights[-1] /= 1 - math.exp(-_STEP)  # takes over the integrals of all narrower Gaussians
    return np.exp(u - np.exp(-u) - 1) / extent**2, weights


@functools.cache
def _rules() -> Floats:
    """Gauss rules on [0, 1], as [count, node or weight, index]."""
    rules = np.zeros((_MOST_NODES + 1, 2, _MOST_NODES))
    for count in range(1, _MOST_NODES + 1):
        rules[count, :, :count] = gauss_legendre(count)
    return rules


@kernel
def _lags(
    low: float, high: float, other_low: float, other_high: float, offset: float, start: float, finest: float,
    order: int, rules: Floats,
) -> list[tuple[float, float]]:  # fmt: skip
    """Nodes and weights for the lag x − x' between two cells, from `start` on.

    The integral over x at a fixed lag is a polynomial in the lag on each of three stretches. Those are cut into
    panels that double with the distance, lag + offset, so that every Gaussian is smooth on them.
    """
    nodes = []
    lows, highs = low - other_low, high - other_high
    for end in (min(lows, highs), max(lows, highs), high - other_low):
        while end - start > 1e-6 * finest:
            distance = start + offset
            width = min(max(distance, -0.5 * distance, finest), end - start)
            # Each node gains twice the logarithm of the ellipse on which the Gaussians stay bounded: e⁻²⁴ in all.
            ellipse = 2.8 * max(abs(distance + 0.5 * width), 1.5 * finest) / width
            count = max(order // 2 + math.ceil(12 / math.log(ellipse)), order + 1)
            for node in range(count):
                nodes.append((start + width * rules[count, 0, node], width * rules[count, 1, node]))
            start += width
    return nodes


@kernel
def _overlaps(
    low: float, high: float, other_low: float, other_high: float, lags: list[tuple[float, float]], order: int,
    rules: Floats,
) -> Floats:  # fmt: skip
    """∫ P(x) P'(x − lag) dx for two cells, as [degree' and degree, lag]. Loops run along the lags, to vectorise."""
    count = len(lags)
    out, first, second = np.zeros((order * order, count)), np.empty((order, count)), np.empty((order, count))
    shares, fractions, other_fractions = np.empty(count), np.empty(count), np.empty(count)
    for inner in range(order):
        for node, (lag, _) in enumerate(lags):
            start = max(low, other_low + lag)
            width = min(high, other_high + lag) - start
            x, shares[node] = start + width * rules[order, 0, inner], width * rules[order, 1, inner]
            fractions[node] = (x - low) / (high - low)
            other_fractions[node] = (x - lag - other_low) / (other_high - other_low)
        legendre(fractions, first)
        legendre(other_fractions, second)
        for j in range(order):
            for i in range(order):
                for node in range(count):
                    out[np.uint64(j * order + i), node] += shares[node] * first[i, node] * second[j, node]
    return out


@kernel
def _correlate(
    edges: Floats, others: Floats, offset: float, mirrored: bool, is_slope: bool, order: int, rates: Floats,
    rules: Floats,
) -> Floats:  # fmt: skip
    """∫∫ P(x) P'(x') exp(−t (x − x' + offset)²) of the cells' polynomials, as [cell, cell', degree' and degree, t].

    With `mirrored`, the two sides are one, and only the half with positive lags is taken. With `is_slope`, it is the
    derivative by the offset.
    """
    finest = 1 / math.sqrt(rates[-1])
    out = np.zeros((edges.size - 1, others.size - 1, order * order, rates.size))
    for cell in range(edges.size - 1):
        for other in range(cell + 1 if mirrored else others.size - 1):
            low, high, other_low, other_high = edges[cell], edges[cell + 1], others[other], others[other + 1]
            least = max(low - other_high, 0.0) if mirrored else low - other_high
            lags = _lags(low, high, other_low, other_high, offset, least, finest, order, rules)
            decays = np.empty((len(lags), rates.size))
            for node, (lag, weight) in enumerate(lags):
                for t in range(rates.size):
                    decays[node, t] = weight * decay(min(rates[t] * (lag + offset) ** 2, 64.0))
                for t in range(rates.size if is_slope else 0):
                    decays[node, t] *= -2 * rates[t] * (lag + offset)
            np.dot(_overlaps(low, high, other_low, other_high, lags, order, rules), decays, out[cell, other])
    return out


def side_coupling(one: Profiles, other: Profiles, offset: float, rates: Floats, is_slope: bool) -> Floats:
    """The Gaussians' double integrals between two sides' profiles, as [i, j, t], with `one` `offset` further along."""
    mirrored = one is other and offset == 0
    cells = _correlate(one.edges, other.edges, offset, mirrored, is_slope, one.order, rates, _rules())
    half_done = other.coefficients.T @ cells.reshape(len(cells), len(other.coefficients), -1)
    half_done = half_done.reshape(len(cells), -1, one.order, len(rates)).swapaxes(1, 2)
    integrals = np.tensordot(one.coefficients.T, half_done.reshape(len(one.coefficients), -1, len(rates)), 1)
    if not mirrored:
        return integrals
    return integrals - integrals.swapaxes(0, 1) if is_slope else integrals + integrals.swapaxes(0, 1)


@kernel
def _at_points(edges: Floats, places: Floats, order: int, rates: Floats, rules: Floats) -> Floats:
    """∫ P(x') exp(−t (x − x')²) dx' and its derivative, as [x, value or slope, cell and degree, t]."""
    finest, out = 1 / math.sqrt(rates[-1]), np.zeros((places.size, 2, (edges.size - 1) * order, rates.size))
    for index, x in enumerate(places):
        for cell in range(edges.size - 1):
            low, high = edges[cell], edges[cell + 1]
            nodes = _lags(low, high, 0.0, 0.0, -x, low, finest, order, rules)
            fractions, polynomials = np.empty(len(nodes)), np.empty((order, len(nodes)))
            decays = np.empty((2, len(nodes), rates.size))
            for node, (place, weight) in enumerate(nodes):
                fractions[node] = (place - low) / (high - low)
                for t in range(rates.size):
                    decays[0, node, t] = weight * decay(min(rates[t] * (x - place) ** 2, 64.0))
                    decays[1, node, t] = -2 * rates[t] * (x - place) * decays[0, node, t]
            legendre(fractions, polynomials)
            for kind in range(2):
                np.dot(polynomials, decays[kind], out[index, kind, cell * order : (cell + 1) * order])
    return out


def point_coupling(profiles: Profiles, places: Floats, rates: Floats) -> Floats:
    """The Gaussians' integrals from a side's profiles to places along it, as [place, value or slope, profile, t]."""
    return profiles.coefficients.T @ _at_points(profiles.edges, places, profiles.order, rates, _rules())
