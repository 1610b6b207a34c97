"""A cable's impedance over a band of frequencies, from solutions at a few of them."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sweepcore.kernels.jit import Floats
from sweepcore.kernels.multiwire.rational import interpolate

# An entry is faint below so many tolerances of the largest. One above a hundredth of the largest never is.
_ABOVE_ERROR, _FAINT = 30, 0.01


class Impedance(NamedTuple):
    """Each array has the frequencies along its first axis."""

    resistance: Floats  # matrices, in ohm/m
    inductance: Floats  # matrices, in H/m
    shield_resistance: Floats  # a value for each row, in ohm/m


# The solution at some frequencies in Hz, and how many of them missed the tolerance.
Solver = Callable[[Floats], tuple[Impedance, int]]


def blank(count: int, rows: int) -> Impedance:
    return Impedance(np.zeros((count, rows, rows)), np.zeros((count, rows, rows)), np.zeros((count, rows)))


def over_band(
    frequency: Floats, rows: int, solve: Solver, tolerance: float, has_screens: bool
) -> tuple[Impedance, int]:
    """What `solve` gives at these rising frequencies, but from a fit wherever that meets the tolerance."""
    result, is_open = blank(len(frequency), rows), np.ones(len(frequency), bool)
    above_zero = slice(int(frequency[0] == 0), None)
    if fitted := interpolate(frequency[above_zero], functools.partial(_sample, solve), tolerance):
        values, is_open[above_zero] = fitted
        _unpack(values, Impedance(*(part[above_zero] for part in result)))
        if has_screens:
            is_open |= _has_faint_coupling(frequency, result, tolerance)
    if not is_open.any():
        return result, 0
    solved, missed = solve(frequency[is_open])
    for whole, part in zip(result, solved, strict=True):
        whole[is_open] = part
    return result, missed


def _has_faint_coupling(frequency: Floats, fitted: Impedance, tolerance: float) -> Any:
    """Where an entry is so small, as through a screen, that the fit's error would pass for crosstalk."""
    size = np.hypot(fitted.resistance, 2 * np.pi * frequency[:, None, None] * fitted.inductance)
    return size.min(axis=(1, 2)) < min(_ABOVE_ERROR * tolerance, _FAINT) * size.max(axis=(1, 2))


def _sample(solve: Solver, frequency: Floats) -> tuple[Floats, Floats] | None:
    """The upper triangles of R and L, and the shield's loss; and for each value the largest entry of its matrix."""
    (resistance, inductance, in_shield), missed = solve(frequency)
    if missed:
        return None
    rows, cols = np.triu_indices(resistance.shape[1])
    parts = resistance[:, rows, cols], inductance[:, rows, cols], in_shield
    sizes = (abs(matrix).max(axis=(1, 2))[:, None] for matrix in (resistance, inductance, resistance))
    spread = [np.broadcast_to(size, part.shape) for size, part in zip(sizes, parts, strict=True)]
    return np.hstack(parts), np.hstack(spread)


def _unpack(values: Floats, result: Impedance) -> None:
    """The inverse of the packing in `_sample`."""
    rows, cols = np.triu_indices(result.resistance.shape[1])
    resistance, inductance, result.shield_resistance[:] = np.split(values, [len(rows), 2 * len(rows)], axis=1)
    for matrix, triangle in ((result.resistance, resistance), (result.inductance, inductance)):
        matrix[:, rows, cols] = matrix[:, cols, rows] = triangle
