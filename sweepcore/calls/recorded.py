"""The call that a result's record describes, with its layouts laid out again. `inputs/record.py` writes the record."""

import graphlib
import itertools
import json
from collections.abc import Mapping
from typing import Any

import xarray as xr

from sweepcore.calls.stored import NotHeldError, Stored
from sweepcore.inputs.arguments import TOUCHING
from sweepcore.inputs.names import locate
from sweepcore.inputs.origins import FROM_ENCLOSING, remembering
from sweepcore.inputs.record import GEOMETRY_KEY, GIVEN_KEY
from sweepcore.models.multiwire import layouts


class Recorded:
    """`lost` names the given inputs that the result does not hold, since a function made them of an unknown."""

    def __init__(self, stored: Stored) -> None:
        self._stored = stored
        self._geometry = json.loads(stored.result.attrs.get(GEOMETRY_KEY, "{}"))
        self._exceptions = self._geometry.get("exceptions", [])
        self._given = stored.result.attrs[GIVEN_KEY].split()
        self._laid_out: dict[int, Any] = {}
        self.lost: list[str] = []

    def parameters(self) -> dict[str, Any]:
        values = {}
        for name in self._given:
            try:
                key, value = self._argument(name)
            except NotHeldError:
                self.lost.append(name)
            else:
                values[key] = value
        return as_a_call(self._stored, values, self._exceptions)

    def _argument(self, name: str) -> tuple[str, Any]:
        """The name under which the call takes this input, and its value."""
        if name in self._geometry.get("touching", []):
            return name, TOUCHING
        source = self._geometry.get("placed", {}).get(name)
        if source:
            return name, self._layout_value(source)
        located = locate(self._stored.model, name)
        if name not in self._stored.held and located.number and located.field in self._given:
            # The field followed an unknown that was given to the whole list, and which replaces it again.
            key = name.removesuffix(located.field) + self._stored.key(located.field)
            return key, self._stored.value(located.field)
        value = self._stored.value(name)
        return self._stored.key(name), value if source is None else remembering(value.copy(), FROM_ENCLOSING)

    def _layout_value(self, described: Any) -> Any:
        """The inverse of the record's: a number, a variable's name, or a place in another layout."""
        if isinstance(described, str):
            return self._stored.variable(described)
        if not isinstance(described, Mapping):
            return float(described)
        laid_out = self._layout(described["layout"])
        return laid_out[described["wire"]][described["axis"]] if "wire" in described else laid_out

    def _layout(self, number: int) -> Any:
        """What the layout's function returned, made once however many wires come from it."""
        if number not in self._laid_out:
            described = self._geometry["layouts"][number]
            sizes = {name: self._layout_value(size) for name, size in described["sizes"].items()}
            cable, around = (list(map(self._wire, described[part])) for part in ("cable", "around"))
            self._laid_out[number] = layouts.again(described["kind"], described["count"], sizes, cable, around)
        return self._laid_out[number]

    def _wire(self, described: Mapping[str, Any]) -> dict[str, Any]:
        return {field: self._layout_value(value) for field, value in described.items()}


def as_a_call(stored: Stored, values: Mapping[str, Any], exceptions: list[str]) -> dict[str, Any]:
    """Values by their flat names as a call's parameters: gathered in lists, and in the order of the result's axes.

    The `exceptions` keep their flat names, by which they prevail over a field that is given for the whole list.
    """
    model = stored.model
    rank = {dim: place for place, dim in enumerate(_grid_order(stored.result))}
    flat_names = _in_order_of_coordinates(stored, values)
    apart = {*exceptions, *_out_of_order(stored, flat_names, rank)}
    parameters: dict[str, Any] = {}
    for name in flat_names:
        located = locate(model, name)
        if located.entries is None or located.is_shared:
            parameters[name] = values[name]
            continue
        entries = parameters.setdefault(located.entries.name, [])
        entries += [{} for _ in range(located.number - len(entries))]
        if located.parameter.declared_name in apart:
            parameters[name] = values[name]
        else:
            field = name.removeprefix(f"{located.entries.prefix}{located.number}_")
            entries[located.number - 1][field] = values[name]

    # The swept ones change places among themselves, and the fixed ones keep theirs.
    of_whole_lists = {dim for name in values if locate(model, name).is_shared for dim in _dims_of(values[name])}
    first_axis = {}
    for name, value in parameters.items():
        dims = _dims_of(value) - of_whole_lists if isinstance(value, list) else _dims_of(value)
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
