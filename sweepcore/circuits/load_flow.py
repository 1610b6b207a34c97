"""A power line for the load-flow programs OpenDSS and pandapower."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Sequence

import xarray as xr

from sweepcore.circuits.line import PRIMARY, Line
from sweepcore.circuits.reading import in_units, one_cable, one_value, read_line
from sweepcore.circuits.source import Source, source_of
from sweepcore.declaration import Parameter
from sweepcore.declaration.circuit import RETURN
from sweepcore.declaration.labels import MATRIX, is_named_as_a_return
from sweepcore.errors import ParameterError, brief, warn
from sweepcore.inputs.types import Scalar
from sweepcore.kernels.fortescue import sequences
from sweepcore.kernels.jit import Floats
from sweepcore.models.phases import Phases, doubt_of_return
from sweepcore.models.sequences import JOIN_THE_NEUTRAL, NAMES, doubt_of_phases
from sweepcore.storage.files import PathLike, replacing

_KILOMETRE = 1e3
# pandapower's name, ours, its unit in SI, and what takes that to pandapower's.
_SEQUENCE_VALUES = (
    ("r{}_ohm_per_km", "resistance", "ohm/m", 1e3),
    ("x{}_ohm_per_km", "reactance", "ohm/m", 1e3),
    ("c{}_nf_per_km", "capacitance", "F/m", 1e12),
)
_KINDS = {"positive": "", "zero": "0"}
_NO_CAPACITANCE = "the result has no capacitance, and the program needs one, so it is exported as 0"
_RATING = Parameter("max_current", "A", above=0)


def to_opendss(
    dataset: xr.Dataset,
    path: PathLike,
    name: str = "cable",
    frequency: Scalar | None = None,
    max_current: Scalar | None = None,
) -> None:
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
    max_current : value, optional
        The line's rating, in A or with units, which sweepcore does not compute. By default the line has none.

    Examples
    --------
    >>> wires = sc.row(3, pitch="1 m", centre=(0, "9 m"), area="150 mm2", conductivity="aluminium")
    >>> ds = sc.multiwire(frequency=50, wires=wires, earth_resistivity=100)
    >>> sc.to_opendss(ds, "feeder.dss", name="feeder")
    """
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_-]{0,63}", name):
        raise ParameterError(f"name = {brief(name)} must be up to 64 letters, digits, _ or -")
    amperes = 0.0 if max_current is None else one_value(_RATING, max_current)
    line = _kilometre(dataset, frequency)
    if line.circuit and line.source and line.source.phases:
        _warn_of_phase_as_return(line.source.phases)
    hertz, rows = float(line.frequency[0]), line.rows
    text = [
        f"! sweepcore: {rows} conductor(s) and a return, at {hertz:.9g} Hz only",
        *(f"! conductor {row}: phase {phase}" for row, phase in enumerate(line.phases, 1)),
        *(f"! {comment}" for comment in line.circuit_comments),
        f"New LineCode.{name} nphases={rows} basefreq={hertz!r} units=km",
        f"~ rmatrix={_triangle(line.resistance[0])}",
        f"~ xmatrix={_triangle(line.impedance[0].imag)}",
        f"~ cmatrix={_triangle(1e9 * line.capacitance[0])}",
        # OpenDSS would otherwise add an overhead line's earth at other frequencies, and rate the line at 400 A.
        f"~ rg=0 xg=0 normamps={amperes:.12g} emergamps={amperes:.12g}",
    ]
    with replacing(path) as temporary:
        temporary.write_text("\n".join(text) + "\n", encoding="ascii")


def _warn_of_phase_as_return(phases: Phases) -> None:
    """Of three equal conductors with no return, the last is taken as the return of the other two."""
    circuit = phases.circuit
    if not circuit.returns_by_position or is_named_as_a_return(circuit.name_of(RETURN), among_three=True):
        return
    equals = sum(phases.are_alike(RETURN, group) for group in phases.candidates)
    if equals % 3 == 0:
        warn(
            f"{circuit.name_of(RETURN)} is listed last, so it is the return, and the LineCode has {circuit.row_count} "
            'phases. If it is a phase too, give an earth_resistivity or add a neutral; if not, give it phase="ground"'
        )
    elif doubt := doubt_of_return(circuit, changes_results=True):
        warn(doubt)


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
    rating = {"max_i_ka": one_value(_RATING, max_current) / 1e3}
    if "positive_sequence_resistance" in getattr(dataset, "data_vars", ()) and not _has_three_rows(dataset):
        return _from_sequences(dataset, frequency) | rating
    return _from_matrices(dataset, frequency) | rating


def _has_three_rows(dataset: xr.Dataset) -> bool:
    return dataset.sizes.get("row") == 3 and {"resistance", "inductance"} <= dataset.data_vars.keys()


