"""Users' own models."""

import math

import numpy as np
import pytest
import scipy.special
import xarray as xr

import sweepcore as sc
from sweepcore.calls.registry import find_model


@sc.model(
    {"radius": {"units": "m", "above": 0}, "bore": "m", "conductivity": "S/m", "strands": {"integer": True}},
    {"resistance": "ohm/m", "area": "m^2"},
    impossible={"the bore is wider than the wire": lambda bore, radius: bore >= radius},
)
def tube(radius, bore=0.0, conductivity="copper", strands=1):
    area = 0.0
    for _ in range(strands):
        area += math.pi * (radius**2 - bore**2)
    return 1 / (conductivity * area), area


def test_it_behaves_like_a_built_in_model(tmp_path):
    parameters = {"radius": ["1 mm", "2 mm"], "strands": [1, 7], "temperature": 70}
    ds = tube(**parameters)
    xr.testing.assert_allclose(ds.resistance, 1.195 / (5.8e7 * np.pi * ds.radius**2 * ds.strands))
    with sc.sweep(tube, parameters, to=tmp_path / "a.nc") as streamed:
        xr.testing.assert_identical(streamed, ds)
    assert sc.plot(ds).axes


def test_limits_and_conditions():
    with pytest.raises(sc.ParameterError, match="radius = 0"):
        tube(radius=0)
    with pytest.warns(sc.ImpossibleWarning, match="bore is wider"):
        assert tube(radius=[1, 3], bore=2).area.isnull().values.tolist() == [True, False]


def _plain(x):
    return x


@pytest.mark.parametrize(
    ("function", "advice"),
    [
        (lambda x: _plain(x), "_plain .* @numba.njit"),
        (lambda x: scipy.special.j0(x), "SciPy"),
        (lambda x: (x, x), "return 1"),
    ],
)
def test_a_function_that_does_not_compile_gets_advice(function, advice):
    with pytest.raises(sc.ModelError, match=advice):
        sc.model(outputs={"y": "1"})(function)(x=1)


def test_the_fingerprint_follows_constants():
    def fingerprint(factor):
        return find_model(sc.model(outputs={"y": "1"})(lambda x: factor * x)).fingerprint()

    assert fingerprint(2.0) == fingerprint(2.0) != fingerprint(3.0)


def test_a_grid_of_any_shape_reaches_the_function_point_by_point():
    @sc.model({"a": "1", "b": "1", "c": "1", "d": "1"}, {"digits": "1", "last": "1"})
    def place(a, b, c, d):
        return ((a * 1e3 + b) * 1e3 + c) * 1e3 + d, d

    ds = place(a=range(7), b=5, c=range(611), d=xr.DataArray(np.arange(21).reshape(3, 7), dims=("e", "a")))
    assert (ds.digits == ((ds.a * 1e3 + 5) * 1e3 + ds.c) * 1e3 + ds.d).all()
    assert (ds["last"] == ds.d).all()
    # Lines that are shorter than a tile, as long and longer, beside another axis of the same length.
    for line in (2, 40, 1023, 1024, 1025):
        ds = place(a=range(3), b=5, c=range(min(line, 40)), d=range(line))
        assert (ds.digits == ((ds.a * 1e3 + 5) * 1e3 + ds.c) * 1e3 + ds.d).all()
