"""Values as numbers whose absolute error is the relative error that counts, and back.

An entry that keeps its sign is taken by its logarithm, so its error is relative at every point. One that changes sign
is taken over its largest magnitude. Each entry is judged by itself, and at each place along the axes that are not
interpolated.
"""

import math
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from sweepcore.kernels.jit import Floats
from sweepcore.tiling import Region, cut

Mask = NDArray[np.bool_]
_ROUNDING = 1e-12  # of the largest value in the same units: what is left of an entry that symmetry makes 0


@dataclass(frozen=True)
class Scaling:
    """Each array has an axis for each of the grid's, of length 1 where it is interpolated, and a last for the entries.

    size: what the entry is divided by. For a logarithmic one that is only its sign, so that the logarithm exists.
    offset: the value that the number 0 stands for, which is all there is to a constant entry.
    wraps: an angle that crosses ±180°, and is taken about the `offset`.
    """

    is_logarithmic: Mask
    is_constant: Mask
    wraps: Mask
    size: Floats
    offset: Floats

    @classmethod
    def of(cls, values: Floats, axes: tuple[int, ...], is_angle: Mask, units: NDArray[Any], accuracy: float) -> Self:
        """From the values at the nodes along these axes. `is_angle` and `units` describe each entry."""
        first = values[tuple(slice(0, 1) if axis in axes else slice(None) for axis in range(values.ndim))]
        is_constant = np.asarray(_are_equal(values, first).all(axes, keepdims=True))
        finite = np.where(np.isfinite(values), values, 0)
        largest = abs(finite).max(axes, keepdims=True)

        rounding = np.zeros_like(largest)
        for unit in np.unique(units):
            rounding[..., units == unit] = _ROUNDING * largest[..., units == unit].max(-1, keepdims=True)
        is_negligible = largest < rounding
        wraps = is_angle & (np.ptp(finite, axes, keepdims=True) > math.pi)
        is_positive = (finite >= 0).all(axes, keepdims=True)
        keeps_sign = is_positive | (finite <= 0).all(axes, keepdims=True)
        is_logarithmic = keeps_sign & ~(is_constant | is_negligible | wraps)

        size = np.where(is_negligible, rounding / accuracy, np.where(is_constant, 1, largest))
        offset = np.where(is_constant, first, 0)
        if wraps.any():
            offset = np.where(wraps, np.angle(np.exp(1j * finite).sum(axes, keepdims=True)), offset)
        return cls(is_logarithmic, is_constant, wraps, np.where(is_logarithmic, 2.0 * is_positive - 1, size), offset)

    def numbers(self, values: Floats) -> Floats:
        """A value that this scaling cannot stand for, such as a logarithmic entry's 0, gives NaN."""
        with np.errstate(all="ignore"):
            shifted = values - self.offset
            if self.wraps.any():
                shifted = np.where(self.wraps, _within_a_turn(shifted), shifted)
            numbers = np.where(self.is_logarithmic, np.log(values / self.size), shifted / self.size)
            as_constant = np.where(_are_equal(values, self.offset), 0, shifted / abs(self.offset))
        numbers = np.where(self.is_constant, as_constant, numbers)
        return np.where(np.isfinite(numbers), numbers, np.nan)

    def values(self, numbers: Floats) -> Floats:
        """The inverse, in place."""
        np.exp(numbers, out=numbers, where=True if self.is_logarithmic.all() else self.is_logarithmic)
        numbers *= self.size
        numbers += self.offset
        if self.wraps.any():
            np.copyto(numbers, _within_a_turn(numbers), where=self.wraps)
        return numbers

    def within(self, region: Region) -> "Scaling":
        return Scaling(*(cut(getattr(self, field.name), region) for field in fields(self)))


def _are_equal(values: Floats, others: Floats) -> Mask:
    return np.asarray((values == others) | (np.isnan(values) & np.isnan(others)))


def _within_a_turn(angles: Floats) -> Floats:
    return (angles + math.pi) % (2 * math.pi) - math.pi
