"""One description of a cable: fields for all the wires, layouts that follow them, and the lists in layouts."""

import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc

pytestmark = pytest.mark.filterwarnings("error")

SETTINGS = {"frequency": 1e8, "tolerance": 1e-5}
TOUCHING = SETTINGS | {"shield_radius": "touching", "shield_thickness": 1e-4}
JACKET = {"insulation_thickness": 3e-4, "insulation_eps_r": "PE"}


def pair(**changes):
    return sc.row(2, **{"radius": 2.5e-4, "phase": ["a", "b"]} | JACKET | changes)


def layers(**changes):
    """A pair, within a ring of three more."""
    core = sc.place(pair(**changes), angle=0.3)
    return core + sc.ring(3, cable=pair(**changes), around=core)


def cable(wires, **parameters):
    return sc.multiwire(wires=wires, **TOUCHING | parameters, outputs=["inductance", "capacitance", "conductance"])


def assert_same_cable(found, wanted):
    for name in wanted.variables:
        if wanted[name].dtype.kind == "f":
            np.testing.assert_allclose(found[name], wanted[name], rtol=1e-9, atol=1e-18 * (name in wanted.coords))


@pytest.mark.parametrize("layout", [pair, layers])
@pytest.mark.parametrize(
    "change", [{"insulation_thickness": 1e-4}, {"radius": 4e-4}, {"insulation_eps_r": "PVC", "conductivity": "tin"}]
)
def test_a_field_for_all_the_wires_equals_laying_them_out_with_it(layout, change):
    assert_same_cable(cable(layout(), **change), cable(layout(**change)))


@pytest.mark.parametrize(
    "edit",
    [
        lambda wires: [{**wire, "phase": name} for wire, name in zip(wires, "xy", strict=True)],
        lambda wires: [dict(wire, mu_r=1) for wire in wires[::-1]][::-1],
        copy.deepcopy,
        lambda wires: pickle.loads(pickle.dumps(wires)),
    ],
)
@pytest.mark.parametrize("radius", [2.5e-4, [2.5e-4, 3e-4]])
def test_wires_keep_their_layout_when_they_are_copied(edit, radius):
    ds = cable(edit(pair(radius=radius)), insulation_thickness=1e-4)
    np.testing.assert_allclose(ds.wire2_x - ds.wire1_x, 2 * (np.array(radius) + 1e-4))


def test_a_position_that_was_edited_stays():
    wires = pair()
    wires[1]["x"] += 1e-3
    assert json.loads(json.dumps(wires))[1]["x"] == pytest.approx(1.55e-3)
    ds = cable(wires, insulation_thickness=1e-4)
    np.testing.assert_allclose([ds.wire1_x, ds.wire2_x, ds.shield_radius], [-3.5e-4, 1.55e-3, 1.9e-3])


def test_a_field_reaches_only_the_wires_that_have_it_and_sweeps_in_the_order_of_the_call():
    drain = {"x": 0, "y": 7e-4, "radius": 1e-4, "phase": "ground"}
    lists = {"frequency": [1e6, 1e8], "insulation_thickness": [2e-4, 2.5e-4, 3e-4]}
    ds = sc.multiwire(wires=[*pair(), drain], **lists, shield_diameter="touching", shield_thickness=1e-4)
    assert ds.resistance.dims == ("frequency", "insulation_thickness", "row", "col")
    assert "wire3_insulation_thickness" not in ds.coords
    np.testing.assert_allclose(ds.shield_radius, [9e-4, 1e-3, 1.1e-3])


def test_a_flat_name_beside_the_list_is_the_last_word():
    ds = cable(pair(), insulation_eps_r="PTFE", wire1_insulation_eps_r="PVC")
    assert (ds.wire1_insulation_loss_tangent, ds.wire2_insulation_eps_r) == (0.05, 2.1)


def test_a_shield_from_enclosing_radius_follows_and_a_bore_says_that_it_does_not():
    wires = pair()
    radius = sc.enclosing_radius(wires)
    assert cable(wires, shield_radius=radius, insulation_thickness=1e-4).shield_radius == pytest.approx(7e-4)
    screen = {"x": 0, "y": 0, "bore_radius": radius, "radius": radius + 1e-4, "phase": "ground"}
    with pytest.warns(sc.InputWarning, match="came from enclosing_radius"):
        sc.multiwire(wires=[*wires, screen], **SETTINGS, insulation_thickness=1e-4)


def test_bars_take_a_field_for_all():
    bars = [{"x": x, "y": 0, "height": 0.01} for x in (0, 0.02)]
    ds = sc.busbars(frequency=0, bars=bars, width=[0.005, 0.01], conductivity=5e7)
    np.testing.assert_allclose(ds.resistance.squeeze(), 2 / (5e7 * 0.01 * ds.width))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bore_radius": 1e-4}, "none has"),
        ({"pitch": 1e-3}, "none was"),
        ({"x": 0}, "unknown parameter 'x'"),
        ({"phase": "a"}, "unknown parameter 'phase'"),
        ({"radius": 1e-4, "diameter": 2e-4}, "not both"),
        ({"insulation_thickness": -1}, "at least 0"),
    ],
)
def test_a_change_that_cannot_be_made_is_refused(change, message):
    with pytest.raises(sc.ParameterError, match=message):
        cable(pair(), **change)


