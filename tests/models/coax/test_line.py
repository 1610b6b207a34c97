import math
import warnings

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import sweepcore as sc
from sweepcore.kernels.constants import LIGHT_SPEED, MU0
from tests.models.coax.reference import HOLLOW, PLATED, THIN, series

pytestmark = pytest.mark.filterwarnings("error")

CABLES = {
    "solid": THIN,
    "hollow": HOLLOW,
    "plated": PLATED,
    "films with no gap": {**THIN, "shield_radius": 0.45e-3, "bore_radius": 0.4499e-3, "shield_thickness": 1e-7},
    "thick steel": {**THIN, "bore_radius": 1e-7, "shield_thickness": 0.05, "shield_mu_r": 1000},
}


@pytest.mark.parametrize("name", CABLES)
def test_exact_against_mpmath(name):
    frequency = [0, 1e-6, 0.03, 50, 4e3, 1e6, 1e8, 1e10]
    with warnings.catch_warnings(action="ignore", category=sc.ValidityWarning):  # waveguide modes
        ds = sc.coax(frequency=frequency, **CABLES[name])
    expected = np.array([series(each, CABLES[name]) for each in frequency])
    np.testing.assert_allclose(np.column_stack([ds.resistance, ds.inductance]), expected, rtol=1e-11)


@pytest.mark.parametrize("name", CABLES)
def test_resistance_rises_and_inductance_falls_without_a_step(name):
    ds = sc.coax(frequency=[0, *np.geomspace(1e-9, 4e9, 5000)], **CABLES[name])
    assert np.diff(np.log(ds.resistance)).min() > -1e-11
    assert np.diff(np.log(ds.inductance)).max() < 1e-11


def test_against_scikit_rf():
    from skrf import Frequency
    from skrf.media import Coaxial

    frequency = np.geomspace(1e3, 1e9, 13)
    line = Coaxial(Frequency.from_f(frequency, unit="Hz"), Dint=0.9e-3, Dout=2.95e-3, sigma=5.8e7, tout=0.2e-3)
    ds = sc.coax(frequency=frequency, **THIN)
    np.testing.assert_allclose(ds.resistance, line.R, rtol=1e-8)
    np.testing.assert_allclose(ds.inductance, line.L, rtol=1e-8)


def test_layers_of_the_base_metal_change_nothing():
    frequency = [0, 1e3, 1e6, 1e9]
    layers = {"inner_layers": [{"thickness": 0.15e-3}] * 3, "shield_layers": [{"thickness": 0}, {"thickness": 2e-4}]}
    plain, layered = sc.coax(frequency=frequency, **THIN), sc.coax(frequency=frequency, **THIN, **layers)
    for name in ("resistance", "inductance"):
        np.testing.assert_allclose(layered[name], plain[name], rtol=1e-12)


def test_area_ratio_sets_the_shields_area():
    ds = sc.coax(frequency=0, inner_radius=2e-3, bore_radius=1e-3, shield_radius=5e-3, area_ratio=[0.5, 2])
    np.testing.assert_allclose(ds.resistance, (1 + 1 / ds.area_ratio) / (5.8e7 * math.pi * 3e-6), rtol=1e-13)


@pytest.mark.parametrize("frequency", [1e-3, 60, 1e4, 1e7])
def test_coufal_solves_its_riccati_equation(frequency):
    omega, area, ratio = 2 * math.pi * frequency, 0.01**2 - 0.005**2, (0.015**2 - 0.011**2) / (0.01**2 - 0.005**2)
    direct = (1 / 5.8e7 + 1 / (3.7e7 * ratio)) / (math.pi * area)

    def slope(s, y):
        weight = 1 / (0.005**2 + s * area) + ratio / (0.015**2 - s * ratio * area)
        return 1 - 1j * omega * 1e-7 * area / direct * weight * y**2

    y = solve_ivp(slope, (0, 1), [0j], method="DOP853", rtol=1e-12, atol=1e-20, max_step=0.01).y[0, -1]
    ds = sc.coax(frequency=frequency, **HOLLOW, method="coufal")
    assert ds.resistance.item() == pytest.approx((direct / y).real, rel=1e-9, abs=0)
    assert ds.inductance.item() == pytest.approx((direct / y).imag / omega + 2e-7 * math.log(1.1), rel=1e-9, abs=0)


@pytest.mark.parametrize("cable", [THIN, HOLLOW])
def test_coufal_is_exact_at_direct_current(cable):
    ds = sc.coax(frequency=0, **cable, method=["exact", "coufal"])
    for name in ("resistance", "inductance"):
        np.testing.assert_allclose(ds[name][1], ds[name][0], rtol=1e-12)


