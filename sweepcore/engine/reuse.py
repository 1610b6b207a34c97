"""Filling a grid from an earlier result, so that only its new points are computed.

New values may lie anywhere among the old ones. But on a second grid, whose axes list the old values first, the new
points of any chunk make a few boxes. The engine computes those like any other chunk, and they are put in their places.
"""

import itertools
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration.values import Arrays
from sweepcore.engine.chunks import Source
from sweepcore.engine.compute import compute_chunk
from sweepcore.engine.interpolation.source import Interpolation
from sweepcore.engine.plan import Chunk, Plan
from sweepcore.engine.progress import Progress
from sweepcore.engine.survey import Survey
from sweepcore.inputs.grid import Grid
from sweepcore.storage.conventions import ERROR_KEY
from sweepcore.tiling import Region, align, extent, whole_of

Indices = NDArray[np.intp]
_CLEARLY = 0.02  # a relative difference that no built-in model's own error explains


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

    def end(self, last: bool) -> "_Run":
        """The run's first value alone, or its last."""
        place = len(self.in_chunk) - 1 if last else 0
        start = self.in_second_grid.start + place
        return _Run(self.is_new, self.in_chunk[[place]], slice(start, start + 1), self.in_earlier[[place]])


_Regions = dict[tuple[str, ...], list[Region]]  # for some outputs that share a shape
_Box = tuple[_Run, ...]  # one run for each axis


