"""The first half of reading a call: each value that it gives, in SI and under its declared flat name."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sweepcore.declaration import Entries, Model, Parameter
from sweepcore.declaration.aliases import ALIASES
from sweepcore.errors import ParameterError, brief, unknown, warn
from sweepcore.inputs.changes import Entry
from sweepcore.inputs.conversion import in_si
from sweepcore.inputs.dimensions import ListNames, is_marked, with_dims_renamed
from sweepcore.inputs.entries import read_entries
from sweepcore.inputs.names import entry_fields, fields_of, find, locate
from sweepcore.inputs.origins import counted_on
from sweepcore.inputs.parameters import Input, attributes, read_declared

TOUCHING = "touching"
MOST_DRAWN = 1000  # entries of a list that is drawn and not computed


@dataclass
class Arguments:
    """Nothing is worked out yet, so a search can replace a value and resolve the same arguments again."""

    model: Model
    inputs: dict[str, Input] = field(default_factory=dict)  # in the order of the call
    singled_out: set[str] = field(default_factory=set)  # fields of one entry that were given beside their list
    overridden: dict[str, Input] = field(default_factory=dict)  # the values that those have in the list
    touching: set[str] = field(default_factory=set)  # radii whose inputs only hold their places
    list_names: ListNames = field(default_factory=ListNames)
    typed_lengths: tuple[tuple[str, int], ...] = ()  # of each list, since an empty entry leaves no input

    def replaced(self, others: Mapping[str, Input]) -> "Arguments":
        return replace(
            self,
            inputs=self.inputs | dict(others),
            singled_out=self.singled_out.union(others),
            overridden={name: self.inputs[name] for name in others if name in self.inputs} | self.overridden,
            touching=self.touching.difference(others),
        )

    def beside_outputs(self, outputs: Any) -> "Arguments":
        """A solved size lies along its targets, which are named after an output. Here that dimension is NAME_target."""
        named = outputs if isinstance(outputs, list | tuple) else [outputs]
        inputs = dict(self.inputs)
        for name, given in self.inputs.items():
            for dim in (dim for dim in given.dims if dim in self.model.results and dim in given.labels):
                is_target = "units" in given.labels[dim].attrs and not is_marked(dim, given.labels[dim])
                if is_target and (dim in self.model.reserved or dim in named):
                    inputs[name] = with_dims_renamed(inputs[name], {dim: f"{dim}_target"})
        return replace(self, inputs=inputs)


def read_arguments(model: Model, parameters: Mapping[str, Any], is_drawn: bool = False) -> Arguments:
    """None stands for leaving a parameter out. A flat name beside a list replaces that field of that entry."""
    if not isinstance(parameters, Mapping):
        raise ParameterError(f"parameters = {brief(parameters)} must be a mapping from names to values")
    arguments = Arguments(model)
    given = {name: value for name, value in parameters.items() if value is not None or name not in model.inputs}
    lists = {
        entries.name: read_list(entries, given[entries.name], MOST_DRAWN if is_drawn else entries.most)
        for entries in model.lists
        if entries.name in given
    }
    arguments.typed_lengths = tuple((name, len(listed)) for name, listed in lists.items())
    for entry in (entry for listed in lists.values() for entry in listed):
        arguments.list_names.reserve(entry)
    named = _read_named(arguments, {name: value for name, value in given.items() if name not in lists})
    own_names = {each.parameter.name for each in named.values()}
    for name in given:
        if name in lists:
            read = [each for entry in lists[name] for each in entry.values() if each.parameter.name not in own_names]
        else:
            read = [named[name]] if name in named else []
        for each in read:
            labelled = _along_declared(model, arguments.list_names.adopted(each)) if each.labels else each
            arguments.inputs[each.parameter.name] = labelled
    for name in own_names:
        if (entries := locate(model, name).entries) and entries.name in lists:
            arguments.singled_out.add(name)
    in_lists = (given for listed in lists.values() for entry in listed for given in entry.values())
    arguments.overridden = {given.parameter.name: given for given in in_lists if given.parameter.name in own_names}
    _check_series(given | _fields_as_typed(model, given))
    return arguments


def _along_declared(model: Model, given: Input) -> Input:
    """A result that `to_units` laid along diameters pairs with the call's own, which lie along radii."""
    for dim in (dim for dim in given.dims if dim in given.labels and "quantity" in given.labels[dim].attrs):
        if (found := find(model, dim)) and found.parameter.alias_of:
            declared = locate(model, found.parameter.alias_of).parameter
            values = ALIASES[declared.quantity].declared_value(in_si(given.labels[dim]))
            labels = given.labels | {dim: xr.Variable(dim, values, attributes(declared))}
            given = with_dims_renamed(replace(given, labels=labels), {dim: declared.name})
    return given


