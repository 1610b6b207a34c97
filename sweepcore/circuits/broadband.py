"""A line as a SPICE subcircuit that holds over a band, of only R, C, E, G and T elements."""

import itertools
import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from sweepcore.circuits.characteristics import Characteristics, characteristics, passive_networks
from sweepcore.circuits.line import Line
from sweepcore.circuits.scattering import OHMS, of_rows, scattering
from sweepcore.errors import ParameterError, ValidityWarning, warn
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.kernels.lines.foster import log_spaced

MOST_ROWS = 12
_FEWEST_FREQUENCIES = 8
_WIDEST_GAP = 2  # the ratio of neighbouring frequencies
_ERROR = 1e-3  # in any S-parameter
_FLAT = 0.1  # d ln R / d ln f, below which the resistance is near that at 0 Hz
_GAIN = 1 + 1e-6
_POLES_A_DECADE = ((3, 4), (4, 5), (5, 6))  # of Z and Y, and of the characteristics; tried in turn
_CHECKS_A_RADIAN = 4  # of the line's phase
_MOST_CHECKED_ENTRIES = 20_000  # frequencies × rows², which take about a second
_PEAKS = 8  # of the error, which are looked at closely
_CHECKS_A_PEAK = 15
_BETWEEN_CHECKS = 1.1  # how much higher the error may be where it was not checked
_INNER = 1e3  # ohm, of the circuit's own nodes


def elements(line: Line) -> tuple[list[str], list[str]]:
    """The comments that a user must read, and the elements."""
    _check_band(line)
    samples = _without_gaps(line) if line.can_be_computed else line
    _warn_of_samples(samples)
    check = _DenseCheck(samples) if line.can_be_computed else partial(_error_at_samples, line)
    tried: list[tuple[bool, float, float, int, Characteristics]] = []
    for of_networks, of_characteristics in _POLES_A_DECADE:
        fitted = characteristics(*passive_networks(samples, of_networks), line.frequency[-1], of_characteristics)
        error, gain = check(fitted), fitted.gain(line.frequency[-1])
        tried.append((gain > _GAIN, error, gain, len(tried), fitted))
        if gain <= _GAIN and error <= _ERROR:
            break
    is_active, error, gain, _, fitted = min(tried)
    if is_active:
        warn(f"the circuit is not passive: it has a gain of up to {gain - 1:.1e}, and may ring on", ValidityWarning)
    if not error <= _ERROR:
        advice = ". A constant loss tangent is not causal; give a dielectric_frequency" if line.is_acausal else ""
        warn(f"the circuit's S-parameters are up to {error:.1e} off those of the line{advice}", ValidityWarning)
    where = "where" if line.can_be_computed else f"and at the result's {len(line.frequency)} frequencies"
    band = f"{line.frequency[0]:.9g} to {line.frequency[-1]:.9g} Hz"
    comments = [
        f"valid from {band}, {where} its S-parameters hold {_rounded_up(error):.0e}",
        f"keep the time step below {fitted.delays.min() / 2:.3g} s, half the shortest delay",
    ]
    return comments, _netlist(fitted)


def _rounded_up(error: float) -> float:
    """To one digit, with room for a peak between the frequencies that were checked."""
    if not 0 < error < math.inf:
        return error
    unit = 10 ** math.floor(math.log10(error))
    return float(unit * math.ceil(_BETWEEN_CHECKS * error / unit))


def _check_band(line: Line) -> None:
    frequency, rows = line.frequency[line.frequency > 0], line.resistance.shape[-1]
    if len(frequency) < _FEWEST_FREQUENCIES:
        raise ParameterError(
            f"the result has several frequencies, but a broadband circuit needs at least {_FEWEST_FREQUENCIES} above "
            "0 Hz; sweep more, or give the one frequency at which the circuit should hold"
        )
    if rows > MOST_ROWS:
        raise ParameterError(f"a broadband circuit has at most {MOST_ROWS} rows, not {rows}")


def _warn_of_samples(line: Line) -> None:
    frequency = line.frequency[line.frequency > 0]
    resistance = np.trace(line.resistance, axis1=1, axis2=2) / line.size
    if line.frequency[0] and resistance[0] > _ERROR * OHMS:
        slope = np.log(resistance[1] / resistance[0]) / np.log(frequency[1] / frequency[0])
        if slope > _FLAT:
            warn(
                f"the resistance is still rising at the lowest frequency, {frequency[0]:.3g} Hz, so a step will settle "
                f"at a wrong level; start the sweep lower, such as at {min(frequency[0] / 100, 1e3):.3g} Hz",
                ValidityWarning,
            )
    if (gap := (frequency[1:] / frequency[:-1]).max()) > _WIDEST_GAP:
        warn(
            f"two neighbouring frequencies are {gap:.3g} times apart, and the circuit is unchecked between them; "
            "sweep about ten a decade",
            ValidityWarning,
        )


def _without_gaps(line: Line) -> Line:
    """The line with further frequencies where its own lie too far apart to decide the fit."""
    above_zero = line.frequency[line.frequency > 0]
    gaps = [(low, high) for low, high in itertools.pairwise(above_zero) if high > _WIDEST_GAP * low]
    if not gaps:
        return line
    added = [log_spaced(low, high, per_decade=10)[1:-1] for low, high in gaps]
    return line.at(np.union1d(line.frequency, np.concatenate(added)))


