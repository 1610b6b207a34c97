"""A cross-section of bars, and Galerkin's equations for J/σ + jω (mu0/2π) ∫ J (−ln r) = E in it.

In each bar J/√σ is a sum of products of a profile in x and one in y. They are orthonormal, so the resistance
matrix is the identity. A product's rank is the product of its factors' ranks, and low ranks are left out.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.kernels.busbar.coupling import gaussians, side_coupling
from sweepcore.kernels.busbar.profiles import Profiles, find_profiles, polynomials_at, sum_products
from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.kernels.tubes import skin_depth
from sweepcore.tiling import Spread

MOST_UNKNOWNS = 8000  # the matrix, its factor and the coarse copy then take 1.5 GB
_MOST_KEPT = 128  # integrals of pairs of sides
_CORNERS = np.array([[-0.5, -0.5], [-0.5, 0.5], [0.5, -0.5], [0.5, 0.5]])


class Bars(NamedTuple):
    """Endless parallel bars, in SI. Phases count from 0, and the highest is the return."""

    centres: Floats  # [bar, axis]
    sides: Floats  # [bar, axis]
    conductivities: Floats
    phases: NDArray[np.intp]

    @property
    def conductances(self) -> Floats:
        return self.conductivities * self.sides.prod(axis=1)

    @property
    def loop_resistances(self) -> Floats:
        """Of each phase and the return, at direct current."""
        resistances = 1 / np.bincount(self.phases, self.conductances)
        return resistances[:-1] + resistances[-1]


class Section:
    """The unknowns that serve angular frequencies up to `omega`: those of at least `least_rank`, if they fit."""

    def __init__(self, bars: Bars, omega: float, order: int, least_rank: float) -> None:
        self.bars = bars
        self.depths = np.minimum(skin_depth(omega / (2 * np.pi), bars.conductivities), bars.sides.max(axis=1) / 2)
        self.profiles = list(self._find_profiles(order, least_rank))
        ranks = [np.outer(across.ranks, upward.ranks) for across, upward in self.profiles]
        ranked = np.sort(np.concatenate(ranks, axis=None))[::-1]
        first_left_out = ranked[MOST_UNKNOWNS] if len(ranked) > MOST_UNKNOWNS else 0.0
        self.is_full = first_left_out >= least_rank
        self.is_resolved = all(profiles.resolved for both in self.profiles for profiles in both)
        self.least_rank = max(least_rank, np.nextafter(first_left_out, 1))
        self.kept = [rank >= self.least_rank for rank in ranks]
        self.ranks = np.concatenate([rank[kept] for rank, kept in zip(ranks, self.kept, strict=True)])
        self.starts = np.cumsum([0] + [kept.sum() for kept in self.kept])
        # The Gaussians must be far narrower than anything that the current density resolves.
        self.finest = min(1e-3 * bars.sides.min(), 1e-2 * self.depths.min())
        extent = math.hypot(*(np.ptp(bars.centres, axis=0) + bars.sides.max(axis=0)))
        self._rates, self._weights = gaussians(self.finest, extent)
        self._known: dict[tuple[int, int, float, bool], Floats] = {}

    def _find_profiles(self, order: int, least_rank: float) -> Iterator[tuple[Profiles, Profiles]]:
        centres, sides = self.bars.centres, self.bars.sides
        even = (centres == centres[0]).all(axis=0)  # then the current is its own mirror image

        @functools.cache
        def profiles(
            side: float, depth: float, detail: float, corners: tuple[tuple[float, float], ...], even: bool
        ) -> Profiles:
            return find_profiles(side, depth, detail, np.reshape(corners, (-1, 2)), even, order, least_rank)

        for bar, depth in enumerate(self.depths):
            corners = (centres - centres[bar])[:, None] + _CORNERS * sides[:, None]
            gaps = np.linalg.norm(np.maximum(abs(corners) - sides[bar] / 2, 0), axis=2)
            detail = min(depth, np.delete(np.maximum(gaps.min(axis=1), sides.min(axis=1)), bar).min())
            both = []
            for side, places, mirrored in zip(sides[bar], corners.transpose(2, 0, 1), even, strict=True):
                facing = (abs(places) < side / 2 * (1 - 1e-9)) & (gaps < side)
                # Of corners in line, the nearest one's peaks include the others'.
                nearest = dict(sorted(zip(places[facing], gaps[facing], strict=True), reverse=True))
                both.append(profiles(side, depth, detail, tuple(nearest.items()), mirrored))
            yield both[0], both[1]

    def feeds(self) -> Floats:
        """[phase, unknown]: the current that a unit of each unknown adds to each phase."""
        currents = np.zeros((self.bars.phases.max() + 1, self.starts[-1]))
        currents[self.bars.phases, self.starts[:-1]] = np.sqrt(self.bars.conductances)
        return currents

    def _integrals(self, p: int, q: int, axis: int, is_slope: bool = False) -> Floats:
        """`side_coupling` of two bars. Bars that are alike and in line share theirs."""
        one, other = self.profiles[p][axis], self.profiles[q][axis]
        offset = self.bars.centres[p, axis] - self.bars.centres[q, axis]
        key = id(one), id(other), offset, is_slope
        if (found := self._known.get(key)) is None:
            found = side_coupling(one, other, offset, self._rates, is_slope)
            if len(self._known) < _MOST_KEPT:
                self._known[key] = found
        return found

    def _block(self, p: int, q: int, across: Floats, upward: Floats) -> Floats:
        """Between the unknowns of two bars, from the integrals along each axis."""
        across = across * self._weights * (LOOP_INDUCTANCE * np.sqrt(self.bars.conductivities[[p, q]]).prod())
        # Ranks fall, so each profile in x pairs with the first few in y.
        counts = self.kept[p].sum(axis=1)
        products = (
            upward[:count].reshape(-1, len(self._rates)) @ across[i].T for i, count in enumerate(counts) if count
        )
        first, second = np.nonzero(self.kept[q])
        return np.concatenate(
            [each.reshape(-1, upward.shape[1], across.shape[1])[:, second, first] for each in products]
        )

    def inductances(self, spread: Spread) -> Floats:
        """The inductance matrix, in seconds since the resistance matrix is the identity."""
        starts = self.starts
        matrix = np.empty((starts[-1], starts[-1]))

        def couple(pair: tuple[int, int]) -> None:
            rows, columns = (slice(starts[bar], starts[bar + 1]) for bar in pair)
            matrix[rows, columns] = block = self._block(*pair, self._integrals(*pair, 0), self._integrals(*pair, 1))
            matrix[columns, rows] = block.T

        pairs = list(itertools.combinations_with_replacement(range(len(self.profiles)), 2))
        couple(pairs[0])  # alone, or threads would race to work out the integrals that all bars share
        spread(couple, pairs[1:])
        return matrix

    def inductance_slopes(self, pair: tuple[int, int]) -> tuple[Floats, Floats]:
        """The derivatives of two bars' block by the first one's x and y, in s/m."""
        across, upward = self._integrals(*pair, 0), self._integrals(*pair, 1)
        by_x, by_y = (self._integrals(*pair, axis, is_slope=True) for axis in range(2))
        return self._block(*pair, by_x, upward), self._block(*pair, across, by_y)

    def products(self, unknowns: Complexes, bar: int) -> Complexes:
        """A bar's current density, as [profile in x, profile in y]."""
        products = np.zeros(self.kept[bar].shape, complex)
        products[self.kept[bar]] = unknowns[self.starts[bar] : self.starts[bar + 1]]
        return products * math.sqrt(self.bars.conductivities[bar])

    def density(self, unknowns: Complexes, x: Floats, y: Floats) -> Complexes:
        """J in A/m² at these points; zero outside the metal."""
        out = np.zeros(len(x), complex)
        for bar, (across, upward) in enumerate(self.profiles):
            cells = np.linalg.multi_dot([across.coefficients, self.products(unknowns, bar), upward.coefficients.T])
            u, v = x - self.bars.centres[bar, 0], y - self.bars.centres[bar, 1]
            inside = np.maximum(abs(u) / across.edges[-1], abs(v) / upward.edges[-1]) <= 1 + 1e-9
            out[inside] = sum_products(cells, *polynomials_at(across, u[inside]), *polynomials_at(upward, v[inside]))
        return out

    def vertices(self) -> tuple[Floats, Floats]:
        """The x and y of all the cells' corners."""
        grids = [
            np.reshape(np.meshgrid(x + across.edges, y + upward.edges), (2, -1))
            for (x, y), (across, upward) in zip(self.bars.centres, self.profiles, strict=True)
        ]
        x, y = np.hstack(grids)
        return x, y
