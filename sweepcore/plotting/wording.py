"""The units and the labels that a user has chosen for a figure."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration.labels import MATRIX, NUMBERED, is_numbering, labels_of
from sweepcore.declaration.roles import companion
from sweepcore.errors import ParameterError, unknown
from sweepcore.inputs.display import readable
from sweepcore.inputs.selection import select
from sweepcore.inputs.spellings import si_units
from sweepcore.inputs.units import unit_of
from sweepcore.plotting.unit import Unit, typed_unit, units_of

Labels = Mapping[Any, Any]  # text by what it replaces; or for a coordinate, text by its values

_MOST_NAMED = 1000  # values of a coordinate, beyond which no figure names them one by one


@dataclass(frozen=True)
class Wording:
    units: Mapping[str, str] = field(default_factory=dict)
    labels: Labels = field(default_factory=dict)
    multiples: Mapping[str, float] = field(default_factory=dict)  # the size that stands for a unit, as a does in l/a

    def unit(self, array: xr.DataArray) -> Unit | None:
        name = str(array.name)
        if name in self.units:
            return typed_unit(self.units[name], units_of(array), name)
        if name in self.multiples:
            return Unit("", units_of(array), 1 / self.multiples[name])
        return None

    def label(self, name: object) -> str | None:
        text = self.labels.get(name)
        return text if isinstance(text, str) else None

    def value_labels(self, coordinate: xr.DataArray) -> dict[int, str]:
        """The new text for each place along a coordinate that has any."""
        if not self.labels or coordinate.size > _MOST_NAMED:
            return {}
        texts: dict[int, str] = {}
        for key, text in self.labels.items():
            if isinstance(text, str):
                texts |= dict.fromkeys(_places(coordinate, key, is_for_it=False), text)
        own = self.labels.get(coordinate.name)
        if isinstance(own, Mapping):
            for key, text in own.items():
                texts |= dict.fromkeys(_places(coordinate, key, is_for_it=True), str(text))
        return texts


def words_for(coordinate: xr.DataArray) -> list[str] | None:
    """What the points along a coordinate are called, unless they are plain numbers."""
    names = companion(coordinate, "names", coordinate.name)
    if names is not None and names.dims == coordinate.dims and (names != "").all():
        return labels_of(names)
    if is_numbering(coordinate):
        labels = labels_of(coordinate)
        if "labels" in coordinate.attrs:
            return labels
        return [f"{NUMBERED[str(coordinate.name)]} {number}" for number in labels]
    if coordinate.dtype.kind not in "iuf":
        return [str(word) for word in coordinate.values.ravel()]
    return None


def check_labels(labels: Labels, result: xr.Dataset | xr.DataArray, others: Iterable[str]) -> None:
    """Each key must name something in the result, or one of the `others` that the figure shows.

    It need not be drawn, so that one set of labels serves all the figures of a result.
    """
    variables = result.data_vars if isinstance(result, xr.Dataset) else [result.name]
    names = [*variables, *result.dims, *result.coords, *others]
    for key, text in labels.items():
        if isinstance(text, Mapping):
            _check_value_labels(result, key, text)
        elif key not in names:
            _check_word(result, key, names)


def _check_word(result: xr.Dataset | xr.DataArray, key: object, names: list[Any]) -> None:
    coordinates = [coordinate for coordinate in result.coords.values() if coordinate.size <= _MOST_NAMED]
    if any(_places(coordinate, key, is_for_it=False) for coordinate in coordinates):
        return
    words = [word for coordinate in coordinates for word in words_for(coordinate) or ()]
    if all(dim in result.coords for dim in MATRIX):
        entries = itertools.product(*(labels_of(result[dim]) for dim in MATRIX))
        words += [f"({row}, {col})" for row, col in entries]
    if key not in words:
        raise ParameterError(f"labels: {unknown('variable, coordinate or value', key, [*names, *words])}")


def _check_value_labels(result: xr.Dataset | xr.DataArray, name: object, labels: Labels) -> None:
    if name not in result.coords:
        raise ParameterError(f"labels: {unknown('coordinate', name, result.coords)}")
    coordinate = result[name]
    for key in labels:
        if not _places(coordinate, key, is_for_it=True):
            values = words_for(coordinate) or [readable(x, coordinate.attrs, 10) for x in coordinate.values.flat[:41]]
            raise ParameterError(f"labels: {unknown(f'value of {name}', key, values)}")


def _places(coordinate: xr.DataArray, key: object, is_for_it: bool) -> list[int]:
    """Where the coordinate has the value that a key names. A row's bare number counts only in that row's own table."""
    words = words_for(coordinate)
    if words is None:
        return _places_of_number(coordinate, key, is_for_it)
    places = [place for place, word in enumerate(words) if word == str(key)]
    if is_numbering(coordinate) and not places:
        prefix = "" if is_for_it else f"{NUMBERED[str(coordinate.name)]} "
        return [place for place, number in enumerate(coordinate.values.flat) if f"{prefix}{number}" == str(key)]
    return places


def _places_of_number(coordinate: xr.DataArray, key: object, is_for_it: bool) -> list[int]:
    unit = unit_of(key) if isinstance(key, str) else None
    if not is_for_it and isinstance(key, str):  # most keys are names, for which a search would only take time
        is_a_value = unit == "" or (unit is not None and si_units(unit) == si_units(units_of(coordinate)))
        if not is_a_value:
            return []
    name = str(coordinate.name)
    values = {name: ("_place", coordinate.values.ravel(), coordinate.attrs)}
    try:
        return select(xr.DataArray(np.arange(coordinate.size), values, "_place"), {name: [key]}).values.tolist()
    except ParameterError:
        return []
