"""Running study files, and telling how they came out."""

import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import typer

from sweepcore.cli.reading import protect
from sweepcore.declaration import Model
from sweepcore.engine.compiling import jobs_of_calls, side_by_side
from sweepcore.engine.threads import checked_threads, core_count
from sweepcore.inputs.names import changed
from sweepcore.study.file import Study, read_study
from sweepcore.study.published import MISMATCH

_Item = TypeVar("_Item")


def run_studies(paths: list[Path], folder: Path, threads: int | None, title: str) -> None:
    """Bundled studies come with a `title`, and are summed up by paper."""
    studies = [read_study(path) for path in paths]
    from sweepcore.study.report.page import write_report
    from sweepcore.study.run import run_study
    from sweepcore.study.verdict import grouped

    for study in studies:
        written = ["index.html", study.result_file, *map(study.figure_file, study.figures)]
        protect(study.sources, [folder / name for name in written])
    folder.mkdir(parents=True, exist_ok=True)
    if title:
        # This process mostly draws, or waits for a kernel, so there is a helper for every core.
        cores = min(checked_threads(threads), core_count())
        with side_by_side(lambda: jobs_of_calls(_calls(studies)), cores if cores > 1 else 0, shows_bar=False):
            shown = with_a_bar(studies, lambda study: study.name)
            outcomes = [run_study(study, folder, threads, progress=False) for study in shown]
    else:
        outcomes = [run_study(study, folder, threads) for study in studies]
    groups = grouped(outcomes)
    write_report(groups, title or "sweepcore report", folder / "index.html")
    if title:
        print("\n".join(f"{group.name}: {group.headline.lower()}; {group.summary}" for group in groups))
    else:
        print(f"{studies[0].name}: {outcomes[0].tally}")
    for warning in (warning for outcome in outcomes for warning in outcome.unexpected_warnings):
        print(f"warning: {warning}", file=sys.stderr)
    print(folder / "index.html")
    mismatches = [each for outcome in outcomes for each in outcome.comparisons if each.status == MISMATCH]
    for each in mismatches:
        values = f"published {each.published:.8g}, computed {each.computed:.8g} {each.unit}"
        print(f"mismatch: {each.label} ({each.where}): {values}", file=sys.stderr)
    if mismatches:
        raise typer.Exit(1)


def _calls(studies: list[Study]) -> Iterator[tuple[Model, dict[str, Any], list[str] | None]]:
    for study in studies:
        for changes in study.variants.values() or [{}]:
            yield study.model, changed(study.model, study.parameters, changes), study.outputs


def with_a_bar(items: Sequence[_Item], name_of: Callable[[_Item], str]) -> Iterator[_Item]:
    """The bar shows only on a terminal, and names the item that is in hand."""
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TextColumn("{task.description}")
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    ) as bar:
        task = bar.add_task("", total=len(items))
        for done, item in enumerate(items):
            bar.update(task, completed=done, description=name_of(item))
            yield item
