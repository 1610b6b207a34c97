"""A model's call with some parameters left open, to be tried at many values."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Model
from sweepcore.design.unknowns import Parameters, Varied
from sweepcore.engine.dataset import label
from sweepcore.engine.plan import Plan
from sweepcore.engine.sweep import sweep_variables
from sweepcore.errors import InputWarning, NothingPossibleError, ParameterError, brief, silenced, warn
from sweepcore.inputs.arguments import Arguments, read_arguments
from sweepcore.inputs.call import Call, resolve
from sweepcore.inputs.conversion import same_labels
from sweepcore.inputs.dimensions import with_dims_renamed
from sweepcore.inputs.grid import build_grid
from sweepcore.inputs.named import add_loss_tangents, name_of
from sweepcore.inputs.names import declared_name, locate
from sweepcore.inputs.parameters import TRIAL, Input, as_declared, check_derived
from sweepcore.inputs.selection import select
from sweepcore.kernels.jit import Floats
from sweepcore.tiling import align

Entry = Mapping[str, Any] | Sequence[int] | None  # of a matrix: {"row": 1, "col": 2}, or (1, 2)

_PROBES = np.array([0.0, 0.5, 1.0])  # positions at which the unknowns show what depends on them
_PROBED_APART = 6  # unknowns; more of them share one dimension, which keeps the probe small


class Question:
    """An unknown replaces a value that the call has for it, so that one cable serves for several questions.

    outputs, also: the outputs that are asked for, or None for the usual ones; and further ones.
    must_matter: whether an unknown on which no output depends is an error.
    conditions: inputs that a measurement brings. Those that vary replace the call's, and the others fill its gaps.

    `given` holds the inputs that depend on no unknown, and `own` those of them that the call states itself. `frame`
    has their coordinates, and `sizes` the outputs' dimensions.
    """

    def __init__(
        self,
        model: Model,
        parameters: Parameters,
        unknowns: Sequence[Varied],
        outputs: Sequence[str] | None,
        threads: int | None,
        conditions: Mapping[str, Input] | None = None,
        also: Sequence[str] = (),
        must_matter: bool = True,
    ) -> None:
        self.model, self.outputs, self._threads = model, [*(outputs or ()), *also], threads
        self.obstacle = "the output is impossible or not finite"  # or why the last trials that all failed did
        self._unknowns, self._parameters, self._conditions = unknowns, parameters, conditions or {}
        self._fixed = self._read_fixed()

        probed = [TRIAL + (each.parameter.name if len(unknowns) <= _PROBED_APART else "") for each in unknowns]
        call = self._call(
            [each.over(xr.Variable(dim, _PROBES)) for dim, each in zip(probed, unknowns, strict=True)], {}
        )
        grid = build_grid(call)
        if outputs is None:
            self.outputs = [*Plan(model, grid, None).outputs, *also]
        plan = Plan(model, grid, self.outputs)
        self.outputs, self.output = plan.outputs, plan.outputs[0]
        self.stages = [step.stage for step in plan.steps]
        self.sizes = {dim: size for name in self.outputs for dim, size in plan.layout(name).items()}
        for dim, unknown in zip(probed, unknowns, strict=True):
            if must_matter and dim not in self.sizes:
                raise ParameterError(f"{' and '.join(self.outputs)} does not depend on {unknown.parameter.name}")
        self.sizes = {dim: size for dim, size in self.sizes.items() if dim not in probed}
        self.trailing = tuple(dict.fromkeys(dim for name in self.outputs for dim in plan.trailing_dims(name)))
        self.frame = label(plan, grid, {}).drop_dims(set(probed))
        self.given = {name: each for name, each in (call.shared | call.inputs).items() if name in self.frame.coords}
        self.own = [each for name, each in call.arguments.inputs.items() if name in self.given]
        for name in (each.parameter.name for each in unknowns if each.parameter.name in self.frame.coords):
            raise ParameterError(f"{name} is the unknown, so the parameters must take its values and no others")
        self._warn_of_contradictions()
        # A model that refines to a tolerance is rough below it.
        tolerance = name_of(call.inputs, "tolerance")
        self.roughness = float(grid.values[tolerance].max()) if tolerance else 0.0

    def entry(self, at: Entry) -> dict[str, int]:
        """The position along each trailing dimension that `at` picks, or that has only one."""
        if at is not None and not isinstance(at, Mapping):
            if not isinstance(at, list | tuple) or len(at) != len(self.trailing):
                raise ParameterError(f"at = {brief(at)} must give {' and '.join(self.trailing) or 'nothing'}")
            at = dict(zip(self.trailing, at, strict=True))
        positions = xr.Dataset(
            {f"_{dim}": (dim, np.arange(self.sizes[dim])) for dim in self.trailing}, self.frame.coords
        )
        for name in (name for name in at or {} if name not in self.trailing):
            along = f"lies along {' and '.join(self.trailing)}" if self.trailing else "is no matrix"
            raise ParameterError(f"at: {brief(name)} picks no entry of {self.output}, which {along}")
        picked = select(positions, at or {})
        return {dim: picked[f"_{dim}"].item() for dim in self.trailing if picked[f"_{dim}"].size == 1}

    def trial(self, values: Sequence[xr.Variable], changes: Mapping[str, Input] | None = None) -> Call | None:
        """The call at these values of the unknowns, with any further `changes`; None if none of them is allowed."""
        try:
            with silenced(InputWarning):
                return self._call(values, changes or {})
        except NothingPossibleError as problem:
            self.obstacle = str(problem)
            return None

    def _call(self, values: Sequence[xr.Variable], changes: Mapping[str, Input]) -> Call:
        if self._fixed is None:
            arguments = self._with_conditions(read_arguments(self.model, self._from_function(values)))
        else:
            tried = map(self._as_input, self._unknowns, values)
            arguments = self._fixed.replaced({given.parameter.name: given for given in tried})
        return resolve(arguments.replaced(changes))

    def ask_all(self, call: Call | None, is_final: bool = False) -> dict[str, xr.Variable] | None:
        """The outputs, or None if no point is possible. Only the final values may warn."""
        if call is None:
            return None
        try:
            with silenced(InputWarning if is_final else Warning):
                return sweep_variables(self.model, build_grid(call), self.outputs, self._threads)
        except NothingPossibleError as problem:
            self.obstacle = str(problem)
            return None

    def ask(self, call: Call | None, is_final: bool = False) -> xr.Variable | None:
        """The same for the first output."""
        found = self.ask_all(call, is_final)
        return found[self.output] if found else None

    def check_labels(self, dim: str, labels: xr.Variable, owner: str) -> None:
        """Values pair with the parameters by position, so their labels must agree."""
        if dim in self.frame.coords and not same_labels(labels, self.frame.variables[dim]):
            raise ParameterError(f"{owner} has other labels along {dim!r} than the parameters")

    def _warn_of_contradictions(self) -> None:
        differing = [
            name
            for name, stated in self._conditions.items()
            if name in self.given and not stated.dims and not self.given[name].dims
            if not _is_same(stated.data, self.given[name].data)
        ]
        if differing:
            stated, own = (each[differing[0]].data.item() for each in (self._conditions, self.given))
            warn(
                f"fit: the measurement and the parameters differ in {', '.join(differing[:8])}, as in {stated!r} "
                f"against {own!r}. The parameters' values are used; leave one out to use the measurement's"
            )

    def _read_fixed(self) -> Arguments | None:
        """A mapping is read once for all trials, and a function's anew for each."""
        names = [declared_name(self.model, unknown.parameter.name) for unknown in self._unknowns]
        if len(set(names)) < len(names):
            typed = ", ".join(unknown.parameter.name for unknown in self._unknowns)
            raise ParameterError(f"two unknowns stand for one parameter: {typed}")
        for name in (name for name in names if name in self._conditions and self._conditions[name].dims):
            raise ParameterError(f"{name} varies in the measurement, so it cannot be an unknown")
        if callable(self._parameters):
            return None
        arguments = self._with_conditions(read_arguments(self.model, self._parameters))
        replaced = [name for name in names if name in arguments.inputs]
        about_own = {each.parameter.declared_name for each in self._unknowns if each.labels}
        for name in (name for name in replaced if arguments.inputs[name].is_list and name not in about_own):
            raise ParameterError(f"{name} is the unknown, so it cannot be swept too")
        add_loss_tangents(self.model, arguments.inputs, replaced)  # an insulator keeps its loss while eps_r is sought
        renamed = {old: new for each in self._unknowns for old, new in each.renamed.items()}
        if not renamed:
            return arguments
        return replace(
            arguments, inputs={name: with_dims_renamed(each, renamed) for name, each in arguments.inputs.items()}
        )

    def _with_conditions(self, arguments: Arguments) -> Arguments:
        varied = {name: given for name, given in self._conditions.items() if given.dims}
        gaps = {name: given for name, given in self._conditions.items() if name not in arguments.inputs}
        return replace(arguments, inputs=arguments.inputs | gaps).replaced(varied).beside_outputs(self.outputs)

    def _as_input(self, unknown: Varied, trial: xr.Variable) -> Input:
        declared, values = locate(self.model, unknown.parameter.declared_name).parameter, np.array(trial.values)
        check_derived(unknown.parameter, values, map(str, trial.dims))
        given = Input(unknown.parameter, tuple(map(str, trial.dims)), values, labels=_labels_for(unknown, trial))
        return replace(as_declared(given, declared), materials=_materials_for(unknown, trial))

    def _from_function(self, trials: Sequence[xr.Variable]) -> Mapping[str, Any]:
        """The arrays carry no units, since arithmetic would hand those on to a result of another kind."""
        function: Any = self._parameters
        named = {
            each.parameter.name: _as_array(each, trial) for each, trial in zip(self._unknowns, trials, strict=True)
        }
        try:
            inspect.signature(function).bind(**named)
        except TypeError as problem:
            raise ParameterError(f"the function for the parameters must take {', '.join(named)}: {problem}") from None
        parameters = function(**named)
        if not isinstance(parameters, Mapping):
            raise ParameterError(f"the function for the parameters must return a mapping, not {brief(parameters)}")
        return parameters


