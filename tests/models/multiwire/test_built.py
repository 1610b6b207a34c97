"""Cables with jackets, tubes, phases and an earth."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweepcore as sc
from tests.models.multiwire import built_peer
from tests.models.multiwire.test_cable import MIXED, SHIELD, STEEL, error, impedance_error, wire

pytestmark = pytest.mark.filterwarnings("error")

MATRICES = ("resistance", "inductance", "capacitance", "conductance")
FREQUENCIES = [50, 1e4, 1e6]
PVC = {"insulation_eps_r": 4, "insulation_loss_tangent": 0.05}
NESTED = [
    wire(0.3, 0.5, 0.5, insulation_thickness=2e-4, **PVC),
    wire(-0.9, -0.4, 0.3, phase="drain"),
    wire(0, 0, 2.1, bore_radius=2e-3, bore_eps_r=2.3, bore_loss_tangent=1e-3, **STEEL),
    wire(3, 1, 0.6, insulation_thickness=3e-4, **PVC),
    wire(-3, -1, 0.6),
]


def sheathed(x, y):
    jacket = {"insulation_thickness": 4e-3, "insulation_eps_r": 2.3}
    return [wire(x, y, 15), wire(x, y, 34, bore_radius=0.032, conductivity=4.8e6, bore_eps_r=2.5, **jacket)]


def assert_same(one, other, tolerance=1e-8):
    for name in MATRICES:
        if np.any(other[name]):
            assert error(one[name], other[name]) < tolerance, name


def test_tubes_against_the_peer():
    z = built_peer.impedance(FREQUENCIES, NESTED, [30, 30, 60, 40, 40])
    referred = z[:, :-1, :-1] - z[:, :-1, -1:] - z[:, -1:, :-1] + z[:, -1:, -1:]
    for tolerance in (1e-3, 1e-6, 1e-9):
        assert (
            impedance_error(sc.multiwire(frequency=FREQUENCIES, wires=NESTED, tolerance=tolerance), referred)
            < tolerance
        )


def test_overhead_and_buried_lines_against_the_peer():
    wires = [*sheathed(0, -1000), *sheathed(90, -1020), wire(5000, 9000, 0.5)]  # the peer reflects only order 0
    z = built_peer.impedance(FREQUENCIES, wires, [12, 20, 12, 20, 3], 100)
    ds = sc.multiwire(frequency=FREQUENCIES, wires=wires, earth_resistivity=100, outputs=["resistance", "inductance"])
    assert impedance_error(ds, z) < 1e-9


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9])
def test_touching_jackets_against_the_peer(tolerance):
    wires = sc.ring(3, radius=5e-4, insulation_thickness=3e-4, **PVC)
    shield = sc.enclosing_radius(wires)
    expected = built_peer.capacitance(wires, shield, 130, 500)
    ds = sc.multiwire(frequency=1e6, wires=wires, shield_radius=shield, shield_thickness=1e-4, tolerance=tolerance)
    assert error(ds.capacitance, expected.real) < tolerance
    assert error(ds.conductance, -2e6 * np.pi * expected.imag) < tolerance


@settings(max_examples=10)
@given(st.floats(-3, 3), st.floats(0, 9), st.booleans())
def test_symmetry_passivity_and_rotation(angle, exponent, shielded):
    call = {"frequency": 10**exponent, "eps_r": 1.5, **(SHIELD if shielded else {})}
    ds = sc.multiwire(wires=NESTED, **call)
    for name in MATRICES:
        matrix = ds[name].values
        assert error(matrix, matrix.T) < 1e-12
        assert np.linalg.eigvalsh(matrix).min() > -1e-9 * matrix.max()
    assert_same(sc.multiwire(wires=sc.place(NESTED, angle=angle), **call), ds)


def test_a_jacket_equal_to_the_filler_changes_nothing():
    call = {"frequency": FREQUENCIES, "eps_r": 4, "loss_tangent": 0.05, **SHIELD}
    jacketed = [each | {"insulation_thickness": 3e-4} | PVC for each in MIXED]
    assert_same(sc.multiwire(wires=jacketed, **call), sc.multiwire(wires=MIXED, **call))


def test_a_tube_around_everything_equals_the_shield():
    call = {"frequency": [1e-3, *FREQUENCIES], "eps_r": 2, "loss_tangent": 0.01}
    tube = wire(0, 0, 5.5, bore_radius=5e-3)
    assert_same(sc.multiwire(wires=[*NESTED, tube], **call), sc.multiwire(wires=NESTED, **SHIELD, **call))


def test_phases_join_the_rows_of_separate_wires():
    apart = sc.multiwire(frequency=1e5, wires=sc.ring(4, 2e-3, 5e-4), **SHIELD)
    joined = sc.multiwire(frequency=1e5, wires=sc.ring(4, 2e-3, 5e-4, phase=["b", "ground", "b", None]), **SHIELD)
    members = np.array([[1, 0], [0, 0], [1, 0], [0, 1]])
    z = np.linalg.inv(members.T @ np.linalg.inv((apart.resistance + 2e5j * np.pi * apart.inductance).values) @ members)
    assert error(joined.resistance, z.real) < 1e-8
    assert error(joined.capacitance, members.T @ apart.capacitance.values @ members) < 1e-8
    assert joined.row_phase.values.tolist() == ["b", "wire 4"]


@pytest.mark.parametrize(
    ("wires", "more", "message"),
    [
        (sc.row(2, 2.5e-3, 1e-3, insulation_thickness=3e-4, **PVC), {}, "the jackets of wires 1 and 2 overlap"),
        ([wire(1.8, 0, 0.5), wire(0, 0, 2.2, bore_radius=2e-3)], {}, "wire 1 cuts the wall of wire 2"),
        ([wire(4, 0, 0.9, insulation_thickness=3e-4, **PVC)], SHIELD, "the jacket of wire 1 reaches outside"),
        ([wire(0, 0, 1, bore_radius=1e-3)], SHIELD, "wire 1's bore_radius"),
        ([wire(0, 0.5, 1)], {"earth_resistivity": 100}, "wire 1 crosses the earth"),
        ([wire(0, 9, 1)], {"earth_resistivity": 100, "frequency": [0, 50]}, "above 0 Hz"),
        ([wire(0, 2, 1)], {"earth_resistivity": 100, **SHIELD}, "as a tube"),
        ([wire(0, 0, 1, insulation_thickness=1e-4)], SHIELD, "insulation_eps_r"),
        ([wire(0, 0, 1, phase="ground")], SHIELD, "every wire is joined"),
        ([wire(0, 0, 1, phase="a")], {"method": "kane", **SHIELD}, "does not take"),
    ],
)
def test_what_cannot_be_is_named(wires, more, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.multiwire(**{"frequency": 50, "wires": wires} | more)


@pytest.mark.parametrize("metal", [{"shield_conductivity": "aluminium"}, {"shield_mu_r": 100}])
def test_a_shields_metal_without_a_shield_warns(metal):
    pair = {"frequency": 50, "wires": sc.row(2, 3e-3, 1e-3)}
    with pytest.warns(sc.InputWarning, match=f"{next(iter(metal))} has no effect"):
        assert sc.multiwire(**pair, **metal).resistance == sc.multiwire(**pair).resistance


def test_another_word_for_ground_warns():
    with pytest.warns(sc.InputWarning, match="ordinary phase"):
        assert sc.multiwire(frequency=50, wires=sc.ring(2, 2e-3, 5e-4, phase=["a", "GND"]), **SHIELD).sizes["row"] == 2


def test_thick_and_thin_wires_at_all_distances_meet_the_tolerance():
    random = np.random.default_rng(0)
    for _ in range(60):
        wires = []
        while len(wires) < 5:
            new = wire(*random.uniform(-3, 3, 2), 10 ** random.uniform(-1, 0.1))
            gaps = (
                np.hypot(new["x"] - old["x"], new["y"] - old["y"]) / (new["radius"] + old["radius"]) for old in wires
            )
            if min(gaps, default=2) > 1.1:
                wires.append(new)
        bare = sc.multiwire(frequency=3e8, wires=wires, tolerance=1e-13)
        labelled = [each | {"phase": number} for number, each in enumerate(wires)]
        assert_same(sc.multiwire(frequency=3e8, wires=labelled), bare, 1e-9)
