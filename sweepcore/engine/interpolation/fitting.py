"""Trying to make one box into a patch: nodes are added until the polynomial has settled and passes its check."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sweepcore.engine.interpolation.axis import Axis, Indices
from sweepcore.engine.interpolation.patch import Patch
from sweepcore.engine.interpolation.sampler import KernelWarnedError, Sampler, TooCostlyError
from sweepcore.engine.interpolation.scaling import Scaling
from sweepcore.kernels.jit import Floats
from sweepcore.tiling import Region, extent

_FIRST_NODES = 5
_MOST_NODES = 48
_PATIENCE = 21  # nodes, before which a smooth result may not yet have begun to settle
_MOST_VALUES = 2**24  # of a box's nodes, which are held in memory
# Shares of the accuracy that is asked for. The check sees only some points, so others may be further off.
_SETTLED = 0.5
_CHECKED = 0.4
_MOST_ALONG_A_LINE = 128
_MOST_SCATTERED = 300
_SCATTERED = -1  # in place of the axis of a line


class Fitted(NamedTuple):
    patch: Patch
    errors: Floats  # the largest that the check has found in each entry


class Rough(NamedTuple):
    """The box has no patch. Along this axis it is least smooth; if `is_hopeless`, further nodes would not help."""

    axis: int
    is_hopeless: bool = False


class Edge(NamedTuple):
    """The box's first or last face along this axis stands apart, as 0 Hz or an angle of 0 does."""

    axis: int
    is_last: bool


class _Check(NamedTuple):
    """Points of a box, the axis of the line that each lies on, and their computed values."""

    points: dict[int, Indices]
    lines: Indices
    values: Floats


