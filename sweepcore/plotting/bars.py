"""Values that belong to named things, such as conductors, as bars beside their names."""

from typing import Any

import numpy as np

from sweepcore.plotting import ticks
from sweepcore.plotting.axis import Axis, as_text
from sweepcore.plotting.canvas import wrapped

MOST_BARS = 72
_MOST_NUMBERED = 24


def draw_bars(panel: Any, names: Axis, value: Axis, values: Any) -> list[Any]:
    """One set of bars for each row of `values`, with the first name at the top."""
    family = np.atleast_2d(values)
    height, sets = 0.8 / len(family), []
    for index, lengths in enumerate(family):
        places = names.values + (index + 0.5) * height - 0.4
        sets.append(panel.barh(places, lengths, height, color=f"C{index % 10}"))
        if family.size <= _MOST_NUMBERED:
            is_zero = abs(lengths) < 1e-9 * np.nanmax(abs(family), initial=0)
            panel.bar_label(
                sets[-1], [f"{each:.4g}" for each in np.where(is_zero, 0, lengths)], padding=3, size="small"
            )
    size = "small" if len(names.values) <= 16 else "xx-small"
    panel.set_yticks(names.values, [wrapped(as_text(word), 28) for word in names.words or ()], size=size)
    panel.set_ylim(len(names.values) - 0.5, -0.5)
    panel.margins(x=0.18)
    panel.grid(axis="x", alpha=0.3)
    ticks.dress(panel, "x", value)
    return sets
