"""`@sc.model`: a user's function as a model."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import xarray as xr

from sweepcore.declaration import Cost, Limit, Model, Parameter, Stage
from sweepcore.declaration.labels import insulators_of
from sweepcore.errors import ModelError, brief
from sweepcore.models.functions import as_function
from sweepcore.models.materials import TOO_HOT
from sweepcore.models.user import descriptions
from sweepcore.models.user.compiled import Compiled
from sweepcore.models.user.conditions import Conditions, checker
from sweepcore.models.user.descriptions import Description
from sweepcore.models.user.fingerprint import code_hash, object_hashes
from sweepcore.models.user.parts import WithParts, parts_of
from sweepcore.models.user.returned import Expected
from sweepcore.models.user.uncompiled import BlockAtATime, PointAtATime


def model(
    parameters: Mapping[str, Description] | None = None,
    outputs: Mapping[str, Description] | None = None,
    *,
    impossible: Conditions | None = None,
    doubtful: Conditions | None = None,
    source: str = "a user's function",
    seconds: float = 1e-6,
    vectorised: bool = False,
    vectorized: bool = False,
    jit: bool = True,
) -> Callable[[Callable[..., Any]], Callable[..., xr.Dataset]]:
    """Turn a function into a model. By default it takes the numbers of one point, and is compiled.

    Parameters
    ----------
    parameters : mapping
        For each argument its units, or a mapping with ``units``, ``long_name``, ``symbol``, ``quantity``,
        ``integer``, ``periodic``, and the limits ``above``, ``minimum``, ``below`` and ``maximum``. An argument that
        is one of some words has ``choices``. Defaults come from the function.
    outputs : mapping
        For each value that is returned, in order, its units or a mapping with ``units``, ``long_name``, ``symbol``,
        ``quantity`` and ``periodic``. ``"complex": True`` makes it complex, and ``"along": {"order": [1, 3, 5]}``
        makes it an array along that dimension.
    impossible, doubtful : mapping, optional
        For each cause, a function of some of the parameters, as arrays. It is true where a point cannot exist, or
        where it lies outside the range of validity.
    source : str
        What a result records as its source.
    seconds : float
        The rough time of one point, in s. Give it for a slow compiled function, so that small grids are shared among
        the cores. An uncompiled function is timed as it runs.
    vectorised, vectorized : bool
        Compile nothing, and call the function for a block of points at a time. Each argument is a DataArray along
        ``point``, so the function may use NumPy, SciPy and sweepcore's own models.
    jit : bool
        With False, compile nothing, and call the function for one point at a time with plain numbers. It may then do
        anything, such as running another solver.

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

    if not (isinstance(seconds, int | float) and seconds >= 0):
        raise ModelError(f"seconds = {brief(seconds)} must be a time in s, such as 0.01")

    def declare(function: Callable[..., Any]) -> Callable[..., xr.Dataset]:
        function = getattr(function, "py_func", function)
        name = function.__name__
        arguments = descriptions.declared_parameters(function, parameters or {})
        results, coordinates = descriptions.declared_outputs(outputs or {name: "1"})
        descriptions.check_names(arguments, results, coordinates)
        names = tuple(argument.name for argument in arguments)
        taken = {*names, *coordinates, *(output.name for output in results)}
        heating = descriptions.heating_parameters(arguments, taken)
        parts = {part.name: part for part in parts_of(results, taken)}

        expected = [Expected.among(coordinates, name, output) for output in results]
        stage = _stage(function, arguments, expected, seconds, vectorised or vectorized, jit)
        if parts:
            run = WithParts(stage.run, expected, parts)
            stage = replace(stage, run=run, writes=(*stage.writes, *parts), separable=True)
        faults = impossible or {}
        limits = {Limit(cause): test for cause, test in (doubtful or {}).items()}
        declared = Model(
            name=name,
            summary=(inspect.getdoc(function) or name).splitlines()[0],
            source=source,
            parameters=arguments + heating,
            outputs=(*results, *parts.values()),
            stages=lambda values: (stage,),
            check=checker(names, faults, limits, is_heated=bool(heating)),
            limits=(*limits, TOO_HOT) if heating else tuple(limits),
            sizes=lambda values: {dim: coordinate.size for dim, coordinate in coordinates.items()},
            labels=lambda values: {dim: coordinate.copy() for dim, coordinate in coordinates.items()},
            reads_insulators=stage.timed,
            fingerprint=lambda: code_hash([function, *faults.values()]),
            object_hashes=lambda: object_hashes([function, *faults.values()]),
        )
        return as_function(declared, function.__module__)

    return declare


def _stage(
    function: Callable[..., Any],
    arguments: tuple[Parameter, ...],
    expected: list[Expected],
    seconds: float,
    vectorised: bool,
    jit: bool,
) -> Stage:
    reads = tuple(argument.name for argument in arguments)
    common: dict[str, Any] = {
        "writes": tuple(wanted.output.name for wanted in expected),
        "broadcasts": True,
        "cost": Cost(seconds * 1e9, is_guess=True),
    }
    if jit and not vectorised:
        return Stage(run=Compiled(function, arguments, expected), per_point=reads, **common)

    # Python may call our models, which take an insulator's loss tangent from its name, and may take any time at all.
    insulators = tuple(insulators_of(argument.name) for argument in arguments if argument.material == "insulator")
    common |= {"per_point": reads + insulators, "timed": True}
    if vectorised:
        return Stage(run=BlockAtATime(function, arguments, expected), blas=True, **common)
    return Stage(run=PointAtATime(function, arguments, expected), serial=True, **common)
