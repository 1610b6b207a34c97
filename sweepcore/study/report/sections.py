"""A group's section: its conclusions, its geometry, its studies in order, and its misprints."""

import html
import itertools

from sweepcore.study.figures import image
from sweepcore.study.file import Study
from sweepcore.study.notation import plain
from sweepcore.study.papers import Paper
from sweepcore.study.published import MISMATCH
from sweepcore.study.report.conclusions import conclusions_of
from sweepcore.study.report.markup import anchor, details, link, prose
from sweepcore.study.report.values import laid_out, listed
from sweepcore.study.run import Outcome
from sweepcore.study.verdict import Group

FEATURED = "surfaces"  # the place of the figures at the top of the page


def section(group: Group, identity: str, has_featured: bool) -> str:
    """`has_featured`: the page shows its featured surfaces at the top, so here they are only pictures."""
    parts = [f'<section id="{identity}"><h2>{prose(group.name)}</h2>']
    if group.paper:
        parts.append(f'<p class="source">{prose(group.paper.citation)}</p>')
        parts.append(f'<div class="opening"><div>{conclusions_of(group)}</div>{_geometry(group.paper)}</div>')
    else:
        parts.append(conclusions_of(group))
    parts.append('<div class="gallery">')
    for _, together in itertools.groupby(group.outcomes, lambda outcome: outcome.study.heading or outcome.study.name):
        parts.append(_article(list(together), group, has_featured))
    parts.append("</div>")
    if group.paper:
        parts.append(_misprints(group.paper))
    return "\n".join([*parts, "</section>\n"])


def figure(outcome: Outcome, name: str, can_turn: bool = True) -> str:
    study, drawn = outcome.study, outcome.figures[name]
    links = [link(drawn.file, "Picture"), *_files(study, drawn.data)]
    content = image(drawn.file, plain(drawn.caption))
    if drawn.surface and can_turn:
        content = drawn.surface
        links.insert(0, "Drag to turn it")
    elif drawn.surface:
        links.insert(0, f'<a href="{anchor(FEATURED)}">Turn it at the top</a>')
    caption = f'{prose(drawn.caption)} <span class="files">{" · ".join(links)}</span>'
    return f'<figure class="{"wide" if drawn.is_wide else ""}">{content}<figcaption>{caption}</figcaption></figure>\n'


def _files(study: Study, data: str) -> list[str]:
    return [link(data, "netCDF"), link(study.copy_file, "Study file")]


def _geometry(paper: Paper) -> str:
    sketch = f'<figure class="sketch">{paper.sketch}<figcaption>{prose(paper.sketch_caption)}</figcaption></figure>'
    return f"<aside><h3>The problem</h3><p>{prose(paper.subject)}</p>{sketch}</aside>"


def _misprints(paper: Paper) -> str:
    items = "".join(f"<dt>{prose(place)}</dt><dd>{prose(text)}</dd>" for place, text in paper.misprints.items())
    caveat = "We read a scanned copy, so a slip in a formula may be the scan's and not the authors'."
    return f'<h3>Misprints, and what the paper leaves open</h3><p>{caveat}</p><dl class="misprints">{items}</dl>'


def _article(outcomes: list[Outcome], group: Group, has_featured: bool) -> str:
    """The studies under one heading."""
    first = outcomes[0].study
    drawn = [drawn for outcome in outcomes for drawn in outcome.figures.values()]
    is_in_full = group.paper is not None or len(group.outcomes) == 1
    is_wide = is_in_full or len(drawn) > 1 or any(figure.is_wide for figure in drawn)

    parts = [f'<article id="{html.escape(first.name)}" class="{"wide" if is_wide else ""}">']
    parts += [f'<span id="{html.escape(outcome.study.name)}"></span>' for outcome in outcomes[1:]]
    if first.group:
        parts.append(f"<h3>{prose(first.heading or first.title)}</h3>")
    parts.append(f"<p>{' '.join(prose(outcome.study.description) for outcome in outcomes)}</p>")
    for outcome in outcomes:
        parts += [f"<p>{html.escape(answer)}</p>" for answer in outcome.answers]
        parts += map(_warning, outcome.unexpected_warnings)
    parts.append(_exhibits(outcomes, has_featured))
    parts += [_values_of_no_table(outcome, is_in_full) for outcome in outcomes]
    parts.append(_sources(outcomes))
    return "\n".join([*parts, "</article>\n"])


def _exhibits(outcomes: list[Outcome], has_featured: bool) -> str:
    """Figures stand two abreast. A table may take the place beside an odd one."""
    tables = [laid_out(table) for outcome in outcomes for table in outcome.tables]
    figures = [
        figure(outcome, name, can_turn=not (has_featured and name in outcome.study.featured))
        for outcome in outcomes
        for name in outcome.figures
    ]
    narrow = sum(not drawn.is_wide for outcome in outcomes for drawn in outcome.figures.values())
    exhibits = tables + figures if outcomes[0].study.leads_with_tables else figures + tables
    return f'<div class="figures {"odd" if narrow % 2 else ""}">{"".join(exhibits)}</div>'


def _values_of_no_table(outcome: Outcome, is_in_full: bool) -> str:
    if not (values := [comparison for comparison in outcome.comparisons if not comparison.table]):
        return ""
    counts = any(not value.is_refitted for value in values)
    is_open = (is_in_full and counts) or any(value.status == MISMATCH for value in values)
    return details(f"Published values ({len(values)})", listed(values), is_open)


def _sources(outcomes: list[Outcome]) -> str:
    parts = []
    for outcome in outcomes:
        study = outcome.study
        model = f"Study {study.name}: model {study.model.name}, after {study.model.source}."
        parts.append(f'<p class="source">{html.escape(model)} {" · ".join(_files(study, study.result_file))}</p>')
        parts += map(_warning, outcome.expected_warnings)
    has_warnings = any(outcome.expected_warnings for outcome in outcomes)
    return details("Source, data and expected warnings" if has_warnings else "Source and data", "".join(parts))


def _warning(message: str) -> str:
    return f'<p class="warning">{html.escape(message)}</p>'
