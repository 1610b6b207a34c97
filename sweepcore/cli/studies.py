"""The commands that run studies."""

from pathlib import Path
from typing import Annotated

import typer

from sweepcore.cli.options import Folder, OwnModels, Threads
from sweepcore.errors import ParameterError, unknown

_PAPERS = "papers"


def reproduce(
    studies: Annotated[
        list[str] | None,
        typer.Argument(help="papers for the five papers; or studies, or the start of their names, such as chen."),
    ] = None,
    output: Folder = Path("results"),
    threads: Threads = None,
    names: Annotated[bool, typer.Option("--list", help="Only list the studies.")] = False,
) -> None:
    """Reproduce the five papers, and test their conclusions.

    With no name it runs every bundled study: the papers, and the examples after them.

    \b
    Example:
      sweepcore reproduce papers -o results
    """
    from sweepcore.cli.running import run_bundled_studies
    from sweepcore.declaration.describe import aligned
    from sweepcore.study.file import bundled_studies, read_study
    from sweepcore.study.papers import of_the_papers

    bundled = bundled_studies()
    papers = of_the_papers(bundled)
    chosen: dict[str, Path] = {}
    for wanted in studies or [""]:
        stem = Path(wanted).name.removesuffix(".toml")
        if stem == _PAPERS:
            matches = papers
        elif stem in bundled:
            matches = [stem]
        else:
            matches = [name for name in bundled if name.startswith(stem)]
        if not matches:
            raise ParameterError(unknown("study", wanted, [_PAPERS, *bundled]))
        chosen |= {name: bundled[name] for name in matches}
    if names:
        print(aligned([(name, read_study(path).title) for name, path in chosen.items()]))
    else:
        title = "Five papers, reproduced" if chosen.keys() >= set(papers) else "Studies"
        run_bundled_studies(list(chosen.values()), output, threads, title)


def run(
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml")],
    output: Folder = Path("results"),
    threads: Threads = None,
    models: OwnModels = None,
) -> None:
    """Run a study file, and write its result, figures and report.

    \b
    Example:
      sweepcore run study.toml -o results
    """
    from sweepcore.cli.own_models import load_models
    from sweepcore.cli.running import run_own_study

    load_models(models)
    run_own_study(study, output, threads)
