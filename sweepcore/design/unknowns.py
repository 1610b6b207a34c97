"""What a search varies, and between which values."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
import xarray as xr

from sweepcore.declaration import Model, Parameter
from sweepcore.errors import ParameterError, brief
from sweepcore.inputs import units
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.names import find, locate, recorded_name
from sweepcore.inputs.parameters import read_numbers
from sweepcore.inputs.spellings import base_units, is_quantity
from sweepcore.kernels.jit import Floats

# As for `sweep`; or a function that takes the unknowns by name, as DataArrays in SI, and returns that mapping.
Parameters = Mapping[str, object] | Callable[..., Mapping[str, object]]

_INSIDE = 1e-9  # of the interval: how far an end is moved off a limit that the parameter may not take


class Varied(Protocol):
    """A parameter that takes a value for each position from 0 to 1.

    Its `materials` and `labels` go with the values, which may need some of the call's dimensions to be `renamed`.
    """

    @property
    def parameter(self) -> Parameter: ...
    @property
    def materials(self) -> xr.Variable | None: ...
    @property
    def renamed(self) -> Mapping[str, str]: ...
    @property
    def labels(self) -> dict[str, xr.Variable]: ...
    def over(self, positions: xr.Variable) -> xr.Variable: ...


@dataclass(frozen=True)
class Unknown:
    """A parameter and its interval. Searches move a position from 0 to 1 across it."""

    parameter: Parameter
    low: float
    high: float
    is_logarithmic: bool  # lines follow the logarithm of their sizes, so a search in it is nearly linear
    name: str  # in a result
    materials: xr.Variable | None = None
    renamed: Mapping[str, str] = field(default_factory=dict)
    labels: dict[str, xr.Variable] = field(default_factory=dict)

    def over(self, positions: xr.Variable) -> xr.Variable:
        return xr.Variable(positions.dims, self.at(positions.values))

    def at(self, position: Any) -> Floats:
        if self.is_logarithmic:
            value = self.low * np.exp(position * math.log(self.high / self.low))
        else:
            value = self.low + position * (self.high - self.low)
        return np.asarray(np.clip(value, self.low, self.high))

    def slope(self, position: float) -> float:
        """The value's derivative by the position."""
        if self.is_logarithmic:
            return float(self.at(position)) * math.log(self.high / self.low)
        return self.high - self.low

    def __str__(self) -> str:
        low, high = (with_unit(end, self.parameter.units) for end in (self.low, self.high))
        return f"{self.parameter.name} from {low} to {high}"


def parameter_of(model: Model, parameters: Parameters, name: str, values: list[Any]) -> Parameter:
    """The model's parameter, or an argument of the user's function whose units these values tell."""
    if not isinstance(name, str):
        raise ParameterError(f"the unknown must be a parameter's name, not {brief(name)}")
    if callable(parameters) and not find(model, name):
        return _own_parameter(model, name, values)
    parameter = locate(model, name).parameter
    if parameter.kind != "real":
        raise ParameterError(f"{name} takes no real numbers, so it cannot be an unknown; sweep it instead")
    return parameter


def read_unknowns(model: Model, parameters: Parameters, unknowns: Any, most: int) -> list[Unknown]:
    if not isinstance(unknowns, Mapping) or not 1 <= len(unknowns) <= most:
        raise ParameterError(f"unknowns = {brief(unknowns)} must map 1 to {most} names to (LOW, HIGH)")
    return [read_unknown(model, parameters, name, between) for name, between in unknowns.items()]


def read_unknown(model: Model, parameters: Parameters, name: str, between: Any) -> Unknown:
    """The interval, narrowed to what the parameter allows."""
    ends = between.split(":") if isinstance(between, str) else between
    if not hasattr(ends, "__len__") or isinstance(ends, Mapping) or len(ends) != 2:
        raise ParameterError(f"{name}: its interval must be two values, (LOW, HIGH), not {brief(between)}")
    parameter = parameter_of(model, parameters, name, list(ends))
    typed = read_numbers(parameter, list(ends))
    low, high = max(min(typed), parameter.minimum, parameter.above), min(max(typed), parameter.maximum, parameter.below)
    if not (all(map(math.isfinite, typed)) and low < high):
        allowed = f"must be finite, and hold values that are {parameter.limits}"
        raise ParameterError(f"{name}: the interval from {typed[0]:g} to {typed[1]:g} {allowed}")
    margin, is_logarithmic = _INSIDE * (high - low), low > 0
    if low == parameter.above:
        low += margin
    if high == parameter.below:
        high -= margin
    return Unknown(parameter, low, high, is_logarithmic, recorded_name(model, parameter.name))


def _own_parameter(model: Model, name: str, ends: list[Any]) -> Parameter:
    """An argument of the user's function that the model does not know. The ends of its interval tell its units."""
    if name in model.inputs or name in model.results or not name.isidentifier():
        raise ParameterError(f"{brief(name)} cannot name an unknown of {model.name}; rename that argument")
    parameter = Parameter(name, "1")
    for end in ends:
        unit = f"{end.units:~C}" if is_quantity(end) else units.unit_of(end) if isinstance(end, str) else ""
        if unit in ("F", "C"):
            raise ParameterError(
                f"{name}: {unit} alone may be a temperature or not; write deg{unit}, or give it a prefix"
            )
        if unit:
            parameter = replace(parameter, units=base_units(unit, name))
    return parameter
