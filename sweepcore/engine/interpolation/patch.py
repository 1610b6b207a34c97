"""A polynomial that stands for the results over one box of the grid."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from sweepcore.engine.interpolation.axis import Axis, Indices
from sweepcore.engine.interpolation.scaling import Scaling
from sweepcore.kernels.jit import Floats
from sweepcore.tiling import Region, relative_to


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
        return self.scaling.within(local).values(self.numbers(dict(enumerate(local))))

    def numbers(self, chosen: Mapping[int, Indices | slice]) -> Floats:
        """The scaled entries at every combination of the `chosen` places, which are counted within the box."""
        others = (slice(None) if axis in self.axes else chosen.get(axis, slice(None)) for axis in range(len(self.box)))
        numbers = self.coefficients[tuple(others)]
        bases = {axis: own.basis(chosen[axis]) for axis, own in self.axes.items()}
        # The axes that grow the array least come first.
        for axis in sorted(bases, key=lambda axis: bases[axis].shape[0] / bases[axis].shape[1]):
            before, after = numbers.shape[:axis], numbers.shape[axis + 1 :]
            folded = numbers.reshape(math.prod(before), -1, math.prod(after))
            if folded.shape[-1] == 1:  # one product of matrices, and not one for each row
                numbers = (folded[..., 0] @ bases[axis].T).reshape(*before, -1, *after)
            else:
                numbers = (bases[axis] @ folded).reshape(*before, -1, *after)
        return numbers
