"""The command that draws a saved result."""

import contextlib
import re
from pathlib import Path
from typing import Annotated, Any

import typer

import sweepcore as sc
from sweepcore.cli.options import At, ParameterFile, Units
from sweepcore.errors import ParameterError, brief

Scale = Annotated[str | None, typer.Option(help="linear or log.")]
Words = list[str] | None

_NEXT_LABEL = re.compile(r",(?=\w+=(?:[^$]*\$[^$]*\$)*[^$]*$)")


def plot(
    words: Annotated[
        Words,
        typer.Argument(
            metavar="FILE.nc [VARIABLE...]",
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
    hue: Annotated[str | None, typer.Option(help="One line or surface for each value of this.")] = None,
    col: Annotated[str | None, typer.Option(help="One panel for each value of this.")] = None,
    title: Annotated[str | None, typer.Option(help="The figure's heading.")] = None,
    xscale: Scale = None,
    yscale: Scale = None,
    zscale: Scale = None,
    at: At = None,
    units: Units = None,
    limit: Annotated[
        Words, typer.Option(metavar="[VARIABLE=]VALUE", help="Mark a value, such as 20dB/100m; may be repeated.")
    ] = None,
    relative_to: Annotated[
        Words,
        typer.Option(metavar="NAME=VALUE|FILE.nc", help="Draw the deviation from such as method=exact, in percent."),
    ] = None,
    labels: Annotated[
        Words, typer.Option(metavar="NAME=TEXT", help="New text for a variable, coordinate or value; may be repeated.")
    ] = None,
    label: Annotated[str | None, typer.Option(help="The name of a single curve in the legend.")] = None,
    levels: Annotated[str | None, typer.Option(help="How many bands of colour, or their edges with commas.")] = None,
    cmap: Annotated[str | None, typer.Option(help="A colour map of Matplotlib, such as magma.")] = None,
    figsize: Annotated[
        str | None, typer.Option(metavar="WIDTH[,HEIGHT]", help="In inches, or with units, such as 85mm.")
    ] = None,
    partial: Annotated[bool, typer.Option("--partial", help="What a running or stopped sweep has done.")] = False,
    measured: Annotated[Path | None, typer.Option(help="A Touchstone file, to mark beside the lines.")] = None,
    parameter_file: ParameterFile = None,
) -> None:
    """Plot a saved result.

    With --parameters, it draws that file's cable or route instead, and computes nothing.

    \b
    Example:
      sweepcore plot cable.nc attenuation --limit 20dB/100m --figsize 85mm -o loss.pdf
    """
    from sweepcore.cli.drawing import draw, draw_parameters
    from sweepcore.cli.reading import choices, protect, several_pairs

    size = figsize.split(",") if figsize else None
    options: dict[str, Any] = {
        **{"x": x, "y": y, "hue": hue, "col": col, "xscale": xscale, "yscale": yscale, "zscale": zscale},
        "measured": str(measured) if measured else None,
        "units": several_pairs(units) or None,
        "limit": _limits(limit),
        "labels": _labels(labels),
        "label": label,
        "levels": _levels(levels),
        "cmap": cmap,
    }
    if parameter_file:
        _refuse_beside_parameters(options | {"at": at, "relative-to": relative_to, "partial": partial})
        print(draw_parameters(parameter_file, words or [], output, kind, title, size))
        return

    if not words:
        raise ParameterError("give a result, FILE.nc, and any of its variables; or --parameters FILE.toml")
    result = Path(words[0])
    output = output or result.with_suffix(".png")
    with contextlib.ExitStack() as files:
        options["relative_to"] = _reference(relative_to, files)
        dataset = files.enter_context(_opened(result, partial))
        protect([result, measured, *(relative_to or ())], [output])
        options["at"] = choices(dataset, at) or None
        draw(dataset, _variables(words[1:]), output, kind=kind, title=title, figsize=size, **options)
    print(output)


def _opened(path: Path, partial: bool = False) -> Any:
    from sweepcore.inputs.touchstone import is_touchstone

    return sc.read_touchstone(path) if is_touchstone(path) else sc.load(path, True, partial)


def _refuse_beside_parameters(options: dict[str, Any]) -> None:
    for name, value in options.items():
        if value:
            raise ParameterError(f"--{name} applies to a saved result, and not to a drawing of --parameters")


def _variables(words: list[str]) -> str | list[str] | None:
    from sweepcore.cli.reading import listed_names

    names = listed_names(words)
    return names[0] if names and len(names) == 1 else names


def _limits(words: Words) -> list[Any] | None:
    limits: list[Any] = []
    for word in words or ():
        name, _, values = word.rpartition("=")
        listed = _parted(values)
        limits += [{name.strip(): listed}] if name else listed
    return limits or None


def _levels(text: str | None) -> int | list[str] | None:
    if text is None:
        return None
    return int(text) if text.isdecimal() and len(text) < 10 else text.split(",")


def _parted(text: str) -> list[str]:
    """Values with commas between. A unit on the last alone suggests a decimal comma, as in 0,5dB."""
    from sweepcore.inputs.units import is_bare

    values = [value.strip() for value in text.split(",")]
    if len({is_bare(value) for value in values}) > 1:
        raise ParameterError(f"--limit {text}: a comma parts values, so give each its unit, or write a decimal point")
    return values


def _labels(words: Words) -> dict[str, str] | None:
    """A label may hold commas and = itself, so only a comma right before NAME= and outside mathtext parts two."""
    labels = {}
    for word in (pair for several in words or () for pair in _NEXT_LABEL.split(several)):
        name, equals, text = word.partition("=")
        if not equals:
            raise ParameterError(f"--labels {brief(word)} is not NAME=TEXT, such as 'inner_radius=$R_i$'")
        labels[name.strip()] = text
    return labels or None


def _reference(words: Words, files: contextlib.ExitStack) -> Any:
    from sweepcore.cli.reading import several_pairs

    if not words:
        return None
    if len(words) == 1 and ("=" not in words[0] or Path(words[0]).is_file()):
        if not Path(words[0]).suffix:
            raise ParameterError(f"--relative-to {brief(words[0])} must be such as method=exact, or a result, FILE.nc")
        return files.enter_context(_opened(Path(words[0])))
    return several_pairs(words)
