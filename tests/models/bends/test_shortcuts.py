"""The quick ways to a bent cable's inductance, each against the general way on both sides of its condition."""

import math

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sweepcore as sc
from sweepcore.kernels.bends import arc_table, disc_rules, volume
from sweepcore.kernels.bends.arc import bending_integral
from tests.models.bends import volume_reference
from tests.models.bends.chen_reference import eq21
from tests.models.bends.test_arc import COAX

pytestmark = pytest.mark.filterwarnings("ignore::sweepcore.ValidityWarning")
STEP = 1e-9  # to either side of a bound, relative to it
ANGLES = st.floats(1, 2 * math.pi)


def along_designs(**columns):
    return {name: xr.DataArray(values, dims="design") for name, values in columns.items()}


def test_sorted_designs_agree_with_the_integral_itself():
    random = np.random.default_rng(0)
    count = 10_000  # which is several tiles
    angle = random.uniform(0, 2 * math.pi, count)
    angle[::7] = 2 * math.pi * (1 - 0.5 ** random.integers(0, 16, len(angle[::7])))  # the bands' edges, and beyond
    angle[::101] = 2 * math.pi
    length = 10 ** random.uniform(-2, 2, count)
    ratio = 10 ** random.uniform(-4, 0, count)
    ds = sc.sweep("bent_pair", along_designs(angle=angle, length=length, spacing=ratio * length), threads=1)
    scale = 4e-7 * length * ratio**2
    integrals = np.array([bending_integral(*design) for design in zip(angle, ratio, strict=True)])
    # Near a closed ring the integral crosses zero, between values of a hundred and more.
    np.testing.assert_allclose(ds.delta_inductance / scale, integrals, rtol=1e-9, atol=1e-9)
    for index in (1, 5000, 9998):
        expected = eq21(angle[index], length[index], ratio[index] * length[index])
        assert ds.delta_inductance[index].item() == pytest.approx(expected, rel=1e-9, abs=0)


@given(st.lists(st.floats(0, 6), min_size=1, max_size=4, unique=True), st.floats(-4, -1))
def test_short_rows_agree_with_long_ones(angles, exponent):
    spacings = np.logspace(exponent, exponent + 1, arc_table.LONG_ROW)
    long, short = (
        sc.bent_pair(angle=angles, length=1, spacing=row).delta_inductance for row in (spacings, spacings[1:])
    )
    np.testing.assert_allclose(short, long[:, 1:], rtol=1e-11, atol=1e-22)


def test_the_disc_rules_hold_a_discs_moments():
    first, second, height, weight = disc_rules.within_a_wire()
    assert weight.sum() == pytest.approx(1, abs=1e-8)
    assert weight @ (first * second) ** 2 == pytest.approx(1 / 16, abs=1e-6)
    # Maxwell's geometric mean distance of a disc from itself is exp(-1/4) of its radius.
    assert weight @ np.log(np.hypot(first - second, height)) == pytest.approx(-1 / 4, abs=1e-6)
    # That of two discs is the distance of their centres.
    first, second, height, weight = disc_rules.between_wires()
    assert weight @ np.log(np.hypot(first - second, height + 2.5)) == pytest.approx(math.log(2.5), abs=1e-5)


def assert_agree_across(model, inside, outside):
    """The two cables all but coincide, so they differ only as their rules do."""
    roomy, general = (
        sc.sweep(model, cable | {"method": "volume"}).delta_inductance.item() for cable in (inside, outside)
    )
    assert roomy == pytest.approx(general, rel=2e-5, abs=0)


def pair(angle, tightness, spacing):
    return {"angle": angle, "length": angle / tightness, "wire_radius": 1.0, "spacing": spacing}


def coax(angle, tightness, bore, wall):
    shape = {"inner_radius": 1 / bore, "shield_radius": 1.0, "shield_thickness": wall}
    return {"angle": angle, "length": angle * (1 + wall) / tightness, **shape}


@given(ANGLES, st.floats(1e-3, volume.ROOMY_PAIR_TIGHTNESS - STEP), st.floats(volume.ROOMY_SPACING + STEP, 30))
def test_a_roomy_pair_agrees_with_the_general_rules_at_each_bound(angle, tightness, spacing):
    steps = (STEP, -STEP)
    assert_agree_across("bent_pair", *(pair(angle, tightness, volume.ROOMY_SPACING + step) for step in steps))
    assert_agree_across("bent_pair", *(pair(angle, volume.ROOMY_PAIR_TIGHTNESS - step, spacing) for step in steps))


@given(
    ANGLES,
    st.floats(1e-3, volume.ROOMY_COAX_TIGHTNESS - STEP),
    st.floats(volume.ROOMY_SHIELD + STEP, 20),
    st.floats(0, volume.ROOMY_WALL - STEP),
)
def test_a_roomy_coax_agrees_with_the_general_rules_at_each_bound(angle, tightness, bore, wall):
    steps = (STEP, -STEP)
    assert_agree_across("bent_coax", *(coax(angle, volume.ROOMY_COAX_TIGHTNESS - step, bore, wall) for step in steps))
    assert_agree_across("bent_coax", *(coax(angle, tightness, volume.ROOMY_SHIELD + step, wall) for step in steps))
    assert_agree_across("bent_coax", *(coax(angle, tightness, bore, volume.ROOMY_WALL - step) for step in steps))


@pytest.mark.parametrize(
    ("model", "terms", "cable"),
    [
        ("bent_pair", volume_reference.pair_terms, {"spacing": 0.013, "wire_radius": 0.005}),
        (
            "bent_coax",
            volume_reference.coax_terms,
            {"inner_radius": 0.005, "shield_radius": 0.01, "shield_thickness": 0.003},
        ),
    ],
)
@pytest.mark.parametrize(("angle", "length"), [(0.3, 3), (5, 0.2)])
def test_a_roomy_cable_agrees_with_an_independent_integral(model, terms, cable, angle, length):
    computed = sc.sweep(model, cable | {"angle": angle, "length": length, "method": "volume"}).delta_inductance
    expected = volume_reference.loop_change(angle, length, terms(**cable), volume_reference.along_the_cable(8))
    assert computed.item() == pytest.approx(expected, rel=2e-5, abs=0)


def test_the_volume_integral_is_smooth_enough_to_interpolate():
    # The rules round the axis gain steps along these lengths. Jumps would stand out of a polynomial.
    logarithm = np.linspace(math.log(0.2), math.log(10), 200)
    ds = sc.bent_coax(angle=3, length=np.exp(logarithm), **COAX, method="volume")
    changes = np.log(-ds.delta_inductance.values)
    assert abs(np.polynomial.Chebyshev.fit(logarithm, changes, 16)(logarithm) - changes).max() < 1e-5
