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

    def inductances(self, spread: Spread) -> Floats:
        """The inductance matrix, in seconds since the resistance matrix is the identity."""
        bars, starts = self.bars, self.starts
        extent = math.hypot(*(np.ptp(bars.centres, axis=0) + bars.sides.max(axis=0)))
        # The Gaussians must be far narrower than anything that the current density resolves.
        rates, weights = gaussians(min(1e-3 * bars.sides.min(), 1e-2 * self.depths.min()), extent)
        by_id = {id(profiles): profiles for both in self.profiles for profiles in both}
        matrix = np.empty((starts[-1], starts[-1]))

        @functools.lru_cache(128)  # bars that are alike and in line share their integrals
        def integrals(one: int, other: int, offset: float) -> Floats:
            return side_coupling(by_id[one], by_id[other], offset, rates)

        def couple(pair: tuple[int, int]) -> None:
            p, q = pair
            ids = [map(id, self.profiles[bar]) for bar in pair]
            across, upward = map(integrals, *ids, bars.centres[p] - bars.centres[q])
            across = across * weights * (LOOP_INDUCTANCE * np.sqrt(bars.conductivities[[p, q]]).prod())
            rows, columns = slice(starts[p], starts[p + 1]), slice(starts[q], starts[q + 1])
            # Ranks fall, so each profile in x pairs with the first few in y.
            counts = self.kept[p].sum(axis=1)
            products = (upward[:count].reshape(-1, len(rates)) @ across[i].T for i, count in enumerate(counts) if count)
            first, second = np.nonzero(self.kept[q])
            strips = [each.reshape(-1, upward.shape[1], across.shape[1])[:, second, first] for each in products]
            matrix[rows, columns] = block = np.concatenate(strips)
            matrix[columns, rows] = block.T

        pairs = list(itertools.combinations_with_replacement(range(len(self.profiles)), 2))
        couple(pairs[0])  # alone, or threads would race to work out the integrals that all bars share
        spread(couple, pairs[1:])
        return matrix

    def density(self, unknowns: Complexes, x: Floats, y: Floats) -> Complexes:
        """J in A/m² at these points; zero outside the metal."""
        out = np.zeros(len(x), complex)
        for bar, (across, upward) in enumerate(self.profiles):
            products = np.zeros(self.kept[bar].shape, complex)
            products[self.kept[bar]] = unknowns[self.starts[bar] : self.starts[bar + 1]]
            products *= math.sqrt(self.bars.conductivities[bar])
            cells = np.linalg.multi_dot([across.coefficients, products, upward.coefficients.T])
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
