"""One or several surfaces in a 3-D panel.

Matplotlib's 3-D axes are linear, so a logarithmic one holds exponents, under ticks that undo them.
"""

import math
from typing import Any

import numpy as np
from matplotlib import colors, ticker
from numpy.typing import NDArray

from sweepcore.plotting import style, ticks
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.chart import Chart, Index
from sweepcore.plotting.colours import ColourScale, sampled
from sweepcore.plotting.contents import contents_of
from sweepcore.plotting.limit_lines import draw_limit_contours
from sweepcore.plotting.options import Options
from sweepcore.plotting.sheets import as_sheet
from sweepcore.plotting.solid_axes import SolidAxes
from sweepcore.plotting.text import as_plain

_ELEVATION = 24  # degrees
# mplot3d centres a number or a label at these distances plus its pad, in units of 1.3 points times the zoom.
_TICK_DISTANCE = 8
_LABEL_DISTANCE = 21
_STRETCH = 1.3
_OPACITY = 0.72  # of a surface in one colour, so that those behind it show


def draw_surfaces(panel: Any, chart: Chart, index: Index, scale: ColourScale, options: Options) -> list[Any]:
    across, deep, value = chart.sides.values()
    x = _placed(across, across.values)
    y = _placed(deep, deep.values)
    grid = np.meshgrid(x, y)
    family = _placed(value, value.values[index]).reshape(-1, len(y), len(x))
    family = np.where(np.isnan(grid[0] + grid[1]), np.nan, family)
    is_first = not contents_of(panel).sides

    looks = _looks(panel, chart, scale, options)
    surfaces = []
    for heights, look in zip(family, looks, strict=True):
        has_values = np.isfinite(heights).any()
        surface = panel.plot_surface(*grid, heights, rstride=1, cstride=1, **look) if has_values else None
        surfaces.append(surface and as_sheet(surface, grid[0], grid[1], heights))
    _draw_limits(panel, chart, x, y, family, looks)

    for name, axis in chart.sides.items():
        _dress(panel, name, axis)
    panel.set_zlim(*_placed(value, np.array(contents_of(panel).sides["z"].span)))
    for name in "xyz":
        _write_numbers_whole(getattr(panel, f"{name}axis"))
        _keep_apart(panel, name)
    if is_first:
        lowest = _placed(value, np.array(value.span))[0]
        panel.view_init(_ELEVATION, _azimuth(np.nan_to_num(family, nan=lowest).mean(axis=0)))
        panel.set_box_aspect(None, zoom=_zoom(panel))
    return surfaces


def _placed(axis: Axis, numbers: NDArray[Any]) -> NDArray[Any]:
    return np.log10(np.where(numbers > 0, numbers, np.nan)) if axis.log else numbers


def _looks(panel: Any, chart: Chart, scale: ColourScale, options: Options) -> list[dict[str, Any]]:
    """A surface alone is coloured by its height. One that must be told from others has a colour of its own."""
    earlier = len(contents_of(panel).artists)
    mesh = 0.2 / 1.5 * style.setting("lines.linewidth")
    is_alone = not earlier and options.label is None
    if chart.hue is None and (is_alone or options.cmap is not None or scale.is_stepped):
        return [{"cmap": scale.cmap, "norm": _placed_norm(scale), "edgecolor": "#0003", "linewidth": mesh}]
    count = len(chart.hue.values) if chart.hue else 1
    if options.cmap is None:
        own = [style.cycled_colour(earlier + number) for number in range(count)]
    else:
        own = sampled(options.cmap, count)
    return [_plain_look(colour, mesh) for colour in own]


def _placed_norm(scale: ColourScale) -> colors.Normalize:
    edges = _placed(scale.axis, scale.levels)
    if scale.is_stepped:
        return colors.BoundaryNorm(edges, scale.cmap.N, extend=scale.extend)
    return colors.Normalize(edges[0], edges[-1])


def _plain_look(colour: Any, mesh: float) -> dict[str, Any]:
    darker = (*(0.55 * np.array(colors.to_rgb(colour))), 0.6)
    return {"color": colors.to_rgba(colour, _OPACITY), "edgecolor": darker, "linewidth": mesh, "shade": False}


