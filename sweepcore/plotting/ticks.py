"""The labels, scales and ticks of Matplotlib's axes."""

import math
from typing import Any

import numpy as np
from matplotlib import ticker

from sweepcore.plotting import style
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.contents import contents_of, record_side
from sweepcore.plotting.text import wrapped

_PLAIN_SPAN = 150  # two decades, with the margins around them
_WIDEST_SUBDIVIDED = 1e6  # five decades, with the margins around them
_MOST_NAMED = 16
_WORD_WIDTH = 28  # characters


class _PlainLogFormatter(ticker.LogFormatterSciNotation):
    """Plain numbers where they are short, with 2 and 5 too over less than two decades. It follows the view."""

    def __init__(self, is_minor: bool) -> None:
        super().__init__()
        self._is_minor = is_minor

    def __call__(self, x: float, pos: int | None = None) -> str:
        marks: Any = self.axis
        low, high = sorted(marks.get_view_interval())
        is_short = high < _PLAIN_SPAN * low
        if self._is_minor:
            is_named = is_short and (high < 3.4 * low or f"{x:e}"[0] in "25")
            return f"{x:g}" if is_named else ""
        return f"{x:g}" if is_short or 1e-3 < low < high < 1e4 else super().__call__(x, pos)


class _MinorLogLocator(ticker.LogLocator):
    """Each tick is slow to make, so there are none out of view, and none where many decades would crowd them."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted((vmin, vmax))
        if high > _WIDEST_SUBDIVIDED * low:
            return np.array([])
        places = np.asarray(super().tick_values(vmin, vmax))
        return places[(places > 0.999 * low) & (places < 1.001 * high)]


def dress(panel: Any, name: str, axis: Axis, is_value: bool = False) -> None:
    """The label, the scale and the ticks of a flat panel's x or y."""
    marks = getattr(panel, f"{name}axis")
    is_new = name not in contents_of(panel).sides
    write_label(panel, name, axis, style.room(panel, name), style.setting("axes.labelsize"))
    if axis.words:
        fits = sum(len(word) + 1 for word in axis.words) <= 0.7 * style.characters_in(style.room(panel, name))
        name_ticks(marks, axis, slanted=name == "x" and not fits)
    elif axis.log:
        _set_log_scale(panel, name, has_0=not is_value and np.nanmin(axis.values) == 0)
    elif marks.get_scale() in ("log", "symlog"):
        getattr(panel, f"set_{name}scale")("linear")
    elif is_new and marks.get_scale() == "linear":
        _space_numbers(panel, name, axis)


def write_label(panel: Any, name: str, axis: Axis, inches: float, size: Any) -> None:
    """Name every quantity along this side, unless the user has changed our earlier label."""
    marks = getattr(panel, f"{name}axis")
    side = record_side(panel, name, axis)
    if side.label and side.label != marks.get_label_text():
        return
    side.label = fitted_label(axis.with_unit(", ".join(dict.fromkeys(side.titles.values()))), inches, size)
    marks.set_label_text(side.label, fontsize=size)


def fitted_label(text: str, inches: float, size: Any) -> str:
    """A long label overhangs its side rather than lose its unit."""
    return wrapped(text, max(style.characters_in(inches, size), min(len(text), 240) // 4), most_lines=6)


def name_ticks(marks: Any, axis: Axis, slanted: bool = False) -> None:
    step = math.ceil(len(axis.words) / _MOST_NAMED)
    slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    look = slant | {"fontsize": style.styled("xtick.labelsize", "small")} if slanted else {}
    marks.set_ticks(axis.places[::step], [wrapped(word, _WORD_WIDTH) for word in axis.words[::step]], **look)


def plain_log_ticks(marks: Any) -> None:
    marks.set_major_formatter(_PlainLogFormatter(is_minor=False))
    marks.set_minor_formatter(_PlainLogFormatter(is_minor=True))


def _space_numbers(panel: Any, name: str, axis: Axis) -> None:
    """Matplotlib allows for four characters, and numbers such as 0.002 would touch in a small panel."""
    locator = getattr(panel, f"{name}axis").get_major_locator()
    if not isinstance(locator, ticker.AutoLocator):  # the user's own
        return
    if axis.array.dtype.kind in "iu":
        locator.set_params(integer=True)
    characters = max(len(f"{tick:.6g}") for tick in ticker.MaxNLocator(6).tick_values(*axis.span))
    if name == "x" and characters > 4:
        width = (min(characters, 7) + 3) * style.character_width(style.setting("xtick.labelsize"))
        locator.set_params(nbins=int(np.clip(style.room(panel, name) / width, 3, 9)))


def _set_log_scale(panel: Any, name: str, has_0: bool) -> None:
    """A coordinate that starts at 0 gets a short linear stretch before its first decade."""
    marks = getattr(panel, f"{name}axis")
    set_scale = getattr(panel, f"set_{name}scale")
    if has_0 and marks.get_scale() != "symlog":
        decade = 10.0 ** math.floor(math.log10(contents_of(panel).sides[name].span[0]) + 1e-9)
        set_scale("symlog", linthresh=decade, linscale=0.6)
    elif marks.get_scale() == "linear":
        set_scale("log", nonpositive="mask")
        plain_log_ticks(marks)
        marks.set_minor_locator(_MinorLogLocator(subs="auto"))
        if name == "x":  # Matplotlib allows for wider numbers than these, and would skip decades in a small panel
            room = style.room(panel, name) / style.font_height(style.setting("xtick.labelsize"))
            for locator in (marks.get_major_locator(), marks.get_minor_locator()):
                locator.set_params(numticks=int(np.clip(room / 2.8, 3, 9)))
    if has_0:
        for line in panel.lines:
            getattr(line.sticky_edges, name).append(0)  # no margin below 0
