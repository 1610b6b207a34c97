"""A quantity as a figure shows it: scaled, labelled, and on a linear or logarithmic axis."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration.labels import BARS, MATRIX, NUMBERED, RANKING, is_numbering, labels_of
from sweepcore.errors import ParameterError
from sweepcore.inputs.display import readable, with_unit
from sweepcore.plotting.layout import MATRIX_ENTRY
from sweepcore.plotting.text import as_text, is_drawable
from sweepcore.plotting.unit import Unit, suitable_unit, units_of
from sweepcore.plotting.wording import Wording, words_for

_LOG_SPAN = 30
_DESCRIBED = 12  # points along a dimension with no coordinate, up to which the inputs along it stand for one
_NO_UNIT = Unit("", "1")


@dataclass(frozen=True)
class Axis:
    """`values` are the array's in `unit`, or else the places of `words`. All text is ready for Matplotlib."""

    array: xr.DataArray
    values: NDArray[Any]
    wording: Wording
    unit: Unit = _NO_UNIT
    log: bool = False
    words: list[str] = field(default_factory=list)
    first_place: int = 0  # of the words

    @property
    def name(self) -> str:
        """Such as "Bend angle", or the user's label."""
        name = as_text(_name(self.array))
        return self._own_label(name[:1].upper() + name[1:])

    @property
    def noun(self) -> str:
        """The name within a sentence."""
        return self._own_label(as_text(_name(self.array)))

    @property
    def title(self) -> str:
        """The name with its symbol."""
        return self._own_label(f"{self.name} {_symbol(self.array)}".rstrip())

    @property
    def label(self) -> str:
        return self.with_unit(self.title)

    @property
    def are_things(self) -> bool:
        """Whether the points are separate things, which are drawn as bars."""
        return bool(self.words) and self.array.attrs.get("shown_as") in (BARS, RANKING)

    @property
    def places(self) -> NDArray[Any]:
        """Of the words."""
        return np.arange(len(self.words)) + self.first_place

    @property
    def span(self) -> tuple[float, float]:
        """The least and the greatest value that the scale can show, kept apart."""
        shown = self.values[self.values > 0 if self.log else np.isfinite(self.values)]
        if not shown.size:
            return (1.0, 10.0) if self.log else (0.0, 1.0)
        low = float(shown.min())
        high = float(shown.max())
        if high - low <= 1e-12 * abs(low):
            high = low + max(0.01 * abs(low), 1e-3)
        return low, high

    def with_unit(self, title: str) -> str:
        unit = as_text(self.unit.text)
        is_there = title.endswith((f"({unit})", f"[{unit}]"))
        return f"{title} ({unit})" if unit and not is_there else title

    def in_unit(self, unit: Unit) -> Axis:
        return replace(self, values=unit.shown(_finite(self.array)), unit=unit)

    def amounts(self) -> list[str]:
        """Each value alone, such as "10 mm"."""
        return self._texts("")

    def captions(self) -> list[str]:
        """Each value as a legend or a panel names it, such as "d = 10 mm"."""
        return self._texts(f"{self._own_label(_symbol(self.array) or self.noun)} = ")

    def _texts(self, prefix: str) -> list[str]:
        if self.words:
            return self.words
        own = self.wording.value_labels(self.array)
        return [own.get(place, prefix + text) for place, text in enumerate(_amounts(self.array, self.wording))]

    def _own_label(self, usual: str) -> str:
        label = self.wording.label(self.array.name)
        return usual if label is None else label


def coordinate_axis(array: xr.DataArray, name: str, wording: Wording, scale: str | None = None) -> Axis:
    coordinate = array[name]
    if words := _words(array, name, wording):
        return Axis(coordinate, np.arange(len(words)), wording, words=words)
    return _numeric(coordinate, wording, _has_even_ratios(coordinate.values), scale)


def value_axis(array: xr.DataArray, wording: Wording, beside_log: bool, scale: str | None = None) -> Axis:
    """Values that span decades over a logarithmic grid get a logarithmic axis too."""
    if "labels" in array.attrs:
        words = [wording.label(word) or as_text(word) for word in json.loads(array.attrs["labels"])]
        return Axis(array, array.values, wording, words=words, first_place=1)
    finite = array.values[np.isfinite(array.values)]
    spans_decades = bool(finite.size and 0 < _LOG_SPAN * finite.min() < finite.max())
    return _numeric(array, wording, beside_log and spans_decades, scale)


