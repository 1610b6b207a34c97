"""The warnings that a sweep gives at its end, from the counts that its checks and its blocks have made."""

from collections import Counter

from sweepcore.declaration import Model
from sweepcore.errors import ImpossibleWarning, ValidityWarning, counted, sorted_out, warn

CAUSES_SHOWN = 6


def warn_of_counts(model: Model, warning_counts: Counter[str]) -> None:
    for message, category, causes in notices(model, warning_counts):
        warn(message, category, {f"{model.name}: {cause}": count for cause, count in causes.items()})


def notices(model: Model, warning_counts: Counter[str]) -> list[tuple[str, type[Warning], Counter[str]]]:
    """Each warning's message and category, and the causes that it counts."""
    causes, messages = sorted_out(warning_counts)
    found: list[tuple[str, type[Warning], Counter[str]]] = [(*message, Counter()) for message in messages]
    if impossible := causes[ImpossibleWarning]:
        text = f"{model.name}: points are impossible in a model that it calls, and NaN there: {listed(impossible)}"
        found.append((text, ImpossibleWarning, impossible))
    if doubtful := causes[ValidityWarning]:
        found.append((f"{model.name}: {listed(doubtful)}", ValidityWarning, doubtful))
    return found


def listed(counts: Counter[str]) -> str:
    parts = [f"{cause} ({counted(count, 'point')})" for cause, count in counts.items()]
    more = len(parts) - CAUSES_SHOWN
    return "; ".join(parts[:CAUSES_SHOWN]) + (f"; and {more} more" if more > 0 else "")
