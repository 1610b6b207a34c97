"""A result as a printed table."""

import math
import shutil
import sys
import textwrap
from typing import Any

import xarray as xr

from sweepcore.circuits.source import source_of
from sweepcore.cli import terminal
from sweepcore.declaration.describe import aligned
from sweepcore.models import BUILT_IN
from sweepcore.models.multiwire.doubts import pairs_among
from sweepcore.storage import results
from sweepcore.storage.encoding import flattened

_TABLE_ROWS = 1000


def print_table(dataset: xr.Dataset) -> None:
    """For a reader on a terminal, and else one row a point in the dataset's own units, for a program."""
    dataset = flattened(results.without_curves(dataset))
    circuit = _circuit(dataset)
    if sys.stdout.isatty():
        width = shutil.get_terminal_size().columns - 1
        if circuit:
            print(textwrap.fill(circuit, width))
        print(terminal.tables(dataset, width))
        return
    if circuit:  # a program that reads the table expects it to start at the first line
        print(circuit, file=sys.stderr, flush=True)
    fixed = [name for name, coordinate in dataset.coords.items() if not coordinate.dims]
    scalars = {results.heading(name, dataset.variables[name]): dataset.variables[name].values.item() for name in fixed}
    print(", ".join(f"{heading} = {_cell(value)}" for heading, value in scalars.items()))
    columns = next(results.tidy(dataset.drop_vars(fixed), _TABLE_ROWS))
    rows = list(zip(*(map(_cell, values) for values in columns.values()), strict=True))
    print(aligned([tuple(columns), *rows]))
    if hidden := math.prod(dataset.sizes.values()) - len(rows):
        print(f"... and {hidden:,} more rows; save them all with -o FILE.nc or -o FILE.csv")


def _circuit(dataset: xr.Dataset) -> str:
    """How the conductors of a result are connected, in one line; or nothing for a model that has no list of them."""
    model = BUILT_IN.get(str(dataset.attrs.get("model")))
    if not (model and model.circuit and (source := source_of(dataset)) and source.circuit):
        return ""
    return terminal.printable(source.circuit.describe(pairs_among(list(map(str, dataset)))))


def _cell(value: Any) -> str:
    return f"{value:.7g}" if isinstance(value, float) else terminal.printable(value)
