"""A variable over two dimensions in a flat panel: filled contours, or a map of cells."""

from typing import Any

import numpy as np

from sweepcore.plotting import style, ticks
from sweepcore.plotting.chart import Chart, Index
from sweepcore.plotting.colours import ColourKey, ColourScale
from sweepcore.plotting.contents import record_side
from sweepcore.plotting.cross_section import outline
from sweepcore.plotting.layout import is_density
from sweepcore.plotting.limit_lines import draw_limit_contours


def draw_contour(panel: Any, chart: Chart, index: Index, scale: ColourScale) -> ColourKey:
    across, up, value = chart.sides.values()
    has_x = np.isfinite(across.values)
    has_y = np.isfinite(up.values)
    x = across.values[has_x]
    y = up.values[has_y]
    heights = np.ma.masked_invalid(value.values[index][np.ix_(has_y, has_x)])
    if value.log:
        heights = np.ma.masked_less_equal(heights, 0)
    if chart.is_map and value.array.attrs.get("quantity") == "current_density":
        heights = np.ma.masked_equal(heights, 0)  # where there is no metal

    key = scale.key
    has_area = min(heights.shape) > 1 and heights.count() > 0
    if chart.is_map or value.words:
        panel.pcolormesh(x, y, heights, cmap=scale.cmap, norm=scale.norm, rasterized=True)
    elif has_area:
        look = {"levels": scale.levels, "cmap": scale.cmap, "norm": scale.norm, "extend": scale.extend}
        filled = panel.contourf(x, y, heights, **look)
        # Without edges of their own colour, a PDF viewer shows pale seams between the bands.
        filled.set(edgecolor="face", linewidth=0.2)
        key = ColourKey(filled, value) if scale.is_stepped else key
    if has_area:
        limits = [(value.unit.shown(limit.value), limit.text(value)) for limit in chart.limits]
        draw_limit_contours(panel, x, y, [(heights, style.ink())], limits)

    ticks.dress(panel, "x", across)
    ticks.dress(panel, "y", up)
    record_side(panel, "z", value)
    if chart.is_map:
        _finish_map(panel, chart, index)
    return key


def _finish_map(panel: Any, chart: Chart, index: Index) -> None:
    """One scale for both sides, and the conductors' outlines."""
    per_metre = {side: chart.sides[side].unit.for_values_in("m", side).factor for side in "xy"}
    panel.set_aspect(per_metre["x"] / per_metre["y"])
    array = chart.layout.array
    is_of_a_section = is_density(array) or array.attrs.get("quantity") == "flux_density"
    if is_of_a_section and chart.layout.x == "x" and np.isclose(per_metre["x"], per_metre["y"]):
        outline(panel, chart.shown_in(index), per_metre["x"])
