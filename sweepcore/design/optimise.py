"""The values of some parameters that make an output least or greatest, at every point of a grid."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.design.descent import Descent
from sweepcore.design.points import Points
from sweepcore.design.question import Entry, Question
from sweepcore.design.roots import Indices
from sweepcore.design.spreads import read_limits
from sweepcore.design.unknowns import Parameters, Unknown, read_unknowns
from sweepcore.errors import ImpossibleWarning, ParameterError, ValidityWarning, counted, warn
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.parameters import attributes
from sweepcore.inputs.types import Scalar
from sweepcore.kernels.jit import Floats
from sweepcore.storage.conventions import as_computed, truthful

MAX_UNKNOWNS = 20
MAX_POINTS = 1_000_000
_ACCEPT = 1e-6  # by which a constraint may be missed, relative to its limit
_INSIDE = 1e-9  # by which an inequality is aimed at from within, so that rounding keeps it


def optimise(
    model: ModelLike,
    parameters: Parameters,
    unknowns: Mapping[str, tuple[Scalar, Scalar]],
    minimise: str | None = None,
    maximise: str | None = None,
    subject_to: Mapping[str, Any] | None = None,
    at: Entry = None,
    *,
    minimize: str | None = None,
    maximize: str | None = None,
    threads: int | None = None,
) -> xr.Dataset:
    """Find the values of the unknowns that make an output least or greatest, at each point of the grid.

    Parameters
    ----------
    model : model or str
        A model such as ``sc.coax``, or its name.
    parameters : mapping or function
        As for `solve`.
    unknowns : mapping
        ``(LOW, HIGH)`` for each, in SI or with units.
    minimise, maximise : str
        The output or the unknown to make least, or else the one to make greatest.
    subject_to : mapping, optional
        For some outputs the value that they must have, or ``(LOW, HIGH)`` with None for no bound.
    at : mapping, optional
        The entry of a matrix, such as ``{"row": 1, "col": 2}``, for every output that has one.
    minimize, maximize : str
        Other spellings. ``sc.optimize`` is this function too.
    threads : int, optional
        As for `sweep`.

    Returns
    -------
    xarray.Dataset
        Each unknown, and the outputs that were named. A point at which no design keeps the constraints is NaN.

    Examples
    --------
    >>> cable = {"frequency": "1 GHz", "shield_diameter": "10 mm", "shield_thickness": "1 mm"}
    >>> best = sc.optimise(sc.coax, cable, {"inner_diameter": ("1 mm", "8 mm")}, minimise="attenuation")
    >>> print(f"{0.01 / best.inner_diameter:.2f}")
    3.59
    """
    declared = find_model(model)
    offered = (minimise, 1), (minimize, 1), (maximise, -1), (maximize, -1)
    goals = [(name, sign) for name, sign in offered if name is not None]
    if len(goals) != 1:
        raise ParameterError("optimise needs exactly one output, as minimise= or as maximise=")
    sought = read_unknowns(declared, parameters, unknowns, MAX_UNKNOWNS)
    limits = read_limits(declared, subject_to, "subject_to")
    goal, sign = goals[0]
    names = [each.name for each in sought]
    is_an_unknown = goal in names
    if is_an_unknown and not limits:
        raise ParameterError(f"{goal} is an unknown, so without subject_to its optimum is simply a bound")
    goal = goal if is_an_unknown else declared.find_output(goal).name
    question = Question(declared, parameters, sought, [*limits] if is_an_unknown else [goal, *limits], threads)
    points = Points(question, question.entry(at), "optimise", MAX_POINTS)

    def evaluate(positions: Floats, chosen: Indices, is_final: bool = False) -> Floats:
        values = [each.at(positions[..., index]) for index, each in enumerate(sought)]
        found = points.outputs(values, chosen, is_final)
        aim = values[names.index(goal)] if is_an_unknown else found[goal]
        outputs = np.stack(np.broadcast_arrays(sign * aim, *(found[name] for name in limits)), axis=-1)
        return np.where(np.isnan(outputs).any(axis=-1, keepdims=True), np.nan, outputs)

    descent = Descent(evaluate, points.count, len(sought), _aimed_at(limits), question.roughness)
    accept = max(_ACCEPT, question.roughness)
    descent.run(accept)
    is_feasible = (descent.violation() <= accept).all(axis=1) & ~np.isnan(descent.values[:, 0])
    if is_feasible.any():
        evaluate(descent.position[None, is_feasible], np.flatnonzero(is_feasible), is_final=True)
    _warn_of_infeasible(question, descent, list(limits), ~is_feasible)
    _warn_of_weaknesses(descent, sought, is_feasible)

    found: dict[str, tuple[Any, Floats]] = {
        each.name: (each.parameter, each.at(own)) for each, own in zip(sought, descent.position.T, strict=True)
    }
    if not is_an_unknown:
        found[goal] = declared.results[goal], sign * descent.values[:, 0]
    found |= {name: (declared.results[name], own) for name, own in zip(limits, descent.values.T[1:], strict=True)}
    variables = {
        name: (points.dims, np.where(is_feasible, values, np.nan).reshape(points.shape), attributes(described))
        for name, (described, values) in found.items()
    }
    return as_computed(truthful(question.frame.isel(points.entry).assign(variables)))


optimize = optimise


def _aimed_at(limits: Mapping[str, tuple[float, float]]) -> Floats:
    ends = np.array(list(limits.values()), float).reshape(-1, 2)
    margins = np.minimum(_INSIDE * abs(np.where(np.isfinite(ends), ends, 0)), np.diff(ends) / 4)
    return np.asarray(ends + margins * [1, -1])


def _warn_of_infeasible(question: Question, descent: Descent, names: Sequence[str], is_infeasible: Any) -> None:
    if not is_infeasible.any():
        return
    missed, values = descent.violation(is_infeasible), descent.values[is_infeasible]
    reached = f"nothing within the bounds gives a value ({question.obstacle})"
    if names and not np.isnan(missed).all():
        point = np.nanargmin(missed.max(axis=1))
        worst = int(missed[point].argmax())
        value = with_unit(values[point, worst + 1], question.model.results[names[worst]].units)
        reached = f"the nearest has {names[worst]} = {value}, which misses by {100 * missed[point, worst]:.3g}%"
    count = f"{int(is_infeasible.sum()):,} of {len(is_infeasible):,} points"
    warn(f"{count} have no feasible design, and are NaN: {reached}", ImpossibleWarning)


def _warn_of_weaknesses(descent: Descent, sought: Sequence[Unknown], is_feasible: Any) -> None:
    causes = {
        f"{each.parameter.name} ends on its {side} bound, so the optimum may lie beyond it": abs(position - end) < 1e-10
        for each, position in zip(sought, descent.position.T, strict=True)
        for end, side in enumerate(("lower", "upper"))
    }
    causes["the optimum lies at the edge of what is possible, and is only approximate"] = descent.is_at_an_edge
    causes["the search stopped before it had converged"] = ~descent.has_converged & ~descent.is_at_an_edge
    counts = {cause: int((where & is_feasible).sum()) for cause, where in causes.items()}
    if found := [f"{cause} ({counted(count, 'point')})" for cause, count in counts.items() if count]:
        warn(f"optimise: {'; '.join(found)}", ValidityWarning)
