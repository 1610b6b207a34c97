"""The symmetrical components of three-phase circuits, as outputs of a model that has matrices."""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import partial

from sweepcore.declaration import Block, Cost, Output, Stage, Values
from sweepcore.declaration.circuit import RETURN, Circuit
from sweepcore.declaration.labels import is_named_as_a_return
from sweepcore.errors import ParameterError
from sweepcore.kernels import fortescue
from sweepcore.kernels.jit import Floats
from sweepcore.models.phases import Phases, PhasesOf, doubt_of_return, set_mark

_KINDS = {"positive": 1, "zero": 0}
_PARTS = {"resistance": ("ohm/m", "R"), "reactance": ("ohm/m", "X"), "capacitance": ("F/m", "C")}
NAMES = tuple(f"{kind}_sequence_{part}" for part in _PARTS for kind in _KINDS)
JOIN_THE_NEUTRAL = 'Join a neutral or a sheath to the return with phase="ground"'


def has_no_return(circuit: Circuit) -> bool:
    """Whether there are three phases and nothing else, so that the third stands in for the return."""
    return circuit.row_count == 2 and circuit.returns_by_position


def _validate(phases_of: PhasesOf, kind: str, values: Values) -> None:
    circuit = phases_of(values).circuit
    if has_no_return(circuit):
        if kind == "zero":
            raise ParameterError("a zero sequence needs 3 rows besides the return, and these conductors have no return")
    elif circuit.row_count % 3:
        raise ParameterError(
            f"a sequence value needs 3 row(s) for each circuit besides the return, not {circuit.row_count}; or for "
            f"the positive sequence three phases and no return. {JOIN_THE_NEUTRAL}"
        )


def doubt_of_phases(phases: Phases) -> str:
    """Why each three rows in turn may not be the three phases of a circuit, or nothing."""
    circuit = phases.circuit
    groups = [0, 1, RETURN] if has_no_return(circuit) else list(range(circuit.row_count))
    taken = f"the first {len(groups)} rows are taken as the phases, and these are "
    taken += ", ".join(map(circuit.name_of, groups))
    if _has_a_stranger(phases, groups):
        return f"{taken}. {JOIN_THE_NEUTRAL}"
    if _are_interleaved(phases):
        return f"{taken}. List them circuit by circuit, and end each name with its circuit's number, as in 'A2'"
    return "" if has_no_return(circuit) else doubt_of_return(circuit, changes_results=True)


def _has_a_stranger(phases: Phases, groups: Sequence[int]) -> bool:
    """Whether one of these groups is named as a return is, or is the odd one beside three equal conductors."""
    if any(is_named_as_a_return(phases.circuit.name_of(group), among_three=True) for group in groups):
        return True
    # Circuits may differ from each other.
    if all(phases.are_alike(groups[place - place % 3], group) for place, group in enumerate(groups)):
        return False
    if len(groups) > 3:
        return True
    return any(sum(phases.are_alike(group, other) for other in phases.candidates) >= 3 for group in groups)


def _are_interleaved(phases: Phases) -> bool:
    """Whether the named rows of several circuits belong together in other threes, by their names or their places."""
    circuit = phases.circuit
    rows = range(circuit.row_count)
    if len(rows) < 6 or not any(map(circuit.label_of, rows)):
        return False
    marks = [set_mark(name) for name in circuit.row_names]
    if all(marks.count(mark) == 3 for mark in marks):
        return any(marks[row] != marks[row - row % 3] for row in rows)

    centres = [phases.centre_of(row) for row in rows]

    def distance_to_others(row: int, place: int) -> float:
        """From a row to the two that would be in its circuit if it stood at this place in the list."""
        first = place - place % 3
        return sum(abs(centres[row] - centres[other]) for other in range(first, first + 3) if other != place)

    for one, other in itertools.combinations(rows, 2):
        if one // 3 != other // 3 and phases.are_alike(one, other):
            swapped = distance_to_others(one, other) + distance_to_others(other, one)
            if swapped <= distance_to_others(one, one) + distance_to_others(other, other):
                return True
    return False


def outputs(phases: PhasesOf, *parts: str) -> tuple[Output, ...]:
    return tuple(
        Output(
            f"{kind}_sequence_{part}", _PARTS[part][0], f"{kind}-sequence {part}", f"{_PARTS[part][1]}_{index}",
            ("circuit",), on_request=True, validate=partial(_validate, phases, kind),
        )
        for kind, index in _KINDS.items()
        for part in parts
    )  # fmt: skip


def sizes(rows: int) -> dict[str, int]:
    """A single circuit has no dimension."""
    return {"circuit": rows // 3} if rows >= 6 else {}


def _write(block: Block, part: str, matrices: Floats) -> None:
    if matrices.shape[-1] == 2:
        matrices = (fortescue.with_return_charge if part == "capacitance" else fortescue.with_return_loop)(matrices)
    for kind, found in zip(_KINDS, fortescue.sequences(matrices), strict=True):
        result = block[f"{kind}_sequence_{part}"]
        result[...] = found.reshape(result.shape)


def _impedances(block: Block) -> None:
    _write(block, "resistance", block["resistance"])
    _write(block, "reactance", 2 * math.pi * block["frequency"][:, None, None] * block["inductance"])


def _capacitances(block: Block) -> None:
    _write(block, "capacitance", block["capacitance"])


def stages(has_capacitance: bool) -> Iterator[Stage]:
    cost = Cost(point=100)
    yield Stage(run=_impedances, per_point=("frequency", "resistance", "inductance"), writes=NAMES[:4], cost=cost)
    if has_capacitance:
        yield Stage(run=_capacitances, per_point=("capacitance",), writes=NAMES[4:], cost=cost)
