"""A solid wire of one metal, in loops that vectorise.

Its impedance is the direct-current resistance times x I0(x) / 2 I1(x), where x = size sqrt(j). That comes from a
continued fraction, or from the asymptotic series where the skin is thin.
"""

import math

import numpy as np

from sweepcore.kernels.bessel import RAY
from sweepcore.kernels.jit import Complexes, Floats, kernel

_TILE = 256  # points that share one depth of the fraction
_SMALL = 2.0  # a size for which a short fraction serves
_THIN_SKIN = 28.0  # the size from which the series' 18 terms hold 1e-16


def _asymptotic(count: int) -> Complexes:
    """c with x I0 / 2 I1 = size Σ c_k size⁻ᵏ, highest first. The ratio r = I0 / I1 obeys r' = 1 - r² + r / x."""
    ratio = [1.0]
    for k in range(1, count):
        ratio.append((k * ratio[-1] - sum(ratio[i] * ratio[k - i] for i in range(1, k))) / 2)
    return np.array([value / 2 * RAY ** (1 - k) for k, value in enumerate(ratio)][::-1])


_SERIES = _asymptotic(18)


@kernel
def _by_fraction(square: Floats, largest: float, work: Floats, real: Floats, imag: Floats) -> None:
    """1 + w_1 / 2, with w_{n-1} = x² / (2n + w_n) held as x² q_{n+1} / q_n. `square` is size², or x² / j."""
    re, im, next_re, next_im = work[0], work[1], work[2], work[3]
    for k in range(len(square)):
        re[k], im[k], next_re[k], next_im[k] = 1.0, 0.0, 0.0, 0.0
    # The error falls as exp(-n² / (√2 size)). Each pass takes two steps, to halve the traffic.
    for n in range(2 * int(math.sqrt(55 * largest) / 2) + 5, 1, -2):
        for k in range(len(square)):
            a, b = 2 * n * re[k] - square[k] * next_im[k], 2 * n * im[k] + square[k] * next_re[k]
            re[k], im[k] = (2 * n - 2) * a - square[k] * im[k], (2 * n - 2) * b + square[k] * re[k]
            next_re[k], next_im[k] = a, b
    for k in range(len(square)):
        scale = 0.5 * square[k] / (re[k] * re[k] + im[k] * im[k])
        real[k] = 1 + scale * (next_re[k] * im[k] - next_im[k] * re[k])
        imag[k] = scale * (next_re[k] * re[k] + next_im[k] * im[k])


@kernel
def _by_series(square: Floats, work: Floats, real: Floats, imag: Floats) -> None:
    """Only where the skin is thin; the other values stay."""
    inverse, re, im = work[0], work[1], work[2]
    for k in range(len(square)):
        inverse[k], re[k], im[k] = 1.0 / math.sqrt(square[k]), 0.0, 0.0
    for term in range(0, len(_SERIES), 3):
        a, b, c = _SERIES[term], _SERIES[term + 1], _SERIES[term + 2]
        for k in range(len(square)):
            x = inverse[k]
            re[k] = ((re[k] * x + a.real) * x + b.real) * x + c.real
            im[k] = ((im[k] * x + a.imag) * x + b.imag) * x + c.imag
    for part, series in ((real, re), (imag, im)):
        for k in range(len(square)):
            size = square[k] * inverse[k]
            part[k] = size * series[k] if size >= _THIN_SKIN else part[k]


@kernel
def _count_above(values: Floats, limit: float) -> int:
    count = 0
    for k in range(len(values)):
        count += values[k] > limit
    return count


@kernel
def skin_factors(resistance: Floats, inductance: Floats) -> None:
    """R / R0, and the internal L / R0 τ, where τ = μσa². On entry `inductance` holds ωτ, which is size²."""
    work = np.empty((5, _TILE))
    for start in range(0, len(resistance), _TILE):
        real, imag = resistance[start : start + _TILE], inductance[start : start + _TILE]
        square = work[4][: len(real)]
        for k in range(len(square)):
            square[k] = imag[k]
        if _count_above(square, 1.001 * _THIN_SKIN**2) < len(square):
            _by_fraction(square, _THIN_SKIN if _count_above(square, _SMALL**2) else _SMALL, work, real, imag)
        if _count_above(square, 0.999 * _THIN_SKIN**2):
            _by_series(square, work, real, imag)
        for k in range(len(square)):
            imag[k] /= square[k]
