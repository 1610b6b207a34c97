"""Wires on one line take a solver of their own for the capacitance. The general one must agree with it."""

import cmath
import inspect

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweepcore as sc
from sweepcore.kernels.multiwire import geometry, in_line
from tests.models.multiwire import built_peer
from tests.models.multiwire.test_cable import error

pytestmark = pytest.mark.filterwarnings("error::sweepcore.ValidityWarning")
NUDGE = 1e-10  # m, which is off the line. By symmetry it changes the capacitance only by its square


def random_row(random, count, angle):
    """Unequal jacketed wires on a line through the origin, some of them touching, and a bore that holds them."""
    radius = random.uniform(0.2e-3, 0.6e-3, count)
    outer = radius * random.uniform(1.3, 2.5, count)
    gaps = random.choice([0, 1e-4, 1e-3], count - 1)
    along = np.cumsum([0, *(outer[:-1] + outer[1:] + gaps)])
    along -= along[-1] * random.uniform(0.3, 0.7)
    places = along * cmath.exp(1j * angle)
    wires = [
        {
            "x": places[k].real,
            "y": places[k].imag,
            "radius": radius[k],
            "insulation_thickness": outer[k] - radius[k],
            "insulation_eps_r": random.uniform(1.5, 5),
            "insulation_loss_tangent": random.uniform(0, 0.02),
        }
        for k in range(count)
    ]
    return wires, (abs(along) + outer).max() * random.choice([1.001, 1.3])


def nudged(wires, angle):
    """The same wires, with the first one a little off their line."""
    step = 1j * NUDGE * cmath.exp(1j * angle)
    return [wires[0] | {"x": wires[0]["x"] + step.real, "y": wires[0]["y"] + step.imag}, *wires[1:]]


def complex_capacitance(wires, bore=0.0, **more):
    shield = {"shield_radius": bore, "shield_thickness": 1e-4} if bore else {}
    ds = sc.sweep("multiwire", {"frequency": 1e6, "wires": wires, **shield, **more}, ["capacitance", "conductance"])
    return ds.capacitance.values - 1j * ds.conductance.values / (2e6 * np.pi)


def is_in_line(wires, bore):
    x, y, radius = (built_peer.column(wires, key) for key in ("x", "y", "radius"))
    expansion = geometry.choose_terms(x, y, radius, bore, True, 1e-9, 1)
    line_through = inspect.unwrap(in_line.line_through)  # in Python, which spares compiling it
    return len(line_through(expansion, np.empty(0)).pivots) > 0


@settings(max_examples=25)
@given(seed=st.integers(0, 2**32), count=st.integers(2, 5), angle=st.floats(0, 6.3), has_shield=st.booleans())
def test_wires_in_line_agree_with_wires_just_off_it(seed, count, angle, has_shield):
    # Two wires in the open are always in line, so the open rows have one more.
    wires, bore = random_row(np.random.default_rng(seed), count + (not has_shield), angle)
    bore = bore if has_shield else 0.0
    off_line = nudged(wires, angle)
    assert is_in_line(wires, bore)
    assert not is_in_line(off_line, bore)
    fast, general = complex_capacitance(wires, bore), complex_capacitance(off_line, bore)
    assert error(fast.real, general.real) < 1e-9
    assert error(fast.imag, general.imag) < 1e-9


@pytest.mark.parametrize("count", [1, 2, 3])
def test_wires_in_line_agree_with_an_independent_solver(count):
    wires, bore = random_row(np.random.default_rng(count), count + 1, angle=0.7)
    wires = wires[:count]
    expected = built_peer.capacitance(wires, 1.3 * bore, order=90, modes=200)
    computed = complex_capacitance(wires, 1.3 * bore)
    assert error(computed.real, expected.real) < 1e-8
    assert error(computed.imag, expected.imag) < 1e-8


def test_a_wire_and_its_image_meet_the_formula_for_a_plane():
    wire = {"x": 0.3, "y": 1.1e-3, "radius": 1e-3}
    capacitance = complex_capacitance([wire], plane_conductivity=3e7).real.item()
    assert capacitance == pytest.approx(2 * np.pi * built_peer.EPS0 / np.arccosh(1.1), rel=1e-9, abs=0)


def test_cables_of_a_sweep_leave_nothing_behind_in_their_common_memory():
    def row(thickness):
        return sc.row(3, "2 mm", 0.3e-3, insulation_thickness=thickness, insulation_eps_r=3)

    thicknesses = [0.1e-3, 0.7e-3, 0.4e-3]  # whose systems differ in size
    alone = [complex_capacitance(row(thickness), 4e-3) for thickness in thicknesses]
    np.testing.assert_array_equal(complex_capacitance(row(thicknesses), 4e-3), alone)
