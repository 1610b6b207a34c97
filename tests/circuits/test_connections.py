"""Exports follow the call's own circuit, and hold no value that the model has not computed."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import skrf

import sweepcore as sc
from tests.circuits.test_broadband import first_column, simulated
from tests.matrix.cases import wire
from tests.models.lines.test_terminated import phasor
from tests.models.lines.test_ties import BAND, CONNECTED, SHIELD, by_kirchhoff, cable

pytestmark = pytest.mark.filterwarnings("error", "ignore:the line's phase steps")
ACSR = {"diameter": "0.927 in", "dc_resistance": "0.1859 ohm/mile", "gmr": "0.0313 ft"}
PHASES = sc.row(3, 1.2, centre=(0, 9), **ACSR)
EARTH = {"frequency": 50, "earth_resistivity": 100}
SEQUENCES = [
    f"{kind}_sequence_{part}" for kind in ("positive", "zero") for part in ("resistance", "reactance", "capacitance")
]


@pytest.mark.parametrize("name", CONNECTED)
def test_touchstone_has_the_wires_as_they_are_connected(name, tmp_path):
    fields, near, far = CONNECTED[name]
    ds = sc.multiwire(frequency=[0, *BAND], wires=cable(*fields), **SHIELD, length=1)
    rows = ds.sizes["row"]
    sc.to_touchstone(ds, path := tmp_path / f"a.s{2 * rows}p", length=2)
    s, numbers = skrf.Network(str(path)).s[1:], list(range(1, rows + 1))
    for ends, driven, other in (
        ((near, far), slice(rows), slice(rows, None)),
        ((far, near), slice(rows, None), slice(rows)),
    ):
        at_source, at_load = by_kirchhoff(2, *ends, numbers)
        np.testing.assert_allclose(s[:, driven, driven], 2 * at_source - np.eye(rows), atol=2e-6)
        np.testing.assert_allclose(s[:, other, driven], 2 * at_load, atol=2e-6)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")
@pytest.mark.parametrize(
    ("band", "command", "error"), [(3e7, "ac lin 1 3e7 3e7", 1e-2), ("1kHz:100MHz:51:log", "ac lin 60 1e3 1e8", 1e-3)]
)
def test_spice_has_the_wires_as_they_are_connected(band, command, error, tmp_path):
    wires = cable({}, {"phase": "ground"}, {"connection": "far_end"}, {}, {})[:3]
    line = {"wires": wires, **SHIELD, "length": 2, "dielectric_frequency": 1e6}
    sc.to_spice(sc.multiwire(frequency=band, **line), tmp_path / "cable.cir")
    frequency, found = simulated(tmp_path, 2, "V1 in 0 dc 0 ac 1", command)
    exact = sc.multiwire(frequency=frequency, **line)
    expected = first_column(phasor(exact, "near_voltage"), phasor(exact, "far_voltage"))
    assert abs(2 * (found[:, ::2] + 1j * found[:, 1::2] - expected)).max() < error


def test_an_export_that_is_not_the_line_of_the_matrices_warns_from_2_percent(tmp_path):
    ds = sc.multiwire(frequency=BAND, wires=cable(*CONNECTED["idle wires"][0]), **SHIELD)
    sc.to_spice(ds, tmp_path / "a.cir", length=0.1, frequency=1e3)
    with pytest.warns(sc.ValidityWarning, match="The export includes them.*from 3e\\+07 Hz"):
        sc.to_spice(ds, tmp_path / "a.cir", length=2, frequency=3e7)
    edited = ds.assign(resistance=2 * ds.resistance)
    with pytest.warns(sc.ValidityWarning, match="as joined all along, since the result's matrices have been changed"):
        sc.to_touchstone(edited, tmp_path / "a.s4p", length=2)
    assert "Floating: wire 1. Earthed at the near end: wire 3" in (tmp_path / "a.s4p").read_text()


def test_an_export_has_the_doubts_of_a_length(tmp_path):
    three = sc.multiwire(frequency=1e6, wires=sc.row(3, 3e-3, 5e-4, phase=["a", "b", "c"]))
    with pytest.warns(sc.InputWarning, match="the return is phase 'c'"):
        sc.to_touchstone(three, tmp_path / "a.s4p", length=1)
    wires = [wire(0, 0, 0.5), wire(2, 0, 0.5, connection="one_end")]
    unstated = sc.multiwire(frequency=1e8, wires=wires, **SHIELD, length=0.01)
    with pytest.warns(sc.ValidityWarning, match="give near_end or far_end"):
        sc.to_touchstone(unstated, tmp_path / "a.s2p", length=1)


@pytest.mark.parametrize(
    "outputs", [SEQUENCES[:5], SEQUENCES[:2] + SEQUENCES[3:4], ["resistance", "inductance", *SEQUENCES]], ids=len
)
def test_pandapower_gets_what_the_result_left_out(outputs):
    """The capacitances follow from the wires' images: 4.5336 nF/km for the zero sequence."""
    exported = sc.to_pandapower(sc.multiwire(wires=PHASES, **EARTH, outputs=outputs), 400)
    assert exported["c0_nf_per_km"] == pytest.approx(4.5336, rel=1e-4)
    whole = sc.to_pandapower(sc.multiwire(wires=PHASES, **EARTH), 400)
    assert exported == pytest.approx({key: whole[key] for key in exported})


