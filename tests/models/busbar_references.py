"""Independent references for the busbar models."""

import itertools

import mpmath
import numpy as np

SECOND_DIFFERENCE = ((-1, 1), (0, -2), (1, 1))
FOLDED_DIFFERENCE = ((0, -2), (1, 2))  # of an even function about zero


def hoer_love(a, b, d, length, lib=mpmath):
    """Hoer and Love's partial inductance of equal bars, with `lib` as mpmath or NumPy; its 64 terms fold to 12."""

    def primitive(x, y, z):
        r = lib.sqrt(x * x + y * y + z * z)
        total = (x**4 + y**4 + z**4 - 3 * (x * x * y * y + y * y * z * z + z * z * x * x)) * r / 60
        for u, v, w in ((x, y, z), (y, z, x), (z, x, y)):
            vv, ww = v * v, w * w
            total += (vv * ww / 4 - (vv * vv + ww * ww) / 24) * u * lib.asinh(u / lib.sqrt(vv + ww + 1e-200))
            total -= u * u * u * v * w / 6 * lib.atan2(v * w, u * r)
        return total

    across = SECOND_DIFFERENCE if np.any(d) else FOLDED_DIFFERENCE
    terms = itertools.product(across, FOLDED_DIFFERENCE, FOLDED_DIFFERENCE)
    total = sum(p * q * s * primitive(abs(d + i * a), j * b, k * length) for (i, p), (j, q), (k, s) in terms)
    return total / (a * b) ** 2 / 10**7


def log_primitive(x, y, lib=mpmath):
    """Piątek's eq. 7, corrected: a fourth integral of −ln r."""
    x, y = abs(x), abs(y)
    arcs = x * y**3 * lib.atan2(x, y) + x**3 * y * lib.atan2(y, x)
    logarithm = (x**4 - 6 * x * x * y * y + y**4) * lib.log(x * x + y * y + 1e-200)
    return (25 * x * x * y * y - 8 * arcs + logarithm) / 48


def long_bars(a, b, d, length):
    terms = itertools.product(SECOND_DIFFERENCE, FOLDED_DIFFERENCE)
    mean = sum(p * q * log_primitive(d + i * a, j * b) for (i, p), (j, q) in terms) / (a * b) ** 2
    return 2 * length * (mpmath.log(2 * length) - 1 + mean) / 10**7


def pair(method, *geometry):
    """Self, mutual, loop and endless-line inductance, worked to 90 digits."""
    with mpmath.workdps(90):
        a, b, d, length = map(mpmath.mpf, geometry)
        formula = {"exact": hoer_love, "long": long_bars}[method]
        own, mutual = formula(a, b, 0, length), formula(a, b, d, length)
        endless = 2 * (long_bars(a, b, 0, 1) - long_bars(a, b, d, 1))
        return [float(value) for value in (own, mutual, 2 * (own - mutual), endless)]
