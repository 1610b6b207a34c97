"""A family of curves in one panel, with measured points beside them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from sweepcore.errors import ParameterError
from sweepcore.plotting import style, ticks
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.chart import Chart, Index
from sweepcore.plotting.colours import ColourKey, colour_scale, sampled
from sweepcore.plotting.contents import Entry, contents_of, twins_of
from sweepcore.plotting.layout import LEGEND_LINES, is_selected
from sweepcore.plotting.measured import marks_among
from sweepcore.plotting.options import Options
from sweepcore.plotting.tex import typeset
from sweepcore.plotting.text import as_text

# Seven patterns and ten colours give 70 lines a style of their own.
_DASHES = ("-", "--", "-.", ":", (0, (7, 2)), (0, (5, 1.5, 1, 1.5, 1, 1.5)), (0, (2, 2)))
_SHAPES = "os^DvPX"
_MARKED_POINTS = 12
_COINCIDENT = 0.01  # of the panel's height


def family_key(chart: Chart, cmap: Any) -> ColourKey | None:
    """The key to the curves' colours, if they are too many for a legend."""
    hue = chart.hue
    if hue is None or hue.words or len(hue.values) <= LEGEND_LINES or np.isnan(hue.values).any():
        return None
    return colour_scale(hue, cmap).key


def draw_lines(panel: Any, chart: Chart, index: Index, options: Options, key: ColourKey | None) -> list[Any]:
    family = np.atleast_2d(chart.value.values[index])
    earlier = sum(len(contents_of(axes).artists) for axes in [panel, *twins_of(panel)])
    if key:
        looks = [_keyed_look(chart, key.colours.to_rgba(value), earlier) for value in key.axis.values]
    else:
        looks = [_look(chart, earlier + number, depth) for number, depth in enumerate(_covered(family, chart.value))]
        for look, colour in zip(looks, _own_colours(panel, options.cmap, earlier, len(family)), strict=False):
            look["color"] = colour
    if options.broken:
        for look, is_broken in zip(looks, _broken(chart, options.broken), strict=True):
            look["linestyle"] = "--" if is_broken else "-"
    if not _is_joined(chart):
        dots = {} if _is_marked(chart.across) else {"marker": ".", "markersize": style.setting("lines.markersize") / 3}
        looks = [look | {"linestyle": ""} | dots for look in looks]

    lines = [panel.plot(chart.across.values, curve, **look)[0] for curve, look in zip(family, looks, strict=True)]
    ticks.dress(panel, "x", chart.across)
    ticks.dress(panel, "y", chart.value, is_value=True)
    return lines


def mark_measured(panel: Any, chart: Chart, index: Index, lines: list[Any]) -> list[Entry]:
    """Draw this panel's points, each in its curve's colour, and return a legend's entry for each source."""
    if not chart.points:
        return []
    shown = chart.shown_in(index)
    sources = list(dict.fromkeys(points.source for points in chart.points))
    is_alone = len(lines) == 1 and not contents_of(panel).artists
    entries: dict[str, Entry] = {}
    for source, points in chart.points:
        caption = chart.value.wording.label(source) or as_text(source)
        look: dict[str, Any] = {
            "marker": _SHAPES[sources.index(source) % len(_SHAPES)],
            "linestyle": "",
            "markerfacecolor": "none",
            "markeredgewidth": 0.8 * style.setting("lines.linewidth"),
        }
        for places, heights, curve in marks_among(points, shown, chart.across, chart.value):
            is_of_all = curve is None and len(lines) > 1
            colour = style.ink() if is_alone or is_of_all else lines[curve or 0].get_color()
            label = None if source in entries else typeset(caption)
            panel.plot(places, heights, color=colour, zorder=3, label=label, **look)
            entries[source] = Line2D([], [], color=style.ink(), **look), caption
    return list(entries.values())


def _broken(chart: Chart, choice: Mapping[str, Any]) -> NDArray[np.bool_]:
    if chart.hue is None:
        raise ParameterError("broken chooses among the curves of a hue, and this figure has one curve")
    return is_selected(chart.hue.array, choice)


def _is_joined(chart: Chart) -> bool:
    steps = np.diff(chart.across.values[~np.isnan(chart.across.values)])
    is_continuous = not (chart.across.words or chart.value.words) and "units" in chart.across.array.attrs
    return is_continuous and bool((steps > 0).all() or (steps < 0).all())


def _is_marked(across: Axis) -> bool:
    return len(across.values) <= _MARKED_POINTS or bool(across.words)


def _look(chart: Chart, number: int, depth: int) -> dict[str, Any]:
    """For a panel's curve of this number, beneath `depth` others. What the style cycles through is left to it."""
    cycled = style.setting("axes.prop_cycle").keys
    look: dict[str, Any] = {}
    if number and not cycled & {"linestyle", "dashes"}:
        look["linestyle"] = _DASHES[number % len(_DASHES)]
    if _is_marked(chart.across) and "marker" not in cycled:
        look["marker"] = _SHAPES[number % len(_SHAPES)]
        look["markersize"] = style.styled("lines.markersize", 4) * (1 + depth / 2)
    if depth:
        look["linewidth"] = style.setting("lines.linewidth") * (1 + 0.87 * depth)
        look["alpha"] = 0.55
    return look


def _keyed_look(chart: Chart, colour: Any, earlier: int) -> dict[str, Any]:
    return {"color": colour, "marker": "." if _is_marked(chart.across) else "", "linestyle": "--" if earlier else "-"}


def _own_colours(panel: Any, cmap: Any, earlier: int, count: int) -> list[Any]:
    """Usually none. The panel's own cycle then gives them, and goes on from there for the user's curves."""
    if cmap is not None:
        return sampled(cmap, count)
    if earlier > len(contents_of(panel).artists):  # a twin has used the first colours
        return [style.cycled_colour(earlier + number) for number in range(count)]
    return []


def _covered(family: NDArray[Any], value: Axis) -> list[int]:
    """For each curve, how many later ones lie on it, up to three. It is drawn that much wider, to show beneath them."""
    if len(family) > LEGEND_LINES:
        return [0] * len(family)
    depths = []
    with np.errstate(all="ignore"):
        heights = np.log(family) if value.log else family
        low, high = np.log(value.span) if value.log else value.span
        for number, curve in enumerate(heights):
            is_close = abs(heights[number + 1 :] - curve) <= _COINCIDENT * (high - low)
            depths.append(min(int((is_close.mean(axis=1) > 0.7).sum()), 3))
    return depths
