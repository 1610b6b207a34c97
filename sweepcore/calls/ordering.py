"""Putting a result's inputs back into the shape and the order of a call.

A call's order decides that of its result's dimensions. The result does not record that order, but shows it: its
coordinates stand in it, and so do each output's dimensions.
"""

import graphlib
import itertools
from collections.abc import Mapping
from typing import Any

import xarray as xr

from sweepcore.calls.stored import Stored
from sweepcore.declaration import Model
from sweepcore.inputs.names import locate


def as_a_call(stored: Stored, values: Mapping[str, Any], singled_out: list[str]) -> dict[str, Any]:
    """Values by their flat names, as a call's parameters.

    Those that are `singled_out` keep their flat names, by which they prevail over a field for the whole list.
    """
    rank = {dim: place for place, dim in enumerate(_grid_order(stored.result))}
    names = _in_order_of_coordinates(stored, values)
    apart = {*singled_out, *_out_of_order(stored, names, rank)}
    parameters = _gathered(stored.model, {name: values[name] for name in names}, apart)
    return _in_order_of_axes(stored.model, parameters, rank)


def _gathered(model: Model, values: Mapping[str, Any], apart: set[str]) -> dict[str, Any]:
    """The fields of entries go into their lists, except those that stay `apart`."""
    parameters: dict[str, Any] = {}
    for name, value in values.items():
        located = locate(model, name)
        if located.entries is None or located.is_shared:
            parameters[name] = value
            continue
        entries = parameters.setdefault(located.entries.name, [])
        entries += [{} for _ in range(located.number - len(entries))]
        if located.parameter.declared_name in apart:
            parameters[name] = value
        else:
            field = name.removeprefix(f"{located.entries.prefix}{located.number}_")
            entries[located.number - 1][field] = value
    return parameters


def _in_order_of_axes(model: Model, parameters: dict[str, Any], rank: Mapping[str, int]) -> dict[str, Any]:
    """The swept parameters change places among themselves, and the fixed ones keep theirs."""
    # A field for a whole list makes its dimension where it stands itself, and not where the list does.
    for_whole_lists = [
        value for name, value in parameters.items() if name not in model.inputs and locate(model, name).is_shared
    ]
    their_dims = {dim for value in for_whole_lists for dim in _dims_of(value)}
    first_axis = {}
    for name, value in parameters.items():
        dims = _dims_of(value) - their_dims if isinstance(value, list) else _dims_of(value)
        if dims:
            first_axis[name] = min(rank.get(dim, len(rank)) for dim in dims)
    swept = iter(sorted(first_axis, key=first_axis.__getitem__))
    names = [next(swept) if name in first_axis else name for name in parameters]
    return {name: parameters[name] for name in names}


def _in_order_of_coordinates(stored: Stored, values: Mapping[str, Any]) -> list[str]:
    """That is the order of the call, except that the fields for a whole list come first there, and last here."""
    places = {name: place for place, name in enumerate(stored.held)}

    def place_of(name: str) -> tuple[bool, int]:
        located = locate(stored.model, name)
        return located.is_shared, places.get(located.parameter.declared_name, len(places))

    return sorted(values, key=place_of)


def _out_of_order(stored: Stored, names: list[str], rank: Mapping[str, int]) -> list[str]:
    """The swept fields of a list, if the list would not give their axes in order. Each must then stand by itself."""
    numbers = {name: locate(stored.model, name).number for name in names if name in rank}
    fields = sorted(filter(numbers.get, numbers), key=numbers.__getitem__)
    steps = (rank[after] - rank[before] for before, after in itertools.pairwise(fields))
    return fields if any(step != 1 for step in steps) else []


def _dims_of(value: Any) -> set[str]:
    if isinstance(value, list):
        return {dim for entry in value for field in entry.values() for dim in _dims_of(field)}
    return set(map(str, getattr(value, "dims", ())))


def _grid_order(result: xr.Dataset) -> list[str]:
    """The dimensions in an order that agrees with every output's."""
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter({str(dim): [] for dim in result.dims})
    for output in result.data_vars.values():
        for before, after in itertools.pairwise(output.dims):
            sorter.add(str(after), str(before))
    try:
        return list(sorter.static_order())
    except graphlib.CycleError:  # some outputs were transposed
        return list(map(str, result.dims))
