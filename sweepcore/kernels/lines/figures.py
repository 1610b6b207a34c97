"""The losses, impedances and crosstalk of a line of several rows, from the voltages and currents at its ends."""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.elementary import atan2, decibels
from sweepcore.kernels.jit import Complexes, Floats, at, inline, lean_kernel
from sweepcore.kernels.lines.coupled import SOURCE, Modes, Work, set_loads, terminate
from sweepcore.kernels.lines.single import impedance_of, phase_between, power


class Figures(NamedTuple):
    """The results, each flat. An empty one is not wanted."""

    insertion_loss: Floats  # a value for each row
    return_loss: Floats
    input_impedance: Floats
    input_impedance_phase: Floats
    near_crosstalk: Floats
    far_crosstalk: Floats
    near_voltage: Floats  # a matrix
    near_voltage_phase: Floats
    far_voltage: Floats
    far_voltage_phase: Floats
    differential_insertion_loss: Floats  # one value
    differential_return_loss: Floats
    conversion_loss: Floats
    differential_near_crosstalk: Floats
    differential_far_crosstalk: Floats


@inline
def _loss(ratio: complex) -> float:
    """In dB. It is scaled first, since the square of a very small ratio would vanish."""
    if abs(ratio.real) + abs(ratio.imag) < 1e-100:
        return 3000 - decibels(power(1e150 * ratio))
    return -decibels(power(ratio))


@lean_kernel
def _write_rows(ends: Floats, work: Work, point: int, found: Figures) -> None:
    rows = len(ends)
    for row in range(rows):
        place, source, v, i = point * rows + row, ends[row, SOURCE], work.near[row, row], work.entering[row, row]
        undriven = np.nan if source == np.inf else 0.0
        if len(found.insertion_loss):
            direct = work.load_v[row] + source * work.load_i[row]
            found.insertion_loss[place] = undriven + _loss(work.arriving[row, row] * direct)
        if len(found.return_loss):
            found.return_loss[place] = undriven + decibels(power(v + source * i) / power(v - source * i))
        if len(found.input_impedance):
            found.input_impedance[place] = undriven + impedance_of(v, i)
        if len(found.input_impedance_phase):
            found.input_impedance_phase[place] = undriven + phase_between(v, i)
        near = far = 0.0
        for other in range(rows):
            if other != row:
                near, far = near + power(work.near[row, other]), far + power(1e100 * work.arriving[row, other])
        if len(found.near_crosstalk):
            found.near_crosstalk[place] = -decibels(4 * near)
        if len(found.far_crosstalk):
            found.far_crosstalk[place] = 2000 - decibels(4 * far * power(work.load_v[row]))


@lean_kernel
def _write_polar(values: Complexes, point: int, magnitude: Floats, phase: Floats) -> None:
    part = slice(point * len(values), (point + 1) * len(values))
    out = magnitude[part]
    for k in range(len(out)):
        out[k] = 1e-100 * math.sqrt(power(1e100 * values[k]))
    out = phase[part]
    for k in range(len(out)):
        out[k] = atan2(values[k].imag + 0.0, values[k].real + 0.0)


@inline
def _opposed(matrix: Complexes, row: int) -> complex:
    """On one row, for +½ V and -½ V behind the first two."""
    return 0.5 * (matrix[row, 0] - matrix[row, 1])


@lean_kernel
def _write_pairs(ends: Floats, work: Work, point: int, found: Figures) -> None:
    # With both loads shorted, the currents are compared.
    load = work.load_i if work.load_v[0] == 0 and work.load_v[1] == 0 else work.load_v
    one, other = load[0] * _opposed(work.arriving, 0), load[1] * _opposed(work.arriving, 1)
    direct = 0j
    for row in range(2):
        drive = work.load_v[row] + ends[row, SOURCE] * work.load_i[row]
        direct += 0.5 * load[row] * drive.conjugate() * (1 / power(drive))
    if len(found.differential_insertion_loss):
        found.differential_insertion_loss[point] = _loss(one - other) + decibels(power(direct))
    if len(found.conversion_loss):
        found.conversion_loss[point] = _loss(one + other) + decibels(power(direct))
    if len(found.differential_return_loss):
        across = _opposed(work.near, 0) - _opposed(work.near, 1)
        drop = 0.5 * (ends[0, SOURCE] + ends[1, SOURCE]) * (_opposed(work.entering, 0) - _opposed(work.entering, 1))
        found.differential_return_loss[point] = decibels(power(across + drop) / power(across - drop))
    if len(found.differential_near_crosstalk):
        found.differential_near_crosstalk[point] = _loss(2 * (_opposed(work.near, 2) - _opposed(work.near, 3)))
    if len(found.differential_far_crosstalk):
        found.differential_far_crosstalk[point] = _loss(2 * (_opposed(work.far, 2) - _opposed(work.far, 3)))


@lean_kernel
def coupled_figures(modes: Modes, length: Floats, ends: Floats, work: Work, found: Figures) -> None:
    """Over [frequency, column]. `length` and `ends[..., row, 4]` have one frequency where all are alike."""
    columns, flat_near, flat_far = length.shape[1], work.near.reshape(-1), work.far.reshape(-1)
    for frequency in range(len(modes.s)):
        own = ends[frequency if len(ends) > 1 else 0]
        for column in range(columns):
            these = own[column if len(own) > 1 else 0]
            if column == 0 or len(own) > 1:
                set_loads(modes, frequency, these, work)
            terminate(modes, frequency, at(length, frequency, column), these, work)
            point = frequency * columns + column
            _write_rows(these, work, point, found)
            _write_polar(flat_near, point, found.near_voltage, found.near_voltage_phase)
            _write_polar(flat_far, point, found.far_voltage, found.far_voltage_phase)
            _write_pairs(these, work, point, found)
