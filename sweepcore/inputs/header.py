"""Finding a table among a sheet's rows: its header, its units, and what else stands above it."""

import itertools
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from sweepcore.declaration import Parameter
from sweepcore.errors import FileFormatError, ParameterError, brief, warn
from sweepcore.inputs import units
from sweepcore.inputs.sheets import Row, Sheet
from sweepcore.inputs.workbooks.cells import MAX_COLUMNS, Spanned

NAME_COLUMNS = {"name", "design", "cable", "label"}

_TITLE_ROWS = 50
_IN_BRACKETS = re.compile(r"([^\[(]*)(?:\[([^\]]*)\]|\((.*)\))?", re.DOTALL)
_AFTER_THE_NAME = re.compile(r"\s+in\s+|\s*[/,]\s*|[\s_]+")
_DEGREES = re.compile(r"-?[0-9.]{1,9} ?(?:[°º]|deg) ?[CF]\b")
_SIZES_IN = re.compile(r"(?<![0-9] )(?<![\w.])(mm|cm|[µμu]m|mils?|inch(es)?|millimet(er|re)s?)\b", re.IGNORECASE)


class Vocabulary(NamedTuple):
    """What a table's headings may name."""

    owner: str
    find: Callable[[str], Parameter]  # raises ParameterError, with the nearest name, for any other
    names: list[str]
    refused: Collection[str] = ()  # names that must not pass for a column of remarks
    results: Collection[str] = ()  # what a saved result holds beside its parameters, which is no misspelling

    def is_result(self, name: str) -> bool:
        """A saved fit also has its errors and its measurement."""
        owner, _, role = name.rpartition("_")
        return name in self.results or (
            role in ("error", "measured") and bool(owner in self.results or self.get(owner))
        )

    def get(self, name: str) -> Parameter | None:
        """A name is in small letters, and the parameter's own may have capitals."""
        name = name if name in self.names else next((each for each in self.names if each.lower() == name), name)
        # Most cells that are tried are no heading at all, and the search for a near name is slow.
        if name not in self.names and not re.fullmatch(r"[a-z_]+[0-9]+_[a-z_]+", name):
            return None
        try:
            return self.find(name)
        except ParameterError:
            return None


@dataclass
class Heading:
    text: str
    name: str
    unit: str
    parameter: Parameter | None


def read_heading(text: str, vocabulary: Vocabulary) -> Heading:
    """`Inner radius [mm]`; or the unit in round brackets, or after `in`, a slash, a comma or an underscore."""
    match = _IN_BRACKETS.fullmatch(text[:200])
    words, unit = (match[1], (match[2] or match[3] or "").strip()) if match else (text[:200], "")
    if (parameter := vocabulary.get(_as_name(words))) or unit:
        return Heading(text, _as_name(words), unit, parameter)
    for gap in _AFTER_THE_NAME.finditer(words):
        name, unit = _as_name(words[: gap.start()]), words[gap.end() :].strip()
        if (parameter := vocabulary.get(name)) and _is_unit(unit, parameter):
            return Heading(text, name, unit, parameter)
    return Heading(text, _as_name(words), "", None)


def find_header(sheets: list[Sheet], vocabulary: Vocabulary) -> tuple[Sheet, Row] | None:
    """The reading of the source, and the row in it, whose cells name the most parameters."""
    found = [(*best, sheet) for sheet in sheets if (best := _best_row(sheet, vocabulary))]
    if not found:
        return None
    if not sheets[0].delimiter:
        # A cover sheet may well say "Name" or "Temperature", but it has no row of several headings.
        found = [each for each in found if each[0].known > 1] or found
        _, row, sheet = found[0]
        if len(found) > 1:
            warn(f"{sheet.place} is read, though later sheets hold tables too; choose one with sheet= or --sheet")
    else:
        _, row, sheet = max(found, key=lambda each: each[0])
    return sheet, row


