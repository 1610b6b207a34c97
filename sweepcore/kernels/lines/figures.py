"""The losses, impedances and crosstalk of a line of several rows, from the voltages and currents at its ends."""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.elementary import atan2, decibels, power
from sweepcore.kernels.jit import Floats, inline, lean_kernel
from sweepcore.kernels.lanes import LANES, get, put
from sweepcore.kernels.lines.coupled import (
    SOURCE,
    Modes,
    Work,
    attenuations,
    far_voltage,
    set_ends,
    set_loads,
    terminate,
)
from sweepcore.kernels.lines.single import impedance_of, phase_between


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
    is_tiny = abs(ratio.real) + abs(ratio.imag) < 1e-100
    return (3000.0 if is_tiny else 0.0) - decibels(power((1e150 if is_tiny else 1.0) * ratio))


@lean_kernel
def _store(values: Floats, out: Floats, start: int, step: int) -> None:
    """Kept apart from the arithmetic, which would not vectorise with a store at intervals."""
    for lane in range(len(values) if len(out) else 0):
        out[start + lane * step] = values[lane]


@inline
def _if_driven(source: float, value: float) -> float:
    return np.nan if source == np.inf else value


@lean_kernel
def _write_row(work: Work, row: int, point: int, values: Floats, found: Figures) -> None:
    rows, count, source = len(work.ends), len(values), work.ends[row, SOURCE]
    start = point * rows + row
    for lane in range(count if len(found.insertion_loss) else 0):
        direct = get(work.load, row, 0, lane) + source[lane] * get(work.load, row, 1, lane)
        values[lane] = _if_driven(source[lane], _loss(get(work.arriving, row, row, lane) * direct))
    _store(values, found.insertion_loss, start, rows)
    for lane in range(count if len(found.return_loss) else 0):
        v, drop = get(work.near, row, row, lane), source[lane] * get(work.entering, row, row, lane)
        values[lane] = _if_driven(source[lane], decibels(power(v + drop) / power(v - drop)))
    _store(values, found.return_loss, start, rows)
    for lane in range(count if len(found.input_impedance) else 0):
        size = impedance_of(get(work.near, row, row, lane), get(work.entering, row, row, lane))
        values[lane] = _if_driven(source[lane], size)
    _store(values, found.input_impedance, start, rows)
    for lane in range(count if len(found.input_impedance_phase) else 0):
        angle = phase_between(get(work.near, row, row, lane), get(work.entering, row, row, lane))
        values[lane] = _if_driven(source[lane], angle)
    _store(values, found.input_impedance_phase, start, rows)


@lean_kernel
def _power_from_others(matrix: Floats, row: int, values: Floats) -> None:
    """Times 1e200, so that the least of them does not vanish."""
    for lane in range(len(values)):
        values[lane] = 0.0
    for other in range(len(matrix)):
        for lane in range(0 if other == row else len(values)):
            values[lane] += power(1e100 * get(matrix, row, other, lane))


@lean_kernel
def _write_crosstalk(work: Work, row: int, point: int, values: Floats, found: Figures) -> None:
    rows = len(work.ends)
    if len(found.near_crosstalk):
        _power_from_others(work.near, row, values)
        for lane in range(len(values)):
            values[lane] = 2000 - decibels(4 * values[lane])
        _store(values, found.near_crosstalk, point * rows + row, rows)
    if len(found.far_crosstalk):
        _power_from_others(work.arriving, row, values)
        for lane in range(len(values)):
            values[lane] = 2000 - decibels(4 * values[lane] * power(get(work.load, row, 0, lane)))
        _store(values, found.far_crosstalk, point * rows + row, rows)


@lean_kernel
def _write_polar(matrix: Floats, point: int, values: Floats, magnitude: Floats, phase: Floats) -> None:
    rows = len(matrix)
    for i in range(rows):
        for j in range(rows):
            start = (point * rows + i) * rows + j
            for lane in range(len(values) if len(magnitude) else 0):
                values[lane] = 1e-100 * math.sqrt(power(1e100 * get(matrix, i, j, lane)))
            _store(values, magnitude, start, rows * rows)
            for lane in range(len(values) if len(phase) else 0):
                values[lane] = atan2(get(matrix, i, j, lane).imag + 0.0, get(matrix, i, j, lane).real + 0.0)
            _store(values, phase, start, rows * rows)


