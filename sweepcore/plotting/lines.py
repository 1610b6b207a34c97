"""A family of curves in one panel, and measured points beside them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.lines import Line2D

from sweepcore.inputs.conversion import to_units
from sweepcore.plotting import ticks
from sweepcore.plotting.axis import Axis, as_text
from sweepcore.plotting.layout import LEGEND_LINES, Layout

Measured = Sequence[tuple[str, xr.DataArray]]  # points, with the name of their source

# Seven patterns and ten colours give 70 lines a style of their own.
_DASHES = ("-", "--", "-.", ":", (0, (7, 2)), (0, (5, 1.5, 1, 1.5, 1, 1.5)), (0, (2, 2)))
_SHAPES = "os^DvPX"
_MARKED_POINTS = 12
_COINCIDENT = 0.01  # of the panel's height


def draw_lines(
    panel: Any, across: Axis, hue: Axis | None, value: Axis, values: Any
) -> tuple[list[Any], ticks.ColourKey | None]:
    """The lines, and the key to their colours if they are too many for a legend."""
    family = np.atleast_2d(values)
    key = ticks.colour_key(hue) if hue and not hue.words and len(family) > LEGEND_LINES else None
    steps = np.diff(across.values)
    joined = (
        not (across.words or value.words) and "units" in across.array.attrs and ((steps > 0).all() or (steps < 0).all())
    )
    marked = len(across.values) <= _MARKED_POINTS or bool(across.words)
    lines = []
    for index, (curve, covered) in enumerate(zip(family, _covered(family, value), strict=True)):
        style: dict[str, Any] = {"color": f"C{index % 10}", "linestyle": _DASHES[index % len(_DASHES)]}
        style |= {"marker": _SHAPES[index % len(_SHAPES)], "markersize": 4 + 2 * covered} if marked else {}
        style |= {"linewidth": 1.5 + 1.3 * covered, "alpha": 0.55 if covered else 1}
        if key and hue:
            style = {"color": key[0].to_rgba(hue.values[index]), "marker": "." if marked else ""}
        if not joined:
            style |= {"linestyle": ""} | ({} if marked else {"marker": ".", "markersize": 2})
        lines += panel.plot(across.values, curve, **style)
    panel.grid(alpha=0.3)
    ticks.dress(panel, "x", across)
    ticks.dress(panel, "y", value)
    return lines, key


def _covered(family: Any, value: Axis) -> Iterator[int]:
    """For each curve, how many later ones lie on it, up to three. It is drawn that much wider, to show beneath them."""
    with np.errstate(all="ignore"):
        heights, (low, high) = (np.log(each) if value.log else each for each in (family, np.array(ticks.span(value))))
        for index, curve in enumerate(heights):
            close = abs(heights[index + 1 :] - curve) <= _COINCIDENT * (high - low)
            yield min(int((close.mean(axis=1) > 0.7).sum()), 3) if len(family) <= LEGEND_LINES else 0


def mark(
    panel: Any, layout: Layout, index: tuple[int, ...], across: Axis, value: Axis, lines: list[Any], measured: Measured
) -> dict[str, Line2D]:
    """Draw this panel's points, each in its curve's colour; return a legend's entry for each source."""
    shown = layout.array.isel(dict(zip(layout.array.dims, index, strict=False)))
    sources, entries = list(dict.fromkeys(source for source, _ in measured)), {}
    for source, points in measured:
        style: dict[str, Any] = {
            "marker": _SHAPES[sources.index(source) % len(_SHAPES)],
            "linestyle": "",
            "markersize": 6,
        }
        style |= {"markerfacecolor": "none", "markeredgewidth": 1.2}
        for place, height, curve in _points(_in_units_of(shown, points), shown, layout.x, across):
            colour = "black" if curve is None or len(lines) == 1 else lines[curve].get_color()
            panel.plot(place, height * value.factor, color=colour, zorder=3, **style)
            entries[as_text(source)] = Line2D([], [], color="black", **style)
    return entries


def _in_units_of(shown: xr.DataArray, points: xr.DataArray) -> xr.DataArray:
    points = points.rename("points")
    pairs = [
        ("points", points, shown),
        *((key, each, shown[key]) for key, each in points.coords.items() if key in shown.coords),
    ]
    units = {
        str(key): ours.attrs["units"]
        for key, own, ours in pairs
        if own.attrs.get("units", "") not in ("", ours.attrs.get("units")) and "units" in ours.attrs
    }
    return to_units(points, **units) if units else points


def _points(points: xr.DataArray, shown: xr.DataArray, x: str, across: Axis) -> Iterator[tuple[Any, Any, int | None]]:
    """Places and heights, grouped by their curve. A point belongs wherever the coordinates that it has agree."""
    if x not in points.coords:
        return
    along = shown[x].dims[0]
    belongs = xr.DataArray(True)
    for name, ours in shown.coords.items():
        if name in points.coords and along not in ours.dims:
            belongs = belongs & _equal(points[name].variable, xr.Variable(["curve"] * ours.ndim, ours.values))
    places: Any = points[x].variable * across.factor if not across.words else None
    if places is None:
        hits = _equal(points[x].variable, xr.Variable("place", shown[x].values))
        places, belongs = hits.argmax("place"), belongs & hits.any("place")
    has_curve = "curve" in belongs.dims
    for curve, chosen in enumerate(belongs.transpose("curve", ...) if has_curve else [belongs]):
        heights, own, taken = (
            each.values.ravel() for each in xr.broadcast(*map(xr.DataArray, (points.variable, places, chosen.variable)))
        )
        if (taken := taken & np.isfinite(heights)).any():
            yield own[taken], heights[taken], curve if has_curve else None


def _equal(one: xr.Variable, other: xr.Variable) -> Any:
    one, other = one.to_base_variable(), other.to_base_variable()
    if one.dtype.kind in "iuf" and other.dtype.kind in "iuf":
        return xr.DataArray((abs(one - other) <= 1e-9 * abs(other)) | (one.isnull() & other.isnull()))
    return xr.DataArray(one.astype(str) == other.astype(str))
