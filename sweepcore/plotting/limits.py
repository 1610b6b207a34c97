"""The values that a figure marks with a labelled line."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from sweepcore.errors import ParameterError, brief, unknown, warn
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.spellings import is_quantity, si_units
from sweepcore.inputs.units import is_bare, to_si, unit_of
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.options import listed
from sweepcore.plotting.subject import Subject
from sweepcore.plotting.text import as_text
from sweepcore.plotting.unit import Unit, printed, units_of

MOST_LIMITS = 12


class Limit(NamedTuple):
    value: float  # in the variable's stored units
    typed: Any = None

    def text(self, axis: Axis) -> str:
        """As the user wrote it, if that was with a unit."""
        unit = unit_of(self.typed) if isinstance(self.typed, str) else None
        if unit and self.typed.rstrip().endswith(unit):
            number = self.typed.rstrip().removesuffix(unit).strip()
            gap = "" if printed(unit) in ("%", "°") else " "
            return as_text(number + gap + printed(unit))
        return as_text(with_unit(axis.unit.shown(self.value), axis.unit.text, digits=4))


def read_limits(limit: Any, subjects: Sequence[Subject], drawn: Sequence[Subject]) -> dict[str, list[Limit]]:
    """Each variable's limits. One with a unit goes to all variables of its kind, and a bare one to those `drawn`."""
    by_name = {subject.name: subject for subject in subjects}
    limits: dict[str, list[Limit]] = {name: [] for name in by_name}
    for name, typed in _entries(limit):
        if name is None:
            owners = _owners_of_a_number(typed, drawn) if has_no_unit(typed) else subjects
        elif name in by_name:
            owners = [by_name[name]]
        else:
            raise ParameterError(f"limit: {unknown('drawn variable', name, by_name)}")
        for owner, value in _values(typed, owners).items():
            limits[owner].append(Limit(value, typed))
    return limits


def has_no_unit(typed: Any) -> bool:
    return is_bare(typed) if isinstance(typed, str) else not is_quantity(typed)


def stored_value(typed: Any, array: Any, name: str) -> float:
    """A value with a unit, in the units of the array."""
    base = si_units(units_of(array))
    value = to_si(typed, base, name, str(array.attrs.get("quantity", "")))
    return Unit("", base).for_values_in(units_of(array), name).unshown(value)


def doubt_bare_limits(limits: Sequence[Limit], axis: Axis) -> None:
    """Warn of a bare number that would suit the values better in the unit of the axis."""
    largest = np.nanmax(np.abs(axis.values), initial=0)
    for limit in limits:
        if limit.typed is None or not has_no_unit(limit.typed) or not axis.unit.text:
            continue
        number = to_si(limit.typed, "1", "limit")
        shown = axis.unit.shown(limit.value)
        if not (number and shown and largest):
            continue
        distance_as_read = abs(math.log(abs(shown / largest)))
        distance_as_typed = abs(math.log(abs(number / largest)))
        if distance_as_read > 1 + distance_as_typed:
            meant = with_unit(number, axis.unit.text)
            warn(f'limit = {number:g} has no unit, and is read as {limit.text(axis)}; write "{meant}" if that is meant')


def _entries(limit: Any) -> list[tuple[str | None, Any]]:
    """Each limit, with the name of its variable if it has one."""
    entries: list[tuple[str | None, Any]] = []
    for entry in [] if limit is None else listed(limit):
        if isinstance(entry, Mapping):
            entries += [(name, typed) for name, own in entry.items() for typed in listed(own)]
        else:
            entries.append((None, entry))
    if len(entries) > MOST_LIMITS:
        raise ParameterError(f"limit has {len(entries)} values, and a figure takes {MOST_LIMITS}; for more, use levels")
    return entries


def _owners_of_a_number(typed: Any, drawn: Sequence[Subject]) -> Sequence[Subject]:
    if len({units_of(subject.array) for subject in drawn}) > 1:
        raise ParameterError(
            f"limit = {brief(typed)} could belong to {' or '.join(subject.name for subject in drawn)}; "
            f"give it a unit, or name its variable, as in {{{drawn[0].name!r}: {brief(typed)}}}"
        )
    return drawn


def _values(typed: Any, subjects: Sequence[Subject]) -> dict[str, float]:
    """The limit in the stored units of each variable that it fits."""
    values = {}
    problems = []
    for subject in subjects:
        try:
            values[subject.name] = _value(typed, subject)
        except ParameterError as problem:
            problems.append(problem)
    if not values:
        what = 'a deviation, whose limit is such as "1%"' if subjects[0].is_deviation else subjects[0].name
        names = ", ".join([what, *(subject.name for subject in subjects[1:])])
        raise ParameterError(f"{problems[0]}. The figure shows {names}; change the limit or the variable")
    return values


def _value(typed: Any, subject: Subject) -> float:
    if "labels" in subject.array.attrs:
        raise ParameterError(f"limit: {subject.name} holds words, and no numbers")
    if has_no_unit(typed):
        value = to_si(typed, "1", "limit")
        asked = None if subject.is_deviation else subject.wording.unit(subject.array)
        value = asked.unshown(value) if asked else value
    else:
        value = stored_value(typed, subject.array, "limit")
    if not math.isfinite(value):
        raise ParameterError(f"limit = {brief(typed)} must be finite")
    return value
