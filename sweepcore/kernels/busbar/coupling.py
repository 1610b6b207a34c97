"""Integrals of the kernel −ln r between products of profiles.

Up to a constant, −ln r = ½ ∫ exp(−t r²) dt/t, and a Gaussian in r is one in x times one in y. A quadrature in t
therefore turns each fourfold integral into a sum of products of double ones, none singular and none cancelling.
"""

import functools
import math

import numpy as np

from sweepcore.kernels.busbar.profiles import Profiles, legendre
from sweepcore.kernels.elementary import decay
from sweepcore.kernels.jit import Floats, inline, kernel
from sweepcore.kernels.quadrature import gauss_legendre

_STEP = 0.4  # in ln t; the trapezoidal rule's error is about exp(−π²/step)
_MOST_NODES = 32
_NEGLIGIBLE = 30.0  # exponent


def gaussians(finest: float, extent: float) -> tuple[Floats, Floats]:
    """Rates t and weights w for which Σ w exp(−t r²) is a constant less ln r, for r from `finest` to `extent`."""
    u = np.arange(-3.2, 2 * math.log(extent / finest) + 2, _STEP)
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


@inline
def _overlap(low: float, high: float, other_low: float, other_high: float, rules: Floats, out: Floats) -> None:
    """Integrals of the products of two cells' polynomials where the cells overlap; `out` has two spare rows."""
    order = out.shape[1]
    start, width = max(low, other_low), min(high, other_high) - max(low, other_low)
    first, second = out[order], out[order + 1]
    out[:] = 0.0
    for node in range(order):
        x = start + width * rules[order, 0, node]
        legendre((x - low) / (high - low), first)
        legendre((x - other_low) / (other_high - other_low), second)
        for i in range(order):
            share = width * rules[order, 1, node] * first[i]
            for j in range(order):
                out[i, j] += share * second[j]


@kernel
def _correlate(
    edges: Floats, others: Floats, offset: float, mirrored: bool, rates: Floats, rules: Floats, out: Floats
) -> None:
    """Add ∫∫ P(x) P'(x') exp(−t (x − x' + offset)²) to out[cell, degree, cell', degree', t].

    For two cells, the integral over x at a fixed lag x − x' is a polynomial in the lag on each of three stretches.
    Those are cut into panels that double with the distance, on which every Gaussian is smooth.
    With `mirrored`, the sides are one, and only the half with positive lags is added.
    """
    order, finest = out.shape[1], 1 / math.sqrt(rates[-1])
    overlap, decays = np.empty((order + 2, order)), np.empty(rates.size)
    for cell in range(edges.size - 1):
        for other in range(others.size - 1):
            low, high, other_low, other_high = edges[cell], edges[cell + 1], others[other], others[other + 1]
            start = max(low - other_high, 0.0) if mirrored else low - other_high
            lows, highs = low - other_low, high - other_high
            for end in (min(lows, highs), max(lows, highs), high - other_low):
                while end - start > 1e-6 * finest:
                    distance = start + offset
                    width = min(max(distance, -0.5 * distance, finest), end - start)
                    ellipse = 2.8 * max(abs(distance + 0.5 * width), 1.5 * finest) / width
                    count = max(order // 2 + math.ceil(12 / math.log(ellipse)), order + 1)
                    for node in range(count):
                        lag = start + width * rules[count, 0, node]
                        _overlap(low, high, other_low + lag, other_high + lag, rules, overlap)
                        square, alive = (lag + offset) ** 2, rates.size
                        while alive and rates[alive - 1] * square > _NEGLIGIBLE:
                            alive -= 1
                        alive = min((alive + 15) // 16 * 16, rates.size)  # whole vectors are quicker than a tail
                        for t in range(alive):
                            decays[t] = width * rules[count, 1, node] * decay(min(rates[t] * square, 64.0))
                        for i in range(order):
                            for j in range(order):
                                share = overlap[i, j]
                                for t in range(alive):
                                    out[cell, i, other, j, t] += share * decays[t]
                    start += width


def side_coupling(one: Profiles, other: Profiles, offset: float, rates: Floats) -> Floats:
    """The Gaussians' double integrals between two sides' profiles, as [i, j, t], with `one` `offset` further along."""
    mirrored = one is other and offset == 0
    cells = np.zeros((len(one.edges) - 1, one.order, len(other.edges) - 1, other.order, len(rates)))
    _correlate(one.edges, other.edges, offset, mirrored, rates, _rules(), cells)
    half_done = one.coefficients.T @ cells.reshape(len(one.coefficients), -1)
    integrals = other.coefficients.T @ half_done.reshape(len(half_done), -1, len(rates))
    return integrals + integrals.swapaxes(0, 1) if mirrored else integrals
