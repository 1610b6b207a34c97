"""Figures of a deviation, and of a user's outputs that are complex or have a dimension of their own."""

import tracemalloc

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from tests.plotting.reading import SHIELD, coax, contours, methods, one_line

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")

EXACT = {"method": "exact"}


@sc.model(
    parameters={"frequency": "Hz", "gain": "1"},
    outputs={"harmonic": {"units": "V", "along": {"order": [1, 3, 5]}}, "phasor": {"units": "V", "complex": True}},
    jit=False,
)
def source(frequency, gain):
    return [gain / order for order in (1, 3, 5)], gain * (3 + 4j)


def test_an_output_is_not_repeated_along_the_dimension_of_another(tmp_path):
    sc.save(source(frequency=[1, 2, 3, 4], gain=1), tmp_path / "source.nc")
    with sc.load(tmp_path / "source.nc") as ds:
        harmonics, phasor = sc.plot(ds, ["harmonic", "phasor"]).axes
    np.testing.assert_allclose([line.get_ydata()[0] for line in harmonics.lines], [1, 1 / 3, 1 / 5])
    np.testing.assert_allclose([line.get_ydata() for line in phasor.lines], [[5] * 4])


def test_a_complex_output_is_compared_by_its_magnitude():
    ds = source(frequency=[1, 2, 3], gain=[1, -0.6])
    for reference in ({"gain": 1}, ds.isel(gain=0), ds.phasor.isel(gain=0)):
        panel = sc.plot(ds, "phasor", at={"gain": -0.6}, relative_to=reference).axes[0]
        np.testing.assert_allclose(panel.lines[0].get_ydata(), -40)
        assert one_line(panel.get_ylabel()).startswith("Magnitude of phasor: deviation from")


def test_a_complex_deviation_does_not_pass_for_that_of_the_magnitude():
    error = sc.deviation(source(frequency=[1, 2, 3], gain=[1, -0.6]), "phasor", {"gain": 1})
    panel = sc.plot(error.isel(gain=1)).axes[0]
    np.testing.assert_allclose(panel.lines[0].get_ydata(), 160)
    assert one_line(panel.get_ylabel()) == "Phasor: deviation from gain 1, as a magnitude (%)"


def test_a_deviation_that_was_computed_beforehand_is_drawn_alike():
    error = sc.deviation(methods(), "inductance", EXACT).isel(method=1)
    curve = error.isel(inner_radius=3)
    for array, factor in ((curve, 100), (sc.to_units(curve, inductance_deviation="ppm"), 1e6), (100 * curve, 100)):
        np.testing.assert_allclose(sc.plot(array).axes[0].lines[0].get_ydata(), factor * curve)
    assert contours(sc.plot(error, kind="contour").axes[0], filled=True)[0].norm(0) == 0.5


def test_the_reference_goes_by_its_label():
    figure = sc.plot(methods().isel(inner_radius=3), "inductance", relative_to=EXACT, labels={"exact": "$L_0$"})
    assert one_line(figure.axes[0].get_ylabel()) == "Inductance: deviation from $L_0$ (%)"


def test_a_reference_that_sweeps_more_is_taken_at_the_results_values():
    ptfe = sc.coax(frequency="1MHz:1GHz:13:log", inner_diameter="0.8 mm", **SHIELD | {"eps_r": 2.0})
    expected = 100 * (ptfe.attenuation / coax().attenuation.isel(inner_radius=3) - 1)
    (line,) = sc.plot(ptfe, "attenuation", relative_to=coax()).axes[0].lines
    np.testing.assert_allclose(line.get_ydata(), expected)
    with pytest.raises(sc.ParameterError, match="no value of inner_radius in common"):
        sc.plot(ptfe, "attenuation", relative_to=coax().isel(inner_radius=[0, 1]))


def test_at_may_leave_out_what_the_reference_lacks_or_the_output_ignores():
    band = {"frequency": "1MHz:10MHz", "inner_diameter": "0.8 mm"}
    (line,) = sc.plot(coax(), "resistance", at=band, relative_to=coax().isel(frequency=slice(5))).axes[0].lines
    assert list(line.get_ydata()) == [0] * 5
    at = {"method": "handbook", "frequency": "1 MHz"}
    (line,) = sc.plot(methods(), "capacitance", at=at, relative_to=EXACT).axes[0].lines
    np.testing.assert_allclose(line.get_ydata(), 0, atol=1e-12)


def test_rounding_errors_are_called_that():
    ds = coax().isel(inner_radius=0)
    for factor, is_told in ((1 + 1e-15, True), (1 + 1e-10, False), (1, False)):
        figure = sc.plot(ds, "resistance", relative_to=ds.resistance * factor)
        assert ("only rounding errors" in figure.get_suptitle()) == is_told


@pytest.mark.parametrize("is_another_result", [False, True])
def test_only_the_points_that_are_drawn_are_compared(is_another_result):
    grid = {name: np.arange(1.0, 301) for name in "uvw"}
    cube = xr.DataArray(np.broadcast_to(grid["u"][:, None, None], (300, 300, 300)), grid, name="cube")
    reference = cube.isel(u=0, drop=True) if is_another_result else {"u": 1}
    sc.plot(cube[:2, :2, :2], relative_to={"u": 1})  # so that imports do not count
    tracemalloc.start()
    try:
        figure = sc.plot(cube, kind="line", x="u", hue="v", relative_to=reference)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    np.testing.assert_allclose(figure.axes[0].lines[0].get_ydata(), 100 * np.arange(300))
    assert peak < cube.nbytes / 4
