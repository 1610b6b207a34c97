"""Every declared limit warns just beyond itself, and ordinary cables stay quiet."""

import warnings

import numpy as np
import pytest

import sweepcore as sc
from sweepcore.calls.registry import find_model
from sweepcore.models import MODELS
from tests.matrix.cases import BARS, BRAID, ROUTE, SHIELD, TUBE, bar, wire

PAIR = {"angle": 1, "length": 1, "spacing": 0.02, "wire_radius": 1e-3}
COIL = {"length": 2, "coil_radius": 0.1, "pitch": 0.02, "spacing": 3e-3, "wire_radius": 5e-4}
COAX, BUILT = TUBE | {"frequency": 1e8}, BRAID | {"frequency": 1e8}
TWO = {"frequency": 1e6, "wires": [wire(-2, 0, 0.5), wire(2, 0, 0.5)], "tolerance": 1e-3}
JACKET = {"insulation_thickness": 2e-3, "insulation_eps_r": 2.3}
BURIED = {"frequency": 50, "wires": [wire(0, -1000, 20, **JACKET)], "earth_resistivity": 100}
SPARE = TWO | SHIELD | {"wire2_connection": "floating"}
JACKETED = TWO | {"wires": sc.row(2, 8e-3, 5e-4, **JACKET), "dielectric_frequency": 1e6}
BARE = BARS | {"width": 0.01, "spacing": 0.2}
HAIRPIN = [(0, 0), (1, 0), (1, 0.3), (0.5, 0.3), (0.5, 0.05), (0, 0.05)]
# The model, a call within its range, the change that leaves it, and a part of the warning.
EDGES = [
    ("bent_pair", PAIR, {"spacing": 1.1}, "spacing exceeds length"),
    ("bent_coax", TUBE | {"angle": 0.1, "length": 1, "method": "volume"}, {"length": 1e-3}, "shorter than its"),
    ("bent_pair", PAIR | {"method": "volume"}, {"angle": 6.2, "length": 0.00623, "spacing": 4e-3}, "the tightest"),
    ("wire_bend", {"angle": 1, "bend_radius": 0, "wire_radius": 1e-3, "spacing": 5e-3}, {"spacing": 4e-3}, "thin-wire"),
    ("coiled_pair", COIL, {"spacing": 2e-3}, "the two wires lie"),
    ("coiled_pair", COIL, {"pitch": 5e-3}, "neighbouring turns"),
    (
        "routed_pair",
        {"points": HAIRPIN, "bend_radius": 0.02, "spacing": 0.01, "wire_radius": 1e-3},
        {"point5_y": 4e-3, "point6_y": 4e-3},
        "different legs",
    ),
    ("coax", COAX | {"frequency": 4e10}, {"eps_r": 2}, "TE11"),
    ("coax", COAX, {"method": "coufal"}, "coufal is stated"),
    ("coax", COAX | {"temperature": 250}, {"temperature": 251}, "linear in temperature"),
    ("coax", BUILT, {"shield_diameter": 1.3e-3}, "over the strands"),
    ("coax", BUILT, {"mu_r": 50}, "magnetic strands"),
    ("coax", BUILT, {"shield_mu_r": 50}, "magnetic braid"),
    ("coax", BUILT, {"braid_coverage": 0.7}, "braid_coverage"),
    ("coax", BUILT | {"braid_angle": "60 deg"}, {"braid_angle": "85 deg"}, "braid_angle"),
    ("coax", BUILT, {"braid_wire_diameter": 36}, "braid_wire_radius is over"),
    ("coax", COAX | {"frequency": 1e10}, {"roughness": 1e-5}, "roughness is over 10 skin"),
    ("coax", COAX | {"frequency": 1e10}, {"shield_roughness": 1e-5}, "shield_roughness is over 10 skin"),
    ("coax", COAX | {"frequency": 50}, {"roughness": 5e-5}, "roughness is over a tenth"),
    ("coax", COAX | {"frequency": 50}, {"shield_roughness": 2e-4}, "shield_roughness is over a tenth"),
    ("coax", COAX | {"dielectric_frequency": 1e3}, {"dielectric_frequency": 50}, "outside 1 kHz"),
    ("coax", COAX | {"dielectric_frequency": 1e6}, {"loss_tangent": 0.01}, "too large for a causal"),
    ("coax", COAX | {"eps_r": "PVC"}, {"frequency": 50}, "values of PVC"),
    ("coax", COAX | {"eps_r": "PVC", "frequency": 50, "dielectric_frequency": 1e6}, {"eps_r": "XLPE"}, "of XLPE"),
    ("coax", COAX | {"eps_r": "PTFE", "shield_radius": 6e-4}, {"frequency": 5e10}, "values of PE"),
    ("coax", COAX | {"method": "handbook", "shield_thickness": 1e-4}, {"bore_radius": 1e-4}, "thin shield"),
    ("coax", COAX | {"method": "handbook", "shield_thickness": 1e-4}, {"frequency": 1e6}, "handbook's form"),
    ("coax", COAX | {"method": "stratton"}, {"frequency": 1e5}, "skin depths thick"),
    ("coax", COAX | {"method": "stratton"}, {"conductivity": "gold"}, "to equal conductivity"),
    ("coax_step", TUBE | {"time": 0, "rise_time": 1e-9, "length": 1}, {"bend_inductance": -5e-8}, "negative bend"),
    ("multiwire", TWO | {"frequency": 1e9}, {"frequency": 1.1e9}, "above 1 GHz"),
    ("multiwire", TWO | {"frequency": 9e8}, {"wire2_x": 1}, "tenth of a wavelength"),
    ("multiwire", TWO | SHIELD | {"frequency": 1e9}, {"shield_radius": 0.05}, "circumference"),
    ("multiwire", TWO, {"wire2_x": -1e-3}, "conductors touch"),
    ("multiwire", TWO | SHIELD | {"method": "kane"}, {"wire2_x": -0.9e-3}, "kane needs gaps"),
    ("multiwire", BURIED | {"wire1_y": 1}, {"frequency": 1e6, "earth_resistivity": 1e3}, "displacement"),
    ("multiwire", BURIED | {"earth_resistivity": 0.2}, {"frequency": 1e6}, "skin depths of the earth"),
    ("multiwire", BURIED, {"frequency": 1e4}, "a buried jacket"),
    ("multiwire", BURIED, {"wire1_insulation_thickness": 0}, "bare buried"),
    ("multiwire", BURIED, {"insulation_eps_r": "PVC"}, "values of PVC"),
    ("multiwire", TWO | {"frequency": 3e3, "wire1_gmr": 4e-4}, {"frequency": 4e3}, "gmr is meant"),
    ("multiwire", TWO | {"wire1_dc_resistance": "22 ohm/km"}, {"wire1_dc_resistance": 22}, "no metal has"),
    ("coax", COAX | {"length": 1, "bend_inductance": 1e-7}, {"bend_inductance": 2e-7}, "a bend's reactance"),
    ("coax", COAX | {"length": 1, "bend_capacitance": 6e-11}, {"bend_capacitance": 7e-11}, "across the line"),
    ("multiwire", TWO | SHIELD | {"wire2_connection": "one_end", "length": 4}, {"length": 5}, "with a connection"),
    ("multiwire", SPARE | {"bend_inductance": 1e-9, "length": 9}, {"length": 11}, "taken as joined all along"),
    ("multiwire", BURIED | {"wire1_y": 10, "frequency": 1e4}, {"frequency": 5e5}, "a wire's electric field"),
    ("multiwire", JACKETED, {"insulation_loss_tangent": 0.5, "tolerance": 1e-12}, "change with frequency missed"),
    ("busbar_pair", BARE | {"method": "long"}, {"length": 1}, "long-bar"),
    ("busbar_pair", BARE | {"method": "grover"}, {"length": 0.5}, "handbook's self"),
    ("busbar_pair", BARE | {"method": "grover"}, {"spacing": 0.1}, "as filaments"),
    ("busbar_three_phase", BARE | {"height": 0.1, "frequency": 60}, {"frequency": 1e4}, "not uniform"),
    ("busbars", {"frequency": 1e4, "bars": [bar(0), bar(14)]}, {"bar2_x": 4e3}, "tenth of a wavelength"),
]
# These take seconds to reach, and have tests of their own beside their solvers.
SIZE_LIMITS = ("missed the tolerance", "tolerance may be missed")


