"""A documented reading keeps its value and gains a warning; clean input stays quiet."""

import math

import pandas as pd
import pytest

import sweepcore as sc
from sweepcore.calls.registry import find_model
from sweepcore.inputs.parameters import read_input
from tests.examples import COAX

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")
PARAMETERS = find_model("coax").inputs | find_model("bent_pair").inputs | find_model("wire_bend").inputs


def first(name, value):
    return read_input(PARAMETERS[name], value).data.flat[0]


@pytest.mark.parametrize(
    ("name", "value", "read", "message"),
    [
        ("spacing", "20:100mm:3", 20, "'20 mm' or '20 m'"),
        ("spacing", "100:20mm:3", 100, "'100 mm'"),
        ("spacing", ["20 mm", 50, 100], 0.02, "'50 mm'"),
        ("frequency", ["1", "10", "100MHz"], 1, "'1 MHz' or '1 Hz'"),
        ("angle", "1:170deg:12", 1, "'1 deg'"),
        ("inner_radius", [20, 22, "24 AWG"], 20, "'20 AWG'"),
        ("inner_radius", "7/0.2 mm", 0.035, 'strands=7, inner_diameter="0.6 mm"'),
        ("inner_radius", "1/0.8 mm", 1.25e-3, 'inner_diameter="0.8 mm"'),
        ("inner_radius", "19/0.0071 in", 19 / 0.0071 * 0.0254, "strands=19"),
        ("inner_radius", "7/32", 7 / 32, "strands=7"),
        ("frequency", "50/60Hz", 5 / 6, "a list of 50Hz and 60Hz"),
        ("length", "1/2/2026", 0.5 / 2026, "date"),
        ("conductivity", 58, 58, "'58 MS/m'"),
        ("conductivity", ["copper", "35"], 5.8e7, "'35 MS/m'"),
        ("conductivity", "35:58:3", 35, "'35 MS/m'"),
        ("conductivity", 1.72e-8, 1.72e-8, "5.814e.07 for a resistivity"),
    ],
)
def test_a_likely_slip_warns_once(name, value, read, message):
    with pytest.warns(sc.InputWarning, match=message) as caught:
        assert first(name, value) == pytest.approx(read)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("angle", "0:170deg:12", 0),
        ("angle", "pi/6:90deg:3", math.pi / 6),
        ("frequency", "1:1MHz:61:log", 1),
        ("frequency", "10:1GHz:61:log", 10),
        ("frequency", "1kHz:1e6:61:log", 1e3),
        ("frequency", [50, 400, "1 kHz", "1 MHz"], 50),
        ("length", "1:10m:3", 1),
        ("length", ["500 mm", 1, 2], 0.5),
        ("spacing", ["5 mm", 0.02], 0.005),
        ("inner_radius", "1/4 in", 0.00635),
        ("temperature", [20, "90 degC"], 20),
        ("conductivity", "2 S/m", 2),
        ("conductivity", 7e5, 7e5),
    ],
)
def test_clean_input_is_quiet(name, value, read):
    assert first(name, value) == pytest.approx(read)


def test_an_unbounded_angle_in_whole_degrees_warns():
    with pytest.warns(sc.InputWarning, match="'45 deg'"):
        sc.ring(3, "2 mm", "1 mm", start_angle=45)
    assert len(sc.ring(3, "2 mm", "1 mm", start_angle=4 * math.pi)) == 3


def test_columns_of_a_frame_cross_with_a_warning_and_pair_as_designs():
    frame = pd.DataFrame({"inner_radius": [4e-4, 5e-4], "shield_radius": [1e-3, 2e-3], "shield_thickness": 1e-4})
    with pytest.warns(sc.InputWarning, match="read_designs"):
        assert sc.coax(frequency=1e6, **frame).resistance.size == 8
    assert sc.coax(frequency=1e6, **sc.read_designs(frame, sc.coax)).resistance.shape == (2,)
    assert sc.coax(frequency=1e6, **COAX | {"inner_radius": frame.inner_radius}).resistance.size == 2