def over_trials(output: xr.Variable, sizes: Mapping[Any, int]) -> Floats:
    """An output along exactly these dimensions, of which `TRIAL` is the first. Any other must have the length 1."""
    output = output.squeeze([dim for dim in output.dims if dim not in sizes])
    return np.broadcast_to(align(output.values, output.dims, tuple(sizes)), tuple(sizes.values()))


def _materials_for(unknown: Varied, trial: xr.Variable) -> Any:
    return None if unknown.materials is None else unknown.materials.set_dims(trial.sizes).values


def _as_array(unknown: Varied, trial: xr.Variable) -> xr.DataArray:
    """With the names of its materials beside it, as a result has them."""
    if (materials := _materials_for(unknown, trial)) is None:
        return xr.DataArray(trial)
    return xr.DataArray(trial, {f"{unknown.parameter.name}_{unknown.parameter.material}": (trial.dims, materials)})


def _labels_for(unknown: Varied, trial: xr.Variable) -> dict[str, xr.Variable]:
    return {name: label for name, label in unknown.labels.items() if set(label.dims) <= set(trial.dims)}


def _is_same(one: Any, other: Any) -> bool:
    """A table may print fewer digits than a call has."""
    return bool(np.isclose(one, other, rtol=1e-6, atol=1e-15) if one.dtype.kind == "f" else one == other)
