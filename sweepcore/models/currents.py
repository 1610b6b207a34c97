"""The currents that a call gives its wires or bars, and the outputs of conductors that carry them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Block, Entries, Finding, Output, Parameter, Values, impossible
from sweepcore.declaration.circuit import GROUND, IDLE, RETURN, Circuit
from sweepcore.declaration.labels import BARS, numbering
from sweepcore.declaration.values import Arrays
from sweepcore.errors import ParameterError, warn
from sweepcore.kernels.jit import Complexes
from sweepcore.models.common import CURRENT_DENSITY
from sweepcore.models.phases import Phases, phase_labels

POSITION = (Parameter("x", "m", "horizontal position", "x"), Parameter("y", "m", "vertical position", "y"))
_FIELDS = ("current", "current_phase")
_EACH = ("conductor",)
_LIKE_AN_ANGLE = re.compile(r"[-+]?(90|120|180|240|270)(\.0*)?|[-+]?[0-9.]+\s*(deg|°)")
LOADS = (
    Output("loss", "W/m", "loss", "P", _EACH),
    Output("current", "A", "rms current", "I", _EACH),
    Output("force_x", "N/m", "mean force along x", "F_x", _EACH),
    Output("force_y", "N/m", "mean force along y", "F_y", _EACH),
    Output("peak_force", "N/m", "greatest force in a cycle", r"\hat F", _EACH),
    Output("total_loss", "W/m", "total loss", r"P_\Sigma"),
)
MAPS = (
    CURRENT_DENSITY,
    Output("phase", "rad", "phase of the current density", r"\varphi", quantity="current_density_phase", periodic=True),
    Output("flux_density", "T", "rms flux density", "B", on_request=True, quantity="flux_density"),
)


def fields(prefix: str) -> tuple[Parameter, Parameter]:
    """A model of impedances takes them too, and does not use them, so that one description serves for all."""
    return (
        Parameter("current", "A", f"current added to the {prefix}'s phase", "I", optional=True, quantity="current"),
        Parameter(
            "current_phase",
            "rad",
            "phase angle of that current",
            r"\varphi",
            optional=True,
            quantity="current",
            periodic=True,
        ),
    )


def carrying(entries: Entries) -> Entries:
    """The list of a model that uses the currents. At the top of a call, they replace those that were given."""
    current, angle = own = fields(entries.prefix)
    used = tuple(replace(field, default=0, optional=False) if field in own else field for field in entries.fields)
    shared = replace(current, long_name="given current"), replace(angle, long_name="phase angle of the given current")
    return replace(entries, fields=used, shared=entries.shared + shared)


def reads(name: str) -> tuple[str, str]:
    return f"{name}.current", f"{name}.current_phase"


def with_driven(phases: Phases) -> Circuit:
    """The circuit, with the rows that carry a current as the driven ones."""
    return replace(phases.circuit, driven=tuple(row for row in _loaded(phases) if row != RETURN))


def _loaded(phases: Phases) -> list[int]:
    """The groups that have a current."""
    grouped = zip(phases.conductors, phases.circuit.groups, strict=True)
    return sorted({group for conductor, group in grouped if conductor["current"].any()})


def _is_given(phases: Phases, group: int, field: str) -> bool:
    names = phases.values.lists[phases.entries.name]
    return any(names[conductor][field] not in phases.values.defaulted for conductor in phases.circuit.members(group))


def validate(phases: Phases) -> None:
    name, prefix = phases.entries.name, phases.entries.prefix
    if not _loaded(phases):
        raise ParameterError(f"{name}: none has a current; give one to a {prefix} of each phase but the return")
    for number, (conductor, row) in enumerate(zip(phases.conductors, phases.circuit.rows, strict=True), 1):
        if row == IDLE and conductor["current"].any():
            raise ParameterError(f"{name}: {prefix} {number} has a current, and its connection lets it carry none")
    for doubt in (_doubt_of_unloaded(phases), _doubt_of_angles(phases)):
        if doubt:
            warn(f"{name}: {doubt}")


def _doubt_of_unloaded(phases: Phases) -> str:
    """A row with no current carries none, though it may be a neutral or a bonded sheath."""
    circuit, loaded = phases.circuit, _loaded(phases)
    unloaded = [row for row in range(circuit.row_count) if row not in loaded]
    is_return_given_zero = circuit.returns_by_position and RETURN not in loaded and _is_given(phases, RETURN, "current")
    if unloaded and is_return_given_zero and _may_be_unbalanced(phases):
        return (
            f"{circuit.name_of(RETURN)} is given 0 A, but it is listed last, so it is the return and takes what is "
            f"left. List last the {circuit.noun} that is meant to do that, and give it no current"
        )
    unstated = [row for row in unloaded if not _is_given(phases, row, "current")]
    if not unstated:
        return ""
    names = ", ".join(circuit.row_names[row] for row in unstated)
    return_phase = circuit.label_of(RETURN) if circuit.returns_by_position else GROUND
    joined = f"phase={return_phase!r}" if return_phase else f"and {circuit.name_of(RETURN)} one phase"
    return (
        f"no current is given for {names}, so no net current flows there, and what is left returns through "
        f"{circuit.return_words()}. For a neutral or a bonded sheath that shares that current, give it {joined}. "
        "For a conductor that carries nothing, give it current=0"
    )


def _doubt_of_angles(phases: Phases) -> str:
    """Currents with no `current_phase` are in step, though three of them are seldom meant so."""
    circuit, loaded = phases.circuit, _loaded(phases)
    if len(loaded) < 2 or any(_is_given(phases, group, "current_phase") for group in loaded):
        return ""
    if any((conductor["current"] < 0).any() for conductor in phases.conductors):  # the signs give the directions
        return ""
    has_angles_as_names = any(_LIKE_AN_ANGLE.fullmatch(circuit.name_of(group)) for group in loaded)
    if not has_angles_as_names and (len(loaded) < 3 or not phases.values["frequency"].any()):
        return ""
    return (
        f"the currents of {', '.join(map(circuit.name_of, loaded))} are all in step, since none has a current_phase; "
        'a phase is only a name. For three phases give current_phase "0 deg", "-120 deg" and "120 deg", or give 0 '
        "if they are in step"
    )


def _may_be_unbalanced(phases: Phases) -> bool:
    """Judged at the grid's first and last point, since the currents may be swept over many dimensions."""
    corners = [{field: conductor[field].flat[[0, -1]] for field in _FIELDS} for conductor in phases.conductors]
    return bool(_is_unbalanced(_phasors(corners)).any())


