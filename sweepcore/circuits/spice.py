"""A line as a SPICE subcircuit: over a band, or at one frequency as cascaded π sections."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator

import numpy as np
import xarray as xr

from sweepcore.circuits import broadband
from sweepcore.circuits.connected import as_connected, warn_of_lost_circuit
from sweepcore.circuits.line import Line
from sweepcore.circuits.reading import one_value, read_line
from sweepcore.circuits.scattering import OHMS
from sweepcore.declaration import Parameter
from sweepcore.errors import ParameterError, ValidityWarning, brief, warn
from sweepcore.inputs.types import Scalar
from sweepcore.kernels.jit import Floats
from sweepcore.models.lines.ends import tie_ends
from sweepcore.storage.files import PathLike, replacing

MAX_SECTIONS = 20_000
MAX_COUPLINGS = 1_000_000  # sections × conductors²
_LEAST_RESISTOR = 2e-3  # ohm; simulators raise smaller ones to 1 mΩ, so a source takes back the excess
_LEAST_COUPLING = 1e-12
_NEGLIGIBLE = 1e-4  # the share of an S-parameter below which ties are left out
_ERROR = 5e-4  # leaves room below 1% for a mismatched load, which magnifies it


def to_spice(
    dataset: xr.Dataset,
    path: PathLike,
    length: Scalar | None = None,
    frequency: Scalar | None = None,
    sections: int | None = None,
    name: str = "cable",
) -> None:
    """Write a SPICE subcircuit for a length of cable. Its pins are the near ends, the far ends and the return.

    Parameters
    ----------
    dataset : xarray.Dataset
        A `coax` or `multiwire` result that sweeps only the frequency.
    path : path
        The file to write.
    length : length, optional
        In m or with units. By default it is the result's own.
    frequency : value, optional
        One of the result's frequencies, in Hz or with units, for a ladder that holds only there. By default the
        circuit holds over the result's whole band.
    sections : int, optional
        The ladder's number of sections. By default there are enough to agree with the line within 1%.
    name : str
        The subcircuit's name.

    Examples
    --------
    >>> cable = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> ds = sc.coax(frequency="1kHz:1GHz:61:log", dielectric_frequency="1 MHz", **cable)
    >>> sc.to_spice(ds, "cable.cir", length="10 m")
    """
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", name):
        raise ParameterError(f"name = {brief(name)} must be a letter followed by letters, digits or _")
    line = read_line(dataset, length, frequency)
    if len(line.frequency) > 1 and sections is not None:
        raise ParameterError(
            "the result has several frequencies; with sections, give the one at which they should hold"
        )
    line.warn_of_return()
    warn_of_lost_circuit(line, dataset)
    line = _with_ties(line, sections)
    comments, elements = _cascade(line, sections) if len(line.frequency) == 1 else broadband.elements(line)
    elements += _tie_ends(line)
    rows = range(1, line.rows + 1)
    comments += line.circuit_comments
    comments += [f"near{row} and far{row}: phase {phase}" for row, phase in enumerate(line.phases, 1)]
    pins = " ".join(f"{end}{row}" for end in ("near", "far") for row in rows)
    text = [*(f"* {comment}" for comment in (line.summary, *comments)), f".subckt {name} {pins} ref", *elements]
    with replacing(path) as temporary:
        temporary.write_text("\n".join([*text, f".ends {name}\n"]), encoding="ascii")


def _with_ties(line: Line, sections: int | None) -> Line:
    """The line with the wires that are connected only at its ends, where they count and the circuit has room."""
    connected = as_connected(line, OHMS)
    if connected is None or connected.errors.max() < _NEGLIGIBLE:
        return line
    tied = connected.line
    if len(line.frequency) > 1:
        has_room = tied.size <= broadband.MOST_ROWS
    else:
        has_room = _section_count(tied, sections) <= _most_sections(tied)
    if connected.is_own and has_room:
        connected.warn_of_matrices()
        return tied
    connected.warn_of_leaving_out(
        "they are too many" if connected.is_own else "the result's matrices have been changed"
    )
    return line


def _tie_ends(line: Line) -> Iterator[str]:
    """A tie's nodes are no pins. A source with no gain shorts one, since simulators raise a small resistor to 1 mΩ."""
    for number, connection in enumerate(line.ties, line.rows + 1):
        for end, ohms in zip(("near", "far"), tie_ends(connection, 1, line.length), strict=True):
            yield f"RT{end}{number} {end}{number} ref 1e12" if ohms else f"ET{end}{number} {end}{number} ref ref 0 0"


