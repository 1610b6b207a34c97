"""A cross-section of bars, and Galerkin's equations for J/σ + jω (mu0/2π) ∫ J (−ln r) = E in it.

In each bar J/√σ is a sum of products of a profile in x and one in y. They are orthonormal, so the resistance
matrix is the identity. A product's rank is the product of its factors' ranks, and low ranks are left out.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.kernels.busbar.coupling import gaussians, side_coupling
from sweepcore.kernels.busbar.profiles import Profiles, find_profiles, polynomials_at, sum_products
from sweepcore.kernels.busbar.store import Store
from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.kernels.tubes import skin_depth
from sweepcore.tiling import Spread

MOST_UNKNOWNS = 8000  # the matrix, its factor and the coarse copy then take 1.5 GB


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


class Side(NamedTuple):
    """All that the profiles along one side of a bar depend on, as `find_profiles` takes it. Sizes are in m."""

    length: float
    depth: float
    detail: float
    corners: tuple[tuple[float, float], ...]
    even: bool


def _sides(bars: Bars, depths: list[float]) -> Iterator[tuple[Side, Side]]:
    """Each bar's side along x and along y, for each bar's skin depth in m.

    It uses plain floats, which for a few bars are several times as fast as arrays.
    """
    centres, sizes = bars.centres.tolist(), bars.sides.tolist()
    # Where all the centres share a coordinate, the current is its own mirror image.
    even = [all(centre[axis] == centres[0][axis] for centre in centres) for axis in range(2)]
    for bar, ((x, y), (width, height), depth) in enumerate(zip(centres, sizes, depths, strict=True)):
        detail = depth
        corners = []  # of the other bars: the place along x and along y, and the gap to this bar
        for other, ((other_x, other_y), (other_width, other_height)) in enumerate(zip(centres, sizes, strict=True)):
            if other == bar:
                continue
            nearest = math.inf
            for u in (other_x - x - other_width / 2, other_x - x + other_width / 2):
                for v in (other_y - y - other_height / 2, other_y - y + other_height / 2):
                    gap = math.hypot(max(abs(u) - width / 2, 0), max(abs(v) - height / 2, 0))
                    corners.append((u, v, gap))
                    nearest = min(nearest, gap)
            detail = min(detail, max(nearest, min(other_width, other_height)))
        across = Side(width, depth, detail, _facing(corners, 0, width), even[0])
        upward = Side(height, depth, detail, _facing(corners, 1, height), even[1])
        yield across, upward


def _facing(corners: list[tuple[float, float, float]], axis: int, length: float) -> tuple[tuple[float, float], ...]:
    """The place and the gap of those of `_sides`' corners that lie opposite a side, and within its length of it."""
    gaps: dict[float, float] = {}
    for corner in corners:
        place, gap = corner[axis], corner[2]
        if abs(place) < length / 2 * (1 - 1e-9) and gap < length:
            # Of corners in line, the nearest one's peaks include the others'.
            gaps[place] = min(gap, gaps.get(place, gap))
    return tuple(sorted(gaps.items(), reverse=True))


class Unknowns(NamedTuple):
    """The products of profiles that a section keeps, bar after bar."""

    profiles: list[tuple[Profiles, Profiles]]  # each bar's, in x and in y
    kept: list[NDArray[np.bool_]]  # each bar's, as [profile in x, profile in y]
    ranks: Floats  # [unknown]
    starts: NDArray[np.intp]  # each bar's first unknown, and then their number
    least_rank: float  # which is above the one asked for if the section `is_full`
    is_full: bool  # whether `MOST_UNKNOWNS` has left some out
    is_resolved: bool  # whether the cells sufficed along every side


