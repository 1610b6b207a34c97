"""A line whose wires are joined or earthed only at its ends, against Kirchhoff's laws on every wire."""

import re

import numpy as np
import pytest
import xarray as xr
from scipy.linalg import expm

import sweepcore as sc
from tests.matrix.cases import wire
from tests.models.lines import peer
from tests.models.lines.test_terminated import phasor

pytestmark = pytest.mark.filterwarnings("error")
JACKET = {"insulation_thickness": 3e-4, "insulation_eps_r": 3.5, "insulation_loss_tangent": 0.01}
PLACES = [(-1.4, 0.2), (0, 0), (1.3, 0.3), (0.2, 1.4), (-0.3, -1.3)]
SHIELD = {"shield_radius": 3e-3, "shield_thickness": 1e-4, "tolerance": 1e-8}
BAND = [1e3, 3e7, 2e8]
GROUND = {"phase": "ground"}
SHEATH = {"bore_radius": 0.033, "bore_eps_r": 2.5, "conductivity": 3.5e7}
SHEATH |= {"insulation_thickness": 0.004, "insulation_eps_r": 2.3}


def cable(*fields):
    return [wire(x, y, 0.25, **JACKET, **own) for (x, y), own in zip(PLACES, fields, strict=True)]


def by_kirchhoff(length, near, far, rows):
    """The voltages at both ends of `rows`, which have 50 ohm. Each end lists every wire's node, and 0 is the shield."""
    z, y = peer.per_metre(sc.multiwire(frequency=BAND, wires=cable(*[{}] * 5), **SHIELD))
    chain = expm(-length * np.block([[0 * z, z], [y, 0 * y]]))
    state = np.broadcast_to(np.eye(10), chain.shape)
    equations, drives = [], []
    for nodes, at_end, inwards in ((near, state, 1), (far, chain, -1)):
        volts, amperes = at_end[:, :5].swapaxes(0, 1), inwards * at_end[:, 5:].swapaxes(0, 1)
        for index, node in enumerate(nodes):
            first, total = nodes.index(node), sum(amperes[other] for other in range(5) if nodes[other] == node)
            if node == 0 or index != first:
                equations.append(volts[index] - (volts[first] if node else 0))
            else:
                equations.append(volts[index] + 50 * total if node in rows else total)
            drives.append([inwards == 1 and index == first and node == row for row in rows])
    start = np.linalg.solve(np.stack(equations, axis=1), np.array([drives], float))
    wires = [near.index(row) for row in rows]
    return start[:, wires], (chain @ start)[:, wires]


def idle(connection, **more):
    return {"connection": connection, **more}


CONNECTED = {
    "ground wires": ([{}, GROUND, {}, GROUND, GROUND], [1, 0, 2, 0, 0], [1, 0, 2, 0, 0]),
    "parallel wires": ([{"phase": "a"}, {}, {"phase": "a"}, {"phase": "a"}, GROUND], [1, 2, 1, 1, 0], [1, 2, 1, 1, 0]),
    "idle wires": ([idle("floating"), {}, idle("near_end"), idle("far_end"), {}], [7, 1, 0, 8, 2], [7, 1, 9, 0, 2]),
    "an idle group": (
        [idle("far_end", phase="s"), {}, idle("far_end", phase="s"), *[idle("floating", phase="t")] * 2],
        [7, 1, 7, 8, 8],
        [0, 1, 0, 8, 8],
    ),
}


@pytest.mark.parametrize("name", CONNECTED)
def test_a_line_is_solved_as_it_is_connected(name):
    fields, near, far = CONNECTED[name]
    ds = sc.multiwire(frequency=BAND, wires=cable(*fields), **SHIELD, length=2)
    expected = by_kirchhoff(2, near, far, list(range(1, ds.sizes["row"] + 1)))
    np.testing.assert_allclose([phasor(ds, "near_voltage"), phasor(ds, "far_voltage")], expected, atol=1e-6)


@pytest.mark.parametrize("name", CONNECTED)
def test_ties_do_no_harm_at_0_hz_or_with_no_length(name):
    ds = sc.multiwire(frequency=[0, 1e-3], wires=cable(*CONNECTED[name][0]), **SHIELD, length=[0, 100])
    unit = np.eye(ds.sizes["row"])
    np.testing.assert_allclose(ds.far_voltage.sel(length=0), [unit / 2] * 2, atol=1e-12)
    by_ohms_law = 50 * np.linalg.inv(100 * unit + 100 * ds.resistance.values[0])
    np.testing.assert_allclose(ds.far_voltage.sel(length=100), [abs(by_ohms_law)] * 2, atol=1e-7)


