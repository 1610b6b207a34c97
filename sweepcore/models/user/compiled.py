"""Running a user's function as a compiled loop."""

import logging
import os
import re
import threading
import uuid
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration import Block, Parameter
from sweepcore.errors import ModelError, in_users_code
from sweepcore.kernels import scalar
from sweepcore.models.user.returned import Expected, count_fault

_LOOPS: dict[str, Callable[..., None]] = {}  # by token, so that a worker compiles a model once
_COMPILING = threading.Lock()
if hasattr(os, "register_at_fork"):  # or a child would wait for a thread that it does not have
    os.register_at_fork(
        before=_COMPILING.acquire, after_in_parent=_COMPILING.release, after_in_child=_COMPILING.release
    )
_UNCOMPILED = (
    "To use SciPy, sweepcore's own models or anything else, give @sc.model vectorised=True, which hands the function "
    "arrays, or jit=False, which hands it one point at a time."
)


class Compiled:
    """A stage's function. It compiles on first use, in whichever process that is."""

    def __init__(
        self, function: Callable[..., Any], parameters: Sequence[Parameter], expected: Sequence[Expected]
    ) -> None:
        self._function = function
        self._parameters = parameters
        self._expected = expected
        self._token = uuid.uuid4().hex

    def __call__(self, block: Block) -> None:
        inputs = tuple(_as_numbers(parameter, block[parameter.name]) for parameter in self._parameters)
        results = tuple(block[wanted.output.name] for wanted in self._expected)
        loop = _LOOPS.get(self._token) or self._compile()
        try:
            with in_users_code(f"the model {self._function.__name__}"):
                loop(inputs, results)
        except scalar.ShapeError as problem:
            place, shape = problem.args
            raise self._expected[place].fault(f"an array of the shape {shape}") from None

    def _compile(self) -> Callable[..., None]:
        arguments = [scalar.Argument(parameter.kind == "integer", parameter.choices) for parameter in self._parameters]
        results = [scalar.Result(wanted.output.is_complex, wanted.shape) for wanted in self._expected]
        with _COMPILING:
            if self._token not in _LOOPS:
                logging.getLogger("sweepcore.compile").info("compiling %s", self._function.__name__)
                try:
                    _LOOPS[self._token] = scalar.compile_loop(self._function, arguments, results)
                except scalar.ReturnError as problem:
                    raise self._return_fault(problem) from None
                except Exception as problem:  # not all of Numba's errors share a base
                    raise ModelError(self._explain(problem)) from problem
        return _LOOPS[self._token]

    def _return_fault(self, problem: scalar.ReturnError) -> ModelError:
        if problem.place is None:
            return count_fault(problem.count, self._expected)
        wanted = self._expected[problem.place]
        return wanted.complex_fault() if problem.is_complex else wanted.fault(problem.returned)

    def _explain(self, problem: Exception) -> str:
        text = re.sub(r"\x1b\[[0-9;]*m", "", str(problem))
        lines = [line.strip() for line in text.splitlines() if line.strip() and not line.startswith("Failed in")]
        place = re.search(r'File "(.+)", line (\d+)', text)
        where = f" at {place[1]}, line {place[2]}" if place else ""
        advice = "A compiled model may use arithmetic, if, for, math, cmath and most of NumPy."
        if name := re.search(r"Untyped global name '(\w+)'", text):
            advice = (
                f"If {name[1]} is your own function, put @numba.njit above it; if it is a table, make it a NumPy array."
            )
        return (
            f"{self._function.__name__} cannot be compiled{where}. {advice} {_UNCOMPILED} "
            f"Numba says: {' '.join(lines[:2])[:300]}"
        )


def _as_numbers(parameter: Parameter, values: NDArray[Any]) -> NDArray[np.float64]:
    """The loop takes a word as its place among the choices."""
    if not parameter.choices:
        return values
    places = np.zeros(values.shape)
    for place, word in enumerate(parameter.choices):
        places[values == word] = place
    return places
