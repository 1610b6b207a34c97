"""A plan's chunks from patches, wherever those pass their checks, and else from the model."""

import logging
import math
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from sweepcore.declaration.values import Arrays
from sweepcore.engine.chunks import Source
from sweepcore.engine.interpolation.boxes import FEWEST_VALUES, Cutter, is_worth_trying
from sweepcore.engine.interpolation.patch import Patch
from sweepcore.engine.interpolation.sampler import Sampler
from sweepcore.engine.plan import Chunk, Plan
from sweepcore.engine.progress import Progress
from sweepcore.engine.threads import parallel_map, serial_blas
from sweepcore.errors import is_within_a_model
from sweepcore.inputs.grid import Grid
from sweepcore.kernels.jit import Floats
from sweepcore.storage.conventions import ERROR_KEY
from sweepcore.tiling import Region, cut, extent, overlap, relative_to, tiles_of, whole_of

_TILE_VALUES = 2**17  # that a thread fills at once, which stay in its cache
_LONG_NANOSECONDS = 60e9
_SETTLING_SECONDS = 3  # before a measured cost is trusted, since the first few points carry all the overhead
_log = logging.getLogger("sweepcore")


class Interpolation(Source):
    """It makes its patches at once, over the `regions` that are given for some outputs or else over the whole grid."""

    def __init__(
        self,
        plan: Plan,
        grid: Grid,
        accuracy: float,
        threads: int,
        regions: Mapping[tuple[str, ...], Sequence[Region]] | None = None,
    ) -> None:
        super().__init__(plan)
        self._pieces: dict[str, list[Patch | Region]] = {}
        self._entries: dict[str, slice] = {}
        self._errors: dict[str, float] = {}
        if regions is None:
            regions = {outputs: [whole_of(plan.shapes[outputs[0]])] for outputs in plan.pieces}
        for outputs, own_regions in regions.items():
            sampler = Sampler(plan, grid, outputs, threads)
            cutter = Cutter(sampler, smooth_axes(plan, grid, outputs), accuracy)
            pieces = [piece for region in own_regions for piece in cutter.cut(region)]
            if cutter.has_tried:
                _tell_of_rough_parts(plan, outputs, pieces, cutter.rough_axes, accuracy)
            if any(isinstance(piece, Patch) for piece in pieces):
                self._pieces |= dict.fromkeys(outputs, pieces)
                self._entries |= sampler.entries
                self._errors |= {name: float(cutter.errors[part].max()) for name, part in sampler.entries.items()}

    def attributes(self, name: str) -> dict[str, Any]:
        return {ERROR_KEY: self._errors.get(name, 0.0)}

    def fill(self, chunk: Chunk, arrays: Arrays, threads: int, progress: Progress) -> Counter[str]:
        # What is computed in full must not build on values that were interpolated.
        arrays = {name: array for name, array in arrays.items() if name in chunk.outputs or name not in self._pieces}
        warning_counts: Counter[str] = Counter()
        for piece, region in self._parts_of(chunk):
            within = {name: cut(array, relative_to(region, chunk.region)) for name, array in arrays.items()}
            if isinstance(piece, Patch):
                self._fill_from(piece, Chunk(chunk.outputs, region), within, threads)
            else:
                warning_counts += super().fill(Chunk(chunk.outputs, region), within, threads, progress)
        return warning_counts

    def points_to_compute(self, chunk: Chunk) -> int:
        return sum(math.prod(extent(region)) for piece, region in self._parts_of(chunk) if not isinstance(piece, Patch))

    def _parts_of(self, chunk: Chunk) -> list[tuple[Patch | Region, Region]]:
        """Each piece that the chunk meets, with the region that they share."""
        pieces = self._pieces.get(chunk.outputs[0], [chunk.region])
        shared = [overlap(piece.box if isinstance(piece, Patch) else piece, chunk.region) for piece in pieces]
        return [(piece, region) for piece, region in zip(pieces, shared, strict=True) if region is not None]

    def _fill_from(self, patch: Patch, chunk: Chunk, arrays: Arrays, threads: int) -> None:
        def fill_tile(region: Region) -> None:
            values = patch.values(region)
            for name in chunk.outputs:
                target = arrays[name][relative_to(region, chunk.region)]
                target[...] = values[..., self._entries[name]].view(target.dtype).reshape(target.shape)

        with serial_blas():
            parallel_map(fill_tile, list(tiles_of(chunk.region, _TILE_VALUES / patch.coefficients.shape[-1])), threads)


