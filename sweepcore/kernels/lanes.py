"""Small complex matrices of many points side by side, so that each loop runs over the points and vectorises.

An array is [row, column, 2 LANES]: the real parts of all points, and then their imaginary parts.
"""

import numpy as np

from sweepcore.kernels.bessel import over
from sweepcore.kernels.elementary import power
from sweepcore.kernels.jit import Complexes, Floats, inline, lean_kernel

LANES = 32
_WORTH_A_SWAP = 16.0  # a pivot gives way to an entry of so much more power


@inline
def get(matrix: Floats, row: int, column: int, lane: int) -> complex:
    i, j = np.uint64(row), np.uint64(column)
    return complex(matrix[i, j, np.uint64(lane)], matrix[i, j, np.uint64(lane + LANES)])


@inline
def put(matrix: Floats, row: int, column: int, lane: int, value: complex) -> None:
    i, j = np.uint64(row), np.uint64(column)
    matrix[i, j, np.uint64(lane)], matrix[i, j, np.uint64(lane + LANES)] = value.real, value.imag


@lean_kernel
def multiply(left: Floats, right: Floats, out: Floats, count: int) -> None:
    for i in range(len(out)):
        for j in range(len(out)):
            for lane in range(count):
                put(out, i, j, lane, get(left, i, 0, lane) * get(right, 0, j, lane))
            for k in range(1, len(out)):
                for lane in range(count):
                    put(out, i, j, lane, get(out, i, j, lane) + get(left, i, k, lane) * get(right, k, j, lane))


@lean_kernel
def transform(left: Complexes, right: Floats, out: Floats, count: int) -> None:
    """As `multiply`, with one ordinary matrix on the left for all points."""
    for i in range(len(out)):
        for j in range(len(out)):
            factor = left[i, 0]
            for lane in range(count):
                put(out, i, j, lane, factor * get(right, 0, j, lane))
            for k in range(1, len(out)):
                factor = left[i, k]
                for lane in range(count):
                    put(out, i, j, lane, get(out, i, j, lane) + factor * get(right, k, j, lane))


@lean_kernel
def _swap(matrix: Floats, one: int, other: int, lane: int) -> None:
    for k in range(len(matrix)):
        kept = get(matrix, one, k, lane)
        put(matrix, one, k, lane, get(matrix, other, k, lane))
        put(matrix, other, k, lane, kept)


@lean_kernel
def _eliminate(matrix: Floats, column: int, target: Floats, start: int, count: int) -> None:
    """One step of Gauss-Jordan on the columns of `target` from `start`, with the pivot already inverted."""
    for k in range(start, len(matrix)):
        for lane in range(count):
            put(target, column, k, lane, get(target, column, k, lane) * get(matrix, column, column, lane))
        for row in range(len(matrix)):
            for lane in range(0 if row == column else count):
                taken = get(matrix, row, column, lane) * get(target, column, k, lane)
                put(target, row, k, lane, get(target, row, k, lane) - taken)


@lean_kernel
def solve(matrix: Floats, right: Floats, count: int) -> None:
    """The solution replaces `right`, and `matrix` is used up."""
    for column in range(len(matrix)):
        for row in range(column + 1, len(matrix)):
            for lane in range(count):
                if power(get(matrix, row, column, lane)) > _WORTH_A_SWAP * power(get(matrix, column, column, lane)):
                    _swap(matrix, row, column, lane)
                    _swap(right, row, column, lane)
        for lane in range(count):
            put(matrix, column, column, lane, over(1 + 0j, get(matrix, column, column, lane)))
        _eliminate(matrix, column, matrix, column + 1, count)
        _eliminate(matrix, column, right, 0, count)
