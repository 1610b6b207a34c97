"""Some outputs of a model at trial values of some parameters. Every search and every sample is built on this."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Model
from sweepcore.declaration.labels import names_by_label
from sweepcore.declaration.roles import belonging
from sweepcore.design.trials import OpenCall, Stated, Varied
from sweepcore.design.unknowns import Unknown
from sweepcore.engine.dataset import label
from sweepcore.engine.plan import Plan
from sweepcore.engine.sweep import sweep_variables
from sweepcore.engine.threads import checked_threads
from sweepcore.errors import InputWarning, NothingPossibleError, ParameterError, brief, silenced
from sweepcore.inputs.call import Call, resolve
from sweepcore.inputs.conversion import same_labels
from sweepcore.inputs.grid import Grid, build_grid
from sweepcore.inputs.named import name_of
from sweepcore.inputs.parameters import TRIAL, Input, are_trials, attributes
from sweepcore.inputs.selection import select
from sweepcore.kernels.jit import Floats
from sweepcore.tiling import align

Entry = Mapping[str, Any] | Sequence[int] | None  # of a matrix: {"row": 1, "col": 2}, or (1, 2)

_PROBES = (0.0, 0.3, 0.6, 1.0)  # positions that each varied parameter takes in turn, to show what depends on it
_MOST_THAT_MUST_MATTER = 6  # of more unknowns, some may well have no effect


class Question:
    """An unknown replaces a value that the call has for it, so that one cable serves for several questions.

    outputs, also: the outputs that are asked for, or None for the usual ones; and further ones.
    conditions: inputs that a measurement brings, as for `OpenCall`.

    `given` holds the inputs that depend on no unknown, and `own` those of them that the call states itself. `frame`
    has their coordinates, and `trial_coordinates` the names of the others. `sizes` has the outputs' dimensions. Along
    the `sequences` among them, such as time, each point's result depends on the points before it.
    """

    def __init__(
        self,
        model: Model,
        stated: Stated,
        varied: Sequence[Varied],
        outputs: Sequence[str] | None,
        threads: int | None,
        conditions: Mapping[str, Input] | None = None,
        also: Sequence[str] = (),
    ) -> None:
        checked_threads(threads)
        self.model = model
        self.threads = threads
        self.obstacle = "the output is impossible or not finite"  # or why the last trials that all failed did
        self._varied = varied

        probes = _probes(varied)
        self.open_call = OpenCall(model, stated, varied, probes, conditions or {}, [*(outputs or ()), *also])
        self._probed_call = call = resolve(self.open_call.arguments(probes))
        self._probed = grid = _grid_of(call)
        if outputs is None:
            with silenced(Warning):
                outputs = Plan(model, grid, None).outputs
        plan = Plan(model, grid, [*outputs, *also])
        self._read = {name for step in plan.steps for name in step.reads}

        self.outputs = plan.outputs
        self.output = plan.outputs[0]
        self.sizes = {dim: size for name in self.outputs for dim, size in plan.layout(name).items() if dim != TRIAL}
        self.trailing = tuple(dict.fromkeys(dim for name in self.outputs for dim in plan.trailing_dims(name)))
        sequential = [step for step in plan.steps if step.stage.sequential]
        self.is_sequential = bool(sequential)
        self.sequences = {grid.dims[axis] for step in sequential for axis in step.column_axes}

        labelled = label(plan, grid, {})
        self.frame = labelled.drop_dims(TRIAL, errors="ignore")
        self.trial_coordinates = {*labelled.coords, *self.coordinates_of(probes)}.difference(self.frame.coords)
        self.given = {name: given for name, given in (call.shared | call.inputs).items() if name in self.frame.coords}
        self.own = [given for name, given in call.arguments.inputs.items() if name in self.given]
        for name in (one.parameter.name for one in varied):
            if name in self.frame.coords:
                raise ParameterError(f"{name} is the unknown, so the parameters must take its values and no others")
        # A model that refines to a tolerance is rough below it.
        tolerance = name_of(call.inputs, "tolerance")
        self.roughness = float(grid.values[tolerance].max()) if tolerance else 0.0

    @property
    def inputs_a_trial(self) -> int:
        """How many values of the inputs each trial takes."""
        grid = self._probed
        sizes = [grid.values[name].size for name, dims in grid.input_dims.items() if TRIAL in dims]
        return max(sum(sizes) // (len(self._varied) * len(_PROBES) + 2), 1)

    def check_unknowns_matter(self) -> None:
        idle = self._without_effect_on(self._read)
        if idle and (len(self._varied) <= _MOST_THAT_MUST_MATTER or len(idle) == len(self._varied)):
            raise ParameterError(f"{' and '.join(self.outputs)} does not depend on {idle[0]}")

    def unused(self) -> list[str]:
        """The varied parameters that change no input of the model at all."""
        return self._without_effect_on(self._probed.values.arrays)

    def overridden(self) -> list[str]:
        """Those that the entries of a list all replace by fields of their own, as `ends` may a `load_resistance`.

        Only the model knows whether the list leaves any row out, so the outputs are computed to tell.
        """
        names = [one.parameter.name for one in self._varied]
        fields = {field for entries in self._probed.values.lists.values() for entry in entries for field in entry}
        suspects = fields.intersection(names, self._read)
        if not suspects:
            return []
        outputs = self.outputs_of(self._probed_call).values()
        by_trial = (output.transpose(TRIAL, ...).values for output in outputs if TRIAL in output.dims)
        return [name for name in self._unchanged_in(by_trial) if name in suspects]

    def _without_effect_on(self, inputs: Iterable[str]) -> list[str]:
        grid = self._probed
        gaps = dict(grid.values.gaps)

        def by_trial(name: str) -> Floats:
            values = np.where(grid.values[gaps[name]], np.nan, grid.values[name]) if name in gaps else grid.values[name]
            return np.moveaxis(values, grid.dims.index(TRIAL), 0)

        return self._unchanged_in(by_trial(name) for name in inputs if TRIAL in grid.input_dims.get(name, ()))

    def _unchanged_in(self, arrays: Iterable[Floats]) -> list[str]:
        """The varied parameters whose probes leave all these arrays as they are. The probes are their first axis."""
        count = len(self._varied)
        has_effect = np.zeros(count, bool)
        for array in arrays:
            in_turn = array[: count * len(_PROBES)].reshape(count, len(_PROBES), -1)
            has_effect |= (in_turn != in_turn[:, :1]).any(axis=(1, 2))
        return [one.parameter.name for one, matters in zip(self._varied, has_effect, strict=True) if not matters]

    def entry(self, at: Entry) -> dict[str, int]:
        """The position along each trailing dimension that `at` picks, or that has only one."""
        if at is not None and not isinstance(at, Mapping):
            if not isinstance(at, list | tuple) or len(at) != len(self.trailing):
                raise ParameterError(f"at = {brief(at)} must give {' and '.join(self.trailing) or 'nothing'}")
            at = dict(zip(self.trailing, at, strict=True))
        for name in at or {}:
            if name not in self.trailing:
                along = f"lies along {' and '.join(self.trailing)}" if self.trailing else "is no matrix"
                raise ParameterError(f"at: {brief(name)} picks no entry of {self.output}, which {along}")
        places = {f"_{dim}": (dim, np.arange(self.sizes[dim])) for dim in self.trailing}
        picked = select(xr.Dataset(places, self.frame.coords), at or {})
        return {dim: picked[f"_{dim}"].item() for dim in self.trailing if picked[f"_{dim}"].size == 1}

    def check_labels(self, dim: str, labels: xr.Variable, owner: str) -> None:
        """Values pair with the parameters by position, so their labels must agree."""
        if dim in self.frame.coords and not same_labels(labels, self.frame.variables[dim]):
            raise ParameterError(f"{owner} has other labels along {dim!r} than the parameters")

    def call_at(self, values: Sequence[xr.Variable], changes: Mapping[str, Input] | None = None) -> Call | None:
        """The call at these trial values, with any further `changes`; or None if none of the values is allowed."""
        try:
            with silenced(InputWarning):
                return resolve(self.open_call.arguments(values).replaced(changes or {}))
        except NothingPossibleError as problem:
            self.obstacle = str(problem)
            return None

    def outputs_of(self, call: Call | None, may_warn: bool = False) -> dict[str, xr.Variable]:
        """Each output as a sweep gives it, or a single NaN if no point is possible. Only final values should warn."""
        if call is not None:
            try:
                with silenced(InputWarning if may_warn else Warning):
                    return sweep_variables(self.model, _grid_of(call), self.outputs, self.threads)
            except NothingPossibleError as problem:
                self.obstacle = str(problem)
        return {name: xr.Variable((), np.nan) for name in self.outputs}

    def output_at(
        self, values: Sequence[xr.Variable], entry: Mapping[str, Any], sizes: Mapping[Any, int], may_warn: bool = False
    ) -> Floats:
        """The first output at these values along `TRIAL`, as [trial, the dimensions of `sizes`]."""
        output = self.outputs_of(self.call_at(values), may_warn)[self.output]
        return laid_out(output, entry, {TRIAL: values[0].sizes[TRIAL], **sizes})

    def coordinates_of(self, values: Sequence[xr.Variable]) -> dict[str, xr.Variable]:
        """The varied values under the names that they were given by, unless an output has that name."""
        return {
            varied.parameter.name: xr.Variable(value.dims, value.values, attributes(varied.parameter))
            for varied, value in zip(self._varied, values, strict=True)
            if varied.parameter.name not in self.model.reserved
        }

    def with_answer(self, result: xr.Dataset, unknown: Unknown, answer: xr.Variable) -> xr.Dataset:
        """The result with an unknown's values. They name their material, so that a later sweep treats them alike."""
        attrs = attributes(unknown.parameter)
        material = unknown.parameter.material
        names = self.open_call.named_materials.get(unknown.parameter.name)
        if material and names is not None and not names.dims:
            attrs[material] = str(names.values)
        elif material == "metal" and names is not None and name_of(self.given, "temperature"):
            about = {"units": "1", "long_name": f"{unknown.name} metal"} | belonging("names", unknown.name)
            spelt_out = names.set_dims({**answer.sizes, **names.sizes})
            result = result.assign_coords({f"{unknown.name}_metal": (spelt_out.dims, spelt_out.values, about)})
        elif material and names is not None and names.ndim == 1 and (dim := str(names.dims[0])) in result.indexes:
            attrs[material] = names_by_label(dim, result.variables[dim], names.values)
        return result.assign({unknown.name: (answer.dims, answer.values, attrs)})


def laid_out(output: xr.Variable, entry: Mapping[str, Any], sizes: Mapping[Any, int]) -> Floats:
    """One entry of an output, along exactly the dimensions of `sizes`, and NaN where it is not finite."""
    output = output.isel(entry, missing_dims="ignore")
    output = output.squeeze([dim for dim in output.dims if dim not in sizes])
    values = output.values
    if np.isinf(values).any():
        values = np.where(np.isinf(values), np.nan, values)
    return np.broadcast_to(align(values, output.dims, tuple(sizes)), tuple(sizes.values()))


def _grid_of(call: Call) -> Grid:
    grid = build_grid(call)
    return replace(grid, separate_dims=frozenset(dim for dim in grid.dims if are_trials([dim])))


def _probes(varied: Sequence[Varied]) -> list[xr.Variable]:
    """Each parameter takes the positions of `_PROBES` while the others stay in the middle. Then all go to each end."""
    positions = np.full((len(varied), len(varied), len(_PROBES)), 0.5)
    positions[np.diag_indices(len(varied))] = _PROBES
    return [one.over(xr.Variable(TRIAL, [*own.flat, 0.0, 1.0])) for one, own in zip(varied, positions, strict=True)]
