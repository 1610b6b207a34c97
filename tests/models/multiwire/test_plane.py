"""Wires over a metal plane, and close above the earth."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweepcore as sc
from sweepcore.kernels.multiwire.plane import Plane, reflected
from tests.matrix.cases import wire
from tests.models.multiwire import plane_peer
from tests.models.multiwire.peer import MU0

pytestmark = pytest.mark.filterwarnings("error")
PAIR = [wire(0, 1.1, 0.6), wire(2.2, 1.3, 0.8)]


def impedance(ds):
    return (ds.resistance + 2j * np.pi * ds.frequency * ds.inductance).values


@pytest.mark.parametrize("height", [1.01, 1.1, 2, 10])
def test_a_bare_wire_over_a_good_conductor_nears_the_speed_of_light(height):
    good = {"frequency": 1e8, "wires": [wire(0, height, 1, conductivity=1e16)], "plane_conductivity": 1e16}
    ds = sc.multiwire(**good, outputs=["mode_velocity", "resistance", "inductance"])
    assert 0.9999 < ds.mode_velocity.item() / 299_792_458 < 1
    assert ds.inductance.item() == pytest.approx(2e-7 * np.arccosh(height), rel=1e-4)
    surface = np.sqrt(np.pi * 1e8 * MU0 / 1e16) / (2 * np.pi * 1e-3)
    assert ds.resistance.item() == pytest.approx(surface * (height + 1) / np.sqrt(height**2 - 1), rel=1e-3)


@pytest.mark.parametrize(("sigma", "thickness", "mu_r"), [(3.5e7, 1e-3, 1), (7e6, 8e-4, 200), (5.8e7, 2e-6, 1)])
def test_a_pair_on_a_sheet_agrees_with_a_separate_solution(sigma, thickness, mu_r):
    frequency = np.geomspace(1, 1e9, 7)
    sheet = {"plane_conductivity": sigma, "plane_thickness": thickness, "plane_mu_r": mu_r}
    found = impedance(sc.multiwire(frequency=frequency, wires=PAIR, **sheet))
    expected = plane_peer.impedance(frequency, PAIR, sigma, thickness, 24, mu_r, step=0.05)
    for part in (np.real, np.imag):
        assert (abs(part(found - expected)) < 2e-9 * part(expected).max(axis=(1, 2), keepdims=True)).all()


@pytest.mark.parametrize(("order", "x"), [(0, 0), (0, -40), (1, 0.3), (7, -3), (60, 0.1), (700, 0.02)])
def test_the_integrals_of_any_order(order, x):
    plane, omega = Plane(1e4, 0.3, 20.0), 900.0

    def passed(s):
        u = mpmath.sqrt(s * s + 1j * omega * MU0 * plane.mu_r * plane.conductivity)
        g, tanh = u / plane.mu_r, mpmath.tanh(u * plane.thickness)
        return 2 * s / (s + g * (s + g * tanh) / (g + s * tanh))

    def term(s, wave):
        size = mpmath.exp((order - 1) * mpmath.log(s) - s - mpmath.loggamma(max(order, 1)))
        return (passed(s) - (order > 0)) * size * wave(x * s)

    found, reach = np.empty((order + 1, 2), complex), 8 * np.sqrt(order) + 30
    reflected(omega, plane, float(x), 1.0, order, found)
    panels = np.linspace(max(order - reach, 0), order + reach, 12 + int(4 * abs(x)))
    cosine, sine = (complex(mpmath.quad(lambda s, f=f: term(s, f), panels)) for f in (mpmath.cos, mpmath.sin))
    assert found[order, 0] - (0 if order else np.log(np.hypot(x, 1))) == pytest.approx(cosine, abs=1e-9)
    assert not order or found[order, 1] == pytest.approx(sine, abs=1e-9)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(1.02, 30), st.floats(2.1, 300), st.floats(4, 8), st.floats(-6, -1), st.sampled_from([1, 30, 1000]))
def test_resistance_and_inductance_stay_passive(height, across, log_sigma, log_thickness, mu_r):
    wires = [wire(0, height, 1), wire(across, 1.05, 1, mu_r=mu_r)]
    sheet = {"plane_conductivity": f"{10**log_sigma} S/m", "plane_thickness": 10**log_thickness, "plane_mu_r": mu_r}
    ds = sc.multiwire(frequency=np.geomspace(0.1, 1e7, 9), wires=wires, **sheet, outputs=["resistance", "inductance"])
    for matrix, sign in ((ds.resistance.values, 1), (ds.inductance.values, -1)):
        assert np.linalg.eigvalsh(matrix).min() > 0
        assert np.linalg.eigvalsh(sign * np.diff(matrix, axis=0)).min() > -1e-8 * abs(matrix).max()


def test_the_earth_is_a_plane_and_so_is_a_thick_sheet():
    call = {"frequency": [50, 1e6], "wires": PAIR}
    earth = impedance(sc.multiwire(**call, earth_resistivity=1e-6))
    np.testing.assert_allclose(impedance(sc.multiwire(**call, plane_conductivity=1e6)), earth, rtol=1e-12)
    np.testing.assert_allclose(impedance(sc.multiwire(**call, plane_conductivity=1e6, plane_thickness=5)), earth, 1e-9)


def test_a_mirrored_and_shifted_cable_is_the_same():
    mirrored = [each | {"x": 7 - each["x"]} for each in PAIR]
    one, other = (
        sc.multiwire(frequency=[1e4], wires=each, plane_conductivity="aluminium") for each in (PAIR, mirrored)
    )
    np.testing.assert_allclose(impedance(one), impedance(other), rtol=1e-9)


def test_a_bare_drain_may_lie_on_the_plane():
    wires = [wire(0, 2, 1), wire(2.5, 0.5, 0.5, phase="ground")]
    call = {"frequency": 1e5, "plane_conductivity": "copper", "tolerance": 1e-6}
    assert sc.multiwire(**call, wires=wires).capacitance > sc.multiwire(**call, wires=wires[:1]).capacitance


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"earth_resistivity": 100}, "not both"),
        ({"shield_radius": 1, "shield_thickness": 1e-3}, "refused beside shield_radius"),
        ({"frequency": 0}, "above 0 Hz"),
        ({"wire1_y": -0.01}, "wire 1 reaches below the plane"),
        ({"wire1_y": 5e-4}, "by up to 100 µm"),
        ({"plane_conductivity": None, "plane_thickness": 1e-3}, "only with plane_conductivity"),
    ],
)
def test_what_a_plane_refuses(change, words):
    with pytest.raises(sc.ParameterError, match=words):
        sc.multiwire(**{"frequency": 50, "wires": PAIR, "plane_conductivity": "copper"} | change)
