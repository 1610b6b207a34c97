"""A drawing of the conductors, to check what was typed."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import xarray as xr
from matplotlib import patches
from matplotlib.figure import Figure

from sweepcore.declaration.circuit import IDLE, RETURN, Circuit
from sweepcore.declaration.geometry import Disc, Ground, Rectangle, Section
from sweepcore.errors import ParameterError, counted
from sweepcore.inputs.display import scaled_unit
from sweepcore.inputs.types import Conductors, Sweepable
from sweepcore.plotting.canvas import Canvas, check_axes
from sweepcore.plotting.geometry import SWEPT, first_design
from sweepcore.plotting.style import NARROW, characters_in, room, styled
from sweepcore.plotting.text import as_plain, as_text, wrapped
from sweepcore.plotting.wording import Wording

_METAL = "#d9955bb0"
_GROUND = "#8a8f8ab0"
_JACKET = "#cfe0ee"
_EARTH = "#e6dcc6"
_EDGE = "#6b3d14"
_IDLE = "#f3efe6"
_ROWS = ("#d1495bb0", "#30638eb0", "#3e9b4fb0", "#edae49b0", "#8e5ea2b0", "#00a6a6b0", "#b5835ab0")
_SMALL = 0.02  # of the drawing's width: a conductor that cannot hold its number
_MOST_IN_LEGEND = 12


class _View(NamedTuple):
    """What the drawing must take in, in m."""

    width: float
    farthest: float  # from the origin, along either axis
    to_surface: float
    is_buried: bool
    shows_surface: bool


def cross_section(
    ds: xr.Dataset | xr.DataArray | None = None,
    *,
    title: str | None = None,
    ax: Any = None,
    **parameters: Sweepable | Conductors | None,
) -> Figure:
    """Draw the numbered conductors of a cable or of busbars, without computing, so that an overlap shows too.

    The legend says how they are connected: which make each row, which are the return, and which carry no current.

    Parameters
    ----------
    ds : xarray.Dataset, optional
        A result whose conductors are drawn.
    title : str, optional
        The figure's heading.
    ax : matplotlib.axes.Axes, optional
        Axes to draw into.
    **parameters
        The parameters of a call, in SI or with units. Of a swept size, the first value is drawn.

    Returns
    -------
    matplotlib.figure.Figure
        The drawing.

    Examples
    --------
    >>> sc.cross_section(wires=sc.ring(6, radius="1 mm"), shield_radius="touching").savefig("cable.png")
    """
    return draw_section(ds, parameters, title, ax, Wording())


def draw_section(
    ds: xr.Dataset | xr.DataArray | None, parameters: Mapping[str, Any], title: str | None, ax: Any, wording: Wording
) -> Figure:
    """A label for a row, such as for "row 1", replaces that row's line in the legend."""
    section, is_swept = _section(ds, parameters)
    if not (section.discs or section.rectangles):
        raise ParameterError("a cross-section needs wires, bars or an inner_radius")
    if ax is not None:
        check_axes(ax, False, "a cross-section")
    view = _view(section)
    colours = _colours(section.circuit)
    legend = _legend_of(section.circuit, colours, wording) if section.circuit else {}
    factor, unit = scaled_unit("m", view.farthest)

    panel: Any = Canvas(6.2 if legend else 4.8, 4.4).add_subplot() if ax is None else ax
    panel.set(xlabel=f"$x$ ({unit})", ylabel=f"$y$ ({unit})", aspect="equal", adjustable="datalim")
    _draw_conductors(panel, section, colours, factor, view.width)
    notes = [SWEPT] if is_swept else []
    if section.ground:
        _draw_ground(panel, section.ground, factor, (view.width + view.to_surface) * factor, view.shows_surface)
        if not view.shows_surface:
            notes.append(f"{view.to_surface * factor:.3g} {unit} {_place_beside(section.ground, view)}")
    panel.autoscale_view()

    if legend:
        _draw_legend(panel, legend, is_beside=ax is None)
    _add_heading(panel, title, notes)
    figure: Figure = panel.figure
    return figure


