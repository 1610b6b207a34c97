"""A saved result tells what its call was given, so a changed parameter means what it would have meant there."""

import inspect
import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.inputs.record import GEOMETRY_KEY, GIVEN_KEY

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")
DATA = Path(__file__).parents[1] / "data"
COAX = {"frequency": 1e8, "inner_diameter": "0.9 mm", "shield_diameter": "2.95 mm", "shield_thickness": "0.2 mm"}
JACKET = {"radius": "0.25 mm", "insulation_thickness": "0.3 mm", "insulation_eps_r": "PE"}
SCREEN = {"frequency": 1e7, "shield_thickness": "25 um", "tolerance": 1e-4}
EARTH = {"frequency": 50, "earth_resistivity": 100, "tolerance": 1e-4}
CORE = sc.ring(1, **JACKET)
LAYERS = CORE + sc.ring(3, around=CORE, **JACKET, start_angle=[0, "20 deg"])


@pytest.fixture
def saved(tmp_path):
    def read_again(result, with_record=True):
        attrs = {key: each for key, each in result.attrs.items() if with_record or key not in (GIVEN_KEY, GEOMETRY_KEY)}
        sc.save(result.drop_attrs(deep=False).assign_attrs(attrs), tmp_path / "a.nc")
        return sc.read_parameters(tmp_path / "a.nc")

    return read_again


@pytest.mark.parametrize("with_record", [True, False], ids=["recorded", "as an earlier release wrote it"])
@pytest.mark.parametrize(
    ("model", "call", "change"),
    [
        ("coax", COAX | {"eps_r": "PE"}, {"eps_r": "PVC"}),
        ("coax", COAX | {"eps_r": "PE", "loss_tangent": 0}, {"eps_r": "PVC"}),
        ("coax", COAX | {"eps_r": ["PE", "PTFE"]}, {"eps_r": ["PVC", "PP", 3]}),
        ("coax", COAX, {"temperature": 90}),
        ("coax", COAX | {"conductivity": "steel", "mu_r": 1}, {"frequency": 50}),
        ("multiwire", EARTH | {"wires": sc.row(2, 1, centre=(0, 9), area="150 mm2")}, {"area": "50 mm2"}),
        ("multiwire", EARTH | {"wires": sc.row(2, 1, 0.01, centre=(0, 9)), "temperature": 90}, {}),
        ("multiwire", SCREEN | {"wires": sc.row(2, **JACKET), "shield_radius": 2e-3}, {"insulation_eps_r": "FEP"}),
    ],
)
def test_a_change_acts_as_on_the_call_itself(saved, model, call, change, with_record):
    again = sc.sweep(model, saved(sc.sweep(model, call), with_record) | change)
    for name, wanted in sc.sweep(model, call | change).items():
        np.testing.assert_allclose(again[name], wanted, rtol=1e-9)


@pytest.mark.parametrize(
    "cable",
    [
        {"wires": sc.row(2, **JACKET), "shield_radius": "touching"},
        {"wires": LAYERS, "shield_radius": sc.enclosing_radius(LAYERS)},
        {"wires": sc.ring(2, cable=sc.place(sc.row(2, **JACKET), angle=1)), "shield_radius": "touching"},
        {"wires": sc.row(2, **JACKET), "shield_radius": "touching", "insulation_thickness": ["0.1 mm", "0.2 mm"]},
    ],
)
def test_layouts_are_laid_out_again(saved, cable):
    change = {"insulation_thickness": "0.15 mm"}
    again = sc.multiwire(**saved(sc.multiwire(**SCREEN, **cable)) | change)
    xr.testing.assert_allclose(again, sc.multiwire(**SCREEN, **cable | change), rtol=1e-9, atol=1e-18)


def test_only_what_was_given_is_listed_and_the_rest_can_be_looked_up(saved):
    parameters = saved(sc.multiwire(frequency=50, wires=sc.row(2, "3 mm", "1 mm"), tolerance=1e-3))
    assert list(parameters) == ["frequency", "wires", "tolerance"]
    assert (parameters["wire2_x"], parameters["eps_r"]) == (1.5e-3, 1)


@pytest.mark.parametrize("for_all", [{}, {"radius": "0.5 mm"}])
def test_one_wire_keeps_its_exception(saved, for_all):
    call = {"frequency": 0, "wires": sc.row(2, "5 mm", "1 mm"), "wire2_radius": "0.7 mm"} | for_all
    again = sc.multiwire(**saved(sc.multiwire(**call)) | {"diameter": "0.8 mm"})
    assert (again.wire1_radius, again.wire2_radius) == (4e-4, 7e-4)


def test_a_diameter_replaces_the_radius_and_another_model_takes_the_parameters(saved, tmp_path):
    assert sc.coax(**saved(sc.coax(**COAX)) | {"inner_diameter": "1 mm"}).inner_radius == 5e-4
    assert "method" not in sc.read_parameters(tmp_path / "a.nc", "coax_step")


def test_a_variant_of_a_study_keeps_its_own_layout(cli):
    study = (DATA / "release_0.3.0" / "study.toml").read_text().replace('["0.3 mm", "0.4 mm"]', '"0.3 mm"')
    Path("a.toml").write_text(f'figures = []\n{study}insulation_thickness = "0.5 mm"\ntolerance = 1e-4\n')
    assert cli("run", "a.toml")[0] == 0
    grown = sc.extend(sc.select(sc.load("results/a.nc"), variant="foil"), {"radius": "0.1 mm"})
    assert grown.shield_radius[0] == pytest.approx(2 * (0.1e-3 + 0.5e-3))


