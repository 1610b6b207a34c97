"""One parameter: from what the user gave to a checked array in SI."""

import itertools
import math
import sys
from collections.abc import Iterable, Iterator, Mapping, MappingView, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, cast

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration import Output, Parameter
from sweepcore.declaration.aliases import ALIASES
from sweepcore.declaration.labels import INSULATOR_NAMES, stated_names
from sweepcore.declaration.quantities import TERMINATIONS
from sweepcore.errors import NothingPossibleError, ParameterError, brief, silenced, unknown
from sweepcore.inputs import slips, units
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.materials import LEAST_CONDUCTIVITY, NamedPermittivity, materials_for
from sweepcore.inputs.origins import FROM_ENCLOSING, Origin, origin_of
from sweepcore.inputs.ranges import MAX_RANGE, read_range
from sweepcore.inputs.spellings import is_quantity, magnitude

TRIAL = "_trial"  # begins the name of each dimension along which a search tries its values


def are_trials(dims: Iterable[str]) -> bool:
    """Whether values along these dimensions follow from a search's trials, which may stray where nothing is allowed."""
    return any(dim.startswith(TRIAL) for dim in dims)


@dataclass
class Input:
    """A parameter's values and the dimensions that they lie along."""

    parameter: Parameter
    dims: tuple[str, ...]
    data: NDArray[Any]
    materials: NDArray[np.str_] | None = None  # the name of each value, or "" where a number was given
    labels: dict[str, xr.Variable] = field(default_factory=dict)  # the coordinates that a DataArray came with
    is_default: bool = False
    origin: Origin | None = None  # how a layout worked these values out

    @property
    def is_list(self) -> bool:
        """Whether the values make a dimension of their own, as a list or a range does."""
        return self.dims == (self.parameter.name,) and self.parameter.name not in self.labels

    @property
    def typed(self) -> NDArray[Any]:
        """The values, to be given again with the same meaning and no second warning. Materials keep their names."""
        typed = self.data
        if self.parameter.material == "metal" and (self.data < LEAST_CONDUCTIVITY).any():
            typed = np.array([f"{value!r} S/m" for value in self.data.ravel().tolist()], object).reshape(typed.shape)
        if self.materials is None:
            return typed
        return np.where(self.materials == "", typed.astype(object), self.materials.astype(object))


def attributes(described: Parameter | Output) -> dict[str, Any]:
    """The metadata of a coordinate or variable."""
    attrs = {"units": described.units, "long_name": described.long_name or described.name.replace("_", " ")}
    return attrs | {key: value for key in ("symbol", "quantity", "comment") if (value := getattr(described, key, ""))}


def read_declared(parameter: Parameter, declared: Parameter, value: Any) -> Input:
    """Values that were given for `parameter`, which is `declared` or an alias of it, as those of `declared`."""
    return as_declared(read_input(parameter, value), declared)


def as_declared(given: Input, declared: Parameter) -> Input:
    """An alias's values as those of its parameter. A dimension that its list made takes that name too."""
    if not given.parameter.alias_of:
        return given
    with np.errstate(all="ignore"):
        data = np.asarray(ALIASES[declared.quantity].declared_value(given.data))
    check_derived(declared, data, given.dims)
    origin = FROM_ENCLOSING if given.origin and given.origin.is_enclosing else None
    return Input(declared, (declared.name,) if given.is_list else given.dims, data, None, given.labels, origin=origin)


