"""The exports in the load-flow programs themselves, against the voltage drop that our own matrices give."""

import numpy as np
import pytest

import sweepcore as sc

PHASES = np.exp(-2j * np.pi / 3 * np.arange(3))
VOLTS, KILOMETRES, LOAD_OHMS = 20e3 / np.sqrt(3), 8, 60 + 20j


def overhead(frequency=50, **more):
    wires = sc.row(
        3, 1.2, 0.011, centre=(0, 9), dc_resistance="0.12 ohm/km", gmr="8.8 mm", phase=["a\nClear", "b", "c"]
    )
    earth_wire = {"x": 0.3, "y": 11, "area": "50 mm2", "phase": "ground"}
    return sc.multiwire(frequency=frequency, wires=[*wires, earth_wire], earth_resistivity=100, **more)


def far_voltages(impedance, admittance, near):
    """Of a π section, as both programs take a line."""
    shunt = 500 * KILOMETRES * admittance + np.eye(len(near)) / LOAD_OHMS
    return np.linalg.solve(np.eye(len(near)) + 1e3 * KILOMETRES * impedance @ shunt, near)


@pytest.mark.slow
@pytest.mark.parametrize("hertz", [50, 60])
def test_opendss_finds_our_voltage_drop(tmp_path, hertz):
    dss = pytest.importorskip("opendssdirect").dss
    ds = overhead([50, 60])
    sc.to_opendss(ds, tmp_path / "line.dss", name="601-a", frequency=hertz)
    power = VOLTS**2 / np.conj(LOAD_OHMS) * 3e-3
    dss.Text.Commands(f"""
        Clear
        Set DefaultBaseFrequency={hertz}
        New Circuit.test basekv=20 bus1=near
        Redirect "{tmp_path / "line.dss"}"
        New Line.ours bus1=near bus2=far linecode=601-a length={KILOMETRES} units=km
        New Load.town bus1=far kv=20 kw={power.real} kvar={power.imag} model=2
        Set tolerance=1e-10
        Solve
    """)
    near, far = np.array(dss.Circuit.AllBusVolts()).view(complex).reshape(2, 3)
    ds, omega = ds.sel(frequency=hertz), 2 * np.pi * hertz
    expected = far_voltages(
        (ds.resistance + 1j * omega * ds.inductance).values, 1j * omega * ds.capacitance.values, near
    )
    np.testing.assert_allclose(near - far, near - expected, rtol=1e-6)


@pytest.mark.slow
def test_pandapower_finds_our_voltage_drop():
    pp = pytest.importorskip("pandapower")
    net, power = pp.create_empty_network(f_hz=50), 3e-6 * VOLTS**2 / np.conj(LOAD_OHMS)
    pp.create_std_type(net, sc.to_pandapower(overhead(), max_current="400 A"), "ours")
    near, far = pp.create_buses(net, 2, vn_kv=20)
    pp.create_ext_grid(net, near)
    pp.create_line(net, near, far, KILOMETRES, "ours")
    pp.create_shunt(net, far, q_mvar=power.imag, p_mw=power.real)
    pp.runpp(net, numba=False)
    ds = overhead()
    impedance, admittance = (
        np.atleast_2d(PHASES.conj() @ each.values @ PHASES / 3)
        for each in (ds.resistance + 100j * np.pi * ds.inductance, 100j * np.pi * ds.capacitance)
    )
    assert 1 - net.res_bus.vm_pu[far] == pytest.approx(1 - abs(far_voltages(impedance, admittance, [1])[0]), rel=1e-6)
    assert net.line.max_i_ka[0] == 0.4
    assert net.line.x0_ohm_per_km[0] == pytest.approx(1e3 * overhead(outputs="zero_sequence_reactance").to_dataarray())


def test_sequence_values_export_as_the_matrices_do():
    names = [
        f"{kind}_sequence_{part}"
        for kind in ("positive", "zero")
        for part in ("resistance", "reactance", "capacitance")
    ]
    ds = sc.to_units(overhead([50, 60], outputs=names), positive_sequence_reactance="ohm/mile")
    found, expected = sc.to_pandapower(ds, 400, frequency=50), sc.to_pandapower(overhead(), 400)
    assert found == pytest.approx({key: value for key, value in expected.items() if key[0] != "g"})
    with pytest.raises(sc.ParameterError, match="sel\\(frequency"):
        sc.to_pandapower(ds, 400)


def test_names_stay_text(tmp_path):
    with pytest.raises(sc.ParameterError, match="letters, digits"):
        sc.to_opendss(overhead(), tmp_path / "a.dss", name="x\nClear")
    assert not list(tmp_path.iterdir())
    sc.to_opendss(overhead(), tmp_path / "a.dss")
    assert all(line.startswith(("!", "~", "New LineCode")) for line in (tmp_path / "a.dss").read_text().splitlines())


def test_bars_export_without_a_capacitance(tmp_path):
    ds = sc.busbars(frequency=50, bars=[{"x": x, "y": 0, "width": 0.01, "height": 0.02} for x in (0, 0.03, 0.06, 0.09)])
    with pytest.warns(sc.InputWarning, match="exported as 0"):
        assert sc.to_pandapower(ds, "1 kA")["c_nf_per_km"] == 0


def test_the_command_writes_the_same_file(tmp_path, cli):
    sc.save(overhead(), tmp_path / "line.nc")
    sc.to_opendss(overhead(), tmp_path / "call.dss", name="feeder")
    cli("export", tmp_path / "line.nc", "-o", tmp_path / "command.dss", "--name", "feeder")
    assert (tmp_path / "command.dss").read_text() == (tmp_path / "call.dss").read_text()
