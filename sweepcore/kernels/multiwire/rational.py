"""Many frequencies from a few dozen solutions, by rational interpolation with a check at every frequency.

Eddy currents decay without ringing, so every resistance and inductance of a cable is a real function of ω², and all
have the same poles, on the negative axis. With t = ln ω and supports t_j, one set of barycentric weights serves all:

    f(t) = Σ c_j f(t_j) / Σ c_j,    c_j = w_j / sinh(t − t_j)

The weights come by least squares from samples that are held out of the supports. Three such fits hold out different
samples, since two may agree by chance. More are solved for wherever the fits differ, until they agree and have foretold
the last ones. Real functions take more samples than Z would, but they keep R's digits beside a large ωL, and serve for
the shield's loss too.
"""

import functools
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.kernels.jit import Floats

# Over thousands of bands of random cables, from foil to steel pipe, these kept every error below the tolerance.
_FIRST_SAMPLES, _SAMPLES_A_NEPER = 8, 0.2  # the second for each digit of the tolerance
_FITS = 3  # each holds out one sample in so many
_SURE = 0.1  # tolerances between the fits, beyond which a frequency is solved after all
_AGREEMENT, _SURPRISE = 0.2, 1.0  # tolerances, between the fits, and between them and a new sample
_SMALLEST_BATCH = 4  # of new samples
_FEW = 40  # samples, below which two batches in a row must be foretold
_CANDIDATES = 300  # frequencies among which the samples are chosen
_COMBINATIONS = 16  # random sums of the functions, which stand for all of them in the least squares
_VALUES_AT_ONCE = 2**17


class Samples(NamedTuple):
    t: Floats
    values: Floats  # [sample, function]
    sizes: Floats  # that the errors are measured by


class Fit(NamedTuple):
    supports: NDArray[np.bool_]
    weights: Floats


Solver = Callable[[Floats], tuple[Floats, Floats] | None]  # values and sizes at some frequencies, if they converge


def _first_samples(nepers: float, tolerance: float) -> int:
    return _FIRST_SAMPLES + int(_SAMPLES_A_NEPER * -math.log10(tolerance) * nepers)


def expected_samples(lowest: float, highest: float, tolerance: float) -> float:
    return 2 * _first_samples(math.log(highest) - math.log(lowest), tolerance)


