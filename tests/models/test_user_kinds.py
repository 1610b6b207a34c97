"""Users' models of any shape, and those that are not compiled. The matrix takes each kind through every route."""

import collections
import functools
import math
import os
import threading
import time
import types
import warnings

import dask
import numpy as np
import pytest
import scipy.special
import xarray as xr

import sweepcore as sc
from sweepcore.tiling import extent, run_from
from tests.matrix import own_models

KINDS = [{}, {"vectorised": True}, {"jit": False}]
WIRES = [own_models.compiled_wire, own_models.vectorised_wire, own_models.python_wire]
TUBE = {"shield_diameter": "3 mm", "shield_thickness": "0.2 mm"}
each_wire = pytest.mark.parametrize("wire", WIRES, ids=lambda wire: wire.__name__)


@each_wire
def test_values_types_and_dimensions(wire, tmp_path):
    ds = wire(frequency=[0, 100], radius="1 mm", shape=["square", "round"])
    resistance = np.array([1 / 4, 1 / math.pi]) / 58
    np.testing.assert_allclose(ds.impedance, resistance + 1e-5j * math.pi * np.array([[0], [1]]))
    np.testing.assert_allclose(ds.loss.sel(order=5, frequency=0), resistance / 25)
    assert (list(ds), ds.loss.dims) == (["resistance", "impedance", "loss"], ("frequency", "shape", "order"))
    assert sc.plot(ds, "impedance").axes[0].lines[0].get_ydata()[0] == pytest.approx(1e3 * resistance[0])
    sc.save(ds, tmp_path / "a.csv")
    assert "impedance_real [ohm/m],impedance_imag [ohm/m]" in (tmp_path / "a.csv").read_text()
    with pytest.raises(sc.ParameterError, match="Did you mean 'round'"):
        wire(frequency=1, radius=1e-3, shape="rund")


@each_wire
def test_searches_take_the_parts_of_a_complex_output_and_an_entry_along_a_dimension(wire):
    call = {"radius": "1 mm"}
    corner = sc.solve(wire, call, "frequency", (1, 1e3), {"impedance_phase": math.atan(5.8e-6 * math.pi**2 * 50)})
    assert corner.frequency == pytest.approx(50)
    with pytest.raises(sc.ParameterError, match=r"impedance is complex.*impedance_magnitude"):
        sc.solve(wire, call, "frequency", (1, 1e3), {"impedance": 1})
    third = sc.solve(wire, {"frequency": 1}, "radius", (1e-4, 5e-3), {"loss": 1 / (9 * 58 * math.pi)}, at={"order": 3})
    assert third.radius == pytest.approx(1e-3)
    measured = xr.DataArray(np.array([1, 1 / 9]) / (58 * math.pi), {"order": [1, 3]}, name="loss")
    assert sc.fit(wire, {"frequency": 1}, {"radius": (1e-4, 5e-3)}, measured).radius == pytest.approx(1e-3)


@each_wire
def test_the_command_line_loads_it(wire, cli):
    words = ["--models", own_models.__file__, "frequency=50", "radius=1mm"]
    status, out, _ = cli("sweep", wire.__name__, *words, "shape=round,square", "-o", "a.nc")
    assert (status, cli("extend", "a.nc", *words[:2], "radius=2mm", "-o", "b.nc")[0]) == (0, 0)
    assert sc.load("b.nc").impedance.real.values.ravel() == pytest.approx(1 / 58 / np.array([np.pi, 4, 4 * np.pi, 16]))
    status, out, _ = cli("sample", wire.__name__, *words, "--vary", "radius=0.9mm:1.1mm", "--count", "8")
    assert (status, "impedance_imag" in out) == (0, True)
    assert "round or square" in cli("models", wire.__name__, *words[:2])[1]
    assert "--models" in cli("extend", "a.nc", "radius=2mm")[2]


