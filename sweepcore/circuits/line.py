"""A `coax` or `multiwire` result as a transmission line of some length."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Parameter
from sweepcore.declaration.labels import MATRIX, labels_of
from sweepcore.errors import ParameterError, ValidityWarning, warn
from sweepcore.inputs.parameters import read_input
from sweepcore.inputs.units import from_unit
from sweepcore.kernels.jit import Complexes, Floats

_PRIMARY = {"resistance": "ohm/m", "inductance": "H/m", "capacitance": "F/m", "conductance": "S/m"}


@dataclass
class Line:
    """The totals of R, L, C and G over the length, each (frequencies, n, n), at rising frequencies."""

    summary: str
    frequency: Floats
    resistance: Floats
    inductance: Floats
    capacitance: Floats
    conductance: Floats
    phases: list[str]  # each row's label, quoted so that it stays one line of plain text; or none

    @property
    def is_acausal(self) -> bool:
        """Whether it loses in its dielectric, and yet has one capacitance at all frequencies."""
        return bool(self.conductance.any() and (self.capacitance == self.capacitance[0]).all())

    @property
    def impedance(self) -> Complexes:
        return np.asarray(self.resistance + 2j * np.pi * self.frequency[:, None, None] * self.inductance, complex)

    @property
    def admittance(self) -> Complexes:
        return np.asarray(self.conductance + 2j * np.pi * self.frequency[:, None, None] * self.capacitance, complex)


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
    if lacking := [name for name in (*_PRIMARY, "frequency") if name not in getattr(dataset, "variables", ())]:
        raise ParameterError(
            f"an export needs a coax or multiwire result with its usual outputs; this one lacks {', '.join(lacking)}"
        )
    if any(dataset[name].any() for name in ("bend_inductance", "bend_capacitance") if name in dataset.coords):
        warn("the export is of the straight line, and leaves the bend out; add that to your circuit as a T section")
    if empty := [str(dim) for dim, size in dataset.sizes.items() if not size]:
        raise ParameterError(f"an export needs a cable, and this selection has no {empty[0]} left")
    hertz = dataset["frequency"]
    matrix = [dim for dim in MATRIX if dim in dataset.dims]
    if "row" in dataset.coords and not (len(matrix) == 2 and np.array_equal(dataset["row"], dataset["col"])):
        raise ParameterError("an export needs whole matrices; do not select a row or col")
    if matrix:
        dataset = _whole_rows(dataset)
    used = {dim for name in _PRIMARY for dim in dataset[name].dims}
    if swept := [str(dim) for dim in used.difference(hertz.dims[:1], matrix) if dataset.sizes[dim] > 1]:
        how = f"ds.sel({swept[0]}=...), or --at {swept[0]}=VALUE on the command line"
        raise ParameterError(
            f"an export takes one cable, and this result sweeps {', '.join(swept)}; pick one with {how}"
        )
    if hertz.ndim > 1 or hertz.dims not in ((), ("frequency",)):
        raise ParameterError("an export needs frequency as one value or as a dimension of its own")
    frequencies, chosen = np.unique(in_units(hertz, "Hz"), return_index=True)
    if frequency is not None:
        wanted = one_value(Parameter("frequency", "Hz", minimum=0), frequency)
        nearest = int(np.abs(frequencies - wanted).argmin())
        if abs(frequencies[nearest] - wanted) > 1e-6 * wanted:
            found = f"the nearest is {frequencies[nearest]:.9g} Hz"
            raise ParameterError(f"frequency = {wanted:g} Hz is not in the result; {found}")
        frequencies, chosen = frequencies[[nearest]], chosen[[nearest]]
    count, totals = dataset.sizes.get("row", 1), []
    for name, si in _PRIMARY.items():
        values = in_units(dataset[name].transpose(..., *matrix), si).reshape(-1, count, count)
        values = metres * np.broadcast_to(values, (hertz.size, count, count))[chosen]
        if not (finite := np.isfinite(values).all(axis=(1, 2))).all():
            raise ParameterError(
                f"{name} is not finite at {frequencies[~finite][0]:g} Hz, so the line cannot be exported"
            )
        totals.append((values + values.mT) / 2)
        if np.abs(values - totals[-1]).max() > 1e-6 * np.abs(values).max():
            warn(f"the {name} matrix is not symmetric; its symmetric part is exported", ValidityWarning)
    resistance, inductance, capacitance, conductance = totals
    summary = f"sweepcore: a line of {metres:.9g} m with {count} conductor(s) and a return"
    return Line(summary, frequencies, resistance, inductance, capacitance, conductance, _phases(dataset))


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
