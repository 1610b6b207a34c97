"""A group's conclusions, each with its verdict and the tests that the verdict rests on."""

from sweepcore.study.report.markup import anchor, details, prose
from sweepcore.study.verdict import Conclusion, Group, Tested


def conclusions_of(group: Group) -> str:
    if not (conclusions := group.conclusions):
        return ""
    heading = "What the paper concludes" if group.paper else "Claims"
    items = "".join(_conclusion(conclusion, has_one_study=len(group.outcomes) == 1) for conclusion in conclusions)
    return f'<h3>{heading}</h3>\n<ol class="conclusions">{items}</ol>\n'


def badge(holds: bool) -> str:
    return '<b class="badge holds">Holds</b>' if holds else '<b class="badge fails">Does not hold</b>'


def _conclusion(conclusion: Conclusion, has_one_study: bool) -> str:
    """Why it fails is always in view. Its tests are folded away where there are many conclusions to read."""
    source = f' <span class="source">{prose(conclusion.source)}</span>' if conclusion.source else ""
    remarks = []
    for finding, _ in conclusion.cases:
        remarks += [finding.claim.because] if not finding.holds else []
        remarks.append(finding.claim.note)
    remark = " ".join(filter(None, dict.fromkeys(remarks)))

    tests = f'<ul class="tests">{"".join(_test(case, has_one_study) for case in conclusion.cases)}</ul>'
    is_open = has_one_study or not all(case.finding.holds for case in conclusion.cases)
    count = len(conclusion.cases)
    parts = [
        f'<p class="statement">{prose(conclusion.text)}{source}</p>',
        f"<p>{prose(remark)}</p>" if remark else "",
        details("The test" if count == 1 else f"The {count} tests", tests, is_open),
    ]
    return f"<li>{badge(conclusion.holds)}<div>{''.join(parts)}</div></li>\n"


def _test(case: Tested, has_one_study: bool) -> str:
    finding, study = case
    claim = finding.claim
    name = ", ".join(filter(None, [claim.case, "" if claim.decides else "only for comparison"]))
    parts = [
        f"<b>{prose(name[0].upper() + name[1:])}.</b>" if name else "",
        f"We test whether {prose(finding.test)}.",
        prose(finding.evidence),
        "" if has_one_study else f'<a href="{anchor(study.name)}">See the study</a>.',
    ]
    return f'<li class="{"holds" if finding.holds else "fails"}">{" ".join(filter(None, parts))}</li>'