def test_edited_coordinates_prevail_over_the_record(saved):
    result = sc.multiwire(frequency=0, wires=sc.row(2, "5 mm", "1 mm"))
    edited = result.assign_coords(wire2_x=result.wire2_x.copy(data=0.01))
    assert sc.multiwire(**saved(edited)).wire2_x == 0.01


@pytest.mark.parametrize("damage", ["{", "[]", '{"placed": {"wire1_x": {"layout": 7}}}'])
def test_a_damaged_record_is_passed_over(saved, damage):
    result = sc.multiwire(frequency=0, wires=sc.row(2, "5 mm", "1 mm"))
    xr.testing.assert_allclose(sc.multiwire(**saved(result.assign_attrs({GEOMETRY_KEY: damage}))), result)


@pytest.mark.parametrize("with_record", [True, False])
def test_the_answers_of_searches_are_put_to_use(saved, with_record):
    found = sc.solve("coax", COAX, "eps_r", (1, 5), {"characteristic_impedance": [50, 60]})
    assert sc.coax(**saved(found, with_record)).characteristic_impedance.values == pytest.approx([50, 60])
    best = sc.optimise("coax", COAX, {"inner_diameter": ("0.2 mm", "2 mm")}, "attenuation")
    assert sc.coax(**saved(best, with_record)).attenuation == pytest.approx(best.attenuation.item())
    measured = sc.coax(**COAX | {"frequency": [1e7, 1e8, 1e9]}, loss_tangent=3e-3).attenuation
    fitted = sc.fit("coax", COAX | {"frequency": measured.frequency}, {"loss_tangent": (0, 0.01)}, measured)
    assert sc.coax(**saved(fitted, with_record)).attenuation.values == pytest.approx(measured.values)


def test_a_solved_jacket_lays_the_pair_out(saved):
    cable = SCREEN | {"wires": sc.row(2, **JACKET), "shield_radius": "touching"}
    found = sc.solve("multiwire", cable, "insulation_thickness", ("0.1 mm", "1 mm"), {"differential_impedance": 100})
    again = sc.multiwire(**saved(found), outputs="differential_impedance")
    assert again.differential_impedance == pytest.approx(100, rel=1e-3)


def test_what_a_function_made_of_the_unknown_is_told(saved):
    def cable(ratio):
        return {"frequency": 1e9, "inner_radius": 1e-3, "shield_radius": 1e-3 * ratio, "shield_thickness": 1e-4}

    found = sc.solve("coax", cable, "ratio", (1.5, 9), {"characteristic_impedance": 50})
    with pytest.warns(sc.InputWarning, match="given shield_radius, which the result does not hold"):
        assert set(saved(found)) == {"frequency", "inner_radius", "shield_thickness"}


@pytest.mark.filterwarnings("ignore::sweepcore.ValidityWarning")
@pytest.mark.parametrize("name", ["coax_plated", "datasheet", "twinax", "trefoil", "touching", "overhead", "sample"])
def test_a_released_file_is_computed_again(name):
    old = sc.load(file := DATA / "release_0.3.0" / f"{name}.nc")
    again = sc.sweep(old.model, sc.read_parameters(file), list(old))
    for key in old:
        np.testing.assert_allclose(again[key], old[key], rtol=1e-7)


def test_the_command_line_takes_a_result(cli):
    sc.save(sc.coax(**COAX, eps_r="PE"), "pe.nc")
    assert cli("sweep", "coax", "--parameters", "pe.nc", "eps_r=PVC", "-o", "pvc.nc")[0] == 0
    assert sc.load("pvc.nc").loss_tangent == 0.05
    assert "would overwrite" in cli("sweep", "coax", "--parameters", "pe.nc", "-o", "pe.nc")[2]


@pytest.mark.parametrize(
    "change", [{"insulation_thickness": "0.15 mm"}, {"radius": ["0.25 mm", "0.2 mm"]}, {"wire1_radius": "0.2 mm"}]
)
def test_a_size_that_parts_touching_wires_is_told(change):
    copy = json.loads(json.dumps(sc.row(2, **JACKET)))
    with pytest.warns(sc.InputWarning, match="wires 1 and 2 touched as they were listed"):
        sc.multiwire(frequency=1e6, wires=copy, tolerance=1e-3, **change)


@pytest.mark.parametrize(
    "call",
    [
        {"wires": sc.row(2, **JACKET), "insulation_thickness": "0.15 mm"},
        {"wires": sc.row(2, "1.1 mm", **JACKET), "insulation_thickness": "0.15 mm"},
        {"wires": sc.row(2, **JACKET), "wire2_x": "2 mm"},
        {"wires": json.loads(json.dumps(sc.row(2, "2 mm", **JACKET))), "insulation_thickness": "0.15 mm"},
    ],
)
def test_wires_that_follow_or_never_touched_bring_no_warning(call):
    assert np.isfinite(sc.multiwire(frequency=1e6, tolerance=1e-3, **call).capacitance).all()


def test_a_signature_takes_what_its_function_takes():
    inspect.signature(sc.coax).bind(**COAX, inner_layer1_thickness=1e-6)
    inspect.signature(sc.multiwire).bind(frequency=1, wire1_x=0, insulation_thickness=1)
    with pytest.raises(TypeError, match="length"):
        inspect.signature(sc.bent_pair).bind(angle=1, spacing=1, wire_diameter=1)
