"""The names of units. Common ones are listed here, which spares the import of Pint; it knows the rest."""

import contextlib
import decimal
import functools
import math
import re
import unicodedata
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from sweepcore.errors import ParameterError, brief

# Decimal arithmetic rounds once, so "20 mm" is exactly 0.02 and "360 deg" exactly 2 pi.
EXACT = decimal.Context(prec=40, traps=[])
PI = Decimal("3.141592653589793238462643383279502884197")
INCHES = ("in", "inch", "inches", '"', "''")

_MAX_UNIT = 100
# Pint computes with what it parses, so it sees only names and one-digit powers.
_TERM = r"(?:[^\W\d]|[°%])+(?:(?:\^|\*\*)-?[1-9]|[2-4])?"
_UNIT = re.compile(rf"(?:1\s*)?(?:/\s*)?{_TERM}(?:(?:\s*[*/·]\s*|\s+){_TERM})*")


class Conversion(NamedTuple):
    """A value in one unit, times `scale` plus `offset`, is the value in another."""

    scale: Decimal
    offset: Decimal = Decimal(0)


def _named(names: Any, scale: Decimal | str | int, offset: Decimal | str | int = 0) -> dict[str, Conversion]:
    return dict.fromkeys(names, Conversion(Decimal(scale), Decimal(offset)))


def _degrees(letter: str, *words: str) -> list[str]:
    """The first is the one that results keep, since a bare C or F is a coulomb or a farad elsewhere."""
    return [
        "K" if letter == "K" else f"deg{letter}",
        letter,
        *words,
        *(f"{degree}{letter}" for degree in ("°", "° ", "deg", "deg ", "degree ", "degrees ")),
    ]


def _ohm_metres() -> dict[str, Conversion]:
    powers = {"": 0, "m": -3, "k": 3, "u": -6, "μ": -6, "n": -9}
    return {
        f"{prefix}{ohm}{times}{length}": Conversion(Decimal(1).scaleb(power + shift))
        for prefix, power in powers.items()
        for length, shift in (("m", 0), ("cm", -2))
        for ohm in ("ohm", "ohms")
        for times in ("*", "", " ", "-", "·", "⋅", ".")
    }


def _metres_an_ohm() -> list[str]:
    """m/(Ω·mm²) and S·m/mm², as European makers write MS/m."""
    forms = ("m/(ohm{}mm{})", "m/ohm{}mm{}", "S{}m/mm{}")
    return [form.format(times, square) for form in forms for times in ("", " ", "·", "*") for square in ("2", "^2")]


