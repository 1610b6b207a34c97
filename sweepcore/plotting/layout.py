"""Which dimension goes where: along an axis, into colours, or across panels."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.errors import ParameterError, unknown
from sweepcore.plotting.axis import as_text

KINDS = ("line", "contour", "surface", "cross_section")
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


def lay_out(array: xr.DataArray, kind: str | None, roles: dict[str, str | None]) -> Layout:
    """`roles` names a dimension or a 1-D coordinate for any of x, y, hue and col."""
    choices = [*array.dims, *(name for name, each in array.coords.items() if each.ndim == 1)]
    given = {role: name for role, name in roles.items() if name is not None}
    for role, name in given.items():
        if name not in choices:
            raise ParameterError(f"{role}: {unknown('dimension', name, choices)}")
    taken = [str(array[name].dims[0]) for name in given.values()]
    if len(set(taken)) < len(taken):
        raise ParameterError(f"{', '.join(given)} must lie along different dimensions")
    notes: list[str] = []
    if "row" in array.dims and "col" in array.dims and not {"row", "col"} & set(taken):
        array = _entries(array, notes)
    array = array.squeeze([dim for dim in array.dims if array.sizes[dim] == 1 and dim not in taken])
    if not array.ndim:
        array = array.expand_dims(point=["one point"])
    free = sorted((str(dim) for dim in array.dims if dim not in taken), key=lambda dim: -_rank(array, dim))
    if kind is None:
        wide = sum(_rank(array, dim) > LEGEND_LINES for dim in free) + ("x" in given)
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
            # An even stride keeps a grid recognisably linear or logarithmic.
            array = array.isel({dim: [*range(0, size - 1, math.ceil((size - 1) / max(most - 1, 1))), size - 1][:most]})
            notes.append(f"{array.sizes[dim]} of {size:,} values of {as_text(name)}")
    order = [array[name].dims[0] for name in [*panels, *axes]]
    return Layout(array.transpose(*order).compute(), kind, given["x"], given.get(second), panels, notes)


def _rank(array: xr.DataArray, dim: str) -> float:
    """How well a dimension serves as an axis: long and numeric is best, and frequency wins a tie."""
    if dim not in array.coords or array[dim].dtype.kind not in "iuf" or dim == "row" or f"{dim}_metal" in array.coords:
        return min(array.sizes[dim] / 50, 4.5)  # many samples beat a few frequencies
    return array.sizes[dim] + 0.5 * (dim in ("frequency", "time"))


def _entries(array: xr.DataArray, notes: list[str]) -> xr.DataArray:
    """A matrix's distinct entries along one dimension, or its first row if they are too many to tell apart."""
    rows, cols = array["row"].values, array["col"].values
    pairs = list(itertools.product(range(len(rows)), range(len(cols))))
    sample: Any = (
        array.isel({dim: [0, -1] for dim in array.dims if dim not in ("row", "col")})
        .transpose(..., "row", "col")
        .values
    )
    if np.array_equal(rows, cols) and np.allclose(sample, sample.mT, rtol=1e-6, atol=0, equal_nan=True):
        pairs = [(row, col) for row, col in pairs if row <= col]
    if len(pairs) > LEGEND_LINES:
        pairs = [(row, col) for row, col in pairs if row == 0]
        notes.append(f"row {rows[0]} of {len(rows)}")
    picked = array.isel(
        {dim: xr.DataArray([pair[k] for pair in pairs], dims=_ENTRY) for k, dim in enumerate(("row", "col"))}
    )
    names = [f"({rows[row]}, {cols[col]})" for row, col in pairs]
    return picked.drop_vars(["row", "col"]).assign_coords({_ENTRY: (_ENTRY, names, {"long_name": "Matrix entry"})})
