"""Which of some parameters that scatter sets an output most: Sobol's indices, and the elasticities."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration.labels import RANKING
from sweepcore.declaration.roles import belonging
from sweepcore.design.question import Entry, Question, over_trials
from sweepcore.design.spreads import Spread, read_spreads, sobol_points
from sweepcore.design.unknowns import Parameters
from sweepcore.errors import ImpossibleWarning, ParameterError, ValidityWarning, each_once, warn
from sweepcore.inputs.parameters import TRIAL
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.sobol import BATCHES, SobolSums
from sweepcore.storage.conventions import as_computed, truthful

PARAMETER = "parameter"
MAX_INDICES = 2_000_000  # points times parameters; each keeps its sums for every batch
_VALUES_AT_ONCE = 2**23


def sensitivity(
    model: ModelLike,
    parameters: Parameters,
    vary: Mapping[str, Any],
    output: str,
    count: int = 4096,
    seed: int = 0,
    at: Entry = None,
    *,
    threads: int | None = None,
) -> xr.Dataset:
    """Rank some parameters that scatter by what they do to an output, at each point of the grid.

    Parameters
    ----------
    model, parameters, vary, seed
        As for `sample`.
    output : str
        The output whose scatter is explained.
    count : int
        The number of samples, at least 64. Each costs one evaluation for each varied parameter, and two more.
    at : mapping, optional
        The entry of a matrix, such as ``{"row": 1, "col": 2}``. By default all entries are taken.
    threads : int, optional
        As for `sweep`.

    Returns
    -------
    xarray.Dataset
        Along ``parameter``: ``first_order``, the share of the output's variance that a parameter causes alone;
        ``total_order``, the share in which it has a part; a standard ``_error`` of each; and ``elasticity``, which is
        d ln output / d ln parameter at the middle of all the spreads. ``share_left_out`` tells of impossible samples.

    Examples
    --------
    >>> cable = {"frequency": "100 MHz", "inner_diameter": "0.9 mm", "shield_diameter": "3.1 mm",
    ...          "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> vary = {"inner_diameter": "±0.02 mm", "shield_diameter": "±0.05 mm", "eps_r": "±2%"}
    >>> ds = sc.sensitivity(sc.coax, cable, vary, "characteristic_impedance")
    >>> ds.total_order.round(2).to_series().to_dict()
    {'inner_diameter': 0.55, 'shield_diameter': 0.28, 'eps_r': 0.17}
    """
    declared = find_model(model)
    spreads = read_spreads(declared, parameters, vary)
    question = Question(declared, parameters, spreads, [declared.find_output(output).name], threads, must_matter=False)
    if PARAMETER in question.frame.variables or PARAMETER in question.frame.dims:
        raise ParameterError(f"the result lies along {PARAMETER!r}, a name that the call uses already")
    experiment = _Experiment(question, spreads, question.entry(at) if at else {})
    first, second = np.split(sobol_points(count, 2 * len(spreads), seed, fewest=4 * BATCHES), 2, axis=1)
    with each_once():
        sums = experiment.sums(first, second)
    found = sums.indices()._asdict()
    left_out = 1 - sums.counts.sum(axis=0) / len(first)
    _warn_of_weaknesses(output, left_out, found["total_order"])
    return experiment.dataset(found | {"elasticity": experiment.elasticities()}, left_out)


class _Experiment:
    """The output for trial values of all the varied parameters, as [trial, point of the grid]."""

    def __init__(self, question: Question, spreads: Sequence[Spread], entry: dict[str, int]) -> None:
        self._question, self._spreads, self._entry = question, spreads, entry
        self._sizes = {dim: size for dim, size in question.sizes.items() if dim not in entry}
        self._points = math.prod(self._sizes.values())
        if self._points * len(spreads) > MAX_INDICES:
            raise ParameterError(f"sensitivity takes at most {MAX_INDICES:,} points times varied parameters")

    def _output(self, trials: Sequence[xr.Variable], may_warn: bool) -> Floats:
        count = trials[0].sizes[TRIAL]
        if (found := self._question.ask(self._question.trial(trials), may_warn)) is None:
            return np.full((count, self._points), np.nan)
        return over_trials(found.isel(self._entry), {TRIAL: count, **self._sizes}).reshape(count, -1)

    def sums(self, first: Floats, second: Floats) -> SobolSums:
        """Saltelli's design: two sets, and for each parameter the first set with its values from the second."""
        varied, sums = len(self._spreads), SobolSums(len(first), len(self._spreads), self._points)
        step = max(_VALUES_AT_ONCE // ((varied + 2) * self._points), 1)
        for start in range(0, len(first), step):
            trials = []
            for index, spread in enumerate(self._spreads):
                own, other = first[start : start + step, index], second[start : start + step, index]
                both = spread.over(xr.Variable(TRIAL, np.concatenate([own, other])))
                is_second = np.isin(np.arange(varied + 2), (1, index + 2))
                trials.append(both.isel({TRIAL: (np.arange(len(own))[:, None] + len(own) * is_second).ravel()}))
            sums.add(start, self._output(trials, may_warn=True).reshape(-1, varied + 2, self._points))
        if not sums.counts.any():
            raise ParameterError(f"no sample gives a value ({self._question.obstacle})")
        return sums

    def elasticities(self) -> Floats:
        """By central differences, whose step stays clear of a model's own roughness."""
        step, varied = max(1e-5, 0.3 * self._question.roughness ** (1 / 3)), len(self._spreads)
        factors = np.exp(step * np.vstack([np.zeros(varied), np.eye(varied), -np.eye(varied)]))
        middles = (spread.over(xr.Variable((), 0.5)) for spread in self._spreads)
        trials = [xr.Variable(TRIAL, own) * middle for own, middle in zip(factors.T, middles, strict=True)]
        middle, above, below = np.split(self._output(trials, may_warn=False), [1, varied + 1])
        with np.errstate(all="ignore"):
            return np.where(middle != 0, (above - below) / (2 * step * middle), np.nan)

    def dataset(self, found: Mapping[str, Floats], left_out: Floats) -> xr.Dataset:
        names, shape = [spread.parameter.name for spread in self._spreads], tuple(self._sizes.values())
        subject = self._question.model.results[self._question.output].long_name or self._question.output
        variables = {}
        for name, values in found.items():
            owner = name.removesuffix("_error")
            words = f"{owner.replace('_order', '-order index')} of the {subject}"
            attrs = {"long_name": words} if owner == name else {"long_name": f"standard error of the {words}"}
            attrs |= {"units": "1"} | (belonging("error", owner) if owner != name else {})
            variables[name] = xr.Variable((PARAMETER, *self._sizes), values.reshape(len(names), *shape), attrs)
        attrs = {"units": "1", "long_name": "share of the samples that are left out as impossible"}
        variables["share_left_out"] = xr.Variable(tuple(self._sizes), left_out.reshape(shape), attrs)
        coordinate = xr.Variable(PARAMETER, names, {"units": "1", "long_name": PARAMETER, "shown_as": RANKING})
        frame = self._question.frame.isel(self._entry).assign_coords({PARAMETER: coordinate})
        return as_computed(truthful(frame.assign(variables)))


def _warn_of_weaknesses(output: str, left_out: Floats, total_order: Floats) -> None:
    if left_out.any():
        warn(
            f"sensitivity: up to {100 * left_out.max():.3g}% of the samples are impossible and left out, so the "
            "indices hold for the rest only, and roughly; narrow the spreads",
            ImpossibleWarning,
        )
    if (is_constant := np.isnan(total_order[0]) & (left_out < 1)).any():
        warn(
            f"sensitivity: {output} does not vary at {is_constant.sum():,} point(s), whose indices are NaN",
            ValidityWarning,
        )
