"""Each bar's current, loss and force, for given currents in the phases."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.busbar.eddy import solve
from sweepcore.kernels.busbar.modes import Modes
from sweepcore.kernels.busbar.section import Bars
from sweepcore.kernels.forces import peak_forces
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.tiling import Spread

_AT_ONCE = 4096  # points, which bounds the memory for their amplitudes


class Loads(NamedTuple):
    """In A, W/m and N/m, as [point, bar]."""

    current: Floats
    loss: Floats
    force_x: Floats
    force_y: Floats
    peak_force: Floats


def _products(amplitudes: Complexes, one: Floats, matrix: Floats, other: Floats) -> tuple[Floats, Complexes]:
    """The mean of a form between two bars' unknowns, and its swing at twice the frequency.

    `one` and `other` are those unknowns for each mode. Whichever are fewer, points or modes, meet the matrix.
    """
    if len(amplitudes) > len(one):
        left, right = _real_product(amplitudes, one @ matrix @ other.T), amplitudes
    else:
        left, right = _real_product(_real_product(amplitudes, one), matrix), _real_product(amplitudes, other)
    return np.vecdot(right, left).real, np.einsum("pk,pk->p", left, right)


def _real_product(left: Complexes, right: Floats) -> Complexes:
    """NumPy would make the real factor complex first, at twice the work."""
    return np.asarray(np.ascontiguousarray(left.real) @ right + 1j * (np.ascontiguousarray(left.imag) @ right))


def _in_parts(modes: Modes, omegas: Floats, currents: Complexes) -> Iterator[tuple[slice, Complexes]]:
    for start in range(0, len(omegas), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        yield part, modes.amplitudes(omegas[part, None], currents[part])


def loads(bars: Bars, omegas: Floats, currents: Complexes, tolerance: float, spread: Spread) -> tuple[Loads, int]:
    """For `currents[point, phase]` in all phases but the return; and how many points may miss the tolerance.

    Loads settle sooner than the coarse solution's impedance does, so its test serves for them.
    """
    distinct, places = np.unique(omegas, return_inverse=True)
    section, modes, _, met = solve(bars, distinct, tolerance, spread)
    patterns = np.split(modes.patterns, section.starts[1:-1], axis=1)
    pairs = list(itertools.combinations(range(len(patterns)), 2))
    slopes = spread(section.inductance_slopes, pairs)

    current, loss, peak = np.empty((3, len(omegas), len(patterns)))
    mean, swing = np.zeros((2, *peak.shape)), np.zeros((2, *peak.shape), complex)
    for part, amplitudes in _in_parts(modes, omegas, currents):
        for bar, own in enumerate(patterns):
            current[part, bar] = np.sqrt(bars.conductances[bar]) * abs(amplitudes @ own[:, 0])
            loss[part, bar] = _products(amplitudes, own, np.eye(own.shape[1]), own)[0]
        for (p, q), both in zip(pairs, slopes, strict=True):
            for axis, slope in enumerate(both):
                found = _products(amplitudes, patterns[p], slope, patterns[q])
                for total, force in zip((mean, swing), found, strict=True):
                    total[axis, part, p] += force
                    total[axis, part, q] -= force
    peak_forces(mean, swing, peak)
    return Loads(current, loss, mean[0], mean[1], peak), int((~met[places]).sum())
