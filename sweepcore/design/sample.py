"""What a model gives for parameters that scatter, and which share of the samples keeps some limits."""

from __future__ import annotations

import itertools
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration import Model
from sweepcore.declaration.labels import SAMPLES
from sweepcore.design.limits import read_limits
from sweepcore.design.question import Entry, Question
from sweepcore.design.shares import SAMPLE, Shares, as_ranges, in_json
from sweepcore.design.spreads import Quantiles, read_scatter
from sweepcore.design.trials import Parameters, read_stated
from sweepcore.engine.dataset import blank_result
from sweepcore.engine.parts import PartsFile, can_be_in_parts
from sweepcore.engine.plan import Plan
from sweepcore.engine.progress import Reporting
from sweepcore.engine.sweep import listed_outputs, run_plan
from sweepcore.errors import InputWarning, ParameterError, silenced, warn
from sweepcore.inputs.arguments import Arguments
from sweepcore.inputs.grid import Grid, build_grid
from sweepcore.inputs.parameters import TRIAL
from sweepcore.kernels.jit import Floats
from sweepcore.storage.conventions import as_computed
from sweepcore.storage.files import PathLike
from sweepcore.storage.loading import load

_INPUTS_A_PART = 2**19  # values; a streamed file is written in parts of the samples
_FEWEST_A_PART, _MOST_A_PART = 2**12, 2**17


def sample(
    model: ModelLike,
    parameters: Parameters,
    vary: Mapping[str, Any],
    count: int = 4096,
    seed: int = 0,
    outputs: str | Sequence[str] | None = None,
    limits: Mapping[str, Any] | None = None,
    *,
    at: Entry = None,
    threads: int | None = None,
    progress: Reporting = None,
    to: PathLike | None = None,
) -> xr.Dataset:
    """Evaluate a model for samples of some parameters that scatter, at each point of the grid.

    Parameters
    ----------
    model : model or str
        A model such as ``sc.coax``, or its name.
    parameters : mapping or function
        As for `sweep`. Or a function that takes the varied values by name, as DataArrays in SI, and returns them.
    vary : mapping
        The spread of each parameter that scatters: ``(LOW, HIGH)``; ``"±2%"`` or ``"±0.01 mm"`` for a uniform one
        about its own value; ``"normal:2%"`` for a normal one with that standard deviation; or a frozen SciPy
        distribution in SI.
    count : int
        The number of samples. A power of 2 serves best.
    seed : int
        The same seed gives the same samples.
    outputs : str or list of str, optional
        As for `sweep`. Those that have limits are added.
    limits : mapping, optional
        ``(LOW, HIGH)`` for some outputs, in SI or with units, and None for no bound. The limits of a phase may
        lie across 180°, as ``("175 deg", "185 deg")`` do.
    at : mapping, optional
        The entry of a matrix to which the limits apply. By default each entry gets its own share.
    threads, progress, to
        As for `sweep`. With `to`, the samples stream into that file, in the same memory however many they are.

    Returns
    -------
    xarray.Dataset
        The outputs along ``sample``. With limits, ``share_within`` is the share of all samples that keep them all,
        and ``share_impossible`` that of the samples which cannot exist.

    Examples
    --------
    >>> cable = {"frequency": "100 MHz", "inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm",
    ...          "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> ds = sc.sample(sc.coax, cable, {"inner_diameter": "±3%", "eps_r": "±2%"},
    ...                limits={"characteristic_impedance": (49, 51)})
    >>> print(f"{ds.share_within:.0%}")
    77%
    """
    sampling = Sampling(find_model(model), parameters, vary, count, seed, outputs, limits, at, threads)
    return sampling.run(progress) if to is None else sampling.stream(to, progress)


