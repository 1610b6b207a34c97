"""Running a study: its sweep, its figures and its comparisons."""

import warnings
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from sweepcore.errors import ImpossibleWarning, InputWarning, ParameterError, ValidityWarning
from sweepcore.study.compute import compute
from sweepcore.study.figures import Drawn, draw
from sweepcore.study.file import Study
from sweepcore.study.published import Comparison, compare
from sweepcore.study.questions import in_words


@dataclass
class Outcome:
    study: Study
    figures: list[Drawn]
    comparisons: list[Comparison]
    warnings: list[str]
    answers: list[str]  # to its design questions

    @property
    def tally(self) -> str:
        counts = Counter(comparison.status for comparison in self.comparisons)
        compared = ", ".join(f"{status}: {count}" for status, count in counts.items())
        return "; ".join(filter(None, [*self.answers, compared])) or "no published values"

    @property
    def unexpected_warnings(self) -> list[str]:
        return [each for each in self.warnings if not any(words in each for words in self.study.expected_warnings)]


def run_study(study: Study, folder: Path, threads: int | None = None, progress: bool | None = None) -> Outcome:
    """Write the study's result and figures into `folder`, and compare its published values."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            for category in (ValidityWarning, ImpossibleWarning, InputWarning):
                warnings.simplefilter("always", category)
            with compute(study, threads, {}, folder / study.result_file, progress) as dataset:
                comparisons = [comparison for entry in study.published for comparison in compare(dataset, entry)]
                figures = [draw(study, name, dataset, folder, threads) for name in study.figures]
                answers = in_words(dataset, study.questions)
    except ParameterError as problem:
        raise ParameterError(f"study {study.name}: {problem}") from None
    return Outcome(
        study, figures, comparisons, list(dict.fromkeys(str(warning.message) for warning in caught)), answers
    )