class _DenseCheck:
    """A circuit's greatest error over the whole band, against the line as its model computes it."""

    def __init__(self, line: Line) -> None:
        low, high = line.frequency[line.frequency > 0][[0, -1]]
        # The error ripples with the line's phase, since the ports do not match it.
        ripples = math.ceil(_CHECKS_A_RADIAN * line.propagation[-1].imag.max())
        even = np.linspace(low, high, min(ripples, _MOST_CHECKED_ENTRIES // line.size**2))
        self._line = line.at(np.unique(np.concatenate([line.frequency, log_spaced(low, high, per_decade=30), even])))
        self._scattering = scattering(self._line, OHMS)

    def __call__(self, fitted: Characteristics) -> float:
        """A resonance may be sharper than the steps, so the worst places are then looked at closely."""
        frequency = self._line.frequency
        errors = _errors(fitted, self._line, self._scattering)
        worst = np.argsort(errors)[-_PEAKS:]
        below = frequency[np.maximum(worst - 1, 0)]
        above = frequency[np.minimum(worst + 1, len(frequency) - 1)]
        close = self._line.at(np.unique(np.linspace(below, above, _CHECKS_A_PEAK)))
        return float(np.append(errors, _errors(fitted, close, scattering(close, OHMS))).max())


def _error_at_samples(line: Line, fitted: Characteristics) -> float:
    return float(_errors(fitted, line, scattering(line, OHMS)).max())


def _errors(fitted: Characteristics, line: Line, exact: Complexes) -> Floats:
    """The greatest error of any S-parameter, at each of the line's frequencies."""
    even, odd = fitted.halves(2j * np.pi * line.frequency, OHMS)
    return np.asarray(abs(of_rows(line, (even + odd) / 2, (even - odd) / 2) - exact).max(axis=(1, 2)))


class _Netlist(list[str]):
    """Inner nodes count from node 0, since their currents in a `ref` that is not ground would stall a simulator."""

    def element(self, kind: str, *fields: str | float) -> None:
        words = (field if isinstance(field, str) else repr(float(field)) for field in fields)
        self.append(f"{kind}{len(self) + 1} {' '.join(words)}")

    def sum(self, node: str, terms: Iterable[tuple[str, float]], of_pins: Iterable[tuple[str, float]] = ()) -> None:
        """A node that holds a weighted sum of voltages. Those of the pins count from `ref`."""
        self.element("R", node, "0", _INNER)
        for reference, listed in (("0", terms), ("ref", of_pins)):
            for control, gain in listed:
                if gain:
                    self.element("G", "0", node, control, reference, gain / _INNER)

    def with_lags(self, node: str, poles: Iterable[float]) -> list[str]:
        """The node, and further ones that hold its voltage times p / (s + p)."""
        nodes = [node]
        self.element("E", f"{node}b", "0", node, "0", 1)
        for index, pole in enumerate(poles):
            nodes.append(f"{node}_{index}")
            self.element("R", f"{node}b", nodes[-1], _INNER)
            self.element("C", nodes[-1], "0", 1 / (_INNER * pole))
        return nodes

    def delayed(self, node: str, source: str, delay: float) -> None:
        self.element("E", f"{node}s", "0", source, "0", 1)
        self.element("T", f"{node}s", "0", node, "0", f"Z0={_INNER:g} TD={float(delay)!r}")
        self.element("R", node, "0", _INNER)


def _netlist(fitted: Characteristics) -> list[str]:
    net = _Netlist()
    for end, other in (("near", "far"), ("far", "near")):
        _add_end(net, fitted, end, other)
    return net


def _add_end(net: _Netlist, fitted: Characteristics, end: str, other: str) -> None:
    """For each mode, nodes hold u, y = Yc u, the current i, and the wave w = y + i that leaves for the other end."""
    modes, to_modes = range(len(fitted.shapes)), np.linalg.inv(fitted.shapes)
    pins = [f"{end}{row + 1}" for row in modes]
    slow_currents = [net.with_lags(f"{end}_i{mode}", [fitted.corner])[1] for mode in modes]
    voltages = [net.with_lags(f"{end}_u{mode}", fitted.poles) for mode in modes]
    arriving = []
    for (group, delay), mode in ((each, mode) for each in enumerate(fitted.delays) for mode in modes):
        if (shares := fitted.propagation[group, :, :, mode]).any():
            net.delayed(node := f"{end}_d{group}m{mode}", f"{other}_w{mode}", delay)
            arriving.append((net.with_lags(node, fitted.poles), shares))
    for mode in modes:
        u, y, i, w = (f"{end}_{letter}{mode}" for letter in "uyiw")
        net.sum(u, zip(slow_currents, -fitted.ends[mode], strict=True), zip(pins, to_modes[mode], strict=True))
        net.sum(y, (term for k in modes for term in zip(voltages[k], fitted.admittance[:, mode, k], strict=True)))
        net.sum(
            i, [(y, 1), *(term for nodes, shares in arriving for term in zip(nodes, -shares[:, mode], strict=True))]
        )
        net.sum(w, [(y, 1), (i, 1)])
        net.element("R", pins[mode], "ref", 1e12)  # a path at 0 Hz, without which a simulator refuses the node
        for pin, share in zip(pins, to_modes[mode], strict=True):
            net.element("G", pin, "ref", i, "0", share)
