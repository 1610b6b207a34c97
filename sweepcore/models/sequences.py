"""The symmetrical components of three-phase circuits, as outputs of a model that has matrices."""

import math
from collections.abc import Iterator
from functools import partial

from sweepcore.declaration import Block, Cost, Output, Stage, Values
from sweepcore.errors import ParameterError
from sweepcore.kernels import fortescue
from sweepcore.kernels.jit import Floats
from sweepcore.models.phases import PhasesOf, warn_of_strangers

_KINDS = {"positive": 1, "zero": 0}
_PARTS = {"resistance": ("ohm/m", "R"), "reactance": ("ohm/m", "X"), "capacitance": ("F/m", "C")}


def _validate(phases_of: PhasesOf, kind: str, values: Values) -> None:
    phases = phases_of(values)
    if phases.count == 2 and phases.returns_by_a_phase:
        if kind == "zero":
            raise ParameterError("a zero sequence needs 3 rows besides the return, and these conductors have no return")
        warn_of_strangers(phases.with_return_as_row(), 3)
    elif phases.count % 3:
        raise ParameterError(
            f"a sequence value needs 3 row(s) for each circuit besides the return, not {phases.count}; or for the "
            "positive sequence three phases and no return. Join a neutral or a sheath to the return"
        )
    else:
        warn_of_strangers(phases, phases.count)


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
    names = tuple(f"{kind}_sequence_{part}" for part in _PARTS for kind in _KINDS)
    cost = Cost(point=100)
    yield Stage(run=_impedances, per_point=("frequency", "resistance", "inductance"), writes=names[:4], cost=cost)
    if has_capacitance:
        yield Stage(run=_capacitances, per_point=("capacitance",), writes=names[4:], cost=cost)
