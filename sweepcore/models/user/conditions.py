"""A user's tests for impossible and doubtful points."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from sweepcore import declaration
from sweepcore.declaration import Finding, Limit, Values
from sweepcore.errors import ModelError, unknown
from sweepcore.models.materials import check_temperature

Conditions = Mapping[str, Callable[..., Any]]


def checker(
    names: tuple[str, ...], faults: Conditions, limits: Mapping[Limit, Callable[..., Any]], is_heated: bool
) -> Callable[[Values], Iterator[Finding]]:
    """The model's check. `names` are the function's arguments, of which each test takes some."""
    for test in (*faults.values(), *limits.values()):
        for name in inspect.signature(test).parameters:
            if name not in names:
                raise ModelError(f"in a condition: {unknown('parameter', name, names)}")

    def check(values: Values) -> Iterator[Finding]:
        for cause, test in faults.items():
            yield declaration.impossible(_where(test, cause, values), cause)
        for limit, test in limits.items():
            yield limit.passed(_where(test, limit.cause, values))
        if is_heated:
            yield from check_temperature(values)

    return check


def _where(test: Callable[..., Any], cause: str, values: Values) -> Any:
    arrays = [values[name] for name in inspect.signature(test).parameters]
    try:
        where = np.asarray(test(*arrays), bool)
        np.broadcast_to(where, np.broadcast_shapes(*(array.shape for array in arrays)))
    except Exception as problem:  # the user's code may raise anything
        raise ModelError(
            f"the condition {cause!r} fails with {type(problem).__name__}: {problem}. It gets whole arrays, so write "
            "it with NumPy's functions, and with |, & and ~ in place of or, and and not"
        ) from problem
    return where
