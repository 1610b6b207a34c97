"""Conductors from power tables, wires that carry no current, and the sequences of circuits."""

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from tests.matrix.cases import SHIELD, bar, wire

pytestmark = pytest.mark.filterwarnings("error")
PARTS = ("resistance", "reactance", "capacitance")
POSITIVE, ZERO = ([f"{kind}_sequence_{part}" for part in PARTS] for kind in ("positive", "zero"))


def loop(frequency=0, **fields):
    return sc.multiwire(frequency=frequency, wires=sc.row(2, pitch=1, **fields))


@pytest.mark.parametrize(
    ("fields", "ohms"),
    [
        ({"diameter": "20 mm", "dc_resistance": "0.125 ohm/km"}, 1.25e-4),
        ({"diameter": "20 mm", "dc_resistance": "0.125 ohm/km", "area": "240 mm²"}, 1.25e-4),
        ({"diameter": "20 mm", "bore_diameter": "8 mm", "dc_resistance": "0.2 ohm/mile"}, 0.2 / 1609.344),
        ({"area": "240 mm2"}, 1 / (5.8e7 * 240e-6)),
        ({"area": "240 sqmm", "bore_radius": "5 mm"}, 1 / (5.8e7 * 240e-6)),
        ({"area": "500 MCM", "diameter": "0.813 in"}, 1 / (5.8e7 * 253.35373955e-6)),
        ({"area": "4/0 AWG"}, 1 / (5.8e7 * 107.2193026e-6)),
    ],
)
def test_a_rated_conductor_has_its_resistance(fields, ohms):
    assert loop(**fields).resistance.item() == pytest.approx(2 * ohms, rel=1e-8)


def test_a_rated_resistance_warms_as_its_metal_does():
    wires = sc.row(2, 1, 0.01, dc_resistance=1e-4, conductivity="aluminium")
    rated = sc.multiwire(frequency=0, wires=wires, temperature=[20, 90], dc_resistance=[1e-4, 2e-4]).resistance
    plain = sc.multiwire(frequency=0, wires=sc.row(2, 1, 0.01, conductivity="aluminium"), temperature=[20, 90])
    xr.testing.assert_allclose(
        (rated / rated.dc_resistance).isel(dc_resistance=1).reset_coords(drop=True),
        (2 * plain.resistance / plain.resistance[0].item()).reset_coords(drop=True),
    )


def test_gmr_sets_the_inductance_and_leaves_the_resistance():
    plain, same, acsr = (loop(1, radius=0.01, **more) for more in ({}, {"gmr": 0.01 * np.exp(-0.25)}, {"gmr": 0.004}))
    assert same.inductance.item() == pytest.approx(plain.inductance.item(), rel=1e-9)
    assert acsr.inductance.item() == pytest.approx(4e-7 * np.log(1 / 0.004), rel=1e-5)
    assert acsr.resistance.item() == pytest.approx(plain.resistance.item(), rel=1e-9)


def test_an_area_at_the_top_lays_the_wires_out_again():
    def cable(area):
        wires = sc.ring(3, area=area, insulation_thickness=1e-3, insulation_eps_r=2.3)
        return {"frequency": 50, "wires": wires, "shield_radius": "touching", "shield_thickness": 1e-3}

    swept = sc.multiwire(**cable("50 mm2"), area=["70 mm2", "95 mm2"])
    np.testing.assert_allclose(swept.inductance[1], sc.multiwire(**cable("95 mm2")).inductance, rtol=1e-9)


def test_a_table_gives_rated_conductors(tmp_path):
    rows = [
        "x [m],y [m],area [kcmil],DC resistance [ohm/kft],GMR [ft],connection",
        "0,9,500,0.035,0.02,",
        "1,9,500,,,floating",
    ]
    (tmp_path / "w.csv").write_text("\n".join(rows))
    ds = sc.multiwire(frequency=60, wires=tmp_path / "w.csv", earth_resistivity=100)
    assert ds.sizes["row"] == 1
    assert ds.wire1_dc_resistance == pytest.approx(0.035 / 304.8)
    assert ds.wire2_radius == pytest.approx(0.0254 * np.sqrt(0.5) / 2)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"radius": 0.01, "gmr": 0.02}, "gmr exceeds its radius"),
        ({"radius": 0.01, "area": 4e-4}, "area exceeds its outline"),
        ({"radius": 0.01, "gmr": 0.008, "bore_radius": 0.002}, "gmr or bore_radius"),
        ({"dc_resistance": 1e-4}, "needs radius"),
        ({"radius": 0.01, "connection": "one end"}, "Did you mean 'one_end'"),
        ({"radius": 0.01, "connection": "floating"}, "carries no current"),
    ],
)
def test_what_is_refused(fields, words):
    with pytest.raises(sc.ParameterError, match=words):
        loop(**fields)


def test_an_idle_wire_is_a_row_that_is_struck_or_eliminated():
    wires = [wire(0, 1.5, 0.5), wire(-1.5, 0, 0.5, phase="s"), wire(1.2, 0, 0.6), wire(0, -2, 0.4, phase="s")]
    call = SHIELD | {"frequency": 1e5, "loss_tangent": 0.01}
    whole, kept = sc.multiwire(**call, wires=wires), np.ix_([0, 2], [0, 2])
    for connection in ("one_end", "floating"):
        ds = sc.multiwire(**call, wires=wires, wire2_connection=connection, wire4_connection=connection)
        np.testing.assert_allclose(ds.resistance, whole.resistance.values[kept], rtol=1e-8)
        for name in ("capacitance", "conductance"):
            full = whole[name].values
            expected = full[kept] if connection == "one_end" else np.linalg.inv(np.linalg.inv(full)[kept])
            np.testing.assert_allclose(ds[name], expected, rtol=1e-8)