class Reuse(Source):
    """Fills a plan's chunks from an earlier result, and computes only the points that it lacks.

    With an `accuracy`, those points may be interpolated among themselves.
    """

    def __init__(self, plan: Plan, grid: Grid, earlier: Earlier, accuracy: float, threads: int) -> None:
        super().__init__(plan)
        self._earlier = earlier
        self._grown = {plan.dims.index(dim): places for dim, places in earlier.places.items()}
        self._reusable = [name for name in plan.outputs if name in earlier.outputs and not self._is_a_series(name)]

        arrays = dict(grid.values.arrays)
        numeric_axes = grid.numeric_axes() if accuracy else {}
        for axis, places in self._grown.items():
            old_first = np.argsort(places < 0, kind="stable")
            arrays |= {name: array.take(old_first, axis) for name, array in arrays.items() if array.shape[axis] > 1}
            if grid.dims[axis] in numeric_axes:
                numeric_axes[grid.dims[axis]] = numeric_axes[grid.dims[axis]][old_first]
        second_grid = replace(grid, values=replace(grid.values, arrays=arrays), numeric_axes=lambda: numeric_axes)
        self._second_plan = Plan(plan.model, second_grid, plan.outputs, are_chosen=True)
        self._second_plan.steps = plan.steps  # and so their timings
        self._second_plan.survey = Survey(plan.model, second_grid.values, grid.shape, plan.survey.counted)

        self._of_new_points = Source(self._second_plan)
        self._of_other_outputs = Source(plan)
        if accuracy:
            new_regions, other_regions = self._regions_to_fill()
            self._of_new_points = Interpolation(self._second_plan, second_grid, accuracy, threads, new_regions)
            self._of_other_outputs = Interpolation(plan, grid, accuracy, threads, other_regions)

    def _regions_to_fill(self) -> tuple[_Regions, _Regions]:
        """For the outputs that are kept, the new boxes of the second grid; and for the others, the whole grid."""
        new_regions: _Regions = {}
        other_regions: _Regions = {}
        for outputs in self.plan.pieces:
            whole = whole_of(self.plan.shapes[outputs[0]])
            if kept := tuple(name for name in outputs if name in self._reusable):
                new_regions[kept] = list(map(_region, self._boxes(Chunk(kept, whole))[1]))
            if others := tuple(name for name in outputs if name not in kept):
                other_regions[others] = [whole]
        return new_regions, other_regions

    def attributes(self, name: str) -> dict[str, Any]:
        """An output's error of interpolation is the larger of its old points' and its new ones'."""
        known = [self._of_new_points.attributes(name), self._of_other_outputs.attributes(name)]
        if name in self._earlier.outputs:
            known.append(self._earlier.outputs[name].attrs)
        errors = [float(attrs[ERROR_KEY]) for attrs in known if ERROR_KEY in attrs]
        return {ERROR_KEY: max(errors)} if errors else {}

    def fill(self, chunk: Chunk, arrays: Arrays, threads: int, progress: Progress) -> Counter[str]:
        old_box, new_boxes = self._boxes(chunk)
        reused = self._reused(chunk, old_box)
        warning_counts: Counter[str] = Counter()
        if old_box is not None:
            for name, values in reused.items():
                arrays[name][_target(old_box)] = values
        if reused:
            for box in new_boxes:
                warning_counts += self._fill_box(box, {name: arrays[name] for name in reused}, threads, progress)

        others = [name for name in chunk.outputs if name not in reused]
        added = tuple(name for name in others if name not in self._reusable)
        with_gaps = tuple(name for name in others if name in self._reusable)
        # They may build on the finished outputs, unless those were interpolated.
        known = {name: arrays[name] for name in arrays if name not in others and not self._is_interpolated(name)}
        for outputs in filter(None, (added, with_gaps)):
            own = known | {name: arrays[name] for name in outputs}
            warning_counts += self._of_other_outputs.fill(Chunk(outputs, chunk.region), own, threads, progress)
        return warning_counts

    def _fill_box(self, box: _Box, arrays: Arrays, threads: int, progress: Progress) -> Counter[str]:
        """Compute a box of new points, and put them in their places in the chunk's arrays."""
        new = {name: self.plan.blank(name, extent(_region(box))) for name in arrays}
        try:
            return self._of_new_points.fill(Chunk(tuple(new), _region(box)), new, threads, progress)
        finally:  # a slow function's finished points outlast its error
            for name, values in new.items():
                arrays[name][_target(box)] = values

    def _is_interpolated(self, name: str) -> bool:
        return bool(self.attributes(name).get(ERROR_KEY))

    def points_to_compute(self, chunk: Chunk) -> int:
        old_box, new_boxes = self._boxes(chunk)
        if len(self._reused(chunk, old_box)) < len(chunk.outputs):
            return super().points_to_compute(chunk)
        return sum(self._of_new_points.points_to_compute(Chunk(chunk.outputs, _region(box))) for box in new_boxes)

    def rescaled(self) -> list[str]:
        """The earlier outputs that have been multiplied or shifted in place, which leaves no other trace.

        Two of their points are computed again. A solver's own errors differ from one value to the next.
        """
        names = []
        for outputs in self.plan.pieces:
            kept = tuple(name for name in outputs if name in self._reusable)
            if not kept or any(step.stage.sequential for step in self.plan.steps_for(kept)):
                continue
            whole = whole_of(self.plan.shapes[kept[0]])
            corners = [self._old_corner(whole, last) for last in (False, True)]
            again = [compute_chunk(self._second_plan, Chunk(kept, _region(box)), 1).arrays for box in corners]
            for name in kept:
                stored = np.ravel([self._read(name, box) for box in corners])
                if _is_rescaled(stored, np.ravel([arrays[name] for arrays in again])):
                    names.append(name)
        return names

    def _old_corner(self, whole: Region, last: bool) -> _Box:
        """The first of the old points, or the last."""
        old_runs = (self._runs(axis, part, part.stop)[0] for axis, part in enumerate(whole))
        return tuple(run.end(last) for run in old_runs)

    def _boxes(self, chunk: Chunk) -> tuple[_Box | None, list[_Box]]:
        """The box of a chunk's old points, if it has any, and those of its new ones."""
        shape = self.plan.shapes[chunk.outputs[0]]
        runs = [self._runs(axis, part, shape[axis]) for axis, part in enumerate(chunk.region)]
        first, *others = itertools.product(*runs)
        if any(run.is_new for run in first):
            return None, [first, *others]
        return first, others

    def _reused(self, chunk: Chunk, old_box: _Box | None) -> dict[str, Any]:
        """The chunk's outputs of which only the new points need computing, each with its old values."""
        names = [name for name in chunk.outputs if name in self._reusable]
        if old_box is None:
            return dict.fromkeys(names)
        old = {name: self._read(name, old_box) for name in names}
        return {name: values for name, values in old.items() if self._is_complete(name, values, old_box)}

    def _is_a_series(self, name: str) -> bool:
        """Whether its points share one solution along a grown axis, as the times of a step response do."""
        steps = self.plan.steps_for([name])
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

    def _read(self, name: str, box: _Box) -> NDArray[Any]:
        """The earlier values in a box, with an axis for each dimension of the grid."""
        output = self._earlier.outputs[name]
        wanted = {dim: run.in_earlier for dim, run in zip(self.plan.dims, box, strict=True) if dim in output.dims}
        # A file gives a plain block far more quickly than scattered values.
        block = output.isel({dim: slice(places.min(), places.max() + 1) for dim, places in wanted.items()}).compute()
        block = block.isel({dim: _compact(places - places.min()) for dim, places in wanted.items()})
        return align(block.values, block.dims, (*self.plan.dims, *self.plan.trailing_dims(name)))

    def _is_complete(self, name: str, values: NDArray[Any], box: _Box) -> bool:
        """A gap at a possible point must be computed: its sweep was stopped, or only new values make it possible."""
        gaps = np.isnan(values)
        if not gaps.any():
            return True
        impossible = self._second_plan.survey.impossible(self.plan.shapes[name], _region(box))
        trailing_axes = tuple(range(len(box), gaps.ndim))
        return impossible is not None and not (gaps.any(axis=trailing_axes) & ~impossible).any()


def _is_rescaled(stored: NDArray[Any], computed: NDArray[Any]) -> bool:
    """Whether the values differ clearly, and all by one factor or by one amount. One value alone cannot show that."""
    are_usable = np.isfinite(stored) & np.isfinite(computed) & (computed != 0)
    stored, computed = stored[are_usable], computed[are_usable]
    if len(np.unique(computed)) < 2 or np.allclose(stored, computed, rtol=_CLEARLY, atol=0):
        return False
    changes = stored / computed, stored - computed
    return any(np.allclose(change, change[0], rtol=_CLEARLY**2, atol=0) and change[0] for change in changes)


def _region(box: _Box) -> tuple[slice, ...]:
    return tuple(run.in_second_grid for run in box)


def _compact(indices: Indices) -> Any:
    """Consecutive indices as a slice, which copies faster."""
    is_consecutive = bool((np.diff(indices) == 1).all())
    return slice(indices[0], indices[-1] + 1) if is_consecutive else indices


def _target(box: _Box) -> tuple[Any, ...]:
    """The index of a box's points in their chunk."""
    indices = [run.in_chunk for run in box]
    compact = tuple(map(_compact, indices))
    scattered = sum(not isinstance(index, slice) for index in compact)
    return compact if scattered <= 1 else np.ix_(*indices)
