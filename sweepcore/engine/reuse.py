"""Filling a grid from an earlier result, so that only its new points are computed.

New values may lie anywhere among the old ones. But on a second grid, whose axes list the old values first, the new
points of any chunk make a few boxes. The engine computes those like any other chunk, and they are put in their places.
"""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.engine.compute import Computed, compute_chunk
from sweepcore.engine.plan import Chunk, Plan
from sweepcore.engine.progress import Progress
from sweepcore.engine.survey import Survey
from sweepcore.inputs.grid import Grid
from sweepcore.tiling import align, extent

Indices = NDArray[np.intp]


class Earlier(NamedTuple):
    """An earlier result on a part of a grid.

    outputs: they may still lie in their file.
    places: for each dimension that has grown, where each of its values stands in that result, or -1 if it is new.
    """

    outputs: Mapping[str, xr.Variable]
    places: Mapping[str, Indices]


class _Run(NamedTuple):
    """A chunk's old values along one axis, or its new ones."""

    is_new: bool
    in_chunk: Indices
    in_second_grid: slice
    in_earlier: Indices


class Reuse:
    """Computes a plan's chunks, as `compute_chunk` does, from an earlier result and its missing points."""

    def __init__(self, plan: Plan, grid: Grid, earlier: Earlier) -> None:
        self._plan = plan
        self._earlier = earlier
        self._grown = {plan.dims.index(dim): places for dim, places in earlier.places.items()}
        self._reusable = [name for name in plan.outputs if name in earlier.outputs and not self._is_a_series(name)]

        arrays = dict(grid.values.arrays)
        for axis, places in self._grown.items():
            old_first = np.argsort(places < 0, kind="stable")
            arrays |= {name: array.take(old_first, axis) for name, array in arrays.items() if array.shape[axis] > 1}
        second_grid = replace(grid, values=replace(grid.values, arrays=arrays))
        self._second_plan = Plan(plan.model, second_grid, plan.outputs, are_chosen=True)
        self._second_plan.survey = Survey(plan.model, second_grid.values, grid.shape, plan.survey.counted)

    def __call__(self, chunk: Chunk, threads: int, progress: Progress) -> Computed:
        shape = self._plan.shapes[chunk.outputs[0]]
        runs = [self._runs(axis, part, size) for axis, (part, size) in enumerate(zip(chunk.region, shape, strict=True))]
        names = [name for name in chunk.outputs if name in self._reusable]
        arrays = {name: np.empty(extent(chunk.region) + self._plan.trailing(name)) for name in names}
        warning_counts: Counter[str] = Counter()

        # The box of old points comes first, if the chunk has one.
        for box in itertools.product(*runs):
            target = _outer([run.in_chunk for run in box])
            if not any(run.is_new for run in box):
                pieces = {name: self._read(name, box) for name in arrays}
                arrays = {name: arrays[name] for name in arrays if self._is_complete(name, pieces[name], box)}
            elif arrays:
                pieces, counts = compute_chunk(self._second_plan, Chunk(tuple(arrays), _region(box)), threads, progress)
                warning_counts += counts
            for name, array in arrays.items():
                array[target] = pieces[name]

        if rest := tuple(name for name in chunk.outputs if name not in arrays):
            pieces, counts = compute_chunk(self._plan, Chunk(rest, chunk.region), threads, progress)
            arrays |= pieces
            warning_counts += counts
        return Computed(arrays, warning_counts)

    def _is_a_series(self, name: str) -> bool:
        """Whether its points share one solution along a grown axis, as the times of a step response do."""
        steps = self._plan.steps_for([name])
        return any(axis in self._grown for step in steps if step.stage.series for axis in step.column_axes)

    def _runs(self, axis: int, part: slice, size: int) -> list[_Run]:
        """Along one axis, on which the outputs have this size."""
        if axis not in self._grown or size == 1:
            return [_Run(False, np.arange(part.stop - part.start), part, np.arange(part.start, part.stop))]
        places = self._grown[axis]
        runs = []
        for is_new in (False, True):
            is_member = (places < 0) == is_new
            in_chunk = np.flatnonzero(is_member[part])
            start = np.count_nonzero(is_member[: part.start]) + (np.count_nonzero(~is_member) if is_new else 0)
            if len(in_chunk):
                runs.append(_Run(is_new, in_chunk, slice(start, start + len(in_chunk)), places[part][in_chunk]))
        return runs

    def _read(self, name: str, box: Sequence[_Run]) -> NDArray[np.float64]:
        """The earlier values in a box, with an axis for each dimension of the grid."""
        output = self._earlier.outputs[name]
        wanted = {dim: run.in_earlier for dim, run in zip(self._plan.dims, box, strict=True) if dim in output.dims}
        # A file gives a plain block far more quickly than scattered values.
        block = output.isel({dim: slice(places.min(), places.max() + 1) for dim, places in wanted.items()}).compute()
        block = block.isel({dim: _compact(places - places.min()) for dim, places in wanted.items()})
        return align(block.values, block.dims, (*self._plan.dims, *self._plan.trailing_dims(name)))

    def _is_complete(self, name: str, values: NDArray[np.float64], box: Sequence[_Run]) -> bool:
        """A gap at a possible point must be computed: its sweep was stopped, or only new values make it possible."""
        gaps = np.isnan(values)
        if not gaps.any():
            return True
        impossible = self._second_plan.survey.impossible(self._plan.shapes[name], _region(box))
        trailing_axes = tuple(range(len(box), gaps.ndim))
        return impossible is not None and not (gaps.any(axis=trailing_axes) & ~impossible).any()


def _region(box: Sequence[_Run]) -> tuple[slice, ...]:
    return tuple(run.in_second_grid for run in box)


def _compact(indices: Indices) -> Any:
    """Consecutive indices as a slice, which copies faster."""
    is_consecutive = bool((np.diff(indices) == 1).all())
    return slice(indices[0], indices[-1] + 1) if is_consecutive else indices


def _outer(indices: Sequence[Indices]) -> tuple[Any, ...]:
    """An index for every combination of these, one array for each axis."""
    compact = tuple(map(_compact, indices))
    scattered = sum(not isinstance(index, slice) for index in compact)
    return compact if scattered <= 1 else np.ix_(*indices)
