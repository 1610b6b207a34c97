"""The currents that a call gives its wires or bars, and the outputs of conductors that carry them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Block, Entries, Finding, Output, Parameter, Values, impossible
from sweepcore.declaration.labels import BARS, numbering
from sweepcore.errors import ParameterError
from sweepcore.kernels.jit import Complexes
from sweepcore.models.common import CURRENT_DENSITY
from sweepcore.models.phases import IDLE, RETURN, Phases, phase_labels

POSITION = (Parameter("x", "m", "horizontal position", "x"), Parameter("y", "m", "vertical position", "y"))
_EACH = ("conductor",)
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
    Output("phase", "rad", "phase of the current density", r"\varphi", quantity="current_density_phase"),
    Output("flux_density", "T", "rms flux density", "B", on_request=True, quantity="flux_density"),
)


def fields(prefix: str) -> tuple[Parameter, Parameter]:
    """A model of impedances takes them too, and does not use them, so that one description serves for all."""
    return (
        Parameter("current", "A", f"current added to the {prefix}'s phase", "I", optional=True, quantity="current"),
        Parameter("current_phase", "rad", "phase angle of that current", r"\varphi", optional=True, quantity="current"),
    )


def carrying(entries: Entries) -> Entries:
    """The list of a model that uses the currents. At the top of a call, they replace those that were given."""
    current, angle = own = fields(entries.prefix)
    used = tuple(replace(field, default=0, optional=False) if field in own else field for field in entries.fields)
    shared = replace(current, long_name="given current"), replace(angle, long_name="phase angle of the given current")
    return replace(entries, fields=used, shared=entries.shared + shared)


def reads(name: str) -> tuple[str, str]:
    return f"{name}.current", f"{name}.current_phase"


def validate(phases: Phases) -> None:
    name, prefix = phases.entries.name, phases.entries.prefix
    listed = phases.values.entries(name)
    if not any(each["current"].any() for each in listed):
        raise ParameterError(f"{name}: none has a current; give one to a {prefix} of each phase but the return")
    for number, (each, row) in enumerate(zip(listed, phases.rows, strict=True), 1):
        if row == IDLE and each["current"].any():
            raise ParameterError(f"{name}: {prefix} {number} has a current, and its connection lets it carry none")


def check(phases: Phases) -> Iterator[Finding]:
    name = phases.entries.name
    currents: list[Any] = [each["current"] * np.exp(1j * each["current_phase"]) for each in phases.values.entries(name)]
    returned = sum(current for current, row in zip(currents, phases.rows, strict=True) if row == RETURN)
    if np.any(returned):
        unbalanced = (returned != 0) & (abs(sum(currents)) > 1e-3 * sum(np.abs(each) for each in currents))
        yield impossible(unbalanced, f"the {name}' currents do not sum to zero; give the return's {name} no current")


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
