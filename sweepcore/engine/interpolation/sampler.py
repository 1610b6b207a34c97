"""Computing some outputs at chosen points of a plan's grid, within an allowance of work."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from sweepcore.engine.chunks import Source, filled_chunks
from sweepcore.engine.interpolation.axis import Indices
from sweepcore.engine.plan import Plan
from sweepcore.engine.progress import Progress
from sweepcore.engine.survey import Counted, Survey
from sweepcore.inputs.grid import Grid
from sweepcore.kernels.jit import Floats
from sweepcore.tiling import Region, Shape, cut, extent

_CALL_NANOSECONDS = 4e6  # the Python around one computation, and the other cores' wait while a short one runs
_TIMED_NANOSECONDS = 1e7  # what a point of an uncompiled function is taken to cost, since its user asks to interpolate


class TooCostlyError(Exception):
    """The allowance does not cover the points that were asked for."""


class KernelWarnedError(Exception):
    """A kernel warns of some of the points. Only computing them all tells of how many it does."""

    def __init__(self, values: Floats) -> None:
        self.values = values


class Sampler:
    """It gives all the `outputs` of a point as one row of real *entries*, along the last axis of an array.

    A matrix has an entry for each of its elements, and a complex number has two. `allowance` is the work that may still
    be done, in the estimated nanoseconds by which the engine sizes its blocks.
    """

    def __init__(self, plan: Plan, grid: Grid, outputs: Sequence[str], threads: int) -> None:
        self.plan = plan
        self.outputs = tuple(outputs)
        self.allowance = 0.0
        self._grid = grid.unlabelled()
        self._threads = threads
        self.entries: dict[str, slice] = {}
        self.width = 0
        for name in outputs:
            count = math.prod(plan.trailing(name)) * (2 if plan.dtype(name).kind == "c" else 1)
            self.entries[name] = slice(self.width, self.width + count)
            self.width += count

    def cost(self, shape: Shape, plan: Plan | None = None) -> float:
        """Of computing a piece of the grid."""
        plan = plan or self.plan
        if plan.is_timed:
            return _TIMED_NANOSECONDS * math.prod(shape)
        return plan.nanoseconds(self.outputs, shape)

    def values_at(self, box: Region, chosen: Mapping[int, Indices]) -> Floats:
        """At every combination of the indices that are `chosen` along some axes of a box, and all along its others.

        Such points make a grid of their own, so they share their set-up as those of a plain sweep do.
        """
        arrays = {name: cut(array, box) for name, array in self._grid.values.arrays.items()}
        for axis, indices in chosen.items():
            arrays |= {name: array.take(indices, axis) for name, array in arrays.items() if array.shape[axis] > 1}
        shape = tuple(len(chosen[axis]) if axis in chosen else size for axis, size in enumerate(extent(box)))
        return self._computed(replace(self._grid, shape=shape, values=replace(self._grid.values, arrays=arrays)))

    def _computed(self, grid: Grid) -> Floats:
        shape = grid.shape
        plan = Plan(self.plan.model, grid, self.outputs, are_chosen=True)
        cost = self.cost(shape, plan) + _CALL_NANOSECONDS
        if cost > self.allowance:
            raise TooCostlyError
        self.allowance -= cost

        plan.survey = Survey(plan.model, grid.values, shape, Counted(shape, impossible_points=0))
        results = {name: plan.blank(name, plan.shapes[name]) for name in self.outputs}
        with Progress(plan, None if plan.is_timed else False) as bar:
            chunks = list(filled_chunks(Source(plan), self._threads, bar, whole=results))
        rows = [array.reshape(*array.shape[: len(shape)], -1).view(float) for array in results.values()]
        values = np.concatenate([np.broadcast_to(row, (*shape, row.shape[-1])) for row in rows], axis=-1)
        if any(chunk.warning_counts for chunk in chunks):
            raise KernelWarnedError(values)
        return values
