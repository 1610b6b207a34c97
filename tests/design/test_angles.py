"""A whole turn changes nothing: in a target, a limit, a measurement or an unknown."""

import math

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.models import MODELS

pytestmark = pytest.mark.filterwarnings("error")
ANGLE = {"units": "rad", "periodic": True}


@sc.model({"turn": ANGLE}, {"phase": ANGLE, "reach": "1"}, vectorised=True)
def pointer(turn, lead=0.0, gain=1.0):
    return np.angle(np.exp(1j * gain * (turn + lead))), np.cos(turn + lead)


def degrees(result):
    return np.degrees(result.values)


def test_every_angle_that_a_model_gives_is_periodic():
    angles = {
        (model.name, output.name): output for model in MODELS for output in model.outputs if output.units == "rad"
    }
    assert len(angles) > 10
    assert [name for name, output in angles.items() if not output.periodic] == []


@pytest.mark.parametrize("target", ["180 deg", "-180 deg", "540 deg"])
def test_a_half_wave_line(target):
    line = {"inner_radius": 1e-3, "shield_radius": 2.3e-3, "shield_thickness": 1e-3, "frequency": 1e8}
    line |= {"conductivity": 1e30, "shield_conductivity": 1e30}
    answer = sc.solve("coax", line, "length", (1, 2), {"far_voltage_phase": target})
    assert answer.length == pytest.approx(299792458 / 2e8, rel=1e-8)


def test_a_root_among_many_turns():
    answer = sc.solve(pointer, {"gain": [32, 50.5]}, "turn", (0, "2 pi"), {"phase": [0.3, 3.1]})
    np.testing.assert_allclose(np.exp(1j * (answer.gain * answer.turn - answer.phase)), 1, atol=1e-9)


@pytest.mark.parametrize("limits", [("179 deg", "185 deg"), ("179 deg", "-175 deg"), ("-181 deg", "-175 deg")])
def test_limits_across_half_a_turn(limits):
    samples = sc.sample(pointer, {}, {"turn": ("178 deg", "182 deg")}, 64, limits={"phase": limits})
    assert samples.share_within == 0.75
    assert abs(samples.phase).max() <= math.pi


def test_one_limit_beside_the_jump_is_doubted():
    assert sc.sample(pointer, {}, {"turn": (-1, 1)}, 64, limits={"phase": (None, 0.5)}).share_within == 0.75
    with pytest.warns(sc.InputWarning, match="scatters across ±180°"):
        sc.sample(pointer, {}, {"turn": (3, 3.3)}, 64, limits={"phase": (3.05, None)})


def test_the_indices_of_a_phase_near_half_a_turn():
    ranks = sc.sensitivity(pointer, {"turn": math.pi}, {"turn": "±0.02", "lead": (-0.01, 0.01)}, "phase")
    np.testing.assert_allclose(ranks.first_order, [0.8, 0.2], atol=1e-3)
    assert abs(ranks.elasticity[0]) == pytest.approx(1)
    with pytest.warns(sc.ValidityWarning, match="over a whole turn"):
        sc.sensitivity(pointer, {}, {"turn": (0, 7)}, "phase", 64)


def test_a_constraint_across_half_a_turn():
    best = sc.optimise(pointer, {}, {"turn": (2, 5)}, None, "turn", {"phase": ("170 deg", "190 deg")})
    assert (degrees(best.turn), degrees(best.phase)) == pytest.approx((190, -170))


def test_an_angle_that_may_point_anywhere_has_no_bound():
    lead = np.radians([179.9, -179.9, 180, 30])
    best = sc.optimise(pointer, {"lead": lead}, {"turn": ("-180 deg", "180 deg")}, maximise="reach")
    np.testing.assert_allclose(np.exp(1j * (best.turn + lead)), 1, atol=1e-6)
    measured = xr.DataArray(np.cos(lead - 0.001), {"lead": lead}, name="reach")
    assert sc.fit(pointer, {}, {"turn": (0, "360 deg")}, measured).turn == pytest.approx(2 * math.pi - 0.001)


@pytest.mark.parametrize("is_unwrapped", [False, True])
def test_a_fit_to_a_phase_of_many_turns(is_unwrapped):
    gain = np.linspace(1, 200, 150)
    phase = 0.7 * gain + 0.05 * np.random.default_rng(0).normal(size=gain.size)
    measured = xr.DataArray(phase if is_unwrapped else np.angle(np.exp(1j * phase)), {"gain": gain}, name="phase")
    result = sc.fit(pointer, {}, {"turn": (0.1, 2)}, measured)
    assert result.turn_error == pytest.approx(0.05 / np.linalg.norm(gain), rel=0.1)
    assert abs(result.turn - 0.7) < 3 * result.turn_error


def test_the_printed_statistics_of_a_phase(cli):
    line = ["frequency=100MHz", "inner_radius=1mm", "shield_radius=2.3mm", "shield_thickness=1mm", "length=1.498"]
    options = ["--vary", "length=+-1%", "--outputs", "far_voltage_phase", "--units", "far_voltage_phase=deg"]
    _, printed, _ = cli("sample", "coax", *line, *options)
    deviation = next(row for row in printed.splitlines() if "standard deviation" in row)
    assert float(deviation.split()[-1]) == pytest.approx(1.8 / math.sqrt(3), rel=0.01)
