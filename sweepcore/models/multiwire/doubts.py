"""Where a cable's circuit may not be the one that was meant."""

import itertools
from collections.abc import Collection

import numpy as np

from sweepcore.declaration import Values
from sweepcore.declaration.circuit import EARTHED_ONCE, FLOATING, GROUND, RETURN, Circuit
from sweepcore.declaration.line_outputs import CROSSTALK, OF_A_PAIR, OF_TWO_PAIRS
from sweepcore.errors import warn
from sweepcore.kernels.lines.figures import Figures
from sweepcore.models import materials, sequences
from sweepcore.models.lines import ends, steps
from sweepcore.models.multiwire import propagation, wiring
from sweepcore.models.pairs import doubt_of_pairs
from sweepcore.models.phases import Phases, doubt_of_return

_FEWEST_IN_SCREENS = 6  # wires, to make two screens
_ROUNDNESS = 2  # the ratio of a screen's greatest radius to its least, at most


def warn_of_results(values: Values, results: Collection[str]) -> None:
    """The doubts that bear on these results, whether they were asked for or not."""
    phases = wiring.phases_of(values)
    circuit = phases.circuit
    doubts = [_doubt_of_order(phases, set(results))]
    if any(name in results for name in materials.CAPACITANCES):
        doubts.append(_doubt_of_earthing(circuit))
    if any(output.name in results for output in CROSSTALK):
        doubts.append(ends.doubt_of_sources(values, circuit))
    for doubt in filter(None, doubts):
        warn(doubt)


def pairs_among(results: Collection[str]) -> int:
    """How many pairs these results refer to."""
    if any(output.name in results for output in OF_TWO_PAIRS):
        return 2
    of_one_pair = [*propagation.OF_A_PAIR, *(output.name for output in (*OF_A_PAIR, steps.DIFFERENTIAL))]
    return int(any(name in results for name in of_one_pair))


def _doubt_of_order(phases: Phases, results: set[str]) -> str:
    """One wrong place in the list may raise several doubts, so only the first is told."""
    pairs = pairs_among(results)
    if pairs and (doubt := doubt_of_pairs(phases, pairs)):
        return doubt
    if not results.isdisjoint(sequences.NAMES):
        return sequences.doubt_of_phases(phases)
    has_ends = "length" in phases.values and not results.isdisjoint([*Figures._fields, *steps.NAMES])
    return doubt_of_return(phases.circuit, changes_results=has_ends or pairs > 0)


def _doubt_of_earthing(circuit: Circuit) -> str:
    earthed = [wire for wire, connection in enumerate(circuit.connections) if connection in EARTHED_ONCE]
    if not earthed or not circuit.returns_by_position:
        return ""
    return (
        f"the cable has no shield, plane, earth or ground, so what is earthed at one end ({circuit.numbered(earthed)}) "
        f"is tied to {circuit.name_of(RETURN)}, which is listed last. If that is meant, give {circuit.name_of(RETURN)} "
        f"phase={GROUND!r}. For a screen that is apart from the signal, give connection={FLOATING!r}"
    )


def warn_of_joined_idle_wires(phases: Phases) -> None:
    """A shared label joins idle wires at both ends. That is right for one screen, and wrong for several sheaths."""
    circuit = phases.circuit
    for group in circuit.idle_groups:
        members, label = circuit.members(group), circuit.label_of(group)
        if len(members) > 1 and (label == GROUND or _are_several_screens(phases, members)):
            warn(
                f"multiwire: the wires with phase {label!r} and connection {circuit.connection_of(group)!r} are joined "
                "to each other at both ends, so currents circulate in them. To keep them apart, leave the phase out or "
                f"give each screen its own. For sheaths that are bonded at both ends, give phase={GROUND!r} alone"
            )


def _are_several_screens(phases: Phases, members: list[int]) -> bool:
    """Whether these are tubes side by side, or strands that do not lie on one circle."""
    tubes = [wire for wire in members if wire in phases.circuit.tubes]
    for one, other in itertools.combinations(tubes, 2):
        widest = max(phases.conductors[tube]["radius"].item(0) for tube in (one, other))
        if abs(phases.positions[one] - phases.positions[other]) > widest:
            return True
    if tubes or len(members) < _FEWEST_IN_SCREENS:
        return False
    radii = abs(phases.positions[members] - phases.positions[members].mean())
    rows = [phases.centre_of(row) for row in range(phases.circuit.row_count)]
    nearest_rows = abs(phases.positions[members][:, None] - rows).argmin(axis=1)
    return bool(radii.max() > _ROUNDNESS * radii.min() and len(np.unique(nearest_rows)) > 1)
