"""Joining wires into phases, and telling when the joined matrix stands still."""

import math

from sweepcore.kernels.bessel import over
from sweepcore.kernels.jit import Complexes, inline, kernel

LEAST_WINDOW = 2
_SAFETY = 2.0  # near a contact, the orders to come may add as much again as the last fifth did


@kernel
def kron_reduce(matrix: Complexes, keep: int) -> None:
    """Eliminate all but the first `keep` rows of a symmetric matrix, of which the lower triangle is used.

    The reduced matrix is left in the lower triangle of those rows. Below it, entry [q, p] becomes the multiple of
    row q that was taken from row p, from which the eliminated currents follow.
    """
    for q in range(len(matrix) - 1, keep - 1, -1):
        inverse = over(1 + 0j, matrix[q, q])
        for p in range(q - 1, -1, -1):
            multiple = matrix[q, p] * inverse
            for column in range(p + 1):
                matrix[p, column] -= multiple * matrix[q, column]
            matrix[q, p] = multiple


@inline
def line_source_orders(ratio: float, tolerance: float) -> float:
    """The orders that a circle needs for a line source, with the ratio of the nearer to the farther radius."""
    return math.log(tolerance) / (2 * math.log(min(max(ratio, 1e-300), 1 - 1e-9)))


@inline
def steps_to_wait(step: int, window: int, most_joined: int, line_orders: float) -> int:
    """For how many steps a result must stand still. The arguments are those of `has_settled`."""
    window = max(window, (step + 4) // 5)
    # A ring of n joined wires excites only every nth harmonic at its centre, so a shorter pause proves nothing.
    return max(window, most_joined) if step < line_orders else window


@kernel
def has_settled(
    history: Complexes, step: int, window: int, most_joined: int, line_orders: float, tolerance: float
) -> bool:
    """Whether the real and the imaginary part of a matrix have each stopped changing as harmonics are added.

    history: the matrix after each step, as a lower triangle. A step adds the next harmonics of every conductor.
    step: the latest step.
    window: the fewest steps for which it must stand still.
    most_joined: the largest number of wires in one phase.
    line_orders: the number of harmonics that line currents alone excite.
    tolerance: the change that is allowed, relative to the largest entry.

    The matrix must have stood still over the last fifth of the steps. That bounds the error whether it falls
    geometrically or, at a contact, more slowly.
    """
    window = steps_to_wait(step, window, most_joined, line_orders)
    if window > step:
        return False
    real = imag = real_change = imag_change = 0.0
    for i in range(history.shape[1]):
        for j in range(i + 1):
            value = history[step, i, j]
            real, imag = max(real, abs(value.real)), max(imag, abs(value.imag))
            for earlier in range(step - window, step):
                change = value - history[earlier, i, j]
                real_change, imag_change = max(real_change, abs(change.real)), max(imag_change, abs(change.imag))
    return _SAFETY * real_change <= tolerance * real and _SAFETY * imag_change <= tolerance * imag
