"""For every model and each question: the answer, put back into a plain sweep, gives the outputs that were reported."""

import functools
from dataclasses import dataclass

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.declaration.labels import NUMBERED
from sweepcore.design import sensitivity
from sweepcore.models import MODELS
from tests.matrix.cases import CASES
from tests.matrix.test_routes import accuracy, parameters

pytestmark = pytest.mark.filterwarnings(
    "ignore::sweepcore.ValidityWarning", "ignore::sweepcore.ImpossibleWarning", "ignore:bent_coax names no method"
)

# The first case of each model that has an unknown, and those in which a trial value has most to carry along.
SOLVABLE = {case.model: name for name, case in reversed(CASES.items()) if case.solve}
NAMES = list(SOLVABLE.values())
NAMES += ["coax, plated and hot", "coax, a loss to meet", "multiwire, a jacket to find"]
each_case = pytest.mark.parametrize("name", NAMES)
COARSE = 1e-2  # a tolerance that keeps the thousands of trials quick


@dataclass
class Problem:
    """A case along its first axis, with the other axes at a point that is possible."""

    model: str
    call: dict
    output: str
    unknown: str
    value: float  # the unknown's own
    at: dict | None
    rtol: float

    @property
    def interval(self):
        return 0.9 * self.value, 1.1 * self.value

    def swept(self, call):
        return sc.sweep(self.model, call, self.output)[self.output].sel(self.at or {}, drop=True)

    def swept_at(self, value):
        return self.swept(self.call | {self.unknown: float(value)})

    def assert_gives(self, answer, reported):
        """Each point's answer goes into a sweep of the whole axis, since its points may act on each other."""
        assert reported.notnull().any()
        np.testing.assert_array_equal(answer.notnull(), reported.notnull())
        for index in np.argwhere(reported.notnull().values):
            point = dict(zip(reported.dims, index, strict=True))
            swept = self.swept_at(answer[point]).isel(point, missing_dims="ignore")
            np.testing.assert_allclose(swept, reported[point], rtol=self.rtol)

    def assert_saved_gives(self, result, reported, folder):
        """The same by the result's own record. A transient would take a voltage along its times for a waveform."""
        sc.save(result, folder / "answer.nc")
        again = sc.read_parameters(folder / "answer.nc")
        if not (self.model == "coax_transient" and "time" in result[self.unknown].dims):
            swept = self.swept(again).broadcast_like(reported)
            np.testing.assert_allclose(swept.transpose(*reported.dims), reported, rtol=self.rtol)


@functools.cache
def problem_of(name):
    case = CASES[name]
    output, unknown = case.solve
    call = parameters(case)
    whole = sc.sweep(case.model, call, output)
    if case.model.startswith("busbar") and "tolerance" in whole.coords:
        call["tolerance"] = COARSE
    at = {dim: 1 for dim in NUMBERED if dim in whole[output].dims}
    values = whole[output].sel(at, drop=True)
    place = dict(zip(values.dims, np.argwhere(values.notnull().values)[-1], strict=True))
    for dim, swept_name in list(zip(whole_dims(case, whole), case.swept, strict=True))[1:]:
        call[swept_name] = case.swept[swept_name][place.get(dim, 0)]
    value = case.fixed.get(unknown) or whole[unknown].item()
    return Problem(case.model, call, output, unknown, value, at or None, max(accuracy(whole), 1e-6))


def whole_dims(case, result):
    """The dimension that each swept name has made, which for a diameter is the radius."""
    return [name if name in result.dims else name.replace("diameter", "radius") for name in case.swept]


def test_every_model_is_asked():
    assert {model.name for model in MODELS} <= SOLVABLE.keys()


@each_case
def test_solve(name, tmp_path):
    problem = problem_of(name)
    low, high = (problem.swept_at(problem.value * factor) for factor in (0.95, 1.05))
    shares = xr.DataArray(np.linspace(0.2, 0.8, low.size).reshape(low.shape), dims=low.dims)
    target = (low + shares * (high - low)).reset_coords(drop=True)
    result = sc.solve(
        problem.model, problem.call, problem.unknown, problem.interval, {problem.output: target}, problem.at
    )
    problem.assert_gives(result[problem.unknown], target)
    problem.assert_saved_gives(result, target, tmp_path)


@each_case
def test_fit(name, tmp_path):
    problem = problem_of(name)
    measured = problem.swept_at(1.03 * problem.value).reset_coords(drop=True)
    result = sc.fit(problem.model, problem.call, {problem.unknown: problem.interval}, measured, problem.at)
    assert result[problem.unknown] == pytest.approx(1.03 * problem.value, rel=1e-3)
    np.testing.assert_allclose(problem.swept_at(result[problem.unknown]), result[problem.output], rtol=problem.rtol)
    problem.assert_saved_gives(result, result[problem.output], tmp_path)


@each_case
def test_optimise(name, tmp_path):
    problem = problem_of(name)
    unknowns = {problem.unknown: problem.interval}
    result = sc.optimise(problem.model, problem.call, unknowns, minimise=problem.output, at=problem.at)
    least = result[problem.output]
    problem.assert_gives(result[problem.unknown], least)
    problem.assert_saved_gives(result, least, tmp_path)
    assert not (problem.swept_at(problem.value) < least - problem.rtol * abs(least)).any()


@each_case
def test_sample(name, tmp_path):
    problem = problem_of(name)
    result = sc.sample(problem.model, problem.call, {problem.unknown: "±5%"}, 2, outputs=problem.output)
    reported = result[problem.output].sel(problem.at or {}, drop=True)
    for number in result.sample.values:
        swept = problem.swept_at(result[problem.unknown].sel(sample=number))
        np.testing.assert_allclose(swept, reported.sel(sample=number), rtol=problem.rtol)
    problem.assert_saved_gives(result, reported, tmp_path)


@each_case
def test_sensitivity(name, tmp_path, monkeypatch):
    """The elasticity and the nominal design do not depend on the samples, so fewer are taken than a user may."""
    monkeypatch.setattr(sensitivity, "BATCHES", 1)
    problem = problem_of(name)
    result = sc.sensitivity(problem.model, problem.call, {problem.unknown: "±1%"}, problem.output, 16, at=problem.at)
    below, nominal, above = (problem.swept_at(result[problem.unknown] * np.exp(step)) for step in (-1e-3, 0, 1e-3))
    elasticity = (above - below) / (2e-3 * nominal)
    np.testing.assert_allclose(result.elasticity.squeeze("parameter"), elasticity, rtol=1e-2)
    problem.assert_saved_gives(result, nominal, tmp_path)
