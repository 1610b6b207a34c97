"""The points of a question's grid, each with its own values of the unknowns."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from sweepcore.design.question import Question, laid_out
from sweepcore.design.roots import Indices
from sweepcore.errors import ParameterError, each_once
from sweepcore.inputs.call import Call
from sweepcore.inputs.parameters import TRIAL, Input, attributes
from sweepcore.kernels.jit import Floats
from sweepcore.tiling import align

_POINT = TRIAL + "_point"
_VALUES_AT_ONCE = 2**22


class Points:
    """They are numbered flat.

    task: the search's name, for messages.
    targets: targets or constraints, which may lie along the grid's dimensions or add their own.
    """

    def __init__(
        self, question: Question, entry: dict[str, int], task: str, most: int, targets: Sequence[Input]
    ) -> None:
        self._question = question
        self._entry = entry
        self._targets = targets
        if left := [dim for dim in question.trailing if dim not in entry]:
            picks = ", ".join(f'"{dim}": 1' for dim in left)
            raise ParameterError(
                f"{' or '.join(question.outputs)} has several entries; "
                f"pick one with at={{{picks}}}, or --at {left[0]}=1"
            )
        sizes = {dim: size for dim, size in question.sizes.items() if dim not in entry}
        for target in targets:
            self._check_pairing(target, sizes)
            sizes |= zip(target.dims, target.data.shape, strict=True)
        self.dims = tuple(sizes)
        self.shape = tuple(sizes.values())
        self.count = math.prod(self.shape)
        if self.count > most:
            raise ParameterError(f"{task} takes at most {most:,} points, not {self.count:,}")
        # The unknowns' values need dimensions of their own beside an output's name, and beside a sequence.
        apart = {*question.outputs, *question.sequences}
        self._own_dims = tuple(f"_own_{dim}" if dim in apart else dim for dim in self.dims)

    def _check_pairing(self, target: Input, sizes: Mapping[str, int]) -> None:
        owner = f"the target for {target.parameter.name}"
        for dim, size in zip(target.dims, target.data.shape, strict=True):
            if dim in self._question.trial_coordinates:
                raise ParameterError(f"{owner} lies along {dim!r}, which is to be found; rename that dimension")
            if sizes.get(dim, self._question.frame.sizes.get(dim, size)) != size:
                raise ParameterError(f"{owner} has {size} values along {dim!r}, and the parameters another number")
            if dim in target.labels:
                self._question.check_labels(dim, target.labels[dim], owner)

    def flat(self, target: Input) -> Floats:
        """A target's value at each point."""
        return np.broadcast_to(align(target.data, target.dims, self.dims), self.shape).reshape(-1)

    def variable(self, values: Floats) -> xr.Variable:
        """The inverse of `flat`."""
        return xr.Variable(self.dims, values.reshape(self.shape))

    def frame(self) -> xr.Dataset:
        """The coordinates of the result, with the targets among them."""
        frame = self._question.frame.isel(self._entry)
        for target in self._targets:
            # A target that comes from a sweep has that sweep's value of the unknown, and all that followed from it.
            taken = {*frame.coords, *self._question.trial_coordinates.difference(target.dims)}
            labels = {name: label for name, label in target.labels.items() if label.dims and name not in taken}
            values = target.dims, target.data, attributes(target.parameter)
            frame = frame.assign_coords(labels | {target.parameter.name: values})
        return frame

    def outputs(self, values: Sequence[Floats], points: Indices, may_warn: bool = False) -> dict[str, Floats]:
        """Each output as [trial, point], or NaN where it is not finite. An unknown's values are [trial, point or 1]."""
        trials = [self._over_grid(own, points) for own in values]
        call = self._question.call_at(trials)
        if call is None or self._suits_whole_grid(values, points, may_warn):
            sizes = {TRIAL: len(values[0]), **dict(zip(self._grid_dims(values), self.shape, strict=True))}
            outputs = self._question.outputs_of(call, may_warn)
            flat = {name: laid_out(own, self._entry, sizes).reshape(sizes[TRIAL], -1) for name, own in outputs.items()}
            return flat if len(points) == self.count else {name: own[:, points] for name, own in flat.items()}
        with each_once():
            parts = list(self._point_by_point(call, len(values[0]), points, may_warn))
        joined = {}
        for name in self._question.outputs:
            joined[name] = np.hstack([part[name] for part in parts])
        return joined

    def _suits_whole_grid(self, values: Sequence[Floats], points: Indices, may_warn: bool) -> bool:
        """The whole grid keeps the work that its axes share, so it is swept while most of its points are wanted."""
        if may_warn and len(points) < self.count:
            return False
        if self._question.is_sequential:
            return all(own.shape[1] == 1 for own in values)
        return 2 * len(points) > self.count

    def _grid_dims(self, values: Sequence[Floats]) -> tuple[str, ...]:
        """Trials that are the same for all points need no dimensions of their own."""
        return self.dims if all(own.shape[1] == 1 for own in values) else self._own_dims

    def _over_grid(self, values: Floats, points: Indices) -> xr.Variable:
        """Points that are not asked for take the values of the first that is."""
        if values.shape[1] == 1:
            return xr.Variable(TRIAL, values[:, 0])
        whole = values
        if len(points) < self.count:
            whole = np.repeat(values[:, :1], self.count, axis=1)
            whole[:, points] = values
        return xr.Variable((TRIAL, *self._own_dims), whole.reshape(len(values), *self.shape))

    def _point_by_point(self, call: Call, trials: int, points: Indices, may_warn: bool) -> Iterator[dict[str, Floats]]:
        """The outputs for one part of the points after another.

        A point of a sequence, such as one time of a transient, needs the whole sequence at its own trial values.
        """
        question = self._question
        whole_dims = [*question.sequences, *question.trailing]
        width = trials * math.prod(question.sizes[dim] for dim in whole_dims)
        step = max(_VALUES_AT_ONCE // width, 1)
        for start in range(0, len(points), step):
            part = points[start : start + step]
            places = [xr.Variable(_POINT, own) for own in np.unravel_index(part, self.shape)] if self.shape else []
            own_places = {dim: own for dim, own in zip(self.dims, places, strict=True) if dim in question.sequences}
            outputs = question.outputs_of(_at_points(call, dict(zip(self._own_dims, places, strict=True))), may_warn)
            sizes = {TRIAL: trials, _POINT: len(part)}
            yield {name: laid_out(output, self._entry | own_places, sizes) for name, output in outputs.items()}


def _at_points(call: Call, places: Mapping[str, xr.Variable]) -> Call:
    """The call at some points of its grid, which lie along one new dimension."""

    def picked(given: Input) -> Input:
        picks = {dim: places[dim] for dim in given.dims if dim in places}
        if not picks:
            return given
        data = xr.Variable(given.dims, given.data).isel(picks)
        materials = None if given.materials is None else xr.Variable(given.dims, given.materials).isel(picks).values
        return replace(given, dims=tuple(map(str, data.dims)), data=data.values, materials=materials, labels={})

    inputs = {name: picked(given) for name, given in call.inputs.items()}
    dims = dict.fromkeys(dim for given in inputs.values() for dim in given.dims)
    return replace(call, inputs=inputs, shared={}, dims=list(dims))
