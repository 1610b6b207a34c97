"""The call behind a result. It tells how the conductors are connected, and computes what the result leaves out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import xarray as xr

from sweepcore.calls.given import given_parameters
from sweepcore.calls.stored import Stored
from sweepcore.declaration import Model, Values
from sweepcore.declaration.circuit import Circuit
from sweepcore.engine.sweep import run_sweep
from sweepcore.errors import ParameterError, silenced
from sweepcore.inputs.call import read_call
from sweepcore.inputs.grid import Grid, build_grid
from sweepcore.inputs.names import find
from sweepcore.inputs.record import GIVEN_KEY
from sweepcore.models import BUILT_IN
from sweepcore.models.busbar import eddy
from sweepcore.models.lines import ends
from sweepcore.models.multiwire import wiring
from sweepcore.models.phases import Phases

_OF_THE_ENDS = {ends.ENDS.name, *(parameter.name for parameter in ends.PARAMETERS)}


@dataclass(frozen=True)
class Source:
    """Whatever the call warns of has been told when the result was made, so nothing here warns again."""

    model: Model
    parameters: dict[str, Any]
    grid: Grid

    @property
    def values(self) -> Values:
        return self.grid.values

    @property
    def circuit(self) -> Circuit | None:
        return self.model.circuit(self.values) if self.model.circuit else None

    @property
    def phases(self) -> Phases | None:
        if wiring.WIRES.name in self.values:
            return wiring.phases_of(self.values)
        return eddy.phases_of(self.values) if eddy.BARS.name in self.values else None

    def of_cable(self, **changes: Any) -> "Source":
        """The same cable without its length, its ends and its bend, and then with these changes."""
        kept = {name: value for name, value in self.parameters.items() if not self._is_of_the_ends(name)}
        return _read(self.model, kept | changes)

    def compute(self, outputs: Sequence[str]) -> xr.Dataset:
        """These outputs, which may be private ones."""
        with silenced(Warning):
            return run_sweep(self.model, self.grid, outputs, None, False, None, False, are_chosen=True)

    def _is_of_the_ends(self, name: str) -> bool:
        located = find(self.model, name)
        return name in _OF_THE_ENDS or (located is not None and located.entries is ends.ENDS)


def source_of(result: xr.Dataset) -> Source | None:
    """None where the result is not a built-in model's, or has lost some of its inputs."""
    model = BUILT_IN.get(str(result.attrs.get("model")))
    if model is None:
        return None
    try:
        with silenced(Warning):
            parameters = given_parameters(result, model)
            inputs = read_call(model, parameters).inputs
        source = _read(model, parameters)
    except ParameterError:
        return None
    # A selection may have dropped an input, and a default would then stand in for it unseen.
    needed = {*inputs, *str(result.attrs.get(GIVEN_KEY, "")).split()}
    return source if needed <= Stored(result, model).held.keys() | result.variables.keys() else None


def _read(model: Model, parameters: dict[str, Any]) -> Source:
    with silenced(Warning):
        return Source(model, parameters, build_grid(read_call(model, parameters)))
