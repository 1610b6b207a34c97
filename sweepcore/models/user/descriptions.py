"""What a user declares of the parameters and the outputs."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any

from sweepcore.declaration import Parameter
from sweepcore.errors import ModelError, unknown
from sweepcore.models.common import TEMPERATURE, TEMPERATURE_COEFFICIENT

Description = str | Mapping[str, Any]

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
