"""The compiler options that all kernels share."""

import functools
import math
import types
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from sweepcore.errors import tell_of_fallback

Floats = NDArray[np.float64]
Complexes = NDArray[Any]  # complex128; NumPy's annotations lose that type in arithmetic
Integers = NDArray[np.int64]
_Function = TypeVar("_Function", bound=Callable[..., Any])

# Each is told the name of a kernel that Python has called, and that must be compiled first.
LISTENERS: list[Callable[[str], None]] = []
OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_LENIENT_MATH = types.SimpleNamespace(
    **vars(math)
    | {name: getattr(np, name) for name in ("sqrt", "exp", "expm1", "log", "log1p", "sin", "cos", "tan", "hypot")}
    | {"asin": np.arcsin, "acos": np.arccos, "acosh": np.arccosh, "atanh": np.arctanh}
)


def _interpreted(function: _Function) -> _Function:
    """For debugging. With NumPy's scalars and functions, 1/0 and log 0 give what they give in compiled code."""
    if "math" in function.__globals__:
        function.__globals__["math"] = _LENIENT_MATH

    @functools.wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*(np.float64(each) if type(each) is float else each for each in arguments), **named)

    return cast(_Function, call)


class _Kernel:
    """A function that is compiled in one of two ways, by who calls it.

    Python's calls need a wrapper that unpacks the arguments. Another kernel needs neither,
    since its own code takes this one's in; leaving them out saves a third of the time to compile.
    """

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        functools.update_wrapper(self, function)
        self._compiler = functools.partial(numba.njit, function, **OPTIONS, **options)

    @functools.cached_property
    def _numba_type_(self) -> Any:
        return numba.typeof(self._for_kernels)

    @functools.cached_property
    def _for_kernels(self) -> Any:
        dispatcher: Any = _cached(self._compiler(**without("no_cpython_wrapper", "no_cfunc_wrapper")), is_entry=False)
        try:
            typed_call, unliteral = dispatcher.get_call_template, numba.types.unliteral
        except AttributeError:
            tell_of_fallback("Numba")
            return dispatcher
        # Numba would compile once more for each whole number that a caller writes out.
        dispatcher.get_call_template = lambda given, *rest: typed_call(tuple(map(unliteral, given)), *rest)
        return dispatcher

    @functools.cached_property
    def _for_python(self) -> Any:
        return _cached(self._compiler(**without("no_cfunc_wrapper")), is_entry=True)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._for_python(*arguments, **named)


def _cached(dispatcher: Any, is_entry: bool) -> Any:
    try:
        from sweepcore.kernels.cache import attach_cache

        attach_cache(dispatcher, is_entry, LISTENERS)
    except OSError:
        pass  # with no source file, each process compiles for itself
    except (ImportError, AttributeError, TypeError):
        tell_of_fallback("Numba")  # its own cache would miss edits, so there is none
    return dispatcher


def without(*wrappers: str) -> dict[str, Any]:
    """The options that leave these wrappers out, as far as Numba still has them."""
    try:
        known = numba.core.cpu.CPUTargetOptions
    except AttributeError:
        known = None
    if not all(hasattr(known, name) for name in wrappers):
        tell_of_fallback("Numba")
        return {}
    return dict.fromkeys(wrappers, True)


def without_counting() -> dict[str, Any]:
    return dict.fromkeys(without("_nrt"), False)


@functools.cache
def _can_stand_in() -> bool:
    """Whether Numba takes an object of ours for the type that it names, which lets one `_Kernel` call another."""
    try:
        return bool(numba.typeof(types.SimpleNamespace(_numba_type_=numba.int64)) == numba.int64)
    except Exception:  # whichever way it refuses
        tell_of_fallback("Numba")
        return False


def _compile(function: _Function, **options: Any) -> _Function:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return _interpreted(function)
    if not _can_stand_in():
        return cast(_Function, numba.njit(function, **OPTIONS, **options))
    return cast(_Function, _Kernel(function, **options))


def kernel(function: _Function) -> _Function:
    """Compile on first use. Operations keep their order, so guarded differences survive."""
    return _compile(function, fastmath={"contract"})


def summing_kernel(function: _Function) -> _Function:
    """Like `kernel`, but sums may be reordered, which lets a reduction vectorise."""
    return _compile(function, fastmath={"contract", "reassoc", "nsz"})


def lean_kernel(function: _Function) -> _Function:
    """Like `kernel`, for one that allocates nothing. It counts no references, which is slow beside small matrices."""
    return _compile(function, fastmath={"contract"}, **without_counting())


def inline(function: _Function) -> _Function:
    """A small helper that is merged into its callers, so that their loops still vectorise."""
    return _compile(function, fastmath={"contract"}, forceinline=True)


def merged(function: _Function) -> _Function:
    """A large part of one kernel, which is compiled only within that. Each level of calls is optimised anew."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return _interpreted(function)
    return cast(_Function, numba.njit(function, inline="always"))


@inline
def at(values: Floats, row: int, column: int) -> float:
    """An entry of a per-point input, which has one row where all rows are alike."""
    return values[row if values.shape[0] > 1 else 0, column]


@inline
def row_of(values: Floats, row: int) -> Floats:
    """A contiguous row of a per-point input, which has one row where all rows are alike."""
    return values[row if values.shape[0] > 1 else 0]