def listed_entries(entries: Entries, value: Any, most: int) -> list[dict[str, Any]]:
    """A list of mappings, or a table of them, with fields that are known. Their values are still as typed."""
    if isinstance(value, str | os.PathLike | pd.DataFrame):
        value = read_entries(value, entries)
    elif entries.in_order and isinstance(value, list | tuple | np.ndarray) and np.iterable(value):
        value = [_by_position(entries, entry) for entry in value] if len(value) <= most else list(value)
    if isinstance(value, list | tuple) and len(value) > most:
        raise ParameterError(f"{entries.name} must have {entries.fewest} to {most} entries, not {len(value)}")
    may_be_empty = not any(field.required for field in entries.fields)
    if not isinstance(value, list | tuple) or not all(
        isinstance(each, Mapping) and (each or may_be_empty) for each in value
    ):
        declared = ", ".join(each.name for each in entries.fields)
        shape = f"({declared})" if entries.is_of_labels else f"mappings with {declared}"
        raise ParameterError(f"{entries.name} = {brief(value)} must be a list of {shape}")
    fields = fields_of(entries)
    for number, entry in enumerate(value, 1):
        for key in (key for key in entry if key not in fields):
            raise ParameterError(f"{entries.name}, {entries.prefix} {number}: {unknown('field', key, fields)}")
    return counted_on(list(value))


def _by_position(entries: Entries, entry: Any) -> Any:
    if not isinstance(entry, list | tuple | np.ndarray) or not np.iterable(entry):
        return entry
    if len(entry) > len(entries.in_order):
        raise ParameterError(f"{entries.name}: {brief(entry)} has more values than {', '.join(entries.in_order)}")
    return dict(zip(entries.in_order, entry, strict=False))


def read_list(entries: Entries, value: Any, most: int) -> list[Entry]:
    listed = listed_entries(entries, value, most)
    return [
        read_fields(entry_fields(entries, number), entry, fields_of(entries)) for number, entry in enumerate(listed, 1)
    ]


def read_fields(
    parameters: Mapping[str, Parameter], entry: Mapping[str, Any], fields: Mapping[str, Parameter]
) -> Entry:
    """One mapping by its declared `fields`. Its values are read as those of `parameters`, which have the same keys."""
    read: Entry = {}
    for key, value in entry.items():
        if value is None:
            continue
        declared = fields[key].declared_name
        if declared in read:
            first = next(other for other in entry if fields[other].declared_name == declared)
            raise _given_twice(parameters[first].name, parameters[key].name)
        read[declared] = read_declared(parameters[key], parameters[declared], value)
    return read


def _read_named(arguments: Arguments, given: Mapping[str, Any]) -> dict[str, Input]:
    """The arguments that are no lists, by the names that they were given under."""
    model, read, first_names = arguments.model, {}, dict[str, str]()
    for name, value in given.items():
        parameter = locate(model, name).parameter
        if value is None:
            continue
        declared = locate(model, parameter.declared_name).parameter
        if (first := first_names.setdefault(declared.name, name)) != name:
            raise _given_twice(first, name)
        if declared.touches and isinstance(value, str) and value.strip().lower() == TOUCHING:
            arguments.touching.add(declared.name)
            read[name] = Input(declared, (), np.array(np.nan))
        else:
            read[name] = read_declared(parameter, declared, value)
    return read


def _given_twice(first: str, second: str) -> ParameterError:
    return ParameterError(f"give {first} or {second}, not both; a value is given in one way only")


def _fields_as_typed(model: Model, given: Mapping[str, Any]) -> dict[str, Any]:
    lists = [entries for entries in model.lists if isinstance(given.get(entries.name), list | tuple)]
    return {
        f"{entries.prefix}{number}_{key}": value
        for entries in lists
        for number, entry in enumerate(given[entries.name], 1)
        for key, value in (entry.items() if isinstance(entry, Mapping) else ())
        if isinstance(value, pd.Series)
    }


def _check_series(arguments: Mapping[str, Any]) -> None:
    """Columns of one DataFrame cross like any lists, though a table's rows were probably meant."""
    columns = {name: value for name, value in arguments.items() if isinstance(value, pd.Series) and len(value) > 1}
    for name, column in columns.items():
        if len(alike := [other for other in columns if columns[other].index.equals(column.index)]) > 1:
            warn(
                f"{', '.join(alike)} are columns with one index, but each becomes a dimension, so every {name} meets "
                "every other value. For one design a row pass **sc.read_designs(frame, model); to cross them pass lists"
            )
            return
