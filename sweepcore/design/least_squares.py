"""Bounded least squares over positions from 0 to 1, for residuals that come many trials to a sweep."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from sweepcore.kernels.jit import Floats

_ON_A_BOUND = 1e-6
_SHORT_OF_BOUND = 0.05  # the longest step, as a share of the way to a bound; a model may be singular there
_SINGULAR = 1e-7  # of the largest singular value: what finite differences cannot tell from 0
_MOST_INFLATION = 500.0  # of a variance by the other unknowns, which is a correlation of 0.999


class Objective(Protocol):
    """What is to be fitted."""

    step: float  # of the finite differences
    scatter_is_known: bool  # whether the residuals are in standard deviations

    def residuals(self, positions: Floats) -> Floats:
        """From [trial, unknown] to [trial, measured value], with NaN where a trial is impossible."""

    def change(self, before: Floats, after: Floats) -> Floats:
        """The difference of two residuals, which for a phase is the shorter way round."""


class Solution(NamedTuple):
    """An array has a value for each unknown, unless it says otherwise."""

    position: Floats
    error: Floats  # of the position
    residuals: Floats  # one for each measured value
    jacobian: Floats  # [measured value, unknown]
    converged: bool
    on_a_bound: NDArray[np.bool_]
    idle: NDArray[np.bool_]  # it moves no residual
    entangled: NDArray[np.bool_]  # the others can make up for it

    @property
    def cost(self) -> float:
        return float(self.residuals @ self.residuals)


def descend(objective: Objective, start: Floats, accuracy: float = 1e-14) -> Solution:
    """The bottom of the valley in which `start` lies, to this relative `accuracy` of the cost.

    Unless the scatter of the measurement is known, that of the residuals gives the errors.
    """
    result = least_squares(
        lambda position: objective.residuals(position[None])[0],
        start,
        lambda position: _jacobian(objective, position),
        bounds=(0, 1),
        ftol=accuracy,
        xtol=objective.step**2,
        gtol=1e-15,
    )
    lengths = np.linalg.norm(result.jac, axis=0)
    idle = lengths <= _SINGULAR**2 * max(lengths.max(), 1)
    inflation = np.full(len(start), np.inf)
    inflation[~idle] = _inflation(result.jac[:, ~idle] / lengths[~idle])
    variance = 1.0
    if not objective.scatter_is_known:
        spare = len(result.fun) - len(start)
        variance = 2 * result.cost / spare if spare else np.nan
    with np.errstate(all="ignore"):
        error = np.where(np.isinf(inflation), np.inf, np.sqrt(variance * inflation) / lengths)
    return Solution(
        position=result.x,
        error=error,
        residuals=result.fun,
        jacobian=result.jac,
        converged=bool(result.success),
        on_a_bound=(np.minimum(result.x, 1 - result.x) < _ON_A_BOUND) & ~idle,
        idle=idle,
        entangled=~idle & (inflation > _MOST_INFLATION),
    )


def _jacobian(objective: Objective, position: Floats) -> Floats:
    """Central differences from one sweep; one-sided beside a bound, or beside what is impossible."""
    count = len(position)
    steps = np.clip(_SHORT_OF_BOUND * np.minimum(position, 1 - position), 1e-4 * objective.step, objective.step)
    trials = np.clip(position + steps * np.vstack([np.zeros(count), np.eye(count), -np.eye(count)]), 0, 1)
    residuals = objective.residuals(trials)
    failed = np.isnan(residuals).any(axis=1)
    trials[failed] = position
    residuals[failed] = residuals[0]
    ahead, behind = slice(1, count + 1), slice(count + 1, None)
    widths = (trials[ahead] - trials[behind]).diagonal()
    return np.asarray(objective.change(residuals[behind], residuals[ahead]).T / np.where(widths > 0, widths, 1))


def _inflation(columns: Floats) -> Floats:
    """The diagonal of (JᵀJ)⁻¹ for columns of unit length; infinite for those in a direction that J lacks."""
    if not columns.size:
        return np.empty(0)
    _, sizes, directions = np.linalg.svd(columns, full_matrices=False)
    lacking = sizes < _SINGULAR * sizes[0]
    inflation = np.square(directions[~lacking] / sizes[~lacking, None]).sum(axis=0)
    return np.where((abs(directions[lacking]) > 1e-3).any(axis=0), np.inf, inflation)
