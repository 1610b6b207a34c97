"""The command that draws a saved result."""

from pathlib import Path
from typing import Annotated

import typer

import sweepcore as sc
from sweepcore.cli.options import At, ParameterFile, Units
from sweepcore.errors import ParameterError

Scale = Annotated[str | None, typer.Option(help="linear or log.")]


def plot(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE.nc [VARIABLE]",
            help="A saved result or a Touchstone file; or beside --parameters, NAME=VALUES.",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", help="A .png, .svg, .pdf or interactive .html; by default FILE.png."),
    ] = None,
    kind: Annotated[
        str | None, typer.Option(help="line, contour, surface, histogram, band, cross_section or route.")
    ] = None,
    x: Annotated[str | None, typer.Option("--x", "-x", help="The horizontal axis.")] = None,
    y: Annotated[str | None, typer.Option("--y", "-y", help="The second axis of a contour or surface.")] = None,
    hue: Annotated[str | None, typer.Option(help="One line for each value of this.")] = None,
    col: Annotated[str | None, typer.Option(help="One panel for each value of this.")] = None,
    title: Annotated[str | None, typer.Option(help="The figure's heading.")] = None,
    xscale: Scale = None,
    yscale: Scale = None,
    zscale: Scale = None,
    at: At = None,
    units: Units = None,
    partial: Annotated[bool, typer.Option("--partial", help="What a running or stopped sweep has done.")] = False,
    measured: Annotated[Path | None, typer.Option(help="A Touchstone file, to mark beside the lines.")] = None,
    parameter_file: ParameterFile = None,
) -> None:
    """Plot a saved result.

    With --parameters, it draws that file's cable or route instead, and computes nothing.

    \b
    Example:
      sweepcore plot cable.nc attenuation -o loss.png
    """
    from sweepcore.cli.drawing import draw, draw_parameters
    from sweepcore.cli.reading import converted, protect, selection
    from sweepcore.inputs.touchstone import is_touchstone

    options = {"x": x, "y": y, "hue": hue, "col": col, "xscale": xscale, "yscale": yscale, "zscale": zscale}
    options["measured"] = str(measured) if measured else None
    words = words or []
    if parameter_file:
        for name, value in (options | {"at": at, "units": units, "partial": partial}).items():
            if value:
                raise ParameterError(f"--{name} applies to a saved result, and not to a drawing of --parameters")
        print(draw_parameters(parameter_file, words, output, kind, title))
        return

    if not 1 <= len(words) <= 2:
        raise ParameterError("give a result, FILE.nc, and at most one of its variables; or --parameters FILE.toml")
    result, variable = Path(words[0]), words[1] if len(words) > 1 else None
    output = output or result.with_suffix(".png")
    protect([result, measured], [output])
    with sc.read_touchstone(result) if is_touchstone(result) else sc.load(result, True, partial) as dataset:
        draw(converted(selection(dataset, at), units), variable, output, kind=kind, title=title, **options)
    print(output)
