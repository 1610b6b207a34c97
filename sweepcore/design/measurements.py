"""Measured values of one output, labelled by the parameters at which they were taken."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from sweepcore.calls.designs import vocabulary_of
from sweepcore.declaration import Model, Parameter
from sweepcore.declaration.labels import GIVEN, MAIN_OUTPUT, PHASE_WORDS, labels_of
from sweepcore.declaration.line_outputs import ATTENUATION, PHASE_VELOCITY
from sweepcore.declaration.roles import companion
from sweepcore.errors import FileFormatError, ParameterError, warn
from sweepcore.inputs import slips
from sweepcore.inputs.arguments import read_arguments
from sweepcore.inputs.conversion import in_si, same_labels
from sweepcore.inputs.header import Vocabulary
from sweepcore.inputs.names import find, locate, parameters_among, top_names
from sweepcore.inputs.parameters import Input, attributes, read_input
from sweepcore.inputs.spellings import is_quantity
from sweepcore.inputs.table import Column, Source, leave_out, read_table
from sweepcore.inputs.touchstone import read_touchstone
from sweepcore.inputs.units import from_unit
from sweepcore.storage.loading import load
from sweepcore.tiling import align

_GAPS = {"", "-", "–", "—", "nan", "na", "n/a", "#n/a"}
_DIMENSION = "measurement"
_LARGE_SIGMA = 0.25  # of the largest measured value


class Measurement(NamedTuple):
    values: xr.DataArray  # in SI, with NaN for gaps. A table's rows keep their order
    unit: str  # in which they were stated, if one was


def read_measured(
    model: Model,
    measured: xr.DataArray | xr.Dataset | Source,
    output: str | None,
    encoding: str | None,
    sheet: str | None,
) -> Measurement:
    if isinstance(measured, str | os.PathLike) and Path(measured).suffix.lower() == ".nc":
        measured = load(measured)
    if isinstance(measured, str | os.PathLike | pd.DataFrame):
        return _from_table(model, measured, output, encoding, sheet)
    if encoding or sheet:
        raise ParameterError("sheet and encoding apply only to a measurement that is a table's file")
    if isinstance(measured, xr.Dataset):
        measured = _from_dataset(model, measured, output)
    if not isinstance(measured, xr.DataArray) or not (name := output or measured.name):
        raise ParameterError("measured must be a table's path, or an xarray.DataArray whose name is an output's")
    if measured.name in model.public_outputs and measured.name != name:
        raise ParameterError(f"the measurement holds {measured.name}, and not {name}")
    _warn_of_lookalikes(model, measured)
    parameter = model.find_real_output(name).as_parameter
    values = read_with_gaps(parameter, measured).data
    converted = xr.DataArray(values, measured.coords, measured.dims, name, attributes(parameter))
    return Measurement(_as_recorded(model, converted), str(measured.attrs.get("units", "")))


def _as_recorded(model: Model, measured: xr.DataArray) -> xr.DataArray:
    """A parameter that has an output's name, as `current` has, under the name that a result gives it."""
    return measured.rename({name: GIVEN + name for name in _also_outputs(model) if name in measured.coords})


def _also_outputs(model: Model) -> list[str]:
    return [name for name in top_names(model) if name in model.reserved]


def from_touchstone(path: Any, output: str | None, parameters: object) -> xr.Dataset:
    """The file's values. Only those per metre depend on the length, which may be the unknown."""
    length = None
    if output in (ATTENUATION.name, PHASE_VELOCITY.name):
        length = parameters.get("length") if isinstance(parameters, Mapping) else None
        if length is None:
            raise ParameterError(f"{output} from a Touchstone file needs the cable's length among the parameters")
    return read_touchstone(path, length)


def _from_dataset(model: Model, dataset: xr.Dataset, output: str | None) -> xr.DataArray:
    """Variables that are parameters state the conditions. Of a fit, its own measurement is taken."""
    if output is None and (main := dataset.attrs.get(MAIN_OUTPUT)) in dataset.data_vars:
        output = main
    name = _chosen(model, list(map(str, dataset.data_vars)), output, "the measurement")
    if (own := companion(dataset, "measured", name)) is not None:
        return own.rename(name)
    dims = set(dataset[name].dims)
    stated = [other for other in parameters_among(model, dataset.data_vars) if dims.issuperset(dataset[other].dims)]
    return dataset.set_coords(stated)[name]


def _warn_of_lookalikes(model: Model, measured: xr.DataArray) -> None:
    """A coordinate counts only under a parameter's own name, and an attribute never."""
    names = list(top_names(model))
    unread = [name for name in map(str, measured.coords) if not find(model, name)] + list(map(str, measured.attrs))
    for typed in (typed for typed in unread if len(typed) > 3 and typed not in model.reserved):
        if meant := next((name for name in names if name.startswith(typed.lower())), None):
            warn(
                f"fit: the measurement's {typed!r} is left out; to state a condition, make it the coordinate {meant!r}"
            )


