"""A compiled loop around a user's function of one point."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numba
import numpy as np
from numba import types
from numpy.typing import NDArray

from sweepcore.kernels.broadcast import expand, flat_inputs
from sweepcore.kernels.jit import OPTIONS, Floats, Integers, inline, without

_TILE = 1024  # points
_REAL = (types.Float, types.Integer, types.Boolean)

_Results = tuple[NDArray[Any], ...]


class Argument(NamedTuple):
    """A real number, unless it is a whole one or one of some words. A word arrives as its place among the `choices`."""

    is_integer: bool = False
    choices: tuple[str, ...] = ()

    @property
    def numba_type(self) -> Any:
        if self.choices:
            return types.unicode_type
        return types.int64 if self.is_integer else types.float64


class Result(NamedTuple):
    """A number, or with a `shape` an array of them."""

    is_complex: bool = False
    shape: tuple[int, ...] = ()

    @property
    def number_type(self) -> Any:
        return types.complex128 if self.is_complex else types.float64


class ReturnError(Exception):
    """The function's type of result is not the declared one.

    place: the result that is wrong, or None if the function returns another `count` of them.
    returned: what it is, in words. `is_complex` says that only its imaginary part is in the way.
    """

    def __init__(self, place: int | None, returned: str = "", is_complex: bool = False, count: int = 1) -> None:
        self.place = place
        self.returned = returned
        self.is_complex = is_complex
        self.count = count


class ShapeError(Exception):
    """Raised within the loop, with a result's place and the shape that the function gave it."""


def compile_loop(
    function: Callable[..., Any], arguments: Sequence[Argument], results: Sequence[Result]
) -> Callable[[tuple[Floats, ...], _Results], None]:
    """`loop(inputs, outputs)`, which calls `function` at each point of the inputs' broadcast shape.

    The outputs have one row for each point. The inputs are expanded a tile at a time, within the cache, and never to
    their full size. Raises Numba's error if `function` does not compile.
    """
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return functools.partial(_interpret, function, arguments)
    at_a_point = _compile_function(function, arguments, results)
    arguments_at = _gatherer(tuple(arguments))
    store = _storer(tuple(results))
    as_tuple = _alone if len(results) == 1 else _as_they_are
    count = len(arguments)
    first_width = math.prod(results[0].shape)

    @numba.njit(**OPTIONS | without("no_cpython_wrapper", "no_cfunc_wrapper"))
    def run_tile(tiles: Floats, size: int, outputs: _Results, start: int) -> None:
        for point in range(size):
            store(as_tuple(at_a_point(*arguments_at(tiles, point))), outputs, start + point)

    def loop(inputs: tuple[Floats, ...], outputs: _Results, shape: Integers, strides: Integers) -> None:
        tiles = np.empty(count * _TILE)
        points = len(outputs[0]) // first_width
        line = shape[-1] if shape[-1] <= _TILE else 1
        step = _TILE - _TILE % line
        for start in range(0, points, step):
            size = min(step, points - start)
            for index in range(count):
                # Tiles of whole lines are all alike for an input that varies along no other axis than the last.
                is_alike = len(inputs[index]) == (line if strides[index, -1] else 1)
                if start == 0 or not is_alike:
                    expand(inputs[index], shape, strides[index], start, tiles[index * _TILE : index * _TILE + size])
            run_tile(tiles, size, outputs, start)

    input_types = types.UniTuple(types.float64[::1], count)
    output_types = types.Tuple([result.number_type[::1] for result in results])
    signature = types.void(input_types, output_types, types.int64[::1], types.int64[:, ::1])
    return functools.partial(_flattened, numba.njit(signature, **OPTIONS)(loop))


def _compile_function(function: Callable[..., Any], arguments: Sequence[Argument], results: Sequence[Result]) -> Any:
    """Numba converts what the function returns to the type of its signature, such as a whole number to a real one.

    That type is known at once where every result is one number. For an array, or to tell what is wrong, Numba must
    first find the function's own type.
    """
    argument_types = tuple(argument.numba_type for argument in arguments)

    def compiled(result_types: list[Any]) -> Any:
        returned = result_types[0] if len(results) == 1 else types.Tuple(result_types)
        # A wrong index must raise, not read foreign memory.
        return numba.njit(returned(*argument_types), boundscheck=True, forceinline=True, **OPTIONS)(function)

    if not any(result.shape for result in results):
        try:
            return compiled([result.number_type for result in results])
        except numba.TypingError:
            pass  # the types that Numba finds by itself tell what is wrong
    inferred = numba.njit(argument_types, **OPTIONS)(function).nopython_signatures[0].return_type
    if len(results) == 1 and (results[0].shape or not isinstance(inferred, types.BaseTuple)):
        parts = [inferred]
    else:
        parts = list(getattr(inferred, "types", [inferred]))
    if len(parts) != len(results):
        raise ReturnError(None, count=len(parts))
    return compiled([_result_type(place, part, results[place]) for place, part in enumerate(parts)])


