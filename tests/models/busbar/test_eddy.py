import numpy as np
import pytest
from numpy.testing import assert_allclose

import sweepcore as sc
from sweepcore.kernels.busbar import section
from sweepcore.kernels.constants import MU0
from tests.models.busbar.references import extrapolated_impedance

pytestmark = pytest.mark.filterwarnings("error::sweepcore.ValidityWarning")


def bar(x, y, width, height, **fields):
    """Sizes in millimetres."""
    return {"x": x / 1e3, "y": y / 1e3, "width": width / 1e3, "height": height / 1e3, **fields}


def impedance(ds):
    return ds.resistance + 2j * np.pi * ds.frequency * ds.inductance


def assert_same_line(one, other, tolerance):
    for name in ("resistance", "inductance"):
        assert_allclose(one[name], other[name], rtol=tolerance)


PAIR = [bar(0, 0, 10, 100), bar(20, 0, 10, 100)]
UNEQUAL = [bar(0, 0, 8, 30), bar(13, 12, 6, 10, conductivity=3.5e7), bar(-5, -25, 25, 4)]


@pytest.mark.parametrize(("height", "spacing"), [(100, 20), (1e4, 10), (0.01, 10), (10, 1e5)])
def test_direct_current_equals_the_pair(height, spacing):
    ds = sc.busbars(frequency=[0, 50], bars=[bar(0, 0, 10, height), bar(spacing, 0, 10, height)]).isel(frequency=0)
    pair = sc.busbar_pair(width=0.01, height=height / 1e3, spacing=spacing / 1e3, length=1)
    assert_allclose(ds.inductance, pair.inductance.item(), rtol=1e-8)
    assert_allclose(ds.resistance, 2 / (5.8e7 * 1e-5 * height), rtol=1e-13)


def test_unequal_bars_agree_with_extrapolated_plain_cells():
    found = impedance(sc.busbars(frequency=800, bars=UNEQUAL, tolerance=1e-6)).values
    expected = extrapolated_impedance(UNEQUAL, 800)
    assert_allclose(found.real, expected.real, rtol=5e-6)
    assert_allclose(found.imag, expected.imag, rtol=5e-6)


@pytest.mark.parametrize(
    "bars",
    [PAIR, [bar(0, 0, 5, 40), bar(5, 12, 5, 8)], [bar(0, 0, 100, 0.1), bar(20, 0.5, 50, 0.2)]],
    ids=["facing", "touching", "foils"],
)
def test_each_tolerance_is_met_at_every_frequency(bars):
    ds = sc.busbars(frequency=[0, *np.geomspace(10, 1e5, 13)], bars=bars, tolerance=[1e-2, 1e-3, 1e-4, 1e-6])
    for name in ("resistance", "inductance"):
        assert (abs(ds[name] / ds[name].sel(tolerance=1e-6, drop=True) - 1) < ds.tolerance).all()
    assert (ds.resistance.diff("frequency") > 0).all()
    assert (ds.inductance.diff("frequency") < 0).all()


def test_wide_plates_tend_to_the_one_dimensional_solution():
    k = np.sqrt(2j * np.pi * 2e4 * MU0 * 5.8e7)
    expected = 2 * k / np.tanh(k * 1e-3) / 5.8e7 + 2j * np.pi * 2e4 * MU0 * 1e-3
    ds = sc.busbars(frequency=2e4, bars=[bar(0, 0, 10_000, 1), bar(0, 2, 10_000, 1)])
    assert_allclose(10 * impedance(ds), expected, rtol=1e-3)


def test_touching_parts_of_one_phase_act_as_one_bar():
    parts = [bar(20, 20, 10, 60, phase="N"), bar(0, 0, 10, 100), bar(20, -30, 10, 40, phase="N")]
    assert_same_line(*(sc.busbars(frequency=[0, 2e3], bars=bars, tolerance=1e-5) for bars in (parts, PAIR)), 1e-5)


def test_rows_follow_the_phases_first_appearance():
    bars = [bar(20 * i, 0, 10, 10 * (i + 1), phase=phase) for i, phase in enumerate(["b", 1, "a", "b", 1])]
    own = 1 / (5.8e7 * 1e-4 * np.array([1 + 4, 3]))
    assert_allclose(sc.busbars(frequency=0, bars=bars).resistance, np.diag(own) + 1 / (5.8e7 * 7e-4))


def test_turning_moving_and_scaling_leave_the_inductance():
    moved = [
        each | {"x": 5 - 2 * each["y"], "y": 2 * each["x"], "width": 2 * each["height"], "height": 2 * each["width"]}
        for each in UNEQUAL
    ]
    before, after = sc.busbars(frequency=4e3, bars=UNEQUAL), sc.busbars(frequency=1e3, bars=moved)
    assert_allclose(after.inductance, before.inductance, rtol=1e-4)
    assert_allclose(4 * after.resistance, before.resistance, rtol=1e-4)


