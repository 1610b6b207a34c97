"""`interpolate=` is within the error that was asked for, and computes in full what is not smooth."""

import logging
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.declaration import Cost, Model, Output, Parameter, Stage
from sweepcore.engine import plan
from sweepcore.engine.interpolation.axis import Axis

SQUARE = {"x": "1:4:150", "y": "1:3:120"}
X, Y = np.ix_(np.linspace(1, 4, 150), np.linspace(1, 3, 120))


def counted(function, output="1", **declaration):
    """A model of x and y, and a list of how many points each of its calls has computed."""
    counts = []

    @sc.model(outputs={"z": output}, vectorised=True, **declaration)
    def model(x, y):
        counts.append(len(x))
        return function(x, y)

    return model, counts


def test_polynomials_through_the_nodes_are_reproduced():
    values = np.linspace(-2, 3, 5000)
    axis = Axis(values)
    axis.add_nodes(19)
    wanted = np.polynomial.Chebyshev.basis(19, (-2, 3))(values)
    np.testing.assert_allclose(axis.basis(slice(None)) @ axis.coefficients(wanted[axis.nodes], 0), wanted, atol=1e-11)
    assert (len(set(axis.nodes)), axis.nodes[:2].tolist()) == (20, [0, 4999])


@pytest.mark.parametrize("accuracy", [1e-2, 1e-5, 1e-9])
def test_a_value_that_keeps_its_sign_is_relatively_accurate_everywhere(accuracy):
    def falling(x, y):
        return -np.exp(-9 * x) / (1 + x * y)

    model, counts = counted(falling)
    z = model(**SQUARE, interpolate=accuracy).z
    error = float(abs(z / falling(X, Y) - 1).max())
    assert error / 5 < z.interpolation_error <= 1.01 * error + 1e-14 < accuracy
    assert sum(counts) < 0.1 * z.size


@pytest.mark.parametrize(
    ("function", "output", "most_computed"),
    [
        (lambda x, y: np.sin(x * y), "1", 0.1),
        (lambda x, y: (x - 1) ** 2 * y, "1", 0.2),
        (lambda x, y: np.exp(1j * x) / y, {"complex": True}, 0.1),
        (lambda x, y: np.angle(np.exp(1j * (2.5 + x * y / 9))), {"units": "rad", "periodic": True}, 0.1),
        (lambda x, y: x * y + (x > 2.71), "1", 0.3),
        (lambda x, y: y / np.hypot(x - 2.5, 1e-3), "1", 0.3),
        (lambda x, y: x + y + 0.01 * np.exp(-(((x - 1.7) / 0.01) ** 2)), "1", 0.3),
        (lambda x, y: np.maximum(x - 2.5, 0) ** 3 * y, "1", 1.35),
        (lambda x, y: abs(x - y - 0.5), "1", 1.35),
        (lambda x, y: 2 + np.sin(99 * x * y), "1", 1.35),
        (lambda x, y: x + 1e-4 * np.sin(1e9 * x * y), "1", 1.35),
        (lambda x, y: np.where(x * y > 5, np.nan, x * y), "1", 1.35),
    ],
    ids=[
        "sign",
        "zero edge",
        "complex",
        "wrap",
        "step",
        "resonance",
        "ridge",
        "zeros",
        "kink",
        "ripple",
        "noise",
        "gaps",
    ],
)
def test_awkward_functions(function, output, most_computed):
    model, counts = counted(function, output)
    z, wanted = model(x="1:4:150", y="1:3:500", interpolate=1e-6).z, function(X, np.linspace(1, 3, 500))
    changes_sign = (wanted.real < 0).any() and (wanted.real > 0).any()
    np.testing.assert_allclose(z, wanted, rtol=1e-6, atol=1e-6 * abs(wanted).max() if changes_sign else 0)
    assert sum(counts) <= most_computed * z.size


