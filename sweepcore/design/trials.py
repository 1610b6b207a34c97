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
from sweepcore.design.nominal import Nominal, along_new_dims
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
        self._material_labels: dict[str, xr.Variable] = {}  # of the dimensions along which those differ
        self._source: Arguments | UsersFunction
        # The materials whose names go along with the values. A mapping's loss tangents are written out instead.
        self._named_along = {"metal", "insulator"}
        if isinstance(stated, Arguments):
            stated = self._with_conditions(stated)
            parameters = [given.parameter for given in stated.inputs.values()] + [one.parameter for one in varied]
            is_heated = any(parameter.quantity == "temperature" for parameter in parameters)
            if not is_heated:
                self._named_along.remove("metal")
            if not model.reads_insulators:
                self._named_along.remove("insulator")
            self._source = self._opened(stated)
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
            given = _as_input(self._model, varied, value, self._material_labels | dict(labels or {}))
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
        for name in names:
            if names.count(name) > 1:
                typed = [one.parameter.name for one, own in zip(self._varied, names, strict=True) if own == name]
                raise ParameterError(f"{' and '.join(typed)} stand for one parameter; vary only one of them")
            if name in self._conditions and self._conditions[name].dims:
                raise ParameterError(f"{name} varies in the measurement, so it cannot be an unknown")

    def _with_conditions(self, arguments: Arguments) -> Arguments:
        varying = {name: given for name, given in self._conditions.items() if given.dims}
        gaps = {name: given for name, given in self._conditions.items() if name not in arguments.inputs}
        return replace(arguments, inputs=arguments.inputs | gaps).replaced(varying).beside_outputs(self._outputs)

    def _opened(self, arguments: Arguments) -> Arguments:
        """The arguments, with the loss tangents that the insulators' names imply written out."""
        for varied in self._varied:
            name = varied.parameter.declared_name
            if name in arguments.inputs and arguments.inputs[name].is_list:
                raise ParameterError(f"{name} is the unknown, so it cannot be swept too")
        of_materials = [one for one in self._varied if _material_of(self._model, one)]
        if not of_materials:
            return arguments
        stand_ins = middles(self._model, self._varied)
        nominal = Nominal(arguments, stand_ins)
        for varied in of_materials:
            if swept := _swept_by_names(nominal, varied):
                arguments = self._without_sweep(arguments, nominal, varied, swept)
                nominal = Nominal(arguments, stand_ins)
        for varied in of_materials:
            self._note_materials(varied, nominal.values_of(varied.parameter.declared_name))
        return replace(arguments, inputs=arguments.inputs | _implied_loss_tangents(nominal, of_materials))

    def _without_sweep(self, arguments: Arguments, nominal: Nominal, varied: Varied, swept: Input) -> Arguments:
        """A layout has swept this parameter over some materials, and the trials now replace their numbers.

        If the materials still differ in what their names bring, they keep a dimension, `NAME_material`. If not, the
        first of them stands for all.
        """
        dim = swept.dims[0]
        tangents = _implied_loss_tangents(nominal, [varied]).values()
        differ_in_loss = any(np.ptp(one.data, one.dims.index(dim)).any() for one in tangents if dim in one.dims)
        lie_along = {name: given for name, given in arguments.inputs.items() if dim in given.dims}
        is_paired = not lie_along.keys() <= {dim, *nominal.reached_by(dim)}
        if differ_in_loss or is_paired or _material_of(self._model, varied) in self._named_along:
            new_dim = f"{dim}_material"
            label = xr.Variable(new_dim, swept.typed.astype(str), {"long_name": f"material for {dim}"})
            inputs = {
                name: along_new_dims(given, {dim: new_dim}, {new_dim: label}) for name, given in lie_along.items()
            }
        else:
            inputs = {name: _first_of(given) for name, given in lie_along.items()}
        return replace(arguments, inputs=arguments.inputs | inputs)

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
            self._material_labels |= {dim: first.labels[dim] for dim in first.dims if dim in first.labels}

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


def _material_of(model: Model, varied: Varied) -> str:
    """The kind of material that may be named for it, also where it is an alias that takes no names itself."""
    return locate(model, varied.parameter.declared_name).parameter.material


def _swept_by_names(nominal: Nominal, varied: Varied) -> Input | None:
    """The values that it replaces, if they name materials and make a dimension of its own name."""
    name = varied.parameter.declared_name
    return next((one for one in nominal.values_of(name) if one.dims == (name,) and one.materials is not None), None)


def _first_of(swept: Input) -> Input:
    materials = None if swept.materials is None else np.asarray(swept.materials[0])
    return Input(swept.parameter, (), np.asarray(swept.data[0]), materials)


def _implied_loss_tangents(nominal: Nominal, varied: Sequence[Varied]) -> dict[str, Input]:
    """Those that the call would lose if these parameters became plain numbers."""
    call, tangents = nominal.call, {}
    permittivities = [one.parameter.declared_name for one in varied if _material_of(call.model, one) == "insulator"]
    insulators = {flat_name for name in permittivities for flat_name in nominal.reached_by(name)}
    if not any(call.inputs[name].materials is not None for name in insulators & call.inputs.keys()):
        return {}
    for name, given in call.inputs.items():
        partner = given.parameter.partner
        if given.parameter.material != "insulator" or partner not in call.inputs or call.inputs[partner].is_default:
            continue
        is_given = not call.arguments.inputs.keys().isdisjoint([partner, locate(call.model, partner).field])
        # Beside a named filler, a bore with a plain number has no loss; without that name it would have the filler's.
        if not is_given and (name in insulators or given.materials is None):
            labels = {dim: label for dim, label in given.labels.items() if dim in call.inputs[partner].dims}
            tangents[partner] = replace(call.inputs[partner], labels=labels)
    return tangents