def test_a_swept_field_and_the_resistance_ratio():
    bars = [PAIR[0], PAIR[1] | {"x": [0.005, 0.02]}]
    with pytest.warns(UserWarning, match="bars 1 and 2 overlap"):
        ds = sc.sweep("busbars", {"frequency": [0, 400], "bars": bars}, outputs=["resistance_ratio"])
    alone = sc.busbars(frequency=[0, 400], bars=PAIR).resistance.squeeze()
    assert ds.resistance_ratio.isel(bar2_x=0).isnull().all()
    assert_allclose(ds.resistance_ratio.isel(bar2_x=1).squeeze(), alone / alone[0])


@pytest.mark.parametrize(
    ("bars", "cause"),
    [
        ([*PAIR, bar(24, 50, 5, 5)], "bars 2 and 3 overlap"),
        ([each | {"phase": "a"} for each in PAIR], "same phase"),
        ([bar(20 * i, 0, 10, 10) for i in range(49)], "48"),
        ([PAIR[0], bar(1e12, 0, 1, 1)], "origin"),
    ],
)
def test_bad_bars_are_refused(bars, cause):
    with pytest.raises(sc.ParameterError, match=cause):
        sc.busbars(frequency=50, bars=bars)


def test_a_tolerance_out_of_reach_warns(monkeypatch):
    with pytest.warns(sc.ValidityWarning, match="tolerance"):
        sc.busbars(frequency=50, bars=PAIR, tolerance=1e-13)
    monkeypatch.setattr(section, "MOST_UNKNOWNS", 40)
    with pytest.warns(sc.ValidityWarning, match=r"\b1 point"):
        sc.busbars(frequency=[0, 1e5], bars=PAIR)


def test_density_carries_the_currents_and_the_losses():
    currents = np.array([100, 60 * np.exp(2j)])
    bars = [UNEQUAL[0] | {"current": 100}, UNEQUAL[1] | {"current": 60, "current_phase": 2}, UNEQUAL[2]]
    nodes, weights = np.polynomial.legendre.leggauss(40)
    losses = 0
    for each, current in zip(bars, [*currents, -currents.sum()], strict=True):
        x, y = each["x"] + each["width"] / 2 * nodes, each["y"] + each["height"] / 2 * nodes
        ds = sc.busbar_current_density(x=x, y=y, frequency=2e3, bars=bars)
        areas = np.outer(weights, weights) * each["width"] * each["height"] / 4
        assert_allclose((areas * ds.current_density * np.exp(1j * ds.phase)).sum(), current, rtol=1e-4)
        losses += (areas * ds.current_density**2).sum() / each.get("conductivity", 5.8e7)
    resistance = sc.busbars(frequency=2e3, bars=UNEQUAL, tolerance=1e-4).resistance.values
    assert_allclose(losses, (currents.conj() @ resistance @ currents).real, rtol=1e-4)


def test_direct_current_is_uniform_up_to_the_surface_and_zero_outside():
    bars = [PAIR[0] | {"current": 2}, PAIR[1]]
    ds = sc.busbar_current_density(x=[-0.005, 0.001, 0.01, 0.025], y=0.05, frequency=0, bars=bars)
    assert_allclose(ds.current_density * np.cos(ds.phase), [2e3, 2e3, 0, -2e3])


def test_density_meets_its_tolerance():
    grid = {"x": np.linspace(-0.005, 0.005, 41), "y": np.linspace(0.04, 0.05, 41)}
    bars = [PAIR[0] | {"current": 1}, PAIR[1]]
    ds = sc.busbar_current_density(**grid, frequency=1e4, bars=bars, tolerance=[1e-2, 1e-3])
    rough, fine = (ds.current_density * np.exp(1j * ds.phase)).transpose("tolerance", ...).values
    assert abs(rough - fine).max() < 1e-2 * abs(fine).max()


@pytest.mark.parametrize(("currents", "cause"), [((0, 0), "none has a current"), ((1, 1), "sum to zero")])
def test_currents_must_be_given_and_balance(currents, cause):
    bars = [each | {"current": current} for each, current in zip(PAIR, currents, strict=True)]
    with pytest.raises(sc.ParameterError, match=cause):
        sc.busbar_current_density(x=0, y=0, frequency=50, bars=bars)


@pytest.mark.slow
def test_the_density_holds_its_tolerance_at_a_shared_corner():
    bars = [bar(0, 0, 10, 100, current=1), bar(10, 0, 10, 100)]
    ds = sc.busbar_current_density(bars=bars, frequency=1e7, x=0.005, y=0.05, tolerance=1e-3)
    assert ds.phase % np.pi == pytest.approx(0.78633, abs=1e-3)


def test_equal_numbers_are_one_phase_and_lookalikes_warn():
    def line(first, second):
        bars = [bar(0, 0, 5, 5, phase=first), bar(10, 0, 5, 5, phase=second), bar(20, 0, 5, 5)]
        return sc.busbars(frequency=50, bars=bars)

    assert line(1, 1.0).sizes["row"] == 1
    assert line("1.1", "1.10").sizes["row"] == 2
    for other in ("L1 ", "l1"):
        with pytest.warns(sc.InputWarning, match="separate"):
            assert line("L1", other).sizes["row"] == 2
