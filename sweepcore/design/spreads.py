"""How a parameter scatters, and the evenly spread quantiles at which it is sampled."""

import inspect
import math
import numbers
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from scipy.special import ndtri

from sweepcore.declaration import Model, Parameter
from sweepcore.declaration.aliases import ALIASES
from sweepcore.design.nominal import Nominal, along_new_dims
from sweepcore.design.trials import Stated, middles
from sweepcore.design.unknowns import parameter_of, two_ends
from sweepcore.errors import ParameterError, brief
from sweepcore.inputs import slips, units
from sweepcore.inputs.arguments import Arguments
from sweepcore.inputs.names import locate, recorded_name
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
    labels: dict[str, xr.Variable] = field(default_factory=dict)

    def over(self, positions: xr.Variable) -> xr.Variable:
        shape = xr.Variable(positions.dims, np.asarray(self.shape(np.clip(positions.values, _TAIL, 1 - _TAIL)), float))
        values: xr.Variable = shape * self.width + self.centre
        return values


class Scatter(NamedTuple):
    """The spreads, and the call that they lie in. A swept parameter that scatters gives up its dimension's name."""

    spreads: list[Spread]
    stated: Stated
    renamed: dict[str, str]  # the dimensions' new names


class _About(NamedTuple):
    """A spread about the value that the parameter has."""

    size: str  # a share or a difference, as it was typed
    shape: Callable[[Floats], Any]


def read_scatter(model: Model, stated: Stated, vary: Mapping[str, Any]) -> Scatter:
    if not isinstance(vary, Mapping) or not 1 <= len(vary) <= MAX_VARIED:
        raise ParameterError(f"vary = {brief(vary)} must map 1 to {MAX_VARIED} names to {_FORMS}")
    relative = {name: about for name, spread in vary.items() if (about := _as_relative(spread))}
    spreads = {name: _absolute(model, stated, name, spread) for name, spread in vary.items() if name not in relative}

    if isinstance(stated, Arguments):
        nominal = Nominal(stated, middles(model, list(spreads.values())))
        centres = {name: _own_value(model, nominal, parameter_of(model, stated, name, [])) for name in relative}
    else:
        centres = {name: _default_of(model, stated, name, about) for name, about in relative.items()}
    renamed, labels = _nominal_dims(model, centres)

    for name, about in relative.items():
        spreads[name] = _around(along_new_dims(centres[name], renamed, labels), about)
    if renamed and isinstance(stated, Arguments):
        inputs = {name: along_new_dims(given, renamed, labels) for name, given in stated.inputs.items()}
        stated = replace(stated, inputs=inputs)
    return Scatter([spreads[name] for name in vary], stated, renamed)


def _uniform(quantile: Floats) -> Floats:
    return 2 * quantile - 1


def _as_relative(spread: Any) -> _About | None:
    match = _ABOUT.fullmatch(spread) if isinstance(spread, str) else None
    return _About(match[2].strip(), _uniform if match[1] else ndtri) if match else None


def _absolute(model: Model, stated: Stated, name: str, spread: Any) -> Spread:
    if hasattr(spread, "ppf") or hasattr(spread, "icdf"):
        quantiles = spread.ppf if hasattr(spread, "ppf") else spread.icdf
        if not _has_a_median(quantiles):
            raise ParameterError(
                f"{name}: the distribution must be frozen, with one valid value for each of its arguments"
            )
        return Spread(parameter_of(model, stated, name, []), quantiles)
    if (ends := two_ends(spread)) is None:
        raise ParameterError(f"{name}: the spread {brief(spread)} must be {_FORMS}")
    parameter = parameter_of(model, stated, name, ends)
    low, high = sorted(read_numbers(parameter, ends))
    if not (math.isfinite(high - low) and low < high):
        raise ParameterError(f"{name}: the ends of its spread must be finite, and differ")
    check_limits(parameter, np.array([low, high]) + 1e-9 * (high - low) * np.array([1, -1]))
    return Spread(parameter, _uniform, (low + high) / 2, (high - low) / 2)


def _has_a_median(quantiles: Callable[..., Any]) -> bool:
    try:
        median = quantiles(0.5)
        return np.ndim(median) == 0 and bool(np.isfinite(median))
    except TypeError:
        return False


