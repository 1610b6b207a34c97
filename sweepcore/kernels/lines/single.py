"""A line of one row between its source and its load, in loops that vectorise.

A voltage and a current are carried from the load back to the source. They leave out the growth exp(γl), which joins
the losses as a logarithm, so that no length overflows. An end is a pair (v, i) with Z = v / i; open is (1, 0).
"""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bessel import over
from sweepcore.kernels.broadcast import expand
from sweepcore.kernels.elementary import atan2, decay_and_loss, decibels, power, root, sin_cos
from sweepcore.kernels.jit import Complexes, Floats, Integers, inline, kernel
from sweepcore.kernels.tubes import LEAST_OMEGA

_TILE = 256  # points
_AS_OPEN = 1e50  # ohm; more than this comes only from the tiny frequency that stands for 0 Hz
_DECIBELS_A_NEPER = 20 / math.log(10)
# The rows of the work array: first the inputs of `figures` in their order, and then what is carried along the line.
FREQUENCY, ALPHA, BETA, SURGE_RE, SURGE_IM, LENGTH, SOURCE, LOAD_R, LOAD_L, LOAD_C, BEND_L, BEND_C, BEND_AT = range(13)
V_RE, V_IM, I_RE, I_IM, FAR_RE, FAR_IM, DIRECT, _ROWS = range(13, 21)


class Figures(NamedTuple):
    """The results. An empty one is not wanted."""

    insertion_loss: Floats
    return_loss: Floats
    input_impedance: Floats
    input_impedance_phase: Floats
    near_voltage: Floats
    near_voltage_phase: Floats
    far_voltage: Floats
    far_voltage_phase: Floats


@inline
def load_pair(s: complex, resistance: float, inductance: float, capacitance: float) -> tuple[complex, complex]:
    """(R + sL) in parallel with C, in SI. An infinite resistance is open."""
    current = 0.0 if resistance == np.inf else 1.0
    voltage = (1.0 if resistance == np.inf else resistance) + current * inductance * s
    return voltage, current + s * capacitance * voltage


@inline
def impedance_of(voltage: complex, current: complex) -> float:
    size = math.sqrt(power(voltage) / power(current))
    return np.inf if size > _AS_OPEN else size


@kernel
def waves(
    frequency: Floats, resistance: Floats, inductance: Floats, capacitance: Floats, conductance: Floats,
    alpha: Floats, beta: Floats, surge_re: Floats, surge_im: Floats,
) -> None:  # fmt: skip
    """The propagation constant in 1/m and the characteristic impedance in ohm, from the values per metre."""
    for k in range(len(frequency)):
        omega = max(2 * math.pi * frequency[k], LEAST_OMEGA)
        series = complex(resistance[k], omega * inductance[k])
        gamma = root(series * complex(conductance[k], omega * capacitance[k]))
        surge = over(series, gamma)
        alpha[k], beta[k], surge_re[k], surge_im[k] = gamma.real, gamma.imag, surge.real, surge.imag


@inline
def _back(v: complex, i: complex, gamma: complex, surge: complex, distance: float) -> tuple[complex, complex, complex]:
    """The voltage and the current so much nearer to the source, and exp(-jβ distance)."""
    left, lost = decay_and_loss(2 * gamma.real * distance)
    sin, cos = sin_cos(gamma.imag * distance)
    half = complex(0.5 * lost + left * sin * sin, left * sin * cos)  # (1 - exp(-2γ distance)) / 2, which never cancels
    return v + half * (surge * i - v), i + half * (over(v, surge) - i), complex(cos, -sin)


@inline
def _through_bend(v: complex, i: complex, s: complex, inductance: float, capacitance: float) -> tuple[complex, complex]:
    """A T section: half of the inductance on either side of the capacitance."""
    v += 0.5 * inductance * s * i
    i += capacitance * s * v
    return v + 0.5 * inductance * s * i, i


@inline
def _get(work: Floats, row: int, k: int) -> float:
    return work[np.uint64(row * _TILE + k)]


@inline
def _pair(work: Floats, row: int, k: int) -> complex:
    return complex(_get(work, row, k), _get(work, row + 1, k))


@inline
def _put(work: Floats, row: int, k: int, value: complex) -> None:
    work[np.uint64(row * _TILE + k)], work[np.uint64((row + 1) * _TILE + k)] = value.real, value.imag


@inline
def _j_omega(work: Floats, k: int) -> complex:
    return complex(0.0, max(2 * math.pi * _get(work, FREQUENCY, k), LEAST_OMEGA))


