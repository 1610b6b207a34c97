"""What a sweep will compute: its outputs, the shape of each result, and the chunks that cover them."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from sweepcore._version import __version__
from sweepcore.declaration import Model
from sweepcore.engine.steps import Step, steps_over
from sweepcore.engine.survey import Counted, Survey
from sweepcore.engine.threads import checked_threads
from sweepcore.errors import ParameterError, is_within_a_model
from sweepcore.inputs.grid import Grid
from sweepcore.tiling import Region, Shape, extent, shrink, tiles, varying

# A chunk is what is written, resumed or sent to a worker at once.
_CHUNK_VALUES = 2**23  # 64 MB, private results included
_CHUNK_POINTS = 2**21  # enough that opening the file for each costs a few percent
_CHUNK_NANOSECONDS = 2e9  # the most work that an interruption loses
_FEWEST_POINTS = 16  # so that a slow model's chunk still keeps every core busy
_SERIAL_CHUNKS = 64  # at least, for a stage that only Dask can share among the cores
_ORDER_BONUS = 1.2  # a chunk in the grid's order is one run of the file, which is worth a little more set-up

_Part = TypeVar("_Part")


class Chunk(NamedTuple):
    """A region of the outputs that share a shape."""

    outputs: tuple[str, ...]
    region: Region


class Plan:
    """All that a thread or a remote worker needs to compute any chunk."""

    survey: Survey  # set once the size of the result has been accepted, since it may take long

    def __init__(self, model: Model, grid: Grid, outputs: Sequence[str] | None, are_chosen: bool = False) -> None:
        """Outputs that `are_chosen` come from an earlier plan of the same call, which has checked them."""
        self.model, self.values, self.dims = model, grid.values, grid.dims
        self._grid = grid.unlabelled()
        self.sizes = dict(model.sizes(grid.values))
        self.outputs = list(outputs or ()) if are_chosen else _choose_outputs(model, grid, outputs)
        self.steps, self.result_dims = steps_over(model, grid, self.outputs)
        self.shapes = {name: step.shape for step in self.steps for name in step.stage.writes}
        if not are_chosen:
            model.doubts(grid.values, self.shapes.keys())
        # Smaller results come first, so that a larger one finds those it is built on complete.
        groups: dict[Shape, tuple[str, ...]] = {}
        for name in sorted(self.outputs, key=lambda name: math.prod(self.shapes[name])):
            groups[self.shapes[name]] = (*groups.get(self.shapes[name], ()), name)
        self.is_timed = any(step.stage.timed for step in self.steps)
        self.is_serial = any(step.stage.serial for step in self.steps)
        self.is_paced = False
        self.pieces = {names: self._chunk_shape(names) for names in groups.values()}

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.model, self._grid, self.outputs, self.survey.counted, __version__)

    def pace(self) -> None:
        """From now on a timed stage's chunks follow its timing, and its work is counted in single points."""
        self.is_paced = self.is_timed
        if self.is_paced:
            self.pieces = dict.fromkeys(self.pieces, (1,) * len(self.dims))

    def work_in(self, chunk: Chunk) -> int:
        return math.prod(extent(chunk.region)) if self.is_paced else 1

    @property
    def total_work(self) -> int:
        return math.prod(self.steps[0].shape) if self.is_paced else sum(1 for _ in self.chunks())

    def threads(self, requested: int | None) -> int:
        """How many compute a chunk, if the call has asked for so many."""
        threads = checked_threads(requested)
        return 1 if is_within_a_model() or (self.is_serial and requested is None) else threads

    def dtype(self, name: str) -> np.dtype[Any]:
        output = self.model.results.get(name)
        return np.dtype(complex if output and output.is_complex else float)

    def blank(self, name: str, shape: Shape) -> NDArray[Any]:
        """Room for a result over a piece of the grid. A timed stage's is NaN, which tells how far it has come."""
        dtype = self.dtype(name)
        if self.is_timed:
            return np.full(shape + self.trailing(name), gap(dtype), dtype)
        return np.empty(shape + self.trailing(name), dtype)

    def trailing_dims(self, name: str) -> tuple[str, ...]:
        output = self.model.results.get(name)
        return tuple(dim for dim in output.dims if dim in self.sizes) if output else ()

    def trailing(self, name: str) -> Shape:
        return tuple(self.sizes[dim] for dim in self.trailing_dims(name))

    def layout(self, name: str) -> dict[str, int]:
        """An output's dimensions and their sizes, as the dataset has them."""
        own = {dim: n for dim, n in zip(self.dims, self.shapes[name], strict=True) if dim in self.result_dims[name]}
        return own | {dim: self.sizes[dim] for dim in self.trailing_dims(name)}

    def index(self, name: str, by_axis: tuple[_Part, ...]) -> tuple[_Part, ...]:
        """Of something for each axis of the grid, such as a region, the part for the dataset's variable."""
        return tuple(part for dim, part in zip(self.dims, by_axis, strict=True) if dim in self.result_dims[name])

    @property
    def nbytes(self) -> int:
        return sum(
            math.prod(self.shapes[name] + self.trailing(name)) * self.dtype(name).itemsize for name in self.outputs
        )

    def chunks(self) -> Iterator[Chunk]:
        for names, piece in self.pieces.items():
            yield from (Chunk(names, region) for region in tiles(self.shapes[names[0]], piece))

    def steps_for(self, outputs: Sequence[str], known: Sequence[str] = ()) -> list[Step]:
        """The steps that lead to these outputs, in order."""
        wanted, steps = set(outputs), []
        for step in reversed(self.steps):
            if wanted.intersection(step.stage.writes).difference(known):
                wanted.update(step.reads)
                steps.append(step)
        return steps[::-1]

    def nanoseconds(self, outputs: Sequence[str], piece: Shape) -> float:
        return sum(step.share * step.nanoseconds(piece) for step in self.steps_for(outputs))

    def counts_warnings(self, step: Step, chunk: Chunk) -> bool:
        """Several chunks may repeat the same part of a step. Only the first of them counts what it warns of."""
        first_user = next(names for names in self.pieces if step in self.steps_for(names))
        is_repeat = any(part.start > 0 and size == 1 for part, size in zip(chunk.region, step.shape, strict=True))
        return chunk.outputs == first_user and not is_repeat

    def _chunk_shape(self, outputs: Sequence[str]) -> Shape:
        """Small enough for memory and for a frequent checkpoint, and cheap in set-up."""
        shape = self.shapes[outputs[0]]
        if self.is_serial:
            most = min(self._chunk_points(outputs), math.prod(shape) / _SERIAL_CHUNKS)
            return shrink(shape, varying(shape), most)
        if math.prod(shape) <= _FEWEST_POINTS:
            return shape
        steps = self.steps_for(outputs)
        uncut = {axis for step in steps if step.stage.series for axis in step.column_axes}
        most = max(self._chunk_points(outputs) / math.prod(shape[axis] for axis in uncut), _FEWEST_POINTS)
        if most >= math.prod(shape):
            return shape

        axes = [axis for axis in varying(shape) if axis not in uncut]
        heaviest = max(steps, key=lambda step: step.nanoseconds(shape))
        in_order = shrink(shape, axes, most)
        by_rows = shrink(shape, sorted(axes, key=lambda axis: axis in heaviest.column_axes), most)
        ordered_cost, row_cost = (self.nanoseconds(outputs, piece) / math.prod(piece) for piece in (in_order, by_rows))
        return in_order if ordered_cost <= _ORDER_BONUS * row_cost else by_rows

    def points_that_fit(self, outputs: Sequence[str]) -> int:
        """The most points that a chunk's limit of memory allows."""
        written = [name for step in self.steps_for(outputs) for name in step.stage.writes]
        values_a_point = sum(math.prod(self.trailing(name)) for name in written)
        return max(min(_CHUNK_POINTS, _CHUNK_VALUES // values_a_point), 1)

    def _chunk_points(self, outputs: Sequence[str]) -> float:
        """The most that its limit of time allows too."""
        shape = self.shapes[outputs[0]]
        nanoseconds_a_point = max(self.nanoseconds(outputs, shape), 1) / math.prod(shape)
        return min(self.points_that_fit(outputs), _CHUNK_NANOSECONDS / nanoseconds_a_point)


def gap(dtype: np.dtype[Any]) -> complex:
    """What stands for a missing value."""
    return complex(np.nan, np.nan) if dtype.kind == "c" else np.nan


def _choose_outputs(model: Model, grid: Grid, requested: Sequence[str] | None) -> list[str]:
    if requested is None:
        usual = (output for output in model.public_outputs.values() if not output.on_request)
        present = (output for output in usual if all(name in grid.values for name in output.needs))
        return [output.name for output in present if output.is_usual(grid.values)]
    if not requested:
        raise ParameterError(f"outputs is empty; choose from {', '.join(model.public_outputs)}")
    for output in map(model.find_output, requested):
        trailing = model.sizes(grid.values).keys() & output.dims if output.dims else set()
        for taken in {output.name, *trailing}.intersection(grid.dims):
            raise ParameterError(f"output {output.name!r} needs the name {taken!r}; rename that dimension")
        if lacking := [name for name in output.needs if name not in grid.values]:
            raise ParameterError(f"output {output.name!r} needs {' and '.join(lacking)}")
        output.validate(grid.values)
    return list(dict.fromkeys(requested))


def _rebuild(model: Model, grid: Grid, outputs: list[str], counted: Counted, release: str) -> Plan:
    if release != __version__:
        raise ParameterError(
            f"a worker has sweepcore {__version__}, and the caller {release}; install the same on both"
        )
    plan = Plan(model, grid, outputs, are_chosen=True)
    plan.survey = Survey(plan.model, grid.values, grid.shape, counted)
    return plan
