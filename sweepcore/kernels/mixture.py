"""The capacitance of a cable with several causal dielectrics, at any frequency, from a few solutions.

Each permittivity is eps_r (1 + d tan δ), with one complex number d for all of them: see `dielectric.dispersion`. So the
complex capacitance is a function of d alone. In one dielectric it is the straight line C + d G/ω, through the values at
d = −j. In several it is curved, and the curvature is fitted here by a Chebyshev series in u = ln(1 + d tan δ), for the
greatest loss tangent. The function is singular only where a permittivity is negative, which is at Im u = ±π.
"""

import math

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from sweepcore.kernels.dielectric import RELAXATION_BAND, dispersion
from sweepcore.kernels.jit import Complexes, Floats, Integers

STATED_DISPERSION = -1j  # d at the frequency for which the dielectrics are stated
_MOST_SOLUTIONS = 24
_LEAST_SHARE = 0.05  # of its stated permittivity, down to which a very lossy dielectric is followed
_LEAST_TANGENT = 1e-12  # stands for no loss, so that the series keeps a span


class Mixture:
    """The dielectrics of some designs, from each one's greatest loss tangent and its `dielectric_frequency` in Hz."""

    def __init__(self, loss_tangent: Floats, stated_at: Floats) -> None:
        self._tangent = np.maximum(loss_tangent, _LEAST_TANGENT)[:, None]
        stated_at = stated_at[:, None]
        self._lag = dispersion(math.sqrt(math.prod(RELAXATION_BAND)), stated_at).imag  # in the middle of the band
        highest = np.log1p(self._tangent * dispersion(0.0, stated_at).real)
        fall = self._tangent * dispersion(1e3 * RELAXATION_BAND[1], stated_at).real
        lowest = np.log1p(np.maximum(fall, _LEAST_SHARE - 1))
        self._centre = (highest + lowest) / 2
        self._half_width = (highest - lowest) / 2

    def solutions_needed(self, tolerance: Floats) -> Integers:
        """For each design, so that the series meets this relative tolerance in G."""
        gain = np.arcsinh(math.pi / self._half_width[:, 0])  # nepers for each term
        needed = np.ceil(-np.log(tolerance) / gain) + 1
        return np.clip(needed, 2, _MOST_SOLUTIONS).astype(np.int64)

    def nodes(self, count: int) -> Complexes:
        """The values of d at which to solve, as [design, node]."""
        return np.expm1(self._centre + self._half_width * chebpts1(count)) / self._tangent + 1j * self._lag

    def fit(self, curvature: Complexes) -> Floats:
        """The series as [design, term, row, col], from the curvature at the `nodes` as [design, node, row, col].

        Only the imaginary parts are fitted, since the error of C would swamp a small G. The real parts follow from
        them, as for any causal function, and from the curvature being 0 at the stated frequency.
        """
        designs, count = curvature.shape[:2]
        basis = self._basis(self.nodes(count), count + 1)[..., 1:]
        terms = np.linalg.solve(basis.imag, curvature.imag.reshape(designs, count, -1))
        stated = self._basis(np.full((designs, 1), STATED_DISPERSION), count + 1)[..., 1:]
        constant = -stated.real @ terms
        return np.concatenate([constant, terms], axis=1).reshape(designs, count + 1, *curvature.shape[2:])

    def curvature(self, terms: Floats, dispersions: Complexes) -> Complexes:
        """The series as [design, point, row, col], at the values of d given as [design, point]."""
        designs, count = terms.shape[:2]
        flat = self._basis(dispersions, count) @ terms.reshape(designs, count, -1)
        return flat.reshape(designs, -1, *terms.shape[2:])

    def _basis(self, dispersions: Complexes, count: int) -> Complexes:
        change = self._tangent * dispersions
        # NumPy's complex log1p loses the digits of a small argument.
        size = np.log1p(change.real * (2 + change.real) + change.imag**2) / 2
        logarithm = size + 1j * np.arctan2(change.imag, 1 + change.real)
        return np.asarray(chebvander((logarithm - self._centre) / self._half_width, count - 1))
