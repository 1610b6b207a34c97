"""Excel's binary workbooks: the old .xls through xlrd, and .xlsb through calamine."""

import functools
import io
from typing import Any

from sweepcore.errors import warn
from sweepcore.inputs.workbooks.cells import Cells, Format, Span, Worksheet, as_text


def xls_worksheets(data: bytes) -> list[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [Worksheet(each.name, not each.visibility, functools.partial(_xls_cells, each)) for each in book.sheets()]


def _xls_cells(sheet: Any) -> Cells:
    import xlrd

    formats = [Format(sheet.book.format_map[style.format_key].format_str or "") for style in sheet.book.xf_list]
    cells = Cells(merged=[Span(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells])
    cells.hidden_rows.update(row for row, info in sheet.rowinfo_map.items() if info.hidden)
    cells.hidden_columns.update(column for column, info in sheet.colinfo_map.items() if info.hidden)
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                cells.put(row, column, formats[cell.xf_index].number(cell.value))
            elif cell.ctype == xlrd.XL_CELL_TEXT:
                cells.put(row, column, formats[cell.xf_index].text(as_text(cell.value)))
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                cells.put(row, column, xlrd.error_text_from_code[cell.value])
            else:
                cells.put(row, column, as_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value))
    return cells


def xlsb_worksheets(data: bytes) -> list[Worksheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    warn("the formats, merged cells and errors of an .xlsb workbook cannot be seen; save it as .xlsx to have them read")
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        Worksheet(each.name, each.visible == SheetVisibleEnum.Visible, functools.partial(_xlsb_cells, book, each.name))
        for each in book.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]


def _xlsb_cells(book: Any, name: str) -> Cells:
    cells = Cells()
    for row, values in enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False)):
        for column, value in enumerate(values):
            cells.put(row, column, as_text(value))
    return cells
