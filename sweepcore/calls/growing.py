"""The values that one parameter of a result has once further ones have joined them."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration import Parameter
from sweepcore.declaration.aliases import alias_of
from sweepcore.errors import ParameterError, silenced
from sweepcore.inputs.call import Call, resolve
from sweepcore.inputs.names import fields_of, find, locate, recorded_name
from sweepcore.inputs.parameters import Input, read_declared
from sweepcore.inputs.selection import coordinate_named, positions_in


class Axis(NamedTuple):
    """A dimension of the extended result.

    name: the parameter's, as a call gives it.
    values: old and new together.
    places: where each of the values stands in the earlier result, or -1 if it is new.
    """

    name: str
    values: xr.DataArray
    places: NDArray[np.intp]

    @property
    def dim(self) -> str:
        return str(self.values.dims[0])

    @property
    def old_points(self) -> NDArray[np.intp]:
        """The inverse of `places`: where each of the earlier result's values stands among the `values`."""
        old = np.flatnonzero(self.places >= 0)
        return old[np.argsort(self.places[old])]


def grown_axis(result: xr.Dataset, call: Call, typed: str, further: Any) -> Axis:
    """`call` is the one that gave the result, and `typed` names a parameter or a dimension of it."""
    coordinate = coordinate_named(result, typed)
    declared = _parameter(result, call, typed, coordinate)
    alias = alias_of(declared)
    if declared.kind == "label" and not declared.choices:
        raise ParameterError(f"{typed} is a label, and cannot be swept")
    if isinstance(further, xr.DataArray) and further.ndim > 1:
        raise ParameterError(f"the further values of {typed} must lie along one dimension, not {further.ndim}")
    new = read_declared(alias if alias and alias.name == typed else declared, declared, further)

    if coordinate in result.dims:
        dim = coordinate
        old = _along_dimension(result[dim], call, declared)
    else:
        dim = recorded_name(call.model, declared.name)
        old = _fixed_value(call, new)
    joined, places = _joined(old, new)
    attrs = {"units": declared.units}
    labels = {dim: (dim, joined.data, result[dim].attrs)} if dim in result.dims else {}
    return Axis(declared.name, xr.DataArray(joined.typed, labels, dim, attrs=attrs), places)


def _parameter(result: xr.Dataset, call: Call, typed: str, coordinate: str) -> Parameter:
    """The model's own, or else one for the dimension that a list in a layout has made, such as `start_angle`."""
    if find(call.model, typed) or coordinate not in result.dims:
        return locate(call.model, locate(call.model, typed).parameter.declared_name).parameter
    holders = _holders(result[coordinate], call)
    if holders:
        return replace(holders[0].parameter, name=coordinate)
    if result[coordinate].dtype.kind != "f":
        raise ParameterError(
            f"{typed} numbers the entries of an output or the rows of a table of designs, and cannot be extended. "
            "Add further designs to the table, and sweep it again"
        )
    attrs = result[coordinate].attrs
    return Parameter(coordinate, attrs.get("units", "1"), quantity=attrs.get("quantity", ""))


def _holders(coordinate: xr.DataArray, call: Call) -> list[Input]:
    """The given inputs whose values are those of this dimension."""
    inputs = call.arguments.inputs.values()
    return [given for given in inputs if given.dims == coordinate.dims and np.array_equal(given.data, coordinate)]


def _along_dimension(coordinate: xr.DataArray, call: Call, declared: Parameter) -> Input:
    named = [given.materials for given in _holders(coordinate, call) if given.materials is not None]
    return Input(declared, (str(coordinate.name),), coordinate.values, named[0] if named else None)


def _fixed_value(call: Call, new: Input) -> Input:
    """The one value that the parameter has in the earlier call, as given or as filled in."""
    name = new.parameter.name
    candidates = _values_in(call, new)
    if not candidates:
        raise ParameterError(
            f"the result was computed without {name}, so it has no value for others to join. Sweep again with {name}"
        )
    if dims := list(dict.fromkeys(dim for given in candidates for dim in given.dims)):
        raise ParameterError(
            f"{name} varies along {' and '.join(dims)}, so it has no dimension of its own to extend. "
            + ("Add further designs to the table, and sweep it again" if "design" in dims else f"Extend {dims[0]}")
        )
    if len({given.typed.item() for given in candidates}) > 1:
        raise ParameterError(
            f"the conductors differ in {name}, so the result has no one value for others to join. "
            "Extend one conductor's by its flat name, such as " + candidates[0].parameter.name
        )
    return candidates[0]


def _values_in(call: Call, new: Input) -> list[Input]:
    """The values that the new ones would replace: one, or for the wires' or the layouts' one from each that has it."""
    name = new.parameter.name
    if given := (call.shared | call.inputs).get(recorded_name(call.model, name)):
        return [given]
    located = locate(call.model, name)
    if not (located.entries and located.is_shared):
        return []
    if name in fields_of(located.entries):
        flat_names = [entry[name] for entry in call.lists[located.entries.name] if name in entry]
        return [call.inputs[flat] for flat in flat_names if flat not in call.arguments.singled_out]
    # Only the layouts know their own sizes, such as a pitch. They tell of each that a call replaces.
    one_value = Input(new.parameter, (), np.array(new.data.flat[0]))
    with silenced(Warning):
        return resolve(call.arguments.replaced({name: one_value})).replaced[name]


def _joined(old: Input, new: Input) -> tuple[Input, NDArray[np.intp]]:
    """Numbers in rising order, or words as they came; and the place of each among the old ones, or -1."""
    old_data, new_data = old.data.ravel(), new.data.ravel()
    old_names, new_names = _material_names(old), _material_names(new)
    is_numeric = old.parameter.kind != "label"
    if is_numeric and np.isnan(new_data).any():
        raise ParameterError(f"the further values of {new.parameter.name} have a gap (NaN); leave it out")

    # A material differs from its bare number, since it brings a loss tangent or a temperature coefficient along.
    kept = old_data.copy()
    added = []
    for material in dict.fromkeys(new_names.tolist()):
        _, firsts = np.unique(new_data[new_names == material], return_index=True)
        offered = np.flatnonzero(new_names == material)[np.sort(firsts)]
        alike = np.flatnonzero(old_names == material)
        matches = positions_in(old_data[alike], new_data[offered]) if len(alike) else np.full(len(offered), -1)
        # An earlier release's range may miss the typed value in its last bit.
        kept[alike[matches[matches >= 0]]] = new_data[offered[matches >= 0]]
        added.append(offered[matches < 0])

    fresh = np.sort(np.concatenate(added))
    data = np.concatenate([kept, new_data[fresh]])
    names = np.concatenate([old_names, new_names[fresh]])
    places = np.concatenate([np.arange(len(kept)), np.full(len(fresh), -1)])
    order = np.argsort(data, kind="stable") if is_numeric else np.arange(len(data))
    materials = names[order] if (names != "").any() else None
    return Input(new.parameter, (new.parameter.name,), data[order], materials), places[order]


def _material_names(given: Input) -> NDArray[np.str_]:
    return np.full(given.data.size, "") if given.materials is None else given.materials.ravel()
