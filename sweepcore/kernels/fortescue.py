"""Fortescue's symmetrical components of a three-phase line that is transposed."""

import numpy as np

from sweepcore.kernels.jit import Floats


def sequences(matrices: Floats) -> tuple[Floats, Floats]:
    """The positive and the zero sequence of each circuit, which is the next three rows of [point, row, col].

    They are the mean self term less the mean mutual one, and the mean self term plus twice that.
    """
    circuits = matrices.reshape(len(matrices), matrices.shape[1] // 3, 3, matrices.shape[2] // 3, 3)
    total, diagonal = np.einsum("pcicj->pc", circuits), np.einsum("pcici->pc", circuits)
    return diagonal / 2 - total / 6, total / 3


def with_return_loop(impedance: Floats) -> Floats:
    """The matrices of two phases against the third, for all three. Only balanced currents see them rightly."""
    return np.pad(impedance, ((0, 0), (0, 1), (0, 1)))


def with_return_charge(capacitance: Floats) -> Floats:
    """The same for Maxwell's matrix, where the third phase takes the charge of the other two."""
    spread = np.array([[1.0, 0, -1], [0, 1, -1]])
    return np.asarray(spread.T @ capacitance @ spread)
