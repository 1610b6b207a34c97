"""What a user declares of the parameters and the outputs."""

import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Output, Parameter
from sweepcore.declaration.labels import ENTRIES
from sweepcore.errors import ModelError, brief, unknown
from sweepcore.models.common import TEMPERATURE, TEMPERATURE_COEFFICIENT

Description = str | Mapping[str, Any]

POINT = "point"  # the dimension of a vectorised function's arguments
_SHARED_KEYS = ("units", "long_name", "symbol", "quantity", "periodic")
_OUTPUT_KEYS = (*_SHARED_KEYS, "complex", "along")
_PARAMETER_KEYS = (*_SHARED_KEYS, "above", "minimum", "below", "maximum", "integer", "choices")
_CHOICE_KEYS = ("choices", "long_name", "symbol")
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


def declared_parameters(function: Callable[..., Any], described: Mapping[str, Description]) -> tuple[Parameter, ...]:
    """One for each of the function's arguments, in order."""
    arguments = inspect.signature(function).parameters
    for name in described:
        if name not in arguments:
            raise ModelError(f"{function.__name__}: {unknown('argument', name, arguments)}")
    are_plain = all(argument.kind is argument.POSITIONAL_OR_KEYWORD for argument in arguments.values())
    if not arguments or not are_plain or "method" in arguments:
        raise ModelError(f"{function.__name__} must take plain named arguments: at least one, no *, and no `method`")

    parameters = []
    for name, argument in arguments.items():
        description = described.get(name, "1")
        default = None if argument.default is argument.empty else argument.default
        fields = _fields(name, description, _PARAMETER_KEYS, _PARAMETER_QUANTITIES)
        if isinstance(description, Mapping) and "choices" in description:
            parameters.append(_choice(name, description, default))
            continue
        fields["kind"] = "integer" if fields.pop("integer", False) else "real"
        fields["quantity"] = fields.get("quantity", _usual_quantity(name, fields["units"], fields["kind"])) or ""
        fields["partner"] = _partner(name, fields["quantity"], arguments)
        parameters.append(Parameter(name, default=default, **fields))
    return tuple(parameters)


def declared_outputs(described: Mapping[str, Description]) -> tuple[tuple[Output, ...], dict[str, xr.Variable]]:
    """The outputs, and the coordinate of each dimension that they lie `along`."""
    outputs = []
    coordinates: dict[str, xr.Variable] = {}
    for name, description in described.items():
        fields = _fields(name, description, _OUTPUT_KEYS, _OUTPUT_QUANTITIES)
        along = fields.pop("along", {})
        if not isinstance(along, Mapping):
            raise ModelError(
                f'{name}: along = {brief(along)} must give a dimension its values, as in {{"order": [1, 3]}}'
            )
        for dim, values in along.items():
            coordinate = _coordinate(name, dim, values)
            if not coordinates.setdefault(dim, coordinate).equals(coordinate):
                raise ModelError(f"{name} lies along {dim} with other values than an output before it; rename one")
        outputs.append(Output(name, dims=tuple(along), is_complex=bool(fields.pop("complex", False)), **fields))
    return tuple(outputs), coordinates


def heating_parameters(parameters: tuple[Parameter, ...], taken: Collection[str]) -> tuple[Parameter, ...]:
    """The parameters that a conductivity brings along, unless the model has its own use for their names."""
    if TEMPERATURE.name in taken or not any(parameter.material == "metal" for parameter in parameters):
        return ()
    return tuple(parameter for parameter in (TEMPERATURE, TEMPERATURE_COEFFICIENT) if parameter.name not in taken)


def check_names(parameters: tuple[Parameter, ...], outputs: tuple[Output, ...], dims: Collection[str]) -> None:
    """Each of them becomes a variable of the result, as do the names of materials and the parts of a complex output."""
    taken = {parameter.name for parameter in parameters}
    for kind, names in (("output", [output.name for output in outputs]), ("dimension", dims)):
        for name in names:
            if name in taken or not str(name).isidentifier() or name.startswith("_"):
                raise ModelError(
                    f"{kind} {name!r} needs a name of letters, digits and _ that no parameter or output has"
                )
            taken.add(name)
    if POINT in dims:
        raise ModelError(f"the dimension {POINT!r} is that of a block's points; give the output's own another name")
    for parameter in parameters:
        if (name := f"{parameter.name}_{parameter.material}") in taken:
            raise ModelError(f"{name} holds the names that {parameter.name} is given; rename it")
    for output in outputs:
        if output.is_complex and (parts := taken & {f"{output.name}_real", f"{output.name}_imag"}):
            raise ModelError(f"a file holds the complex {output.name} as two parts, so rename {min(parts)}")


def _fields(
    name: str, description: Description, allowed: tuple[str, ...], quantities: Mapping[str, str]
) -> dict[str, Any]:
    if not isinstance(description, str | Mapping):
        raise ModelError(f'{name}: give its units, such as "m", or a mapping with {", ".join(allowed)}')
    fields = {"units": description} if isinstance(description, str) else {"units": "1", **description}
    for key in fields:
        if key not in allowed:
            raise ModelError(f"{name}: {unknown('key', key, allowed)}")
    if fields.get("periodic") and fields["units"] != "rad":
        raise ModelError(f"{name}: only an angle can be periodic, so its units must be 'rad'")
    if quantity := fields.get("quantity"):
        if not isinstance(quantity, str) or quantity not in quantities:
            raise ModelError(f"{name}: {unknown('quantity', quantity, quantities)}")
        if fields["units"] != quantities[quantity]:
            raise ModelError(
                f"{name}: the quantity {quantity!r} takes the units {quantities[quantity]!r}, not {fields['units']!r}"
            )
    return fields


def _choice(name: str, description: Mapping[str, Any], default: Any) -> Parameter:
    words = description["choices"]
    are_words = isinstance(words, list | tuple) and all(isinstance(word, str) and word for word in words)
    if not (are_words and words and len(set(words)) == len(words)):
        raise ModelError(
            f'{name}: choices = {brief(words)} must be a list of different words, such as ["round", "flat"]'
        )
    for key in description:
        if key not in _CHOICE_KEYS and (key, description[key]) != ("units", "1"):
            raise ModelError(f"{name} is a choice of words, so it takes no {key}")
    if default is not None and default not in words:
        raise ModelError(f"{name}: its default is an {unknown('choice', default, words)}")
    texts = {key: description[key] for key in ("long_name", "symbol") if key in description}
    return Parameter(name, "1", default=default, kind="label", choices=tuple(words), **texts)


def _coordinate(output: str, dim: str, values: Any) -> xr.Variable:
    """Numbers or words. A DataArray brings its units and its long name."""
    labels = np.array(values if np.iterable(values) and not isinstance(values, str) else [])
    is_plain = labels.ndim == 1 and labels.dtype.kind in "iufU"
    if not (is_plain and 0 < len(labels) == len(set(labels.tolist()))):
        raise ModelError(
            f"{output} lies along {dim}, which needs a list of different numbers or words, not {brief(values)}"
        )
    own = {key: value for key, value in getattr(values, "attrs", {}).items() if key in ("units", "long_name", "symbol")}
    usual = {"units": "1", "long_name": str(dim).replace("_", " "), "shown_as": ENTRIES}
    return xr.Variable((dim,), labels, usual | own)


def _usual_quantity(name: str, units: str, kind: str) -> str:
    """For a parameter that declares none, so that it takes a diameter, a gauge or a material's name as ours do.

    A plain number keeps its meaning, whichever quantity this gives.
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
