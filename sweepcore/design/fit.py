"""Which values of some parameters explain a measurement."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from scipy.special import chdtrc, stdtrit

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration.roles import Role, belonging
from sweepcore.design.comparison import Comparison
from sweepcore.design.least_squares import Solution, descend
from sweepcore.design.measurements import conditions_of, from_touchstone, is_table, read_measured, read_sigma
from sweepcore.design.question import Entry, Question
from sweepcore.design.trials import Parameters, read_stated
from sweepcore.design.unknowns import read_unknowns
from sweepcore.design.valleys import FAR, ValleySearch
from sweepcore.errors import ParameterError, ValidityWarning, warn
from sweepcore.inputs.curves import close_values
from sweepcore.inputs.parameters import Input, attributes
from sweepcore.inputs.selection import select
from sweepcore.inputs.table import Source
from sweepcore.inputs.touchstone import is_touchstone
from sweepcore.inputs.types import Scalar
from sweepcore.inputs.units import to_si
from sweepcore.kernels.jit import Floats
from sweepcore.storage.conventions import as_computed, truthful

MAX_UNKNOWNS = 50
_CURVE_POINTS = 101
_REWEIGHINGS = 10
_UNLIKELY = 1e-5  # the chance of so large a χ²
_TWO_SIGMA = 0.97725  # the normal distribution's share below 2


def fit(
    model: ModelLike,
    parameters: Parameters,
    unknowns: Mapping[str, tuple[Scalar, Scalar]],
    measured: xr.DataArray | xr.Dataset | Source,
    at: Entry = None,
    sigma: Scalar | xr.DataArray | None = None,
    threads: int | None = None,
    *,
    output: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> xr.Dataset:
    """Find the values of some parameters that bring an output nearest to a measurement, by least squares.

    Parameters
    ----------
    model : model or str
        A model such as ``sc.coax``, or its name.
    parameters : mapping or function
        As for `sweep`. A value that they hold for an unknown is replaced. Or a function that takes the unknowns by
        name, as DataArrays in SI, and returns such a mapping.
    unknowns : mapping
        ``(LOW, HIGH)`` for each, in SI or with units.
    measured : xarray.DataArray, xarray.Dataset or path
        An array with an output's name, whose coordinates are parameters and whose gaps are NaN. It is in SI, or in
        the ``units`` of its attributes. A path names a table, a result or a Touchstone file.
    at : mapping, optional
        The entry of a matrix, such as ``{"row": 1, "col": 2}``.
    sigma : value or xarray.DataArray, optional
        The standard deviation of the measured values, in SI or with a unit, or a share of each such as ``"2%"``. By
        default all count alike, and their scatter is judged from the residuals.
    threads : int, optional
        As for `sweep`.
    output : str, optional
        The quantity to fit, where the measurement holds several. For a Touchstone file, and for what
        `read_touchstone` returns, it is by default the insertion loss.
    sheet, encoding : str, optional
        Those of a table, as for `read_designs`.

    Returns
    -------
    xarray.Dataset
        Each unknown with its standard ``NAME_error``, and the fitted output with ``OUTPUT_measured`` beside it.

    Examples
    --------
    >>> cable = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> measured = sc.coax(frequency=[1e7, 1e8, 1e9], loss_tangent=7e-4, **cable).attenuation
    >>> ds = sc.fit(sc.coax, cable, {"loss_tangent": (0, 0.01)}, measured)
    >>> print(f"{ds.loss_tangent:.5f}")
    0.00070
    """
    declared = find_model(model)
    sought = read_unknowns(declared, parameters, unknowns, MAX_UNKNOWNS)
    if is_touchstone(measured):
        if isinstance(parameters, Mapping) and parameters.get("length") is None and "length" not in unknowns:
            raise ParameterError("a Touchstone file needs the cable's length, among the parameters or the unknowns")
        measured = from_touchstone(measured, output, parameters)
    measurement = read_measured(declared, measured, output, encoding, sheet)
    values = measurement.values
    share = to_si(sigma, "1", "sigma") if isinstance(sigma, str) and sigma.strip().endswith("%") else None
    deviations = None
    if sigma is not None and share is None:
        deviations = read_sigma(declared.results[str(values.name)].as_parameter, sigma, measurement)
        deviations = _to_be_fitted(deviations, at, is_table(measured))
    values = _to_be_fitted(values, at, is_table(measured))

    conditions = conditions_of(declared, values)
    question = Question(declared, read_stated(declared, parameters), sought, [str(values.name)], threads, conditions)
    _warn_of_contradictions(conditions, question.given)
    question.check_unknowns_matter()
    comparison = Comparison(question, sought, values, at, warns_of_pooling=not is_table(measured))
    solution, doubt = _best_fit(comparison, share, deviations)
    _warn_of_weaknesses(comparison, solution, doubt)
    return _dataset(comparison, solution)


def _to_be_fitted(values: xr.DataArray, at: Entry, is_from_a_table: bool) -> xr.DataArray:
    """A table's curve in rising order, and of a measured matrix the entry that `at` picks."""
    if is_from_a_table and values.dims[0] in values.indexes:
        values = values.sortby(values.dims[0])
    if isinstance(at, Mapping):
        values = select(values, {dim: at[dim] for dim in at if dim in values.dims})
    return values


