"""The points of a question's grid, each with its own values of the unknowns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from sweepcore.design.question import Question, over_trials
from sweepcore.design.roots import Indices
from sweepcore.errors import ParameterError
from sweepcore.inputs.call import Call
from sweepcore.inputs.parameters import TRIAL, Input
from sweepcore.kernels.jit import Floats

_POINT, _TARGET = "_point", "_target"


class Points:
    """They are numbered flat. `task` is the search's name, for messages, and `more` has dimensions of its own."""

    def __init__(
        self, question: Question, entry: dict[str, int], task: str, most: int, more: Mapping[str, int] | None = None
    ) -> None:
        self._question, self.entry = question, entry
        if left := [dim for dim in question.trailing if dim not in entry]:
            picks = ", ".join(f'"{dim}": 1' for dim in left)
            raise ParameterError(
                f"{' or '.join(question.outputs)} has several entries; "
                f"pick one with at={{{picks}}}, or --at {left[0]}=1"
            )
        _refuse_waveforms(question, task)
        sizes = {dim: size for dim, size in question.sizes.items() if dim not in entry} | dict(more or {})
        self.dims, self.shape, self.count = tuple(sizes), tuple(sizes.values()), math.prod(sizes.values())
        if self.count > most:
            raise ParameterError(f"{task} takes at most {most:,} points, not {self.count:,}")
        # A model keeps its outputs' names to itself.
        self._grid_dims = tuple(_TARGET if dim == question.output else dim for dim in self.dims)

    def outputs(self, values: Sequence[Floats], points: Indices, is_final: bool = False) -> dict[str, Floats]:
        """Each output as [trial, point], or NaN where it is not finite. An unknown's values are [trial, point or 1].

        The whole grid keeps the work that its axes share, so it is swept while most of its points are wanted.
        """
        trials, call = len(values[0]), self._question.trial([self._over_grid(each, points) for each in values])
        is_whole = len(points) == self.count or (2 * len(points) > self.count and not is_final)
        along = dict(zip(self._grid_dims, self.shape, strict=True)) if is_whole else {_POINT: len(points)}
        sizes = {TRIAL: trials, **along}
        if call and not is_whole:
            call = _at_points(call, dict(zip(self._grid_dims, np.unravel_index(points, self.shape), strict=True)))
        found, outputs = self._question.ask_all(call, is_final), {}
        for name in self._question.outputs:
            own = found[name].isel(self.entry, missing_dims="ignore") if found else xr.Variable((), np.nan)
            flat = over_trials(own, sizes).reshape(trials, -1)
            flat = flat[:, points] if flat.shape[1] > len(points) else flat
            outputs[name] = np.where(np.isfinite(flat), flat, np.nan)
        return outputs

    def _over_grid(self, values: Floats, points: Indices) -> xr.Variable:
        """Points that are not asked for take the values of the first that is."""
        if values.shape[1] == 1:
            return xr.Variable(TRIAL, values[:, 0])
        if len(points) < self.count:
            values, some = np.repeat(values[:, :1], self.count, axis=1), values
            values[:, points] = some
        return xr.Variable((TRIAL, *self._grid_dims), values.reshape(len(values), *self.shape))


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


def _refuse_waveforms(question: Question, task: str) -> None:
    """Each point gets its own value of the unknown, but the samples of a waveform act on each other."""
    for stage in question.stages:
        along = {dim for name in stage.series if name in question.given for dim in question.given[name].dims}
        for name in set(stage.per_point).difference(stage.series).intersection(question.given):
            if along.intersection(question.given[name].dims):
                raise ParameterError(f"{task} takes each point by itself, so {name} cannot be a waveform; use fit")