def outline(panel: Any, array: xr.DataArray, factor: float) -> None:
    """The metal's edges on a map, which keeps its extent."""
    section, _ = _section(array, {})
    style = {"fill": False, "linewidth": 0.6}
    for bar in section.rectangles:
        panel.add_artist(_rectangle(bar, factor, **style))
    for disc in section.discs:
        for radius in filter(None, (disc.radius, disc.bore)):
            panel.add_artist(patches.Circle((disc.x * factor, disc.y * factor), radius * factor, **style))
    if section.ground is None:
        return
    low, high = panel.get_ylim()
    for depth in (0, section.ground.thickness * factor):
        if low < -depth < high:
            panel.axhline(-depth, color="black", linewidth=0.6)


def _section(ds: xr.Dataset | xr.DataArray | None, parameters: Mapping[str, Any]) -> tuple[Section, bool]:
    return first_design(ds, parameters, lambda model: model.cross_section, "a cross-section")


def _view(section: Section) -> _View:
    boxes = [(disc.x, disc.y, *[disc.radius + disc.jacket] * 2) for disc in section.discs]
    boxes += [(bar.x, bar.y, bar.width / 2, bar.height / 2) for bar in section.rectangles]
    across = [x + side * half for x, _, half, _ in boxes for side in (-1, 1)]
    upward = [y + side * half for _, y, _, half in boxes for side in (-1, 1)]
    width = max(max(across) - min(across), max(upward) - min(upward))
    to_surface = min(map(abs, upward))
    is_buried = max(upward) < 0
    # The surface is left out where the conductors would shrink to nothing beside it.
    shows_surface = section.ground is not None and to_surface <= (1 if is_buried else 4) * width
    if shows_surface:
        width = max(width, *map(abs, upward))
    return _View(width, max(map(abs, across + upward)), to_surface, is_buried, shows_surface)


def _colours(circuit: Circuit | None) -> list[str]:
    """For each number of a conductor. Number 0 is a shield, or a part of a coax."""
    if circuit is None:
        return [_METAL]
    of_rows = {RETURN: _GROUND, IDLE: _IDLE} | dict.fromkeys(range(circuit.row_count), _METAL)
    for place, row in enumerate(_shown_rows(circuit)):
        of_rows[row] = _ROWS[place % len(_ROWS)]
    return [_GROUND, *(of_rows[row] for row in circuit.rows)]


def _shown_rows(circuit: Circuit) -> list[int]:
    """The rows that get a colour and a line in the legend: all of a few, and of many those with more to tell."""
    rows = list(range(circuit.row_count))
    if len(rows) > len(_ROWS):
        rows = [row for row in rows if circuit.label_of(row) or circuit.notes_on(row)]
    rows.sort(key=lambda row: not circuit.notes_on(row))
    return sorted(rows[:_MOST_IN_LEGEND])


def _legend_of(circuit: Circuit, colours: Sequence[str], wording: Wording) -> dict[str, str]:
    """The words for the rows, the return and the idle conductors, with their colours."""
    legend = {}
    for row in _shown_rows(circuit):
        words = ", ".join([circuit.row_names[row], *circuit.notes_on(row)])
        name = f"row {row + 1}"
        legend[as_plain(wording.label(name) or "") or f"{name}: {words}"] = colours[circuit.groups.index(row) + 1]
    if others := circuit.row_count - len(legend):
        legend[f"{counted(others, 'other row' if legend else 'row')}, in the order of the numbers"] = _METAL
    legend[f"return: {circuit.return_words()}"] = _GROUND
    return legend | dict.fromkeys(circuit.idle_words(), _IDLE)


def _place_beside(ground: Ground, view: _View) -> str:
    side = "below" if view.is_buried else "above"
    surface = "plane" if ground.is_metal else "earth's surface"
    return f"{side} the {surface}"


