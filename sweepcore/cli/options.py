"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Folder = Annotated[Path, typer.Option("-o", "--output", help="The folder for results, figures and index.html.")]
Threads = Annotated[int | None, typer.Option(help="Threads to use; by default one for each core.")]
Result = Annotated[Path, typer.Argument(metavar="FILE.nc", help="A saved result.")]
At = Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Select a coordinate first; may be repeated.")]
Assignments = Annotated[list[str] | None, typer.Argument(metavar="NAME=VALUES...")]
ParameterFile = Annotated[
    Path | None,
    typer.Option(
        "--parameters",
        metavar="FILE",
        help="The parameters of a .toml study or a .nc result; NAME=VALUES replace them.",
    ),
]
Designs = Annotated[Path | None, typer.Option(help="A CSV table or workbook with one design a row, or rg.")]
Encoding = Annotated[str | None, typer.Option(help="The table's code page, such as cp1250.")]
SheetName = Annotated[str | None, typer.Option(help="The workbook's sheet; by default the first with a table.")]
FigureFile = Annotated[
    Path | None, typer.Option("--plot", help="A .png, .svg or .pdf figure, or an interactive .html page.")
]
Units = Annotated[
    list[str] | None, typer.Option(metavar="NAME=UNIT", help="Such as attenuation=dB/100m; may be repeated.")
]
OwnModels = Annotated[
    list[Path] | None,
    typer.Option(
        "--models", metavar="FILE.py", help="Run this file, and use its @sc.model functions; may be repeated."
    ),
]
