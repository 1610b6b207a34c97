"""A sweep from start to end: its plan, its checks, and its results in memory, in a file or as Dask's tasks."""

from __future__ import annotations

import contextlib
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from sweepcore.declaration import Model
from sweepcore.engine.chunks import Source, filled_chunks
from sweepcore.engine.compiling import jobs_for, side_by_side
from sweepcore.engine.dataset import blank_result, label
from sweepcore.engine.interpolation.source import Interpolation, MentioningInterpolation
from sweepcore.engine.notices import warn_of_counts
from sweepcore.engine.plan import Plan
from sweepcore.engine.progress import Progress, Reporting
from sweepcore.engine.survey import Survey
from sweepcore.errors import GridTooLargeError, ParameterError, brief
from sweepcore.inputs.call import read_call
from sweepcore.inputs.grid import Grid, build_grid
from sweepcore.inputs.units import to_si
from sweepcore.storage.conventions import ACCURACY_KEY
from sweepcore.storage.files import PathLike
from sweepcore.storage.loading import load

MAX_POINTS = 10**12
_FINEST, _COARSEST = 1e-12, 0.1  # relative errors of an interpolation
_FEW_POINTS = 60  # which no interpolation could speed up
_ALWAYS_FITS = 2**26  # bytes; below it, asking the system would cost more than a small sweep


def sweep_model(
    model: Model,
    parameters: Mapping[str, object],
    outputs: str | Sequence[str] | None = None,
    threads: int | None = None,
    progress: Reporting = None,
    to: PathLike | None = None,
    lazy: bool = False,
    interpolate: object = None,
) -> xr.Dataset:
    """`sc.sweep`, for a model that has been found already."""
    grid = build_grid(read_call(model, parameters, outputs))
    dataset = run_sweep(model, grid, outputs, threads, progress, to, lazy, interpolate=interpolate)
    if to is None:
        return dataset
    streamed = load(to, lazy=True)
    return streamed.chunk("auto") if lazy else streamed


def run_sweep(
    model: Model,
    grid: Grid,
    outputs: str | Sequence[str] | None,
    threads: int | None,
    progress: Reporting,
    to: PathLike | None,
    lazy: bool,
    accept: Callable[[xr.Dataset], object] | None = None,
    are_chosen: bool = False,
    interpolate: object = None,
) -> xr.Dataset:
    """`sweep_model`, without opening a streamed file again: its dataset holds only the coordinates.

    `accept` sees the result's shape and units before any work, with NaN for its values, and may raise. Outputs that
    `are_chosen` have been checked already.
    """
    accuracy = read_accuracy(interpolate)
    plan = Plan(model, grid, listed_outputs(outputs), are_chosen)
    if accept and math.prod(grid.shape) <= MAX_POINTS:
        accept(blank_result(plan, grid))
    return run_plan(plan, grid, threads, progress, to, lazy, accuracy)


def source_for(plan: Plan, grid: Grid, accuracy: float, threads: int) -> Source:
    if not accuracy and math.prod(grid.shape) < _FEW_POINTS:
        return Source(plan)
    if accuracy:
        return Interpolation(plan, grid, accuracy, threads)
    return MentioningInterpolation(plan, grid)


def run_plan(
    plan: Plan,
    grid: Grid,
    threads: int | None,
    progress: Reporting,
    to: PathLike | None = None,
    lazy: bool = False,
    accuracy: float = 0.0,
    source_for: Callable[[Plan, Grid, float, int], Source] = source_for,
) -> xr.Dataset:
    """`run_sweep`, for a caller that has made the plan.

    accuracy: the relative error to which outputs may be interpolated, or 0.
    source_for: gives the source of the chunks, from the surveyed plan, the grid, the accuracy and the threads.
    """
    cores = plan.threads(threads)
    _check_size(plan, grid, in_memory=to is None and not lazy)
    with _surveyed(plan, grid, cores, progress) as warning_counts, Progress(plan, progress) as bar:
        source = source_for(plan, grid, accuracy, cores)

        def result(arrays: Mapping[str, Any]) -> xr.Dataset:
            dataset = label(plan, grid, arrays)
            if accuracy:  # an extended result has that of its old points too
                dataset.attrs[ACCURACY_KEY] = max(accuracy, dataset.attrs.get(ACCURACY_KEY, 0))
            for name in arrays:
                dataset.variables[name].attrs.update(source.attributes(name))
            return dataset

        if to is not None:
            from sweepcore.engine.stream import stream

            frame = result({})
            stream(source, frame, to, cores, bar, warning_counts, lazy)
            return frame
        if lazy:
            from sweepcore.engine.lazy import lazy_arrays

            return result(lazy_arrays(source, threads))
        arrays = _blanks(plan)
        try:
            _fill(source, arrays, cores, bar, warning_counts)
        except BaseException as problem:
            if plan.is_timed:
                _keep_finished(problem, result(_as_in_dataset(plan, arrays)))
            raise
        return result(_as_in_dataset(plan, arrays))


