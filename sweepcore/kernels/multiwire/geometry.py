"""How the multipoles of wires and shield couple. Nothing here depends on frequency or metal.

A term is one order n of one wire, with a cosine and a sine amplitude. Order 0 is the wire's current; term k
is that of wire k, and the higher orders follow in rising order. Terms are scaled by sqrt(n), which makes
the coupling symmetric. A shield radius of 0 means that there is no shield.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bessel import over
from sweepcore.kernels.jit import Complexes, Floats, Integers, inline, kernel

MOST_TERMS = 2400  # the factor then takes 370 MB, and several seconds a frequency
MOST_MODES = 50_000  # of the shield; enough for a wire a thousandth of its radius from it
_MOST_SHIELD_ENTRIES = 2**23  # terms × modes, in 130 MB
_MARGIN = 1e-2  # between the tolerance and what is left out in advance
_LOG_NEGLIGIBLE = -100.0  # smaller couplings are left at 0, since their products would be slow subnormal numbers
_NEGLIGIBLE = math.exp(_LOG_NEGLIGIBLE)


class Expansion(NamedTuple):
    """A cross-section's terms. Their couplings are filled in by `couple` as far as a solution needs them."""

    centre: Complexes
    radius: Floats
    shield_radius: float
    tolerance: float
    decay: float  # the slowest factor by which an order gains on the one before; 1 where conductors touch
    top: int  # the highest order
    complete: bool  # whether the size limit left room for all the orders that may matter
    wire: Integers  # of each term
    order: Integers
    log_factorial: Floats
    to_terms: Complexes  # [term, earlier term]
    to_shield: Floats  # [term, real or imaginary part, mode - 1]
    reach: Integers  # the number of shield modes that a term excites; -1 until it is coupled
    modes_cut: bool  # whether the size limit left out modes that may matter
    images: Complexes  # [term, earlier term]: in place of the modes of a shield that conducts perfectly
    lower: Integers  # each term's of the same wire and one order less


@inline
def _decay(h: float) -> float:
    """The square of a circle's limit point's distance from its centre, in radii, from h = cosh of its log."""
    return 1.0 / (h + math.sqrt(h * h - 1.0)) ** 2 if h > 1.0 else 1.0


@kernel
def orders_for(decay: float, tolerance: float, most: int) -> int:
    """The terms after which a geometric series' tail is well below the tolerance; `most` + 1 if more."""
    if decay >= 1.0:
        return most + 1
    if decay <= 0.0:
        return 0
    return math.ceil(min(math.log(_MARGIN * tolerance * (1.0 - decay)) / math.log(decay), most + 1.0))


