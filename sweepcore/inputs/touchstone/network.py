"""A Touchstone file as single-ended S-parameters for one real reference, whatever form it holds."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sweepcore.inputs.touchstone.header import Header, Mode, check_port_count, read_header
from sweepcore.inputs.touchstone.lines import Source
from sweepcore.inputs.touchstone.records import Records, read_records
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.storage.files import PathLike

_FAINT_FILLER = 1e-4  # instruments fill in 0, or a level such as -100 dB or -200 dB
_MODE_REFERENCES = {"s": 1.0, "d": 2.0, "c": 0.5}  # over that of the mode's ports
_WAVE_DEFINITION = re.compile(r"S-parameter uses the (power|pseudo) definition")  # as scikit-rf states it


@dataclass
class Network:
    path: PathLike
    frequency: Floats  # in Hz
    s: Complexes  # [frequency, port out, port in], with NaN for what was not measured
    reference: float  # in ohm
    comments: list[str]  # those before the data
    pairs: list[tuple[int, ...]]  # the ports of each differential pair that the file states, from 0

    @property
    def ports(self) -> int:
        return self.s.shape[-1]


def read_network(path: PathLike, named_ports: int) -> Network:
    """`named_ports` is the number in the file's suffix, or 0."""
    source = Source(path)
    check_port_count(source, 1, named_ports)
    header = read_header(source)
    records = read_records(source, header, named_ports)
    _check_header(source, header, records)
    references = _references(source, header, records)
    reference = float(references[0, 0].real)

    s = _matrices(header, records)
    if header.options.kind == "s" and not header.modes and (references == reference).all():
        s[:, _is_filler(s)] = np.nan
    else:
        s = _converted(source, header, records, s, references)
    pairs = [mode.ports for mode in header.modes if mode.kind == "d"]
    return Network(path, records.frequency, s, reference, header.comments, pairs)


def _check_header(source: Source, header: Header, records: Records) -> None:
    """What can be judged only once the number of ports is known."""
    kind, first_line = header.options.kind.upper(), int(records.lines[0])
    if "#" not in header.places:
        source.warn(first_line, 'no option line comes before the data, so they are read as "# GHz S MA R 50"')
    if kind in "HG" and (records.ports != 2 or header.modes):
        raise source.fault(header.places["#"], f"{kind}-parameters need two single-ended ports")
    if header.version == 2 and records.ports == 2 and header.matrix_format == "full" and not header.two_port_order:
        source.warn(first_line, "[Two-Port Data Order] is missing, so the data are read in the order 21_12")
    if records.port_impedances is None and any("not renormalized" in comment.lower() for comment in header.comments):
        doubt = "the file says that its data are not renormalized, and does not give the ports' impedances"
        source.warn(first_line, f"{doubt}. The reference of the option line is used, which is 50 ohm by default")


def _references(source: Source, header: Header, records: Records) -> Complexes:
    """In ohm, as [frequency or 1, port]."""
    if records.port_impedances is not None:
        references, lines = records.port_impedances, records.lines
    else:
        stated = header.references or header.options.references
        lines = np.array([header.places.get("reference", header.places.get("#", 1))])
        if len(stated) not in (1, records.ports):
            cause = f"there are {len(stated)} references; give one, or one for each of the file's {records.ports}"
            raise source.fault(lines[0], cause)
        references = np.broadcast_to(np.array(stated, complex), (1, records.ports))
    is_usable = (np.isfinite(references) & (references.real > 0)).all(axis=1)
    if not is_usable.all():
        raise source.fault(lines[is_usable.argmin()], "the reference impedance must be finite, and above 0")
    for mode in header.modes:
        if (references[:, mode.ports[0]] != references[:, mode.ports[-1]]).any():
            raise source.fault(header.places["mixed mode order"], "the two ports of a pair must have one reference")
    return references


def _matrices(header: Header, records: Records) -> Complexes:
    """As [frequency, row, column]. A file that holds one triangle has a symmetric matrix."""
    count = records.ports
    if header.matrix_format == "full":
        matrices = records.values.reshape(-1, count, count)
        is_by_columns = count == 2 and header.two_port_order != "12_21"
        return matrices.mT if is_by_columns else matrices
    rows, columns = np.tril_indices(count) if header.matrix_format == "lower" else np.triu_indices(count)
    matrices = np.zeros((len(records.values), count, count), complex)
    matrices[:, rows, columns] = records.values
    matrices[:, columns, rows] = records.values
    return matrices


