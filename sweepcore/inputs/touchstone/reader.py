"""A measured Touchstone file, as the outputs that a length of cable has."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Parameter, line_outputs
from sweepcore.declaration.labels import MATRIX, numbering
from sweepcore.errors import FileFormatError, ParameterError, ValidityWarning, brief, warn
from sweepcore.inputs.parameters import attributes, read_input
from sweepcore.inputs.types import Scalar
from sweepcore.kernels.constants import LIGHT_SPEED
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.storage.conventions import as_computed, format_attributes
from sweepcore.storage.files import PathLike
from sweepcore.storage.text import read_text

MAX_BYTES = 100_000_000
MAX_PORTS = 128
_USUAL_VELOCITY_FACTOR = 2 / 3
_SUFFIX = re.compile(r"\.(?:s([0-9]+)p|ts)", re.IGNORECASE)
_DECLARED_PORTS = re.compile(r"^\s*\[number of ports\]\s*([0-9]+)", re.IGNORECASE | re.MULTILINE)
_LENGTH = Parameter("length", "m", "line's length", "l", above=0)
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
        A Touchstone file of version 1 or 2.
    length : length, optional
        The cable's, in m or with units. A file of two ports then also gives ``attenuation`` and ``phase_velocity``.
    ports : list of int, optional
        The file's ports at the near end, and then the same conductors' at the far end. By default they are in
        order. One port, or an odd number, all count as near.

    Returns
    -------
    xarray.Dataset
        The values over frequency, with losses in dB.

    Examples
    --------
    >>> cable = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> sc.to_touchstone(sc.coax(frequency="10MHz:1GHz:100", **cable), "cable.s2p", length="2 m")
    >>> print(f"{sc.read_touchstone('cable.s2p').insertion_loss.max():.2f} dB")
    0.71 dB
    """
    frequency, matrices, ohms = _read(path)
    order = _port_order(matrices, ports, path)
    matrices = matrices[:, order][:, :, order]
    rows = len(order) if len(order) % 2 else len(order) // 2
    reflected, through = matrices[:, :rows, :rows], matrices[:, rows:, :rows]
    with np.errstate(all="ignore"):
        found = _at_near_end(reflected, ohms) | (_at_far_end(through) if through.size else {})
    ends = ("source", "load") if through.size else ("source",)
    given: dict[Parameter, Any] = {Parameter("frequency", "Hz", "frequency", "f"): frequency}
    given |= {
        Parameter(f"{end}_resistance", "ohm", f"{end}'s resistance", quantity="termination"): ohms for end in ends
    }
    if length is not None:
        if (metres := read_input(_LENGTH, length)).dims:
            raise ParameterError("length must be one value for a measured file")
        given[_LENGTH] = float(metres.data)
        if len(order) == 2:
            found |= _propagation(frequency, matrices, given[_LENGTH], path)
    return _dataset(found, given, rows, Path(path).name)


def _read(path: PathLike) -> tuple[Floats, Complexes, float]:
    """Frequencies in Hz, and S for one real reference in ohm. Only this reader of scikit-rf's is safe for any file."""
    from skrf.io.touchstone import Touchstone
    from skrf.network import renormalize_s

    if not (suffix := _SUFFIX.fullmatch(Path(path).suffix)):
        raise FileFormatError(f"{path}: a Touchstone file's name ends in .s1p, .s2p and so on, or in .ts")
    try:
        text = read_text(path, MAX_BYTES)
    except FileFormatError:  # only comments hold other letters than ASCII, and they come in any code page
        text = read_text(path, MAX_BYTES, "latin-1")
    if any(int(count[:9]) > MAX_PORTS for count in (suffix[1] or "0", *_DECLARED_PORTS.findall(text))):
        raise FileFormatError(f"{path} has more than the limit of {MAX_PORTS} ports")
    stream = io.StringIO(text)
    stream.name = f"measured{suffix[0].lower()}"
    try:
        with warnings.catch_warnings(action="ignore"):
            file = Touchstone(stream)
        frequency, matrices = file.get_sparameter_arrays()
        references = np.asarray(file.z0)
    except Exception as problem:  # its parser raises many kinds
        detail = "a frequency lacks some of its values" if "reshape" in str(problem) else str(problem)[:150]
        raise FileFormatError(f"{path} is not a Touchstone file, or is damaged ({detail})") from None
    if not len(frequency) or not np.isfinite(matrices).all() or not (np.diff(frequency) > 0).all() or frequency[0] < 0:
        raise FileFormatError(f"{path} must hold finite values at rising frequencies")
    if getattr(file, "noise", None) is not None:
        warn(f"{path}: after {frequency[-1]:g} Hz the frequency falls, so the rest is read as noise data and left out")
    if set(getattr(file, "port_modes", "S")) != {"S"}:
        raise FileFormatError(f"{path} holds mixed-mode parameters; save it single-ended")
    if not (ohms := float(references.flat[0].real)) > 0:
        raise FileFormatError(f"{path}: the reference impedance must be above 0")
    if (references != ohms).any():
        matrices = renormalize_s(matrices, references, ohms)
    return frequency, matrices, ohms


