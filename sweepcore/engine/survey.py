"""A model's checks over a whole grid: what is impossible, what is doubtful, and how much of each."""

import copy
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration import Finding, Model, Values, impossible
from sweepcore.declaration.values import Watched
from sweepcore.engine.notices import CAUSES_SHOWN, listed
from sweepcore.errors import (
    ImpossibleWarning,
    ModelError,
    NothingPossibleError,
    is_within_a_model,
    warn,
)
from sweepcore.inputs.display import readable
from sweepcore.tiling import Region, Shape, extent, shrink, tiles, union, varying

_TILE_POINTS = 2**19  # keeps a check's temporary arrays to a few megabytes
Mask = NDArray[np.bool_]


class Counted(NamedTuple):
    """What spares a worker from surveying again."""

    shape: Shape  # 1 along the dimensions that no check reads
    impossible_points: int


class Survey:
    """Checks run tile by tile, over only the dimensions that they read."""

    def __init__(self, model: Model, values: Values, shape: Shape, known: Counted | None = None) -> None:
        self._model, self._values = model, values
        self.points = math.prod(shape)
        if known:
            self._shape, self.impossible_points = known
            return
        # A large grid starts from one point, and grows by each dimension that the checks turn out to read.
        self._shape = shape if self.points <= _TILE_POINTS else (1,) * len(shape)
        while not self._count():
            pass
        if self.impossible_points == self.points and not is_within_a_model():
            causes = "; ".join(list(self._sized_causes())[:CAUSES_SHOWN])
            raise NothingPossibleError(f"{model.name}: no point is possible: {causes}")

    @property
    def counted(self) -> Counted:
        return Counted(self._shape, self.impossible_points)

    def including(self, other: "Survey") -> "Survey":
        """For the warning of a sweep in parts: the findings of both parts together."""
        both = copy.copy(self)
        both.points = self.points + other.points
        both.impossible_points = self.impossible_points + other.impossible_points
        both.causes = self.causes + other.causes
        both._overlaps = {
            cause: max(self._overlaps.get(cause, 0), other._overlaps.get(cause, 0)) for cause in both.causes
        }
        return both

    def _count(self) -> bool:
        """Count the findings, or widen the survey and return False if the checks read further dimensions."""
        self.impossible_points = 0
        self.causes: Counter[str] = Counter()
        self.warning_counts: Counter[str] = Counter()
        self._overlaps: dict[str, float] = {}
        for region in tiles(self._shape, shrink(self._shape, varying(self._shape), _TILE_POINTS)):
            watched = Watched(self._values.arrays, region)
            findings = list(self._findings(replace(self._values, arrays=watched)))
            read = {self._values[name].shape for name in watched.read}
            if (wider := union([self._shape, *read], len(region))) != self._shape:
                self._shape = wider
                return False
            if findings:
                points = math.prod(extent(region)) * (self.points // math.prod(self._shape))
                self._add(findings, _impossible(findings, len(region)), points)
        return True

    def _add(self, findings: list[Finding], is_impossible: Mask, points: int) -> None:
        """Count one tile, which stands for so many points."""
        self.impossible_points += _share(is_impossible, points)
        for where, cause, _, limit, overlap in findings:
            if not limit:
                self.causes[cause] += _share(where, points)
                self._overlaps[cause] = max(self._overlaps.get(cause, 0), np.where(where, overlap, 0).max())
            elif limit not in self._model.limits:
                raise ModelError(f"{self._model.name} does not declare its limit: {cause}")
            elif count := _share(np.asarray(where) & ~is_impossible, points):
                self.warning_counts[cause] += count

    def _sized_causes(self) -> Counter[str]:
        """The size of an overlap tells a rounded coordinate from a wrong one."""
        sized: Counter[str] = Counter()
        for cause, count in self.causes.items():
            if overlap := self._overlaps[cause]:
                cause += f", by up to {readable(overlap, {'units': 'm'}, digits=3)}"
            sized[cause] = count
        return sized

    def _findings(self, values: Values) -> Iterator[Finding]:
        for name, mask in values.gaps:
            if values[mask].any():
                yield impossible(values[mask], f"{name} has a gap (NaN), or a value that it does not allow")
        with np.errstate(all="ignore"):
            for finding in self._model.check(values):
                where = np.asarray(finding.where)
                if finding.methods and where.any():
                    where = where & values.uses(*finding.methods)
                if where.any():
                    yield finding._replace(where=where)

    def impossible(self, shape: Shape, region: Region) -> Mask | None:
        """Where a result of this shape is NaN: where every point that it stands for is impossible."""
        if not self.impossible_points:
            return None
        lacking = [axis for axis in varying(self._shape) if shape[axis] == 1]
        rest = tuple(size if axis in lacking else 1 for axis, size in enumerate(self._shape))
        own = math.prod(size for size, whole in zip(extent(region), shape, strict=True) if whole > 1)
        everywhere = np.ones((1,) * len(shape), bool)
        for others in tiles(rest, shrink(rest, lacking, _TILE_POINTS // own)):
            part = tuple(region[axis] if shape[axis] > 1 else others[axis] for axis in range(len(shape)))
            found = _impossible(list(self._findings(self._values.within(part))), len(shape))
            everywhere = everywhere & found.all(axis=tuple(lacking), keepdims=True)
            if not everywhere.any():
                return None
        return np.asarray(everywhere)

    def warn_of_impossible(self) -> None:
        if self.impossible_points:
            count = f"{self.impossible_points:,} of {self.points:,} points are impossible and set to NaN"
            causes = {f"{self._model.name}: {cause}": points for cause, points in self.causes.items()}
            warn(f"{self._model.name}: {count}: {listed(self._sized_causes())}", ImpossibleWarning, causes)


def _impossible(findings: list[Finding], ndim: int) -> Mask:
    mask = np.zeros((1,) * ndim, bool)
    for finding in findings:
        if not finding.limit:
            mask = mask | np.asarray(finding.where)
    return np.asarray(mask)


def _share(mask: Any, points: int) -> int:
    return int(np.count_nonzero(mask)) * (points // int(np.size(mask)))
