"""Skin effect in round wires and tubes (Schelkunoff, Bell Syst. Tech. J. 13, 1934).

The axial field E, and the current I that flows beyond a radius as seen from the dielectric, obey

    dE/dr = j omega mu I / (2 pi r),    dI/dr = 2 pi sigma r E

in the direction towards the dielectric. Both are continuous between layers, I is 0 at the far side, and the
internal impedance is E / I at the surface. A wall is an array with a row for each `Layer`, from the far side to
the surface.
"""

import cmath
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sweepcore.kernels.bessel import RAY, fitted, over, scaled_i, scaled_k, series_i
from sweepcore.kernels.constants import LOOP_INDUCTANCE, MU0
from sweepcore.kernels.jit import Floats, inline, kernel

LEAST_OMEGA = 1e-100  # stands for 0 Hz: the series carry Im Z / omega without loss
OPAQUE = 30.0  # a thickness times |wave number| beyond which the far side's echo, exp(-30 sqrt(2)), is 4e-19

_THIN = 0.2  # below this thickness times |wave number| the Bessel form cancels
_STEP = 0.2  # of the radius, so that a Taylor series converges quickly


class Layer(NamedTuple):
    """One metal of a wall, in SI. The thickness is given too, since a foil's would cancel between the radii."""

    far: float  # radius, 0 for a solid core
    near: float  # radius on the dielectric's side
    thickness: float
    conductivity: float
    mu_r: float


class Field(NamedTuple):
    """E and I at a radius. Both are still to be multiplied by exp(growth sqrt(j)), which might overflow."""

    electric: complex
    current: complex
    growth: float


def _wave_number(omega: Any, conductivity: Any, mu_r: Any) -> Any:
    """|sqrt(j omega mu sigma)| in 1/m, from omega in rad/s and the conductivity in S/m."""
    return np.sqrt(omega * MU0 * mu_r * conductivity)


wave_number: Callable[[float, float, float], float] = inline(_wave_number)


def skin_depth(frequency: Floats | float, conductivity: Floats | float, mu_r: Floats | float = 1.0) -> Floats:
    """In m, for arrays of frequencies in Hz and conductivities in S/m. It is infinite at 0 Hz."""
    with np.errstate(divide="ignore"):
        return np.asarray(math.sqrt(2) / _wave_number(2 * math.pi * frequency, conductivity, mu_r))


@kernel
def _cross_thin(field: complex, current: complex, omega: float, layer: Layer) -> Field:
    """Taylor series in the radius. They are real in j omega, so resistance and reactance never mix."""
    radius, near, thickness, conductivity, mu_r = layer
    direction, steps = 1.0 if near > radius else -1.0, 1
    h = direction * thickness / radius  # a step over the radius at which it starts
    if abs(h) > _STEP:
        span = math.log(near / radius)
        steps = math.ceil(abs(span) / _STEP)
        h = math.expm1(span / steps)
    reactance = omega * LOOP_INDUCTANCE * mu_r * abs(h)
    for _ in range(steps):
        conductance = 2 * math.pi * conductivity * radius * radius * abs(h)
        # Term k of E and of I, the term of E before it, and a bound on what is left of the series.
        e, i, earlier_e, k, left = field, current, 0j, 0, 1.0
        depth = math.sqrt(reactance * conductance)  # the step times |wave number|
        while left > 1e-14:
            share = 1.0 / (k + 1)
            induced, curved, conducted = reactance * share, k * h * share, conductance * share
            next_e = complex(-induced * i.imag - curved * e.real, induced * i.real - curved * e.imag)
            i = complex(conducted * (e.real + h * earlier_e.real), conducted * (e.imag + h * earlier_e.imag))
            e, earlier_e, k = next_e, e, k + 1
            field, current = field + e, current + i
            if k > 3:  # the leading reactive term is the third
                left *= max(abs(h), 3 * depth * share)
        radius += radius * h
    return Field(field, current, 0.0)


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
    return Field(a * i0 + b * k0, admittance * near * (a * i1 - b * k1), k * thickness)


@inline
def _cross_core(omega: float, radius: float, conductivity: float, mu_r: float) -> Field:
    """From a unit field on the axis."""
    size, conductance = radius * wave_number(omega, conductivity, mu_r), math.pi * radius * radius * conductivity
    if size <= 1:
        zero, one = series_i(size)
        return Field(zero, conductance * one, 0.0)
    zero, one = fitted(0, size)
    return Field(zero, one * RAY.conjugate() * (2 * conductance / size), size)


@inline
def cross(field: complex, current: complex, omega: float, layer: Layer) -> Field:
    """Carry E and I from a layer's far side to its near side."""
    far, near, thickness, conductivity, mu_r = layer
    if thickness <= 0:
        return Field(field, current, 0.0)
    if far == 0:
        return _cross_core(omega, near, conductivity, mu_r)
    if wave_number(omega, conductivity, mu_r) * thickness < _THIN:
        return _cross_thin(field, current, omega, layer)
    return _cross_thick(field, current, omega, layer)


@inline
def layer_of(wall: Floats, index: int) -> Layer:
    return Layer(wall[index, 0], wall[index, 1], wall[index, 2], wall[index, 3], wall[index, 4])


@inline
def cross_layers(omega: float, wall: Floats, count: int) -> Field:
    """The field after the first `count` layers, from a unit field at the far side."""
    field, current, growth = 1 + 0j, 0j, 0.0
    for index in range(count):
        field, current, more = cross(field, current, omega, layer_of(wall, index))
        growth += more
    return Field(field, current, growth)


@inline
def series_form(surface: Field, omega: float) -> tuple[float, float]:
    """The resistance in ohm/m and the inductance in H/m that belong to a surface's field."""
    impedance = over(surface.electric, surface.current)
    return impedance.real, impedance.imag / omega


@kernel
def wire_impedance(omega: float, radius: float, conductivity: float, mu_r: float) -> tuple[float, float]:
    """A solid wire's resistance in ohm/m and internal inductance in H/m, at omega in rad/s."""
    omega = max(omega, LEAST_OMEGA)
    return series_form(_cross_core(omega, radius, conductivity, mu_r), omega)


@kernel
def shield_impedance(
    omega: float, radius: float, thickness: float, conductivity: float, mu_r: float
) -> tuple[float, float]:
    """The same for a tube of this inside radius, whose current returns within it."""
    omega = max(omega, LEAST_OMEGA)
    tube = Layer(radius + thickness, radius, thickness, conductivity, mu_r)
    return series_form(cross(1 + 0j, 0j, omega, tube), omega)


@kernel
def direct_shield_inductance(radius: float, thickness: float) -> float:
    """That tube's internal inductance in H/m at 0 Hz, if it is not magnetic; 0 if it has no thickness."""
    if radius + thickness == radius:
        return 0.0
    tube = Layer(radius + thickness, radius, thickness, 1.0, 1.0)  # the conductivity drops out
    return series_form(_cross_thin(1 + 0j, 0j, LEAST_OMEGA, tube), LEAST_OMEGA)[1]
