"""A table of designs: one design a row, with units in the header."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Model, Parameter
from sweepcore.declaration.registry import ModelLike, find_model
from sweepcore.errors import ParameterError, brief
from sweepcore.inputs.header import Vocabulary
from sweepcore.inputs.names import locate, top_names
from sweepcore.inputs.table import Column, Source, read_table

_DIMENSION = "design"
_BUNDLED = Path(__file__).with_name("tables")


def read_designs(
    path: Source, model: ModelLike, encoding: str | None = None, sheet: str | None = None
) -> dict[str, xr.DataArray]:
    """A table's columns as parameters of `model` that vary together along the dimension `design`.

    Use it as `sc.coax(**sc.read_designs("cables.csv", sc.coax), frequency=...)`.

    path: a CSV file, a workbook, a pandas DataFrame, or the name of a table that ships with the package.
    encoding: a text file's code page, where it is neither Unicode nor Windows-1252.
    sheet: a workbook's sheet; by default the first that holds such a table.
    """
    model, bundled = find_model(model), _bundled(path)
    table = read_table(bundled or path, vocabulary_of(model), encoding, sheet, quiet=bool(bundled))
    names = _names(table.names) if table.names else np.arange(1, len(table.rows) + 1)
    coords = {_DIMENSION: (_DIMENSION, names, {"units": "1", "long_name": _DIMENSION})}
    read = {name: _values(model, locate(model, name).parameter, column) for name, column in table.columns.items()}
    return {name: values.assign_coords(coords) if values.dims else values for name, values in read.items()}


def vocabulary_of(model: Model) -> Vocabulary:
    return Vocabulary(model.name, lambda name: locate(model, name).parameter, list(top_names(model)), model.refuses)


def with_designs(parameters: Mapping[str, Any], designs: Mapping[str, Any]) -> dict[str, Any]:
    for name in parameters.keys() & designs.keys():
        raise ParameterError(f"{name} is given twice: in the table of designs and beside it")
    return {**designs, **parameters}


def _bundled(path: Source) -> Path | None:
    """The package's own table of this name, unless the user has a file of that name."""
    if isinstance(path, str | Path) and not Path(path).is_file():
        return next((table for table in _BUNDLED.glob("*.csv") if table.stem == str(path).lower()), None)
    return None


def _names(column: Column) -> list[str]:
    seen: dict[str, int] = {}
    for row, cell in column.cells.items():
        if len(cell) > 200:
            raise column.fault(row, "a name has at most 200 characters")
        if (first := seen.setdefault(cell or f"row {row}", row)) != row:
            raise column.fault(row, f"the name {brief(cell)} stands in row {first} too")
    return list(seen)


def _values(model: Model, parameter: Parameter, column: Column) -> xr.DataArray:
    if parameter.name == "method":
        return xr.DataArray(column.read(parameter, [method.name for method in model.methods]).data, dims=_DIMENSION)
    if parameter.kind == "label":
        first, *others = dict.fromkeys(column.cells.values())
        if others or not first:
            raise column.fault(next(iter(column.cells)), f"{parameter.name} must be the same for every design")
        return xr.DataArray(first)
    given = column.read(parameter)
    values = xr.DataArray(given.data, dims=_DIMENSION, attrs={"units": parameter.units})
    if given.materials is not None:
        values.coords[f"{parameter.name}_{parameter.material}"] = _DIMENSION, given.materials
    return values
