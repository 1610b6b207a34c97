"""Trying to make one box into a patch: nodes are added until the polynomial has settled and passes its check."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sweepcore.engine.interpolation.axis import Axis, Indices
from sweepcore.engine.interpolation.patch import Patch
from sweepcore.engine.interpolation.probes import Probe, probes_of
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


class Fitted(NamedTuple):
    patch: Patch
    errors: Floats  # the largest that the check has found in each entry


class Rough(NamedTuple):
    """The box has no patch, and is least smooth along this axis. If it `is_hopeless`, further nodes would not help."""

    axis: int
    is_hopeless: bool = False


class Unaffordable(NamedTuple):
    """The allowance or the memory ran out before any roughness was seen. The box is best cut along this axis."""

    axis: int


class Edge(NamedTuple):
    """The box's first or last face along this axis stands apart, as 0 Hz or an angle of 0 does."""

    axis: int
    is_last: bool


class Fitting:
    """One attempt. `values` has the grid's values over the box, for each axis that is to be interpolated."""

    def __init__(self, sampler: Sampler, box: Region, values: Mapping[int, Floats], accuracy: float) -> None:
        self._sampler = sampler
        self._box = box
        self._accuracy = accuracy
        self._axes = {axis: Axis(values[axis]) for axis in sorted(values)}
        self._roughest: int | None = None
        self._checks: list[tuple[Probe, Floats]] = []  # with the computed values

        outputs = [sampler.plan.model.results[name] for name in sampler.outputs]
        counts = [entries.stop - entries.start for entries in sampler.entries.values()]
        self._is_angle = np.repeat([output.periodic for output in outputs], counts)
        self._units = np.repeat([output.units for output in outputs], counts)

    def run(self) -> Fitted | Rough | Unaffordable | Edge:
        for axis in self._axes.values():
            axis.add_nodes(_FIRST_NODES - 1)
        longest = max(self._axes, key=lambda axis: len(self._axes[axis]))
        try:
            values = self._at_nodes({})
        except KernelWarnedError as warned:
            return self._edge(warned.values) or Rough(longest)
        except TooCostlyError:
            return Unaffordable(int(np.argmax(extent(self._box))))
        try:
            return self._edge(values) or self._refined(values)
        except KernelWarnedError:
            return Rough(longest)
        except TooCostlyError:
            return Unaffordable(longest) if self._roughest is None else Rough(self._roughest)

    def _refined(self, values: Floats) -> Fitted | Rough:
        """From the values at the first nodes."""
        while True:
            scaling = Scaling.of(values, tuple(self._axes), self._is_angle, self._units, self._accuracy)
            numbers = scaling.numbers(values)
            if (gaps := np.isnan(numbers)).any():
                return Rough(max(self._axes, key=lambda axis: np.count_nonzero(np.diff(gaps, axis=axis))))

            misses = self._last_misses(numbers)
            rough = [axis for axis, miss in misses.items() if miss > _SETTLED * self._accuracy]
            has_failed_its_check = False
            if not rough:
                patch = self._patch(scaling, numbers)
                errors, misses = self._checked(patch)
                if errors.max() <= _CHECKED * self._accuracy:
                    return Fitted(patch, errors)
                has_failed_its_check = True
                rough = [axis for axis, miss in misses.items() if miss > _CHECKED * self._accuracy] or list(self._axes)

            rough.sort(key=misses.__getitem__, reverse=True)
            if has_failed_its_check or len(self._axes[rough[0]].nodes) >= _PATIENCE:
                self._roughest = rough[0]
            for axis in rough:
                if not self._further_nodes(self._axes[axis]) or self._has_stalled(numbers, axis):
                    return Rough(axis, is_hopeless=True)
            for axis in rough:
                further = self._axes[axis].add_nodes(self._further_nodes(self._axes[axis]))
                values = np.concatenate([values, self._at_nodes({axis: further})], axis)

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
            raise TooCostlyError
        return self._sampler.values_at(self._box, {axis: own.nodes for axis, own in self._axes.items()} | dict(further))

    @staticmethod
    def _further_nodes(axis: Axis) -> int:
        """How many to add. That is 0 once so many of the axis's points are nodes that it is best computed whole."""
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
        # The first two nodes of each axis are its ends.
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
        if not self._checks:
            self._checks = [
                (probe, self._sampler.values_at(self._box, probe.chosen)) for probe in probes_of(self._axes)
            ]
        by_entry = np.zeros(self._sampler.width)
        by_axis = dict.fromkeys(self._axes, 0.0)
        for probe, values in self._checks:
            errors = np.nan_to_num(abs(patch.numbers(probe.chosen) - patch.scaling.numbers(values)), nan=np.inf)
            by_entry = np.maximum(by_entry, errors.reshape(-1, len(by_entry)).max(axis=0))
            if probe.along is not None:
                by_axis[probe.along] = max(by_axis[probe.along], float(errors.max()))
        return by_entry, by_axis