@lean_kernel
def _write_voltages(work: Work, point: int, values: Floats, found: Figures) -> None:
    if len(found.near_voltage) or len(found.near_voltage_phase):
        _write_polar(work.near, point, values, found.near_voltage, found.near_voltage_phase)
    if len(found.far_voltage) or len(found.far_voltage_phase):
        for i in range(len(work.ends)):
            for j in range(len(work.ends)):
                for lane in range(len(values)):
                    put(work.first, i, j, lane, far_voltage(work, i, j, lane))
        _write_polar(work.first, point, values, found.far_voltage, found.far_voltage_phase)


@inline
def _opposed(matrix: Floats, row: int, lane: int) -> complex:
    """On one row, for +½ V and -½ V behind the first two."""
    return 0.5 * (get(matrix, row, 0, lane) - get(matrix, row, 1, lane))


@lean_kernel
def _write_pair(work: Work, lane: int, point: int, found: Figures) -> None:
    load, sources = work.load, work.ends[:, SOURCE, lane]
    if len(found.differential_insertion_loss) or len(found.conversion_loss):
        # With both loads shorted, the currents are compared.
        part = 1 if get(load, 0, 0, lane) == 0 and get(load, 1, 0, lane) == 0 else 0
        one = get(load, 0, part, lane) * _opposed(work.arriving, 0, lane)
        other = get(load, 1, part, lane) * _opposed(work.arriving, 1, lane)
        direct = 0j
        for row in range(2):
            drive = get(load, row, 0, lane) + sources[row] * get(load, row, 1, lane)
            direct += 0.5 * get(load, row, part, lane) * drive.conjugate() * (1 / power(drive))
        if len(found.differential_insertion_loss):
            found.differential_insertion_loss[point] = _loss(one - other) + decibels(power(direct))
        if len(found.conversion_loss):
            found.conversion_loss[point] = _loss(one + other) + decibels(power(direct))
    if len(found.differential_return_loss):
        across = _opposed(work.near, 0, lane) - _opposed(work.near, 1, lane)
        drop = 0.5 * (sources[0] + sources[1]) * (_opposed(work.entering, 0, lane) - _opposed(work.entering, 1, lane))
        found.differential_return_loss[point] = decibels(power(across + drop) / power(across - drop))
    if len(found.differential_near_crosstalk):
        across = _opposed(work.near, 2, lane) - _opposed(work.near, 3, lane)
        found.differential_near_crosstalk[point] = _loss(2 * across)
    if len(found.differential_far_crosstalk):
        one = get(load, 2, 0, lane) * _opposed(work.arriving, 2, lane)
        other = get(load, 3, 0, lane) * _opposed(work.arriving, 3, lane)
        found.differential_far_crosstalk[point] = _loss(2 * (one - other))


@lean_kernel
def _take_lengths(length: Floats, longest_chain: float, work: Work) -> int:
    """As many from the start as fit side by side and are worked out in the same way."""
    count = 0
    while count < min(LANES, len(length)) and (length[count] < longest_chain) == (length[0] < longest_chain):
        work.length[count] = length[count]
        count += 1
    return count


@lean_kernel
def coupled_figures(modes: Modes, length: Floats, ends: Floats, work: Work, values: Floats, found: Figures) -> None:
    """Over [frequency, column]. `length` and `ends[..., row, 4]` have one frequency where all are alike.

    `values` is scratch for one number a lane.
    """
    columns = length.shape[1]
    for frequency in range(len(modes.s)):
        own, column = ends[frequency if len(ends) > 1 else 0], 0
        lengths = length[frequency if len(length) > 1 else 0]
        while column < columns:
            count = _take_lengths(lengths[column:], attenuations(modes, frequency)[1], work)
            if column == 0 or len(own) > 1:
                loads = count if len(own) > 1 else min(LANES, columns)
                for lane in range(loads):
                    set_ends(own[column + lane if len(own) > 1 else 0], lane, work)
                set_loads(modes, frequency, work, loads)
            terminate(modes, frequency, work, count)
            point = frequency * columns + column
            for row in range(len(work.ends)):
                _write_row(work, row, point, values[:count], found)
                _write_crosstalk(work, row, point, values[:count], found)
            _write_voltages(work, point, values[:count], found)
            for lane in range(count):
                _write_pair(work, lane, point + lane, found)
            column += count
