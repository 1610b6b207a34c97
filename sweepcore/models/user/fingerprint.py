"""Hashes of what a user's function depends on, so that a stream never mixes two versions of it unseen.

Its code and its constants must be the same for a stream to resume. Other objects may change as the function runs, as a
cache or a counter does, so a change in one of those brings only a warning.
"""

import hashlib
import inspect
import sysconfig
import types
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import cloudpickle
import numpy as np

_CONSTANTS = (int, float, complex, str, bytes, tuple, frozenset, np.generic, np.ndarray, types.CodeType, type(None))
_INSTALLED = ("<frozen ", *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")))

_Functions = Iterable[Callable[..., Any]]


def code_hash(functions: _Functions) -> str:
    """Of these functions, the others that they call, and the numbers, texts and arrays that they all use."""
    constants = (item for _, item in _used_by(functions) if isinstance(item, _CONSTANTS))
    return hashlib.sha256(b"".join(map(_as_bytes, constants))).hexdigest()


def object_hashes(functions: _Functions) -> dict[str, str]:
    """Of each other object that they use, by its name."""
    objects = ((name, item) for name, item in _used_by(functions) if not isinstance(item, _CONSTANTS))
    return {name: hashlib.sha256(_as_bytes(item)).hexdigest() for name, item in objects}


def _used_by(functions: _Functions) -> Iterator[tuple[str, Any]]:
    """The code and the values behind some functions, each with the name by which it is used."""
    seen = set()
    pending: list[tuple[str, Any]] = [(function.__name__, function) for function in functions]
    while pending:
        name, item = pending.pop()
        if callable(item):
            item = inspect.unwrap(getattr(item, "py_func", item))  # through Numba's decorator, a cache and the like
        if isinstance(item, types.FunctionType):
            if item not in seen:
                seen.add(item)
                pending += _parts_of(item)
        elif not isinstance(item, types.ModuleType | types.BuiltinFunctionType | np.ufunc):
            yield name, item


def _parts_of(function: types.FunctionType) -> list[tuple[str, Any]]:
    """What decides the function's results. A library's function goes by its name alone."""
    code = function.__code__
    if model := getattr(function, "_model", None):
        return [(model.name, (model.name, model.fingerprint()))]
    if code.co_filename.startswith(_INSTALLED):
        return [(function.__name__, function.__qualname__)]
    names = _names(code)
    used = [(name, function.__globals__[name]) for name in names if name in function.__globals__]
    used += zip(code.co_freevars, (cell.cell_contents for cell in function.__closure__ or ()), strict=True)
    own_modules = [module for _, module in used if isinstance(module, types.ModuleType) and not _is_installed(module)]
    in_modules = [(name, vars(module)[name]) for module in own_modules for name in names if name in vars(module)]
    return [(function.__name__, code), (function.__name__, function.__defaults__), *used, *in_modules]


def _is_installed(module: types.ModuleType) -> bool:
    return str(getattr(module, "__file__", None) or _INSTALLED[0]).startswith(_INSTALLED)


def _names(code: types.CodeType) -> list[str]:
    names = list(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            names += _names(constant)
    return names


def _as_bytes(item: Any) -> bytes:
    if isinstance(item, types.CodeType):
        return item.co_code + repr(item.co_names).encode() + b"".join(map(_as_bytes, item.co_consts))
    if isinstance(item, set | frozenset):  # whose order differs from one process to the next
        return b"".join(sorted(map(_as_bytes, item)))
    # An object that holds a lock or another solver's handle cannot be pickled whole, but its other attributes can.
    return _pickled(item) or b"".join(map(_pickled, getattr(item, "__dict__", {}).items()))


def _pickled(item: object) -> bytes:
    try:
        return bytes(cloudpickle.dumps(item))
    except Exception:  # pickling may raise anything
        return b""
