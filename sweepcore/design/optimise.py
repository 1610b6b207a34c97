"""The values of some parameters that make an output least or greatest, at every point of a grid."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration import Model
from sweepcore.design.angles import near
from sweepcore.design.descent import Descent
from sweepcore.design.limits import read_limits, within_turn
from sweepcore.design.points import Points
from sweepcore.design.question import Entry, Question
from sweepcore.design.roots import Indices
from sweepcore.design.trials import Parameters, read_stated
from sweepcore.design.unknowns import Unknown, centred, read_unknowns
from sweepcore.errors import ImpossibleWarning, ParameterError, ValidityWarning, counted, warn
from sweepcore.inputs.arguments import Arguments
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
        For some outputs the value that they must have, or ``(LOW, HIGH)`` with None for no bound. A value or an
        end that is an array or a range such as ``"50:75:6"`` is swept.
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
    goals = {"minimise": minimise, "maximise": maximise, "minimize": minimize, "maximize": maximize}
    return Optimising(find_model(model), parameters, unknowns, subject_to, at, threads, **goals).run()


optimize = optimise


class Optimising:
    """The arguments of `optimise`, read and checked. Nothing is computed before `run`."""

    def __init__(
        self,
        model: Model,
        parameters: Parameters | Arguments,
        unknowns: Any,
        subject_to: Any = None,
        at: Entry = None,
        threads: int | None = None,
        **goals: str | None,
    ) -> None:
        named = [(verb, name) for verb, name in goals.items() if name is not None]
        if len(named) != 1:
            raise ParameterError("optimise needs exactly one output, as minimise= or as maximise=")
        [(verb, self._goal)] = named
        self._sign = 1 if verb.startswith("min") else -1

        stated = read_stated(model, parameters)
        self.sought = read_unknowns(model, stated, unknowns, MAX_UNKNOWNS)
        limits = read_limits(model, subject_to, "subject_to")
        self._limited = [model.results[name] for name in limits]
        self._unknown_goal = self._unknown_named(self._goal, has_entry=bool(at))
        if self._unknown_goal and not limits:
            raise ParameterError(f"{self._goal} is an unknown, so without subject_to its optimum is simply a bound")
        outputs = [*limits] if self._unknown_goal else [model.find_real_output(self._goal).name, *limits]
        self.question = Question(model, stated, self.sought, outputs, threads)
        self.question.check_unknowns_matter()

        swept = [end for ends in limits.values() for end in ends.swept]
        self._points = Points(self.question, self.question.entry(at), "optimise", MAX_POINTS, swept)
        # As [point, constraint].
        self._low = np.empty((self._points.count, len(limits)))
        self._high = np.empty_like(self._low)
        for column, ends in enumerate(limits.values()):
            self._low[:, column] = self._points.flat(ends.low)
            self._high[:, column] = self._points.flat(ends.high)

    def _unknown_named(self, goal: str, has_entry: bool) -> Unknown | None:
        """`current` names both an unknown and an output for each conductor. It is the output if `at` picks one."""
        for unknown in self.sought:
            if goal == unknown.name or (goal == unknown.parameter.name and not has_entry):
                return unknown
        return None

    def run(self) -> xr.Dataset:
        roughness = self.question.roughness
        accept = max(_ACCEPT, roughness)
        recentre = functools.partial(centred, sought=self.sought)
        descent = Descent(self._evaluate, len(self.sought), *_aimed_at(self._low, self._high), roughness, recentre)
        has_room = (self._low <= self._high).all(axis=1)  # a swept limit may have a gap, or pass the other end
        descent.run(np.flatnonzero(has_room), accept)

        is_feasible = (descent.violation() <= accept).all(axis=1) & ~np.isnan(descent.values[:, 0])
        if is_feasible.any():  # for the model's warnings of optima outside its range of validity
            self._evaluate(descent.position[None, is_feasible], np.flatnonzero(is_feasible), may_warn=True)
        self._warn_of_infeasible(descent, ~is_feasible)
        self._warn_of_weaknesses(descent, is_feasible)
        return self._dataset(descent, is_feasible)

    def _evaluate(self, positions: Floats, points: Indices, may_warn: bool = False) -> Floats:
        """From [trial, point or 1, unknown] to [trial, point, what is made least and then each constraint]."""
        values = [unknown.at(positions[..., index]) for index, unknown in enumerate(self.sought)]
        outputs = self._points.outputs(values, points, may_warn)
        goal = values[self.sought.index(self._unknown_goal)] if self._unknown_goal else outputs[self._goal]
        columns = [self._sign * goal]
        for column, output in enumerate(self._limited):
            own = outputs[output.name]
            if output.periodic:
                own = within_turn(own, self._low[points, column], self._high[points, column])
            columns.append(own)
        stacked = np.stack(np.broadcast_arrays(*columns), axis=-1)
        return np.where(np.isnan(stacked).any(axis=-1, keepdims=True), np.nan, stacked)

    def _dataset(self, descent: Descent, is_feasible: NDArray[np.bool_]) -> xr.Dataset:
        def over_grid(values: Floats) -> xr.Variable:
            return self._points.variable(np.where(is_feasible, values, np.nan))

        result = self._points.frame()
        for unknown, position in zip(self.sought, descent.position.T, strict=True):
            result = self.question.with_answer(result, unknown, over_grid(unknown.at(position)))
        outputs = {} if self._unknown_goal else {self._goal: self._sign * descent.values[:, 0]}
        for output, values in zip(self._limited, descent.values.T[1:], strict=True):
            outputs[output.name] = near(values) if output.periodic else values
        for name, values in outputs.items():
            result[name] = over_grid(values)
            result[name].attrs = attributes(self.question.model.results[name])
        return as_computed(truthful(result))

    def _warn_of_infeasible(self, descent: Descent, is_infeasible: NDArray[np.bool_]) -> None:
        if not is_infeasible.any():
            return
        missed = descent.violation(is_infeasible)
        reached = f"nothing within the bounds gives a value ({self.question.obstacle})"
        if not (self._low <= self._high)[is_infeasible].all(axis=1).any():
            reached = "their limits are NaN, or the lower one exceeds the upper one"
        elif self._limited and not np.isnan(missed).all():
            point = np.nanargmin(missed.max(axis=1))
            worst = int(missed[point].argmax())
            output = self._limited[worst]
            value = with_unit(descent.values[is_infeasible][point, worst + 1], output.units)
            reached = f"the nearest has {output.name} = {value}, which misses by {100 * missed[point, worst]:.3g}%"
        count = f"{int(is_infeasible.sum()):,} of {len(is_infeasible):,} points"
        warn(f"{count} have no feasible design, and are NaN: {reached}", ImpossibleWarning)

    def _warn_of_weaknesses(self, descent: Descent, is_feasible: NDArray[np.bool_]) -> None:
        causes = {}
        for unknown, position in zip(self.sought, descent.position.T, strict=True):
            for end, side in enumerate(("lower", "upper")):
                cause = f"{unknown.parameter.name} ends on its {side} bound, so the optimum may lie beyond it"
                causes[cause] = abs(position - end) < 1e-10
        causes["the optimum lies at the edge of what is possible, and is only approximate"] = descent.is_at_an_edge
        causes["the search stopped before it had converged"] = ~descent.has_converged & ~descent.is_at_an_edge
        counts = {cause: int((where & is_feasible).sum()) for cause, where in causes.items()}
        if weaknesses := [f"{cause} ({counted(count, 'point')})" for cause, count in counts.items() if count]:
            warn(f"optimise: {'; '.join(weaknesses)}", ValidityWarning)


def _aimed_at(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    def margin(end: Floats) -> Floats:
        return np.minimum(_INSIDE * abs(np.where(np.isfinite(end), end, 0)), (high - low) / 4)

    return low + margin(low), high - margin(high)
