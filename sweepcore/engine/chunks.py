"""Working through a plan's chunks, one after the other.

Work is counted in steps, so that it can be resumed. A step is one of the plan's chunks. But where a stage's cost cannot
be known, the chunks follow the time that its points turn out to take, and a step is then one point.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration.values import Arrays
from sweepcore.engine.compute import Computed, compute_chunk
from sweepcore.engine.plan import Chunk, Plan
from sweepcore.engine.progress import Progress
from sweepcore.tiling import cut, extent, run_from

_PACED_NANOSECONDS = 1e9  # the work that an interruption may lose
_GROWTH = 8  # from one paced chunk to the next, since a few points tell little of the time that others take


class Filled(NamedTuple):
    """A chunk's outputs, with an axis for each dimension of the grid, and the steps of work that they complete."""

    chunk: Chunk
    arrays: dict[str, NDArray[Any]]
    warning_counts: Counter[str]
    steps: int


class Source:
    """Where a chunk's values come from. This one computes them all, and others know a quicker way."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def fill(self, chunk: Chunk, arrays: Arrays, threads: int, progress: Progress) -> Counter[str]:
        """Fill in the chunk's outputs, and count what its kernels warn of. `arrays` may hold finished ones too."""
        return compute_chunk(self.plan, chunk, threads, progress, arrays).warning_counts

    def points_to_compute(self, chunk: Chunk) -> int:
        return math.prod(extent(chunk.region))

    def attributes(self, name: str) -> dict[str, Any]:
        """What an output is to say of how it came about."""
        return {}

    def computed(self, chunk: Chunk, threads: int) -> Computed:
        """A chunk by itself, as a worker of Dask's makes it."""
        arrays = {name: self.plan.blank(name, extent(chunk.region)) for name in chunk.outputs}
        return Computed(arrays, self.fill(chunk, arrays, threads, Progress(self.plan, False)))


def filled_chunks(
    source: Source, threads: int, progress: Progress, done: int = 0, whole: Arrays | None = None
) -> Iterator[Filled]:
    """The work that remains after so many steps are `done`. With `whole`, those full-size arrays are filled in place.

    If a paced chunk fails or is interrupted, its finished points are handed on before the error is.
    """
    plan = source.plan
    progress.add_done(plan, done)
    for chunk in remaining_chunks(source, threads, done):
        if whole is None:
            arrays = {name: plan.blank(name, extent(chunk.region)) for name in chunk.outputs}
        else:
            arrays = {name: cut(array, chunk.region) for name, array in whole.items() if _is_begun(plan, name, chunk)}
        outputs = {name: arrays[name] for name in chunk.outputs}
        progress.begin(plan, chunk)
        try:
            warning_counts = source.fill(chunk, arrays, threads, progress)
        except BaseException:
            if plan.is_paced and (finished := _finished_points(plan, chunk, outputs)):
                yield Filled(chunk, outputs, Counter(), finished)
            raise
        yield Filled(chunk, outputs, warning_counts, plan.steps_in(chunk))
        progress.end()


def _is_begun(plan: Plan, name: str, chunk: Chunk) -> bool:
    """Whether an output is in this chunk or in earlier ones, which leave it complete."""
    for names in plan.pieces:
        if name in names:
            return True
        if names == chunk.outputs:
            break
    return False


def remaining_chunks(source: Source, threads: int, done: int) -> Iterator[Chunk]:
    if source.plan.is_paced:
        return _paced(source, threads, done)
    return itertools.islice(source.plan.chunks(), done, None)


def _paced(source: Source, threads: int, done: int) -> Iterator[Chunk]:
    """Runs of points in the grid's order, each of which takes about a second by the latest timing."""
    plan = source.plan
    [step], [outputs] = plan.steps, plan.pieces
    size = threads
    while done < math.prod(step.shape):
        affordable = threads
        if not step.cost.is_guess:
            affordable *= max(int(_PACED_NANOSECONDS / step.cost.point), 1)
        chunk = Chunk(outputs, run_from(step.shape, done, size))
        while size > affordable and source.points_to_compute(chunk) > affordable:
            size = max(size // 2, affordable)
            chunk = Chunk(outputs, run_from(step.shape, done, size))
        yield chunk
        done += math.prod(extent(chunk.region))
        size = min(_GROWTH * size, plan.points_that_fit(outputs))


def _finished_points(plan: Plan, chunk: Chunk, arrays: Arrays) -> int:
    """How many of an unfinished chunk's points, counted from its first, have their values or cannot exist."""
    shape = extent(chunk.region)
    is_finished = np.ones(shape, bool)
    for array in arrays.values():
        is_finished &= ~np.isnan(array).any(axis=tuple(range(len(shape), array.ndim)))
    if (impossible := plan.survey.impossible(plan.steps[0].shape, chunk.region)) is not None:
        is_finished |= impossible
    return int(np.argmin(np.append(is_finished, False)))
