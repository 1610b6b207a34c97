import shutil
import subprocess

import numpy as np
import pytest
import skrf
from skrf.media import Coaxial

import sweepcore as sc

COAX = {"inner_radius": 0.45e-3, "shield_radius": 1.475e-3, "shield_thickness": 0.2e-3, "eps_r": 2.1}
CABLE = {"wires": sc.ring(3, 1.2e-3, 0.45e-3), "shield_radius": 2.2e-3, "shield_thickness": 2e-4, "eps_r": 3}
TRIAX = [{"x": 0, "y": 0, "radius": 4e-4}, {"x": 0, "y": 0, "radius": 1.1e-3, "bore_radius": 1e-3, "bore_eps_r": 2.3}]
BUILT = CABLE | {
    "wires": TRIAX + sc.ring(3, 1.7e-3, 2e-4, phase=["a", "a", "ground"], insulation_thickness=2e-4, insulation_eps_r=4)
}
MODELS = [("coax", COAX, 2), ("multiwire", CABLE, 6), ("multiwire", BUILT, 6)]


# These compare values at a few frequencies, which are too far apart for a simulator to find the delay.
pytestmark = pytest.mark.filterwarnings("ignore:the line's phase steps", "ignore:waves travel on the wires")


def network(dataset, path, length):
    sc.to_touchstone(dataset, path, length)
    return skrf.Network(str(path))


@pytest.mark.parametrize(("model", "cable", "ports"), MODELS)
@pytest.mark.parametrize("length", ["1 mm", "3 m", "100 km"])
def test_touchstone_is_passive_reciprocal_and_finite(model, cable, ports, length, tmp_path):
    ds = sc.sweep(model, cable | {"frequency": [1e9, 0, 50, 1e6, 1e6], "loss_tangent": 0.01})
    read = network(ds, tmp_path / f"a.s{ports}p", length)
    assert read.f.tolist() == [0, 50, 1e6, 1e9]
    assert np.linalg.svd(read.s, compute_uv=False).max() <= 1 + 1e-12
    np.testing.assert_allclose(read.s, read.s.mT, atol=1e-10)


def test_touchstone_starts_a_line_for_each_row_and_after_four_pairs(tmp_path):
    sc.to_touchstone(sc.multiwire(frequency=1e6, **CABLE), tmp_path / "a.s6p", 1)
    lines = [line for line in (tmp_path / "a.s6p").read_text().splitlines() if line[0] not in "!#"]
    assert [len(line.split()) for line in lines] == [1 + 8, 4] + [8, 4] * 5


def test_the_coax_matches_scikit_rf(tmp_path):
    band = skrf.Frequency.from_f(np.geomspace(1e4, 1e9, 21), unit="Hz")
    peer = Coaxial(band, z0_port=50, Dint=0.9e-3, Dout=2.95e-3, epsilon_r=2.1, sigma=5.8e7, tout=0.2e-3)
    ours = network(sc.coax(frequency=band.f, **COAX), tmp_path / "a.s2p", 5)
    np.testing.assert_allclose(ours.s, peer.line(5, "m").s, atol=1e-6)


@pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")
@pytest.mark.parametrize(("model", "cable", "ports"), MODELS)
@pytest.mark.parametrize(("frequency", "length"), [(50, 1000), (3e7, 5)])
def test_ngspice_agrees_with_the_line(model, cable, ports, frequency, length, tmp_path):
    ds = sc.sweep(model, cable | {"frequency": frequency, "loss_tangent": 0.01})
    sc.to_spice(ds, tmp_path / "cable.cir", length)
    pins = [f"p{k}" for k in range(ports)]
    loads = "\n".join(f"R{pin} {pin} 0 50" for pin in pins)
    (tmp_path / "test.cir").write_text(
        f"test\n.include cable.cir\nX1 {' '.join(pins)} 0 cable\nI1 0 p0 dc 0 ac 0.04\n{loads}\n.control\n"
        f"ac lin 1 {frequency} {frequency}\nwrdata out.txt {' '.join(pins)}\nquit\n.endc\n.end\n"
    )
    subprocess.run(["ngspice", "-b", "test.cir"], cwd=tmp_path, check=True, capture_output=True, timeout=120)
    _, real, imaginary = np.loadtxt(tmp_path / "out.txt").reshape(-1, 3).T
    expected = network(ds, tmp_path / f"a.s{ports}p", length).s[0, :, 0] + np.eye(ports)[0]
    np.testing.assert_allclose(real + 1j * imaginary, expected, rtol=0.01)


