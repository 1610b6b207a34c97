"""Running study files, and telling how they came out."""

import contextlib
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import typer

from sweepcore.cli.reading import protect
from sweepcore.study.file import Study, read_study
from sweepcore.study.notation import plain
from sweepcore.study.published import MISMATCH

if TYPE_CHECKING:  # these import Matplotlib, which a study with a slip should not have to wait for
    from sweepcore.study.batch import Progress
    from sweepcore.study.run import Outcome

_Item = TypeVar("_Item")
_REPORT = "index.html"


def run_own_study(path: Path, folder: Path, threads: int | None) -> None:
    [study] = _prepared([path], folder)
    from sweepcore.study.report.page import write_report
    from sweepcore.study.run import run_study
    from sweepcore.study.verdict import grouped

    outcome = run_study(study, folder, threads)
    write_report(grouped([outcome], papers={}), "sweepcore report", folder / _REPORT)
    print(f"{study.name}: {outcome.tally}")
    _conclude([outcome], folder)


def run_bundled_studies(paths: list[Path], folder: Path, threads: int | None, title: str) -> None:
    """They are summed up by paper, or by their other group."""
    studies = sorted(_prepared(paths, folder), key=lambda study: study.position)
    from sweepcore.study.batch import batch, steps_of
    from sweepcore.study.papers import bundled_papers
    from sweepcore.study.report.page import write_report
    from sweepcore.study.verdict import grouped

    with batch(studies, folder, threads) as run, _progress(studies, steps_of(studies)) as tell:
        outcomes = run(tell)
    groups = grouped(outcomes, bundled_papers())
    write_report(groups, title, folder / _REPORT)
    for group in groups:
        print(f"{group.name}: {group.summary}")
        for conclusion in group.conclusions:
            if not conclusion.holds:
                print(f"  does not hold: {plain(conclusion.text)}")
    _conclude(outcomes, folder)


def _prepared(paths: list[Path], folder: Path) -> list[Study]:
    studies = [read_study(path) for path in paths]
    for study in studies:
        written = [_REPORT, study.result_file, *map(study.figure_file, study.figures)]
        written += map(study.figure_data_file, study.figures)
        protect(study.sources, [folder / name for name in written])
    folder.mkdir(parents=True, exist_ok=True)
    return studies


def _conclude(outcomes: "list[Outcome]", folder: Path) -> None:
    """Exits with 1 for a published value or a claim that fails, unless its study says why."""
    failures = []
    for outcome in outcomes:
        for warning in outcome.unexpected_warnings:
            print(f"warning: {warning}", file=sys.stderr)
        for value in outcome.comparisons:
            if value.status == MISMATCH:
                numbers = f"published {value.published:.8g}, computed {value.computed:.8g} {value.unit}"
                failures.append(f"mismatch: {value.label} ({value.where}): {numbers}")
        for finding in outcome.findings:
            if finding.is_unexcused:
                failures.append(f"claim fails: {finding.claim.text}\n  Test: {finding.test}. {finding.evidence}")
    print(folder / _REPORT)
    if failures:
        print(plain("\n".join(failures)), file=sys.stderr)
        raise typer.Exit(1)


@contextlib.contextmanager
def _progress(studies: list[Study], steps: int) -> "Iterator[Progress]":
    """A bar on a terminal. A log gets a line as each of several groups begins."""
    groups = list(dict.fromkeys(study.group for study in studies))
    waiting = groups.copy() if len(groups) > 1 and not sys.stderr.isatty() else []

    def tell(study: Study | None, finished: int) -> None:
        bar.advance(task, finished)
        if study is None:
            return
        is_last = finished and study is studies[-1]
        bar.update(task, description="the last figures" if is_last else study.group)
        if study.group in waiting:
            waiting.remove(study.group)
            print(f"[{len(groups) - len(waiting)}/{len(groups)}] {study.group}", file=sys.stderr)

    with _bar() as bar:
        task = bar.add_task("", total=steps)
        yield tell


def with_a_bar(items: Sequence[_Item], name_of: Callable[[_Item], str]) -> Iterator[_Item]:
    """The bar names the item that is in hand."""
    with _bar() as bar:
        task = bar.add_task("", total=len(items))
        for done, item in enumerate(items):
            bar.update(task, completed=done, description=name_of(item))
            yield item


def _bar() -> Any:
    """It shows only on a terminal."""
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    words = progress.TextColumn("{task.description}")
    return progress.Progress(
        *columns, words, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    )
