"""Labelling results as a dataset."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweepcore._version import __version__
from sweepcore.engine.grid import Grid
from sweepcore.engine.inputs import attributes
from sweepcore.engine.plan import Plan
from sweepcore.io.netcdf import FORMAT_ATTRIBUTES

_TRAILING_NAMES = {"row": "conductor (row)", "col": "conductor (column)"}


def label(plan: Plan, grid: Grid, arrays: Mapping[str, Any]) -> xr.Dataset:
    """A dataset of these outputs, each already in its layout, with every input as a coordinate."""
    variables = {
        name: xr.Variable(tuple(plan.layout(name)), array, attributes(plan.model.results[name]), fastpath=True)
        for name, array in arrays.items()
    }
    coords = dict(grid.coords)
    for dim in dict.fromkeys(dim for name in plan.outputs for dim in plan.model.results[name].dims):
        attrs = {"units": "1", "long_name": _TRAILING_NAMES.get(dim, dim)}
        coords[dim] = xr.Variable((dim,), np.arange(1, plan.sizes[dim] + 1), attrs)
    model = plan.model
    attrs = {"title": model.summary, "model": model.name, "source": model.source, "sweepcore_version": __version__}
    return xr.Dataset(variables, coords, attrs | FORMAT_ATTRIBUTES)
