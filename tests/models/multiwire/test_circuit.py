"""How a call's conductors are connected: its pairs, its driven rows, and the doubts where that is ambiguous."""

import itertools
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sweepcore as sc
from sweepcore.declaration.labels import labels_of
from tests.matrix.cases import bar, wire

pytestmark = pytest.mark.filterwarnings("error")
JACKET = {"insulation_thickness": 2.5e-4, "insulation_eps_r": 2.3}
CAN = {"shield_radius": 5e-3, "shield_thickness": 1e-4, "tolerance": 1e-5}
RADIO = {"frequency": 1e7, "length": 10}
ANGLES = ["0 deg", "-120 deg", "120 deg"]
EARTH = {"frequency": 50, "earth_resistivity": 100, "tolerance": 1e-5}
DRAIN = wire(0, 3, 0.2, phase="drain")
DIFFERENTIAL = ["differential_impedance", "differential_insertion_loss", "differential_return_loss", "conversion_loss"]
BETWEEN = ["differential_near_crosstalk", "differential_far_crosstalk"]


def pair(plus, minus, x=0, y=0, spacing=1.1):
    return [wire(x - spacing / 2, y, 0.25, **JACKET, phase=plus), wire(x + spacing / 2, y, 0.25, **JACKET, phase=minus)]


def ribbon(*phases):
    return sc.row(len(phases), 1.27e-3, 1.9e-4, **JACKET, phase=phases)


def overhead(*phases, x=0, **fields):
    return sc.row(len(phases), 1.2, 0.01, centre=(x, 9), phase=phases, **fields)


TWO_PAIRS = pair("a", "b", -2, 0.5) + pair("c", "d", 1.5, -1, spacing=1.3)


def test_pairs_give_what_the_same_rows_give_when_they_are_listed_first():
    unnamed = [core | {"phase": None} for core in TWO_PAIRS]
    call = RADIO | CAN | {"outputs": DIFFERENTIAL + BETWEEN}
    listed_first = sc.multiwire(wires=[*unnamed, DRAIN], **call, ends=[{"load_resistance": 70}])
    mixed = [DRAIN, *(TWO_PAIRS[index] for index in (3, 1, 2, 0))]
    ends = [{}] * 4 + [{"load_resistance": 70}]
    for pairs in ([("a", "b"), ("c", "d")], [(5, 3), ("wire 4", "wire 2")]):
        stated = sc.multiwire(wires=mixed, pairs=pairs, **call, ends=ends)
        np.testing.assert_allclose(stated.to_dataarray(), listed_first.to_dataarray(), rtol=1e-5)


def test_a_stated_pair_far_from_all_else_has_the_impedance_of_two_wires():
    wires = [wire(0, 0, 0.5, phase="p"), wire(0, 900, 0.5, phase="other"), wire(4, 0, 0.5, phase="n")]
    call = {"wires": wires, "pairs": [("p", "n")], "conductivity": 1e14, "shield_radius": 2, "shield_thickness": 1e-3}
    ohms = 119.917 * np.arccosh(4)
    ds = sc.multiwire(frequency=1e7, **call, outputs="differential_impedance")
    assert ds.differential_impedance.item() == pytest.approx(ohms, rel=1e-4)
    step = sc.multiwire_step(time=1e-7, rise_time=3e-8, length=100, **call)
    assert step.differential_tdr_impedance.item() == pytest.approx(ohms, rel=1e-4)


def test_stated_pairs_bring_their_outputs_and_are_recorded():
    wires = [*TWO_PAIRS, DRAIN]
    assert "conversion_loss" not in sc.multiwire(wires=wires, **RADIO, **CAN)
    one = sc.multiwire(wires=wires, pairs=[("c", "d")], **RADIO, **CAN)
    assert "conversion_loss" in one
    assert "differential_near_crosstalk" not in one
    assert (one.pair1_plus, one.pair1_minus) == ("c", "d")


@pytest.mark.parametrize(
    ("pairs", "words"),
    [
        ([("a", "bb")], "unknown phase 'bb'. Did you mean 'b'"),
        ([("a", "ground")], "'ground' is the return"),
        ([("a", "spare")], "'spare' is no row"),
        ([("a", "b"), ("c", "a")], "'a' twice"),
        ([("a",)], "needs pair1_minus"),
        ([("a", "b", "c")], "more values than plus, minus"),
        (("a", "b"), r"list of \(plus, minus\)"),
        ([("a", "b")], "pairs has only one"),
    ],
)
def test_bad_pairs_are_refused(pairs, words):
    wires = [*TWO_PAIRS, DRAIN | {"phase": "ground"}, wire(0, -3, 0.2, phase="spare", connection="floating")]
    with pytest.raises(sc.ParameterError, match=words):
        sc.multiwire(wires=wires, pairs=pairs, **RADIO, **CAN, outputs=BETWEEN)


