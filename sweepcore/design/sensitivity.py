"""Which of some parameters that scatter sets an output most: Sobol's indices, and the elasticities."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration import Model
from sweepcore.declaration.labels import RANKING
from sweepcore.declaration.roles import belonging
from sweepcore.design.angles import near
from sweepcore.design.question import Entry, Question
from sweepcore.design.spreads import Quantiles, read_scatter
from sweepcore.design.trials import Parameters, read_stated
from sweepcore.errors import ImpossibleWarning, InputWarning, ParameterError, ValidityWarning, each_once, silenced, warn
from sweepcore.inputs.arguments import Arguments
from sweepcore.inputs.grid import build_grid
from sweepcore.inputs.parameters import TRIAL
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.sobol import BATCHES, Indices, SobolSums
from sweepcore.storage.conventions import as_computed, truthful

PARAMETER = "parameter"
MAX_INDICES = 2_000_000  # points times parameters; each keeps its sums for every batch
_VALUES_AT_ONCE = 2**23
_WIDEST_PHASE = 0.9 * math.pi  # from its nominal value; beyond half a turn, the way that it has gone is lost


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
        The coordinates hold the nominal design, which is that middle.

    Examples
    --------
    >>> cable = {"frequency": "100 MHz", "inner_diameter": "0.9 mm", "shield_diameter": "3.1 mm",
    ...          "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> vary = {"inner_diameter": "±0.02 mm", "shield_diameter": "±0.05 mm", "eps_r": "±2%"}
    >>> ds = sc.sensitivity(sc.coax, cable, vary, "characteristic_impedance")
    >>> ds.total_order.round(2).to_series().to_dict()
    {'inner_diameter': 0.55, 'shield_diameter': 0.28, 'eps_r': 0.17}
    """
    return Ranking(find_model(model), parameters, vary, output, count, seed, at, threads).run()


