"""Working through a plan's chunks, one after the other.

The work that is done is counted, so that it can be resumed. Its unit is one of the plan's chunks. But where a stage's
cost cannot be known, the chunks are *paced*: they follow the time that its points turn out to take, and the unit is one
point.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration.values import Arrays
from sweepcore.engine.compute import compute_chunk
from sweepcore.engine.plan import Chunk, Plan
from sweepcore.engine.progress import Progress
from sweepcore.tiling import cut, extent, run_from

_PACED_NANOSECONDS = 1e9  # the work that an interruption may lose
_GROWTH = 8  # from one paced chunk to the next, since a few points tell little of the time that others take


class Filled(NamedTuple):
    """A chunk's outputs, with an axis for each dimension of the grid, and the units of work that they complete.

    With a `failure`, only the first of its points are complete, or none.
    """

    chunk: Chunk
    arrays: dict[str, NDArray[Any]]
    warning_counts: Counter[str]
    work: int
    failure: BaseException | None = None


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

    def attempt(self, chunk: Chunk, threads: int, progress: Progress, whole: Arrays | None = None) -> Filled:
        """`fill`, into new arrays or into the `whole` results. An error is returned, beside what was finished."""
        plan = self.plan
        if whole is None:
            arrays = {name: plan.blank(name, extent(chunk.region)) for name in chunk.outputs}
        else:
            arrays = {name: cut(whole[name], chunk.region) for name in _outputs_up_to(plan, chunk)}
        outputs = {name: arrays[name] for name in chunk.outputs}
        try:
            return Filled(chunk, outputs, self.fill(chunk, arrays, threads, progress), plan.work_in(chunk))
        except BaseException as failure:
            finished = _finished_points(plan, chunk, outputs) if plan.is_paced else 0
            return Filled(chunk, outputs, Counter(), finished, failure)


def filled_chunks(
    source: Source, threads: int, progress: Progress, done: int = 0, whole: Arrays | None = None
) -> Iterator[Filled]:
    """The work that remains after so much is `done`. With `whole`, those full-size arrays are filled in place."""
    progress.add_done(source.plan, done)
    for chunk in remaining_chunks(source, threads, done):
        progress.begin(source.plan, chunk)
        yield from handed_on(source.attempt(chunk, threads, progress, whole))
        progress.end()


def handed_on(filled: Filled) -> Iterator[Filled]:
    """What a failed or interrupted chunk has finished is handed on before its error is raised."""
    if filled.work:
        yield filled
    if filled.failure:
        raise filled.failure


def _outputs_up_to(plan: Plan, chunk: Chunk) -> list[str]:
    """The chunk's own outputs, and those of the smaller shapes, which are complete by then."""
    groups = list(plan.pieces)
    return [name for outputs in groups[: groups.index(chunk.outputs) + 1] for name in outputs]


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
        # One point for each thread, until the first has been timed.
        affordable = threads
        if not step.cost.is_guess:
            affordable *= max(int(_PACED_NANOSECONDS / step.cost.point), 1)
        chunk = Chunk(outputs, run_from(step.shape, done, size))
        # A longer run will do where most of its points are known already, as in an extension.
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
    unfinished = np.flatnonzero(~is_finished)
    return int(unfinished[0]) if len(unfinished) else is_finished.size