def told(model, parameters, outputs=None):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sc.sweep(model, parameters, outputs)
    return " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize(("model", "within", "change", "words"), EDGES, ids=[edge[3] for edge in EDGES])
def test_a_limit_warns_beyond_itself_and_not_within(model, within, change, words):
    assert told(model, within) == ""
    assert words in told(model, within | change)
    assert any(words in limit.cause for limit in find_model(model).limits)


def test_every_limit_has_an_edge():
    parts = [*(edge[3] for edge in EDGES), *SIZE_LIMITS]
    causes = {limit.cause for model in MODELS for limit in model.limits}
    assert [cause for cause in causes if not any(part in cause for part in parts)] == []


def test_a_limit_is_told_only_of_what_is_computed():
    assert told("multiwire", BURIED | {"insulation_eps_r": "PVC"}, "resistance") == ""


def test_a_grounded_or_screened_jacket_does_not_meet_the_earth():
    core = wire(0, -1000, 10, **JACKET)
    sheath = wire(0, -1000, 20, bore_radius=0.018, phase="ground", **JACKET)
    assert told("multiwire", BURIED | {"frequency": 1e4, "wires": [core, sheath]}) == ""


def test_an_overlap_is_refused_with_its_size():
    with pytest.raises(sc.ParameterError, match="wires 1 and 2 overlap, by up to 250 nm"):
        sc.multiwire(**TWO, wire2_x="-1.00025 mm")
    with pytest.raises(sc.ParameterError, match="bars 1 and 2 overlap, by up to 2 mm"):
        sc.busbars(frequency=50, bars=[bar(0), bar(5)])


