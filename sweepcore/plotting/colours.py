"""The colours that stand for values, and the bar that explains them."""

import numbers
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib import cm, colors, ticker
from numpy.typing import NDArray

from sweepcore.errors import ParameterError, brief
from sweepcore.inputs.units import to_si
from sweepcore.plotting import style, ticks
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.limits import has_no_unit, stored_value
from sweepcore.plotting.options import listed

_DIVERGING = "RdBu_r"
_USUAL_STEPS = 20
_MOST_STEPS = 200
_LEAST_CONTRAST = 0.25  # of a curve against the paper: the most by which their red, green or blue differs


class ColourKey(NamedTuple):
    """What a colour bar shows."""

    colours: cm.ScalarMappable
    axis: Axis


class ColourScale(NamedTuple):
    axis: Axis
    cmap: colors.Colormap
    norm: colors.Normalize
    levels: NDArray[np.float64]
    is_stepped: bool  # whether the user has asked for the levels; `cmap` then has one colour for each band

    @property
    def extend(self) -> Any:
        """At which ends values lie beyond the levels, in Matplotlib's words."""
        return getattr(self.norm, "extend", "neither")

    @property
    def key(self) -> ColourKey:
        return ColourKey(cm.ScalarMappable(self.norm, self.cmap), self.axis)


def colour_scale(axis: Axis, cmap: Any = None, levels: Any = None, is_centred: bool = False) -> ColourScale:
    """A centred scale has 0 in its middle, and a colour for either sign."""
    is_centred = is_centred and not axis.log
    low, high = _around_0(axis.span) if is_centred else axis.span
    usual = _DIVERGING if is_centred else style.setting("image.cmap")
    colours = matplotlib.colormaps.get_cmap(usual if cmap is None else cmap)
    if levels is not None:
        return _stepped_scale(axis, colours, _levels(levels, axis, low, high), is_centred)
    edges = (np.geomspace if axis.log else np.linspace)(low, high, _USUAL_STEPS + 1)
    norm = (colors.LogNorm if axis.log else colors.Normalize)(low, high, clip=True)
    return ColourScale(axis, colours, norm, edges, is_stepped=False)


def sampled(cmap: Any, count: int) -> list[Any]:
    """Colours for a family. A smooth map gives none from its very ends, and none that is as pale as the paper."""
    colours = matplotlib.colormaps.get_cmap(cmap)
    if colours.N <= 20:
        return [colours(index % colours.N) for index in range(count)]
    choices = colours(np.linspace(0.1, 0.9, colours.N))
    is_visible = abs(choices[:, :3] - colors.to_rgb(style.paper())).max(axis=1) >= _LEAST_CONTRAST
    if is_visible.any():
        choices = choices[is_visible]
    return [tuple(choices[round(place)]) for place in np.linspace(0, len(choices) - 1, count)]


def colour_bar(figure: Any, panels: list[Any], key: ColourKey) -> None:
    height = sum({panel.bbox.y0: style.room(panel, "y") for panel in panels}.values())
    label = ticks.fitted_label(key.axis.label, height, style.setting("axes.labelsize"))
    bar = figure.colorbar(key.colours, ax=panels, label=label, pad=0.03, shrink=0.7 if panels[0].name == "3d" else 1)
    if key.axis.words:
        ticks.name_ticks(bar.ax.yaxis, key.axis)
    elif bar.boundaries is not None or isinstance(bar.norm, colors.BoundaryNorm):
        bar.formatter = ticker.StrMethodFormatter("{x:.4g}")
    elif key.axis.log:
        ticks.plain_log_ticks(bar.ax.yaxis)


def _stepped_scale(axis: Axis, cmap: colors.Colormap, edges: NDArray[np.float64], is_centred: bool) -> ColourScale:
    """The bands' colours are evenly spaced, however uneven the edges are. Values beyond the edges get a band too."""
    is_below = bool(axis.span[0] < edges[0])
    is_above = bool(axis.span[1] > edges[-1])
    all_edges = np.array([-np.inf] * is_below + list(edges) + [np.inf] * is_above)
    count = len(all_edges) - 1
    if count > cmap.N:
        raise ParameterError(f"cmap has only {cmap.N} colours; give fewer levels, or another cmap")
    shares = _shares_by_sign(all_edges) if is_centred else (np.arange(count) + 0.5) / count
    extend: Any = [["neither", "max"], ["min", "both"]][is_below][is_above]
    bands = colors.ListedColormap(cmap(shares), cmap.name)
    return ColourScale(axis, bands, colors.BoundaryNorm(edges, count, extend=extend), edges, is_stepped=True)


def _shares_by_sign(edges: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each band's place in a colour map, whose middle stands for 0."""
    negative = np.count_nonzero(edges[1:] <= 0)
    positive = np.count_nonzero(edges[:-1] >= 0)
    across_0 = len(edges) - 1 - negative - positive
    steps_from_0 = np.arange(len(edges) - 1) + 0.5 - (negative + across_0 / 2)
    return np.asarray(0.5 + steps_from_0 / (2 * max(negative, positive) + across_0))


def _around_0(span: tuple[float, float]) -> tuple[float, float]:
    reach = max(abs(end) for end in span)
    return -reach, reach


def _levels(levels: Any, axis: Axis, low: float, high: float) -> NDArray[np.float64]:
    """As in Matplotlib: about so many round values, or the values themselves in the unit of the colour bar."""
    if isinstance(levels, numbers.Integral) and not isinstance(levels, bool):
        if not 1 <= int(levels) <= _MOST_STEPS:
            raise ParameterError(f"levels = {levels} must be a count from 1 to {_MOST_STEPS}, or a list of values")
        if axis.log:
            return np.geomspace(low, high, int(levels) + 1)
        return np.asarray(ticker.MaxNLocator(int(levels) + 1).tick_values(low, high))
    given = listed(levels)
    if not 2 <= len(given) <= _MOST_STEPS + 1:
        raise ParameterError(
            f"levels = {brief(levels)} must be a whole number, or a list of 2 to {_MOST_STEPS + 1} values; "
            "for one contour, use limit"
        )
    edges = np.array([_level(level, axis) for level in given])
    if not (np.isfinite(edges).all() and (np.diff(edges) > 0).all()):
        raise ParameterError(f"levels = {brief(levels)} must be finite, and in rising order")
    if axis.log and edges[0] <= 0:
        raise ParameterError('levels must be above 0 on a log scale; raise the first, or give zscale="linear"')
    return edges


def _level(level: Any, axis: Axis) -> float:
    if has_no_unit(level):
        return to_si(level, "1", "levels")
    return axis.unit.shown(stored_value(level, axis.array, "levels"))
