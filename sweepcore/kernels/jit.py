"""The compiler options that all kernels share, and a cache that knows their dependencies."""

import contextlib
import functools
import hashlib
import logging
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
_Function = TypeVar("_Function", bound=Callable[..., Any])

OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_FOLDER = Path(__file__).parent
_KERNEL_IMPORT = re.compile(rb"^from sweepcore\.kernels\.([\w.]+) import", re.MULTILINE)


@functools.cache
def fingerprint(source: Path) -> str:
    """A hash of a kernel file and of every kernel file that it imports from."""
    text = source.read_bytes()
    digest = hashlib.sha256(text)
    for module in _KERNEL_IMPORT.findall(text):
        digest.update(fingerprint(_FOLDER / (module.decode().replace(".", "/") + ".py")).encode())
    return digest.hexdigest()


class _Cache(caching.FunctionCache):
    """Numba's own cache misses edits to a callee in another file, and fails on a full disk."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file._source_stamp = fingerprint(Path(function.__code__.co_filename))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        compiled = super().load_overload(sig, target_context)
        if compiled is None:
            logging.getLogger("sweepcore.compile").info("compiling %s", self._name)
        return compiled

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


def _compile(function: _Function, **options: Any) -> _Function:
    dispatcher = numba.njit(**OPTIONS, **options)(function)
    # With no writable folder or no source file, each process compiles for itself.
    with contextlib.suppress(RuntimeError, OSError):
        dispatcher._cache = _Cache(function)
    return cast(_Function, dispatcher)


def kernel(function: _Function) -> _Function:
    """Compile on first use. Operations keep their order, so guarded differences survive."""
    return _compile(function, fastmath={"contract"})


def summing_kernel(function: _Function) -> _Function:
    """Like `kernel`, but sums may be reordered, which lets a reduction vectorise."""
    return _compile(function, fastmath={"contract", "reassoc", "nsz"})


def inline(function: _Function) -> _Function:
    """A small helper that is merged into its callers, so that their loops still vectorise."""
    return _compile(function, fastmath={"contract"}, forceinline=True)


@inline
def at(values: Floats, row: int, column: int) -> float:
    """An entry of a per-point input, which has one row where all rows are alike."""
    return values[row if values.shape[0] > 1 else 0, column]


@inline
def row_of(values: Floats, row: int) -> Floats:
    """A contiguous row of a per-point input, which has one row where all rows are alike."""
    return values[row if values.shape[0] > 1 else 0]
