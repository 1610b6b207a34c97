"""What a result says of its own format."""

import functools
import re
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import xarray as xr

FORMAT_VERSION = 1
VERSION_KEY = "sweepcore_format_version"
ACCURACY_KEY = "interpolate"  # of a result: the relative error that its call allowed
ERROR_KEY = "interpolation_error"  # of each of its outputs: the largest that the check has found
CHANGED_KEY = "sweepcore_changed"  # a variable's attribute in a file, and a part of its encoding in memory

# The encoding of values that are as we gave them. Selecting keeps it and arithmetic drops it, unlike `units`.
AS_COMPUTED = {"dtype": np.dtype(float)}
_CF = "CF-1.11"
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
# The units that UDUNITS surely knows. It has no decibel or neper, and to it `mil` and `deg` are other things or none.
_TERM = r"(?:[pnumckMG]?(?:m|g|s|A|K|V|W|J|N|Pa|H|F|S|T|Wb|C|Hz|ohm|rad)|1|%|degC|degree|ft|in)(?:\^-?[0-9])?"
_UNITS = re.compile(rf"{_TERM}(?:[*/ ]{_TERM})*")


def format_attributes(variables: Mapping[Any, xr.Variable]) -> dict[str, Any]:
    """The format's version, and CF as the convention where these variables follow it."""
    follows = all(map(_follows_cf, variables, variables.values()))
    return ({"Conventions": _CF} if follows else {}) | {VERSION_KEY: FORMAT_VERSION}


def as_computed(dataset: xr.Dataset) -> xr.Dataset:
    """Mark the results of a dataset that we have just made or read."""
    for name in dataset.data_vars:
        variable = dataset.variables[name]
        if variable.dtype in (float, complex):
            variable.encoding = {"dtype": variable.dtype}
        if CHANGED_KEY in variable.attrs:
            variable.encoding[CHANGED_KEY] = variable.attrs.pop(CHANGED_KEY)
    return dataset


def is_changed(array: xr.DataArray) -> bool:
    """Whether it has been through arithmetic, after which its `units` may be untrue."""
    return "dtype" not in array.encoding


def was_changed(array: xr.DataArray) -> bool:
    """The same, also where the arithmetic came before the array was saved and loaded."""
    return is_changed(array) or CHANGED_KEY in array.encoding or CHANGED_KEY in array.attrs


def with_changes_marked(dataset: xr.Dataset) -> xr.Dataset:
    """For a file: a sweep's outputs that arithmetic has changed say so in an attribute."""
    marked = {
        name: array.assign_attrs({CHANGED_KEY: "yes"})
        for name, array in dataset.data_vars.items()
        if array.dtype.kind in "fc" and was_changed(array)
    }
    return dataset.assign(marked) if marked else dataset


def truthful(dataset: xr.Dataset) -> xr.Dataset:
    """The dataset without a claim to CF that a selection or a conversion has made false."""
    if dataset.attrs.get("Conventions") == _CF and "Conventions" not in format_attributes(dataset.variables):
        dataset = dataset.copy()
        del dataset.attrs["Conventions"]
    return dataset


def _follows_cf(name: Hashable, variable: xr.Variable) -> bool:
    """A dimension's own coordinate must be numeric and strictly monotonic."""
    if not _are_plain_words(name, str(variable.attrs.get("units", "1"))):
        return False
    if variable.dims != (name,):
        return True
    values = variable.values
    if values.dtype.kind not in "iufmM":
        return False
    return bool((values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all()) and not np.isnan(values[:1]).any()


@functools.lru_cache(maxsize=8192)
def _are_plain_words(name: Hashable, units: str) -> bool:
    return bool(_NAME.fullmatch(str(name)) and _UNITS.fullmatch(units))