def _result_type(place: int, inferred: Any, result: Result) -> Any:
    """The type in which a result is taken, if what the function returns can be that result."""
    is_tuple = isinstance(inferred, types.BaseTuple)
    if is_tuple:
        numbers = list(inferred.types)
        axes = 1
    elif isinstance(inferred, types.Array | types.List):
        numbers = [inferred.dtype]
        axes = getattr(inferred, "ndim", 1)
    else:
        numbers = [inferred]
        axes = 0
    if not all(isinstance(number, (*_REAL, types.Complex)) for number in numbers):
        raise ReturnError(place, f"a value of Numba's type {inferred}")
    if axes != len(result.shape):
        raise ReturnError(place, f"an array of {axes} dimension(s)" if axes else "a single number")
    if is_tuple and (len(numbers),) != result.shape:
        raise ReturnError(place, f"{len(numbers)} numbers")
    if not result.is_complex and not all(isinstance(number, _REAL) for number in numbers):
        raise ReturnError(place, is_complex=True)
    if is_tuple:
        return types.UniTuple(result.number_type, len(numbers))
    return inferred if axes else result.number_type


@functools.cache
def _gatherer(arguments: tuple[Argument, ...]) -> Callable[[Floats, int], tuple[Any, ...]]:
    """`arguments_at(tiles, point)`, for inputs whose tiles lie one after the other.

    A compiled tuple has a fixed length, so each length has a function of its own. Unsigned places let it vectorise.
    """
    start = (len(arguments) - 1) * _TILE
    if choices := arguments[-1].choices:
        last = inline(lambda tiles, point: (choices[int(tiles[np.uint64(start + point)])],))
    else:
        last = inline(lambda tiles, point: (tiles[np.uint64(start + point)],))
    if len(arguments) == 1:
        return last
    earlier = _gatherer(arguments[:-1])
    return inline(lambda tiles, point: earlier(tiles, point) + last(tiles, point))


@functools.cache
def _storer(results: tuple[Result, ...]) -> Callable[[Any, _Results, int], None]:
    """`store(returned, outputs, point)`. The results differ in type, so each has a function of its own too."""
    place = len(results) - 1
    shape = results[-1].shape
    width = math.prod(shape)

    def store_number(returned: Any, outputs: _Results, point: int) -> None:
        outputs[place][np.uint64(point)] = returned[place]

    def store_vector(returned: Any, outputs: _Results, point: int) -> None:
        if len(returned[place]) != width:
            raise ShapeError(place, (len(returned[place]),))
        for index in range(width):
            outputs[place][point * width + index] = returned[place][index]

    def store_array(returned: Any, outputs: _Results, point: int) -> None:
        if returned[place].shape != shape:
            raise ShapeError(place, returned[place].shape)
        for index, value in enumerate(returned[place].flat):
            outputs[place][point * width + index] = value

    store_last = inline((store_number, store_vector, store_array)[min(len(shape), 2)])
    if len(results) == 1:
        return store_last
    store_earlier = _storer(results[:-1])

    @inline
    def store(returned: Any, outputs: _Results, point: int) -> None:
        store_earlier(returned, outputs, point)
        store_last(returned, outputs, point)

    return store


def _flattened(loop: Callable[..., None], inputs: tuple[Floats, ...], outputs: _Results) -> None:
    flat, shape, strides = flat_inputs(inputs)
    loop(flat, tuple(output.reshape(-1) for output in outputs), shape, strides)


@inline
def _alone(result: Any) -> Any:
    return (result,)


@inline
def _as_they_are(results: Any) -> Any:
    return results


def _interpret(
    function: Callable[..., Any], arguments: Sequence[Argument], inputs: tuple[Floats, ...], outputs: _Results
) -> None:
    """The same loop in Python, where a debugger can follow it."""
    columns = (array.flat for array in np.broadcast_arrays(*inputs))
    with np.errstate(all="ignore"):
        for point, values in enumerate(zip(*columns, strict=True)):
            returned = function(*map(_as_argument, arguments, values))
            for output, result in zip(outputs, [returned] if len(outputs) == 1 else returned, strict=True):
                output[point] = result


def _as_argument(argument: Argument, value: float) -> Any:
    if argument.choices:
        return argument.choices[int(value)]
    return int(value) if argument.is_integer else value
