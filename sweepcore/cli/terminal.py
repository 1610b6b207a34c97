"""A result as tables that fit a terminal: scaled units, degrees, and matrices as matrices."""

import itertools
import math
import textwrap
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration.labels import MATRIX, is_numbering, labels_of
from sweepcore.declaration.roles import role_of
from sweepcore.inputs.display import readable, scale_for
from sweepcore.inputs.selection import words_of

_MOST_ROWS = 1000
_MOST_SETTINGS = 24
_MOST_KEYS = 3  # coordinates that name a dimension with no coordinate of its own
_HEADING_WIDTH = 14
_GAP = "  "


class _Column(NamedTuple):
    heading: list[str]
    cells: list[str]

    @property
    def width(self) -> int:
        return max(map(len, self.heading + self.cells))


def printable(value: object) -> str:
    return "".join(filter(str.isprintable, str(value)))


def tables(dataset: xr.Dataset, width: int) -> str:
    """The fixed inputs, then a table for each group of outputs that share their dimensions."""
    groups: dict[tuple[Hashable, ...], list[xr.DataArray]] = {}
    for variable in dataset.data_vars.values():
        groups.setdefault(variable.dims, []).append(variable)
    parts = [_settings(dataset, width)]
    for dims, variables in sorted(groups.items(), key=lambda group: len(group[0])):
        if not dims:
            names = max(len(str(variable.name)) for variable in variables)
            parts.append("\n".join(f"{each.name!s:{names}}{_GAP}{_quantities(each)[0]}" for each in variables))
        elif dims[-2:] == MATRIX and is_numbering(dataset["row"]):
            parts += (part for variable in variables for part in _matrices(variable, width))
        else:
            parts += _rows(variables, width)
    return "\n\n".join(filter(None, parts))


def _settings(dataset: xr.Dataset, width: int) -> str:
    fixed = [dataset[name] for name, coordinate in dataset.coords.items() if not coordinate.dims]
    # A material's name stands in place of its value.
    fixed = [each for each in fixed if role_of(each) != "names"]
    shown = [f"{each.name} = {_quantities(each)[0]}".replace(" ", "\u00a0") for each in fixed[:_MOST_SETTINGS]]
    if len(fixed) > len(shown):
        shown.append(f"and {len(fixed) - len(shown)} more")
    return textwrap.fill(", ".join(shown), width, break_on_hyphens=False).replace("\u00a0", " ")


def _rows(variables: list[xr.DataArray], width: int) -> Iterator[str]:
    first = variables[0]
    places = np.unravel_index(np.arange(min(first.size, _MOST_ROWS)), first.shape)
    keys = [
        _Column(_heading(key.name, ""), _quantities(key[place]))
        for dim, place in zip(first.dims, places, strict=True)
        for key in _keys(first, dim)
    ]
    columns = []
    for variable in variables:
        values = variable.values[places]
        factor, unit = _scale(variable, values)
        columns.append(_Column(_heading(variable.name, unit), _numbers(values * factor)))
    yield from _side_by_side(keys, columns, width)
    yield _more(first.size - _MOST_ROWS, "rows")


def _matrices(variable: xr.DataArray, width: int) -> Iterator[str]:
    others, most = variable.dims[:-2], max(_MOST_ROWS // (4 * variable.sizes["row"]), 1)
    labels = _Column([""], [printable(label) for label in labels_of(variable["row"])])
    for index in itertools.islice(np.ndindex(variable.shape[:-2]), most):
        values = variable.values[index]
        factor, unit = _scale(variable, values)
        keys = [key[place] for dim, place in zip(others, index, strict=True) for key in _keys(variable, dim)]
        where = ", ".join(f"{key.name} = {_quantities(key)[0]}" for key in keys)
        caption = f"{variable.name} ({unit})" if unit else str(variable.name)
        if where:
            caption += f" at {where}"
        headed = zip(labels_of(variable["col"]), values.T * factor, strict=True)
        columns = [_Column([printable(label)], _numbers(column)) for label, column in headed]
        yield textwrap.fill(caption, width) + "\n" + "\n\n".join(_side_by_side([labels], columns, width))
    yield _more(math.prod(variable.shape[:-2]) - most, "matrices")


def _side_by_side(keys: list[_Column], columns: list[_Column], width: int) -> Iterator[str]:
    """As many columns as fit beside the keys, and the rest in further tables."""
    while columns:
        ends = itertools.accumulate(column.width + len(_GAP) for column in keys + columns)
        count = max(sum(end - len(_GAP) <= width for end in ends) - len(keys), 1)
        shown, columns = keys + columns[:count], columns[count:]
        height = max(len(column.heading) for column in shown)
        padded = [
            [cell.rjust(size) for cell in [""] * (height - len(column.heading)) + column.heading + column.cells]
            for column, size in ((column, column.width) for column in shown)
        ]
        yield "\n".join(line for row in zip(*padded, strict=True) if (line := _GAP.join(row).rstrip()))


def _keys(variable: xr.DataArray, dim: Hashable) -> Sequence[xr.DataArray]:
    along = [] if dim in variable.coords else [name for name, each in variable.coords.items() if each.dims == (dim,)]
    return [variable[name] for name in along[:_MOST_KEYS] or [dim]]


def _heading(name: Hashable, unit: str) -> list[str]:
    lines = textwrap.wrap(printable(name).replace("_", "_ "), _HEADING_WIDTH, break_long_words=False)
    return [*(line.replace("_ ", "_") for line in lines), unit]


def _scale(variable: xr.DataArray, values: NDArray[Any]) -> tuple[float, str]:
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    factor, unit = scale_for(variable.attrs, largest)
    return factor, printable(unit)


def _numbers(values: NDArray[Any]) -> list[str]:
    return [f"{value + 0:#.5g}".removesuffix(".") if value else "0" for value in values.tolist()]


def _quantities(variable: xr.DataArray) -> list[str]:
    """Each value with a unit of its own, as a grid may span many decades; or its name, where it has one."""
    values, texts = variable.values.ravel(), []
    for value, word, plain in zip(values, words_of(variable), values.tolist(), strict=True):
        if values.dtype.kind == "f" and word in ("", str(plain)):
            word = readable(value, variable.attrs, digits=5)
        texts.append(printable(word)[:40])
    return texts


def _more(hidden: int, what: str) -> str:
    return f"... and {hidden:,} more {what}; save them all with -o FILE.nc or -o FILE.csv" if hidden > 0 else ""