@pytest.mark.parametrize(("end", "ohms"), [("near_end", 368.8), ("far_end", 192.3)])
def test_a_buried_sheath_that_is_earthed_at_one_end(end, ohms):
    """The values are from a separate solver's matrices, with the sheath as a row."""
    wires = [wire(0, -1000, 14.2), wire(0, -1000, 34, **SHEATH, connection=end)]
    line = {"wires": wires, "earth_resistivity": 100, "source_resistance": 1, "load_resistance": 30, "length": 2000}
    assert sc.multiwire(frequency=2500, **line).input_impedance.item() == pytest.approx(ohms, abs=0.05)
    sc.multiwire(frequency=50, **line, connection="one_end")
    with pytest.warns(sc.ValidityWarning, match="give near_end or far_end"):
        sc.multiwire(frequency=2500, **line, connection="one_end")


def test_the_ground_wires_of_a_ribbon():
    """0.15184 V is from a separate solver's matrices, with the inner ground wire as a row."""
    ribbon = sc.row(
        4, 1.27e-3, 1.9e-4, insulation_thickness=4.4e-4, insulation_eps_r=3.5, phase=["ground", "a", "ground", "b"]
    )
    assert sc.multiwire(frequency=2e8, length=2, wires=ribbon).far_voltage[1, 0] == pytest.approx(0.15184, abs=1e-5)


def reduced(ds, length):
    return peer.voltages(*peer.per_metre(ds), length, 50.0, 50.0)[1][:, 0]


@pytest.mark.parametrize("returned", [SHIELD, {"tolerance": 1e-8}], ids=["to the shield", "to each other"])
def test_wires_that_are_joined_all_along_give_the_line_of_the_matrices(returned):
    along = GROUND | {"connection": "all_along"}
    ds = sc.multiwire(frequency=BAND, wires=cable({}, along, {}, along, along), **returned, length=2)
    np.testing.assert_allclose(phasor(ds, "far_voltage"), reduced(ds, 2), atol=1e-9)


def test_a_drain_is_joined_all_along_only_where_it_touches():
    call = {"frequency": BAND, "wires": [*cable(*[{}] * 5)[:2], wire(0, 2, 0.25, **GROUND)], **SHIELD, "length": 2}
    call["tolerance"] = 1e-5
    swept = sc.multiwire(**call, wire3_y=[1e-3, 2.745e-3, 2.75e-3])
    for y, touches in zip(swept.wire3_y.values, [False, True, True], strict=True):
        point = swept.sel(wire3_y=y)
        xr.testing.assert_allclose(point.far_voltage, sc.multiwire(**call, wire3_y=y).far_voltage, rtol=1e-9)
        assert np.allclose(phasor(point, "far_voltage"), reduced(point, 2), atol=1e-5) == touches


def test_a_bare_sheath_in_the_earth_carries_no_waves_and_says_so():
    wires = [wire(0, -1000, 14.2), wire(0, -1000, 34, bore_radius=0.033, connection="one_end")]
    line = {"wires": wires, "earth_resistivity": 100, "length": 2000}
    ds = sc.multiwire(frequency=[50], **line)
    np.testing.assert_allclose(phasor(ds, "far_voltage"), reduced(ds, 2000), rtol=1e-9)
    with pytest.warns(sc.ValidityWarning, match="taken as joined all along"):
        sc.multiwire(frequency=2500, **line)


def test_a_step_is_solved_as_it_is_connected():
    edge = {"time": np.linspace(0, 4e-8, 21), "rise_time": 2e-9, "length": 2, **SHIELD, "tolerance": 1e-5}
    tied = sc.multiwire_step(**edge, wires=cable({}, {}, GROUND, idle("near_end"), idle("floating")))
    ends = [{}, {}] + [
        {"source_resistance": near, "load_resistance": far}
        for near, far in (("short", "short"), ("short", "open"), ("open", "open"))
    ]
    as_rows = sc.multiwire_step(**edge, wires=cable(*[{}] * 5), ends=ends)
    np.testing.assert_allclose(tied.far_voltage, as_rows.far_voltage[:, :2, :2], atol=2e-5)
    with pytest.warns(sc.ValidityWarning, match="give near_end or far_end"):
        sc.multiwire_step(**edge, wires=cable({}, {}, GROUND, GROUND, idle("one_end")))


def test_a_step_too_long_for_its_ties_is_still_computed_and_says_so():
    wires = cable({}, GROUND, GROUND, GROUND, GROUND)
    with pytest.warns(sc.ValidityWarning, match="taken as joined all along"):
        ds = sc.multiwire_step(time=2e-5, rise_time=1e-9, length=2, wires=wires, **SHIELD | {"tolerance": 1e-4})
    assert ds.far_voltage.item() == pytest.approx(0.5, abs=2e-3)