@kernel
def choose_terms(
    x: Floats, y: Floats, radius: Floats, shield_radius: float, is_perfect: bool, tolerance: float, most: int
) -> Expansion:
    """Choose the terms that can matter at any frequency, from each wire's closest neighbour. Sizes are in m.

    No wire gets more than `most` orders. A shield that `is_perfect` acts by images, and needs no modes.
    """
    count, c = len(x), shield_radius
    centre, wanted = np.empty(count, np.complex128), np.empty(count, np.int64)
    slowest = shield_decay = offset = 0.0
    for k in range(count):
        centre[k] = complex(x[k], y[k])
        a, b, decay = radius[k], abs(centre[k]), 0.0
        for other in range(count):
            if other != k:
                d = math.hypot(x[k] - x[other], y[k] - y[other])
                decay = max(decay, _decay((d * d + a * a - radius[other] ** 2) / (2 * a * d)))
        if c > 0 and b > 0:
            decay = max(decay, _decay((c * c - a * a - b * b) / (2 * a * b)))
            shield_decay = max(shield_decay, _decay((c * c + b * b - a * a) / (2 * b * c)))
            offset = max(offset, b / c)
        wanted[k] = orders_for(decay, tolerance, MOST_TERMS)
        slowest = max(slowest, decay)

    wire, order = np.empty(MOST_TERMS, np.int64), np.empty(MOST_TERMS, np.int64)
    lower, reach = np.empty(MOST_TERMS, np.int64), np.empty(MOST_TERMS, np.int64)
    last, terms, n, complete = np.empty(count, np.int64), 0, 0, False
    while not complete and terms + count <= MOST_TERMS and n <= most:
        complete = True
        for k in range(count):
            if n <= wanted[k]:
                wire[terms], order[terms], lower[terms], reach[terms] = k, n, last[k], -1
                last[k] = terms
                terms += 1
            complete &= n >= wanted[k]
        n += 1

    # Over the modes, an order's coupling is a negative binomial distribution, which ends even at a contact:
    # ten standard deviations beyond its mean, or for a low order after 40 nepers.
    support = math.ceil((n + 10 * math.sqrt(n) + 40) / (1.0 - offset))
    needed = 0 if is_perfect else min(orders_for(shield_decay, tolerance, MOST_MODES), support)
    modes = min(needed, MOST_MODES, _MOST_SHIELD_ENTRIES // terms)
    log_factorial = np.empty(max(2 * n, modes + 1))
    for index in range(len(log_factorial)):
        log_factorial[index] = math.lgamma(index + 1.0)
    to_terms, to_shield = np.empty((terms, terms), np.complex128), np.empty((terms, 2, modes))
    images = np.empty((terms if is_perfect and c > 0 else 0, terms), np.complex128)
    return Expansion(
        centre, radius, c, tolerance, slowest, n - 1, complete, wire[:terms], order[:terms],
        log_factorial, to_terms, to_shield, reach[:terms], modes < needed, images, lower,
    )  # fmt: skip


@inline
def wire_coupling(log_factorial: Floats, n: int, m: int, own_log: complex, other_log: complex) -> complex:
    """H of `couple`, scaled, from the logs of -a_k / d and a_l / d."""
    exponent = log_factorial[n + m - 1] - log_factorial[n] - log_factorial[m] + n * own_log + m * other_log
    return cmath.exp(exponent) * math.sqrt(n * max(m, 1)) if exponent.real > _LOG_NEGLIGIBLE else 0j


@inline
def bore_coupling(log_factorial: Floats, n: int, m: int, log_radius: float, log_centre: complex) -> complex:
    """B of `couple`, scaled, from the logs of a_k / c and z_k / c."""
    if m < n:
        return 0j
    exponent = log_factorial[m] - log_factorial[n] - log_factorial[m - n] + n * log_radius + (m - n) * log_centre
    return cmath.exp(exponent) * math.sqrt(max(n, 1) / m) if exponent.real > _LOG_NEGLIGIBLE else 0j


@kernel
def couple(expansion: Expansion, term: int) -> None:
    """Fill in a term's coupling to the shield and to the terms up to itself, by the addition theorems.

    For order n of wire k, order m of wire l, d = z_k - z_l, and mode m of the shield, before scaling:

        H = (n + m - 1)! / (n! m!) (-a_k / d)^n (a_l / d)^m,  or ln(c / |d|) for n = m = 0
        B = binom(m, n) (a_k / c)^n (z_k / c)^(m - n)
    """
    centre, radius, log_factorial = expansion.centre, expansion.radius, expansion.log_factorial
    k, n = expansion.wire[term], expansion.order[term]
    c = expansion.shield_radius if expansion.shield_radius > 0 else radius[0]  # with no shield, any length serves
    own_logs, other_logs, steps = np.empty_like(centre), np.empty_like(centre), np.empty_like(centre)
    for other in range(len(centre)):
        if other != k:
            d = centre[k] - centre[other]
            steps[other] = radius[other] / d
            own_logs[other], other_logs[other] = cmath.log(-radius[k] / d), cmath.log(steps[other])
    for earlier in range(term + 1):
        other, m = expansion.wire[earlier], expansion.order[earlier]
        value = 0j
        if n == 0:
            value += math.log(c / (radius[k] if other == k else abs(centre[k] - centre[other])))
        elif other != k:
            # From the order before where there is one, which saves an exponential.
            value = expansion.to_terms[term, expansion.lower[earlier]] if m else 0j
            if abs(value.real) + abs(value.imag) > _NEGLIGIBLE:
                value *= steps[other] * ((n + m - 1) / math.sqrt(m * max(m - 1, 1)))
                value = value if abs(value.real) + abs(value.imag) > _NEGLIGIBLE else 0j
            else:
                value = wire_coupling(log_factorial, n, m, own_logs[other], other_logs[other])
        expansion.to_terms[term, earlier] = value

    row, reach = expansion.to_shield[term], 0
    log_radius, log_centre = math.log(radius[k] / c), cmath.log(centre[k] / c + 1e-300)
    offset, value = centre[k] / c, 0j
    for m in range(1, row.shape[1] + 1):
        if abs(value.real) + abs(value.imag) > _NEGLIGIBLE:  # from the mode before, which saves an exponential
            value *= offset * (math.sqrt(m * (m - 1.0)) / (m - n))
        elif reach:
            value = 0j
        else:
            value = bore_coupling(log_factorial, n, m, log_radius, log_centre)
        row[0, m - 1], row[1, m - 1] = value.real, value.imag
        if abs(value.real) + abs(value.imag) > _MARGIN * expansion.tolerance:
            reach = m
    expansion.reach[term] = reach
    if len(expansion.images):
        _mirror(expansion, term)


@inline
def _image(images: Complexes, one: int, other: int) -> complex:
    return complex(images[one, other] if other <= one else images[other, one].conjugate())


@kernel
def _mirror(expansion: Expansion, term: int) -> None:
    """Fill in the sum of B conj(B) / m over all modes, before scaling, with no sum.

    It is the coefficient of u^n v^m in -ln(1 - (z_k + a_k u) conj(z_l + a_l v) / c^2). The derivative by u is a
    quotient, whose coefficients follow from their three lower neighbours. Rounding errors do not grow, since the
    wires lie within the shield.
    """
    images, lower, n, c = expansion.images, expansion.lower, expansion.order[term], expansion.shield_radius
    z, a = expansion.centre[expansion.wire[term]] / c, expansion.radius[expansion.wire[term]] / c
    for earlier in range(term + 1):
        other, m = expansion.wire[earlier], expansion.order[earlier]
        w, b = expansion.centre[other].conjugate() / c, expansion.radius[other] / c
        if n == 0:
            images[term, earlier] = -cmath.log(1 - z * w)
            continue
        value = z * b * n * images[term, lower[earlier]] if m else 0j
        if n > 1:
            value += a * w * (n - 1) * _image(images, lower[term], earlier)
            value += a * b * (n - 1) * _image(images, lower[term], lower[earlier]) if m else 0j
        elif m < 2:
            value += a * b if m else a * w
        images[term, earlier] = over(value, n * (1 - z * w)) if abs(value.real) + abs(value.imag) > _NEGLIGIBLE else 0j
