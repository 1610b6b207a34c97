"""The one way in which trial values, and then a search's answer, get into a call.

A trial value replaces a number and nothing else. What a material's name had brought stays: an insulator's loss tangent,
and the way in which a metal warms. From there on, the call is read and computed as that of any sweep is.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration import Model, Parameter
from sweepcore.design.functions import Trials, UsersFunction
from sweepcore.design.nominal import Nominal
from sweepcore.errors import ParameterError, silenced
from sweepcore.inputs.arguments import Arguments, read_arguments
from sweepcore.inputs.names import declared_name, locate
from sweepcore.inputs.parameters import Input, as_declared, check_derived, read_input

# As for `sweep`; or a function that takes the unknowns by name, as DataArrays in SI, and returns that mapping.
Parameters = Mapping[str, object] | Callable[..., Mapping[str, object]]
Stated = Arguments | Callable[..., Mapping[str, object]]  # the same, with a mapping read


class Varied(Protocol):
    """A parameter that takes a value for each position from 0 to 1. Its `materials` and `labels` go with the values."""

    @property
    def parameter(self) -> Parameter: ...
    @property
    def materials(self) -> xr.Variable | None: ...
    @property
    def labels(self) -> dict[str, xr.Variable]: ...
    def over(self, positions: xr.Variable) -> xr.Variable: ...


def read_stated(model: Model, parameters: Parameters | Arguments) -> Stated:
    """A mapping is read once for all the trials, and a function's anew for each."""
    if isinstance(parameters, Arguments) or callable(parameters):
        return parameters
    return read_arguments(model, parameters)


class OpenCall:
    """A call in which some parameters are left open.

    probes: some values of each varied parameter along `TRIAL`, by which a user's function is examined.
    conditions: inputs that a measurement brings. Those that vary replace the call's, and the others fill its gaps.
    outputs: those that will be asked for, since a dimension may have to give up its name to one.

    `named_materials` holds, by the name of each varied parameter, the materials that the call names for it.
    """

    def __init__(
        self,
        model: Model,
        stated: Stated,
        varied: Sequence[Varied],
        probes: Sequence[xr.Variable],
        conditions: Mapping[str, Input],
        outputs: Sequence[str],
    ) -> None:
        self._model = model
        self._varied = varied
        self._conditions = conditions
        self._outputs = outputs
        self._check_names()
        self.named_materials: dict[str, xr.Variable] = {}
        self._source: Arguments | UsersFunction
        # The materials whose names go along with the values. A mapping's loss tangents are written out instead.
        self._named_along = {"metal", "insulator"}
        if isinstance(stated, Arguments):
            self._source = self._opened(self._with_conditions(stated))
            parameters = [given.parameter for given in self._source.inputs.values()] + [one.parameter for one in varied]
            is_heated = any(parameter.quantity == "temperature" for parameter in parameters)
            if not is_heated:
                self._named_along.remove("metal")
            if not model.reads_insulators:
                self._named_along.remove("insulator")
        else:
            self._note_defaults(stated)
            self._source = UsersFunction(model, stated, self._as_arrays(probes))

    def arguments(self, values: Sequence[xr.Variable], labels: Mapping[str, xr.Variable] | None = None) -> Arguments:
        """The call with these values of the varied parameters. `labels` are coordinates of the values' dimensions."""
        if isinstance(self._source, UsersFunction):
            return self._with_conditions(self._source.arguments(self._as_arrays(values)))
        inputs = {}
        for varied, value in zip(self._varied, values, strict=True):
            value, materials = self._with_materials(varied, value)
            given = _as_input(self._model, varied, value, labels)
            inputs[given.parameter.name] = replace(given, materials=materials)
        return self._source.replaced(inputs)

    def _with_materials(self, varied: Varied, value: xr.Variable) -> tuple[xr.Variable, NDArray[np.str_] | None]:
        """The values and the name of each one's material, if they need one, in one shape."""
        names = varied.materials
        if names is None and varied.parameter.material in self._named_along:
            names = self.named_materials.get(varied.parameter.name)
        if names is None:
            return value, None
        sizes = {**value.sizes, **names.sizes}
        return value.set_dims(sizes), names.set_dims(sizes).values

    def _check_names(self) -> None:
        names = [declared_name(self._model, varied.parameter.name) for varied in self._varied]
        if len(set(names)) < len(names):
            typed = ", ".join(varied.parameter.name for varied in self._varied)
            raise ParameterError(f"two unknowns stand for one parameter: {typed}")
        for name in names:
            if name in self._conditions and self._conditions[name].dims:
                raise ParameterError(f"{name} varies in the measurement, so it cannot be an unknown")

    def _with_conditions(self, arguments: Arguments) -> Arguments:
        varying = {name: given for name, given in self._conditions.items() if given.dims}
        gaps = {name: given for name, given in self._conditions.items() if name not in arguments.inputs}
        return replace(arguments, inputs=arguments.inputs | gaps).replaced(varying).beside_outputs(self._outputs)

    def _opened(self, arguments: Arguments) -> Arguments:
        """The arguments, with the loss tangents that the insulators' names imply written out."""
        nominal = Nominal(arguments, middles(self._model, self._varied))
        insulators = set()
        for varied in self._varied:
            name = varied.parameter.declared_name
            material = locate(self._model, name).parameter.material
            replaced = nominal.values_of(name) if material else []
            has_swept_names = any(given.dims == (name,) and given.materials is not None for given in replaced)
            if has_swept_names or (name in arguments.inputs and arguments.inputs[name].is_list):
                raise ParameterError(f"{name} is the unknown, so it cannot be swept too")
            self._note_materials(varied, replaced)
            if material == "insulator":
                insulators.update(nominal.reached_by(name))
        if not insulators:
            return arguments
        return replace(arguments, inputs=arguments.inputs | _implied_loss_tangents(nominal, insulators))

    def _note_defaults(self, function: Callable[..., object]) -> None:
        """For a function, an argument's default is the value that a trial replaces."""
        taken = inspect.signature(function).parameters
        for varied in self._varied:
            argument = taken.get(varied.parameter.name)
            if varied.parameter.material and argument and isinstance(argument.default, str):
                with silenced(Warning):
                    self._note_materials(varied, [read_input(varied.parameter, argument.default)])

    def _note_materials(self, varied: Varied, replaced: list[Input]) -> None:
        """Wires of several materials have no one name, and a default names none."""
        if all(given.is_default for given in replaced) or replaced[0].materials is None:
            return
        first = replaced[0]
        if all(np.array_equal(given.materials, first.materials) for given in replaced):  # type: ignore[arg-type]
            names = xr.Variable(first.dims, first.materials)
            is_one = (names == names.values.flat[0]).all()
            self.named_materials[varied.parameter.name] = xr.Variable((), names.values.flat[0]) if is_one else names

    def _as_arrays(self, values: Sequence[xr.Variable]) -> Trials:
        """They carry no units, since arithmetic would hand those on to a result of another kind."""
        arrays = {}
        for varied, value in zip(self._varied, values, strict=True):
            name = varied.parameter.name
            value, materials = self._with_materials(varied, value)
            arrays[name] = xr.DataArray(value)
            if materials is not None:
                arrays[name].coords[f"{name}_{varied.parameter.material}"] = value.dims, materials
        return arrays


