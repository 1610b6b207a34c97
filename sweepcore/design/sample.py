"""What a model gives for parameters that scatter, and which share of the samples keeps some limits."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration.labels import SAMPLES
from sweepcore.design.question import Entry, Question
from sweepcore.design.spreads import Spread, read_limits, read_spreads, sobol_points
from sweepcore.design.unknowns import Parameters
from sweepcore.engine.progress import Reporting
from sweepcore.engine.sweep import run_sweep
from sweepcore.errors import ImpossibleWarning, InputWarning, ParameterError, silenced, warn
from sweepcore.inputs.grid import Grid, build_grid
from sweepcore.inputs.parameters import TRIAL, attributes
from sweepcore.storage import files
from sweepcore.storage.conventions import as_computed
from sweepcore.storage.loading import load
from sweepcore.storage.results import save

SAMPLE = "sample"
_VALUES_AT_ONCE = 2**23
_Limits = Mapping[str, tuple[float, float]]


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
    to: files.PathLike | None = None,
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
        ``(LOW, HIGH)`` for some outputs, in SI or with units, and None for no bound.
    at : mapping, optional
        The entry of a matrix to which the limits apply. By default each entry gets its own share.
    threads, progress, to
        As for `sweep`. With `to`, the samples stream into that file.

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
    declared, wanted = find_model(model), [outputs] if isinstance(outputs, str) else outputs
    spreads, bounds = read_spreads(declared, parameters, vary), read_limits(declared, limits, "limits")
    for name in (name for name, (low, high) in bounds.items() if low == high):
        raise ParameterError(f"limits: {name} needs (LOW, HIGH), since no sample has exactly one value")
    question = Question(declared, parameters, spreads, wanted, threads, also=list(bounds), must_matter=False)
    if SAMPLE in question.frame.dims:
        raise ParameterError(f"the parameters already lie along {SAMPLE!r}; rename that dimension")
    if at and not bounds:
        raise ParameterError("at picks the entry to which the limits apply, and no limits are given")
    entry = question.entry(at) if at else {}
    grid = _grid(question, spreads, sobol_points(count, len(spreads), seed), seed, bounds)

    def run(path: files.PathLike | None) -> xr.Dataset:
        return run_sweep(declared, grid, question.outputs, threads, progress, path, lazy=False, are_chosen=True)

    if to is None:
        found = run(None)
        return as_computed(found.assign(_shares(found, bounds, entry)))
    if bounds:
        _stream_with_shares(run, to, bounds, entry)
    else:
        run(to)
    return load(to, lazy=True)


def _grid(question: Question, spreads: Sequence[Spread], quantiles: Any, seed: int, limits: _Limits) -> Grid:
    values = [each.over(xr.Variable(TRIAL, own)) for each, own in zip(spreads, quantiles.T, strict=True)]
    if (call := question.trial(values)) is None:
        raise ParameterError(f"no sample is possible: {question.obstacle}")
    with silenced(InputWarning):
        grid = build_grid(call.with_dims_renamed({TRIAL: SAMPLE}))
    attrs = {"units": "1", "long_name": SAMPLE, "shown_as": SAMPLES, "seed": str(int(seed))}
    stated = {
        name: [*(end if np.isfinite(end) else None for end in ends), question.model.results[name].units]
        for name, ends in limits.items()
    }
    attrs["limits"] = json.dumps(stated)
    own = {SAMPLE: xr.Variable(SAMPLE, np.arange(1, len(quantiles) + 1), attrs)}
    for spread, value in zip(spreads, values, strict=True):
        if spread.parameter.name not in question.model.reserved:
            dims = [SAMPLE if dim == TRIAL else dim for dim in value.dims]
            own[spread.parameter.name] = xr.Variable(dims, value.values, attributes(spread.parameter))
    return replace(grid, coordinates=lambda: own | grid.coordinates())


def _shares(samples: xr.Dataset, limits: _Limits, entry: Mapping[str, int]) -> dict[str, xr.Variable]:
    """An impossible sample keeps no limit. The samples are read a part at a time, since they may lie in a file."""
    if not limits:
        return {}
    count, within, impossible = samples.sizes[SAMPLE], xr.Variable((), 0.0), xr.Variable((), 0.0)
    step = max(_VALUES_AT_ONCE * count // max(samples[name].size for name in limits), 1)
    for start in range(0, count, step):
        part = {SAMPLE: slice(start, start + step), **entry}
        are_kept = xr.Variable(SAMPLE, np.ones(min(step, count - start), bool))
        are_missing = ~are_kept
        for name, (low, high) in limits.items():
            values = samples.variables[name].isel(part, missing_dims="ignore").load()
            are_kept, are_missing = are_kept & (low <= values) & (values <= high), are_missing | values.isnull()
        within, impossible = within + are_kept.sum(SAMPLE), impossible + are_missing.sum(SAMPLE)
    if worst := int(impossible.max()):
        warn(f"up to {worst:,} of {count:,} samples have no value, and count as outside the limits", ImpossibleWarning)
    named = {"share_within": (within, "within the limits"), "share_impossible": (impossible, "that are impossible")}
    return {
        name: xr.Variable(
            found.dims, found.values / count, {"units": "1", "long_name": f"share of the samples {words}"}
        )
        for name, (found, words) in named.items()
    }


def _stream_with_shares(
    run: Callable[[files.PathLike], xr.Dataset], to: files.PathLike, limits: _Limits, entry: Mapping[str, int]
) -> None:
    """The file takes its name only once it has the shares too."""
    files.check_suffix(to, (".nc",))
    files.check_replaceable(target := files.destination(to))
    run(unfinished := target.with_suffix(".unfinished.nc"))
    with load(unfinished, lazy=True) as samples:
        save(samples.assign(_shares(samples, limits, entry)), target)
    unfinished.unlink()
