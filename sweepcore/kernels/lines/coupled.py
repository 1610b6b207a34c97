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
from sweepcore.kernels.lanes import LANES, get, multiply, put, solve, transform
from sweepcore.kernels.lines.single import load_pair

_WORST_CONDITION = 1e5  # of the modes' shapes; beyond it two modes have all but merged
_NUDGE = 1e-9  # which parts them again
_ALIKE = 4.0  # nepers between the modes' losses, up to which the chain matrix serves
# What a row's ends are: the source's resistance, the load's R, L and C, and 1 if the row is a source of crosstalk.
END_FIELDS = 5
SOURCE, LOAD_R, LOAD_L, LOAD_C, DRIVEN = range(END_FIELDS)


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
    """Points of one frequency, side by side as in `lanes`. The last three are the results."""

    length: Floats  # [lane], m
    ends: Floats  # [row, field, lane], in SI
    load: Floats  # [row, 2]: v and i
    factors: Floats  # [mode, 3]: what the length does to it
    modal_v: Floats  # at the load, for each u
    modal_j: Floats
    from_waves: Floats  # u for each wave that arrives
    reflection: Floats
    first: Floats  # scratch
    second: Floats
    voltage: Floats  # at the source, for each unknown
    current: Floats
    near: Floats
    entering: Floats  # the currents at the source
    arriving: Floats  # u


def allocate(rows: int) -> Work:
    columns = {"load": 2, "factors": 3}
    matrices = (np.zeros((rows, columns.get(name, rows), 2 * LANES)) for name in Work._fields[2:])
    return Work(np.zeros(LANES), np.zeros((rows, END_FIELDS, LANES)), *matrices)


@lean_kernel
def set_ends(ends: Floats, lane: int, work: Work) -> None:
    for row in range(len(ends)):
        for part in range(ends.shape[1]):
            work.ends[row, part, lane] = ends[row, part]


@lean_kernel
def set_loads(modes: Modes, at: int, work: Work, count: int) -> None:
    """Work out what the loads reflect at the frequency of index `at`, for `count` lanes. It serves all lengths."""
    ends, rows = work.ends, len(work.ends)
    for j in range(rows):
        for lane in range(count):
            v, i = load_pair(modes.s[at], ends[j, LOAD_R, lane], ends[j, LOAD_L, lane], ends[j, LOAD_C, lane])
            put(work.load, j, 0, lane, v)
            put(work.load, j, 1, lane, i)
        for mode in range(rows):
            of_voltage, of_current = modes.from_voltages[at, mode, j], modes.from_currents[at, mode, j]
            per_gamma = over(1 + 0j, modes.gamma[at, mode])
            for lane in range(count):
                v, i = of_voltage * get(work.load, j, 0, lane), of_current * get(work.load, j, 1, lane)
                put(work.modal_v, mode, j, lane, v)
                put(work.modal_j, mode, j, lane, i)
                put(work.first, mode, j, lane, 0.5 * (v + i * per_gamma))
                put(work.from_waves, mode, j, lane, 1 + 0j if mode == j else 0j)
    solve(work.first, work.from_waves, count)
    multiply(work.modal_v, work.from_waves, work.reflection, count)
    for mode in range(rows):
        for lane in range(count):
            work.reflection[mode, mode, lane] -= 1


@lean_kernel
def attenuations(modes: Modes, at: int) -> tuple[float, float]:
    """The least of the modes' attenuations, and the length in m up to which the chain matrix serves."""
    least, most = np.inf, 0.0
    for gamma in modes.gamma[at]:
        least, most = min(least, gamma.real), max(most, gamma.real)
    return least, _ALIKE / (most - least)


