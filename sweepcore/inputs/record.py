"""What a result records of its call, so that the call can be made again. docs/file-format.md describes the record.

The coordinates hold every input: given, defaulted or derived. The record names those that were given, and tells how
layouts placed the wires. It does not depend on the order of the call, so equal calls give identical results.
"""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.inputs.call import Call
from sweepcore.inputs.changes import SIZE_UNITS, Entry
from sweepcore.inputs.names import locate
from sweepcore.inputs.origins import Placing
from sweepcore.inputs.parameters import Input

GIVEN_KEY = "sweepcore_given"
GEOMETRY_KEY = "sweepcore_geometry"
VARIANTS_KEY = "sweepcore_variants"  # for a study: the two attributes above of each variant, by its name
RECORD_KEYS = (GIVEN_KEY, GEOMETRY_KEY, VARIANTS_KEY)


class _UnrecordableError(Exception):
    """A layout was given an array that the result does not hold."""


def record_of(call: Call) -> dict[str, str]:
    """The attributes for the call's result."""
    record = {GIVEN_KEY: " ".join(sorted(call.arguments.inputs))}
    if call.lists and (geometry := _geometry(call)):
        record[GEOMETRY_KEY] = json.dumps(geometry, separators=(",", ":"))
    return record


def record_of_variants(results: Mapping[str, xr.Dataset]) -> dict[str, str]:
    """The attribute for a result that joins these."""
    records = {name: record_in(result) for name, result in results.items()}
    return {VARIANTS_KEY: json.dumps(records, separators=(",", ":"))}


def record_in(result: xr.Dataset) -> dict[str, str]:
    """A result's record, which is empty if it has none. That of one variant of a study is the variant's own."""
    if VARIANTS_KEY in result.attrs and "variant" in result.coords and result["variant"].size == 1:
        return dict(json.loads(result.attrs[VARIANTS_KEY])[result["variant"].item()])
    return {key: result.attrs[key] for key in (GIVEN_KEY, GEOMETRY_KEY) if key in result.attrs}


def _geometry(call: Call) -> dict[str, Any]:
    arguments = call.arguments
    layouts = _Layouts(call)
    placed = {}
    try:
        for name in sorted(arguments.inputs):
            if arguments.inputs[name].origin:
                placed[name] = layouts.source_of(arguments.inputs[name])
    except _UnrecordableError:
        placed = {}
    singled_out = [name for name in arguments.singled_out if locate(call.model, name).number]
    parts = {
        "touching": sorted(arguments.touching),
        "singled_out": sorted(singled_out),
        "placed": placed,
        "layouts": layouts.described if placed else [],
    }
    return {key: part for key, part in parts.items() if part}


class _Layouts:
    """The layouts behind a call's positions. In `described`, each comes after those that it is built on."""

    def __init__(self, call: Call) -> None:
        self._call = call
        self._numbers: dict[Placing, int] = {}
        self.described: list[dict[str, Any]] = []

    def source_of(self, given: Input) -> dict[str, Any]:
        """Which layout gave this value. A size that was only worked out from an enclosing radius has none."""
        origin = given.origin
        if origin is None or origin.layout is None:
            return {}
        source: dict[str, Any] = {"layout": self._number(origin.layout)}
        if not origin.is_enclosing:
            source |= {"wire": origin.wire, "axis": origin.axis}
        return source

    def _number(self, layout: Placing) -> int:
        if layout not in self._numbers:
            description = {
                "kind": layout.kind,
                "count": layout.count,
                "sizes": {name: self._value(name, given) for name, given in layout.sizes.items()},
                "cable": [self._wire(wire) for wire in layout.cable],
                "around": [self._wire(wire) for wire in layout.around],
            }
            self._numbers[layout] = len(self.described)
            self.described.append(description)
        return self._numbers[layout]

    def _wire(self, wire: Entry) -> dict[str, Any]:
        fields = [name for name in sorted(wire) if wire[name].parameter.units in SIZE_UNITS]
        return {name: self._value(name, wire[name]) for name in fields}

    def _value(self, name: str, given: Input) -> Any:
        """A number, the name of the result's variable that holds the values, or another layout."""
        if name in self._call.shared:
            return name
        if source := self.source_of(given):
            return source
        if not given.dims:
            return given.data.item()
        given = self._call.arguments.list_names.adopted(given)
        for label_name, label in given.labels.items():
            if label.dims == given.dims == (label_name,) and np.array_equal(label.values, given.data):
                return label_name
        for input_name, held in self._call.inputs.items():
            if held.dims == given.dims and np.array_equal(held.data, given.data):
                return input_name
        raise _UnrecordableError
