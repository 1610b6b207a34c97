"""Elementary functions without calls or branches, so that loops over them vectorise."""

import math

import numpy as np

from sweepcore.kernels.jit import inline

_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 3) for k in range(9, -1, -1))  # (x − sin x)/x³ in powers of x²


@inline
def _odd_series(x: float, square: float) -> float:
    """x Σ squareᵏ/(2k + 1): atanh x or atan x for square = ±x², to rounding for |x| up to 0.2."""
    total = 0.0
    for k in range(10, -1, -1):
        total = total * square + 1 / (2 * k + 1)
    return x * total


@inline
def log(x: float) -> float:
    """ln x for a normal, positive x."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = float(np.int64(bits - (exponent << 52)).view(np.float64))
    ratio = (mantissa - 1) / (mantissa + 1)
    return float(np.int32(exponent)) * math.log(2) + 2 * _odd_series(ratio, ratio * ratio)


@inline
def log1p(x: float) -> float:
    """ln(1 + x) for x above −1; the second term restores what the sum rounds off."""
    rounded = 1 + x
    return log(rounded) + (x - (rounded - 1)) / rounded


@inline
def atan(x: float) -> float:
    """atan x for x from 0 to 1, from the nearest of the angles 0, π/8 and π/4."""
    # The thresholds are the tangents of the angles halfway, π/16 and 3π/16.
    eighths = (1.0 if x > 0.2 else 0.0) + (1.0 if x > 0.668 else 0.0)
    tangent = 1.0 if x > 0.668 else eighths * math.tan(math.pi / 8)
    rest = (x - tangent) / (1 + x * tangent)
    return eighths * math.pi / 8 + _odd_series(rest, -rest * rest)


@inline
def decay(x: float) -> float:
    """exp(−x) within 1e-13 for x from 0 to 64: a short series for exp(−x/256), squared eight times."""
    y = x / 256
    value = 1 - y * (1 - y * (1 / 2 - y * (1 / 6 - y * (1 / 24 - y * (1 / 120 - y / 720)))))
    for _ in range(8):
        value *= value
    return value


@inline
def sine_deficit(x: float) -> float:
    """x − sin x for x from 0 to π/2, by a series that does not cancel."""
    square, series = x * x, 0.0
    for coefficient in _SINE_SERIES:
        series = series * square + coefficient
    return x * square * series


@inline
def atan2(y: float, x: float) -> float:
    """The angle of (x, y), which is 0 at the origin."""
    larger = abs(x) if abs(x) > abs(y) else abs(y)
    angle = atan((abs(y) if abs(y) < abs(x) else abs(x)) / (larger + 1e-300))
    angle = math.pi / 2 - angle if abs(y) > abs(x) else angle
    return math.copysign(math.pi - angle if x < 0 else angle, y)


@inline
def sin_cos(x: float) -> tuple[float, float]:
    """Both to the rounding of x, from the nearest multiple of π."""
    half_turns = np.rint(x * (1 / math.pi))
    rest = x - half_turns * math.pi
    sign = 1.0 if half_turns == 2 * np.rint(0.5 * half_turns) else -1.0
    complement = math.pi / 2 - abs(rest)
    return sign * (rest - sine_deficit(rest)), sign * (complement - sine_deficit(complement))


@inline
def decay_and_loss(x: float) -> tuple[float, float]:
    """exp(−x) and 1 − exp(−x), both to rounding, for x from 0 on. The first is 0 beyond 700."""
    bounded = x if x < 700 else 700.0
    halvings = np.rint(bounded * (1 / math.log(2)))
    rest, series = halvings * math.log(2) - bounded, 0.0
    for order in range(13, 0, -1):
        series = (series + 1) * rest * (1 / order)
    value = (1 + series) * float(np.int64((1023 - np.int64(np.int32(halvings))) << 52).view(np.float64))
    return 0.0 if x >= 700 else value, -series if halvings == 0 else 1 - value


@inline
def decibels(ratio: float) -> float:
    """10 log10 of a ratio of powers, which may be 0, infinite or NaN."""
    level = 10 / math.log(10) * log(ratio)
    level = level if ratio > 1e-307 else -np.inf
    return level if ratio < 1e300 else ratio * np.inf


@inline
def root(z: complex) -> complex:
    """The principal square root, each part to rounding, without a branch."""
    larger = math.sqrt(0.5 * (math.sqrt(power(z)) + abs(z.real)))
    smaller = 0.5 * abs(z.imag) / larger
    return complex(larger if z.real > 0 else smaller, math.copysign(smaller if z.real > 0 else larger, z.imag))


@inline
def power(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag
