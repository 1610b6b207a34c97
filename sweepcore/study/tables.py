"""Published values in the rows and columns of the table that they come from."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import xarray as xr

from sweepcore.errors import ParameterError, unknown
from sweepcore.study.keys import Keys, check_keys
from sweepcore.study.notation import Notation
from sweepcore.study.published import Comparison

_KEYS: Keys = {"name": str, "title": str, "rows": list, "columns": list}
_OF_AN_ENTRY = ("label", "heading")  # what may run along a table, beside the coordinates

Heading = tuple[str, ...]  # of one row or column: a word for each of the things that run that way


@dataclass
class Table:
    name: str
    title: str
    row_names: list[str]  # of the things that run down the table; empty for an entry's own words
    cells: dict[tuple[Heading, Heading], Comparison]

    @property
    def rows(self) -> list[Heading]:
        return list(dict.fromkeys(row for row, _ in self.cells))

    @property
    def columns(self) -> list[Heading]:
        """In the order of the fullest row, and then as they come."""
        [(fullest, _)] = Counter(row for row, _ in self.cells).most_common(1)
        leading = [column for row, column in self.cells if row == fullest]
        return list(dict.fromkeys(leading + [column for _, column in self.cells]))

    def column(self, heading: Heading) -> list[Comparison]:
        return [cell for (_, column), cell in self.cells.items() if column == heading]


def read_layouts(listed: list[Any], named: Iterable[str]) -> list[dict[str, Any]]:
    """`named`: the table that each published value or timing asks for, if any."""
    for number, layout in enumerate(listed, 1):
        check_keys(layout, _KEYS, f"table {number}", required=("name", "rows", "columns"))
        for key in ("rows", "columns"):
            if not layout[key] or not all(isinstance(name, str) for name in layout[key]):
                raise ParameterError(f'table {number}: {key} must list at least one coordinate, "label" or "heading"')
    names = [layout["name"] for layout in listed]
    wanted = [name for name in named if name]
    for name in wanted:
        if name not in names:
            raise ParameterError(f"{unknown('table', name, names)}. Each needs an entry of [[tables]]")
    for name in names:
        if names.count(name) > 1:
            raise ParameterError(f"two tables have the name {name!r}")
        if name not in wanted:
            raise ParameterError(f'table {name!r} is empty; give its published values table = "{name}"')
    return listed


def lay_out(layout: dict[str, Any], comparisons: list[Comparison], notation: Notation) -> Table:
    name = layout["name"]
    cells: dict[tuple[Heading, Heading], Comparison] = {}
    for comparison in comparisons:
        if comparison.table != name:
            continue
        row = tuple(_word(comparison, key, notation.value) for key in layout["rows"])
        column = tuple(_word(comparison, key, notation.equation) for key in layout["columns"])
        if (row, column) in cells:
            raise ParameterError(
                f"table {name!r} has two values at {', '.join(row + column)}; add what tells them apart to its "
                "rows or columns"
            )
        cells[row, column] = comparison
    return Table(
        name=name,
        title=layout.get("title", ""),
        row_names=["" if key in _OF_AN_ENTRY else notation.name(key) for key in layout["rows"]],
        cells=cells,
    )


def _word(comparison: Comparison, key: Any, describe: Callable[[xr.DataArray, str], str]) -> str:
    if key in _OF_AN_ENTRY:
        return comparison.label if key == "label" else comparison.heading
    point = comparison.point
    coordinates = [] if point is None else list(point.coords)
    if point is None or key not in coordinates:
        allowed = [*_OF_AN_ENTRY, *coordinates]
        raise ParameterError(f"table {comparison.table!r}: {unknown('row or column', key, allowed)}")
    return describe(point, key)
