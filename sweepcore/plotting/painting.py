"""Drawing one variable's chart into its panels."""

from typing import Any, NamedTuple

from matplotlib.patches import Patch

from sweepcore.errors import warn
from sweepcore.plotting import style
from sweepcore.plotting.bars import draw_bars
from sweepcore.plotting.chart import BARS, Chart, Index
from sweepcore.plotting.colours import ColourKey, ColourScale, colour_bar, colour_scale
from sweepcore.plotting.contents import Entry, contents_of, fitted_to
from sweepcore.plotting.contours import draw_contour
from sweepcore.plotting.limit_lines import draw_straight_limits
from sweepcore.plotting.lines import draw_lines, family_key, mark_measured
from sweepcore.plotting.options import Options
from sweepcore.plotting.samples import BAND, HISTOGRAM, fill_bands, fill_histograms
from sweepcore.plotting.surfaces import draw_surfaces
from sweepcore.plotting.tex import typeset
from sweepcore.plotting.text import wrapped

COMPUTED = "computed"  # the name of a single curve beside measured points
_SOLID_TITLE_HEIGHT = 1.04  # of the panel; without one, a 3-D title moves only after the layout


class _Painted(NamedTuple):
    """What one panel has gained."""

    artists: list[Any]  # one for each value of the hue, or None where that has no values
    marks: list[Entry]
    key: ColourKey | None = None


def paint(chart: Chart, panels: list[Any], options: Options) -> list[Entry]:
    """Draw the chart with its colour bar, and return the entries that it needs in a legend."""
    curves: dict[int, Entry] = {}
    marks: dict[str, Entry] = {}
    key = None
    for panel, index in zip(panels, chart.indices, strict=True):
        painted = _paint_panel(panel, fitted_to(panel, chart, options), index, options)
        contents_of(panel).artists += painted.artists
        curves = _name_artists(painted, chart, options) | curves
        marks |= {entry[1]: entry for entry in painted.marks}
        key = painted.key or key
        add_to_title(panel, [chart.caption(index)])
    if key:
        colour_bar(panels[0].figure, panels, key)
    if chart.points and chart.up is None and not marks:
        _warn_of_lost_points(chart)
    return [*(curves[place] for place in sorted(curves)), *marks.values()]


def scale_of(chart: Chart, options: Options) -> ColourScale:
    """The colours of a contour plot or a surface."""
    return colour_scale(chart.value, options.cmap, options.levels, is_centred=chart.is_deviation)


def add_to_title(panel: Any, lines: list[str], is_above: bool = False) -> None:
    """What the title already says stays."""
    size = style.styled("axes.titlesize", "medium")
    width = style.characters_in(1.1 * style.room(panel, "x"), size)
    title = panel.get_title(style.setting("axes.titlelocation"))
    new = [wrapped(line, width, most_lines=8) for line in lines if line]
    new = [line for line in new if f"\n{line}\n" not in f"\n{title}\n"]
    if new:
        parts = [*new, title] if is_above else [title, *new]
        height = _SOLID_TITLE_HEIGHT if panel.name == "3d" else None
        panel.set_title("\n".join(part for part in parts if part), fontsize=size, y=height)


def _paint_panel(panel: Any, chart: Chart, index: Index, options: Options) -> _Painted:
    if chart.kind == "contour":
        return _Painted([], [], draw_contour(panel, chart, index, scale_of(chart, options)))
    if chart.kind == "surface":
        scale = scale_of(chart, options)
        return _Painted(draw_surfaces(panel, chart, index, scale, options), [], scale.key if scale.is_stepped else None)
    if chart.kind == BARS:
        painted = _Painted(draw_bars(panel, chart, index, options.cmap), [])
    else:
        painted = _paint_lines(panel, chart, index, options)
    draw_straight_limits(panel, chart)
    return painted


def _paint_lines(panel: Any, chart: Chart, index: Index, options: Options) -> _Painted:
    key = family_key(chart, options.cmap)
    lines = draw_lines(panel, chart, index, options, key)
    if chart.kind == HISTOGRAM:
        fill_histograms(panel, lines)
    elif chart.kind == BAND:
        fill_bands(panel, chart.shown_in(index), chart.value, lines)
    return _Painted(lines, mark_measured(panel, chart, index, lines), key)


def _name_artists(painted: _Painted, chart: Chart, options: Options) -> dict[int, Entry]:
    """Label the artists, so that a legend of the user's own has them too, and return their entries by place."""
    if chart.hue and not painted.key:
        prefix = "" if options.label is None else f"{options.label}, "
        captions = [prefix + caption for caption in chart.hue.captions()]
    elif options.label is not None:
        captions = [str(options.label)]
    elif chart.points and len(painted.artists) == 1 and chart.up is None:
        captions = [chart.value.wording.label(COMPUTED) or COMPUTED]
    else:
        captions = []
    entries = {}
    for place, (artist, caption) in enumerate(zip(painted.artists, captions, strict=False)):
        if artist is not None:
            artist.set_label(typeset(caption))
            entries[place] = (_swatch(artist) if chart.kind == "surface" else artist), caption
    return entries


def _swatch(surface: Any) -> Patch:
    is_plain = surface.get_array() is None
    return Patch(facecolor=surface.get_facecolor()[0] if is_plain else surface.get_cmap()(0.7))


def _warn_of_lost_points(chart: Chart) -> None:
    ours = chart.layout.array.coords
    shared = {str(name) for points in chart.points for name in points.array.coords if name in ours} - {chart.layout.x}
    others = f"its others must match a curve's ({', '.join(sorted(shared)[:8]) or 'it has none'})"
    warn(f"no measured point is drawn: each needs a coordinate {chart.layout.x!r}, and {others}")
