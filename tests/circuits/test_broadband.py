"""The broadband circuit, in ngspice, against the exact line."""

import shutil
import subprocess

import numpy as np
import pytest
from scipy.special import ndtr

import sweepcore as sc
from tests.matrix.cases import wire
from tests.models.lines.test_terminated import COAX, phasor

pytestmark = pytest.mark.filterwarnings("error")
RIBBON = sc.row(3, "50 mil", "7.5 mil", insulation_thickness="10 mil", insulation_eps_r=3.5)
JACKET = {"insulation_thickness": 4e-4, "insulation_eps_r": 2.1, "insulation_loss_tangent": 3e-4}
TWINAX = {"wires": [wire(0.6, 0, 0.2, **JACKET), wire(-0.62, 0.05, 0.21, **JACKET)], "shield_radius": 1.3e-3}
CABLES = {
    "RG-58": ("coax", sc.read_designs("RG-58", "coax") | {"length": 10}),
    "ribbon": ("multiwire", {"wires": RIBBON, "length": 10, "tolerance": 1e-6}),
    "twinax": ("multiwire", TWINAX | {"shield_thickness": 2.5e-5, "length": 10, "tolerance": 1e-6}),
}
BAND = [0, *np.geomspace(1e3, 1e9, 61)]


def simulated(folder, pins, source, command):
    """The command's first column, and the pins' voltages, with 50 ohm on each and the source behind the first."""
    names = [f"p{pin}" for pin in range(pins)]
    loads = "".join(f"R{name} {name} {'in' if name == 'p0' else 0} 50\n" for name in names)
    (folder / "test.cir").write_text(
        f"test\n.include cable.cir\nX1 {' '.join(names)} 0 cable\n{source}\n{loads}.control\nset wr_singlescale\n"
        f"set numdgt=12\n{command}\nwrdata out.txt {' '.join(names)}\nquit\n.endc\n.end\n"
    )
    subprocess.run(["ngspice", "-b", "test.cir"], cwd=folder, check=True, capture_output=True, timeout=120)
    table = np.loadtxt(folder / "out.txt", ndmin=2)
    return table[:, 0], table[:, 1:]


def first_column(near, far):
    return np.hstack([each.reshape(len(each), -1, int(each[0].size ** 0.5))[..., 0] for each in (near, far)])


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")
@pytest.mark.parametrize("name", CABLES)
def test_ngspice_agrees_over_frequency_and_in_time(name, tmp_path):
    model, cable = CABLES[name]
    cable = cable | {"dielectric_frequency": 1e6}
    ds = sc.sweep(model, cable | {"frequency": BAND})
    sc.to_spice(ds, tmp_path / "cable.cir")
    pins = 2 * ds.sizes.get("row", 1)

    frequency, found = simulated(tmp_path, pins, "V1 in 0 dc 0 ac 1", "ac dec 17 10 0.9e9")
    exact = sc.sweep(model, cable | {"frequency": frequency})
    expected = first_column(phasor(exact, "near_voltage"), phasor(exact, "far_voltage"))
    assert abs(2 * (found[:, ::2] + 1j * found[:, 1::2] - expected)).max() < 1e-3

    ramp = np.linspace(-4, 4, 401) * 1e-9
    points = "\n+ ".join(f"{time + 4e-9:.6e} {ndtr(time * 2.563103 / 2e-9):.9f}" for time in ramp)
    time, found = simulated(tmp_path, pins, f"V1 in 0 pwl({points})", "tran 0.02n 130n 0 0.02n")
    exact = sc.sweep(f"{model}_step", cable | {"time": time - 4e-9, "rise_time": 2e-9})
    assert abs(found - first_column(exact.near_voltage.values, exact.far_voltage.values)).max() < 1e-3


def test_the_header_and_the_elements(tmp_path):
    sc.to_spice(sc.coax(frequency="1kHz:1GHz:61:log", **COAX, dielectric_frequency=1e6), tmp_path / "a.cir", "3 m")
    lines = (tmp_path / "a.cir").read_text().splitlines()
    assert "keep the time step below 7.5" in lines[2]
    assert ".subckt cable near1 far1 ref" in lines
    assert {line[0] for line in lines} == set("*.RCEGT")


def test_a_circuit_that_fails_its_checks_warns(tmp_path, monkeypatch):
    ds = sc.coax(frequency=BAND, **COAX | {"loss_tangent": 0.01})
    with pytest.warns(sc.ValidityWarning, match="off those of the line.*dielectric_frequency"):
        sc.to_spice(ds, tmp_path / "a.cir", 10)
    sparse = sc.coax(frequency="1:1GHz:10:log", **COAX | {"eps_r": 2})
    with pytest.warns(sc.ValidityWarning, match="times apart"):
        sc.to_spice(sparse.assign(resistance=2 * sparse.resistance), tmp_path / "a.cir", 0.1)
    monkeypatch.setattr("sweepcore.circuits.broadband._GAIN", 0.9)
    with pytest.warns(sc.ValidityWarning, match="not passive"):
        sc.to_spice(sc.coax(frequency=BAND, **COAX | {"eps_r": 2}), tmp_path / "a.cir", 1)


def test_what_an_export_leaves_out_is_told(tmp_path):
    cable = {"inner_radius": 4.5e-4, "shield_radius": 1.5e-3, "shield_thickness": 2e-4, "length": 10}
    with pytest.warns(sc.InputWarning, match="leaves the bend out"):
        sc.to_touchstone(sc.coax(frequency=1e6, bend_inductance=1e-8, **cable), tmp_path / "a.s2p")
    with pytest.warns(sc.ValidityWarning, match="settle at a wrong level"):
        sc.to_spice(sc.coax(frequency="10MHz:100MHz:11:log", **cable), tmp_path / "a.cir")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")
@pytest.mark.parametrize(("band", "shield_radius"), [("100Hz:300MHz:12:log", 1.1e-3), ("1kHz:300MHz:9", 8e-3)])
def test_the_stated_error_holds_between_few_frequencies(band, shield_radius, tmp_path):
    cable = {"inner_radius": 2.5e-4, "shield_radius": shield_radius, "shield_thickness": 2e-5, "length": 25}
    cable |= {"eps_r": 2.3, "loss_tangent": 2e-4, "dielectric_frequency": 1e6}
    sc.to_spice(sc.coax(frequency=band, **cable), tmp_path / "cable.cir")
    stated = float((tmp_path / "cable.cir").read_text().splitlines()[1].split()[-1])
    frequency, found = simulated(tmp_path, 2, "V1 in 0 dc 0 ac 1", "ac lin 3001 1e3 3e8")
    exact = sc.coax(frequency=frequency, **cable)
    expected = first_column(phasor(exact, "near_voltage"), phasor(exact, "far_voltage"))
    assert abs(2 * (found[:, ::2] + 1j * found[:, 1::2] - expected)).max() <= stated <= 2e-3
