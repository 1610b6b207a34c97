"""The losses, impedances and crosstalk of a line of several rows, from the voltages and currents at its ends.

The line may have more rows than the results: those that follow the first `rows` have fixed ends, and are not reported.
"""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.elementary import atan2, decibels, power
from sweepcore.kernels.jit import Floats, Integers, inline, lean_kernel
from sweepcore.kernels.lanes import LANES, get, put
from sweepcore.kernels.lines.coupled import (
    DRIVEN,
    LOAD_R,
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
from sweepcore.kernels.tubes import LEAST_OMEGA

_DIFFERENTIAL, _COMMON = -1.0, 1.0  # the sign of a pair's second row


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
def _write_row(work: Work, row: int, rows: int, point: int, is_direct: bool, values: Floats, found: Figures) -> None:
    """The losses and the impedance that one row's source sees. `is_direct` says that the frequency is 0 Hz."""
    count = len(values)
    source = work.ends[row, SOURCE]
    load = work.ends[row, LOAD_R]
    start = point * rows + row
    for lane in range(count if len(found.insertion_loss) else 0):
        direct = get(work.load, row, 0, lane) + source[lane] * get(work.load, row, 1, lane)
        values[lane] = _if_driven(source[lane], _loss(get(work.arriving, row, row, lane) * direct))
    _store(values, found.insertion_loss, start, rows)
    for lane in range(count if len(found.return_loss) else 0):
        v, drop = get(work.near, row, row, lane), source[lane] * get(work.entering, row, row, lane)
        values[lane] = _if_driven(source[lane], decibels(power(v + drop) / power(v - drop)))
    _store(values, found.return_loss, start, rows)
    # No direct current enters a row whose load is open. What the modes give there is rounding.
    for lane in range(count if len(found.input_impedance) else 0):
        size = impedance_of(get(work.near, row, row, lane), get(work.entering, row, row, lane))
        is_blocked = is_direct & (load[lane] == np.inf)
        values[lane] = _if_driven(source[lane], np.inf if is_blocked else size)
    _store(values, found.input_impedance, start, rows)
    for lane in range(count if len(found.input_impedance_phase) else 0):
        angle = phase_between(get(work.near, row, row, lane), get(work.entering, row, row, lane))
        is_blocked = is_direct & (load[lane] == np.inf)
        values[lane] = _if_driven(source[lane], -math.pi / 2 if is_blocked else angle)
    _store(values, found.input_impedance_phase, start, rows)


@lean_kernel
def _power_from_others(matrix: Floats, ends: Floats, row: int, rows: int, values: Floats) -> None:
    """The power that one row gets from the other driven ones, times 1e200 so that the least does not vanish."""
    for lane in range(len(values)):
        values[lane] = 0.0
    for other in range(rows):
        is_driven = ends[other, DRIVEN]
        for lane in range(0 if other == row else len(values)):
            values[lane] += is_driven[lane] * power(1e100 * get(matrix, row, other, lane))


@lean_kernel
def _write_crosstalk(work: Work, row: int, rows: int, point: int, values: Floats, found: Figures) -> None:
    if len(found.near_crosstalk):
        _power_from_others(work.near, work.ends, row, rows, values)
        for lane in range(len(values)):
            values[lane] = 2000 - decibels(4 * values[lane])
        _store(values, found.near_crosstalk, point * rows + row, rows)
    if len(found.far_crosstalk):
        _power_from_others(work.arriving, work.ends, row, rows, values)
        for lane in range(len(values)):
            values[lane] = 2000 - decibels(4 * values[lane] * power(get(work.load, row, 0, lane)))
        _store(values, found.far_crosstalk, point * rows + row, rows)


@lean_kernel
def _write_polar(matrix: Floats, rows: int, point: int, values: Floats, magnitude: Floats, phase: Floats) -> None:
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
def _write_voltages(work: Work, rows: int, point: int, values: Floats, found: Figures) -> None:
    if len(found.near_voltage) or len(found.near_voltage_phase):
        _write_polar(work.near, rows, point, values, found.near_voltage, found.near_voltage_phase)
    if len(found.far_voltage) or len(found.far_voltage_phase):
        for i in range(rows):
            for j in range(rows):
                for lane in range(len(values)):
                    put(work.first, i, j, lane, far_voltage(work, i, j, lane))
        _write_polar(work.first, rows, point, values, found.far_voltage, found.far_voltage_phase)


@inline
def _opposed(matrix: Floats, row: int, pairs: Integers, lane: int) -> complex:
    """A matrix's value on one row, for +½ V and -½ V behind the two rows of the first pair."""
    return 0.5 * (get(matrix, row, pairs[0, 0], lane) - get(matrix, row, pairs[0, 1], lane))


@inline
def _across(matrix: Floats, pair: int, pairs: Integers, lane: int) -> complex:
    """The difference between the two rows of a pair, for that drive."""
    return _opposed(matrix, pairs[pair, 0], pairs, lane) - _opposed(matrix, pairs[pair, 1], pairs, lane)


@inline
def _at_loads(work: Work, pair: int, pairs: Integers, mode: float, part: int, lane: int) -> complex:
    """A pair's mode at its loads, for that drive: the voltage for a `part` of 0, and the current for 1."""
    plus, minus = pairs[pair, 0], pairs[pair, 1]
    on_plus = get(work.load, plus, part, lane) * _opposed(work.arriving, plus, pairs, lane)
    on_minus = get(work.load, minus, part, lane) * _opposed(work.arriving, minus, pairs, lane)
    return on_plus + mode * on_minus


@lean_kernel
def _write_pairs(work: Work, pairs: Integers, lane: int, point: int, found: Figures) -> None:
    load = work.load
    sources = work.ends[:, SOURCE, lane]
    plus, minus = pairs[0, 0], pairs[0, 1]
    if len(found.differential_insertion_loss) or len(found.conversion_loss):
        # With both loads shorted, the currents are compared.
        part = 1 if get(load, plus, 0, lane) == 0 and get(load, minus, 0, lane) == 0 else 0
        direct = 0j
        for row in (plus, minus):
            drive = get(load, row, 0, lane) + sources[row] * get(load, row, 1, lane)
            direct += 0.5 * get(load, row, part, lane) * drive.conjugate() * (1 / power(drive))
        if len(found.differential_insertion_loss):
            arrived = _at_loads(work, 0, pairs, _DIFFERENTIAL, part, lane)
            found.differential_insertion_loss[point] = _loss(arrived) + decibels(power(direct))
        if len(found.conversion_loss):
            converted = _at_loads(work, 0, pairs, _COMMON, part, lane)
            found.conversion_loss[point] = _loss(converted) + decibels(power(direct))
    if len(found.differential_return_loss):
        across = _across(work.near, 0, pairs, lane)
        drop = 0.5 * (sources[plus] + sources[minus]) * _across(work.entering, 0, pairs, lane)
        found.differential_return_loss[point] = decibels(power(across + drop) / power(across - drop))
    if len(found.differential_near_crosstalk):
        found.differential_near_crosstalk[point] = _loss(2 * _across(work.near, 1, pairs, lane))
    if len(found.differential_far_crosstalk):
        found.differential_far_crosstalk[point] = _loss(2 * _at_loads(work, 1, pairs, _DIFFERENTIAL, 0, lane))


@lean_kernel
def _take_lengths(length: Floats, longest_chain: float, work: Work) -> int:
    """As many from the start as fit side by side and are worked out in the same way."""
    count = 0
    while count < min(LANES, len(length)) and (length[count] < longest_chain) == (length[0] < longest_chain):
        work.length[count] = length[count]
        count += 1
    return count


@lean_kernel
def coupled_figures(
    modes: Modes, length: Floats, ends: Floats, rows: int, pairs: Integers, work: Work, values: Floats, found: Figures
) -> None:
    """Fill in the results over [frequency, column].

    length: in m, as [frequency, column], with one frequency where all are alike.
    ends: in SI, as [frequency, column, row, field], with one frequency or one column where all are alike.
    rows: how many of the line's rows the results have.
    pairs: the rows of the driven pair and of its neighbour, as [pair, plus or minus].
    work, values: scratch; `values` holds one number a lane.
    """
    columns = length.shape[1]
    for frequency in range(len(modes.s)):
        own = ends[frequency if len(ends) > 1 else 0]
        lengths = length[frequency if len(length) > 1 else 0]
        is_direct = modes.s[frequency].imag <= LEAST_OMEGA
        column = 0
        while column < columns:
            count = _take_lengths(lengths[column:], attenuations(modes, frequency)[1], work)
            if column == 0 or len(own) > 1:
                loads = count if len(own) > 1 else min(LANES, columns)
                for lane in range(loads):
                    set_ends(own[column + lane if len(own) > 1 else 0], lane, work)
                set_loads(modes, frequency, work, loads)
            terminate(modes, frequency, work, count)
            point = frequency * columns + column
            for row in range(rows):
                _write_row(work, row, rows, point, is_direct, values[:count], found)
                _write_crosstalk(work, row, rows, point, values[:count], found)
            _write_voltages(work, rows, point, values[:count], found)
            for lane in range(count if len(pairs) else 0):
                _write_pairs(work, pairs, lane, point + lane, found)
            column += count
