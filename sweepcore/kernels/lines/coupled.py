"""A line of several rows between their sources and loads, through its modes.

With ZY = T γ² T⁻¹, voltages are T v and currents Z⁻¹ T j. Each load is a pair with Z = v / i, so its voltage and its
current are v u and i u for one unknown u. The chain matrix carries these to the source while the modes lose about
alike; it holds down to 0 Hz. Otherwise the unknowns are the waves that leave the source, which holds at any loss.
In a matrix of voltages, the column is the row that is driven with 1 V.
"""

from typing import NamedTuple

import numpy as np

from sweepcore.kernels.bessel import over
from sweepcore.kernels.elementary import decay_and_loss, sin_cos
from sweepcore.kernels.jit import Complexes, Floats, inline, lean_kernel
from sweepcore.kernels.lines.single import load_pair, power

_WORST_CONDITION = 1e5  # of the modes' shapes; beyond it two modes have all but merged
_NUDGE = 1e-9  # which parts them again
_ALIKE = 4.0  # nepers between the modes' losses, up to which the chain matrix serves
SOURCE, LOAD_R, LOAD_L, LOAD_C = range(4)


class Modes(NamedTuple):
    """What holds for any length and ends, with the frequencies along the first axis."""

    s: Complexes  # 1/s
    gamma: Complexes  # 1/m
    voltages: Complexes  # T
    currents: Complexes  # Z⁻¹ T
    from_voltages: Complexes  # T⁻¹
    from_currents: Complexes  # T⁻¹ Z


def modes_of(s: Complexes, series: Complexes, capacitance: Complexes) -> Modes:
    """From Z in ohm/m and Y / s in F/m. Where those are not finite, γ is NaN."""
    is_finite = np.asarray((np.isfinite(series) & np.isfinite(capacitance)).all(axis=(1, 2), keepdims=True))
    unit = np.eye(series.shape[-1])
    series = np.where(is_finite, series, unit)
    product = series @ np.where(is_finite, capacitance, unit)
    squares, shapes = np.linalg.eig(product)
    if (is_merged := np.linalg.cond(shapes, 1) > _WORST_CONDITION).any():
        nudge = _NUDGE * np.random.default_rng(0).standard_normal(unit.shape)
        squares[is_merged], shapes[is_merged] = np.linalg.eig(product[is_merged] @ (unit + nudge))
    gamma = np.where(is_finite[:, 0], np.sqrt(s[:, None] * squares), np.nan)
    inverse = np.linalg.inv(shapes)
    parts = s, gamma, shapes, np.linalg.solve(series, shapes), inverse, inverse @ series
    return Modes(*(np.ascontiguousarray(part, complex) for part in parts))


class Work(NamedTuple):
    """Matrices of one point. The last four are the results."""

    load_v: Complexes  # [row]
    load_i: Complexes
    modal_v: Complexes  # at the load, for each u
    modal_j: Complexes
    from_waves: Complexes  # u for each wave that arrives
    reflection: Complexes
    first: Complexes  # scratch
    second: Complexes
    voltage: Complexes  # at the source, for each unknown
    current: Complexes
    decay: Complexes  # [mode]
    near: Complexes
    entering: Complexes  # the currents at the source, for the first two rows and on the diagonal
    arriving: Complexes  # u
    far: Complexes


def allocate(rows: int) -> Work:
    vectors = ("load_v", "load_i", "decay")
    return Work(*(np.zeros((rows,) if name in vectors else (rows, rows), complex) for name in Work._fields))


@lean_kernel
def _multiply(left: Complexes, right: Complexes, out: Complexes) -> None:
    """One pair and two pairs are the usual cables, and their loops are unrolled."""
    if len(out) == 2:
        _multiply_sized(left, right, out, 2)
    elif len(out) == 4:
        _multiply_sized(left, right, out, 4)
    else:
        _multiply_sized(left, right, out, len(out))


@inline
def _multiply_sized(left: Complexes, right: Complexes, out: Complexes, size: int) -> None:
    for i in range(size):
        for j in range(size):
            total = left[i, 0] * right[0, j]
            for k in range(1, size):
                total += left[i, k] * right[k, j]
            out[i, j] = total


@lean_kernel
def _solve(matrix: Complexes, right: Complexes) -> None:
    if len(matrix) == 4:
        _solve_sized(matrix, right, 4)
    else:
        _solve_sized(matrix, right, len(matrix))


