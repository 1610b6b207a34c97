"""The cells of a CSV file, a workbook or a DataFrame, as text."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from sweepcore.errors import FileFormatError, ParameterError, unknown, warn
from sweepcore.inputs.workbooks import binary, ods, xlsx
from sweepcore.inputs.workbooks.cells import Cells, Worksheet, as_text, trimmed
from sweepcore.storage.files import PathLike
from sweepcore.storage.text import decode_text

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 200_000_000
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# A first cell such as #1, #24 AWG or #N/A is a name, a gauge or a spreadsheet's error.
_COMMENT = re.compile(r"\s*#(?![0-9]+(?![0-9.])|N/A|[A-Z/0]+[!?]|##+$)")


class Row(NamedTuple):
    number: int  # from 1, as an editor or a spreadsheet shows it
    cells: list[str]
    is_comment: bool
    is_hidden: bool = False


class Sheet(NamedTuple):
    """One way to read a source: a workbook's sheet, or a text with one of the delimiters."""

    place: str
    delimiter: str  # empty where cells are kept apart anyway
    rows: Callable[[], Iterator[Row]]  # those that hold something
    hidden_columns: frozenset[int] = frozenset()


def sheets_of(source: PathLike | pd.DataFrame, encoding: str | None, sheet: str | None) -> list[Sheet]:
    if isinstance(source, pd.DataFrame):
        if sheet or encoding:
            warn("a DataFrame has no sheets and no encoding, so that choice has no effect")
        return [Sheet("the DataFrame", "", partial(_frame_rows, source))]
    if not isinstance(source, str | Path) and not hasattr(source, "__fspath__"):
        raise ParameterError(f"a table is a file's path or a DataFrame, not a {type(source).__name__}")
    with Path(source).expanduser().open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if data.startswith(_WORKBOOK_MARKS) and len(data) <= MAX_BYTES:
        if encoding:
            warn(f"{source} is a workbook, which needs no encoding, so {encoding!r} has no effect")
        return _workbook_sheets(data, source, sheet)
    text = decode_text(data, source, MAX_BYTES, encoding)
    if sheet is not None:
        raise ParameterError(f"{source} is no workbook, so it has no sheet {sheet!r}")
    return [Sheet(str(source), each, partial(_text_rows, text, each, source)) for each in ",;\t|"]


def _text_rows(text: str, delimiter: str, path: PathLike) -> Iterator[Row]:
    comments: set[int] = set()

    def lines() -> Iterator[str]:
        for number, line in enumerate(io.StringIO(text), 1):
            if _COMMENT.match(line):
                comments.add(number)
            yield line.replace('"', "") if number in comments else line  # or its quote would swallow rows

    reader, start = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for raw in reader:
            cells = list(map(trimmed, raw))
            if any(cells):
                yield Row(start, cells, start in comments or bool(_COMMENT.match(cells[0])))
            start = reader.line_num + 1
    except csv.Error as problem:
        raise FileFormatError(
            f"{path}, row {start}: this is not valid CSV; is a quote left open? ({problem})"
        ) from None


def _workbook_sheets(data: bytes, path: PathLike, wanted: str | None) -> list[Sheet]:
    try:
        listed = _worksheets(data)
        chosen = [each for each in listed if each.name == wanted or (wanted is None and each.is_visible)]
        cells = {each.name: each.read() for each in chosen}
        for each in cells.values():
            each.spread_merged()
    except FileFormatError as problem:
        raise FileFormatError(f"{path}: {problem}") from None
    except (KeyboardInterrupt, Warning):
        raise
    except BaseException as problem:  # calamine's panics are no Exception
        cause = "is not an .xlsx, .xls or .ods workbook, is damaged, or has a password"
        raise FileFormatError(f"{path} {cause} ({str(problem)[:100]})") from None
    if wanted is not None and not cells:
        raise ParameterError(f"{path}: {unknown('sheet', wanted, [each.name for each in listed])}")
    return [
        Sheet(f"{path}, sheet {name!r}", "", partial(_workbook_rows, each), frozenset(each.hidden_columns))
        for name, each in cells.items()
    ]


def _worksheets(data: bytes) -> list[Worksheet]:
    if not data.startswith(b"PK"):
        return binary.xls_worksheets(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise FileFormatError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB")
    if "xl/workbook.bin" in archive.namelist():
        return binary.xlsb_worksheets(data)
    return (ods if "content.xml" in archive.namelist() else xlsx).worksheets(archive)


def _workbook_rows(cells: Cells) -> Iterator[Row]:
    for index, texts in cells.in_order():
        yield Row(index + 1, texts, bool(_COMMENT.match(next(filter(None, texts)))), index in cells.hidden_rows)


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    """An index of words, or one with a name, is a column too."""
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    for number, stored in enumerate([frame.columns, *frame.itertuples(index=False, name=None)]):
        if any(cells := list(map(as_text, stored))):
            yield Row(number, cells, is_comment=False)
