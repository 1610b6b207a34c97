import math

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.errors import ImpossibleWarning
from sweepcore.kernels.constants import EPS0, MU0
from tests.models.multiwire.peer import impedance

pytestmark = pytest.mark.filterwarnings("error")

FREQUENCIES = np.geomspace(1e-2, 1e9, 12)
IMPEDANCE = ["resistance", "inductance"]
SHIELD = {"shield_radius": 5e-3, "shield_thickness": 5e-4}
STEEL = {"conductivity": 5e6, "mu_r": 300.0}


def wire(x, y, radius, **metal):
    """Lengths in millimetres."""
    return {"x": x * 1e-3, "y": y * 1e-3, "radius": radius * 1e-3, **metal}


MIXED = [wire(2, 0.5, 1.2), wire(-1, 2, 0.7, **STEEL), wire(-1.5, -2, 1.5, conductivity=3.5e7)]
CABLES = {
    "mixed": {"wires": MIXED, **SHIELD},
    "steel pipe": {"wires": MIXED, **SHIELD, "shield_conductivity": 5e6, "shield_mu_r": 500.0},
    "foil": {"wires": MIXED, "shield_radius": 4.3e-3, "shield_thickness": 1e-5},
    "unshielded": {"wires": MIXED},
    "tight": {"wires": sc.ring(3, 1.2e-3, 1e-3), "shield_radius": 2.25e-3, "shield_thickness": 3e-4},
    "unequal": {"wires": [wire(0, 0, 2), wire(2.3, 0, 0.1)], **SHIELD},
    "thin wire by the shield": {"wires": [wire(0, 4.8, 0.1)], **SHIELD},
    "seven cores": {"wires": sc.ring(1, 0, 1e-3) + sc.ring(6, 3e-3, 1e-3), **SHIELD},
}


def error(got, expected):
    """The largest error of matrices, each relative to its largest entry."""
    got, expected = np.asarray(got), np.asarray(expected)
    return (abs(got - expected).max(axis=(-2, -1)) / abs(expected).max(axis=(-2, -1))).max()


def impedance_error(dataset, z):
    omega = 2 * np.pi * dataset.frequency.values[:, None, None]
    return max(error(dataset.resistance, z.real), error(dataset.inductance, z.imag / omega))


@pytest.mark.parametrize("name", CABLES)
def test_each_tolerance_is_met(name):
    frequency = FREQUENCIES[3:]  # below, the peer's complex Z loses the inductance to rounding
    z, in_shield = impedance(frequency, **CABLES[name], tolerance=1e-14)
    converged = sc.multiwire(frequency=1, **CABLES[name], tolerance=1e-14).capacitance
    for tolerance in (1e-2, 1e-4, 1e-6, 1e-9, 1e-11):
        ds = sc.multiwire(frequency=frequency, **CABLES[name], tolerance=tolerance)
        assert impedance_error(ds, z) < tolerance
        assert error(ds.capacitance, converged) < tolerance
        if "shield_resistance" in ds:
            np.testing.assert_allclose(ds.shield_resistance, in_shield, rtol=tolerance)


@pytest.mark.parametrize("name", CABLES)
def test_exact_is_symmetric_and_passive(name):
    ds = sc.multiwire(frequency=FREQUENCIES, **CABLES[name], loss_tangent=0.01)
    for matrix in (ds.resistance, ds.inductance, ds.capacitance, ds.conductance):
        assert error(matrix.values.swapaxes(-1, -2), matrix) < 1e-14
        assert np.linalg.eigvalsh(matrix).min() > 0
    assert np.linalg.eigvalsh(ds.resistance.diff("frequency")).min() > -1e-15
    assert np.linalg.eigvalsh(ds.inductance.diff("frequency")).max() < 1e-15


@pytest.mark.parametrize("method", ["exact", "kane"])
def test_rotation_changes_nothing(method):
    turned = [(complex(each["x"], each["y"]) * np.exp(0.7j), each) for each in MIXED]
    wires = [{**each, "x": z.real, "y": z.imag} for z, each in turned]
    one, other = (sc.multiwire(frequency=FREQUENCIES, wires=w, **SHIELD, method=method) for w in (MIXED, wires))
    for name in [*IMPEDANCE, "capacitance"]:
        assert error(one[name], other[name]) < 1e-12


