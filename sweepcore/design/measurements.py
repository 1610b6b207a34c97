"""Measured values of one output, labelled by the parameters at which they were taken."""

import os
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sweepcore.declaration import Model, Parameter
from sweepcore.declaration.labels import labels_of
from sweepcore.errors import FileFormatError, ParameterError
from sweepcore.inputs.arguments import read_arguments
from sweepcore.inputs.designs import vocabulary_of
from sweepcore.inputs.header import Vocabulary
from sweepcore.inputs.names import locate, parameters_among
from sweepcore.inputs.parameters import Input, attributes, read_input
from sweepcore.inputs.spellings import is_quantity
from sweepcore.inputs.table import Source, read_table

_GAPS = {"", "-", "–", "—", "nan", "na", "n/a", "#n/a"}
_DIMENSION = "measurement"


def read_measured(
    model: Model, measured: xr.DataArray | Source, encoding: str | None = None, sheet: str | None = None
) -> xr.DataArray:
    """The values in SI, with NaN for gaps."""
    if isinstance(measured, str | os.PathLike | pd.DataFrame):
        return _from_table(model, measured, encoding, sheet)
    if not isinstance(measured, xr.DataArray) or measured.name is None:
        raise ParameterError("measured must be a table's path, or an xarray.DataArray whose name is an output's")
    parameter = model.find_output(measured.name).as_parameter
    values = read_with_gaps(parameter, measured).data
    return xr.DataArray(values, measured.coords, measured.dims, measured.name, attributes(parameter))


def read_with_gaps(parameter: Parameter, value: Any) -> Input:
    """Values of an output, of which a DataArray's may be NaN, as a result's are where a point is impossible."""
    if not isinstance(value, xr.DataArray):
        return read_input(parameter, value)
    data = value.data if is_quantity(value.data) else value.values
    is_taken = ~np.asarray(pd.isna(getattr(data, "magnitude", data)))
    if not is_taken.any():
        raise ParameterError(f"there is no value of {parameter.name}, only gaps")
    values = np.full(value.shape, np.nan)
    values[is_taken] = read_input(parameter, xr.DataArray(data[is_taken], attrs=value.attrs)).data
    labels = {str(name): label for name, label in value.coords.variables.items()}
    return Input(parameter, tuple(map(str, value.dims)), values, labels=labels)


def conditions_of(model: Model, measured: xr.DataArray) -> dict[str, Input]:
    """The parameters among a measurement's coordinates."""
    # A coordinate's values would be compared with its own labels, which may be in another unit.
    given = {name: measured[name].drop_vars(name, errors="ignore") for name in parameters_among(model, measured.coords)}
    return read_arguments(model, given).inputs


def _from_table(model: Model, source: Source, encoding: str | None, sheet: str | None) -> xr.DataArray:
    """A column for one output, and one for each parameter that was varied."""
    outputs = {name: output.as_parameter for name, output in model.public_outputs.items()}
    known = vocabulary_of(model)
    vocabulary = Vocabulary(model.name, lambda name: outputs.get(name) or known.find(name), [*known.names, *outputs])
    columns = read_table(source, vocabulary, encoding, sheet).columns
    if len(named := [name for name in columns if name in outputs]) != 1:
        place = next(iter(columns.values())).source
        raise FileFormatError(f"{place} must have a column for exactly one of: {', '.join(named or outputs)}")
    output, column = outputs[named[0]], columns.pop(named[0])
    rows = [row for row, cell in column.cells.items() if cell.lower() not in _GAPS]
    if not rows:
        raise column.fault(next(iter(column.cells)), "the column holds no value")

    def read(name: str, parameter: Parameter) -> tuple[str, object, dict[str, str]]:
        whole = columns.get(name, column)
        choices = [method.name for method in model.methods] if name == "method" else []
        given = replace(whole, cells={row: whole.cells[row] for row in rows}).read(parameter, choices)
        return _DIMENSION, given.typed, attributes(parameter)

    coords = {name: read(name, locate(model, name).parameter) for name in columns}
    measured = xr.Dataset({output.name: read(output.name, output)}, coords)[output.name]
    # One varied parameter makes a curve, if none of its values is repeated.
    varied = [name for name in coords if len(set(labels_of(measured[name]))) > 1]
    measured = measured.assign_coords({name: measured[name].variable[0] for name in coords if name not in varied})
    if (
        len(varied) == 1
        and len(set(labels_of(measured[varied[0]]))) == len(rows)
        and measured[varied[0]].dtype.kind == "f"
    ):
        return measured.swap_dims({_DIMENSION: varied[0]}).sortby(varied[0])
    return measured
