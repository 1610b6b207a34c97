"""The commands that ask the question backwards."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import sweepcore as sc
from sweepcore.cli.options import (
    Assignments,
    Designs,
    Encoding,
    FigureFile,
    OwnModels,
    ParameterFile,
    SheetName,
    Threads,
    Units,
)
from sweepcore.errors import ParameterError

if TYPE_CHECKING:
    from sweepcore.declaration import Model

Output = Annotated[Path | None, typer.Option("-o", "--output", help="A .nc or .csv file for the result.")]
Entry = Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="A matrix's entry: --at row=1 --at col=2.")]


def solve(
    model: str,
    unknown: Annotated[str, typer.Option(metavar="NAME[=LOW:HIGH]", help="The parameter to solve for.")],
    target: Annotated[str, typer.Option(metavar="OUTPUT=VALUES", help="The output and the value that it must have.")],
    values: Assignments = None,
    between: Annotated[str | None, typer.Option(metavar="LOW:HIGH", help="The interval to search.")] = None,
    at: Entry = None,
    output: Output = None,
    figure: FigureFile = None,
    parameter_file: ParameterFile = None,
    designs: Designs = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    units: Units = None,
    models: OwnModels = None,
    threads: Threads = None,
) -> None:
    """Find the value of a parameter that meets a target.

    \b
    Example:
      sweepcore solve coax frequency=1GHz shield_diameter=3mm shield_thickness=0.2mm eps_r=PE,PTFE \\
        --unknown inner_diameter=0.1mm:3mm --target characteristic_impedance=50,75
    """
    from sweepcore.cli.output import Destination
    from sweepcore.cli.reading import Sources, several_pairs, targets

    destination = Destination(output, figure, units)
    declared, parameters = destination.prepare(model, models, Sources(values, parameter_file, designs, encoding, sheet))
    name, _, interval = unknown.partition("=")
    if bool(interval) == bool(between):
        raise ParameterError(f"give the interval once: --unknown {name}=LOW:HIGH, or --between LOW:HIGH")
    ends = _interval(between or interval)
    destination.deliver(
        sc.solve(declared, parameters, name.strip(), ends, targets(declared, [target]), several_pairs(at), threads)
    )


def fit(
    model: str,
    unknown: Annotated[list[str], typer.Option(metavar="NAME=LOW:HIGH", help="A parameter to fit; may be repeated.")],
    measured: Annotated[Path, typer.Option(help="A table of an output and the varied parameters, or Touchstone.")],
    values: Assignments = None,
    sigma: Annotated[str | None, typer.Option(help="The measurements' standard deviation, or a share: 2%.")] = None,
    output_name: Annotated[str | None, typer.Option(help="The output to fit, where the table has several.")] = None,
    at: Entry = None,
    output: Output = None,
    figure: FigureFile = None,
    parameter_file: ParameterFile = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    units: Units = None,
    models: OwnModels = None,
    threads: Threads = None,
) -> None:
    """Fit parameters to a measurement.

    It prints each one with its standard error.

    \b
    Example:
      sweepcore fit coax inner_diameter=0.9mm shield_diameter=2.95mm shield_thickness=0.2mm eps_r=2.25 \\
        --measured loss.csv --unknown loss_tangent=0:0.01
    """
    from sweepcore.cli.output import Destination
    from sweepcore.cli.reading import Sources, pairs, several_pairs
    from sweepcore.inputs.names import recorded_name

    destination = Destination(output, figure, units)
    if output and not output.suffix:
        raise ParameterError(
            f"--output names a .nc or .csv file; to fit the output {output}, write --output-name {output}"
        )
    declared, parameters = destination.prepare(model, models, Sources(values, parameter_file), [measured])
    unknowns = {name: _interval(text) for name, text in pairs(unknown).items()}
    choices = {"output": output_name, "sheet": sheet, "encoding": encoding}
    result = sc.fit(declared, parameters, unknowns, measured, several_pairs(at), sigma, threads, **choices)
    destination.deliver(
        result, summary=[recorded_name(declared, name) + end for name in unknowns for end in ("", "_error")]
    )


def optimise(
    model: str,
    unknown: Annotated[
        list[str], typer.Option(metavar="NAME=LOW:HIGH", help="A parameter to choose; may be repeated.")
    ],
    values: Assignments = None,
    minimise: Annotated[str | None, typer.Option("--minimise", "--minimize", help="The output to make least.")] = None,
    maximise: Annotated[
        str | None, typer.Option("--maximise", "--maximize", help="Or the one to make greatest.")
    ] = None,
    subject_to: Annotated[
        list[str] | None,
        typer.Option(metavar="OUTPUT=VALUES", help="Or OUTPUT=LOW:HIGH, where an end may be empty. Commas sweep it."),
    ] = None,
    at: Entry = None,
    output: Output = None,
    figure: FigureFile = None,
    parameter_file: ParameterFile = None,
    designs: Designs = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    units: Units = None,
    models: OwnModels = None,
    threads: Threads = None,
) -> None:
    """Find the best design, at each point of a grid.

    \b
    Example:
      sweepcore optimise coax frequency=1GHz shield_diameter=10mm shield_thickness=1mm eps_r=1,2.25 \\
        --unknown inner_diameter=1mm:8mm --minimise attenuation
    """
    from sweepcore.cli.output import Destination
    from sweepcore.cli.reading import Sources, pairs, several_pairs

    destination = Destination(output, figure, units)
    declared, parameters = destination.prepare(model, models, Sources(values, parameter_file, designs, encoding, sheet))
    unknowns = {name: _interval(text) for name, text in pairs(unknown).items()}
    limits = {name: _constraint(declared, name, text) for name, text in several_pairs(subject_to).items()}
    entry = several_pairs(at)
    destination.deliver(sc.optimise(declared, parameters, unknowns, minimise, maximise, limits, entry, threads=threads))


def _constraint(model: "Model", name: str, text: str) -> Any:
    """Commas make an array of values, since `optimise` would take a list of two for the ends of a range."""
    import numpy as np

    from sweepcore.cli.reading import targets

    def values(part: str) -> Any:
        return np.array(targets(model, [f"{name}={part}"])[name], object) if "," in part else part

    return tuple(map(values, text.split(":"))) if text.count(":") == 1 else values(text)


def _interval(text: str) -> Any:
    return re.split(":" if ":" in text else ",", text)
