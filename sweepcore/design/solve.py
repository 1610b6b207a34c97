"""Which value of one parameter meets a target, at every point of a grid."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration import Model
from sweepcore.design.measurements import read_with_gaps
from sweepcore.design.points import Points
from sweepcore.design.question import Entry, Question
from sweepcore.design.roots import Indices, Search
from sweepcore.design.unknowns import Parameters, Unknown, read_unknown
from sweepcore.errors import ImpossibleWarning, ParameterError, brief, warn
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.parameters import Input, attributes
from sweepcore.inputs.types import Scalar, Sweepable
from sweepcore.kernels.jit import Floats
from sweepcore.storage.conventions import as_computed, truthful
from sweepcore.tiling import align

MAX_POINTS = 10_000_000  # the root finder keeps some forty numbers for each
_AIM, _ACCEPT = 1e-12, 1e-6  # relative to the target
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
    declared = find_model(model)
    sought, wanted = read_unknown(declared, parameters, unknown, between), _read_target(declared, target)
    question = Question(declared, parameters, [sought], [wanted.parameter.name], threads)
    problem = _Problem(question, sought, wanted, question.entry(at))
    aim, accept = max(_AIM, question.roughness / 1e3), max(_ACCEPT, question.roughness)
    search, points = Search(problem.miss, problem.count, aim, accept), np.flatnonzero(problem.has_target)
    search.run(points)
    if (lost := problem.never_possible(points)).size:
        search.around(lost, problem.possible_positions(lost))
    positions = search.roots
    problem.report(positions)
    return problem.dataset(sought.at(positions))


def _read_target(model: Model, target: Mapping[str, Any]) -> Input:
    if not isinstance(target, Mapping) or len(target) != 1:
        raise ParameterError(f'target = {brief(target)} must be one output and its value, as in {{"inductance": 1e-6}}')
    [(name, value)] = target.items()
    return read_with_gaps(model.find_output(name).as_parameter, value)


class _Problem:
    """The grid's points, numbered flat, and how far the output misses its target at some of them."""

    def __init__(self, question: Question, sought: Unknown, wanted: Input, entry: dict[str, int]) -> None:
        self._question, self._sought, self._wanted, self._entry = question, sought, wanted, entry
        for dim, size in zip(wanted.dims, wanted.data.shape, strict=True):
            if question.frame.sizes.get(dim, size) != size:
                raise ParameterError(f"the target has {size} values along {dim!r}, and the parameters another number")
            if dim in wanted.labels:
                question.check_labels(dim, wanted.labels[dim], "the target")
        self._points = Points(
            question, entry, "solve", MAX_POINTS, dict(zip(wanted.dims, wanted.data.shape, strict=True))
        )
        self._dims, self._shape, self.count = self._points.dims, self._points.shape, self._points.count
        self._target = np.broadcast_to(align(wanted.data, wanted.dims, self._dims), self._shape).ravel()
        self.has_target = ~np.isnan(self._target)
        self._scale = np.abs(self._target)
        self._least, self._most = np.full(self.count, np.nan), np.full(self.count, np.nan)

    def miss(self, position: Floats, points: Indices) -> Floats:
        """The output less the target, over the target's size; for a target of 0, over the first output seen."""
        output, chosen = self._output(position, points), slice(None) if len(points) == self.count else points
        self._least[chosen], self._most[chosen] = (
            np.fmin(self._least[chosen], output),
            np.fmax(self._most[chosen], output),
        )
        if not (scale := self._scale[chosen]).all():
            self._scale[chosen] = scale = np.where(scale > 0, scale, np.nan_to_num(abs(output)))
            scale = np.where(scale > 0, scale, 1)
        return (output - self._target[chosen]) / scale

    def report(self, positions: Floats) -> None:
        """Warn of roots outside the model's range of validity, and of points without a root."""
        if (solved := ~np.isnan(positions)).any():
            self._output(positions[solved], np.flatnonzero(solved), is_final=True)
        unsolved = ~solved & self.has_target
        if not unsolved.any():
            return
        least, most = np.fmin.reduce(self._least[unsolved]), np.fmax.reduce(self._most[unsolved])
        output, name = self._wanted.parameter, self._question.output
        reached = f"there {name} reaches only {with_unit(least, output.units)} to {with_unit(most, output.units)}"
        if np.isnan(least):
            reached = f"nothing in the interval gives a value ({self._question.obstacle})"
        elif ((self._least <= self._target) & (self._target <= self._most))[unsolved].any():
            reached += ", and may jump over the target"
        count = f"{int(unsolved.sum()):,} of {self.count:,} points"
        warn(f"{count} have no root for {self._sought}, and are NaN: {reached}", ImpossibleWarning)

    def dataset(self, values: Floats) -> xr.Dataset:
        wanted, sought = self._wanted, self._sought.parameter
        labels = {
            name: each for name, each in wanted.labels.items() if each.dims and name not in self._question.frame.coords
        }
        target = {wanted.parameter.name: (wanted.dims, wanted.data, attributes(wanted.parameter))}
        frame = self._question.frame.isel(self._entry).assign_coords(labels | target)
        found = self._dims, values.reshape(self._shape), attributes(sought)
        return as_computed(truthful(frame.assign({self._sought.name: found})))

    def _output(self, position: Floats, points: Indices, is_final: bool = False) -> Floats:
        values = self._sought.at(position).reshape(1, -1)
        return np.asarray(self._points.outputs([values], points, is_final)[self._question.output][0])

    def possible_positions(self, points: Indices) -> Floats:
        """For each point one position that gives a value, or NaN, from a single sweep over many."""
        count = min(_MOST_PROBES, _MOST_PROBED // self.count)
        if count < _FEWEST_PROBES:
            return np.full(len(points), np.nan)
        positions = (np.arange(count) + 0.5) / count
        found = self._points.outputs([self._sought.at(positions)[:, None]], points)[self._question.output]
        return np.where(np.isnan(found).all(axis=0), np.nan, positions[np.isnan(found).argmin(axis=0)])

    def never_possible(self, points: Indices) -> Indices:
        return points[np.isnan(self._least[points])]