class Fitting:
    """One attempt. `values` has the grid's values over the box, for each axis that is to be interpolated."""

    def __init__(self, sampler: Sampler, box: Region, values: Mapping[int, Floats], accuracy: float) -> None:
        self._sampler = sampler
        self._box = box
        self._accuracy = accuracy
        self._axes = {axis: Axis(values[axis]) for axis in sorted(values)}
        self._roughest = max(self._axes, key=lambda axis: len(self._axes[axis]))
        self._check: _Check | None = None

        outputs = [sampler.plan.model.results[name] for name in sampler.outputs]
        counts = [entries.stop - entries.start for entries in sampler.entries.values()]
        self._is_angle = np.repeat([output.periodic for output in outputs], counts)
        self._units = np.repeat([output.units for output in outputs], counts)

    def run(self) -> Fitted | Rough | Edge:
        for axis in self._axes.values():
            axis.add_nodes(_FIRST_NODES - 1)
        try:
            try:
                values = self._at_nodes({})
            except KernelWarnedError as warned:
                return self._edge(warned.values) or Rough(self._roughest)
            return self._edge(values) or self._refined(values)
        except (TooCostlyError, KernelWarnedError):
            return Rough(self._roughest)

    def _refined(self, values: Floats) -> Fitted | Rough:
        while True:
            scaling = Scaling.of(values, tuple(self._axes), self._is_angle, self._units, self._accuracy)
            numbers = scaling.numbers(values)
            if np.isnan(numbers).any():
                return Rough(self._roughest)

            misses = self._last_misses(numbers)
            rough = [axis for axis, miss in misses.items() if miss > _SETTLED * self._accuracy]
            if not rough:
                patch = self._patch(scaling, numbers)
                errors, misses = self._checked(patch)
                if errors.max() <= _CHECKED * self._accuracy:
                    return Fitted(patch, errors)
                rough = [axis for axis, miss in misses.items() if miss > _CHECKED * self._accuracy] or list(self._axes)

            self._roughest = max(rough, key=misses.__getitem__)
            for axis in sorted(rough, key=misses.__getitem__, reverse=True):
                if not self._further_nodes(self._axes[axis]) or self._has_stalled(numbers, axis):
                    return Rough(axis, is_hopeless=True)
            for axis in rough:
                count = self._further_nodes(self._axes[axis])
                further = self._at_nodes({axis: self._axes[axis].add_nodes(count)})
                values = np.concatenate([values, further], axis)

    def _patch(self, scaling: Scaling, numbers: Floats) -> Patch:
        for axis, own in self._axes.items():
            numbers = own.coefficients(numbers, axis)
        return Patch(self._box, self._axes, scaling, numbers)

    def _has_stalled(self, numbers: Floats, axis: int) -> bool:
        """Whether twice the nodes have gained nothing, as at a step, a ripple or the model's own noise."""
        count = len(self._axes[axis].nodes)
        if count < _PATIENCE:
            return False
        misses = abs(self._axes[axis].coefficients(numbers, axis))
        halfway, latest = (misses.take(range(end - 4, end), axis).max() for end in (count // 2, count))
        return bool(latest > 0.5 * halfway)

    def _at_nodes(self, further: Mapping[int, Indices]) -> Floats:
        """At all the nodes, or only at the `further` ones along some axis."""
        sizes = dict(enumerate(extent(self._box))) | {axis: len(own.nodes) for axis, own in self._axes.items()}
        if math.prod(sizes.values()) * self._sampler.width > _MOST_VALUES:
            self._roughest = int(np.argmax(extent(self._box)))
            raise TooCostlyError
        return self._sampler.crossed(self._box, {axis: own.nodes for axis, own in self._axes.items()} | dict(further))

    @staticmethod
    def _further_nodes(axis: Axis) -> int:
        """None once so many of the axis's points are nodes that it may as well be computed whole."""
        room = min(_MOST_NODES, 2 * len(axis) // 3, axis.most_nodes) - len(axis.nodes)
        return max(min(max(len(axis.nodes) // 3, 2), room), 0)

    def _last_misses(self, numbers: Floats) -> dict[int, float]:
        """For each axis, by how much the earlier nodes missed the last two. One alone might be hit by symmetry."""
        return {
            axis: float(abs(own.coefficients(numbers, axis).take([-2, -1], axis)).max())
            for axis, own in self._axes.items()
        }

    def _edge(self, values: Floats) -> Edge | None:
        """A face on which entries are 0 or not finite, though they are neither at the nodes within the box."""
        is_odd = (values == 0) | ~np.isfinite(values)
        inside = tuple(slice(2, None) if axis in self._axes else slice(None) for axis in range(values.ndim))
        is_odd &= ~is_odd[inside].any(tuple(self._axes), keepdims=True)
        shares = {
            Edge(axis, is_last): float(is_odd.take([int(is_last)], axis).mean())
            for axis in self._axes
            for is_last in (False, True)
        }
        edge = max(shares, key=shares.__getitem__)
        return edge if shares[edge] else None

    def _checked(self, patch: Patch) -> tuple[Floats, dict[int, float]]:
        """The largest error of each entry, and that on the lines along each axis."""
        if self._check is None:
            points, lines = _check_points(self._axes)
            self._check = _Check(points, lines, self._sampler.scattered(self._box, points))
        points, lines, values = self._check
        errors = np.nan_to_num(abs(patch.numbers_at(points) - patch.scaling.numbers(values)), nan=np.inf)
        by_point = np.moveaxis(errors, next(iter(points)), 0).reshape(len(lines), -1).max(axis=1)
        by_entry = errors.reshape(-1, errors.shape[-1]).max(axis=0)
        return by_entry, {axis: float(by_point[lines == axis].max()) for axis in self._axes}


def _check_points(axes: Mapping[int, Axis]) -> tuple[dict[int, Indices], Indices]:
    """The indices of the points along each axis, and the axis of the line that each point lies on.

    Lines along each axis meet any step or ridge that crosses the box. The first is an edge of the box, and the next
    runs through it. Scattered points look between them. They are random, but the same each time.
    """
    random = np.random.default_rng(0)
    points = math.prod(map(len, axes.values()))
    along_a_line = min(max(points // (12 * len(axes)), 8), _MOST_ALONG_A_LINE)
    groups: list[tuple[int, dict[int, Indices]]] = []
    for axis, own in axes.items():
        others = {other: len(axes[other]) for other in axes if other != axis}
        through = {other: random.integers(size) for other, size in others.items()}
        edge = {other: (size - 1) * random.integers(2) for other, size in others.items()}
        free = np.setdiff1d(own.spread(along_a_line + len(own.nodes)), () if others else own.nodes)
        for place in [through, edge][: 2 if points > 100 * len(free) * len(axes) else 1]:
            groups.append((axis, {axis: free} | {other: np.full(len(free), index) for other, index in place.items()}))
    count = min(points // 30 + 2, _MOST_SCATTERED)
    groups.append((_SCATTERED, {axis: random.integers(len(own), size=count) for axis, own in axes.items()}))

    indices = {axis: np.concatenate([group[axis] for _, group in groups]) for axis in axes}
    lines = np.concatenate([np.full(len(next(iter(group.values()))), line) for line, group in groups])
    return indices, lines