def _own_value(model: Model, nominal: Nominal, parameter: Parameter) -> Input:
    """What the call has for this parameter: as it was typed, by default, or alike in all its wires or layouts."""
    values = nominal.values_of(parameter.declared_name)
    if not values or not all(np.array_equal(given.data, values[0].data, equal_nan=True) for given in values):
        fault = (
            "has several values in this cable; vary each by its flat name" if values else "has no value; give it one"
        )
        raise ParameterError(f"{parameter.name} {fault}, or give its spread as (LOW, HIGH)")
    own = values[0]
    data = own.data
    if parameter.alias_of:
        data = np.asarray(ALIASES[locate(model, parameter.alias_of).parameter.quantity].own_value(data))
    return Input(parameter, own.dims, data, own.materials, own.labels)


def _default_of(model: Model, function: Callable[..., Any], name: str, about: _About) -> Input:
    argument = inspect.signature(function).parameters.get(name)
    if argument is None or argument.default is argument.empty:
        raise ParameterError(f"{name} must be an argument of the function, with a default to scatter about")
    with_units = [argument.default] if about.size.endswith("%") else [argument.default, about.size]
    return read_input(parameter_of(model, function, name, with_units), argument.default)


def _nominal_dims(model: Model, centres: Mapping[str, Input]) -> tuple[dict[str, str], dict[str, xr.Variable]]:
    """New names for the dimensions that the samples or the outputs need, and the coordinates of the nominal ones."""
    renamed: dict[str, str] = {}
    labels = {}
    for centre in centres.values():
        renamed |= {dim: f"{dim}_target" for dim in centre.dims if dim in model.results}
    for name, centre in centres.items():
        declared = centre.parameter.declared_name
        if centre.dims in ((declared,), (recorded_name(model, declared),)):
            dim = renamed[centre.dims[0]] = f"{name}_nominal"
            labels[dim] = xr.Variable(dim, centre.data, attributes(centre.parameter))
    return renamed, labels


def _around(own: Input, about: _About) -> Spread:
    parameter, centre = own.parameter, xr.Variable(own.dims, own.data)
    if about.size.endswith("%"):
        width = abs(centre) * units.to_si(about.size, "1", parameter.name)
    else:
        width = xr.Variable((), _difference(parameter, about.size))
    if not 0 <= np.nanmin(width.values) <= np.nanmax(width.values) < np.inf or not np.nanmax(width.values):
        raise ParameterError(
            f"{parameter.name}: a spread of {about.size} about {own.data.flat[0]:g} has no finite width above 0"
        )
    materials = None if own.materials is None else xr.Variable(own.dims, own.materials)
    labels = {name: label for name, label in own.labels.items() if label.dims}
    return Spread(parameter, about.shape, centre, width, materials, labels)


def _difference(parameter: Parameter, size: str) -> float:
    """In SI, and without the offset that a scale of temperature has."""
    unit = units.unit_of(size)
    if unit == "AWG":
        raise ParameterError(f'{parameter.name}: a gauge is no difference; give two, as in ("25 AWG", "23 AWG")')
    value = units.to_si(size, parameter.units, parameter.name)
    if unit:
        return value - units.to_si(f"0 {unit}", parameter.units, parameter.name) if parameter.units == "degC" else value
    if parameter.units == "rad":
        slips.check_bare_numbers(parameter, np.array([value]))
    return value


class Quantiles:
    """So many points of a scrambled Sobol sequence."""

    def __init__(self, count: Any, dimensions: int, seed: Any, fewest: int = 1) -> None:
        self.count = _whole_number("count", count, fewest, MAX_VALUES // dimensions)
        self.seed = _whole_number("seed", seed, 0, 2**63)
        self._dimensions = dimensions

    def in_parts(self, size: int) -> Iterator[Floats]:
        """The points as [sample, dimension], so many at a time."""
        from scipy.stats import qmc

        sequence = qmc.Sobol(self._dimensions, rng=self.seed)
        for start in range(0, self.count, size):
            with warnings.catch_warnings(action="ignore"):  # that a count is no power of 2 only costs some accuracy
                part = sequence.random(min(size, self.count - start))
            yield part


def _whole_number(name: str, value: Any, least: int, most: int) -> int:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and least <= value <= most and value == int(value)):
        raise ParameterError(f"{name} = {brief(value)} must be a whole number from {least} to {most:,}")
    return int(value)
