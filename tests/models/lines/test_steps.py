"""A length of cable in time."""

import numpy as np
import pytest
from scipy.special import erf

import sweepcore as sc
from tests.matrix.cases import wire
from tests.models.lines.test_terminated import COAX, QUAD

pytestmark = pytest.mark.filterwarnings("error")
LIGHT = 299_792_458


def test_a_lossless_line_bounces():
    time, perfect = np.linspace(-5e-9, 4e-8, 200), {"conductivity": 1e22, "shield_conductivity": 1e22, "eps_r": 1}
    ds = sc.coax_step(time=time, rise_time=5e-10, length=2, **COAX | perfect, source_resistance=20, load_resistance=300)
    surge = 2e-7 * LIGHT * np.log(1.475 / 0.45)
    back, far = ((end - surge) / (end + surge) for end in (20, 300))
    edges = [(1 + erf((time - (2 * n + 1) * 2 / LIGHT) * 2.563103 / 5e-10 / 2**0.5)) / 2 for n in range(5)]
    expected = surge / (surge + 20) * (1 + far) * sum((back * far) ** n * edge for n, edge in enumerate(edges))
    np.testing.assert_allclose(ds.far_voltage, expected, atol=2e-6)
    assert ds.tdr_impedance[40] == pytest.approx(surge, rel=1e-5)


def test_it_settles_at_the_direct_current():
    ends = {"length": [10, 300], "load_resistance": ["open", 20], **QUAD}
    late = sc.multiwire_step(time=5e-3, rise_time=1e-4, **ends).far_voltage
    np.testing.assert_allclose(abs(late), sc.multiwire(frequency=0, **ends).far_voltage, atol=2e-6)


def test_nothing_outruns_light_and_crosstalk_is_reciprocal():
    ds = sc.multiwire_step(time=np.linspace(0, 6e-8, 61), rise_time=1e-9, length=10, **QUAD)
    assert abs(ds.far_voltage.sel(time=slice(0, 10 / LIGHT - 2e-9))).max() < 1e-6 < ds.far_voltage[-1, 0, 0]
    np.testing.assert_allclose(ds.near_voltage, ds.near_voltage.values.mT, atol=1e-8)


def test_a_coax_steps_as_a_cable_of_one_row():
    edge = {"time": [1e-8, 2e-8], "rise_time": [1e-9, 3e-9], "length": 3, "bend_capacitance": 1e-12, "temperature": 80}
    shield = {name: value for name, value in COAX.items() if name != "inner_radius"}
    cable = sc.multiwire_step(**edge, wires=[wire(0, 0, 0.45)], **shield)
    np.testing.assert_allclose(cable.near_voltage.squeeze(), sc.coax_step(**edge, **COAX).near_voltage, atol=1e-7)


def test_limits_in_time():
    edge = {"time": 1e-8, "length": 1, "rise_time": 1e-10}
    with pytest.raises(sc.ParameterError, match="1,000,000 rise times"):
        sc.coax_step(**edge | {"time": 1e-4}, **COAX)
    with pytest.raises(sc.ParameterError, match="it is in time"):
        sc.coax_step(**edge, **COAX, frequency=1)
    with pytest.warns(sc.ValidityWarning, match="above 1 GHz"):
        sc.multiwire_step(**edge, **QUAD)
