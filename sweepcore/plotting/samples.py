"""Many samples as a histogram, or as a band of quantiles along an axis."""

import json
import warnings
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration.labels import SAMPLES
from sweepcore.errors import ParameterError
from sweepcore.inputs.display import UNSCALED
from sweepcore.inputs.spellings import conversion
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.layout import LEGEND_LINES, rank

KINDS = ("histogram", "band")
_BINS, _LIMITS = "_bins", "sweepcore_limits"
_BANDS = {"_outer": (0.025, 0.975), "_inner": (0.25, 0.75)}


def summarised(array: xr.DataArray, kind: str | None, x: str | None) -> tuple[xr.DataArray, str | None, str]:
    """What to draw as lines in place of samples, along which x, and a note on it. Any other array stays as it is."""
    dim = next((str(dim) for dim in array.dims if array[dim].attrs.get("shown_as") == SAMPLES), None)
    if dim is None and kind in KINDS:
        if "sample" not in array.dims:
            raise ParameterError(f"a {kind} needs samples, and {array.name} has no dimension named sample")
        dim = "sample"
    if dim is None or kind not in (None, *KINDS) or (x in array.coords and dim in array[x].dims):
        return array, x, ""
    stated = {} if UNSCALED in array.attrs else json.loads(array[dim].attrs.get("limits", "{}"))
    *limits, si = stated.get(array.name, [""])
    scale, offset = conversion(array.attrs["units"], si, str(array.name)) if limits else (1, 0)
    # The limits are in SI, and the values may have been converted since.
    marks = {_LIMITS: [(end - float(offset)) / float(scale) for end in limits if end is not None]}
    has_axis = x is not None or any(rank(array, str(each)) > LEGEND_LINES for each in array.dims if each != dim)
    if kind == "band" or (kind is None and has_axis):
        return _band(array, dim).assign_attrs(marks), x, "the median, and bands with 50% and 95% of the samples"
    missing = float(array.isnull().mean())
    return (
        _histogram(array, dim).assign_attrs(marks),
        _BINS,
        f"all but {100 * missing:.3g}%, which are impossible" if missing else "",
    )


def _band(array: xr.DataArray, dim: str) -> xr.DataArray:
    shares = {f"{name}_{index}": share for name, ends in _BANDS.items() for index, share in enumerate(ends)}
    with warnings.catch_warnings(action="ignore"):  # of points that have no value at all
        found = array.variable.quantile([0.5, *shares.values()], dim, skipna=bool(array.isnull().any())).values
    frame = array.isel({dim: 0}).drop_vars([name for name, each in array.coords.items() if dim in each.dims])
    return frame.copy(data=found[0]).assign_coords(
        {name: (frame.dims, each) for name, each in zip(shares, found[1:], strict=True)}
    )


def _histogram(array: xr.DataArray, dim: str) -> xr.DataArray:
    values = array.transpose(..., dim).values
    finite = values[np.isfinite(values)]
    if not finite.size:
        raise ParameterError(f"{array.name} has no value to draw")
    curves = values.size // values.shape[-1]
    edges = np.histogram_bin_edges(finite, min(int(np.clip(np.sqrt(values.shape[-1]), 12, 40)) * min(curves, 4), 160))
    edges = np.concatenate([[2 * edges[0] - edges[1]], edges, [2 * edges[-1] - edges[-2]]])
    shares = (
        np.apply_along_axis(lambda own: np.histogram(own[np.isfinite(own)], edges)[0], -1, values) / values.shape[-1]
    )
    coords = {name: each.variable for name, each in array.coords.items() if dim not in each.dims}
    coords[_BINS] = xr.Variable(_BINS, (edges[1:] + edges[:-1]) / 2, array.attrs)
    dims = (*(each for each in array.dims if each != dim), _BINS)
    return xr.DataArray(100 * shares, coords, dims, "share", {"units": "%", "long_name": "share of the samples"})


def decorate(panel: Any, shown: xr.DataArray, across: Axis, value: Axis, lines: list[Any]) -> None:
    """Add the bands or the steps, and the limits, to the lines of one panel."""
    is_histogram = _BINS in shown.dims
    for index, line in enumerate(lines if _LIMITS in shown.attrs else ()):
        style = {"color": line.get_color(), "alpha": 0.2, "linewidth": 0}
        if is_histogram:
            line.set(drawstyle="steps-mid", marker="", linestyle="-")
            panel.fill_between(across.values, line.get_ydata(), step="mid", **style)
        for name in () if is_histogram else _BANDS:
            low, high = (np.atleast_2d(shown[f"{name}_{end}"].transpose(*shown.dims))[index] for end in range(2))
            panel.fill_between(across.values, low * value.factor, high * value.factor, **style)
    for limit in shown.attrs.get(_LIMITS, ()):
        draw, factor = (panel.axvline, across.factor) if is_histogram else (panel.axhline, value.factor)
        draw(limit * factor, color="#c0392b", linestyle="--", linewidth=1)