def _phasors(conductors: Sequence[Arrays]) -> list[Any]:
    return [conductor["current"] * np.exp(1j * conductor["current_phase"]) for conductor in conductors]


def _is_unbalanced(phasors: Sequence[Any]) -> Any:
    return np.asarray(abs(sum(phasors)) > 1e-3 * sum(np.abs(phasor) for phasor in phasors))


def check(phases: Phases) -> Iterator[Finding]:
    name, phasors = phases.entries.name, _phasors(phases.conductors)
    returned = sum(phasors[conductor] for conductor in phases.circuit.members(RETURN))
    if np.any(returned):
        cause = f"the {name}' currents do not sum to zero; give the return's {name} no current"
        yield impossible((returned != 0) & _is_unbalanced(phasors), cause)


def of_rows(block: Block, name: str, rows: Sequence[int]) -> Complexes:
    """Each row's rms phasor in A, along the last axis."""
    size, angle = block.arrays(*reads(name))
    return np.asarray(size * np.exp(1j * angle) @ (np.array(rows)[:, None] == np.arange(max(rows) + 1)))


def conductor_labels(values: Values, entries: Entries, more: Sequence[str] = ()) -> dict[str, xr.Variable]:
    phases = phase_labels(values, entries.name)
    names = [f"{entries.prefix} {number}" + (f" ({phase})" if phase else "") for number, phase in enumerate(phases, 1)]
    names = [phase if phase and phases.count(phase) == 1 else name for name, phase in zip(names, phases, strict=True)]
    conductor = numbering("conductor", len(names) + len(more), [*names, *more])
    conductor.attrs["shown_as"] = BARS
    return {"conductor": conductor}
