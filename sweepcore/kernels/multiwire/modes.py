"""A line's modes from its matrices per metre: the one of a single row, the two of a pair, or all of them."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.kernels.jit import Complexes, Floats, Integers, kernel
from sweepcore.kernels.secondary import secondary
from sweepcore.tiling import Spread

_VALUES_A_TASK = 2**13  # of the matrices that one thread takes at once


class Line(NamedTuple):
    """A line at some points. Where its matrices are not finite, they hold a harmless unit matrix."""

    frequency: Floats  # Hz
    impedance: Complexes  # R + jωL, in ohm/m
    capacitance: Complexes  # C + G/jω, in F/m
    is_finite: NDArray[np.bool_]


class Mode(NamedTuple):
    impedance: Floats  # the magnitude of the characteristic impedance, in ohm
    attenuation: Floats  # Np/m


def line_of(
    frequency: Floats, resistance: Floats, inductance: Floats, capacitance: Floats, conductance: Floats
) -> Line:
    """From matrices in SI along the last two axes."""
    omega = 2 * math.pi * frequency[..., None, None]
    with np.errstate(all="ignore"):
        impedance = resistance + 1j * (omega * inductance)
        lossy = capacitance - 1j * np.where(omega > 0, conductance / omega, 0)
    is_finite = np.asarray((np.isfinite(impedance) & np.isfinite(lossy)).all(axis=(-2, -1)))
    keep, unit = is_finite[..., None, None], np.eye(impedance.shape[-1])
    return Line(frequency, np.where(keep, impedance, unit), np.where(keep, lossy, unit), is_finite)


def only_mode(line: Line) -> Mode:
    return _mode(line, line.impedance[:, 0, 0], line.capacitance[:, 0, 0])


def pair_modes(line: Line, pair: tuple[int, int]) -> tuple[Mode, Mode]:
    """The differential and the common mode of a pair of rows.

    Opposite currents and charges make the first, and equal voltages the second. Any other rows are grounded, so
    they have no voltage along the line and none across it.
    """
    rows, cols = np.ix_(pair, pair)
    admittance = np.linalg.inv(line.impedance)[:, rows, cols]
    capacitance = line.capacitance[:, rows, cols]
    differential = _mode(line, _opposed(admittance), 1 / _opposed(capacitance))
    common = _mode(line, 1 / admittance.sum(axis=(1, 2)), capacitance.sum(axis=(1, 2)))
    return differential, common


def _opposed(matrix: Any) -> Complexes:
    """(1, −1) M⁻¹ (1, −1)ᵀ for each 2 × 2 matrix M."""
    return matrix.sum(axis=(1, 2)) / (matrix[:, 0, 0] * matrix[:, 1, 1] - matrix[:, 0, 1] * matrix[:, 1, 0])


def _mode(line: Line, impedance: Complexes, capacitance: Complexes) -> Mode:
    """From one mode's impedance in ohm/m and complex capacitance in F/m."""
    omega = 2 * math.pi * np.where(line.frequency > 0, line.frequency, 1)
    resistance, inductance = impedance.real.copy(), impedance.imag / omega
    farads, loss_tangent = capacitance.real.copy(), -capacitance.imag / capacitance.real
    attenuation, phase, magnitude, angle = np.empty((4, len(impedance)))
    secondary(line.frequency, loss_tangent, resistance, inductance, farads, attenuation, phase, magnitude, angle)
    return Mode(np.where(line.is_finite, magnitude, np.nan), np.where(line.is_finite, abs(attenuation), np.nan))


def all_modes(line: Line, shape: tuple[int, ...], spread: Spread) -> tuple[Floats, Floats]:
    """Each mode's attenuation in Np/m and phase velocity in m/s, of the `shape` [design, frequency, mode].

    The modes are the eigenvalues of ZY. They are numbered from the fastest at the highest frequency, and followed
    downwards from there.
    """
    omega = np.broadcast_to(2 * math.pi * line.frequency, shape[:2])[..., None]
    falling = np.argsort(-omega, axis=1, kind="stable")
    products = np.broadcast_to(line.impedance @ line.capacitance, (*shape, shape[2]))
    eigenvalues = np.empty(shape, complex)
    followed = _followed_eigenvalues(np.take_along_axis(products, falling[..., None], 1), spread)
    np.put_along_axis(eigenvalues, falling, followed, 1)
    propagation = np.where(line.is_finite[..., None], _propagation(omega, eigenvalues), complex(np.nan, np.nan))
    phase_constant = np.where(omega > 0, propagation.imag, 1 + propagation.imag)  # the velocity falls to 0 at 0 Hz
    return abs(propagation.real), omega / phase_constant


def _propagation(omega: Floats | float, product: Complexes) -> Complexes:
    """γ = √(jω Z Y/jω), taken away from the root's branch cut, where a line without loss would lie."""
    return 1j * np.sqrt(-1j * omega * product)


def _followed_eigenvalues(products: Complexes, spread: Spread) -> Complexes:
    """Of matrices as [design, step, row, column], in an order that keeps each mode's shape from step to step."""
    designs, steps, count, _ = products.shape
    tasks = min(math.ceil(products.size / _VALUES_A_TASK), designs * steps)
    found = zip(*spread(_decompose, np.array_split(products.reshape(-1, count, count), tasks)), strict=True)
    values, vectors, inverses = (np.concatenate(each).reshape(designs, steps, count, -1) for each in found)
    # How much of one step's mode i lies in the next one's mode j, whatever the vectors' scales.
    likeness = abs((inverses[:, :-1] @ vectors[:, 1:]) * (inverses[:, 1:] @ vectors[:, :-1]).mT)
    order = np.empty((designs, steps, count), np.int64)
    order[:, 0] = np.argsort(_propagation(1.0, values[:, 0, :, 0]).imag, axis=1, kind="stable")
    _follow_modes(np.ascontiguousarray(np.nan_to_num(likeness)), order)
    return np.take_along_axis(values[..., 0], order, 2)


def _decompose(matrices: Complexes) -> tuple[Any, Any, Any]:
    values, vectors = np.linalg.eig(matrices)
    return values, vectors, np.linalg.inv(vectors)


@kernel
def _follow_modes(likeness: Floats, order: Integers) -> None:
    """Fill `order[row, step, mode]`, given its first step, with the eigenvalue that continues each mode.

    `likeness[row, step, i, j]` compares eigenvector i of a step with j of the next. The most alike are paired
    first, and it is used up.
    """
    modes = order.shape[2]
    successor = np.empty(modes, np.int64)
    for row, step in np.ndindex(likeness.shape[:2]):
        alike = likeness[row, step]
        for _ in range(modes):
            old = new = 0
            for i, j in np.ndindex(alike.shape):
                if alike[i, j] > alike[old, new]:
                    old, new = i, j
            successor[old] = new
            for k in range(modes):
                alike[old, k] = alike[k, new] = -1.0
        for mode in range(modes):
            order[row, step + 1, mode] = successor[order[row, step, mode]]
