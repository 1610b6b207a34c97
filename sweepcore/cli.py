"""The command line. Slow imports wait for the command that needs them."""

import contextlib
import gc
import logging
import math
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
import xarray as xr

import sweepcore as sc
from sweepcore.engine.describe import aligned, describe
from sweepcore.engine.lazy import connect
from sweepcore.engine.registry import BUILT_IN, find_model
from sweepcore.engine.sweep import run_sweep
from sweepcore.errors import FileFormatError, MissingExtraError, ParameterError, brief, unknown
from sweepcore.io import files, results
from sweepcore.io.published import MISMATCH, select
from sweepcore.io.study import bundled_studies, read_study, with_designs

_TABLE_ROWS = 1000

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
Folder = Annotated[Path, typer.Option("-o", "--output", help="The folder for results, figures and index.html.")]
Threads = Annotated[int | None, typer.Option(help="Threads to use; by default one for each core.")]
Result = Annotated[Path, typer.Argument(metavar="FILE.nc", help="A saved result.")]
At = Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Select a coordinate first; may be repeated.")]


@app.callback(invoke_without_command=True)
def _start(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Parameter sweeps for cables and busbars."""
    if version:
        print(f"sweepcore {sc.__version__}")


@app.command()
def reproduce(
    studies: Annotated[
        list[str] | None, typer.Argument(help="Studies, or the start of their names, such as chen.")
    ] = None,
    output: Folder = Path("results"),
    threads: Threads = None,
    names: Annotated[bool, typer.Option("--list", help="Only list the studies.")] = False,
) -> None:
    """Reproduce the papers' figures and tables."""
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
        _run_studies(list(chosen.values()), output, threads)


@app.command()
def run(
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml")],
    output: Folder = Path("results"),
    threads: Threads = None,
) -> None:
    """Run a study file."""
    _run_studies([study], output, threads)


@app.command()
def sweep(
    model: str,
    values: Annotated[list[str] | None, typer.Argument(metavar="NAME=VALUES...")] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="A .nc file (streamed, resumable) or .csv.")
    ] = None,
    figure: Annotated[Path | None, typer.Option("--plot", help="A .png, .svg or .pdf file for a figure.")] = None,
    designs: Annotated[Path | None, typer.Option(help="A CSV table with one design a row.")] = None,
    encoding: Annotated[str | None, typer.Option(help="The table's code page, such as cp1250.")] = None,
    outputs: Annotated[str | None, typer.Option(help="The outputs to compute, with commas between.")] = None,
    threads: Threads = None,
    progress: Annotated[bool | None, typer.Option(help="Show a bar; by default only on a terminal.")] = None,
    scheduler: Annotated[str | None, typer.Option(help="Compute on the Dask scheduler at this address.")] = None,
) -> None:
    """Sweep a model, and print a table or save the result.

    VALUES is one value, a comma list, or START:STOP:COUNT with an optional :log, as in
    angle=0:330deg:56 length=1,3,10 spacing=20mm. A list's fields are named like wire1_radius.
    """
    declared, parameters = find_model(model), _assignments(values)
    if designs:
        parameters = with_designs(parameters, sc.read_designs(designs, declared, encoding))
    for path, suffixes in ((output, files.RESULT_SUFFIXES), (figure, files.FIGURE_SUFFIXES)):
        if path:
            files.check_suffix(path, suffixes)
            files.destination(path)
    streamed = output if output and output.suffix.lower() == ".nc" else None
    wanted = None if outputs is None else [name.strip() for name in outputs.split(",")]
    with connect(scheduler) if scheduler else contextlib.nullcontext():
        dataset = run_sweep(declared, parameters, wanted, threads, progress, streamed, lazy=bool(scheduler))
        if scheduler:
            dataset.load()
    if output is None:
        _print_table(dataset)
    elif not streamed:
        sc.save(dataset, output)
    if figure:
        _draw(sc.load(streamed, lazy=True) if streamed else dataset, None, figure)


@app.command()
def plot(
    result: Result,
    variable: Annotated[str | None, typer.Argument()] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="A .png, .svg or .pdf; by default FILE.png.")
    ] = None,
    kind: Annotated[str | None, typer.Option(help="line, contour, surface or cross_section.")] = None,
    x: Annotated[str | None, typer.Option("--x", "-x", help="The horizontal axis.")] = None,
    y: Annotated[str | None, typer.Option("--y", "-y", help="The second axis of a contour or surface.")] = None,
    hue: Annotated[str | None, typer.Option(help="One line for each value of this.")] = None,
    col: Annotated[str | None, typer.Option(help="One panel for each value of this.")] = None,
    at: At = None,
) -> None:
    """Plot a saved result."""
    with sc.load(result, lazy=True) as dataset:
        output = output or result.with_suffix(".png")
        _draw(select(dataset, _assignments(at)), variable, output, kind=kind, x=x, y=y, hue=hue, col=col)
    print(output)


