"""A loop around a user's scalar function."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np

from sweepcore.kernels.broadcast import expand, flat_inputs
from sweepcore.kernels.jit import OPTIONS, Floats, Integers, inline, without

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
                    expand(inputs[index], shape, strides[index], start, tiles[index * _TILE : index * _TILE + size])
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
    flat, shape, strides = flat_inputs(inputs)
    loop(flat, outputs, shape, strides)


@inline
def _alone(result: float) -> Any:
    return (result,)


@inline
def _as_they_are(results: Any) -> Any:
    return results


def _interpret(
    function: Callable[..., Any], integers: Sequence[bool], inputs: tuple[Floats, ...], outputs: tuple[Floats, ...]
) -> None:
    """The same loop in Python, where a debugger can follow it."""
    with np.errstate(all="ignore"):
        for point, values in enumerate(zip(*(each.flat for each in np.broadcast_arrays(*inputs)), strict=True)):
            results = function(*(int(value) if whole else value for value, whole in zip(values, integers, strict=True)))
            for output, result in zip(outputs, np.atleast_1d(results), strict=True):
                output[point] = result
