"""A figure of one variable: its panels, their legend or colour bar, and what it leaves out."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from sweepcore.declaration.line_outputs import ATTENUATION, PHASE_VELOCITY
from sweepcore.declaration.roles import companion, owner_of
from sweepcore.errors import ParameterError, unknown, warn
from sweepcore.inputs.touchstone import is_touchstone, read_touchstone
from sweepcore.plotting import ticks
from sweepcore.plotting.axis import Axis, as_text, coordinate_axis, value_axis
from sweepcore.plotting.bars import MOST_BARS, draw_bars
from sweepcore.plotting.canvas import Canvas, check_axes, wrapped
from sweepcore.plotting.cross_section import cross_section, outline
from sweepcore.plotting.layout import KINDS, Layout, assign_roles, is_map, is_of_a_section
from sweepcore.plotting.lines import Measured, draw_lines, mark
from sweepcore.plotting.samples import decorate, summarised
from sweepcore.plotting.subject import subject, without_insulators
from sweepcore.plotting.surfaces import draw_contour, draw_surface
from sweepcore.storage.files import PathLike

_LEGEND_WIDTH = 26  # characters
_LEGEND_ROWS = 14


def plot(
    ds: xr.Dataset | xr.DataArray,
    variable: str | None = None,
    kind: str | None = None,
    x: str | None = None,
    y: str | None = None,
    hue: str | None = None,
    col: str | None = None,
    title: str | None = None,
    *,
    ax: Any = None,
    xscale: str | None = None,
    yscale: str | None = None,
    zscale: str | None = None,
    measured: xr.DataArray | xr.Dataset | PathLike | Mapping[str, xr.DataArray | list[xr.DataArray]] | None = None,
) -> Figure:
    """Draw one variable of a result. Whatever you do not choose follows from its dimensions.

    Parameters
    ----------
    ds : xarray.Dataset or xarray.DataArray
        A result, or a selection from one.
    variable : str, optional
        By default the first.
    kind : str, optional
        ``"line"``, ``"contour"`` or ``"surface"``; ``"histogram"`` or ``"band"`` for samples; ``"cross_section"``
        or ``"route"`` for the conductors.
    x, y, hue, col : str, optional
        The dimension, or a coordinate along one, for each axis, for the colours and for the panels.
    title : str, optional
        The figure's heading.
    ax : matplotlib.axes.Axes, optional
        Axes to draw into, or one for each panel. A surface and a route need ``projection="3d"``.
    xscale, yscale, zscale : str, optional
        ``"linear"`` or ``"log"``. The value lies along y for lines, and along z for a contour or a surface.
    measured : xarray.DataArray, mapping or path, optional
        Points to mark beside the lines, such points by the name of their source, or a Touchstone file.

    Returns
    -------
    matplotlib.figure.Figure
        A figure that needs no display.

    Examples
    --------
    >>> ds = sc.bent_pair(angle="0:330deg:12", length="1:10:12", spacing="20 mm")
    >>> sc.plot(ds, "delta_inductance").savefig("surface.png")
    """
    if kind not in (None, *KINDS):
        raise ParameterError(unknown("kind", kind, KINDS))
    if kind in ("cross_section", "route"):
        choices = {"variable": variable, "x": x, "y": y, "hue": hue, "col": col, "measured": measured}
        choices |= {"xscale": xscale, "yscale": yscale, "zscale": zscale}
        if unused := [name for name, choice in choices.items() if choice is not None]:
            warn(f"a {kind} draws the conductors, and takes no {' or '.join(unused)}")
    if kind == "cross_section":
        return cross_section(ds, title=title, ax=ax)
    if kind == "route":
        from sweepcore.plotting.route import draw_route

        return draw_route(ds, title=title, ax=ax)
    array, points = _with_measurements(ds, without_insulators(subject(ds, variable), ds), measured)
    samples, (array, x, note) = array, summarised(array, kind, x)
    kind = kind if array is samples else "line"
    given = [] if ax is None else list(np.ravel(np.array(ax, object)))
    roles = {"x": x, "y": y, "hue": hue, "col": col}
    is_spatial = bool(given) and getattr(given[0], "name", "") == "3d"
    layout = assign_roles(array, kind or ("line" if points else "surface" if is_spatial else None), roles)
    if given and not kind and layout.kind == "surface" and not is_spatial:
        layout = assign_roles(array, "contour", roles)
    if layout.kind == "line" and zscale:
        raise ParameterError("zscale does not apply to a line plot, whose values lie along y")
    if layout.kind != "line" and measured is not None:
        raise ParameterError(f"measured points need a line plot, not a {layout.kind}")
    layout.notes += [note] if note else []
    figure, panels = _draw(layout, given, points, xscale, yscale, zscale)
    heading = [as_text(title)] if title else []
    if layout.notes:
        heading.append(f"Showing {'; '.join(layout.notes)}")
    if heading and given:
        panels[0].set_title("\n".join(filter(None, [*heading, panels[0].get_title()])), fontsize="medium")
    elif heading:
        width = int(figure.get_figwidth() * (10 if title else 14))
        figure.suptitle("\n".join(wrapped(each, width) for each in heading), fontsize="large" if title else "small")
    return figure


def _with_measurements(
    ds: xr.Dataset | xr.DataArray, array: xr.DataArray, measured: Any
) -> tuple[xr.DataArray, Measured]:
    """A fit holds its own measurement, and may hold a smooth curve to draw in place of the fitted points."""
    if is_touchstone(measured):
        length = array.coords.get("length", getattr(ds, "coords", {}).get("length"))
        measured = read_touchstone(measured, length.squeeze() if length is not None and length.size == 1 else None)
        if array.name in (ATTENUATION.name, PHASE_VELOCITY.name):  # which hold for any ends
            measured = measured.reset_coords(drop=True)
    if isinstance(measured, xr.Dataset):
        if array.name not in measured.data_vars:
            raise ParameterError(f"the measurement has an {unknown('variable', array.name, measured.data_vars)}")
        measured = measured[array.name]
    sources = {"measured": measured} if isinstance(measured, xr.DataArray) else {} if measured is None else measured
    listed = sources.items() if isinstance(sources, Mapping) else [("", sources)]
    points = [(str(name), each) for name, own in listed for each in (own if isinstance(own, list) else [own])]
    if not all(isinstance(each, xr.DataArray) for _, each in points):
        raise ParameterError(
            "measured must be an xarray.DataArray whose coordinates are parameters, or several by name"
        )
    if (own := companion(ds, "measured", array.name)) is not None:
        points.append(("measured", own))
        if (curve := companion(ds, "curve", array.name)) is not None and curve.ndim:
            along = owner_of(curve[curve.dims[0]])
            array = curve.drop_vars(along, errors="ignore").rename({curve.dims[0]: along}).rename(array.name)
    return array, points


def _draw(
    layout: Layout, given: list[Any], points: Measured, xscale: str | None, yscale: str | None, zscale: str | None
) -> tuple[Figure, list[Any]]:
    array, is_line = layout.array, layout.kind == "line"
    across = coordinate_axis(array, layout.x, xscale)
    second = coordinate_axis(array, layout.second, None if is_line else yscale) if layout.second else None
    if second and not is_line and is_map(array) and {layout.x, layout.second} == {"x", "y"}:
        second = replace(second, values=second.array.values * across.factor, unit=across.unit, factor=across.factor)
    value = value_axis(array, across.log or bool(second and second.log), yscale if is_line else zscale)
    hidden: list[Axis | None] = [value]
    if layout.kind == "surface":
        hidden += [across, second]
    elif (across.values < 0).any():  # a flat axis has a place for 0
        hidden.append(across)
    for axis in (axis for axis in hidden if axis and axis.log and (axis.values <= 0).any()):
        layout.notes.append(f"only {as_text(axis.name.lower())} above 0, on its log scale")
    captions = [coordinate_axis(array, name) for name in layout.panels]
    shape = array.shape[: len(captions)]
    figure, panels = _panels(layout, math.prod(shape), given)
    key, entries = None, {}
    marks: dict[str, Any] = {}
    for panel, index in zip(panels, np.ndindex(shape), strict=True):
        if captions:
            caption = ", ".join(each.caption(i) for each, i in zip(captions, index, strict=True))
            panel.set_title(wrapped(caption, ticks.LABEL_WIDTH), fontsize="medium")
        if is_line and across.are_things and math.prod(array.shape[len(captions) :]) <= MOST_BARS and not points:
            entries = _legend_entries(draw_bars(panel, across, value, value.values[index]), second, has_marks=False)
        elif is_line or second is None:
            lines, key = draw_lines(panel, across, second, value, value.values[index])
            decorate(panel, array.isel(dict(zip(array.dims, index, strict=False))), across, value, lines)
            marks |= mark(panel, layout, index, across, value, lines, points)
            entries = _legend_entries(lines, None if key else second, has_marks=bool(points))
        elif layout.kind == "surface":
            draw_surface(panel, across, second, value, value.values[index])
        else:
            mapped = is_map(array) and {layout.x, layout.second} == {"x", "y"}
            key = draw_contour(panel, across, second, value, value.values[index], mapped)
            if mapped and layout.x == "x" and is_of_a_section(array):
                outline(panel, array.isel(dict(zip(array.dims, index, strict=False))), across.factor)
        if not given and layout.kind != "surface" and not panel.get_subplotspec().is_first_col():
            panel.set_ylabel("")
    if points and is_line and not marks:
        shared = {str(name) for _, each in points for name in each.coords if name in array.coords} - {layout.x}
        others = f"its others must match a curve's ({', '.join(sorted(shared)[:8]) or 'it has none'})"
        warn(f"no measured point is drawn: each needs a coordinate {layout.x!r}, and {others}")
    if key:
        ticks.colour_bar(figure, panels, key)
    _legend(figure, panels[0] if given else None, [*entries.items(), *((each, name) for name, each in marks.items())])
    return figure, panels


def _panels(layout: Layout, count: int, given: list[Any]) -> tuple[Figure, list[Any]]:
    solid = layout.kind == "surface"
    if given:
        if len(given) < count:
            dims = " and ".join(layout.panels)
            raise ParameterError(f"{dims} make {count} panels, and ax has {len(given)}; select one, or give more axes")
        for panel in given[:count]:
            check_axes(panel, solid, f"a {layout.kind} plot")
        return given[0].figure, given[:count]
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    width, height = (5.0, 4.4) if solid else (3.9, 3.3)
    figure = Canvas(columns * width + (1.0 if solid else 2.0), rows * height + 0.7)
    panels: list[Any] = []
    for number in range(1, count + 1):
        shared = {"sharey": panels[0]} if panels and not solid else {}
        panels.append(figure.add_subplot(rows, columns, number, projection="3d" if solid else None, **shared))
    return figure, panels


def _legend_entries(lines: list[Any], hue: Axis | None, has_marks: bool) -> dict[Any, str]:
    if hue:
        return {line: hue.caption(index) for index, line in enumerate(lines)}
    return {lines[0]: "computed"} if has_marks and len(lines) == 1 else {}


def _legend(figure: Figure, panel: Any, entries: list[tuple[Any, str]]) -> None:
    """Beside our own panels, which then keep their width; or within the user's."""
    if not entries:
        return
    handles, captions = [handle for handle, _ in entries], [wrapped(caption, _LEGEND_WIDTH) for _, caption in entries]
    if panel:
        panel.legend(handles, captions, fontsize="small")
        return
    columns = math.ceil(
        sum(caption.count("\n") + 1 for caption in captions) / (_LEGEND_ROWS * figure.get_figheight() / 3.2)
    )
    longest = min(max(len(line) for caption in captions for line in caption.split("\n")), _LEGEND_WIDTH)
    figure.set_figwidth(figure.get_figwidth() + max(columns * (0.6 + 0.068 * longest) - 1.6, 0))
    figure.legend(
        handles, captions, loc="outside right center", frameon=False, fontsize="small", ncols=columns, handlelength=2.8
    )
