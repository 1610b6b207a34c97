"""A claim as a study file states it."""

from dataclasses import dataclass
from typing import Any

from sweepcore.errors import ParameterError, brief, unknown
from sweepcore.study.allowance import label_of, listed
from sweepcore.study.keys import Keys, check_keys

RELATIVE_TO = "relative_to"
MINUS = "minus"
DIVIDED_BY = "divided_by"
RELATIVE_TO_PUBLISHED = "relative_to_published"
_COMPARISONS = (RELATIVE_TO, MINUS, DIVIDED_BY, RELATIVE_TO_PUBLISHED)
_TESTS = ("rises_with", "falls_with", "between")
_KEYS: Keys = {
    **dict.fromkeys(["text", "source", "case", "because", "note", "variable", "unit", RELATIVE_TO_PUBLISHED], str),
    **dict.fromkeys(["at", RELATIVE_TO, MINUS, DIVIDED_BY], dict),
    **dict.fromkeys(["rises_with", "falls_with"], (str, list)),
    **dict.fromkeys(["magnitude", "decides"], bool),
    "between": list,
}


@dataclass
class Claim:
    text: str
    source: str  # where it is stated
    case: str  # what tells it from other claims with the same text
    because: str  # why it is expected to fail
    note: str
    decides: bool  # whether the verdict on its text rests on it

    variable: str | None
    at: dict[str, Any]
    comparison: str  # the key that compares the values with others, if any
    reference: Any  # that key's value
    magnitude: bool

    rises_with: list[str]
    falls_with: list[str]
    between: list[Any] | None
    unit: str | None  # of bare bounds


def read_claims(entries: list[Any], published: list[dict[str, Any]]) -> list[Claim]:
    labels = [label_of(entry) for entry in published if "value" in entry]
    return [_claim(entry, f"claim {number}", labels) for number, entry in enumerate(entries, 1)]


def _claim(entry: Any, place: str, published_labels: list[str]) -> Claim:
    check_keys(entry, _KEYS, place, required=("text",))
    if not entry["text"].strip():
        raise ParameterError(f"{place}: `text` is empty; it is the statement that the report shows")
    _check_tests(entry, place)
    comparisons = [key for key in _COMPARISONS if key in entry]
    if len(comparisons) > 1:
        raise ParameterError(f"{place} takes either {comparisons[0]} or {comparisons[1]}, not both")
    comparison = comparisons[0] if comparisons else ""
    if comparison == RELATIVE_TO_PUBLISHED and entry[comparison] not in published_labels:
        raise ParameterError(f"{place}: {unknown('published label', entry[comparison], published_labels)}")
    return Claim(
        text=entry["text"].strip(),
        source=entry.get("source", ""),
        case=entry.get("case", ""),
        because=entry.get("because", "").strip(),
        note=entry.get("note", ""),
        decides=entry.get("decides", True),
        variable=entry.get("variable"),
        at=entry.get("at", {}),
        comparison=comparison,
        reference=entry.get(comparison),
        magnitude=entry.get("magnitude", False),
        rises_with=listed(entry.get("rises_with", [])),
        falls_with=listed(entry.get("falls_with", [])),
        between=entry.get("between"),
        unit=entry.get("unit"),
    )


def _check_tests(entry: dict[str, Any], place: str) -> None:
    if not any(entry.get(key) for key in _TESTS):
        raise ParameterError(f"{place} needs a test: rises_with, falls_with or between")
    for key in ("rises_with", "falls_with"):
        if not all(isinstance(name, str) for name in listed(entry.get(key, []))):
            raise ParameterError(f"{place}: {key} = {brief(entry[key])} must be a parameter's name, or a list of them")
    if "between" in entry and len(entry["between"]) != 2:
        raise ParameterError(
            f"{place}: between = {brief(entry['between'])} must be [LOW, HIGH], with false where there is no bound"
        )