def aerial(**connected):
    """A screened cable in the air. Its screen has a large capacitance to the core, and inductance to the earth."""
    return {"wires": [wire(0, 8000, 14.2), wire(0, 8000, 34, **SHEATH, **connected)], "earth_resistivity": 100}


def beside(**connected):
    return {"wires": [wire(-2, 0, 0.5, **JACKET, phase="a"), wire(0.6, 0, 0.05, **JACKET, **connected)], **SHIELD}


OUTER_SCREEN = wire(0, 8000, 44, **SHEATH | {"bore_radius": 0.043}, connection="near_end")
TWO_SCREENS = aerial(connection="far_end") | {"wires": [*aerial(connection="far_end")["wires"], OUTER_SCREEN]}
ANY_ENDS = {"source_resistance": [0, 50, 1e4], "load_resistance": [0.1, 50, "open"]}


def first_warning_and_error(line, rough, exact, words):
    """The first of some lengths at which the `rough` changes bring a warning, and the first where they are 2% off."""
    lengths = np.geomspace(10, 1e6, 52)
    call = line | ANY_ENDS | {"frequency": 200, "tolerance": 1e-4}
    with pytest.warns(sc.ValidityWarning, match=words) as caught:
        ds = sc.multiwire(**call | rough, length=lengths)
    reference = sc.multiwire(**call | exact, length=lengths)
    errors = [abs(ds[name] / reference[name] - 1) for name in ("input_impedance", "far_voltage")]
    is_off = (np.maximum(*errors) > 0.02).any(list(ANY_ENDS)).values.ravel()
    warned_lengths = int(re.search(r"\((\d+) points", str(caught[0].message))[1]) // 9
    return lengths[-warned_lengths], lengths[is_off][0]


@pytest.mark.parametrize(
    ("line", "earliest"),
    [
        (aerial(connection="near_end"), 0.4),
        (aerial(connection="far_end"), 0.4),
        (TWO_SCREENS, 0.3),
        (beside(connection="near_end"), 0),
        (beside(phase="a"), 0),
    ],
    ids=["near end", "far end", "two screens", "thin spare wire", "thin parallel wire"],
)
def test_a_line_with_a_bend_warns_before_its_ties_change_it_by_2_percent(line, earliest):
    warned, wrong = first_warning_and_error(line, {"bend_inductance": 0}, {}, "taken as joined all along")
    assert earliest * wrong < warned <= wrong


def test_an_unstated_end_warns_before_it_changes_a_screened_cable_by_2_percent():
    line = aerial(connection="one_end")
    warned, wrong = first_warning_and_error(line, {}, {"connection": "far_end"}, "give near_end or far_end")
    assert 0.6 * wrong < warned <= wrong


def test_a_bare_sheath_warns_before_it_is_2_percent_from_one_with_a_jacket():
    """The core is so thin that its resistance slows the wave."""
    wires = [wire(0, -1000, 0.1), wire(0, -1000, 1, **SHEATH | {"bore_radius": 9e-4}, connection="near_end")]
    line = {"wires": wires, "earth_resistivity": 100}
    warned, wrong = first_warning_and_error(line, {"insulation_thickness": 0}, {}, "taken as joined all along")
    assert warned <= wrong


def test_a_step_with_a_bend_warns_of_a_slow_wave_on_its_screen():
    """The line is only a fiftieth of the wavelength in its dielectric."""
    step = {"time": 1e-4, "rise_time": 1e-4, **aerial(connection="near_end"), "tolerance": 1e-4, "bend_inductance": 0}
    sc.multiwire_step(**step, length=100)
    with pytest.warns(sc.ValidityWarning, match="taken as joined all along"):
        sc.multiwire_step(**step, length=1000)


def test_ends_that_count_the_wires_bring_a_warning():
    call = {"frequency": 1e6, "length": 1, **SHIELD, "tolerance": 1e-3}
    own = {"load_resistance": 1000}
    with pytest.warns(sc.InputWarning, match="ends has 5 entries for 2 row.*entry 2 is that of wire 4"):
        sc.multiwire(**call, wires=cable(GROUND, {}, GROUND, {}, GROUND), ends=[{}, own, {}, {}, {}])
    sc.multiwire(**call, wires=cable(GROUND, {}, GROUND, {}, GROUND), ends=[{}, own])
    sc.multiwire(**call, wires=cable({}, {}, GROUND, GROUND, GROUND), ends=[{}, own, {}, {}, {}])


@pytest.mark.parametrize("pairs", ["a,b", "a"])
def test_pairs_as_text_are_not_taken_for_a_file(pairs):
    with pytest.raises(sc.ParameterError, match=r"must be a list of \(plus, minus\)"):
        sc.multiwire(frequency=1e6, wires=cable(*[{}] * 5), pairs=pairs)
