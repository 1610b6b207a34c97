"""The commands that list the models, sweep one, and extend a sweep."""

import contextlib
from pathlib import Path
from typing import Annotated

import typer

import sweepcore as sc
from sweepcore.cli.options import (
    Assignments,
    Designs,
    Encoding,
    FigureFile,
    OwnModels,
    ParameterFile,
    Result,
    SheetName,
    Threads,
    Units,
)
from sweepcore.errors import ParameterError

Interpolate = Annotated[
    str | None, typer.Option(metavar="ERROR", help="Fill a dense grid from a few points, to this relative error.")
]
ShowsProgress = Annotated[bool | None, typer.Option(help="Show a bar; by default only on a terminal.")]


def sweep(
    model: str,
    values: Assignments = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="A .nc file (streamed, resumable) or .csv.")
    ] = None,
    figure: FigureFile = None,
    parameter_file: ParameterFile = None,
    designs: Designs = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    units: Units = None,
    models: OwnModels = None,
    outputs: Annotated[list[str] | None, typer.Option(help="The outputs to compute, with commas between.")] = None,
    threads: Threads = None,
    progress: ShowsProgress = None,
    interpolate: Interpolate = None,
    scheduler: Annotated[str | None, typer.Option(help="Compute on the Dask scheduler at this address.")] = None,
) -> None:
    """Sweep a model, and print a table or save the result.

    VALUES is one value, a comma list, or START:STOP:COUNT with an optional :log, as in
    angle=0:330deg:56 length=1,3,10 spacing=20mm. A list's fields are named like wire1_radius, or
    like insulation_thickness for all the wires.

    \b
    Example:
      sweepcore sweep coax frequency=10MHz:1GHz:100 inner_diameter=0.9mm shield_diameter=3.15mm \\
        shield_thickness=0.2mm eps_r=PE -o cable.nc
    """
    from sweepcore.cli.output import Destination
    from sweepcore.cli.reading import Sources, listed_names
    from sweepcore.engine.lazy import connect
    from sweepcore.engine.sweep import run_sweep
    from sweepcore.inputs.call import read_call
    from sweepcore.inputs.grid import build_grid

    destination = Destination(output, figure, units)
    declared, parameters = destination.prepare(model, models, Sources(values, parameter_file, designs, encoding, sheet))
    wanted = listed_names(outputs)
    streamed, lazy = destination.netcdf, bool(scheduler)
    grid = build_grid(read_call(declared, parameters, wanted))
    with connect(scheduler) if scheduler else contextlib.nullcontext():
        dataset = run_sweep(
            declared, grid, wanted, threads, progress, streamed, lazy, destination.check_result, interpolate=interpolate
        )
        if scheduler:
            dataset.load()
    destination.deliver_sweep(dataset)


def extend(
    file: Result,
    values: Assignments = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="A new .nc or .csv file; by default FILE.nc is replaced.")
    ] = None,
    figure: FigureFile = None,
    units: Units = None,
    models: OwnModels = None,
    outputs: Annotated[list[str] | None, typer.Option(help="Outputs to add, with commas between.")] = None,
    threads: Threads = None,
    progress: ShowsProgress = None,
    interpolate: Interpolate = None,
) -> None:
    """Add values or outputs to a saved sweep, and compute only what is new.

    VALUES are typed as for `sweep`. They join the values that the parameter has, and a fixed
    parameter becomes a dimension. The file changes only once the work is done, and the same
    command resumes an interrupted one.

    \b
    Example:
      sweepcore extend cable.nc frequency=1GHz:2GHz:101 eps_r=PTFE
    """
    from sweepcore.calls.extend import run_extension
    from sweepcore.calls.given import model_of_result
    from sweepcore.cli.output import Destination
    from sweepcore.cli.own_models import load_models
    from sweepcore.cli.reading import further_values, listed_names

    if not values and not outputs:
        raise ParameterError("give further values as NAME=VALUES, or further outputs with --outputs")
    destination = Destination(output or file, figure, units)
    destination.check_paths(models or ())
    load_models(models)
    with sc.load(file, lazy=True) as earlier:
        model = model_of_result(earlier, None, file)
    streamed = destination.netcdf
    further = further_values(model, values)
    dataset = run_extension(
        file, further, model, listed_names(outputs), streamed, threads, progress, interpolate, destination.check_result
    )
    destination.deliver_sweep(dataset)


def models(model: Annotated[str | None, typer.Argument()] = None, own: OwnModels = None) -> None:
    """List the models, or describe one of them.

    \b
    Example:
      sweepcore models coax
    """
    from sweepcore.calls.registry import find_model, known_models
    from sweepcore.cli.own_models import load_models
    from sweepcore.declaration.describe import aligned, describe

    load_models(own)
    known = [(name, each.summary) for name, each in known_models().items()]
    print(describe(find_model(model)) if model else aligned(known))
