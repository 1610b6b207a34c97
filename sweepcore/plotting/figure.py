"""A figure of a result: its panels, their legend, and a heading that says what it leaves out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import xarray as xr
from matplotlib.figure import Figure

from sweepcore.errors import ParameterError, warn
from sweepcore.plotting import style
from sweepcore.plotting.chart import Chart, Host, plan_charts
from sweepcore.plotting.contents import Entry, earlier_roles, fitted_to
from sweepcore.plotting.cross_section import draw_section
from sweepcore.plotting.legend import add_to_legend, figure_legend, row_legend
from sweepcore.plotting.omissions import omissions
from sweepcore.plotting.options import DRAWINGS, Options, explaining_keywords
from sweepcore.plotting.painting import COMPUTED, add_to_title, paint, scale_of
from sweepcore.plotting.panels import make_room, new_panels, share_out, users_axes
from sweepcore.plotting.route import draw_route
from sweepcore.plotting.subject import Result, at_points, prepared
from sweepcore.plotting.text import as_text, wrapped
from sweepcore.plotting.wording import check_labels
from sweepcore.storage.files import PathLike


class Plotted(NamedTuple):
    figure: Figure
    charts: list[Chart]  # none for a drawing of the conductors


@explaining_keywords
def plot(
    ds: xr.Dataset | xr.DataArray,
    variable: str | Sequence[str] | None = None,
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
    at: Mapping[str, Any] | None = None,
    limit: str | float | Sequence[str | float] | Mapping[str, Any] | None = None,
    relative_to: Mapping[str, Any] | xr.Dataset | xr.DataArray | None = None,
    units: Mapping[str, str] | None = None,
    labels: Mapping[Any, Any] | None = None,
    label: str | None = None,
    levels: int | Sequence[str | float] | None = None,
    cmap: Any = None,
    figsize: str | float | Sequence[str | float] | None = None,
) -> Figure:
    """Draw a result, in your Matplotlib style. Whatever you do not choose follows from its dimensions.

    Parameters
    ----------
    ds : xarray.Dataset or xarray.DataArray
        A result, or a selection from one.
    variable : str or list of str, optional
        By default the first. Each of a list gets a panel, or a row of panels. A complex one is drawn as its magnitude.
    kind : str, optional
        ``"line"``, ``"contour"`` or ``"surface"``; ``"histogram"`` or ``"band"`` for samples; ``"cross_section"``
        or ``"route"`` for the conductors.
    x, y, hue, col : str, optional
        The dimension, or a coordinate along one, for each axis, for the colours and for the panels. On a surface,
        `hue` gives several surfaces in one set of axes.
    title : str, optional
        The figure's heading.
    ax : matplotlib.axes.Axes, optional
        Axes to draw into, or one for each panel. A surface and a route need ``projection="3d"``. A later call into
        the same axes keeps their units and scales, and takes the next colours.
    xscale, yscale, zscale : str, optional
        ``"linear"`` or ``"log"``. The value lies along y for lines, and along z for a contour or a surface.
    measured : xarray.DataArray, mapping or path, optional
        Points to mark beside the lines, such points by the name of their source, or a Touchstone file.
    at : mapping, optional
        The points to draw, as `select` takes them. They need not include the reference of `relative_to`.
    limit : str, list or mapping, optional
        A value such as ``"20 dB/100m"`` to mark with a labelled line or contour, a list of them, or limits by variable.
    relative_to : mapping or xarray.Dataset, optional
        Draw the `deviation` from these coordinates or this other result, in percent.
    units : mapping, optional
        The unit in which to draw a variable or a coordinate, such as ``{"frequency": "MHz"}``.
    labels : mapping, optional
        New text for a variable, a coordinate or a coordinate's value, such as ``{"inner_radius": "$R_i$"}``.
    label : str, optional
        The name of a single curve or surface in the legend. For a family, it stands before each name.
    levels : int or list, optional
        About how many bands of colour a contour plot or a surface has, or their edges in the colour bar's unit.
    cmap : str or matplotlib.colors.Colormap, optional
        The colours of a contour plot, a surface or a family of curves.
    figsize : tuple or str, optional
        The width and the height, in inches or with units. A width alone, such as ``"85 mm"``, gets a height to suit.

    Returns
    -------
    matplotlib.figure.Figure
        A figure that needs no display.

    Examples
    --------
    >>> ds = sc.bent_pair(angle="0:330deg:12", length="1:10:12", spacing="20 mm")
    >>> sc.plot(ds, "delta_inductance", limit="-1 nH", figsize="85 mm").savefig("surface.pdf")
    """
    options = Options(
        variable=variable,
        kind=kind,
        x=x,
        y=y,
        hue=hue,
        col=col,
        title=title,
        xscale=xscale,
        yscale=yscale,
        zscale=zscale,
        measured=measured,
        at=at,
        limit=limit,
        relative_to=relative_to,
        units=units,
        labels=labels,
        label=label,
        levels=levels,
        cmap=cmap,
        figsize=figsize,
    )
    return draw_figure(ds, options, ax).figure


def draw_figure(result: Result, options: Options, ax: Any = None) -> Plotted:
    if ax is not None and options.figsize is not None:
        raise ParameterError("figsize does not apply beside ax; give the size where you make the axes' figure")
    if options.kind in DRAWINGS:
        return Plotted(_draw_conductors(result, options, ax), [])
    axes = users_axes(ax)
    result = prepared(result, options)
    charts = plan_charts(result, options, Host(axes[0].name, earlier_roles(axes[0])) if axes else None)
    _check_labels(result, charts, options)
    figure = _draw_into(axes, charts, options) if axes else _draw_anew(charts, options)
    return Plotted(figure, charts)


def _draw_conductors(result: Result, options: Options, ax: Any) -> Figure:
    if unused := options.given_besides("kind", "title", "at", "figsize"):
        warn(f"a {options.kind} draws the conductors, and takes no {' or '.join(unused)}")
    with style.sized(options.figsize):
        if options.kind == "cross_section":
            return draw_section(at_points(result, options), {}, options.title, ax, options.wording)
        return draw_route(at_points(result, options), title=options.title, ax=ax)


def _check_labels(result: Result, charts: list[Chart], options: Options) -> None:
    others = [COMPUTED]
    for chart in charts:
        others += [str(axis.array.name) for axis in chart.sides.values()]
        others += [points.source for points in chart.points]
    check_labels(options.labels or {}, result, others)


def _draw_into(axes: list[Any], charts: list[Chart], options: Options) -> Figure:
    shares = share_out(axes, charts)
    # Whatever is refused is refused first, so that the user's axes stay as they were.
    fitted = [
        fitted_to(panel, chart, options) for chart, panels in zip(charts, shares, strict=True) for panel in panels
    ]
    for chart in fitted:
        if chart.up:
            scale_of(chart, options)  # which checks the levels
    for chart, panels in zip(charts, shares, strict=True):
        add_to_legend(panels[0], paint(chart, panels, options))
    add_to_title(axes[0], _heading(fitted, options), is_above=True)
    return axes[0].figure


def _draw_anew(charts: list[Chart], options: Options) -> Figure:
    size = style.chosen_size(options.figsize)
    shares = new_panels(charts, size)
    entries = [paint(chart, panels, options) for chart, panels in zip(charts, shares, strict=True)]
    for panels in shares:
        _label_once_in_a_row(panels, saves_room=size.width is not None)
    figure = shares[0][0].figure
    taken = _add_legends(shares, entries, may_widen=size.width is None)
    taken += _add_heading(figure, _heading(charts, options), has_title=bool(options.title))
    make_room(figure, charts, size, taken)
    return figure


def _label_once_in_a_row(panels: list[Any], saves_room: bool) -> None:
    for panel in panels[1:]:
        if panel.name != "3d" and not panel.get_subplotspec().is_first_col():
            panel.set_ylabel("")
            panel.tick_params(axis="y", which="both", labelleft=not saves_room)


def _add_legends(shares: list[list[Any]], entries: list[list[Entry]], may_widen: bool) -> float:
    """One for the whole figure if the fullest serves every variable. Returns the inches of height that it takes."""
    fullest = max(entries, key=len)
    if all(own and _captions(own) == _captions(fullest[: len(own)]) for own in entries):
        return figure_legend(shares[0][0], fullest, may_widen)
    for panels, own in zip(shares, entries, strict=True):
        if own:
            row_legend(panels[0], own)
    return 0


def _captions(entries: list[Entry]) -> list[str]:
    return [caption for _, caption in entries]


def _heading(charts: list[Chart], options: Options) -> list[str]:
    notes = dict.fromkeys(note for chart in charts for note in omissions(chart))
    title = [as_text(options.title)] if options.title else []
    return [*title, f"Showing {'; '.join(notes)}"] if notes else title


def _add_heading(figure: Figure, heading: list[str], has_title: bool) -> float:
    """Returns the inches of height that it takes."""
    if not heading:
        return 0
    size = style.setting("figure.titlesize") if has_title else "small"
    width = style.characters_in(0.92 * figure.get_figwidth(), size)
    text = "\n".join(wrapped(line, width, most_lines=8) for line in heading)
    figure.suptitle(text, fontsize=size)
    return 1.3 * style.font_height(size) * (text.count("\n") + 1)
