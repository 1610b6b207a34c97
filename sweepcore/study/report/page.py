"""The whole page: a verdict on each group, the featured surfaces, a key, and then the groups' sections."""

import html
from pathlib import Path

from sweepcore._version import __version__
from sweepcore.bundled import package_folder
from sweepcore.plotting.page import Page, document
from sweepcore.study.published import SHOWN
from sweepcore.study.report.conclusions import badge
from sweepcore.study.report.markup import anchor, prose
from sweepcore.study.report.sections import FEATURED, figure, section
from sweepcore.study.report.values import KINDS, kind_of
from sweepcore.study.verdict import Group

_METHOD = (
    "Each conclusion is tested on a grid that this run has computed. Each published value counts once, for the sizes "
    "that its paper states, and no formula is adjusted to meet one."
)
_EXAMPLES = "These studies go beyond the papers. Each is a file that you can copy and change."


def write_report(groups: list[Group], title: str, path: Path) -> None:
    places = {group.name: f"group{number}" for number, group in enumerate(groups)}
    papers = [group for group in groups if group.paper]
    leading = papers or groups
    examples = groups[len(leading) :]
    featured = _featured(leading)

    body = [
        f"<main><h1>{html.escape(title)}</h1>",
        f'<p class="source">Computed by sweepcore {__version__}. {_METHOD if papers else ""}</p>',
        _cards(leading, places),
        '<p class="source">After the papers come <a href="#examples">further examples</a>.</p>' if examples else "",
        featured,
        _key(groups),
        *(section(group, places[group.name], bool(featured)) for group in leading),
    ]
    if examples:
        body.append(f'<h1 id="examples">Examples</h1><p>{_EXAMPLES}</p>{_cards(examples, places)}')
        body += [section(group, places[group.name], has_featured=False) for group in examples]
    body.append("</main>")

    drawn = [drawn for group in groups for outcome in group.outcomes for drawn in outcome.figures.values()]
    style = (package_folder() / "study" / "report" / "report.css").read_text(encoding="utf-8")
    Page(document(title, "\n".join(body), style, any(figure.surface for figure in drawn))).save(path)


def _cards(groups: list[Group], places: dict[str, str]) -> str:
    return f'<nav class="verdicts">{"".join(_card(group, places[group.name]) for group in groups)}</nav>'


def _card(group: Group, place: str) -> str:
    parts = [f"<strong>{prose(group.name)}</strong>"]
    if conclusions := group.conclusions:
        marks = ["holds" if conclusion.holds else "fails" for conclusion in conclusions]
        parts.append(
            f"<span>{group.on_conclusions}</span>{_bar({mark: marks.count(mark) for mark in ('holds', 'fails')})}"
        )
    if group.on_values:
        checked = {kind: group.counts[kind] for kind in KINDS if kind != SHOWN}
        parts.append(f"<span>{group.on_values}</span>{_bar(checked)}")
    elif group.paper or not conclusions:
        parts.append(f"<span>{'It prints no numbers to compare' if group.paper else group.summary}</span>")
    for conclusion in conclusions:
        if not conclusion.holds:
            parts.append(f'<small><b class="fails">Does not hold:</b> {prose(conclusion.text)}</small>')
    parts += [f"<small>{prose(outcome.study.verdict)}</small>" for outcome in group.outcomes if outcome.study.verdict]
    return f'<a class="verdict" href="{anchor(place)}">{"".join(parts)}</a>\n'


def _bar(counts: dict[str, int]) -> str:
    shares = "".join(f'<i class="{kind}" style="flex: {count}"></i>' for kind, count in counts.items() if count)
    return f'<div class="bar" aria-hidden="true">{shares}</div>' if shares else ""


def _featured(groups: list[Group]) -> str:
    figures = [
        f"<div><h3>{prose(heading)}</h3>{figure(outcome, name)}</div>"
        for group in groups
        for outcome in group.outcomes
        for name, heading in outcome.study.featured.items()
    ]
    return f'<div id="{FEATURED}" class="figures">{"".join(figures)}</div>' if figures else ""


def _key(groups: list[Group]) -> str:
    """Of the words that this page uses."""
    outcomes = [outcome for group in groups for outcome in group.outcomes]
    used = {kind_of(comparison) for outcome in outcomes for comparison in outcome.comparisons}
    entries = []
    if any(outcome.findings for outcome in outcomes):
        holding = "The statement passes its tests at every point that they cover."
        if not all(finding.claim.decides for outcome in outcomes for finding in outcome.findings):
            holding += " A test that is only for comparison does not count."
        entries.append((badge(True), holding))
        entries.append((badge(False), "It fails a test at one point or more, and the report says where."))
    for kind, (mark, meaning) in KINDS.items():
        if kind in used:
            entries.append((f'<b class="badge {kind}">{mark} {kind}</b>', meaning))
    items = "".join(f"<div><dt>{term}</dt><dd>{meaning}</dd></div>" for term, meaning in entries)
    return f'<h3>Key</h3><dl class="key">{items}</dl>' if entries else ""
