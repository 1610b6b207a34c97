"""The data of a Touchstone file: one record for each frequency, which may take several lines."""

import math
import re
from array import array
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from sweepcore.errors import brief, counted
from sweepcore.inputs.touchstone.header import Header, check_port_count, keyword_of, read_option_line, skip_information
from sweepcore.inputs.touchstone.lines import Line, Source, are_numbers, numbers_in
from sweepcore.kernels.jit import Complexes, Floats, Integers

_NOISE_NUMBERS = 5  # in a line of noise data
_PORT_IMPEDANCE = re.compile(r"port impedance(.*)", re.IGNORECASE)


@dataclass
class Records:
    """Each array has a row for each frequency."""

    ports: int
    lines: Integers  # in which the records start
    frequency: Floats  # in Hz
    values: Complexes  # in the file's order; NaN for an entry that is NaN at every frequency
    port_impedances: Complexes | None  # [frequency, port] in ohm, where a field solver states them in comments


class _Body:
    """The numbers of the network's data as one sequence, and the lines that they come from."""

    def __init__(self, source: Source, header: Header) -> None:
        numbers, counts, lines = array("d"), array("q"), array("q")
        self.port_impedances: dict[int, list[float]] = {}  # by the line of the comment
        self.has_end = False
        for line in source:
            if not line.content:
                self._read_comment(source, line)
            elif line.content.startswith("#") and "#" in header.places:
                read_option_line(source, line, header)
            elif line.content.startswith("["):
                self._read_keyword(source, line)
            elif in_line := source.numbers(line.number, line.content):
                numbers.extend(in_line)
                counts.append(len(in_line))
                lines.append(line.number)
        self.numbers = np.asarray(numbers)
        self.counts = np.asarray(counts)
        self.lines = np.asarray(lines)

    @property
    def starts(self) -> Integers:
        """The place of each line's first number."""
        return np.asarray(np.cumsum(self.counts) - self.counts)

    def line_of(self, place: int) -> int:
        return int(self.lines[np.searchsorted(self.starts, place, "right") - 1])

    def keep_lines(self, count: int) -> None:
        self.counts = self.counts[:count]
        self.lines = self.lines[:count]
        self.numbers = self.numbers[: self.counts.sum()]

    def _read_comment(self, source: Source, comment: Line) -> None:
        """HFSS follows each record with the ports' impedances, in as many lines of comment as they need."""
        match = _PORT_IMPEDANCE.match(comment.comment)
        if not match or not are_numbers(match[1]):
            return
        self.port_impedances[comment.number] = numbers_in(match[1])
        for line in source:
            if line.content or not are_numbers(line.comment):
                source.put_back(line)
                break
            self.port_impedances[comment.number] += numbers_in(line.comment)

    def _read_keyword(self, source: Source, start: Line) -> None:
        keyword = keyword_of(start)
        if keyword == "begin information":
            skip_information(source, start)
        elif keyword == "noise data":
            self.has_end = any(keyword_of(line) == "end" for line in source)
        elif keyword == "end":
            self.has_end = True
        else:
            raise source.fault(start.number, f"{brief(start.content)} is no keyword that may stand among the data")
        if self.has_end and (surplus := next((line for line in source if line.content), None)):
            raise source.fault(surplus.number, "only comments may follow [End]")


def read_records(source: Source, header: Header, named_ports: int) -> Records:
    """Read the rest of the file. `named_ports` is the number in the file's suffix, or 0."""
    body = _Body(source, header)
    if not len(body.numbers):
        raise source.fault(source.last_line, "the file ends, and has had no data")
    ports = header.ports or _count_ports(source, body, named_ports)
    entries = ports**2 if header.matrix_format == "full" else ports * (ports + 1) // 2
    size = 1 + 2 * entries
    if ports == 2 and header.version == 1:
        _drop_noise(source, body, size)
    _check_whole(source, body, size, ports)

    table = body.numbers.reshape(-1, size)
    lines = body.lines[body.starts % size == 0]
    _check_count(source, header, body, len(table))
    frequency = _in_hertz(table[:, 0], header.options.unit_exponent)
    values = _as_complex(table[:, 1::2], table[:, 2::2], header.options.format)
    _check_finite(source, body, frequency, values)
    if header.options.format == "ma" and (is_negative := (table[:, 1::2] < 0).any(axis=1)).any():
        source.warn(lines[is_negative.argmax()], "a magnitude is below 0; if it is in dB, the option line must say DB")
    impedances = _port_impedances(source, body, lines, ports)

    kept = _rising(source, frequency, lines)
    return Records(ports, lines[kept], frequency[kept], values[kept], None if impedances is None else impedances[kept])


