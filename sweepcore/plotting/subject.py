"""The variable that a figure shows, as real numbers over plain dimensions, whatever was done to the result."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sweepcore.errors import ParameterError, brief, unknown
from sweepcore.inputs.conversion import to_units
from sweepcore.inputs.deviation import DEVIATION, in_words, lazy_deviation
from sweepcore.inputs.display import UNSCALED
from sweepcore.inputs.selection import aliased_by, coordinate_named, select
from sweepcore.inputs.spellings import si_units
from sweepcore.plotting.options import Options
from sweepcore.plotting.text import as_text
from sweepcore.plotting.unit import typed_unit, units_of
from sweepcore.plotting.wording import Wording
from sweepcore.storage.conventions import is_changed, was_changed
from sweepcore.storage.lazy import derived

Result = xr.Dataset | xr.DataArray

_MOST_WORDS = 40  # that a variable may take as its values


@dataclass
class Subject:
    name: str  # of the variable, by which the options refer to it
    array: xr.DataArray
    result: Result  # which it comes from, at the same points
    wording: Wording
    is_deviation: bool = False


def prepared(result: Result, options: Options) -> Result:
    """The result, once the units are checked against it. A unit for a diameter puts that in place of the radius."""
    if not isinstance(result, xr.Dataset | xr.DataArray):
        raise TypeError(f"a figure needs a dataset first, not a {type(result).__name__}")
    if isinstance(result, xr.Dataset) and not result.data_vars:
        raise ParameterError("there is no variable to draw")
    if isinstance(result, xr.DataArray) and len(options.variables) > 1:
        raise ParameterError("a list of variables needs the whole result, and not one of its variables")
    for name, unit in options.wording.units.items():
        variables = _variables(result)
        if name not in variables and aliased_by(variables, name):
            result = _with_alias(result, name, unit)
        elif name not in variables:
            raise ParameterError(f"units: {unknown('variable', name, variables)}")
        elif variables[name].dtype.kind not in "iufc" or "units" not in variables[name].attrs:
            raise ParameterError(f"units: {name} has no units to convert")
        elif options.relative_to is None or si_units(unit) != "1":  # a deviation may be asked in ppm
            typed_unit(unit, units_of(variables[name]), name)
    return result


def subject(result: Result, variable: str | None, options: Options) -> Subject:
    """One variable of a prepared result, at the points and in the form that the options ask for."""
    name = _variable_name(result, variable)
    selected = at_points(result, options)
    if options.relative_to is None:
        array = selected[name] if isinstance(selected, xr.Dataset) else selected.rename(name)
    else:
        array = _deviation(result, name, options.relative_to, options.at or {})
    is_deviation = array.attrs.get("quantity") == DEVIATION and not was_changed(array)
    array = _drawable(array, result)
    wording = _wording_of_a_deviation(array, options) if is_deviation else options.wording
    return Subject(name, array, selected, wording, is_deviation)


def at_points(result: Any, options: Options) -> Result:
    return select(result, options.at) if options.at else result


def without_insulators(array: xr.DataArray, ds: Result) -> xr.DataArray:
    """A current density's phase is stored as 0 where there is no metal, and is not drawn there."""
    if array.attrs.get("quantity") != "current_density_phase":
        return array
    for other in getattr(ds, "data_vars", {}).values():
        if other.attrs.get("quantity") == "current_density" and set(other.dims) <= set(array.dims):
            return array.where((array != 0) | (other != 0))
    return array.where((array != 0) | (array.coords.get("frequency", 1) == 0))


def _variables(result: Result) -> Mapping[Any, xr.Variable]:
    if isinstance(result, xr.Dataset):
        return result.variables
    return {result.name or "value": result.variable, **result.coords.variables}


def _with_alias(result: Any, alias: str, unit: str) -> Result:
    """Its values stay in SI like any other's, so that a bare number in `at` means the same with or without `units`."""
    converted = to_units(result, **{alias: unit})
    return to_units(converted, **{alias: si_units(units_of(converted[alias]))})


def _variable_name(result: Result, variable: str | None) -> str:
    if isinstance(result, xr.DataArray):
        return str(result.name or "value")
    if variable is not None and variable not in result.data_vars:
        raise ParameterError(unknown("variable", variable, result.data_vars))
    return str(next(iter(result.data_vars))) if variable is None else variable


