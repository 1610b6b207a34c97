"""The panels of a figure: the user's own axes, or a grid that suits the figure's size."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from sweepcore.errors import ParameterError, warn
from sweepcore.plotting import style
from sweepcore.plotting.canvas import Canvas, check_axes
from sweepcore.plotting.chart import Chart
from sweepcore.plotting.solid_axes import SolidAxes

_MOST_COLUMNS = 4
_PAGE_HEIGHT = 8  # inches


class _Needs(NamedTuple):
    """A panel's size, in inches."""

    usual: tuple[float, float]
    least: tuple[float, float]  # with a font of 10 points
    beside: float  # the usual room to the right of all the panels


_FLAT = _Needs((3.9, 3.3), (1.6, 1.7), 2.0)
_SOLID = _Needs((5.0, 4.4), (2.6, 2.1), 1.0)


def users_axes(ax: Any) -> list[Any]:
    axes = [] if ax is None else list(np.ravel(np.array(ax, object)))
    if ax is not None and not axes:
        raise ParameterError("ax is empty; give Matplotlib axes, or leave it out")
    for panel in axes:
        check_axes(panel, getattr(panel, "name", "") == "3d", "a figure")
    return axes


def share_out(axes: list[Any], charts: list[Chart]) -> list[list[Any]]:
    """The user's axes for each chart, in their order."""
    count = sum(len(chart.indices) for chart in charts)
    if len(axes) < count:
        causes = ["the variables"] if len(charts) > 1 else []
        causes += dict.fromkeys(name for chart in charts for name in chart.layout.panels)
        raise ParameterError(
            f"{' and '.join(causes)} make {count} panels, and ax has {len(axes)}; select one, or give more axes"
        )
    remaining = iter(axes)
    shares = [list(itertools.islice(remaining, len(chart.indices))) for chart in charts]
    for chart, panels in zip(charts, shares, strict=True):
        for panel in panels:
            check_axes(panel, chart.kind == "surface", f"a {chart.layout.kind} plot")
    return shares


def new_panels(charts: list[Chart], size: style.Size) -> list[list[Any]]:
    """A new figure's axes for each chart. Those of one chart share their y axis."""
    needs = _needs(charts)
    counts = [len(chart.indices) for chart in charts]
    columns = _columns(counts, needs, size)
    cells = _cells(counts, columns)
    rows = cells[-1][-1] // columns + 1
    figure = Canvas(1, 1)
    figure.set_size_inches(_figure_size(rows, columns, needs, size))
    if all(chart.is_map for chart in charts):
        figure.set_layout_engine("compressed")  # which keeps the colour bar as high as the maps
    grid = figure.add_gridspec(rows, columns)

    shares = []
    for chart, own_cells in zip(charts, cells, strict=True):
        panels: list[Any] = []
        for cell in own_cells:
            if chart.kind == "surface":
                panels.append(figure.add_subplot(grid[cell], axes_class=SolidAxes))
            else:
                panels.append(figure.add_subplot(grid[cell], sharey=panels[0] if panels else None))
        shares.append(panels)
    return shares


def make_room(figure: Any, charts: list[Chart], size: style.Size, taken: float) -> None:
    """Lengthen a figure of a chosen width by the inches that its heading and legend have `taken`, or warn."""
    if size.width is None:
        return
    needed = figure.axes[0].get_gridspec().nrows * _needs(charts).least[1] + taken
    if size.height is None:
        figure.set_figheight(figure.get_figheight() + taken)
    elif size.may_grow and size.height < 0.85 * needed:
        figure.set_figheight(max(needed, figure.get_figheight()))
    elif size.height < 0.7 * needed:
        warn(
            f"figsize is too low for what the figure holds, which needs about {needed:.1f} inches; "
            "give its width alone, a smaller font, or fewer panels and curves"
        )


def _needs(charts: list[Chart]) -> _Needs:
    needs = _SOLID if any(chart.kind == "surface" for chart in charts) else _FLAT
    width, height = np.array(needs.least) * style.font_height() * 72 / 10
    has_own_scale = len(charts[0].indices) == 1 or charts[0].kind == "contour"
    return needs._replace(least=(width * (1.4 if has_own_scale and needs is _FLAT else 1), height))


def _columns(counts: list[int], needs: _Needs, size: style.Size) -> int:
    in_a_row = len(counts) if max(counts) == 1 else max(counts)
    if len(counts) > 1 and 1 < max(counts) <= _MOST_COLUMNS:
        usual = in_a_row
    else:
        usual = 2 if in_a_row == 4 else min(in_a_row, 3)
    if size.width is None:
        return usual
    if size.may_grow or size.height is None:
        return min(usual, max(int(size.width / needs.least[0]), 1))

    def panel_size(columns: int) -> float:
        rows = _cells(counts, columns)[-1][-1] // columns + 1
        return min((size.width or 0) / columns / needs.least[0], (size.height or 0) / rows / needs.least[1])

    return usual if panel_size(usual) >= 1 else max(range(1, in_a_row + 1), key=panel_size)


def _cells(counts: list[int], columns: int) -> list[range]:
    """Each chart's places in the grid. A variable with several panels starts a row."""
    cells = []
    start = 0
    for count in counts:
        cells.append(range(start, start + count))
        start += count if max(counts) == 1 else math.ceil(count / columns) * columns
    return cells


def _figure_size(rows: int, columns: int, needs: _Needs, size: style.Size) -> tuple[float, float]:
    usual_width, usual_height = needs.usual
    if size.width is None:
        return columns * usual_width + needs.beside, rows * usual_height + 0.7
    in_proportion = 0.9 * size.width / columns * usual_height / usual_width
    row_height = max(min(in_proportion, usual_height, _PAGE_HEIGHT / rows), needs.least[1])
    if size.height is None:
        return size.width, rows * row_height
    is_too_low = size.may_grow and rows > 1 and size.height < rows * needs.least[1]
    return size.width, rows * row_height if is_too_low else size.height