@kernel
def _travel(work: Floats, has_bend: bool) -> None:
    """Fill in V and I at the source, the load's voltage with its phase, and the drive that it takes with no cable."""
    for k in range(_TILE):  # with a fixed count, the compiler sees that the rows cannot overlap
        load_v, load_i = load_pair(
            _j_omega(work, k), _get(work, LOAD_R, k), _get(work, LOAD_L, k), _get(work, LOAD_C, k)
        )
        distance = _get(work, LENGTH, k) - _get(work, BEND_AT, k)
        v, i, turn = _back(load_v, load_i, _pair(work, ALPHA, k), _pair(work, SURGE_RE, k), distance)
        _put(work, V_RE, k, v)
        _put(work, I_RE, k, i)
        _put(work, FAR_RE, k, load_v * turn)
        work[np.uint64(DIRECT * _TILE + k)] = power(load_v + _get(work, SOURCE, k) * load_i)
    for k in range(_TILE if has_bend else 0):
        v, i = _pair(work, V_RE, k), _pair(work, I_RE, k)
        v, i = _through_bend(v, i, _j_omega(work, k), _get(work, BEND_L, k), _get(work, BEND_C, k))
        v, i, turn = _back(v, i, _pair(work, ALPHA, k), _pair(work, SURGE_RE, k), _get(work, BEND_AT, k))
        _put(work, V_RE, k, v)
        _put(work, I_RE, k, i)
        _put(work, FAR_RE, k, _pair(work, FAR_RE, k) * turn)


@inline
def _drive(work: Floats, k: int) -> complex:
    return _pair(work, V_RE, k) + _get(work, SOURCE, k) * _pair(work, I_RE, k)


@inline
def _if_driven(work: Floats, k: int, value: float, otherwise: float) -> float:
    return otherwise if _get(work, SOURCE, k) == np.inf else value


@inline
def phase_between(one: complex, other: complex) -> float:
    turned = one * other.conjugate()
    return atan2(turned.imag + 0.0, turned.real)


@kernel
def _write(work: Floats, start: int, found: Figures) -> None:
    part = slice(start, start + _TILE)
    out = found.insertion_loss[part]
    for k in range(len(out)):
        along = _DECIBELS_A_NEPER * _get(work, ALPHA, k) * _get(work, LENGTH, k)
        out[k] = _if_driven(work, k, along + decibels(power(_drive(work, k)) / _get(work, DIRECT, k)), np.nan)
    out = found.return_loss[part]
    for k in range(len(out)):
        reflected = _pair(work, V_RE, k) - _get(work, SOURCE, k) * _pair(work, I_RE, k)
        out[k] = _if_driven(work, k, decibels(power(_drive(work, k)) / power(reflected)), np.nan)
    out = found.input_impedance[part]
    for k in range(len(out)):
        out[k] = _if_driven(work, k, impedance_of(_pair(work, V_RE, k), _pair(work, I_RE, k)), np.nan)
    out = found.input_impedance_phase[part]
    for k in range(len(out)):
        out[k] = _if_driven(work, k, phase_between(_pair(work, V_RE, k), _pair(work, I_RE, k)), np.nan)
    out = found.near_voltage[part]
    for k in range(len(out)):
        out[k] = _if_driven(work, k, math.sqrt(power(_pair(work, V_RE, k)) / power(_drive(work, k))), 0.0)
    out = found.near_voltage_phase[part]
    for k in range(len(out)):
        out[k] = _if_driven(work, k, phase_between(_pair(work, V_RE, k), _drive(work, k)), 0.0)
    out = found.far_voltage[part]
    for k in range(len(out)):
        left = decay_and_loss(_get(work, ALPHA, k) * _get(work, LENGTH, k))[0]
        out[k] = _if_driven(work, k, left * math.sqrt(power(_pair(work, FAR_RE, k)) / power(_drive(work, k))), 0.0)
    out = found.far_voltage_phase[part]
    for k in range(len(out)):
        out[k] = _if_driven(work, k, phase_between(_pair(work, FAR_RE, k), _drive(work, k)), 0.0)


@kernel
def figures(inputs: tuple[Floats, ...], shape: Integers, strides: Integers, has_bend: bool, found: Figures) -> None:
    """The inputs are in SI, in the order of the rows above, and as `flat_inputs` gives them."""
    work, points = np.ones(_ROWS * _TILE), 1
    for size in shape:
        points *= size
    for start in range(0, points, _TILE):
        size = min(_TILE, points - start)
        for row in range(len(inputs)):
            if start == 0 or len(inputs[row]) > 1:
                expand(inputs[row], shape, strides[row], start, work[row * _TILE : row * _TILE + size])
        _travel(work, has_bend)
        _write(work, start, found)


@kernel
def spectrum(
    s: Complexes, series: Complexes, shunt: Complexes, length: float, ends: Floats, bend: Floats, near: Complexes,
    far: Complexes,
) -> None:  # fmt: skip
    """The voltages for 1 V at complex frequencies s in 1/s, from Z in ohm/m and Y in S/m there.

    ends: the source's resistance, and the load's R, L and C. bend: its inductance, capacitance and position.
    """
    for k in range(len(s)):
        gamma = root(series[k] * shunt[k])
        surge, (load_v, load_i) = over(series[k], gamma), load_pair(s[k], ends[1], ends[2], ends[3])
        v, i, turn = _back(load_v, load_i, gamma, surge, length - bend[2])
        v, i = _through_bend(v, i, s[k], bend[0], bend[1])
        v, i, more = _back(v, i, gamma, surge, bend[2])
        share = 0j if ends[0] == np.inf else over(1 + 0j, v + ends[0] * i)
        near[k], far[k] = v * share, load_v * turn * more * decay_and_loss(gamma.real * length)[0] * share