def _as_input(
    model: Model, varied: Varied, value: xr.Variable, labels: Mapping[str, xr.Variable] | None = None
) -> Input:
    """Under the parameter's declared name. Among trials, a value that the parameter does not allow becomes a gap."""
    dims, data = tuple(map(str, value.dims)), np.array(value.values)
    check_derived(varied.parameter, data, dims)
    offered = varied.labels | dict(labels or {})
    own_labels = {name: label for name, label in offered.items() if set(label.dims) <= set(dims)}
    declared = locate(model, varied.parameter.declared_name).parameter
    return as_declared(Input(varied.parameter, dims, data, labels=own_labels), declared)


def middles(model: Model, varied: Sequence[Varied]) -> dict[str, Input]:
    """Each parameter in the middle of its range, by its declared name."""
    inputs = (_as_input(model, one, one.over(xr.Variable((), 0.5))) for one in varied)
    return {given.parameter.name: given for given in inputs}


def _implied_loss_tangents(nominal: Nominal, insulators: set[str]) -> dict[str, Input]:
    """Those that the call would lose if these permittivities became plain numbers."""
    call, tangents = nominal.call, {}
    if not any(call.inputs[name].materials is not None for name in insulators & call.inputs.keys()):
        return {}
    for name, given in call.inputs.items():
        partner = given.parameter.partner
        if given.parameter.material != "insulator" or partner not in call.inputs or call.inputs[partner].is_default:
            continue
        is_given = not call.arguments.inputs.keys().isdisjoint([partner, locate(call.model, partner).field])
        # Beside a named filler, a bore with a plain number has no loss; without that name it would have the filler's.
        if not is_given and (name in insulators or given.materials is None):
            tangents[partner] = call.inputs[partner]
    return tangents
