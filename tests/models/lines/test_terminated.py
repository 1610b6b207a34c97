"""A length of cable between its ends, over frequency."""

import numpy as np
import pytest
import skrf
import xarray as xr
from skrf.media import DefinedGammaZ0

import sweepcore as sc
from sweepcore.kernels.lines import coupled
from tests.matrix.cases import wire
from tests.models.lines import peer

pytestmark = pytest.mark.filterwarnings("error")
COAX = {"inner_radius": 4.5e-4, "shield_radius": 1.475e-3, "shield_thickness": 2e-4, "eps_r": "PE"}
JACKET = {"insulation_thickness": 2e-4, "insulation_eps_r": 3, "insulation_loss_tangent": 0.01}
QUAD = {
    "wires": [
        wire(-1, 0.5, 0.25, **JACKET),
        wire(-1, -0.5, 0.25),
        wire(0.6, 0.4, 0.25),
        wire(1.3, -0.6, 0.3, **JACKET),
    ],
    "shield_radius": 2.2e-3,
    "shield_thickness": 1e-4,
    "tolerance": 1e-5,
}
BAND, LENGTHS = np.geomspace(1e3, 1e9, 13), np.array([0.01, 1, 30, 300])


def phasor(ds, name):
    return (ds[name] * np.exp(1j * ds[f"{name}_phase"])).values


def test_one_row_equals_the_textbook():
    ds = sc.coax(frequency=BAND, length=LENGTHS, **COAX, source_resistance=30, load_resistance=200)
    for name, expected in peer.one_row(*peer.per_metre(ds), LENGTHS, 30, 200).items():
        np.testing.assert_allclose(ds[name], expected, rtol=1e-9, atol=1e-11, err_msg=name)


def test_four_rows_equal_numpys():
    ds = sc.multiwire(frequency=BAND, length=LENGTHS, **QUAD)
    for name, expected in peer.several_rows(*peer.per_metre(ds), LENGTHS).items():
        np.testing.assert_allclose(ds[name], expected, rtol=1e-6, atol=1e-6, err_msg=name)


def test_a_line_with_a_bend_equals_scikit_rfs():
    bend = {"bend_inductance": -3e-9, "bend_capacitance": 2e-12, "bend_position": 1}
    ds = sc.coax(frequency=BAND, length=3, **COAX, **bend, load_inductance=2e-8, load_capacitance=5e-12)
    z, y = peer.per_metre(ds)
    medium = DefinedGammaZ0(skrf.Frequency.from_f(BAND, unit="Hz"), z0_port=50, z0=np.sqrt(z / y), gamma=np.sqrt(z * y))
    half = medium.inductor(-1.5e-9)
    line = medium.line(1, "m") ** half ** medium.shunt_capacitor(2e-12) ** half ** medium.line(2, "m")
    ended = line ** medium.shunt_capacitor(5e-12) ** medium.inductor(2e-8)
    np.testing.assert_allclose(2 * phasor(ds, "near_voltage") - 1, ended.s[:, 0, 0], atol=1e-9)


@pytest.mark.parametrize("length", [0, 0.3, 20, 3e3])
def test_it_is_reciprocal_and_passive_from_0_hz(length):
    ds = sc.multiwire(frequency=[0, *BAND], length=length, **QUAD)
    back, through = 2 * phasor(ds, "near_voltage") - np.eye(4), 2 * phasor(ds, "far_voltage")
    for matrices in (back, through):
        np.testing.assert_allclose(matrices, matrices.mT, atol=1e-9)
    assert np.linalg.norm(np.block([[back, through], [through, back]]), 2, axis=(1, 2)).max() <= 1 + 1e-9


def test_a_coax_is_a_cable_of_one_row():
    ends = {"frequency": [0, 1e3, 1e8], "length": [2, 1e5], "load_resistance": ["open", "short", 75]}
    coax = sc.coax(**ends, **COAX)
    shield = {name: value for name, value in COAX.items() if name != "inner_radius"}
    cable = sc.multiwire(
        **ends, wires=[wire(0, 0, 0.45)], **shield, source_resistance=[1, 2], ends=[{"source_resistance": 50}]
    )
    for name in ("insertion_loss", "input_impedance", "far_voltage"):
        np.testing.assert_allclose(cable[name].isel(source_resistance=1).squeeze(), coax[name], rtol=1e-9, atol=1e-12)
    assert sc.select(coax, frequency=0, length=2, load_resistance="open").input_impedance == np.inf
    assert 1e4 < coax.insertion_loss.max() < np.inf


