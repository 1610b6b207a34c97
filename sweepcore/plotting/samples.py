"""Many samples as a histogram, or as a band of quantiles along an axis."""

import json
import warnings
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweepcore.declaration.labels import SAMPLES
from sweepcore.errors import ParameterError
from sweepcore.inputs.display import UNSCALED
from sweepcore.inputs.spellings import si_units
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.layout import LEGEND_LINES, rank
from sweepcore.plotting.limits import Limit
from sweepcore.plotting.unit import Unit, units_of

HISTOGRAM, BAND = KINDS = ("histogram", "band")
SHARE = "share"  # the name of a histogram's heights
_BANDS = {"_outer": (0.025, 0.975), "_inner": (0.25, 0.75)}


class Summary(NamedTuple):
    """What is drawn as lines in place of the samples."""

    kind: str
    array: xr.DataArray
    x: str | None
    limits: list[Limit]  # that the samples were tested against
    notes: list[str]


def summarised(array: xr.DataArray, kind: str | None, x: str | None) -> Summary | None:
    """None if the array has no samples, or if they are to be drawn one by one."""
    dim = _sample_dim(array, kind)
    if dim is None or kind not in (None, *KINDS) or (x in array.coords and dim in array[x].dims):
        return None
    limits = _stated_limits(array, dim)
    if _is_phase(array, dim):
        array = _in_one_piece(array, dim, limits)
    has_axis = x is not None or any(rank(array, str(other)) > LEGEND_LINES for other in array.dims if other != dim)
    if kind == BAND or (kind is None and has_axis):
        return Summary(BAND, _band(array, dim), x, limits, ["the median, and bands with 50% and 95% of the samples"])
    missing = float(array.isnull().mean())
    notes = [f"all but {100 * missing:.3g}%, which are impossible"] if missing else []
    histogram = _histogram(array, dim)
    return Summary(HISTOGRAM, histogram, str(histogram.dims[-1]), limits, notes)


def fill_histograms(panel: Any, lines: list[Any]) -> None:
    for line in lines:
        line.set(drawstyle="steps-mid", marker="", linestyle="-")
        panel.fill_between(line.get_xdata(), line.get_ydata(), step="mid", **_fill(line))


def fill_bands(panel: Any, shown: xr.DataArray, value: Axis, lines: list[Any]) -> None:
    for index, line in enumerate(lines):
        for name in _BANDS:
            low, high = (np.atleast_2d(shown[f"{name}_{end}"].transpose(*shown.dims))[index] for end in range(2))
            panel.fill_between(line.get_xdata(), value.unit.shown(low), value.unit.shown(high), **_fill(line))


def _fill(line: Any) -> dict[str, Any]:
    return {"color": line.get_color(), "alpha": 0.2, "linewidth": 0}


def _sample_dim(array: xr.DataArray, kind: str | None) -> str | None:
    for dim in array.dims:
        if array[dim].attrs.get("shown_as") == SAMPLES:
            return str(dim)
    if kind in KINDS and "sample" not in array.dims:
        raise ParameterError(f"a {kind} needs samples, and {array.name} has no dimension named sample")
    return "sample" if kind in KINDS else None


def _stated_limits(array: xr.DataArray, dim: str) -> list[Limit]:
    """They are in SI, and the values may have been converted since."""
    stated = json.loads(array[dim].attrs.get("limits", "{}"))
    if UNSCALED in array.attrs or array.name not in stated:
        return []
    *ends, si = stated[array.name]
    unit = Unit("", si).for_values_in(units_of(array), str(array.name))
    return [Limit(unit.unshown(end)) for end in ends if end is not None]


def _is_phase(array: xr.DataArray, dim: str) -> bool:
    periodic = json.loads(array[dim].attrs.get("periodic", "[]"))
    return array.name in periodic and UNSCALED not in array.attrs and si_units(units_of(array)) == "rad"


def _in_one_piece(phases: xr.DataArray, dim: str, limits: list[Limit]) -> xr.DataArray:
    """Samples on either side of 180° are drawn together, and beside their limits."""
    turn = Unit("", "rad").for_values_in(units_of(phases), str(phases.name)).unshown(2 * np.pi)
    turns = phases.values / turn
    directions = np.nansum(np.exp(2j * np.pi * turns), axis=phases.dims.index(dim), keepdims=True)
    centres = np.angle(directions) / (2 * np.pi)
    if limits:
        centres -= np.rint(centres - np.mean([limit.value for limit in limits]) / turn)
    return phases.copy(data=phases.values - turn * np.rint(turns - centres))


def _band(array: xr.DataArray, dim: str) -> xr.DataArray:
    """The median, with the bands' edges as coordinates, so that they are thinned along with it."""
    shares = {f"{name}_{index}": share for name, ends in _BANDS.items() for index, share in enumerate(ends)}
    with warnings.catch_warnings(action="ignore"):  # of points that have no value at all
        median, *edges = array.variable.quantile([0.5, *shares.values()], dim, skipna=bool(array.isnull().any())).values
    frame = array.isel({dim: 0}).drop_vars([name for name, given in array.coords.items() if dim in given.dims])
    return frame.copy(data=median).assign_coords(
        {name: (frame.dims, edge) for name, edge in zip(shares, edges, strict=True)}
    )


def _histogram(array: xr.DataArray, dim: str) -> xr.DataArray:
    """Its last dimension holds the bins, under the variable's name, so that its unit and its label apply to them."""
    values = array.transpose(..., dim).values
    finite = values[np.isfinite(values)]
    if not finite.size:
        raise ParameterError(f"{array.name} has no value to draw")
    samples = values.shape[-1]
    curves = values.size // samples
    edges = np.histogram_bin_edges(finite, int(np.clip(np.sqrt(samples), 12, 40)) * min(curves, 4))
    edges = np.concatenate([[2 * edges[0] - edges[1]], edges, [2 * edges[-1] - edges[-2]]])
    counts = np.apply_along_axis(lambda own: np.histogram(own[np.isfinite(own)], edges)[0], -1, values)

    bins = str(array.name or "value")
    coords = {name: given.variable for name, given in array.coords.items() if dim not in given.dims}
    coords[bins] = xr.Variable(bins, (edges[1:] + edges[:-1]) / 2, array.attrs)
    dims = (*(other for other in array.dims if other != dim), bins)
    described = {"units": "%", "long_name": "share of the samples"}
    return xr.DataArray(100 * counts / samples, coords, dims, SHARE, described)