@pytest.mark.parametrize("kind", [{}, {"jit": False}])
def test_an_output_along_two_dimensions(kind):
    @sc.model(outputs={"table": {"along": {"side": ["a", "b"], "power": [0, 1, 2]}, "complex": True}}, **kind)
    def powers(x):
        return np.outer(np.array([1, 1j]), x ** np.arange(3.0))

    assert powers(x=[2, 3]).table.sel(x=3, side="b").values.tolist() == [1j, 3j, 9j]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: (x, 1j * x), "complex numbers for the output second"),
        (lambda x: (x, "text"), "for the output second"),
        (lambda x: (x, np.zeros(3)), "for the output second, which takes one real number"),
        (lambda x: (x, x, x), "returns 3 values. It must return 2: one for each of first, second"),
    ],
)
def test_a_wrong_result_names_its_output(kind, function, message):
    with pytest.raises(sc.ModelError, match=message):
        sc.model(outputs={"first": "1", "second": "1"}, **kind)(function)(x=[1, 2])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("function", [lambda x: np.zeros(2), lambda x: (x, x), lambda x: x])
def test_a_wrong_length_names_its_output(kind, function):
    with pytest.raises(sc.ModelError, match="output series, which takes 3 real numbers along order"):
        sc.model(outputs={"series": {"along": {"order": [1, 3, 5]}}}, **kind)(function)(x=1)


@pytest.mark.parametrize(
    ("declaration", "message"),
    [
        ({"parameters": {"x": {"choices": "round"}}}, "list of different words"),
        ({"parameters": {"x": {"choices": ["a"], "above": 0}}}, "takes no above"),
        ({"outputs": {"y": {"along": [1, 2]}}}, "must give a dimension its values"),
        ({"outputs": {"y": {"along": {"x": [1, 2]}}}}, "dimension 'x' needs a name"),
        ({"outputs": {"y": {"along": {"n": [1, 1]}}}}, "different numbers or words"),
        ({"outputs": {"y": {"along": {"n": [1]}}, "z": {"along": {"n": [2]}}}}, "other values"),
        ({"outputs": {"y": {"complex": True}, "y_real": "1"}}, "rename y_real"),
    ],
)
def test_a_wrong_declaration_is_named(declaration, message):
    with pytest.raises(sc.ModelError, match=message):
        sc.model(**{"outputs": {"y": "1"}} | declaration)(lambda x: x)


def test_what_cannot_be_compiled_points_to_the_two_options_and_runs_with_either():
    def bessel(x):
        return scipy.special.j0(x)

    with pytest.raises(sc.ModelError, match=r"vectorised=True.*jit=False"):
        sc.model()(bessel)(x=1)
    for kind in ({"vectorized": True}, {"jit": False}):
        assert sc.model(**kind)(bessel)(x=[0, 2.404825557695773]).bessel.values == pytest.approx([1, 0], abs=1e-15)


@pytest.mark.parametrize("kind", KINDS[1:])
def test_a_model_that_calls_ours_tells_each_warning_once_and_starts_no_threads(kind, monkeypatch):
    @sc.model({"frequency": "Hz", "inner_radius": "m"}, {"resistance": "ohm/m", "twice": "m"}, **kind)
    def nested(frequency, inner_radius):
        inside.append(threading.current_thread())
        ds = sc.coax(frequency=frequency, inner_radius=inner_radius, conductivity=58, **TUBE)
        inside.pop()
        return ds.resistance, 2 * inner_radius

    inside, start = [], threading.Thread.start
    monkeypatch.setattr("sweepcore.engine.compute._SHORTEST_SHARED", 0)
    monkeypatch.setattr(threading.Thread, "start", lambda own: threading.current_thread() in inside or start(own))
    grid = {"frequency": [1e6, 1e9, 1e11], "inner_radius": [2e-3, 3e-3, 4e-4, 5e-4]}
    with warnings.catch_warnings(record=True, action="always") as caught:
        ds = nested(**grid)
    told = {warning.category: str(warning.message) for warning in caught}
    assert len(caught) == 3
    assert told[sc.ImpossibleWarning].endswith("coax: inner_radius exceeds shield_radius (6 points)")
    assert told[sc.ValidityWarning].endswith("TE11 (2 points)")
    assert "conductivity = 58 is read in S/m" in told[sc.InputWarning]
    assert ds.twice.notnull().all()
    with warnings.catch_warnings(action="ignore"):
        np.testing.assert_allclose(ds.resistance, sc.coax(**grid, conductivity=58, **TUBE).resistance)


