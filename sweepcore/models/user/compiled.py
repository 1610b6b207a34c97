"""Running a user's function as a compiled loop."""

from __future__ import annotations

import logging
import os
import re
import threading
import uuid
from collections.abc import Callable
from typing import Any

from sweepcore.declaration import Block
from sweepcore.errors import ModelError, in_users_code
from sweepcore.kernels.scalar import compile_loop

_LOOPS: dict[str, Callable[..., None]] = {}  # by token, so that a worker compiles a model once
_COMPILING = threading.Lock()
if hasattr(os, "register_at_fork"):  # or a child would wait for a thread that it does not have
    os.register_at_fork(
        before=_COMPILING.acquire, after_in_parent=_COMPILING.release, after_in_child=_COMPILING.release
    )


class _Loop:
    """Compiles on first use, in whichever process that is."""

    def __init__(self, function: Callable[..., Any], integers: list[bool], results: int) -> None:
        self.function, self.integers, self.results, self.token = function, integers, results, uuid.uuid4().hex

    def __call__(self, block: Block) -> None:
        arrays, count = tuple(block.values()), len(self.integers)
        loop = _LOOPS.get(self.token) or self._compile()
        with in_users_code(f"the model {self.function.__name__}"):
            loop(arrays[:count], arrays[count:])

    def _compile(self) -> Callable[..., None]:
        with _COMPILING:
            if self.token not in _LOOPS:
                logging.getLogger("sweepcore.compile").info("compiling %s", self.function.__name__)
                try:
                    _LOOPS[self.token] = compile_loop(self.function, self.integers, self.results)
                except Exception as problem:  # not all of Numba's errors share a base
                    raise ModelError(self._explain(problem)) from problem
        return _LOOPS[self.token]

    def _explain(self, problem: Exception) -> str:
        text = re.sub(r"\x1b\[[0-9;]*m", "", str(problem))
        lines = [line.strip() for line in text.splitlines() if line.strip() and not line.startswith("Failed in")]
        place = re.search(r'File "(.+)", line (\d+)', text)
        if name := re.search(r"Untyped global name '(\w+)'", text):
            advice = (
                f"If {name[1]} is your own function, put @numba.njit above it; if it is a table, make it a NumPy array."
            )
        elif "No conversion from" in text:
            advice = f"It must return {self.results} real number(s), one for each output, on every path."
        else:
            advice = "Move whatever else it needs, such as SciPy, text, files or dictionaries, out of the function."
        return (
            f"{self.function.__name__} cannot be compiled{f' at {place[1]}, line {place[2]}' if place else ''}. "
            f"{advice} A model may use arithmetic, if, for, math, cmath and most of NumPy. "
            f"Numba says: {' '.join(lines[:2])[:300]}"
        )