def _chosen(model: Model, names: list[str], output: str | None, place: str) -> str:
    """The one output among these names, or that which was asked for."""
    held = [name for name in names if name in model.public_outputs]
    if output is None:  # beside another output, a column of currents is a condition
        held = [name for name in held if name not in _also_outputs(model)] or held
    if output is not None and model.find_output(output).name not in held:
        raise FileFormatError(f"{place} has no {output}")
    if output is None and not held:
        raise FileFormatError(f"{place} must have a column for exactly one of: {', '.join(model.public_outputs)}")
    if output is None and len(held) > 1:
        raise FileFormatError(f"{place} holds {', '.join(held)}; choose one with output= or --output-name")
    return output or held[0]


def read_with_gaps(parameter: Parameter, value: Any) -> Input:
    """Values of an output, of which a DataArray's may be NaN, as a result's are where a point is impossible."""
    if not isinstance(value, xr.DataArray):
        return read_input(parameter, value)
    data = value.data if is_quantity(value.data) else value.values
    is_taken = ~np.asarray(pd.isna(getattr(data, "magnitude", data)))
    is_taken &= ~np.isin(getattr(data, "magnitude", data), (np.inf, -np.inf))  # as a loss of nothing at all is
    if not is_taken.any():
        raise ParameterError(f"there is no value of {parameter.name}, only gaps")
    values = np.full(value.shape, np.nan)
    values[is_taken] = read_input(parameter, xr.DataArray(data[is_taken], attrs=value.attrs)).data
    labels = {str(name): label for name, label in value.coords.variables.items()}
    return Input(parameter, tuple(map(str, value.dims)), values, labels=labels)


def conditions_of(model: Model, measured: xr.DataArray) -> dict[str, Input]:
    """The parameters among a measurement's coordinates."""
    # A coordinate's values would be compared with its own labels, which may be in another unit.
    recorded = {str(name): str(name) for name in measured.coords}
    recorded |= {name: GIVEN + name for name in _also_outputs(model) if GIVEN + name in measured.coords}
    given = {
        name: measured[recorded[name]].drop_vars(recorded[name], errors="ignore")
        for name in parameters_among(model, recorded)
    }
    return read_arguments(model, given).inputs


def _from_table(
    model: Model, source: Source, wanted: str | None, encoding: str | None, sheet: str | None
) -> Measurement:
    """A column for an output, one for each parameter that was varied, and for a matrix its row and col."""
    results = _result_headings(model)
    parameters = vocabulary_of(model)
    names = [*parameters.names, *results]
    vocabulary = Vocabulary(
        model.name, lambda name: results.get(name) or parameters.find(name), names, (), parameters.results
    )
    table = read_table(source, vocabulary, encoding, sheet)

    place = next(iter(table.columns.values())).source
    output = model.find_real_output(_chosen(model, list(table.columns), wanted, place))
    column = table.columns[output.name] = table.columns.get(f"{output.name}_measured", table.columns[output.name])
    rows = [row for row, cell in column.cells.items() if cell.lower() not in _GAPS]
    if not rows:
        raise column.fault(next(iter(column.cells)), "the column holds no value")
    columns = {name: _in_rows(whole, rows) for name, whole in table.columns.items()}

    coords = {name: _condition(model, name, columns[name]) for name in columns if name not in results}
    coords |= _conditions_named_as_outputs(model, columns, output.name)
    coords |= {dim: _entries(columns[dim]) for dim in output.dims if dim in columns}
    values = columns[output.name].read(output.as_parameter).data
    measured = xr.DataArray(values, coords, _DIMENSION, output.name, attributes(output.as_parameter))
    varied = [name for name in coords if len(set(labels_of(measured[name]))) > 1]
    if table.names and _are_pooled([table.names.cells[row] for row in rows], [measured[name] for name in varied]):
        leave_out(table.names, ", so the rows of all its names are fitted as one cable; give one at a time")
    return Measurement(_along(measured, varied), column.heading.unit)


def _result_headings(model: Model) -> dict[str, Parameter]:
    """What may head a column besides a parameter: an output, as a fit or a sweep saves it, and a matrix's entry."""
    headings = {name: output.as_parameter for name, output in model.public_outputs.items()}
    headings |= {f"{name}_measured": replace(output, name=f"{name}_measured") for name, output in headings.items()}
    headings |= {GIVEN + name: replace(headings[name], name=GIVEN + name) for name in _also_outputs(model)}
    if entries := [dim for output in model.outputs for dim in output.dims]:
        headings |= {name: Parameter(name, "1", kind="label") for name in (*entries, *PHASE_WORDS)}
    return headings


def _in_rows(column: Column, rows: list[int]) -> Column:
    return replace(column, cells={row: column.cells[row] for row in rows})


