"""Conductors that share a label: the rows that they make."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sweepcore.declaration import Entries, Parameter, Values
from sweepcore.declaration.labels import GROUND_WORDS, is_named_as_a_return
from sweepcore.errors import ParameterError, warn

PHASE = Parameter("phase", "1", "phase; those that share one are joined at both ends", optional=True, kind="label")
RETURN, IDLE = -1, -2  # in place of a row; an idle conductor carries no net current
_ALIKE = 1.1  # the ratio of two sizes


def plain_label(label: str) -> str:
    """1.0 is 1; but 1.10 and 1.1 are more likely two names than one number."""
    return re.sub(r"^(-?[0-9]+)\.0*$", r"\1", label)


def phase_labels(values: Values, name: str) -> list[str | None]:
    """Each entry's phase, if it has one."""
    return [
        plain_label(values[entry["phase"]].item()) if "phase" in entry else None for entry in values.lists.get(name, [])
    ]


def rows_of(labels: Sequence[str | None], return_phase: str | None = None) -> list[int]:
    """Each conductor's row of the matrices from 0, in order of first appearance, or `RETURN`.

    A conductor with no label is a phase of its own. Without a `return_phase`, the last conductor's is the return.
    """
    phases = [index if label is None else label for index, label in enumerate(labels)]
    returning = phases[-1] if return_phase is None else return_phase
    row_phases = [phase for phase in dict.fromkeys(phases) if phase != returning]
    return [RETURN if phase == returning else row_phases.index(phase) for phase in phases]


def row_names(labels: Sequence[str | None], rows: Sequence[int], prefix: str) -> list[str]:
    """Each row's phase, or its conductor, such as "wire 3"."""
    firsts = (rows.index(row) for row in range(max(rows) + 1))
    return [labels[first] or f"{prefix} {first + 1}" for first in firsts]


def warn_of_lookalikes(labels: Sequence[str | None], name: str, ground: str = "") -> None:
    """Warn of labels that differ only in case or spaces, and of other words for `ground` if the model has one."""
    seen: dict[str, str] = {}
    if labels.count("-") > 1 and "+" not in labels:
        warn(f"{name}: '-' was read as a phase, which joins those conductors; for no phase, leave the field empty")
    for label in filter(None, dict.fromkeys(labels)):
        plain = "".join(label.split()).casefold()
        if ground and label != ground and plain in GROUND_WORDS:
            warn(
                f"{name}: phase {label!r} was read as an ordinary phase; write {ground!r} to join the return, "
                "or another name to keep it apart"
            )
        elif seen.setdefault(plain, label) != label:
            warn(
                f"{name}: phases {seen[plain]!r} and {label!r} were read as separate; spell them alike to join "
                "them, or more differently to keep them apart"
            )


@dataclass
class Phases:
    """A list of conductors with the row of each, and the fields that give a conductor's size."""

    values: Values
    entries: Entries
    rows: Sequence[int]
    sizes: tuple[str, ...]
    returns_by_a_phase: bool = True  # and not by a shield, a plane or conductors that are called the ground

    @property
    def count(self) -> int:
        return max(self.rows) + 1

    @property
    def names(self) -> list[str]:
        return row_names(phase_labels(self.values, self.entries.name), self.rows, self.entries.prefix)

    def with_return_as_row(self) -> "Phases":
        return replace(self, rows=[self.count if row == RETURN else row for row in self.rows])

    def are_alike(self, one: int, other: int) -> bool:
        """Whether two rows have as many conductors, and the first of each is of about one size."""
        if not self.rows.count(one) or self.rows.count(one) != self.rows.count(other):
            return False
        conductors = self.values.entries(self.entries.name)
        first, second = (conductors[self.rows.index(row)] for row in (one, other))
        for field in self.sizes:
            a, b = (np.asarray(conductor.get(field, 0.0)) for conductor in (first, second))
            if a.min() > _ALIKE * b.max() or b.min() > _ALIKE * a.max():
                return False
        return True


PhasesOf = Callable[[Values], Phases]


def needs_rows(phases: PhasesOf, what: str, fewest: int, most: float, as_a_set: int) -> Callable[[Values], None]:
    """An output's `validate`, for one that applies only to so many rows, and takes the first of them `as_a_set`."""

    def validate(values: Values) -> None:
        found = phases(values)
        count = found.count
        if not fewest <= count <= most:
            wanted = f"{fewest}" if fewest == most else f"at least {fewest}"
            cause = f"{what} needs {wanted} row(s) besides the return, not {count}"
            if count == 1 and fewest == as_a_set == 2:
                cause += ". A pair alone is one row, which has a characteristic_impedance"
            raise ParameterError(cause)
        if as_a_set > 1:
            warn_of_strangers(found, as_a_set)

    return validate


def warn_of_strangers(phases: Phases, count: int) -> None:
    if _has_a_stranger(phases, count):
        warn(
            f"the first {count} rows are taken as {'the pair' if count == 2 else 'the phases'}, and these are "
            f"{', '.join(phases.names[:count])}. "
            + ("List a screen or a drain last, or join it" if count == 2 else "Join a screen or a neutral")
            + " to the return"
        )


def _has_a_stranger(phases: Phases, count: int) -> bool:
    """Whether one of the first rows is named as a return is, or is the odd one beside a set of equal conductors."""
    if any(is_named_as_a_return(name, among_three=count > 2) for name in phases.names[:count]):
        return True
    if all(phases.are_alike(row - row % 3, row) for row in range(count)):  # circuits may differ from each other
        return False
    if count > 3:
        return True
    everyone = set(phases.rows) - {IDLE}
    return any(sum(phases.are_alike(row, other) for other in everyone) >= count for row in range(count))
