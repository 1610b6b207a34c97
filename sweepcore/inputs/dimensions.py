"""The dimensions that inputs lie along: their sizes, their labels, and the names of those that layouts make."""

import itertools
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweepcore.declaration import Parameter
from sweepcore.errors import ParameterError
from sweepcore.inputs.conversion import same_labels
from sweepcore.inputs.parameters import Input, attributes

_KEY = "sweepcore_list"  # in the encoding of a dimension's coordinate, which arithmetic carries along


class _List(NamedTuple):
    """Two lists are one dimension if all of this is the same."""

    field: str
    owner: Hashable
    values: bytes


class ListNames:
    """Gives each list that went into a layout one dimension, named after its field: `radius`, then `radius_2`."""

    def __init__(self) -> None:
        self._names: dict[_List, str] = {}

    def knows(self, given: Input, owner: Hashable) -> bool:
        return _List(given.parameter.name, owner, given.data.tobytes()) in self._names

    def marked(self, given: Input, owner: Hashable) -> Input:
        """A layout's argument. A list's dimension gets a coordinate by which it is known wherever it goes."""
        if given.is_list:
            field = given.parameter.name
            coordinate = xr.Variable(field, given.data, attributes(given.parameter), {_KEY: (field, owner)})
            given = replace(given, labels={field: coordinate})
        return self.adopted(given)

    def reserve(self, entry: Mapping[str, Input]) -> None:
        """A wire that stands in a call has its own dimensions, which a layout around that wire must share."""
        for field, given in entry.items():
            if given.is_list:
                self._names.setdefault(_List(field, identity(entry), given.data.tobytes()), given.dims[0])

    def adopted(self, given: Input) -> Input:
        """The input with the names that its lists' dimensions have here."""
        names = {dim: self._name(dim, label) for dim, label in given.labels.items() if is_marked(dim, label)}
        return given if all(old == new for old, new in names.items()) else with_dims_renamed(given, names)

    def _name(self, dim: str, coordinate: xr.Variable) -> str:
        field, owner = coordinate.encoding[_KEY]
        key = _List(field, owner, coordinate.values.tobytes())
        if key not in self._names:
            numbered = itertools.chain([dim, field], (f"{field}_{number}" for number in itertools.count(2)))
            self._names[key] = next(name for name in numbered if name not in self._names.values())
        return self._names[key]


def with_dims_renamed(given: Input, names: Mapping[str, str]) -> Input:
    def renamed(dims: Iterable[Any]) -> tuple[str, ...]:
        return tuple(names.get(dim, dim) for dim in dims)

    labels = {
        names.get(key, key): xr.Variable(renamed(label.dims), label.values, label.attrs, label.encoding)
        for key, label in given.labels.items()
    }
    return replace(given, dims=renamed(given.dims), labels=labels)


def is_marked(name: str, label: xr.Variable) -> bool:
    return label.dims == (name,) and _KEY in label.encoding


def identity(entry: Mapping[str, Input]) -> Hashable:
    """What tells one conductor from the others in a cable: its place and its size."""
    return tuple(entry[field].data.tobytes() for field in ("x", "y", "radius", "area") if field in entry)


def sizes_of(inputs: Iterable[Input]) -> dict[str, int]:
    """Each dimension's length, in the order of first appearance."""
    sizes: dict[str, int] = {}
    owners: dict[str, str] = {}
    for given in inputs:
        for dim, size in zip(given.dims, given.data.shape, strict=True):
            owner = owners.setdefault(dim, given.parameter.name)
            if sizes.setdefault(dim, size) != size:
                both = f"{owner} and {given.parameter.name}"
                raise ParameterError(f"{both} vary together along {dim!r}, but have {sizes[dim]} and {size} values")
    return sizes


def labels_along(inputs: Iterable[Input]) -> dict[str, xr.Variable]:
    """The coordinates that DataArrays brought. Values pair by position, so their dimensions' labels must agree."""
    labels: dict[str, xr.Variable] = {}
    for given in inputs:
        for key, label in given.labels.items():
            first = labels.setdefault(key, label) if label.dims else label
            if key in given.dims and first is not label and not same_labels(first, label):
                name = given.parameter.name
                raise ParameterError(f"{name} has other labels along {key!r} than the parameters before it")
    return labels


class Arithmetic:
    """Sizes as numbers or variables that broadcast by the names of their dimensions, and results as inputs again."""

    def __init__(self, inputs: Iterable[Input]) -> None:
        swept = [given for given in inputs if given.dims]
        sizes_of(swept)
        self._labels = labels_along(swept)

    @staticmethod
    def sizes(inputs: Mapping[str, Input]) -> dict[str, Any]:
        numeric = {name: given for name, given in inputs.items() if given.parameter.kind != "label"}
        return {
            name: xr.Variable(each.dims, each.data) if each.dims else each.data[()] for name, each in numeric.items()
        }

    def as_input(self, parameter: Parameter, result: Any) -> Input:
        if not isinstance(result, xr.Variable):
            return Input(parameter, (), np.array(result, float))
        labels = {key: label for key, label in self._labels.items() if set(label.dims) <= set(result.dims)}
        return Input(parameter, tuple(map(str, result.dims)), np.ascontiguousarray(result.values), labels=labels)
