"""The commands that run studies."""

from pathlib import Path
from typing import Annotated

import typer

from sweepcore.cli.options import Folder, OwnModels, Threads
from sweepcore.errors import ParameterError, unknown


def reproduce(
    studies: Annotated[
        list[str] | None, typer.Argument(help="Studies, or the start of their names, such as chen.")
    ] = None,
    output: Folder = Path("results"),
    threads: Threads = None,
    names: Annotated[bool, typer.Option("--list", help="Only list the studies.")] = False,
) -> None:
    """Reproduce the papers' figures and tables.

    \b
    Example:
      sweepcore reproduce chen -o results
    """
    from sweepcore.cli.running import run_studies
    from sweepcore.declaration.describe import aligned
    from sweepcore.study.file import bundled_studies, read_study

    bundled = bundled_studies()
    chosen: dict[str, Path] = {}
    for wanted in studies or [""]:
        stem = Path(wanted).name.removesuffix(".toml")
        matches = [stem] if stem in bundled else [name for name in bundled if name.startswith(stem)]
        if not matches:
            raise ParameterError(unknown("study", wanted, bundled))
        chosen |= {name: bundled[name] for name in matches}
    if names:
        print(aligned([(name, read_study(path).title) for name, path in chosen.items()]))
    else:
        run_studies(list(chosen.values()), output, threads, "Five papers, reproduced" if not studies else "Studies")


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
    from sweepcore.cli.running import run_studies

    load_models(models)
    run_studies([study], output, threads, "")
