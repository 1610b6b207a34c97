"""The lowest of a fit's valleys.

Least squares finds the bottom of the valley in which it starts. A curve that ripples, as the loss of a mismatched line
does, has a valley for each way in which the model's ripples can fall on the measured ones. So each unknown's interval
is scanned, as finely as the ripples need, and the search starts again from the lowest valleys that the scans show.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from sweepcore.design.least_squares import Objective, Solution, descend
from sweepcore.design.unknowns import Unknown, centred
from sweepcore.inputs.display import with_unit
from sweepcore.kernels.jit import Floats

FAR = 0.2  # the residuals over the data, in the root mean square
_STARTS_AN_UNKNOWN = 12
_MOST_STARTS = 1000
_RIPPLE_PROBES = (np.arange(6) + 0.5) / 6  # positions at which the length of the ripples is measured
_LONGEST_STEP = 0.02  # of the differences there
_FAINTEST_RIPPLE = 1e-5  # of the measured values
_POINTS_A_RIPPLE = 10
_FEWEST_SCANNED, _MOST_SCANNED = 24, 20_000
_MOST_SCANNED_VALUES = 30_000_000  # positions times measured values
_VALUES_AT_ONCE = 2**21
_SHARPENED = 64  # valleys of a scan whose depth is found more exactly
_RESTARTS = 4  # in each round
_MOST_ROUNDS = 4
_ROUGH_DEPTH = 1e-4  # the relative accuracy of the cost by which valleys are compared
_AS_GOOD = 6.0  # a difference in χ² that chance gives in one fit of seventy
_MOST_UNEXPLAINED = 0.5  # of the height of the hills beside the best valley
_WORTH_A_FRESH_START = 0.02  # the same


class Landscape(Objective, Protocol):
    size: float  # the cost of missing each value by its whole size
    rounding: float  # the cost below which a fit is exact

    def phase_rate(self, slopes: Floats) -> float:
        """If the output is a phase, the fastest that these slopes of the residuals turn it, in rad. Otherwise 0."""


class _Valley(NamedTuple):
    cost: float
    position: Floats


class _Scan(NamedTuple):
    """Along one unknown, through the best solution so far."""

    valleys: list[_Valley]  # those beyond a hill
    hill: float  # the cost on the lower of the two hills beside the solution; infinite if there is none


class ValleySearch:
    def __init__(self, landscape: Landscape, sought: Sequence[Unknown]) -> None:
        self._landscape = landscape
        self._sought = sought
        self._solutions: list[Solution] = []
        self._tried: list[Floats] = []
        self._scans: list[_Scan] = []
        self._too_wide: set[str] = set()  # the unknowns whose intervals could not be scanned whole

    def run(self) -> Solution | None:
        """The best fit, or None if no start is possible."""
        starts = self._first_starts()
        if not starts:
            return None
        first = self._kept(starts[0].position, descend(self._landscape, starts[0].position))
        best, self._scans = self._deepened(first, self._beyond_a_hill(starts[1 : 1 + 2 * _RESTARTS], first))
        if len(self._sought) == 1:
            return best
        # One unknown's ripples may show only at the right value of another, so a poor fit is tried afresh.
        for start in starts[1 : 1 + _RESTARTS]:
            if not (self._missed_ripples(best, _WORTH_A_FRESH_START) or self._is_far_off(best)):
                break
            other, scans = self._deepened(self._sounded(start.position), [])
            if self._is_lower(other, best):
                best, self._scans = descend(self._landscape, other.position), scans
        return best

    def _deepened(self, best: Solution, valleys: list[_Valley]) -> tuple[Solution, list[_Scan]]:
        """Move on to a lower valley for as long as the scans show one. The last scans are returned too."""
        for _ in range(_MOST_ROUNDS):
            scans = [self._scan(best, axis) for axis in range(len(self._sought))]
            valleys = valleys + [valley for scan in scans for valley in scan.valleys]
            # A fit that follows the ripples lies far below its hills, and only a valley as deep could match it.
            deep_enough = 3 * best.cost + 0.1 * min(scan.hill for scan in scans)
            untried = [one for one in valleys if one.cost < deep_enough and not self._was_tried(one.position)]
            untried.sort(key=lambda valley: valley.cost)
            others = [self._sounded(valley.position) for valley in untried[:_RESTARTS]]
            lowest = min(others, key=lambda solution: solution.cost, default=best)
            if not self._is_lower(lowest, best):
                break
            best = descend(self._landscape, lowest.position)
            valleys = []
        return best, scans

    def _is_lower(self, one: Solution, other: Solution) -> bool:
        return one.cost < (1 - 1e-6) * other.cost - self._landscape.rounding

    def _is_far_off(self, best: Solution) -> bool:
        """Whether there are other valleys, and the fit misses the data by much of their size and more than sigma."""
        is_noise = self._landscape.scatter_is_known and best.cost < 2 * len(best.residuals)
        is_far = best.cost > FAR**2 * self._landscape.size and not is_noise
        return is_far and any(scan.valleys for scan in self._scans)

    def _missed_ripples(self, best: Solution, share: float) -> str:
        """The name of an unknown along which the fit leaves a pattern of over this share of the hills, or nothing."""
        # Noise is unrelated from one value to the next, and a pattern that the fit has missed is not.
        pattern = float(best.residuals[1:] @ best.residuals[:-1])
        if self._is_exact(best) or pattern < 4 * best.cost / math.sqrt(len(best.residuals)):
            return ""
        noise = best.cost - pattern
        for unknown, scan in zip(self._sought, self._scans, strict=True):
            if pattern > share * (scan.hill - noise):
                return unknown.parameter.name
        return ""

    def doubt(self, best: Solution) -> str:
        """Why the solution that `run` gave may lie in the wrong valley, or nothing."""
        if rival := self._rival(best):
            values = (
                f"{unknown.parameter.name} = {with_unit(float(unknown.at(position)), unknown.parameter.units)}"
                for unknown, position in zip(self._sought, rival.position, strict=True)
            )
            return f"{', '.join(values)} fits about as well; narrow the bounds to choose, or measure more widely"
        if self._is_exact(best):
            return ""
        wrong_valley = "so the fit may have stopped in the wrong valley"
        if self._too_wide:
            names = " and ".join(sorted(self._too_wide))
            return f"the interval of {names} holds too many ripples to search them all, {wrong_valley}; narrow it"
        if name := self._missed_ripples(best, _MOST_UNEXPLAINED):
            advice = f"check that the bounds of {name} hold its true value"
            return f"the best fit does not follow the ripples of the data, {wrong_valley}; {advice}"
        if self._is_far_off(best):
            return f"the model's curve ripples and lies far from the data, {wrong_valley}"
        return ""

    def _first_starts(self) -> list[_Valley]:
        """The lowest first. Where none of a few is possible, many more are tried, since those cost little."""
        for count in (_STARTS_AN_UNKNOWN * len(self._sought), _MOST_STARTS):
            starts = centred(_even_positions(count, len(self._sought)), self._sought)
            costs = self._costs(starts)
            if np.isfinite(costs).any():
                order = np.argsort(costs, kind="stable")
                return [_Valley(costs[index], starts[index]) for index in order if np.isfinite(costs[index])]
        return []

    def _sounded(self, start: Floats) -> Solution:
        """Most valleys are wrong ones, in which the last digits would take many steps."""
        return self._kept(start, descend(self._landscape, centred(start, self._sought), _ROUGH_DEPTH))

    def _kept(self, start: Floats, solution: Solution) -> Solution:
        self._solutions.append(solution)
        self._tried += [start, solution.position]
        return solution

    def _distance(self, one: Floats, other: Floats) -> Floats:
        return abs(centred(one - other + 0.5, self._sought) - 0.5)

    def _was_tried(self, position: Floats) -> bool:
        return any(self._distance(position, tried).max() < self._landscape.step for tried in self._tried)

    def _is_exact(self, solution: Solution) -> bool:
        return solution.cost <= self._landscape.rounding

    def _least_hill(self, solution: Solution) -> float:
        """The least rise in the cost that is more than the noise of the data."""
        variance = 1.0 if self._landscape.scatter_is_known else solution.cost / len(solution.residuals)
        return variance + self._landscape.rounding

    def _costs(self, positions: Floats, made_up_for: Floats | None = None) -> Floats:
        """The sums of squares, infinite where impossible, and less their parts along some orthonormal columns."""
        values = len(self._solutions[0].residuals) if self._solutions else 1
        costs = []
        for part in np.array_split(positions, min(1 + len(positions) * values // _VALUES_AT_ONCE, len(positions))):
            residuals = self._landscape.residuals(part)
            if made_up_for is not None:
                residuals = residuals - residuals @ made_up_for @ made_up_for.T
            costs.append(np.square(residuals).sum(axis=1))
        return np.nan_to_num(np.concatenate(costs), nan=np.inf, posinf=np.inf)

    def _beyond_a_hill(self, starts: list[_Valley], best: Solution) -> list[_Valley]:
        """The starts from which the straight way to the solution leads uphill first. They may lie off the scans."""
        if len(self._sought) == 1 or not starts or self._is_exact(best):
            return []
        shares = np.array([0.2, 0.5, 0.8])[:, None]
        ways = np.vstack([start.position + shares * (best.position - start.position) for start in starts])
        heights = self._costs(ways).reshape(len(starts), -1).max(axis=1)
        least_hill = self._least_hill(best)
        return [start for start, height in zip(starts, heights, strict=True) if height > start.cost + least_hill]

    def _ripples(self, best: Solution, axis: int) -> float:
        """How many ripples an unknown's interval holds, by the residuals' curvature over their slope."""
        step = self._landscape.step
        slope, rate, phase_rate = self._derivatives(best, axis, step)
        # Over a short step a model's own noise looks like curvature too. Unlike a ripple, it fades over a longer one.
        while rate > 2 * math.pi and 3 * step < min(1 / rate, _LONGEST_STEP):
            step = min(1 / rate, _LONGEST_STEP)
            slope, rate, _ = self._derivatives(best, axis, step)
        least_height = max(self._least_hill(best), _FAINTEST_RIPPLE**2 * self._landscape.size)
        if slope**2 <= least_height * rate**2:
            rate = 0.0
        return max(rate, phase_rate) / (2 * math.pi)

    def _derivatives(self, best: Solution, axis: int, step: float) -> tuple[float, float, float]:
        """The residuals' greatest slope along an unknown, their curvature over that slope, and a phase's rate."""
        trials = _along(best.position, axis, (_RIPPLE_PROBES + step * np.array([[-1], [0], [1]])).ravel())
        before, middle, after = np.split(self._landscape.residuals(trials), 3)
        first = self._landscape.change(before, middle) / step
        second = self._landscape.change(middle, after) / step
        slopes = np.nan_to_num((first + second) / 2)
        slope = np.linalg.norm(slopes, axis=1).max()
        curvature = np.linalg.norm(np.nan_to_num(second - first), axis=1).max() / step
        return slope, curvature / slope if slope else 0.0, self._landscape.phase_rate(slopes)

    def _scan(self, best: Solution, axis: int) -> _Scan:
        needed = max(math.ceil(_POINTS_A_RIPPLE * self._ripples(best, axis)), _FEWEST_SCANNED)
        count = min(needed, _MOST_SCANNED, max(_MOST_SCANNED_VALUES // len(best.residuals), _FEWEST_SCANNED))
        if count < needed:
            self._too_wide.add(self._sought[axis].parameter.name)
        # What cannot be scanned whole is scanned around the solution.
        first = np.clip(round(best.position[axis] * needed - count / 2), 0, needed - count)
        places = (first + 0.5 + np.arange(count)) / needed
        # The other unknowns stay where they are. To first order they could make up for these parts of the residuals.
        others = np.delete(best.jacobian, axis, axis=1)[:, ~np.delete(best.idle, axis)]
        made_up_for = np.linalg.qr(others).Q
        costs = self._costs(_along(best.position, axis, places), made_up_for)

        indices, hill = _valleys_beside(costs, np.searchsorted(places, best.position[axis]), self._least_hill(best))
        if not len(indices):
            return _Scan([], math.inf)
        lowest = indices[np.argsort(costs[indices])[:_SHARPENED]]
        valleys = list(map(_Valley, costs[lowest], _along(best.position, axis, places[lowest])))
        if len(valleys) > _RESTARTS:
            valleys = self._sharpened(valleys, axis, 1 / needed, made_up_for)
        return _Scan(valleys, hill)

    def _sharpened(self, valleys: list[_Valley], axis: int, spacing: float, made_up_for: Floats) -> list[_Valley]:
        """The same valleys nearer to their bottoms, which a scan seldom meets, so that they can be ranked."""
        costs = np.array([valley.cost for valley in valleys])
        positions = np.array([valley.position for valley in valleys])
        for shift in spacing / np.array([3, -3, 9, -9, 27, -27]):
            moved = _along(positions[0], axis, positions[:, axis] + shift)
            moved_costs = self._costs(moved, made_up_for)
            positions = np.where((moved_costs < costs)[:, None], moved, positions)
            costs = np.minimum(costs, moved_costs)
        return list(map(_Valley, costs, positions))

    def _rival(self, best: Solution) -> Solution | None:
        """A solution in another valley that the data cannot tell from the best one."""
        if best.entangled.any() or best.idle.any():  # then a whole line of solutions is as good, and is warned of
            return None
        spare = max(len(best.residuals) - len(self._sought), 1)
        variance = 1.0 if self._landscape.scatter_is_known else best.cost / spare
        reach = np.fmax(4 * best.error, 10 * self._landscape.step)
        for other in sorted(self._solutions, key=lambda solution: solution.cost):
            is_as_good = other.cost - best.cost < _AS_GOOD * variance + self._landscape.rounding
            if is_as_good and (self._distance(other.position, best.position) > reach).any():
                return other
        return None


def _even_positions(count: int, unknowns: int) -> Floats:
    """Positions as [trial, unknown] that fill the unit cube evenly from its centre: multiples of irrational steps.

    Sobol's points would serve too, but importing them takes far longer than a small fit does.
    """
    ratio = 2.0
    for _ in range(30):  # to the golden ratio's like in this many dimensions
        ratio = (1 + ratio) ** (1 / (unknowns + 1))
    steps = ratio ** -np.arange(1.0, unknowns + 1)
    return np.asarray((0.5 + np.arange(count)[:, None] * steps) % 1)


def _along(position: Floats, axis: int, places: Floats) -> Floats:
    """Trials that differ from a position in one unknown."""
    trials = np.tile(position, (len(places), 1))
    trials[:, axis] = np.clip(places, 0, 1)
    return trials


def _valleys_beside(costs: Floats, own: np.intp, least_hill: float) -> tuple[np.ndarray, float]:
    """The local minima that a hill parts from the solution, which lies just before index `own`; and the lower hill."""
    padded = np.pad(costs, 1, constant_values=np.inf)
    is_minimum = (costs < padded[:-2]) & (costs <= padded[2:])
    indices, hills = [], []
    for outwards in (np.arange(own - 1, -1, -1), np.arange(own, len(costs))):
        highest = np.maximum.accumulate(costs[outwards])
        is_valley = is_minimum[outwards] & (highest > costs[outwards] + least_hill)
        indices.append(outwards[is_valley])
        hills += highest[is_valley][:1].tolist()
    return np.concatenate(indices), min(hills, default=math.inf)