def test_the_jacket_that_makes_a_pair_100_ohm():
    wires = sc.row(2, diameter="18 AWG", **JACKET)
    call, target = {"frequency": "10 MHz", "wires": wires}, {"characteristic_impedance": 100}
    found = sc.solve("multiwire", call, "insulation_thickness", ("0.05 mm", "1 mm"), target)
    assert found.insulation_thickness == pytest.approx(0.3104e-3, abs=1e-7)


def test_any_relation_between_sizes_as_a_function():
    def spaced(gap):
        return {"frequency": [1e9, 5e8], "wires": sc.row(2, pitch=2e-3 + gap, radius=1e-3)}

    found = sc.solve("multiwire", spaced, "gap", ("0.1 mm", "1 in"), {"capacitance": [1e-11, 2e-11]})
    np.testing.assert_allclose(found.gap, 2e-3 * np.cosh(np.pi * 8.8541878e-12 / found.capacitance) - 2e-3, rtol=1e-6)
    assert found.gap.units == "m"

    def scaled(ratio, inner_diameter):
        return {"inner_diameter": inner_diameter, "shield_diameter": ratio * inner_diameter, "shield_thickness": 1e-4}

    measured = sc.coax(frequency=[1e3, 1e5, 1e7], **scaled(3.5, 1e-3)).inductance.reset_coords(drop=True)
    fitted = sc.fit("coax", scaled, {"ratio": (2, 5), "inner_diameter": ("0.5 mm", "2 mm")}, measured)
    assert (fitted.ratio.item(), fitted.inner_diameter.item()) == pytest.approx((3.5, 1e-3), rel=1e-5)


def test_a_jacket_is_fitted_to_a_result_that_holds_other_positions():
    measured = cable(pair(insulation_thickness=2e-4), frequency=[1e6, 1e8]).inductance
    fitted = sc.fit("multiwire", TOUCHING | {"wires": pair()}, {"insulation_thickness": (1e-4, 1e-3)}, measured)
    assert fitted.insulation_thickness == pytest.approx(2e-4, rel=1e-5)


