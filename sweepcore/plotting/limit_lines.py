"""A limit as a labelled line across a panel, or as a labelled contour."""

import itertools
from typing import Any

import contourpy
import numpy as np
from matplotlib import patheffects
from numpy.typing import NDArray

from sweepcore.plotting import style
from sweepcore.plotting.chart import Chart
from sweepcore.plotting.tex import typeset

_ON_TOP = 10  # a zorder
_LABEL_HEIGHT = 0.12  # of a small panel's height, with a margin
_LABEL_PLACES = (0.5, 0.25, 0.75)  # along each contour in turn, so that the labels of close ones stay apart


def draw_straight_limits(panel: Any, chart: Chart) -> None:
    axis = chart.limited
    is_upright = chart.sides["x"] is axis
    for limit in chart.limits:
        level = axis.unit.shown(limit.value)
        if axis.log and level <= 0:
            continue
        look = {"color": style.ink(), "linestyle": "--", "linewidth": _line_width()}
        text = {"textcoords": "offset points", "fontsize": "small", "bbox": _backing()}
        caption = typeset(limit.text(axis))
        if is_upright:
            panel.axvline(level, **look)
            place = {"xy": (level, 1), "xycoords": panel.get_xaxis_transform(), "xytext": (-3, -4)}
            panel.annotate(caption, **place, **text, rotation=90, ha="right", va="top")
        else:
            panel.axhline(level, **look)
            end = _freer_end(chart, level)
            is_above = _is_labelled_above(chart, level)
            place = {"xy": (end, level), "xycoords": panel.get_yaxis_transform()}
            place["xytext"] = (4 - 8 * end, 3 if is_above else -3)
            panel.annotate(caption, **place, **text, ha=["left", "right"][end], va="bottom" if is_above else "top")
        panel.update_datalim([(level, level)], updatex=is_upright, updatey=not is_upright)
        panel.autoscale_view()


def draw_limit_contours(
    panel: Any, x: Any, y: Any, family: list[tuple[Any, Any]], limits: list[tuple[float, str]]
) -> None:
    """`family` has the heights of each field with the colour of its contours, and `limits` each level with its text."""
    for (level, text), label_place in zip(limits, itertools.cycle(_LABEL_PLACES)):
        pieces = []
        for heights, colour in family:
            pieces += _draw_contour(panel, x, y, np.ma.masked_invalid(heights), level, colour)
        if pieces:
            spot = _along(max(pieces, key=len), label_place)
            place = (*spot, level) if panel.name == "3d" else spot
            look = {"fontsize": "small", "bbox": _backing(), "zorder": _ON_TOP + 1, "in_layout": False}
            panel.text(*place, typeset(text), **look, **_inward(spot, x, y))


def _draw_contour(panel: Any, x: Any, y: Any, heights: Any, level: float, colour: Any) -> list[Any]:
    """Returns the contour's pieces, which 3-D axes would not give back."""
    pieces: Any = contourpy.contour_generator(x, y, heights, line_type="Separate").lines(level)
    if pieces:
        look = {"colors": [colour], "linestyles": "solid", "linewidths": _line_width(), "zorder": _ON_TOP}
        contour = panel.contour(*np.meshgrid(x, y), heights, levels=[level], **look)
        # A pale rim keeps it visible on the dark end of a colour map.
        contour.set_path_effects([patheffects.withStroke(linewidth=2 * _line_width(), foreground=style.paper())])
    return pieces


def _line_width() -> float:
    return 0.8 * style.setting("lines.linewidth")


def _backing() -> dict[str, Any]:
    return {"boxstyle": "round,pad=0.15", "facecolor": style.paper(), "edgecolor": "none", "alpha": 0.95}


def _is_labelled_above(chart: Chart, level: float) -> bool:
    """A label stands on the side of its line that faces the panel's middle, unless another limit lies close there."""
    axis = chart.value
    levels = np.array([axis.unit.shown(limit.value) for limit in chart.limits])
    place = np.log if axis.log else np.asarray
    gaps = place(levels[levels > 0] if axis.log else levels) - place(level)
    extent = np.append(gaps, place(axis.span) - place(level))
    close = gaps[(gaps != 0) & (abs(gaps) < _LABEL_HEIGHT * np.ptp(extent))]
    if close.size:
        return bool(min(close, key=abs) < 0)
    return bool(extent.max() > -extent.min())


def _freer_end(chart: Chart, level: float) -> int:
    """0 for the left or 1 for the right, wherever the curves stay farther from the level."""
    with np.errstate(all="ignore"):
        gaps = abs(np.log(chart.value.values / level) if chart.value.log else chart.value.values - level)
    gaps = np.nan_to_num(gaps, nan=np.inf)
    count = max(gaps.shape[-1] // 4, 1)
    return int(gaps[..., -count:].min() >= gaps[..., :count].min())


def _along(piece: NDArray[np.float64], share: float) -> list[float]:
    return [float(np.interp(share, np.linspace(0, 1, len(piece)), side)) for side in piece.T]


def _inward(place: list[float], x: Any, y: Any) -> dict[str, str]:
    """The alignment that keeps a text within the panel, also near an edge."""

    def third(value: float, grid: Any) -> int:
        share = np.interp(value, grid, np.linspace(0, 1, len(grid)))
        return int(share > 0.15) + int(share > 0.85)

    return {
        "ha": ["left", "center", "right"][third(place[0], x)],
        "va": ["bottom", "center", "top"][third(place[1], y)],
    }