def test_a_core_may_fill_a_tube_of_its_own_phase():
    acsr = [wire(0, 1e4, 4, conductivity=5e6, mu_r=50, phase="A"), wire(0, 1e4, 12, bore_radius=4e-3, phase="A")]
    ds = sc.multiwire(frequency=50, wires=acsr, earth_resistivity=100)
    assert ds.capacitance.item() == pytest.approx(2 * np.pi * 8.8541878e-12 / np.arccosh(10 / 0.012))


@pytest.mark.parametrize(("count", "mu_r", "gap"), [(4, 30, 0.02), (3, 300, 0.005), (3, 30, 0.02)])
def test_joined_magnetic_strands_meet_a_loose_tolerance(count, mu_r, gap):
    strands = sc.ring(count, (1 + gap / 2) * 1e-3 / np.sin(np.pi / count), 1e-3, mu_r=mu_r, phase="a")
    cable = {"frequency": 35 * 2.0 ** np.arange(11), "wires": strands, "shield_radius": 5e-3, "shield_thickness": 2e-4}
    ds = sc.multiwire(**cable, tolerance=[1e-2, 3e-3, 1e-3, 1e-4, 1e-7], outputs=["resistance", "inductance"])
    assert (abs(ds / ds.isel(tolerance=-1, drop=True) - 1) < ds.tolerance).to_dataarray().all()


def test_a_route_may_be_pairs_or_an_array():
    route = {"bend_radius": 0.05, "spacing": 0.01}
    listed = [(0, 0), (1, 0), (1, 1, 0.2)]
    expected = sc.routed_pair(points=ROUTE, **route).delta_inductance.item()
    for points in (listed, np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0.2)])):
        assert sc.routed_pair(points=points, **route).delta_inductance.item() == expected
    with pytest.raises(sc.ParameterError, match="more values than x, y, z"):
        sc.routed_pair(points=np.zeros((3, 4)), **route)
