"""What we have drawn into a panel, so that a later call can add to it in the same units and the next colours."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sweepcore.declaration.aliases import ALIASES
from sweepcore.errors import ParameterError
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.chart import Chart
from sweepcore.plotting.options import Options
from sweepcore.plotting.text import as_plain
from sweepcore.plotting.unit import Unit, units_of

Entry = tuple[Any, str]  # of a legend: an artist and its caption

_ATTRIBUTE = "_sweepcore_contents"


@dataclass
class Side:
    """What a panel's x, y or z stands for."""

    name: str  # of the first variable or coordinate along it
    quantity: str  # which that one declares
    titles: dict[Any, str]  # of each quantity along it, by its name and long name
    unit: Unit
    log: bool
    words: list[str]
    span: tuple[float, float]
    label: str = ""  # as we last wrote it, which tells whether the user has changed it since

    @property
    def title(self) -> str:
        return next(iter(self.titles.values()))


@dataclass
class Contents:
    sides: dict[str, Side] = field(default_factory=dict)
    artists: list[Any] = field(default_factory=list)  # the curves, sets of bars or surfaces, in their order
    entries: list[Entry] = field(default_factory=list)
    bars: list[tuple[Any, list[Any]]] = field(default_factory=list)  # each set, with the numbers beside it
    legend: Any = None
    witness: Any = None  # an artist that the panel loses when it is cleared


def contents_of(panel: Any) -> Contents:
    contents = getattr(panel, _ATTRIBUTE, None)
    if contents is None or contents.witness is not panel.patch:
        contents = Contents(witness=panel.patch)
        setattr(panel, _ATTRIBUTE, contents)
    return contents


def twins_of(panel: Any) -> list[Any]:
    """The axes that lie on the panel, as `twinx` makes them."""
    siblings = {*panel.get_shared_x_axes().get_siblings(panel), *panel.get_shared_y_axes().get_siblings(panel)}
    place = panel.get_position(original=True).bounds
    return [other for other in siblings - {panel} if other.get_position(original=True).bounds == place]


def fitted_to(panel: Any, chart: Chart, options: Options) -> Chart:
    """The chart in the units and on the scales that the panel already has."""
    sides = chart.sides
    for name, axis in sides.items():
        earlier = _earlier_side(panel, name)
        if earlier is None:
            sides[name] = _on_the_users_scale(axis, panel, name, options)
        elif bool(earlier.words) != bool(axis.words):
            raise _refusal(axis, name, earlier)
        elif axis.words:
            sides[name] = _among_words(axis, earlier.words)
        else:
            is_asked = axis.array.name in (options.units or {})
            sides[name] = _on_scale(_in_unit(axis, name, earlier, is_asked), panel, name, earlier, options)
    return chart.with_sides(sides)


def earlier_roles(panel: Any) -> dict[str, str]:
    """The names of what already lies along the panel's x and y."""
    return {name: side.name for name in "xy" if (side := _earlier_side(panel, name))}


def record_side(panel: Any, name: str, axis: Axis) -> Side:
    """Add a quantity to those along one side of the panel."""
    sides = contents_of(panel).sides
    side = sides.setdefault(
        name, Side(str(axis.array.name), _quantity(axis), {}, axis.unit, axis.log, axis.words, axis.span)
    )
    side.span = (min(side.span[0], axis.span[0]), max(side.span[1], axis.span[1]))
    side.words = axis.words
    quantity = (axis.array.name, axis.array.attrs.get("long_name"))
    if quantity not in side.titles or axis.wording.label(axis.array.name) is not None:
        side.titles[quantity] = axis.title
    return side


def _earlier_side(panel: Any, name: str) -> Side | None:
    """The panel's own, or that of a panel with which it shares this axis."""
    shared = getattr(panel, f"get_shared_{name}_axes")().get_siblings(panel) if name != "z" else []
    for other in [panel, *shared]:
        if side := contents_of(other).sides.get(name):
            return side
    return None


