"""A fit to a curve that ripples finds the right valley, or says that it has not."""

import math

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.design import valleys

pytestmark = pytest.mark.filterwarnings("error")
TIMES = np.linspace(0, 1, 200)


@sc.model(outputs={"y": "1"})
def ripple(x, rate, slope=1.0):
    return slope * x + 0.1 * math.cos(rate * x)


def rippling(x=TIMES, noise=0.0):
    values = x + 0.1 * np.cos(137 * x) + noise * np.random.default_rng(0).normal(size=len(x))
    return xr.DataArray(values, {"x": x}, name="y")


@pytest.mark.parametrize(("bounds", "noise"), [((100, 200), 0), ((5, 500), 0.01), ((100, 200), 0.1)])
def test_the_right_valley_is_found(bounds, noise):
    result = sc.fit(ripple, {}, {"rate": bounds, "slope": (0, 9)}, rippling(noise=noise))
    assert abs(result.rate - 137) < 3 * result.rate_error + 1e-6


def test_the_permittivity_of_a_mismatched_line(tmp_path):
    cable = {"inner_diameter": "0.9 mm", "shield_diameter": "2.95 mm", "shield_thickness": "0.2 mm", "length": 7.3}
    sc.to_touchstone(sc.coax(**cable, eps_r="PE", frequency="1MHz:500MHz:250"), tmp_path / "a.s2p", reference=75)
    result = sc.fit("coax", cable, {"eps_r": (2, 3), "loss_tangent": (0, 0.01)}, tmp_path / "a.s2p")
    assert (result.eps_r, result.loss_tangent) == pytest.approx((2.3, 2e-4))


def test_bounds_that_leave_the_right_valley_out():
    with pytest.warns(sc.ValidityWarning, match="does not follow the ripples.*bounds of rate"):
        sc.fit(ripple, {}, {"rate": (141, 200)}, rippling(noise=0.01))


def test_two_valleys_that_the_data_cannot_tell_apart():
    with pytest.warns(sc.ValidityWarning, match=r"rate = -?13\d.* fits about as well"):
        result = sc.fit(ripple, {}, {"rate": (-150, 160)}, rippling(noise=0.01))
    assert abs(result.rate) == pytest.approx(137, abs=0.1)


@pytest.mark.parametrize("noise", [1e-9, 1e-6])
def test_a_models_own_noise_is_no_ripple(noise):
    trials = []

    def counting(slope):
        trials.append(slope.size)
        return {"rate": 0, "slope": slope + noise * np.sin(1e9 * slope**2)}

    measured = xr.DataArray(2 * TIMES + 0.1 + 0.01 * np.random.default_rng(0).normal(size=200), {"x": TIMES}, name="y")
    assert sc.fit(ripple, counting, {"slope": (0, 9)}, measured).slope == pytest.approx(2, abs=0.01)
    assert sum(trials) < 500


def test_more_ripples_than_can_be_searched(monkeypatch):
    monkeypatch.setattr(valleys, "_MOST_SCANNED", 50)
    with pytest.warns(sc.ValidityWarning, match="too many ripples"):
        sc.fit(ripple, {}, {"rate": (5, 600)}, rippling(noise=0.01))