@inline
def _solve_sized(matrix: Complexes, right: Complexes, size: int) -> None:
    """Gauss-Jordan with partial pivoting. The solution replaces `right`, and `matrix` is used up."""
    for column in range(size):
        pivot = np.uint64(column)
        for row in range(column + 1, size):
            pivot = np.uint64(row) if power(matrix[row, column]) > power(matrix[pivot, column]) else pivot
        scale = over(1 + 0j, matrix[pivot, column])
        for k in range(column, size):
            matrix[pivot, k], matrix[column, k] = matrix[column, k], matrix[pivot, k] * scale
        for k in range(size):
            right[pivot, k], right[column, k] = right[column, k], right[pivot, k] * scale
        for row in range(size):
            if row != column:
                share = matrix[row, column]
                for k in range(column + 1, size):
                    matrix[row, k] -= share * matrix[column, k]
                for k in range(size):
                    right[row, k] -= share * right[column, k]


@lean_kernel
def set_loads(modes: Modes, at: int, ends: Floats, work: Work) -> None:
    """Once for all lengths. `ends[row]` is the source's resistance and the load's R, L and C, in SI."""
    rows = len(ends)
    for j in range(rows):
        work.load_v[j], work.load_i[j] = load_pair(modes.s[at], ends[j, LOAD_R], ends[j, LOAD_L], ends[j, LOAD_C])
        for i in range(rows):
            work.modal_v[i, j] = modes.from_voltages[at, i, j] * work.load_v[j]
            work.modal_j[i, j] = modes.from_currents[at, i, j] * work.load_i[j]
            work.first[i, j] = 0.5 * (work.modal_v[i, j] + over(work.modal_j[i, j], modes.gamma[at, i]))
            work.from_waves[i, j] = i == j
    _solve(work.first, work.from_waves)
    _multiply(work.modal_v, work.from_waves, work.reflection)
    for i in range(rows):
        work.reflection[i, i] -= 1


@lean_kernel
def terminate(modes: Modes, at: int, length: float, ends: Floats, work: Work) -> None:
    """Fill in the results for one length in m, once `set_loads` has been called."""
    rows, first, second, decay = len(ends), work.first, work.second, work.decay
    least, most = np.inf, 0.0
    for i in range(rows):
        least, most = min(least, modes.gamma[at, i].real * length), max(most, modes.gamma[at, i].real * length)
    is_chain = most - least < _ALIKE
    for i in range(rows):
        gamma = modes.gamma[at, i]
        sin, cos = sin_cos(gamma.imag * length)
        if is_chain:  # cosh and sinh of γl, over exp(least)
            left, lost = decay_and_loss(2 * gamma.real * length)
            growth = 0.5 / decay_and_loss(max(gamma.real * length - least, 0.0))[0]
            cosh, sinh = growth * complex((1 + left) * cos, lost * sin), growth * complex(lost * cos, (1 + left) * sin)
            series, shunt = over(sinh, gamma), sinh * gamma
            for j in range(rows):
                first[i, j] = cosh * work.modal_v[i, j] + series * work.modal_j[i, j]
                second[i, j] = shunt * work.modal_v[i, j] + cosh * work.modal_j[i, j]
        else:
            decay[i] = decay_and_loss(gamma.real * length)[0] * complex(cos, -sin)
    for i in range(0 if is_chain else rows):
        for j in range(rows):
            returned, sent = decay[i] * work.reflection[i, j] * decay[j], 1.0 if i == j else 0.0
            first[i, j], second[i, j] = sent + returned, modes.gamma[at, i] * (sent - returned)
    _multiply(modes.voltages[at], first, work.voltage)
    _multiply(modes.currents[at], second, work.current)

    for i in range(rows):
        is_open = ends[i, SOURCE] == np.inf
        for j in range(rows):
            first[i, j] = work.current[i, j] if is_open else work.voltage[i, j] + ends[i, SOURCE] * work.current[i, j]
            second[i, j] = i == j and not is_open
    _solve(first, second)
    _multiply(work.voltage, second, work.near)
    common = decay_and_loss(least)[0]
    for i in range(rows):
        for j in range(rows):
            if i == j or i + j == 1:
                work.entering[i, j] = 0j
                for k in range(rows):
                    work.entering[i, j] += work.current[i, k] * second[k, j]
            if is_chain:
                work.arriving[i, j] = common * second[i, j]
            else:
                first[i, j] = decay[i] * second[i, j]
    if not is_chain:
        _multiply(work.from_waves, first, work.arriving)
    for i in range(rows):
        for j in range(rows):
            work.far[i, j] = work.load_v[i] * work.arriving[i, j]


@lean_kernel
def spectrum(modes: Modes, length: float, ends: Floats, work: Work, near: Complexes, far: Complexes) -> None:
    """The matrices of voltages at each of the modes' frequencies."""
    for at in range(len(modes.s)):
        set_loads(modes, at, ends, work)
        terminate(modes, at, length, ends, work)
        for i in range(len(ends)):
            for j in range(len(ends)):
                near[at, i, j], far[at, i, j] = work.near[i, j], work.far[i, j]