def _section_count(line: Line, sections: int | None) -> int:
    if sections is None:
        return _sections_needed(line)
    return int(one_value(Parameter("sections", "1", minimum=1, kind="integer"), sections))


def _most_sections(line: Line) -> int:
    return min(MAX_SECTIONS, MAX_COUPLINGS // line.size**2)


def _cascade(line: Line, sections: int | None) -> tuple[list[str], list[str]]:
    """The comments and the elements of π sections at the line's one frequency."""
    conductors = line.size
    needed = _sections_needed(line)
    count = _section_count(line, sections)
    if count > (most := _most_sections(line)):
        raise ParameterError(
            f"{count:,} sections are over the limit of {most:,}; shorten the line, or export a band of frequencies"
        )
    if count < needed:
        warn(f"{count} sections may be over 1% off at this frequency; {needed} are safe", ValidityWarning)

    def nodes(end: int) -> list[str]:
        return [f"{({0: 'near', count: 'far'}).get(end, f'n{end}_')}{k + 1}" for k in range(conductors)]

    elements: list[str] = []
    for end in range(count + 1):
        share = (0.5 if end in (0, count) else 1) / count
        elements += _shunt(end, nodes(end), line.capacitance[0] * share, line.conductance[0] * share)
        if end < count:
            elements += _series(end, nodes(end), nodes(end + 1), line.resistance[0] / count, line.inductance[0] / count)
    return [f"{count} sections, valid at {line.frequency[0]:.9g} Hz"], elements


def _sections_needed(line: Line) -> int:
    """N sections are off by (γl)³/24N² in propagation, and by (γl)²/8N² in impedance."""
    size = abs(line.propagation).max()
    return max(math.ceil(math.sqrt(max(size**3 / 24, size**2 / 8) / _ERROR)), 1)


def _shunt(end: int, nodes: list[str], capacitance: Floats, conductance: Floats) -> Iterator[str]:
    """A Maxwell matrix's row sums go to the return, and its other entries, negated, between conductors."""
    for i, j in itertools.combinations_with_replacement(range(len(nodes)), 2):
        farads, siemens = (matrix[i].sum() if i == j else -matrix[i, j] for matrix in (capacitance, conductance))
        branch = f"{end}_{i + 1}_{j + 1} {nodes[i]} {'ref' if i == j else nodes[j]}"
        if farads:
            yield f"C{branch} {farads:.12g}"
        if siemens:
            yield f"RG{branch} {1 / siemens:.12g}"


def _series(section: int, near: list[str], far: list[str], resistance: Floats, inductance: Floats) -> Iterator[str]:
    """Coupled inductors, and for each mutual resistance a source that follows the other conductor's current."""
    count, roots = len(near), np.sqrt(inductance.diagonal())
    couplings = inductance / np.outer(roots, roots)
    coupled = (abs(couplings) > _LEAST_COUPLING) & ~np.eye(count, dtype=bool)
    for i in range(count):
        own = f"{section}_{i + 1}"
        # PSpice refuses a shorted line that is only sources and inductors, so each branch has a true resistor.
        resistor = max(resistance[i, i], _LEAST_RESISTOR)
        chain = [(f"V{own}", "0"), (f"R{own}", f"{resistor:.12g}")]
        for j in range(count):
            if ohms := resistance[i, j] - resistor * (i == j):
                chain.append((f"H{own}_{j + 1}", f"V{section}_{j + 1} {ohms:.15g}"))
        if coupled[i].any():
            chain.append((f"L{own}", f"{inductance[i, i]:.12g}"))
            links = [
                f"K{own}_{j + 1} L{own} L{section}_{j + 1} {couplings[i, j]:.12g}" for j in range(i) if coupled[i, j]
            ]
        else:
            # LTspice adds 1 mΩ to an inductor that is coupled to none. Two thirds, coupled by a half, make the whole.
            chain += [(f"L{own}{half}", f"{inductance[i, i] / 3:.12g}") for half in "ab"]
            links = [f"K{own} L{own}a L{own}b 0.5"]
        joints = [near[i], *(f"s{own}_{step}" for step in range(1, len(chain))), far[i]]
        for (element, value), (start, stop) in zip(chain, itertools.pairwise(joints), strict=True):
            yield f"{element} {start} {stop} {value}"
        yield from links
