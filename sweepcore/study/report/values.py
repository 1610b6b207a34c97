"""Published values beside ours: in their source's own layout, or else as a list."""

import html
import itertools
from collections.abc import Iterable

from sweepcore.plotting.unit import printed as printed_unit
from sweepcore.study.digits import alone, difference
from sweepcore.study.published import AGREES, COMPUTED, ERRATUM, MISMATCH, SHOWN, UNEXPLAINED, Comparison
from sweepcore.study.report.markup import prose
from sweepcore.study.tables import Heading, Table

REFITTED = "refitted"
# The mark of each kind of value, and what the report's key says of it.
KINDS = {
    AGREES: ("✓", "Our value meets the published one, to the stated tolerance."),
    ERRATUM: (
        "✗",
        "The published value does not follow from its source's own formula and sizes, and we give the one that does.",
    ),
    UNEXPLAINED: ("?", "The two differ, and we have not shown why. Any cause that we name is a guess."),
    MISMATCH: ("!", "The two differ by more than the study allows for, so the run has failed."),
    REFITTED: ("≈", "The two meet only after we changed an input. That suggests a cause, and counts as no agreement."),
    SHOWN: ("", "A measurement, a time or another program's result. It stands beside ours, and is not counted."),
}


def kind_of(comparison: Comparison) -> str:
    return REFITTED if comparison.is_refitted and comparison.status == AGREES else comparison.status


def laid_out(table: Table) -> str:
    """The unit is named once for the whole table, or else for each column, or else in each cell."""
    comparisons = list(table.cells.values())
    remarks = _remarks(comparisons)
    unit = _common_unit(comparisons)
    columns = table.columns
    is_mixed = {column: not _common_unit(table.column(column)) for column in columns}

    lines = _column_headings(table, with_units=not unit)
    previous: Heading = ()
    for row in table.rows:
        cells = [_cell(table.cells.get((row, column)), remarks, with_unit=is_mixed[column]) for column in columns]
        lines.append(_row_heading(row, previous) + "".join(cells))
        previous = row

    caption = f"<b>{prose(table.name)}.</b> {prose(table.title)} {html.escape(_how_to_read(comparisons, unit))}"
    return f'<div class="table"><p class="caption">{caption}</p>{_table(lines, "layout")}{_footnotes(remarks)}</div>\n'


def listed(comparisons: list[Comparison]) -> str:
    remarks = _remarks(comparisons)
    has_others = any(comparison.other_methods for comparison in comparisons)
    headings = ["Value", "At", "Published", "Computed", "Unit", "Difference", "Status"]
    headings += ["Other methods"] if has_others else []
    lines = ["".join(f'<th scope="col">{heading}</th>' for heading in headings)]
    for comparison in comparisons:
        kind = kind_of(comparison)
        words = [comparison.label, comparison.where, comparison.published_text, comparison.computed_text]
        words += [printed_unit(comparison.unit), _difference(comparison)]
        line = "".join(f"<td>{prose(word)}</td>" for word in words)
        line += f'<td class="{kind}">{KINDS[kind][0]} {kind}{_reference(comparison, remarks)}</td>'
        if has_others:
            others = ", ".join(f"{method}: {alone(value)}" for method, value in comparison.other_methods.items())
            line += f"<td>{prose(others)}</td>"
        lines.append(line)
    return f'<div class="table">{_table(lines, "list")}{_footnotes(remarks)}</div>\n'


def _how_to_read(comparisons: list[Comparison], unit: str) -> str:
    in_unit = f", in {unit}" if unit else ""
    if all(comparison.status == COMPUTED for comparison in comparisons):
        return f"The values are ours{in_unit}."
    return f"Each cell shows the published value and then ours{in_unit}."


def _column_headings(table: Table, with_units: bool) -> list[str]:
    """A line for each thing that runs across. A heading spans the columns that share it."""
    columns = table.columns
    depth = len(columns[0])
    lines = []
    for level in range(1, depth + 1):
        names = table.row_names if level == depth else [""] * len(table.row_names)
        line = "".join(f'<th scope="col">{prose(name)}</th>' for name in names)
        for heading, run in itertools.groupby(column[:level] for column in columns):
            unit = _common_unit(table.column(heading))
            words = f"{heading[-1]} ({unit})" if with_units and unit else heading[-1]
            line += f'<th scope="col" colspan="{len(list(run))}">{prose(words)}</th>'
        lines.append(line)
    return lines


def _common_unit(comparisons: Iterable[Comparison]) -> str:
    units = {comparison.unit for comparison in comparisons}
    return printed_unit(units.pop()) if len(units) == 1 else ""


def _row_heading(row: Heading, previous: Heading) -> str:
    """As in print, a word that only repeats the one above it is left out."""
    words = ["" if row[: level + 1] == previous[: level + 1] else word for level, word in enumerate(row)]
    return "".join(f'<th scope="row">{prose(word)}</th>' for word in words)


def _cell(comparison: Comparison | None, remarks: list[str], with_unit: bool) -> str:
    if comparison is None:
        return "<td></td>"
    kind = kind_of(comparison)
    reference = _reference(comparison, remarks)
    unit = printed_unit(comparison.unit) if with_unit else ""
    computed = html.escape(f"{comparison.computed_text} {unit}".rstrip())
    if kind == COMPUTED:
        return f'<td><span class="ours">{computed}{reference}</span></td>'
    gap = "" if comparison.status == AGREES else _difference(comparison)
    parts = [
        f'<span class="printed">{prose(comparison.published_text)}</span>',
        f'<span class="ours">{computed} {KINDS[kind][0]}{reference}</span>',
        f"<small>{gap}</small>" if gap else "",
    ]
    return f'<td class="{kind}" title="{kind}">{"".join(parts)}</td>'


def _difference(comparison: Comparison) -> str:
    """There is none between two percentages, or between the times of two machines."""
    return (
        ""
        if comparison.unit == "%" or comparison.point is None
        else difference(comparison.published, comparison.computed)
    )


def _table(lines: list[str], style: str) -> str:
    rows = "".join(f"<tr>{line}</tr>\n" for line in lines)
    return f'<div class="scroll" tabindex="0"><table class="{style}">\n{rows}</table></div>'


def _remarks(comparisons: list[Comparison]) -> list[str]:
    return list(dict.fromkeys(comparison.remark for comparison in comparisons if comparison.remark))


def _reference(comparison: Comparison, remarks: list[str]) -> str:
    """In brackets, since a raised number would read as a power."""
    return f' <span class="reference">[{remarks.index(comparison.remark) + 1}]</span>' if comparison.remark else ""


def _footnotes(remarks: list[str]) -> str:
    items = "".join(f"<li>{prose(remark)}</li>" for remark in remarks)
    return f'<ol class="footnotes">{items}</ol>' if remarks else ""
