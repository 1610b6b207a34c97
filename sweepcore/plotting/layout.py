"""Which dimension goes where: along an axis, into colours, or across panels."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from sweepcore.declaration.labels import MATRIX, RANKING, is_numbering, labels_of
from sweepcore.declaration.roles import companion
from sweepcore.errors import ParameterError, unknown
from sweepcore.inputs.spellings import si_units
from sweepcore.plotting.axis import as_text
from sweepcore.plotting.subject import thinned

KINDS = ("line", "contour", "surface", "histogram", "band", "cross_section", "route")
LEGEND_LINES = 10
_MOST = {"line": 4000, "contour": 400, "surface": 80, "hue": 24, "panels": 12}
_ENTRY = "matrix_entry"


@dataclass
class Layout:
    """`array` has the dimensions `panels`, then that of `second` (the hue, or y) if any, then that of `x`."""

    array: xr.DataArray
    kind: str
    x: str
    second: str | None
    panels: list[str]
    notes: list[str]  # what was left out


def is_map(array: xr.DataArray) -> bool:
    return all(name in array.dims and array[name].attrs.get("units") == "m" for name in "xy")


def is_density(array: xr.DataArray) -> bool:
    """Whether the variable belongs to the metal alone, so that a map of it is blank where it is 0."""
    return array.attrs.get("quantity") in ("current_density", "current_density_phase")


def is_of_a_section(array: xr.DataArray) -> bool:
    """Whether a map of the variable shows the conductors' outlines."""
    return is_density(array) or array.attrs.get("quantity") == "flux_density"


def assign_roles(array: xr.DataArray, kind: str | None, roles: dict[str, str | None]) -> Layout:
    """`roles` names a dimension or a 1-D coordinate for any of x, y, hue and col."""
    choices = [*array.dims, *(name for name, each in array.coords.items() if each.ndim == 1)]
    given = {role: name for role, name in roles.items() if name is not None}
    for role, name in given.items():
        if name not in choices:
            raise ParameterError(f"{role}: {unknown('dimension', name, choices)}")
    taken = [str(array[name].dims[0]) for name in given.values()]
    if len(set(taken)) < len(taken):
        raise ParameterError(f"{', '.join(given)} must lie along different dimensions")
    if not all(dim in array.dims and is_numbering(array[dim]) and dim not in taken for dim in MATRIX):
        return _arrange(array, kind, given, taken)
    return _arrange_matrix(array, lambda entries: _arrange(entries, kind, dict(given), taken))


def _arrange(array: xr.DataArray, kind: str | None, given: dict[str, str], taken: list[str]) -> Layout:
    notes: list[str] = []
    array = array.squeeze([dim for dim in array.dims if array.sizes[dim] == 1 and dim not in taken])
    if not array.ndim:
        array = array.expand_dims(point=["one point"])
    free = sorted((str(dim) for dim in array.dims if dim not in taken), key=lambda dim: -rank(array, dim))
    if kind is None:
        wide = sum(rank(array, dim) > LEGEND_LINES for dim in free) + ("x" in given)
        kind = "surface" if "y" in given or (wide > 1 and "hue" not in given) else "line"
        kind = "contour" if is_map(array) and not given.keys() & {"x", "hue"} else kind
    second, unused = ("hue", "y") if kind == "line" else ("y", "hue")
    if unused in given:
        raise ParameterError(f"{unused} does not apply to a {kind} plot; use {second} or col")
    if kind != "line" and is_map(array) and not given.keys() & {"x", "y"}:
        free.sort(key=lambda dim: {"x": 0, "y": 1}.get(dim, 2))
    for role in ("x", second):
        if role not in given and free:
            given[role] = free.pop(
                next((free.index(dim) for dim in (_ENTRY, "method") if role == "hue" and dim in free), 0)
            )
    axes = [given[role] for role in (second, "x") if role in given]
    if "x" not in given or (kind != "line" and (len(axes) < 2 or min(array[name].size for name in axes) < 2)):
        raise ParameterError(f"a {kind} plot needs more dimensions than {array.name} has left: {dict(array.sizes)}")

    panels = [given["col"], *free] if "col" in given else free
    limits = {given["x"]: _MOST[kind]} | (
        {given[second]: _MOST["hue" if kind == "line" else kind]} if second in given else {}
    )
    counts = {name: array[name].size for name in panels}
    while math.prod(counts.values()) > _MOST["panels"]:
        counts[max(counts, key=counts.__getitem__)] -= 1
    for name, most in (limits | counts).items():
        dim, size = array[name].dims[0], array[name].size
        if name in axes and array[name].dtype.kind in "iuf" and (kind != "line" or name in array.indexes):
            array = array.isel({dim: np.argsort(array[name].values, kind="stable")})
        if size > most:
            array = array if dim in array.coords else array.assign_coords({dim: np.arange(size)})
            array = array.isel({dim: thinned(size, most)})
            notes.append(f"{array.sizes[dim]} of {size:,} values of {as_text(name)}")
    if array[given["x"]].attrs.get("shown_as") == RANKING:
        sizes = abs(array).fillna(0).mean([dim for dim in array.dims if dim != given["x"]])
        array = array.isel({given["x"]: np.argsort(-sizes.values, kind="stable")})
    order = [array[name].dims[0] for name in [*panels, *axes]]
    return Layout(array.transpose(*order).compute(), kind, given["x"], given.get(second), panels, notes)


def rank(array: xr.DataArray, dim: str) -> float:
    """How well a dimension serves as an axis: long and numeric is best, and frequency wins a tie."""
    is_named = is_numbering(array[dim]) or companion(array, "names", dim) is not None
    if dim not in array.coords or array[dim].dtype.kind not in "iuf" or is_named:
        if array[dim].attrs.get("shown_as") == RANKING:
            return 4.5  # a few designs lie beside each other in its bars
        return min(array.sizes[dim] / 50, 4.5)  # many samples beat a few frequencies
    is_frequency_or_time = si_units(str(array[dim].attrs.get("units", "1"))) in ("Hz", "s")
    return array.sizes[dim] + (0.5 if is_frequency_or_time else 0)


def _arrange_matrix(array: xr.DataArray, arrange: Callable[[xr.DataArray], Layout]) -> Layout:
    """A matrix's distinct entries lie along one dimension, or its first row if they are too many to tell apart."""
    rows, cols = labels_of(array["row"]), labels_of(array["col"])

    def of_entries(pairs: list[tuple[int, int]], mirrored: bool = False) -> Layout:
        places = (xr.DataArray([pair[k != mirrored] for pair in pairs], dims=_ENTRY) for k in (False, True))
        picked = array.isel(dict(zip(MATRIX, places, strict=True)))
        names = [f"({rows[row]}, {cols[col]})" for row, col in pairs]
        return arrange(picked.assign_coords({_ENTRY: (_ENTRY, names, {"long_name": "Matrix entry"})}))

    pairs = list(itertools.product(range(len(rows)), range(len(cols))))
    upper = [(row, col) for row, col in pairs if row <= col]
    if rows == cols and len(upper) <= LEGEND_LINES:
        layout = of_entries(upper)
        # Symmetry is judged at every point that is drawn.
        if np.allclose(layout.array, of_entries(upper, mirrored=True).array, rtol=1e-6, atol=0, equal_nan=True):
            return layout
    if len(pairs) <= LEGEND_LINES:
        return of_entries(pairs)
    layout = of_entries([(row, col) for row, col in pairs if row == 0])
    layout.notes.append(f"row {as_text(rows[0])} of {len(rows)}")
    return layout