def _among_words(axis: Axis, earlier: list[str]) -> Axis:
    """The earlier words keep their places, and new ones follow."""
    if axis.words == earlier:
        return axis
    words = [*earlier, *(word for word in dict.fromkeys(axis.words) if word not in earlier)]
    values = np.full(axis.values.shape, np.nan)
    for place, word in zip(axis.places, axis.words, strict=True):
        values[axis.values == place] = words.index(word) + axis.first_place
    return replace(axis, values=values, words=words)


def _in_unit(axis: Axis, name: str, earlier: Side, is_asked: bool) -> Axis:
    try:
        unit = earlier.unit.for_values_in(units_of(axis.array), name)
    except ParameterError:
        raise _refusal(axis, name, earlier) from None
    if (ratio := _alias_ratio(axis, name, earlier)) != 1:
        unit = unit._replace(factor=ratio * unit.factor)
        axis = replace(axis, wording=replace(axis.wording, labels={axis.array.name: earlier.title}))
    if is_asked and not np.allclose([unit.factor, unit.offset], [axis.unit.factor, axis.unit.offset], 1e-9, 0):
        raise ParameterError(
            f"units asks for {axis.array.name} in {axis.unit.text}, but the {name} axis already shows "
            f"{earlier.name} in {earlier.unit.text or 'plain numbers'}; "
            "give units in the first call that draws into these axes"
        )
    return axis.in_unit(unit)


def _alias_ratio(axis: Axis, name: str, earlier: Side) -> float:
    """2 for a radius on an axis that shows the same conductor's diameter, and 0.5 the other way round. Otherwise 1."""
    own_name = str(axis.array.name)
    if (alias := ALIASES.get(_quantity(axis))) and alias.name_for(own_name) == earlier.name:
        convert = alias.own_value
    elif (alias := ALIASES.get(earlier.quantity)) and alias.name_for(earlier.name) == own_name:
        convert = alias.declared_value
    else:
        return 1
    if convert(2.0) != 2 * convert(1.0):
        raise ParameterError(
            f"the {name} axis already shows {earlier.name}, and not {own_name}; give both calls the same units"
        )
    return float(convert(1.0))


def _quantity(axis: Axis) -> str:
    return str(axis.array.attrs.get("quantity", ""))


def _on_the_users_scale(axis: Axis, panel: Any, name: str, options: Options) -> Axis:
    """A log scale that the user has set on empty axes stays."""
    is_open = panel.name != "3d" and name != "z" and not axis.words and not getattr(options, f"{name}scale")
    return replace(axis, log=True) if is_open and _is_log(panel, name) else axis


def _is_log(panel: Any, name: str) -> bool:
    return getattr(panel, f"get_{name}scale")() in ("log", "symlog")


def _on_scale(axis: Axis, panel: Any, name: str, earlier: Side, options: Options) -> Axis:
    is_fixed = panel.name == "3d" or name == "z"  # a flat panel's scale can still be changed, by us or by the user
    log = earlier.log if is_fixed else _is_log(panel, name)
    asked = getattr(options, f"{name}scale")
    if asked and is_fixed and (asked == "log") != log:
        raise ParameterError(f"these axes already have another {name}scale; give it in the first call that draws there")
    if not asked and log and not (axis.values > 0).any():
        raise ParameterError(
            f"{as_plain(axis.noun)} has no value above 0, and the {name} axis already has a log scale; "
            f'give {name}scale="linear" in the first call, or draw its magnitude'
        )
    return axis if asked else replace(axis, log=log)


def _refusal(axis: Axis, name: str, earlier: Side) -> ParameterError:
    def described(title: str, unit: Unit, words: list[str]) -> str:
        return f"{as_plain(title)} ({'names' if words else unit.text or 'no unit'})"

    ours = described(axis.title, axis.unit, axis.words)
    theirs = described(earlier.title, earlier.unit, earlier.words)
    twin = {"x": ", such as ax.twiny()", "y": ", such as ax.twinx()"}.get(name, "")
    return ParameterError(
        f"{ours} cannot share the {name} axis, which already shows {theirs}. Draw it into other axes{twin}, "
        "or give a list of variables. If its units attribute is untrue, set one with assign_attrs"
    )