def _best_fit(comparison: Comparison, share: float | None, deviations: xr.DataArray | None) -> tuple[Solution, str]:
    """The solution, and any doubt that it lies in the right valley."""
    question = comparison.question
    if share is not None:
        comparison.weigh(share * abs(comparison.values))
    elif deviations is not None:
        comparison.weigh(deviations.values[comparison.is_taken])
    search = ValleySearch(comparison, comparison.sought)
    solution = search.run()
    if solution is None:
        raise ParameterError(
            f"no trial within the bounds gives {question.output} at every measured point ({question.obstacle})"
        )
    doubt = search.doubt(solution)
    return _reweighed(comparison, solution, share) if share else solution, doubt


def _reweighed(comparison: Comparison, solution: Solution, share: float) -> Solution:
    """A share of the measured values would favour those that came out low, so it is taken of the fitted ones."""
    tolerance = max(1e-5, comparison.question.roughness)
    for _ in range(_REWEIGHINGS):
        deviations = share * abs(comparison.values + solution.residuals * comparison.scale)
        if not deviations.all() or np.allclose(deviations, comparison.scale, rtol=tolerance, atol=0):
            break
        comparison.weigh(deviations)
        solution = descend(comparison, solution.position)
    return solution


def _dataset(comparison: Comparison, solution: Solution) -> xr.Dataset:
    name, measured = comparison.question.output, comparison.measured
    fitted = comparison.output(solution.position[None], may_warn=True)[0]
    labels = {
        key: label.variable
        for key, label in measured.coords.items()
        if label.ndim and key not in comparison.frame.coords
    }
    result = comparison.frame.assign_coords(labels)
    result[name] = measured.dims, np.array(fitted), measured.attrs
    result[f"{name}_measured"] = measured.dims, measured.values, _beside(name, measured.attrs, "measured", "measured")

    # Errors that were judged from few residuals must be taken more than twice to hold the truth in 95% of fits.
    spare = len(comparison.values) - len(comparison.sought)
    coverage = 2.0 if comparison.scatter_is_known else stdtrit(spare, _TWO_SIGMA)
    for unknown, position, error in zip(comparison.sought, solution.position, solution.error, strict=True):
        result = comparison.question.with_answer(result, unknown, xr.Variable((), unknown.at(position)))
        attrs = _beside(unknown.name, attributes(unknown.parameter), "error", "standard error of")
        result[f"{unknown.name}_error"] = (), error * unknown.slope(position), attrs | {"coverage_factor": coverage}
    return as_computed(truthful(_with_curve(result, comparison, solution.position)))


