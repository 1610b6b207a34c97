"""A drawing of a coil or a route, to check what was typed."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from sweepcore.inputs.display import scaled_unit
from sweepcore.kernels.jit import Floats
from sweepcore.plotting.canvas import Canvas, check_axes
from sweepcore.plotting.geometry import SWEPT, first_design
from sweepcore.plotting.solid_axes import SolidAxes
from sweepcore.plotting.tex import typeset
from sweepcore.plotting.text import as_text

_COLOURS = ("#b4611a", "#27639c")
_MOST_NUMBERED = 30  # points; more labels would hide the route


def draw_route(
    ds: xr.Dataset | xr.DataArray | None = None, *, title: str | None = None, ax: Any = None, **parameters: Any
) -> Figure:
    """Draw the two wires of a coil or a route, without computing, so that a collision shows too.

    Parameters
    ----------
    ds : xarray.Dataset, optional
        A result whose conductors are drawn.
    title : str, optional
        The figure's heading.
    ax : matplotlib.axes.Axes, optional
        Axes to draw into. They need ``projection="3d"``.
    **parameters
        The parameters of a call, in SI or with units. Of a swept size, the first value is drawn.

    Returns
    -------
    matplotlib.figure.Figure
        The drawing.

    Examples
    --------
    >>> corner = [(0, 0), (1, 0), (1, 1)]
    >>> sc.draw_route(points=corner, bend_radius="0.2 m", spacing="30 mm").savefig("route.png")
    """
    if ax is not None:
        check_axes(ax, True, "a route")
    route, is_swept = first_design(ds, parameters, lambda model: model.route, "a drawing of a route")
    wires, points, faulty = route.wires, route.points, list(route.faulty)
    notes = [note for note in (SWEPT if is_swept else "", route.note) if note]
    everything = np.concatenate([points, *wires])
    factor, unit = scaled_unit("m", float(np.abs(everything).max()))

    panel: Any = Canvas(5.6, 4.8).add_subplot(axes_class=SolidAxes) if ax is None else ax
    for wire, colour in zip(wires, _COLOURS, strict=False):
        panel.plot(*(wire * factor).T, color=colour, linewidth=0.9)
    if len(points):
        panel.plot(*(points * factor).T, ".:", color="grey", linewidth=0.7, markersize=3)
        panel.plot(*(points[faulty] * factor).T, "o-", color="red")
    for index in {*range(0, len(points), math.ceil(len(points) / _MOST_NUMBERED) or 1), *faulty}:
        panel.text(*points[index] * factor, f" {index + 1}", fontsize="small")
    _frame(panel, everything * factor, unit)
    heading = "\n".join(notes) if title is None else as_text(title)
    panel.set_title(typeset(heading), fontsize="small" if title is None else None)
    figure: Figure = panel.figure
    return figure


def _frame(panel: Any, shown: Floats, unit: str) -> None:
    """One scale for all three axes, none of which is too short to carry its ticks."""
    middle, extent = (shown.max(0) + shown.min(0)) / 2, np.ptp(shown, axis=0)
    extent = 1.05 * np.maximum(extent, extent.max() / 3 or 1.0)
    for axis, centre, size in zip("xyz", middle, extent, strict=True):
        panel.set(**{f"{axis}lim": (centre - size / 2, centre + size / 2), f"{axis}label": f"${axis}$ ({unit})"})
        panel.locator_params(axis=axis, nbins=max(2, round(6 * size / extent.max())))
    panel.tick_params(labelsize="small")
    panel.set_box_aspect(extent, zoom=0.85)
