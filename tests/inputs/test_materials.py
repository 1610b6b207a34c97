import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.inputs.materials import INSULATORS
from tests.examples import BARS, COAX

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")
WIRES = [{"x": x, "y": 0, "radius": "1 mm", "conductivity": "100 %IACS"} for x in (0, "5 mm")]


def test_metals_follow_the_temperature():
    metals = {"conductivity": ["copper", "Aluminum"], "shield_conductivity": "copper"}
    ds = sc.coax(frequency=0, **COAX, **metals, temperature=[20, 120])
    assert ds.conductivity_metal.values.tolist() == ["copper", "aluminium"]
    assert (ds.resistance.sel(temperature=120) / ds.resistance.sel(temperature=20)).values == pytest.approx(1.39)
    with pytest.raises(sc.ParameterError, match="Did you mean 'copper'"):
        sc.coax(frequency=0, **COAX, conductivity="coper")
    with pytest.raises(sc.ParameterError, match="given by name"):
        sc.coax(frequency=0, **COAX, conductivity=1e7, shield_conductivity=1e7, temperature=50)


@pytest.mark.parametrize(
    ("model", "cable", "unheated"),
    [
        ("coax", COAX | {"conductivity": "100 %IACS"}, "on conductivity,"),
        ("coax", COAX | {"conductivity": ["copper", 5.8e7]}, "on conductivity,"),
        ("multiwire", {"wires": WIRES}, "wire1_conductivity, wire2_conductivity"),
    ],
)
def test_a_number_is_heated_only_by_a_coefficient(model, cable, unheated):
    call = cable | {"frequency": 0, "temperature": 90}
    cold = sc.sweep(model, call | {"temperature": 20}).resistance
    with pytest.warns(sc.InputWarning, match=f"{unheated}.*temperature_coefficient"):
        unchanged = sc.sweep(model, call).resistance
    swept = sc.sweep(model, call | {"temperature_coefficient": [0, "0.39 %/K"]}).resistance
    np.testing.assert_allclose(swept.isel(temperature_coefficient=0), unchanged)
    np.testing.assert_allclose(swept.isel(temperature_coefficient=1), 1.273 * cold)


def test_a_coefficient_serves_steel_and_needs_a_temperature():
    steel = COAX | {"frequency": 0, "conductivity": "stainless steel", "shield_conductivity": 1e6}
    hot = sc.coax(**steel, temperature=120, temperature_coefficient=1e-3)
    np.testing.assert_allclose(hot.resistance, 1.1 * sc.coax(**steel).resistance)
    with pytest.raises(sc.ParameterError, match="no temperature coefficient is known"):
        sc.coax(**steel, temperature=120)
    with pytest.raises(sc.ParameterError, match="only with temperature"):
        sc.coax(**steel, temperature_coefficient=1e-3)


@pytest.mark.parametrize("metal", ["steel", "Iron", "nickel"])
def test_a_magnetic_metal_asks_for_its_permeability(metal):
    with pytest.warns(sc.InputWarning, match="Give shield_mu_r"):
        warned = sc.coax(frequency=1e6, **COAX, shield_conductivity=metal)
    xr.testing.assert_equal(warned, sc.coax(frequency=1e6, **COAX, shield_conductivity=metal, shield_mu_r=1))
    with pytest.warns(sc.InputWarning, match="Give inner_layer1_mu_r"):
        sc.coax(frequency=1e6, **COAX, inner_layers=[{"thickness": 1e-6, "conductivity": metal}])
    with pytest.warns(sc.InputWarning, match="busbars takes every metal as non-magnetic"):
        sc.busbars(frequency=0, bars=[BARS[0] | {"conductivity": metal}, BARS[1]])


def test_an_insulators_name_supplies_its_loss_unless_one_is_given():
    call = COAX | {"frequency": 1e9}
    named = sc.coax(**call, eps_r=["ptfe", "Foam PE", 3])
    assert named.eps_r_insulator.values.tolist() == ["PTFE", "foamed PE", ""]
    for index, (eps_r, loss_tangent) in enumerate([INSULATORS["PTFE"][:2], INSULATORS["foamed PE"][:2], (3, 0)]):
        plain = sc.coax(**call, eps_r=eps_r, loss_tangent=loss_tangent)
        np.testing.assert_array_equal(named.attenuation.isel(eps_r=index), plain.attenuation)
    with pytest.warns(sc.ValidityWarning, match="the values of PVC hold only"):
        assert sc.coax(**call, eps_r="PVC", loss_tangent=0).conductance.max() == 0
    assert sc.bent_pair(angle=1, length=1, spacing=0.01, eps_r="PE").eps_r == INSULATORS["PE"].eps_r
    with pytest.raises(sc.ParameterError, match="Did you mean 'PTFE'"):
        sc.coax(**call, eps_r="PFTE")
