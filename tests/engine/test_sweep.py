"""The rules from parameters to a dataset."""

import inspect
import math
import multiprocessing
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sweepcore as sc
from sweepcore.engine import compute
from sweepcore.errors import tell_of_fallback
from sweepcore.tiling import extent
from tests.examples import COAX, PAIR, SWEEPS, start_python, without_private_constructor


def test_lists_multiply_in_the_order_of_the_call():
    ds = sc.bent_pair(spacing=["5 mm", 0.02], angle=range(3), length=2)
    assert ds.delta_inductance.dims == ("spacing", "angle")
    assert ds.max_frequency.dims == ()
    assert ds.spacing.values.tolist() == [0.005, 0.02]
    assert (ds.length, ds.eps_r, ds.method) == (2, 1, "line_current")


def test_a_shared_dimension_varies_together():
    length = xr.DataArray([1.0, 2.0], coords={"cable": ["short", "long"]})
    ds = sc.bent_pair(angle=[1, 2], length=length, spacing=length / 100)
    assert ds.delta_inductance.dims == ("angle", "cable")
    np.testing.assert_allclose(ds.delta_inductance.sel(cable="long"), 2 * ds.delta_inductance.sel(cable="short"))


def test_methods_may_vary_with_designs():
    designs = {"frequency": [50, 1e6, 1e3], "method": ["coufal", "exact", "coufal"]}
    ds = sc.coax(**{name: xr.DataArray(values, dims="design") for name, values in designs.items()}, **COAX)
    for index, (frequency, method) in enumerate(zip(*designs.values(), strict=True)):
        alone = sc.coax(frequency=frequency, method=method, **COAX)
        np.testing.assert_allclose(ds.resistance.isel(design=index), alone.resistance, rtol=1e-13)


@pytest.mark.parametrize("name", SWEEPS)
def test_a_result_says_how_to_compute_it_again(name):
    ds = sc.sweep(name, SWEEPS[name])
    assert all({"units", "long_name"} <= set(variable.attrs) for variable in ds.variables.values())
    layout_sizes = ["ring_radius", "pitch"] if "wire1_x" in ds.coords else []
    derived = ["row", "col", "conductor", "conductivity_metal", "eps_r_insulator", *layout_sizes]
    again = sc.sweep(ds.attrs["model"], {key: ds[key] for key in ds.coords if key not in derived})
    xr.testing.assert_allclose(again.transpose(*ds.dims), ds.transpose(*ds.dims), rtol=1e-12, atol=0)


def test_a_large_grid_is_checked_at_every_point():
    """Its survey starts from one point, and must notice each input that the check reads, in whichever way."""
    grid = {"wire_radius": [2e-4, 9e-4], "length": "1:1.1:600", "coil_radius": "0.1:0.11:500"}
    with pytest.warns(sc.ImpossibleWarning, match="300,000 of 600,000 points.*the turns collide"):
        ds = sc.sweep("coiled_pair", grid | {"pitch": 4.5e-3, "spacing": 3e-3}, "delta_inductance", lazy=True)
    assert np.isnan(ds.delta_inductance[1, 0, 0])


def test_many_samples_of_an_optional_size():
    scatter = xr.DataArray(1 + 0.01 * np.random.default_rng(0).normal(size=600_000), dims="sample")
    cable = {"frequency": 1e6, "inner_radius": 4e-4, "shield_radius": 1.5e-3, "braid_wire_radius": 6e-5 * scatter}
    roughness = (1e-6 * scatter).where(scatter.sample != 599_999, 1e-5)
    with pytest.warns(sc.ValidityWarning, match=r"over a tenth of its surface's radius \(1 point\)"):
        sc.sweep("coax", cable | {"shield_roughness": roughness}, "capacitance")


@pytest.mark.parametrize("threads", [2, 4])
def test_threads_get_equal_shares(threads, monkeypatch):
    sizes, run_block = [], compute._run_block

    def counting(plan, step, arrays, region, *rest):
        sizes.append(math.prod(extent(region)))
        return run_block(plan, step, arrays, region, *rest)

    monkeypatch.setattr(compute, "_run_block", counting)
    grid = {"angle": "1:5:16", "length": "1:2:10", "spacing": 0.02, "wire_radius": 0.005, "method": "volume"}
    sc.sweep("bent_pair", grid, "delta_inductance", threads)
    assert (sum(sizes), len(sizes) % threads, len(set(sizes))) == (160, 0, 1)


