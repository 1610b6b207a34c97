"""The direct solution at one frequency, and the store that the geometries of a call share."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import sweepcore as sc
from sweepcore.kernels.busbar import eddy, section, store
from tests.models.busbar.test_eddy import PAIR, bar
from tests.models.multiwire.test_cable import error

pytestmark = pytest.mark.filterwarnings("error::sweepcore.ValidityWarning")


def random_bars(seed, count):
    random = np.random.default_rng(seed)
    return [
        bar(22 * k, random.choice([0, 7]), *random.uniform([4, 10], [20, 60]), conductivity=random.uniform(2e7, 6e7))
        for k in range(count)
    ]


def spy(module, name):
    return mock.patch.object(module, name, wraps=getattr(module, name))


@settings(max_examples=20)
@given(seed=st.integers(0, 2**32), count=st.integers(2, 3), frequency=st.sampled_from([0, 1e-6, 50, 400]))
def test_one_frequency_is_solved_directly_and_agrees_with_the_modes(seed, count, frequency):
    bars = random_bars(seed, count)
    with spy(eddy, "reduce_to_modes") as reduce_to_modes:
        direct = sc.busbars(frequency=frequency, bars=bars)
        assert not reduce_to_modes.called
        # A second, lower frequency leaves the unknowns as they are.
        by_modes = sc.busbars(frequency=[frequency, frequency / 2 or 1e-9], bars=bars).isel(frequency=0)
        assert reduce_to_modes.called
    for name in ("resistance", "inductance"):
        assert error(direct[name], by_modes[name]) < 1e-7
        assert (direct[name].values == direct[name].values.T).all()


def test_a_large_section_takes_the_modes_at_one_frequency(monkeypatch):
    direct = sc.busbars(frequency=400, bars=PAIR)
    monkeypatch.setattr(eddy, "MOST_DIRECT", 10)
    with spy(np.linalg, "solve") as solve:
        by_modes = sc.busbars(frequency=400, bars=PAIR)
    assert not solve.called
    assert_allclose(direct.resistance, by_modes.resistance, rtol=1e-7)


def test_a_direct_solution_that_misses_the_tolerance_is_not_returned(monkeypatch):
    monkeypatch.setattr(section, "MOST_UNKNOWNS", 12)
    with pytest.warns(sc.ValidityWarning, match="tolerance"):
        sc.busbars(frequency=1e4, bars=PAIR)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("bar2_x", [0.012, 0.02, 0.021, 0.3]),
        ("bar2_y", [0, 0.01, 0.2]),
        ("bar2_height", [0.05, 0.1, 0.11]),
        ("bar2_conductivity", [1e5, 2e5, 5.8e7]),  # the first two have the same profiles
        ("tolerance", [1e-3, 2e-3, 1e-4]),
    ],
)
def test_geometries_that_share_a_store_give_what_each_gives_alone(name, values):
    together = sc.sweep("busbars", {"frequency": 50, "bars": PAIR, name: values})
    alone = [sc.sweep("busbars", {"frequency": 50, "bars": PAIR, name: value}) for value in values]
    for output in ("resistance", "inductance"):
        assert_allclose(together[output], [ds[output] for ds in alone], rtol=1e-7)


def test_a_store_serves_one_call_only():
    counts = []
    for _ in range(2):
        with spy(section, "find_profiles") as find_profiles:
            sc.busbars(frequency=50, bars=PAIR, bar2_x=np.linspace(0.03, 0.1, 40))
        counts.append(find_profiles.call_count)
    assert counts == [2, 2]  # a width and a height


def test_a_full_store_drops_what_was_used_least_recently(monkeypatch):
    monkeypatch.setattr(store, "MOST_BYTES", 1e6)
    shared = store.Store()
    often = shared.fetch("often", lambda: np.zeros(10_000))
    first = shared.fetch("first", lambda: np.zeros(10_000))
    for key in range(30):
        shared.fetch(key, lambda: (np.zeros(5000), [np.zeros(5000)]))
        assert shared.fetch("often", list) is often
        assert shared.bytes <= 1e6
    assert shared.fetch("first", lambda: np.zeros(10_000)) is not first