def _deviation(result: Result, name: str, reference: Any, at: Mapping[str, Any]) -> xr.DataArray:
    """Points are selected first, so that another result may lack the rest, unless that takes the reference away."""
    dataset = _with_magnitudes(result if isinstance(result, xr.Dataset) else result.to_dataset(name=name))
    if isinstance(reference, xr.Dataset | xr.DataArray):
        reference = _with_magnitudes(reference)
        needed = {dim for dim in dataset.dims if dim not in dataset.coords}  # whose points pair by their places
    elif isinstance(reference, Mapping) and reference:
        needed = {dim for key in reference for dim in _dims_of(dataset, key)}
    else:
        example = '{"method": "exact"}'
        raise ParameterError(f"relative_to = {brief(reference)} must be coordinates such as {example}, or a result")
    later = {key: value for key, value in at.items() if needed & _dims_of(dataset, key)}
    first = {key: value for key, value in at.items() if key not in later}
    array = lazy_deviation(select(dataset, first), name, reference).rename(name)
    return select(array, {key: value for key, value in later.items() if coordinate_named(array, key)})


def _with_magnitudes(result: Any) -> Any:
    """A figure shows a complex output's magnitude, so that is what it compares."""
    if isinstance(result, xr.DataArray):
        return _magnitude(result) if result.dtype.kind == "c" else result
    return result.assign({name: _magnitude(array) for name, array in result.items() if array.dtype.kind == "c"})


def _wording_of_a_deviation(array: xr.DataArray, options: Options) -> Wording:
    """It is in percent unless another ratio is asked for, and calls its reference by the user's label."""
    wording = options.wording
    name = str(array.name)
    asked = wording.units.get(name, "")
    if not asked or si_units(asked) != "1":
        asked = "%" if units_of(array) == "1" else units_of(array)
    labels = dict(wording.labels)
    if options.relative_to is not None and not isinstance(options.relative_to, xr.Dataset | xr.DataArray):
        own_words = [wording.label(str(value)) for value in options.relative_to.values()]
        opening = as_text(array.attrs["long_name"].removesuffix(in_words(options.relative_to)))
        if all(own_words):
            labels.setdefault(name, opening[:1].upper() + opening[1:] + ", ".join(map(str, own_words)))
    return replace(wording, units={**wording.units, name: asked}, labels=labels)


def _dims_of(dataset: xr.Dataset, typed: str) -> set[Any]:
    name = coordinate_named(dataset, typed)
    return set(dataset[name].dims) if name else set()


def _drawable(array: xr.DataArray, result: Result) -> xr.DataArray:
    _check_drawable(array)
    if is_changed(array):
        array = array.assign_attrs({UNSCALED: 1})
    if array.dtype.kind == "c":
        array = _magnitude(array)
    elif array.dtype.kind == "b":
        array = array.astype(int)
    elif array.dtype.kind not in "iuf":
        is_ours = "model" in result.attrs or any("symbol" in given.attrs for given in array.coords.values())
        array = _numbered(array, is_ours)
    stacked = [dim for dim in array.dims if isinstance(array.indexes.get(dim), pd.MultiIndex)]
    return array.unstack(stacked) if stacked else array


def _check_drawable(array: xr.DataArray) -> None:
    for dim, size in array.sizes.items():
        if not size:
            raise ParameterError(f"there is nothing to draw: this selection has no {dim} left")
    for name, variable in _variables(array).items():
        if not isinstance(variable.attrs.get("units", ""), str):
            raise ParameterError(f"the units of {name} must be text, not {brief(variable.attrs['units'])}")
    if len(set(array.dims)) < array.ndim:
        raise ParameterError(f"{array.name} has one dimension twice, and cannot be drawn")


def _magnitude(array: xr.DataArray) -> xr.DataArray:
    symbol = array.attrs.get("symbol")
    name = array.attrs.get("long_name", array.name or "the value")
    is_deviation = array.attrs.get("quantity") == DEVIATION  # whose magnitude is not the deviation of the magnitude
    described = {
        "long_name": f"{name}, as a magnitude" if is_deviation else f"magnitude of {name}",
        "symbol": f"|{symbol}|" if symbol else "",
    }
    return xr.DataArray(derived(abs, array.variable), array.coords, name=array.name, attrs=array.attrs | described)


def _numbered(array: xr.DataArray, is_ours: bool) -> xr.DataArray:
    """A variable of words, such as that of `idxmin("design")`, becomes their numbers, with the words as its labels."""
    values: Any = array.values.ravel()
    codes, words = pd.factorize(values.astype(object), sort=False)
    if not is_ours or array.dtype.kind in "mM" or len(words) > _MOST_WORDS:
        raise ParameterError(f"{array.name} holds no numbers, so there is nothing to draw")
    numbers = np.where(codes < 0, np.nan, codes + 1).reshape(array.shape)
    return array.copy(data=numbers).assign_attrs(units="1", symbol="", labels=json.dumps(list(map(str, words))))
