"""Measured files beside the models: our own exports, scikit-rf's files, fits and plots."""

import numpy as np
import pytest
import skrf

import sweepcore as sc
from tests.models.lines.test_terminated import COAX, QUAD

pytestmark = pytest.mark.filterwarnings("error")
BAND = np.linspace(1e6, 2e8, 41)


@pytest.fixture
def coax(tmp_path):
    ds = sc.coax(frequency=BAND, length=5, **COAX)
    sc.to_touchstone(ds, tmp_path / "a.s2p")
    return ds, tmp_path / "a.s2p"


def assert_as_computed(measured, ds):
    for name, values in measured.items():
        np.testing.assert_allclose(values, ds[name], rtol=1e-7, atol=1e-7, err_msg=name)


@pytest.mark.parametrize("version", ["1.0", "2.0"])
def test_two_ports_in_any_form_and_reference(version, coax, tmp_path):
    network = skrf.Network(str(coax[1]))
    network.renormalize([50, 75] if version == "2.0" else 50)
    network.write_touchstone(str(tmp_path / "b"), form="db", version=version, write_z0=False, r_ref=None)
    measured = sc.read_touchstone(next(tmp_path.glob("b.*")), length="5 m")
    assert_as_computed(measured, coax[0].assign(sc.coax(frequency=BAND, **COAX, outputs="phase_velocity")))
    assert {"attenuation", "insertion_loss"} <= set(measured)


def test_one_port_and_many(coax, tmp_path):
    skrf.Network(str(coax[1])).s11.write_touchstone(str(tmp_path / "one"))
    assert_as_computed(one := sc.read_touchstone(tmp_path / "one.s1p"), coax[0])
    assert "insertion_loss" not in one
    ds = sc.multiwire(frequency=BAND, length=2, **QUAD)
    sc.to_touchstone(ds, tmp_path / "a.s8p")
    assert_as_computed(measured := sc.read_touchstone(tmp_path / "a.s8p"), ds)
    assert len(measured) == 15
    skrf.Network(str(tmp_path / "a.s8p")).subnetwork([0, 4, 1, 5, 2, 6, 3, 7]).write_touchstone(str(tmp_path / "b"))
    with pytest.warns(sc.InputWarning, match="odd ports"):
        assert_as_computed(sc.read_touchstone(tmp_path / "b.s8p"), ds)


def test_fit_and_plot_take_a_file(coax, cli):
    ds, path = coax
    assert sc.fit("coax", COAX, {"length": (1, 9)}, path).length == pytest.approx(5)
    read = sc.read_touchstone(path, length=5)
    of_dataset = sc.fit("coax", COAX, {"loss_tangent": (0, 0.01)}, read)
    np.testing.assert_allclose(of_dataset.insertion_loss, read.insertion_loss, rtol=1e-5)
    fitted = sc.fit("coax", COAX | {"length": 5}, {"eps_r": (1, 4)}, path, output="phase_velocity")
    assert fitted.eps_r == pytest.approx(2.3)
    assert len(sc.plot(ds, "insertion_loss", measured=path).axes[0].lines) == 2
    words = [f"{name}={value}" for name, value in COAX.items()]
    options = ["--measured", path, "--output-name", "attenuation", "--unknown", "loss_tangent=0:0.01"]
    assert " 0.0002 " in cli("fit", "coax", *words, "length=5", *options)[1]
    sc.save(ds, "a.nc")
    assert cli("plot", "a.nc", "return_loss", "--measured", path)[0] == cli("plot", path)[0] == 0


def test_a_coarse_file_warns_of_its_velocity(tmp_path):
    with pytest.warns(sc.ValidityWarning):
        sc.to_touchstone(sc.coax(frequency="1MHz:1GHz:11", **COAX), tmp_path / "a.s2p", 5)
    with pytest.warns(sc.ValidityWarning, match="too far apart"):
        sc.read_touchstone(tmp_path / "a.s2p", 5)
    sc.to_touchstone(sc.coax(frequency="1MHz:10MHz:11", **COAX), tmp_path / "a.s2p", 5)
    with pytest.warns(sc.ValidityWarning, match="the length is wrong"):
        sc.read_touchstone(tmp_path / "a.s2p", 50)


def test_our_own_export_states_its_port_order(tmp_path):
    """On 100 m of ribbon, more crosses over at the near end than gets through."""
    wires = sc.row(3, pitch="50 mil", radius="7.5 mil", insulation_thickness="10 mil", insulation_eps_r="PVC")
    ds = sc.multiwire(frequency="50MHz:51MHz:11", wires=wires, length="100 m", tolerance=1e-3)
    assert (ds.near_crosstalk < ds.insertion_loss).all()
    sc.to_touchstone(ds, tmp_path / "a.s4p")
    assert_as_computed(sc.read_touchstone(tmp_path / "a.s4p"), ds)


@pytest.mark.parametrize("frequency", ["1MHz:1GHz:61:log", "10MHz:1GHz:51", "5MHz:1GHz:100"])
def test_the_phase_is_followed_over_wide_steps(tmp_path, frequency):
    cable = {"inner_radius": 4.5e-4, "shield_radius": 1.5e-3, "shield_thickness": 2e-4, "eps_r": "PE"}
    with pytest.warns(sc.ValidityWarning, match="phase"):
        sc.to_touchstone(sc.coax(frequency=frequency, **cable), tmp_path / "a.s2p", length=10)
    expected = sc.coax(frequency=frequency, **cable, outputs="phase_velocity").phase_velocity
    np.testing.assert_allclose(sc.read_touchstone(tmp_path / "a.s2p", length=10).phase_velocity, expected, rtol=1e-8)
