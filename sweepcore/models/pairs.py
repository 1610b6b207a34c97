"""The pairs that the differential outputs refer to: the parameter, and the doubts where a call leaves it out."""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from sweepcore.declaration import Entries, Output, Parameter, Values
from sweepcore.declaration.circuit import RETURN, Pair
from sweepcore.declaration.labels import is_named_as_a_return
from sweepcore.errors import ParameterError
from sweepcore.kernels.jit import Floats
from sweepcore.models.phases import Phases, PhasesOf, needs_rows, plain_label, set_mark

PAIRS = Entries(
    "pairs",
    "pair",
    "pairs of the differential outputs, each as (plus, minus), if they are not rows 1 and 2 and then rows 3 and 4",
    (
        Parameter("plus", "1", "phase of the row that is driven positive", kind="label"),
        Parameter("minus", "1", "phase of the pair's other row", kind="label"),
    ),
    most=32,
    in_order=("plus", "minus"),
)
_EQUAL = 1e-3  # the relative difference below which two distances or sizes count as equal


def stated(values: Values) -> list[tuple[str, str]]:
    """The two names of each pair in the call."""
    return [
        (plain_label(pair["plus"].item()), plain_label(pair["minus"].item())) for pair in values.entries(PAIRS.name)
    ]


def of_pairs(phases_of: PhasesOf, output: Output, count: int, most_rows_unasked: float = np.inf) -> Output:
    """The output, for one that refers to the first `count` pairs."""

    def is_usual(values: Values) -> bool:
        circuit = phases_of(values).circuit
        return len(circuit.pairs) >= count and (bool(circuit.stated_pairs) or circuit.row_count <= most_rows_unasked)

    return replace(output, validate=_needs_pairs(phases_of, output.name, count), is_usual=is_usual)


def _needs_pairs(phases_of: PhasesOf, what: str, count: int) -> Callable[[Values], None]:
    def validate(values: Values) -> None:
        circuit = phases_of(values).circuit
        if circuit.row_count == count == 1:
            raise ParameterError(
                f"{what} needs at least 2 row(s) besides the return, not 1. A pair alone is one row, which has a "
                "characteristic_impedance"
            )
        needs_rows(phases_of, what, 2 * count)(values)
        if len(circuit.pairs) < count:
            raise ParameterError(f"{what} is from the first of pairs to the second, and pairs has only one")

    return validate


def doubt_of_pairs(phases: Phases, count: int) -> str:
    """Why the first `count` pairs of rows may not be the pairs that are meant, or nothing."""
    circuit = phases.circuit
    if circuit.stated_pairs:
        return ""
    free = phases.candidates
    are_evident = True
    for pair in circuit.pairs[:count]:
        are_evident &= _is_evident(phases, pair, free)
        free = [row for row in free if row not in pair]
    if are_evident:
        return ""
    names = ", ".join(circuit.row_names[: 2 * count])
    example = ", ".join(['("plus", "minus")', '("plus 2", "minus 2")'][:count])
    return (
        f"the first {2 * count} rows are taken as the pair{'s' if count > 1 else ''} of the differential outputs, and "
        f"these are {names}. Say which phases are meant, as in pairs=[{example}], and give a screen or a drain "
        'phase="ground"'
    )


def _is_evident(phases: Phases, pair: Pair, free: Sequence[int]) -> bool:
    """Whether no other two of the `free` groups are as likely to be meant."""
    circuit = phases.circuit
    if any(is_named_as_a_return(circuit.row_names[row], among_three=False) for row in pair):
        return False
    couples = _couples(phases, free)
    if not couples:
        return len(free) == 2 or not _has_names(phases, pair)
    if pair not in couples:
        return False
    # The order of wires with no names is all that can tell them apart. That of named ones may be an accident.
    couples = [couple for couple in couples if RETURN not in couple]
    if len(couples) == 1 or not _has_names(phases, pair):
        return True
    return _is_singled_out(phases, pair, couples)