def _count_ports(source: Source, body: _Body, named_ports: int) -> int:
    """Version 1 has the number only in the file's name, which may be wrong, so the data are asked too.

    Values come in pairs, so only a record's first line, which has the frequency as well, has an odd count of numbers.
    """
    first_line = int(body.lines[0])
    sizes = np.diff(body.starts[body.counts % 2 == 1], append=len(body.numbers))
    ports = math.isqrt(int(sizes[0]) // 2) if len(sizes) else 0
    size = 1 + 2 * ports**2
    is_alike = (sizes == size) | ((ports == 2) & (sizes == _NOISE_NUMBERS))
    is_regular = ports > 0 and sizes[0] == size and is_alike.all() and body.counts[0] % 2 == 1
    # A single short record is rather a file that was cut off.
    is_convincing = is_regular and (len(sizes) > 1 or ports >= named_ports)
    if not is_convincing:
        if not named_ports:
            raise source.fault(first_line, "the number of ports is not stated; name the file .s1p, .s2p or the like")
        return named_ports
    check_port_count(source, first_line, ports)
    if named_ports not in (0, ports):
        doubt = f"each frequency has {size} numbers, so the file is read as one of {counted(ports, 'port')}"
        source.warn(first_line, f"{doubt}. If that is right, name it .s{ports}p")
    return ports


def _drop_noise(source: Source, body: _Body, size: int) -> None:
    """In version 1, the noise data of a two-port begin with a short line whose frequency does not rise."""
    starts = body.starts
    for index in np.flatnonzero((body.counts == _NOISE_NUMBERS) & (starts % size == 0) & (starts > 0)):
        if body.numbers[starts[index]] <= body.numbers[starts[index] - size]:
            if (is_other := body.counts[index:] != _NOISE_NUMBERS).any():
                cause = f"noise data begin in line {body.lines[index]}, so this line must have {_NOISE_NUMBERS} numbers"
                raise source.fault(body.lines[index + is_other.argmax()], cause)
            body.keep_lines(int(index))
            return


def _check_whole(source: Source, body: _Body, size: int, ports: int) -> None:
    """Each record must end where a line does."""
    starts = body.starts
    overflows = starts % size + body.counts > size
    if not overflows.any() and not len(body.numbers) % size:
        return
    last = int(overflows.argmax()) if overflows.any() else len(starts) - 1
    first = int(np.flatnonzero(starts[: last + 1] % size == 0)[-1])
    # The fault lies in the first line that is unlike its place in the file's first record.
    counts = body.counts[first : last + 1]
    is_unlike = counts != body.counts[: len(counts)]
    blamed = first + int(is_unlike.argmax())
    record = "this frequency" if blamed == first else f"the frequency in line {body.lines[first]}"
    needed = f"a file of {counted(ports, 'port')} has {size} for each, the frequency included"
    if overflows.any():
        raise source.fault(body.lines[blamed], f"{record} has too few or too many numbers; {needed}")
    cause = f"the data end, and the last frequency has only {counted(int(counts.sum()), 'number')}; {needed}"
    raise source.fault(body.lines[last], cause)


def _check_count(source: Source, header: Header, body: _Body, count: int) -> None:
    last_line = int(body.lines[-1])
    if header.frequencies not in (0, count):
        stated = f"line {header.places['number of frequencies']} states {header.frequencies:,} frequencies"
        raise source.fault(last_line, f"the data end after {count:,}, but {stated}")
    if body.has_end or not source.ends_within_a_line or last_line != source.last_line:
        return
    if header.version == 2:
        source.warn(last_line, "the file stops here without [End], so its last number may be cut short")
    elif source.last_number_is_short:
        source.warn(last_line, "the last number has fewer digits than those above it, so the file may be cut short")


def _in_hertz(frequency: Floats, exponent: int) -> Floats:
    """The decimal point is moved, since 1.001 times 1e9 is not quite the 1.001 GHz that a user types."""
    if not exponent:
        return frequency.copy()
    return np.array([float(Decimal(repr(value)).scaleb(exponent)) for value in frequency.tolist()])


def _as_complex(first: Floats, second: Floats, format: str) -> Complexes:
    """A magnitude of 0 is written as -inf dB, with any angle."""
    with np.errstate(all="ignore"):
        if format == "ri":
            return np.asarray(first + 1j * second)
        magnitude = 10 ** (first / 20) if format == "db" else first
        return np.where(magnitude == 0, 0, magnitude * np.exp(1j * np.radians(second)))


def _check_finite(source: Source, body: _Body, frequency: Floats, values: Complexes) -> None:
    """An entry that is NaN at every frequency was not measured. Any other value must be finite."""
    table = body.numbers.reshape(len(frequency), -1)
    is_unmeasured = np.isnan(table[:, 1::2]).all(axis=0)
    is_faulty = np.zeros(table.shape, bool)
    is_faulty[:, 0] = ~(np.isfinite(frequency) & (frequency >= 0))
    is_faulty[:, 1::2] = ~np.isfinite(values) & (~is_unmeasured | is_unmeasured.all())
    if is_faulty.any():
        place = int(is_faulty.argmax())
        cause = "a value is not finite" if place % table.shape[1] else "the frequency must be finite, and 0 or more"
        raise source.fault(body.line_of(place), cause)


def _port_impedances(source: Source, body: _Body, lines: Integers, ports: int) -> Complexes | None:
    """A comment has one for each port, or a whole matrix of which the diagonal counts. Any other is a remark."""
    impedances = np.full((len(lines), ports), np.nan, complex)
    stated = {line: numbers for line, numbers in body.port_impedances.items() if line > lines[0]}
    for line, numbers in stated.items():
        if len(numbers) in (2 * ports, 2 * ports**2):
            values = np.array(numbers).view(complex)
            impedances[np.searchsorted(lines, line) - 1] = values if len(values) == ports else values[:: ports + 1]
    is_missing = np.isnan(impedances).all(axis=1)
    if is_missing.all():
        return None
    if is_missing.any():
        cause = "other frequencies are followed by a comment with each port's impedance, and this one is not"
        raise source.fault(lines[is_missing.argmax()], cause)
    return impedances


def _rising(source: Source, frequency: Floats, lines: Integers) -> NDArray[np.bool_]:
    """Which records to keep. A sweep in segments repeats the frequencies at which they meet."""
    steps = np.diff(frequency, prepend=-1.0)
    if (steps < 0).any():
        index = int((steps < 0).argmax())
        cause = f"the frequencies must rise, but {frequency[index]:.9g} Hz follows {frequency[index - 1]:.9g} Hz"
        raise source.fault(lines[index], cause)
    if (is_repeat := steps == 0).any():
        doubt = f"this frequency is repeated. Only the first of each is kept, which leaves out {is_repeat.sum():,}"
        source.warn(lines[is_repeat.argmax()], doubt)
    return np.asarray(~is_repeat)