def test_a_second_circuit_gets_its_own_capacitance():
    wires = PHASES + sc.row(3, 0.5, centre=(30, 9), **ACSR)
    whole, part = (sc.multiwire(wires=wires, **EARTH, outputs=names) for names in (SEQUENCES, SEQUENCES[:2]))
    expected = 1e12 * whole.positive_sequence_capacitance[1].item()
    assert sc.to_pandapower(part.sel(circuit=2), 400)["c_nf_per_km"] == pytest.approx(expected)


def test_without_its_inputs_a_result_exports_no_half_of_a_zero_sequence():
    bare = sc.multiwire(wires=PHASES, **EARTH, outputs=SEQUENCES[:5]).reset_coords(drop=True)
    with pytest.warns(sc.InputWarning, match="zero sequence is left out"):
        assert set(sc.to_pandapower(bare, 400)) == {"r_ohm_per_km", "x_ohm_per_km", "c_nf_per_km", "max_i_ka"}


def test_pandapowers_conductance_is_in_microsiemens_a_kilometre():
    cores = [wire(0, 0, 10), wire(0, 0, 21, bore_radius=0.02, bore_eps_r="EPR", phase="ground")]
    exported = sc.to_pandapower(sc.multiwire(wires=sc.row(3, 0.1, cable=cores, centre=(0, -1)), **EARTH), 400)
    assert exported["g_us_per_km"] == pytest.approx(1e9 * 100 * np.pi * 0.02 * 3 / (17.975e9 * np.log(2)), rel=1e-4)


def test_load_flow_exports_doubt_the_rows(tmp_path):
    neutral = [{"x": 0, "y": 11, "radius": 0.003}]
    sc.to_pandapower(sc.multiwire(frequency=50, wires=PHASES + neutral), 400)
    with pytest.warns(sc.InputWarning, match="first 3 rows are taken as the phases"):
        sc.to_pandapower(sc.multiwire(frequency=50, wires=neutral + PHASES), 400)
    with pytest.raises(sc.ParameterError, match='phase="ground"'):
        sc.to_pandapower(sc.multiwire(wires=PHASES + neutral, **EARTH), 400)
    sc.to_opendss(sc.multiwire(frequency=50, wires=PHASES + neutral), tmp_path / "a.dss")
    with pytest.warns(sc.InputWarning, match="wire 3 is listed last, so it is the return"):
        sc.to_opendss(sc.multiwire(frequency=50, wires=PHASES), tmp_path / "a.dss")
    with pytest.raises(sc.ParameterError, match="whole matrices"):
        sc.to_opendss(sc.multiwire(wires=PHASES, **EARTH).sel(row=1), tmp_path / "a.dss")


@pytest.mark.slow
@pytest.mark.parametrize(("rating", "amperes"), [(None, 0), ("0.73 kA", 730)])
def test_opendss_adds_no_earth_and_no_rating_of_its_own(rating, amperes, tmp_path):
    dss = pytest.importorskip("opendssdirect").dss
    ds = sc.multiwire(wires=PHASES, **EARTH)
    sc.to_opendss(ds, tmp_path / "a.dss", max_current=rating)
    dss.Text.Commands(f"""
        Clear
        Set DefaultBaseFrequency=50
        New Circuit.test basekv=20
        Redirect "{tmp_path / "a.dss"}"
        New Line.ours bus1=sourcebus bus2=far linecode=cable length=1 units=km
        Set frequency=550
        Solve mode=direct
    """)
    dss.Circuit.SetActiveElement("line.ours")
    impedance = np.linalg.inv(-np.array(dss.CktElement.YPrim()).view(complex).reshape(6, 6)[:3, 3:])
    np.testing.assert_allclose(impedance, 1e3 * (ds.resistance + 1100j * np.pi * ds.inductance), rtol=1e-6)
    assert dss.CktElement.NormalAmps() == amperes


