"""The second half of reading a call: its geometry worked out, after every change, and its defaults filled in.

This is the one reader. Sweeps, searches, studies, commands and drawings all come through it.
"""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import xarray as xr

from sweepcore.declaration import Entries, Model, Parameter
from sweepcore.errors import ParameterError, warn
from sweepcore.inputs.arguments import MOST_DRAWN, TOUCHING, Arguments, read_arguments
from sweepcore.inputs.changes import SIZE_UNITS, Changes, Entry
from sweepcore.inputs.contacts import warn_of_parted
from sweepcore.inputs.dimensions import Arithmetic, with_dims_renamed
from sweepcore.inputs.named import add_loss_tangents
from sweepcore.inputs.names import entry_fields, fields_of, locate, recorded_name
from sweepcore.inputs.parameters import Input, check_derived, read_input

_MISSING_SHOWN = 12
_INSTEAD = "Give the new size to the layout itself, or in a search give the parameters as a function"


@dataclass
class Call:
    model: Model
    arguments: Arguments  # as they were given
    inputs: dict[str, Input]  # by flat name, in the order of the call and then the defaults
    lists: dict[str, list[dict[str, str]]]  # for each entry, the flat name of each field
    shared: dict[str, Input]  # what was given once for a whole list, and has gone into its entries
    dims: list[str]  # in the order of the call
    replaced: dict[str, list[Input]]  # what each of the `shared` has taken the place of

    def with_dims_renamed(self, names: Mapping[str, str]) -> "Call":
        def renamed(inputs: Mapping[str, Input]) -> dict[str, Input]:
            return {name: with_dims_renamed(given, names) for name, given in inputs.items()}

        return replace(
            self,
            arguments=replace(self.arguments, inputs=renamed(self.arguments.inputs)),
            inputs=renamed(self.inputs),
            shared=renamed(self.shared),
            dims=[names.get(dim, dim) for dim in self.dims],
        )


def read_call(model: Model, parameters: Mapping[str, Any], outputs: Any = None) -> Call:
    return resolve(read_arguments(model, parameters).beside_outputs(outputs))


def resolve(arguments: Arguments, is_drawn: bool = False) -> Call:
    """A call that `is_drawn` may lack what only its computation needs."""
    model, arguments = arguments.model, _apart_from_outputs(arguments)
    shared = {name: given for name, given in arguments.inputs.items() if locate(model, name).is_shared}
    inputs = {name: given for name, given in arguments.inputs.items() if name not in shared}
    _add_carried(model, inputs)

    wanted = [parameter for parameter in model.parameters if isinstance(parameter, Parameter)]
    missing, counts, replaced = [], {}, dict[str, list[Input]]()
    for entries in model.lists:
        listed = _entries_among(model, entries, inputs, is_drawn)
        if listed:
            counts[entries] = len(listed)
            changed, changes = _geometry(arguments, entries, listed)
            inputs, replaced = inputs | changed, replaced | changes.replaced
        elif entries.required:
            missing.append(entries.name)
        for number in range(1, len(listed) + 1):
            wanted += [entry_fields(entries, number)[field.name] for field in entries.fields]

    add_loss_tangents(model, inputs, list(inputs))
    missing += _add_defaults(model, inputs, wanted)
    if missing and not is_drawn:
        raise ParameterError(f"{model.name} needs {', '.join(missing[:_MISSING_SHOWN])}")
    lists = {entries.name: _flat_names(entries, count, inputs) for entries, count in counts.items()}
    shared = {recorded_name(model, name): given for name, given in shared.items()}
    return Call(model, arguments, inputs, lists, shared, _dims_in_order(arguments, inputs, shared), replaced)


def _apart_from_outputs(arguments: Arguments) -> Arguments:
    """The dimension of a field that has an output's name takes its `recorded_name`."""
    model = arguments.model
    names = {
        each.name: recorded_name(model, each.name)
        for entries in model.lists
        for each in entries.shared
        if each.name in model.reserved
    }
    if not names:
        return arguments
    return replace(
        arguments, inputs={name: with_dims_renamed(given, names) for name, given in arguments.inputs.items()}
    )