@pytest.mark.parametrize("kind", KINDS[1:])
def test_a_function_hands_on_its_insulators(kind):
    @sc.model({"filler_eps_r": "1"}, {"conductance": "S/m"}, **kind)
    def leak(filler_eps_r):
        return sc.coax(frequency=1e6, inner_radius=5e-4, eps_r=filler_eps_r, **TUBE)

    ds = leak(filler_eps_r=["PTFE", "FEP", 2.1])
    assert (ds.conductance / ds.conductance[0]).values == pytest.approx([1, 3.5, 0])


def test_a_vectorised_function_may_change_its_arguments_but_not_return_one_number():
    @sc.model(vectorised=True)
    def doubled(x):
        x *= 2
        return x

    assert doubled(x=[1, 2]).doubled.to_series().to_dict() == {1: 2, 2: 4}
    with pytest.raises(sc.ModelError, match="a single number for the output y"):
        sc.model(outputs={"y": "1"}, vectorised=True)(lambda x: x.sum())(x=range(10))


def failing_once(calls, at, error=ValueError):
    @sc.model({"x": "m"}, {"total": {"units": "m", "complex": True}}, jit=False, impossible={"odd": lambda y: y == 3})
    def solver(x, y):
        calls.append((x, y))
        if len(calls) == at:
            raise error("no convergence")
        return x + 1j * y

    return solver


GRID = {"x": range(7), "y": range(11)}
partly_impossible = pytest.mark.filterwarnings("ignore::sweepcore.ImpossibleWarning")


@partly_impossible
@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_a_failed_stream_keeps_every_finished_point(tmp_path, error):
    solver = failing_once(calls := [], 46, error)
    with pytest.raises(error, match="no convergence") as failure:
        sc.sweep(solver, GRID, to=tmp_path / "a.nc")
    assert error is KeyboardInterrupt or "at x = 4 m, y = 6" in failure.value.__notes__[0]
    assert sc.load(tmp_path / "a.nc", partial=True).total.count() == 45
    with sc.sweep(solver, GRID, to=tmp_path / "a.nc") as ds:
        xr.testing.assert_equal(ds.total, (ds.x + 1j * ds.y).where(ds.y != 3))
    assert len(calls) == 70 + 1


@partly_impossible
def test_a_failed_sweep_hands_over_what_is_finished(monkeypatch):
    solver = failing_once(calls := [], 46)
    with pytest.raises(ValueError, match="no convergence") as failure:
        solver(**GRID)
    assert failure.value.finished.total.count() == 45
    assert sc.extend(failure.value.finished, model=solver).total.count() == 70
    assert len(calls) == 70 + 1


def test_chunks_follow_the_time_of_a_point(monkeypatch, tmp_path):
    """The clock is the test's own, and each point moves it on: by a millisecond, and later by a minute."""
    clock, fractions = [0], []
    monkeypatch.setattr(time, "perf_counter_ns", lambda: clock[0])

    @sc.model(jit=False)
    def slow(x):
        clock[0] += 10**6 if x < 4585 else 6 * 10**10
        return x

    sc.sweep(slow, {"x": range(4600)}, to=tmp_path / "a.nc", progress=fractions.append).close()
    sizes = np.diff([0, *fractions]) * 4600
    assert sizes.round().tolist() == [1, 8, 64, 512, *[1000] * 4, 15]
    fractions.clear()
    sc.extend(tmp_path / "a.nc", {"x": range(4600, 4603)}, model=slow, progress=fractions.append)
    assert np.diff(fractions[-3:]) * 4603 == pytest.approx([1, 1])


