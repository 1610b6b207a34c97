"""Inputs that broadcast against each other, expanded a tile at a time and never to their full size."""

from collections.abc import Sequence

import numpy as np

from sweepcore.kernels.jit import Floats, Integers, inline, kernel


def flat_inputs(inputs: Sequence[Floats]) -> tuple[tuple[Floats, ...], Integers, Integers]:
    """The inputs as flat arrays, the shape that they make together, and each one's strides along it."""
    sizes = np.array([(1, *each.shape) for each in inputs])
    shape = sizes.max(axis=0)
    # An input's stride along an axis is the product of its later sizes, or 0 where it does not vary.
    strides = (sizes > 1) * (np.cumprod(sizes[:, ::-1], axis=1)[:, ::-1] // sizes)
    axes = np.flatnonzero(shape > 1) if shape.max() > 1 else [0]
    return tuple(each.reshape(-1) for each in inputs), shape[axes], np.ascontiguousarray(strides[:, axes])


@kernel
def expand(source: Floats, shape: Integers, strides: Integers, start: int, tile: Floats) -> None:
    """The values at the flat places from `start`, a run along the last axis at a time."""
    done, line, column = 0, start // shape[-1], start % shape[-1]
    while done < len(tile):
        rest, offset, run = line, column * strides[-1], min(shape[-1] - column, len(tile) - done)
        for axis in range(len(shape) - 2, 0, -1):
            rest, place = divmod(rest, shape[axis])
            offset += place * strides[axis]
        offset += rest * strides[0]
        # Unsigned, so that no index is checked for counting from the end.
        first, value = np.uint64(done), source[offset]
        if strides[-1]:
            for index in range(np.uint64(run)):
                tile[first + index] = source[np.uint64(offset) + index]
        else:
            for index in range(np.uint64(run)):
                tile[first + index] = value
        done, line, column = done + run, line + 1, 0


@inline
def tile_of(
    source: Floats, shape: Integers, strides: Integers, start: int, count: int, points: int, scratch: Floats
) -> Floats:
    """An input's values at `count` flat places from `start`. Ask for each tile in turn, from the place 0 on.

    source, shape, strides: one input as `flat_inputs` gives it.
    points: the number of all the places.
    scratch: this input's own, for values that must be expanded. A constant is written into it only once.
    """
    if len(source) == points:
        return source[start : start + count]
    if start == 0 or len(source) > 1:
        expand(source, shape, strides, start, scratch[:count])
    return scratch[:count]