@pytest.mark.parametrize("method", ["exact", "kane"])
def test_one_centred_wire_is_a_coax(method):
    common = {"frequency": [0, *FREQUENCIES], **SHIELD, "shield_mu_r": 50, "eps_r": 2.3, "loss_tangent": 1e-3}
    ds = sc.multiwire(wires=[wire(0, 0, 1, **STEEL)], method=method, **common)
    coax = sc.coax(inner_radius=1e-3, **STEEL, **common)
    for name in [*IMPEDANCE, "capacitance", "conductance"]:
        np.testing.assert_allclose(ds[name].squeeze(), coax[name], rtol=1e-12)


@pytest.mark.parametrize(
    ("cable", "logarithm"),
    [
        ({"wires": [wire(0, 0, 1), wire(2.01, 0, 1)]}, 2 * math.acosh(1.005)),
        ({"wires": [wire(0, 0, 1), wire(0, 1.1, 0.05)]}, math.acosh((1.1**2 - 1 - 0.05**2) / 0.1)),
        ({"wires": [wire(0, 3.9, 1)], **SHIELD, "shield_conductivity": 1e30}, math.acosh((26 - 3.9**2) / 10)),
    ],
)
def test_perfect_conductors_meet_the_acosh_limits(cable, logarithm):
    wires = [{**each, "conductivity": 1e30} for each in cable["wires"]]
    ds = sc.multiwire(frequency=1e9, **{**cable, "wires": wires})
    assert ds.inductance.item() == pytest.approx(MU0 / (2 * math.pi) * logarithm, rel=1e-9, abs=0)
    assert ds.capacitance.item() == pytest.approx(2 * math.pi * EPS0 / logarithm, rel=1e-9, abs=0)


def test_direct_current_in_a_pair():
    ds = sc.multiwire(frequency=0, wires=[wire(0, 0, 1), wire(3, 0, 1)])
    assert ds.resistance.item() == pytest.approx(2 / (5.8e7 * math.pi * 1e-6), rel=1e-14, abs=0)
    assert ds.inductance.item() == pytest.approx(MU0 / math.pi * (math.log(3) + 0.25), rel=1e-14, abs=0)


@pytest.mark.parametrize("method", ["exact", "kane"])
@pytest.mark.parametrize("name", ["mixed", "steel pipe"])
def test_there_is_no_step_at_direct_current(name, method):
    ds = sc.multiwire(frequency=[0, 1e-300, 1e-12, 1e-6], **CABLES[name], method=method)
    for variable in IMPEDANCE:
        assert error(ds[variable][1:], ds[variable][0]) < 1e-9


def test_kane_nears_exact_for_thin_wires():
    ds = sc.multiwire(frequency=FREQUENCIES, wires=sc.ring(3, 2e-3, 1e-5), **SHIELD, method=["exact", "kane"])
    for name in [*IMPEDANCE, "capacitance"]:
        assert error(ds[name].sel({"method": "kane"}), ds[name].sel({"method": "exact"})) < 1e-4


def test_kane_warns_of_tight_cables_and_needs_a_shield():
    with pytest.warns(sc.ValidityWarning, match="kane needs gaps"):
        sc.multiwire(frequency=1e6, **CABLES["tight"], method="kane")
    with pytest.raises(sc.ParameterError, match="shield_radius"):
        sc.multiwire(frequency=1e6, wires=MIXED, method="kane")


@pytest.mark.parametrize(
    "cable",
    [
        {"wires": [wire(-1, 0, 1), wire(1, 0, 1)]},
        {"wires": [wire(4, 0, 1)], **SHIELD},
        {"wires": sc.ring(3, 1.1547e-3, 1e-3), "shield_radius": 2.1547e-3, "shield_thickness": 2e-4},
    ],
)
def test_touching_conductors_have_an_impedance_but_no_capacitance(cable):
    frequency = [50, 1e4, 1e6]
    with pytest.warns(sc.ValidityWarning, match="conductors touch") as caught:
        ds = sc.multiwire(frequency=frequency, **cable)
    assert "impedance" not in str(caught[0].message)
    assert ds.capacitance.isnull().all()
    assert impedance_error(ds, impedance(frequency, **cable, orders=([120] * 3, 900))[0]) < 1e-9


