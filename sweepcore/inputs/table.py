"""A table's columns as checked values, whatever its rows stand for."""

import contextlib
import difflib
import itertools
import math
import re
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from sweepcore.declaration import Parameter
from sweepcore.errors import FileFormatError, ParameterError, brief, warn
from sweepcore.inputs import header, units
from sweepcore.inputs.header import Heading, Vocabulary
from sweepcore.inputs.materials import BY_CONDUCTIVITY, BY_PERMITTIVITY, materials_for
from sweepcore.inputs.parameters import Input, check_limits, read_input, read_number
from sweepcore.inputs.sheets import Row, Sheet, sheets_of
from sweepcore.inputs.workbooks.cells import MAX_COLUMNS, Exact, Spanned
from sweepcore.storage.files import PathLike

Source: TypeAlias = PathLike | pd.DataFrame

MAX_ROWS = 100_000
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9eE])")
_SPACE = "[ '’\u2009\u202f]"  # parts thousands, and can mean nothing else
_SPACED = re.compile(rf"[-+]?[0-9]{{1,3}}(?:{_SPACE}[0-9]{{3}})+(?![0-9/])")
_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])|Err:[0-9]+")
_MONTH = "(?:jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
_DATE = re.compile(
    rf"[0-9]{{1,4}}([-/.])[0-9]{{1,2}}\1[0-9]{{1,4}}\b.*|[0-9]{{1,2}}[-./ ]+{_MONTH}[-./ 0-9]*|{_MONTH}[-./ ]+[0-9]+",
    re.IGNORECASE,
)


@dataclass
class Column:
    """A column's cells, by the number of their row."""

    source: str
    number: int
    heading: Heading
    cells: dict[int, str]
    decimal_mark: str = "."
    materials: "Column | None" = None  # the names that a saved result has beside the values

    def fault(self, row: int, cause: object) -> FileFormatError:
        return FileFormatError(f"{self.source}, row {row}, column {self.number} ({self.heading.text[:60]}): {cause}")

    def read(self, parameter: Parameter) -> Input:
        """The values in SI, one for each cell. A choice may be spelt in either case."""
        texts = [self._named(row, parameter, self._text(row, parameter)) for row in self.cells]
        if parameter.choices:
            spelling = {word.lower(): word for word in parameter.choices}
            texts = [text if text in parameter.choices else spelling.get(text.lower(), text) for text in texts]
        try:
            return read_input(parameter, texts)
        except ParameterError:
            for row, text in zip(self.cells, texts, strict=True):
                try:
                    if parameter.choices:
                        read_input(parameter, text)
                    else:
                        check_limits(parameter, np.asarray(read_number(parameter, text)))
                except ParameterError as problem:
                    raise self.fault(row, problem) from None
            raise

    def words(self) -> dict[int, str]:
        """The cells, as names or labels."""
        for row in self.cells:
            self._refuse_error(row)
        return self.cells

    def _refuse_error(self, row: int) -> None:
        if _ERROR.fullmatch(self.cells[row]):
            raise self.fault(row, f"the cell shows the error {self.cells[row]}")

    def _named(self, row: int, parameter: Parameter, text: str) -> str:
        """The material's name in place of its value, unless that value has been edited."""
        known = materials_for(parameter)
        if known and self.materials and (name := known.find(self.materials.cells[row])):
            with contextlib.suppress(ParameterError):
                if math.isclose(read_number(parameter, text), known.values[name]):
                    return name
        return text

    def _text(self, row: int, parameter: Parameter) -> str:
        cell = self.cells[row]
        self._refuse_error(row)
        if cell.startswith("="):
            raise self.fault(row, f"the formula {brief(cell)} has no value yet; save the file from a spreadsheet")
        if _DATE.fullmatch(cell):
            raise self.fault(row, f"{brief(cell)} is a date; a spreadsheet may have made it of a fraction or a decimal")
        if not cell or ":" in cell:
            raise self.fault(row, f"each row needs one value, not {brief(cell) if cell else 'an empty cell'}")
        text = cell.replace(",", ".") if self.decimal_mark == "," else cell
        if spaced := _SPACED.match(text):
            text = re.sub(_SPACE, "", spaced[0]) + text[spaced.end() :]
        unit = self.heading.unit
        if unit.startswith("%"):  # as 61% under %IACS
            text = text.removesuffix("%").rstrip()
        return f"{text} {unit}" if unit not in ("", "1") and parameter.kind != "label" and units.is_bare(text) else text


@dataclass
class Table:
    columns: dict[str, Column]  # by parameter
    names: Column | None
    rows: list[int]
    first_row: int = 0  # the one right below the header and its units


