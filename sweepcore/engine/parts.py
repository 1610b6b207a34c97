"""Streaming a sweep whose inputs are too many to hold at once, as those of ten million samples are.

Its grid arrives in parts along one dimension. Each part is planned, checked and computed as a sweep of its own, and
goes to its place in one file, together with its coordinates.
"""

import contextlib
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from sweepcore.engine.chunks import Source, filled_chunks
from sweepcore.engine.notices import warn_of_counts
from sweepcore.engine.plan import Plan
from sweepcore.engine.progress import Progress, Reporting
from sweepcore.engine.stream import Layout, chunk_shapes, identity_of, writing
from sweepcore.engine.survey import Survey
from sweepcore.engine.sweep import compiling_for, survey_warnings
from sweepcore.inputs.grid import Grid
from sweepcore.storage import netcdf
from sweepcore.storage.encoding import stored_once
from sweepcore.storage.files import PathLike
from sweepcore.tiling import Region, extent, whole_of


def can_be_in_parts(first: Grid, dim: str) -> bool:
    """Only numbers can be filled in later. Words along `dim`, such as a material's name, must be the same all along."""
    coordinates = [values for name, values in first.coordinates().items() if dim in values.dims and name != dim]
    return all(values.dtype == float or bool((values == values[{dim: 0}]).all()) for values in coordinates)


class PartsFile:
    """The file of such a sweep. All its parts but the last have the same size, and `dim` numbers their points from 1.

    plan, head: the first part's plan and result. The result's outputs may be blank. Its other variables lack `dim`,
        and are written at the end.
    count: the whole length of `dim`.
    """

    def __init__(self, plan: Plan, head: xr.Dataset, dim: str, count: int) -> None:
        plan.pace()
        self._plan = plan
        self._head = head
        self._dim = dim
        self._count = count
        self._is_one_part = head.sizes[dim] == count
        along = [] if self._is_one_part else [name for name, values in head.coords.items() if dim in values.dims]
        self._growing = [str(name) for name in along if name != dim and head[name].dtype == float]
        # A name for each sample would take more room than all the numbers, so it is written once.
        names = {name: stored_once(head.variables[name], dim) for name in along if name not in (dim, *self._growing)}
        self._frame = head.drop_vars([*head.data_vars, *along]).assign_coords(names)

        self._start = self._end = 0  # of the latest part
        self._steps = 0  # those so far, of which the journal may have counted some in an earlier run
        self._survey: Survey | None = None
        self._warning_counts: Counter[str] = Counter()

    @contextlib.contextmanager
    def writing(self, path: PathLike, threads: int | None, progress: Reporting) -> Iterator[None]:
        """The file takes its name when the block ends. The same call resumes one that was interrupted."""
        self._threads = self._plan.threads(threads)
        identity = (
            f"{identity_of(self._plan, self._head.coords.to_dataset().assign_attrs(self._head.attrs))} {self._count}"
        )
        self._progress = Progress(self._plan, progress, repeats=self._count / self._head.sizes[self._dim])
        with writing(path, self._plan.model, identity, self._lay_out) as self._writer, self._progress:
            yield
        if self._survey:
            self._survey.warn_of_impossible()
        warn_of_counts(self._plan.model, self._warning_counts + self._writer.warning_counts)

    def add(self, plan: Plan, grid: Grid) -> int:
        """Compute and write what the file lacks of the next part, and return that part's length."""
        plan.pace()
        coordinates = grid.coordinates()
        self._start = self._end
        self._end += coordinates[self._dim].size
        with compiling_for(plan, grid, self._threads, shows_bar=False) if not self._start else contextlib.nullcontext():
            plan.survey = Survey(plan.model, grid.values, grid.shape)
            self._add_chunks(plan)
        self._warning_counts += survey_warnings(plan)
        self._survey = plan.survey if self._survey is None else self._survey.including(plan.survey)

        self._steps += 1
        if self._steps > self._writer.done:
            for name in self._growing:
                values = coordinates[name]
                self._writer.write(name, self._placed(values.dims, whole_of(values.shape)), values.values)
            self._writer.count(() if self._is_one_part else (*plan.outputs, *self._growing), Counter())
        return self._end - self._start

    def _add_chunks(self, plan: Plan) -> None:
        done = max(self._writer.done - self._steps, 0)
        for filled in filled_chunks(Source(plan), self._threads, self._progress, done):
            for name, array in filled.arrays.items():
                region = plan.index(name, filled.chunk.region)
                values = array.reshape(extent(region) + plan.trailing(name))
                self._writer.write(name, self._placed(tuple(plan.layout(name)), region), values)
            # Someone who looks at the unfinished file sees whole parts, or the chunks of the only one.
            names = filled.chunk.outputs if self._is_one_part else ()
            self._writer.count(names, filled.warning_counts, filled.work)
        self._steps += plan.total_work

    def read(self, name: str, points: slice) -> xr.Variable:
        """An output at some points of the latest part."""
        dims, shape = self._head[name].dims, self._head[name].shape
        region = tuple(points if dim == self._dim else part for dim, part in zip(dims, whole_of(shape), strict=True))
        return xr.Variable(dims, self._writer.read(name, self._placed(dims, region)))

    def finish(self, final: Mapping[str, xr.Variable]) -> None:
        """Write the variables that are no outputs: those of the `head`, or their `final` values."""
        for name in map(str, self._head.data_vars):
            if name not in self._plan.outputs:
                values = final.get(name, self._head.variables[name]).transpose(*self._head[name].dims)
                self._writer.write(name, (), values.values)

    def _placed(self, dims: tuple[object, ...], region: Region) -> Region:
        """A region of the latest part as one of the file."""
        return tuple(
            slice(part.start + self._start, part.stop + self._start) if dim == self._dim else part
            for dim, part in zip(dims, region, strict=False)
        )

    def _lay_out(self, path: Path) -> Layout:
        blanks, pieces = {}, {}
        for name in (*map(str, self._head.data_vars), *self._growing):
            variable = self._head.variables[name]
            sizes = {dim: self._count if dim == self._dim else size for dim, size in variable.sizes.items()}
            blanks[name] = netcdf.Blank(sizes, variable.attrs, name in self._growing, variable.dtype)
            pieces[name] = list(variable.shape)
        if self._is_one_part:
            return Layout(netcdf.allocate(self._frame, blanks, path), pieces | chunk_shapes(self._plan))
        attrs = self._head[self._dim].attrs
        blanks[self._dim] = netcdf.Blank({self._dim: self._count}, attrs, is_coordinate=True, dtype=np.dtype("<i8"))
        slots = netcdf.allocate(self._frame, blanks, path)
        size = self._head.sizes[self._dim]
        for start in range(0, self._count, size):
            numbers = np.arange(start, min(start + size, self._count)) + 1
            netcdf.fill(path, slots[self._dim], (slice(start, start + size),), numbers)
        return Layout(slots, pieces)