def test_impossible_points_and_warnings_are_those_of_a_plain_sweep():
    conditions = {"impossible": {"too wide": lambda x, y: x + y > 6}, "doubtful": {"narrow": lambda x: x < 2}}
    model, counts = counted(lambda x, y: x / y, **conditions)
    with warnings.catch_warnings(record=True, action="always") as told:
        found = model(**SQUARE, interpolate=1e-6)
        assert sum(counts) < 0.4 * found.z.size
        xr.testing.assert_allclose(found, model(**SQUARE), rtol=1e-6)
    assert [str(warning.message) for warning in told[:2]] == [str(warning.message) for warning in told[2:]]


@pytest.mark.parametrize(
    "grid",
    [
        {name: xr.DataArray(np.linspace(1, 2, 500), dims="design") for name in "xy"},
        {"x": "1:2:500", "y": xr.DataArray(np.linspace(1, 2, 500), dims="x")},
        {"x": np.random.default_rng(0).random(500), "y": 1},
        {"x": "1:2:11", "y": "1:2:11"},
    ],
    ids=["designs", "shared", "shuffled", "short"],
)
def test_what_is_never_interpolated(grid):
    model, counts = counted(lambda x, y: x * y)
    z = model(**grid, interpolate=1e-3).z
    assert (z.interpolation_error, sum(counts)) == (0, z.size)


def test_whole_numbers_and_words_are_each_solved():
    @sc.model({"turns": {"integer": True}, "shape": {"choices": ["a", "b"]}}, {"z": "1"}, jit=False)
    def coil(turns, x, shape):
        points.append(x)
        return (turns % 3 + 1) * x ** (2 if shape == "a" else -1)

    points = []
    z = coil(turns=range(20), x=xr.DataArray(np.linspace(1, 2, 200), dims="size"), shape=["a", "b"], interpolate=1e-6).z
    xr.testing.assert_allclose(z, (z.turns % 3 + 1) * z.x ** xr.DataArray([2, -1], {"shape": z["shape"]}), rtol=1e-6)
    assert len(points) < 0.3 * z.size


def test_a_quick_model_is_simply_computed_and_nothing_changes_without_the_option():
    grid = {"angle": "0:5:100", "length": "1:9:100", "spacing": "1mm:9mm:20"}
    plain, asked = sc.bent_pair(**grid), sc.bent_pair(**grid, interpolate=1e-3)
    xr.testing.assert_equal(asked, plain)
    assert (asked.delta_inductance.interpolation_error, asked.interpolate) == (0, 1e-3)
    assert "interpolation_error" not in plain.delta_inductance.attrs


def test_streams_dask_and_files_hold_the_same(tmp_path, monkeypatch):
    model, _ = counted(lambda x, y: x * y + (x > 2.71) * (y > 1.3))
    wanted = model(**SQUARE, interpolate=1e-5)
    monkeypatch.setattr(plan, "_CHUNK_POINTS", 5000)
    sc.save(wanted, tmp_path / "saved.nc")
    for options in ({"to": tmp_path / "a.nc"}, {"lazy": True}, {"lazy": True, "to": tmp_path / "b.nc"}):
        found = sc.sweep(model, SQUARE, interpolate=1e-5, **options).compute()
        xr.testing.assert_allclose(found, wanted, rtol=1e-12)
        assert (found.attrs, found.z.attrs) == (wanted.attrs, wanted.z.attrs)
    xr.testing.assert_identical(sc.load(tmp_path / "saved.nc"), wanted)


def test_an_extension_interpolates_its_new_points():
    model, counts = counted(lambda x, y: np.exp(x / y))
    first = model(x="1:4:100", y="1:3:100", interpolate=1e-4)
    counts.clear()
    found = sc.extend(first, {"x": "1:7:397", "y": "3:4:51"}, model=model)
    assert sum(counts) < 0.1 * found.z.size
    xr.testing.assert_allclose(found.z, np.exp(found.x / found.y), rtol=1e-4)
    assert first.z.interpolation_error <= found.z.interpolation_error < 1e-4
    exact = sc.extend(first, {"x": "5:6:50"}, model=model, interpolate=0)
    xr.testing.assert_equal(exact.z[100:], np.exp(exact.x / exact.y)[100:])
    assert (exact.z.attrs, exact.interpolate) == (first.z.attrs, 1e-4)


