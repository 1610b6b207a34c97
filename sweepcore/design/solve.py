"""Which value of one parameter meets a target, at every point of a grid."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Model
from sweepcore.declaration.registry import ModelLike, find_model
from sweepcore.design.measurements import read_with_gaps
from sweepcore.design.question import TRIAL, Entry, Question
from sweepcore.design.roots import Indices, Search
from sweepcore.design.unknowns import Parameters, Unknown, read_unknown
from sweepcore.errors import ImpossibleWarning, ParameterError, brief, warn
from sweepcore.inputs.call import Call
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.parameters import Input, attributes
from sweepcore.inputs.types import Scalar, Sweepable
from sweepcore.kernels.jit import Floats
from sweepcore.storage.conventions import as_computed, truthful
from sweepcore.tiling import align

MAX_POINTS = 10_000_000  # the root finder keeps some forty numbers for each
_AIM, _ACCEPT = 1e-12, 1e-6  # relative to the target
_FEWEST_PROBES, _MOST_PROBES = 64, 4096  # positions at which a narrow window of what is possible is sought
_MOST_PROBED = 4_000_000  # positions times points
_POINT, _TARGET = "_point", "_target"


def solve(
    model: ModelLike,
    parameters: Parameters,
    unknown: str,
    between: tuple[Scalar, Scalar],
    target: Mapping[str, Sweepable],
    at: Entry = None,
    threads: int | None = None,
) -> xr.Dataset:
    """The value of `unknown` at which an output meets its target, at each point of the grid.

    parameters: as for `sweep`. A value that they hold for the unknown is replaced. Or a function that takes the
        unknown by name, as a DataArray in SI, and returns them.
    unknown: any real parameter; a field such as `wire2_x`, or `insulation_thickness` for all the wires; or the
        argument of that function.
    between: the interval to search. A part of it that is impossible is left out.
    target: one output and its value. A list of values becomes a dimension, named after the output.
    at: the entry of a matrix, such as `{"row": 1, "col": 2}`.

    A point with no root in the interval is NaN, with one warning. Of several roots, one is returned.
    """
    declared = find_model(model)
    sought, wanted = read_unknown(declared, parameters, unknown, between), _read_target(declared, target)
    question = Question(declared, parameters, [sought], wanted.parameter.name, threads)
    problem = _Problem(question, sought, wanted, question.entry(at))
    aim, accept = max(_AIM, question.roughness / 1e3), max(_ACCEPT, question.roughness)
    search, points = Search(problem.miss, problem.count, aim, accept), np.flatnonzero(problem.has_target)
    search.run(points)
    if (lost := problem.never_possible(points)).size:
        search.around(lost, problem.possible_positions(lost))
    positions = search.roots
    problem.report(positions)
    return problem.dataset(sought.at(positions))


def _read_target(model: Model, target: Mapping[str, Any]) -> Input:
    if not isinstance(target, Mapping) or len(target) != 1:
        raise ParameterError(f'target = {brief(target)} must be one output and its value, as in {{"inductance": 1e-6}}')
    [(name, value)] = target.items()
    return read_with_gaps(model.find_output(name).as_parameter, value)


class _Problem:
    """The grid's points, numbered flat, and how far the output misses its target at some of them."""

    def __init__(self, question: Question, sought: Unknown, wanted: Input, entry: dict[str, int]) -> None:
        self._question, self._sought, self._wanted, self._entry = question, sought, wanted, entry
        if left := [dim for dim in question.trailing if dim not in entry]:
            picks = ", ".join(f'"{dim}": 1' for dim in left)
            raise ParameterError(
                f"{question.output} has several entries; pick one with at={{{picks}}}, or --at {left[0]}=1"
            )
        _refuse_waveforms(question)
        sizes = {dim: size for dim, size in question.sizes.items() if dim not in entry}
        for dim, size in zip(wanted.dims, wanted.data.shape, strict=True):
            if question.frame.sizes.get(dim, size) != size:
                raise ParameterError(f"the target has {size} values along {dim!r}, and the parameters another number")
            if dim in wanted.labels:
                question.check_labels(dim, wanted.labels[dim], "the target")
            sizes[dim] = size
        self._dims, self._shape, self.count = tuple(sizes), tuple(sizes.values()), math.prod(sizes.values())
        if self.count > MAX_POINTS:
            raise ParameterError(f"solve takes at most {MAX_POINTS:,} points, not {self.count:,}")
        # A model keeps its outputs' names to itself.
        self._grid_dims = tuple(_TARGET if dim == question.output else dim for dim in self._dims)
        self._target = np.broadcast_to(align(wanted.data, wanted.dims, self._dims), self._shape).ravel()
        self.has_target = ~np.isnan(self._target)
        self._scale = np.abs(self._target)
        self._least, self._most = np.full(self.count, np.nan), np.full(self.count, np.nan)

    def miss(self, position: Floats, points: Indices) -> Floats:
        """The output less the target, over the target's size; for a target of 0, over the first output seen."""
        output, chosen = self._output(position, points), slice(None) if len(points) == self.count else points
        self._least[chosen], self._most[chosen] = (
            np.fmin(self._least[chosen], output),
            np.fmax(self._most[chosen], output),
        )
        if not (scale := self._scale[chosen]).all():
            self._scale[chosen] = scale = np.where(scale > 0, scale, np.nan_to_num(abs(output)))
            scale = np.where(scale > 0, scale, 1)
        return (output - self._target[chosen]) / scale

    def report(self, positions: Floats) -> None:
        """Warn of roots outside the model's range of validity, and of points without a root."""
        if (solved := ~np.isnan(positions)).any():
            self._output(positions[solved], np.flatnonzero(solved), is_final=True)
        unsolved = ~solved & self.has_target
        if not unsolved.any():
            return
        least, most = np.fmin.reduce(self._least[unsolved]), np.fmax.reduce(self._most[unsolved])
        output, name = self._wanted.parameter, self._question.output
        reached = f"there {name} reaches only {with_unit(least, output.units)} to {with_unit(most, output.units)}"
        if np.isnan(least):
            reached = f"nothing in the interval gives a value ({self._question.obstacle})"
        elif ((self._least <= self._target) & (self._target <= self._most))[unsolved].any():
            reached += ", and may jump over the target"
        count = f"{int(unsolved.sum()):,} of {self.count:,} points"
        warn(f"{count} have no root for {self._sought}, and are NaN: {reached}", ImpossibleWarning)

    def dataset(self, values: Floats) -> xr.Dataset:
        wanted, sought = self._wanted, self._sought.parameter
        labels = {
            name: each for name, each in wanted.labels.items() if each.dims and name not in self._question.frame.coords
        }
        target = {wanted.parameter.name: (wanted.dims, wanted.data, attributes(wanted.parameter))}
        frame = self._question.frame.isel(self._entry).assign_coords(labels | target)
        found = self._dims, values.reshape(self._shape), attributes(sought)
        return as_computed(truthful(frame.assign({sought.name: found})))

    def _output(self, position: Floats, points: Indices, is_final: bool = False) -> Floats:
        """The whole grid keeps the work that its axes share, so it is swept until most points have their root."""
        call = self._question.trial([self._trial(position, points)])
        is_whole = len(points) == self.count or (2 * len(points) > self.count and not is_final)
        dims, shape = (self._grid_dims, self._shape) if is_whole else ((_POINT,), (len(points),))
        if not is_whole:
            call = self._at(call, points)
        found = self._question.ask(call, is_final)
        if found is None:
            return np.full(len(points), np.nan)
        found = found.isel(self._entry)
        output = np.broadcast_to(align(found.values, found.dims, dims), shape).ravel()
        output = output[points] if len(output) > len(points) else output
        return np.where(np.isfinite(output), output, np.nan)

    def possible_positions(self, points: Indices) -> Floats:
        """For each point one position that gives a value, or NaN, from a single sweep over many."""
        count = min(_MOST_PROBES, _MOST_PROBED // self.count)
        if count < _FEWEST_PROBES:
            return np.full(len(points), np.nan)
        positions = (np.arange(count) + 0.5) / count
        call = self._question.trial([xr.Variable(TRIAL, self._sought.at(positions))])
        if (found := self._question.ask(self._at(call, points))) is None:
            return np.full(len(points), np.nan)
        found = found.isel(self._entry)
        is_possible = np.isfinite(
            np.broadcast_to(align(found.values, found.dims, (_POINT, TRIAL)), (len(points), count))
        )
        return np.where(is_possible.any(axis=1), positions[is_possible.argmax(axis=1)], np.nan)

    def never_possible(self, points: Indices) -> Indices:
        return points[np.isnan(self._least[points])]

    def _at(self, call: Call | None, points: Indices) -> Call | None:
        places = np.unravel_index(points, self._shape) if self._shape else ()
        return call and _at_points(call, dict(zip(self._grid_dims, places, strict=True)))

    def _trial(self, position: Floats, points: Indices) -> xr.Variable:
        """The unknown over the whole grid. Points that are not asked for take the value of the first that is."""
        value = self._sought.at(position)
        if not value.ndim:
            return xr.Variable((), value)
        if len(points) < self.count:
            value, some = np.full(self.count, value[0]), value
            value[points] = some
        return xr.Variable(self._grid_dims, value.reshape(self._shape))


def _at_points(call: Call, places: Mapping[str, Indices]) -> Call:
    """The call at some points of its grid, which lie along one new dimension."""

    def picked(given: Input) -> Input:
        picks = {dim: xr.Variable(_POINT, places[dim]) for dim in given.dims if dim in places}
        if not picks:
            return given
        data = xr.Variable(given.dims, given.data).isel(picks)
        materials = None if given.materials is None else xr.Variable(given.dims, given.materials).isel(picks).values
        return replace(given, dims=tuple(map(str, data.dims)), data=data.values, materials=materials, labels={})

    inputs = {name: picked(given) for name, given in call.inputs.items()}
    dims = dict.fromkeys(dim for given in inputs.values() for dim in given.dims)
    return replace(call, inputs=inputs, shared={}, dims=list(dims))


def _refuse_waveforms(question: Question) -> None:
    """Each point gets its own value of the unknown, but the samples of a waveform act on each other."""
    for stage in question.stages:
        along = {dim for name in stage.series if name in question.given for dim in question.given[name].dims}
        for name in set(stage.per_point).difference(stage.series).intersection(question.given):
            if along.intersection(question.given[name].dims):
                raise ParameterError(f"solve takes each point by itself, so {name} cannot be a waveform; use fit")
