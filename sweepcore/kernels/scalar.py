"""A loop around a user's scalar function."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np

from sweepcore.kernels.jit import OPTIONS, Floats, Integers, inline, kernel, without

_TILE = 1024  # points


def compile_loop(function: Callable[..., Any], integers: Sequence[bool], results: int) -> Callable[..., None]:
    """`loop(inputs, outputs)`, which calls `function` at each point of the inputs' broadcast shape.

    The outputs are flat. The inputs are expanded a tile at a time, within the cache, and never to their full size.

    `integers` says which arguments are whole numbers. Raises Numba's error if `function` does not compile.
    """
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return functools.partial(_interpret, function, integers)
    returned = numba.float64 if results == 1 else numba.types.UniTuple(numba.float64, results)
    arguments = (numba.int64 if integer else numba.float64 for integer in integers)
    # A wrong index must raise, not read foreign memory.
    scalar = numba.njit(returned(*arguments), boundscheck=True, forceinline=True, **OPTIONS)(function)
    count, as_tuple = len(integers), _alone if results == 1 else _as_they_are
    unwrapped = OPTIONS | without("no_cpython_wrapper", "no_cfunc_wrapper")
    arguments_at = _gatherer(count)

    @numba.njit(**unwrapped)
    def run_tile(tiles: Floats, size: int, outputs: tuple[Floats, ...], start: int) -> None:
        for point in range(size):
            found = as_tuple(scalar(*arguments_at(tiles, point)))
            for index in range(results):
                outputs[index][np.uint64(start + point)] = found[index]

    def loop(inputs: tuple[Floats, ...], outputs: tuple[Floats, ...], shape: Integers, strides: Integers) -> None:
        tiles = np.empty(count * _TILE)
        line = shape[-1] if shape[-1] <= _TILE else 1
        step = _TILE - _TILE % line
        for start in range(0, len(outputs[0]), step):
            size = min(step, len(outputs[0]) - start)
            for index in range(count):
                # Tiles of whole lines are all alike for an input that varies along no other axis than the last.
                if start == 0 or len(inputs[index]) != (line if strides[index, -1] else 1):
                    _expand(inputs[index], shape, strides[index], start, tiles[index * _TILE : index * _TILE + size])
            run_tile(tiles, size, outputs, start)

    arrays = (numba.types.UniTuple(numba.float64[::1], length) for length in (count, results))
    compiled = numba.njit(numba.void(*arrays, numba.int64[::1], numba.int64[:, ::1]), **OPTIONS)(loop)
    return functools.partial(_flattened, compiled)


@functools.cache
def _gatherer(count: int) -> Callable[[Floats, int], tuple[float, ...]]:
    """`arguments_at(tiles, point)`, for so many inputs whose tiles lie one after the other.

    A compiled tuple has a fixed length, so each length has a function of its own. Unsigned places let it vectorise.
    """
    if count == 1:
        return inline(lambda tiles, point: (tiles[np.uint64(point)],))
    earlier, start = _gatherer(count - 1), (count - 1) * _TILE
    return inline(lambda tiles, point: earlier(tiles, point) + (tiles[np.uint64(start + point)],))  # noqa: RUF005


def _flattened(loop: Callable[..., None], inputs: tuple[Floats, ...], outputs: tuple[Floats, ...]) -> None:
    sizes = np.array([(1, *each.shape) for each in inputs])
    shape = sizes.max(axis=0)
    # An input's stride along an axis is the product of its later sizes, or 0 where it does not vary.
    strides = (sizes > 1) * (np.cumprod(sizes[:, ::-1], axis=1)[:, ::-1] // sizes)
    axes = np.flatnonzero(shape > 1) if shape.max() > 1 else [0]
    loop(tuple(each.reshape(-1) for each in inputs), outputs, shape[axes], np.ascontiguousarray(strides[:, axes]))


@inline
def _alone(result: float) -> Any:
    return (result,)


@inline
def _as_they_are(results: Any) -> Any:
    return results


@kernel
def _expand(source: Floats, shape: Integers, strides: Integers, start: int, tile: Floats) -> None:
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


def _interpret(
    function: Callable[..., Any], integers: Sequence[bool], inputs: tuple[Floats, ...], outputs: tuple[Floats, ...]
) -> None:
    """The same loop in Python, where a debugger can follow it."""
    with np.errstate(all="ignore"):
        for point, values in enumerate(zip(*(each.flat for each in np.broadcast_arrays(*inputs)), strict=True)):
            results = function(*(int(value) if whole else value for value, whole in zip(values, integers, strict=True)))
            for output, result in zip(outputs, np.atleast_1d(results), strict=True):
                output[point] = result
