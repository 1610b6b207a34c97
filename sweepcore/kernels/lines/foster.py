"""Z or Y away from the frequency axis, as a Foster network with fixed real poles."""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.jit import Complexes, Floats

_ROUNDS = 40  # of the passive fit


class Foster(NamedTuple):
    """constant + s (slope + Σ residue p / (s + p)): cells of R ∥ L in series for Z, or R-C branches for Y."""

    poles: Floats  # 1/s
    terms: Floats  # matrices: the constant, the slope, and then the residues

    def at(self, s: Complexes) -> Complexes:
        return np.asarray(np.tensordot(_basis(s, self.poles), self.terms, 1))


def log_spaced(low: float, high: float, per_decade: float) -> Floats:
    return np.geomspace(low, high, math.ceil(per_decade * math.log10(high / low)) + 1)


def as_real(values: Complexes, axis: int = 0) -> Floats:
    return np.concatenate([values.real, values.imag], axis)


def _basis(s: Complexes, poles: Floats) -> Complexes:
    return np.column_stack([np.ones(len(s)), s, s[:, None] * poles / (s[:, None] + poles)])


def fit_terms(frequency: Floats, values: Complexes, constant: Floats, poles: Floats) -> Floats:
    """The `terms` for each design's values[design, frequency, row, col], by least squares; frequencies are in Hz.

    An error counts against the real part, since that is how it enters both the loss and the phase.
    """
    designs, rows = len(values), values.shape[-1]
    scale = np.trace(values.real, axis1=2, axis2=3)[..., None]
    basis = as_real(_basis(2j * np.pi * frequency, poles)[:, 1:] / scale, axis=1)
    target = as_real((values - constant[:, None]).reshape(designs, len(frequency), -1) / scale, axis=1)
    norms = np.linalg.norm(basis, axis=1, keepdims=True)
    left, sizes, right = np.linalg.svd(basis / norms, full_matrices=False)
    inverse = np.where(sizes > 1e-11 * sizes[:, :1], 1 / sizes, 0)[..., None]
    found = right.mT @ (inverse * (left.mT @ target)) / norms.mT
    return np.concatenate([constant[:, None], found.reshape(designs, -1, rows, rows)], axis=1)


def passive_fit(frequency: Floats, values: Complexes, constant: Floats | None, poles: Floats, scale: Floats) -> Foster:
    """A fit whose terms are all positive semidefinite, and which is therefore passive at every frequency.

    The terms are sums of v vᵀ with weights from non-negative least squares. Each round offers every term the
    directions in which the error falls fastest. Without a `constant`, that is fitted too. Errors count against `scale`.
    """
    from scipy.optimize import nnls

    rows, first = values.shape[-1], int(constant is not None)
    basis = as_real(_basis(2j * np.pi * frequency, poles)[:, first:] / scale[:, None])
    rest = values if constant is None else values - constant
    norms = np.linalg.norm(basis, axis=0)
    orthogonal, basis = np.linalg.qr(basis / norms)
    target = orthogonal.T @ as_real(rest.reshape(len(frequency), -1) / scale[:, None])

    found, owners, squares = np.zeros((len(norms), rows * rows)), np.empty(0, int), np.empty((0, rows * rows))
    for _ in range(1 if rows == 1 else _ROUNDS):
        descent = basis.T @ (target - basis @ found)
        directions = np.linalg.eigh(np.reshape([descent, found], (2, -1, rows, rows)))[1].mT.reshape(-1, rows)
        owners = np.concatenate([owners, np.tile(np.repeat(np.arange(len(norms)), rows), 2)])
        squares = np.vstack([squares, (directions[:, :, None] * directions[:, None]).reshape(len(directions), -1)])
        columns = (basis[:, None, owners] * squares.T).reshape(-1, len(owners))
        weights = nnls(columns, target.ravel(), maxiter=100 * len(owners))[0]
        found = np.zeros_like(found)
        np.add.at(found, owners, weights[:, None] * squares)
        owners, squares = owners[weights > 0], squares[weights > 0]
    terms = (found / norms[:, None]).reshape(-1, rows, rows)
    return Foster(poles, terms if constant is None else np.concatenate([constant[None], terms]))