@app.command()
def export(
    result: Result,
    output: Annotated[Path, typer.Option("-o", "--output", help="A Touchstone .sNp file, or SPICE .cir, .sp or .lib.")],
    length: Annotated[str, typer.Option(help="The line's length.")],
    frequency: Annotated[str | None, typer.Option(help="SPICE: the frequency at which the circuit holds.")] = None,
    sections: Annotated[int | None, typer.Option(help="SPICE: the number of sections.")] = None,
    name: Annotated[str | None, typer.Option(help="SPICE: the subcircuit's name.")] = None,
    reference: Annotated[str | None, typer.Option(help="Touchstone: the ports' impedance; by default 50 ohm.")] = None,
    at: At = None,
) -> None:
    """Export a coax or multiwire result as S-parameters or a SPICE subcircuit."""
    spice = output.suffix.lower() in (
        ".cir",
        ".sp",
        ".spi",
        ".spice",
        ".lib",
        ".sub",
        ".subckt",
        ".ckt",
        ".net",
        ".inc",
    )
    options = {"frequency": frequency, "sections": sections, "name": name, "reference": reference}
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    for key in given:
        if (key == "reference") == spice:
            raise ParameterError(
                f"--{key} does not apply to {output.name}; SPICE files end in .cir, Touchstone in .sNp"
            )
    with sc.load(result, lazy=True) as dataset:
        (sc.to_spice if spice else sc.to_touchstone)(select(dataset, _assignments(at)), output, length, **given)
    print(output)


@app.command()
def models(model: Annotated[str | None, typer.Argument()] = None) -> None:
    """List the models, or show one's parameters, methods and outputs."""
    print(describe(find_model(model)) if model else aligned([(name, each.summary) for name, each in BUILT_IN.items()]))


def _assignments(words: Sequence[str] | None) -> dict[str, Any]:
    parameters: dict[str, Any] = {}
    for word in words or ():
        name, equals, text = (part.strip() for part in word.partition("="))
        if not (name and equals):
            raise ParameterError(f"{brief(word)} is not NAME=VALUES; write a unit without a space, as in spacing=20mm")
        if name in parameters:
            raise ParameterError(f"{name} is given twice")
        parameters[name] = [item.strip() for item in text.split(",")] if "," in text else text
    return parameters


def _print_table(dataset: xr.Dataset) -> None:
    fixed = [name for name, coordinate in dataset.coords.items() if not coordinate.dims]
    scalars = {results.heading(name, dataset.variables[name]): dataset.variables[name].values.item() for name in fixed}
    print(", ".join(f"{heading} = {_cell(value)}" for heading, value in scalars.items()))
    columns = next(results.tidy(dataset.drop_vars(fixed), _TABLE_ROWS))
    rows = list(zip(*(map(_cell, values) for values in columns.values()), strict=True))
    print(aligned([tuple(columns), *rows]))
    if hidden := math.prod(dataset.sizes.values()) - len(rows):
        print(f"... and {hidden:,} more rows; save them all with -o FILE.nc or -o FILE.csv")


def _cell(value: Any) -> str:
    return f"{value:.7g}" if isinstance(value, float) else "".join(filter(str.isprintable, str(value)))


def _draw(dataset: xr.Dataset, variable: str | None, path: Path, **options: Any) -> None:
    from sweepcore.plotting.figure import save_figure

    save_figure(sc.plot(dataset, variable, **options), path)


def _run_studies(paths: list[Path], folder: Path, threads: int | None) -> None:
    studies = [read_study(path) for path in paths]
    from sweepcore.plotting.report import run_study, write_report

    folder.mkdir(parents=True, exist_ok=True)
    outcomes = []
    for study in studies:
        outcomes.append(outcome := run_study(study, folder, threads))
        print(f"{study.name}: {outcome.tally}", flush=True)
        for warning in outcome.warnings:
            print(f"warning: {warning}", file=sys.stderr)
    write_report(outcomes, folder / "index.html")
    print(folder / "index.html")
    mismatches = [each for outcome in outcomes for each in outcome.comparisons if each.status == MISMATCH]
    for each in mismatches:
        values = f"published {each.published:.8g}, computed {each.computed:.8g} {each.unit}"
        print(f"mismatch: {each.label} ({each.where}): {values}", file=sys.stderr)
    if mismatches:
        raise typer.Exit(1)


class _Notices(logging.Handler):
    """The library's notes on standard error, with one line for all the kernels that are compiled."""

    compiling = False

    def emit(self, record: logging.LogRecord) -> None:
        if record.name != "sweepcore.compile":
            print(record.getMessage(), file=sys.stderr)
        elif not self.compiling:
            self.compiling = True
            print("compiling the kernels that this needs; later runs reuse them", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> None:
    """Exit with 2 and one message for bad input, and with 1 for a published value that does not agree."""
    gc.freeze()  # spares the collector, also at exit, from walking the imported libraries
    log = logging.getLogger("sweepcore")
    log.handlers, log.level = [_Notices()], logging.INFO
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
            app(arguments, prog_name="sweepcore")
    except (ParameterError, FileFormatError, MissingExtraError, MemoryError, OSError) as problem:
        reason: object = problem
        if isinstance(problem, OSError) and problem.strerror:
            reason = f"{problem.filename}: {problem.strerror}" if problem.filename else problem.strerror
        print(f"error: {reason}", file=sys.stderr)
        sys.exit(2)