def take_units(headings: list[Heading], row: Row, place: str) -> bool:
    """If this neighbour of the header is a row of units, give them to the headings and say so."""
    cells = (re.sub(r"^[\[(]|[\])]$|^in (?=\S)", "", cell).strip() for cell in row.cells)
    beside = [
        (each, unit)
        for each, unit, cell in zip(headings, cells, row.cells, strict=False)
        if each.parameter and unit and not (isinstance(cell, Spanned) and cell == each.text)
    ]
    has_values = any(units.unit_of(unit) is not None and not re.match("1/|1$|awg$", unit, re.I) for _, unit in beside)
    # A 1 may stand among units, but proves nothing, since it is also a value, such as the permittivity of air.
    has_units = any(each.parameter and unit != "1" and _is_unit(unit, each.parameter) for each, unit in beside)
    if has_values or not has_units:
        return False
    for heading, unit in beside:
        if unit not in ("-", "–", "—"):
            if heading.unit not in ("", unit):
                raise FileFormatError(
                    f"{place}, row {row.number}: {brief(heading.text)} has a second unit, {brief(unit)}"
                )
            heading.unit = unit
    return True


def check_title(rows: Iterable[Row], headings: list[Heading], vocabulary: Vocabulary, place: str) -> None:
    """Warn of settings and units above the header, which are passed over."""
    in_metres = [each.name for each in headings if each.parameter and each.parameter.units == "m" and not each.unit]
    for row in rows:
        text = " ".join(filter(None, row.cells))[:1000]
        words = [
            word.strip()
            for cell in row.cells[:MAX_COLUMNS]
            if not isinstance(cell, Spanned)
            for word in re.split("[=:,;\t]", cell[:200])
            if word.strip()
        ]
        for word, value in itertools.pairwise(words):
            if not row.is_comment and (heading := read_heading(word, vocabulary)).parameter and _is_value(value):
                warn(
                    f"{place}, row {row.number}: {heading.name} stands above the header, and is left out. "
                    "Give it a column or put it in the call; to keep it as a remark, start the row with #"
                )
        if not row.is_comment:
            _check_conditions(row, text, headings, vocabulary, place)
        if in_metres and (unit := _SIZES_IN.search(text)):
            warn(
                f"{place}, row {row.number} speaks of {unit[0]}, but bare numbers under {', '.join(in_metres)} are "
                f"read in metres. Put the unit in the heading, as in {in_metres[0]} [mm] or {in_metres[0]} [m]"
            )
            in_metres = []


def _check_conditions(row: Row, text: str, headings: list[Heading], vocabulary: Vocabulary, place: str) -> None:
    """A title may state a temperature in passing, or a word may head a group of columns."""
    has_column = any(each.name == "temperature" for each in headings)
    if "temperature" in vocabulary.names and not has_column and (degrees := _DEGREES.search(text)):
        warn(f"{place}, row {row.number}: {degrees[0]} stands above the header, and is left out; give it a column")
    for cell, heading in zip(row.cells, headings, strict=False):
        if heading.parameter and vocabulary.get(meant := f"{_as_name(cell[:200])}_{heading.name}"):
            warn(f"{place}, row {row.number}: {brief(cell)} above {heading.name} is left out; head that column {meant}")


class _Rank(NamedTuple):
    """A header is seldom a comment, though NumPy writes it as one, and unlike a setting it holds no numbers."""

    is_no_comment: bool
    is_no_setting: bool
    known: int  # headings


def _best_row(sheet: Sheet, vocabulary: Vocabulary) -> tuple[_Rank, Row] | None:
    ranked = []
    try:
        for row in itertools.islice(sheet.rows(), _TITLE_ROWS):
            cells = [row.cells[0].lstrip("# ") if row.is_comment else row.cells[0], *row.cells[1:]]
            headings = [read_heading(cell, vocabulary) for cell in cells[:MAX_COLUMNS] if _may_be_heading(cell)]
            if known := sum(bool(each.parameter) or each.name == "name" for each in headings):
                is_words = not any(map(units.is_bare, cells[:MAX_COLUMNS]))
                ranked.append((_Rank(not row.is_comment, is_words or known > 1, known), row._replace(cells=cells)))
    except FileFormatError:
        if sheet.delimiter == "," and not ranked:
            raise  # with another delimiter, or below a header, the fault is met again or is none
    return max(ranked, key=lambda each: each[0], default=None)


def _may_be_heading(cell: str) -> bool:
    return cell[:1].isalpha() and not isinstance(cell, Spanned)


def _as_name(words: str) -> str:
    return "_".join(words.lower().replace("-", " ").split())


def _is_value(text: str) -> bool:
    return units.unit_of(text) is not None or len(text.split()) <= 2


def _is_unit(text: str, parameter: Parameter) -> bool:
    try:
        return text.upper() == "AWG" or bool(units.conversion(text, parameter.units, parameter.name))
    except ParameterError:
        return False
