"""Skin effect in round wires and tubes (Schelkunoff, Bell Syst. Tech. J. 13, 1934).

The axial field E, and the current I that flows beyond a radius as seen from the dielectric, obey

    dE/dr = j omega mu I / (2 pi r),    dI/dr = 2 pi sigma r E

in the direction towards the dielectric. Both are continuous between layers, I is 0 at the far side, and the
internal impedance is E / I at the surface. A layer is (far radius, near radius, thickness, conductivity, mu_r),
and a wall is an array of layers from the far side to the surface.
"""

import cmath
import math

from sweepcore.kernels.bessel import RAY, fitted, over, scaled_i, scaled_k, series_i
from sweepcore.kernels.constants import MU0
from sweepcore.kernels.jit import Floats, inline, kernel

LOOP_INDUCTANCE = MU0 / (2 * math.pi)  # H/m for each neper of the ratio of two radii
LEAST_OMEGA = 1e-100  # stands for 0 Hz: the series carry Im Z / omega without loss
OPAQUE = 30.0  # a thickness times |wave number| beyond which nothing returns from the far side

_THIN = 0.2  # below this thickness times |wave number| the Bessel form cancels
_STEP = 0.2  # of the radius, so that a Taylor series converges quickly

Layer = tuple[float, float, float, float, float]
Field = tuple[complex, complex, float]  # E, I and g, where both are still to be multiplied by exp(g sqrt(j))


@inline
def wave_number(omega: float, conductivity: float, mu_r: float) -> float:
    """|sqrt(j omega mu sigma)| in 1/m, which is sqrt(2) over the skin depth."""
    return math.sqrt(omega * MU0 * mu_r * conductivity)


@kernel
def _cross_thin(field: complex, current: complex, omega: float, layer: Layer) -> Field:
    """Taylor series in the radius. They are real in j omega, so resistance and reactance never mix."""
    radius, near, thickness, conductivity, mu_r = layer
    direction, steps = 1.0 if near > radius else -1.0, 1
    h = direction * thickness / radius
    if abs(h) > _STEP:
        span = math.log(near / radius)
        steps = math.ceil(abs(span) / _STEP)
        h = math.expm1(span / steps)
    reactance = omega * LOOP_INDUCTANCE * mu_r * abs(h)
    for _ in range(steps):
        conductance = 2 * math.pi * conductivity * radius * radius * abs(h)
        e, i, before, k, left = field, current, 0j, 0, 1.0
        size = math.sqrt(reactance * conductance)
        while left > 1e-14:
            share = 1.0 / (k + 1)
            a, b, c = reactance * share, k * h * share, conductance * share
            driven = complex(-a * i.imag - b * e.real, a * i.real - b * e.imag)
            i = complex(c * (e.real + h * before.real), c * (e.imag + h * before.imag))
            e, before, k = driven, e, k + 1
            field, current = field + e, current + i
            if k > 3:  # the leading reactive term is the third
                left *= max(abs(h), 3 * size * share)
        radius += radius * h
    return field, current, 0.0


@kernel
def _cross_thick(field: complex, current: complex, omega: float, layer: Layer) -> Field:
    """E = a I0 + b K0, and I = admittance r (a I1 - b K1)."""
    far, near, thickness, conductivity, mu_r = layer
    k = wave_number(omega, conductivity, mu_r)
    admittance = RAY.conjugate() * math.copysign(2 * math.pi * conductivity / k, near - far)
    (i0, i1), (k0, k1), slope = scaled_i(k * far), scaled_k(k * far), over(current, admittance * far)
    a, b = k * far * RAY * (field * k1 + slope * k0), k * far * RAY * (field * i1 - slope * i0)
    echo = cmath.exp(-2 * k * thickness * RAY) if k * thickness < OPAQUE else 0j
    a, b = (a, b * echo) if near > far else (a * echo, b)
    (i0, i1), (k0, k1) = scaled_i(k * near), scaled_k(k * near)
    return a * i0 + b * k0, admittance * near * (a * i1 - b * k1), k * thickness


@inline
def _cross_core(omega: float, radius: float, conductivity: float, mu_r: float) -> Field:
    """From a unit field on the axis."""
    size, conductance = radius * wave_number(omega, conductivity, mu_r), math.pi * radius * radius * conductivity
    if size <= 1:
        zero, one = series_i(size)
        return zero, conductance * one, 0.0
    zero, one = fitted(0, size)
    return zero, one * RAY.conjugate() * (2 * conductance / size), size


@inline
def cross(field: complex, current: complex, omega: float, layer: Layer) -> Field:
    """Carry E and I from a layer's far side to its near side."""
    far, near, thickness, conductivity, mu_r = layer
    if thickness <= 0:
        return field, current, 0.0
    if far == 0:
        return _cross_core(omega, near, conductivity, mu_r)
    if wave_number(omega, conductivity, mu_r) * thickness < _THIN:
        return _cross_thin(field, current, omega, layer)
    return _cross_thick(field, current, omega, layer)


@inline
def layer_of(wall: Floats, index: int) -> Layer:
    return wall[index, 0], wall[index, 1], wall[index, 2], wall[index, 3], wall[index, 4]


@inline
def cross_layers(omega: float, wall: Floats, count: int) -> Field:
    """The field after the first `count` layers, from a unit field at the far side."""
    field, current, growth = 1 + 0j, 0j, 0.0
    for index in range(count):
        field, current, more = cross(field, current, omega, layer_of(wall, index))
        growth += more
    return field, current, growth


@inline
def series_form(surface: Field, omega: float) -> tuple[float, float]:
    """The resistance in ohm/m and the inductance in H/m that belong to a surface's field."""
    impedance = over(surface[0], surface[1])
    return impedance.real, impedance.imag / omega


@kernel
def wire_impedance(omega: float, radius: float, conductivity: float, mu_r: float) -> tuple[float, float]:
    """A solid wire's resistance and internal inductance."""
    omega = max(omega, LEAST_OMEGA)
    return series_form(_cross_core(omega, radius, conductivity, mu_r), omega)


@kernel
def shield_impedance(
    omega: float, radius: float, thickness: float, conductivity: float, mu_r: float
) -> tuple[float, float]:
    """The same for a tube of this inside radius, whose current returns within it."""
    omega = max(omega, LEAST_OMEGA)
    return series_form(cross(1 + 0j, 0j, omega, (radius + thickness, radius, thickness, conductivity, mu_r)), omega)
