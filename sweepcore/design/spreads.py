"""How a parameter scatters, and the limits that an output should keep."""

import inspect
import math
import numbers
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr
from scipy.special import ndtri

from sweepcore.declaration import Model, Parameter
from sweepcore.declaration.aliases import ALIASES
from sweepcore.design.unknowns import Parameters, parameter_of
from sweepcore.errors import InputWarning, ParameterError, brief, silenced
from sweepcore.inputs import slips, units
from sweepcore.inputs.arguments import read_arguments
from sweepcore.inputs.call import resolve
from sweepcore.inputs.dimensions import with_dims_renamed
from sweepcore.inputs.names import locate
from sweepcore.inputs.parameters import Input, attributes, check_limits, read_input, read_numbers
from sweepcore.kernels.jit import Floats

MAX_VARIED = 100
MAX_VALUES = 100_000_000  # samples times parameters
_ABOUT = re.compile(r"\s*(?:(±|\+/?[-−])|normal\s*:)\s*(.+)", re.DOTALL)
_FORMS = '(LOW, HIGH), "±2%", "±0.01 mm", "normal:2%" or a frozen SciPy distribution'
_TAIL = 1e-15  # the least share beyond a sample, so that none is infinite


@dataclass(frozen=True)
class Spread:
    """A parameter's value at each quantile is `centre` + `width` × `shape`(quantile)."""

    parameter: Parameter
    shape: Callable[[Floats], Any]
    centre: Any = 0.0  # a number, or a variable where the parameter's own value is swept
    width: Any = 1.0
    materials: xr.Variable | None = None
    renamed: Mapping[str, str] = field(default_factory=dict)
    labels: dict[str, xr.Variable] = field(default_factory=dict)

    def over(self, positions: xr.Variable) -> xr.Variable:
        shape = xr.Variable(positions.dims, np.asarray(self.shape(np.clip(positions.values, _TAIL, 1 - _TAIL)), float))
        values: xr.Variable = shape * self.width + self.centre
        return values


def read_spreads(model: Model, parameters: Parameters, vary: Mapping[str, Any]) -> list[Spread]:
    if not isinstance(vary, Mapping) or not 1 <= len(vary) <= MAX_VARIED:
        raise ParameterError(f"vary = {brief(vary)} must map 1 to {MAX_VARIED} names to {_FORMS}")
    return [_read_spread(model, parameters, name, spread) for name, spread in vary.items()]


def _uniform(quantile: Floats) -> Floats:
    return 2 * quantile - 1


def _read_spread(model: Model, parameters: Parameters, name: str, spread: Any) -> Spread:
    if hasattr(spread, "ppf") or hasattr(spread, "icdf"):
        quantiles = spread.ppf if hasattr(spread, "ppf") else spread.icdf
        if not _has_a_median(quantiles):
            raise ParameterError(
                f"{name}: the distribution must be frozen, with one valid value for each of its arguments"
            )
        return Spread(parameter_of(model, parameters, name, []), quantiles)
    if isinstance(spread, str) and (about := _ABOUT.fullmatch(spread)):
        return _about_own_value(model, parameters, name, about[2].strip(), _uniform if about[1] else ndtri)
    ends = spread.split(":") if isinstance(spread, str) else spread
    if not isinstance(ends, list | tuple | np.ndarray) or len(ends) != 2:
        raise ParameterError(f"{name}: the spread {brief(spread)} must be {_FORMS}")
    parameter = parameter_of(model, parameters, name, list(ends))
    low, high = sorted(read_numbers(parameter, list(ends)))
    if not (math.isfinite(high - low) and low < high):
        raise ParameterError(f"{name}: the ends of its spread must be finite, and differ")
    check_limits(parameter, np.array([low, high]) + 1e-9 * (high - low) * np.array([1, -1]))
    return Spread(parameter, _uniform, (low + high) / 2, (high - low) / 2)


def _has_a_median(quantiles: Callable[..., Any]) -> bool:
    try:
        return np.ndim(median := quantiles(0.5)) == 0 and bool(np.isfinite(median))
    except TypeError:
        return False