def _with_curve(result: xr.Dataset, comparison: Comparison, position: Floats) -> xr.Dataset:
    """A few points along one parameter also get the smooth curve between them, to be drawn."""
    question = comparison.question
    swept = [given for given in question.own if given.dims]
    if comparison.measured.ndim != 1 or len(swept) != 1 or not 1 < swept[0].data.size < _CURVE_POINTS:
        return result
    along = swept[0]
    if along.parameter.kind != "real" or along.materials is not None or not np.ptp(along.data):
        return result
    dim = f"{along.parameter.name}_curve"
    dense = Input(along.parameter, (dim,), close_values(along.data, _CURVE_POINTS))
    answers = [xr.Variable((), unknown.at(own)) for unknown, own in zip(comparison.sought, position, strict=True)]
    curve = question.outputs_of(question.call_at(answers, {along.parameter.name: dense}))[question.output]
    if set(curve.dims) - set(question.trailing) != {dim}:
        return result
    curve = curve.isel(comparison.entry)
    curve.attrs = comparison.measured.attrs | belonging("curve", question.output)
    attrs = attributes(along.parameter) | belonging("curve", along.parameter.name)
    return result.assign_coords({dim: (dim, dense.data, attrs)}).assign({f"{question.output}_curve": curve})


def _beside(owner: str, attrs: Mapping[str, Any], role: Role, words: str) -> dict[str, Any]:
    """The attributes of a variable that stands beside `owner`, in its units."""
    kept = {key: attrs[key] for key in ("units", "quantity") if key in attrs}
    return kept | {"long_name": f"{words} {attrs['long_name']}"} | belonging(role, owner)


def _warn_of_contradictions(conditions: Mapping[str, Input], given: Mapping[str, Input]) -> None:
    single = [name for name in conditions if name in given and not conditions[name].dims and not given[name].dims]
    differing = [name for name in single if not _is_same(conditions[name].data, given[name].data)]
    if differing:
        stated = conditions[differing[0]].data.item()
        own = given[differing[0]].data.item()
        warn(
            f"fit: the measurement and the parameters differ in {', '.join(differing[:8])}, as in {stated!r} "
            f"against {own!r}. The parameters' values are used; leave one out to use the measurement's"
        )


def _is_same(one: Any, other: Any) -> bool:
    """A table may print fewer digits than a call has."""
    return bool(np.isclose(one, other, rtol=1e-6, atol=1e-15) if one.dtype.kind == "f" else one == other)


def _warn_of_weaknesses(comparison: Comparison, solution: Solution, doubt: str) -> None:
    names = [unknown.parameter.name for unknown in comparison.sought]
    causes = [
        (solution.on_a_bound, "{} ends on a bound, so the best fit may lie beyond it and the errors do not hold"),
        (solution.idle, "the measurement says nothing of {}"),
        (solution.entangled, "the measurement cannot tell {} from each other; fix one, or measure more widely"),
    ]
    weaknesses = [text.format(" and ".join(itertools.compress(names, where))) for where, text in causes if where.any()]
    if doubt:
        weaknesses.append(doubt)
    if misfit := _misfit(comparison, solution):
        consequence = "the errors do not hold" if doubt else "the model lacks something and the errors do not hold"
        weaknesses.append(f"the best fit misses the data {misfit}, so {consequence}")
    if not solution.converged:
        weaknesses.append("the search stopped before it had converged")
    if weaknesses:
        warn(f"fit: {'; '.join(weaknesses)}", ValidityWarning)


def _misfit(comparison: Comparison, solution: Solution) -> str:
    """By how much the best fit misses the data, if chance does not explain that."""
    count = len(comparison.values)
    if comparison.scatter_is_known:
        is_unlikely = chdtrc(max(count - len(comparison.sought), 1), solution.cost) < _UNLIKELY
        return f"by more than sigma allows (χ² = {solution.cost:,.0f} for {count:,} values)" if is_unlikely else ""
    share = math.sqrt(solution.cost / max(comparison.size, 1e-300))
    return f"by {share:.0%} of their size" if share > FAR else ""
