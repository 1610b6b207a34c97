"""The bounds that the manual states at the models' edges: causal jackets, the soil, steel and the tolerance."""

import warnings

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import quad

import sweepcore as sc
from tests.matrix.cases import wire

pytestmark = pytest.mark.filterwarnings("error")
MU0, EPS0 = 4e-7 * np.pi, 8.8541878e-12


def causal(frequency, eps_r, loss_tangent, stated_at):
    """Djordjevic and Sarkar's permittivity, as the eps_r and the loss tangent at each frequency."""
    here, stated = (np.log((1e12 + 1j * hertz) / (1e3 + 1j * hertz)) for hertz in (frequency, stated_at))
    permittivity = eps_r * (1 - loss_tangent * (here - stated.real) / stated.imag)
    return (
        xr.DataArray(part, dims="frequency") for part in (permittivity.real, -permittivity.imag / permittivity.real)
    )


@pytest.mark.parametrize("tolerance", [1e-3, 1e-9])
@pytest.mark.parametrize(("loss_tangent", "stated_at"), [(2e-4, 1e6), (0.05, 1e6), (0.05, 1e4), (0.02, 1e9)])
def test_causal_jackets_equal_the_cable_with_each_frequencys_permittivities(loss_tangent, stated_at, tolerance):
    frequency = np.append(0, np.geomspace(1, 1e9, 10))
    jacket = {"insulation_thickness": 2.5e-4, "insulation_eps_r": 4, "insulation_loss_tangent": loss_tangent}
    wires = [wire(-0.52, 0, 0.25, **jacket), wire(0.52, 0, 0.25, **jacket), wire(0, 1, 0.2, connection="floating")]
    cable = {"frequency": frequency, "wires": wires, "shield_radius": 1.5e-3, "shield_thickness": 1e-4}
    cable["outputs"] = ["capacitance", "conductance"]
    ds = sc.multiwire(**cable, eps_r=1.5, loss_tangent=1e-4, dielectric_frequency=stated_at, tolerance=tolerance)
    names = ("insulation_eps_r", "insulation_loss_tangent", "eps_r", "loss_tangent")
    values = (*causal(frequency, 4, loss_tangent, stated_at), *causal(frequency, 1.5, 1e-4, stated_at))
    exact = sc.multiwire(**cable, **dict(zip(names, values, strict=True)), tolerance=1e-12)
    for name in cable["outputs"]:
        assert (
            abs(ds[name] - exact[name].values) <= tolerance * abs(exact[name]).max(["row", "col"]).values[:, None, None]
        ).all()


def test_pvc_jackets_agree_with_a_separate_solver():
    ribbon = sc.row(2, "50 mil", "7.5 mil", insulation_thickness="10 mil", insulation_eps_r="PVC")
    ds = sc.multiwire(frequency=1e8, wires=ribbon, dielectric_frequency=1e6)
    assert ds.conductance.item() == pytest.approx(2.0786e-4, rel=3e-5)
    pair = sc.row(2, radius=2.5e-4, insulation_thickness=2.5e-4, insulation_eps_r="PVC")
    ends = {"source_resistance": 100, "load_resistance": 100}
    step = sc.multiwire_step(time=[9.4e-9, 2e-8], rise_time=1e-9, length=2, wires=pair, **ends)
    assert step.far_voltage[0].item() == pytest.approx(0.13296, abs=1e-5)


def test_a_step_on_steel_agrees_with_a_bromwich_sum():
    steel = {"conductivity": 7e6, "mu_r": 100}
    line = {"time": 7.6e-8, "rise_time": 1e-9, "length": 10, "source_resistance": 1, "load_resistance": "open"}
    line |= {"shield_radius": 1.85e-3, "shield_thickness": 2e-4, "eps_r": 2.3}
    for ds in (
        sc.coax_step(inner_radius=3e-4, **steel, **line),
        sc.multiwire_step(wires=[wire(0, 0, 0.3, **steel)], **line),
    ):
        assert ds.far_voltage.item() == pytest.approx(1.136621, abs=1e-5)


def test_thin_jackets_in_water_meet_the_tolerance():
    """The conductance is from a separate solver."""
    pitch = 1.03e-3 * 1.01
    ring = pitch / np.sin(np.pi / 3)
    wires = sc.ring(3, ring, 1e-3, insulation_thickness=3e-5, insulation_eps_r=2.3, phase="a")
    cable = {"wires": wires, "eps_r": 80, "loss_tangent": 0.01, "shield_radius": ring + pitch, "shield_thickness": 1e-4}
    ds = sc.multiwire(frequency=1e3, tolerance=np.geomspace(1e-2, 1e-7, 11), **cable, outputs="conductance")
    assert (abs(ds.conductance / 1.029677139e-7 - 1) < ds.tolerance).all()


def wises_attenuation(frequency, resistivity, height, radius, internal):
    """From Wise's integrals for the earth's share of Z and of the potential, with a soil of eps_r 10."""
    omega = 2 * np.pi * frequency
    permittivity = 10 + 1 / (1j * omega * EPS0 * resistivity)
    square = -(omega**2) * MU0 * EPS0 * (permittivity - 1)

    def logarithm(weight):
        def integrand(log):
            wavenumber = np.exp(log)
            return (
                2
                * wavenumber
                * np.exp(-2 * height * wavenumber)
                / (weight * wavenumber + np.sqrt(wavenumber**2 + square))
            )

        return np.log(2 * height / radius) + quad(integrand, -30, np.log(20 / height), complex_func=True, limit=200)[0]

    series = internal + 1j * omega * MU0 / (2 * np.pi) * logarithm(1)
    return np.sqrt(series * 2j * np.pi * omega * EPS0 / logarithm(permittivity)).real


@pytest.mark.parametrize("resistivity", [1, 100, 1e4])
@pytest.mark.parametrize("height", [0.05, 1, 10, 40])
def test_the_attenuation_over_the_earth_holds_2_percent_until_it_warns(resistivity, height):
    for frequency in np.geomspace(100, 2e7, 30):
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            line = {"frequency": frequency, "wires": [wire(0, 1e3 * height, 5)], "earth_resistivity": resistivity}
            ours = sc.multiwire(**line, tolerance=1e-5, outputs="attenuation").attenuation.item()
        loop = sc.multiwire(frequency=frequency, wires=sc.row(2, 1, 5e-3), outputs=["resistance", "reactance"])
        internal = (loop.resistance + 1j * loop.reactance).item() / 2 - 1j * frequency * MU0 * np.log(200)
        error = 1 - ours / wises_attenuation(frequency, resistivity, height, 5e-3, internal)
        if told:
            assert error > 0.005 or "electric field" not in str(told[0].message)
            return
        assert abs(error) < 0.02
    pytest.fail("it never warned")
