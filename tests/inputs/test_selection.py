"""`select` and `deviation`."""

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")
TUBE = {"shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm"}


@pytest.fixture(scope="module")
def ds():
    return sc.coax(frequency="1MHz:1GHz:4:log", inner_diameter="0.6mm:1mm:5", velocity_factor=[0.66, 0.8, 0.9], **TUBE)


@pytest.mark.parametrize(
    ("choice", "name", "expected"),
    [
        ({"frequency": slice("10 MHz", "1 GHz")}, "frequency", [1e7, 1e8, 1e9]),
        ({"frequency": slice("1 GHz", 5e7)}, "frequency", [1e8, 1e9]),
        ({"frequency": slice(None, "10 MHz")}, "frequency", [1e6, 1e7]),
        ({"frequency": "50MHz:200MHz"}, "frequency", [1e8]),
        ({"frequency": np.array([1e9, 1e6])}, "frequency", [1e9, 1e6]),
        ({"frequency": ("1 GHz",)}, "frequency", [1e9]),
        ({"frequency": xr.DataArray([10.0], attrs={"units": "MHz"})}, "frequency", [1e7]),
        ({"inner_diameter": slice("0.9 mm", None)}, "inner_radius", [4.5e-4, 5e-4]),
        ({"velocity_factor": slice("80%", None)}, "eps_r", [0.8**-2, 0.9**-2]),
        ({"frequency": ["2 MHz", "7 GHz"], "nearest": True}, "frequency", [1e6, 1e9]),
    ],
)
def test_several_points_keep_their_dimension(ds, choice, name, expected):
    assert sc.select(ds, **choice)[name].values.tolist() == pytest.approx(expected)


def test_the_nearest_point_and_a_slice_in_other_units(ds):
    assert sc.select(ds, inner_diameter="0.93 mm", nearest=True).inner_radius == 4.5e-4
    converted = sc.to_units(ds, frequency="MHz")
    assert sc.select(converted, frequency=slice(10, "0.1 GHz")).frequency.values.tolist() == [10, 100]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"frequency": slice("2 MHz", "3 MHz")}, "no frequency lies between .* 1 MHz and 10 MHz"),
        ({"frequency": slice(1, 2, 3)}, "no step"),
        ({"frequency": slice("1 m", None)}, "frequency"),
        ({"method": slice("a", "z")}, "words"),
    ],
)
def test_a_bad_slice_is_named(ds, choice, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.select(ds, **choice)


def test_zero_is_found_on_a_range_that_was_spaced_by_adding():
    trace = xr.Dataset(coords={"time": ("time", np.linspace(-5e-9, 25e-9, 301), {"units": "s"})})
    assert sc.select(trace, time="0 ns").time == trace.time[50]


def test_a_current_is_selected_by_the_name_that_it_was_given():
    wires = sc.row(2, "3 mm", "1 mm", current=1, current_phase=[0, "180 deg"])
    loads = sc.multiwire_load(frequency=50, wires=wires, current=[1, 2], tolerance=1e-4)
    assert sc.select(loads, current="2 A").total_loss == pytest.approx(4 * loads.total_loss[0])


def test_deviation_from_another_coordinate_or_output():
    table = xr.Dataset(
        {"a": (("x", "method"), [[2.0, 3], [0, 0], [0, 1]], {"units": "H"}), "b": ("x", [4.0, 1, 1], {"units": "nH"})},
        {"method": ["exact", "rough"]},
    )
    found = sc.deviation(table, "a", {"method": "exact"})
    np.testing.assert_array_equal(found, [[0, 0.5], [0, 0], [0, np.nan]])
    assert (found.name, found.dims, found.units) == ("a_deviation", ("x", "method"), "1")
    assert sc.deviation(table, "a", {"variable": "b"})[0, 0] == pytest.approx(2e9 / 4 - 1)


def test_deviation_from_another_result_in_other_units(ds):
    call = {"frequency": "1MHz:100MHz:5:log", "inner_diameter": "0.8 mm", "velocity_factor": 0.8, **TUBE}
    reference = sc.to_units(sc.coax(**call), resistance="ohm/km", frequency="MHz")
    with pytest.warns(sc.InputWarning, match="lacks 1 of the result's 4 values of frequency"):
        found = sc.deviation(ds, "resistance", reference)
    assert found.frequency.values.tolist() == [1e6, 1e7, 1e8]
    np.testing.assert_allclose(sc.select(found, inner_diameter="0.8 mm"), 0, atol=1e-12)
    assert (found.diff("inner_radius") < 0).all()


@pytest.mark.parametrize(
    ("variable", "reference", "message"),
    [
        ("resistence", {"frequency": 1e6}, "Did you mean 'resistance'"),
        ("resistance", {"frequency": [1e6, 1e7]}, "one value of frequency"),
        ("resistance", {"variable": "inductance"}, "cannot be compared"),
        ("resistance", "exact", "must be another result"),
    ],
)
def test_a_bad_reference_is_named(ds, variable, reference, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.deviation(ds, variable, reference)


def test_many_values_are_found_on_a_long_axis():
    axis = np.geomspace(1, 1e9, 200_000)[::-1]
    band = xr.Dataset(coords={"frequency": ("frequency", axis, {"units": "Hz"})})
    np.testing.assert_array_equal(sc.select(band, frequency=axis[::100]).frequency, axis[::100])
    np.testing.assert_array_equal(sc.select(band, frequency=1.00001 * axis[::100], nearest=True).frequency, axis[::100])
    in_megahertz = xr.DataArray([1000], attrs={"units": "MHz"})
    assert sc.select(band, frequency=in_megahertz, nearest=True).frequency == 1e9


def test_an_end_without_its_unit_is_doubted(ds):
    with pytest.warns(sc.InputWarning, match="without a unit is read as 0.6 m"):
        sc.select(ds, inner_diameter="0.6:0.9mm")


def test_deviation_pairs_diameters_with_radii_and_names_with_names(ds):
    converted = sc.to_units(ds, inner_diameter="mm", velocity_factor="%")
    plastics = sc.coax(frequency=1e6, inner_radius=5e-4, eps_r=["PTFE", "FEP", 2.1], **TUBE)
    wires = [
        {"x": x, "y": 0, "radius": 1e-3 + x / 9, "phase": name} for x, name in ((0, "A"), (0.01, "B"), (0.02, "N"))
    ]
    listed, swapped = (sc.multiwire(frequency=0, wires=[wires[n] for n in order]) for order in ((0, 1, 2), (1, 0, 2)))
    for result, name, reference in [
        (ds, "capacitance", converted),
        (converted, "capacitance", ds),
        (plastics, "conductance", plastics.isel(eps_r=[2, 1, 0])),
        (listed, "resistance", swapped),
    ]:
        found = sc.deviation(result, name, reference)
        assert found.dims == result[name].dims
        np.testing.assert_allclose(found, 0, atol=1e-12)