def _is_singled_out(phases: Phases, pair: Pair, couples: Sequence[Pair]) -> bool:
    """Whether the names or the places pick this couple, or one just like it, in whatever order they are listed."""
    circuit = phases.circuit
    if numbers := _numbers(circuit.row_names[row] for couple in couples for row in couple):
        return {circuit.row_names[row] for row in pair} == set(sorted(numbers, key=numbers.__getitem__)[:2])
    if marked := _marked(phases, couples):
        first = min(marked, key=lambda couple: sorted(circuit.row_names[row] for row in couple))
        return pair == first or (pair in marked and _are_congruent(phases, marked))
    closest = _closest(phases, couples)
    rows = [row for couple in closest for row in couple]
    can_be_parted_otherwise = len(set(rows)) < len(rows) and len(set(rows)) > 3  # as in a ribbon or a star quad
    return pair in closest and not can_be_parted_otherwise and _are_congruent(phases, closest)


def _has_names(phases: Phases, pair: Pair) -> bool:
    return any(phases.circuit.label_of(row) for row in pair)


def _numbers(names: Iterable[str]) -> dict[str, int]:
    """Each name's number, if they all only count one word, as "L1" and "L2" do. They then give their own order."""
    matches = {name: re.fullmatch(r"(.*?)([0-9]{1,9})", name) for name in names}
    if len({match and match[1] for match in matches.values()}) > 1:
        return {}
    return {name: int(match[2]) for name, match in matches.items() if match}


def _couples(phases: Phases, free: Sequence[int]) -> list[Pair]:
    """Each two groups of one size. Among insulated wires, the bare ones are drains or screens."""
    insulated = [group for group in free if "insulation_thickness" in phases.first_of(group)]
    cores = [group for group in insulated or free if not phases.circuit.is_screen(group)]
    return [couple for couple in itertools.combinations(cores, 2) if phases.are_alike(*couple)]


def _marked(phases: Phases, couples: Sequence[Pair]) -> list[Pair]:
    """The couples whose labels belong to each other and to no third row, as "tx+" and "tx-" do."""
    marks = {row: set_mark(phases.circuit.row_names[row]) for couple in couples for row in couple}
    shared = list(marks.values())
    return [(one, other) for one, other in couples if marks[one] == marks[other] and shared.count(marks[one]) == 2]


def _closest(phases: Phases, couples: Sequence[Pair]) -> list[Pair]:
    centres = [phases.centre_of(row) for row in range(phases.circuit.row_count)]
    spacings = [abs(centres[one] - centres[other]) for one, other in couples]
    limit = (1 + _EQUAL) * min(spacings)
    return [couple for couple, spacing in zip(couples, spacings, strict=True) if spacing <= limit]


def _are_congruent(phases: Phases, couples: Sequence[Pair]) -> bool:
    """Whether the cable looks the same from each of these couples, so that it does not matter which is taken."""
    first, *others = (_outlook(phases, couple) for couple in couples)
    return all(np.allclose(first, other, rtol=_EQUAL, atol=1e-12) for other in others)


def _outlook(phases: Phases, couple: Pair) -> Floats:
    """A couple's own numbers, and its distances to all the conductors and to the surroundings, in no order."""
    circuit = phases.circuit
    centres = np.array([phases.centre_of(row) for row in couple])
    distances = abs(phases.positions[:, None] - centres)
    is_return = np.array(circuit.groups) == RETURN
    outlook = [np.sort(distances[among], axis=None) for among in (is_return, ~is_return)]
    if circuit.surroundings:
        outlook.append(np.sort(abs(centres) if circuit.surroundings == "shield" else centres.imag))
    for field in phases.entries.fields:
        if field.kind != "label" and field.quantity != "current" and field.name not in ("x", "y"):
            own = (np.asarray(phases.first_of(row).get(field.name, 0.0)).item(0) for row in couple)
            outlook.append(np.sort(list(own)))
    return np.concatenate(outlook)
