"""A power line for the load-flow programs OpenDSS and pandapower."""

from __future__ import annotations

import json
import math
import re
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.circuits.line import Line, in_units, one_value, read_line
from sweepcore.declaration import Parameter
from sweepcore.declaration.labels import is_named_as_a_return
from sweepcore.errors import ParameterError, brief, warn
from sweepcore.inputs.types import Scalar
from sweepcore.kernels.fortescue import sequences
from sweepcore.kernels.jit import Floats
from sweepcore.storage.files import PathLike, replacing

_KILOMETRE = 1e3
# pandapower's name, ours, its unit in SI, and what takes that to pandapower's.
_SEQUENCE_VALUES = (
    ("r{}_ohm_per_km", "resistance", "ohm/m", 1e3),
    ("x{}_ohm_per_km", "reactance", "ohm/m", 1e3),
    ("c{}_nf_per_km", "capacitance", "F/m", 1e12),
)
_KINDS = {"positive": "", "zero": "0"}
_NO_CAPACITANCE = "the result has no capacitance, so it is exported as 0"


def to_opendss(dataset: xr.Dataset, path: PathLike, name: str = "cable", frequency: Scalar | None = None) -> None:
    """Write an OpenDSS LineCode with a line's matrices of R, X and C.

    Parameters
    ----------
    dataset : xarray.Dataset
        A `multiwire` or `busbars` result.
    path : path
        The ``.dss`` file to write.
    name : str
        The LineCode's name.
    frequency : value, optional
        One of the result's frequencies, in Hz or with units, where it has several. It must be the network's.

    Examples
    --------
    >>> wires = sc.row(3, pitch="1 m", centre=(0, "9 m"), area="150 mm2", conductivity="aluminium")
    >>> ds = sc.multiwire(frequency=50, wires=wires, earth_resistivity=100)
    >>> sc.to_opendss(ds, "feeder.dss", name="feeder")
    """
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_-]{0,63}", name):
        raise ParameterError(f"name = {brief(name)} must be up to 64 letters, digits, _ or -")
    line = _kilometre(dataset, frequency)
    hertz, rows = float(line.frequency[0]), line.resistance.shape[-1]
    text = [
        f"! sweepcore: {rows} conductor(s) and a return, at {hertz:.9g} Hz only",
        *(f"! conductor {row}: phase {phase}" for row, phase in enumerate(line.phases, 1)),
        f"New LineCode.{name} nphases={rows} basefreq={hertz!r} units=km",
        f"~ rmatrix={_triangle(line.resistance[0])}",
        f"~ xmatrix={_triangle(line.impedance[0].imag)}",
        f"~ cmatrix={_triangle(1e9 * line.capacitance[0])}",
    ]
    with replacing(path) as temporary:
        temporary.write_text("\n".join(text) + "\n", encoding="ascii")


def to_pandapower(dataset: xr.Dataset, max_current: Scalar, frequency: Scalar | None = None) -> dict[str, float]:
    """Give a three-phase line as a standard type of pandapower.

    Parameters
    ----------
    dataset : xarray.Dataset
        A result with matrices of three rows, or else with the sequence values of one circuit.
    max_current : value
        The line's rating, in A or with units, which sweepcore does not compute.
    frequency : value, optional
        One of the result's frequencies, in Hz or with units, where it has several. It must be the network's.

    Returns
    -------
    dict
        What ``pandapower.create_std_type`` takes, with the zero sequence.

    Examples
    --------
    >>> wires = sc.row(3, pitch="1 m", centre=(0, "9 m"), area="150 mm2", conductivity="aluminium")
    >>> ds = sc.multiwire(frequency=50, wires=wires, earth_resistivity=100)
    >>> round(sc.to_pandapower(ds, max_current="400 A")["x_ohm_per_km"], 3)
    0.343
    """
    rating = {"max_i_ka": one_value(Parameter("max_current", "A", above=0), max_current) / 1e3}
    if "positive_sequence_resistance" in getattr(dataset, "data_vars", ()) and not _has_three_rows(dataset):
        return _from_sequences(dataset, frequency) | rating
    line = _kilometre(dataset, frequency)
    if (rows := line.resistance.shape[-1]) != 3:
        raise ParameterError(
            f"pandapower needs 3 rows, not {rows}. For three conductors with no return, or for one of several "
            "circuits, compute the sequence resistances, reactances and capacitances, and export those"
        )
    if any(is_named_as_a_return(json.loads(phase), among_three=True) for phase in line.phases):
        warn(f"the rows {', '.join(line.phases)} are exported as the three phases; join a neutral to the return")
    matrices = {
        "r{}_ohm_per_km": line.resistance,
        "x{}_ohm_per_km": line.impedance.imag,
        "c{}_nf_per_km": 1e9 * line.capacitance,
        "g{}_us_per_km": 1e6 * line.conductance,
    }
    return {
        key.format(index): value.item()
        for key, matrix in matrices.items()
        for index, value in zip(_KINDS.values(), sequences(matrix), strict=True)
    } | rating


def _has_three_rows(dataset: xr.Dataset) -> bool:
    return dataset.sizes.get("row") == 3 and {"resistance", "inductance"} <= dataset.data_vars.keys()


def _kilometre(dataset: xr.Dataset, frequency: Scalar | None) -> Line:
    if {"resistance", "inductance"} <= set(getattr(dataset, "data_vars", ())):
        if "capacitance" not in dataset:
            warn(_NO_CAPACITANCE)
        nothing = xr.zeros_like(dataset["resistance"]).drop_attrs(deep=False)
        dataset = dataset.assign({name: nothing for name in ("capacitance", "conductance") if name not in dataset})
    line = read_line(dataset, _KILOMETRE, frequency)
    if len(line.frequency) > 1:
        raise ParameterError("a load flow is at one frequency, and the result has several; give the frequency")
    if not line.frequency[0]:
        raise ParameterError("a load flow needs a frequency above 0 Hz")
    return line


def _from_sequences(dataset: xr.Dataset, frequency: Scalar | None) -> dict[str, float]:
    if frequency is not None:
        wanted = one_value(Parameter("frequency", "Hz", above=0), frequency)
        is_wanted = np.isclose(in_units(dataset["frequency"], "Hz"), wanted, rtol=1e-6)
        if not is_wanted.any():
            raise ParameterError(f"frequency = {wanted:g} Hz is not in the result")
        dataset = dataset.isel(dict.fromkeys(dataset["frequency"].dims, is_wanted.argmax()))
    found: dict[str, Any] = {}
    for kind, index in _KINDS.items():
        for key, part, si, factor in _SEQUENCE_VALUES:
            if (value := dataset.data_vars.get(f"{kind}_sequence_{part}")) is None:
                continue
            if swept := [str(dim) for dim, size in value.sizes.items() if size != 1]:
                raise ParameterError(f"an export takes one line; pick one with ds.sel({swept[0]}=...)")
            found[key.format(index)] = factor * in_units(value, si).item()
    if "x_ohm_per_km" not in found or not all(map(math.isfinite, found.values())):
        raise ParameterError("pandapower needs a finite positive_sequence_resistance and positive_sequence_reactance")
    if "c_nf_per_km" not in found:
        warn(_NO_CAPACITANCE)
    return {"c_nf_per_km": 0.0} | ({"c0_nf_per_km": 0.0} if "r0_ohm_per_km" in found else {}) | found


def _triangle(matrix: Floats) -> str:
    rows = (" ".join(f"{value + 0.0:.12g}" for value in row[: count + 1]) for count, row in enumerate(matrix))
    return f"[{' | '.join(rows)}]"
