"""Computing one chunk: each step is cut into blocks, which threads fold into rows and columns."""

import contextlib
import functools
import math
import time
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration import Block, Cost
from sweepcore.declaration.values import Arrays
from sweepcore.engine.plan import Chunk, Plan, gap
from sweepcore.engine.progress import Progress
from sweepcore.engine.steps import Source, Step
from sweepcore.engine.survey import Mask
from sweepcore.engine.threads import parallel_map, serial_blas
from sweepcore.tiling import Region, Shape, cut, extent, shrink, tiles, whole_of

_SHORTEST_SHARED = 1.5e6  # ns; for a shorter step, starting threads costs more than they save
_SHORTEST_BLOCK = 3e5  # ns; keeps the Python around a block a small part of it
_LONGEST_BLOCK = 2e8  # ns; keeps the progress bar moving
_BLOCK_VALUES = 2**18  # keeps a block's copies in the cache
_ELEMENTWISE_VALUES = 2**16  # fewer, since there every input is copied at full length too
_BLOCK_ROWS = 32  # rows that share the work on a column
_POINTS_OVER_SETUP = 32  # a row that is cut repeats its set-up, which this holds to 3% of the time


class Computed(NamedTuple):
    arrays: dict[str, NDArray[Any]]
    warning_counts: Counter[str]


def compute_chunk(
    plan: Plan, chunk: Chunk, threads: int, progress: Progress | None = None, known: Arrays | None = None
) -> Computed:
    """A chunk's outputs, with an axis for each dimension of the grid.

    `known` holds arrays over the chunk's region: its outputs, which are filled in place, and finished ones to reuse.
    """
    arrays = dict(known or {})
    size = extent(chunk.region)
    warning_counts: Counter[str] = Counter()
    for step in plan.steps_for(chunk.outputs, [name for name in arrays if name not in chunk.outputs]):
        shape = tuple(map(min, step.shape, size))
        for name in step.reads:
            if name not in arrays:
                arrays[name] = cut(plan.values[name], chunk.region)
        for name in step.stage.writes:
            if name not in arrays:
                arrays[name] = plan.blank(name, shape)
        counts = _compute_step(plan, step, chunk.region, arrays, threads, progress)
        if counts and plan.counts_warnings(step, chunk):
            warning_counts.update(counts)
    return Computed({name: arrays[name] for name in chunk.outputs}, warning_counts)


def _compute_step(
    plan: Plan, step: Step, region: Region, arrays: Arrays, threads: int, progress: Progress | None
) -> Counter[str]:
    """Fill a step's results over a chunk, with NaN where they are impossible, and count what its kernel warned of."""
    shape = tuple(map(min, step.shape, extent(region)))
    impossible = plan.survey.impossible(step.shape, region)
    idle = _idle_rows(step, arrays, impossible)
    started = time.perf_counter_ns()
    if _is_one_block(step, shape, threads):
        warning_counts = _run_block(plan, step, arrays, whole_of(shape), idle, threads)
    else:
        with serial_blas() if step.stage.blas else contextlib.nullcontext():
            warning_counts = _run_step(plan, step, arrays, shape, idle, threads, progress)
    if step.stage.timed:
        _note_timing(step, shape, idle, threads, time.perf_counter_ns() - started)
    if impossible is not None:
        for name in step.stage.writes:
            where = impossible.reshape(impossible.shape + (1,) * len(plan.trailing(name)))
            np.copyto(arrays[name], gap(arrays[name].dtype), where=where)
    return warning_counts


def _is_one_block(step: Step, shape: Shape, threads: int) -> bool:
    """Whether the calling thread does the whole step itself."""
    if step.stage.serial:
        return threads == 1
    return step.nanoseconds(shape) < _SHORTEST_SHARED and not step.cost.is_guess


def _note_timing(step: Step, shape: Shape, idle: Mask | None, threads: int, nanoseconds: int) -> None:
    points = math.prod(shape) if idle is None else np.count_nonzero(~np.broadcast_to(idle, shape))
    if points:
        step.cost = Cost(max(nanoseconds * min(threads, points) / points, 1))


