"""Compiling side by side. Numba holds one lock while it compiles, so the helpers are processes.

A helper computes one point of each sweep that it is given, which leaves that sweep's kernels in the cache. It passes
over those that another process is at. Nothing depends on it: what it has not done, the caller compiles itself.
"""

import contextlib
import logging
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import sweepcore
from sweepcore.declaration import Model
from sweepcore.engine.compute import compute_chunk
from sweepcore.engine.plan import Chunk, Plan
from sweepcore.engine.survey import Survey
from sweepcore.engine.threads import core_count
from sweepcore.errors import silenced
from sweepcore.inputs.call import read_call
from sweepcore.inputs.grid import Grid, build_grid
from sweepcore.kernels import jit
from sweepcore.tiling import extent, tiles, varying

_MOST_HELPERS = 8  # each takes some 400 MB
_TURN = threading.Lock()  # one set of helpers at a time


class Job(NamedTuple):
    """One point of a sweep, with each of its methods."""

    model: Model
    grid: Grid
    outputs: list[str]
    results: tuple[str, ...]  # what to compute on the way to the outputs

    def run(self) -> None:
        plan = Plan(self.model, self.grid, self.outputs, are_chosen=True)
        plan.survey = Survey(plan.model, self.grid.values, self.grid.shape)
        compute_chunk(plan, Chunk(self.results, next(tiles(self.grid.shape, self.grid.shape))), threads=1)


def jobs_for(model: Model, grid: Grid, outputs: Sequence[str] | None) -> list[Job]:
    """One for each stage that can start from the inputs, and a last one for all the rest."""
    if not model.is_built_in:
        return []
    kept = varying(grid.values["method"].shape) if model.methods else []
    region = tuple(
        slice(0, size) if axis in kept else slice(size // 2, size // 2 + 1) for axis, size in enumerate(grid.shape)
    )
    values = grid.values.within(region)
    values = replace(values, arrays={name: np.array(array) for name, array in values.arrays.items()})
    point = replace(grid.unlabelled(), shape=extent(region), values=values)
    with silenced(Warning):
        plan = Plan(model, point, outputs)
    first = [step.stage.writes for step in plan.steps if all(name in values for name in step.reads)]
    return [Job(model, point, plan.outputs, results) for results in dict.fromkeys([*first, tuple(plan.outputs)])]


def jobs_of_calls(calls: Iterable[tuple[Model, Mapping[str, Any], Sequence[str] | None]]) -> list[Job]:
    """For sweeps that are still to come. Each tells of its own faults when it is run."""
    jobs = []
    for model, parameters, outputs in calls:
        with contextlib.suppress(ValueError, OSError), silenced(Warning):
            jobs += jobs_for(model, build_grid(read_call(model, parameters)), outputs)
    return jobs


class _Helpers:
    """They start when a kernel turns out to be missing, so a warm call pays nothing."""

    def __init__(self, jobs: Callable[[], list[Job]], count: int, shows_bar: bool) -> None:
        self._jobs, self._count, self._shows_bar = jobs, count, shows_bar
        self._processes: list[subprocess.Popen[bytes]] = []
        self._started = threading.Lock()
        self._bar: Any = None

    def __call__(self, kernel: str) -> None:
        if self._started.acquire(blocking=False):
            _announce()
            with contextlib.suppress(OSError):  # where no process can be started, this one does it all
                self._start()
            if self._shows_bar and sys.stderr is not None and sys.stderr.isatty():
                self._bar = _start_bar()
        if self._bar:
            self._bar.update(self._bar.task_ids[0], description=kernel)

    def _start(self) -> None:
        from sweepcore.kernels.cache import is_writable

        is_python = Path(sys.executable or "").name.lower().startswith("python") and not getattr(sys, "frozen", False)
        if not (self._count and is_python and is_writable()) or len(jobs := self._jobs()) < 2:
            return
        paths = [str(Path(sweepcore.__file__).parents[1]), *filter(None, sys.path)]
        for _ in range(min(self._count, len(jobs) - 1, core_count(), _MOST_HELPERS)):
            with tempfile.TemporaryFile() as orders:
                pickle.dump((os.getpid(), jobs), orders)
                orders.seek(0)
                self._processes.append(
                    subprocess.Popen(
                        [sys.executable, "-P", "-c", f"import {__name__} as helper; helper._help()"],
                        stdin=orders,
                        stdout=subprocess.DEVNULL,
                        stderr=subprocess.DEVNULL,
                        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
                    )
                )
                _unpin(self._processes[-1].pid)

    def stop(self) -> None:
        if self._bar:
            self._bar.stop()
        for process in self._processes:
            process.kill()
            process.wait()


def _unpin(pid: int) -> None:
    """A process inherits the one core of the worker thread that starts it."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(pid, os.sched_getaffinity(os.getpid()))


@contextlib.contextmanager
def side_by_side(jobs: Callable[[], list[Job]], helpers: int, shows_bar: bool) -> Iterator[None]:
    """While this lasts, the first missing kernel starts helpers on `jobs()`."""
    if not _TURN.acquire(blocking=False):
        yield
        return
    listener = _Helpers(jobs, helpers, shows_bar)
    jit.LISTENERS.append(listener)
    try:
        yield
    finally:
        jit.LISTENERS.remove(listener)
        _TURN.release()
        listener.stop()


_announced = threading.Lock()


def _announce() -> None:
    """Once. At this level Python prints it, also in a notebook, unless logging is set up."""
    if _announced.acquire(blocking=False):
        logging.getLogger("sweepcore.compile").warning(
            "sweepcore: compiling the kernels that this needs; later runs reuse them"
        )


def _start_bar() -> Any:
    from rich import progress
    from rich.console import Console

    columns = "compiling", progress.BarColumn(), progress.TimeElapsedColumn(), progress.TextColumn("{task.description}")
    bar = progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("", total=None)
    bar.start()
    return bar


def _help() -> None:
    import psutil

    from sweepcore.kernels import cache

    cache.is_helper = True
    warnings.simplefilter("ignore")
    caller, jobs = pickle.load(sys.stdin.buffer)
    for job in jobs:
        if not psutil.pid_exists(caller):
            return
        with contextlib.suppress(Exception):  # the caller meets the same fault, and tells of it
            job.run()
