"""With `interpolate=`, every model gives what a plain sweep gives, within the error that was asked for."""

import zlib

import numpy as np
import pytest

import sweepcore as sc
from sweepcore.engine.interpolation import boxes, sampler
from sweepcore.inputs.arguments import read_arguments
from sweepcore.models import BUILT_IN, MODELS
from tests.matrix.cases import CASES
from tests.matrix.test_routes import expected, heard, parameters


@pytest.fixture(autouse=True)
def _whatever_it_costs(monkeypatch):
    """The engine would rather compute these small grids."""
    for owner, name in ((boxes, "_LEAST_NANOSECONDS"), (boxes, "_FILLING_NANOSECONDS"), (sampler, "_CALL_NANOSECONDS")):
        monkeypatch.setattr(owner, name, 0)
    monkeypatch.setattr(boxes, "_ALLOWANCE", 5)


def assert_within(model, call, outputs, accuracy):
    """Returns whether anything was interpolated."""
    wanted, wanted_told = heard(lambda: sc.sweep(model, call, outputs))
    found, told = heard(lambda: sc.sweep(model, call, outputs, interpolate=accuracy))
    assert told.keys() == wanted_told.keys()
    for name, plain in wanted.items():
        over_the_grid = [dim for dim in plain.dims if dim not in BUILT_IN[model].results[name].dims]
        keeps_sign = ((plain.real > 0) | plain.isnull()).all(over_the_grid) | ((plain.real < 0) | plain.isnull()).all(
            over_the_grid
        )
        scale = abs(plain).where(keeps_sign, abs(plain).max(over_the_grid))
        # What symmetry makes 0 is left as the rounding of the others in its units.
        rounding = 1e-11 * max(float(abs(other).max()) for other in wanted.values() if other.units == plain.units)
        is_right = (abs(found[name] - plain) <= accuracy * scale + rounding) | (found[name] == plain)
        assert (is_right | (found[name].isnull() & plain.isnull())).all(), (name, call)
        assert found[name].interpolation_error <= accuracy
    return any(output.interpolation_error for output in found.values())


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.solve])
def test_a_dense_axis_beside_each_case(name):
    case = CASES[name]
    _, dense = case.solve
    middle = case.fixed.get(dense) or expected(name)[0][dense].item()
    call = parameters(case) | {dense: middle * np.linspace(0.9, 1.1, 14)}
    assert_within(case.model, call, case.outputs or None, 1e-3)


def random_box(model, seed, counts):
    """Two of the example's sizes, each over a random range about its value."""
    random = np.random.default_rng([zlib.crc32(model.name.encode()), seed])
    call = model.examples[0].parameters | ({"tolerance": 1e-6} if "wires" in model.inputs else {})
    given = read_arguments(model, call).inputs
    names = [name for name, own in given.items() if own.parameter.kind == "real" and name != "tolerance"]
    names = [name for name in names if own_value(given[name]) and given[name].materials is None]
    for name, count in zip(random.choice(names, 2, replace=False), counts, strict=True):
        call.pop(name.replace("radius", "diameter"), None)
        call[str(name)] = own_value(given[name]) * np.linspace(random.uniform(0.3, 1), random.uniform(1.05, 1.9), count)
    return call, 10 ** random.uniform(-5, -2), model.examples[0].outputs or None


def own_value(given):
    return given.data.flat[-1]


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
def test_random_boxes(model):
    is_slow = model.name.endswith("_step") or "bars" in model.inputs or "points" in model.inputs
    boxes_tried = (random_box(model, seed, (14, 2) if is_slow else (30, 14)) for seed in range(2))
    interpolated = [assert_within(model.name, call, outputs, accuracy) for call, accuracy, outputs in boxes_tried]
    assert any(interpolated) or is_slow