def _port_order(matrices: Complexes, ports: Sequence[int] | None, path: PathLike) -> list[int]:
    count = matrices.shape[-1]
    if ports is not None:
        if (
            not isinstance(ports, list | tuple | range)
            or not ports
            or len(set(ports) & set(range(1, count + 1))) < len(ports)
        ):
            raise ParameterError(f"ports = {brief(ports)} must list different ports from 1 to {count}")
        return [int(port) - 1 for port in ports]
    if count > 2 and not count % 2 and abs(matrices[0, 1, 0]) > abs(matrices[0, count // 2, 0]):
        order = [*range(0, count, 2), *range(1, count, 2)]
        warn(
            f"{path}: port 1 passes more to port 2 than to port {count // 2 + 1}, so the odd ports are read as the "
            f"near end; give ports={[port + 1 for port in order]} to confirm that"
        )
        return order
    return list(range(count))


def _loss(ratio: Complexes) -> Floats:
    return np.asarray(-20 * np.log10(abs(ratio)))


def _between_pairs(matrices: Complexes, pair: int, sign: int = -1) -> Complexes:
    """From the first pair's differential mode to a pair's differential one, or with a `sign` of 1 its common one."""
    return np.asarray(matrices[:, 2 * pair : 2 * pair + 2, :2] @ [1, -1] @ [1, sign] / 2)


def _at_either_end(end: str, matrices: Complexes, voltages: Complexes) -> dict[str, Floats]:
    rows = matrices.shape[-1]
    found = {f"{end}_voltage": abs(voltages), f"{end}_voltage_phase": np.angle(voltages)}
    if rows > 1:
        found[f"{end}_crosstalk"] = _loss(np.linalg.norm(matrices * (1 - np.eye(rows)), axis=-1))
    if rows > 3:
        found[f"differential_{end}_crosstalk"] = _loss(_between_pairs(matrices, 1))
    return found


def _at_near_end(reflected: Complexes, ohms: float) -> dict[str, Floats]:
    own = reflected.diagonal(axis1=1, axis2=2)
    impedance = ohms * (1 + own) / (1 - own)
    found = {"return_loss": _loss(own), "input_impedance": abs(impedance), "input_impedance_phase": np.angle(impedance)}
    if own.shape[1] > 1:
        found["differential_return_loss"] = _loss(_between_pairs(reflected, 0))
    return found | _at_either_end("near", reflected, (np.eye(own.shape[1]) + reflected) / 2)


def _at_far_end(through: Complexes) -> dict[str, Floats]:
    found = {"insertion_loss": _loss(through.diagonal(axis1=1, axis2=2))}
    if through.shape[1] > 1:
        found["differential_insertion_loss"] = _loss(_between_pairs(through, 0))
        found["conversion_loss"] = _loss(_between_pairs(through, 0, sign=1))
    return found | _at_either_end("far", through, through / 2)


def _propagation(frequency: Floats, matrices: Complexes, length: float, path: PathLike) -> dict[str, Floats]:
    """Of a uniform line, free of the reflections at its ends. A direction that was not measured is left out."""
    r, t = matrices[:, 0, 0], matrices[:, 1, 0]
    if matrices[:, 0, 1].any():
        r, t = (r + matrices[:, 1, 1]) / 2, (t + matrices[:, 0, 1]) / 2
    with np.errstate(all="ignore"):
        impedance = np.sqrt(((1 + r) ** 2 - t**2) / ((1 - r) ** 2 - t**2))
        passed = np.where(frequency > 0, t / (1 - r * (impedance - 1) / (impedance + 1)), 1)
        phase = _followed(frequency, -np.angle(np.nan_to_num(passed)), length)
        # The whole turns are those with which the phase extends to 0 at 0 Hz.
        if len(frequency) > 1:
            phase -= 2 * np.pi * np.round(np.polyfit(frequency, phase, 1)[1] / (2 * np.pi))
        velocity = np.where(frequency > 0, 2 * np.pi * frequency * length / phase, 0)
    if len(frequency) < 2 or (frequency[1] - frequency[0]) * length > LIGHT_SPEED:
        cause = "the frequencies are too far apart to follow the phase, so phase_velocity may be wrong"
        warn(f"{path}: {cause}", ValidityWarning)
    elif not 0 < np.median(velocity) < 1.03 * LIGHT_SPEED:
        warn(f"{path}: no cable has this phase_velocity; the length is wrong, or the phase was lost", ValidityWarning)
    return {"attenuation": -np.log(abs(passed)) / length + 0.0, "phase_velocity": velocity}


def _followed(frequency: Floats, wrapped: Floats, length: float) -> Floats:
    """The phase, with the whole turns at each step that the delay so far leads one to expect."""
    phase, slope = wrapped.copy(), 2 * np.pi * length / (_USUAL_VELOCITY_FACTOR * LIGHT_SPEED)
    for index in range(1, len(phase)):
        expected = phase[index - 1] + slope * (frequency[index] - frequency[index - 1])
        phase[index] += 2 * np.pi * round((expected - phase[index]) / (2 * np.pi))
        slope = (phase[index] - phase[0]) / (frequency[index] - frequency[0])
    return phase


def _dataset(found: dict[str, Floats], given: dict[Parameter, Any], rows: int, name: str) -> xr.Dataset:
    """A line of one row has no dimension for it, as a coax has none."""
    variables = {}
    for output in (output for output in _OUTPUTS if output.name in found):
        dims = ("frequency", *(output.dims if rows > 1 else ()))
        values = found[output.name] if rows > 1 else found[output.name].ravel()
        variables[output.name] = xr.Variable(dims, values, attributes(output))
    coords = {
        each.name: xr.Variable([each.name] * np.ndim(value), value, attributes(each)) for each, value in given.items()
    }
    coords |= {dim: numbering(dim, rows) for dim in MATRIX if rows > 1}
    return as_computed(xr.Dataset(variables, coords, {"title": name} | format_attributes(variables | coords)))
