"""Computing some outputs at chosen points of a plan's grid, within an allowance of work."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweepcore.engine.chunks import Source, filled_chunks
from sweepcore.engine.interpolation.axis import Indices
from sweepcore.engine.plan import Plan
from sweepcore.engine.progress import Progress
from sweepcore.engine.survey import Counted, Survey
from sweepcore.inputs.grid import Grid
from sweepcore.kernels.jit import Floats
from sweepcore.tiling import Region, Shape, cut

_CALL_NANOSECONDS = 2e6  # the Python around one computation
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

    def crossed(self, box: Region, chosen: Mapping[int, Indices]) -> Floats:
        """At every combination of the indices that are `chosen` along some axes of a box, and all along its others."""
        arrays = self._within(box)
        for axis, indices in chosen.items():
            arrays |= {name: array.take(indices, axis) for name, array in arrays.items() if array.shape[axis] > 1}
        shape = tuple(len(chosen[axis]) if axis in chosen else part.stop - part.start for axis, part in enumerate(box))
        return self._computed(arrays, shape, self._grid.input_dims)

    def scattered(self, box: Region, points: Mapping[int, Indices]) -> Floats:
        """At points whose indices along some axes go together. They lie along the first of those axes."""
        first, *others = points
        count = len(points[first])
        arrays = self._within(box)
        for name, array in arrays.items():
            if varied := [axis for axis in points if array.shape[axis] > 1]:
                picked = np.moveaxis(array, varied, range(len(varied)))[tuple(points[axis] for axis in varied)]
                sizes = [size for axis, size in enumerate(array.shape) if axis not in varied]
                padded = picked.reshape(count, *[1] * (len(varied) - 1), *sizes)
                arrays[name] = np.moveaxis(padded, range(len(varied)), varied).swapaxes(varied[0], first)

        dims = self._grid.dims
        joined = {dims[axis] for axis in points}
        input_dims = {
            name: (own - joined) | {dims[first]} if own & joined else own for name, own in self._grid.input_dims.items()
        }
        sizes = [1 if axis in others else part.stop - part.start for axis, part in enumerate(box)]
        sizes[first] = count
        return self._computed(arrays, tuple(sizes), input_dims)

    def _within(self, box: Region) -> dict[str, NDArray[Any]]:
        """Along an axis on which the outputs do not depend, the box holds just the first value."""
        return {name: cut(array, box) for name, array in self._grid.values.arrays.items()}

    def _computed(self, arrays: dict[str, NDArray[Any]], shape: Shape, input_dims: dict[str, set[str]]) -> Floats:
        grid = replace(self._grid, shape=shape, values=replace(self._grid.values, arrays=arrays), input_dims=input_dims)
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
