"""Labelling results as a dataset."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from xarray.indexes import PandasIndex

from sweepcore._version import __version__
from sweepcore.declaration.labels import numbering
from sweepcore.engine.plan import Plan
from sweepcore.errors import tell_of_fallback
from sweepcore.inputs.grid import Grid
from sweepcore.inputs.parameters import attributes
from sweepcore.storage.conventions import format_attributes


def label(plan: Plan, grid: Grid, arrays: Mapping[str, Any]) -> xr.Dataset:
    """A dataset of these outputs, each already in its layout, with every input as a coordinate."""
    variables = {
        name: xr.Variable(
            tuple(plan.layout(name)),
            array,
            attributes(plan.model.results[name]),
            {"dtype": plan.dtype(name)},
            fastpath=True,
        )
        for name, array in arrays.items()
    }
    trailing = dict.fromkeys(dim for name in plan.outputs for dim in plan.trailing_dims(name))
    coords = grid.coordinates() | {dim: numbering(dim, plan.sizes[dim]) for dim in trailing}
    coords |= {name: each for name, each in plan.model.labels(plan.values).items() if set(each.dims) <= trailing.keys()}
    # A streamed result's outputs come later, but their units count now.
    described = {
        name: xr.Variable((), 0.0, attributes(plan.model.results[name]))
        for name in plan.outputs
        if name not in variables
    }
    conventions = format_attributes(described | variables | coords)
    indexes: dict[Any, Any] = {}
    for name in [name for name, coordinate in coords.items() if coordinate.dims == (name,)]:
        # Given a plain array, xarray would import Pint and Dask to ask whether it is theirs.
        values = coords[name].values
        index = _counting(len(values)) if "count" in coords[name].attrs and name in trailing else pd.Index(values)
        indexes[name] = PandasIndex(index, name, coord_dtype=values.dtype)
        coords[name] = indexes[name].create_variables({name: coords[name]})[name]
    model = plan.model
    attrs = {"title": model.summary, "model": model.name, "source": model.source, "sweepcore_version": __version__}
    return _assemble(variables, coords, indexes, attrs | conventions | grid.attributes())


def blank_result(plan: Plan, grid: Grid) -> xr.Dataset:
    """The result before any work: its outputs are NaN, and take no memory."""
    blanks = {
        name: np.broadcast_to(np.array(np.nan, plan.dtype(name)), tuple(plan.layout(name).values()))
        for name in plan.outputs
    }
    return label(plan, grid, blanks)


@functools.lru_cache(maxsize=64)
def _counting(count: int) -> pd.Index:
    return pd.Index(np.arange(1, count + 1))


def _assemble(
    variables: dict[str, xr.Variable], coords: dict[str, xr.Variable], indexes: dict[Any, Any], attrs: dict[str, Any]
) -> xr.Dataset:
    """The public constructor aligns what is aligned already, which the benchmarks show to slow a small call by 70%."""
    try:
        return xr.Dataset._construct_direct(
            variables=variables | coords, coord_names=set(coords), attrs=attrs, indexes=indexes
        )
    except (AttributeError, TypeError):  # it is private, and a later xarray may change it
        tell_of_fallback("xarray")
        return xr.Dataset(variables, xr.Coordinates(coords, indexes), attrs)