def test_a_study_and_the_command_line(cli):
    wires = "[{ row = { count = 2, radius = 1e-3, pitch = { start = 3e-3, stop = 9e-3, count = 60 } } }]"
    study = f'model = "multiwire"\noutputs = ["resistance"]\nfigures = []\n[parameters]\nwires = {wires}\n'
    study += 'frequency = "1kHz:1MHz:30:log"\ntemperature = "0:90:30"\n'
    Path("a.toml").write_text(f"interpolate = 1e-3\n{study}[variants.first]\n[variants.second]\nmu_r = 1.5\n")
    assert cli("run", "a.toml")[0] == 0
    Path("b.toml").write_text(study)
    words = ["sweep", "multiwire", "--parameters", "b.toml", "--outputs", "resistance"]
    assert cli(*words, "--interpolate", "0.1%", "-o", "b.nc")[0] == cli(*words, "temperature=90", "-o", "c.nc")[0] == 0
    variants, found, plain = (sc.load(name).resistance for name in ("results/a.nc", "b.nc", "c.nc"))
    assert 0 < found.interpolation_error <= variants.interpolation_error < 1e-3
    np.testing.assert_allclose(found.isel(temperature=-1), plain, rtol=1e-3)
    np.testing.assert_allclose(variants[0], found, rtol=1e-12)


@pytest.mark.parametrize("value", [True, -1e-4, 1, 1e-15, "much", [1e-4], np.nan])
def test_a_bad_accuracy_is_refused(value):
    with pytest.raises(sc.ParameterError, match="interpolate"):
        sc.bent_pair(angle=1, length=1, spacing=0.1, interpolate=value)


def test_notices(caplog):
    def notices(model, grid, **options):
        caplog.clear()
        with caplog.at_level(logging.WARNING, "sweepcore"), warnings.catch_warnings(action="error"):
            sc.sweep(model, grid, **options)
        return [record.getMessage() for record in caplog.records if record.name == "sweepcore"]

    slow = Model(
        name="slow",
        summary="",
        source="",
        parameters=(Parameter("x", "1"), Parameter("y", "1")),
        outputs=(Output("z", "1"),),
        stages=lambda values: [
            Stage(run=lambda block: block["z"].fill(1), per_point=("x", "y"), writes=("z",), cost=Cost(1e9))
        ],
    )
    [mention] = notices(slow, {"x": "1:2:200", "y": 1}, threads=2)
    assert "interpolate=1e-4" in mention
    assert notices(slow, SQUARE, interpolate=1e-4) == notices(slow, {"x": "1:2:50", "y": 1}) == []
    assert notices(slow, dict.fromkeys("xy", xr.DataArray(np.arange(200.0)))) == []
    [rough] = notices(counted(lambda x, y: np.sin(99 * x * y))[0], SQUARE, interpolate=1e-4)
    assert "100% of the points of z are computed in full. Along x" in rough


def test_plain_python_is_not_called_slow_until_its_timing_has_settled(caplog, monkeypatch):
    monkeypatch.setattr("sweepcore.engine.interpolation.source._LONG_NANOSECONDS", 0)
    product = sc.model(outputs={"z": "1"}, jit=False, seconds=1e-3)(lambda x, y: x * y)
    for seconds, mentions in ((1e6, 0), (0, 1)):
        monkeypatch.setattr("sweepcore.engine.interpolation.source._SETTLING_SECONDS", seconds)
        product(x="1:2:200", y="1:2:200")
        assert sum("interpolate=1e-4" in message for message in caplog.messages) == mentions
