"""Running a study: its sweep, its comparisons and claims, and its figures."""

import contextlib
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import xarray as xr

from sweepcore.errors import ImpossibleWarning, InputWarning, ParameterError, ValidityWarning
from sweepcore.storage.files import replacing
from sweepcore.study.allowance import label_of
from sweepcore.study.claims.testing import Finding, judge
from sweepcore.study.compute import compute
from sweepcore.study.figures import Drawn, draw
from sweepcore.study.file import Study
from sweepcore.study.published import COMPUTED, Comparison, compare
from sweepcore.study.questions import in_words
from sweepcore.study.tables import Table, lay_out
from sweepcore.study.timings import timed


@dataclass
class Outcome:
    study: Study
    comparisons: list[Comparison]
    tables: list[Table]  # of those comparisons that have a place in one
    findings: list[Finding]
    answers: list[str]  # to its design questions
    warnings: list[str]
    figures: dict[str, Drawn] = field(default_factory=dict)

    @property
    def counts(self) -> Counter[str]:
        """The statuses of the published values. Each counts once, for the inputs that its source states."""
        as_stated = [comparison for comparison in self.comparisons if not comparison.is_refitted]
        return Counter(comparison.status for comparison in as_stated if comparison.status != COMPUTED)

    @property
    def tally(self) -> str:
        compared = ", ".join(f"{status}: {count}" for status, count in self.counts.items())
        holding = sum(finding.holds for finding in self.findings)
        claims = f"claims that hold: {holding} of {len(self.findings)}" if self.findings else ""
        return "; ".join(filter(None, [*self.answers, compared, claims])) or "no published values"

    @property
    def expected_warnings(self) -> list[str]:
        return [warning for warning in dict.fromkeys(self.warnings) if self._is_expected(warning)]

    @property
    def unexpected_warnings(self) -> list[str]:
        return [warning for warning in dict.fromkeys(self.warnings) if not self._is_expected(warning)]

    def _is_expected(self, warning: str) -> bool:
        return any(phrase in warning for phrase in self.study.expected_warnings)


def run_study(study: Study, folder: Path, threads: int | None = None, progress: bool | None = None) -> Outcome:
    """Write the study's result and figures into `folder`, and test its published values and its claims."""
    with examined(study, folder, threads, progress) as (outcome, dataset):
        for name in study.figures:
            outcome.figures[name], told = draw_figure(study, name, dataset, folder, threads)
            outcome.warnings += told
    return outcome


@contextlib.contextmanager
def examined(
    study: Study, folder: Path, threads: int | None, progress: bool | None
) -> Iterator[tuple[Outcome, xr.Dataset]]:
    """All of a study but its figures, and its open result, from which they can be drawn."""
    with contextlib.ExitStack() as stack:
        with _listening(study) as told:
            dataset = stack.enter_context(compute(study, threads, {}, folder / study.result_file, progress))
            _copy_study_file(study, folder)
            study.notation.check(dataset, [COMPUTED, *map(label_of, study.published)])
            comparisons = [value for entry in study.published for value in compare(dataset, entry, study.notation)]
            comparisons += map(timed, study.timings)
            tables = [lay_out(layout, comparisons, study.notation) for layout in study.tables]
            findings = [judge(claim, dataset, study.published, study.notation) for claim in study.claims]
            answers = in_words(dataset, study.questions)
        yield Outcome(study, comparisons, tables, findings, answers, told), dataset


def draw_figure(
    study: Study, name: str, dataset: xr.Dataset, folder: Path, threads: int | None
) -> tuple[Drawn, list[str]]:
    """The figure, and the warnings that it brought."""
    with _listening(study) as told:
        drawn = draw(study, name, dataset, folder, threads)
    return drawn, told


@contextlib.contextmanager
def _listening(study: Study) -> Iterator[list[str]]:
    """Our own warnings go into the list, which is filled at the end. A fault is told as one of this study."""
    told: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        for category in (ValidityWarning, ImpossibleWarning, InputWarning):
            warnings.simplefilter("always", category)
        try:
            yield told
        except ParameterError as problem:
            raise ParameterError(f"study {study.name}: {problem}") from None
    told += [str(warning.message) for warning in caught]


def _copy_study_file(study: Study, folder: Path) -> None:
    """The report links to the copy, so that its folder is whole wherever it is sent."""
    copy = folder / study.copy_file
    copy.parent.mkdir(exist_ok=True)
    if not (copy.exists() and copy.samefile(study.path)):
        with replacing(copy) as temporary:
            temporary.write_text(study.text, encoding="utf-8", newline="")
