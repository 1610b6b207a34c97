"""Numbers as a paper prints them, and ours written to match."""

import math
from decimal import Decimal, InvalidOperation
from typing import Any

_FEWEST_DIGITS = 3
_MANY_DIGITS = 5  # from which a computed value gets no more than the printed one has
_DIGITS_ALONE = 4  # of a computed value that has no printed one to follow
_SMALL = 0.01  # below which such a value is written with a power of ten
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def quoted_digits(typed: Any) -> Decimal | None:
    """A plain number in quotes keeps its digits, also the zeros at its end. Anything else has none to keep."""
    if not isinstance(typed, str):
        return None
    try:
        number = Decimal(typed)
    except InvalidOperation:
        return None
    return number if number.is_finite() else None


def half_of_last_digit(number: Decimal) -> float:
    return float(Decimal("0.5").scaleb(int(number.as_tuple().exponent)))


def side_by_side(typed: Any, published: float, computed: float) -> tuple[str, str]:
    """The published value with the digits that it was given, and the computed one in the same form."""
    if not math.isfinite(published):
        return "", alone(computed)
    text = typed if quoted_digits(typed) is not None else f"{published:.8g}"
    printed = Decimal(text)
    power = printed.adjusted() if "e" in text.lower() else 0
    mantissa = printed.scaleb(-power)
    published_text = _with_power(f"{mantissa:f}", power)
    if not math.isfinite(computed) or (published and not 0.1 < abs(computed / published) < 10):
        return published_text, alone(computed)
    decimals = max(-int(mantissa.as_tuple().exponent), 0)
    digits = len(printed.as_tuple().digits)
    if not published:
        decimals += 2
    elif digits < _MANY_DIGITS:
        decimals += max(1, _FEWEST_DIGITS - digits)
        is_halfway = f"{computed / 10.0**power:.{decimals}f}".rstrip("0").endswith("5")
        if is_halfway and digits < _FEWEST_DIGITS:  # the reader must see which way it rounds
            decimals += 1
    return published_text, _with_power(f"{computed / 10.0**power:z.{decimals}f}", power)


def alone(number: float) -> str:
    if math.isnan(number):
        return "no value"
    text = f"{number:.{_DIGITS_ALONE - 1}e}" if 0 < abs(number) < _SMALL else f"{number:#.{_DIGITS_ALONE}g}"
    mantissa, _, power = text.partition("e")
    return _with_power(mantissa.removesuffix(".").replace("inf", "∞"), int(power or 0))


def difference(published: float, computed: float) -> str:
    """In percent where the two are alike, and else as a factor."""
    ratio = computed / published if published else math.nan
    if not math.isfinite(ratio):
        return ""
    if 0.5 <= ratio <= 2:
        percent = 100 * (ratio - 1)
        decimals = 0 if abs(percent) >= 10 else 1 - math.floor(math.log10(max(abs(percent), 1e-4)))
        return f"{percent:+z.{decimals}f}%".replace("-", "−")
    mantissa, _, power = f"{ratio:.3g}".partition("e")
    return f"× {_with_power(mantissa, int(power or 0))}"


def _with_power(mantissa: str, power: int) -> str:
    signed = mantissa.replace("-", "−")
    return f"{signed}×10{str(power).translate(_SUPERSCRIPTS)}" if power else signed