def read_table(
    source: Source, vocabulary: Vocabulary, encoding: str | None = None, sheet: str | None = None, quiet: bool = False
) -> Table:
    """Find the table and its columns. With `quiet`, columns that are left out bring no warning."""
    sheets = sheets_of(source, encoding, sheet)
    if not (found := header.find_header(sheets, vocabulary)):
        raise _no_header(sheets, source, vocabulary)
    chosen, top = found
    top = _unmerged(top, top)
    headings = [header.read_heading(cell, vocabulary) for cell in top.cells[:MAX_COLUMNS]]
    above = list(itertools.takewhile(lambda row: row.number < top.number, chosen.rows()))
    below = (_unmerged(row, top) for row in chosen.rows() if row.number > top.number and not row.is_comment)
    rows = list(itertools.islice(below, MAX_ROWS + 2))
    if above and header.take_units(headings, above[-1], chosen.place):
        above.pop()
    first_row = top.number + 1
    if rows and header.take_units(headings, rows[0], chosen.place):
        first_row = rows.pop(0).number + 1
    if not 1 <= len(rows) <= MAX_ROWS:
        raise FileFormatError(f"{chosen.place} must have 1 to {MAX_ROWS:,} rows below its header in row {top.number}")
    _check_rows([top, *rows], headings, chosen)
    header.check_title(above, headings, vocabulary, chosen.place)

    for index in sorted(chosen.hidden_columns.intersection(range(len(headings)))):
        if headings[index].parameter:
            warn(f"{chosen.place}: column {index + 1} ({headings[index].name}) is hidden, and is read too")
    if hidden := [row.number for row in rows if row.is_hidden]:
        warn(f"{chosen.place}: hidden rows, such as row {hidden[0]}, are read too; delete them, or start them with #")

    columns = [
        Column(chosen.place, number, heading, {row.number: _cell(row, number) for row in rows})
        for number, heading in enumerate(headings, 1)
    ]
    table = _sorted_out(columns, vocabulary, top.number, quiet)
    table.first_row = first_row
    if not table.columns:
        raise FileFormatError(f"{chosen.place}, row {top.number}: no column is a parameter of {vocabulary.owner}")
    mark = _decimal_mark(list(table.columns.values()), chosen)
    for column in table.columns.values():
        column.decimal_mark = mark
    _warn_of_bare_columns(list(table.columns.values()))
    return table


def _unmerged(row: Row, top: Row) -> Row:
    """A cell that is merged across columns counts once, unless the further columns have headings of their own."""
    headed = {index for index, cell in enumerate(top.cells) if cell and top.cells[index - 1 : index] != [cell]}
    cells = ["" if isinstance(cell, Spanned) and index not in headed else cell for index, cell in enumerate(row.cells)]
    return row._replace(cells=cells)


def _cell(row: Row, number: int) -> str:
    return row.cells[number - 1] if number <= len(row.cells) else ""


def _sorted_out(columns: list[Column], vocabulary: Vocabulary, top: int, quiet: bool) -> Table:
    """Every column is used, or named in a warning."""
    table, others = Table({}, None, list(columns[0].cells)), []
    for column in columns:
        if column.heading.name in vocabulary.refused:
            vocabulary.find(column.heading.name)
        if column.heading.parameter:
            _add_parameter(table, column, column.heading.parameter, top)
        elif column.heading.name in header.NAME_COLUMNS and not table.names:
            table.names = column
        elif column.heading.text or any(column.cells.values()):
            others.append(column)
    owners = {
        f"{name}_{each.heading.parameter.material}".lower(): each
        for name, each in table.columns.items()
        if each.heading.parameter and each.heading.parameter.material
    }
    for column in others:
        if column.heading.name in owners:
            owners[column.heading.name].materials = column
        elif not table.names and not column.heading.text and not any(map(units.is_bare, column.cells.values())):
            table.names = column  # words before the first heading, as pandas writes an index
        elif not quiet:
            if not vocabulary.is_result(column.heading.name):
                _refuse_near_miss(column, vocabulary, top)
            leave_out(column)
    return table


def _warn_of_bare_columns(columns: list[Column]) -> None:
    """In x,y,z [mm], the unit was probably meant for all three."""
    by_kind: dict[str, list[Column]] = {}
    for column in columns:
        if column.heading.parameter and column.heading.parameter.units != "1":
            by_kind.setdefault(column.heading.parameter.units, []).append(column)
    for si, alike in by_kind.items():
        stated = [each.heading.unit for each in alike if each.heading.unit not in ("", si)]
        bare = [each.heading.name for each in alike if stated and not each.heading.unit and _has_bare_numbers(each)]
        if bare:
            warn(
                f"{alike[0].source}: {', '.join(bare)} has no unit, so its bare numbers are in {si}, while another "
                f"column is in {stated[0]}. Give each heading its own, as in {bare[0]} [{stated[0]}] or [{si}]"
            )


def _has_bare_numbers(column: Column) -> bool:
    return any(units.is_bare(cell.replace(",", ".")) and cell.strip("0.,") for cell in column.cells.values())


def _no_header(sheets: list[Sheet], source: Source, vocabulary: Vocabulary) -> FileFormatError:
    for sheet in sheets[:1]:
        for row in itertools.islice(sheet.rows(), 1):
            for number, cell in enumerate(row.cells[:MAX_COLUMNS], 1):
                column = Column(sheet.place, number, header.read_heading(cell, vocabulary), {})
                _refuse_near_miss(column, vocabulary, row.number)
    place = "the DataFrame" if isinstance(source, pd.DataFrame) else source
    return FileFormatError(
        f"{place} has no header that names parameters of {vocabulary.owner}: {', '.join(vocabulary.names)}"
    )