class MentioningInterpolation(Source):
    """Computes every point. If that turns out to take long, and need not, it says so once."""

    def __init__(self, plan: Plan, grid: Grid) -> None:
        super().__init__(plan)
        self._grid: Grid | None = None if is_within_a_model() else grid
        self._trusted_from = time.monotonic() + (_SETTLING_SECONDS if plan.is_timed else 0)

    def __reduce__(self) -> tuple[Any, ...]:
        return Source, (self.plan,)

    def fill(self, chunk: Chunk, arrays: Arrays, threads: int, progress: Progress) -> Counter[str]:
        plan = self.plan
        nanoseconds = plan.nanoseconds(chunk.outputs, plan.shapes[chunk.outputs[0]]) / threads
        is_long = nanoseconds > _LONG_NANOSECONDS and time.monotonic() >= self._trusted_from
        if self._grid and is_long and _could_gain(plan, self._grid, chunk.outputs):
            self._grid = None
            _log.warning(
                "%s: this sweep will take over a minute. Where the results are smooth, interpolate=1e-4 (or "
                "--interpolate 1e-4) fills the grid from a few of its points, to that relative error",
                plan.model.name,
            )
        return super().fill(chunk, arrays, threads, progress)


def smooth_axes(plan: Plan, grid: Grid, outputs: Sequence[str]) -> dict[int, Floats]:
    """The axes along which these outputs may be interpolated, each with the grid's values.

    The points of a stage's `series`, such as the times of a step response, share one solution already. And a cable's
    modes, which a `sequential` stage follows over frequency, may swap their places along any axis.
    """
    steps = plan.steps_for(outputs)
    if any(step.stage.sequential and plan.trailing_dims(step.stage.writes[0]) for step in steps):
        return {}
    in_a_series = {axis for step in steps if step.stage.series for axis in step.column_axes}
    shape = plan.shapes[outputs[0]]
    axes = {plan.dims.index(dim): values for dim, values in grid.numeric_axes().items()}
    return {axis: values for axis, values in axes.items() if shape[axis] >= FEWEST_VALUES and axis not in in_a_series}


def _could_gain(plan: Plan, grid: Grid, outputs: Sequence[str]) -> bool:
    """Whether the smooth axes have so many points that a few times their nodes are still few."""
    axes = smooth_axes(plan, grid, outputs)
    points = math.prod(map(len, axes.values()))
    is_costly = is_worth_trying(Sampler(plan, grid, outputs, 1), whole_of(plan.shapes[outputs[0]]))
    return is_costly and points > 5 * FEWEST_VALUES ** max(len(axes), 1)


def _tell_of_rough_parts(
    plan: Plan, outputs: Sequence[str], pieces: Sequence[Patch | Region], rough_axes: set[int], accuracy: float
) -> None:
    """Before the work, so that there is time to stop it and to ask for less."""
    computed = sum(math.prod(extent(piece)) for piece in pieces if not isinstance(piece, Patch))
    filled = sum(math.prod(extent(piece.box)) for piece in pieces if isinstance(piece, Patch))
    if computed <= filled or is_within_a_model():
        return
    reason = "Interpolation would not pay: they are too few for their detail, or too near to impossible ones"
    if rough_axes:
        dims = " and ".join(plan.dims[axis] for axis in sorted(rough_axes))
        reason = f"Along {dims}, at least one of these outputs is not smooth to {accuracy:g}"
    names = ", ".join(outputs[:3]) + (", ..." if len(outputs) > 3 else "")
    share = f"{computed / (computed + filled):.0%}"
    _log.warning("%s: %s of the points of %s are computed in full. %s", plan.model.name, share, names, reason)
