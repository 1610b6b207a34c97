"""START:STOP:COUNT as numbers, each the very one that its value gives when it is typed alone.

A typed value is converted exactly and rounded once. So a range is spaced with twice a float's digits, as the sum of a
high and a low part, and is rounded once too. Two ranges then share their common points to the last bit.
"""

import decimal
import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweepcore.errors import ParameterError, brief
from sweepcore.inputs.spellings import EXACT
from sweepcore.inputs.units import to_si

MAX_RANGE = 10_000_000

_Floats = NDArray[np.float64]
_AT_ONCE = 2**16  # points, whose temporary arrays then stay in the cache
_UPPER_BITS = np.uint64(2**64 - 2**27)  # all but the last 27 of a float's 53 digits
_NEGLIGIBLE = 1e-20  # of a step: what is left where a range crosses 0


def read_range(text: str, read_ends: Callable[[Sequence[str]], Sequence[Decimal]], name: str) -> _Floats:
    """START:STOP:COUNT, with an optional :log. Both ends are included."""
    parts = [part.strip() for part in text.split(":", 4)]
    if len(parts) < 3 or [part.lower() for part in parts[3:]] not in ([], ["log"], ["lin"]):
        raise ParameterError(f"{name} = {brief(text)}: a range is START:STOP:COUNT or START:STOP:COUNT:log")
    start, stop = read_ends(parts[:2])
    is_logarithmic = parts[-1].lower() == "log"
    count = to_si(parts[2], "1", f"the count of {name}")
    if not (1 <= count <= MAX_RANGE and count.is_integer()):
        raise ParameterError(f"{name}: a range's count must be a whole number from 1 to {MAX_RANGE:,}, not {parts[2]}")

    first, last = float(start), float(stop)
    if not (math.isfinite(first) and math.isfinite(last)) or (is_logarithmic and min(first, last) <= 0):
        allowed = "finite and above 0 for a log range" if is_logarithmic else "finite"
        raise ParameterError(f"{name}: the ends of the range, {first:g} and {last:g}, must be {allowed}")
    if count <= 2:
        return np.array([first, last][: int(count)])
    with decimal.localcontext(EXACT):
        values = (_geometric if is_logarithmic else _linear)(start, stop, int(count))
    values[[0, -1]] = first, last
    return values


def _linear(start: Decimal, stop: Decimal, count: int) -> _Floats:
    start_high, start_low = _parts(start)
    step_high, step_low = _parts((stop - start) / (count - 1))
    # Each half of the step has so few digits that its product with an index is exact.
    step_upper, step_lower = _halves(np.array(step_high))
    values = np.empty(count)
    for first in range(0, count, _AT_ONCE):
        index = np.arange(first, min(first + _AT_ONCE, count), dtype=float)
        total, first_error = _sum(start_high, index * step_upper)
        total, second_error = _sum(total, index * step_lower)
        total += first_error + second_error + (start_low + index * step_low)
        values[first : first + _AT_ONCE] = np.where(abs(total) < _NEGLIGIBLE * abs(step_high), 0, total)
    return values


def _geometric(start: Decimal, stop: Decimal, count: int) -> _Floats:
    """Each point is a coarse step times a fine one, so only some 2√count numbers need decimal arithmetic."""
    ratio = ((stop / start).ln() / (count - 1)).exp()
    width = math.isqrt(count)
    fine_high, fine_low = _powers(Decimal(1), ratio, width)
    coarse_high, coarse_low = _powers(start, ratio**width, math.ceil(count / width))
    values = np.empty((len(coarse_high), width))
    fine_upper, fine_lower = _halves(fine_high)
    rows = max(_AT_ONCE // width, 1)
    with np.errstate(over="ignore", invalid="ignore"):  # the last row may run on beyond the range
        for first in range(0, len(values), rows):
            high = coarse_high[first : first + rows, None]
            low = coarse_low[first : first + rows, None]
            upper, lower = _halves(high)
            product = high * fine_high
            error = (upper * fine_upper - product) + upper * fine_lower + lower * fine_upper + lower * fine_lower
            values[first : first + rows] = product + (error + high * fine_low + low * fine_high)
    return values.ravel()[:count]


def _powers(start: Decimal, ratio: Decimal, count: int) -> tuple[_Floats, _Floats]:
    """The high and the low parts of start, start × ratio, and so on."""
    parts = []
    for _ in range(count):
        parts.append(_parts(start))
        start *= ratio
    high, low = np.array(parts).T.copy()
    return high, low


def _parts(exact: Decimal) -> tuple[float, float]:
    """The nearest float, and what it leaves over."""
    high = float(exact)
    return high, float(exact - Decimal(high))


def _halves(values: _Floats) -> tuple[_Floats, _Floats]:
    """Two floats of half the digits, whose sum is exactly the value."""
    upper = (values.view(np.uint64) & _UPPER_BITS).view(np.float64)
    return upper, values - upper


def _sum(one: Any, other: Any) -> tuple[_Floats, _Floats]:
    """The rounded sum, and exactly what the rounding lost (Knuth's two-sum)."""
    total = one + other
    share = total - one
    return total, (one - (total - share)) + (other - share)
