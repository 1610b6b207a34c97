"""Sobol's indices by the estimators of Saltelli et al. (2010), summed as the samples arrive.

They are those of SciPy's `sobol_indices`, which must hold all samples at once and takes none that is missing.

The errors come from the scatter between batches, into which the samples are dealt at random. They are therefore the
errors that random samples would have. Runs of one Sobol sequence would not serve: they can all share one error.
"""

from typing import NamedTuple

import numpy as np

from sweepcore.kernels.jit import Floats, Integers, kernel

BATCHES = 16
_ROUNDING = 1e-28  # a variance over the mean square, below which the output is constant
_COUNT, _SUM, _SQUARES = range(3)
_PRODUCT, _CHANGE, _CHANGE_SQUARED = range(3)


class Indices(NamedTuple):
    """Each is [parameter, point]."""

    total_order: Floats
    first_order: Floats
    total_order_error: Floats
    first_order_error: Floats


@kernel
def _add(values: Floats, batches: Integers, centre: Floats, moments: Floats, changes: Floats) -> None:
    """Add some samples to the sums, in the output's own units.

    values: [sample, page, point], as `SobolSums.add` takes them.
    batches: the batch of each sample.
    centre: each point's first value, from which its others count, so that a large mean costs no digits.
    moments: [count, sum or sum of squares, batch, point] of the two sets.
    changes: [batch, varied parameter, kind of sum, point] of what each parameter changes in the first set.
    """
    points = values.shape[2]
    is_whole = np.empty(points, np.bool_)
    for sample in range(len(values)):
        batch, pages = batches[sample], values[sample]
        for point in range(points):
            is_whole[point] = True
        for page in range(len(pages)):
            for point in range(points):
                is_whole[point] &= abs(pages[page, point]) < np.inf
        for point in range(points):
            if is_whole[point]:
                centre[point] = pages[0, point] if np.isnan(centre[point]) else centre[point]
                first = pages[0, point] - centre[point]
                second = pages[1, point] - centre[point]
                moments[_COUNT, batch, point] += 1
                moments[_SUM, batch, point] += first + second
                moments[_SQUARES, batch, point] += first * first + second * second
        for varied in range(len(pages) - 2):
            sums = changes[batch, varied]
            for point in range(points):
                change = pages[varied + 2, point] - pages[0, point] if is_whole[point] else 0.0
                sums[_PRODUCT, point] += change * (pages[1, point] - centre[point] if is_whole[point] else 0.0)
                sums[_CHANGE, point] += change
                sums[_CHANGE_SQUARED, point] += change * change


class SobolSums:
    """A sample is left out at a point where any of its values there is not finite."""

    def __init__(self, count: int, varied: int, points: int) -> None:
        self._batches = np.random.default_rng(0).permutation(count) % BATCHES
        self._centre = np.full(points, np.nan)
        self._moments = np.zeros((3, BATCHES, points))
        self._changes = np.zeros((BATCHES, varied, 3, points))

    @property
    def counts(self) -> Floats:
        return np.asarray(self._moments[_COUNT])

    def add(self, start: int, values: Floats) -> None:
        """`values[sample, page, point]`: the pages are the two sets, and then one for each varied parameter."""
        batches = self._batches[start : start + len(values)]
        _add(np.require(values, requirements=["C", "W"]), batches, self._centre, self._moments, self._changes)

    def indices(self, noise: float = 0.0) -> Indices:
        """They are NaN at a point where the output's standard deviation is below its `noise`, or is only rounding."""
        counts, sums, squares = self._moments
        product, change, change_squared = np.moveaxis(self._changes, 2, 0)
        with np.errstate(all="ignore"):
            mean = sums.sum(axis=0) / (2 * counts.sum(axis=0))
            variances = (squares / 2 - mean * sums + mean**2 * counts)[:, None]
            variance = variances.sum(axis=0)
            variance[variance <= counts.sum(axis=0) * (_ROUNDING * self._centre**2 + noise**2)] = np.nan
            parts = change_squared / 2, product - mean * change
            indices = [part.sum(axis=0) / variance for part in parts]
            residuals = (part - index * variances for part, index in zip(parts, indices, strict=True))
            errors = [np.sqrt(BATCHES * residual.var(axis=0, ddof=1)) / variance for residual in residuals]
        return Indices(*indices, *errors)