def test_the_public_constructor_gives_the_same_dataset_and_says_so_once():
    tell_of_fallback.cache_clear()
    with without_private_constructor(), pytest.warns(RuntimeWarning, match="xarray has changed") as caught:
        public = [sc.multiwire(**SWEEPS["multiwire"]) for _ in range(2)]
    assert len(caught) == 1
    xr.testing.assert_identical(public[0], sc.multiwire(**SWEEPS["multiwire"]))


@given(st.permutations(list(PAIR)))
def test_the_order_of_axes_only_transposes(order):
    permuted = sc.bent_pair(**{name: PAIR[name] for name in order}).delta_inductance
    xr.testing.assert_allclose(permuted, sc.bent_pair(**PAIR).delta_inductance.transpose(*order), rtol=1e-11, atol=0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"length": -1}, "length = -1 m .* above 0"),
        ({"angle": [1, np.nan]}, "angle = nan"),
        ({"length": np.inf}, "length = inf"),
        ({"length": []}, "length is empty"),
        ({"length": True}, "not a number"),
        ({"length": 1j}, "not a number"),
        ({"length": np.ones((2, 2))}, "DataArray"),
        ({"length": None}, "needs length"),
        ({"length": range(1, 10**12)}, "at most"),
        ({"lenght": 1}, "Did you mean 'length'"),
        ({"method": "volum"}, "Did you mean 'volume'"),
        ({"method": "volume"}, "needs wire_radius"),
        ({"length": xr.DataArray([1, 2], dims="angle")}, "vary together"),
        ({"wire_radius": 1}, "no point is possible"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.bent_pair(**PAIR | change)


def test_disagreeing_labels_are_refused():
    first, second = (xr.DataArray([1, 2], coords={"cable": names}) for names in (["a", "b"], ["b", "a"]))
    with pytest.raises(sc.ParameterError, match="other labels"):
        sc.bent_pair(angle=first, length=second, spacing=0.01)


def test_impossible_points_are_nan_with_one_warning():
    with pytest.warns(sc.ImpossibleWarning, match="2 of 4 points") as caught:
        ds = sc.coax(frequency=[0, 50], **COAX | {"inner_radius": ["1 mm", "2 mm"]})
    assert [warning.filename for warning in caught] == [__file__]
    assert ds.resistance.isnull().values.tolist() == [[False, True]] * 2
    assert ds.capacitance.isnull().values.tolist() == [False, True]


def test_outputs_can_be_chosen():
    assert list(sc.sweep("bent_pair", PAIR, outputs="max_frequency")) == ["max_frequency"]
    with pytest.raises(sc.ParameterError, match="needs wire_radius"):
        sc.sweep("bent_pair", PAIR, outputs=["bent_inductance"])


def test_a_grid_too_large_for_memory_is_refused():
    axis = np.linspace(1, 2, 10_000)
    with pytest.raises(sc.ParameterError, match=r"8,000\.0 GB.*to="):
        sc.bent_pair(angle=axis, length=axis, spacing=axis / 100)


def test_progress_rises_to_one():
    seen = []
    sc.sweep("bent_pair", PAIR, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1


def test_help_shows_the_parameters():
    assert {"angle", "length", "spacing", "method"} <= set(inspect.signature(sc.bent_pair).parameters)
    assert "delta_inductance" in sc.bent_pair.__doc__


def _threaded_sweep(_=None):
    return sc.bent_pair(angle="0:6:200", length="1:2:50", spacing="1mm:2mm:50").delta_inductance.values


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_a_forked_child():
    expected = _threaded_sweep()
    with ThreadPoolExecutor(4) as threads:
        results = list(threads.map(_threaded_sweep, range(4)))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        results.append(pool.apply_async(_threaded_sweep).get(120))
    for result in results:
        np.testing.assert_array_equal(result, expected)


@pytest.mark.slow
def test_ctrl_c_stops_a_kernel_that_never_returns(tmp_path):
    code = """
        import math, signal, sweepcore as sc
        signal.signal(signal.SIGINT, signal.default_int_handler)
        @sc.model(seconds=1)
        def spin(x):
            while x > 0:
                x = 2 + math.sin(x)
            return x
        spin(x=0)
        sc.sweep(spin, {"x": [1, 2]}, progress=lambda done: print(done, flush=True))
    """
    process = start_python(code, tmp_path)
    try:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
    finally:
        process.kill()