@pytest.mark.parametrize(
    "wires",
    [
        [*pair("p", "n"), DRAIN],
        sc.row(2, cable=pair("p", "n")),
        pair("tx+", "tx-", -2) + pair("rx+", "rx-", 2),
        pair("a", "b", -2) + pair("c", "d", 2),
        ribbon(None, None, None, None),
        ribbon("D0", "D1", "D2", "D3"),
        ribbon("A", "B", "C"),
    ],
)
def test_evident_pairs_raise_no_doubt(wires):
    assert "differential_insertion_loss" in sc.multiwire(wires=wires, **RADIO, **CAN)


SCREENED = sc.row(2, 3e-3, cable=[*pair(None, None), wire(0, 0, 1.3, bore_radius=1.2e-3)])


@pytest.mark.parametrize(
    ("wires", "outputs"),
    [
        ([DRAIN, *pair("p", "n")], None),
        ([wire(0, 3, 0.25), wire(0, -3, 0.25), *pair(None, None)], None),
        (SCREENED, BETWEEN),
        (ribbon("a", "b", "c", "d"), None),
        (sc.ring(4, radius=2.5e-4, **JACKET, phase=["red", "green", "blue", "white"]), "differential_impedance"),
    ],
)
def test_doubtful_pairs_are_warned_of_once_whether_asked_for_or_not(wires, outputs):
    with pytest.warns(sc.InputWarning, match=r"taken as the pair.*pairs=\[") as told:
        sc.multiwire(wires=wires, **RADIO, **CAN, outputs=outputs)
    assert len(told) == 1
    sc.multiwire(wires=wires, **RADIO, **CAN, outputs="near_crosstalk")


def test_a_guard_wire_is_no_source_of_crosstalk():
    call = {"frequency": 1e6, "length": 1, "outputs": ["near_crosstalk", "far_crosstalk", "near_voltage"]}
    guard = {"source_resistance": "short", "load_resistance": ["short", 50]}
    as_row = sc.multiwire(wires=ribbon(None, None, None, None), ends=[{}, guard], **call).isel(row=[0, 2])
    as_ground = sc.multiwire(wires=ribbon("a", "ground", "b", "ground"), **call)
    for name in ("near_crosstalk", "far_crosstalk"):
        np.testing.assert_allclose(as_row[name].sel(end2_load_resistance=0), as_ground[name], rtol=1e-7)
    loaded = as_row.sel(end2_load_resistance=50, row=1)
    assert loaded.near_crosstalk == pytest.approx(-10 * np.log10(((2 * loaded.near_voltage[1:]) ** 2).sum()))


def test_a_row_that_is_shorted_and_open_is_a_screen_only_if_it_is_a_tube():
    call = {"frequency": 1e6, "length": 1, **CAN, "outputs": "near_crosstalk"}
    earthed = [{}, {}, {"source_resistance": "short", "load_resistance": "open"}]
    wires = [wire(-2, 0, 0.25), wire(2, 0, 0.25), wire(2, 0, 1, bore_radius=9e-4)]
    as_row = sc.multiwire(wires=wires, ends=earthed, **call).near_crosstalk[:2]
    np.testing.assert_allclose(as_row, sc.multiwire(wires=wires, wire3_connection="near_end", **call).near_crosstalk)
    with pytest.warns(sc.InputWarning, match="wire 3 has a shorted source and an open load"):
        sc.multiwire(wires=[*wires[:2], wire(0, 0, 0.25)], ends=earthed, **call)


def test_no_direct_current_enters_a_row_whose_load_is_open():
    ds = sc.multiwire(frequency=0, length=2, wires=sc.row(4, 1.27e-3, 2.5e-4), ends=[{}, {"load_resistance": "open"}])
    assert np.isinf(ds.input_impedance).values.tolist() == [False, True, False]
    assert ds.input_impedance_phase[1] == -np.pi / 2


