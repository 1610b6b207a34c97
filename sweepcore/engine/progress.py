"""A progress bar with the time left, for work that lasts."""

import itertools
import math
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any, Self

from sweepcore.engine.plan import Chunk, Plan
from sweepcore.engine.steps import Step
from sweepcore.errors import is_within_a_model
from sweepcore.tiling import Shape, extent

Reporting = bool | Callable[[float], None] | None
_QUIET_SECONDS = 1.0
_STEPS = 10**6


class Progress:
    """Counts the estimated cost of what is done. Workers only `add`; the calling thread does the showing."""

    def __init__(self, plan: Plan, reporting: Reporting, repeats: float = 1) -> None:
        """For a sweep in parts, `plan` is the first part's, and the whole is so many `repeats` of it."""
        self._plan = plan
        self._reporting = False if is_within_a_model() else reporting
        self._repeats = repeats
        self._weights: dict[Any, float] = {}
        self._started = time.monotonic()
        self._total = self._finished = self._running = self._current = 0.0
        self._bar: Any = None
        self._line = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *problem: object) -> None:
        if self._bar and _is_in_a_notebook():
            print(file=sys.stderr)
        elif self._bar:
            self._bar.stop()

    def add_done(self, plan: Plan, work: int) -> None:
        """Count the work that an earlier run has left finished."""
        if work and self._reporting is not False:
            earlier = itertools.islice(plan.chunks(), work)
            self._finished += min(work, plan.total_work) if plan.is_paced else self._weight(plan, earlier)
            self.show()

    def begin(self, plan: Plan, chunk: Chunk) -> None:
        if self._reporting is not False:
            self._running = 0.0
            self._current = self._weight(plan, [chunk])

    def add(self, step: Step, shape: Shape) -> None:
        """A block of the current chunk is done."""
        self._running += math.prod(shape) if step.stage.timed else step.share * step.nanoseconds(shape)

    def end(self) -> None:
        self._finished += self._current
        self._current = 0.0
        self.show()

    def show(self) -> None:
        if self._reporting is None and time.monotonic() - self._started > _QUIET_SECONDS:
            self._reporting = (sys.stderr is not None and sys.stderr.isatty()) or _is_in_a_notebook()
        if not self._reporting:
            return
        self._total = self._total or self._repeats * self._whole_weight()
        fraction = min((self._finished + min(self._running, self._current)) / self._total, 1.0)
        if callable(self._reporting):
            self._reporting(fraction)
            return
        self._bar = self._bar or self._start_bar(fraction)
        self._bar.update(self._bar.task_ids[0], completed=fraction * _STEPS)
        if _is_in_a_notebook():
            self._write_over_the_line()

    def _whole_weight(self) -> float:
        plan = self._plan
        return math.prod(plan.steps[0].shape) if plan.is_timed else self._weight(plan, plan.chunks())

    def _weight(self, plan: Plan, chunks: Iterable[Chunk]) -> float:
        """The estimated cost in ns. A timed stage has no estimate that lasts, so its points are counted."""
        total = 0.0
        for outputs, region in chunks:
            key = outputs, extent(region)
            if key not in self._weights:
                self._weights[key] = math.prod(extent(region)) if plan.is_timed else plan.nanoseconds(*key) + 1
            total += self._weights[key]
        return total

    def _start_bar(self, fraction: float) -> Any:
        from rich import progress
        from rich.console import Console

        bar = progress.Progress(
            progress.TextColumn(self._plan.model.name, markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            "left",
            console=Console(stderr=True, force_jupyter=False),
            redirect_stdout=False,
        )
        bar.add_task("", total=_STEPS, completed=round(fraction * _STEPS))
        if not _is_in_a_notebook():
            bar.start()
        return bar

    def _write_over_the_line(self) -> None:
        """Rich's live display needs ipywidgets in a notebook, and warns without them. A carriage return does not."""
        with self._bar.console.capture() as captured:
            self._bar.console.print(self._bar.get_renderable())
        line = captured.get().rstrip("\n")
        if line != self._line:
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            self._line = line


def _is_in_a_notebook() -> bool:
    return "ipykernel" in sys.modules
