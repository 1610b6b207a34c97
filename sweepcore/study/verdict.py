"""What the studies of one paper, or of another group, come to."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from sweepcore.errors import counted
from sweepcore.study.claims.testing import Finding
from sweepcore.study.file import Study
from sweepcore.study.papers import Paper
from sweepcore.study.published import AGREES, ERRATUM, MISMATCH, SHOWN, UNEXPLAINED
from sweepcore.study.run import Outcome

_DIFFERENCES = {
    ERRATUM: ("is an erratum", "are errata"),
    UNEXPLAINED: ("is unexplained", "are unexplained"),
    MISMATCH: ("disagrees", "disagree"),
}


class Tested(NamedTuple):
    finding: Finding
    study: Study


@dataclass
class Conclusion:
    """The claims of a group that have the same text."""

    text: str
    cases: list[Tested]

    @property
    def holds(self) -> bool:
        findings = [case.finding for case in self.cases]
        deciding = [finding for finding in findings if finding.claim.decides]
        return all(finding.holds for finding in deciding or findings)

    @property
    def source(self) -> str:
        return next((case.finding.claim.source for case in self.cases if case.finding.claim.source), "")


@dataclass
class Group:
    name: str
    paper: Paper | None
    outcomes: list[Outcome]

    @property
    def counts(self) -> Counter[str]:
        return sum((outcome.counts for outcome in self.outcomes), Counter())

    @property
    def conclusions(self) -> list[Conclusion]:
        by_text: dict[str, list[Tested]] = {}
        for outcome in self.outcomes:
            for finding in outcome.findings:
                by_text.setdefault(finding.claim.text, []).append(Tested(finding, outcome.study))
        return [Conclusion(text, cases) for text, cases in by_text.items()]

    @property
    def on_conclusions(self) -> str:
        """Such as "9 of 11 conclusions hold"."""
        if not (conclusions := self.conclusions):
            return ""
        holding = sum(conclusion.holds for conclusion in conclusions)
        noun = "conclusion" if self.paper else "claim"
        return f"{holding} of {counted(len(conclusions), noun)} {'holds' if len(conclusions) == 1 else 'hold'}"

    @property
    def on_values(self) -> str:
        """Such as "26 of 37 published values agree, 4 are errata, 7 are unexplained"."""
        counts = self.counts
        if not (checked := counts.total() - counts[SHOWN]):
            return f"{counted(counts[SHOWN], 'published value')} shown for comparison" if counts else ""
        parts = [f"{counts[AGREES]} of {counted(checked, 'published value')} {'agrees' if checked == 1 else 'agree'}"]
        for status, (one, several) in _DIFFERENCES.items():
            if counts[status]:
                parts.append(f"{counts[status]} {one if counts[status] == 1 else several}")
        return ", ".join(parts)

    @property
    def summary(self) -> str:
        figures = sum(len(outcome.figures) for outcome in self.outcomes)
        tested = "; ".join(filter(None, [self.on_conclusions, self.on_values]))
        return tested or f"{counted(figures, 'figure')}, with no numbers to compare"


def grouped(outcomes: list[Outcome], papers: Mapping[str, Paper]) -> list[Group]:
    """The papers first, and all in the order of their studies' positions. A study of no group makes its own."""
    groups: dict[str, Group] = {}
    for outcome in sorted(outcomes, key=lambda outcome: (outcome.study.group not in papers, outcome.study.position)):
        name = outcome.study.group or outcome.study.title
        groups.setdefault(name, Group(name, papers.get(name), [])).outcomes.append(outcome)
    return list(groups.values())
