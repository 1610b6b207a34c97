"""OpenDocument workbooks. A cell holds both its value and the text that it shows."""

import re
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from sweepcore.inputs.workbooks.cells import MAX_COLUMNS, Cells, Look, Span, Worksheet, trimmed

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
# What stands before a number as it is shown, its digits or fraction, and what follows.
_SHOWN = re.compile(r"([^0-9]*?)([.,]?[0-9](?:[0-9.,'’ /]*[0-9])?)[.,]?(?:E[-+]?[0-9]+)?(.*)", re.DOTALL)


def worksheets(archive: zipfile.ZipFile) -> list[Worksheet]:
    sheets, hidden_styles, cells, row, column = [], set(), Cells(), 0, 0
    with archive.open("content.xml") as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag == f"{_TABLE}table-row":
                row += _add_rows(cells, row, element)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                is_visible = element.get(f"{_TABLE}style-name") not in hidden_styles
                sheets.append(_worksheet(element.get(f"{_TABLE}name", ""), is_visible, cells))
                cells, row, column = Cells(), 0, 0
            elif element.tag == f"{_TABLE}table-column":
                first, column = column, column + _count(element, "columns-repeated")
                if not _is_visible(element):
                    cells.hidden_columns.update(range(first, min(column, MAX_COLUMNS)))
            elif element.tag == f"{_STYLE}style" and any(each.get(f"{_TABLE}display") == "false" for each in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
    return sheets


def _worksheet(name: str, is_visible: bool, cells: Cells) -> Worksheet:
    return Worksheet(name, is_visible, lambda: cells)


def _is_visible(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") == "visible"


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _add_rows(cells: Cells, first: int, element: Element) -> int:
    """Returns the number of equal rows that the element stands for."""
    rows, column = range(first, first + _count(element, "rows-repeated")), 0
    for cell in element:
        repeats = _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (text := _shown(cell)):
            for row in rows:
                for offset in range(min(repeats, MAX_COLUMNS + 1)):
                    cells.put(row, column + offset, text)
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if height * width > 1:
                cells.merged.append(Span(first, column, first + height - 1, column + width - 1))
        column += repeats
    if first in cells.rows and not _is_visible(element):
        cells.hidden_rows.update(rows)
    return len(rows)


def _shown(cell: Element) -> str:
    text = trimmed("\n".join(map(_words, cell.iterfind(f"{_TEXT}p"))))
    kind = cell.get(f"{_OFFICE}value-type")
    if kind == "date":
        return cell.attrib[f"{_OFFICE}date-value"][:10]
    if kind not in ("float", "percentage", "currency") or text.startswith(("#", "Err:")):
        return text or cell.get(f"{_OFFICE}string-value", "") or cell.get(f"{_TABLE}formula", "").removeprefix("of:")
    value = float(cell.attrib[f"{_OFFICE}value"])
    before, digits, after = match.groups() if (match := _SHOWN.fullmatch(text)) else ("", "", "")
    if value < 0:
        before = before.rstrip("-−")
    if kind == "percentage":
        return Look(before, 2, after if "%" in after else "%").of(value)
    return Look(before, _thousands(value, digits) if after else 0, after.strip(" )")).of(value)


def _thousands(value: float, digits: str) -> int:
    """The power of ten by which a format such as 0.0,," MHz" scales: that which takes the value to what is shown."""
    *groups, last = re.split("[.,]", re.sub("['’ ]", "", digits))
    if "/" in digits:
        return 0
    # The last mark is a decimal one, or else it parts thousands.
    for decimals in (len(last) if groups else 0, 0):
        shown = int("".join([*groups, last])) / 10**decimals
        for power in (0, -3, -6, -9, -12):
            if abs(abs(value) * 10.0**power - shown) <= 0.51 * 10.0**-decimals:
                return power
    return 0


def _words(element: Element) -> str:
    parts = [" " if element.tag in (f"{_TEXT}s", f"{_TEXT}tab") else element.text or ""]
    for child in element:
        parts += [_words(child), child.tail or ""]
    return "".join(parts)
