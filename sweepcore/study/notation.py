"""A study's own words for its variables, coordinates and their values, such as a paper's symbols."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration.labels import NUMBERED, is_numbering, labels_of
from sweepcore.errors import ParameterError, unknown
from sweepcore.inputs.display import readable
from sweepcore.inputs.selection import coordinate_named
from sweepcore.plotting.options import Options
from sweepcore.plotting.text import as_plain
from sweepcore.plotting.wording import Labels, Wording, check_labels, words_for
from sweepcore.study.keys import check_keys

# As in Pandoc: no space inside either sign, and no digit after the second, so that "$5 to $10" is left alone.
MATHEMATICS = re.compile(r"(?<!\\)\$(?!\s)([^$\n]{1,200}?)(?<![\s\\])\$(?!\d)")
_MOST_ALONG_A_DIMENSION = 3  # coordinates that are named for a dimension with none of its own


@dataclass(frozen=True)
class Notation:
    """Text between dollar signs is mathematics, which the figures and the report both set as such."""

    labels: Labels = field(default_factory=dict)
    multiples_of: Mapping[str, str] = field(default_factory=dict)  # a coordinate, and the parameter that is its unit

    def name(self, name: object) -> str:
        return Wording(labels=self.labels).label(name) or str(name)

    def value(self, point: xr.DataArray, name: str) -> str:
        """One coordinate of a single point, such as "330°" or "Eq. 21"."""
        coordinate = point[name]
        if word := self._word(coordinate):
            return word
        if name in self.multiples_of:
            return f"{float(coordinate) / point[self.multiples_of[name]].item():.4g}"
        return readable(float(coordinate), coordinate.attrs, digits=4) if coordinate else "0"

    def equation(self, point: xr.DataArray, name: str) -> str:
        """The same with its name, such as "angle = 330°". A word stands for itself, but for a row's phase."""
        coordinate = point[name]
        if is_numbering(coordinate) and self._word(coordinate) in labels_of(coordinate):
            return f"{NUMBERED[name]} {self._word(coordinate)}"
        return self._word(coordinate) or f"{self.name(name)} = {self.value(point, name)}"

    def place(self, point: xr.DataArray, names: Iterable[str]) -> str:
        """Where a single point lies, such as "length = 1 m, angle = 330°"."""
        return ", ".join(self.equation(point, name) for name in names)

    def sizes_in(self, result: xr.Dataset) -> dict[str, float]:
        """For each coordinate that is shown as a multiple, the size that it is a multiple of."""
        sizes = {}
        for name, unit in self.multiples_of.items():
            for key in (name, unit):
                if key not in result.coords:
                    raise ParameterError(f"multiples_of: {unknown('parameter', key, result.coords)}")
            size = result[unit]
            is_alike = size.dtype.kind == "f" and size.attrs.get("units") == result[name].attrs.get("units")
            if not (is_alike and size.size == 1 and size.item() > 0):
                raise ParameterError(f"multiples_of: {unit} must be one value above 0, in the units of {name}")
            sizes[name] = size.item()
        return sizes

    def check(self, result: xr.Dataset, others: Iterable[str]) -> None:
        """Each key must name something in the result, or one of the `others`."""
        check_labels(self.labels, result, others)
        self.sizes_in(result)

    def _word(self, coordinate: xr.DataArray) -> str:
        """What one value is called, unless it is a plain number."""
        own = Wording(labels=self.labels).value_labels(coordinate)
        return own.get(0) or (words_for(coordinate) or [""])[0]


def read_notation(document: Mapping[str, Any]) -> Notation:
    multiples_of = document.get("multiples_of", {})
    check_keys(multiples_of, dict.fromkeys(multiples_of, str), "multiples_of")
    labels = document.get("labels", {})
    Options(labels=labels)  # which refuses a label that no figure could draw
    return Notation(labels, multiples_of)


def plain(text: str) -> str:
    """For a terminal, or a picture's description: "$R_{oe}$" becomes "R_oe"."""
    return MATHEMATICS.sub(lambda formula: as_plain(formula[0]), text)


def locating(array: xr.DataArray, selected: Iterable[str] = ()) -> list[str]:
    """The coordinates that say where a point of the array lies: those that were selected, and those of its axes."""
    names = [coordinate_named(array, typed) for typed in selected]
    for dim in map(str, array.dims):
        along = [str(name) for name, coordinate in array.coords.items() if coordinate.dims == (dim,)]
        names += [dim] if dim in along else along[:_MOST_ALONG_A_DIMENSION]
    return [name for name in dict.fromkeys(names) if name in array.coords]


def point_of(array: xr.DataArray, index: int) -> xr.DataArray:
    """The point at a flat index, with all its coordinates."""
    return array[np.unravel_index(index, array.shape)]
