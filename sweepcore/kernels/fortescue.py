"""Fortescue's symmetrical components of a three-phase line that is transposed."""

import numpy as np

from sweepcore.kernels.jit import Floats


def sequences(matrices: Floats) -> tuple[Floats, Floats]:
    """The positive and the zero sequence of 3 × 3 matrices along the last two axes, in their units.

    They are the mean self term less the mean mutual one, and the mean self term plus twice that.
    """
    total, diagonal = matrices.sum(axis=(-2, -1)), np.trace(matrices, axis1=-2, axis2=-1)
    return diagonal / 2 - total / 6, total / 3
