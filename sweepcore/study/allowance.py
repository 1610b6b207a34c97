"""The numbers of a published entry: its values in its unit, and how far a computed one may lie from them."""

import math
from collections.abc import Mapping
from typing import Any

from sweepcore.errors import ParameterError, brief, warn
from sweepcore.inputs import units
from sweepcore.study.digits import half_of_last_digit, quoted_digits

_LAST_DIGIT = "last digit"  # the tolerance of a value that was rounded for print
_WIDE = 0.5  # a relative tolerance from which a percentage was more likely meant


def label_of(entry: Mapping[str, Any]) -> str:
    return str(entry.get("label", entry["variable"]))


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


class Scale:
    """An entry's `unit`, in which its bare numbers are, quoted or not."""

    def __init__(self, entry: Mapping[str, Any], stored: str) -> None:
        self.label, self.stored = label_of(entry), stored
        self.unit = entry.get("unit", stored)
        self.size, self.zero = map(float, units.conversion(self.unit, stored, f"{self.label}: unit"))

    def shown(self, stored: Any) -> Any:
        return (stored - self.zero) / self.size

    def stored_value(self, shown: Any) -> Any:
        return shown * self.size + self.zero

    def read(self, value: Any, key: str) -> float:
        name = f"{self.label}: {key}"
        if isinstance(value, str) and not units.is_bare(value):
            number = self.shown(units.to_si(value, self.stored, name))
        else:
            number = units.to_si(value, "1", name)
        if math.isinf(number):
            raise ParameterError(f"{name} = {brief(value)} must be finite")
        return float(number)


def allowances(entry: Mapping[str, Any], scale: Scale, values: list[float]) -> list[float] | None:
    """For each value, the largest difference that agrees; None for an entry that is only shown."""
    if not entry.keys() & {"tolerance", "absolute_tolerance"}:
        return None
    absolute = _absolute(entry, scale, values)
    if entry.get("tolerance") == _LAST_DIGIT:
        return [max(rounding, absolute) for rounding in _roundings(entry)]
    relative = share_of(entry, "tolerance")
    return [max(relative * abs(value), absolute) for value in values]


def _roundings(entry: Mapping[str, Any]) -> list[float]:
    """Half a unit of each value's last digit."""
    roundings = []
    for typed in listed(entry["value"]):
        if (number := quoted_digits(typed)) is None:
            raise ParameterError(
                f'{label_of(entry)}: tolerance = "{_LAST_DIGIT}" needs plain numbers in quotes, such as "1.20", which '
                f"keep their zeros, and not {brief(typed)}. Their unit goes in `unit`"
            )
        roundings.append(half_of_last_digit(number))
    return roundings


def _absolute(entry: Mapping[str, Any], scale: Scale, values: list[float]) -> float:
    absolute = 0.0
    if (typed := entry.get("absolute_tolerance")) is not None:
        absolute = scale.read(typed, "absolute_tolerance")
        if not absolute >= 0:
            raise ParameterError(f"{scale.label}: absolute_tolerance = {brief(typed)} must be at least 0")
        is_bare = not isinstance(typed, str) or units.is_bare(typed)
        if is_bare and "unit" not in entry and scale.stored != "1" and 0 < max(map(abs, values)) < absolute:
            raise ParameterError(
                f"{scale.label}: absolute_tolerance = {typed} is in {scale.stored}, which is more than the value "
                'itself, so anything would agree. Give it a unit, as in "0.1 nH", or set `unit`'
            )
        if is_bare and "unit" not in entry and (written := _written_unit(entry["value"], scale)):
            warn(
                f"{scale.label}: absolute_tolerance = {typed} is read in {scale.stored}, while the value is in "
                f'{written}. Write "{typed} {scale.stored}" or "{typed} {written}"'
            )
    return absolute


def share_of(entry: Mapping[str, Any], key: str) -> float:
    """A relative bound, as a number or a percentage."""
    typed, name = entry.get(key, 0), f"{label_of(entry)}: {key}"
    share = units.to_si(typed, "1", name)
    is_percentage = isinstance(typed, str) and not units.is_bare(typed)
    if not 0 <= share < (math.inf if is_percentage else 1):
        hint = f'; for a percentage write "{share:g}%"' if share >= 1 else ""
        raise ParameterError(f"{name} = {brief(typed)} is a share, from 0 to below 1{hint}")
    if share >= _WIDE and not is_percentage:
        warn(f'{name} = {typed} is read as {share:.0%}. Write "{100 * share:g}%" or "{share:g}%"')
    return share


def _written_unit(value: Any, scale: Scale) -> str:
    """The unit that the first value is written in, if it differs from the stored one."""
    first = listed(value)[0]
    unit = units.unit_of(first) if isinstance(first, str) else ""
    return unit if unit and scale.read(f"1 {unit}", "value") != 1 else ""
