"""Office Open XML workbooks. The libraries for them see no formats, or fill every cell up to the last."""

import functools
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from sweepcore.inputs.workbooks.cells import GENERAL, MAX_COLUMNS, Cells, Format, Span, Worksheet, trimmed

# The formats that a workbook may use by their numbers alone (ECMA-376, 18.8.30), as far as they change a meaning.
_BUILT_IN = dict.fromkeys([9, 10], "0%") | dict.fromkeys([*range(14, 23), *range(27, 37), 45, 46, 47], "d")


def worksheets(archive: zipfile.ZipFile) -> list[Worksheet]:
    book = _Book(archive)
    return [
        Worksheet(each.attrib["name"], each.get("state", "visible") == "visible", functools.partial(book.cells, part))
        for each in _elements(archive, book.part, "sheet")
        if (part := book.sheet_parts.get(next(value for key, value in each.items() if key.endswith("}id"))))
    ]


class _Book:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        [self.part] = _related(archive, "", "officeDocument").values()
        self.sheet_parts = _related(archive, self.part, "worksheet")

    @functools.cached_property
    def _strings(self) -> list[str]:
        parts = _related(self._archive, self.part, "sharedStrings").values()
        return [_text(each) for part in parts for each in _elements(self._archive, part, "si")]

    @functools.cached_property
    def _formats(self) -> dict[int, Format]:
        """By the number of a cell's style."""
        for part in _related(self._archive, self.part, "styles").values():
            styles = ElementTree.fromstring(self._archive.read(part))
            own = styles.iterfind("{*}numFmts/{*}numFmt")
            codes = _BUILT_IN | {int(each.attrib["numFmtId"]): each.attrib["formatCode"] for each in own}
            used = (int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf"))
            return {style: Format(codes[number]) for style, number in enumerate(used) if number in codes}
        return {}

    def cells(self, part: str) -> Cells:
        cells, row = Cells(), -1
        for element in _elements(self._archive, part, "row", "mergeCell", "col"):
            if _tag(element) == "col":
                if element.get("hidden") in ("1", "true"):
                    last_column = min(int(element.attrib["max"]), MAX_COLUMNS)
                    cells.hidden_columns.update(range(int(element.attrib["min"]) - 1, last_column))
                continue
            if reference := element.get("ref"):
                first, _, last = reference.partition(":")
                cells.merged.append(Span(*_place(first), *_place(last or first)))
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            if element.get("hidden") in ("1", "true"):
                cells.hidden_rows.add(row)
            for cell in element:
                column = _place(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                cells.put(row, column, self._shown(cell) if len(cell) else "")
        return cells

    def _shown(self, cell: Element) -> str:
        kind, parts = cell.get("t", "n"), {_tag(child): child for child in cell}
        shown_as = self._formats.get(int(cell.get("s", 0)), GENERAL)
        if "is" in parts:
            return shown_as.text(_text(parts["is"]))
        value = parts["v"].text if "v" in parts else None
        if not value:  # a formula that no spreadsheet has computed yet is no empty cell
            return f"={parts['f'].text or ''}" if "f" in parts and kind != "str" else ""
        if kind == "n":
            return shown_as.number(float(value))
        if kind == "s":
            return shown_as.text(self._strings[int(value)])
        return str(value == "1") if kind == "b" else trimmed(value)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _elements(archive: zipfile.ZipFile, part: str, *tags: str) -> Iterator[Element]:
    """Each is emptied after its turn, so that a sheet is never held whole."""
    with archive.open(part) as file:
        for _, element in ElementTree.iterparse(file):
            if _tag(element) in tags:
                yield element
                element.clear()


def _related(archive: zipfile.ZipFile, part: str, kind: str) -> dict[str, str]:
    """The parts of this kind that a part refers to, by their ids."""
    folder, name = posixpath.split(part)
    return {
        each.attrib["Id"]: posixpath.normpath(posixpath.join("/", folder, each.attrib["Target"])).lstrip("/")
        for each in _elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        if each.attrib["Type"].endswith(f"/{kind}")
    }


def _text(string: Element) -> str:
    runs = [*string.iterfind("{*}t"), *string.iterfind("{*}r/{*}t")]
    text = "".join(run.text or "" for run in runs)
    return trimmed(re.sub("_x(00[0-9A-F]{2})_", lambda match: chr(int(match[1], 16)), text))


def _place(reference: str) -> tuple[int, int]:
    """The row and the column from 0, of a cell such as B7."""
    letters, column = reference.rstrip("0123456789"), 0
    for letter in letters[:3]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]) - 1, column - 1