def read_input(parameter: Parameter, value: Any) -> Input:
    """A scalar stays one, a sequence or range becomes a dimension, and a DataArray keeps its own."""
    name, dims, labels, unit = parameter.name, None, {}, None
    origin = origin_of(value)
    stated_material = None
    if isinstance(value, float) and parameter.kind != "label":  # most of a long list of wires
        check_limits(parameter, data := np.array(value))
        slips.check_bare_numbers(parameter, data)
        if isinstance(value, NamedPermittivity) and parameter.material == "insulator":
            return Input(parameter, (), data, np.array(value.name))
        return Input(parameter, (), data, origin=origin)
    if isinstance(value, xr.DataArray):
        dims = tuple(map(str, value.dims))
        labels = {str(key): label for key, label in value.coords.variables.items()}
        unit = value.attrs.get("units") or None
        stated_material = value.attrs.get(parameter.material)
        slips.check_round_size(parameter, value)
        value = value.data if is_quantity(value.data) else value.values
    if is_quantity(value):
        value = magnitude(value, parameter.units, name)
        unit = parameter.units
    if isinstance(value, str) and ":" in value and parameter.kind != "label":
        value = read_range(value, lambda ends: _exact_ends(parameter, ends), name)
        unit = parameter.units
    raw = _as_array(value, name)
    if dims is None:
        dims = (name,) * raw.ndim
    if raw.size == 0:
        raise ParameterError(f"{name} is empty; give at least one value")
    if len(set(dims)) < len(dims):
        raise ParameterError(f"{name} has {raw.ndim} axes; give one, or an xarray.DataArray that names each")
    if parameter.kind == "label":
        return Input(parameter, dims, _words(name, raw, parameter.choices), labels=labels)
    is_numeric = raw.dtype.kind in "iuf"
    if is_numeric:
        data = raw.astype(float, order="C")
        if unit and unit != parameter.units:
            data = np.asarray(_from_attribute(parameter, data, unit))
    else:
        data = np.array(read_numbers(parameter, list(raw.flat), unit)).reshape(raw.shape)
    if labels or are_trials(dims):  # a result has gaps too, where its search found nothing
        check_derived(parameter, data, dims)
    else:
        check_limits(parameter, data)
    if is_numeric and not unit:
        slips.check_bare_numbers(parameter, data)
    materials = _material_names(parameter, raw, dims, labels, stated_material)
    return Input(parameter, dims, data, materials, labels, origin=origin)


def read_numbers(parameter: Parameter, items: Sequence[Any], unit: object = None) -> list[float]:
    """Values that stand together, in SI. Those with no unit of their own are in `unit`, if there is one."""
    values = [read_number(parameter, item) for item in items]
    bare = [index for index, item in enumerate(items) if slips.is_bare(item)]
    if unit and unit != parameter.units:
        for index in bare:
            values[index] = float(_from_attribute(parameter, values[index], unit))
    elif bare and not unit and not slips.check_shared_unit(parameter, items, values):
        possible = [value for index in bare if parameter.minimum <= (value := values[index]) <= parameter.maximum]
        slips.check_bare_numbers(parameter, np.array(possible))
    return values


def _exact_ends(parameter: Parameter, texts: Sequence[str]) -> list[Decimal]:
    """A range's ends in SI, with all the digits that their texts have."""
    ends = []
    for text, value in zip(texts, read_numbers(parameter, texts), strict=True):
        if units.unit_of(text) is None:  # a material's name, or an open end
            ends.append(Decimal(repr(value)))
            continue
        with silenced(Warning):  # which the first reading has given
            ends.append(units.read_exactly(text, parameter.units, parameter.name, parameter.quantity))
    return ends


def read_number(parameter: Parameter, item: Any) -> float:
    """One value in SI; a metal's name gives its conductivity at 20 degC, and an insulator's its permittivity."""
    if parameter.quantity == "termination" and isinstance(item, str) and item.strip().lower() in TERMINATIONS:
        return TERMINATIONS[item.strip().lower()]
    materials = materials_for(parameter)
    if materials and isinstance(item, str) and item.strip()[:1].isalpha() and not units.is_bare(item):
        if not (name := materials.find(item)):
            raise ParameterError(f"{parameter.name}: {unknown(materials.kind, item, materials.values)}")
        return materials.values[name]
    return units.to_si(item, parameter.units, parameter.name, parameter.quantity)


def _from_attribute(parameter: Parameter, values: Any, unit: object) -> NDArray[np.float64]:
    return units.from_unit(values, str(unit), parameter.units, f"{parameter.name} (by its `units` attribute)")


def _material_names(
    parameter: Parameter, raw: NDArray[Any], dims: tuple[str, ...], labels: Mapping[str, xr.Variable], stated: object
) -> NDArray[np.str_] | None:
    """The names among the values, or those that a table or an earlier result put beside them.

    `stated` is the attribute in which the answer of a search names its materials.
    """
    if not (materials := materials_for(parameter)):
        return None
    if raw.dtype.kind in "iuf":
        beside = labels.get(f"{parameter.name}_{materials.kind}", labels.get(INSULATOR_NAMES))
        if beside is not None and beside.dims == dims:
            raw = beside.values
        elif stated:
            attributed = stated_names(stated, labels)
            known = np.reshape([materials.find(name) for name in attributed.values.flat], attributed.shape)
            spelt_out = attributed.copy(data=known).set_dims(dict(zip(dims, raw.shape, strict=True)))
            return np.array(spelt_out.values) if (known != "").any() else None
        else:
            return None
    names = np.array([materials.find(item) for item in raw.flat]).reshape(raw.shape)
    return names if (names != "").any() else None