class Ranking:
    """The arguments of `sensitivity`, read and checked. Nothing is computed before `run`."""

    def __init__(
        self,
        model: Model,
        parameters: Parameters | Arguments,
        vary: Mapping[str, Any],
        output: str,
        count: Any = 4096,
        seed: Any = 0,
        at: Entry = None,
        threads: int | None = None,
    ) -> None:
        self._spreads, stated, self.renamed = read_scatter(model, read_stated(model, parameters), vary)
        self._output = model.find_real_output(output)
        self._question = question = Question(model, stated, self._spreads, [self._output.name], threads)
        if PARAMETER in question.frame.variables or PARAMETER in question.frame.dims:
            raise ParameterError(f"the result lies along {PARAMETER!r}, a name that the call uses already")
        self._entry = question.entry(at) if at else {}
        self._sizes = {dim: size for dim, size in question.sizes.items() if dim not in self._entry}
        self._points = math.prod(self._sizes.values())
        if self._points * len(self._spreads) > MAX_INDICES:
            raise ParameterError(f"sensitivity takes at most {MAX_INDICES:,} points times varied parameters")
        self._quantiles = Quantiles(count, 2 * len(self._spreads), seed, fewest=4 * BATCHES)
        self._middles = [spread.over(xr.Variable((), 0.5)) for spread in self._spreads]

    def run(self) -> xr.Dataset:
        nominal, elasticities = self._about_the_middle()
        with each_once():
            sums = self._sums(nominal)
        indices = sums.indices(self._output.noise)
        left_out = 1 - sums.counts.sum(axis=0) / self._quantiles.count
        _warn_of_weaknesses(self._output.name, left_out, indices.total_order)
        return self._dataset(indices, elasticities, left_out)

    def _output_at(self, trials: list[xr.Variable], may_warn: bool) -> Floats:
        """As [trial, point of the grid]."""
        return self._question.output_at(trials, self._entry, self._sizes, may_warn).reshape(-1, self._points)

    def _about_the_middle(self) -> tuple[Floats, Floats]:
        """The output there, and its elasticities by central differences, whose step stays clear of its roughness."""
        varied = len(self._spreads)
        step = max(1e-5, 0.3 * self._question.roughness ** (1 / 3))
        factors = np.exp(step * np.vstack([np.zeros(varied), np.eye(varied), -np.eye(varied)]))
        trials = [xr.Variable(TRIAL, own) * middle for own, middle in zip(factors.T, self._middles, strict=True)]
        nominal, above, below = np.split(self._output_at(trials, may_warn=False), [1, varied + 1])
        change = near(above - below) if self._output.periodic else above - below
        with np.errstate(all="ignore"):
            return nominal[0], np.where(abs(nominal) > self._output.noise, change / (2 * step * nominal), np.nan)

    def _sums(self, nominal: Floats) -> SobolSums:
        """Saltelli's design: two sets, and for each parameter the first set with its values from the second."""
        varied = len(self._spreads)
        sums = SobolSums(self._quantiles.count, varied, self._points)
        step = max(_VALUES_AT_ONCE // ((varied + 2) * self._points), 1)
        for number, quantiles in enumerate(self._quantiles.in_parts(step)):
            count, trials = len(quantiles), []
            for index, spread in enumerate(self._spreads):
                both_sets = spread.over(xr.Variable(TRIAL, quantiles[:, [index, varied + index]].T.ravel()))
                is_second = np.isin(np.arange(varied + 2), (1, index + 2))
                trials.append(both_sets.isel({TRIAL: (np.arange(count)[:, None] + count * is_second).ravel()}))
            values = self._output_at(trials, may_warn=True)
            if self._output.periodic:
                values = self._unwrapped(values, np.nan_to_num(nominal))
            sums.add(number * step, values.reshape(count, varied + 2, self._points))
        if not sums.counts.any():
            raise ParameterError(f"no sample gives a value ({self._question.obstacle})")
        return sums

    def _unwrapped(self, phases: Floats, nominal: Floats) -> Floats:
        phases = near(phases, nominal)
        if (abs(phases - nominal) > _WIDEST_PHASE).any():
            doubt = f"{self._output.name} scatters over a whole turn, so its indices mean little; narrow the spreads"
            warn(f"sensitivity: {doubt}", ValidityWarning)
        return phases

    def _dataset(self, indices: Indices, elasticities: Floats, left_out: Floats) -> xr.Dataset:
        subject = self._output.long_name or self._output.name

        def along_parameters(values: Floats, long_name: str) -> xr.Variable:
            attrs = {"long_name": f"{long_name} of the {subject}", "units": "1"}
            return xr.Variable((PARAMETER, *self._sizes), values.reshape(-1, *self._sizes.values()), attrs)

        variables = {
            "total_order": along_parameters(indices.total_order, "total-order index"),
            "first_order": along_parameters(indices.first_order, "first-order index"),
            "total_order_error": along_parameters(indices.total_order_error, "standard error of the total-order index"),
            "first_order_error": along_parameters(indices.first_order_error, "standard error of the first-order index"),
            "elasticity": along_parameters(elasticities, "elasticity"),
        }
        for owner in ("total_order", "first_order"):
            variables[f"{owner}_error"].attrs |= belonging("error", owner)
        attrs = {"units": "1", "long_name": "share of the samples that are left out as impossible"}
        variables["share_left_out"] = xr.Variable(
            tuple(self._sizes), left_out.reshape(tuple(self._sizes.values())), attrs
        )

        names = [spread.parameter.name for spread in self._spreads]
        coordinate = xr.Variable(PARAMETER, names, {"units": "1", "long_name": PARAMETER, "shown_as": RANKING})
        frame = self._question.frame.assign_coords(self._nominal_coordinates()).isel(self._entry)
        return as_computed(truthful(frame.assign_coords({PARAMETER: coordinate}).assign(variables)))

    def _nominal_coordinates(self) -> dict[str, xr.Variable]:
        """The varied parameters and all that follows from them, in the middle of the spreads."""
        frame = self._question.frame
        varied = self._question.coordinates_of(self._middles)
        coordinates = {name: values for name, values in varied.items() if f"{name}_nominal" not in frame.dims}
        # A function may not allow the middle itself.
        with contextlib.suppress(ParameterError), silenced(InputWarning):
            if call := self._question.call_at(self._middles):
                coordinates |= build_grid(call).coordinates()
        return {name: values for name, values in coordinates.items() if name not in frame.coords}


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
