"""A polynomial that stands for the results over one box of the grid."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sweepcore.engine.interpolation.axis import Axis, Indices
from sweepcore.engine.interpolation.scaling import Scaling
from sweepcore.kernels.jit import Floats
from sweepcore.tiling import Region, relative_to

_VALUES_AT_ONCE = 2**22


@dataclass
class Patch:
    """The coefficients have an axis for each of the grid's, and a last one for the entries.

    Along the interpolated `axes` they are those of the nodes' polynomials. Along the others there is one for each
    point of the box.
    """

    box: Region
    axes: Mapping[int, Axis]
    scaling: Scaling
    coefficients: Floats

    def values(self, region: Region) -> Floats:
        """The entries over a region of the grid that lies within the box."""
        local = relative_to(region, self.box)
        numbers = self.coefficients[
            tuple(slice(None) if axis in self.axes else part for axis, part in enumerate(local))
        ]
        bases = {axis: own.basis(local[axis]) for axis, own in self.axes.items()}
        # The axes that grow the array least come first.
        for axis in sorted(bases, key=lambda axis: bases[axis].shape[0] / bases[axis].shape[1]):
            before, after = numbers.shape[:axis], numbers.shape[axis + 1 :]
            folded = numbers.reshape(math.prod(before), -1, math.prod(after))
            if folded.shape[-1] == 1:  # one product of matrices, and not one for each row
                numbers = (folded[..., 0] @ bases[axis].T).reshape(*before, -1, *after)
            else:
                numbers = (bases[axis] @ folded).reshape(*before, -1, *after)
        return self.scaling.within(local).values(numbers)

    def numbers_at(self, points: Mapping[int, Indices]) -> Floats:
        """The scaled numbers at scattered points of the box, laid out as `Sampler.scattered` lays out their values."""
        axes = list(self.axes)
        nodes_first = np.moveaxis(self.coefficients, axes, range(len(axes)))
        others = nodes_first.shape[len(axes) :]
        by_node = nodes_first.reshape(-1, math.prod(others))
        count = len(points[axes[0]])
        step = max(_VALUES_AT_ONCE // len(by_node), 1)
        parts = []
        for start in range(0, count, step):
            weights = np.ones((min(step, count - start), 1))
            for axis in axes:
                basis = self.axes[axis].basis(points[axis][start : start + step])
                weights = (weights[:, :, None] * basis[:, None, :]).reshape(len(basis), -1)
            parts.append(weights @ by_node)
        numbers = np.concatenate(parts).reshape(count, *[1] * (len(axes) - 1), *others)
        return np.moveaxis(numbers, range(len(axes)), axes)