def test_runs_cover_a_grid_in_its_order():
    places = np.arange(60).reshape(3, 1, 4, 5)
    for start, most in np.ndindex(60, 70):
        region = run_from(places.shape, start, most + 1)
        count = math.prod(extent(region))
        assert (places[region].ravel().tolist(), count <= most + 1) == (list(range(start, start + count)), True)


def test_a_python_function_runs_in_the_callers_thread_unless_threads_are_asked_for():
    model = sc.model(outputs={"thread": "1"}, jit=False)(lambda x: threading.get_ident() % 2**50)
    assert (model(x=range(50)).thread == threading.get_ident() % 2**50).all()
    assert (sc.sweep(model, {"x": range(50)}, threads=2).thread != threading.get_ident() % 2**50).any()


@pytest.mark.slow
def test_dask_shares_a_python_function_among_processes(tmp_path):
    model = sc.model(outputs={"process": "1"}, jit=False)(lambda x: os.getpid())
    with dask.config.set(scheduler="processes", num_workers=2):
        lazy = sc.sweep(model, {"x": range(8)}, lazy=True)
        assert (lazy.process.data.npartitions, os.getpid() in lazy.process.values) == (8, False)


@pytest.mark.parametrize(
    ("change", "told", "computed"),
    [("nothing", None, 2), ("an object", "uses settings, which has changed", 2), ("a number", None, 5)],
)
def test_a_stream_resumes_with_the_same_code_and_tells_of_changed_objects(tmp_path, change, told, computed):
    calls, settings, offset = [], types.SimpleNamespace(factor=1, lock=threading.Lock()), 0

    @functools.cache
    def helper(x):
        return settings.factor * x + offset

    @sc.model(outputs={"y": "1"}, jit=False)
    def solver(x):
        calls.append(x)
        return helper(x) / (len(calls) != 4)

    with pytest.raises(ZeroDivisionError):
        sc.sweep(solver, {"x": range(5)}, to=tmp_path / "a.nc")
    settings.factor += change == "an object"
    offset += change == "a number"
    with pytest.warns(sc.InputWarning, match=told) if told else warnings.catch_warnings(action="error"):
        sc.sweep(solver, {"x": range(5)}, to=tmp_path / "a.nc").close()
    assert len(calls) == 4 + computed


def test_a_stream_by_dask_keeps_the_points_before_a_failure(tmp_path):
    model = sc.model(outputs={"y": "1"}, jit=False)(lambda x: 1 / (x - 34))
    with pytest.raises(ZeroDivisionError) as failure:
        sc.sweep(model, {"x": range(40)}, to=tmp_path / "a.nc", lazy=True)
    assert ("x = 34" in failure.value.__notes__[0], sc.load(tmp_path / "a.nc", partial=True).y.count()) == (True, 34)


@pytest.mark.parametrize("kind", KINDS[1:])
def test_an_output_of_ours_is_converted_to_the_declared_units(kind):
    def series(frequency):
        return sc.coax(frequency=frequency, inner_radius=5e-4, **TUBE).resistance

    declared = sc.model(outputs={"resistance": "ohm/km"}, **kind)(series)
    assert declared(frequency=1e6).resistance == pytest.approx(1000 * series(1e6).item())
    with pytest.raises(sc.ModelError, match="values in ohm/m for the output inductance"):
        sc.model(outputs={"inductance": "H"}, **kind)(series)(frequency=1e6)


def test_masked_named_and_exact_numbers_are_taken_as_they_are_meant():
    both = collections.namedtuple("both", "large root")
    model = sc.model(outputs={"root": "1", "large": "1"}, jit=False)(lambda x: both(10**20, np.ma.sqrt(x)))
    np.testing.assert_array_equal(model(x=[-1, 4]).to_dataarray(), [[np.nan, 2], [1e20, 1e20]])
