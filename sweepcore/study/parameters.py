"""A study's parameters as the arguments of a call: ranges, shared dimensions and lists of conductors."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xarray as xr

from sweepcore.declaration import Entries, Model, Parameter
from sweepcore.errors import ParameterError, brief
from sweepcore.inputs.names import fields_of, locate
from sweepcore.inputs.parameters import read_input
from sweepcore.models.multiwire import layouts
from sweepcore.models.multiwire.wiring import WIRES
from sweepcore.study.keys import Keys, check_keys

_SWEEP: Keys = {"start": object, "stop": object, "count": object, "log": bool, "values": (list, str), "along": str}
_LAYOUTS: dict[str, Any] = {"ring": layouts.ring, "row": layouts.row, "place": layouts.place}
_NESTED = ("cable", "around")  # the arguments of a layout that are wires themselves


def parameters_from(model: Model, table: dict[str, Any], folder: Path) -> dict[str, Any]:
    """`folder` is the study's own, where a table that it names is found."""
    read: dict[str, Any] = {}
    for name, value in table.items():
        entries = model.inputs.get(name)
        if value is False:  # a variant or a figure leaves this parameter out
            read[name] = None
        elif isinstance(entries, Entries):
            read[name] = _list(entries, value, folder)
        else:
            read[name] = _values(locate(model, name).parameter, value)
    return read


def tables_named(table: Any, model: Model, folder: Path) -> Iterator[Path]:
    """The files that a study's parameters name, at any depth."""
    for key, value in table.items() if isinstance(table, dict) else enumerate(table):
        if isinstance(value, dict | list):
            yield from tables_named(value, model, folder)
        elif isinstance(value, str) and (key in _NESTED or isinstance(model.inputs.get(str(key)), Entries)):
            yield beside(folder, value)


def beside(folder: Path, name: str) -> Path:
    return folder / name.replace("\\", "/")


def _list(entries: Entries, value: Any, folder: Path) -> Any:
    return beside(folder, value) if isinstance(value, str) else _entries(entries, value, folder)


def _entries(entries: Entries, value: Any, folder: Path) -> list[Any]:
    listed: list[Any] = []
    fields = fields_of(entries)
    for entry in value if isinstance(value, list) else [value]:
        if (
            entries.name == WIRES.name
            and isinstance(entry, dict)
            and len(entry) == 1
            and entry.keys() <= _LAYOUTS.keys()
        ):
            [(kind, table)] = entry.items()
            listed += _layout(entries, kind, table, folder)
        elif entries.in_order and isinstance(entry, list):  # the call reads it, as (plus, minus) or (x, y, z)
            listed.append(entry)
        else:
            check_keys(entry, dict.fromkeys(fields, object), f"{entries.name}, {entries.prefix} {len(listed) + 1}")
            listed.append({key: _values(fields[key], each) for key, each in entry.items()})
        if len(listed) > entries.most:
            raise ParameterError(f"{entries.name} must have at most {entries.most} entries")
    return listed


def _layout(entries: Entries, kind: str, table: Any, folder: Path) -> list[dict[str, Any]]:
    """The wires of `sc.ring`, `sc.row` or `sc.place`, from a table of its arguments."""
    taken = inspect.signature(_LAYOUTS[kind]).parameters
    keys = [*taken, *(name for name, each in layouts.PARAMETERS.items() if each.alias_of in taken)]
    if "fields" in taken:
        keys += fields_of(entries)
    required = tuple(key for key in ("count", "cable") if key == next(iter(taken)))
    check_keys(table, {key: list if key == "centre" else object for key in keys if key != "fields"}, kind, required)
    arguments = {}
    for key, value in table.items():
        if key in _NESTED:
            arguments[key] = _list(entries, value, folder)
        elif key == "centre":
            arguments[key] = [_values(layouts.PARAMETERS["centre_x"], each) for each in value]
        else:
            arguments[key] = _values(layouts.PARAMETERS[key], value)
    return _LAYOUTS[kind](**arguments)


def _values(parameter: Parameter, value: Any) -> Any:
    """A table is a range or a list along a named dimension; the engine reads all else."""
    if not isinstance(value, dict):
        return value
    name = parameter.name
    check_keys(value, _SWEEP, name, required=() if "values" in value else ("start", "stop", "count"))
    if "values" not in value:
        values = _range_as_text(name, value)
    elif value.keys() - {"values", "along"}:
        raise ParameterError(f"{name} takes either values or a range, not both")
    else:
        values = value["values"]
    if "along" not in value:
        return values
    if not re.fullmatch(r"[^\W\d]\w{0,79}", value["along"]):
        raise ParameterError(f"{name}: along = {brief(value['along'])} must be a name of letters, digits and _")
    if parameter.kind == "label":
        return xr.DataArray(list(map(str, values)), dims=value["along"])
    given = read_input(parameter, values)
    return xr.DataArray(given.typed.ravel(), dims=value["along"], attrs={"units": parameter.units})


def _range_as_text(name: str, table: dict[str, Any]) -> str:
    """So that both ways to write a range are read, and warn, alike."""
    parts = [table[key] for key in ("start", "stop", "count")]
    for part in parts:
        if isinstance(part, bool | list | dict) or ":" in str(part):
            raise ParameterError(f"{name}: the start, stop and count of a range are each one number, not {brief(part)}")
    return ":".join([*map(str, parts), "log" if table.get("log") else "lin"])
