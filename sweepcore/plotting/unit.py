"""The unit in which an axis shows its values."""

from __future__ import annotations

from typing import Any, NamedTuple

from sweepcore.inputs.display import UNSCALED, scale_for
from sweepcore.inputs.spellings import conversion, read_unit, si_units


class Unit(NamedTuple):
    """A value in `stored`, times `factor` plus `offset`, is the number to draw beside `text`."""

    text: str
    stored: str
    factor: float = 1.0
    offset: float = 0.0

    def shown(self, values: Any) -> Any:
        return values * self.factor + self.offset

    def unshown(self, numbers: Any) -> Any:
        return (numbers - self.offset) / self.factor

    def for_values_in(self, units: str, name: str) -> Unit:
        """The same unit, for values of `name` that are stored in other units. It refuses another kind of quantity."""
        if units == self.stored:
            return self
        base = si_units(self.stored)
        ours = conversion(self.stored, base, name)
        theirs = conversion(units, base, name)
        scale = float(theirs.scale / ours.scale)
        shift = float((theirs.offset - ours.offset) / ours.scale)
        return Unit(self.text, units, self.factor * scale, self.shown(shift))


def units_of(array: Any) -> str:
    return str(array.attrs.get("units", "1"))


def suitable_unit(array: Any, typical: float) -> Unit:
    """The unit that shows a typical value of the array with few digits."""
    factor, text = scale_for(array.attrs, typical)
    return Unit(text, units_of(array), factor)


def typed_unit(typed: str, stored: str, name: str) -> Unit:
    """The unit that a user has asked for."""
    spelt = read_unit(typed.strip(), si_units(stored), name)[0]
    return Unit(printed(spelt), spelt).for_values_in(stored, name)


def printed(units: str) -> str:
    """Such as Ω/m for ohm/m."""
    return scale_for({"units": units, UNSCALED: 1}, 1)[1]
