"""Which values of some parameters explain a measurement."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from scipy.special import chdtrc, stdtrit

from sweepcore.calls.registry import ModelLike, find_model
from sweepcore.declaration.roles import Role, belonging
from sweepcore.design.least_squares import Solution, minimise
from sweepcore.design.measurements import conditions_of, from_touchstone, is_table, read_measured, read_sigma
from sweepcore.design.question import Entry, Question, over_trials
from sweepcore.design.unknowns import Parameters, Unknown, read_unknowns
from sweepcore.errors import ParameterError, ValidityWarning, warn
from sweepcore.inputs.curves import close_values
from sweepcore.inputs.parameters import TRIAL, Input, attributes
from sweepcore.inputs.selection import select
from sweepcore.inputs.table import Source
from sweepcore.inputs.touchstone import is_touchstone
from sweepcore.inputs.types import Scalar
from sweepcore.inputs.units import to_si
from sweepcore.kernels.jit import Floats
from sweepcore.storage.conventions import as_computed, truthful

MAX_UNKNOWNS = 50
_STEP = 1e-5  # of an interval: near the cube root of rounding, where central differences are best
_CURVE_POINTS = 101
_REWEIGHINGS = 10
_UNLIKELY = 1e-5  # the chance of so large a χ²
_FAR = 0.2  # the residuals over the data, in the root mean square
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
        The standard deviation of the measured values, in their units, or a share of each such as ``"2%"``. By
        default all count alike, and their scatter is judged from the residuals.
    threads : int, optional
        As for `sweep`.
    output : str, optional
        The quantity to fit, where the measurement holds several. For a Touchstone file it is by default the
        insertion loss.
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
        measured, output = from_touchstone(measured, output, parameters)
    values = read_measured(declared, measured, output, encoding, sheet)
    share = to_si(sigma, "1", "sigma") if isinstance(sigma, str) and sigma.strip().endswith("%") else None
    deviations = None
    if sigma is not None and share is None:
        deviations = read_sigma(declared.results[str(values.name)].as_parameter, sigma, values)
    if is_table(measured) and values.dims[0] in values.indexes:
        deviations = None if deviations is None else deviations.sortby(values.dims[0])
        values = values.sortby(values.dims[0])

    if isinstance(at, Mapping) and (picked := {dim: at[dim] for dim in at if dim in values.dims}):
        values, deviations = select(values, picked), None if deviations is None else select(deviations, picked)
    question = Question(declared, parameters, sought, [str(values.name)], threads, conditions_of(declared, values))
    comparison = _Comparison(question, sought, values, at, warns_of_pooling=not is_table(measured))
    solution = _best_fit(comparison, question, len(sought), share, deviations)
    _warn_of_weaknesses(solution, [each.parameter.name for each in sought], comparison.misfit(solution, sigma))
    return comparison.dataset(solution)


def _best_fit(
    comparison: _Comparison, question: Question, count: int, share: float | None, deviations: xr.DataArray | None
) -> Solution:
    step = max(_STEP, math.sqrt(question.roughness) / 10)
    search = functools.partial(minimise, comparison.residuals, count, step)
    if share is not None:
        comparison.weigh(share * abs(comparison.values))
    elif deviations is not None:
        comparison.weigh(deviations.values[comparison.is_taken])
    solution = search(scatter_is_known=share is not None or deviations is not None)
    if solution is None:
        raise ParameterError(
            f"no trial within the bounds gives {question.output} at every measured point ({question.obstacle})"
        )
    # A share of the measured values would favour those that came out low, so it is taken of the fitted ones.
    for _ in range(_REWEIGHINGS if share else 0):
        wanted = (share or 0) * abs(comparison.fitted(solution.position))
        if not wanted.all() or np.allclose(wanted, comparison.scale, rtol=max(1e-5, question.roughness), atol=0):
            break
        comparison.weigh(wanted)
        solution = search(scatter_is_known=True, start=solution.position) or solution
    return solution


class _Comparison:
    """The model's output laid over the measured values. `values` are those that are no gaps."""

    def __init__(
        self, question: Question, sought: Sequence[Unknown], measured: xr.DataArray, at: Entry, warns_of_pooling: bool
    ) -> None:
        self._question, self._sought, self._measured = question, sought, measured
        self._entry = _entries(question, measured, at)
        self._frame = question.frame.isel(self._entry)
        for dim in question.sizes:
            if self._frame.sizes.get(dim, 1) != measured.sizes.get(dim, 1):
                advice = "pick an entry with at=" if dim in question.trailing else "give one value, or measure along it"
                raise ParameterError(f"the measurement does not match {question.output} along {dim!r}; {advice}")
            if dim not in question.given and dim not in question.trailing and dim in measured.indexes:
                question.check_labels(dim, measured[dim].variable, "the measurement")
        for dim in map(str, measured.dims):
            if warns_of_pooling and measured.sizes[dim] > 1 and dim not in self._frame.dims:
                warn(
                    f"fit: the measurement lies along {dim!r}, where no parameter of {question.model.name} varies, so "
                    "its values count as repeats of one measurement"
                )

        self.is_taken = ~np.isnan(measured.values)
        if (count := int(self.is_taken.sum())) < len(sought):
            raise ParameterError(f"{len(sought)} unknowns need as many measured values, not {count}")
        self.values = measured.values[self.is_taken]
        self.scale: Floats | float = float(np.abs(self.values).max()) or 1.0

    def weigh(self, deviations: Floats) -> None:
        """Set what each residual is divided by."""
        if not (deviations > 0).all():
            raise ParameterError("sigma must be above 0 for every measured value")
        self.scale = deviations

    def residuals(self, positions: Floats) -> Floats:
        return np.asarray((self._output(positions)[:, self.is_taken] - self.values) / self.scale)

    def fitted(self, position: Floats) -> Floats:
        return self._output(position[None])[0][self.is_taken]

    def misfit(self, solution: Solution, sigma: object) -> str:
        """How the best fit misses the data, if chance does not explain that."""
        chi_square, count = float(np.square(solution.residuals).sum()), len(self.values)
        if sigma is None:
            share = math.sqrt(chi_square / max(np.square(self.values / self.scale).sum(), 1e-300))
            found = f"by {share:.0%} of their size" if share > _FAR else ""
        else:
            is_unlikely = chdtrc(max(count - len(self._sought), 1), chi_square) < _UNLIKELY
            found = f"by more than sigma allows (χ² = {chi_square:,.0f} for {count:,} values)" if is_unlikely else ""
        return (
            found and f"the best fit misses the data {found}, so the model lacks something and the errors do not hold"
        )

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
        # Errors that were judged from few residuals must be taken more than twice to hold the truth in 95% of fits.
        coverage = 2.0 if solution.scatter_is_known else stdtrit(len(self.values) - len(self._sought), _TWO_SIGMA)
        for each, position, error in zip(self._sought, solution.position, solution.error, strict=True):
            attrs = attributes(each.parameter)
            result[each.name] = (), each.at(position), attrs
            result[f"{each.name}_error"] = (
                (),
                error * each.slope(position),
                _beside(each.name, attrs, "error", "standard error of") | {"coverage_factor": coverage},
            )
        return as_computed(truthful(self._with_curve(result, solution.position)))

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
        curve = self._question.ask(self._question.trial(trials, {along.parameter.name: dense}))
        if curve is None or set(curve.dims) - set(self._question.trailing) != {dim}:
            return result
        curve = curve.isel(self._entry)
        curve.attrs = self._measured.attrs | belonging("curve", name)
        attrs = attributes(along.parameter) | belonging("curve", along.parameter.name)
        return result.assign_coords({dim: (dim, dense.data, attrs)}).assign({f"{name}_curve": curve})

    def _output(self, positions: Floats, is_final: bool = False) -> Floats:
        """The output as [trial, the measurement's dimensions]."""
        trials = [xr.Variable(TRIAL, each.at(own)) for each, own in zip(self._sought, positions.T, strict=True)]
        sizes = {TRIAL: len(positions), **self._measured.sizes}
        if (found := self._question.ask(self._question.trial(trials), is_final)) is None:
            return np.full(tuple(sizes.values()), np.nan)
        output = over_trials(found.isel(self._entry), sizes)
        return np.where(np.isfinite(output), output, np.nan)


