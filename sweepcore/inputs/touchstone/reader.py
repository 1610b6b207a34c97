"""A measured network's losses, impedances and crosstalk, as a dataset."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Parameter, line_outputs
from sweepcore.declaration.circuit import Pair, usual_pairs
from sweepcore.declaration.labels import MAIN_OUTPUT, MATRIX, numbering
from sweepcore.errors import FileFormatError, ParameterError, warn
from sweepcore.inputs.parameters import attributes, read_input
from sweepcore.inputs.touchstone.network import read_network
from sweepcore.inputs.touchstone.ports import port_order, stated_pairs
from sweepcore.inputs.touchstone.propagation import propagation
from sweepcore.inputs.types import Scalar
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.storage.conventions import as_computed, format_attributes
from sweepcore.storage.files import PathLike

_SUFFIX = re.compile(r"\.(?:[syzhg]([0-9]+)p|snp|ts)", re.IGNORECASE)
_FREQUENCY = Parameter("frequency", "Hz", "frequency", "f")
_LENGTH = Parameter("length", "m", "line's length", "l", above=0)
_DIFFERENTIAL, _COMMON = np.array([1.0, -1.0]), np.array([1.0, 1.0])
_OUTPUTS = (
    *(*line_outputs.OF_ROWS, *line_outputs.VOLTAGES, *line_outputs.CROSSTALK),
    *(*line_outputs.OF_A_PAIR, *line_outputs.OF_TWO_PAIRS, line_outputs.ATTENUATION, line_outputs.PHASE_VELOCITY),
)


def is_touchstone(source: object) -> bool:
    return isinstance(source, str | Path) and bool(_SUFFIX.fullmatch(Path(source).suffix))


def read_touchstone(path: PathLike, length: Scalar | None = None, ports: Sequence[int] | None = None) -> xr.Dataset:
    """Read a measured file's losses, impedances and crosstalk, under the names that the models use.

    Parameters
    ----------
    path : path
        A Touchstone file of version 1 or 2, of up to 100 MB and 128 ports.
    length : length, optional
        The cable's, in m or with units. A file of two ports then also gives ``attenuation`` and ``phase_velocity``.
    ports : list of int, optional
        The file's ports at the near end, and then the same conductors' at the far end. By default they are as
        the file's comments state, or else they are found from the data. An odd number of ports all count as near.
        The first two are then the pair of the differential outputs, unless the file's comments name its pairs
        and ``ports`` is left out.

    Returns
    -------
    xarray.Dataset
        The values over frequency, with losses in dB. What the instrument did not measure is NaN.

    Examples
    --------
    >>> cable = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> sc.to_touchstone(sc.coax(frequency="10MHz:1GHz:100", **cable), "cable.s2p", length="2 m")
    >>> print(f"{sc.read_touchstone('cable.s2p').insertion_loss.max():.2f} dB")
    0.71 dB
    """
    if not (suffix := _SUFFIX.fullmatch(Path(path).suffix)):
        raise FileFormatError(f"{path}: a Touchstone file's name ends in .s1p, .s2p and so on, or in .ts")
    network = read_network(path, named_ports=int(suffix[1] or 0))
    order = port_order(network, ports)
    s = network.s[:, order][:, :, order]
    rows = len(order) if len(order) % 2 else len(order) // 2
    reflected, through = s[:, :rows, :rows], s[:, rows:, :rows]
    named_pairs = stated_pairs(network, order[:rows]) if ports is None else []
    pairs = named_pairs or usual_pairs(rows)
    _warn_of_unmeasured(s[:, :, :rows], order, path)

    conditions: dict[Parameter, Any] = {_FREQUENCY: network.frequency, _resistance("source"): network.reference}
    with np.errstate(all="ignore"):
        outputs = _at_near_end(reflected, pairs, network.reference)
        if through.size:
            conditions[_resistance("load")] = network.reference
            outputs |= _at_far_end(through, pairs)
        if length is not None:
            conditions[_LENGTH] = _one_length(length)
            if len(order) == 2:
                outputs |= propagation(network.frequency, s, conditions[_LENGTH], path)
    return _dataset(outputs, conditions, rows, Path(path).name)


def _resistance(end: str) -> Parameter:
    return Parameter(f"{end}_resistance", "ohm", f"{end}'s resistance", quantity="termination")


def _one_length(length: Scalar) -> float:
    metres = read_input(_LENGTH, length)
    if metres.dims:
        raise ParameterError("length must be one value for a measured file")
    return float(metres.data)


def _warn_of_unmeasured(driven: Complexes, order: list[int], path: PathLike) -> None:
    """`driven` has the columns of S that the outputs need, which are those of the near ports."""
    names = [f"S{order[row] + 1},{order[column] + 1}" for row, column in np.argwhere(np.isnan(driven[0]))]
    if names:
        listed = " and ".join(names) if len(names) < 5 else f"{names[0]} and {len(names) - 1} more"
        warn(f"{path} holds only a filler for {listed}, so the outputs that need a measurement there are NaN")


def _loss(ratio: Complexes) -> Floats:
    return np.asarray(-20 * np.log10(abs(ratio)))


def _mixed_mode(s: Complexes, driven: Pair, responding: Pair, response: Floats = _DIFFERENTIAL) -> Complexes:
    """A mixed-mode S-parameter for a differential drive of one pair: Sdd, or Scd for a common response.

    s: single-ended S-parameters, as [frequency, port out, port in].
    """
    return np.asarray(s[:, list(responding)][:, :, list(driven)] @ _DIFFERENTIAL @ response / 2)


def _at_either_end(end: str, s: Complexes, pairs: Sequence[Pair], voltages: Complexes) -> dict[str, Floats]:
    rows = s.shape[-1]
    outputs = {f"{end}_voltage": abs(voltages), f"{end}_voltage_phase": np.angle(voltages)}
    if rows > 1:
        from_others = np.where(np.eye(rows, dtype=bool), 0, s)
        outputs[f"{end}_crosstalk"] = _loss(np.linalg.norm(from_others, axis=-1))
    if len(pairs) > 1:
        outputs[f"differential_{end}_crosstalk"] = _loss(_mixed_mode(s, pairs[0], pairs[1]))
    return outputs


def _at_near_end(reflected: Complexes, pairs: Sequence[Pair], reference: float) -> dict[str, Floats]:
    rows = reflected.shape[-1]
    reflection = reflected.diagonal(axis1=1, axis2=2)
    impedance = reference * (1 + reflection) / (1 - reflection)
    outputs = {
        "return_loss": _loss(reflection),
        "input_impedance": abs(impedance),
        "input_impedance_phase": np.angle(impedance),
    }
    if pairs:
        outputs["differential_return_loss"] = _loss(_mixed_mode(reflected, pairs[0], pairs[0]))
    return outputs | _at_either_end("near", reflected, pairs, (np.eye(rows) + reflected) / 2)


def _at_far_end(through: Complexes, pairs: Sequence[Pair]) -> dict[str, Floats]:
    outputs = {"insertion_loss": _loss(through.diagonal(axis1=1, axis2=2))}
    if pairs:
        outputs["differential_insertion_loss"] = _loss(_mixed_mode(through, pairs[0], pairs[0]))
        outputs["conversion_loss"] = _loss(_mixed_mode(through, pairs[0], pairs[0], _COMMON))
    return outputs | _at_either_end("far", through, pairs, through / 2)


def _dataset(outputs: dict[str, Floats], conditions: dict[Parameter, Any], rows: int, title: str) -> xr.Dataset:
    """A line of one row has no dimension for it, as a coax has none."""
    variables = {}
    for output in _OUTPUTS:
        if output.name in outputs:
            dims = ("frequency", *(output.dims if rows > 1 else ()))
            values = outputs[output.name] if rows > 1 else outputs[output.name].ravel()
            variables[output.name] = xr.Variable(dims, values, attributes(output))
    coords = {
        parameter.name: xr.Variable([parameter.name] * np.ndim(value), value, attributes(parameter))
        for parameter, value in conditions.items()
    }
    coords |= {dim: numbering(dim, rows) for dim in MATRIX if rows > 1}
    # Connectors disturb the insertion loss least.
    attrs = {"title": title, MAIN_OUTPUT: "insertion_loss" if "insertion_loss" in variables else "return_loss"}
    return as_computed(xr.Dataset(variables, coords, attrs | format_attributes(variables | coords)))
