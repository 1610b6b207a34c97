"""Which values of some parameters explain a measurement."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration.registry import ModelLike, find_model
from sweepcore.declaration.roles import Role, belonging
from sweepcore.design.least_squares import Solution, minimise
from sweepcore.design.measurements import conditions_of, read_measured
from sweepcore.design.question import TRIAL, Entry, Question
from sweepcore.design.unknowns import Parameters, Unknown, read_unknown
from sweepcore.errors import InputWarning, ParameterError, ValidityWarning, brief, silenced, warn
from sweepcore.inputs.curves import close_values
from sweepcore.inputs.parameters import Input, attributes, read_input
from sweepcore.inputs.table import Source
from sweepcore.inputs.types import Scalar
from sweepcore.inputs.units import to_si
from sweepcore.kernels.jit import Floats
from sweepcore.storage.conventions import truthful
from sweepcore.tiling import align

MAX_UNKNOWNS = 50
_STEP = 1e-5  # of an interval: near the cube root of rounding, where central differences are best
_CURVE_POINTS = 101


def fit(
    model: ModelLike,
    parameters: Parameters,
    unknowns: Mapping[str, tuple[Scalar, Scalar]],
    measured: xr.DataArray | Source,
    at: Entry = None,
    sigma: Scalar | xr.DataArray | None = None,
    threads: int | None = None,
) -> xr.Dataset:
    """The values of the unknowns that bring an output nearest to a measurement, by least squares within bounds.

    parameters: as for `sweep`. A value that they hold for an unknown is replaced. Or a function that takes the
        unknowns by name, as DataArrays in SI, and returns them.
    unknowns: the lowest and the highest value of each.
    measured: a DataArray named after an output, whose coordinates are parameters and whose gaps are NaN, in SI or
        in the `units` of its attributes; or a table with a column for the output and for each such parameter.
    at: the entry of a matrix, such as `{"row": 1, "col": 2}`.
    sigma: the standard deviation of the measured values, or a share of each such as "2%". By default all count
        alike, and their scatter is judged from the residuals.

    The result has the fitted output, `OUTPUT_measured` beside it, and each `NAME` with its standard `NAME_error`.
    """
    declared = find_model(model)
    if not isinstance(unknowns, Mapping) or not 1 <= len(unknowns) <= MAX_UNKNOWNS:
        raise ParameterError(f"unknowns = {brief(unknowns)} must map 1 to {MAX_UNKNOWNS} names to (LOW, HIGH)")
    sought = [read_unknown(declared, parameters, name, between) for name, between in unknowns.items()]
    values = read_measured(declared, measured)
    question = Question(declared, parameters, sought, str(values.name), threads, conditions_of(declared, values))
    comparison = _Comparison(question, sought, values, at, sigma)
    step = max(_STEP, math.sqrt(question.roughness) / 10)
    solution = minimise(comparison.residuals, len(sought), step, scatter_is_known=sigma is not None)
    if solution is None:
        raise ParameterError(
            f"no trial within the bounds gives {values.name} at every measured point ({question.obstacle})"
        )
    _warn_of_weaknesses(solution, [each.parameter.name for each in sought])
    return comparison.dataset(solution)


class _Comparison:
    """The model's output laid over the measured values."""

    def __init__(
        self, question: Question, sought: Sequence[Unknown], measured: xr.DataArray, at: Entry, sigma: Any
    ) -> None:
        self._question, self._sought, self._measured = question, sought, measured
        fixed = {
            dim: measured[dim].item() for dim in question.trailing if dim in measured.coords and not measured[dim].ndim
        }
        self._entry: dict[Any, Any] = {**question.entry(at or fixed)}
        for dim in set(question.trailing).intersection(measured.dims):
            numbers = measured[dim].values.tolist() if dim in measured.coords else range(1, measured.sizes[dim] + 1)
            self._entry[dim] = [question.entry({dim: number})[dim] for number in numbers]
        self._frame = question.frame.isel(self._entry)
        for dim in question.sizes:
            if self._frame.sizes.get(dim, 1) != measured.sizes.get(dim, 1):
                advice = "pick an entry with at=" if dim in question.trailing else "give one value, or measure along it"
                raise ParameterError(f"the measurement does not match {question.output} along {dim!r}; {advice}")
            if dim not in question.given and dim not in question.trailing and dim in measured.indexes:
                question.check_labels(dim, measured[dim].variable, "the measurement")
        self._is_taken = ~np.isnan(measured.values)
        if (count := int(self._is_taken.sum())) < len(sought):
            raise ParameterError(f"{len(sought)} unknowns need as many measured values, not {count}")
        self._values = measured.values[self._is_taken]
        self._scale = self._deviations(sigma)

    def residuals(self, positions: Floats) -> Floats:
        return np.asarray((self._output(positions)[:, self._is_taken] - self._values) / self._scale)

    def dataset(self, solution: Solution) -> xr.Dataset:
        name, measured = self._question.output, self._measured
        fitted = self._output(solution.position[None], is_final=True)[0]
        labels = {
            key: each.variable for key, each in measured.coords.items() if each.ndim and key not in self._frame.coords
        }
        result = self._frame.assign_coords(labels).assign(
            {
                name: (measured.dims, fitted, measured.attrs),
                f"{name}_measured": (
                    measured.dims,
                    measured.values,
                    _beside(name, measured.attrs, "measured", "measured"),
                ),
            }
        )
        for each, position, error in zip(self._sought, solution.position, solution.error, strict=True):
            attrs = attributes(each.parameter)
            result[each.parameter.name] = (), each.at(position), attrs
            result[f"{each.parameter.name}_error"] = (
                (),
                error * each.slope(position),
                _beside(each.parameter.name, attrs, "error", "standard error of"),
            )
        return truthful(self._with_curve(result, solution.position))

    def _with_curve(self, result: xr.Dataset, position: Floats) -> xr.Dataset:
        """A few points along one parameter also get the smooth curve between them, to be drawn."""
        name, varied = self._question.output, [each for each in self._question.own if each.dims]
        if self._measured.ndim != 1 or len(varied) != 1 or not 1 < varied[0].data.size < _CURVE_POINTS:
            return result
        along = varied[0]
        if along.parameter.kind != "real" or along.materials is not None or not np.ptp(along.data):
            return result
        dim = f"{along.parameter.name}_curve"
        dense = Input(along.parameter, (dim,), close_values(along.data, _CURVE_POINTS))
        trials = [xr.Variable((), each.at(own)) for each, own in zip(self._sought, position, strict=True)]
        with silenced(InputWarning):
            curve = self._question.ask(self._question.call(trials, {along.parameter.name: dense}))
        if curve is None or set(curve.dims) - set(self._question.trailing) != {dim}:
            return result
        curve = curve.isel(self._entry)
        curve.attrs |= belonging("curve", name)
        attrs = attributes(along.parameter) | belonging("curve", along.parameter.name)
        return result.assign_coords({dim: (dim, dense.data, attrs)}).assign({f"{name}_curve": curve})

    def _output(self, positions: Floats, is_final: bool = False) -> Floats:
        """The output as [trial, the measurement's dimensions]."""
        trials = [xr.Variable(TRIAL, each.at(own)) for each, own in zip(self._sought, positions.T, strict=True)]
        sizes = {TRIAL: len(positions), **self._measured.sizes}
        with silenced(InputWarning):
            call = self._question.call(trials)
        if (found := self._question.ask(call, is_final)) is None:
            return np.full(tuple(sizes.values()), np.nan)
        found = found.isel(self._entry)
        output = found.squeeze([dim for dim in found.dims if dim not in sizes]).set_dims(sizes).transpose(*sizes).values
        return np.where(np.isfinite(output), output, np.nan)

    def _deviations(self, sigma: Any) -> Floats | float:
        """What each residual is divided by."""
        if sigma is None:
            return float(np.abs(self._values).max()) or 1.0
        if isinstance(sigma, str) and sigma.strip().endswith("%"):
            deviations = to_si(sigma, "1", "sigma") * np.abs(self._values)
        else:
            parameter = replace(self._question.model.results[self._question.output].as_parameter, name="sigma")
            given = read_input(parameter, sigma.fillna(0) if isinstance(sigma, xr.DataArray) else sigma)
            if any(
                self._measured.sizes.get(dim) != size for dim, size in zip(given.dims, given.data.shape, strict=True)
            ):
                raise ParameterError("sigma must be one value, or a DataArray along the measurement's dimensions")
            spread = np.broadcast_to(align(given.data, given.dims, self._measured.dims), self._measured.shape)
            deviations = spread[self._is_taken]
        if not (deviations > 0).all():
            raise ParameterError("sigma must be above 0 for every measured value")
        return np.asarray(deviations)


def _beside(owner: str, attrs: Mapping[str, Any], role: Role, words: str) -> dict[str, Any]:
    """The attributes of a variable that stands beside `owner`, in its units."""
    kept = {key: attrs[key] for key in ("units", "quantity") if key in attrs}
    return kept | {"long_name": f"{words} {attrs['long_name']}"} | belonging(role, owner)


def _warn_of_weaknesses(solution: Solution, names: list[str]) -> None:
    causes = [
        (solution.on_a_bound, "{} ends on a bound, so the best fit may lie beyond it and the errors do not hold"),
        (solution.idle, "the measurement says nothing of {}"),
        (solution.entangled, "the measurement cannot tell {} from each other; fix one, or measure more widely"),
    ]
    found = [cause.format(" and ".join(itertools.compress(names, where))) for where, cause in causes if where.any()]
    if not solution.converged:
        found.append("the search stopped before it had converged")
    if found:
        warn(f"fit: {'; '.join(found)}", ValidityWarning)