def _add_carried(model: Model, inputs: dict[str, Input]) -> None:
    """Samples that carry their own times or frequencies need not repeat them."""
    for given in list(inputs.values()):
        for dim in given.dims:
            if dim not in inputs and dim in given.labels and isinstance(carried := model.inputs.get(dim), Parameter):
                inputs[dim] = read_input(carried, xr.DataArray(given.labels[dim].to_base_variable()))


def _entries_among(model: Model, entries: Entries, inputs: Mapping[str, Input], is_drawn: bool) -> list[Entry]:
    by_number: dict[int, Entry] = {}
    for name, given in inputs.items():
        if (found := locate(model, name)).entries is entries:
            by_number.setdefault(found.number, {})[found.field] = given
    count = max(by_number, default=0)
    fewest, most = (1, MOST_DRAWN) if is_drawn else (entries.fewest, entries.most)
    if count and not fewest <= count <= most:
        raise ParameterError(f"{entries.name} must have {fewest} to {most} entries, not {count}")
    return [by_number.get(number, {}) for number in range(1, count + 1)]


def _geometry(arguments: Arguments, entries: Entries, listed: list[Entry]) -> tuple[dict[str, Input], Changes]:
    """The inputs that the top of the call changes in a list, and then the radii that rest on it."""
    model = arguments.model
    shared = {each.name: arguments.inputs[each.name] for each in entries.shared if each.name in arguments.inputs}
    affected = listed if shared else []
    changes = Changes(shared, fields_of(entries), affected)
    changed = {}
    as_listed = [dict(entry) for entry in listed]
    for number, entry in enumerate(affected, 1):
        for field, given in changes.of_entry(entry).items():
            parameter = entry_fields(entries, number)[field]
            if given is not entry.get(field) and parameter.name not in arguments.singled_out:
                entry[field] = changed[parameter.name] = _as_parameter(arguments, parameter, given)
    required = {field.name for field in entries.fields if field.required}
    for number, entry in enumerate(listed, 1):
        if required <= entry.keys():
            continue
        arithmetic = Arithmetic(entry.values())
        for field, size in entries.implied(arithmetic.sizes(entry)).items():
            parameter = entry_fields(entries, number)[field]
            given = arithmetic.as_input(parameter, size)
            entry[field] = changed[parameter.name] = _as_parameter(arguments, parameter, given)

    for name, given in arguments.inputs.items():
        if given.parameter.touches != entries.name:
            continue
        if name in arguments.touching:
            changed[name] = _as_parameter(arguments, given.parameter, _reach(model, entries, listed, given.parameter))
        elif given.origin and given.origin.is_enclosing and changes.sizes:
            if given.origin.again:
                changed[name] = _as_parameter(arguments, given.parameter, given.origin.again(changes))
            else:
                changes.left_behind = True
    _check_changes(entries, shared, changes)
    if changes.sizes or arguments.overridden:
        overridden = _overridden(arguments, entries, len(listed))
        warn_of_parted(entries, as_listed, overridden, listed, is_resized=bool(changes.sizes))
    return changed, changes


def _overridden(arguments: Arguments, entries: Entries, count: int) -> list[Entry]:
    """For each entry of the list, the sizes that flat names have replaced."""
    overridden: list[Entry] = [{} for _ in range(count)]
    for name, given in arguments.overridden.items():
        located = locate(arguments.model, name)
        if located.entries is entries and located.number and given.parameter.units in SIZE_UNITS:
            overridden[located.number - 1][located.field] = given
    return overridden


def _as_parameter(arguments: Arguments, parameter: Parameter, given: Input) -> Input:
    """With an array of its own, since it becomes a dataset's coordinate."""
    if parameter.kind != "label":
        check_derived(parameter, given.data, given.dims)
    return arguments.list_names.adopted(replace(given, parameter=parameter, data=given.data.copy(), origin=None))


