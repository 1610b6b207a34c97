"""Values as engineers type them. Text is matched against a grammar and never evaluated."""

import decimal
import math
import numbers
import re
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweepcore.errors import ParameterError, brief, warn
from sweepcore.inputs import wire_sizes
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.spellings import (
    EXACT,
    INCHES,
    PI,
    Conversion,
    conversion,
    is_quantity,
    kind,
    magnitude,
    normalise,
)

MAX_TEXT = 100

_NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_PI_WORD = r"(?:pi|π)(?![a-z])"
_FACTOR = rf"(?:{_NUMBER}(?:\s*{_PI_WORD})?|{_PI_WORD})"
_WHOLE_PART = r"(?:([0-9]+)[ -](?=[0-9]+/[0-9]+(?![0-9.*/])))?"  # the 1 of 1 1/2
_VALUE = re.compile(rf"([-+]?)\s*{_WHOLE_PART}({_FACTOR}(?:\s*[*/]\s*{_FACTOR})*)\s*(.*)", re.IGNORECASE | re.DOTALL)
# 5.8×10⁷ or 2 x 10^-4. Only a leading number takes it, since 1/2*10^3 has two readings.
_TIMES_TEN = re.compile(r"^(\s*[-+−]?[0-9]*\.?[0-9]+)\s*[x×*·⋅]\s*10(?:\^([-+−]?[0-9]+)|([⁺⁻]?[⁰¹²³⁴-⁹]+))")
_SPICE_SUFFIXES = {"f": -15, "p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "k": 3, "K": 3, "G": 9, "T": 12}
_SPICE_SUFFIXES |= dict.fromkeys(["meg", "Meg", "MEG"], 6)
_CIRCUIT_UNITS = {"m", "s", "Hz", "A", "V", "V/m", "ohm", "H", "F", "S/m", "1"}  # no suffix is a unit of their kind
_SMALL_DENOMINATOR = 12  # up to which two whole numbers are surely a fraction, as in 3/4 or 50/3 Hz


def to_si(value: Any, units: str, name: str, quantity: str = "") -> float:
    """One number, text or Pint quantity in `units`. A bare number is taken to be in them already.

    `name` is for messages. A `quantity` that is a radius or a diameter may be given as a wire gauge.
    """
    if isinstance(value, str):
        return float(read_exactly(value, units, name, quantity))
    if is_quantity(value):
        value = magnitude(value, units, name)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise ParameterError(f"{name} = {brief(value)} is not a number; it must be {kind(units)}")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def unit_of(text: str) -> str | None:
    """The unit that follows the text's number: empty if there is none, and None if it is no number."""
    plain = normalise(_with_exponent(text[: MAX_TEXT + 1]))
    if wire_sizes.GAUGE.fullmatch(plain):
        return "AWG"
    match = _VALUE.fullmatch(plain)
    return match[4] if match else None


def from_unit(values: Any, unit: str, units: str, name: str) -> NDArray[np.float64]:
    """Numbers that are in `unit`, in `units`."""
    scale, offset = conversion(unit, units, name)
    return np.asarray(values, float) * float(scale) + float(offset)


def read_exactly(text: str, units: str, name: str, quantity: str) -> Decimal:
    """What `to_si` makes of a text, before it is rounded to a float."""
    if len(text) > MAX_TEXT:
        raise ParameterError(f"{name} = {brief(text)} is too long; a value has at most {MAX_TEXT} characters")
    spelt = _with_exponent(text)
    plain = normalise(re.sub(r"(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", spelt))  # or 1½ would become 11/2
    if gauge := wire_sizes.GAUGE.fullmatch(plain):
        return Decimal(wire_sizes.read_gauge(gauge[1] or gauge[2], name, quantity))
    _refuse_strands(plain, name, quantity)
    match = _VALUE.fullmatch(plain)
    # Compatibility forms would turn 10³ into 103.
    if not match or re.match(r"[-+*^.,:(0-9]|/\s*[0-9(]", match[4]) or re.search(r"[0-9][²³¹⁰-⁻₀-₉]", spelt):
        hint = " with a decimal point. Several values go in a list" if "," in text else ""
        raise ParameterError(f"{name} = {brief(text)} cannot be read; it must be {kind(units)}{hint}")
    sign, whole, product, unit = match.groups()
    if quantity in wire_sizes.ROUND_SIZES and (advice := wire_sizes.area_advice(product, unit)):
        raise ParameterError(f"{name} = {brief(text)} is a cross-section. {advice}")
    scale, offset = _suffix_or_unit(plain, unit, units, name)
    with decimal.localcontext(EXACT):
        number = Decimal(whole or 0) + _multiply("".join(product.lower().split()), is_angle=units == "rad")
        value = (-scale if sign == "-" else scale) * number + offset
    if (
        ("/" in product or "*" in product)
        and not whole
        and (other := _other_meaning(plain, product, unit, units, quantity))
    ):
        shown = with_unit(float(value), units)
        warn(f"{name} = {brief(text)} is read as arithmetic, which gives {shown}; write that if it is meant. {other}")
    return value


def _with_exponent(text: str) -> str:
    """Also drops the 1 of a unit such as 1/m, which would pass for a part of the number."""
    text = re.sub(r"(?<=[0-9.])\s+1/(?=[^\W\d]|°)(?!pi|π)", " /", text)
    return _TIMES_TEN.sub(lambda match: f"{match[1]}e{normalise(match[2] or match[3])}", text)


def _multiply(product: str, is_angle: bool) -> Decimal:
    """Factors from left to right. The angle 3/2 pi is three halves of pi, while 1000/2pi Hz is over 2 pi."""
    value = Decimal(1)
    for operator, factor in re.findall(r"([*/]?)([^*/]+)", product):
        digits = factor.removesuffix("pi").removesuffix("π")
        number, pi = Decimal(digits or 1), 1 if digits == factor else PI
        if operator != "/":
            value *= number * pi
        else:
            value = value / number * pi if is_angle and digits else value / (number * pi)
    return value


def _suffix_or_unit(plain: str, unit: str, units: str, name: str) -> Conversion:
    """A letter that is no unit of the right kind may be a multiplier, as in SPICE."""
    if not unit:
        return Conversion(Decimal(1))
    is_metre = unit == "m" and (units == "m" or plain.endswith(" m"))
    if unit == "M" or (unit == "m" and units == "Hz" and not is_metre):
        meanings = "m for metres" if units == "m" else "meg for a million, or the whole unit"
        raise ParameterError(f"{name} = {plain!r}: {unit} alone is milli in SPICE and mega elsewhere; write {meanings}")
    try:
        if unit not in _SPICE_SUFFIXES or is_metre or units not in _CIRCUIT_UNITS:
            return conversion(unit, units, name)
    except ParameterError:
        if unit not in _SPICE_SUFFIXES or is_metre or units == "degC":
            raise
    return Conversion(Decimal(1).scaleb(_SPICE_SUFFIXES[unit]))


def _refuse_strands(plain: str, name: str, quantity: str) -> None:
    """Strands that cannot pass for arithmetic."""
    if quantity in (*wire_sizes.ROUND_SIZES, "strands") and (match := wire_sizes.STRANDS.fullmatch(plain)):
        is_arithmetic = match["sign"] in "/*" and "awg" not in plain.lower() and quantity != "strands"
        if not is_arithmetic and (advice := wire_sizes.strand_advice(match)):
            raise ParameterError(f"{name} = {plain!r} describes strands. {advice}")


def _other_meaning(plain: str, product: str, unit: str, units: str, quantity: str) -> str:
    """What else a product or quotient may have meant, if anything."""
    if re.fullmatch(r"[0-9]{1,4}/[0-9]{1,2}/[0-9]{1,4}", product):
        return "It looks like a date"
    if quantity == "area":
        return wire_sizes.two_areas_advice(product, unit)
    match = wire_sizes.STRANDS.fullmatch(plain)
    if not match or re.search(_PI_WORD, product, re.IGNORECASE):
        return ""
    first, second = int(match["count"]), float(match["size"])
    if match["sign"] == "*":
        stranded = quantity in wire_sizes.ROUND_SIZES and first > 1 and first in wire_sizes.STRANDS_ACROSS
        return wire_sizes.strand_advice(match) if stranded else ""
    is_whole = "." not in match["size"]
    if is_whole and (first == 1 or second <= _SMALL_DENOMINATOR or unit.lower() in INCHES or units == "1"):
        return ""
    if units == "m" and (quantity in wire_sizes.ROUND_SIZES or not is_whole):
        return wire_sizes.strand_advice(match)
    return f"For both values give a list of {first}{unit} and {match['size']}{unit}" if is_whole else ""


def is_bare(text: str) -> bool:
    """Whether the text is a number without a unit."""
    return unit_of(text) == ""
