"""A solid wire takes a kernel of its own. The general one, for any wall, must agree with it."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import sweepcore as sc
from tests.models.coax.reference import series

SHIELD = {"shield_radius": 3e-3, "shield_thickness": 2e-4}


@given(seed=st.integers(0, 2**32), is_swapped=st.booleans())
def test_a_solid_wire_agrees_with_one_whose_bore_is_negligible(seed, is_swapped):
    random = np.random.default_rng(seed)
    lowest = random.uniform(-2, 7)
    axes = [
        ("frequency", np.logspace(lowest, lowest + random.uniform(0.1, 3), random.integers(1, 60))),
        ("inner_radius", np.linspace(2e-4, 2e-3, random.integers(1, 40))),
        ("mu_r", [1, random.uniform(2, 50)]),
    ]
    call = dict(reversed(axes) if is_swapped else axes) | SHIELD | {"conductivity": random.uniform(1e6, 6e7)}
    solid, hollow = sc.coax(**call), sc.coax(**call, bore_radius=1e-13)
    for name in solid:
        assert_allclose(solid[name], hollow[name], rtol=1e-11, err_msg=name)


@pytest.mark.parametrize("size", [1e-3, 1.999, 2.001, 10, 27.99, 28.01, 1e3])
def test_each_way_to_the_skin_effect_holds_up_to_its_ends(size):
    cable = {"inner_radius": 1e-3, **SHIELD}
    frequency = size**2 / (8e-7 * np.pi**2 * 5.8e7 * 1e-6)
    ds = sc.coax(frequency=frequency, **cable)
    assert_allclose([ds.resistance, ds.inductance], series(frequency, cable), rtol=1e-14)


def test_a_grid_of_many_tiles_has_the_secondary_parameters_of_its_own_primary_ones():
    ds = sc.coax(
        eps_r=[1, 2.3],
        frequency=np.geomspace(1, 1e9, 37),
        inner_radius=np.linspace(2e-4, 1e-3, 41),
        loss_tangent=[0, 1e-3, 0.5],
        **SHIELD,
    )
    omega = 2 * np.pi * ds.frequency
    impedance = ds.resistance + 1j * omega * ds.inductance
    admittance = ds.conductance + 1j * omega * ds.capacitance
    propagation = ds.attenuation + 1j * ds.phase_constant
    characteristic = ds.characteristic_impedance * np.exp(1j * ds.characteristic_impedance_phase)
    assert abs(propagation / np.sqrt(impedance * admittance) - 1).max() < 1e-14
    assert abs(characteristic / np.sqrt(impedance / admittance) - 1).max() < 1e-14


@pytest.mark.parametrize("bore_radius", [0, 5e-5])
def test_designs_that_differ_in_nothing_but_name_their_method(bore_radius):
    call = {"frequency": 1e6, "inner_radius": [2e-4, 5e-4], "bore_radius": bore_radius, **SHIELD}
    ds = sc.coax(**call, method=xr.DataArray(["exact"] * 3, dims="design"))
    for design in range(3):
        assert_allclose(ds.attenuation.isel(design=design), sc.coax(**call).attenuation, rtol=1e-14)
