"""Where a cross-section is tightest."""

import math

import numpy as np

from sweepcore.kernels.jit import Floats, kernel
from sweepcore.kernels.multiwire.geometry import Integers


@kernel
def narrowest_gaps(x: Floats, y: Floats, radius: Floats, shield_radius: Floats) -> tuple[Floats, Integers, Integers]:
    """Each row's narrowest gap in radii of the larger wire beside it, negative for an overlap, and its two wires.

    The same wire twice stands for its gap to the shield. A shield radius of 0 means that there is none.
    """
    rows, count = x.shape
    narrowest, first, second = np.full(rows, np.inf), np.zeros(rows, np.int64), np.zeros(rows, np.int64)
    for row in range(rows):
        for i in range(count):
            for j in range(i if shield_radius[row] > 0 else i + 1, count):
                if i == j:
                    gap = shield_radius[row] - math.hypot(x[row, i], y[row, i]) - radius[row, i]
                else:
                    gap = math.hypot(x[row, i] - x[row, j], y[row, i] - y[row, j]) - radius[row, i] - radius[row, j]
                gap /= max(radius[row, i], radius[row, j])
                if gap < narrowest[row]:
                    narrowest[row], first[row], second[row] = gap, i, j
    return narrowest, first, second