def _reach(model: Model, entries: Entries, listed: list[Entry], radius: Parameter) -> Input:
    for number, entry in enumerate(listed, 1):
        for field in (field for field in entries.fields if field.required and field.name not in entry):
            raise ParameterError(f"{model.name} needs {entries.prefix}{number}_{field.name}")
    arithmetic = Arithmetic(given for entry in listed for given in entry.values())
    return arithmetic.as_input(radius, entries.reach([arithmetic.sizes(entry) for entry in listed]))


def _check_changes(entries: Entries, shared: Mapping[str, Input], changes: Changes) -> None:
    for name in (name for name in shared if name not in changes.replaced):
        if name in fields_of(entries):
            raise ParameterError(
                f"{name} replaces that field in every {entries.prefix} that has it, and none has; "
                f"give it to the {entries.name} themselves first"
            )
        raise ParameterError(
            f"{name} replaces that size in every layout that was given one, and none was; "
            "give it to the ring or the row first"
        )
    for name, earlier in changes.replaced.items():
        if shared[name].parameter.quantity == "current" and len({each.data.tobytes() for each in earlier}) > 1:
            warn(
                f"{name} at the top of a call gives one value to {entries.name} that were given different ones. Give "
                "them equal currents at different angles, or change each by its flat name, such as "
                f"{entries.prefix}1_{name}"
            )
    if changes.left_behind:
        warn(
            f"a size came from enclosing_radius, and keeps its value while {' and '.join(changes.sizes)} changes. "
            f"Only a shield_radius of exactly that value follows, as does {TOUCHING!r}. {_INSTEAD}"
        )
    if changes.edited:
        warn(
            f"a {entries.prefix}'s {' and '.join(sorted(changes.edited))} is not the one that its layout was given, "
            f"and the layout places it by the old one while {' and '.join(changes.sizes)} changes. {_INSTEAD}"
        )


def _add_defaults(model: Model, inputs: dict[str, Input], wanted: list[Parameter]) -> list[str]:
    """Fill in what the call left out, and return the names that it should have given."""
    missing = []
    for parameter in wanted:
        if parameter.beside and parameter.beside not in inputs:
            if parameter.name in inputs:
                raise ParameterError(f"{parameter.name} applies only with {parameter.beside}, which is not given")
        elif parameter.name not in inputs:
            if parameter.default is not None:
                inputs[parameter.name] = _default(parameter)
            elif parameter.required:
                missing.append(parameter.name)
    if model.methods and "method" not in inputs:
        first = model.methods[0].name
        inputs["method"] = replace(read_input(locate(model, "method").parameter, first), is_default=True)
    return missing


@functools.lru_cache(maxsize=1024)
def _read_default(parameter: Parameter) -> Input:
    return read_input(parameter, parameter.default)


def _default(parameter: Parameter) -> Input:
    """With arrays of its own, since they become a dataset's coordinates."""
    read = _read_default(parameter)
    materials = None if read.materials is None else read.materials.copy()
    return Input(parameter, read.dims, read.data.copy(), materials, is_default=True)


def _flat_names(entries: Entries, count: int, inputs: Mapping[str, Input]) -> list[dict[str, str]]:
    listed = []
    for number in range(1, count + 1):
        names = {field.name: f"{entries.prefix}{number}_{field.name}" for field in entries.fields}
        listed.append({field: name for field, name in names.items() if name in inputs})
    return listed


def _dims_in_order(arguments: Arguments, inputs: Mapping[str, Input], shared: Mapping[str, Input]) -> list[str]:
    """A field for all the wires makes its dimension where it stands in the call, and not where the wires do."""
    of_shared = {dim for given in shared.values() for dim in given.dims}
    dims: list[str] = []
    for name, as_given in arguments.inputs.items():
        resolved = inputs.get(name, as_given)
        dims += resolved.dims if resolved is as_given else [dim for dim in resolved.dims if dim not in of_shared]
    return list(dict.fromkeys([*dims, *(dim for given in inputs.values() for dim in given.dims)]))
