"""The user's Matplotlib style, which wins wherever it differs from Matplotlib's own."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

import matplotlib
from matplotlib.font_manager import FontProperties

from sweepcore.plotting.options import figure_inches

NARROW = 5.5  # inches; a narrower figure has its legend below
_DRAWING_HEIGHT = 4.8
_CHARACTER = 0.55  # the mean width of one, in font sizes


class Size(NamedTuple):
    """What the user has chosen of a figure's size, in inches."""

    width: float | None = None
    height: float | None = None
    may_grow: bool = True  # in height, if the panels need it


def setting(key: Any) -> Any:
    return matplotlib.rcParams[key]


def styled(key: Any, ours: Any) -> Any:
    """A setting for which we have a default of our own."""
    return ours if setting(key) == matplotlib.rcParamsDefault[key] else setting(key)


def ink() -> Any:
    return setting("text.color")


def paper() -> Any:
    is_clear = setting("axes.facecolor") == "none"
    return setting("figure.facecolor" if is_clear else "axes.facecolor")


def cycled_colour(index: int) -> Any:
    colours = setting("axes.prop_cycle").by_key().get("color", [ink()])
    return colours[index % len(colours)]


def font_height(size: Any = "medium") -> float:
    """In inches."""
    return FontProperties(size=size).get_size_in_points() / 72


def character_width(size: Any = "medium") -> float:
    """In inches."""
    return _CHARACTER * font_height(size)


def characters_in(inches: float, size: Any = "medium") -> int:
    return max(int(inches / character_width(size)), 12)


def room(panel: Any, side: str) -> float:
    """The inches along a panel's x or y."""
    return (panel.bbox.width if side == "x" else panel.bbox.height) / panel.figure.dpi


def chosen_size(figsize: Any) -> Size:
    """Without a `figsize` the style decides."""
    if figsize is None:
        return Size(*styled("figure.figsize", (None, None)))
    inches = figure_inches(figsize)
    return Size(inches[0]) if len(inches) == 1 else Size(inches[0], inches[1], may_grow=False)


def sized(figsize: Any) -> AbstractContextManager[Any]:
    """A context in which a drawing of the conductors gets this size. With a width alone it is about square."""
    size = chosen_size(figsize)
    if size.width is None:
        return nullcontext()
    return matplotlib.rc_context({"figure.figsize": (size.width, size.height or min(size.width, _DRAWING_HEIGHT))})
