import math

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.kernels.constants import EPS0, MU0
from tests.examples import BARS

pytestmark = pytest.mark.filterwarnings("error")

LOSSLESS = {"frequency": 1e9, "shield_thickness": 2e-4, "conductivity": 1e30, "shield_conductivity": 1e30}
COAX = {"frequency": 1e8, "shield_radius": "1.5 mm", "shield_thickness": "0.2 mm", "eps_r": 2.25}
FIFTY = {"characteristic_impedance": 50}
WIRES = [{"x": 0, "y": 0, "radius": "1 mm"}, {"y": 0, "radius": "1 mm"}]


@sc.model({"x": "m"}, {"y": "1"}, impossible={"in the hole": lambda x, hole: abs(x - 2) < hole})
def parabola(x, hole=0.0, step=0.0):
    return (x - 2) ** 2 + (step if x > 2 else 0.0)


@pytest.mark.parametrize("between", [("0.05 mm", "1 mm"), (0, "1 cm"), ("1 m", -1)])
def test_a_lossless_coaxs_radius_also_in_a_partly_impossible_interval(between, tmp_path):
    grid = LOSSLESS | {"shield_radius": "1mm:2mm:5", "eps_r": [1, 2.25]}
    ds = sc.solve("coax", grid, "inner_radius", between, {"characteristic_impedance": [50, "75 ohm"]})
    exponent = 2 * math.pi * ds.characteristic_impedance * np.sqrt(ds.eps_r * EPS0 / MU0)
    assert ds.inner_radius.dims == ("shield_radius", "eps_r", "characteristic_impedance")
    np.testing.assert_allclose(ds.inner_radius / (ds.shield_radius * np.exp(-exponent)), 1, rtol=1e-10)
    sc.save(ds, tmp_path / "a.nc")
    xr.testing.assert_identical(sc.load(tmp_path / "a.nc"), ds)
    assert "radius" in sc.plot(ds).axes[0].get_ylabel()


def test_a_pairs_spacing_as_a_conductors_field():
    wanted = np.array([10e-12, 30e-12, 100e-12])
    ds = sc.solve(sc.multiwire, {"frequency": [0, 50], "wires": WIRES}, "wire2_x", (0, 0.1), {"capacitance": wanted})
    assert ds.wire2_x.dims == ("capacitance",)
    np.testing.assert_allclose(ds.wire2_x, 2e-3 * np.cosh(math.pi * EPS0 / wanted), rtol=1e-8)


def test_an_entry_of_a_matrix():
    cable = {"frequency": 1e6, "wires": sc.ring(2, "2 mm", "0.5 mm"), "shield_thickness": 2e-4}
    call = "multiwire", cable, "shield_diameter", ("4 mm", "50 mm"), {"inductance": "100 nH/m"}
    ds = sc.solve(*call, at={"row": 1, "col": 2})
    assert sc.multiwire(**cable, shield_diameter=ds.shield_diameter.item()).inductance[0, 1] == pytest.approx(1e-7)
    xr.testing.assert_identical(sc.solve(*call, at=(1, 2)), ds)
    with pytest.raises(sc.ParameterError, match="pick one with at="):
        sc.solve(*call)


def test_a_temperature_named_metals_and_designs_with_their_own_targets():
    names = {"design": ["a", "b"]}
    cable = COAX | {"frequency": 0, "inner_radius": xr.DataArray([4e-4, 5e-4], names), "conductivity": "silver"}
    hot = sc.coax(**cable, temperature=xr.DataArray([60, 90], names)).resistance
    ds = sc.solve("coax", cable | {"temperature": 20}, "temperature", (-50, 200), {"resistance": hot})
    np.testing.assert_allclose(ds.temperature.sel(design=["a", "b"]), [60, 90], rtol=1e-9)


def test_a_model_that_refines_to_a_tolerance():
    bars = [BARS[0], BARS[1] | {"x": 0.03}]
    wanted = sc.busbars(frequency=400, bars=bars).inductance.item()
    ds = sc.solve("busbars", {"frequency": 400, "bars": bars}, "bar2_x", (0.01, 0.1), {"inductance": wanted})
    assert ds.bar2_x == pytest.approx(0.03, rel=1e-4)


