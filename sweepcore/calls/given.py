"""The parameters that a result was given, apart from those that were defaulted or derived from them."""

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.ordering import as_a_call
from sweepcore.calls.recorded import Recorded
from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.calls.stored import Stored, agree
from sweepcore.declaration import Model
from sweepcore.errors import FileFormatError, ParameterError, silenced, warn
from sweepcore.inputs.arguments import read_arguments
from sweepcore.inputs.call import resolve
from sweepcore.inputs.materials import MAGNETIC_METALS
from sweepcore.inputs.names import changed, locate, recorded_name
from sweepcore.inputs.parameters import Input
from sweepcore.inputs.record import record_in

_NAMES_SHOWN = 6
_DAMAGED = (ValueError, TypeError, LookupError, AttributeError, RecursionError)  # what a record in any state may raise


class Parameters(dict[str, Any]):
    """The parameters of a result's call.

    Released programs look up any input among them, such as a default or `wire1_x`, so those are found too. They are
    no items, and so are not passed on to a call. `lost` names the given inputs that the result does not hold.
    """

    def __init__(self, given: Mapping[str, Any], stored: Stored, lost: list[str]) -> None:
        super().__init__(given)
        self.lost = lost
        self._model = stored.model
        inputs = {name: stored.result.variables[name] for name in stored.held.values()}
        self._inputs = xr.Dataset(coords=inputs).compute()

    def __missing__(self, name: str) -> xr.DataArray:
        return self._inputs[name]

    def __or__(self, changes: Any) -> Any:
        """A diameter replaces the radius that the result holds, and a velocity factor the permittivity."""
        return changed(self._model, self, changes) if isinstance(changes, dict) else NotImplemented

    def lost_in_words(self) -> str:
        names = ", ".join(self.lost[:_NAMES_SHOWN]) + (", ..." if len(self.lost) > _NAMES_SHOWN else "")
        return f"the result's call was given {names}, which the result does not hold"


def model_of_result(result: xr.Dataset, model: ModelLike | None, source: object) -> Model:
    """The model that is given, or else the one that the result names. `source` names the result in a message."""
    if model is not None:
        return find_model(model)
    if "model" not in result.attrs:
        raise FileFormatError(f"{source} names no model, so give one")
    try:
        return find_model(result.attrs["model"])
    except ParameterError:
        raise ParameterError(
            f"{source} comes from the model {result.attrs['model']!r}, which is not built in. "
            "Give it as model=, or on the command line load it with --models FILE.py"
        ) from None


def given_parameters(result: xr.Dataset, model: Model, grown: Mapping[str, xr.DataArray] | None = None) -> Parameters:
    """The call that gives this result, or that puts the answer of its search to use.

    grown: for some of the result's dimensions, the values that take the place of their own.
    """
    stored = Stored(result, model)
    wanted = Stored(result, model, grown) if grown else stored
    with silenced(Warning):
        if record := _true_record(stored):
            recorded = Recorded(wanted, record)
            parameters = Parameters(recorded.parameters(), stored, recorded.lost)
        else:
            values = {wanted.key(name): wanted.value(name) for name in _deduced(stored)}
            parameters = Parameters(as_a_call(wanted, values, []), stored, [])
    if parameters.lost:
        warn(
            f"{parameters.lost_in_words()}, so that is missing from its parameters. A selection may have dropped it. "
            "If a search took its parameters from a function, call that function with the answer"
        )
    return parameters


def _true_record(stored: Stored) -> dict[str, str]:
    """The result's record; or nothing if it has none, or if its coordinates have been edited since.

    A record whose inputs are partly lost cannot be checked, and is kept so that the loss is told.
    """
    with contextlib.suppress(*_DAMAGED):
        record = record_in(stored.result)
        recorded = Recorded(stored, record)
        parameters = recorded.parameters()
        if recorded.lost or not _differing(stored, parameters):
            return record
    return {}


def _deduced(stored: Stored) -> list[str]:
    """Without a record, an input counts as given unless a call that leaves it out would fill in the same value.

    The defaults are settled first, since the derived values follow from them.
    """
    names = stored.inputs()
    coordinates = [name for name in names if stored.held[name] in stored.result.coords]
    derived = [name for name in coordinates if _may_be_derived(stored, name)]
    defaulted = [name for name in coordinates if name not in derived and _may_be_defaulted(stored, name)]
    for doubtful in (defaulted, derived):
        others = {stored.key(name): stored.value(name) for name in names if name not in doubtful}
        with contextlib.suppress(ParameterError):
            needed = _differing(stored, others)
            names = [name for name in names if name not in doubtful or name in needed]
    return names


def _may_be_defaulted(stored: Stored, name: str) -> bool:
    parameter = locate(stored.model, name).parameter
    if parameter.quantity == "permeability" and _has_magnetic_metal(stored.result):
        return False  # left out, it would bring a warning that asks for it
    return parameter.default is not None


def _may_be_derived(stored: Stored, name: str) -> bool:
    """Whether the input may follow from an insulator's name, or from the other fields of its entry."""
    located = locate(stored.model, name)
    if located.parameter.quantity == "loss_tangent":
        return True
    if not (located.entries and located.number):
        return False
    prefix = name.removesuffix(located.field)
    fields = [other.removeprefix(prefix) for other in stored.held if other.startswith(prefix) and other != name]
    return located.field in located.entries.implied(dict.fromkeys(fields, 1.0))


def _has_magnetic_metal(result: xr.Dataset) -> bool:
    words = (variable.values for variable in result.coords.variables.values() if variable.dtype.kind in "UO")
    return any(not MAGNETIC_METALS.isdisjoint(names.flat) for names in words)


def _differing(stored: Stored, parameters: Mapping[str, Any]) -> list[str]:
    """The result's inputs to which these parameters give other values, or none."""
    model = stored.model
    call = resolve(read_arguments(model, parameters, is_drawn=True), is_drawn=True)
    names = stored.inputs()
    held = read_arguments(model, {stored.key(name): stored.value(name) for name in names}).inputs
    resolved = call.shared | call.inputs
    return [name for name in names if not _is_same(held[name], resolved.get(recorded_name(model, name)))]


def _is_same(held: Input, resolved: Input | None) -> bool:
    if resolved is None:
        return False
    if held.materials is not None and not np.array_equal(held.typed, resolved.typed):
        return False
    attrs = {"units": held.parameter.units}
    return agree(xr.Variable(held.dims, held.data, attrs), xr.Variable(resolved.dims, resolved.data))