def _choose_unknowns(sides: tuple[tuple[Side, Side], ...], order: int, least_rank: float, store: Store) -> Unknowns:
    """The unknowns of at least `least_rank` that fit, for each bar's two sides and `order` polynomials to a cell."""

    def profiles_along(side: Side) -> Profiles:
        corners = np.reshape(side.corners, (-1, 2))
        return store.fetch(
            ("profiles", side, order, least_rank),
            lambda: find_profiles(side.length, side.depth, side.detail, corners, side.even, order, least_rank),
        )

    profiles = [(profiles_along(across), profiles_along(upward)) for across, upward in sides]
    ranks = [np.outer(across.ranks, upward.ranks) for across, upward in profiles]
    ranked = np.sort(np.concatenate(ranks, axis=None))[::-1]
    first_left_out = float(ranked[MOST_UNKNOWNS]) if len(ranked) > MOST_UNKNOWNS else 0.0
    least_kept = max(least_rank, math.nextafter(first_left_out, 1))
    kept = [rank >= least_kept for rank in ranks]
    return Unknowns(
        profiles,
        kept,
        ranks=np.concatenate([rank[chosen] for rank, chosen in zip(ranks, kept, strict=True)]),
        starts=np.cumsum([0] + [chosen.sum() for chosen in kept]),
        least_rank=least_kept,
        is_full=first_left_out >= least_rank,
        is_resolved=all(along.resolved for both in profiles for along in both),
    )


class Section:
    """The unknowns that serve angular frequencies up to `omega`, in rad/s: those of at least `least_rank`, if they fit.

    order: the number of polynomials on each cell.
    shared: the store of the call, if its geometries are to share their profiles and integrals.
    """

    def __init__(self, bars: Bars, omega: float, order: int, least_rank: float, shared: Store | None = None) -> None:
        self.bars = bars
        self._store = shared or Store()
        depths = np.minimum(skin_depth(omega / (2 * np.pi), bars.conductivities), bars.sides.max(axis=1) / 2).tolist()
        self._sides = tuple(_sides(bars, depths))
        unknowns = self._store.fetch(
            ("unknowns", self._sides, order, least_rank),
            lambda: _choose_unknowns(self._sides, order, least_rank, self._store),
        )
        self.profiles, self.kept, self.ranks, self.starts, self.least_rank, self.is_full, self.is_resolved = unknowns

        # The Gaussians must be far narrower than anything that the current density resolves.
        self.finest = min(1e-3 * float(bars.sides.min()), 1e-2 * min(depths))
        extent = math.hypot(*(np.ptp(bars.centres, axis=0) + bars.sides.max(axis=0)))
        if self._store.has_several_geometries:
            # Rounded outwards, so that neighbours have the same Gaussians. That moves a result by about 1e-8.
            self.finest = 2.0 ** math.floor(math.log2(self.finest))
            extent = 2.0 ** math.ceil(math.log2(extent))
        self._rates, self._weights = self._store.fetch(
            ("gaussians", self.finest, extent), lambda: gaussians(self.finest, extent)
        )
        self._resolution = order, least_rank, self.finest, extent  # all that an integral depends on, but its sides

    def feeds(self) -> Floats:
        """[phase, unknown]: the current that a unit of each unknown adds to each phase."""
        currents = np.zeros((self.bars.phases.max() + 1, self.starts[-1]))
        currents[self.bars.phases, self.starts[:-1]] = np.sqrt(self.bars.conductances)
        return currents

    def _integrals(self, p: int, q: int, axis: int, is_slope: bool = False) -> Floats:
        """`side_coupling` of two bars. Bars that are alike and in line share theirs."""
        one, other = self.profiles[p][axis], self.profiles[q][axis]
        offset = float(self.bars.centres[p, axis] - self.bars.centres[q, axis])
        return self._store.fetch(
            ("integrals", self._sides[p][axis], self._sides[q][axis], offset, is_slope, self._resolution),
            lambda: side_coupling(one, other, offset, self._rates, is_slope),
        )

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

    def _inductance_block(self, p: int, q: int) -> Floats:
        """Between the unknowns of two bars, in s. A bar's own block does not depend on where it lies."""

        def compute() -> Floats:
            return self._block(p, q, self._integrals(p, q, 0), self._integrals(p, q, 1))

        if p != q:
            return compute()
        key = "own block", self._sides[p], float(self.bars.conductivities[p]), self.least_rank, self._resolution
        return self._store.fetch(key, compute)

    def inductances(self, spread: Spread) -> Floats:
        """The inductance matrix, in seconds since the resistance matrix is the identity."""
        starts = self.starts
        matrix = np.empty((starts[-1], starts[-1]))

        def couple(pair: tuple[int, int]) -> None:
            rows, columns = (slice(starts[bar], starts[bar + 1]) for bar in pair)
            matrix[rows, columns] = block = self._inductance_block(*pair)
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
