"""Conductors that share a label make a phase. These are the doubts about labels, and about the order of a list.

A label never changes a circuit by what it seems to say. It only raises a doubt, or settles one.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sweepcore.declaration import Entries, Parameter, Values
from sweepcore.declaration.circuit import GROUND, RETURN, Circuit
from sweepcore.declaration.labels import GROUND_WORDS, is_named_as_a_return
from sweepcore.declaration.values import Arrays
from sweepcore.errors import ParameterError, warn
from sweepcore.kernels.jit import Complexes

PHASE = Parameter("phase", "1", "phase; those that share one are joined at both ends", optional=True, kind="label")
_ALIKE = 1.1  # the ratio of two sizes


def plain_label(label: str) -> str:
    """1.0 is 1; but 1.10 and 1.1 are more likely two names than one number."""
    return re.sub(r"^(-?[0-9]+)\.0*$", r"\1", label)


def phase_labels(values: Values, name: str) -> tuple[str | None, ...]:
    """Each entry's phase, if it has one."""
    return tuple(
        plain_label(values[entry["phase"]].item()) if "phase" in entry else None for entry in values.lists.get(name, [])
    )


def set_mark(label: str) -> str:
    """What the labels of one pair or one circuit share: the 2 of "A2" and "plus 2", or the "tx" of "tx+" and "tx_n"."""
    if number := re.search(r"[0-9]+$", label):
        return number[0]
    return re.sub(r"(plus|minus|pos|neg|[-+−pn])$", "", label.casefold())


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
    """A call's circuit with its conductors, and the fields that give a conductor's size."""

    values: Values
    entries: Entries
    circuit: Circuit
    sizes: tuple[str, ...]

    @cached_property
    def conductors(self) -> list[Arrays]:
        return self.values.entries(self.entries.name)

    @property
    def candidates(self) -> list[int]:
        """The groups that the user may have meant as rows: the rows, and a return that is only listed last."""
        rows = list(range(self.circuit.row_count))
        return [*rows, RETURN] if self.circuit.returns_by_position else rows

    @cached_property
    def positions(self) -> Complexes:
        """Each conductor's centre as x + jy in m, in the call's first design."""
        return np.array([complex(conductor["x"].item(0), conductor["y"].item(0)) for conductor in self.conductors])

    def centre_of(self, group: int) -> complex:
        return complex(self.positions[self.circuit.members(group)].mean())

    def first_of(self, group: int) -> Arrays:
        return self.conductors[self.circuit.groups.index(group)]

    def are_alike(self, one: int, other: int) -> bool:
        """Whether two groups have as many conductors, and the first of each is of about one size."""
        count, least, most = self._extents[one]
        other_count, other_least, other_most = self._extents[other]
        is_apart = (least > _ALIKE * other_most) | (other_least > _ALIKE * most)
        return count == other_count and not is_apart.any()

    @cached_property
    def _extents(self) -> dict[int, tuple[int, np.ndarray, np.ndarray]]:
        """Each group's number of conductors, and the least and the greatest value of each size."""
        extents = {}
        for group in set(self.circuit.groups):
            sizes = [np.asarray(self.first_of(group).get(field, 0.0)) for field in self.sizes]
            least = np.array([size.min() for size in sizes])
            most = np.array([size.max() for size in sizes])
            extents[group] = self.circuit.groups.count(group), least, most
        return extents


PhasesOf = Callable[[Values], Phases]


def needs_rows(phases_of: PhasesOf, what: str, fewest: int, most: float = np.inf) -> Callable[[Values], None]:
    """An output's `validate`, for one that applies only to so many rows."""

    def validate(values: Values) -> None:
        count = phases_of(values).circuit.row_count
        if not fewest <= count <= most:
            wanted = f"{fewest}" if fewest == most else f"at least {fewest}"
            raise ParameterError(f"{what} needs {wanted} row(s) besides the return, not {count}")

    return validate


def doubt_of_return(circuit: Circuit, changes_results: bool) -> str:
    """Why a named phase that is the return only because it is listed last may not be meant as such, or nothing.

    changes_results: whether the results would be other physics with another return, as they are between sources and
        loads. The matrices alone would describe the same cable.
    """
    if not circuit.returns_by_position or circuit.row_count < 2 or not (label := circuit.label_of(RETURN)):
        return ""
    paired = {row for pair in circuit.stated_pairs for row in pair}
    others = [name for row, name in enumerate(circuit.row_names) if row not in paired]
    # A row that is spelt almost as the ground has a warning of its own.
    rivals = [name for name in others if _suggests_a_return(name, circuit) and name.casefold() not in GROUND_WORDS]
    if _suggests_a_return(label, circuit):
        is_doubtful = changes_results and bool(rivals)
    else:
        is_doubtful = bool(others if changes_results else rivals)
    if not is_doubtful:
        return ""
    return (
        f"the return is phase {label!r}, only because it is listed last. To say which {circuit.noun} is the return, "
        f"list it last and give it phase={GROUND!r}"
    )


def _suggests_a_return(name: str, circuit: Circuit) -> bool:
    """N is a neutral, unless it is the partner of a P."""
    has_partner = any(label and label != name and set_mark(label) == set_mark(name) for label in circuit.labels)
    return is_named_as_a_return(name, among_three=not has_partner)
