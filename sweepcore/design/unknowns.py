"""What a search varies, and between which values."""

import math
from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Model, Parameter
from sweepcore.design.angles import TURN, near
from sweepcore.errors import ParameterError, brief
from sweepcore.inputs import units
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.names import find, locate, recorded_name
from sweepcore.inputs.parameters import read_numbers
from sweepcore.inputs.spellings import base_units, is_quantity
from sweepcore.kernels.jit import Floats

_INSIDE = 1e-9  # of the interval: how far an end is moved off a limit that the parameter may not take


@dataclass(frozen=True)
class Unknown:
    """A parameter and its interval. Searches move a position from 0 to 1 across it."""

    parameter: Parameter
    low: float
    high: float
    is_logarithmic: bool  # lines follow the logarithm of their sizes, so a search in it is nearly linear
    name: str  # in a result
    materials: xr.Variable | None = None
    labels: dict[str, xr.Variable] = field(default_factory=dict)

    @property
    def goes_round(self) -> bool:
        """Whether it is an angle that may take any direction. Its positions then cover two turns."""
        return self.parameter.periodic and self.high - self.low >= TURN * (1 - _INSIDE)

    def over(self, positions: xr.Variable) -> xr.Variable:
        return xr.Variable(positions.dims, self.at(positions.values))

    def at(self, position: Any) -> Floats:
        if self.goes_round:
            middle = (self.low + self.high) / 2
            value = middle + near(2 * TURN * (position - 0.5))
        elif self.is_logarithmic:
            value = self.low * np.exp(position * math.log(self.high / self.low))
        else:
            value = self.low + position * (self.high - self.low)
        return np.asarray(np.clip(value, self.low, self.high))

    def slope(self, position: float) -> float:
        """The value's derivative by the position."""
        if self.goes_round:
            return 2 * TURN
        if self.is_logarithmic:
            return float(self.at(position)) * math.log(self.high / self.low)
        return self.high - self.low

    def __str__(self) -> str:
        low, high = (with_unit(end, self.parameter.units) for end in (self.low, self.high))
        return f"{self.parameter.name} from {low} to {high}"


def centred(positions: Floats, sought: Sequence[Unknown]) -> Floats:
    """Positions as [..., unknown], with each angle that goes round moved into its middle turn, clear of the bounds."""
    goes_round = [unknown.goes_round for unknown in sought]
    return np.where(goes_round, near(positions, 0.5, turn=0.5), positions)


def two_ends(given: Any) -> list[Any] | None:
    """The ends of (LOW, HIGH) or of "LOW:HIGH" as they were typed, or None for anything else."""
    ends = given.split(":") if isinstance(given, str) else given
    is_sequence = np.iterable(ends) and isinstance(ends, Sized) and not isinstance(ends, Mapping)
    return list(ends) if is_sequence and len(ends) == 2 else None


def parameter_of(model: Model, stated: object, name: str, values: list[Any]) -> Parameter:
    """The model's parameter; or, if `stated` is the user's function, its argument, whose units these values tell."""
    if not isinstance(name, str):
        raise ParameterError(f"the unknown must be a parameter's name, not {brief(name)}")
    if callable(stated) and not find(model, name):
        return _own_parameter(model, name, values)
    parameter = locate(model, name).parameter
    if parameter.kind != "real":
        raise ParameterError(f"{name} takes no real numbers, so it cannot be an unknown; sweep it instead")
    return parameter


def read_unknowns(model: Model, stated: object, unknowns: Any, most: int) -> list[Unknown]:
    if not isinstance(unknowns, Mapping) or not 1 <= len(unknowns) <= most:
        raise ParameterError(f"unknowns = {brief(unknowns)} must map 1 to {most} names to (LOW, HIGH)")
    return [read_unknown(model, stated, name, between) for name, between in unknowns.items()]


def read_unknown(model: Model, stated: object, name: str, between: Any) -> Unknown:
    """The interval, narrowed to what the parameter allows."""
    if (ends := two_ends(between)) is None:
        raise ParameterError(f"{name}: its interval must be two values, (LOW, HIGH), not {brief(between)}")
    parameter = parameter_of(model, stated, name, ends)
    typed = read_numbers(parameter, ends)
    low = max(min(typed), parameter.minimum, parameter.above)
    high = min(max(typed), parameter.maximum, parameter.below)
    if not (all(map(math.isfinite, typed)) and low < high):
        allowed = f"must be finite, and hold values that are {parameter.limits}"
        raise ParameterError(f"{name}: the interval from {typed[0]:g} to {typed[1]:g} {allowed}")
    is_logarithmic = low > 0
    margin = _INSIDE * (high - low)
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
    for unit in filter(None, map(_unit_of, ends)):
        if unit in ("F", "C"):
            raise ParameterError(
                f"{name}: {unit} alone may be a temperature or not; write deg{unit}, or give it a prefix"
            )
        parameter = replace(parameter, units=base_units(unit, name))
    return parameter


def _unit_of(value: Any) -> str | None:
    if is_quantity(value):
        return f"{value.units:~C}"
    return units.unit_of(value) if isinstance(value, str) else None