def _idle_rows(step: Step, arrays: Arrays, impossible: Mask | None) -> Mask | None:
    """The rows in which every point is impossible or uses another method, if there can be any."""
    idle = impossible
    if step.share < 1:
        unused = ~np.isin(arrays["method"], step.stage.methods)
        idle = unused if impossible is None else unused | impossible
    return None if idle is None else np.asarray(idle.all(axis=tuple(step.column_axes), keepdims=True))


def _run_step(
    plan: Plan, step: Step, arrays: Arrays, shape: Shape, idle: Mask | None, threads: int, progress: Progress | None
) -> Counter[str]:
    """The step, block by block in threads."""
    width = max(math.prod(plan.trailing(name)) for name in step.stage.writes)
    regions = list(tiles(shape, _block_shape(step, shape, width, threads)))

    def run(region: Region) -> Counter[str]:
        warning_counts = _run_block(plan, step, arrays, region, idle, max(threads // len(regions), 1))
        if progress:
            progress.add(step, extent(region))
        return warning_counts

    return sum(parallel_map(run, regions, threads, progress.show if progress else None), Counter())


def _block_shape(step: Step, shape: Shape, width: int, threads: int) -> Shape:
    """Several blocks for each thread, with rows long enough to repay their set-up.

    shape: the chunk's, which is to be cut. width: the number of values that a point writes.
    """
    # Two blocks for each thread even out their finishing times; more would only add overhead.
    nanoseconds = min(max(step.nanoseconds(shape) / (2 * threads), _SHORTEST_BLOCK), _LONGEST_BLOCK)
    if step.stage.timed:  # it may be far slower than was guessed, so even a few points are shared
        nanoseconds = min(nanoseconds, step.nanoseconds(shape) / threads)
    copies_inputs = step.elementwise and not step.stage.broadcasts
    points = (_ELEMENTWISE_VALUES if copies_inputs else _BLOCK_VALUES) / width
    cost = Cost(max(step.cost.point, 0.1), step.cost.row)
    rows = math.prod(shape[axis] for axis in step.row_axes)
    columns = math.prod(shape[axis] for axis in step.column_axes)

    if not step.stage.series:
        most_columns = _most_columns(cost, rows, columns, min(nanoseconds / cost.point, points), threads)
        shape = shrink(shape, step.column_axes, most_columns)
        columns = math.prod(shape[axis] for axis in step.column_axes)
    most_rows = min(nanoseconds / (cost.row + columns * cost.point), points / columns)
    return shrink(shape, step.row_axes, _evened(most_rows, rows, threads))


def _most_columns(cost: Cost, rows: int, columns: int, points: float, threads: int) -> float:
    """How long a block's rows may be, if the block is to hold about so many points."""
    block_rows = min(math.ceil(rows / 4), _BLOCK_ROWS)  # few rows still make four blocks, with no column cut
    most = max(points / block_rows, _POINTS_OVER_SETUP * cost.row / cost.point)
    if columns * cost.point > cost.row:  # a thread that would be idle may as well repeat a row's set-up
        threads_a_row = math.ceil(threads / rows)
        most = min(most, math.ceil(columns / threads_a_row))
    return most


def _evened(most: float, rows: int, threads: int) -> float:
    """About `most` rows to a block, but as many blocks for each thread, so that none waits for another's last."""
    if not 2 <= most < rows / threads:
        return most
    blocks_a_thread = round(rows / most / threads)
    return math.ceil(rows / (threads * blocks_a_thread))


def _run_block(plan: Plan, step: Step, arrays: Arrays, region: Region, idle: Mask | None, threads: int) -> Counter[str]:
    """Hand the kernel one region's active rows, and put its results in their places."""
    fold = _Fold(step, region)
    active = None
    if idle is not None and (skipped := cut(idle, region)).any():
        if skipped.all():
            return Counter()
        active = ~fold.gather(skipped, columns=False)
    block = Block(plan.values, functools.partial(parallel_map, threads=threads), threads)
    if step.stage.broadcasts and active is None:
        block.update(
            {name: _unexpanded(source, arrays, region) for name, source in (step.per_row | step.per_point).items()}
        )
    else:
        block.update(_folded_inputs(step, fold, arrays, active))

    # A kernel writes straight into the result where the block is one run of it.
    pending = []
    for name in step.stage.writes:
        target = fold.order(cut(arrays[name], region))
        shape = (fold.rows, *([] if step.elementwise else [fold.columns]), *target.shape[len(region) :])
        if active is None and target.flags.c_contiguous:
            block[name] = target.reshape(shape)
        else:
            rows = fold.rows if active is None else int(active.sum())
            block[name] = plan.blank(name, (rows,) if step.elementwise else (rows, fold.columns))
            pending.append((target, block[name]))
    try:
        step.stage.run(block)
    finally:  # the points that a timed stage has finished outlast its error
        for target, result in pending:
            if active is None:
                target[...] = result.reshape(target.shape)
            else:
                target[active.reshape(fold.row_shape)] = result.reshape(-1, *target.shape[len(fold.row_shape) :])
    return block.warning_counts


def _folded_inputs(step: Step, fold: "_Fold", arrays: Arrays, active: Mask | None) -> dict[str, NDArray[Any]]:
    """The step's inputs as rows and columns, for only the `active` rows."""
    inputs = {}
    for sources, columns in ((step.per_row, False), (step.per_point, not step.elementwise)):
        for name, source in sources.items():
            folded = fold.gather_source(source, arrays, columns)
            inputs[name] = folded if active is None or len(folded) < len(active) else folded[active]
    return inputs


def _unexpanded(source: Source, arrays: Arrays, region: Region) -> NDArray[Any]:
    if isinstance(source, str):
        return np.require(cut(arrays[source], region), requirements=("C", "W"))
    return np.stack(np.broadcast_arrays(*(cut(arrays[name], region) if name else np.nan for name in source)), axis=-1)


class _Fold:
    """A block's axes, in the order rows, then columns."""

    def __init__(self, step: Step, region: Region) -> None:
        size = extent(region)
        others = [axis for axis in range(len(size)) if axis not in step.row_axes]
        self.region, self.axes = region, [*step.row_axes, *others]
        self.row_shape = tuple(size[axis] for axis in step.row_axes)
        self.column_shape = tuple(size[axis] for axis in others)
        self.rows, self.columns = math.prod(self.row_shape), math.prod(self.column_shape)

    def order(self, array: NDArray[Any]) -> NDArray[Any]:
        return array.transpose(*self.axes, *range(len(self.axes), array.ndim)) if self.axes else array

    def gather(self, array: NDArray[Any], columns: bool) -> NDArray[Any]:
        """An input as (rows,), or as (rows or 1, columns); a view where it already lies that way."""
        if array.size == self.rows == 1 and not columns and array.ndim == len(self.axes):  # most inputs of a small call
            return array.flatten()
        array, split, ndim = self.order(array), len(self.row_shape), len(self.axes)
        own_rows, trailing = array.shape[:split], array.shape[ndim:]
        rows = own_rows if columns and math.prod(own_rows) == 1 else self.row_shape
        spread = rows + (self.column_shape if columns else array.shape[split:ndim]) + trailing
        if spread != array.shape or not (array.flags.c_contiguous and array.flags.writeable):
            source, array = array, np.empty(spread, array.dtype)
            array[...] = source
        return array.reshape(math.prod(rows), *([self.columns] if columns else []), *trailing)

    def gather_source(self, source: Source, arrays: Arrays, columns: bool) -> NDArray[Any]:
        if isinstance(source, str):
            return self.gather(cut(arrays[source], self.region), columns)
        if not columns and all(name and arrays[name].size == 1 for name in source):  # a list that is not swept
            row = np.array([[arrays[str(name)].item() for name in source]], float)
            return row if self.rows == 1 else row.repeat(self.rows, axis=0)
        parts = [self.gather_source(name, arrays, columns) if name else None for name in source]
        rows = max((len(part) for part in parts if part is not None), default=1 if columns else self.rows)
        stacked = np.empty((rows, *([self.columns] if columns else []), len(parts)))
        for entry, part in enumerate(parts):
            stacked[..., entry] = np.nan if part is None else part
        return stacked
