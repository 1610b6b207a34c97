"""Values that belong to named things, such as conductors, as bars beside their names."""

from typing import Any

import numpy as np

from sweepcore.plotting import style, ticks
from sweepcore.plotting.chart import Chart, Index
from sweepcore.plotting.colours import sampled
from sweepcore.plotting.contents import contents_of, record_side
from sweepcore.plotting.text import wrapped

_MOST_NUMBERED = 24
_NUMBER_WIDTH = 9  # characters
_GROUP_HEIGHT = 0.8  # of the distance between two names


def draw_bars(panel: Any, chart: Chart, index: Index, cmap: Any) -> list[Any]:
    """One set of bars for each value of the hue, with the first name at the top."""
    family = np.atleast_2d(chart.value.values[index])
    colours = [None] * len(family) if cmap is None else sampled(cmap, len(family))
    sets = []
    for lengths, colour in zip(family, colours, strict=True):
        bars = panel.barh(chart.across.values, lengths, color=colour)
        is_zero = abs(lengths) < 1e-9 * np.nanmax(abs(family), initial=0)
        texts = [f"{length:.4g}" for length in np.where(is_zero, 0, lengths)]
        numbers = panel.bar_label(bars, texts, padding=3, size="small") if family.size <= _MOST_NUMBERED else []
        contents_of(panel).bars.append((bars, numbers))
        sets.append(bars)
    _set_side_by_side(contents_of(panel).bars)
    _name_bars(panel, chart)
    panel.margins(x=_margin(panel))
    ticks.dress(panel, "x", chart.value, is_value=True)
    return sets


def _set_side_by_side(sets: list[tuple[Any, list[Any]]]) -> None:
    """All of a panel's sets share the room beside each name, those of earlier calls too."""
    height = _GROUP_HEIGHT / len(sets)
    for order, (bars, texts) in enumerate(sets):
        for bar in bars:
            place = round(bar.get_y() + bar.get_height() / 2)
            bar.set(y=place - _GROUP_HEIGHT / 2 + order * height, height=height)
        for bar, text in zip(bars, texts, strict=False):
            text.xy = (text.xy[0], bar.get_y() + height / 2)


def _margin(panel: Any) -> float:
    """Room for a number beyond the longest bar, as a share of that bar. The names take some of the panel's width."""
    longest_name = max(len(line) for name in panel.get_yticklabels() for line in name.get_text().split("\n"))
    characters = style.characters_in(style.room(panel, "x"), "small") - longest_name
    return max(0.18, _NUMBER_WIDTH / max(characters - _NUMBER_WIDTH, _NUMBER_WIDTH))


def _name_bars(panel: Any, chart: Chart) -> None:
    names = chart.across
    record_side(panel, "y", names)
    size = style.styled("ytick.labelsize", "small") if len(names.words) <= 16 else "xx-small"
    width = min(style.characters_in(0.5 * style.room(panel, "x"), size), 28)
    panel.set_yticks(names.places, [wrapped(word, width) for word in names.words], size=size)
    panel.set_ylim(len(names.words) - 0.5, -0.5)