@lean_kernel
def _by_chain(gamma: Complexes, least: float, work: Work, count: int) -> None:
    """The modal voltages and currents at the source for each u, over the growth of the least lossy mode."""
    for i, own in enumerate(gamma):
        for lane in range(count):
            sin, cos = sin_cos(own.imag * work.length[lane])
            left, lost = decay_and_loss(2 * own.real * work.length[lane])
            growth = 0.5 / decay_and_loss((own.real - least) * work.length[lane])[0]
            sinh = growth * complex(lost * cos, (1 + left) * sin)
            put(work.factors, i, 0, lane, growth * complex((1 + left) * cos, lost * sin))
            put(work.factors, i, 1, lane, over(sinh, own))
            put(work.factors, i, 2, lane, sinh * own)
        for j in range(len(gamma)):
            for lane in range(count):
                v, current = get(work.modal_v, i, j, lane), get(work.modal_j, i, j, lane)
                put(work.first, i, j, lane, get(work.factors, i, 0, lane) * v + get(work.factors, i, 1, lane) * current)
            for lane in range(count):
                v, current = get(work.modal_v, i, j, lane), get(work.modal_j, i, j, lane)
                put(
                    work.second, i, j, lane, get(work.factors, i, 2, lane) * v + get(work.factors, i, 0, lane) * current
                )


@lean_kernel
def _by_waves(gamma: Complexes, work: Work, count: int) -> None:
    """The modal voltages and currents at the source for each wave that leaves it."""
    for i, own in enumerate(gamma):
        for lane in range(count):
            sin, cos = sin_cos(own.imag * work.length[lane])
            put(work.factors, i, 0, lane, decay_and_loss(own.real * work.length[lane])[0] * complex(cos, -sin))
    for i, own in enumerate(gamma):
        for j in range(len(gamma)):
            sent = 1.0 if i == j else 0.0
            for lane in range(count):
                returned = (
                    get(work.factors, i, 0, lane) * get(work.reflection, i, j, lane) * get(work.factors, j, 0, lane)
                )
                put(work.first, i, j, lane, sent + returned)
                put(work.second, i, j, lane, own * (sent - returned))


@lean_kernel
def _drive(work: Work, count: int) -> None:
    """Leave in `second` the unknowns for 1 V behind each source."""
    for i in range(len(work.ends)):
        for j in range(len(work.ends)):
            own = 1.0 if i == j else 0.0
            for lane in range(count):
                source, current = work.ends[i, SOURCE, lane], get(work.current, i, j, lane)
                is_open = source == np.inf
                voltage = (0.0 if is_open else 1.0) * get(work.voltage, i, j, lane)
                put(work.first, i, j, lane, voltage + (1.0 if is_open else source) * current)
                put(work.second, i, j, lane, complex(0.0 if is_open else own))
    solve(work.first, work.second, count)


@lean_kernel
def terminate(modes: Modes, at: int, work: Work, count: int) -> None:
    """Fill in the results, once `set_loads` has been called. The lengths all lie on one side of the chain's limit."""
    least, longest_chain = attenuations(modes, at)
    is_chain, rows = work.length[0] < longest_chain, len(work.ends)
    if is_chain:
        _by_chain(modes.gamma[at], least, work, count)
    else:
        _by_waves(modes.gamma[at], work, count)
    transform(modes.voltages[at], work.first, work.voltage, count)
    transform(modes.currents[at], work.second, work.current, count)
    _drive(work, count)
    multiply(work.voltage, work.second, work.near, count)
    multiply(work.current, work.second, work.entering, count)
    for lane in range(count if is_chain else 0):
        put(work.factors, 0, 0, lane, complex(decay_and_loss(least * work.length[lane])[0]))
    decayed = work.arriving if is_chain else work.first
    for i in range(rows):
        for j in range(rows):
            for lane in range(count):
                put(
                    decayed, i, j, lane, get(work.factors, 0 if is_chain else i, 0, lane) * get(work.second, i, j, lane)
                )
    if not is_chain:
        multiply(work.from_waves, work.first, work.arriving, count)


@inline
def far_voltage(work: Work, row: int, driven: int, lane: int) -> complex:
    return get(work.load, row, 0, lane) * get(work.arriving, row, driven, lane)


@lean_kernel
def spectrum(modes: Modes, length: float, ends: Floats, work: Work, near: Complexes, far: Complexes) -> None:
    """The matrices of voltages at each of the modes' frequencies."""
    work.length[0] = length
    set_ends(ends, 0, work)
    for at in range(len(modes.s)):
        set_loads(modes, at, work, 1)
        terminate(modes, at, work, 1)
        for i in range(len(ends)):
            for j in range(len(ends)):
                near[at, i, j], far[at, i, j] = get(work.near, i, j, 0), far_voltage(work, i, j, 0)
