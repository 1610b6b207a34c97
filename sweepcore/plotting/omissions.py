"""What a figure leaves out, in words that follow "Showing"."""

import numpy as np

from sweepcore.inputs.conversion import in_si
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.chart import Chart
from sweepcore.plotting.layout import is_density
from sweepcore.plotting.limits import Limit

_SURE_DIGITS = 13


def omissions(chart: Chart) -> list[str]:
    coordinates = [axis for axis in (chart.across, chart.up) if axis and not axis.words]
    notes = [*chart.layout.notes]
    notes += [_not_positive(chart.value, has_a_place_for_0=False)]
    notes += [_not_positive(axis, has_a_place_for_0=chart.kind != "surface") for axis in coordinates]
    notes += [_without_a_place(axis) for axis in coordinates]
    notes += [_without_a_value(chart.value)]
    notes += [_only_rounding(chart)]
    notes += [_not_reached(limit, chart) for limit in chart.limits]
    return [note for note in notes if note]


def _not_positive(axis: Axis, has_a_place_for_0: bool) -> str:
    is_hidden = axis.values < 0 if has_a_place_for_0 else axis.values <= 0
    return f"only {axis.noun} above 0, on its log scale" if axis.log and is_hidden.any() else ""


def _without_a_place(axis: Axis) -> str:
    """Such as an open load."""
    values = axis.array.values
    if np.isinf(values).any():
        infinite = Axis(axis.array[np.isinf(values)], values, axis.wording)
        return (
            f"all but {axis.noun} = {' and '.join(dict.fromkeys(infinite.amounts()))}, which has no place on its axis"
        )
    return f"only the points that have a {axis.noun}" if np.isnan(values).any() else ""


def _without_a_value(axis: Axis) -> str:
    values = axis.array.values
    causes = {"is infinite": np.isinf(values)}
    if not is_density(axis.array):  # which is rightly blank outside the metal
        causes["has no value"] = np.isnan(values)
    count = sum(int(where.sum()) for where in causes.values())
    cause = " or ".join(cause for cause, where in causes.items() if where.any())
    return f"all but {count:,} of {values.size:,} points, where {axis.noun} {cause}" if count else ""


def _only_rounding(chart: Chart) -> str:
    """Scaled to fill the panel, the noise in the last digits would pass for a result."""
    axis = chart.limited
    if chart.is_deviation and 0 < np.nanmax(abs(in_si(axis.array)), initial=0) < 10.0**-_SURE_DIGITS:
        return f"only rounding errors, since the values agree with the reference to {_SURE_DIGITS} digits"
    return ""


def _not_reached(limit: Limit, chart: Chart) -> str:
    axis = chart.limited
    level = axis.unit.shown(limit.value)
    if axis.log and level <= 0:
        return f"no line for {limit.text(axis)}, which has no place on a log scale"
    low, high = axis.span
    if chart.up and not low < level < high:
        return f"no contour for {limit.text(axis)}, since no value is {'below' if level <= low else 'above'} it"
    return ""
