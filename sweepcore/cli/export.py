"""The command that exports a line to circuit simulators."""

from pathlib import Path
from typing import Annotated, Any

import typer

import sweepcore as sc
from sweepcore.cli.options import At, Result
from sweepcore.errors import ParameterError

_SPICE_SUFFIXES = (".cir", ".sp", ".spi", ".spice", ".lib", ".sub", ".subckt", ".ckt", ".net", ".inc")


def export(
    result: Result,
    output: Annotated[Path, typer.Option("-o", "--output", help="A Touchstone .sNp file, or SPICE .cir, .sp or .lib.")],
    length: Annotated[str | None, typer.Option(help="The line's length; by default the result's own.")] = None,
    frequency: Annotated[str | None, typer.Option(help="SPICE: one frequency, in place of the whole band.")] = None,
    sections: Annotated[int | None, typer.Option(help="SPICE: the number of sections.")] = None,
    name: Annotated[str | None, typer.Option(help="SPICE: the subcircuit's name.")] = None,
    reference: Annotated[str | None, typer.Option(help="Touchstone: the ports' impedance; by default 50 ohm.")] = None,
    at: At = None,
) -> None:
    """Export a coax or multiwire result as S-parameters or a SPICE subcircuit."""
    from sweepcore.cli.reading import protect, selection

    spice = output.suffix.lower() in _SPICE_SUFFIXES
    options = {"frequency": frequency, "sections": sections, "name": name, "reference": reference}
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    for key in given:
        if (key == "reference") == spice:
            raise ParameterError(
                f"--{key} does not apply to {output.name}; SPICE files end in .cir, Touchstone in .sNp"
            )
    protect([result], [output])
    with sc.load(result, lazy=True) as dataset:
        (sc.to_spice if spice else sc.to_touchstone)(selection(dataset, at), output, length, **given)
    print(output)