def _has_even_ratios(values: NDArray[Any]) -> bool:
    """Whether a grid is logarithmic, also with a first value of 0."""
    positive = np.unique(values[(values > 0) & np.isfinite(values)])
    if len(positive) < 3 or not values.min() >= 0 or positive[-1] <= 4 * positive[0]:
        return False
    steps = np.diff(positive)
    ratios = np.diff(np.log(positive))
    return bool(ratios.std() / ratios.mean() < 0.5 * steps.std() / steps.mean() - 1e-6)


def _words(array: xr.DataArray, name: str, wording: Wording) -> list[str]:
    coordinate = array[name]
    words = _matrix_entries(array, wording) if name == MATRIX_ENTRY else [*map(as_text, words_for(coordinate) or ())]
    if not words and name not in array.coords and coordinate.size <= _DESCRIBED:
        return _inputs_along(array, name, wording)
    own = wording.value_labels(coordinate) if words else {}
    return [own.get(place, word) for place, word in enumerate(words)]


def _matrix_entries(array: xr.DataArray, wording: Wording) -> list[str]:
    sides = []
    for dim in MATRIX:
        own = wording.value_labels(array[dim])
        sides.append([own.get(place, as_text(label)) for place, label in enumerate(labels_of(array[dim]))])
    return [f"({row}, {col})" for row, col in zip(*sides, strict=True)]


def _inputs_along(array: xr.DataArray, dim: str, wording: Wording) -> list[str]:
    """Such as "a = 1 mm, b = 3 mm" for each point."""
    inputs = [given for given in array.coords.values() if given.dims == (dim,) and given.dtype.kind in "iuf"]
    columns = []
    for given in inputs[:3]:
        symbol = str(given.attrs.get("symbol"))
        name = wording.label(given.name) or as_text(symbol if len(symbol) == 1 else given.name)
        columns.append([f"{name} = {amount}" for amount in _amounts(given, wording)])
    return [", ".join(parts) for parts in zip(*columns, strict=True)]


def _amounts(array: xr.DataArray, wording: Wording) -> list[str]:
    """Each value in the user's unit, or else in the one that suits that value."""
    unit = wording.unit(array)
    amounts = []
    for value in array.values.astype(float).tolist():
        if unit and math.isfinite(value):
            amounts.append(with_unit(unit.shown(value), unit.text, digits=6))
        else:
            amounts.append(readable(value, array.attrs, digits=4))
    return [as_text(amount) for amount in amounts]


def _numeric(array: xr.DataArray, wording: Wording, suits_log: bool, scale: str | None) -> Axis:
    values = _finite(array)
    if scale == "log" and not (values > 0).any():
        raise ParameterError(f"{_name(array)} has no value above 0 for a log scale; draw its magnitude instead")
    log = suits_log if scale is None else scale == "log"
    unit = wording.unit(array) or suitable_unit(array, _typical(values, units_of(array), log))
    return Axis(array, unit.shown(values), wording, unit, log)


def _typical(values: NDArray[Any], units: str, log: bool) -> float:
    """The size that decides the unit's prefix."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    largest = sizes.max(initial=0)
    if log and largest > 1e3 * sizes.min():
        return 1 if sizes.min() < 1e6 and largest > 1e-3 else sizes.min()
    if log and units == "Hz":
        return sizes.min()  # 10 to 1000 MHz, and not 0.01 to 1 GHz
    return largest


def _finite(array: xr.DataArray) -> NDArray[Any]:
    return np.where(np.isfinite(array.values), array.values, np.nan)


def _name(array: xr.DataArray) -> str:
    if array.name in MATRIX and is_numbering(array) and array.dims == (array.name,):
        return NUMBERED[str(array.name)]
    return str(array.attrs.get("long_name", array.name or "value"))


def _symbol(array: xr.DataArray) -> str:
    """Another program's symbol may be no mathtext, and is then left out."""
    symbol = str(array.attrs.get("symbol") or "")
    return f"${symbol}$" if symbol and "$" not in symbol and is_drawable(f"${symbol}$") else ""
