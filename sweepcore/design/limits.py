"""The limits that an output should keep, for a sample's share or as the constraints of an optimum."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Model, Parameter
from sweepcore.design.angles import TURN, near
from sweepcore.design.measurements import read_with_gaps
from sweepcore.design.unknowns import two_ends
from sweepcore.errors import ParameterError, brief, warn
from sweepcore.inputs import slips
from sweepcore.inputs.dimensions import with_dims_renamed
from sweepcore.inputs.parameters import Input, read_numbers
from sweepcore.inputs.spellings import is_quantity


@dataclass(frozen=True)
class Limits:
    """An output's lowest and highest value in SI, which are infinite where there is no bound.

    An end that is swept has a name of its own, such as `attenuation_limit`.
    """

    low: Input
    high: Input

    @property
    def swept(self) -> list[Input]:
        ends = [self.low] if self.low is self.high else [self.low, self.high]
        return [end for end in ends if end.dims]


def read_limits(model: Model, limits: Any, argument: str) -> dict[str, Limits]:
    """For each output (LOW, HIGH) with None for no bound, or the one value that it must have."""
    if not isinstance(limits, Mapping | None):
        raise ParameterError(f"{argument} = {brief(limits)} must map outputs to (LOW, HIGH)")
    return {name: _read(model, name, given, argument) for name, given in (limits or {}).items()}


def within_turn(values: Any, low: Any, high: Any) -> Any:
    """Angles in the turn around their limits. Where one end is open, they stay as they are."""
    with np.errstate(invalid="ignore"):
        centre = (low + high) / 2
    return near(values, np.where(np.isfinite(centre), centre, 0.0))


def _read(model: Model, name: str, given: Any, argument: str) -> Limits:
    output = model.find_real_output(name).as_parameter
    # An array is never a pair of ends, and of a list only one of two values is.
    ends = two_ends(given) if isinstance(given, str | list | tuple) else None
    stated = [end for end in ends or [given] if not _is_open(end)]
    if not stated or (ends is None and isinstance(given, tuple)):
        raise ParameterError(f"{argument}: {name} = {brief(given)} must be (LOW, HIGH), with None for no bound")
    values = _values(output, stated)
    _warn_of_bare_attenuation(output, stated)
    if ends is None:
        target = _renamed(model, values[0], "target")
        return Limits(target, target)

    low = Input(output, (), np.array(-math.inf)) if _is_open(ends[0]) else values[0]
    high = Input(output, (), np.array(math.inf)) if _is_open(ends[1]) else values[-1]
    if low.dims and high.dims:
        return Limits(_renamed(model, low, "lower_limit"), _renamed(model, high, "upper_limit"))
    if output.periodic and not low.dims and not high.dims and high.data < low.data <= high.data + TURN:
        high = replace(high, data=np.asarray(high.data + TURN))  # from 175° on to -175°
    if (low.data > high.data).all():
        raise ParameterError(f"{argument}: the lower limit of {name} must not exceed its upper one")
    return Limits(_renamed(model, low, "limit"), _renamed(model, high, "limit"))


def _is_open(end: Any) -> bool:
    return end is None or end is False or (isinstance(end, str) and not end.strip())


def _is_swept(end: Any) -> bool:
    if isinstance(end, str):
        return ":" in end
    return isinstance(end, list | tuple | range | xr.DataArray) or np.ndim(getattr(end, "magnitude", end)) > 0


def _values(output: Parameter, ends: list[Any]) -> list[Input]:
    """Single values are read together, since one of them may lack the unit that the other has."""
    if any(map(_is_swept, ends)):
        return [read_with_gaps(output, end) if _is_swept(end) else _values(output, [end])[0] for end in ends]
    numbers = read_numbers(output, ends)
    if any(map(math.isnan, numbers)):
        raise ParameterError(f"a limit of {output.name} is NaN; give None for no bound")
    return [Input(output, (), np.array(number)) for number in numbers]


def _renamed(model: Model, end: Input, role: str) -> Input:
    """The result holds the output too, so a swept end and its dimension need another name."""
    if not end.dims:
        return end
    output = end.parameter
    name = f"{output.name}_{role}"
    words = f"{role.replace('_', ' ')} of the {output.long_name or output.name}"
    dims = {dim: f"{dim}_target" for dim in end.dims if dim in model.results} | {output.name: name}
    labels = {key: label for key, label in end.labels.items() if key in end.dims}
    return with_dims_renamed(replace(end, parameter=replace(output, name=name, long_name=words), labels=labels), dims)


def _warn_of_bare_attenuation(output: Parameter, ends: list[Any]) -> None:
    """Specifications state it in decibels over some length, and hardly ever in SI."""
    if output.quantity == "attenuation" and any(map(_lacks_unit, ends)):
        warn(
            f"a limit on {output.name} has no unit, so it is read in nepers a metre, of which one is 869 dB/100m. "
            'Give its unit, as in "20 dB/100m" or "0.023 Np/m"'
        )


def _lacks_unit(end: Any) -> bool:
    """0 and infinity are the same in any unit."""
    if is_quantity(end):
        return False
    if isinstance(end, xr.DataArray):
        return "units" not in end.attrs and not is_quantity(end.data)
    if isinstance(end, str) and ":" in end:
        return any(map(_lacks_unit, end.split(":")[:2]))
    if _is_swept(end):
        return any(map(_lacks_unit, end))
    return slips.is_bare(end) and 0 < abs(read_numbers(Parameter("limit", "1"), [end])[0]) < math.inf
