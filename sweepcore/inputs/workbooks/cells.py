"""A sheet's filled cells, whichever kind of workbook they come from."""

import bisect
import datetime
import numbers
import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

import pandas as pd

from sweepcore.errors import FileFormatError

MAX_COLUMNS = 500
MAX_CELLS = 5_000_000  # that are filled, in a sheet
# A format's parts: quoted text, an escaped sign, a currency, padding, a colour, the digits, or any other sign.
_FORMAT_PART = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|[_*].|\[[^\]]*\]|'
    r"(general|@|[0#?][0#?.,/ ]*?(?:e[-+][0#]+)?(?![0#?.,/]))|(.)",
    re.I,
)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+\.?[0-9]*(?:e[-+]?[0-9]+)?)\]", re.I)
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARISONS |= {"=": operator.eq, "<>": operator.ne}


class Exact(str):
    """A number that was stored as one, so that its point is surely decimal."""


class Spanned(str):
    """A copy of a merged cell's text, in a further cell that it covers."""


class SpannedNumber(Spanned, Exact):
    pass


class Span(NamedTuple):
    """Merged cells, counted from 0 and with both ends."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Cells:
    """Only what is filled is held, so a stray cell far away costs no more than any other."""

    rows: dict[int, dict[int, str]] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    _count: int = 0

    def put(self, row: int, column: int, text: str) -> None:
        """All that lies beyond the last column of a table is gathered in the next one."""
        if not text:
            return
        self._count += 1
        if self._count > MAX_CELLS:
            raise FileFormatError(f"a sheet has more than the limit of {MAX_CELLS:,} filled cells")
        self.rows.setdefault(row, {})[min(column, MAX_COLUMNS)] = text

    def spread_merged(self) -> None:
        """A merged cell shows in every row that it covers, so each of those that holds anything gets its text."""
        filled = sorted(self.rows)
        for top, left, bottom, right in self.merged:
            text = self.rows.get(top, {}).get(left, "")
            copy = SpannedNumber(text) if isinstance(text, Exact) else Spanned(text)
            for row in filled[bisect.bisect_left(filled, top) : bisect.bisect_right(filled, bottom)] if text else ():
                for column in range(left + (row == top), min(right + 1, MAX_COLUMNS)):
                    self.put(row, column, copy)

    def in_order(self) -> Iterator[tuple[int, list[str]]]:
        for row, cells in sorted(self.rows.items()):
            yield row, [cells.get(column, "") for column in range(max(cells) + 1)]


class Worksheet(NamedTuple):
    name: str
    is_visible: bool
    read: Callable[[], Cells]


def as_text(cell: Any) -> str:
    if cell is None or cell is pd.NA or cell is pd.NaT or (isinstance(cell, float) and cell != cell):
        return ""
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    if isinstance(cell, numbers.Real) and not isinstance(cell, bool):
        return Exact(repr(float(cell)).removesuffix(".0"))
    return trimmed(str(cell))


def trimmed(cell: str) -> str:
    return cell.replace("\u200b", "").replace("\u00a0", " ").strip()


class Look(NamedTuple):
    """What a number format does to a number's meaning. Its rounding is left out, since the cell keeps all digits."""

    before: str = ""
    power: int = 0  # of ten: 2 for a percentage, and -3 for each comma that ends the digits
    after: str = ""
    is_date: bool = False

    def of(self, value: float) -> str:
        if self.is_date:
            return as_text(datetime.date(1899, 12, 30) + datetime.timedelta(min(max(value, 0), 2e6)))
        number = as_text(float(Decimal(repr(value)).scaleb(self.power)) if self.power else value)
        # A sign such as Ø says nothing, while AWG does.
        before = self.before if re.search("[A-Za-z0-9#]", self.before) else ""
        return Exact(self._replace(before=before).around(number))

    def around(self, text: str) -> str:
        gap = "" if self.after.startswith("/") else " "  # as in 4/0 AWG
        return trimmed(f"{self.before}{text}{gap}{self.after.strip()}")


class Format:
    """A format as Excel writes it, such as 0.00" mm". Its sections apply by their conditions, or to text."""

    def __init__(self, code: str) -> None:
        sections = re.findall(r'(?:"[^"]*"|\\.|[^;])+', code[:255])
        self._text = next((_look_of(each) for each in sections if "@" in each), Look())
        self._numbers = [(_CONDITION.search(each), _look_of(each)) for each in sections]

    def number(self, value: float) -> str:
        """With no condition, the first section stands for all, and the sign is the value's own."""
        for condition, look in self._numbers:
            if not condition or _COMPARISONS[condition[1]](value, float(condition[2])):
                return look.of(value)
        return as_text(value)

    def text(self, text: str) -> str:
        return text and self._text.around(text)


def _look_of(section: str) -> Look:
    before, after, power, has_digits = "", "", 0, False
    for quoted, escaped, currency, digits, sign in _FORMAT_PART.findall(section):
        if sign and sign.lower() in "ymdhs" and not has_digits:
            return Look(is_date=True)
        if digits:
            has_digits, after = True, ""
            power -= 3 * (len(digits) - len(digits.rstrip(",")))
            continue
        power += 2 * (sign == "%")
        if has_digits:
            after += quoted + escaped + currency + sign
        else:
            before += quoted + escaped + currency + sign
    return Look(before, power, after) if has_digits else Look()


GENERAL = Format("General")
