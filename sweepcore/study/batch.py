"""Running many bundled studies: this process computes them, while a process on each core draws their figures.

Matplotlib holds Python's lock while it draws, so threads would gain nothing.
"""

import atexit
import contextlib
import functools
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr
from numba.core.registry import cpu_target

from sweepcore.declaration import Model
from sweepcore.engine.compiling import jobs_of_calls, side_by_side
from sweepcore.engine.threads import checked_threads, core_count
from sweepcore.errors import silenced
from sweepcore.inputs.names import changed
from sweepcore.study.figures import Drawn
from sweepcore.study.file import Study, read_study
from sweepcore.study.run import Outcome, draw_figure, examined

_FEWEST_FIGURES = 6  # that are worth the start of other processes
_MOST_PAINTERS = 8
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"  # a fork need not import the libraries again

Progress = Callable[[Study | None, int], None]  # is told the study in hand, and how many steps have just ended


class _Figure(NamedTuple):
    outcome: Outcome
    name: str
    dataset: xr.Dataset
    elsewhere: Future[tuple[Drawn, list[str]]] | None


def steps_of(studies: list[Study]) -> int:
    """Each study's sweep is a step, and so is each figure."""
    return sum(1 + len(study.figures) for study in studies)


@contextlib.contextmanager
def batch(studies: list[Study], folder: Path, threads: int | None) -> Iterator[Callable[[Progress], list[Outcome]]]:
    """Starts the other processes, and gives the function that runs the studies. Start no thread before it."""
    cores = min(checked_threads(threads), core_count())
    helpers = cores if cores > 1 else 0
    is_worth_sharing = sum(len(study.figures) for study in studies) >= _FEWEST_FIGURES
    with (
        _with_less_collecting(),
        _painters(helpers if is_worth_sharing else 0) as painters,
        side_by_side(lambda: jobs_of_calls(_calls(studies)), helpers, shows_bar=False),
    ):
        yield functools.partial(_run, studies, folder, threads, painters)


def _run(
    studies: list[Study], folder: Path, threads: int | None, painters: ProcessPoolExecutor | None, tell: Progress
) -> list[Outcome]:
    outcomes, figures = [], []
    for study in studies:
        tell(study, 0)
        with examined(study, folder, threads, progress=False) as (outcome, opened):
            dataset = opened.compute()
        outcomes.append(outcome)
        tell(study, 1)
        for name in study.figures:
            if future := _hand_over(painters, study.path, name, dataset, folder):
                future.add_done_callback(lambda _: tell(None, 1))
            figures.append(_Figure(outcome, name, dataset, future))
    for figure in figures:
        drawn, told = _finished(figure, folder, threads, tell)
        figure.outcome.figures[figure.name] = drawn
        figure.outcome.warnings += told
    return outcomes


def _hand_over(painters: ProcessPoolExecutor | None, *task: Any) -> Future[tuple[Drawn, list[str]]] | None:
    with contextlib.suppress(BrokenExecutor):
        return painters.submit(_paint, *task) if painters else None
    return None


def _finished(figure: _Figure, folder: Path, threads: int | None, tell: Progress) -> tuple[Drawn, list[str]]:
    """What no other process has drawn, this one draws."""
    if figure.elsewhere:
        with contextlib.suppress(BrokenExecutor):
            return figure.elsewhere.result()
    tell(figure.outcome.study, 0)
    drawn = draw_figure(figure.outcome.study, figure.name, figure.dataset, folder, threads)
    tell(None, 1)
    return drawn


def _calls(studies: list[Study]) -> Iterator[tuple[Model, dict[str, Any], list[str] | None]]:
    for study in studies:
        for changes in study.variants.values() or [{}]:
            yield study.model, changed(study.model, study.parameters, changes), study.outputs


@contextlib.contextmanager
def _with_less_collecting() -> Iterator[None]:
    """The garbage collector would walk the libraries' objects again and again, and make each fork copy their memory."""
    thresholds = gc.get_threshold()
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        gc.unfreeze()
        atexit.register(gc.freeze)  # or Python would walk them once more as it ends


@contextlib.contextmanager
def _painters(count: int) -> Iterator[ProcessPoolExecutor | None]:
    """The processes that draw; None where none can be started."""
    painters = None
    if count:
        cpu_target.target_context.refresh()  # Numba's set-up for a first kernel, which each fork would repeat
        context = multiprocessing.get_context(_START_METHOD)
        try:
            painters = ProcessPoolExecutor(min(count, _MOST_PAINTERS), context, _start_painter)
            painters.submit(int)  # the first task makes the forks, which is safe only while there is one thread
        except (OSError, NotImplementedError):
            painters = None
    try:
        yield painters
    finally:
        if painters:
            painters.shutdown(cancel_futures=True)


def _start_painter() -> None:
    """Ctrl-C is for the first process to handle. If that one is killed, no task will ever come, so this one ends."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _paint(path: Path, name: str, dataset: xr.Dataset, folder: Path) -> tuple[Drawn, list[str]]:
    """A study holds its model's functions, which cannot be sent to a process, so it is read again here."""
    with silenced(Warning):
        study = read_study(path)
    return draw_figure(study, name, dataset, folder, threads=1)
