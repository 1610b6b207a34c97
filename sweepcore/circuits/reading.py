"""Reading a `coax` or `multiwire` result as one line for an export."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.circuits.line import PRIMARY, Line
from sweepcore.circuits.source import source_of
from sweepcore.declaration import Parameter
from sweepcore.declaration.labels import MATRIX, labels_of
from sweepcore.errors import ParameterError, ValidityWarning, warn
from sweepcore.inputs.parameters import read_input
from sweepcore.inputs.units import from_unit
from sweepcore.kernels.jit import Floats


def one_value(parameter: Parameter, value: Any) -> float:
    given = read_input(parameter, value)
    if given.dims:
        raise ParameterError(f"{parameter.name} must be one value for an export")
    return float(given.data)


def in_units(variable: xr.DataArray, si: str) -> Floats:
    return from_unit(variable.values, str(variable.attrs.get("units", si)), si, str(variable.name))


def read_line(dataset: xr.Dataset, length: Any, frequency: Any = None) -> Line:
    """The line at all of the result's frequencies, or at one of them. By default it has the result's own length."""
    if length is None and (length := getattr(dataset, "coords", {}).get("length")) is None:
        raise ParameterError("an export needs a length, since this result has none")
    metres = one_value(Parameter("length", "m", above=0, maximum=1e8), length)
    if lacking := [name for name in (*PRIMARY, "frequency") if name not in getattr(dataset, "variables", ())]:
        raise ParameterError(
            f"an export needs a coax or multiwire result with its usual outputs; this one lacks {', '.join(lacking)}"
        )
    if any(dataset[name].any() for name in ("bend_inductance", "bend_capacitance") if name in dataset.coords):
        warn("the export is of the straight line, and leaves the bend out; add that to your circuit as a T section")
    cable = one_cable(dataset, PRIMARY, frequency)
    if "row" in cable.coords and not (set(MATRIX) <= set(cable.dims) and np.array_equal(cable["row"], cable["col"])):
        raise ParameterError("an export needs whole matrices; do not select a row or col")
    if "row" in cable.dims:
        cable = _whole_rows(cable)
    frequencies = np.atleast_1d(in_units(cable["frequency"], "Hz"))
    resistance, inductance, capacitance, conductance = (
        metres * _matrices(cable, name, frequencies) for name in PRIMARY
    )
    order = (cable["row"].values - 1).tolist() if "row" in cable.dims else [0]
    source = source_of(cable)
    return Line(metres, frequencies, resistance, inductance, capacitance, conductance, _phases(cable), order, source)


def one_cable(dataset: xr.Dataset, outputs: Iterable[str], frequency: Any) -> xr.Dataset:
    """The result along only its rows and its rising frequencies, or at one of those. The outputs may sweep no more."""
    if empty := [str(dim) for dim, size in dataset.sizes.items() if not size]:
        raise ParameterError(f"an export needs a cable, and this selection has no {empty[0]} left")
    hertz = dataset["frequency"]
    used = {dim for name in outputs for dim in dataset[name].dims}
    if swept := [str(dim) for dim in used.difference(hertz.dims[:1], MATRIX) if dataset.sizes[dim] > 1]:
        how = f"ds.sel({swept[0]}=...), or --at {swept[0]}=VALUE on the command line"
        raise ParameterError(
            f"an export takes one cable, and this result sweeps {', '.join(swept)}; pick one with {how}"
        )
    if hertz.dims not in ((), ("frequency",)):
        raise ParameterError("an export needs frequency as one value or as a dimension of its own")
    frequencies, chosen = np.unique(in_units(hertz, "Hz"), return_index=True)
    if frequency is not None:
        wanted = one_value(Parameter("frequency", "Hz", minimum=0), frequency)
        nearest = int(np.abs(frequencies - wanted).argmin())
        if abs(frequencies[nearest] - wanted) > 1e-6 * wanted:
            found = f"the nearest is {frequencies[nearest]:.9g} Hz"
            raise ParameterError(f"frequency = {wanted:g} Hz is not in the result; {found}")
        chosen = chosen[[nearest]]
    places: dict[Any, Any] = {dim: 0 for dim in dataset.dims if dim not in MATRIX}
    return dataset.isel(places | dict.fromkeys(hertz.dims, chosen))


def _matrices(cable: xr.Dataset, name: str, frequencies: Floats) -> Floats:
    """The symmetric part of one of the `PRIMARY` outputs in SI, as [frequency, row, col]."""
    rows = cable.sizes.get("row", 1)
    ordered = cable[name].transpose(..., *MATRIX, missing_dims="ignore")
    values = np.broadcast_to(in_units(ordered, PRIMARY[name]).reshape(-1, rows, rows), (len(frequencies), rows, rows))
    if not (finite := np.isfinite(values).all(axis=(1, 2))).all():
        raise ParameterError(f"{name} is not finite at {frequencies[~finite][0]:g} Hz, so the line cannot be exported")
    symmetric = (values + values.mT) / 2
    if np.abs(values - symmetric).max() > 1e-6 * np.abs(values).max():
        warn(f"the {name} matrix is not symmetric; its symmetric part is exported", ValidityWarning)
    return np.asarray(symmetric)


def _whole_rows(dataset: xr.Dataset) -> xr.Dataset:
    """A part of the matrices is another cable's. Rows that a study's variant lacks are no part of its own."""
    rows = dataset["row"]
    if rows.size < (count := rows.attrs.get("count", rows.values.max())):
        warn(
            f"the export has {rows.size} of the cable's {count} rows. It treats the others as carrying no current and "
            'yet as grounded, which fits no real line; export all rows, or give those wires phase="ground"'
        )
    if "variant" not in dataset.coords:
        return dataset
    own = np.flatnonzero(
        dataset["resistance"].notnull().any([dim for dim in dataset["resistance"].dims if dim != "row"])
    )
    return dataset.isel(row=own, col=own) if own.size else dataset


def _phases(dataset: xr.Dataset) -> list[str]:
    if "row" not in dataset.dims:
        return []
    words = dataset.coords.get("row_phase")
    if words is not None and words.dims == ("row",) and all(words.values):
        return [json.dumps(str(word)) for word in words.values]
    return list(map(json.dumps, labels_of(dataset["row"]))) if "labels" in dataset["row"].attrs else []
