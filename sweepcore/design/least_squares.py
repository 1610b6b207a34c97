"""Bounded least squares over positions from 0 to 1, for residuals that come many trials to a sweep."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from sweepcore.kernels.jit import Floats

Residuals = Callable[[Floats], Floats]  # [trial, unknown] to [trial, measurement], with NaN where impossible

_STARTS_AN_UNKNOWN = 12
_MOST_STARTS = 1000
_ON_A_BOUND = 1e-6
_SHORT_OF_BOUND = 0.05  # the longest step, as a share of the way to a bound; a model may be singular there
_SINGULAR = 1e-7  # of the largest singular value: what finite differences cannot tell from 0
_MOST_INFLATION = 500.0  # of a variance by the other unknowns, which is a correlation of 0.999


class Solution(NamedTuple):
    """Each array has a value for each unknown."""

    position: Floats
    error: Floats  # of the position
    residuals: Floats  # one for each measured value
    scatter_is_known: bool
    converged: bool
    on_a_bound: NDArray[np.bool_]
    idle: NDArray[np.bool_]  # it moves no residual
    entangled: NDArray[np.bool_]  # the others can make up for it


def minimise(
    residuals: Residuals, count: int, step: float, scatter_is_known: bool, start: Floats | None = None
) -> Solution | None:
    """The best fit from `start` or the best of some starts, or None if none of them is possible.

    `step` is that of the finite differences. Unless `scatter_is_known`, errors are scaled by the residuals'.
    """
    if start is None and (start := _best_start(residuals, count)) is None:
        return None
    found = least_squares(
        lambda position: residuals(position[None])[0],
        start,
        lambda position: _jacobian(residuals, position, step),
        bounds=(0, 1),
        ftol=1e-14,
        xtol=step**2,
        gtol=1e-15,
    )
    lengths = np.linalg.norm(found.jac, axis=0)
    idle = lengths <= _SINGULAR**2 * max(lengths.max(), 1)
    inflation = np.full(count, np.inf)
    inflation[~idle] = _inflation(found.jac[:, ~idle] / lengths[~idle])
    spare = len(found.fun) - count
    variance = 1.0 if scatter_is_known else 2 * found.cost / spare if spare else np.nan
    with np.errstate(all="ignore"):
        error = np.where(np.isinf(inflation), np.inf, np.sqrt(variance * inflation) / lengths)
    on_a_bound = (np.minimum(found.x, 1 - found.x) < _ON_A_BOUND) & ~idle
    entangled = ~idle & (inflation > _MOST_INFLATION)
    return Solution(found.x, error, found.fun, scatter_is_known, bool(found.success), on_a_bound, idle, entangled)


def _best_start(residuals: Residuals, count: int) -> Floats | None:
    """Where none of a few starts is possible, many more are tried; those that are impossible cost little."""
    for points in (_STARTS_AN_UNKNOWN * count, _MOST_STARTS):
        starts = _spread(points, count)
        costs = np.square(residuals(starts)).sum(axis=1)
        if not np.isnan(costs).all():
            return np.asarray(starts[np.nanargmin(costs)])
    return None


def _spread(points: int, count: int) -> Floats:
    """Starts that fill the unit cube evenly, from its centre: multiples of irrational steps, modulo 1."""
    ratio = 2.0
    for _ in range(30):  # to the golden ratio's like in this many dimensions
        ratio = (1 + ratio) ** (1 / (count + 1))
    return np.asarray((0.5 + np.arange(points)[:, None] * ratio ** -np.arange(1.0, count + 1)) % 1)


def _jacobian(residuals: Residuals, position: Floats, step: float) -> Floats:
    """Central differences from one sweep; one-sided beside a bound, or beside what is impossible."""
    count = len(position)
    steps = np.clip(_SHORT_OF_BOUND * np.minimum(position, 1 - position), 1e-4 * step, step)
    trials = np.clip(position + steps * np.vstack([np.zeros(count), np.eye(count), -np.eye(count)]), 0, 1)
    found = residuals(trials)
    failed = np.isnan(found).any(axis=1)
    trials[failed], found[failed] = position, found[0]
    ahead, behind = slice(1, count + 1), slice(count + 1, None)
    widths = (trials[ahead] - trials[behind]).diagonal()
    return np.asarray((found[ahead] - found[behind]).T / np.where(widths > 0, widths, 1))


def _inflation(columns: Floats) -> Floats:
    """The diagonal of (JᵀJ)⁻¹ for columns of unit length; infinite for those in a direction that J lacks."""
    if not columns.size:
        return np.empty(0)
    _, sizes, directions = np.linalg.svd(columns, full_matrices=False)
    lacking = sizes < _SINGULAR * sizes[0]
    inflation = np.square(directions[~lacking] / sizes[~lacking, None]).sum(axis=0)
    return np.where((abs(directions[lacking]) > 1e-3).any(axis=0), np.inf, inflation)
