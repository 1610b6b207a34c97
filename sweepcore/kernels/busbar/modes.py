"""A large system (1 + jωL) c = Bᵀ E with B c = I, reduced to the few modes that its terminals see.

Each mode is a shorted winding with a time constant τ and a coupling g to the phases, so that
Z = R₀ + jωL₀ + ω² Σ g gᵀ/(1 + jωτ).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.kernels.jit import Complexes, Floats, kernel, summing_kernel


class Modes(NamedTuple):
    """A line whose last phase returns the currents of the others."""

    resistance: Floats  # at direct current
    inductance: Floats  # at direct current
    times: Floats  # [mode]
    couplings: Floats  # [phase, mode]
    patterns: Floats  # [phase and then mode, unknown]: of a unit direct current in each phase, and of each mode

    def impedance(self, omegas: Floats) -> tuple[Floats, Floats]:
        """R in ohm/m and L in H/m, each as [frequency, row, col]."""
        resistance, inductance = (np.tile(matrix, (len(omegas), 1, 1)) for matrix in (self.resistance, self.inductance))
        _add_modes(omegas, self.times, self.couplings, resistance, inductance)
        return resistance, inductance

    def amplitudes(self, omega: Floats | float, currents: Complexes) -> Complexes:
        """Those of the `patterns`, for these currents in all phases but the return."""
        induced = -1j * omega * (currents @ self.couplings) / (1 + 1j * omega * self.times)
        return np.concatenate([currents, induced], axis=-1)

    def embedded(self, kept: NDArray[np.bool_]) -> "Modes":
        """The same modes in a larger system, of whose unknowns they use the `kept` ones."""
        patterns = np.zeros((len(self.patterns), len(kept)))
        patterns[:, kept] = self.patterns
        return self._replace(patterns=patterns)


@summing_kernel
def _add_modes(omegas: Floats, times: Floats, couplings: Floats, resistance: Floats, inductance: Floats) -> None:
    """Add ω² Σ g gᵀ/(1 + jωτ) to R + jωL."""
    responses = np.empty(times.size)
    for point in range(omegas.size):
        for mode in range(times.size):
            responses[mode] = omegas[point] ** 2 / (1 + (omegas[point] * times[mode]) ** 2)
        for row in range(len(couplings)):
            for col in range(row + 1):
                loss = screening = 0.0
                for mode in range(times.size):
                    term = responses[mode] * couplings[row, mode] * couplings[col, mode]
                    loss += term
                    screening += term * times[mode]
                resistance[point, row, col] = resistance[point, col, row] = resistance[point, row, col] + loss
                inductance[point, row, col] = inductance[point, col, row] = inductance[point, row, col] - screening


@summing_kernel
def _dot(one: Floats, other: Floats, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += one[i] * other[i]
    return total


@kernel
def _subtract(target: Floats, factor: float, source: Floats, count: int) -> None:
    for i in range(count):
        target[i] -= factor * source[i]


@kernel
def _extend(lower: Floats, basis: Floats, count: int) -> int:
    """Block Lanczos on (lower·lowerᵀ)⁻¹ from the first `count` rows of `basis`; returns how many rows it filled.

    The triangular solves are written out because SciPy's hold the interpreter's lock.
    """
    size, start = len(lower), 0
    while start < count < len(basis):
        block = basis[start:count].copy()
        for i in range(size):
            for k in range(len(block)):
                block[k, i] = (block[k, i] - _dot(lower[i], block[k], i)) / lower[i, i]
        for i in range(size - 1, -1, -1):
            for k in range(len(block)):
                block[k, i] /= lower[i, i]
                _subtract(block[k], block[k, i], lower[i], i)
        start = count
        for k in range(min(len(block), len(basis) - count)):
            vector = block[k]
            before = _dot(vector, vector, size)
            for _ in range(2):  # a second pass of Gram-Schmidt restores what rounding took from the first
                for known in range(count):
                    _subtract(vector, _dot(vector, basis[known], size), basis[known], size)
            after = _dot(vector, vector, size)
            if after > 1e-24 * before:  # or else only rounding is left, and the direction is dropped
                _subtract(basis[count], -1 / math.sqrt(after), vector, size)
                count += 1
    return count


def reduce_to_modes(matrix: Floats, feeds: Floats, shift: float, steps: int) -> Modes:
    """Project L on the Krylov space of (L + shift)⁻¹ and B. The projection is passive, and exact at direct current."""
    phases, size = feeds.shape
    roots = np.linalg.norm(feeds, axis=1)  # of each phase's conductance
    basis = np.zeros((min(phases * (steps + 1), size), size))
    basis[:phases] = feeds / roots[:, None]
    diagonal = matrix.diagonal().copy()
    np.fill_diagonal(matrix, diagonal + shift)
    lower = np.asarray(np.linalg.cholesky(matrix), float)
    np.fill_diagonal(matrix, diagonal)
    basis = basis[: _extend(lower, basis, phases)]
    reduced = basis @ matrix @ basis.T
    times, shapes = np.linalg.eigh(reduced[phases:, phases:])
    loops = np.column_stack([np.eye(phases - 1), -np.ones(phases - 1)]) / roots
    return Modes(
        resistance=loops @ loops.T,
        inductance=loops @ reduced[:phases, :phases] @ loops.T,
        times=times,
        couplings=loops @ reduced[:phases, phases:] @ shapes,
        patterns=np.vstack([loops @ basis[:phases], shapes.T @ basis[phases:]]),
    )
