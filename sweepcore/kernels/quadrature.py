"""Quadrature rules, for module-level constants."""

import numpy as np

from sweepcore.kernels.jit import Floats


def gauss_legendre(count: int) -> tuple[Floats, Floats]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2
