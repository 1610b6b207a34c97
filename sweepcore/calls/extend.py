"""Growing a finished sweep by further values or outputs."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.given import given_parameters, model_of_result
from sweepcore.calls.growing import Axis, grown_axis
from sweepcore.calls.registry import ModelLike
from sweepcore.calls.stored import agree, is_blank
from sweepcore.declaration import Model
from sweepcore.declaration.labels import SAMPLES
from sweepcore.engine.dataset import blank_result, label
from sweepcore.engine.plan import Plan
from sweepcore.engine.progress import Reporting
from sweepcore.engine.reuse import Earlier, Reuse
from sweepcore.engine.sweep import listed_outputs, read_accuracy, run_plan
from sweepcore.errors import ParameterError, brief, each_once, silenced
from sweepcore.inputs.call import read_call
from sweepcore.inputs.grid import Grid, build_grid
from sweepcore.inputs.names import changed, find
from sweepcore.inputs.record import RECORD_KEYS
from sweepcore.storage.conventions import ACCURACY_KEY, VERSION_KEY, was_changed
from sweepcore.storage.files import PathLike
from sweepcore.storage.loading import load

# The attributes that a sweep writes afresh. Any other is a user's, and stays.
_OWN_ATTRIBUTES = ("model", "sweepcore_version", "Conventions", VERSION_KEY, *RECORD_KEYS)
_CHANGED = "arithmetic has changed {}. Extend the sweep itself, and then repeat the arithmetic"


def extend(
    result: xr.Dataset | PathLike,
    parameters: Mapping[str, object] | None = None,
    *,
    model: ModelLike | None = None,
    outputs: str | Sequence[str] | None = None,
    to: PathLike | None = None,
    threads: int | None = None,
    progress: Reporting = None,
    interpolate: float | str | None = None,
) -> xr.Dataset:
    """Add values or outputs to a finished sweep, and compute only what is new.

    Parameters
    ----------
    result : xarray.Dataset or path
        A sweep's result, or its ``.nc`` file. It is left as it is, unless `to` names that file.
    parameters : mapping, optional
        Further values, given as for `sweep`. They join the values that the parameter has, and a fixed parameter
        becomes a dimension.
    model : model or str, optional
        Needed only for a model of your own.
    outputs : str or list of str, optional
        Outputs to add to those that the result has.
    to : path, optional
        A netCDF file to stream into, so that neither result need fit in memory. The same call resumes an interrupted
        one.
    threads, progress : optional
        As for `sweep`.
    interpolate : float, optional
        As for `sweep`, for the new points. By default it is what the result was computed with, and 0 turns it off.

    Returns
    -------
    xarray.Dataset
        What one sweep over all the values gives, with the numbers of each extended parameter in rising order.

    Examples
    --------
    >>> ds = sc.bent_pair(angle="0:180deg:3", length="1 m", spacing="20 mm")
    >>> dict(sc.extend(ds, {"angle": "0:270deg:7", "length": ["2 m", "5 m"]}).sizes)
    {'angle': 7, 'length': 3}
    """
    extended = run_extension(
        result, {} if parameters is None else parameters, model, outputs, to, threads, progress, interpolate
    )
    return extended if to is None else load(to, lazy=True)


def run_extension(
    result: xr.Dataset | PathLike,
    parameters: Mapping[str, object],
    model: ModelLike | None,
    outputs: str | Sequence[str] | None,
    to: PathLike | None,
    threads: int | None,
    progress: Reporting,
    interpolate: object,
    accept: Callable[[xr.Dataset], object] | None = None,
) -> xr.Dataset:
    """`extend`, as `run_sweep` is to `sweep`."""
    if not isinstance(result, xr.Dataset | str | os.PathLike):
        raise TypeError(f"extend takes a whole dataset or its file first, not a {type(result).__name__}")
    if not isinstance(parameters, Mapping):
        raise ParameterError(f"parameters = {brief(parameters)} must be a mapping from names to further values")
    with contextlib.ExitStack() as files:
        earlier = result if isinstance(result, xr.Dataset) else files.enter_context(load(result, lazy=True))
        declared = model_of_result(earlier, model, "the result" if earlier is result else result)
        _check_is_a_sweep(earlier, declared)
        accuracy = read_accuracy(earlier.attrs.get(ACCURACY_KEY) if interpolate is None else interpolate)
        grid, axes = _union(earlier, declared, parameters)
        plan = _plan(earlier, declared, grid, outputs)
        frame = label(plan, grid, {})
        _check_is_a_part(earlier, plan, frame, axes)
        grid = _with_own_additions(earlier, frame, grid, axes)
        if accept:
            accept(blank_result(plan, grid))

        def reuse(plan: Plan, grid: Grid, accuracy: float, cores: int) -> Reuse:
            old_outputs = {str(name): earlier.variables[name] for name in earlier.data_vars}
            source = Reuse(plan, grid, Earlier(old_outputs, {axis.dim: axis.places for axis in axes}), accuracy, cores)
            if declared.is_built_in and (rescaled := source.rescaled()):
                raise _refusal(_CHANGED.format(rescaled[0]))
            return source

        return run_plan(plan, grid, threads, progress, to, False, accuracy, reuse)


def _refusal(reason: str) -> ParameterError:
    return ParameterError(f"this result cannot be extended: {reason}")


def _check_is_a_sweep(result: xr.Dataset, model: Model) -> None:
    if result.attrs.get("model", model.name) != model.name:
        raise _refusal(f"it comes from the model {result.attrs['model']}, and not from {model.name}")
    if any(coordinate.attrs.get("shown_as") == SAMPLES for coordinate in result.coords.values()):
        raise _refusal("it is a random sample, and no grid. Sample again with a larger count")
    if "variant" in result.dims and not find(model, "variant"):
        raise _refusal("it joins the variants of a study. Select one variant first, or change the study's file")
    if not result.data_vars:
        raise _refusal("it holds no output")
    for name, variable in result.data_vars.items():
        if name not in model.public_outputs:
            raise _refusal(
                f"{name} is no output of {model.name}. Ask a search again with the further values, or drop a variable "
                "that you have added"
            )
        if was_changed(variable):
            raise _refusal(_CHANGED.format(name))
    for name, stored in result.variables.items():
        if _is_converted(model, str(name), str(stored.attrs.get("units", "1"))):
            raise _refusal(f"{name} has been converted from SI. Extend the result in SI, and then convert it")


def _is_converted(model: Model, name: str, units: str) -> bool:
    if name in model.public_outputs:
        return units != model.public_outputs[name].units
    located = find(model, name)
    return located is not None and (units != located.parameter.units or bool(located.parameter.alias_of))


def _union(result: xr.Dataset, model: Model, further: Mapping[str, Any]) -> tuple[Grid, list[Axis]]:
    """The grid of the result's own call with the further values, and its dimensions that have grown."""
    outputs = list(result.data_vars)
    with silenced(Warning):  # the call over all the values tells the same
        given = given_parameters(result, model)
        if given.lost:
            raise _refusal(f"{given.lost_in_words()}. Extend it as it was before that was dropped")
        call = read_call(model, given, outputs)
    axes = [grown_axis(result, call, name, values) for name, values in further.items() if values is not None]
    if len({axis.dim for axis in axes}) < len(axes):
        raise ParameterError(f"two of {', '.join(further)} stand for one parameter; give it in one way only")

    longer = {axis.dim: axis.values for axis in axes if axis.dim in result.dims}
    unfixed = {axis.name: axis.values for axis in axes if axis.dim not in result.dims}
    parameters = changed(model, given_parameters(result, model, longer), unfixed)
    return build_grid(read_call(model, parameters, outputs)), axes


