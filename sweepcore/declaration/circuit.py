"""How the conductors of a call are connected: its rows, its return, its idle wires, its pairs and its driven rows.

This is the one place that decides it. Models, outputs, drawings, tables and exports all ask a `Circuit`.
Conductors and rows are counted from 0 here, and from 1 in words.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from sweepcore.errors import ParameterError, unknown

GROUND = "ground"  # the phase that joins a wire to the return
RETURN, IDLE = -1, -2  # in place of a row; an idle conductor carries no net current
BOTH_ENDS = "both_ends"
ALL_ALONG = "all_along"
FLOATING = "floating"
ONE_END = "one_end"  # the near end, wherever the end matters
NEAR_END = "near_end"
FAR_END = "far_end"
CONNECTIONS = (BOTH_ENDS, ALL_ALONG, FLOATING, ONE_END, NEAR_END, FAR_END)
EARTHED_ONCE = (ONE_END, NEAR_END, FAR_END)

# Conductors that share a phase are joined to each other if their connections are of one kind.
_JOINED = 0
_KINDS = {
    BOTH_ENDS: _JOINED,
    ALL_ALONG: _JOINED,
    FLOATING: 1,
    ONE_END: 2,
    NEAR_END: 2,
    FAR_END: 3,
}  # in the groups' order
_IDLE_WORDS = {
    FLOATING: "floating",
    ONE_END: "earthed at one end",
    NEAR_END: "earthed at the near end",
    FAR_END: "earthed at the far end",
}
_MOST_LISTED = 12

Pair = tuple[int, int]


def usual_pairs(row_count: int) -> tuple[Pair, ...]:
    """Rows 1 and 2, and then rows 3 and 4, as far as there are so many."""
    return ((0, 1), (2, 3))[: row_count // 2]


@dataclass(frozen=True)
class Circuit:
    """Conductors that are joined make a group. The rows come first, then the groups that float, then the earthed ones.

    noun: what one conductor is called, such as "wire".
    labels, connections: each conductor's phase, if it has one, and its connection.
    surroundings: the "shield", "plane" or "earth" that is the return, if there is one.
    groups: each conductor's group, or `RETURN`.
    tubes: the conductors that have a bore.
    stated_pairs: the rows that the call names as pairs.
    driven: the rows that have a source or a current, in a call that has any.
    """

    noun: str
    labels: tuple[str | None, ...]
    connections: tuple[str, ...]
    surroundings: str
    groups: tuple[int, ...]
    row_count: int
    tubes: tuple[int, ...] = ()
    stated_pairs: tuple[Pair, ...] = ()
    driven: tuple[int, ...] | None = None

    @cached_property
    def rows(self) -> tuple[int, ...]:
        """Each conductor's row, or `RETURN` or `IDLE`."""
        return tuple(group if group < self.row_count else IDLE for group in self.groups)

    @cached_property
    def row_names(self) -> tuple[str, ...]:
        return tuple(self.name_of(row) for row in range(self.row_count))

    @property
    def idle_groups(self) -> range:
        return range(self.row_count, max(self.groups) + 1)

    @property
    def returns_by_position(self) -> bool:
        """Whether the return is the phase that happens to be listed last, since nothing else is."""
        return not self.surroundings and RETURN in self.groups and self.label_of(RETURN) != GROUND

    @property
    def pairs(self) -> tuple[Pair, ...]:
        """Those that the call names, or else the usual ones."""
        return self.stated_pairs or usual_pairs(self.row_count)

    def members(self, group: int) -> list[int]:
        return [conductor for conductor, own in enumerate(self.groups) if own == group]

    def label_of(self, group: int) -> str | None:
        return self.labels[self.groups.index(group)]

    def name_of(self, group: int) -> str:
        """A group's phase, or else its conductor, such as "wire 3"."""
        return self.label_of(group) or f"{self.noun} {self.groups.index(group) + 1}"

    def connection_of(self, group: int) -> str:
        return self.connections[self.groups.index(group)]

    def is_screen(self, row: int) -> bool:
        return all(conductor in self.tubes for conductor in self.members(row))

    def is_driven(self, row: int, source: Any, load: Any) -> Any:
        """Where a row with these resistances at its ends, in ohm, is a source of crosstalk.

        An open source drives nothing. A row that is shorted at both ends is a guard, and a screen that is shorted at
        the near end and open at the far one is earthed there. A short alone is an ideal voltage source.
        """
        is_earthed = (source == 0) & ((load == 0) | ((load == np.inf) & self.is_screen(row)))
        return (source != np.inf) & np.logical_not(is_earthed)

    def with_pairs(self, pairs: Sequence[Sequence[str]]) -> "Circuit":
        """A row goes by its phase, by its conductor's name such as "wire 3", or by its number."""
        stated = tuple((self._find_row(plus), self._find_row(minus)) for plus, minus in pairs)
        paired = [row for pair in stated for row in pair]
        for row in paired:
            if paired.count(row) > 1:
                raise ParameterError(f"pairs names {self.row_names[row]!r} twice; each pair has two rows of its own")
        return replace(self, stated_pairs=stated)

    def _find_row(self, name: str) -> int:
        if name in self.row_names:
            return self.row_names.index(name)
        conductors = [f"{self.noun} {index + 1}" for index in range(len(self.labels))]
        for row, *names in zip(self.rows, self.labels, conductors, strict=True):
            if name not in names:
                continue
            if row == IDLE:
                raise ParameterError(f"pairs: {name!r} is no row, since its connection lets it carry no current")
            if row == RETURN:
                raise ParameterError(
                    f"pairs: {name!r} is the return, and a pair is two rows beside the return. Give another "
                    f"{self.noun} phase={GROUND!r}. A pair alone is one row, which has a characteristic_impedance"
                )
            return row
        numbers = [str(row + 1) for row in range(self.row_count)]
        # Where phases are numbers themselves, another number is more likely a slip than a row's place.
        if name in numbers and not any(row_name.isdecimal() for row_name in self.row_names):
            return numbers.index(name)
        raise ParameterError(f"pairs: {unknown('phase', name, self.row_names)}")

    def notes_on(self, row: int) -> list[str]:
        """What sets a row apart from the usual one, such as "pair 1 +"."""
        notes = []
        for number, pair in enumerate(self.stated_pairs, 1):
            if row in pair:
                notes.append(f"pair {number} {'+−'[pair.index(row)]}")
        if self.driven is not None and row not in self.driven:
            notes.append("not driven")
        return notes

    def idle_words(self) -> list[str]:
        """Such as "floating: wire 3", for each connection that leaves a conductor idle."""
        phrases = []
        for connection, words in _IDLE_WORDS.items():
            if idle := [conductor for conductor, own in enumerate(self.connections) if own == connection]:
                phrases.append(f"{words}: {self.numbered(idle)}")
        return phrases

    def describe(self, pairs_in_use: int = 0) -> str:
        """The circuit in one line. Of pairs that the call does not name, only the `pairs_in_use` are shown."""
        parts = [f"Rows: {_listed([self._row_words(row) for row in range(self.row_count)])}"]
        parts.append(f"Return: {self.return_words()}")
        parts += (phrase.capitalize() for phrase in self.idle_words())
        if shown := self.stated_pairs or self.pairs[:pairs_in_use]:
            pairs = [f"{self.row_names[plus]} with {self.row_names[minus]}" for plus, minus in shown]
            parts.append(f"Pairs: {_listed(pairs)}")
        if self.driven is not None:
            names = [self.row_names[row] for row in self.driven]
            parts.append(f"Driven: {'all rows' if len(names) == self.row_count > 1 else _listed(names)}")
        return ". ".join(parts) + "."

    def numbered(self, conductors: Sequence[int]) -> str:
        """Such as "wire 3", or "wires 1, 4 to 9"."""
        runs: list[list[int]] = []
        for conductor in conductors:
            if runs and runs[-1][-1] == conductor:
                runs[-1].append(conductor + 1)
            else:
                runs.append([conductor + 1])
        words = [f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
        return f"{self.noun}{'s' if len(conductors) > 1 else ''} {', '.join(words)}"

    def _row_words(self, row: int) -> str:
        label, conductors = self.label_of(row), self.numbered(self.members(row))
        return f"{row + 1} = {label} ({conductors})" if label else f"{row + 1} = {conductors}"

    def return_words(self) -> str:
        parts = [f"the {self.surroundings}"] if self.surroundings else []
        if members := self.members(RETURN):
            label = self.label_of(RETURN)
            parts.append(self.numbered(members) if label in (None, GROUND) else f"{label} ({self.numbered(members)})")
        return (" and ".join(parts) or "none") + (", listed last" if self.returns_by_position else "")


def _listed(items: Sequence[str]) -> str:
    more = len(items) - _MOST_LISTED
    return ", ".join(items[:_MOST_LISTED] or ["none"]) + (f" and {more} more" if more > 0 else "")


@functools.lru_cache(maxsize=64)
def connect(
    noun: str,
    labels: tuple[str | None, ...],
    connections: tuple[str, ...],
    surroundings: str = "",
    tubes: tuple[int, ...] = (),
    has_ground: bool = True,
) -> Circuit:
    """The circuit of these conductors. One with no label is a phase of its own, and rows are in order of appearance.

    The return is the `surroundings`, with any conductors of the phase `GROUND` where the model `has_ground`. With
    neither, it is the phase of the last conductor that is not idle.
    """
    for number, connection in enumerate(connections, 1):
        if connection not in CONNECTIONS:
            raise ParameterError(f"{noun} {number} has an {unknown('connection', connection, CONNECTIONS)}")
    # A key tells a group: its kind of connection, and its phase or else its one conductor.
    phases = [conductor if label is None else label for conductor, label in enumerate(labels)]
    keys = [(_KINDS[connection], phase) for connection, phase in zip(connections, phases, strict=True)]
    joined = [key for key in keys if key[0] == _JOINED]
    returning: tuple[int, int | str] = (_JOINED, GROUND)
    is_return_stated = surroundings or (has_ground and returning in joined)
    if joined and not is_return_stated:
        returning = joined[-1]

    distinct = [key for key in dict.fromkeys(keys) if key != returning]
    distinct.sort(key=lambda key: key[0])
    groups = tuple(RETURN if key == returning else distinct.index(key) for key in keys)
    row_count = sum(kind == _JOINED for kind, _ in distinct)
    return Circuit(noun, labels, connections, surroundings, groups, row_count, tubes)