def test_points_without_a_root_are_nan_in_one_warning():
    with pytest.warns(sc.ImpossibleWarning, match=r"2 of 3 points.*reaches only 16\.\d+ ohm to 108\.\d+ ohm") as caught:
        ds = sc.solve("coax", COAX, "inner_radius", ("0.1 mm", "1 mm"), {"characteristic_impedance": [5, 50, 500]})
    assert len(caught) == 1
    assert ds.inner_radius.isnull().values.tolist() == [True, False, True]
    with pytest.warns(sc.ImpossibleWarning, match="exceeds shield_radius"):
        sc.solve("coax", COAX, "inner_radius", ("2 mm", "3 mm"), FIFTY)


def test_roots_that_the_ends_hide_holes_and_jumps():
    assert abs(sc.solve(parabola, {}, "x", (0, 4), {"y": 0.25}).x - 2) == pytest.approx(0.5)
    assert sc.solve(parabola, {"hole": 0.4}, "x", (1.55, 2.7), {"y": 0.25}).x == pytest.approx(2.5)
    assert sc.solve(parabola, {"step": -1}, "x", (2.1, 4), {"y": 0}).x == pytest.approx(3)
    with pytest.warns(sc.ImpossibleWarning, match="jump"):
        assert sc.solve(parabola, {"step": 10}, "x", (1, 3), {"y": 5}).x.isnull()


def test_only_the_roots_are_judged_for_validity():
    sc.solve("coax", COAX | {"inner_radius": 4e-4}, "frequency", (1, 1e12), {"attenuation": "1 dB/100m"})
    with pytest.warns(sc.ValidityWarning, match=r"waveguide.*1 point"):
        sc.solve("coax", COAX | {"inner_radius": 4e-4}, "frequency", (1, 1e12), {"attenuation": [1e-3, 0.5]})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"unknown": "iner_radius"}, "Did you mean 'inner_radius'"),
        ({"unknown": "method"}, "no real numbers"),
        ({"between": (1, 2, 3)}, "two values"),
        ({"between": (-2, -1)}, "above 0"),
        ({"between": (1e-4, math.inf)}, "finite"),
        ({"target": {"impedance": 50}}, "characteristic_impedance"),
        ({"target": 50}, "one output"),
        ({"target": {"characteristic_impedance": "50 mm"}}, "a resistance"),
        ({"at": {"row": 1}}, "no matrix"),
        ({"parameters": COAX | {"inner_radius": [1e-4, 2e-4]}}, "cannot be swept"),
        ({"parameters": COAX | {"eps_r": "1:2:4000", "frequency": "1:2:4000"}}, "at most"),
        ({"parameters": COAX | {"inner_radius": 1e-4}, "unknown": "mu_r", "target": {"capacitance": 1}}, "not depend"),
    ],
)
def test_bad_questions_are_named(change, message):
    call = {"parameters": COAX, "unknown": "inner_radius", "between": (1e-4, 1e-3), "target": FIFTY}
    with pytest.raises(sc.ParameterError, match=message):
        sc.solve("coax", **call | change)


def test_a_root_of_a_target_of_zero_beside_a_tiny_value():
    pair = {"length": 1, "spacing": "10 mm"}
    ds = sc.solve("bent_pair", pair, "angle", ("0.01 deg", "360 deg"), {"delta_inductance": 0})
    assert ds.angle == pytest.approx(6.2451707, abs=1e-7)


def test_a_narrow_window_of_what_is_possible():
    wires = sc.row(2, radius="0.25 mm", insulation_thickness="0.3 mm", insulation_eps_r="PE")
    cable = {"frequency": 1e8, "wires": wires, "shield_radius": [2e-3, 2.1e-3], "shield_thickness": 1e-4}
    ds = sc.solve("multiwire", cable | {"tolerance": 1e-4}, "wire2_x", (0, "50 mm"), {"differential_impedance": 130})
    np.testing.assert_allclose(
        sc.multiwire(**cable, wire2_x=ds.wire2_x, outputs="differential_impedance").to_dataarray(), 130, 1e-4
    )


def test_a_function_may_give_values_that_are_not_allowed_over_part_of_the_interval():
    def cable(radius):
        wires = sc.row(2, radius=radius, insulation_thickness=6e-4 - radius, insulation_eps_r="PE")
        return {"frequency": 1e7, "wires": wires, "tolerance": 1e-5}

    radius = sc.solve("multiwire", cable, "radius", ("0.1 mm", "2 mm"), {"characteristic_impedance": 100}).radius.item()
    assert sc.multiwire(**cable(radius), outputs="characteristic_impedance").to_dataarray() == pytest.approx(100, 1e-5)