def _about_own_value(model: Model, parameters: Parameters, name: str, size: str, shape: Any) -> Spread:
    is_share = size.endswith("%")
    if callable(parameters):
        taken = inspect.signature(parameters).parameters.get(name)
        if taken is None or taken.default is taken.empty:
            raise ParameterError(f"{name} must be an argument of the function, with a default to scatter about")
        parameter = parameter_of(model, parameters, name, [taken.default, *([] if is_share else [size])])
        own = read_input(parameter, taken.default)
    else:
        parameter = parameter_of(model, parameters, name, [])
        own = _own_value(model, parameters, parameter)

    renamed = {dim: f"{dim}_target" for dim in own.dims if dim in model.results}
    if own.dims == (parameter.declared_name,):
        renamed = {own.dims[0]: f"{name}_nominal"}
        own = replace(own, labels={own.dims[0]: xr.Variable(own.dims, own.data, attributes(parameter))})
    own = with_dims_renamed(own, renamed)
    labels, dims = {key: label for key, label in own.labels.items() if label.dims}, own.dims
    centre = xr.Variable(dims, own.data)
    width = abs(centre) * units.to_si(size, "1", name) if is_share else xr.Variable((), _difference(parameter, size))
    if not 0 <= np.nanmin(width.values) <= np.nanmax(width.values) < np.inf or not np.nanmax(width.values):
        raise ParameterError(f"{name}: a spread of {size} about {own.data.flat[0]:g} has no finite width above 0")
    materials = None if own.materials is None else xr.Variable(dims, own.materials)
    return Spread(parameter, shape, centre, width, materials, renamed, labels)


def _difference(parameter: Parameter, size: str) -> float:
    """In SI, and without the offset that a scale of temperature has."""
    value = units.to_si(size, parameter.units, parameter.name)
    if unit := units.unit_of(size):
        return value - units.to_si(f"0 {unit}", parameter.units, parameter.name) if parameter.units == "degC" else value
    if parameter.units == "rad":
        slips.check_bare_numbers(parameter, np.array([value]))
    return value


def _own_value(model: Model, parameters: Mapping[str, Any], parameter: Parameter) -> Input:
    """What the call has for this parameter: as it was typed, by default, or alike in all its wires or layouts."""
    name, located = parameter.declared_name, locate(model, parameter.declared_name)
    with silenced(InputWarning):
        arguments = read_arguments(model, parameters)
        if located.is_shared and name not in arguments.inputs:
            found = resolve(arguments.replaced({name: Input(located.parameter, (), np.array(1.0))})).replaced[name]
        else:
            given = arguments.inputs if located.is_shared else resolve(arguments, is_drawn=True).inputs
            found = [given[name]] if name in given else []
    if not found or not all(np.array_equal(each.data, found[0].data, equal_nan=True) for each in found):
        fault = "has several values in this cable; vary each by its flat name" if found else "has no value; give it one"
        raise ParameterError(f"{parameter.name} {fault}, or give its spread as (LOW, HIGH)")
    own = found[0]
    if not parameter.alias_of:
        return own
    data = np.asarray(ALIASES[located.parameter.quantity].own_value(own.data))
    return Input(parameter, own.dims, data, own.materials, own.labels)


def sobol_points(count: Any, dimensions: int, seed: Any, fewest: int = 1) -> Floats:
    """Quantiles as [sample, dimension], from a scrambled Sobol sequence."""
    from scipy.stats import qmc

    whole = {"count": (count, fewest, MAX_VALUES // dimensions), "seed": (seed, 0, 2**63)}
    for name, (value, least, most) in whole.items():
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        if not (is_number and least <= value <= most and value == int(value)):
            raise ParameterError(f"{name} = {brief(value)} must be a whole number from {least} to {most:,}")
    with warnings.catch_warnings(action="ignore"):  # that a count is no power of 2 only costs some accuracy
        return np.asarray(qmc.Sobol(dimensions, rng=int(seed)).random(int(count)))


def read_limits(model: Model, limits: Any, what: str) -> dict[str, tuple[float, float]]:
    """Each output's lowest and highest value in SI. A single value stands for both, and None for no bound."""
    if not isinstance(limits, Mapping | None):
        raise ParameterError(f"{what} = {brief(limits)} must map outputs to (LOW, HIGH)")
    found = {}
    for name, given in (limits or {}).items():
        parameter = model.find_output(name).as_parameter
        ends = given.split(":") if isinstance(given, str) and ":" in given else given
        ends = list(ends) if isinstance(ends, list | tuple) else [ends, ends]
        are_given = [not (end is None or end is False or (isinstance(end, str) and not end.strip())) for end in ends]
        if len(ends) != 2 or not any(are_given):
            raise ParameterError(f"{what}: {name} = {brief(given)} must be (LOW, HIGH), with None for no bound")
        read = iter(read_numbers(parameter, [end for end, is_given in zip(ends, are_given, strict=True) if is_given]))
        low, high = (
            next(read) if is_given else sign * math.inf for sign, is_given in zip((-1, 1), are_given, strict=True)
        )
        if not low <= high:
            raise ParameterError(f"{what}: the lower limit of {name} must not exceed its upper one")
        found[name] = low, high
    return found
