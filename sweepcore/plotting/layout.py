"""Which dimension goes where: along an axis, into colours, or across panels."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration.labels import MATRIX, RANKING, is_numbering, labels_of
from sweepcore.declaration.roles import companion
from sweepcore.errors import ParameterError, unknown
from sweepcore.inputs.selection import select
from sweepcore.inputs.spellings import si_units
from sweepcore.plotting.text import as_text

Roles = Mapping[str, str]  # a dimension or a 1-D coordinate for any of x, y, hue and col

LEGEND_LINES = 10
MATRIX_ENTRY = "matrix_entry"
MOST_PANELS = 12
_AXES = {"line": ("x", "hue"), "contour": ("x", "y"), "surface": ("x", "y")}  # the roles that are filled unasked
_MOST_VALUES = {
    "line": {"x": 4000, "hue": 24},
    "contour": {"x": 400, "y": 400},
    "surface": {"x": 80, "y": 80, "hue": 6},
}


@dataclass
class Layout:
    """`array` has the dimensions of `panels`, `hue`, `y` and `x`, in that order."""

    array: xr.DataArray
    kind: str
    x: str
    y: str | None
    hue: str | None
    panels: list[str]
    notes: list[str]  # what was left out


def assign_roles(array: xr.DataArray, kind: str | None, given: Roles) -> Layout:
    """Complete the roles that are given, and keep as much of the array as a figure can hold."""
    _check_roles(array, given)
    free = _free_dims(array, given)
    if all(dim in free and is_numbering(array[dim]) for dim in MATRIX):
        return _arrange_matrix(array, kind, given)
    return _arrange(array, kind, given)


def is_map(array: xr.DataArray) -> bool:
    return all(name in array.dims and si_units(str(array[name].attrs.get("units", "1"))) == "m" for name in "xy")


def is_density(array: xr.DataArray) -> bool:
    """Whether the variable belongs to the metal alone, so that a map of it is blank where it is 0."""
    return array.attrs.get("quantity") in ("current_density", "current_density_phase")


def rank(array: xr.DataArray, dim: str) -> float:
    """How well a dimension serves as an axis: long and numeric is best, and frequency wins a tie."""
    is_named = is_numbering(array[dim]) or companion(array, "names", dim) is not None
    if dim not in array.coords or array[dim].dtype.kind not in "iuf" or is_named:
        if array[dim].attrs.get("shown_as") == RANKING:
            return 4.5  # a few designs lie beside each other in its bars
        return min(array.sizes[dim] / 50, 4.5)  # many samples beat a few frequencies
    is_frequency_or_time = si_units(str(array[dim].attrs.get("units", "1"))) in ("Hz", "s")
    return array.sizes[dim] + (0.5 if is_frequency_or_time else 0)


def thinned(size: int, most: int) -> list[int]:
    """At most so many places, with both ends. An even stride keeps a grid recognisably linear or logarithmic."""
    stride = max(math.ceil((size - 1) / max(most - 1, 1)), 1)
    return [*range(0, size - 1, stride), size - 1][:most]


def is_selected(coordinate: xr.DataArray, choice: Mapping[str, Any]) -> NDArray[np.bool_]:
    """Which points along a coordinate `select` would pick."""
    places = coordinate.copy(data=np.arange(coordinate.size))
    return np.isin(places, select(places, choice))


def _arrange(array: xr.DataArray, kind: str | None, given: Roles) -> Layout:
    array = _without_single_values(array, given)
    kind = kind or _usual_kind(array, given)
    roles = _fill_roles(array, kind, given)
    _check_kind(array, kind, roles)
    panels = _panel_names(array, roles)
    array, notes = _sort_and_thin(array, kind, roles, panels)
    array = _largest_first(array, roles["x"])

    names = [*panels, *(roles[role] for role in ("hue", "y", "x") if role in roles)]
    array = array.transpose(*(_dim_of(array, name) for name in names)).compute()
    return Layout(array, kind, roles["x"], roles.get("y"), roles.get("hue"), panels, notes)


def _check_roles(array: xr.DataArray, given: Roles) -> None:
    choices = [*array.dims, *(name for name, coordinate in array.coords.items() if coordinate.ndim == 1)]
    for role, name in given.items():
        if name not in choices:
            raise ParameterError(f"{role}: {unknown('dimension', name, choices)}")
    if len({_dim_of(array, name) for name in given.values()}) < len(given):
        raise ParameterError(f"{', '.join(given)} must lie along different dimensions")


def _dim_of(array: xr.DataArray, name: str) -> str:
    return name if name in array.dims else str(array.coords.variables[name].dims[0])


def _free_dims(array: xr.DataArray, roles: Roles) -> list[str]:
    """The dimensions that have no role yet, with the best axis first."""
    taken = {_dim_of(array, name) for name in roles.values()}
    return sorted((str(dim) for dim in array.dims if dim not in taken), key=lambda dim: -rank(array, dim))


def _without_single_values(array: xr.DataArray, given: Roles) -> xr.DataArray:
    array = array.squeeze([dim for dim in _free_dims(array, given) if array.sizes[dim] == 1])
    return array if array.ndim else array.expand_dims(point=["one point"])


def _usual_kind(array: xr.DataArray, given: Roles) -> str:
    if is_map(array) and "x" not in given and "hue" not in given:
        return "contour"
    if "y" in given:
        return "surface"
    long_axes = sum(rank(array, dim) > LEGEND_LINES for dim in _free_dims(array, given)) + ("x" in given)
    return "surface" if long_axes > 1 and "hue" not in given else "line"


def _fill_roles(array: xr.DataArray, kind: str, given: Roles) -> Roles:
    roles = dict(given)
    if kind != "line" and is_map(array) and not given.keys() & {"x", "y"}:
        favourites = {"x": ["x"], "y": ["y"]}
    else:
        favourites = {"hue": [MATRIX_ENTRY, "method"]}
    for role in _AXES[kind]:
        free = _free_dims(array, roles)
        if role not in roles and free:
            roles[role] = next((dim for dim in favourites.get(role, []) if dim in free), free[0])
    return roles


def _check_kind(array: xr.DataArray, kind: str, roles: Roles) -> None:
    if kind == "line" and "y" in roles:
        raise ParameterError("y does not apply to a line plot; use hue or col")
    if kind == "contour" and "hue" in roles:
        raise ParameterError('hue does not apply to a contour plot; use y or col, or kind="surface"')
    lack = f"a {kind} plot needs more dimensions than {array.name} has left: {dict(array.sizes)}"
    if kind == "line" and "x" not in roles:
        raise ParameterError(f"{lack}; leave one of them for x")
    if kind != "line" and not all(role in roles and array[roles[role]].size > 1 for role in "xy"):
        raise ParameterError(f'{lack}; x and y need two values each, so try kind="line"')


def _panel_names(array: xr.DataArray, roles: Roles) -> list[str]:
    free = _free_dims(array, roles)
    return [roles["col"], *free] if "col" in roles else free


def _sort_and_thin(array: xr.DataArray, kind: str, roles: Roles, panels: list[str]) -> tuple[xr.DataArray, list[str]]:
    """One selection does both, so that a file on the disk gives only the values that are drawn."""
    most_values = {roles[role]: most for role, most in _MOST_VALUES[kind].items() if role in roles}
    kept: dict[str, NDArray[np.intp]] = {}
    notes = []
    for name, most in (most_values | _panel_counts(array, panels)).items():
        dim = _dim_of(array, name)
        places = np.arange(array.sizes[dim])
        # Along another coordinate than the dimension's own, a line keeps its order: it may be a loop or a scatter.
        is_sorted = name not in panels and (kind != "line" or name in array.indexes)
        if is_sorted and array[name].dtype.kind in "iuf":
            places = np.argsort(array[name].values, kind="stable")
        if len(places) > most:
            if dim not in array.coords:
                array = array.assign_coords({dim: np.arange(len(places))})
            places = places[thinned(len(places), most)]
            notes.append(f"{len(places)} of {array.sizes[dim]:,} values of {as_text(name)}")
        kept[dim] = places
    return array.isel(kept), notes


def _panel_counts(array: xr.DataArray, panels: list[str]) -> dict[str, int]:
    """How many values of each get a panel. The longest gives way first."""
    counts = {name: min(array[name].size, MOST_PANELS) for name in panels}
    while math.prod(counts.values()) > MOST_PANELS:
        counts[max(counts, key=counts.__getitem__)] -= 1
    return counts


def _largest_first(array: xr.DataArray, x: str) -> xr.DataArray:
    if array[x].attrs.get("shown_as") != RANKING:
        return array
    sizes = abs(array).fillna(0).mean([dim for dim in array.dims if dim != x])
    return array.isel({x: np.argsort(-sizes.values, kind="stable")})


def _arrange_matrix(array: xr.DataArray, kind: str | None, given: Roles) -> Layout:
    """A matrix's distinct entries lie along one dimension, or its first row if they are too many to tell apart."""
    rows = labels_of(array["row"])
    cols = labels_of(array["col"])

    def of_entries(pairs: list[tuple[int, int]]) -> Layout:
        places = {dim: xr.DataArray(np.array(pairs)[:, side], dims=MATRIX_ENTRY) for side, dim in enumerate(MATRIX)}
        names = [f"({rows[row]}, {cols[col]})" for row, col in pairs]
        entries = array.isel(places).assign_coords({MATRIX_ENTRY: (MATRIX_ENTRY, names, {"long_name": "Matrix entry"})})
        return _arrange(entries, kind, given)

    pairs = list(itertools.product(range(len(rows)), range(len(cols))))
    upper = [(row, col) for row, col in pairs if row <= col]
    if rows == cols and len(upper) <= LEGEND_LINES:
        layout = of_entries(upper)
        mirrored = of_entries([(col, row) for row, col in upper])
        # Symmetry is judged at every point that is drawn.
        if np.allclose(layout.array, mirrored.array, rtol=1e-6, atol=0, equal_nan=True):
            return layout
    if len(pairs) <= LEGEND_LINES:
        return of_entries(pairs)
    layout = of_entries([(row, col) for row, col in pairs if row == 0])
    layout.notes.append(f"row {as_text(rows[0])} of {len(rows)}")
    return layout
