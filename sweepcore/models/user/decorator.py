"""`@sc.model`: a user's function as a model."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import xarray as xr

from sweepcore.declaration import Cost, Limit, Model, Output, Stage
from sweepcore.errors import ModelError
from sweepcore.models.functions import as_function
from sweepcore.models.materials import TOO_HOT
from sweepcore.models.user.compiled import _Loop
from sweepcore.models.user.conditions import Conditions, _check
from sweepcore.models.user.descriptions import (
    _OUTPUT_KEYS,
    _OUTPUT_QUANTITIES,
    Description,
    _fields,
    _heating,
    _parameters,
)
from sweepcore.models.user.fingerprint import _fingerprint


def model(
    parameters: Mapping[str, Description] | None = None,
    outputs: Mapping[str, Description] | None = None,
    *,
    impossible: Conditions | None = None,
    doubtful: Conditions | None = None,
    source: str = "a user's function",
    seconds: float = 1e-6,
) -> Callable[[Callable[..., Any]], Callable[..., xr.Dataset]]:
    """Turn a function of numbers into a compiled, parallel model.

    Parameters
    ----------
    parameters : mapping
        For each argument its units, or a mapping with ``units``, ``long_name``, ``symbol``, ``quantity``,
        ``integer``, ``periodic``, and the limits ``above``, ``minimum``, ``below`` and ``maximum``. Defaults come
        from the function.
    outputs : mapping
        The same without limits, for each number that is returned, in order.
    impossible, doubtful : mapping, optional
        For each cause, a function of some of the parameters, as arrays. It is true where a point cannot exist, or
        where it lies outside the range of validity.
    source : str
        What a result records as its source.
    seconds : float
        The rough time of one point, in s. Give it for a slow function, so that small grids are shared among the
        cores.

    Returns
    -------
    function
        A decorator. What it returns is called as the built-in models are.

    Examples
    --------
    >>> @sc.model(parameters={"current": "A", "resistance": "ohm"}, outputs={"power": "W"})
    ... def heating(current, resistance):
    ...     return current**2 * resistance
    >>> heating(current=[1, 2], resistance="3 ohm").power.values.tolist()
    [3.0, 12.0]
    """
    if callable(parameters):
        raise ModelError('sc.model needs units: write @sc.model(parameters={"radius": "m"}, outputs={"area": "m^2"})')

    def declare(function: Callable[..., Any]) -> Callable[..., xr.Dataset]:
        function = getattr(function, "py_func", function)
        inputs = _parameters(function, parameters or {})
        names = tuple(parameter.name for parameter in inputs)
        described = outputs or {function.__name__: "1"}
        results = tuple(
            Output(name, **_fields(name, each, _OUTPUT_KEYS, _OUTPUT_QUANTITIES)) for name, each in described.items()
        )
        for name in described:
            if name in names or not name.isidentifier() or name.startswith("_"):
                raise ModelError(f"output {name!r} needs a name of letters, digits and _ that no parameter has")
        for each in (each for each in inputs if f"{each.name}_{each.material}" in (*names, *described)):
            raise ModelError(f"{each.name}_{each.material} holds the names that {each.name} is given; rename it")
        run = _Loop(function, [parameter.kind == "integer" for parameter in inputs], len(results))
        cost = Cost(seconds * 1e9, is_guess=True)
        stage = Stage(run=run, per_point=names, writes=tuple(described), broadcasts=True, cost=cost)
        heating = _heating(inputs, {*names, *described})
        limits = {Limit(cause): test for cause, test in (doubtful or {}).items()}
        declared = Model(
            name=function.__name__,
            summary=(inspect.getdoc(function) or function.__name__).splitlines()[0],
            source=source,
            parameters=inputs + heating,
            outputs=results,
            stages=lambda values: (stage,),
            check=_check(names, impossible or {}, limits, is_heated=bool(heating)),
            limits=(*limits, TOO_HOT) if heating else tuple(limits),
            fingerprint=lambda: _fingerprint([function, *(impossible or {}).values()]),
        )
        return as_function(declared, function.__module__)

    return declare