@pytest.mark.slow
def test_a_missed_tolerance_warns():
    with pytest.warns(sc.ValidityWarning, match="impedance missed the tolerance"):
        ds = sc.multiwire(frequency=1e9, wires=[wire(4.99998, 0, 1e-5)], **SHIELD)
    cosh = (5**2 + 1e-5**2 - 4.99998**2) / (2 * 5 * 1e-5)  # the shield's images have no limit
    assert ds.capacitance.item() == pytest.approx(2 * math.pi * EPS0 / math.acosh(cosh), rel=1e-9)
    with pytest.warns(sc.ValidityWarning, match="capacitance missed the tolerance"):
        sc.sweep("multiwire", {"frequency": 1, "wires": sc.row(2, 2.00001e-3, 1e-3)}, "capacitance")


def test_a_value_does_not_depend_on_its_neighbours():
    radii = [0.4e-3, 0.9e-3, 1.3e-3]
    grid = sc.multiwire(frequency=FREQUENCIES, wires=sc.ring(4, 2e-3, radii), **SHIELD)
    frequency = xr.DataArray(FREQUENCIES[[11, 2, 7]], dims="design")
    designs = sc.multiwire(frequency=frequency, wires=sc.ring(4, 2e-3, xr.DataArray(radii, dims="design")), **SHIELD)
    for index, radius in enumerate(radii):
        expected = grid.sel(radius=radius, frequency=frequency[index].item())
        for name in [*IMPEDANCE, "shield_resistance"]:
            np.testing.assert_array_equal(designs[name][index], expected[name])


def test_outputs_carry_only_their_own_dimensions():
    wires = [wire(2, 0, 1, conductivity=["copper", "aluminium"]), wire(-2, 0, 1)]
    ds = sc.multiwire(frequency=[1, 1e6], wires=wires, eps_r=[1, 2, 3])
    assert ds.resistance.dims == ("frequency", "wire1_conductivity", "row", "col")
    assert dict(ds.capacitance.sizes) == {"eps_r": 3, "row": 1, "col": 1}
    assert set(ds.data_vars) == {*IMPEDANCE, "capacitance", "conductance"}


@pytest.mark.parametrize(
    ("cable", "message"),
    [
        ({"wires": [wire(-3, 0, 1), wire(0, 0, 1), wire(1.9, 0, 1)]}, "wires 2 and 3 overlap"),
        ({"wires": [wire(0, 0, 1), wire(4.1, 0, 1)], **SHIELD}, "wire 2 reaches outside"),
        ({"wires": [wire(0, 0, 1)]}, "two or more"),
        ({"wires": MIXED, "shield_radius": 5e-3}, "shield_thickness"),
        ({"wires": sc.ring(65, 1, 1e-3)}, "64"),
    ],
)
def test_impossible_cables_are_refused(cable, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.multiwire(frequency=50, **cable)


def test_an_overlap_in_part_of_a_sweep_is_nan():
    with pytest.warns(ImpossibleWarning, match="wires 1 and 2 overlap"):
        ds = sc.multiwire(frequency=50, wires=[wire(0, 0, 1), {"x": [0, 3e-3], "y": 0, "radius": 1e-3}], **SHIELD)
    for variable in ds.data_vars.values():
        assert variable.isel(wire2_x=0).isnull().all()
        assert variable.isel(wire2_x=1).notnull().all()


@pytest.mark.parametrize("shield", [{}, {"shield_radius": 6e-3, "shield_thickness": 2e-4}])
@pytest.mark.parametrize(
    "wires",
    [
        sc.ring(1, 0, 6e-4, mu_r=20) + sc.ring(6, 1.7e-3, 5e-4, start_angle=0.3),
        sc.ring(5, 2e-3, 8e-4),
        sc.row(4, 1.5e-3, 5e-4, centre=(0, 1e-3)),
        sc.ring(4, 2e-3, 5e-4)[:3] + sc.ring(4, 2e-3, 5e-4, conductivity="lead")[3:],
    ],
    ids=["a centre", "odd", "off the centre", "one of another metal"],
)
def test_a_mirror_line_changes_no_value(wires, shield):
    frequency = [0, 50, 1e4, 1e8]
    ds = sc.multiwire(frequency=frequency, wires=wires, **shield, tolerance=1e-11)
    askew = sc.multiwire(
        frequency=frequency, wires=wires, **shield, tolerance=1e-11, wire2_mu_r=1 + 1e-13, wire3_mu_r=1 + 2e-13
    )
    for name in ds:
        np.testing.assert_allclose(ds[name], askew[name], rtol=1e-9, atol=1e-10 * abs(ds[name]).max().item())
