"""Constraints that are swept, limits and their units, and what a share or an index counts."""

import math

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from tests.design.test_many_parameters import COAX, TURN, WORDS, ishigami, plain

pytestmark = pytest.mark.filterwarnings("error")
SQUARE = {"a": (-3, 3), "b": (-3, 3)}


@pytest.mark.parametrize(
    ("constraint", "dim"),
    [
        ([1, 2, 3], "total_target"),
        ("1:3:3", "total_target"),
        (np.array([1, 3]), "total_target"),
        (([1, 3], None), "total_limit"),
        (("1:3:3", 9), "total_limit"),
        ((xr.DataArray([1, 3], dims="spec"), None), "spec"),
    ],
)
def test_a_swept_constraint(constraint, dim):
    best = sc.optimise(plain, {"c": [1, 2]}, SQUARE, "square", subject_to={"total": constraint})
    assert best.square.dims == ("c", dim)
    total = best["total_limit" if dim == "spec" else dim]
    np.testing.assert_allclose(best.square, (total**2 / (1 + best.c**2)).T, rtol=1e-6)


def test_a_list_of_two_is_still_a_range():
    assert sc.optimise(plain, {}, SQUARE, "square", subject_to={"total": [1, 3]}).square == pytest.approx(0.5)


def test_a_constraint_along_the_grid_with_a_gap():
    needed = xr.DataArray([1, np.nan, 3], {"c": [1.0, 2, 3]})
    with pytest.warns(sc.ImpossibleWarning, match="1 of 3 points.*limits are NaN"):
        best = sc.optimise(plain, {"c": [1, 2, 3]}, SQUARE, "square", subject_to={"total": (needed, None)})
    np.testing.assert_allclose(best.square, [0.5, np.nan, 0.9], rtol=1e-6)
    with pytest.raises(sc.ParameterError, match="other labels along 'c'"):
        sc.optimise(plain, {"c": [1, 2, 4]}, SQUARE, "square", subject_to={"total": needed})


def test_both_ends_swept():
    with pytest.warns(sc.ImpossibleWarning, match="1 of 4 points"):
        best = sc.optimise(plain, {}, SQUARE, "square", subject_to={"total": ([1, 3], [2, 4])})
    assert best.square.dims == ("total_lower_limit", "total_upper_limit")
    np.testing.assert_allclose(best.square, [[0.5, 0.5], [np.nan, 4.5]], rtol=1e-6)


@pytest.mark.parametrize(("text", "name"), [("50,75", "target"), ("50:75:2", "target"), ("50,75:", "limit")])
def test_swept_constraints_on_the_command_line(text, name, cli):
    options = ["--unknown", "inner_diameter=0.1mm:3mm", "--maximise", "inner_diameter", "-o", "a.nc"]
    assert cli("optimise", *WORDS, *options, "--subject-to", f"characteristic_impedance={text}")[::2] == (0, "")
    best = sc.load("a.nc")
    assert best[f"characteristic_impedance_{name}"].values.tolist() == [50, 75]
    np.testing.assert_allclose(best.characteristic_impedance, [50, 75], rtol=1e-6)


@pytest.mark.parametrize("limit", [(None, 20), ":0.2", (None, [20, 30])])
def test_a_limit_on_attenuation_without_a_unit_is_doubted(limit):
    with pytest.warns(sc.InputWarning, match="no unit, so it is read in nepers a metre"):
        sc.optimise("coax", COAX, {"inner_radius": (1e-4, 1e-3)}, "attenuation", subject_to={"attenuation": limit})
    assert sc.sample("coax", COAX, {"eps_r": "±1%"}, 2, limits={"attenuation": (0, "1 Np/m")}).share_within == 1


def test_a_samples_limits_are_not_swept():
    with pytest.raises(sc.ParameterError, match="one value or None for each end"):
        sc.sample(plain, {"b": 0}, {"a": (0, 1)}, limits={"total": (None, [1, 2])})


def test_a_sample_counts_the_entry_that_is_picked():
    call = {"frequency": 0, "wires": sc.row(3, "3 mm", "0.5 mm"), "tolerance": 1e-3}
    one_wire = 1 / (5.8e7 * math.pi * 0.25e-6)
    question = "multiwire", call, {"conductivity": "±1%"}, 16, 0, "resistance", {"resistance": (None, one_wire)}
    assert sc.sample(*question, at={"row": 1, "col": 2}).share_within == 0.5
    assert sc.sample(*question).share_within.values.tolist() == [[0, 0.5], [0.5, 0]]


def test_a_sample_that_cannot_exist_keeps_no_limit_on_any_output():
    hollow = COAX | {"bore_radius": 4e-4, "eps_r": [2, 3]}
    with pytest.warns(sc.ImpossibleWarning):
        samples = sc.sample("coax", hollow, {"bore_radius": "±25%"}, 64, limits={"capacitance": (0, 1)})
    assert samples.share_impossible.values.tolist() == [0.25, 0.25]
    assert samples.share_within.values.tolist() == [0.75, 0.75]


def test_the_errors_of_the_indices_hold_for_every_seed():
    """The third argument has no effect by itself. Some scrambles miss that by far more than most do."""
    for seed in range(30):
        ranks = sc.sensitivity(ishigami, {}, dict.fromkeys("abc", TURN), "y", seed=seed).sel(parameter="c")
        assert abs(ranks.first_order) < 3 * ranks.first_order_error < 0.1


def test_a_sensitivity_holds_its_nominal_design():
    call = COAX | {"inner_diameter": ["0.8 mm", "0.9 mm"]}
    ranks = sc.sensitivity("coax", call, {"inner_diameter": "±1%", "shield_radius": (1e-3, 3e-3)}, "capacitance", 64)
    np.testing.assert_allclose([ranks.inner_diameter_nominal, 2 * ranks.inner_radius], [[8e-4, 9e-4]] * 2)
    assert ranks.shield_radius == 2e-3


def test_noise_has_no_indices():
    """Nothing arrives within 10 ns."""
    step = {name: COAX[name] for name in list(COAX)[1:]} | {"time": [1e-8, 4e-8], "rise_time": 2e-9, "length": 5}
    with pytest.warns(sc.ValidityWarning, match="does not vary at 1 point"):
        ranks = sc.sensitivity("coax_step", step, {"inner_diameter": "±2%"}, "far_voltage", 64)
    assert ranks.total_order.notnull().values.tolist() == ranks.elasticity.notnull().values.tolist() == [[False, True]]