def read_accuracy(interpolate: object) -> float:
    """What a call gives as `interpolate`, or 0 for none."""
    if interpolate is None or interpolate is False:
        return 0.0
    if interpolate is True:
        raise ParameterError("interpolate takes the relative error that is allowed, such as interpolate=1e-4")
    accuracy = to_si(interpolate, "1", "interpolate")
    if accuracy != 0 and not _FINEST <= accuracy <= _COARSEST:
        raise ParameterError(
            f"interpolate = {brief(interpolate)} is not allowed; it must be a relative error from {_FINEST:g} to "
            f"{_COARSEST:g}"
        )
    return accuracy


def listed_outputs(outputs: str | Sequence[str] | None) -> list[str] | None:
    if not isinstance(outputs, Iterable | None):
        raise ParameterError(f"outputs = {brief(outputs)} must be an output's name, or a list of them")
    if outputs is None:
        return None
    return [outputs] if isinstance(outputs, str) else list(outputs)


def sweep_variables(model: Model, grid: Grid, outputs: Sequence[str], threads: int | None) -> dict[str, xr.Variable]:
    """The outputs without a dataset around them, which would take a quarter of a small sweep's time."""
    plan = Plan(model, grid, outputs)
    cores = plan.threads(threads)
    _check_size(plan, grid, in_memory=True)
    with _surveyed(plan, grid, cores, progress=False) as warning_counts:
        arrays = _blanks(plan)
        _fill(Source(plan), arrays, cores, Progress(plan, False), warning_counts)
    arrays = _as_in_dataset(plan, arrays)
    return {name: xr.Variable(tuple(plan.layout(name)), array, fastpath=True) for name, array in arrays.items()}


@contextlib.contextmanager
def _surveyed(plan: Plan, grid: Grid, cores: int, progress: Reporting) -> Iterator[Counter[str]]:
    """Check the grid before the work, and tell afterwards of what the checks and the kernels have found."""
    with compiling_for(plan, grid, cores, shows_bar=progress is not False):
        plan.survey = Survey(plan.model, grid.values, grid.shape)
        warning_counts = survey_warnings(plan)
        yield warning_counts
    plan.survey.warn_of_impossible()
    warn_of_counts(plan.model, warning_counts)


def compiling_for(plan: Plan, grid: Grid, cores: int, shows_bar: bool) -> contextlib.AbstractContextManager[Any]:
    """While the block runs, the other cores compile the kernels that the plan will need."""
    return side_by_side(lambda: jobs_for(plan.model, grid, plan.outputs), cores - 1, shows_bar=shows_bar)


def survey_warnings(plan: Plan) -> Counter[str]:
    """What the checks have doubted, as far as it bears on the plan's results."""
    warning_counts = Counter(plan.survey.warning_counts)
    if not warning_counts:
        return warning_counts
    for limit in plan.model.limits:
        if limit.affects and plan.shapes.keys().isdisjoint(limit.affects):
            del warning_counts[limit.cause]
    return warning_counts


def _blanks(plan: Plan) -> dict[str, Any]:
    return {name: plan.blank(name, plan.shapes[name]) for name in plan.outputs}


def _fill(source: Source, arrays: dict[str, Any], threads: int, progress: Progress, counts: Counter[str]) -> None:
    if source.plan.is_serial:  # it tells of no blocks, so the bar moves only from one chunk to the next
        source.plan.pace()
    for filled in filled_chunks(source, threads, progress, whole=arrays):
        counts += filled.warning_counts


def _as_in_dataset(plan: Plan, arrays: dict[str, Any]) -> dict[str, Any]:
    return {name: array.reshape(tuple(plan.layout(name).values())) for name, array in arrays.items()}


def _keep_finished(problem: BaseException, result: xr.Dataset) -> None:
    """A user's function may have worked for hours before it failed, or was interrupted."""
    if any(output.notnull().any() for output in result.values()):
        vars(problem)["finished"] = result
        problem.add_note(
            "The error's attribute `finished` holds the result so far, and sc.extend(error.finished, model=...) "
            "computes the rest"
        )


def _check_size(plan: Plan, grid: Grid, in_memory: bool) -> None:
    points, nbytes = math.prod(grid.shape), plan.nbytes
    size = f"a grid of {' × '.join(map(str, grid.shape))} = {points:,} points needs {nbytes / 1e9:,.1f} GB"
    if in_memory and nbytes > _ALWAYS_FITS and nbytes > (free := _free_memory()):
        raise GridTooLargeError(
            f"{size}, and {free / 1e9:.1f} GB of memory is free. "
            'Stream it to a file with sc.sweep(..., to="result.nc"), or -o result.nc on the command line'
        )
    if points > MAX_POINTS:
        raise GridTooLargeError(f"{size}; the limit is {MAX_POINTS:.0e} points")


def _free_memory() -> float:
    """Bytes that may still be taken, as far as the system tells."""
    import psutil

    limits = [psutil.virtual_memory().available]
    with contextlib.suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits)