def _add_heading(panel: Any, title: str | None, notes: list[str]) -> None:
    heading = [wrapped(as_text(title), characters_in(room(panel, "x"), "large")), *notes] if title else notes
    panel.set_title("\n".join(heading), fontsize="large" if title and not notes else "small")


def _draw_conductors(panel: Any, section: Section, colours: Sequence[str], factor: float, width: float) -> None:
    """The largest come first, so that a tube does not hide what it holds."""
    for disc in sorted(section.discs, key=lambda disc: -disc.radius - disc.jacket):
        _draw_round(panel, disc, colours[disc.number], factor, width, crowded=len(section.discs) > 20)
    for bar in section.rectangles:
        panel.add_patch(_rectangle(bar, factor, facecolor=colours[bar.number], edgecolor=_EDGE))
        panel.text(bar.x * factor, bar.y * factor, str(bar.number), ha="center", va="center", fontsize="small")


def _draw_legend(panel: Any, colours: Mapping[str, str], is_beside: bool) -> None:
    handles = [patches.Patch(facecolor=colour, edgecolor=_EDGE) for colour in colours.values()]
    captions = [wrapped(as_text(words), 24) for words in colours]
    size = styled("legend.fontsize", "small")
    if not is_beside:
        panel.legend(handles, captions, fontsize=size)
    elif panel.figure.get_figwidth() < NARROW:
        columns = max(characters_in(panel.figure.get_figwidth(), size) // (max(map(len, captions)) + 6), 1)
        panel.figure.legend(handles, captions, loc="outside lower center", ncols=columns, frameon=False, fontsize=size)
    else:
        panel.legend(handles, captions, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=size)


def _draw_round(panel: Any, disc: Disc, colour: str, factor: float, width: float, crowded: bool) -> None:
    x, y = disc.x * factor, disc.y * factor
    outer = disc.radius + disc.jacket
    jacket = outer if disc.jacket else 0
    discs = [(jacket, _JACKET, "#6f8ea8"), (disc.radius, colour, _EDGE), (disc.bore, "white", _EDGE)]
    for radius, face, edge in discs:
        if radius:
            panel.add_patch(patches.Circle((x, y), radius * factor, facecolor=face, edgecolor=edge, linewidth=0.7))
    if not disc.number:
        return
    if outer < 0.2 * _SMALL * width and not crowded:  # an overhead wire would vanish
        panel.plot(x, y, "o", color=colour[:7], markeredgecolor=_EDGE, markersize=4)
    style = {"fontsize": "x-small" if crowded else "small", "ha": "center", "va": "center"}
    if outer < _SMALL * width:
        if not (crowded and colour == _GROUND):
            shift = (-8, -8) if disc.bore else (8, -8)
            panel.annotate(str(disc.number), (x, y), shift, textcoords="offset points", **style)
    elif disc.bore:  # on the wall, since the middle belongs to what the tube holds
        wall = (disc.bore + disc.radius) / 2 * factor / math.sqrt(2)
        box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": _EDGE, "linewidth": 0.4}
        panel.text(x - wall, y + wall, str(disc.number), bbox=box, **style)
    else:
        panel.text(x, y, str(disc.number), **style)


def _draw_ground(panel: Any, ground: Ground, factor: float, size: float, shows_surface: bool) -> None:
    style: dict[str, Any] = {
        "transform": panel.get_yaxis_transform(),
        "facecolor": _GROUND if ground.is_metal else _EARTH,
        "edgecolor": _EDGE,
        "zorder": 0,
    }
    depth = min(ground.thickness * factor, 1e3 * size)
    panel.add_artist(patches.Rectangle((0, -depth), 1, depth, **style))
    if shows_surface:
        panel.update_datalim([(0, -0.03 * size - (depth if depth < size else 0)), (0, 0)], updatex=False)


def _rectangle(bar: Rectangle, factor: float, **style: Any) -> patches.Rectangle:
    corner = (bar.x - bar.width / 2) * factor, (bar.y - bar.height / 2) * factor
    return patches.Rectangle(corner, bar.width * factor, bar.height * factor, **style)