def interpolate(frequency: Floats, solve: Solver, tolerance: float) -> tuple[Floats, NDArray[np.bool_]] | None:
    """The values at rising frequencies above 0, and where they are in doubt; None if sampling would not pay."""
    t = np.log(frequency)
    candidates = frequency[_spread(t, _CANDIDATES)]
    if (found := _sample(candidates, solve, tolerance, most=min(len(t) // 2, len(candidates)))) is None:
        return None
    samples, fits = found
    slices = np.array_split(t, -(-len(t) * max(samples.values.shape) // _VALUES_AT_ONCE))
    values, doubt = (
        np.concatenate(each) for each in zip(*(_evaluate(samples, fits, part) for part in slices), strict=True)
    )
    return values, doubt > _SURE * tolerance


def _spread(t: Floats, count: int) -> NDArray[np.intp]:
    return np.unique(np.searchsorted(t, np.linspace(t[0], t[-1], count)).clip(0, len(t) - 1))


def _sample(frequency: Floats, solve: Solver, tolerance: float, most: int) -> tuple[Samples, list[Fit]] | None:
    t = np.log(frequency)
    new = _spread(t, _first_samples(t[-1] - t[0], tolerance))
    # The ends have neighbours on one side only, so they get a near one.
    new = np.union1d(new, [new[1] // 3, new[-1] - (new[-1] - new[-2]) // 3])
    batches, foretold, passes, is_open = [], None, 0, np.ones(len(t), bool)
    while len(new) and (~is_open).sum() + len(new) <= most and (solved := solve(frequency[new])) is not None:
        is_open[new] = False
        batches.append(Samples(t[new], *solved))
        joined = [np.concatenate(each) for each in zip(*batches, strict=True)]
        samples = Samples(*(each[np.argsort(joined[0])] for each in joined))
        if len(samples.t) <= 2 * _FITS or not np.isfinite(samples.values / samples.sizes).all():
            return None
        fits = [_fit(samples, first) for first in range(1, _FITS + 1)]
        values, doubt = _evaluate(samples, fits, t)
        is_foretold = foretold is not None and (abs(foretold - solved[0]) <= _SURPRISE * tolerance * solved[1]).all()
        passes = passes + 1 if is_foretold else 0
        # Few samples leave the weights free, and the fits may then agree by chance.
        if passes > (len(samples.t) < _FEW) and doubt.max() <= _AGREEMENT * tolerance:
            return samples, fits
        # The worst frequency of each doubtful gap between samples; an even number shares out well among cores.
        worst = np.flatnonzero(is_open)[np.argsort(-doubt[is_open], kind="stable")]
        leaders = np.sort(np.unique(np.searchsorted(samples.t, t[worst]), return_index=True)[1])
        count = max(int((doubt[worst[leaders]] > _AGREEMENT * tolerance).sum()), _SMALLEST_BATCH, len(samples.t) // 10)
        new = np.sort(worst[leaders[: count + count % 2]])
        foretold = values[new]
    return None


@functools.lru_cache(maxsize=8)
def _mixing(functions: int) -> Floats:
    if functions <= _COMBINATIONS:
        return np.eye(functions)
    return np.random.default_rng(0).standard_normal((_COMBINATIONS, functions))


def _fit(samples: Samples, first: int) -> Fit:
    """The weights that best meet the samples held out, from the `first` on."""
    t, values, sizes = samples
    held = np.zeros(len(t), bool)
    held[first:-1:_FITS] = True
    mixing = _mixing(values.shape[1])
    # Neighbouring functions mostly share their sizes, and each such run is mixed once for all the held samples.
    starts = np.flatnonzero(np.append(True, (sizes[:, 1:] != sizes[:, :-1]).any(axis=0)))
    runs = (slice(*ends) for ends in itertools.pairwise([*starts, values.shape[1]]))
    mixed = np.tensordot(1 / sizes[held][:, starts], [mixing[:, run] @ values[:, run].T for run in runs], 1)
    differences = mixed[np.arange(len(mixed)), :, np.flatnonzero(held), None] - mixed[..., ~held]
    loewner = (differences / np.sinh(t[held, None, None] - t[~held])).reshape(-1, (~held).sum())
    norms = np.linalg.norm(loewner, axis=0) + 1e-300
    return Fit(~held, _nearest_null(loewner / norms) / norms)


def _nearest_null(matrix: Floats) -> Floats:
    """The vector that the matrix shrinks most, by inverse iteration on its triangular factor."""
    from scipy.linalg import lapack

    rows, columns = matrix.shape
    if rows < columns:
        return np.asarray(np.linalg.svd(matrix)[2][-1])
    triangle = np.asfortranarray(lapack.dgeqrt(min(columns, 16), matrix)[0][:columns])
    np.fill_diagonal(triangle, np.where(triangle.diagonal() == 0, 1e-30, triangle.diagonal()))
    vector = np.ones(columns)
    for _ in range(4):
        for is_transposed in (1, 0):
            vector = lapack.dtrtrs(triangle, vector, trans=is_transposed)[0]
            vector /= abs(vector).max()
    return vector


def _evaluate(samples: Samples, fits: list[Fit], t: Floats) -> tuple[Floats, Floats]:
    """The values, and how far the fits differ. Each counts the less, the more it magnifies its samples' errors."""
    distance = np.sinh(t[:, None] - samples.t)
    is_sample = distance == 0
    below, above = np.searchsorted(samples.t, t, "right") - 1, np.searchsorted(samples.t, t)
    sizes = np.minimum(samples.sizes.take(below, 0, mode="clip"), samples.sizes.take(above, 0, mode="clip"))
    shares = np.zeros((len(fits), *distance.shape))
    with np.errstate(all="ignore"):
        for share, (supports, weights) in zip(shares, fits, strict=True):
            terms = weights / distance[:, supports]
            share[:, supports] = terms / terms.sum(axis=1, keepdims=True)
            share[is_sample.any(axis=1)] = is_sample[is_sample.any(axis=1)]
        trust = abs(shares).sum(axis=2, keepdims=True) ** -2
        values = (trust * shares).sum(axis=0) / trust.sum(axis=0) @ samples.values
        differences = (shares - np.roll(shares, 1, axis=0)) @ samples.values  # of each fit from the next
        doubt = (abs(differences).max(axis=0) / sizes).max(axis=1)
    return values, np.nan_to_num(doubt, nan=np.inf)