def _check_rows(rows: list[Row], headings: list[Heading], sheet: Sheet) -> None:
    """Refuse cells that have slipped out of their columns, or rows that a quote has swallowed."""
    first = next(index for index, heading in enumerate(headings) if heading.text)
    needed = max(sum(bool(heading.parameter) for heading in headings), 2)
    for number, cells, *_ in rows:
        if any(cells[MAX_COLUMNS:]):
            raise FileFormatError(f"{sheet.place}, row {number}: a cell lies past the limit of {MAX_COLUMNS} columns")
        for index, cell in enumerate(cells[:MAX_COLUMNS]):
            for line in cell.split("\n")[1:] if sheet.delimiter and "\n" in cell else ():
                if len(parts := line.split(sheet.delimiter)) >= needed and any(
                    units.is_bare(part.replace(",", ".")) for part in parts
                ):
                    raise FileFormatError(
                        f"{sheet.place}, row {number}, column {index + 1}: a quote opens here and is not closed in "
                        "this row, so it swallows the rows below"
                    )
            if cell and index > first and (index >= len(headings) or not headings[index].text):
                cause = f"{sheet.place}, row {number}, column {index + 1}: {brief(cell)} has no heading"
                if sheet.delimiter == ",":
                    cause += ". A decimal comma needs quotes, or semicolons between the columns"
                raise FileFormatError(cause)


def _add_parameter(table: Table, column: Column, parameter: Parameter, top: int) -> None:
    if table.columns.setdefault(parameter.name, column) is not column:
        raise column.fault(top, f"{parameter.name} has two columns")
    unit = column.heading.unit
    try:
        if unit and unit.upper() != "AWG":
            units.conversion(unit, parameter.units, parameter.name)
    except ParameterError as problem:
        raise column.fault(top, problem) from None
    if unit == "%" and all(
        isinstance(cell, Exact) and re.fullmatch(r"1|0\.[1-9][0-9]*", cell) for cell in column.cells.values()
    ):
        warn(
            f"{column.source}: the numbers under {brief(column.heading.text)} are read as less than 1%. If the cells "
            "are formatted as percentages, take the unit out of the heading; to keep this reading, type the % in each"
        )


def leave_out(column: Column, advice: str = "") -> None:
    heading = column.heading.text[:60] or "no heading"
    warn(f"{column.source}: column {column.number} ({heading}) is no parameter, and is left out{advice}")


def _refuse_near_miss(column: Column, vocabulary: Vocabulary, top: int) -> None:
    """A misspelt parameter would silently get its default. Over numbers or materials, part of a name is enough."""
    name, cells = column.heading.name, [cell for cell in column.cells.values() if cell]
    alike = difflib.get_close_matches(name, [*vocabulary.names, "name"], cutoff=0.7) if name != "name" else []
    materials = cells and all(BY_CONDUCTIVITY.find(cell) for cell in cells)
    if cells and all(units.unit_of(cell) is not None or BY_PERMITTIVITY.find(cell) for cell in cells) and len(name) > 3:
        described = {key: f"{key} {getattr(vocabulary.get(key), 'long_name', '')}" for key in vocabulary.names}
        alike += [key for key, words in described.items() if re.search(rf"\b{re.escape(name)}", words)]
    if alike or materials or re.fullmatch(r"[a-z_]+[0-9]+_[a-z_]+", name):
        try:
            vocabulary.find(name)
        except ParameterError as problem:
            hint = f". This column may be {alike[0]}" if alike and "Did you mean" not in str(problem) else ""
            raise column.fault(top, f"{problem}{hint}") from None


def _decimal_mark(columns: list[Column], sheet: Sheet) -> str:
    """The mark that the table's numbers show. 1,234 proves nothing, since its mark may part thousands."""
    proven: dict[str, tuple[Column, int]] = {}
    unproven: dict[str, tuple[Column, int]] = {}
    for column in columns:
        for row, cell in column.cells.items():
            if isinstance(cell, Exact) or _DATE.fullmatch(cell):
                continue
            if grouped := _GROUPED.match(cell):
                unproven.setdefault(grouped[1], (column, row))
            elif mark := re.match(rf"[-+−]?(?:[0-9]+{_SPACE}?)?[0-9]*([.,])[0-9]", cell):
                proven.setdefault(mark[1], (column, row))
    # Semicolons part the columns where commas are decimal, and there a point parts thousands.
    mark_in_use = next(iter(proven), "" if sheet.delimiter == ";" else ".")
    cause = "could be a decimal or part thousands; use one decimal mark throughout, and add a last 0 to show it"
    for other, (column, row) in (unproven | proven).items():
        doubt = column.fault(row, f"the {other!r} in {brief(column.cells[row])} {cause}")
        if other != mark_in_use:
            raise doubt
        if not proven and sheet.delimiter in ("\t", "|"):
            warn(f"{doubt}. It is read as a decimal")
    return mark_in_use
