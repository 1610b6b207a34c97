import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.calls.registry import find_model
from sweepcore.inputs.parameters import read_input
from sweepcore.inputs.selection import select
from tests.examples import COAX, SWEEPS

SHIELD = {"frequency": 1e6, "shield_radius": "1.5 mm", "shield_thickness": "0.2 mm"}


@pytest.mark.parametrize("name", SWEEPS)
def test_every_radius_may_be_a_diameter(name):
    doubled = {}
    for key, value in SWEEPS[name].items():
        if key.endswith("radius"):
            key, value = key.replace("radius", "diameter"), 2 * read_input(find_model(name).inputs[key], value).data
        doubled[key] = value
    xr.testing.assert_identical(sc.sweep(name, doubled), sc.sweep(name, SWEEPS[name]))


def test_a_gauge_is_the_same_wire_either_way():
    by_radius, by_diameter = (sc.coax(**SHIELD, **{key: "24 AWG"}) for key in ("inner_radius", "inner_diameter"))
    xr.testing.assert_identical(by_radius, by_diameter)


def test_fields_take_diameters():
    flat = {"wire2_x": "5 mm", "wire2_y": 0, "wire2_diameter": ["1 mm", "2 mm"]}
    ds = sc.multiwire(frequency=0, wires=[{"x": 0, "y": 0, "diameter": "1 mm"}], **flat)
    assert (ds.wire1_radius, ds.wire2_radius.values.tolist()) == (5e-4, [5e-4, 1e-3])
    assert select(ds, {"wire2_diameter": "2 mm"}).wire2_radius == 1e-3


def test_a_velocity_factor_sets_the_speed():
    ds = sc.coax(frequency=1e10, **COAX, velocity_factor=["66%", 0.8]).isel(inner_radius=0)
    np.testing.assert_allclose(ds.eps_r, [1 / 0.66**2, 1 / 0.64])
    np.testing.assert_allclose(2e10 * np.pi / ds.phase_constant / 299_792_458, [0.66, 0.8], rtol=1e-3)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"inner_diameter": 1e-3}, "inner_radius or inner_diameter, not both"),
        ({"velocity_factor": 0.7, "eps_r": 2}, "velocity_factor or eps_r, not both"),
        ({"velocity_factor": 66}, "write 66%"),
        ({"velocity_factor": 1e-200}, "eps_r = inf"),
        ({"bore_diameter": -1}, "bore_diameter = -1"),
        ({"bore_diamter": 1}, "Did you mean 'bore_diameter'"),
    ],
)
def test_bad_aliases_are_named(given, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.coax(frequency=1e6, **COAX, **given)