def _plan(result: xr.Dataset, model: Model, grid: Grid, added: str | Sequence[str] | None) -> Plan:
    """Only the added outputs are checked as named ones are, since the others may have come unasked."""
    names = list(map(str, result.data_vars))
    further = [name for name in listed_outputs(added) or () if name not in names]
    with each_once():
        checked = Plan(model, grid, further).outputs if further else []
        plan = Plan(model, grid, names + checked, are_chosen=True)
        model.doubts(grid.values, plan.shapes.keys())
    return plan


def _check_is_a_part(result: xr.Dataset, plan: Plan, frame: xr.Dataset, axes: Sequence[Axis]) -> None:
    """The result must be a part of the extended one, which has the coordinates of `frame`."""
    for name, output in result.data_vars.items():
        layout = plan.layout(str(name))
        if stray := [str(dim) for dim in output.dims if dim not in layout]:
            raise _refusal(f"{name} lies along {stray[0]}, on which it does not depend in a sweep")
        for dim in plan.trailing_dims(str(name)):
            if output.sizes.get(dim) != layout[dim] or not np.array_equal(result[dim], frame[dim]):
                raise _refusal(
                    f"it holds only some entries of {name} along {dim}, or is padded to those of a larger variant"
                )

    old_points = {axis.dim: axis.old_points for axis in axes}
    for name, coordinate in result.coords.variables.items():
        if name in frame.coords and not agree(
            coordinate, frame.variables[name].isel(old_points, missing_dims="ignore")
        ):
            raise _refusal(f"with the further values, {name} would change at the points that it has")


def _with_own_additions(result: xr.Dataset, frame: xr.Dataset, grid: Grid, axes: Sequence[Axis]) -> Grid:
    """The grid with the coordinates and the attributes that a user has added to the result."""
    own = {}
    for name, coordinate in result.coords.variables.items():
        if name in frame.coords or is_blank(coordinate):
            continue
        if any(axis.dim in coordinate.dims for axis in axes):
            raise _refusal(f"it does not tell what its coordinate {name} is at the further values; drop it first")
        own[str(name)] = coordinate
    notes = {key: value for key, value in result.attrs.items() if key not in _OWN_ATTRIBUTES}
    return replace(grid, coordinates=lambda: grid.coordinates() | own, attributes=lambda: notes | grid.attributes())