def _from_matrices(dataset: xr.Dataset, frequency: Scalar | None) -> dict[str, float]:
    line = _kilometre(dataset, frequency)
    if line.rows != 3:
        raise ParameterError(
            f"pandapower needs 3 rows, not {line.rows}. {JOIN_THE_NEUTRAL}. For three conductors with no return, or "
            "for one of several circuits, compute the sequence values and export those"
        )
    if line.circuit and line.source and line.source.phases:
        if doubt := doubt_of_phases(line.source.phases):
            warn(doubt)
    elif any(is_named_as_a_return(json.loads(phase), among_three=True) for phase in line.phases):
        warn(f"the rows {', '.join(line.phases)} are exported as the three phases. {JOIN_THE_NEUTRAL}")
    matrices = {
        "r{}_ohm_per_km": line.resistance,
        "x{}_ohm_per_km": line.impedance.imag,
        "c{}_nf_per_km": 1e9 * line.capacitance,
    }
    # With no capacitance either, the warning has said that the whole shunt is taken as 0.
    if "conductance" in dataset or "capacitance" not in dataset or _gives(line.source, "conductance"):
        matrices["g{}_us_per_km"] = 1e6 * line.conductance
    return {
        key.format(index): value.item()
        for key, matrix in matrices.items()
        for index, value in zip(_KINDS.values(), sequences(matrix), strict=True)
    }


def _kilometre(dataset: xr.Dataset, frequency: Scalar | None) -> Line:
    """The line at one frequency. A C or a G that the result leaves out is computed, if its model has one."""
    if {"resistance", "inductance"} <= set(getattr(dataset, "data_vars", ())) and "frequency" in dataset.variables:
        dataset = one_cable(dataset, [name for name in PRIMARY if name in dataset], frequency)
        dataset = _completed(dataset, list(PRIMARY))
        if "capacitance" not in dataset:
            warn(_NO_CAPACITANCE)
        nothing = xr.zeros_like(dataset["resistance"]).drop_attrs(deep=False)
        dataset = dataset.assign({name: nothing for name in PRIMARY if name not in dataset})
    line = read_line(dataset, _KILOMETRE, frequency)
    if len(line.frequency) > 1:
        raise ParameterError("a load flow is at one frequency, and the result has several; give the frequency")
    if not line.frequency[0]:
        raise ParameterError("a load flow needs a frequency above 0 Hz")
    return line


def _gives(source: Source | None, output: str) -> bool:
    """Whether the call behind a result can compute this output."""
    if source is None or output not in source.model.results:
        return False
    try:
        source.model.results[output].validate(source.values)
    except ParameterError:
        return False
    return True


def _completed(dataset: xr.Dataset, outputs: Sequence[str]) -> xr.Dataset:
    """The result with those of these outputs that it lacks, as far as its own inputs give them."""
    lacking = [name for name in outputs if name not in dataset]
    source = source_of(dataset) if lacking else None
    lacking = [name for name in lacking if _gives(source, name)]
    if source is None or not lacking:
        return dataset
    computed = source.compute(lacking)
    picked = {
        dim: dataset[dim].values for dim in (*MATRIX, "circuit") if dim in computed.dims and dim in dataset.coords
    }
    return dataset.assign({name: computed.sel(picked)[name].variable for name in lacking})


def _from_sequences(dataset: xr.Dataset, frequency: Scalar | None) -> dict[str, float]:
    if "frequency" in dataset.variables:
        dataset = one_cable(dataset, [name for name in NAMES if name in dataset], frequency)
    if dataset.sizes.get("frequency", 1) > 1:
        raise ParameterError("an export takes one line; give the frequency, or pick one with ds.sel(frequency=...)")
    positive, zero = (_sequence(dataset, kind) for kind in _KINDS)
    if "x_ohm_per_km" not in positive or not all(map(math.isfinite, (positive | zero).values())):
        raise ParameterError("pandapower needs a finite positive_sequence_resistance and positive_sequence_reactance")
    if "c_nf_per_km" not in positive:
        warn(_NO_CAPACITANCE)
        positive["c_nf_per_km"] = 0.0
        if zero:
            zero.setdefault("c0_nf_per_km", 0.0)
    if 0 < len(zero) < len(_SEQUENCE_VALUES):
        warn("the zero sequence is left out, since pandapower needs its resistance, reactance and capacitance together")
        return positive
    return positive | zero


def _sequence(dataset: xr.Dataset, kind: str) -> dict[str, float]:
    """One sequence's values by pandapower's names. If the result has some of them, the others are computed."""
    names = [f"{kind}_sequence_{part}" for _, part, _, _ in _SEQUENCE_VALUES]
    if any(name in dataset for name in names):
        dataset = _completed(dataset, names)
    values = {}
    for name, (key, _, si, factor) in zip(names, _SEQUENCE_VALUES, strict=True):
        if name in dataset:
            values[key.format(_KINDS[kind])] = factor * in_units(dataset[name], si).item()
    return values


def _triangle(matrix: Floats) -> str:
    rows = (" ".join(f"{value + 0.0:.12g}" for value in row[: count + 1]) for count, row in enumerate(matrix))
    return f"[{' | '.join(rows)}]"