_PREFIXES = {"p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "c": -2, "": 0, "k": 3, "M": 6, "G": 9}
# The units that take a prefix, and other words for them that do too.
_PREFIXED = dict.fromkeys(["m", "s", "Hz", "V", "H", "F", "T", "S", "S/m", "V/m", "H/m", "F/m"], ()) | {
    "A": ("amp", "amps"),
    "ohm": ("ohms",),
    "ohm/m": ("ohms/m",),
}
_OTHER_SPELLINGS = {
    "m": _named(INCHES, "0.0254")
    | _named(["ft", "'"], "0.3048")
    | _named(["MM"], "1e-3")
    | _named(["mil", "mils", "thou"], "25.4e-6"),
    "m^2": _named(["m^2", "m2"], 1)
    | _named(["mm^2", "mm2", "sqmm", "sq mm"], "1e-6")
    # A circular mil is the area of a circle one mil across.
    | _named(["kcmil", "MCM", "mcm"], EXACT.multiply(PI, Decimal("1.6129e-7"))),
    "rad": _named(["deg", "°", "degree", "degrees"], EXACT.divide(PI, 180))
    | _named(["grad", "gon"], EXACT.divide(PI, 200))
    | _named(["mrad"], "1e-3"),
    "T": _named(["G", "gauss"], "1e-4") | _named(["mG"], "1e-7"),
    "S/m": _named(["%IACS", "% IACS"], "5.8e5") | _named(_metres_an_ohm(), "1e6"),
    "degC": _named(_degrees("C", "celsius"), 1)
    | _named(_degrees("F", "fahrenheit"), EXACT.divide(5, 9), EXACT.divide(-160, 9))
    | _named(_degrees("K", "kelvin"), 1, "-273.15"),
    "1/K": _named(["/K", "1/°C", "/°C", "1/degC", "/degC"], 1)
    | _named(["%/K", "%/°C"], "0.01")
    | _named(["ppm/K", "ppm/°C"], "1e-6"),
    "ohm*m": _ohm_metres(),
    "1": _named(["%"], "0.01") | _named(["ppm"], "1e-6") | _named(["-"], 1),
}
# Any quantity for each metre may be given for another length, as in ohm/1000ft.
_PER_LENGTH = re.compile(r"(.*?) *(?:/| per ) *(?:([1-9][0-9]{0,4}) ?)?(mm|cm|m|km|in|ft|kft|mi|mile)", re.IGNORECASE)
_METRES = {"mm": "1e-3", "cm": "1e-2", "m": "1", "km": "1e3", "in": "0.0254", "ft": "0.3048", "kft": "304.8"}
_METRES |= dict.fromkeys(["mi", "mile"], "1609.344")
_LEVELS = {"Np": Decimal(1), "dB": EXACT.divide(EXACT.ln(10), 20), "1": Decimal(1), "": Decimal(1)}
_MISLEADING = {
    "Mm": "is a million metres; write mm, or km for a great length",
    "Grad": "could be degrees or gradians; write deg or gon",
}
_KINDS = {
    "m": "a length, such as 5 mm",
    "m^2": "an area, such as 240 mm2",
    "rad": "an angle, such as 90 deg",
    "Hz": "a frequency, such as 10 MHz",
    "s": "a time, such as 1 ms",
    "S/m": "a conductivity, such as 58 MS/m",
    "degC": "a temperature, such as 20 degC",
    "A": "a current, such as 2 kA",
    "V/m": "a voltage per length, such as 1 V/m",
    "ohm*m": "a resistivity, such as 100 ohm*m",
    "ohm": "a resistance, such as 50 ohm",
    "1": "a plain (dimensionless) number",
}


def kind(units: str) -> str:
    """What a value in these units is, for a message."""
    return _KINDS.get(units, f"a value in {units}")


def normalise(text: str) -> str:
    """One spelling for the look-alikes of minus, degree, inch, micro, ohm and space."""
    for alike, plain in ("º°", "˚°", "−-", "–-", '”"', '″"', "’'", "′'"):
        text = text.replace(alike, plain)
    return unicodedata.normalize("NFKC", text).replace("Ω", "ohm").replace("⁄", "/").replace("−", "-").strip()


def conversion(unit: str, units: str, name: str) -> Conversion:
    """What takes a value of `name` from `unit` to `units`."""
    return read_unit(unit, units, name)[1]


@functools.lru_cache(maxsize=256)
def read_unit(typed: str, units: str, name: str) -> tuple[str, Conversion]:
    """A unit's conversion, and the spelling in which a result keeps it: as typed, unless that is loose or misleads."""
    unit, known = normalise(typed), _spellings(units)
    if unit in _MISLEADING:
        raise ParameterError(f"{name}: the unit {unit!r} {_MISLEADING[unit]}")
    if unit in known:
        is_clear = "°" in unit or (units != "degC" and _listed_units(unit) == units)
        return typed if is_clear else next(each for each in known if known[each] == known[unit]), known[unit]
    alike = {found: spelling for spelling, found in reversed(known.items()) if spelling.lower() == unit.lower()}
    if units in ("Hz", "S/m") and unit.startswith("M"):  # where mega is usual, a capital M settles it
        alike = {found: spelling for found, spelling in alike.items() if spelling.startswith("M")}
    if len(alike) > 1:
        either = " or ".join(reversed(alike.values()))
        raise ParameterError(f"{name}: the unit {unit!r} could be {either}; letter case matters")
    if alike and (len(unit) > 1 or units == "degC"):
        found = next(iter(alike))
        return next(each for each in known if known[each] == found), found
    return _per_length(typed, units, name) or (typed, _by_pint(unit, units, name))


def _per_length(typed: str, units: str, name: str) -> tuple[str, Conversion] | None:
    match = _PER_LENGTH.fullmatch(normalise(typed))
    if not match or not units.endswith("/m") or match[3] == "Mm":
        return None
    top, count, length = match[1], match[2] or "", match[3].lower()
    try:
        if units == "1/m":
            spelt = next(level for level in _LEVELS if level.lower() == top.lower())
            scale = _LEVELS[spelt]
        else:
            spelt, (scale, _) = read_unit(top, units.removesuffix("/m"), name)
    except (ParameterError, StopIteration):
        return None
    is_exact = spelt == top and top and length == match[3]
    metres = Decimal(count or 1) * Decimal(_METRES[length])
    return typed if is_exact else f"{spelt or 1}/{count}{length}", Conversion(EXACT.divide(scale, metres))


def _listed_units(unit: str) -> str:
    return next((units for units in (*_PREFIXED, *_OTHER_SPELLINGS) if normalise(unit) in _spellings(units)), "")


@functools.cache
def si_units(unit: str) -> str:
    """The units in which results store what is now in `unit`: m for mm. One that is not listed here stays."""
    if listed := _listed_units(unit):
        return listed
    if match := _PER_LENGTH.fullmatch(normalise(unit)):
        top = "1" if match[1] in _LEVELS else _listed_units(match[1])
        return f"{top}/m" if top else unit
    return unit


def is_quantity(value: Any) -> bool:
    return hasattr(value, "magnitude") and hasattr(value, "to_root_units")


def magnitude(quantity: Any, units: str, name: str, typed: str = "") -> Any:
    """A Pint quantity's number or array in `units`. A message quotes its unit as it was `typed`."""
    # Root units keep the radian, which Pint's conversion drops: it would read 1 rad/s as 1 Hz.
    given, wanted = (type(quantity)(1.0, unit).to_root_units().units for unit in (quantity.units, units))
    if given != wanted:
        raise ParameterError(f"{name} must be {kind(units)}, but its unit is {typed or quantity.units or 'none'}")
    return quantity.to(units).magnitude


def _by_pint(unit: str, units: str, name: str) -> Conversion:
    unknown = ParameterError(f"{name}: {brief(unit)} is not a known unit; it must be {kind(units)}")
    if len(unit) > _MAX_UNIT or not _UNIT.fullmatch(unit):
        raise unknown
    if units == "dB":  # Pint would take it for a ratio of powers
        raise ParameterError(f"{name} is in dB, and takes no other unit")
    try:
        spelt = re.sub(r"(?<=[^\W\d])([2-4])", r"^\1", re.sub("^/", "1/", unit))
        zero, one, two = magnitude(_registry().Quantity(np.arange(3.0), spelt), units, name, typed=repr(unit))
    except ParameterError:
        raise
    except Exception:  # Pint raises many kinds
        raise unknown from None
    if not math.isclose(two - one, one - zero, rel_tol=1e-9) or one == zero:
        raise ParameterError(f"{name}: {unit!r} is a logarithmic unit, which it does not take; give {kind(units)}")
    return Conversion(Decimal(f"{one - zero:.15g}"), Decimal(f"{zero:.15g}"))


@functools.cache
def _spellings(units: str) -> dict[str, Conversion]:
    prefixes = _PREFIXES if units in _PREFIXED else {"": 0}
    known = {
        prefix + word: Conversion(Decimal(1).scaleb(power))
        for word in (units, *_PREFIXED.get(units, ()))
        for prefix, power in prefixes.items()
    }
    return known | _OTHER_SPELLINGS.get(units, {})


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def base_units(unit: str, name: str) -> str:
    """The stored units of the kind that `unit` is, for a value whose kind is not declared."""
    if listed := _listed_units(unit):
        return listed
    for units in (*_PREFIXED, *_OTHER_SPELLINGS, "1/m", "m^2"):
        with contextlib.suppress(ParameterError):
            conversion(unit, units, name)
            return units
    raise ParameterError(f"{name}: the kind of the unit {brief(unit)} is not known; give plain numbers in SI")