def test_an_idle_wire_is_never_the_return_and_may_be_joined_again_from_the_top():
    wires = [wire(0, 0, 1), wire(4, 0, 1), wire(0, 1e5, 1, connection="floating")]
    ds = sc.multiwire(frequency=50, wires=wires)
    assert ds.inductance.item() == pytest.approx(sc.multiwire(frequency=50, wires=wires[:2]).inductance.item())
    assert sc.multiwire(frequency=50, wires=wires, connection="both_ends").sizes["row"] == 2


def test_sheaths_that_share_the_ground_label_and_one_end_are_doubted():
    wires = [wire(0, 1, 0.5), *sc.row(2, 3e-3, 5e-4, phase="ground", connection="one_end")]
    with pytest.warns(sc.InputWarning, match="currents circulate"):
        sc.multiwire(frequency=50, wires=wires, **SHIELD)


def test_three_conductors_with_no_return_have_a_positive_sequence():
    wires = [wire(0, 0, 1), wire(1000, 0, 1), wire(3000, 0, 1)]
    ds, mean_log = sc.multiwire(frequency=50, wires=wires, outputs=POSITIVE), np.log(6 ** (1 / 3) / 1e-3)
    assert ds.positive_sequence_reactance == pytest.approx(100 * np.pi * 2e-7 * (mean_log + 0.25), rel=1e-5)
    assert ds.positive_sequence_capacitance == pytest.approx(2 * np.pi * 8.854e-12 / mean_log, rel=0.01)
    with pytest.raises(sc.ParameterError, match="have no return"):
        sc.multiwire(frequency=50, wires=wires, outputs=ZERO)
    with pytest.raises(sc.ParameterError, match="not 2"):
        sc.multiwire(frequency=50, wires=wires, wire3_phase="ground", outputs=POSITIVE)


def test_three_bars_have_the_positive_sequence_that_they_have_beside_a_far_return():
    bars = [bar(0), bar(20), bar(40)]
    alone, beside = (sc.busbars(frequency=50, bars=each, outputs=POSITIVE[:2]) for each in (bars, [*bars, bar(5000)]))
    np.testing.assert_allclose(alone.to_dataarray(), beside.to_dataarray(), rtol=1e-3)


def test_several_circuits_lie_along_their_own_dimension():
    circuits = [sc.row(3, pitch, 0.01, centre=(x, 10)) for pitch, x in ((1, 0), (2, 3000))]
    call = {"frequency": 50, "earth_resistivity": 100, "outputs": POSITIVE + ZERO}
    both, second = sc.multiwire(wires=circuits[0] + circuits[1], **call), sc.multiwire(wires=circuits[1], **call)
    assert "circuit" not in second.coords
    np.testing.assert_allclose(both.sel(circuit=2).to_dataarray(), second.to_dataarray(), rtol=1e-6)
    assert (both.zero_sequence_capacitance < both.positive_sequence_capacitance).all()


def test_sheaths_never_pass_for_phases_or_for_their_return():
    cables = sc.row(
        3, 0.2, cable=[wire(0, 0, 15), wire(0, 0, 34, bore_radius=0.032, connection="one_end")], centre=(0, 1)
    )
    with pytest.raises(sc.ParameterError, match="needs a return to be earthed to"):
        sc.multiwire(frequency=50, wires=cables, outputs=POSITIVE)
    with pytest.warns(sc.InputWarning, match="first 6 rows are taken as the phases"):
        sc.multiwire(frequency=50, wires=cables, earth_resistivity=100, connection="both_ends", outputs=POSITIVE)


@pytest.mark.parametrize("name", ["240/40 mm2", "50/8 mm²", "16/2.5 mm2", "44/32 sqmm"])
def test_the_name_of_an_acsr_is_no_quotient(name):
    with pytest.warns(sc.InputWarning, match=f'ACSR.*area="{name[: name.index("/")]} '):
        loop(area=name)


def test_a_fraction_of_an_area_is_one():
    assert loop(area="3/4 mm2").resistance.item() == pytest.approx(2 / (5.8e7 * 0.75e-6))


def test_a_rated_resistance_of_no_named_metal_warms_by_the_given_coefficient():
    hot = {"frequency": 0, "temperature": 120, "temperature_coefficient": 0.0036}
    wires = sc.row(2, 1, 0.01, dc_resistance=1e-4)
    assert sc.multiwire(**hot, wires=wires).resistance.item() == pytest.approx(2e-4 * 1.36)
    with pytest.warns(sc.InputWarning, match="temperature_coefficient has no effect"):
        sc.multiwire(**hot, wires=wires, conductivity="aluminium")


@pytest.mark.parametrize(
    "change",
    [{"area": "300 mm2"}, {"wire2_area": [1e-4, 2e-4]}, {"conductivity": 3e7}, {"conductivity": ["copper", "al"]}],
    ids=str,
)
def test_what_a_rated_resistance_overrules_is_told(change):
    wires = sc.row(2, 1, area="150 mm2", dc_resistance="0.206 ohm/km")
    with pytest.warns(sc.InputWarning, match="dc_resistance (still sets|replaces)"):
        ds = sc.multiwire(frequency=0, wires=wires, **change)
    np.testing.assert_allclose(ds.resistance, 2 * 0.206e-3)


def test_epr_has_the_values_of_iec_60287():
    ds = sc.multiwire(frequency=50, wires=[wire(0, 0, 1)], **SHIELD, eps_r="EPR")
    assert ds.capacitance.item() == pytest.approx(3 / (18 * np.log(4)) * 1e-9, rel=2e-3)
    assert ds.conductance.item() == pytest.approx(100 * np.pi * ds.capacitance.item() * 0.02)
