"""A table of designs: one design a row, with units in the header."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import xarray as xr

from sweepcore.bundled import package_folder
from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration import Model, Parameter
from sweepcore.declaration.aliases import ALIASES
from sweepcore.declaration.labels import PHASE_WORDS
from sweepcore.errors import brief
from sweepcore.inputs.header import Vocabulary
from sweepcore.inputs.names import locate, top_names
from sweepcore.inputs.table import Column, Source, read_table

_DIMENSION = "design"


def read_designs(
    path: Source, model: ModelLike, encoding: str | None = None, sheet: str | None = None
) -> dict[str, xr.DataArray]:
    """Read a table with one design a row, as parameters that vary together along the dimension ``design``.

    Parameters
    ----------
    path : path or pandas.DataFrame
        A CSV file or a workbook, with units in its headings. ``"rg"`` gives the common RG types, and a name such as
        ``"RG-58"`` one of them.
    model : model or str
        The model whose parameters the columns are.
    encoding : str, optional
        A text file's code page, where it is neither Unicode nor Windows-1252.
    sheet : str, optional
        A workbook's sheet. By default it is the first that holds such a table.

    Returns
    -------
    mapping
        The parameters in SI, for a call to take with ``**``.

    Examples
    --------
    >>> ds = sc.coax(**sc.read_designs("rg", sc.coax), frequency="100 MHz")
    >>> ds.design.values.tolist()
    ['RG-58', 'RG-59', 'RG-174', 'RG-213', 'RG-316']
    """
    model, bundled = find_model(model), _bundled(path)
    table = read_table(bundled[0] if bundled else path, vocabulary_of(model), encoding, sheet, quiet=bool(bundled))
    names = _names(table.names) if table.names else np.arange(1, len(table.rows) + 1)
    coords = {_DIMENSION: (_DIMENSION, names, {"units": "1", "long_name": _DIMENSION})}
    read = {name: _values(locate(model, name).parameter, column) for name, column in table.columns.items()}
    read = {name: values for name, values in read.items() if not _repeats_another(model, name, read)}
    designs = {name: values.assign_coords(coords) if values.dims else values for name, values in read.items()}
    if bundled and bundled[1]:
        return {name: values.sel({_DIMENSION: bundled[1]}) for name, values in designs.items()}
    return designs


def vocabulary_of(model: Model) -> Vocabulary:
    results = {*model.public_outputs, *(dim for output in model.outputs for dim in output.dims), *PHASE_WORDS}
    names = list(top_names(model))
    return Vocabulary(model.name, lambda name: locate(model, name).parameter, names, model.refuses, results)


def _repeats_another(model: Model, name: str, read: dict[str, xr.DataArray]) -> bool:
    """Whether a column says the same as another, as the diameters and the radii in a file of samples do."""
    declared = locate(model, name).parameter.alias_of
    if declared not in read:
        return False
    alias = ALIASES[locate(model, declared).parameter.quantity]
    return bool(np.allclose(alias.declared_value(read[name].values), read[declared].values, rtol=1e-12, atol=0))


def _bundled(path: Source) -> tuple[Path, str] | None:
    """The package's own table of this name, or that which has a design of this name and then that name too.

    A user's file of that name comes first.
    """
    if not isinstance(path, str | Path) or Path(path).is_file():
        return None
    for table in sorted((package_folder() / "inputs" / "tables").glob("*.csv")):
        if _plain(str(path)) == table.stem:
            return table, ""
        _, *rows = (line for line in table.read_text(encoding="utf-8").splitlines() if not line.startswith("#"))
        for design in (row.partition(",")[0] for row in rows):
            if _plain(str(path)) == _plain(design):
                return table, design
    return None


def _plain(name: str) -> str:
    return name.lower().replace("-", "").replace(" ", "")


def _names(column: Column) -> list[str]:
    seen: dict[str, int] = {}
    for row, cell in column.words().items():
        if len(cell) > 200:
            raise column.fault(row, "a name has at most 200 characters")
        if (first := seen.setdefault(cell or f"row {row}", row)) != row:
            raise column.fault(row, f"the name {brief(cell)} stands in row {first} too")
    return list(seen)


def _values(parameter: Parameter, column: Column) -> xr.DataArray:
    if parameter.choices:
        return xr.DataArray(column.read(parameter).data, dims=_DIMENSION)
    if parameter.kind == "label":
        first, *others = dict.fromkeys(column.words().values())
        if others or not first:
            raise column.fault(next(iter(column.cells)), f"{parameter.name} must be the same for every design")
        return xr.DataArray(first)
    given = column.read(parameter)
    values = xr.DataArray(given.data, dims=_DIMENSION, attrs={"units": parameter.units})
    if given.materials is not None:
        values.coords[f"{parameter.name}_{parameter.material}"] = _DIMENSION, given.materials
    return values
