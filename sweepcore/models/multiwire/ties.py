"""A length of cable whose wires are joined or earthed only at its ends.

The matrices for each metre eliminate such wires, as if they were joined all along. A line needs them as further rows,
which we call ties. Wires that do meet all along make one bundle. Each bundle but the first of its group is a tie, whose
current comes back through that first one and whose voltage counts from it, so that it is shorted at both ends. Each
idle group is a tie as well, with the ends that its connection gives it.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from sweepcore.declaration import Block, Values
from sweepcore.declaration.circuit import BOTH_ENDS, RETURN, Circuit
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.models.multiwire import bands, contacts, nested, wiring
from sweepcore.models.multiwire.contacts import Contacts

_MOST_GAPS = 2**22  # that are worked out at once


class Row(NamedTuple):
    """A row of the line: one of the cable's, or a tie."""

    wire: int  # the first of its bundle
    partner: int | None  # through which its current comes back, if not through the return
    connection: str


class Line(NamedTuple):
    """The line of one pattern of contacts."""

    rows: list[Row]
    loops: Floats  # currents as [wire, loop]: those of the rows, and then those that circulate in a bundle
    levels: list[int]  # for each wire, the row whose bundle it is in, or `RETURN`

    @property
    def voltages(self) -> Floats:
        """Each bundle's voltage for 1 V on each row, as [bundle, row]."""
        voltages = np.eye(len(self.rows))
        for bundle, row in enumerate(self.rows):
            if row.partner is not None and self.levels[row.partner] != RETURN:
                voltages[bundle, self.levels[row.partner]] = 1
        return voltages


def _firsts_of_bundles(joined: contacts.Mask) -> list[int | None]:
    """For each wire, the first wire that it meets directly or through others, or None if it meets the surroundings."""
    reached = joined | np.eye(len(joined), dtype=bool)
    for _ in range(len(joined).bit_length()):  # each round doubles the length of the chains that are followed
        reached = reached @ reached
    return [None if wires[-1] else int(wires.argmax()) for wires in reached[:-1]]


def _line(circuit: Circuit, met: Contacts) -> Line:
    """For the contacts of one design. An idle group that is shorted stays eliminated, as it is for each metre."""
    shorted = {group for group, is_shorted in zip(circuit.groups, met.shorted, strict=True) if is_shorted}
    firsts = _firsts_of_bundles(met.joined)
    groups = [group for group in range(max(circuit.groups) + 1) if group not in shorted]
    rows = [Row(circuit.groups.index(group), None, circuit.connection_of(group)) for group in groups]
    circulating = []
    for wire, group in enumerate(circuit.groups):
        lead = wiring.lead_of(circuit, wire)
        if wire == lead:
            continue
        if group in shorted:
            circulating.append(wiring.loop(circuit, wire, lead))
        elif wire == firsts[wire]:
            rows.append(Row(wire, lead, BOTH_ENDS))
        else:
            circulating.append(wiring.loop(circuit, wire, firsts[wire]))
    loops = [wiring.loop(circuit, row.wire, row.partner) for row in rows] + circulating
    places: dict[int | None, int] = {row.wire: place for place, row in enumerate(rows)}
    return Line(rows, np.column_stack(loops), [places.get(first, RETURN) for first in firsts])


def _may_have_ties(circuit: Circuit) -> bool:
    return len(circuit.groups) > circuit.row_count + (not circuit.surroundings)


def _rows(values: Values) -> list[Row]:
    """The rows that any design of the call has, which leaves out the contacts that only some of them have."""
    circuit = wiring.circuit(values)
    count = len(circuit.groups)
    met = Contacts(np.zeros((count + 1, count + 1), bool), np.zeros(count, bool))
    if math.prod(contacts.shape_of(values)) * count**2 <= _MOST_GAPS:
        with np.errstate(all="ignore"):
            joined, shorted = contacts.find(circuit, contacts.circles_of(values))
        designs = tuple(range(shorted.ndim - 1))
        met = Contacts(np.asarray(joined.all(axis=designs)), np.asarray(shorted.all(axis=designs)))
    return _line(circuit, met).rows


def connections(values: Values) -> tuple[str, ...]:
    """How each tie of a call is connected at the ends, in the order in which they follow the cable's rows."""
    circuit = wiring.circuit(values)
    if "length" not in values or not _may_have_ties(circuit):
        return ()
    return tuple(row.connection for row in _rows(values)[circuit.row_count :])


def _patterns(block: Block, call_rows: list[Row]) -> Iterator[tuple[contacts.Mask, Line, list[int]]]:
    """The designs of a block that have the same contacts, their line, and its rows' places among the call's."""
    circuit = wiring.circuit(block.inputs)
    joined, shorted = contacts.find(circuit, contacts.circles_in(block))
    keys = np.packbits(np.column_stack([joined.reshape(len(joined), -1), shorted]), axis=1)
    _, firsts, kinds = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    for kind, first in enumerate(firsts):
        line = _line(circuit, Contacts(joined[first], shorted[first]))
        yield kinds.ravel() == kind, line, [call_rows.index(row) for row in line.rows]


def _padded(matrices: np.ndarray, places: list[int], size: int) -> np.ndarray:
    """A tie that a design lacks becomes a line like its first row, coupled to nothing, and so has no effect."""
    if len(places) == size:
        return matrices
    padded = np.zeros((*matrices.shape[:-2], size, size), matrices.dtype)
    padded[..., range(size), range(size)] = matrices[..., :1, 0]
    rows, cols = np.ix_(places, places)
    padded[..., rows, cols] = matrices
    return padded


class Solver:
    """The matrices of a call's line, with its ties."""

    def __init__(self, values: Values) -> None:
        self._rows = _rows(values)
        self.size = len(self._rows)

    def impedance(self, block: Block) -> int:
        """Fill in the block's `resistance` and `inductance`, and return how many points missed the tolerance."""
        missed = 0
        for chosen, line, places in _patterns(block, self._rows):
            part = nested.part_of(block, chosen)
            shape = (*part["resistance"].shape[:2], len(line.rows))
            part["shield_resistance"] = np.zeros(shape)
            part["resistance"], part["inductance"] = np.empty((2, *shape, len(line.rows)))
            missed += bands.over_bands(partial(nested.impedance, loops=line.loops), part)
            for name in ("resistance", "inductance"):
                block[name][chosen] = _padded(part[name], places, self.size)
        return missed

    def capacitance(self, block: Block, dispersion: Complexes) -> Complexes:
        """As `nested.capacitance`."""
        matrices = np.empty((len(dispersion), self.size, self.size), complex)
        for chosen, line, places in _patterns(block, self._rows):
            part = nested.part_of(block, chosen)
            of_bundles = nested.between_levels(part, dispersion[chosen], line.levels)
            with np.errstate(invalid="ignore"):
                matrices[chosen] = _padded(line.voltages.T @ of_bundles @ line.voltages, places, self.size)
            block.warning_counts += part.warning_counts
        return matrices