def test_rows_that_are_open_or_have_their_own_ends():
    ends = [{}, {"source_resistance": "open"}, {"load_resistance": [10, 1e3]}]
    ds = sc.multiwire(frequency=BAND, length=5, **QUAD, ends=ends).sel(end3_load_resistance=10)
    near, far = (each[:, 0] for each in peer.voltages(*peer.per_metre(ds), 5, [50, 1e13, 50, 50], [50, 50, 10, 50]))
    np.testing.assert_allclose([phasor(ds, "near_voltage"), phasor(ds, "far_voltage")], [near, far], atol=1e-8)
    assert ds.insertion_loss.isnull().all("frequency").values.tolist() == [False, True, False, False]
    with pytest.warns(sc.ImpossibleWarning, match="row 2 is open at both ends"):
        sc.multiwire(frequency=[0, 1], length=5, **QUAD, end2_source_resistance="open", load_resistance="open")


def test_a_bend_beyond_the_end_is_impossible():
    with pytest.warns(sc.ImpossibleWarning, match="bend_position lies beyond"):
        ds = sc.coax(frequency=1e6, **COAX, length=[1, 3], bend_inductance=1e-9, bend_position=2)
    assert ds.return_loss.isnull().values.tolist() == [True, False]


def test_modes_that_merge():
    """This product has one eigenvector only."""
    series, s = np.array([[[1 + 1j, 1], [1, 1 - 1j]]]) + 3, np.array([1j])
    found = []
    for parted in (0, 1e-7):
        modes = coupled.modes_of(s, series + parted * np.diag([1, 0]), np.eye(2)[None] + 0j)
        near, far = np.empty((2, 1, 2, 2), complex)
        coupled.spectrum(modes, 1.0, np.array([[1.0, 1, 0, 0]] * 2), coupled.allocate(2), near, far)
        found.append(far)
    np.testing.assert_allclose(*found, atol=1e-7)


def test_what_comes_unasked():
    ring = {"frequency": 1e6, "shield_radius": 5e-3, "shield_thickness": 1e-4, "tolerance": 1e-3}
    few, many = (sc.multiwire(wires=sc.ring(count, 3e-3, 3e-4), length=1, **ring) for count in (2, 6))
    assert {"far_voltage", "conversion_loss"} <= set(few) - set(many)
    assert "twist" in many.near_crosstalk.comment
    assert not {"insertion_loss", "load_resistance"} & set(sc.coax(frequency=1, **COAX).variables)


def test_a_causal_cable_equals_a_causal_coax():
    call = {"frequency": [0, *BAND], "dielectric_frequency": [1e4, 1e8], "eps_r": 3, "loss_tangent": 0.01}
    shield = {"shield_radius": 1.475e-3, "shield_thickness": 2e-4}
    coax = sc.coax(**call, **shield, inner_radius=4.5e-4)
    for fields in ({}, {"insulation_thickness": 3e-4, "insulation_eps_r": 3, "insulation_loss_tangent": 0.01}):
        cable = sc.multiwire(**call, **shield, wires=[wire(0, 0, 0.45, **fields)]).squeeze()
        for name in ("capacitance", "conductance"):
            xr.testing.assert_allclose(cable[name].variable, coax[name].variable, rtol=1e-9, atol=0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"load_resistance": 75}, "only with length"),
        ({"ends": [{"load_resistance": 75}]}, "only with length"),
        ({"length": 1, "end5_load_resistance": 1}, "this cable has 4"),
        ({"length": 1, "bend_inductance": 1e-9}, "one row"),
        ({"length": 1, "load_resistance": "closed"}, "cannot be read"),
        ({"outputs": "far_crosstalk"}, "needs length"),
    ],
)
def test_bad_lines_are_refused(change, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.multiwire(frequency=1e6, **QUAD | change)


def test_an_empty_row_in_a_table_of_ends_is_doubted(tmp_path):
    (tmp_path / "ends.csv").write_text("source_resistance [ohm],load_resistance [ohm]\n,\n10,20\n")
    with pytest.warns(sc.InputWarning, match="move up"):
        sc.multiwire(frequency=1e6, wires=sc.row(3, 3e-3, 5e-4), length=1, ends=tmp_path / "ends.csv")
