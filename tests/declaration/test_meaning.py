"""What a parameter or a variable means is declared, and is not taken from how its name is spelt."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.cli.terminal import tables
from tests.examples import COAX

RELEASED = Path(__file__).parents[1] / "data/release_0.2.0"


def drawn(ds, variable=None):
    return sc.plot(ds, variable).axes[0].lines[0].get_ydata()


def test_a_parameter_called_tolerance_does_not_loosen_a_search():
    def jump(x, tolerance=5.0):
        return x**3 + (10.0 if x > 2 else 0.0) + 0 * tolerance

    with pytest.warns(sc.ImpossibleWarning, match="jump over the target"):
        assert np.isnan(sc.solve(sc.model({}, {"y": "1"})(jump), {}, "x", (0, 4), {"y": 12}).x)
    declared = sc.model({"tolerance": {"quantity": "tolerance"}}, {"y": "1"})(jump)
    assert np.isfinite(sc.solve(declared, {}, "x", (0, 4), {"y": 12}).x)


def test_an_output_called_temperature_is_kept():
    @sc.model({"conductivity": "S/m"}, {"temperature": "degC"})
    def heated(conductivity="copper"):
        return conductivity / 1e6

    assert heated().temperature == 58
    with pytest.raises(sc.ParameterError, match="unknown parameter 'temperature'"):
        heated(temperature=50)


def test_suffixes_switch_nothing_on():
    @sc.model({"x": "m", "x_error": "m", "sheet_metal": "1"}, {"y": "m", "y_measured": "m", "y_curve": "m"})
    def offset(x, x_error, sheet_metal, outputs=1.0):
        return x + x_error, sheet_metal, outputs

    ds = offset(x=[1, 2], x_error=0.5, sheet_metal=3, outputs=4)
    converted = sc.to_units(ds, x="mm", y="mm")
    assert (converted.x_error, converted.y_measured[0], converted.y_curve[0]) == (0.5, 3, 4)
    assert len(sc.plot(ds, "y").axes[0].lines) == 1
    assert "sheet_metal = 3" in tables(ds, 100)


@pytest.mark.parametrize(("declared", "shown"), [({}, 2), ({"quantity": "attenuation"}, 17.37178)])
def test_only_a_declared_attenuation_is_drawn_in_decibels(declared, shown):
    @sc.model(outputs={"power_attenuation": {"units": "1/m"} | declared})
    def absorber(x):
        return x

    assert drawn(absorber(x=[1, 2]))[1] == pytest.approx(shown)


def test_a_radius_and_a_diameter_may_be_two_parameters(cli):
    @sc.model({"radius": "m", "diameter": "m", "pipe_radius": {"units": "m", "quantity": None}})
    def both(radius, diameter, pipe_radius=1.0):
        return radius + diameter + pipe_radius

    assert both(radius=1, diameter=5).both == 7
    assert sc.solve(both, {"radius": 1}, "diameter", (0, 9), {"both": 4}).diameter == pytest.approx(2)
    with pytest.raises(sc.ParameterError, match="unknown parameter 'pipe_diameter'"):
        both(radius=1, diameter=5, pipe_diameter=2)


def test_a_quantity_must_suit_its_units():
    with pytest.raises(sc.ModelError, match="'radius' takes the units 'm'"):
        sc.model({"r": {"units": "mm", "quantity": "radius"}})(lambda r: r)


def test_a_drawing_refuses_a_misspelt_name():
    with pytest.raises(sc.ParameterError, match="Did you mean 'shield_radius'"):
        sc.cross_section(inner_radius="0.5mm", sheild_radius="2mm", shield_thickness="0.2mm")


def test_a_fits_error_and_measurement_are_converted_with_it():
    cable = COAX | {"inner_radius": 4e-4}
    measured = sc.coax(frequency=[1e6, 1e7, 1e8], **cable).attenuation.reset_coords(drop=True) * [1.01, 0.99, 1]
    ds = sc.fit("coax", cable, {"inner_radius": (1e-4, 1e-3)}, measured)
    converted = sc.to_units(ds, inner_radius="mm", attenuation="Np/km", frequency="kHz")
    for name, factor in {"inner_radius_error": 1e3, "attenuation_measured": 1e3, "frequency_curve": 1e-3}.items():
        np.testing.assert_allclose(converted[name], factor * ds[name].values)


def test_a_released_file_keeps_the_meaning_that_its_names_gave():
    old = sc.load(RELEASED / "fit.nc")
    with xr.open_dataset(RELEASED / "fit.nc") as stored:
        xr.testing.assert_equal(old, stored)
    assert "dB/100 m" in sc.plot(old).axes[0].get_ylabel()
    assert len(drawn(old)) == 101
    assert sc.to_units(old, loss_tangent="%").loss_tangent_error == pytest.approx(100 * old.loss_tangent_error.item())
    assert "eps_r = PE" in tables(sc.load(RELEASED / "twinax.nc").isel(angle=0, insulation_thickness=0), 400)
