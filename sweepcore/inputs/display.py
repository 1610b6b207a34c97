"""The units in which figures, tables and messages show a stored value."""

import math
from collections.abc import Mapping
from typing import Any

DECIBELS_A_NEPER = 20 / math.log(10)

UNSCALED = "sweepcore_unscaled"  # an attribute of values that are shown as they are
_PREFIXES = dict(zip(range(-6, 5), [*"afpnµm", "", *"kMGT"], strict=True))
_PREFIXED = {"m", "s", "Hz", "H", "F", "A", "V", "T", "ohm", "H/m", "F/m", "S/m", "V/m", "ohm/m", "A/m^2", "m/s"}
_SPELLINGS = {"ohm": "Ω", "^2": "²", "degC": "°C", "deg": "°", "*": "·"}


def with_unit(value: float, unit: str, digits: int = 6) -> str:
    """Such as "0.002 m" or "90°"."""
    number = f"{value:.{digits}g}"
    if unit in ("", "1"):
        return number
    return number + unit if unit == "°" else f"{number} {unit}"


def readable(value: float, attrs: Mapping[Any, Any], digits: int) -> str:
    """One value of a variable with these attributes, in the unit that suits it, such as "2 mm"."""
    if value == math.inf and attrs.get("quantity") == "termination":
        return "open"
    factor, unit = scale_for(attrs, abs(value))
    return with_unit(value * factor, unit, digits)


def scale_for(attrs: Mapping[Any, Any], largest: float) -> tuple[float, str]:
    """`scaled_unit` for a variable with these attributes. An attenuation is shown in decibels."""
    units = str(attrs.get("units", "1"))
    if UNSCALED in attrs:
        return 1.0, _printed(units)
    if units == "1/m" and attrs.get("quantity") == "attenuation":
        return (DECIBELS_A_NEPER, "dB/m") if largest * DECIBELS_A_NEPER >= 10 else (100 * DECIBELS_A_NEPER, "dB/100 m")
    return scaled_unit(units, largest)


def scaled_unit(units: str, largest: float) -> tuple[float, str]:
    """The factor and the unit that show values up to `largest` with few digits.

    Only SI is scaled, so a unit that the user chose stays.
    """
    if units == "rad":
        return 180 / math.pi, "°"
    power = 0
    if units in _PREFIXED and 0 < largest < math.inf:
        power = min(max(math.floor(math.log10(largest) / 3 + 1e-9), min(_PREFIXES)), max(_PREFIXES))
    return 1000.0**-power, _PREFIXES[power] + _printed(units)


def _printed(units: str) -> str:
    shown = "" if units == "1" else units
    for written, printed in _SPELLINGS.items():
        shown = shown.replace(written, printed)
    return shown
