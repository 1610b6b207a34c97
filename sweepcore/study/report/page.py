"""The page that gives a verdict on each paper, and then its figures and published values."""

import html
import urllib.parse
from pathlib import Path

from sweepcore._version import __version__
from sweepcore.bundled import package_folder
from sweepcore.plotting.explore import Page, document
from sweepcore.study.figures import Drawn, image
from sweepcore.study.published import MISMATCH, Comparison
from sweepcore.study.run import Outcome
from sweepcore.study.verdict import Group

text = html.escape


def write_report(groups: list[Group], title: str, path: Path) -> None:
    body = [
        f"<main><h1>{text(title)}</h1>",
        f'<p class="source">Computed by sweepcore {__version__}. No formula is adjusted to meet a printed number.</p>',
        f'<nav class="verdicts">{"".join(_verdict(*each) for each in enumerate(groups))}</nav>',
        *(_section(*each) for each in enumerate(groups)),
        "</main>",
    ]
    has_surfaces = any(figure.surface for group in groups for each in group.outcomes for figure in each.figures)
    style = (package_folder() / "study" / "report" / "report.css").read_text(encoding="utf-8")
    Page(document(title, "\n".join(body), style, has_surfaces)).save(path)


def _verdict(number: int, group: Group) -> str:
    findings = " ".join(outcome.study.verdict for outcome in group.outcomes if outcome.study.verdict)
    return (
        f'<a class="verdict {group.status}" href="#group{number}"><strong>{text(group.name)}</strong>'
        f"<span>{group.headline}</span><small>{group.summary}. {text(findings)}</small></a>\n"
    )


def _section(number: int, group: Group) -> str:
    studies = "".join(_study(outcome, is_alone=len(group.outcomes) == 1) for outcome in group.outcomes)
    return f'<section id="group{number}"><h2>{text(group.name)}</h2>\n<div class="gallery">{studies}</div></section>'


def _study(outcome: Outcome, is_alone: bool) -> str:
    study, figures = outcome.study, outcome.figures
    is_wide = is_alone or len(figures) > 1 or any(figure.is_wide for figure in figures)
    parts = [
        f'<article id="{text(study.name)}" class="{"wide" if is_wide else ""}">',
        f"<h3>{text(study.title)}</h3>" if study.group else "",
        f"<p>{text(study.description)}</p>",
        *(f"<p>{text(answer)}</p>" for answer in outcome.answers),
        f'<div class="figures">{"".join(map(_figure, figures))}</div>',
        *(f'<p class="warning">{text(warning)}</p>' for warning in outcome.unexpected_warnings),
    ]
    if outcome.comparisons:
        is_open = is_alone or any(each.status == MISMATCH for each in outcome.comparisons)
        parts.append(_details(f"Published values ({outcome.tally})", _table(outcome.comparisons), is_open))
    expected = [each for each in outcome.warnings if each not in outcome.unexpected_warnings]
    data = f'<a href="{urllib.parse.quote(study.result_file)}">Data</a>'
    source = f"Model {text(study.model.name)}, after {text(study.model.source)}. {data}"
    notes = f'<p class="source">{source}</p>' + "".join(f'<p class="warning">{text(each)}</p>' for each in expected)
    parts.append(_details("Source, data and expected warnings" if expected else "Source and data", notes, False))
    return "\n".join([*parts, "</article>\n"])


def _details(summary: str, content: str, is_open: bool) -> str:
    return f"<details{' open' if is_open else ''}><summary>{summary}</summary>{content}</details>"


def _figure(figure: Drawn) -> str:
    caption = text(figure.caption)
    if figure.surface:
        caption += f' Drag to turn it, or take the <a href="{urllib.parse.quote(figure.file)}">picture</a>.'
    content = figure.surface or image(figure.file, figure.caption)
    style = "wide" if figure.is_wide else ""
    return f'<figure class="{style}">{content}<figcaption>{caption}</figcaption></figure>\n'


def _table(comparisons: list[Comparison]) -> str:
    remarks = list(dict.fromkeys(each.remark for each in comparisons if each.remark))
    headings = ["Value", "Published", "Computed", "Unit", "Status", "Difference", "At", "Other methods"]
    rows = ["".join(f"<th>{heading}</th>" for heading in headings)]
    for each in comparisons:
        difference = f"{100 * (each.computed / each.published - 1):+.2g}%" if each.published else ""
        others = ", ".join(f"{method} {value:.7g}" for method, value in each.other_methods.items())
        note = f" [{remarks.index(each.remark) + 1}]" if each.remark else ""
        status = f'<td class="{each.status}">{each.status}{note}</td>'
        values = _cells(each.label, f"{each.published:.8g}", f"{each.computed:.8g}", each.unit)
        rows.append(values + status + _cells(difference, each.where, others))
    table = "".join(f"<tr>{row}</tr>\n" for row in rows)
    footnotes = "".join(f"<li>{text(remark)}</li>" for remark in remarks)
    return f'<div class="scroll"><table>\n{table}</table></div><ol>{footnotes}</ol>'


def _cells(*cells: str) -> str:
    return "".join(f"<td>{text(cell)}</td>" for cell in cells)
