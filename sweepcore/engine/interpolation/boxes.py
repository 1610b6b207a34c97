"""Cutting a region of the grid into patches, and boxes that are computed in full."""

import math
from collections.abc import Mapping

import numpy as np

from sweepcore.engine.interpolation.axis import is_monotonic
from sweepcore.engine.interpolation.fitting import Edge, Fitted, Fitting, Rough, Unaffordable
from sweepcore.engine.interpolation.patch import Patch
from sweepcore.engine.interpolation.sampler import Sampler
from sweepcore.kernels.jit import Floats
from sweepcore.tiling import Region, extent, relative_to, tiles_of

FEWEST_VALUES = 12  # along an axis, below which nodes and a check save nothing
_ALLOWANCE = 0.3  # of the cost of computing a region in full: all that may be spent on trying not to
_FILLING_NANOSECONDS = 12  # for one value from a patch
_LEAST_NANOSECONDS = 3e7  # of a box that is worth an attempt
_SMALL_BOX = 4096  # points along the smooth axes; a larger box keeps some of its allowance for its parts
_MOST_SPOILT = 0.75
_MOST_KEPT = 2**26  # coefficients in all the patches, so that streaming needs little memory
_SURVEYED_AT_ONCE = 2**21  # points


class Cutter:
    """For some outputs that share a shape. `smooth` has the grid's values along each axis that may be interpolated.

    `errors` holds the largest error that the checks of the patches have found in each of the sampler's entries.
    `rough_axes` are those along which an attempt has found the results not to be smooth.
    """

    def __init__(self, sampler: Sampler, smooth: Mapping[int, Floats], accuracy: float) -> None:
        self._sampler = sampler
        self._smooth = smooth
        self._accuracy = accuracy
        self._kept = 0
        self.errors = np.zeros(sampler.width)
        self.has_tried = False
        self.rough_axes: set[int] = set()

    def cut(self, region: Region) -> list[Patch | Region]:
        """Pieces that cover the region. Those that are plain regions must be computed."""
        return self._pieces(region, set(self._smooth), _ALLOWANCE * self._sampler.cost(extent(region)))

    def _pieces(self, box: Region, axes: set[int], allowance: float) -> list[Patch | Region]:
        values = {axis: self._smooth[axis][box[axis]] for axis in axes}
        values = {axis: own for axis, own in values.items() if len(own) >= FEWEST_VALUES and is_monotonic(own)}
        if not (values and is_worth_trying(self._sampler, box) and self._kept < _MOST_KEPT):
            return [box]
        self.has_tried = True
        are_all_impossible, border = self._impossible_in(box)
        if are_all_impossible:
            return [box]
        if border:
            return self._in_two(box, *border, axes, allowance)

        outcome, allowance = self._attempt(box, values, allowance)
        if isinstance(outcome, Rough):
            self.rough_axes.add(outcome.axis)
        match outcome:
            case Fitted(patch, errors):
                self.errors = np.maximum(self.errors, errors)
                self._kept += patch.coefficients.size
                return [patch]
            case Edge(axis, is_last):
                return self._in_two(box, axis, len(values[axis]) - 1 if is_last else 1, axes, allowance)
            case Rough(axis, is_hopeless=True) if len(values) > 1:
                return self._pieces(box, axes - {axis}, allowance)
        return self._in_two(box, outcome.axis, extent(box)[outcome.axis] // 2, axes, allowance)

    def _attempt(
        self, box: Region, values: Mapping[int, Floats], allowance: float
    ) -> tuple[Fitted | Rough | Unaffordable | Edge, float]:
        """The outcome of fitting the box, and what is then left of its allowance."""
        is_small = math.prod(map(len, values.values())) <= _SMALL_BOX
        kept_back = 0 if is_small else allowance / 2
        self._sampler.allowance = allowance - kept_back
        outcome = Fitting(self._sampler, box, values, self._accuracy).run()
        return outcome, kept_back + self._sampler.allowance

    def _in_two(self, box: Region, axis: int, place: int, axes: set[int], allowance: float) -> list[Patch | Region]:
        """The pieces of the box's two parts, before that place along the axis and from it on."""
        middle = box[axis].start + place
        halves = slice(box[axis].start, middle), slice(middle, box[axis].stop)
        parts = [(*box[:axis], half, *box[axis + 1 :]) for half in halves]
        costs = [self._sampler.cost(extent(part)) for part in parts]
        # Each part repeats any set-up that the whole box would share.
        allowance -= sum(costs) - self._sampler.cost(extent(box))
        if allowance <= 0:
            return [box]
        pieces = []
        for part, cost in zip(parts, costs, strict=True):
            pieces += self._pieces(part, axes, allowance * cost / sum(costs))
        return pieces if any(isinstance(piece, Patch) for piece in pieces) else [box]

    def _impossible_in(self, box: Region) -> tuple[bool, tuple[int, int] | None]:
        """Whether no point of the box can exist; and if only some can, the axis and the place at which to cut it."""
        plan, shape = self._sampler.plan, extent(box)
        if not plan.survey.impossible_points:
            return False, None
        is_spoilt = [np.zeros(size, bool) for size in shape]  # along each axis, where a slice has impossible points
        is_read = np.zeros(len(shape), bool)  # by the checks that find them
        are_all = True
        for region in tiles_of(box, _SURVEYED_AT_ONCE):
            mask = plan.survey.impossible(plan.shapes[self._sampler.outputs[0]], region)
            are_all = are_all and mask is not None and bool(mask.all())
            if mask is None:
                continue
            for axis, part in enumerate(relative_to(region, box)):
                is_spoilt[axis][part] |= mask.any(axis=tuple(other for other in range(len(shape)) if other != axis))
                is_read[axis] |= mask.shape[axis] > 1
        if are_all or not any(spoilt.any() for spoilt in is_spoilt):
            return are_all, None

        # Cut off a run of clean slices if some axis has enough of them, and else halve the box.
        cleanest = int(np.argmin([spoilt.mean() for spoilt in is_spoilt]))
        if is_spoilt[cleanest].mean() <= _MOST_SPOILT:
            return False, (cleanest, int(np.argmax(is_spoilt[cleanest] != is_spoilt[cleanest][0])))
        longest = int(np.argmax(np.array(shape) * (is_read if is_read.any() else 1)))
        return False, (longest, shape[longest] // 2)


def is_worth_trying(sampler: Sampler, box: Region) -> bool:
    """A model that is about as quick as the interpolation is simply computed."""
    filling = _FILLING_NANOSECONDS * sampler.width * math.prod(extent(box))
    return sampler.cost(extent(box)) > max(_LEAST_NANOSECONDS, 4 * filling)
