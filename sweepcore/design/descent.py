"""The least value within the unit cube under constraints, for many problems side by side.

Each step is one sweep over all the problems that are still open, which SciPy's optimisers cannot do. The method is the
augmented Lagrangian, with Newton's steps from differences (Nocedal and Wright, Numerical Optimization, chapter 17).
"""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from sweepcore.design.roots import Indices
from sweepcore.design.spreads import Quantiles
from sweepcore.kernels.jit import Floats

# From positions as [trial, problem or 1, unknown] to values as [trial, problem, output], with NaN for the impossible.
Evaluate = Callable[[Floats, Indices], Floats]

_SCANNED = 64  # trials for each unknown
_VALUES_AT_ONCE = 2**22
_LENGTHS = 2.0 ** -np.array([0, 1, 2, 4, 6, 9])  # of a Newton step, which are tried together
_MOST_STEPS, _MOST_CREEPS = 150, 200
_FIRST_PENALTY, _MOST_PENALTY = 100.0, 1e10
_FINER = 30
_LONGEST_STEP = 0.5
_FINEST_DIFFERENCE = 1e-7


class Descent:
    """The first output is made least. Each further one must lie between its `low` and `high[problem, constraint]`.

    roughness: the outputs' own relative error.
    recentre: moves positions to equivalent ones that lie further from the bounds, as those of an angle can.
    """

    def __init__(
        self,
        evaluate: Evaluate,
        unknowns: int,
        low: Floats,
        high: Floats,
        roughness: float,
        recentre: Callable[[Floats], Floats],
    ) -> None:
        problems, constraints = low.shape
        self._evaluate = evaluate
        self._unknowns = unknowns
        self._low, self._high = low, high
        self._roughness = roughness
        self._recentre = recentre
        self._first_difference = max(1e-4, 0.3 * roughness**0.5)

        self.position = np.full((problems, unknowns), 0.5)
        self.values = np.full((problems, constraints + 1), np.nan)
        self.is_at_an_edge = np.zeros(problems, bool)
        self.has_converged = np.zeros(problems, bool)
        self._scale = np.ones_like(self.values)
        self._multiplier = np.zeros((problems, constraints))
        self._penalty = np.full(problems, _FIRST_PENALTY)
        self._violation = np.full(problems, np.inf)  # when the multipliers were last set
        self._difference = np.full(problems, self._first_difference)

    def run(self, problems: Indices, accept: float) -> None:
        """Problems that miss a constraint by more than `accept` start once more, and keep the nearer outcome."""
        self._attempt(problems, seed=0)
        missed = self.violation().max(axis=1, initial=0)
        again = np.flatnonzero(missed > accept)
        if not len(again):
            return
        position, values = self.position[again], self.values[again]
        # Start afresh, with a penalty so high that the constraints come first.
        self.values[again] = np.nan
        self._multiplier[again] = 0
        self._violation[again] = np.inf
        self._penalty[again] = 1e3 * _FIRST_PENALTY
        self._difference[again] = self._first_difference
        self.is_at_an_edge[again] = False
        self.has_converged[again] = False
        self._attempt(again, seed=1)
        is_worse = ~(self.violation(again).max(axis=1) <= missed[again])
        self.position[again[is_worse]] = position[is_worse]
        self.values[again[is_worse]] = values[is_worse]

    def _attempt(self, chosen: Indices, seed: int) -> None:
        count = _SCANNED * self._unknowns
        starts = self._recentre(next(Quantiles(count, self._unknowns, seed).in_parts(count)))
        step = max(_VALUES_AT_ONCE // count, 1)
        for first in range(0, len(chosen), step):
            problems = chosen[first : first + step]
            self._scan(problems, starts[:, None])
            self._descend(problems[~np.isnan(self.values[problems, 0])], self._newton_step, _MOST_STEPS)
            self._refine(problems)
            edged = problems[self.is_at_an_edge[problems]]
            self._difference[edged] = 0.1
            self._descend(edged, self._creep, _MOST_CREEPS)

    def _refine(self, problems: Indices) -> None:
        """In a wide interval the optimum may be narrower than the differences, so finer ones must confirm it."""
        while True:
            is_open = self.has_converged[problems] & ~self.is_at_an_edge[problems]
            problems = problems[is_open & (self._difference[problems] > _FINER * max(1e-10, 100 * self._roughness))]
            if not len(problems):
                return
            before = self.position[problems]
            self.has_converged[problems] = False
            self._difference[problems] /= _FINER
            self._descend(problems, self._newton_step, _MOST_STEPS)
            problems = problems[abs(self.position[problems] - before).max(axis=1) > 0.1 * self._difference[problems]]

    def violation(self, problems: Any = slice(None)) -> Floats:
        """How far each constraint is missed, relative to its limit or else to its output's range."""
        values = self.values[problems, 1:]
        nearest = np.clip(values, self._low[problems], self._high[problems])
        return np.asarray(abs(values - nearest) / np.where(nearest != 0, abs(nearest), self._scale[problems, 1:]))

    def _scan(self, problems: Indices, trials: Floats) -> None:
        """Start from the best of many trials, which also give each output's scale."""
        low, high = self._low[problems], self._high[problems]
        values = self._evaluate(trials, problems)
        offsets = values - np.fmin.reduce(values, axis=0)
        offsets[..., 1:] = abs(values[..., 1:] - np.where(np.isfinite(low), low, high))
        # The median of those that are possible, since an output may soar at an edge.
        middle = np.isfinite(offsets).sum(axis=0, keepdims=True) // 2
        scale = np.take_along_axis(np.sort(offsets, axis=0), middle, axis=0)[0]
        scale = np.where(scale > 0, scale, np.fmax.reduce(abs(values), axis=0))
        self._scale[problems] = np.where(scale > 0, scale, 1.0)
        self._take_best(problems, np.broadcast_to(trials, (*values.shape[:2], self._unknowns)), values)

    def _excess(self, values: Floats, problems: Indices) -> Floats:
        """How far the constraints, shifted by their multipliers, lie beyond their limits, in their scales."""
        scale = self._scale[problems, 1:]
        shifted = values[..., 1:] + scale * self._multiplier[problems] / self._penalty[problems, None]
        return np.asarray((shifted - np.clip(shifted, self._low[problems], self._high[problems])) / scale)

    def _merit(self, values: Floats, problems: Indices) -> Floats:
        penalty = 0.5 * self._penalty[problems] * np.square(self._excess(values, problems)).sum(axis=-1)
        merit = values[..., 0] / self._scale[problems, 0] + penalty
        return np.where(np.isnan(merit), np.inf, merit)

    def _take_best(self, problems: Indices, trials: Floats, values: Floats) -> Floats:
        """Move to the best trial if it is better, and return how far that was."""
        merits = self._merit(values, problems)
        best = merits.argmin(axis=0), np.arange(len(problems))
        is_better = merits[best] < self._merit(self.values[problems], problems)
        moved = abs(trials[best] - self.position[problems]).max(axis=-1) * is_better
        self.position[problems[is_better]] = trials[best][is_better]
        self.values[problems[is_better]] = values[best][is_better]
        return np.asarray(moved)

    def _descend(self, problems: Indices, step: Callable[[Indices], Any], most: int) -> None:
        """`step` moves each problem, and tells whether it has come to rest for its present multipliers."""
        aim = max(1e-10, 0.01 * self._roughness)
        for _ in range(most):
            if not len(problems):
                return
            was_at_an_edge = self.is_at_an_edge[problems]
            at_rest = step(problems)
            resting = problems[at_rest]
            multiplier = self._penalty[resting, None] * self._excess(self.values[resting], resting)
            violation = abs(multiplier - self._multiplier[resting]).max(axis=1, initial=0) / self._penalty[resting]
            self.has_converged[resting] = (violation <= aim) | (self._penalty[resting] > _MOST_PENALTY)
            self._penalty[resting[violation > 0.1 * self._violation[resting]]] *= 10
            self._multiplier[resting] = multiplier
            self._violation[resting] = violation
            problems = problems[~self.has_converged[problems] & (self.is_at_an_edge[problems] == was_at_an_edge)]

    def _derivatives(self, problems: Indices) -> tuple[Floats, Floats]:
        """Of the scaled outputs, as [problem, output, unknown, ...]. The stencil stays in the cube."""
        count = self._unknowns
        step = self._difference[problems, None]
        position = self.position[problems]
        axes = np.eye(count)
        pairs = list(itertools.combinations(range(count), 2))
        offsets = np.array([np.zeros(count), *axes, *-axes, *(axes[i] + axes[j] for i, j in pairs)])
        centre = np.clip(position, step, 1 - step)
        values = self._evaluate(centre + step * offsets[:, None], problems) / self._scale[problems]
        middle, ahead, behind, across = np.split(values, [1, count + 1, 2 * count + 1])
        curvature = np.empty((count, count, *values.shape[1:]))
        curvature[np.diag_indices(count)] = ahead - 2 * middle + behind
        for (i, j), both in zip(pairs, across, strict=True):
            curvature[i, j] = curvature[j, i] = both - ahead[i] - ahead[j] + middle[0]
        hessian = np.moveaxis(curvature / step**2, (0, 1), (2, 3))
        gradient = np.moveaxis((ahead - behind) / (2 * step), 0, 2)
        return gradient + np.einsum("poij,pj->poi", hessian, position - centre), hessian

    def _newton_step(self, problems: Indices) -> Any:
        gradients, hessians = self._derivatives(problems)
        is_blind = ~np.isfinite(gradients).all(axis=(1, 2))  # the stencil reaches into what is impossible
        self._difference[problems[is_blind]] /= 10
        self.is_at_an_edge[problems] = is_blind & (self._difference[problems] < _FINEST_DIFFERENCE)
        gradients[is_blind], hessians[is_blind] = 0, 0

        position = self.position[problems]
        penalty = self._penalty[problems, None]
        excess = self._excess(self.values[problems], problems)
        weights = np.column_stack([np.ones(len(problems)), penalty * excess])
        gradient = np.einsum("po,poi->pi", weights, gradients)
        hessian = np.einsum("po,poij->pij", weights, hessians)
        stiffness = penalty * ((excess != 0) | (self._low[problems] == self._high[problems]))
        hessian += np.einsum("pc,pci,pcj->pij", stiffness, gradients[:, 1:], gradients[:, 1:])
        trials = np.clip(position + _LENGTHS[:, None, None] * _direction(position, gradient, hessian), 0, 1)
        # Straight downhill serves where the step is cut off by a bound, or runs into an idle constraint.
        downhill = -gradient / np.maximum(abs(gradient).max(axis=1, keepdims=True), 1e-300)
        trials = np.concatenate(
            [trials, np.clip(position + np.array([1e-2, 1e-4, 1e-6])[:, None, None] * downhill, 0, 1)]
        )
        values = self._evaluate(trials, problems)
        moved = self._take_best(problems, trials, values)
        # While a constraint is far off, its multiplier is set again long before the position is exact.
        enough = np.clip(0.01 * self.violation(problems).max(axis=1, initial=0), max(1e-9, self._roughness), 1e-3)
        is_whole_step = moved >= abs(trials[0] - position).max(axis=1)
        at_rest = ~is_blind & (moved <= np.where(is_whole_step, enough, 1e-9))
        is_blocked = at_rest & np.isnan(values[0, :, 0])
        self.is_at_an_edge[problems[is_blocked]] = True
        return at_rest & ~is_blocked

    def _creep(self, problems: Indices) -> Any:
        """Along the edge of what is possible there are no derivatives, so trials are scattered around the position."""
        radius = self._difference[problems, None]
        seed = int(1e3 * abs(np.log(radius.sum())))  # another at each step, and yet the same in every run
        offsets = np.random.default_rng(seed).normal(size=(32 * self._unknowns, 1, self._unknowns))
        trials = np.clip(self.position[problems] + radius * offsets, 0, 1)
        moved = self._take_best(problems, trials, self._evaluate(trials, problems))
        self._difference[problems] = np.minimum(radius[:, 0] * np.where(moved > 0, 1.3, 0.6), 0.3)
        at_rest = self._difference[problems] < 1e-8
        self._difference[problems[at_rest]] = 1e-3
        return at_rest


def _direction(position: Floats, gradient: Floats, hessian: Floats) -> Floats:
    """Newton's step for the unknowns that no bound holds. Curvature counts as positive, so it always leads downhill."""
    is_held = ((position <= 0) & (gradient > 0)) | ((position >= 1) & (gradient < 0))
    for _ in range(position.shape[1]):
        is_free = ~is_held
        curvatures, axes = np.linalg.eigh(hessian * is_free[:, :, None] * is_free[:, None])
        along = np.einsum("pij,pi->pj", axes, gradient * is_free)
        stiffness = np.maximum(abs(curvatures), abs(along) / _LONGEST_STEP + 1e-300)
        direction = -np.einsum("pij,pj->pi", axes, along / stiffness) * is_free
        leaves = ((position <= 0) & (direction < 0)) | ((position >= 1) & (direction > 0))
        if not leaves.any():
            break
        is_held |= leaves
    return np.asarray(direction)