def _draw_limits(panel: Any, chart: Chart, x: Any, y: Any, family: NDArray[Any], looks: list[dict[str, Any]]) -> None:
    """Contours show through the surfaces above them, so each takes the colour of its own surface's mesh."""
    has_x = np.isfinite(x)
    has_y = np.isfinite(y)
    if not chart.limits or min(has_x.sum(), has_y.sum()) < 2:
        return
    panel.computed_zorder = False  # or Matplotlib may lay a whole surface over its contour
    value = chart.value
    levels = _placed(value, value.unit.shown(np.array([limit.value for limit in chart.limits])))
    limits = [
        (level, limit.text(value)) for level, limit in zip(levels, chart.limits, strict=True) if np.isfinite(level)
    ]
    inks = [style.ink() if "cmap" in look else colors.to_rgb(look["edgecolor"]) for look in looks]
    fields = list(zip(family[:, has_y][..., has_x], inks, strict=True))
    draw_limit_contours(panel, x[has_x], y[has_y], fields, limits)


def _azimuth(heights: NDArray[Any]) -> float:
    """In degrees: the side where the surface is low, so that it does not hide itself."""
    is_low_at_right = heights[:, -1].mean() <= heights[:, 0].mean()
    is_low_in_front = heights[0].mean() <= heights[-1].mean()
    return (55 if is_low_at_right else 125) * (-1 if is_low_in_front else 1)


def _inches(panel: Any) -> float:
    return min(style.room(panel, "x"), style.room(panel, "y"))


def _zoom(panel: Any) -> float:
    """In the user's axes the box shrinks, to keep its labels within them. The layout makes room beside our own."""
    if isinstance(panel, SolidAxes):
        return 1.0
    return float(np.clip(1.04 - 6 * style.font_height(_label_size()) / _inches(panel), 0.65, 0.84))


def _label_size() -> Any:
    return style.styled("axes.labelsize", "small")


def _dress(panel: Any, name: str, axis: Axis) -> None:
    marks = getattr(panel, f"{name}axis")
    tick_size = style.styled("xtick.labelsize", "small")
    ticks.write_label(panel, name, axis, (0.8 if name == "z" else 0.62) * _inches(panel), _label_size())
    marks.set_tick_params(labelsize=tick_size)
    steps = int(np.clip(_inches(panel) / (5 * style.font_height(tick_size)), 4, 5))
    marks.set_major_locator(ticker.MaxNLocator(steps, integer=axis.log, steps=[1, 2, 5, 10]))
    if axis.words:
        ticks.name_ticks(marks, axis)
    elif axis.log:
        _undo_exponents(marks, *contents_of(panel).sides[name].span)
    if name == "z":
        marks.set_rotate_label(False)
        marks.label.set_rotation(90)  # Matplotlib would let it read downwards on the left


def _write_numbers_whole(marks: Any) -> None:
    """mplot3d would print a common factor, such as 1e-7, on top of the label."""
    marks.get_ticklabels()  # which makes the formatter choose that factor
    if marks.get_major_formatter().get_offset():
        marks.set_major_formatter(ticker.StrMethodFormatter("{x:.10g}"))


def _keep_apart(panel: Any, name: str) -> None:
    """Set the ticks' numbers clear of the axis, and the label clear of the numbers."""
    marks = getattr(panel, f"{name}axis")
    numbers = marks.get_ticklabels()
    height = numbers[0].get_fontsize() if numbers else 0
    width = 0.6 * height * max((len(as_plain(number.get_text()).replace("^", "")) for number in numbers), default=0)
    depth = width if name == "z" else 0.8 * height + 0.5 * width  # a slanting axis has its numbers beside and below it
    label_depth = 1.2 * marks.label.get_fontsize() * (marks.get_label_text().count("\n") + 1)
    stretch = _STRETCH * _zoom(panel)
    marks.set_tick_params(pad=(5 + depth / 2) / stretch - _TICK_DISTANCE)
    marks.labelpad = (9 + depth + label_depth / 2) / stretch - _LABEL_DISTANCE


def _undo_exponents(marks: Any, least: float, most: float) -> None:
    marks.set_major_formatter(_power_of_ten)
    if most < 100 * least:
        decades = 10.0 ** (math.floor(math.log10(least)) + np.arange(3))
        marks.set_major_locator(ticker.FixedLocator(np.log10(np.outer(decades, [1, 2, 5]).ravel()).tolist()))


def _power_of_ten(power: float, _: int | None) -> str:
    return f"$10^{{{power:.0f}}}$" if abs(power) > 3 and power == round(power) else f"{10**power:.4g}"
