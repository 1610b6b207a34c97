"""Saving a result, as netCDF or as a tidy table."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sweepcore.declaration.roles import role_of
from sweepcore.errors import ParameterError
from sweepcore.storage import netcdf
from sweepcore.storage.encoding import flattened
from sweepcore.storage.files import RESULT_SUFFIXES, PathLike, check_replaceable, check_suffix, destination, replacing
from sweepcore.tiling import align, extent, shrink, tiles

MAX_CSV_ROWS = 50_000_000
_ROWS_AT_ONCE = 100_000


def save(dataset: xr.Dataset | xr.DataArray, path: PathLike) -> None:
    """Write a result to a file. An earlier file of that name survives a failure.

    Parameters
    ----------
    dataset : xarray.Dataset or xarray.DataArray
        A result, or anything that you have made of one.
    path : path
        A ``.nc`` file keeps everything. A ``.csv`` file is a table with a row for each point.

    Examples
    --------
    >>> sc.save(sc.bent_pair(angle=[1, 2], length=1, spacing="20 mm"), "pair.csv")
    """
    if isinstance(dataset, xr.DataArray):
        dataset = dataset.to_dataset(name=dataset.name or "value")
    if not isinstance(dataset, xr.Dataset):
        raise TypeError(f"save takes a dataset and then a path, not a {type(dataset).__name__} first")
    check_suffix(path, RESULT_SUFFIXES)
    check_replaceable(destination(path))
    with replacing(path) as temporary:
        (netcdf.write if temporary.suffix.lower() == ".nc" else _write_csv)(dataset, temporary)


def heading(name: object, variable: xr.Variable | xr.DataArray) -> str:
    units = variable.attrs.get("units", "1")
    return str(name) if units == "1" else f"{name} [{units}]"


def tidy(dataset: xr.Dataset, rows: int) -> Iterator[dict[str, Any]]:
    """The dataset as columns by heading, at most `rows` rows at a time: coordinates first, then outputs."""
    dims = list(dict.fromkeys([*(dim for v in dataset.data_vars.values() for dim in v.dims), *dataset.sizes]))
    dims.sort(key=lambda dim: dim in ("row", "col"))
    counters = {dim: xr.Variable(dim, np.arange(dataset.sizes[dim])) for dim in dims if dim not in dataset.coords}
    known = {**counters, **dataset.variables}
    variables = {name: known[name] for name in [*dims, *dataset.coords, *dataset.data_vars]}
    shape = tuple(dataset.sizes[dim] for dim in dims)
    for region in tiles(shape, shrink(shape, range(len(shape)), rows)):
        columns = {}
        for name, variable in variables.items():
            values = variable[tuple(region[dims.index(dim)] for dim in variable.dims)].values
            columns[heading(name, variable)] = np.broadcast_to(
                align(values, variable.dims, dims), extent(region)
            ).ravel()
        yield columns


def without_curves(dataset: xr.Dataset) -> xr.Dataset:
    """A fit's smooth curve is for drawing; in a table it would repeat every row a hundred times."""
    return dataset.drop_dims([dim for dim in dataset.dims if role_of(dataset[dim]) == "curve"])


def check_csv_rows(dataset: xr.Dataset) -> None:
    if not 1 <= (rows := math.prod(dataset.sizes.values())) <= MAX_CSV_ROWS:
        raise ParameterError(f"a CSV file takes 1 to {MAX_CSV_ROWS:,} rows, not {rows:,}; save as .nc instead")


def _write_csv(dataset: xr.Dataset, path: Path) -> None:
    dataset = flattened(without_curves(dataset))
    check_csv_rows(dataset)
    with path.open("w", encoding="utf-8", newline="") as file:
        for number, columns in enumerate(tidy(dataset, _ROWS_AT_ONCE)):
            table = {
                _as_text(name): list(map(_as_text, values)) if values.dtype.kind in "OUT" else values
                for name, values in columns.items()
            }
            pd.DataFrame(table).to_csv(file, header=not number, index=False, na_rep="NaN", lineterminator="\r\n")


def _as_text(cell: object) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    text = str(cell)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text
