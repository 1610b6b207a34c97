"""A line's S-parameters as a Touchstone 1.1 file."""

from __future__ import annotations

import json
import math

import numpy as np
import xarray as xr

from sweepcore.circuits.connected import as_connected, warn_of_lost_circuit
from sweepcore.circuits.line import Line
from sweepcore.circuits.reading import one_value, read_line
from sweepcore.circuits.scattering import scattering
from sweepcore.declaration import Parameter
from sweepcore.errors import ValidityWarning, warn
from sweepcore.inputs.types import Scalar
from sweepcore.storage.files import PathLike, check_suffix, replacing

_PAIRS_A_LINE = 4
_LARGEST_STEP = math.pi / 2


def to_touchstone(dataset: xr.Dataset, path: PathLike, length: Scalar | None = None, reference: Scalar = 50.0) -> None:
    """Write the S-parameters of a length of cable.

    Parameters
    ----------
    dataset : xarray.Dataset
        A `coax` or `multiwire` result that sweeps only the frequency.
    path : path
        For n rows, a ``.s<2n>p`` file. Ports 1 to n are the near end, and the rest the far end.
    length : length, optional
        In m or with units. By default it is the result's own.
    reference : resistance
        The ports' impedance, in ohm.

    Examples
    --------
    >>> cable = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> sc.to_touchstone(sc.coax(frequency="10MHz:1GHz:100", **cable), "cable.s2p", length="2 m")
    """
    ohms = one_value(Parameter("reference", "ohm", above=0), reference)
    line = read_line(dataset, length)
    count = line.rows
    check_suffix(path, (f".s{2 * count}p",))
    _check_steps(line)
    line.warn_of_return()
    warn_of_lost_circuit(line, dataset)
    connected = as_connected(line, ohms)
    if connected and connected.is_own:
        connected.warn_of_matrices()
        line = connected.line
    elif connected:
        connected.warn_of_leaving_out("the result's matrices have been changed")
    with replacing(path) as temporary, temporary.open("w", encoding="ascii") as file:
        file.write(f"! {line.summary}\n! Near end: ports 1 to {count}. Far end: the rest\n")
        for port, name in enumerate(2 * _port_names(line)):
            file.write(f"! Port[{port + 1}] = {name} {'near' if port < count else 'far'}\n")
        file.writelines(f"! {comment}\n" for comment in line.circuit_comments)
        file.write(f"# Hz S RI R {ohms!r}\n")
        for frequency, matrix in zip(line.frequency, scattering(line, ohms), strict=True):
            # A two-port goes on one line, by columns; larger ones start a line for each row.
            rows = [matrix.T.ravel()] if count == 1 else matrix
            pieces = (row[start : start + _PAIRS_A_LINE] for row in rows for start in range(0, len(row), _PAIRS_A_LINE))
            text = "\n ".join(" ".join(f"{s.real:.15e} {s.imag:.15e}" for s in piece) for piece in pieces)
            file.write(f"{float(frequency)!r} {text}\n")


def _port_names(line: Line) -> list[str]:
    """Each row's phase, and its place in a pair that the call names, as `read_touchstone` takes it back."""
    if not (line.circuit and line.circuit.stated_pairs):
        return line.phases
    names = [json.dumps(name) for name in line.circuit.row_names]
    for number, (plus, minus) in enumerate(line.circuit.stated_pairs, 1):
        names[plus] += f" pair {number} +"
        names[minus] += f" pair {number} -"
    return [names[row] for row in line.order]


def _check_steps(line: Line) -> None:
    """A reader joins the phases of neighbouring frequencies by the shortest way."""
    phase = line.propagation.imag.max(axis=1)
    if (steps := np.diff(phase)).max(initial=0) > _LARGEST_STEP:
        needed = math.ceil(1.1 * (phase[-1] - phase[0]) / _LARGEST_STEP) + 1
        warn(
            f"the line's phase steps by up to {math.degrees(steps.max()):,.0f}° between two frequencies, so a "
            f"simulator would find a wrong delay. For steps below 90°, sweep {needed:,} evenly spaced ones",
            ValidityWarning,
        )
