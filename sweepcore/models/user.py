"""A user's scalar function as a model."""

from __future__ import annotations

import hashlib
import inspect
import logging
import os
import re
import threading
import types
import uuid
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

import cloudpickle
import numpy as np
import xarray as xr

from sweepcore import declaration
from sweepcore.declaration import Block, Cost, Finding, Limit, Model, Output, Parameter, Stage, Values
from sweepcore.errors import ModelError, in_users_code, unknown
from sweepcore.kernels.scalar import compile_loop
from sweepcore.models.common import TEMPERATURE, TEMPERATURE_COEFFICIENT
from sweepcore.models.functions import as_function
from sweepcore.models.materials import TOO_HOT, check_temperature

Description = str | Mapping[str, Any]
Conditions = Mapping[str, Callable[..., Any]]

_OUTPUT_KEYS = ("units", "long_name", "symbol", "quantity", "periodic")
_PARAMETER_KEYS = (*_OUTPUT_KEYS, "above", "minimum", "below", "maximum", "integer")
# What a user may declare a parameter or an output to be, and the units that it then has.
_OUTPUT_QUANTITIES = {"attenuation": "1/m"}
_PARAMETER_QUANTITIES = {
    "radius": "m",
    "diameter": "m",
    "permittivity": "1",
    "conductivity": "S/m",
    "metal": "S/m",
    "tolerance": "1",
}
_LOOPS: dict[str, Callable[..., None]] = {}  # by token, so that a worker compiles a model once
_COMPILING = threading.Lock()
if hasattr(os, "register_at_fork"):  # or a child would wait for a thread that it does not have
    os.register_at_fork(
        before=_COMPILING.acquire, after_in_parent=_COMPILING.release, after_in_child=_COMPILING.release
    )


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


def _heating(inputs: tuple[Parameter, ...], taken: set[str]) -> tuple[Parameter, ...]:
    """The parameters that a conductivity brings along, unless the model has its own use for their names."""
    if TEMPERATURE.name in taken or not any(parameter.material == "metal" for parameter in inputs):
        return ()
    return tuple(parameter for parameter in (TEMPERATURE, TEMPERATURE_COEFFICIENT) if parameter.name not in taken)


def _fields(
    name: str, description: Description, allowed: tuple[str, ...], quantities: Mapping[str, str]
) -> dict[str, Any]:
    if not isinstance(description, str | Mapping):
        raise ModelError(f'{name}: give its units, such as "m", or a mapping with {", ".join(allowed)}')
    fields = {"units": description} if isinstance(description, str) else {"units": "1", **description}
    for key in fields.keys() - allowed:
        raise ModelError(f"{name}: {unknown('key', key, allowed)}")
    if fields.get("periodic") and fields["units"] != "rad":
        raise ModelError(f"{name}: only an angle can be periodic, so its units must be 'rad'")
    if quantity := fields.get("quantity"):
        if not isinstance(quantity, str) or quantity not in quantities:
            raise ModelError(f"{name}: {unknown('quantity', quantity, quantities)}")
        if fields["units"] != quantities[quantity]:
            raise ModelError(f"{name}: the units of a {quantity} are {quantities[quantity]!r}, not {fields['units']!r}")
    return fields


def _parameters(function: Callable[..., Any], described: Mapping[str, Description]) -> tuple[Parameter, ...]:
    arguments = inspect.signature(function).parameters
    for name in described.keys() - arguments.keys():
        raise ModelError(f"{function.__name__}: {unknown('argument', name, arguments)}")
    plain = all(argument.kind is argument.POSITIONAL_OR_KEYWORD for argument in arguments.values())
    if not arguments or not plain or "method" in arguments:
        raise ModelError(f"{function.__name__} must take plain named arguments: at least one, no *, and no `method`")
    declared = []
    for name, argument in arguments.items():
        fields = _fields(name, described.get(name, "1"), _PARAMETER_KEYS, _PARAMETER_QUANTITIES)
        fields["kind"] = "integer" if fields.pop("integer", False) else "real"
        fields["quantity"] = fields.get("quantity", _usual_quantity(name, fields["units"], fields["kind"])) or ""
        fields["partner"] = _partner(name, fields["quantity"], arguments)
        declared.append(
            Parameter(name, default=None if argument.default is argument.empty else argument.default, **fields)
        )
    return tuple(declared)


def _usual_quantity(name: str, units: str, kind: str) -> str:
    """For a parameter that declares none. Released programs give a diameter, a gauge or a material's name to these.

    Each only lets more be typed, so a plain number never changes its meaning.
    """
    if units == "S/m" and kind == "real":
        return "conductivity"
    if units == "m" and name.endswith(("radius", "diameter")):
        return "radius" if name.endswith("radius") else "diameter"
    return "permittivity" if name.endswith("eps_r") else ""


def _partner(name: str, quantity: str, arguments: Collection[str]) -> str:
    """The argument that a material's name bears on too, if the function has one as the built-in models do."""
    ending, other = ("eps_r", "loss_tangent") if quantity == "permittivity" else ("conductivity", "mu_r")
    partner = name.removesuffix(ending) + other
    return partner if partner in arguments else ""


def _check(
    names: tuple[str, ...], faults: Conditions, limits: Mapping[Limit, Callable[..., Any]], is_heated: bool
) -> Callable[[Values], Iterator[Finding]]:
    tests = [*faults.values(), *limits.values()]
    for name in {name for test in tests for name in inspect.signature(test).parameters}.difference(names):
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
