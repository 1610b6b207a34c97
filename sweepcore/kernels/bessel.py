"""Modified Bessel functions of orders 0 and 1 at x = size * sqrt(j), where skin effect needs them.

Up to a size of 1 they are power series (DLMF 10.25.2 and 10.31.1). Beyond, sqrt(size) times each scaled
function is a piecewise polynomial in 1 / size, fitted by tools/bessel_table.py. The error is about 1e-15.
"""

import cmath
import math

import numpy as np

from sweepcore.bundled import package_folder
from sweepcore.kernels.jit import inline, kernel

RAY = cmath.sqrt(1j)

# [I or K, piece, falling power of the offset from the piece's middle, real and imaginary part of each order]
_TABLE = np.load(package_folder() / "kernels" / "bessel_table.npy")
_PIECES, _COEFFICIENTS = _TABLE.shape[1:3]
_SERIES_TERMS = 10  # at a size of 1, the first one left out is 4⁻¹⁰/(10!)², or 7e-20


@inline
def over(numerator: complex, denominator: complex) -> complex:
    """A quotient with one real division and no branch."""
    return numerator * denominator.conjugate() * (1.0 / (denominator.real**2 + denominator.imag**2))


@inline
def fitted(kind: int, size: float) -> tuple[complex, complex]:
    """`scaled_i` for kind 0 and `scaled_k` for kind 1, for a size above 1."""
    inverse = 1.0 / size
    piece = max(min(int(_PIECES * inverse), _PIECES - 1), 0)
    offset = _PIECES * inverse - piece - 0.5
    zero_real = zero_imag = one_real = one_imag = 0.0
    for power in range(_COEFFICIENTS):
        zero_real = zero_real * offset + _TABLE[kind, piece, power, 0]
        zero_imag = zero_imag * offset + _TABLE[kind, piece, power, 1]
        one_real = one_real * offset + _TABLE[kind, piece, power, 2]
        one_imag = one_imag * offset + _TABLE[kind, piece, power, 3]
    scale = math.sqrt(inverse)
    return complex(zero_real * scale, zero_imag * scale), complex(one_real * scale, one_imag * scale)


@inline
def series_i(size: float) -> tuple[complex, complex]:
    """I0(x) and 2 I1(x) / x for a size up to 1. Their small imaginary parts keep full relative accuracy."""
    quarter, zero, one = 0.25 * size * size, 1 + 0j, 1 + 0j
    for k in range(_SERIES_TERMS - 1, 0, -1):
        factor_zero, factor_one = quarter * (1.0 / (k * k)), quarter * (1.0 / (k * (k + 1)))
        zero = complex(1.0 - factor_zero * zero.imag, factor_zero * zero.real)
        one = complex(1.0 - factor_one * one.imag, factor_one * one.real)
    return zero, one


@kernel
def scaled_i(size: float) -> tuple[complex, complex]:
    """I0(x) exp(-x) and I1(x) exp(-x)."""
    if size > 1:
        return fitted(0, size)
    zero, one = series_i(size)
    scale = cmath.exp(-size * RAY)
    return zero * scale, one * (0.5 * size * RAY) * scale


@kernel
def scaled_k(size: float) -> tuple[complex, complex]:
    """K0(x) exp(x) and K1(x) exp(x), for a size above 0."""
    if size > 1:
        return fitted(1, size)
    weight = -complex(math.log(0.5 * size) + np.euler_gamma, 0.25 * math.pi)
    term, zero, one = 1 + 0j, 0j, 0j
    for k in range(1, _SERIES_TERMS + 1):
        zero += term * weight
        one += term * (weight + 0.5 / k) * (1.0 / k)
        term *= complex(0.0, 0.25 * size * size / (k * k))
        weight += 1.0 / k
    scale = cmath.exp(size * RAY)
    return zero * scale, (RAY.conjugate() * (1.0 / size) - 0.5 * size * RAY * one) * scale
