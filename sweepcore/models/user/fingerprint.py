"""A hash of a user's code, so that only the same code resumes a stream."""

import hashlib
import sysconfig
import types
from collections.abc import Callable, Iterable
from typing import Any

import cloudpickle
import numpy as np

_CONSTANTS = (int, float, complex, str, bytes, tuple, frozenset, np.generic, np.ndarray, type(None))
_INSTALLED = tuple({sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")})


class Fingerprint:
    """Of functions, with the constants and the other functions that they use.

    An uncompiled function may change an object as it runs, such as a cache or a counter. So an object counts as it was
    when the process first hashed it, which is how a later process finds it too.
    """

    def __init__(self, functions: Iterable[Callable[..., Any]]) -> None:
        self._functions = list(functions)
        self._first_seen: dict[int, tuple[object, bytes]] = {}  # the object is kept so that its id stays its own

    def __reduce__(self) -> tuple[Any, ...]:
        return Fingerprint, (self._functions,)

    def __call__(self) -> str:
        digest = hashlib.sha256()
        seen = set()
        pending: list[Any] = list(self._functions)
        while pending:
            item = pending.pop()
            item = getattr(item, "py_func", item)
            if not isinstance(item, types.FunctionType):
                digest.update(self._bytes_of(item))
            elif item not in seen:
                seen.add(item)
                digest.update(item.__qualname__.encode())
                pending += _parts_of(item)
        return digest.hexdigest()

    def _bytes_of(self, item: Any) -> bytes:
        if isinstance(item, types.ModuleType):
            return b""
        if isinstance(item, types.CodeType):
            return item.co_code + repr(item.co_names).encode() + b"".join(map(self._bytes_of, item.co_consts))
        if isinstance(item, frozenset):  # whose order differs from one process to the next
            return b"".join(sorted(map(self._bytes_of, item)))
        if isinstance(item, _CONSTANTS):
            return _pickled(item)
        if id(item) not in self._first_seen:
            self._first_seen[id(item)] = item, _pickled(item)
        return self._first_seen[id(item)][1]


def _parts_of(function: types.FunctionType) -> list[Any]:
    """What decides the function's results. A library's function goes by its name alone."""
    if model := getattr(function, "_model", None):
        return [model.fingerprint()]
    if function.__code__.co_filename.startswith(_INSTALLED):
        return []
    names = _names(function.__code__)
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    modules = [vars(module) for module in used if isinstance(module, types.ModuleType)]
    in_modules = [module[name] for module in modules for name in names if name in module]
    return [function.__code__, function.__defaults__, *used, *in_modules]


def _names(code: types.CodeType) -> list[str]:
    names = list(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            names += _names(constant)
    return names


def _pickled(item: object) -> bytes:
    try:
        return bytes(cloudpickle.dumps(item))
    except Exception:  # such as a lock, or another solver's handle
        return type(item).__qualname__.encode()
