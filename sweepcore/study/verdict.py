"""What the studies of one paper, or of another group, come to."""

from collections import Counter
from dataclasses import dataclass

from sweepcore.errors import counted
from sweepcore.study.published import AGREES, ERRATUM, MISMATCH, SHOWN, UNEXPLAINED
from sweepcore.study.run import Outcome


@dataclass
class Group:
    name: str
    outcomes: list[Outcome]

    @property
    def counts(self) -> Counter[str]:
        return Counter(each.status for outcome in self.outcomes for each in outcome.comparisons)

    @property
    def status(self) -> str:
        """The worst among its published values."""
        return next((each for each in (MISMATCH, UNEXPLAINED, ERRATUM, AGREES) if self.counts[each]), SHOWN)

    @property
    def headline(self) -> str:
        words = {
            MISMATCH: "Not reproduced",
            UNEXPLAINED: "Reproduced in part",
            ERRATUM: "Reproduced, with errata",
            AGREES: "Reproduced",
        }
        return words.get(self.status, "Compared" if self.counts else "Drawn")

    @property
    def summary(self) -> str:
        counts = self.counts
        checked = counts.total() - counts[SHOWN]
        parts = [f"{counts[AGREES]} of {checked} published values agree"] if checked else []
        for status, one, several in (
            (ERRATUM, "is an erratum", "are errata"),
            (UNEXPLAINED, "is unexplained", "are unexplained"),
            (MISMATCH, "disagrees", "disagree"),
            (SHOWN, "value is shown for comparison", "values are shown for comparison"),
        ):
            if counts[status]:
                parts.append(f"{counts[status]} {one if counts[status] == 1 else several}")
        figures = sum(len(outcome.figures) for outcome in self.outcomes)
        return ", ".join(parts) or f"{counted(figures, 'figure')}, with no numbers to compare"


def grouped(outcomes: list[Outcome]) -> list[Group]:
    """In the order of their studies' positions. A study of no group makes its own."""
    groups: dict[str, Group] = {}
    for outcome in sorted(outcomes, key=lambda each: each.study.position):
        name = outcome.study.group or outcome.study.title
        groups.setdefault(name, Group(name, [])).outcomes.append(outcome)
    return list(groups.values())
