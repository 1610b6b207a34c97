"""A hash of a user's code, so that only the same code resumes a stream."""

from __future__ import annotations

import hashlib
import types
from typing import Any

import cloudpickle


def _fingerprint(roots: list[Any]) -> str:
    """A hash of functions, with the constants and other functions that they use."""
    digest, seen, pending = hashlib.sha256(), set(), list(roots)
    while pending:
        item = pending.pop()
        item = getattr(item, "py_func", item)
        if isinstance(item, types.FunctionType):
            if item not in seen:
                seen.add(item)
                names = _names(item.__code__)
                used = [item.__globals__[name] for name in names if name in item.__globals__]
                used += [cell.cell_contents for cell in item.__closure__ or ()]
                modules = [vars(module) for module in used if isinstance(module, types.ModuleType)]
                pending += [item.__code__, *used, *(each[name] for each in modules for name in names if name in each)]
        elif isinstance(item, types.CodeType):
            digest.update(item.co_code + repr(item.co_names).encode())
            pending += item.co_consts
        elif not isinstance(item, types.ModuleType):
            digest.update(cloudpickle.dumps(item))
    return digest.hexdigest()


def _names(code: types.CodeType) -> list[str]:
    inner = (constant for constant in code.co_consts if isinstance(constant, types.CodeType))
    return [*code.co_names, *(name for each in inner for name in _names(each))]
