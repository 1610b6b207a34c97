"""Long frequency sweeps, which are fitted to a few dozen solutions."""

import numpy as np
import pytest

import sweepcore as sc
from sweepcore.kernels.multiwire import rational
from sweepcore.models.multiwire import bands
from tests.models.multiwire.test_built import NESTED, sheathed
from tests.models.multiwire.test_cable import CABLES, error

BAND = np.geomspace(1, 1e9, 400)
FURTHER = {
    "nested": {"wires": NESTED},
    "pair": {"wires": sc.row(2, 3e-3, 1e-3)},
    "buried": {"wires": [*sheathed(0, -1000), *sheathed(90, -1020)], "earth_resistivity": 100},
}


@pytest.fixture
def solved(monkeypatch):
    """The number of frequencies in each solution, with a fit for any cable, however quick."""
    counts, solve = [], bands._solve
    monkeypatch.setattr(bands, "_FITTING", 0)
    monkeypatch.setattr(bands, "_solve", lambda *given: counts.append(len(given[3])) or solve(*given))
    return counts


def assert_within(cable, frequency, tolerance):
    outputs = ["resistance", "inductance", *["shield_resistance"] * ("shield_radius" in cable)]
    fitted, exact = (
        sc.sweep("multiwire", {"frequency": frequency, **cable, "tolerance": each}, outputs)
        for each in (tolerance, 1e-12)
    )
    for name in outputs[:2]:
        assert error(fitted[name], exact[name]) < tolerance
    for name in outputs[2:]:
        assert (abs(fitted[name] - exact[name]) / exact.resistance.max(["row", "col"])).max() < tolerance


@pytest.mark.parametrize("tolerance", [1e-4, 1e-9])
@pytest.mark.parametrize("name", ["mixed", "steel pipe", "foil", "unequal", *FURTHER])
def test_a_fit_meets_the_tolerance_at_every_frequency(name, tolerance, solved):
    assert_within((CABLES | FURTHER)[name], BAND if name != "buried" else BAND / 1e3, tolerance)
    assert 0 < sum(solved) < len(BAND) / 2


def test_two_fits_that_agree_by_chance_are_not_enough(solved, monkeypatch):
    fit = rational._fit
    monkeypatch.setattr(rational, "_fit", lambda samples, first: fit(samples, 1 if first == 2 else first))
    monkeypatch.setattr(rational, "_SURPRISE", np.inf)  # so that only the fits' agreement guards the result
    assert_within(CABLES["steel pipe"], BAND, 1e-9)
    assert 0 < sum(solved) < len(BAND) / 2


def test_frequencies_in_any_order_with_0_hz_and_repeats(solved):
    frequency = np.random.default_rng(0).permutation([0, 5e6, *np.linspace(0, 1e8, 301)])
    assert_within(CABLES["mixed"] | {"shield_thickness": [1e-4, 5e-4]}, frequency, 1e-9)
    assert 0 < sum(solved) < len(frequency)


def test_a_fit_that_fails_gives_way_to_direct_solutions(solved, monkeypatch):
    monkeypatch.setattr(rational, "_AGREEMENT", 0)
    assert_within(CABLES["mixed"], BAND, 1e-9)
    assert solved[-1] == len(BAND)


def test_a_function_with_a_jump_is_not_passed_as_fitted():
    def solve(frequency):
        values = np.column_stack([1 + (frequency > 3e4), 1 / (1 + frequency**2)])
        return values, np.ones_like(values)

    found = rational.interpolate(BAND, solve, 1e-9)
    assert found is None or (found[1] | (abs(found[0] - solve(BAND)[0]).max(axis=1) < 1e-8)).all()


def test_coupling_through_a_screen_has_no_floor(solved):
    screen = {"x": -2e-3, "y": 0, "radius": 1.5e-3, "bore_radius": 1.3e-3, "phase": "ground"}
    wires = [{"x": -2e-3, "y": 0, "radius": 4e-4}, {"x": 2e-3, "y": 0, "radius": 4e-4}, screen]
    cable = {"wires": wires, "shield_radius": 5e-3, "shield_thickness": 2e-4, "outputs": "resistance"}
    fitted, exact = (sc.multiwire(frequency=BAND / 50, **cable, tolerance=each) for each in (1e-7, 1e-12))
    assert 0 < sum(solved) < len(BAND)
    np.testing.assert_allclose(fitted.resistance[-50:, 0, 1], exact.resistance[-50:, 0, 1], rtol=0.02, atol=1e-15)