def test_rows_in_another_order_keep_their_connections(tmp_path):
    ds = sc.multiwire(frequency=BAND, wires=cable(*CONNECTED["ground wires"][0]), **SHIELD, length=2)
    sc.to_touchstone(ds.sel(row=[2, 1], col=[2, 1]), tmp_path / "a.s4p")
    through = skrf.Network(str(tmp_path / "a.s4p")).s[:, 2:, :2]
    np.testing.assert_allclose(through[:, ::-1, ::-1], 2 * phasor(ds, "far_voltage"), atol=1e-7)


def test_a_dropped_input_is_not_replaced_by_its_default(tmp_path):
    swept = sc.multiwire(wires=PHASES, **EARTH, eps_r=[2, 3], outputs=["resistance", "inductance"])
    with pytest.warns(sc.InputWarning, match="exported as 0"):
        sc.to_pandapower(swept.isel(eps_r=0, drop=True), 400)
    ds = sc.multiwire(frequency=BAND, wires=cable(*CONNECTED["ground wires"][0]), **SHIELD, temperature=[20, 60])
    with pytest.warns(sc.ValidityWarning, match="lost some of its inputs"):
        sc.to_touchstone(ds.isel(temperature=0, drop=True), tmp_path / "a.s4p", length=2)


def test_each_variant_of_a_study_exports_its_own_circuit(cli):
    wires = ", ".join(f"{{ x = {x}e-3, y = 0, radius = 2e-4 }}" for x in (0, 1, 2, 3))
    variants = '[variants.plain]\n[variants.guarded]\nwire2_phase = "ground"\nwire4_phase = "ground"\n'
    Path("s.toml").write_text(f'model = "multiwire"\n[parameters]\nfrequency = 1e3\nwires = [{wires}]\n{variants}')
    assert cli("run", "s.toml")[0] == 0
    for variant, file, words in (("plain", "a.s6p", "wire 4, listed last"), ("guarded", "a.s4p", "wires 2, 4")):
        assert cli("export", "results/s.nc", "--at", f"variant={variant}", "--length", "1", "-o", file)[::2] == (0, "")
        assert f"Return: {words}." in Path(file).read_text()


def test_an_export_warns_of_a_bare_sheath_in_the_earth(tmp_path):
    wires = [wire(0, -1000, 14.2), wire(0, -1000, 34, bore_radius=0.033, connection="near_end")]
    ds = sc.multiwire(frequency=2500, wires=wires, earth_resistivity=100)
    sc.to_touchstone(ds, tmp_path / "a.s2p", length=100)
    with pytest.warns(sc.ValidityWarning, match="taken as joined all along"):
        sc.to_touchstone(ds, tmp_path / "a.s2p", length=2000)


OF_PAIRS = ["differential_insertion_loss", "differential_return_loss", "conversion_loss"]
BETWEEN_PAIRS = ["differential_near_crosstalk", "differential_far_crosstalk"]


@pytest.mark.parametrize(
    ("phases", "pairs"),
    [(["a", 'b" pair 2 + near', "c", "d"], [("d", "a"), (3, 2)]), ([None] * 4, [("wire 2", "wire 4")])],
    ids=["two named pairs", "one pair with no names"],
)
@pytest.mark.parametrize("order", [[0, 1, 2, 3], [2, 0, 3, 1]], ids=["as computed", "reordered"])
def test_an_export_is_read_back_with_its_pairs(phases, pairs, order, tmp_path):
    wires = cable(*({"phase": phase} if phase else {} for phase in phases), {"phase": "ground"})
    call = {"frequency": BAND, "wires": wires, **SHIELD, "length": 1}
    ds = sc.multiwire(**call, pairs=pairs)
    sc.to_touchstone(ds.isel(row=order, col=order), path := tmp_path / "a.s8p")
    measured = sc.read_touchstone(path)
    assert set(BETWEEN_PAIRS) & set(measured) == set(BETWEEN_PAIRS) & set(ds)
    for name in set(OF_PAIRS + BETWEEN_PAIRS) & set(ds):
        np.testing.assert_allclose(measured[name], ds[name], atol=1e-4)

    by_ports = sc.read_touchstone(path, ports=range(1, 9))
    first_two = sc.multiwire(**call, pairs=[(order[0] + 1, order[1] + 1)])
    np.testing.assert_allclose(by_ports.conversion_loss, first_two.conversion_loss, atol=1e-4)
