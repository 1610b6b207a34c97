"""A result is valid input: as a parameter, a target, a measurement or a table, in any units."""

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from tests.examples import SWEEPS

pytestmark = pytest.mark.filterwarnings("error")
SHIELD = {"shield_diameter": "2.95 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}
CABLE = SHIELD | {"inner_diameter": "0.9 mm"}
BAND = {"frequency": [1e7, 1e8, 1e9]}
PAIR = {"wires": sc.row(2, "3 mm", "0.5 mm", phase=["plus", "minus"]), "shield_radius": 4e-3, "shield_thickness": 2e-4}


def diameters(*ohms):
    return sc.solve("coax", SHIELD | BAND, "inner_diameter", ("0.1 mm", "2 mm"), {"characteristic_impedance": ohms})


def test_solved_sizes_sweep_and_solve_again():
    found = sc.to_units(diameters(50, 75), inner_diameter="mil", frequency="MHz").inner_diameter
    ds = sc.coax(**SHIELD, **BAND, inner_diameter=found)
    np.testing.assert_allclose(ds.characteristic_impedance / ds.characteristic_impedance_target, 1, rtol=1e-9)
    eps_r = sc.solve("coax", SHIELD | {"inner_diameter": found}, "eps_r", (1, 9), {"characteristic_impedance": [50]})
    np.testing.assert_allclose(eps_r.eps_r.sel(characteristic_impedance_target=50), 2.3)


def test_a_point_without_a_root_stays_a_gap():
    with pytest.warns(sc.ImpossibleWarning, match="no root"):
        found = diameters(50, 5000).inner_diameter
    with pytest.warns(sc.ImpossibleWarning, match="3 of 6 points.*inner_radius has a gap"):
        ds = sc.coax(**SHIELD, inner_diameter=found)
    assert ds.attenuation.isnull().values.tolist() == ds.inner_radius.isnull().values.tolist() == [[False, True]] * 3


def test_a_target_in_other_units():
    target = sc.to_units(sc.coax(**CABLE, **BAND, temperature=60), attenuation="db/kft", frequency="Mhz").attenuation
    found = sc.solve("coax", CABLE | BAND, "temperature", (0, 100), {"attenuation": target})
    np.testing.assert_allclose(found.temperature, 60)


@pytest.mark.parametrize("name", ["own.csv", "own.nc"])
def test_a_saved_result_is_a_measurement(name, tmp_path):
    ds = sc.to_units(sc.coax(**CABLE, **BAND, temperature=60), frequency="MHz", inner_diameter="mm")
    sc.save(ds, tmp_path / name)
    for output in ("resistance", "attenuation"):
        fitted = sc.fit("coax", {}, {"temperature": (0, 100)}, tmp_path / name, output=output)
        assert fitted.temperature == pytest.approx(60)
    with pytest.raises(sc.FileFormatError, match="choose one with output="):
        sc.fit("coax", {}, {"temperature": (0, 100)}, tmp_path / name)


def test_a_saved_matrix_is_a_measurement(tmp_path):
    sc.save(sc.multiwire(**PAIR, frequency=[1e4, 1e6], temperature=60, outputs="resistance"), tmp_path / "own.csv")
    assert sc.fit("multiwire", PAIR, {"temperature": (0, 100)}, tmp_path / "own.csv").temperature == pytest.approx(60)


def test_a_saved_result_is_a_table_of_designs(tmp_path):
    ds = sc.coax(**CABLE, frequency=1e8, conductivity=["copper", "gold"], temperature=90)
    sc.save(ds, tmp_path / "own.csv")
    with pytest.warns(sc.InputWarning, match="is no parameter, and is left out"):
        designs = sc.read_designs(tmp_path / "own.csv", "coax")
    np.testing.assert_allclose(sc.coax(**designs).attenuation, ds.attenuation)


@pytest.mark.parametrize(
    ("name", "typed", "stored", "factor"),
    [
        ("temperature", "F", "degF", 140 / 60),
        ("temperature", "c", "degC", 1),
        ("frequency", "Mhz", "MHz", 1e-6),
        ("attenuation", "db/100m", "dB/100m", 868.588964),
        ("attenuation", "dB/kft", "dB/kft", 8.68588964 * 304.8),
        ("resistance", "ohm/1000ft", "ohm/1000ft", 304.8),
        ("resistance", "Ohms/km", "ohm/km", 1e3),
        ("resistance", "mΩ per mile", "mΩ per mile", 1609344),
        ("capacitance", "nF/100 m", "nF/100 m", 1e11),
    ],
)
def test_a_unit_is_stored_in_a_spelling_that_converts_back(name, typed, stored, factor):
    ds = sc.coax(**CABLE, frequency=1e8, temperature=60)
    converted = sc.to_units(ds, **{name: typed})
    assert (converted[name].units, converted[name].item()) == (stored, pytest.approx(factor * ds[name].item()))
    assert sc.to_units(converted, **{name: ds[name].units})[name].item() == pytest.approx(ds[name].item())


@pytest.mark.parametrize("typed", ["100 ohm m", "100 Ωm", "100 Ω·m", "100 ohm-m", "10 kΩ cm", "100 Ohm.m"])
def test_a_resistivity(typed):
    ds = sc.multiwire(frequency=50, wires=[{"x": 0, "y": 9, "radius": 0.01}], earth_resistivity=typed)
    assert ds.earth_resistivity == 100


def test_an_error_is_only_scaled():
    measured = sc.coax(**CABLE, **BAND, temperature=60).attenuation * [1.01, 0.99, 1]
    fitted = sc.fit("coax", CABLE, {"temperature": (0, 150)}, measured)
    assert sc.to_units(fitted, temperature="°F").temperature_error == pytest.approx(1.8 * fitted.temperature_error)


def test_changed_numbers_are_drawn_as_they_are(tmp_path):
    def drawn(array):
        return sc.plot(array).axes[0].lines[0].get_ydata()

    ds = sc.coax(**CABLE, **BAND)
    sc.save(ds, tmp_path / "a.nc")
    for loss in (ds.attenuation, sc.load(tmp_path / "a.nc").attenuation):
        np.testing.assert_allclose(drawn(loss.isel(frequency=[0, 1])), 868.588964 * loss[:2])
        np.testing.assert_allclose(drawn(loss / (2 * loss)), 0.5)


def test_rows_are_picked_by_their_labels():
    ds = sc.multiwire(**PAIR, frequency=[1e4, 1e6])
    picked = sc.select(ds.inductance, row="minus", col="plus", frequency="1 MHz")
    xr.testing.assert_identical(picked, ds.inductance.sel(row=2, col=1, frequency=1e6))
    with pytest.raises(sc.ParameterError, match=r"'minis' is not on the grid.*'minus'"):
        sc.select(ds, row="minis")


def test_a_number_that_labels_another_row():
    ds = sc.multiwire(frequency=0, wires=sc.row(4, 1, 0.1, phase=["2", "1", "30", "n"]))
    assert sc.select(ds, row="30").row == 3
    with pytest.warns(sc.InputWarning, match="the phase with that label is row 2"):
        assert sc.select(ds, row="1").row == 1


def test_radii_and_diameters_of_a_result():
    cable = SHIELD | {"shield_diameter": ["3 mm", "5 mm"], "frequency": 1e9}
    found = sc.solve("coax", cable, "inner_radius", ("0.1 mm", "1.4 mm"), {"characteristic_impedance": 50})
    with pytest.warns(sc.InputWarning, match="given a result's radius, and takes it as a diameter"):
        sc.coax(**cable, inner_diameter=found.inner_radius)
    converted = sc.to_units(found, shield_diameter="mm", inner_diameter="mil").inner_diameter
    for diameter in (2 * found.inner_radius, converted):
        assert sc.coax(**cable, inner_diameter=diameter).characteristic_impedance.values == pytest.approx([50, 50])


def test_a_saved_fit_gives_its_measurement_again(tmp_path):
    measured = sc.coax(**CABLE, **BAND, temperature=60).attenuation * [1.01, 0.99, 1]
    fitted = sc.fit("coax", CABLE, {"temperature": (0, 150)}, measured)
    sc.save(fitted, tmp_path / "fit.csv")
    with pytest.warns(sc.InputWarning, match="temperature_error"):
        from_table = sc.fit("coax", CABLE, {"temperature": (0, 150)}, tmp_path / "fit.csv")
    for again in (from_table, sc.fit("coax", CABLE, {"temperature": (0, 150)}, fitted)):
        assert again.temperature_error.item() == pytest.approx(fitted.temperature_error.item(), rel=1e-4)


@pytest.mark.filterwarnings("error::sweepcore.InputWarning")
@pytest.mark.parametrize("name", ["coax", "multiwire", "busbars", "multiwire_load"])
def test_a_saved_result_says_how_to_compute_it_again(name, tmp_path):
    named = {"eps_r": "PE", "temperature": 60} if name == "coax" else {}
    sc.save(ds := sc.sweep(name, SWEEPS[name] | named | ({"method": "exact"} if named else {})), tmp_path / "a.nc")
    again = sc.sweep(name, sc.read_parameters(tmp_path / "a.nc"))
    for output in ds:
        np.testing.assert_allclose(again[output].transpose(*ds[output].dims), ds[output], rtol=1e-12)


def test_a_point_off_the_grid_names_its_neighbours_as_they_can_be_typed():
    ds = sc.coax(frequency="1MHz:1GHz:31:log", inner_diameter="0.8mm:1mm:5", shield_radius=2e-3, shield_thickness=2e-4)
    with pytest.raises(sc.ParameterError, match="nearest at 900 µm and 950 µm"):
        sc.select(ds, inner_diameter="0.92 mm")
    with pytest.raises(sc.ParameterError, match=r"and 199\.5262315 MHz"):
        sc.select(ds, frequency="200 MHz")
    assert sc.select(ds, frequency="199.5262315 MHz").frequency == ds.frequency[23]