def test_a_screen_that_is_earthed_needs_an_earth():
    call = {"frequency": 1e7, "wires": [*pair("p", "n"), wire(0, 0, 1.3, bore_radius=1.2e-3, connection="one_end")]}
    with pytest.warns(sc.InputWarning, match=r"\(wire 3\) is tied to n.*'floating'"):
        sc.multiwire(**call, tolerance=1e-4)
    sc.multiwire(**call, tolerance=1e-4, outputs="inductance")
    sc.multiwire(**call, tolerance=1e-4, wire2_phase="ground")


def test_a_named_return_is_doubted_only_where_it_matters():
    wires = ribbon("a", "b", "c")
    sc.multiwire(frequency=1e6, wires=wires)
    with pytest.warns(sc.InputWarning, match="the return is phase 'c', only because it is listed last"):
        sc.multiwire(wires=wires, **RADIO, outputs="insertion_loss")
    with pytest.warns(sc.InputWarning, match="the return is phase 'L2'"):
        sc.busbars(frequency=0, bars=[bar(14 * place, phase=name) for place, name in enumerate(["N", "L1", "L2"])])
    sc.multiwire(wires=wires, **RADIO, pairs=[("a", "b")])
    sc.multiwire(wires=ribbon("a", "b", "return"), **RADIO)


def test_circuits_that_are_listed_phase_by_phase_are_doubted():
    for names in (["A1", "B1", "C1", "A2", "B2", "C2"], ["R", "S", "T", "U", "V", "W"]):
        wires = overhead(*names[:3], x=-5) + overhead(*names[3:], x=5)
        sc.multiwire(wires=wires, **EARTH, outputs="zero_sequence_reactance")
        with pytest.warns(sc.InputWarning, match="circuit by circuit"):
            sc.multiwire(
                wires=[wires[index] for index in (0, 3, 1, 4, 2, 5)], **EARTH, outputs="zero_sequence_reactance"
            )


FED = [
    bar(14 * place, phase=f"L{place + 1}", current=amperes, current_phase=ANGLES[place])
    for place, amperes in enumerate([1000, 500, 200])
]


def test_a_neutral_beside_an_earth_bar_must_say_what_it_carries():
    with pytest.warns(sc.InputWarning, match=r"no current is given for N.*PE \(bar 5\).*phase='PE'.*current=0"):
        sc.busbar_load(frequency=50, bars=[*FED, bar(42, phase="N"), bar(56, phase="PE")])
    with pytest.warns(sc.InputWarning, match="PE is given 0 A, but it is listed last"):
        sc.busbar_load(frequency=50, bars=[*FED, bar(42, phase="N", current=0), bar(56, phase="PE", current=0)])
    ds = sc.busbar_load(frequency=50, bars=[*FED, bar(56, phase="PE", current=0), bar(42, phase="N")])
    np.testing.assert_allclose(ds.current[3:], [0, 700], atol=1e-6)


@pytest.mark.parametrize("phases", [(0, -120, 120), ("A", "B", "C"), (0, 180)], ids=str)
def test_currents_in_step_are_doubted(phases):
    with pytest.warns(sc.InputWarning, match="all in step"):
        sc.multiwire_load(wires=overhead(*phases, current=500), **EARTH)
    sc.multiwire_load(wires=overhead(*phases, current=500, current_phase=0), **EARTH)


@pytest.mark.parametrize("is_tube", [True, False], ids=["tubes", "strands"])
def test_sheaths_that_share_a_name_are_doubted(is_tube):
    def buried(labels):
        wires = []
        for place, (label, angle) in enumerate(zip(labels, ANGLES, strict=True)):
            idle = {"phase": label, "connection": "one_end"}
            screen = [wire(0, 0, 34, bore_radius=0.033, **idle)] if is_tube else sc.ring(4, 0.03, 1e-3, **idle)
            wires += sc.place([wire(0, 0, 14, current=800, current_phase=angle), *screen], (0.2 * place, -1))
        return sc.multiwire_load(wires=wires, **EARTH | {"tolerance": 1e-3})

    with pytest.warns(sc.InputWarning, match="currents circulate"):
        buried(["sheath"] * 3)
    assert buried(["s1", "s2", "s3"]).current[1] < (1e-6 if is_tube else 100)


def by_name(ds):
    """A result with its rows and conductors in the order of their labels."""
    for dim in {"row", "col", "conductor"} & set(ds.dims):
        ds = ds.isel({dim: np.argsort(labels_of(ds[dim]))})
    return ds


