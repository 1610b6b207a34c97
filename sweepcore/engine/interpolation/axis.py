"""The nodes along one axis of a box, and the polynomials that carry their values to the axis's other points.

The nodes are a discrete Leja sequence: each next one is the point of the axis at which the product of the distances to
the earlier ones is largest. Like Chebyshev's points they crowd towards the ends, and further ones can be added one at a
time. In Newton's form, the coefficient of each node is then by how much the earlier nodes missed its value.
"""

import numpy as np
from numpy.typing import NDArray

from sweepcore.kernels.jit import Floats

Indices = NDArray[np.intp]

_MOST_CANDIDATES = 2048
_WIDE = 3  # a ratio of the ends beyond which sizes and frequencies act through their logarithm


def is_monotonic(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


class Axis:
    """`nodes` are indices into the `values`, which rise or fall throughout. The first two nodes are the ends."""

    def __init__(self, values: Floats) -> None:
        magnitudes = abs(values[[0, -1]])
        is_wide = values[0] * values[-1] > 0 and magnitudes.max() > _WIDE * magnitudes.min()
        scaled = np.log(abs(values)) if is_wide else values
        self._places = (scaled - scaled[0]) / (scaled[-1] - scaled[0])  # from 0 to 1
        self._candidates = self._crowded(_MOST_CANDIDATES)
        self._product = self._places[self._candidates]  # the next polynomial at the candidates, before it is scaled
        self._scales: list[float] = []
        self.nodes = np.zeros(1, np.intp)

    def __len__(self) -> int:
        return len(self._places)

    def spread(self, count: int) -> Indices:
        """About so many of the axis's points, evenly along it and between its ends."""
        if count >= len(self):
            return np.arange(len(self))
        by_index = ((np.arange(count) + 0.5) / count * len(self)).astype(np.intp)
        # On a logarithmic scale, the first of a linear range's points lie far apart, and all of those are taken.
        is_sparse = np.diff(self._places, append=1) > 4 / count
        return np.union1d(by_index, np.flatnonzero(is_sparse))

    def _crowded(self, count: int) -> Indices:
        """At most so many of the axis's points, crowded towards its ends as Chebyshev's are."""
        if count >= len(self):
            return np.arange(len(self))
        wanted = np.sin(np.linspace(0, np.pi / 2, count)) ** 2
        return np.unique(np.minimum(np.searchsorted(self._places, wanted), len(self) - 1))

    def add_nodes(self, count: int) -> Indices:
        """Returns the new ones."""
        for _ in range(count):
            best = int(np.argmax(abs(self._product)))
            node = self._candidates[best]
            self._scales.append(float(self._product[best]))
            self._product = self._product / self._product[best] * (self._places[self._candidates] - self._places[node])
            self.nodes = np.append(self.nodes, node)
        return self.nodes[len(self.nodes) - count :]

    @property
    def most_nodes(self) -> int:
        return len(self._candidates)

    def basis(self, points: Indices | slice) -> Floats:
        """Newton's polynomials as [point, node]. Each is 0 at the earlier nodes, and largest, at 1, at its own."""
        factors = (self._places[points, None] - self._places[self.nodes[:-1]]) / self._scales
        return np.cumprod(np.column_stack([np.ones(len(factors)), factors]), axis=1, dtype=float)

    def coefficients(self, numbers: Floats, axis: int) -> Floats:
        """From the numbers at the nodes, which lie along that `axis` of the array, to the polynomials' weights."""
        first = np.moveaxis(numbers, axis, 0)
        weights = np.linalg.inv(self.basis(self.nodes)) @ first.reshape(len(first), -1)
        return np.moveaxis(weights.reshape(first.shape), 0, axis)
