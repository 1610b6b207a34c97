"""A line over a band of frequencies, by the method of characteristics.

Z and Y are first fitted by passive networks. In the modes that the line has at infinite frequency, the current into
either end is then i = Yc u − H (Yc u + i)', where the prime marks the other end. Yc and H are fitted on fixed real
poles, and each entry of H takes the delays of its two modes. Below a low corner the line is short, and its
resistance moves to the ends, u = v − ends · corner / (s + corner) · i. That keeps Yc finite and H = 1 at 0 Hz.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sweepcore.circuits.line import Line
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.kernels.lines.coupled import modes_of
from sweepcore.kernels.lines.foster import Foster, as_real, log_spaced, passive_fit

_BEYOND = 30  # how far the poles reach, over the highest frequency
_CORNER = 0.01  # over the delay
_ONE_DELAY = 1e-4  # rad at the highest frequency, within which two modes share a delay
_NEGLIGIBLE = 1e-7


class Characteristics(NamedTuple):
    shapes: Floats  # T, with V = T v and I = T⁻ᵀ i
    corner: float  # 1/s
    ends: Floats  # the resistance at either end, in modes
    poles: Floats  # 1/s
    admittance: Floats  # Yc as [constant and then poles, mode, mode]
    delays: Floats  # s
    propagation: Floats  # H as [delay, constant and then poles, mode, mode]

    def halves(self, s: Complexes, ohms: float) -> tuple[Complexes, Complexes]:
        """The reflections when both ends are driven alike, and oppositely. They are S11 + S21 and S11 − S21."""
        basis, unit = _lags(s, self.poles), np.eye(len(self.shapes))
        admittance = np.tensordot(basis, self.admittance, 1)
        delayed = np.exp(-np.outer(s, self.delays))[:, :, None] * basis[:, None]
        propagation = np.tensordot(delayed, self.propagation, 2)
        ends = self.ends * (self.corner / (s + self.corner))[:, None, None]

        def reflection(sign: int) -> Complexes:
            taken = (unit - sign * propagation) @ admittance
            of_voltage = taken @ np.linalg.inv(self.shapes)
            of_current = (unit + sign * propagation + taken @ ends) @ self.shapes.T / ohms
            return np.linalg.solve(of_voltage + of_current, of_current - of_voltage)

        return reflection(1), reflection(-1)

    def gain(self, highest: float) -> float:
        """The norm of S, at its largest up to 1,000 times the highest frequency in Hz. Passive is at most 1."""
        s = 1j * log_spaced(self.poles[0] / 100, 2e3 * np.pi * highest, per_decade=300)
        return max(np.linalg.norm(half, 2, axis=(1, 2)).max() for half in self.halves(s, 50.0))


def passive_networks(line: Line, per_decade: int) -> tuple[Foster, Foster]:
    """Z in ohm and Y in S, of the whole length."""
    above_zero = line.frequency > 0
    frequency, series, shunt = line.frequency[above_zero], line.impedance[above_zero], line.admittance[above_zero]
    poles = 2 * np.pi * log_spaced(frequency[0] / 3, 5 * frequency[-1], per_decade)
    resistance, conductance = (np.trace(each.real, axis1=1, axis2=2) for each in (series, shunt))
    # Samples that crowd together, as those of an even grid do at its top, count less each.
    sparseness = np.sqrt(np.gradient(np.log(frequency)))
    direct = None if above_zero.all() else line.resistance[0]
    fitted = passive_fit(frequency, series, direct, poles, resistance / sparseness)
    nothing = np.zeros_like(line.capacitance[0])
    if not conductance.any():
        return fitted, Foster(np.empty(0), np.array([nothing, line.capacitance[-1]]))
    # An error in Y counts against the whole line's loss, which the metal sets at low frequencies.
    loss = conductance + resistance * abs(np.trace(shunt, axis1=1, axis2=2) / np.trace(series, axis1=1, axis2=2))
    return fitted, passive_fit(frequency, shunt, nothing, poles, loss / sparseness)


def characteristics(series: Foster, shunt: Foster, highest: float, per_decade: int) -> Characteristics:
    """For the line of these totals, up to the `highest` frequency in Hz."""
    top = 2 * np.pi * highest
    shapes, delay = _lossless_modes(series, shunt, top)
    inverse = np.linalg.inv(shapes)
    series, shunt = (
        Foster(series.poles, inverse @ series.terms @ inverse.T),
        Foster(shunt.poles, shapes.T @ shunt.terms @ shapes),
    )
    resistance = series.terms[0]
    corner = _CORNER / (delay.max() * max(1, np.linalg.eigvalsh(resistance).max()))
    slowest = min([corner, *_poles_in_use(series), *_poles_in_use(shunt)])
    poles = log_spaced(slowest / 2, _BEYOND * top, per_decade)

    # Modes of different speed beat, so evenly spaced samples join the logarithmic ones.
    even = np.arange(1, 3000) * min(0.5 / max(np.ptp(delay), 1e-30), _BEYOND * top / 300)
    s = 1j * np.union1d(log_spaced(slowest / 30, 10 * _BEYOND * top, 30), even[even < 3 * _BEYOND * top])
    inner = series.at(s) - resistance * (corner / (s + corner))[:, None, None]
    modes = modes_of(s, inner, shunt.at(s) / s[:, None, None])
    propagation = (modes.currents * np.exp(-modes.gamma)[:, None]) @ modes.from_currents
    admittance = (modes.currents * modes.gamma[:, None]) @ modes.from_voltages

    weight = np.sqrt(np.gradient(np.log(s.imag)) / (1 + (s.imag / top) ** 2))
    groups = np.cumsum(np.append(0, np.diff(delay) * top > _ONE_DELAY))
    delays = delay[np.unique(groups, return_index=True)[1]]
    fitted = (
        _fit_admittance(s, poles, admittance, weight),
        _fit_propagation(s, poles, propagation, weight, groups, delays),
    )
    return Characteristics(shapes, corner, resistance / 2, poles, fitted[0], delays, fitted[1])


def _lossless_modes(series: Foster, shunt: Foster, top: float) -> tuple[Floats, Floats]:
    """The shapes in which L and C at infinite frequency are diagonal and each mode has 1 ohm, and the delays in s."""
    from scipy.linalg import eigh

    inductance, capacitance = series.terms[1], shunt.terms[1]
    tie = 1e-7 * series.at(np.array([1j * top]))[0].real / top  # settles the shapes of modes of equal speed
    squares, shapes = eigh(capacitance @ (inductance + tie) @ capacitance, capacitance)
    return shapes * squares**0.25, np.sqrt(squares)


def _poles_in_use(network: Foster) -> Iterator[float]:
    return (pole for pole, residue in zip(network.poles, network.terms[2:], strict=True) if residue.any())


def _lags(s: Complexes, poles: Floats) -> Complexes:
    return np.column_stack([np.ones(len(s)), poles / (s[:, None] + poles)])


def _ridge_fit(columns: Complexes, target: Complexes, weight: Floats, ridge: float) -> Floats:
    count = columns.shape[1]
    matrix = np.vstack([as_real(columns * weight[:, None]), ridge * np.eye(count)])
    return np.asarray(np.linalg.lstsq(matrix, np.append(as_real(target * weight), np.zeros(count)))[0], float)


def _fit_admittance(s: Complexes, poles: Floats, exact: Complexes, weight: Floats) -> Floats:
    basis, fitted = _lags(s, poles), np.zeros((len(poles) + 1, *exact.shape[1:]))
    for i, j in np.argwhere(abs(exact).max(axis=0) > _NEGLIGIBLE):
        fitted[:, i, j] = _ridge_fit(
            basis, exact[:, i, j], weight / np.sqrt(abs(exact[:, i, i] * exact[:, j, j])), 1e-9
        )
    return fitted


def _fit_propagation(
    s: Complexes, poles: Floats, exact: Complexes, weight: Floats, groups: Floats, delays: Floats
) -> Floats:
    """Every function of the fit vanishes at 0 Hz, so H stays exactly 1 there; and errors count against 1 − H."""
    rising, delayed = 1 - _lags(s, poles)[:, 1:], np.exp(-np.outer(s, delays))
    weight = weight / np.minimum(np.linalg.norm(np.eye(len(groups)) - exact, axis=(1, 2)), 1)
    fitted = np.zeros((len(delays), len(poles) + 1, *exact.shape[1:]))
    for i, j in np.argwhere(abs(exact).max(axis=0) > _NEGLIGIBLE):
        first, *other = used = sorted({groups[i], groups[j]})
        columns = [delayed[:, [each]] * rising for each in used] + [delayed[:, other] - delayed[:, [first]]]
        found = _ridge_fit(np.hstack(columns), exact[:, i, j] - (i == j) * delayed[:, first], weight, 1e-6)
        residues, constant = np.split(found, [len(used) * len(poles)])
        for each, own in zip(used, residues.reshape(len(used), -1), strict=True):
            fitted[each, :, i, j] = np.append(own.sum(), -own)
        fitted[other, 0, i, j] += constant
        fitted[first, 0, i, j] += (i == j) - constant.sum()
    return fitted