def check_limits(parameter: Parameter, data: NDArray[np.float64]) -> None:
    """Refuse values that the parameter does not allow."""
    if cause := _fault_among(parameter, data, has_gaps=False):
        raise ParameterError(cause)


def check_derived(parameter: Parameter, data: NDArray[np.float64], dims: Iterable[str]) -> None:
    """The same for values that were worked out, which may have gaps (NaN).

    Among a search's trials, a value that is not allowed becomes a further gap.
    """
    if not (cause := _fault_among(parameter, data, has_gaps=True)):
        return
    if parameter.kind == "integer" or not are_trials(dims):
        raise ParameterError(cause)
    data[~_is_allowed(parameter, data)] = np.nan
    if np.isnan(data).all():
        raise NothingPossibleError(cause)


def _fault_among(parameter: Parameter, data: NDArray[np.float64], has_gaps: bool) -> str:
    """The message for a value that is not allowed, if there is one."""
    if data.ndim == 0:
        extremes = [float(data)]
    else:
        # The extremes speak for all values. Those of `minimum` and `maximum` carry a NaN along.
        least, most = (np.fmin, np.fmax) if has_gaps else (np.minimum, np.maximum)
        extremes = [float(least.reduce(data, axis=None)), float(most.reduce(data, axis=None))]
    faults = [value for value in extremes if not _is_allowed(parameter, value)]
    if parameter.kind == "integer":
        faults += data[data > np.floor(data)][:1].tolist()
    if not faults:
        return ""
    value = with_unit(faults[0], parameter.units, digits=12)
    cause = f"{parameter.name} = {value} is not allowed; it must be {parameter.limits}"
    return cause + _likely_unit(parameter, faults[0])


def _is_allowed(parameter: Parameter, value: Any) -> Any:
    is_inside = (parameter.above < value) & ((value < parameter.below) | (parameter.quantity == "termination"))
    return is_inside & (parameter.minimum <= value) & (value <= parameter.maximum)


def _likely_unit(parameter: Parameter, value: float) -> str:
    """Advice for a number that would be allowed in degrees or in percent."""
    if parameter.units == "rad" and parameter.minimum <= math.radians(value) <= min(parameter.maximum, parameter.below):
        return f". A bare angle is in radians; for degrees write {value:.12g}deg" if abs(value) > 1 else ""
    if parameter.units == "1" and min(parameter.maximum, parameter.below) == 1 and 2 <= value <= 100:
        return f". For a percentage write {value:.12g}%"
    return ""


def _as_array(value: Any, name: str) -> NDArray[Any]:
    if isinstance(value, range):
        if value[MAX_RANGE:]:
            raise ParameterError(f"{name}: a range holds at most {MAX_RANGE:,} values")
        return np.arange(value.start, value.stop, value.step)
    if isinstance(value, Iterator | MappingView):
        value = list(itertools.islice(cast(Iterable[Any], value), MAX_RANGE + 1))
        if len(value) > MAX_RANGE:
            raise ParameterError(f"{name}: a generator gives at most {MAX_RANGE:,} values")
    if isinstance(value, list | tuple):
        if all(isinstance(item, float) or (type(item) is int and abs(item) < sys.maxsize) for item in value):
            return np.array(value, float)
        # Item by item, since NumPy would strip a quantity's unit and read True as 1.
        return np.fromiter(value, object, len(value))
    if isinstance(value, Mapping | set):
        raise ParameterError(f"{name} = {brief(value)} must be a value, a list, an array or an xarray.DataArray")
    if np.ma.is_masked(value):
        raise ParameterError(f"{name} has masked values; leave them out")
    return np.asarray(value)


def _words(name: str, raw: NDArray[Any], choices: Sequence[str]) -> NDArray[np.str_]:
    words = raw.astype(str) if raw.dtype.kind != "O" else np.array([str(item) for item in raw.flat]).reshape(raw.shape)
    if not choices and words.ndim:
        raise ParameterError(
            f"{name} is a label, and cannot be swept; give one word or number, or compare several as a study's variants"
        )
    for word in sorted(set(words.flat)) if choices else ():
        if word not in choices:
            raise ParameterError(unknown(name, word, choices))
    return words
