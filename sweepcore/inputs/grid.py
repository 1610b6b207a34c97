"""From a call to a grid: its dimensions, coordinates and broadcastable inputs."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration import Model, Values
from sweepcore.declaration.labels import insulators_of
from sweepcore.declaration.roles import belonging
from sweepcore.declaration.values import Renamed, Watched
from sweepcore.errors import ParameterError
from sweepcore.inputs import named, ratings
from sweepcore.inputs.call import Call
from sweepcore.inputs.conversion import same_labels
from sweepcore.inputs.dimensions import labels_along, sizes_of
from sweepcore.inputs.numeric_axes import numeric_axes
from sweepcore.inputs.parameters import Input, attributes
from sweepcore.inputs.record import record_of
from sweepcore.tiling import align

MAX_DIMENSIONS = 24


@dataclass
class Grid:
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    coordinates: Callable[[], dict[str, xr.Variable]]  # made on demand, since the trials of a search need none
    values: Values
    input_dims: dict[str, set[str]]  # what each input varies along, its temperature's dimensions included
    separate_dims: frozenset[str] = frozenset()  # whose points are separate trials, which never make up a sequence
    attributes: Callable[[], dict[str, Any]] = dict  # for the result, such as its record of the call
    numeric_axes: Callable[[], dict[str, NDArray[np.float64]]] = dict  # those that results may be interpolated along

    def unlabelled(self) -> "Grid":
        """What a worker needs, without the call that the coordinates and the attributes come from."""
        return replace(self, coordinates=dict, attributes=dict, numeric_axes=dict)


def build_grid(call: Call) -> Grid:
    model, inputs = call.model, call.inputs
    given = call.shared | inputs
    sizes = _sizes(call, given)
    dims = tuple(sizes)
    ones = (1,) * len(dims)
    arrays = {
        name: align(each.data, each.dims, dims) if each.dims else each.data.reshape(ones)
        for name, each in inputs.items()
    }
    input_dims = {name: set(each.dims) for name, each in inputs.items()}

    gaps = _fill_gaps(arrays)
    _make_effective(call, arrays, input_dims)
    named.check_magnetic(model, inputs)
    ratings.warn_of_overruled(inputs, call.shared)
    if temperature := named.name_of(inputs, "temperature"):
        for name in named.heat(inputs, arrays, dims, temperature):
            widened = (dim for dim, size in zip(dims, arrays[name].shape, strict=True) if size > 1)
            input_dims[name].update(inputs[temperature].dims, widened)

    insulators = {}
    for name, each in inputs.items():
        if each.materials is not None and each.parameter.material == "insulator":
            insulators[insulators_of(name)] = align(each.materials, each.dims, dims)
            input_dims[insulators_of(name)] = set(each.dims)
    defaulted = frozenset(name for name, each in inputs.items() if each.is_default)
    values = Values(arrays | insulators, call.lists, defaulted, tuple(insulators), gaps, call.arguments.typed_lengths)
    _check_methods(model, values)
    model.validate(values)
    coordinates = functools.partial(_coordinates, model, given, has_temperature=bool(temperature))
    _check_labels(given)
    record = functools.partial(record_of, call)
    axes = functools.partial(numeric_axes, call)
    return Grid(dims, tuple(sizes.values()), coordinates, values, input_dims, attributes=record, numeric_axes=axes)


def _fill_gaps(arrays: dict[str, NDArray[Any]]) -> tuple[tuple[str, str], ...]:
    """An earlier result may have NaN. Such points are marked, and hold another value so that no kernel meets it."""
    gaps = []
    for name, array in list(arrays.items()):
        if array.size > 1 and array.dtype.kind == "f" and (is_gap := np.isnan(array)).any():
            arrays[name], arrays[f"{name}.gap"] = np.where(is_gap, array[~is_gap][0], array), is_gap
            gaps.append((name, f"{name}.gap"))
    return tuple(gaps)


def _make_effective(call: Call, arrays: dict[str, NDArray[Any]], input_dims: dict[str, set[str]]) -> None:
    """A field that is replaced varies along all that went into it."""
    for entries in call.model.lists:
        for entry in call.lists.get(entries.name, []):
            watched = Watched(arrays)
            for field, array in entries.effective(Renamed(watched, entry)).items():
                arrays[entry[field]] = np.asarray(array)
                input_dims[entry[field]].update(*(input_dims[name] for name in watched.read))


def _sizes(call: Call, inputs: Mapping[str, Input]) -> dict[str, int]:
    sizes = sizes_of(inputs.values())
    for name, given in inputs.items():
        for dim in given.dims:
            if dim in call.model.reserved or (dim in inputs and inputs[dim].dims != (dim,)):
                raise ParameterError(f"{name} lies along {dim!r}, a name that is in use; rename that dimension")
    if len(sizes) > MAX_DIMENSIONS:
        raise ParameterError(f"a grid has at most {MAX_DIMENSIONS} dimensions, not {len(sizes)}")
    return {dim: sizes[dim] for dim in call.dims}


def _coordinates(model: Model, inputs: Mapping[str, Input], has_temperature: bool) -> dict[str, xr.Variable]:
    coords = {}
    for name, given in inputs.items():
        coords[name] = xr.Variable(given.dims, given.data, attributes(given.parameter), fastpath=True)
        # A default's metal is recorded only beside a temperature, which acts on it.
        if given.materials is not None and (has_temperature or not given.is_default):
            material = given.parameter.material
            attrs = {"units": "1", "long_name": f"{name} {material}"} | belonging("names", name)
            coords[f"{name}_{material}"] = xr.Variable(given.dims, given.materials, attrs, fastpath=True)
    return coords | _labels(model, inputs, coords)


def _labels(model: Model, inputs: Mapping[str, Input], taken: Mapping[str, xr.Variable]) -> dict[str, xr.Variable]:
    """The coordinates that DataArrays brought, where they name no input or output."""
    described = {}
    for key, label in labels_along(given for given in inputs.values() if given.labels).items():
        is_foreign = key not in model.inputs and key not in model.reserved
        if key not in taken and (is_foreign or label.dims == (key,)):
            attrs = {"long_name": key.replace("_", " ")}
            if label.dtype.kind not in "mM":  # dates get their units when they are saved
                attrs["units"] = "1"
            described[key] = xr.Variable(label.dims, label.values, attrs | label.attrs)
    return described


def _check_labels(inputs: Mapping[str, Input]) -> None:
    labelled = [given for given in inputs.values() if given.labels]
    for given in labelled:
        for dim in (dim for dim in given.dims if dim in given.labels and dim in inputs and not inputs[dim].labels):
            if not _agrees(given.labels[dim], inputs[dim]):
                raise ParameterError(f"{given.parameter.name} is labelled with other values of {dim} than those given")
    labels_along(labelled)


def _agrees(label: xr.Variable, given: Input) -> bool:
    is_numeric = label.dtype.kind in "iuf" and given.data.dtype.kind == "f"
    return not is_numeric or same_labels(label, xr.Variable(given.dims, given.data))


def _check_methods(model: Model, values: Values) -> None:
    for method in model.methods:
        lacking = [name for name in method.needs if name not in values]
        refused = [name for name in method.refuses if name in values]
        if (lacking or refused) and values.uses(method.name).any():
            fault = f"needs {' and '.join(lacking)}" if lacking else f"does not take {' or '.join(refused)}"
            raise ParameterError(f"method {method.name!r} {fault}")
