"""A list of wires, bars, layers or points from a table, with one entry a row."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from sweepcore.declaration import Entries, Parameter
from sweepcore.errors import ParameterError, brief, unknown, warn
from sweepcore.inputs.header import Vocabulary
from sweepcore.inputs.names import fields_of
from sweepcore.inputs.table import Source, leave_out, read_table


def read_entries(
    source: Source, entries: Entries, encoding: str | None = None, sheet: str | None = None
) -> list[dict[str, Any]]:
    """Each row's fields in SI. An empty cell leaves out a field that is not required."""
    fields = fields_of(entries)
    if entries.is_of_labels and isinstance(source, str) and not Path(source).suffix:
        raise ParameterError(
            f"{entries.name} = {brief(source)} must be a list of ({', '.join(entries.in_order)}), or on the command "
            f"line {entries.name}={','.join(entries.in_order).upper()}"
        )

    def find(name: str) -> Parameter:
        if name not in fields:
            raise ParameterError(unknown("field", name, fields))
        return fields[name]

    table = read_table(source, Vocabulary(entries.name, find, list(fields)), encoding, sheet)
    if len(table.rows) > entries.most:
        raise ParameterError(f"{entries.name} must have at most {entries.most} entries, not {len(table.rows)}")
    if not any(field.required for field in entries.fields) and table.rows[-1] >= table.first_row + len(table.rows):
        warn(
            f"{entries.name}: the table's empty rows and comments are passed over, so those below them move up. "
            "To keep a row's place, give it one value"
        )
    if table.names and table.names.heading.text:
        leave_out(table.names, "; to join or to label conductors, head it phase" if "phase" in fields else "")
    listed: dict[int, dict[str, Any]] = {row: {} for row in table.rows}
    for name, column in table.columns.items():
        filled = {row: cell for row, cell in column.words().items() if cell or fields[name].required}
        values = list(filled.values())
        if filled and fields[name].kind != "label":
            values = replace(column, cells=filled).read(fields[name]).typed.tolist()
        for row, value in zip(filled, values, strict=True):
            listed[row][name] = value
    return list(listed.values())