ORDERED = {
    "a pair and a drain": ("multiwire", RADIO | CAN, [*pair("p", "n", 0.3), DRAIN]),
    "no shield": ("multiwire", RADIO, [*pair("p", "n", 0.3), DRAIN]),
    "three cores": ("multiwire", RADIO, [*pair("a", "b"), pair("c", "d", 1, 2)[0]]),
    "two pairs": ("multiwire", RADIO | CAN, TWO_PAIRS),
    "two marked pairs": ("multiwire", RADIO | CAN, pair("tx+", "tx-", -2) + pair("rx+", "rx-", 1.5, 1)),
    "a ribbon": ("multiwire", RADIO, ribbon("ground", "a", "ground", "b")),
    "a neutral": (
        "multiwire",
        {"frequency": 50, "outputs": ["positive_sequence_reactance", "zero_sequence_reactance"]},
        overhead("A", "B", "C", "N"),
    ),
    "loaded wires": (
        "multiwire_load",
        {"frequency": 50, "outputs": ["current", "loss"]},
        [wire(0, 0, 3, phase="L", current=9), wire(9, 0, 3, phase="N"), wire(0, 20, 2, phase="PE")],
    ),
    "loaded bars": (
        "busbar_load",
        {"frequency": 0, "outputs": ["current", "loss"]},
        [FED[0], FED[1], bar(42, phase="N"), bar(56, phase="PE", current=0)],
    ),
}


def in_silence(model, call, orders):
    """The results of those orders of the conductors that bring neither a warning nor a refusal."""
    call = dict(call)
    outputs = call.pop("outputs", None)
    for order in orders:
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            try:
                ds = sc.sweep(model, call | {"bars" if "bar" in model else "wires": list(order)}, outputs)
            except sc.ParameterError:
                continue
        if not told:
            yield by_name(ds)


@pytest.mark.parametrize("name", ORDERED)
def test_another_order_of_named_conductors_gives_the_same_physics_or_a_warning(name):
    model, call, conductors = ORDERED[name]
    silent = list(in_silence(model, call, itertools.permutations(conductors)))
    assert_all_agree(silent)
    assert len(silent) > 1 or name in ("three cores", "two pairs", "loaded wires")  # where no order is evident


def assert_all_agree(results):
    for ds in results[1:]:
        for name in set(ds) - {"conversion_loss"}:  # which is rounding for a symmetric pair
            scale = abs(results[0][name]).max().item()
            np.testing.assert_allclose(ds[name], results[0][name], atol=1e-4 * scale + 1e-9, err_msg=name)


@given(st.data())
def test_any_order_of_any_named_wires_gives_the_same_physics_or_a_warning(data):
    count = data.draw(st.integers(3, 5))
    places = data.draw(st.permutations(list(itertools.product([-2.1, 0, 1.5], [-1.5, 0, 1.8]))))[:count]
    labels = data.draw(st.permutations(["a", "b", "c", "p 1", "n 1", "p 2", "n 2", "ground", "drain", "return"]))
    kinds = st.sampled_from([JACKET, JACKET, JACKET, {}, {"connection": "floating"}, {"connection": "far_end"}])
    wires = [wire(x, y, 0.25, phase=label, **data.draw(kinds)) for (x, y), label in zip(places, labels, strict=False)]
    call = RADIO | data.draw(st.sampled_from([CAN, {"tolerance": 1e-5}]))
    orders = [wires, *(data.draw(st.permutations(wires)) for _ in range(5))]
    assert_all_agree(list(in_silence("multiwire", call, orders)))


def legend_of(**parameters):
    texts = sc.cross_section(**parameters).axes[0].get_legend().texts
    return [" ".join(text.get_text().split()) for text in texts]


def test_a_cross_section_shows_the_circuit():
    wires = [*pair("p", "n"), wire(0, 2, 0.2), DRAIN | {"phase": "ground"}, wire(0, -2, 0.2, connection="far_end")]
    guard = [{}, {}, {"source_resistance": 0, "load_resistance": 0}]
    assert legend_of(wires=wires, pairs=[("n", "p")], length=1, ends=guard, **CAN) == [
        "row 1: p, pair 1 −",
        "row 2: n, pair 1 +",
        "row 3: wire 3, not driven",
        "return: the shield and wire 4",
        "earthed at the far end: wire 5",
    ]
    assert legend_of(bars=[bar(0), bar(14)]) == ["row 1: bar 1", "return: bar 2, listed last"]
    assert legend_of(wires=sc.ring(30, radius=1e-3))[0] == "29 rows, in the order of the numbers"