def test_secondary_parameters():
    ds = sc.coax(frequency=np.geomspace(1, 1e10, 11), **THIN, eps_r=2.25, loss_tangent=[0, 1e-4, 2])
    omega = 2 * math.pi * ds.frequency
    z, y = ds.resistance + 1j * omega * ds.inductance, ds.conductance + 1j * omega * ds.capacitance
    np.testing.assert_allclose(ds.attenuation, np.sqrt(z * y).real, rtol=1e-12)
    np.testing.assert_allclose(ds.phase_constant, np.sqrt(z * y).imag, rtol=1e-12)
    phasor = ds.characteristic_impedance * np.exp(1j * ds.characteristic_impedance_phase)
    np.testing.assert_allclose(phasor, np.sqrt(z / y), rtol=1e-12)
    assert ds.phase_constant[-1, 0] == pytest.approx(1.5 * 2e10 * math.pi / LIGHT_SPEED, rel=1e-3)
    assert ds.capacitance.dims == ()


def test_limits_at_direct_current_and_with_no_gap_are_never_nan():
    cable = {**THIN, "shield_radius": [0.45e-3, 1e-3]}
    methods = ["exact", "coufal", "handbook", "stratton"]
    with pytest.warns(sc.ValidityWarning):
        ds = sc.coax(frequency=[0, 50], **cable, loss_tangent=[0, 0.01], method=methods)
    assert not any(variable.isnull().any() for variable in ds.data_vars.values())
    assert np.isinf(ds.capacitance[0])
    direct = ds.sel(frequency=0, loss_tangent=0)
    assert (direct.attenuation == 0).all()
    assert np.isinf(direct.characteristic_impedance).all()
    np.testing.assert_allclose(direct.characteristic_impedance_phase, -math.pi / 4)


def test_the_formulas_hold_where_they_do_not_warn():
    cable = {"inner_radius": 1e-3, "shield_radius": 1e-2, "shield_thickness": 3e-4}
    ds = sc.coax(frequency=[50, 1e8], **cable, method=["exact", "handbook"])
    np.testing.assert_allclose(ds.inductance[:, 1], ds.inductance[:, 0], rtol=0.02)
    assert ds.inductance[0, 1] - ds.inductance[1, 1] == pytest.approx(MU0 / (8 * math.pi), rel=1e-12, abs=0)
    ds = sc.coax(frequency=1e8, **cable, method=["exact", "stratton"])
    np.testing.assert_allclose(ds.inductance[1], ds.inductance[0], rtol=1e-6)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"frequency": 6e10}, "waveguide"),
        ({"frequency": 1e8, "method": "coufal"}, "10 MHz"),
        ({"frequency": 50, "method": "stratton"}, "skin depths"),
        ({"frequency": 5e5, "method": "handbook"}, "does not suit"),
    ],
)
def test_doubtful_points_warn(given, message):
    with pytest.warns(sc.ValidityWarning, match=message):
        sc.coax(**THIN, **given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"inner_radius": 2e-3}, "exceeds shield_radius"),
        ({"bore_radius": 0.45e-3}, "bore_radius"),
        ({"area_ratio": 1}, "not both"),
        ({"shield_layers": [{"thickness": 3e-4}]}, "shield_layers are thicker"),
        ({"inner_layers": [{"thickness": 1e-6}], "method": "coufal"}, "inner_layers"),
        ({"mu_r": 2, "method": "coufal"}, "mu_r"),
    ],
)
def test_impossible_cables_are_refused(given, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.coax(frequency=50, **{**THIN, **given})


@pytest.mark.parametrize("eps_r", [1, 4])
def test_the_cutoff_falls_with_the_permittivity(eps_r):
    cutoff = LIGHT_SPEED / (np.pi * 2e-3 * np.sqrt(eps_r))
    cable = {"inner_radius": 5e-4, "shield_radius": 1.5e-3, "shield_thickness": 1e-4, "eps_r": eps_r}
    with pytest.warns(sc.ValidityWarning, match=r"TE11 \(1 point\)"):
        sc.coax(frequency=[0.99 * cutoff, 1.01 * cutoff], **cable)


def test_the_skin_depth_is_that_of_the_surface():
    """Copper's is 66.1 µm at 1 MHz, and it falls as the square root of the conductivity and the permeability."""
    tube = {"inner_radius": 1e-3, "shield_radius": 3e-3, "shield_thickness": 2e-4, "outputs": "skin_depth"}
    assert sc.coax(frequency=[0, 1e6], **tube).skin_depth.values == pytest.approx([np.inf, 66.09e-6], rel=1e-3)
    layers = [{"thickness": [0, 1e-6], "conductivity": 5.8e7, "mu_r": 100}, {"thickness": 1e-6, "conductivity": 1.45e7}]
    plated = sc.coax(frequency=1e6, inner_layers=layers, **tube)
    assert plated.skin_depth.values == pytest.approx([132.2e-6, 6.609e-6], rel=1e-3)
