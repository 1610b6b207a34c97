"""A variable over two dimensions in one panel: a contour, a map or a surface."""

import math
from typing import Any

import numpy as np
from matplotlib import ticker

from sweepcore.plotting import ticks
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.canvas import wrapped


def draw_contour(panel: Any, across: Axis, up: Axis, value: Axis, values: Any, mapped: bool) -> ticks.ColourKey:
    """A map has one scale for both axes, and one of a current density is blank where there is no current."""
    key = ticks.colour_key(value)
    if mapped or value.words:
        is_density = value.array.attrs.get("quantity") == "current_density"
        blank = np.ma.masked_equal(values, 0) if is_density else values
        panel.pcolormesh(across.values, up.values, blank, norm=key[0].norm, rasterized=True)
    elif np.isfinite(values).any():
        levels = (np.geomspace if value.log else np.linspace)(*ticks.span(value), 21)
        shown = np.ma.masked_less_equal(values, 0) if value.log else values
        panel.contourf(across.values, up.values, shown, levels=levels, norm=key[0].norm)
    if mapped:
        panel.set_aspect(across.factor / up.factor)
    ticks.dress(panel, "x", across)
    ticks.dress(panel, "y", up)
    return key


def draw_surface(panel: Any, across: Axis, deep: Axis, value: Axis, values: Any) -> None:
    """Matplotlib's 3-D axes are linear, so a logarithmic one shows exponents under ticks that undo them."""

    def placed(axis: Axis, numbers: Any) -> Any:
        return np.log10(np.where(numbers > 0, numbers, np.nan)) if axis.log else numbers

    low, high = placed(value, np.array(ticks.span(value)))
    grid = np.meshgrid(placed(across, across.values), placed(deep, deep.values))
    heights = np.where(np.isnan(grid[0] + grid[1]), np.nan, placed(value, values))
    if np.isfinite(heights).any():
        style = {"cmap": "viridis", "vmin": low, "vmax": high, "edgecolor": "#0003", "lw": 0.2}
        panel.plot_surface(*grid, heights, rstride=1, cstride=1, **style)
    panel.set_zlim(low, high)
    panel.set_box_aspect(None, zoom=0.84)
    panel.view_init(24, _azimuth(np.nan_to_num(heights, nan=low)))
    for name, axis in zip("xyz", (across, deep, value), strict=True):
        _dress(getattr(panel, f"{name}axis"), axis)


def _azimuth(heights: Any) -> float:
    """In degrees: the side where the surface is low, so that it does not hide itself."""
    right, front = heights[:, -1].mean() <= heights[:, 0].mean(), heights[0].mean() <= heights[-1].mean()
    return (55 if right else 125) * (-1 if front else 1)


def _dress(marks: Any, axis: Axis) -> None:
    marks.set_label_text(wrapped(axis.label, 30), fontsize="small")
    marks.labelpad = 4 + 6 * marks.get_label_text().count("\n")
    marks.set_tick_params(labelsize="small")
    marks.set_major_locator(ticker.MaxNLocator(5, integer=axis.log, steps=[1, 2, 5, 10]))
    if axis.words:
        ticks.name_ticks(marks, axis)
    elif axis.log:
        marks.set_major_formatter(lambda power, _: f"$10^{{{power:.0f}}}$" if abs(power) > 3 else f"{10**power:.4g}")
        least, most = ticks.span(axis)
        if most < 100 * least:
            places = np.outer(10.0 ** (math.floor(math.log10(least)) + np.arange(3)), [1, 2, 5]).ravel()
            marks.set_major_locator(ticker.FixedLocator(np.log10(places).tolist()))
