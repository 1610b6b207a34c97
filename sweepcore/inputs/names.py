"""Finding the parameter behind a name, which may be an alias or the field of a wire, a bar or a layer."""

import dataclasses
import functools
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from sweepcore.declaration import Entries, Model, Parameter
from sweepcore.declaration.aliases import with_aliases
from sweepcore.declaration.labels import GIVEN
from sweepcore.errors import ParameterError, unknown


class Located(NamedTuple):
    parameter: Parameter
    entries: Entries | None = None  # the list that it belongs to
    number: int = 0  # of its entry, from 1; or 0 if it stands for all the entries of that list
    field: str = ""  # its declared name within the entry

    @property
    def is_shared(self) -> bool:
        return self.entries is not None and not self.number


@functools.lru_cache(maxsize=4096)
def locate(model: Model, name: str) -> Located:
    """Raises a `ParameterError` that gives the nearest name if there is no such parameter."""
    if found := top_names(model).get(name):
        return found
    if isinstance(listed := model.inputs.get(name), Entries):
        example = f"{listed.prefix}1_{listed.fields[0].name}"
        raise ParameterError(f"{name} is a list; give its fields by names such as {example}")
    if reason := model.refuses.get(name):
        raise ParameterError(f"{model.name} does not take {name}: {reason}")
    known = [*model.inputs, *top_names(model)]
    for entries in model.lists:
        match = re.match(rf"{entries.prefix}([1-9][0-9]{{0,5}})_(.*)", str(name))
        fields, number = fields_of(entries), int(match[1]) if match else 1
        if match and (field := fields.get(match[2])):
            return Located(entry_field(entries, number, field), entries, number, field.declared_name)
        known += [f"{entries.prefix}{number}_{field}" for field in fields]
    raise ParameterError(f"{model.name}: {unknown('parameter', name, known)}")


def find(model: Model, name: str) -> Located | None:
    """Like `locate`, for a name that may well be none of the model's. It spares the slow search for a near one."""
    if found := top_names(model).get(name):
        return found
    for entries in model.lists:
        if (match := re.match(rf"{entries.prefix}[1-9][0-9]{{0,5}}_(.*)", name)) and match[1] in fields_of(entries):
            return locate(model, name)
    return None


@functools.lru_cache(maxsize=64)
def top_names(model: Model) -> dict[str, Located]:
    """What may stand at the top of a call, except for the lists and the fields of single entries."""
    own = with_aliases(each for each in model.parameters if isinstance(each, Parameter))
    names = {name: Located(parameter) for name, parameter in own.items()}
    if model.methods:
        names["method"] = Located(Parameter("method", "1", "method", kind="label", choices=tuple(model.method_names)))
    for entries in model.lists:
        for name, parameter in with_aliases(entries.shared).items():
            names[name] = Located(parameter, entries, 0, parameter.declared_name)
    return names


@functools.lru_cache(maxsize=64)
def fields_of(entries: Entries) -> dict[str, Parameter]:
    """An entry's fields and their aliases, by name."""
    return with_aliases(entries.fields)


@functools.lru_cache(maxsize=1024)
def entry_fields(entries: Entries, number: int) -> dict[str, Parameter]:
    """The same for one entry, as parameters of their own."""
    return {name: entry_field(entries, number, field) for name, field in fields_of(entries).items()}


def entry_field(entries: Entries, number: int, field: Parameter) -> Parameter:
    """A field of one entry as a parameter of its own, such as `wire1_radius`."""
    names: dict[str, Any] = {
        key: f"{entries.prefix}{number}_{name}"
        for key in ("name", "beside", "partner", "alias_of")
        if (name := getattr(field, key))
    }
    return dataclasses.replace(
        field,
        long_name=f"{entries.prefix.replace('_', ' ')} {number} {field.long_name or field.name}",
        symbol=field.symbol and f"{{{field.symbol}}}_{{{number}}}",
        **names,
    )


def declared_name(model: Model, name: str) -> str:
    """The parameter that an alias stands for. Any other name stays."""
    found = find(model, name)
    return found.parameter.declared_name if found else name


def recorded_name(model: Model, name: str) -> str:
    """What a result calls a parameter. A field for all the conductors may have an output's name, as a current has."""
    return GIVEN + name if name in model.reserved else name


def changed(model: Model, parameters: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A change replaces a parameter also where one of the two is an alias, and keeps its place among the axes."""
    new_names = {declared_name(model, name): name for name in changes}
    renamed = {new_names.get(declared_name(model, name), name): value for name, value in parameters.items()}
    return renamed | dict(changes)


def parameters_among(model: Model, coordinates: Collection[Any]) -> list[str]:
    """Which coordinates of a result are the model's parameters.

    Where they describe a list entry by entry, a coordinate such as `radius` only labels the dimension of a layout.
    """
    found = {name: each for name in map(str, coordinates) if (each := find(model, name))}
    described = [
        entries
        for entries in model.lists
        if all(f"{entries.prefix}1_{field.name}" in found for field in entries.fields if field.required)
    ]
    stated = [name for name, each in found.items() if not (each.is_shared and each.entries in described)]
    return [name for name in stated if found[name].parameter.alias_of not in stated]


def likeliest_model(models: Iterable[Model], names: Collection[str]) -> Model:
    """The first of the models that know the most of these names."""
    return max(models, key=lambda model: sum(name in model.inputs or bool(find(model, name)) for name in names))
