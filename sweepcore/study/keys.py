"""Checking a table of a study file against the keys that it may have."""

from collections.abc import Mapping
from typing import Any

from sweepcore.errors import ParameterError, brief, unknown

Keys = Mapping[str, Any]  # the type, or types, that each key takes
_TYPE_NAMES = {str: "text in quotes", list: "a list", dict: "a table", int: "a number", bool: "true or false"}


def check_keys(table: Any, keys: Keys, place: str, required: tuple[str, ...] = ()) -> None:
    if not isinstance(table, dict):
        raise ParameterError(f"{place} must be a table, not {brief(table)}")
    for key, value in table.items():
        if key not in keys:
            raise ParameterError(f"{place}: {unknown('key', key, keys)}")
        if not isinstance(value, keys[key]):
            wanted = keys[key][0] if isinstance(keys[key], tuple) else keys[key]
            raise ParameterError(f"{place}: {key} = {brief(value)} must be {_TYPE_NAMES[wanted]}")
    for key in required:
        if key not in table:
            raise ParameterError(f"{place} needs the key {key!r}")
