import math

import mpmath as mp
import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.kernels.quadrature import gauss_legendre
from tests.models.coax.reference import HOLLOW, PLATED, THIN, solve

pytestmark = pytest.mark.filterwarnings("error")


def phasor(ds):
    return (ds.current_density * np.exp(1j * ds.phase)).values


@pytest.mark.parametrize("frequency", [60, 1e5, 1e7])
def test_density_in_a_plated_cable_against_mpmath(frequency):
    radius = [0, 2e-4, 4.4e-4, 4.495e-4, 4.5e-4, 1e-3, 1.475e-3, 1.476e-3, 1.6e-3, 2e-3]
    ds = sc.coax_current_density(radius=radius, frequency=frequency, **PLATED, voltage=2)
    expected = [2 * complex(solve(2j * mp.pi * frequency, PLATED, each)[1]) for each in radius]
    np.testing.assert_allclose(phasor(ds), expected, rtol=1e-10)


@pytest.mark.parametrize("method", ["exact", "coufal"])
@pytest.mark.parametrize("cable", [HOLLOW, {**HOLLOW, "bore_radius": 0}])
@pytest.mark.parametrize("frequency", [0, 1e3, 1e6])
def test_density_adds_up_to_the_current(method, cable, frequency):
    given = {"frequency": frequency, "method": method, **cable}
    line, (nodes, weights) = sc.coax(**given), gauss_legendre(120)
    current = 1 / complex(line.resistance, 2 * math.pi * frequency * line.inductance.item())
    for low, high, sign in ((cable["bore_radius"], 0.01, 1), (0.011, 0.015, -1)):
        radius = low + (high - low) * nodes
        density = phasor(sc.coax_current_density(radius=radius, **given))
        assert 2 * math.pi * (high - low) * (weights * radius) @ density == pytest.approx(sign * current, rel=1e-10)


@pytest.mark.parametrize("method", ["exact", "coufal"])
def test_density_is_zero_outside_the_metal_and_finite_deep_within(method):
    radius = [0, 0.005, 0.01, 0.0105, 0.011, 0.015, 0.02]
    ds = sc.coax_current_density(radius=radius, frequency=[0, 1e7], **HOLLOW, method=method)
    assert (ds.current_density[:, 0] > 0).values.tolist() == [False, True, True, False, True, True, False]
    np.testing.assert_allclose(ds.phase[:, 0], [0, 0, 0, 0, math.pi, math.pi, 0], atol=1e-15)
    assert np.isfinite(phasor(ds)).all()


def test_loop_phase_is_the_same_in_coufals_paired_tubes():
    """His eq. 3 pairs the two faces of the gap, and the bore with the shield's outside."""
    radius = [0.005, 0.01, 0.0105, 0.011, 0.015]
    ds = sc.coax_current_density(
        radius=radius, frequency=1e3, **HOLLOW, method="coufal", outputs=["phase", "loop_phase"]
    )
    bore, surface, gap, inside, outside = ds.loop_phase.values
    assert [bore, surface] == ds.phase.values[:2].tolist()
    assert [outside, inside] == pytest.approx([bore, surface])
    assert math.isnan(gap)


def inverse_laplace(transform, time):
    """Talbot's fixed contour, good to about 1e-7."""
    count = 12
    total = 0.5 * math.exp(0.4 * count) * complex(transform(mp.mpf(0.4 * count / time))).real
    for angle in np.arange(1, count) * math.pi / count:
        cot = 1 / math.tan(angle)
        z = 0.4 * count * angle * complex(cot, 1)
        total += (np.exp(z) * complex(transform(mp.mpc(z / time))) * complex(1, angle + (angle * cot - 1) * cot)).real
    return 0.4 * total / time


@pytest.mark.parametrize(
    ("cable", "radius"), [(HOLLOW, 0.012), (PLATED, 4.4e-4), ({**THIN, "shield_radius": 0.45e-3}, 4.4e-4)]
)
def test_step_against_an_inverse_laplace_transform(cable, radius):
    time = [1e-3, 1e-9, 1e-5, 10]
    ds = sc.coax_transient(time=time, **cable, radius=radius)
    current = [inverse_laplace(lambda s: 1 / (s * solve(s, cable)[0]), each) for each in time]
    density = [inverse_laplace(lambda s: solve(s, cable, radius)[1] / s, each) for each in time]
    np.testing.assert_allclose(ds.current, current, rtol=1e-5)
    np.testing.assert_allclose(ds.current_density, density, rtol=1e-5, atol=1e-7 * abs(density[-1]))


def test_a_sine_settles_to_the_phasor():
    time = xr.DataArray(np.linspace(0, 0.05, 100_001), dims="time")
    omega, line = 2 * math.pi * 1e3, sc.coax(frequency=1e3, **HOLLOW)
    ds = sc.coax_transient(time=time, voltage=np.sin(omega * time), **HOLLOW)
    current = 1 / complex(line.resistance, omega * line.inductance.item())
    expected = (current * np.exp(1j * omega * time.values[-2000:])).imag
    assert ds.current[0] == 0
    np.testing.assert_allclose(ds.current[-2000:], expected, atol=1e-5 * abs(current))


def test_a_pulse_is_two_steps():
    time = xr.DataArray([0, 1e-4, 1e-4, 3e-4], dims="sample")
    pulse = sc.coax_transient(time=time, voltage=xr.DataArray([1, 1, 0, 0], dims="sample"), **HOLLOW).current
    step = sc.coax_transient(time=[2e-4, 3e-4], **HOLLOW).current
    assert pulse[-1].item() == pytest.approx((step[1] - step[0]).item(), rel=1e-5)


def test_samples_out_of_order_are_refused():
    time = xr.DataArray([0, 2e-4, 1e-4], dims="time")
    with pytest.raises(sc.ParameterError, match="time must increase"):
        sc.coax_transient(time=time, voltage=xr.DataArray([0, 1, 2], dims="time"), **HOLLOW)


THICK = {"inner_radius": 0.45e-3, "shield_radius": 1.475e-3, "shield_thickness": 0.05}


@pytest.mark.parametrize(
    ("call", "density"),
    [
        ({"time": 3e-5, "radius": 6.475e-3}, -0.058746),
        ({"time": 5.6e-5, "radius": 1.975e-3, "shield_conductivity": 7e6, "shield_mu_r": 1000}, -50.29978),
    ],
)
def test_the_first_trace_of_current_deep_in_a_shield(call, density):
    assert sc.coax_transient(**THICK, **call).current_density == pytest.approx(density, abs=1e-4)


def test_times_that_vary_with_a_design_are_steps_and_no_waveform():
    points = {"time": [3e-6, 1e-6, 2e-6], "voltage": [1, 5, 2], "radius": [1e-4, 2e-4, 3e-4]}
    cable = THICK | {"shield_thickness": 2e-4}
    together = sc.coax_transient(**cable, **{name: xr.DataArray(each, dims="case") for name, each in points.items()})
    alone = sc.coax_transient(**cable, **{name: each[2] for name, each in points.items()})
    assert together.current[2] == pytest.approx(alone.current.item())
    assert alone.current == pytest.approx(12.453, abs=1e-3)
