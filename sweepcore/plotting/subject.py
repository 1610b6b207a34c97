"""The variable that a figure shows, as real numbers over plain dimensions, whatever was done to the result."""

import json
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sweepcore.errors import ParameterError, brief, unknown
from sweepcore.inputs.display import UNSCALED
from sweepcore.storage.conventions import is_changed

_MOST_WORDS = 40  # that a variable may take as its values


def subject(ds: xr.Dataset | xr.DataArray, variable: str | None) -> xr.DataArray:
    """A variable of words, such as that of `idxmin("design")`, becomes their numbers, with the words as its labels."""
    if not isinstance(ds, xr.Dataset | xr.DataArray):
        raise TypeError(f"a figure needs a dataset first, not a {type(ds).__name__}")
    if isinstance(ds, xr.Dataset):
        if not ds.data_vars:
            raise ParameterError("there is no variable to draw")
        name = next(iter(ds.data_vars)) if variable is None else variable
        if name not in ds.data_vars:
            raise ParameterError(unknown("variable", name, ds.data_vars))
    array = ds[name] if isinstance(ds, xr.Dataset) else ds
    for dim in (dim for dim, size in array.sizes.items() if not size):
        raise ParameterError(f"there is nothing to draw: this selection has no {dim} left")
    for each in (each for each in (array, *array.coords.values()) if not isinstance(each.attrs.get("units", ""), str)):
        raise ParameterError(f"the units of {each.name} must be text, not {brief(each.attrs['units'])}")
    if len(set(array.dims)) < array.ndim:
        raise ParameterError(f"{array.name} has one dimension twice, and cannot be drawn")
    if is_changed(array):
        array = array.assign_attrs({UNSCALED: 1})
    if array.dtype.kind == "c":
        long_name = f"magnitude of {array.attrs.get('long_name', array.name or 'the value')}"
        array = abs(array).assign_attrs(long_name=long_name, units=array.attrs.get("units", "1"), symbol="")
    elif array.dtype.kind == "b":
        array = array.astype(int)
    elif array.dtype.kind not in "iuf":
        array = _numbered(
            array, is_result="model" in ds.attrs or any("symbol" in c.attrs for c in array.coords.values())
        )
    stacked = [dim for dim in array.dims if isinstance(array.indexes.get(dim), pd.MultiIndex)]
    return array.unstack(stacked) if stacked else array


def without_insulators(array: xr.DataArray, ds: xr.Dataset | xr.DataArray) -> xr.DataArray:
    """A current density's phase is stored as 0 where there is no metal, and is not drawn there."""
    if array.attrs.get("quantity") != "current_density_phase":
        return array
    for other in ds.data_vars.values() if isinstance(ds, xr.Dataset) else ():
        if other.attrs.get("quantity") == "current_density" and set(other.dims) <= set(array.dims):
            return array.where((array != 0) | (other != 0))
    return array.where((array != 0) | (array.coords.get("frequency", 1) == 0))


def thinned(size: int, most: int) -> list[int]:
    """At most so many places, with both ends. An even stride keeps a grid recognisably linear or logarithmic."""
    return [*range(0, size - 1, max(-(-(size - 1) // max(most - 1, 1)), 1)), size - 1][:most]


def _numbered(array: xr.DataArray, is_result: bool) -> xr.DataArray:
    values: Any = array.values.ravel()
    codes, words = pd.factorize(values.astype(object), sort=False)
    if not is_result or array.dtype.kind in "mM" or len(words) > _MOST_WORDS:
        raise ParameterError(f"{array.name} holds no numbers, so there is nothing to draw")
    numbers = np.where(codes < 0, np.nan, codes + 1).reshape(array.shape)
    return array.copy(data=numbers).assign_attrs(units="1", symbol="", labels=json.dumps(list(map(str, words))))