def _is_filler(s: Complexes) -> NDArray[np.bool_]:
    """The entries, as [port out, port in], that an instrument has filled in because it did not measure them.

    A filler is the same at every frequency, and is either next to nothing or exactly 0 dB at 0°. An ideal network has
    such entries too, so they count as fillers only where no real one could have them.
    """
    is_constant = (s == s[0]).all(axis=0)
    is_faint = is_constant & (abs(s[0]) <= _FAINT_FILLER)
    is_one = is_constant & (s[0] == 1)
    # A port that passes all its power to one place has none left for another.
    has_more_power = np.count_nonzero(~is_faint, axis=0) > 1
    is_undriven = is_faint.all(axis=0) & ~is_faint.all()
    is_filler = (is_one & has_more_power) | is_undriven
    if len(is_filler) == 2 and is_undriven.any():  # it may be one port's measurement, saved as a two-port
        is_filler |= is_faint & ~np.eye(2, dtype=bool)
    return np.asarray(is_filler)


def _converted(
    source: Source, header: Header, records: Records, matrices: Complexes, references: Complexes
) -> Complexes:
    """Single-ended S-parameters for the first port's reference, from any other form."""
    with np.errstate(all="ignore"):
        if header.options.kind != "s":
            matrices = _from_immittances(header, matrices, references)
        if header.modes:
            rotation = _to_modes(header.modes)
            matrices = rotation.T @ matrices @ rotation
        if (references != references[0, 0].real).any():
            definition = _WAVE_DEFINITION.search("\n".join(header.comments))
            matrices = _renormalised(matrices, references, definition[1] if definition else "travelling")
    is_finite = np.isfinite(matrices).all(axis=(1, 2))
    if not is_finite.all():
        raise source.fault(records.lines[is_finite.argmin()], "these values cannot be converted to S-parameters")
    return matrices


def _from_immittances(header: Header, matrices: Complexes, references: Complexes) -> Complexes:
    """S from Z, Y, H or G. Version 1 holds them normalised to the references, and version 2 in ohm and siemens."""
    identity = np.eye(matrices.shape[-1])
    # 1 for a port at which the matrix takes the current and gives the voltage, and -1 for the reverse.
    signs = np.resize({"z": [1], "y": [-1], "h": [1, -1], "g": [-1, 1]}[header.options.kind], len(identity))
    if header.version == 2:
        if header.modes:
            factors = [_MODE_REFERENCES[mode.kind] for mode in header.modes]
            references = references[:, [mode.ports[0] for mode in header.modes]] * factors
        scale = references ** (-signs / 2)
        matrices = scale[:, :, None] * matrices * scale[:, None, :]
    return np.asarray(signs[:, None] * _divided(matrices - identity, matrices + identity))


def _to_modes(modes: tuple[Mode, ...]) -> Floats:
    """The orthogonal matrix that takes the ports' waves to the modes' waves."""
    weights = {"s": [1.0], "d": [math.sqrt(0.5), -math.sqrt(0.5)], "c": [math.sqrt(0.5), math.sqrt(0.5)]}
    rotation = np.zeros((len(modes), len(modes)))
    for row, mode in enumerate(modes):
        rotation[row, list(mode.ports)] = weights[mode.kind]
    return rotation


def _renormalised(s: Complexes, references: Complexes, definition: str) -> Complexes:
    """S for the real part of the first reference, by way of the ports' voltages and currents.

    The waves are a = k (V + Z I) and b = k (V - Z' I). The definitions of k and Z' differ only where Z is complex.
    A field solver's are travelling waves.
    """
    incident = references[:, :, None]
    reflected = incident.conj() if definition == "power" else incident
    factor = {
        "travelling": 1 / np.sqrt(incident),
        "pseudo": np.sqrt(incident.real) / abs(incident),
        "power": 1 / np.sqrt(incident.real),
    }[definition]
    identity = np.eye(s.shape[-1])
    voltage = (reflected * identity + incident * s) / (factor * (incident + reflected))
    current = (identity - s) / (factor * (incident + reflected))
    reference = references[0, 0].real
    return _divided(voltage - reference * current, voltage + reference * current)


def _divided(numerator: Complexes, denominator: Complexes) -> Complexes:
    """The numerator times the denominator's inverse, or NaN at a frequency where it has none."""
    is_regular = np.isfinite(np.linalg.slogdet(denominator).logabsdet)
    quotient = np.full(numerator.shape, np.nan, complex)
    quotient[is_regular] = np.linalg.solve(denominator[is_regular].mT, numerator[is_regular].mT).mT
    return quotient
