"""Calls that are read as documented, though they were probably meant otherwise."""

import pandas as pd
import pytest

import sweepcore as sc
from tests.matrix.cases import bar, wire

pytestmark = pytest.mark.filterwarnings("error")
COAX = {"frequency": 0, "shield_diameter": "2.95 mm", "shield_thickness": "0.2 mm"}
SHIELD = {"frequency": 1e6, "shield_radius": "3 mm", "shield_thickness": 1e-4, "tolerance": 1e-4}
PAIR = sc.row(2, radius="0.25 mm", insulation_thickness="0.3 mm", insulation_eps_r="PE", phase=["p", "n"])


def test_a_gauge_of_strands_is_an_area():
    solid = sc.coax(**COAX, inner_diameter="24 AWG", strands=1).resistance.item()
    with pytest.warns(sc.InputWarning, match="solid 24 AWG.*inner_diameter='0.5789 mm'"):
        sc.coax(**COAX, inner_diameter="24 AWG", strands=7)
    assert sc.coax(**COAX, inner_diameter="0.5789 mm", strands=7).resistance == pytest.approx(solid, rel=1e-3)


def test_a_wall_in_metres():
    with pytest.warns(sc.InputWarning, match="for millimetres write '0.2 mm'"):
        sc.coax(**COAX | {"shield_thickness": 0.2}, inner_diameter="1 mm")


def test_a_unit_on_one_heading_and_a_column_of_names():
    route = {"bend_radius": 0.05, "spacing": 0.003}
    with pytest.warns(sc.InputWarning, match="x, y has no unit"):
        sc.routed_pair(points=pd.DataFrame({"x": [0, 800], "y": [0, 1], "z [mm]": [0, 300]}), **route)
    with pytest.warns(sc.InputWarning, match="head it phase"):
        sc.multiwire(frequency=0, wires=pd.DataFrame({"name": ["a", "b"], "x": [0, 1], "y": 0, "radius": 0.1}))


@pytest.mark.parametrize("screen", [wire(0, 0, 1.3, bore_radius=1.2e-3), wire(0, 2, 0.25, phase="Drain")])
def test_a_screen_before_the_pair(screen):
    sc.multiwire(wires=[*PAIR, screen], **SHIELD, outputs="differential_impedance")
    with pytest.warns(sc.InputWarning, match="first 2 rows are taken as the pair"):
        sc.multiwire(wires=[screen, *PAIR], **SHIELD, outputs="differential_impedance")


@pytest.mark.parametrize("neutral", [wire(0, -11, 3), wire(0, -11, 5, phase="N")])
def test_a_neutral_before_the_phases(neutral):
    cores = [wire(-8, 0, 5), wire(8, 0, 5), wire(0, 14, 5)]
    sc.multiwire(frequency=50, wires=[*cores, neutral], outputs="zero_sequence_resistance")
    with pytest.warns(sc.InputWarning, match="first 3 rows are taken as the phases"):
        sc.multiwire(frequency=50, wires=[neutral, *cores], outputs="zero_sequence_resistance")


def test_a_ground_bar_that_is_not_last():
    with pytest.warns(sc.InputWarning, match="'ground' was read as a row"):
        sc.busbars(frequency=0, bars=[bar(0, phase="ground"), bar(14)])


def test_a_bore_takes_no_loss_from_another_materials_name():
    wires = [wire(0, 0, 0.45), wire(0, 0, 1.6, bore_radius=1.475e-3, bore_velocity_factor=0.66)]
    assert sc.multiwire(frequency=1e8, wires=wires, eps_r="PVC").conductance == 0
    assert sc.multiwire(frequency=1e8, wires=wires, eps_r=4, loss_tangent=0.05).conductance > 0


@pytest.mark.parametrize("name", ["shield_radius", "shield_diameter"])
def test_a_size_worked_out_from_an_enclosing_radius_stays_behind(name):
    cable = {"frequency": 0, "wires": PAIR, name: 2 * sc.enclosing_radius(PAIR) + 1e-5, "shield_thickness": 1e-4}
    sc.multiwire(**cable, outputs="resistance")
    with pytest.warns(sc.InputWarning, match="came from enclosing_radius"):
        sc.multiwire(**cable, insulation_thickness="0.1 mm", outputs="resistance")


def test_an_edited_wire_is_laid_out_by_its_old_size():
    thinner = [each | {"radius": "0.2 mm"} for each in PAIR]
    with pytest.warns(sc.InputWarning, match="radius is not the one that its layout was given"):
        sc.multiwire(wires=thinner, **SHIELD, insulation_thickness="0.1 mm")


def test_added_layouts_show_the_phases_that_a_call_reads():
    wires = sc.row(2, cable=PAIR, centre=(0, 2e-3)) + sc.row(2, cable=PAIR, centre=(0, -2e-3))
    assert [each["phase"] for each in wires[::2]] == ["p 1", "p 2", "p 3", "p 4"]


def test_a_jackets_material_may_stand_at_the_top_alone():
    wires = sc.row(2, radius="0.25 mm", insulation_thickness="0.3 mm", phase=["p", "n"])
    expected = sc.multiwire(wires=PAIR, **SHIELD).conductance
    assert sc.multiwire(wires=wires, insulation_eps_r="PE", **SHIELD).conductance.equals(
        expected.assign_coords(insulation_eps_r=2.3, insulation_eps_r_insulator="PE")
    )