def _conditions_named_as_outputs(model: Model, columns: Mapping[str, Column], fitted: str) -> dict[str, xr.Variable]:
    """A column `current` is the parameter, unless it is fitted or the table lists it for each conductor."""
    conditions = {}
    for name in _also_outputs(model):
        is_output = name == fitted or not columns.keys().isdisjoint(model.results[name].dims)
        heading = GIVEN + name if is_output or GIVEN + name in columns else name
        if heading in columns:
            conditions[GIVEN + name] = _condition(model, name, columns[heading])
    return conditions


def _along(measured: xr.DataArray, varied: list[str]) -> xr.DataArray:
    """Conditions that do not vary become scalars. One that varies alone, and repeats no value, makes a curve."""
    fixed = {name: measured[name].variable[0] for name in measured.coords if name not in varied}
    measured = measured.assign_coords(fixed)
    if len(varied) != 1 or measured[varied[0]].dtype.kind != "f":
        return measured
    is_curve = len(np.unique(measured[varied[0]])) == measured.size
    return measured.swap_dims({_DIMENSION: varied[0]}) if is_curve else measured


def _condition(model: Model, name: str, column: Column) -> xr.Variable:
    parameter = locate(model, name).parameter
    if parameter.kind == "label" and not parameter.choices:
        return xr.Variable(_DIMENSION, list(column.words().values()))
    return xr.Variable(_DIMENSION, column.read(parameter).typed, attributes(parameter))


def _entries(column: Column) -> xr.Variable:
    """The rows of a matrix, by their numbers or by their phases."""
    words = list(column.words().values())
    return xr.Variable(_DIMENSION, list(map(int, words)) if all(map(str.isdecimal, words)) else words)


def _are_pooled(names: list[str], conditions: list[xr.DataArray]) -> bool:
    """Whether rows have different names, and no condition goes with the name to tell them apart."""
    count = len(set(names))
    return count > 1 and all(len(set(zip(names, labels_of(values), strict=True))) > count for values in conditions)


def is_table(measured: object) -> bool:
    return not isinstance(measured, xr.DataArray | xr.Dataset) and not str(measured).lower().endswith(".nc")


def read_sigma(parameter: Parameter, sigma: Any, measurement: Measurement) -> xr.DataArray:
    """Standard deviations in SI, one for each measured value. They pair by their labels, where both have some."""
    measured = measurement.values
    if isinstance(sigma, xr.DataArray):
        sigma = sigma.fillna(0)
        for dim in set(sigma.dims).intersection(measured.indexes, sigma.indexes):
            sigma = sigma.isel({dim: _places(sigma[dim], measured[dim])})
    if isinstance(sigma, xr.DataArray) and sigma.attrs.get("units") == "%":
        sigma = (sigma.variable / 100 * abs(measured.variable)).fillna(0)
        sigma = xr.DataArray(sigma.values, dims=sigma.dims, attrs={"units": parameter.units})
    given = read_input(replace(parameter, name="sigma"), sigma)
    is_bare = "units" not in sigma.attrs if isinstance(sigma, xr.DataArray) else slips.is_bare(sigma)
    if is_bare:
        _warn_of_bare_sigma(parameter, given.data.max(), measurement)
    if any(measured.sizes.get(dim) != size for dim, size in zip(given.dims, given.data.shape, strict=True)):
        raise ParameterError("sigma must be one value, or a DataArray along the measurement's dimensions")
    return measured.copy(data=np.broadcast_to(align(given.data, given.dims, measured.dims), measured.shape))


def _warn_of_bare_sigma(parameter: Parameter, largest: float, measurement: Measurement) -> None:
    unit = measurement.unit
    if unit not in ("", "1", parameter.units) and from_unit(1.0, unit, parameter.units, parameter.name) != 1:
        doubt = f"though the measurement is in {unit}"
    elif largest > _LARGE_SIGMA * abs(measurement.values).max():
        doubt = "and is then about as large as the measured values or larger"
    else:
        return
    warn(f'sigma = {largest:g} is read in SI ({parameter.units}), {doubt}. Give it a unit, or write a share as "3%"')


def _places(own: xr.DataArray, wanted: xr.DataArray) -> Any:
    """Where each wanted label lies among sigma's own."""
    if same_labels(own.variable, wanted.variable):
        return slice(None)
    have, want = pd.Index(in_si(own)), in_si(wanted)
    is_numeric = have.dtype.kind in "iuf" and want.dtype.kind in "iuf"
    if have.is_unique and is_numeric:
        order = np.argsort(have)
        nearest = have[order].get_indexer(want, "nearest")
        if np.allclose(have[order][nearest], want, rtol=1e-9, atol=0):
            return order[nearest]
    elif have.is_unique and (places := have.get_indexer(want)).min() >= 0:
        return places
    raise ParameterError(f"sigma has other labels along {own.name!r} than the measurement")
