"""A point of a range is the number that its value gives when it is typed alone."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sweepcore as sc
from sweepcore.declaration import Parameter
from sweepcore.inputs.parameters import read_input


def read(text, units):
    return read_input(Parameter("value", units), text).data


@given(st.integers(-9999, 9999), st.integers(-999, 999).filter(bool), st.integers(3, 200), st.integers(0, 4))
def test_linear_points_are_the_nearest_floats(start, step, count, decimals):
    ends = (f"{end}e-{decimals} mil" for end in (start, start + step * (count - 1)))
    exact = [Fraction(start + step * index, 10**decimals) * Fraction(254, 10**7) for index in range(count)]
    assert read("{}:{}:{}".format(*ends, count), "m").tolist() == list(map(float, exact))


@given(st.integers(1, 999), st.integers(1, 10**9), st.integers(3, 150))
def test_logarithmic_points_are_the_nearest_floats(start, stop, count):
    with mpmath.workdps(50):
        exact = [1000 * start * (mpmath.mpf(stop) / start) ** (mpmath.mpf(n) / (count - 1)) for n in range(count)]
        assert read(f"{start}kHz:{stop}kHz:{count}:log", "Hz").tolist() == list(map(float, exact))


@pytest.mark.parametrize(
    ("text", "units", "typed"),
    [
        ("0:330deg:34", "rad", [f"{10 * n} deg" for n in range(34)]),
        ("-5ns:25ns:301", "s", [f"{n - 50}e-1 ns" for n in range(301)]),
        ("0:2pi:9", "rad", [f"{n}/4 pi" for n in range(9)]),
        ("2mm:2m:4:log", "m", ["2 mm", "20 mm", "200 mm", "2 m"]),
        ("1/3:1:3", "1", ["1/3", "2/3", "1"]),
        ("1e300:1e-300:3:log", "1", ["1e300", "1", "1e-300"]),
    ],
)
def test_points_equal_typed_values(text, units, typed):
    assert read(text, units).tolist() == read(typed, units).tolist()


def test_a_long_range_is_exact_throughout():
    np.testing.assert_array_equal(read("0:300m:300001", "m"), np.arange(300001) / 1000)
    np.testing.assert_array_equal(read("1:1e8:160001:log", "1")[::20000], 10.0 ** np.arange(9))


def test_results_over_two_ranges_align():
    short, long = (sc.bent_pair(angle=angles, length=1, spacing=0.02) for angles in ("0:330deg:34", "0:350deg:36"))
    assert len(np.union1d(short.angle, long.angle)) == 36
    assert (short.delta_inductance - long.delta_inductance).size == 34
    assert short.angle[9] == np.pi / 2