@pytest.mark.parametrize(
    ("function", "message"),
    [(lambda other: {}, "must take gap"), (lambda gap: [], "return a mapping"), (lambda gap: SETTINGS, "needs wires")],
)
def test_a_faulty_function(function, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.solve("multiwire", function, "gap", (1, 2), {"capacitance": 1e-11})


@pytest.mark.parametrize("outer", [[0, 1.5], [0, 0.5, 1]])
def test_lists_in_nested_layouts_cross(outer):
    ds = cable(sc.place(pair(angle=[0, 0.5, 1]), angle=outer))
    np.testing.assert_allclose(ds.wire2_y.transpose("angle", ...), 5.5e-4 * np.sin(ds.angle + ds.angle_2))
    assert ds.capacitance.sizes == {"angle": 3, "angle_2": len(outer), "row": 2, "col": 2}


@pytest.mark.parametrize("clearance", [0, 1e-4])
def test_a_radius_around_wires_shares_their_dimensions(clearance):
    wires = [{"x": x, "y": 0, "radius": [4e-4, 5e-4, 9e-4]} | JACKET for x in (-2e-3, 1e-3)]
    drain = {"x": 0, "y": 2e-3, "radius": 1e-4}
    ds = cable([drain, *wires], shield_radius=sc.enclosing_radius(wires) + clearance)
    assert set(ds.capacitance.dims) == {"wire2_radius", "wire3_radius", "row", "col"}
    np.testing.assert_allclose(ds.shield_radius.isel(wire3_radius=0), 2.3e-3 + ds.wire2_radius + clearance)
    assert cable(sc.place(wires)).capacitance.shape == (3, 3, 2, 2)


@pytest.mark.parametrize("is_plain", [False, True])
def test_a_ring_rests_on_each_of_the_cores_beneath_it(is_plain):
    sizes = {"radius": [4e-4, 5e-4]} | JACKET
    core = [{"x": 0, "y": 0} | sizes] if is_plain else sc.ring(1, **sizes)
    ds = cable(core + sc.ring(3, radius=[1e-4, 2e-4, 3e-4], around=core, **JACKET))
    assert sorted(ds.capacitance.shape) == [2, 3, 4, 4]
    np.testing.assert_allclose(ds.wire2_x - ds.wire1_radius - ds.wire2_radius, 6e-4)


def test_separate_layouts_share_equal_lists_and_cross_others():
    def two(second):
        return cable(pair(radius=[1e-4, 2e-4], phase=None) + pair(radius=second, phase=None, centre=(0, 2e-3)))

    assert two([1e-4, 2e-4]).capacitance.dims == ("radius", "row", "col")
    assert two([1e-4, 3e-4]).capacitance.dims == ("radius", "radius_2", "row", "col")


def test_arrays_with_other_labels_are_refused_in_a_layout():
    pitch, angle = (xr.DataArray([1.0, 2.0], {"cable": names}) for names in (["a", "b"], ["b", "c"]))
    with pytest.raises(sc.ParameterError, match="other labels along 'cable'"):
        sc.row(2, pitch, 1e-3, angle=angle)


def test_the_copies_of_two_layouts_are_apart():
    inner = sc.ring(2, cable=pair())
    both = inner + sc.ring(4, cable=pair(), around=inner)
    labels = [f"{phase} {number}" for number in range(1, 7) for phase in "ab"]
    for wires in (both, sc.place(both, angle=1), [dict(wire) for wire in both]):
        assert sc.multiwire(**TOUCHING, wires=wires, outputs="resistance").row_phase.values.tolist() == labels
    twice = inner + sc.place(inner, (5e-3, 0))
    assert sc.multiwire(**TOUCHING, wires=twice, outputs="resistance").sizes["row"] == 8


def test_labels_keep_their_meaning_in_copies():
    assert [wire["phase"] for wire in sc.row(2, cable=pair(phase=[1, 1.0]))] == ["1 1", "1 1", "1 2", "1 2"]
    with pytest.warns(sc.InputWarning, match="'GND' was read as an ordinary phase"):
        sc.row(2, cable=pair(phase=["a", "GND"]))


def test_labels_do_not_change_the_solver():
    wires = sc.row(3, 3e-3, 1e-3)
    plain = sc.multiwire(frequency=1e6, wires=[wires[0], wires[2], wires[1]])
    labelled = sc.multiwire(frequency=1e6, wires=sc.row(3, 3e-3, 1e-3, phase=["a", "ground", "b"]))
    for name in plain:
        np.testing.assert_array_equal(labelled[name], plain[name])


FILE = """
model = "multiwire"
outputs = ["differential_impedance", "capacitance"]
[parameters]
frequency = "100 MHz"
tolerance = 1e-5
shield_radius = "touching"
shield_thickness = 1e-4
wires = [{ row = { count = 2, radius = 2.5e-4, insulation_thickness = 3e-4, insulation_eps_r = "PE" } }]
"""


def test_variants_are_resolved_last_and_lose_nothing(cli):
    quad = 'wires = [{ ring = { count = 4, cable = "wire.csv" } }]'
    Path("wire.csv").write_text("x,y,radius,insulation_thickness,insulation_eps_r,phase\n0,0,2e-4,1e-4,PP,p\n")
    variants = f"[variants.pair]\n[variants.thin]\ninsulation_thickness = 1e-4\n[variants.quad]\n{quad}\n"
    Path("s.toml").write_text(FILE + variants)
    assert cli("run", "s.toml")[::2] == (0, "")
    ds = sc.load("results/s.nc")
    np.testing.assert_allclose(ds.shield_radius, [1.1e-3, 7e-4, 3e-4 * (1 + 2**0.5)])
    thin = ds.capacitance.sel(variant="thin")
    np.testing.assert_allclose(thin[:2, :2], cable(pair(insulation_thickness=1e-4)).capacitance)
    assert thin[2:].isnull().all()
    assert ds.row_phase.sel(variant="quad").values.tolist() == ["p 1", "p 2", "p 3", "p 4"]
    drawn = [len(sc.cross_section(ds.sel(variant=name)).axes[0].texts) for name in ("pair", "quad")]
    assert drawn == [2, 4]


def test_a_range_as_a_table_warns_as_its_text_does(cli):
    Path("s.toml").write_text(FILE + 'wire1_x = { start = -20, stop = "-10 mm", count = 2 }\n')
    assert "a number without a unit is read as -20 m" in cli("run", "s.toml")[2]


def test_a_file_of_parameters_serves_every_command(cli):
    Path("pair.toml").write_text(FILE.replace('model = "multiwire"', ""))
    assert_same_cable(sc.multiwire(**sc.read_parameters("pair.toml")), cable(pair()))
    file = ["multiwire", "--parameters", "pair.toml"]
    target = ["--unknown", "insulation_thickness=0.1mm:1mm", "--target", "differential_impedance=100"]
    assert cli("solve", *file, "diameter=26AWG", *target, "-o", "a.nc")[0] == 0
    found = sc.load("a.nc").insulation_thickness.item()
    check = sc.multiwire(
        **TOUCHING, wires=pair(), diameter="26 AWG", insulation_thickness=found, outputs="differential_impedance"
    )
    assert check.differential_impedance == pytest.approx(100)

    assert cli("plot", "--parameters", "pair.toml", "insulation_thickness=1mm")[:2] == (0, "pair.png\n")
    assert "--at applies to a saved result" in cli("plot", "--parameters", "pair.toml", "--at", "row=1")[2]
    Path("z.csv").write_text("frequency,differential_impedance\n1e8,100\n")
    assert cli("fit", *file, "diameter=26AWG", *target[:2], "--measured", "z.csv", "-o", "b.nc")[0] == 0
    assert sc.load("b.nc").insulation_thickness == pytest.approx(found, rel=1e-5)
