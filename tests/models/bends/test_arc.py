import math

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sweepcore as sc
from tests.models.bends.chen_reference import eq21

COAX = {"inner_radius": 0.005, "shield_radius": 0.01, "shield_thickness": 0.002}
RATIOS = np.geomspace(1e-6, 1, 400)


@pytest.mark.parametrize("angle", [1e-7, 0.7, 4.4, 6.2, 2 * math.pi - 1e-5, 2 * math.pi - 1e-9, 2 * math.pi])
def test_the_pair_holds_alone_and_interpolated(angle):
    row = sc.bent_pair(angle=angle, length=1, spacing=RATIOS).delta_inductance.values
    for index in (0, 217, 399):
        alone = sc.bent_pair(angle=angle, length=1, spacing=RATIOS[index]).delta_inductance.item()
        np.testing.assert_allclose([alone, row[index]], eq21(angle, 1, RATIOS[index]), rtol=1e-9)


@pytest.mark.parametrize("method", ["line_current", "volume"])
def test_a_straight_cable_changes_by_exactly_zero(method):
    assert sc.bent_pair(angle=0, length=1, spacing=0.02, wire_radius=0.005, method=method).delta_inductance == 0
    assert sc.bent_coax(angle=0, length=1, **COAX, method=method).delta_inductance == 0


@given(st.floats(1e-6, 5.5), st.floats(-6, -1), st.floats(0.01, 100))
def test_bending_lowers_the_inductance_and_scales_with_size(angle, exponent, scale):
    size = xr.DataArray([1, scale], dims="size")
    small, large = sc.bent_pair(angle=angle, length=size, spacing=size * 10**exponent).delta_inductance.values
    assert small < 0
    assert large == pytest.approx(scale * small, rel=1e-10, abs=0)


@pytest.mark.parametrize(("angle", "length"), [(1e-4, 1), (3, 1), (3, 1e4), (2 * math.pi, 1)])
def test_thin_wires_are_line_currents(angle, length):
    ds = sc.bent_pair(angle=angle, length=length, spacing=0.02, wire_radius=2e-6, method=["line_current", "volume"])
    np.testing.assert_allclose(*ds.delta_inductance.values, rtol=3e-4)


def test_a_long_coax_changes_like_the_square_of_its_curvature():
    ds = sc.bent_coax(angle=[1e-6, 0.1], length=[1e3, 1e4], **COAX, method="volume")
    scaled = ds.delta_inductance * ds.length / ds.angle**2
    np.testing.assert_allclose(scaled, scaled[0, 0].item(), rtol=1e-3)


def test_a_thin_shield_tends_to_none():
    ds = sc.bent_coax(angle=3, length=1, **COAX | {"shield_thickness": [0, 1e-8]}, method="volume")
    np.testing.assert_allclose(*ds.delta_inductance.values, rtol=1e-4)


def test_numbers_of_line_currents_do_not_mix():
    swept = sc.bent_coax(angle=3, length=1, **COAX, n_outer=[1, 4, 9], method="line_current").delta_inductance
    alone = [
        sc.bent_coax(angle=3, length=1, **COAX, n_outer=n, method="line_current").delta_inductance for n in (1, 4, 9)
    ]
    np.testing.assert_allclose(swept, alone, rtol=1e-10)


def test_the_straight_coax_is_the_direct_current_line():
    conductors = COAX | {"shield_thickness": [1e-7, 4e-5, 6e-5, 0.02]}
    ds = sc.bent_coax(angle=1, length=2, **conductors, eps_r=4, method="line_current")
    np.testing.assert_allclose(ds.straight_inductance, 2 * sc.coax(frequency=0, **conductors).inductance, rtol=1e-10)
    xr.testing.assert_equal(ds.bent_inductance, ds.straight_inductance + ds.delta_inductance)
    assert ds.max_frequency == pytest.approx(299_792_458 / 80)


def test_a_bend_too_tight_is_impossible():
    with pytest.warns(sc.ImpossibleWarning, match="too tight"):
        ds = sc.bent_coax(angle=[1, 6], length=0.05, **COAX, method="volume")
    assert ds.delta_inductance.isnull().values.tolist() == [False, True]


@pytest.mark.filterwarnings("error")
def test_a_coax_that_names_no_method_is_told_of_the_accurate_one():
    with pytest.warns(sc.InputWarning, match='"volume" is the accurate one'):
        unnamed = sc.bent_coax(angle=3, length=1, **COAX)
    named = {method: sc.bent_coax(angle=3, length=1, **COAX, method=method) for method in ("line_current", "volume")}
    assert unnamed.delta_inductance.item() == named["line_current"].delta_inductance.item()


def test_the_bend_radius_comes_on_request():
    call = {"angle": [0, "180 deg"], "length": "2 m", "spacing": 0.02}
    assert "bend_radius" not in sc.bent_pair(**call)
    assert sc.bent_pair(**call, outputs="bend_radius").bend_radius.values.tolist() == [np.inf, 2 / np.pi]
