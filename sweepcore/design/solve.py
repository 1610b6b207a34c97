"""Which value of one parameter meets a target, at every point of a grid."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration import Model
from sweepcore.design.angles import near
from sweepcore.design.measurements import read_with_gaps
from sweepcore.design.points import Points
from sweepcore.design.question import Entry, Question
from sweepcore.design.roots import Indices, Search
from sweepcore.design.trials import Parameters, read_stated
from sweepcore.design.unknowns import read_unknown
from sweepcore.errors import ImpossibleWarning, ParameterError, brief, warn
from sweepcore.inputs.arguments import Arguments
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.parameters import Input
from sweepcore.inputs.types import Scalar, Sweepable
from sweepcore.kernels.jit import Floats
from sweepcore.storage.conventions import as_computed, truthful

MAX_POINTS = 10_000_000  # the root finder keeps some forty numbers for each
_AIM, _ACCEPT = 1e-12, 1e-6  # relative to the target, or in rad for a phase
_SEGMENTS = 32  # searched one by one where the interval's ends show no root
_SEGMENTS_OF_A_PHASE = 251  # more, since a root beside a jump of a whole turn shows no change of sign
_FEWEST_PROBES, _MOST_PROBES = 64, 4096  # positions at which a narrow window of what is possible is sought
_MOST_PROBED = 4_000_000  # positions times points


def solve(
    model: ModelLike,
    parameters: Parameters,
    unknown: str,
    between: tuple[Scalar, Scalar],
    target: Mapping[str, Sweepable],
    at: Entry = None,
    threads: int | None = None,
) -> xr.Dataset:
    """Find the value of one parameter at which an output meets its target, at each point of the grid.

    Parameters
    ----------
    model : model or str
        A model such as ``sc.coax``, or its name.
    parameters : mapping or function
        As for `sweep`. A value that they hold for an unknown is replaced. Or a function that takes the unknowns by
        name, as DataArrays in SI, and returns such a mapping.
    unknown : str
        Any real parameter, one wire's field such as ``wire2_x``, a field of all the wires, or the function's
        argument.
    between : pair
        The interval to search, in SI or with units. A part of it that is impossible is left out.
    target : mapping
        One output and its value, in SI or with units. A list of values becomes a dimension with the output's name.
        A phase meets its target give or take whole turns.
    at : mapping, optional
        The entry of a matrix, such as ``{"row": 1, "col": 2}``.
    threads : int, optional
        As for `sweep`.

    Returns
    -------
    xarray.Dataset
        The unknown in SI. A point with no root is NaN, with one warning. Of several roots, one is returned.

    Examples
    --------
    >>> cable = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> target = {"characteristic_impedance": [50, 75]}
    >>> ds = sc.solve(sc.coax, cable | {"frequency": "1 GHz"}, "inner_diameter", ("0.1 mm", "3 mm"), target)
    >>> (1e3 * ds.inner_diameter).round(3).values.tolist()
    [0.891, 0.474]
    """
    return Solving(find_model(model), parameters, unknown, between, target, at, threads).run()


class Solving:
    """The arguments of `solve`, read and checked. Nothing is computed before `run`."""

    def __init__(
        self,
        model: Model,
        parameters: Parameters | Arguments,
        unknown: str,
        between: Any,
        target: Mapping[str, Any],
        at: Entry = None,
        threads: int | None = None,
    ) -> None:
        stated = read_stated(model, parameters)
        self._unknown = read_unknown(model, stated, unknown, between)
        self.sought = [self._unknown]
        target_input = _read_target(model, target)
        self._output = target_input.parameter
        self.question = Question(model, stated, self.sought, [self._output.name], threads)
        self.question.check_unknowns_matter()
        self._points = Points(self.question, self.question.entry(at), "solve", MAX_POINTS, [target_input])
        self._target = self._points.flat(target_input)
        self._scale = np.abs(self._target)
        # The range that the output has been seen to reach at each point.
        self._least = np.full(self._points.count, np.nan)
        self._most = np.full(self._points.count, np.nan)

    def run(self) -> xr.Dataset:
        roughness = self.question.roughness
        search = Search(self._miss, self._points.count, max(_AIM, roughness / 1e3), max(_ACCEPT, roughness))
        points = np.flatnonzero(~np.isnan(self._target))
        search.run(points, _SEGMENTS_OF_A_PHASE if self._output.periodic else _SEGMENTS)
        never_possible = points[np.isnan(self._least[points])]
        if never_possible.size:
            search.around(never_possible, self._possible_positions(never_possible))

        is_solved = ~np.isnan(search.roots)
        if is_solved.any():  # for the model's warnings of roots outside its range of validity
            self._output_at(search.roots[is_solved], np.flatnonzero(is_solved), may_warn=True)
        self._warn_of_unsolved(~is_solved & ~np.isnan(self._target))
        answer = self._points.variable(self._unknown.at(search.roots))
        return as_computed(truthful(self.question.with_answer(self._points.frame(), self._unknown, answer)))

    def _output_at(self, position: Floats, points: Indices, may_warn: bool = False) -> Floats:
        values = self._unknown.at(position).reshape(1, -1)
        return np.asarray(self._points.outputs([values], points, may_warn)[self._output.name][0])

    def _miss(self, position: Floats, points: Indices) -> Floats:
        """The output less the target, over the target's size; for a target of 0, over the first output seen."""
        output = self._output_at(position, points)
        chosen = slice(None) if len(points) == self._points.count else points
        self._least[chosen] = np.fmin(self._least[chosen], output)
        self._most[chosen] = np.fmax(self._most[chosen], output)
        if self._output.periodic:
            return np.asarray(near(output - self._target[chosen]))
        if not (scale := self._scale[chosen]).all():
            self._scale[chosen] = scale = np.where(scale > 0, scale, np.nan_to_num(abs(output)))
            scale = np.where(scale > 0, scale, 1)
        return np.asarray((output - self._target[chosen]) / scale)

    def _possible_positions(self, points: Indices) -> Floats:
        """For each point one position that gives a value, or NaN, from a single sweep over many."""
        count = min(_MOST_PROBES, _MOST_PROBED // self._points.count)
        if count < _FEWEST_PROBES:
            return np.full(len(points), np.nan)
        positions = (np.arange(count) + 0.5) / count
        is_impossible = np.isnan(
            self._points.outputs([self._unknown.at(positions)[:, None]], points)[self._output.name]
        )
        return np.where(is_impossible.all(axis=0), np.nan, positions[is_impossible.argmin(axis=0)])

    def _warn_of_unsolved(self, is_unsolved: Any) -> None:
        if not is_unsolved.any():
            return
        least = np.fmin.reduce(self._least[is_unsolved])
        most = np.fmax.reduce(self._most[is_unsolved])
        units = self._output.units
        reached = f"there {self._output.name} reaches only {with_unit(least, units)} to {with_unit(most, units)}"
        if np.isnan(least):
            reached = f"nothing in the interval gives a value ({self.question.obstacle})"
        elif self._output.periodic:
            reached = f"{self._output.name} does not pass the target there, or turns too fast for so wide an interval"
        elif ((self._least <= self._target) & (self._target <= self._most))[is_unsolved].any():
            reached += ", and may jump over the target"
        count = f"{int(is_unsolved.sum()):,} of {self._points.count:,} points"
        warn(f"{count} have no root for {self._unknown}, and are NaN: {reached}", ImpossibleWarning)


def _read_target(model: Model, target: Mapping[str, Any]) -> Input:
    if not isinstance(target, Mapping) or len(target) != 1:
        raise ParameterError(f'target = {brief(target)} must be one output and its value, as in {{"inductance": 1e-6}}')
    [(name, value)] = target.items()
    return read_with_gaps(model.find_real_output(name).as_parameter, value)
