"""The share of the samples that keep some limits."""

import json
import math
from collections.abc import Callable, Mapping

import numpy as np
import xarray as xr

from sweepcore.declaration import Model
from sweepcore.design.limits import Limits, within_turn
from sweepcore.engine.plan import Plan
from sweepcore.errors import ImpossibleWarning, ParameterError, warn
from sweepcore.inputs.display import with_unit

SAMPLE = "sample"
_VALUES_AT_ONCE = 2**22
_LONG_NAMES = {
    "share_within": "share of the samples within the limits",
    "share_impossible": "share of the samples that are impossible",
}
Reader = Callable[[str, slice], xr.Variable]  # an output's values for some of a plan's samples


def as_ranges(limits: Mapping[str, Limits]) -> dict[str, tuple[float, float]]:
    """Each output's lowest and highest value. Unlike a constraint, a sample's limit is one range."""
    ranges = {}
    for name, ends in limits.items():
        if ends.swept or ends.low.data == ends.high.data:
            raise ParameterError(f"limits: {name} needs (LOW, HIGH), with one value or None for each end")
        ranges[name] = float(ends.low.data), float(ends.high.data)
    return ranges


def in_json(model: Model, ranges: Mapping[str, tuple[float, float]]) -> str:
    """As a result records them, for its figures."""
    recorded = {}
    for name, ends in ranges.items():
        recorded[name] = [*(end if math.isfinite(end) else None for end in ends), model.results[name].units]
    return json.dumps(recorded)


class Shares:
    """Counts, for each point of the grid, as the samples arrive. An impossible sample keeps no limit."""

    def __init__(self, plan: Plan, ranges: Mapping[str, tuple[float, float]], entry: Mapping[str, int]) -> None:
        self._model = plan.model
        self._ranges = ranges
        self._entry = entry
        sizes = {dim: size for name in ranges for dim, size in plan.layout(name).items()}
        self._sizes = {dim: size for dim, size in sizes.items() if dim != SAMPLE and dim not in entry}
        self._count = 0
        self._within = xr.Variable(tuple(self._sizes), np.zeros(tuple(self._sizes.values())))
        self._impossible = self._within.copy()
        self._cut_phases: set[str] = set()  # those with one limit, whose samples lie on both sides of 180°

    def add(self, plan: Plan, count: int, read: Reader) -> None:
        """Count so many samples of a computed plan. They may lie in a file, so only some are read at a time."""
        self._count += count
        if not self._ranges:
            return
        step = max(_VALUES_AT_ONCE // math.prod(self._sizes.values()), 1)
        for start in range(0, count, step):
            samples = slice(start, min(start + step, count))
            is_missing = self._cannot_exist(plan, count, samples)
            is_kept = ~is_missing
            for name in self._ranges:
                values = read(name, samples).isel(self._entry, missing_dims="ignore")
                is_kept = is_kept & self._keeps_limits(name, values)
                is_missing = is_missing | values.isnull()
            self._within = self._within + is_kept.sum(SAMPLE)
            self._impossible = self._impossible + is_missing.sum(SAMPLE)

    def _cannot_exist(self, plan: Plan, total: int, samples: slice) -> xr.Variable:
        """An output that depends on no varied parameter has a value even where a sample is impossible."""
        nowhere = xr.Variable(SAMPLE, np.zeros(samples.stop - samples.start, bool))
        if SAMPLE not in plan.dims or any(SAMPLE in plan.result_dims[name] for name in self._ranges):
            return nowhere
        shape = tuple(total if dim == SAMPLE else self._sizes.get(dim, 1) for dim in plan.dims)
        region = tuple(samples if dim == SAMPLE else slice(0, self._sizes.get(dim, 1)) for dim in plan.dims)
        mask = plan.survey.impossible(shape, region)
        return nowhere if mask is None else nowhere | xr.Variable(plan.dims, mask).squeeze()

    def _keeps_limits(self, name: str, values: xr.Variable) -> xr.Variable:
        low, high = self._ranges[name]
        if self._model.results[name].periodic:
            values = values.copy(data=within_turn(values.values, low, high))
            if math.isinf(high - low) and SAMPLE in values.dims and _lies_across_the_cut(values):
                self._cut_phases.add(name)
        return (low <= values) & (values <= high)

    def variables(self) -> dict[str, xr.Variable]:
        """The shares of the samples so far, if there are limits."""
        counts = {"share_within": self._within, "share_impossible": self._impossible} if self._ranges else {}
        return {
            name: xr.Variable(
                own.dims, own.values / max(self._count, 1), {"units": "1", "long_name": _LONG_NAMES[name]}
            )
            for name, own in counts.items()
        }

    def warn_of_doubts(self) -> None:
        if worst := int(self._impossible.max()):
            count = f"up to {worst:,} of {self._count:,} samples"
            warn(f"{count} have no value, and count as outside the limits", ImpossibleWarning)
        for name in sorted(self._cut_phases):
            limit = with_unit(next(filter(math.isfinite, self._ranges[name])), "rad")
            warn(
                f"{name} scatters across ±180°, where it jumps by a whole turn, so the one limit of {limit} "
                'may not mean what you intend. Give both ends, as in ("175 deg", "185 deg")'
            )


def _lies_across_the_cut(phases: xr.Variable) -> bool:
    near_the_cut = 0.75 * math.pi
    return bool(((phases > near_the_cut).any(SAMPLE) & (phases < -near_the_cut).any(SAMPLE)).any())
