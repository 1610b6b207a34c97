"""A coax with a solid wire of one metal, in loops that vectorise.

The wire's impedance is its direct-current resistance R0 times x I0(x) / 2 I1(x), where x² = jωτ and τ = μσa². That
comes from a continued fraction, or from the asymptotic series where the skin is thin. Both give two factors: R / R0,
and the internal L / (R0 τ). The magnitude of x is called the size.
"""

import math
from fractions import Fraction

import numpy as np
from numpy.polynomial import polynomial

from sweepcore.kernels.bessel import RAY
from sweepcore.kernels.broadcast import tile_of
from sweepcore.kernels.constants import LOOP_INDUCTANCE, MU0
from sweepcore.kernels.jit import Complexes, Floats, Integers, kernel, lean_kernel, merged

_TILE = 512  # points that take one way together
_SERIES_TERMS = 18
_THIN_SKIN = 28.0  # the size from which the series holds 1e-16
_FRACTION_TERMS = 22  # of its polynomials, for 42 levels. The error, exp(-levels² / (√2 size)), is then below 1e-16
_THICK_SKIN = 2.0  # the size up to which the lowest few of those terms suffice
_FEW_TERMS = 8


def _asymptotic(count: int) -> Complexes:
    """c with x I0 / 2 I1 = size Σ c_k size⁻ᵏ, highest first. The ratio r = I0 / I1 obeys r' = 1 - r² + r / x."""
    ratio = [1.0]
    for k in range(1, count):
        ratio.append((k * ratio[-1] - sum(ratio[i] * ratio[k - i] for i in range(1, k))) / 2)
    return np.array([value / 2 * RAY ** (1 - k) for k, value in enumerate(ratio)][::-1])


def _fraction(count: int) -> Floats:
    """The continued fraction as polynomials in (ωτ)², as [polynomial, `count` falling powers].

    The first two are the numerators of the two factors, and the third is their denominator. All coefficients are
    positive, so that nothing cancels.
    """
    # x I0 / 2 I1 = q_0 / 2 q_1, where q_{n-1} = 2n q_n + x² q_{n+1}. These are exact polynomials in x².
    upper, lower = np.array([1], object), np.array([0], object)
    for n in range(2 * count - 1, 0, -1):
        upper, lower = polynomial.polyadd(2 * n * upper, polynomial.polymulx(lower)), upper
    # Times the conjugate of q_1, in which x² changes its sign, the even powers are real and the odd ones imaginary.
    conjugate = [(-1) ** power * value for power, value in enumerate(lower)]
    numerator = polynomial.polymul(upper, np.array(conjugate, object))
    denominator = 2 * polynomial.polymul(lower, np.array(conjugate, object))
    coefficients = np.zeros((3, count))
    for row, part in enumerate((numerator[::2], numerator[1::2], denominator[::2])):
        for power, value in enumerate(part):
            coefficients[row, -1 - power] = Fraction((-1) ** power * value, denominator[0])
    return coefficients


_SERIES = _asymptotic(_SERIES_TERMS)
_REAL_SERIES, _IMAGINARY_SERIES = _SERIES.real.copy(), _SERIES.imag.copy()
_OF_RESISTANCE, _OF_INDUCTANCE, _DENOMINATOR = _fraction(_FRACTION_TERMS)


@merged
def _by_fraction(terms: int, omega_tau: Floats, resistance_factor: Floats, inductance_factor: Floats) -> None:
    """Write the two factors for these values of ωτ, all as [point]. They hold up to a thin skin.

    terms: how many of the polynomials' lowest powers count. It must be a constant, for the loop to vectorise.
    """
    for k in range(len(omega_tau)):
        square = omega_tau[k] * omega_tau[k]
        resistance = inductance = denominator = 0.0
        for step in range(terms):
            term = _FRACTION_TERMS - terms + step
            resistance = resistance * square + _OF_RESISTANCE[term]
            inductance = inductance * square + _OF_INDUCTANCE[term]
            denominator = denominator * square + _DENOMINATOR[term]
        scale = 1 / denominator
        resistance_factor[k] = resistance * scale
        inductance_factor[k] = inductance * scale


@lean_kernel
def _by_series(omega_tau: Floats, resistance_factor: Floats, inductance_factor: Floats) -> None:
    """Write the two factors for these values of ωτ, all as [point], but only where the skin is thin."""
    for k in range(len(omega_tau)):
        size = math.sqrt(omega_tau[k])
        inverse = 1 / size
        real = imaginary = 0.0
        for term in range(_SERIES_TERMS):
            real = real * inverse + _REAL_SERIES[term]
            imaginary = imaginary * inverse + _IMAGINARY_SERIES[term]
        is_thin = omega_tau[k] >= _THIN_SKIN**2
        resistance_factor[k] = real * size if is_thin else resistance_factor[k]
        inductance_factor[k] = imaginary * inverse if is_thin else inductance_factor[k]


@kernel
def solid_line(
    inputs: tuple[Floats, ...], shape: Integers, strides: Integers, resistance: Floats, inductance: Floats
) -> None:
    """R and L of the line, in one pass over tiles that stay in the cache.

    inputs, shape, strides: as `flat_inputs` gives them, for these inputs in this order:
        the frequency in Hz;
        the wire's radius in m, conductivity in S/m and relative permeability;
        the gap, which is ln(shield's radius / wire's radius);
        the shield's resistance in ohm/m and internal inductance in H/m.
    resistance, inductance: the results in ohm/m and H/m, as [point].
    """
    points = len(resistance)
    scratch = np.empty((len(inputs), _TILE))
    omega_tau = np.empty(_TILE)
    for start in range(0, points, _TILE):
        count = min(_TILE, points - start)
        frequency = tile_of(inputs[0], shape, strides[0], start, count, points, scratch[0])
        radius = tile_of(inputs[1], shape, strides[1], start, count, points, scratch[1])
        conductivity = tile_of(inputs[2], shape, strides[2], start, count, points, scratch[2])
        mu_r = tile_of(inputs[3], shape, strides[3], start, count, points, scratch[3])
        gap = tile_of(inputs[4], shape, strides[4], start, count, points, scratch[4])
        shield_resistance = tile_of(inputs[5], shape, strides[5], start, count, points, scratch[5])
        shield_inductance = tile_of(inputs[6], shape, strides[6], start, count, points, scratch[6])

        thick = thin = 0
        for k in range(count):
            omega_tau[k] = 2 * math.pi * frequency[k] * (MU0 * mu_r[k] * conductivity[k] * radius[k] ** 2)
            thick += omega_tau[k] <= _THICK_SKIN**2
            thin += omega_tau[k] >= _THIN_SKIN**2
        # The factors go straight into the results, so that the wait for their memory overlaps with the arithmetic.
        ohms, henries = resistance[start:], inductance[start:]
        if thick == count:
            _by_fraction(_FEW_TERMS, omega_tau[:count], ohms, henries)
        elif thin < count:
            _by_fraction(_FRACTION_TERMS, omega_tau[:count], ohms, henries)
        if thin:
            _by_series(omega_tau[:count], ohms, henries)

        for k in range(count):
            ohms[k] = ohms[k] / (math.pi * conductivity[k] * radius[k] ** 2) + shield_resistance[k]
        for k in range(count):
            internal = henries[k] * (MU0 / math.pi * mu_r[k])
            henries[k] = internal + LOOP_INDUCTANCE * gap[k] + shield_inductance[k]