class Sampling:
    """The arguments of `sample`, read and checked. Nothing is computed before `run` or `stream`."""

    def __init__(
        self,
        model: Model,
        parameters: Parameters | Arguments,
        vary: Mapping[str, Any],
        count: Any = 4096,
        seed: Any = 0,
        outputs: str | Sequence[str] | None = None,
        limits: Mapping[str, Any] | None = None,
        at: Entry = None,
        threads: int | None = None,
    ) -> None:
        self._spreads, stated, self.renamed = read_scatter(model, read_stated(model, parameters), vary)
        self._ranges = as_ranges(read_limits(model, limits, "limits"))
        self._question = Question(model, stated, self._spreads, listed_outputs(outputs), threads, also=[*self._ranges])
        if SAMPLE in self._question.frame.dims:
            raise ParameterError(f"the parameters already lie along {SAMPLE!r}; rename that dimension")
        if at and not self._ranges:
            raise ParameterError("at picks the entry to which the limits apply, and no limits are given")
        self._entry = self._question.entry(at) if at else {}
        self._quantiles = Quantiles(count, len(self._spreads), seed)
        if unused := self._question.unused():
            warn(f"varying {' and '.join(unused)} changes no input of {model.name}, so it has no effect on the samples")

    def blank(self) -> xr.Dataset:
        """The result's variables and units, for the first samples and with NaN for the outputs."""
        return self._blank(next(self._grids(_FEWEST_A_PART)))

    def run(self, progress: Reporting) -> xr.Dataset:
        self._warn_of_overridden()
        grid = next(self._grids(self._quantiles.count))
        plan = self._plan(grid)
        samples = run_plan(plan, grid, self._question.threads, progress)
        shares = Shares(plan, self._ranges, self._entry)

        def read(name: str, some: slice) -> xr.Variable:
            return samples.variables[name].isel({SAMPLE: some}, missing_dims="ignore")

        shares.add(plan, self._quantiles.count, read)
        shares.warn_of_doubts()
        return as_computed(samples.assign(shares.variables()))

    def stream(
        self, path: PathLike, progress: Reporting, completed: Callable[[xr.Dataset], xr.Dataset] = lambda result: result
    ) -> xr.Dataset:
        """`completed` may add variables to the file, which lack the dimension of the samples."""
        self._warn_of_overridden()
        count = self._quantiles.count
        size = min(max(_INPUTS_A_PART // self._question.inputs_a_trial, _FEWEST_A_PART), _MOST_A_PART)
        size = -(-count // -(-count // size))  # parts of even size
        grids = self._grids(size)
        first = next(grids)
        if not can_be_in_parts(first, SAMPLE):
            size = count
            grids = self._grids(size)
            first = next(grids)

        plan = self._plan(first)
        shares = Shares(plan, self._ranges, self._entry)
        file = PartsFile(plan, completed(self._blank(first)), SAMPLE, count)
        with file.writing(path, self._question.threads, progress):
            for grid in itertools.chain([first], grids):
                plan = self._plan(grid)
                shares.add(plan, file.add(plan, grid), file.read)
            file.finish(shares.variables())
        shares.warn_of_doubts()
        return load(path, lazy=True)

    def _warn_of_overridden(self) -> None:
        for name in self._question.overridden():
            warn(f"varying {name} has no effect, since the entries of a list have their own; vary those by flat names")

    def _plan(self, grid: Grid) -> Plan:
        return Plan(self._question.model, grid, self._question.outputs, are_chosen=True)

    def _blank(self, grid: Grid) -> xr.Dataset:
        plan = self._plan(grid)
        return blank_result(plan, grid).assign(Shares(plan, self._ranges, self._entry).variables())

    def _grids(self, size: int) -> Iterator[Grid]:
        """One for each part of so many samples."""
        for number, quantiles in enumerate(self._quantiles.in_parts(size)):
            yield self._grid(quantiles, number * size)

    def _grid(self, quantiles: Floats, samples_before: int) -> Grid:
        question = self._question
        values = [spread.over(xr.Variable(TRIAL, own)) for spread, own in zip(self._spreads, quantiles.T, strict=True)]
        if (call := question.call_at(values)) is None:
            raise ParameterError(f"no sample is possible: {question.obstacle}")
        with silenced(InputWarning):
            grid = build_grid(call.with_dims_renamed({TRIAL: SAMPLE}))

        attrs = {"units": "1", "long_name": SAMPLE, "shown_as": SAMPLES, "seed": str(self._quantiles.seed)}
        attrs["limits"] = in_json(question.model, self._ranges)
        attrs["periodic"] = json.dumps([name for name, output in question.model.results.items() if output.periodic])
        own = {SAMPLE: xr.Variable(SAMPLE, samples_before + np.arange(1, len(quantiles) + 1), attrs)}
        for name, varied in question.coordinates_of(values).items():
            own[name] = xr.Variable([SAMPLE if dim == TRIAL else dim for dim in varied.dims], varied.data, varied.attrs)
        return replace(grid, coordinates=lambda: own | grid.coordinates(), separate_dims=frozenset([SAMPLE]))
