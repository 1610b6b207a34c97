"""The few functions along one side of a bar from which any current density in it can be built.

Candidates are skin layers of every depth at both ends, and peaks of every width opposite the neighbours' corners.
Their singular vectors are the profiles, ranked by singular value and held as polynomials on graded cells.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.jit import Complexes, Floats, inline, kernel
from sweepcore.kernels.quadrature import gauss_legendre

MOST_CELLS = 64
_GROWTH = 1.3  # the logarithm of the ratio of neighbouring cells


class Profiles(NamedTuple):
    """Orthonormal functions of the position from the bar's centre. The first is the constant."""

    edges: Floats
    coefficients: Floats  # [cell and degree, profile], of Legendre polynomials with a mean square of one
    ranks: Floats  # falling from one; leaving out a profile costs about the square of its rank
    resolved: bool  # false where it would take more than `MOST_CELLS`

    @property
    def order(self) -> int:
        """The number of polynomials on each cell."""
        return len(self.coefficients) // (len(self.edges) - 1)


_DEGREES = np.arange(1.0, 32.0)
_RECURRENCE = _DEGREES / np.sqrt(4 * _DEGREES**2 - 1)
_RECIPROCALS = 1 / _RECURRENCE


@inline
def legendre(fraction: float, out: Floats) -> None:
    """The polynomials at a point from 0 to 1 across a cell."""
    before, value = 0.0, 1.0
    for degree in range(out.size):
        out[degree] = value
        before, value = _RECURRENCE[degree] * value, ((2 * fraction - 1) * value - before) * _RECIPROCALS[degree]


@functools.cache
def _projection(order: int) -> Floats:
    """[degree, node]: takes values at a cell's Gauss nodes to coefficients."""
    nodes, weights = gauss_legendre(order)
    return (np.polynomial.legendre.legvander(2 * nodes - 1, order - 1) * np.sqrt(2 * np.arange(order) + 1)).T * weights


@kernel
def _walk(side: float, places: Floats, scales: Floats, step: float) -> Floats:
    """Positions across the side, each `step` times the least of scale + distance beyond the one before."""
    positions = [-0.5 * side]
    while positions[-1] < 0.5 * side:
        room = math.inf
        for place in range(places.size):
            room = min(room, scales[place] + abs(positions[-1] - places[place]))
        positions.append(min(positions[-1] + step * room, 0.5 * side))
    return np.array(positions)


def find_profiles(
    side: float, depth: float, detail: float, corners: Floats, even: bool, order: int, least_rank: float
) -> Profiles:
    """`corners` lists the position along the side and the distance of neighbours' corners.

    `depth` is the skin depth. `detail` is the same, or less where a small neighbour's field varies more quickly.
    """
    places, gaps = np.concatenate([[-side / 2, side / 2], corners[:, 0]]), np.concatenate([[0, 0], corners[:, 1]])
    step = 0.05
    walk = _walk(side, places, 0.5 * np.maximum(gaps, detail), step)
    cells = math.ceil((len(walk) - 1) * step / _GROWTH)
    edges = np.interp(np.linspace(0, len(walk) - 1, min(cells, MOST_CELLS) + 1), np.arange(len(walk)), walk)
    widths = np.diff(edges)
    x = (edges[:-1, None] + widths[:, None] * gauss_legendre(order)[0])[..., None]

    lengths = np.exp(np.arange(math.log(min(detail, side) / 30), math.log(2 * max(depth, side)), 0.4))
    # Below the skin depth there is only a small neighbour's ln r, and below that the corners' weak r² ln r.
    weights = np.minimum(lengths / depth, 1) ** 0.5 * np.minimum(lengths / detail, 1) ** 2.5

    def candidates(x: Floats) -> Complexes:
        layers = [np.exp(-(1 + 1j) * (side / 2 + sign * x) / lengths) for sign in (1, -1)]
        return np.stack(layers + [1 / (x - place + 1j * (gap + lengths)) for place, gap in corners], axis=2)

    values = (candidates(x) + candidates(-x) if even else candidates(x)).reshape(len(widths), order, -1)
    roots = np.repeat(np.sqrt(widths), order)[:, None]
    vectors = roots * (_projection(order) @ values).reshape(len(roots), -1)
    vectors *= np.outer([1, 1] + [0.5] * len(corners), weights).ravel() / np.linalg.norm(vectors, axis=0)
    constant = roots * (np.arange(len(roots))[:, None] % order == 0) / math.sqrt(side)
    vectors -= constant @ (constant.T @ vectors)
    shapes, ranks, _ = np.linalg.svd(np.hstack([vectors.real, vectors.imag]), full_matrices=False)
    kept = ranks >= least_rank
    ranks = np.concatenate([[1], ranks[kept] / np.hypot(1, ranks[kept])])
    return Profiles(edges, np.hstack([constant, shapes[:, kept]]) / roots, ranks, cells <= MOST_CELLS)


@inline
def _locate(edges: Floats, x: float, out: Floats) -> int:
    """The index of the first polynomial of the cell that holds x; `out` gets their values."""
    cell = 0
    while cell < edges.size - 2 and x > edges[cell + 1]:
        cell += 1
    legendre((x - edges[cell]) / (edges[cell + 1] - edges[cell]), out)
    return cell * out.size


@kernel
def sample(x_edges: Floats, y_edges: Floats, coefficients: Complexes, x: Floats, y: Floats, out: Complexes) -> None:
    """Evaluate products of polynomials at the points that lie in the bar, its surface included."""
    order = len(coefficients) // (x_edges.size - 1)
    across, upward = np.empty(order), np.empty(order)
    for point in range(out.size):
        if max(abs(x[point]) / x_edges[-1], abs(y[point]) / y_edges[-1]) <= 1 + 1e-9:
            row, column = _locate(x_edges, x[point], across), _locate(y_edges, y[point], upward)
            total = 0j
            for i in range(order):
                for j in range(order):
                    total += across[i] * upward[j] * coefficients[row + i, column + j]
            out[point] = total