@pytest.mark.parametrize(
    ("export", "message"),
    [
        (lambda ds, to: sc.to_touchstone(ds, to / "a.s4p", 1), r"\.s2p"),
        (lambda ds, to: sc.to_touchstone(ds, to / "a.s2p", "5 Hz"), "a length"),
        (lambda ds, to: sc.to_touchstone(ds[["resistance"]], to / "a.s2p", 1), "lacks inductance"),
        (lambda ds, to: sc.to_touchstone(ds.expand_dims(cable=2), to / "a.s2p", 1), "sweeps cable"),
        (lambda ds, to: sc.to_spice(ds, to / "a.cir", 1), "several frequencies"),
        (lambda ds, to: sc.to_spice(ds, to / "a.cir", 1, "2 MHz"), "nearest is 1000000"),
        (lambda ds, to: sc.to_spice(ds, to / "a.cir", "1 km", "1 GHz"), "limit"),
        (lambda ds, to: sc.to_spice(ds, to / "a.cir", 1, 1e6, name="a\n.control"), "name"),
    ],
)
def test_bad_input_writes_nothing(export, message, tmp_path):
    with pytest.raises(sc.ParameterError, match=message):
        export(sc.coax(frequency=[1e6, 1e9], **COAX), tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_rescaled_result_exports_the_same(tmp_path):
    ds = sc.coax(frequency=[1e6, 1e8], **COAX)
    rescaled = sc.to_units(ds, frequency="MHz", inductance="nH/m", resistance="ohm/km")
    one, other = network(ds, tmp_path / "a.s2p", 3), network(rescaled, tmp_path / "b.s2p", 3)
    np.testing.assert_allclose(other.f, one.f)
    np.testing.assert_allclose(other.s, one.s, atol=1e-10)
    with pytest.raises(sc.ParameterError, match="no frequency left"):
        sc.to_touchstone(ds.isel(frequency=[]), tmp_path / "c.s2p", 3)


@pytest.mark.parametrize(("model", "cable", "ports"), MODELS)
def test_a_netlist_suits_ltspice_and_pspice(model, cable, ports, tmp_path):
    sc.to_spice(sc.sweep(model, cable | {"frequency": 1e9}), tmp_path / "a.cir", "5 cm")
    elements = [line.split() for line in (tmp_path / "a.cir").read_text().splitlines()]
    # LTspice adds a resistance to each inductor that is coupled to none.
    coupled = {name for words in elements if words[0][0] == "K" for name in words[1:3]}
    assert {words[0] for words in elements if words[0][0] == "L"} == coupled
    # Each branch has one source of 0 V, and a resistor that keeps a shorted line from being a loop without any.
    resistors = {words[0][1:]: float(words[3]) for words in elements if words[0][0] == "R"}
    assert all(resistors[words[0][1:]] > 1e-3 for words in elements if words[0][0] == "V")


def test_a_coarse_grid_warns_with_the_number_of_points_that_suffices(tmp_path):
    cable = {"inner_radius": 4.5e-4, "shield_radius": 1.5e-3, "shield_thickness": 2e-4, "eps_r": 2.1}
    with pytest.warns(sc.ValidityWarning, match="sweep 108 evenly spaced"):
        sc.to_touchstone(sc.coax(frequency="1MHz:1GHz:31:log", **cable), tmp_path / "a.s2p", "5 m")
    sc.to_touchstone(sc.coax(frequency="1MHz:1GHz:108", **cable), tmp_path / "a.s2p", "5 m")
    delay = skrf.Network(str(tmp_path / "a.s2p")).s21.group_delay.real.mean()
    assert delay == pytest.approx(5 * 2.1**0.5 / 299792458, rel=0.01)


def test_ports_and_pins_name_their_phases_as_text(tmp_path):
    wires = sc.row(2, "3 mm", "0.5 mm", phase=["żyła", "b\n.end"])
    ds = sc.multiwire(frequency=1e6, wires=wires, shield_radius=4e-3, shield_thickness=2e-4)
    sc.to_touchstone(ds, tmp_path / "a.s4p", 1)
    sc.to_spice(ds, tmp_path / "a.cir", 1)
    assert skrf.Network(str(tmp_path / "a.s4p")).port_names[2:] == ['"\\u017cy\\u0142a" far', '"b\\n.end" far']
    assert '* near2 and far2: phase "b\\n.end"' in (tmp_path / "a.cir").read_text().splitlines()
    with pytest.warns(sc.InputWarning, match="1 of the cable's 2 rows"):
        sc.to_touchstone(ds.sel(row=[1], col=[1]), tmp_path / "a.s2p", 1)
