"""The parameters that a result was given, apart from those that were defaulted or derived from them."""

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.recorded import Recorded, as_a_call
from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.calls.stored import Stored, agree
from sweepcore.declaration import Model
from sweepcore.errors import FileFormatError, ParameterError, silenced, warn
from sweepcore.inputs.arguments import read_arguments
from sweepcore.inputs.call import resolve
from sweepcore.inputs.materials import MAGNETIC_METALS
from sweepcore.inputs.names import locate, recorded_name
from sweepcore.inputs.parameters import Input
from sweepcore.inputs.record import GIVEN_KEY

_NAMES_SHOWN = 6
_DAMAGED = (ValueError, TypeError, LookupError, AttributeError, RecursionError)  # what a record in any state may raise


class Given(dict[str, Any]):
    """A call's parameters. Any other input of the result, such as a default or `wire1_x`, can still be looked up."""

    def __init__(self, parameters: Mapping[str, Any], others: Mapping[str, xr.DataArray]) -> None:
        super().__init__(parameters)
        self._others = others

    def __missing__(self, name: str) -> xr.DataArray:
        return self._others[name]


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


def given_parameters(result: xr.Dataset, model: Model, grown: Mapping[str, xr.DataArray] | None = None) -> Given:
    """The call that gives this result, or that puts the answer of its search to use.

    grown: for some of the result's dimensions, the values that take the place of their own.
    """
    stored = Stored(result, model)
    wanted = Stored(result, model, grown) if grown else stored
    with silenced(Warning):
        recorded = _true_record(stored)
        if recorded is None:
            parameters = as_a_call(wanted, {wanted.key(name): wanted.value(name) for name in _deduced(stored)}, [])
        else:
            parameters = Recorded(wanted).parameters()
    if recorded and recorded.lost:
        lost = ", ".join(recorded.lost[:_NAMES_SHOWN]) + (", ..." if len(recorded.lost) > _NAMES_SHOWN else "")
        warn(
            f"the result does not hold {lost}, which its call was given; so they are missing from its parameters. "
            "If a search took its parameters from a function, call that function with the answer"
        )
    others = result[[]].assign_coords({name: result.variables[name] for name in stored.held.values()})
    return Given(parameters, others.compute().coords)  # type: ignore[arg-type]


def _true_record(stored: Stored) -> Recorded | None:
    """The result's record, unless it has none or its coordinates have been changed since, as a study's variants do."""
    if GIVEN_KEY not in stored.result.attrs:
        return None
    with contextlib.suppress(*_DAMAGED):
        recorded = Recorded(stored)
        if not _differing(stored, recorded.parameters()) or recorded.lost:
            return recorded
    return None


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
