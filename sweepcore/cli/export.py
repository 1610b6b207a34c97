"""The command that exports a line to circuit simulators and load-flow programs."""

from pathlib import Path
from typing import Annotated, Any

import typer

import sweepcore as sc
from sweepcore.cli.options import At, Result
from sweepcore.errors import ParameterError

_SPICE_SUFFIXES = (".cir", ".sp", ".spi", ".spice", ".lib", ".sub", ".subckt", ".ckt", ".net", ".inc")


def export(
    result: Result,
    output: Annotated[Path, typer.Option("-o", "--output", help="Touchstone .sNp, SPICE .cir, or OpenDSS .dss.")],
    length: Annotated[str | None, typer.Option(help="The line's length; by default the result's own.")] = None,
    frequency: Annotated[str | None, typer.Option(help="SPICE, OpenDSS: one of the result's frequencies.")] = None,
    sections: Annotated[int | None, typer.Option(help="SPICE: the number of sections.")] = None,
    name: Annotated[str | None, typer.Option(help="SPICE, OpenDSS: the name in the file.")] = None,
    reference: Annotated[str | None, typer.Option(help="Touchstone: the ports' impedance; by default 50 ohm.")] = None,
    at: At = None,
    max_current: Annotated[str | None, typer.Option(help="OpenDSS: the line's rating; by default none.")] = None,
) -> None:
    """Export a cable to Touchstone, SPICE or OpenDSS.

    \b
    Example:
      sweepcore export cable.nc --length 2m -o cable.s2p
    """
    from sweepcore.cli.reading import protect, selection

    write, takes = _format_of(output)
    options = {"length": length, "frequency": frequency, "sections": sections, "name": name, "reference": reference}
    options["max_current"] = max_current
    given = {key: value for key, value in options.items() if value is not None}
    if refused := [key.replace("_", "-") for key in given if key not in takes]:
        raise ParameterError(
            f"--{refused[0]} does not apply to {output.name}; SPICE files end in .cir, Touchstone in .sNp, and OpenDSS "
            "in .dss"
        )
    protect([result], [output])
    with sc.load(result, lazy=True) as dataset:
        write(selection(dataset, at), output, **given)
    print(output)


def _format_of(path: Path) -> tuple[Any, tuple[str, ...]]:
    """The writer, and the options that it takes."""
    if path.suffix.lower() in _SPICE_SUFFIXES:
        return sc.to_spice, ("length", "frequency", "sections", "name")
    if path.suffix.lower() == ".dss":
        return sc.to_opendss, ("frequency", "name", "max_current")
    return sc.to_touchstone, ("length", "reference")
