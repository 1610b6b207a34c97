"""One root between 0 and 1 for each of many points, where the function may be undefined over part of the way."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.kernels.jit import Floats

Indices = NDArray[np.intp]
# From positions (one, or one for each point) and their points; NaN if undefined.
Miss = Callable[[Floats, Indices], Floats]

_NEIGHBOUR = 1e-7
_HALVINGS = 40  # towards the edge of what is defined, which they find to 1e-12


class Ends(NamedTuple):
    """One end of a bracket for each of some points."""

    position: Floats
    miss: Floats

    def of(self, chosen: NDArray[np.bool_]) -> "Ends":
        return Ends(self.position[chosen], self.miss[chosen])


class Search:
    """`miss` is relative to the target: a root has `aim` or less, and over `accept` a change of sign is a jump."""

    def __init__(self, miss: Miss, count: int, aim: float, accept: float) -> None:
        self._miss, self._aim, self._accept = miss, aim, accept
        self.roots = np.full(count, np.nan)

    def run(self, points: Indices, segments: int) -> None:
        """Fill in the `roots` of these points. Where the ends show none, so many segments are searched one by one."""
        start = self._ends(0.0, points)
        self._try(points, start, self._ends(1.0, points))
        for segment in range(1, segments + 1):
            unsolved = np.isnan(self.roots[points])
            if not unsolved.any():
                break
            points = points[unsolved]
            stop = self._ends(segment / segments, points)
            self._try(points, start.of(unsolved), stop)
            start = stop

    def around(self, points: Indices, positions: Floats) -> None:
        """Search to either side of a position that is known to be possible, for the points that have one."""
        for end in (0.0, 1.0):
            is_open = ~np.isnan(positions) & np.isnan(self.roots[points])
            if is_open.any():
                chosen, inside = points[is_open], positions[is_open]
                self._try(chosen, Ends(inside, self._miss(inside, chosen)), self._ends(end, chosen))

    def _ends(self, position: float, points: Indices) -> Ends:
        return Ends(np.full(len(points), position), self._miss(np.array(position), points))

    def _try(self, points: Indices, one: Ends, other: Ends) -> None:
        if np.isnan(one.miss).any() or np.isnan(other.miss).any():
            one, other = self._narrowed(points, one, other)
        crossing = one.miss * other.miss <= 0
        if crossing.any():
            self._refine(points[crossing], one.of(crossing), other.of(crossing))

    def _narrowed(self, points: Indices, one: Ends, other: Ends) -> tuple[Ends, Ends]:
        """Where one end is undefined, halve the way to it until the sign changes or the edge is reached."""
        swapped = np.isnan(one.miss)
        near = Ends(*(np.where(swapped, theirs, own) for own, theirs in zip(one, other, strict=True)))
        far = Ends(*(np.where(swapped, own, theirs) for own, theirs in zip(one, other, strict=True)))
        for _ in range(_HALVINGS):
            pending = np.flatnonzero(np.isnan(far.miss) & ~np.isnan(near.miss))
            if not pending.size:
                break
            middle = (near.position[pending] + far.position[pending]) / 2
            miss = self._miss(middle, points[pending])
            same_side = miss * near.miss[pending] > 0
            for end, moved in ((near, same_side), (far, ~same_side)):
                end.position[pending[moved]] = middle[moved]
                end.miss[pending[moved]] = miss[moved]
        return near, far

    def _refine(self, points: Indices, one: Ends, other: Ends) -> None:
        from scipy.optimize.elementwise import find_root  # a slow import, which every study would otherwise wait for

        def miss(position: Floats, chosen: Indices) -> Floats:
            for known in (one, other):  # SciPy starts by asking for both ends
                if position.shape == known.position.shape and (position == known.position).all():
                    return known.miss
            return self._miss(position, chosen.astype(np.intp, copy=False))

        tolerances = {"fatol": self._aim, "xatol": 1e-16}
        with np.errstate(all="ignore"):
            root = find_root(miss, (one.position, other.position), args=(points,), tolerances=tolerances, maxiter=100)
        met = abs(root.f_x) <= self._accept
        # Beside a target near 0, even rounding is a large miss. But unlike a jump, a root beats its neighbours by far.
        if (doubtful := ~met & np.isfinite(root.f_x)).any():
            beside = (np.clip(root.x[doubtful] + step, 0, 1) for step in (-_NEIGHBOUR, _NEIGHBOUR))
            nearest = np.minimum(*(abs(self._miss(position, points[doubtful])) for position in beside))
            met[doubtful] = abs(root.f_x[doubtful]) <= 1e-3 * nearest
        self.roots[points[met]] = root.x[met]