def _entries(question: Question, measured: xr.DataArray, at: Entry) -> dict[Any, Any]:
    """The places in a matrix that were measured: one for all values, a dimension of them, or one for each value."""
    labelled = {dim: measured[dim] for dim in question.trailing if dim in measured.coords or dim in measured.dims}
    entry: dict[Any, Any] = {**question.entry(at)}
    for dim, labels in labelled.items():
        words = labels.values.ravel().tolist() if dim in measured.coords else range(1, labels.size + 1)
        place_of = {word: question.entry({dim: word})[dim] for word in set(words)}
        places = xr.Variable(labels.dims, np.reshape([place_of[word] for word in words], labels.shape))
        if dim in entry and (places != entry[dim]).any():
            raise ParameterError(f"at picks another {dim} than the measurement's own; leave it out")
        entry[dim] = places if places.ndim else int(places.values)
    return entry


def _beside(owner: str, attrs: Mapping[str, Any], role: Role, words: str) -> dict[str, Any]:
    """The attributes of a variable that stands beside `owner`, in its units."""
    kept = {key: attrs[key] for key in ("units", "quantity") if key in attrs}
    return kept | {"long_name": f"{words} {attrs['long_name']}"} | belonging(role, owner)


def _warn_of_weaknesses(solution: Solution, names: list[str], misfit: str) -> None:
    causes = [
        (solution.on_a_bound, "{} ends on a bound, so the best fit may lie beyond it and the errors do not hold"),
        (solution.idle, "the measurement says nothing of {}"),
        (solution.entangled, "the measurement cannot tell {} from each other; fix one, or measure more widely"),
    ]
    found = [cause.format(" and ".join(itertools.compress(names, where))) for where, cause in causes if where.any()]
    if misfit:
        found.append(misfit)
    if not solution.converged:
        found.append("the search stopped before it had converged")
    if found:
        warn(f"fit: {'; '.join(found)}", ValidityWarning)
