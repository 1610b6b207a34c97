"""A quantity as a figure shows it: scaled, labelled, and on a linear or logarithmic axis."""

import functools
import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration.labels import BARS, MATRIX, NUMBERED, RANKING, is_numbering, labels_of
from sweepcore.declaration.roles import companion
from sweepcore.errors import ParameterError, unknown
from sweepcore.inputs.display import readable, scale_for

_LOG_SPAN = 30
_SCALES = ("linear", "log")
_DESCRIBED = 12  # points along a dimension with no coordinate, up to which the inputs along it stand for one


def as_text(text: object) -> str:
    """Users' words, kept out of mathtext."""
    return "".join(c if c.isprintable() else " " for c in str(text)).replace("$", r"\$")


@dataclass
class Axis:
    """`values` are `factor` times the array's, in `unit`; or they are the places of `words`."""

    array: xr.DataArray
    values: NDArray[Any]
    unit: str = ""
    factor: float = 1.0
    log: bool = False
    words: list[str] | None = None

    @property
    def name(self) -> str:
        name = _name(self.array)
        return name[:1].upper() + name[1:]

    @property
    def label(self) -> str:
        """For Matplotlib."""
        parts = as_text(self.name), _symbol(self.array), f"({as_text(self.unit)})" if self.unit else ""
        return " ".join(filter(None, parts))

    @property
    def are_things(self) -> bool:
        """Whether the points are separate things, which are drawn as bars."""
        return bool(self.words) and self.array.attrs.get("shown_as") in (BARS, RANKING)

    @property
    def places(self) -> NDArray[Any]:
        """Of the words."""
        is_value = "labels" in self.array.attrs and not is_numbering(self.array)  # whose words are numbered from 1
        return np.arange(len(self.words or ())) + (1 if is_value else 0)

    def caption(self, index: int) -> str:
        """One value in a legend or above a panel, for Matplotlib."""
        if self.words:
            return as_text(self.words[index])
        return f"{_symbol(self.array) or as_text(_name(self.array))} = {as_text(amount(self.array, index))}"


def amount(array: xr.DataArray, index: int) -> str:
    """One value with the unit that suits it."""
    return readable(float(array.values[index]), array.attrs, digits=4)


def coordinate_axis(array: xr.DataArray, name: str, scale: str | None = None) -> Axis:
    """A grid with even ratios is logarithmic, also with a first value of 0."""
    coordinate = array[name]
    if words := _words(array, name):
        return Axis(coordinate, np.arange(len(words)), words=words)
    positive = np.unique(coordinate.values[(coordinate.values > 0) & np.isfinite(coordinate.values)])
    log = False
    if len(positive) > 2 and coordinate.values.min() >= 0 and positive[-1] > 4 * positive[0]:
        steps, ratios = np.diff(positive), np.diff(np.log(positive))
        log = bool(ratios.std() / ratios.mean() < 0.5 * steps.std() / steps.mean() - 1e-6)
    return _numeric(coordinate, log, scale)


def value_axis(array: xr.DataArray, beside_log: bool, scale: str | None = None) -> Axis:
    """Values that span decades over a logarithmic grid get a logarithmic axis too."""
    if "labels" in array.attrs:
        return Axis(
            array.rename(None).assign_attrs(long_name=_name(array)),
            array.values,
            words=json.loads(array.attrs["labels"]),
        )
    finite = array.values[np.isfinite(array.values)]
    return _numeric(array, bool(beside_log and finite.size and 0 < _LOG_SPAN * finite.min() < finite.max()), scale)


def _words(array: xr.DataArray, name: str) -> list[str] | None:
    """What the points along a coordinate are called, unless they are plain numbers."""
    coordinate = array[name]
    names = companion(array, "names", name)
    if names is not None and names.dims == coordinate.dims and (names != "").all():
        return labels_of(names)
    if is_numbering(coordinate):
        labels = labels_of(coordinate)
        return labels if "labels" in coordinate.attrs else [f"{NUMBERED[name]} {number}" for number in labels]
    if coordinate.dtype.kind not in "iuf":
        return [str(word) for word in coordinate.values]
    along = [each for each in array.coords.values() if each.dims == (name,) and each.dtype.kind in "iuf"]
    if name not in array.coords and along and coordinate.size <= _DESCRIBED:
        return [
            ", ".join(f"{_short_name(each)} = {amount(each, index)}" for each in along[:3])
            for index in range(coordinate.size)
        ]
    return None


def _numeric(array: xr.DataArray, log: bool, scale: str | None) -> Axis:
    if scale not in (None, *_SCALES):
        raise ParameterError(unknown("scale", scale, _SCALES))
    values = np.where(np.isfinite(array.values), array.values, np.nan)
    if scale == "log" and not (values > 0).any():
        raise ParameterError(f"{_name(array)} has no value above 0 for a log scale; draw its magnitude instead")
    log = log if scale is None else scale == "log"
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    typical = sizes.max(initial=0)
    if log and typical > 1e3 * sizes.min():
        typical = 1 if sizes.min() < 1e6 and typical > 1e-3 else sizes.min()
    elif log and _units(array) == "Hz":
        typical = sizes.min()  # 10 to 1000 MHz, and not 0.01 to 1 GHz
    factor, unit = scale_for(array.attrs, typical)
    return Axis(array, values * factor, unit, factor, log)


def _units(array: xr.DataArray) -> str:
    return str(array.attrs.get("units", "1"))


def _name(array: xr.DataArray) -> str:
    if array.name in MATRIX and is_numbering(array) and array.dims == (array.name,):
        return NUMBERED[str(array.name)]
    return str(array.attrs.get("long_name", array.name or "value"))


def _short_name(array: xr.DataArray) -> str:
    symbol = str(array.attrs.get("symbol"))
    return symbol if len(symbol) == 1 else str(array.name)


def _symbol(array: xr.DataArray) -> str:
    return _mathtext(str(array.attrs.get("symbol") or ""))


@functools.lru_cache(maxsize=256)
def _mathtext(symbol: str) -> str:
    """Another program's symbol may be no mathtext, and is then left out."""
    from matplotlib.mathtext import MathTextParser

    if len(symbol) > 200 or not symbol or "$" in symbol:
        return ""
    try:
        if not symbol.isalnum():
            MathTextParser("path").parse(f"${symbol}$")
    except (ValueError, RecursionError):
        return ""
    return f"${symbol}$"
