"""Every case can be computed again from its file, and grown from a part of itself."""

import xarray as xr

import sweepcore as sc
from tests.matrix.cases import CASES
from tests.matrix.test_routes import (
    accuracy,
    assert_as_called,
    assert_close,
    each_case,
    expected,
    heard,
    parameters,
    pieces,  # noqa: F401
)


@each_case
def test_a_saved_result_is_computed_again(name, tmp_path):
    case, (wanted, _) = CASES[name], expected(name)
    sc.save(wanted, tmp_path / "a.nc")
    assert_as_called(
        name, *heard(lambda: sc.sweep(case.model, sc.read_parameters(tmp_path / "a.nc"), case.outputs or None))
    )


def assert_as_one_sweep(name, extended, told):
    wanted, wanted_told = expected(name)
    wanted = wanted.sortby([dim for dim in wanted.dims if wanted[dim].dtype.kind == "f"])
    for dim in {"method", "shape"} & wanted.sizes.keys():  # words stay in the order in which they came
        extended = extended.isel({dim: [list(extended[dim].values).index(word) for word in wanted[dim].values]})
    xr.testing.assert_identical(xr.Dataset(coords=extended.coords), xr.Dataset(coords=wanted.coords))
    assert list(extended) == list(wanted)
    for key, variable in wanted.items():
        assert extended[key].attrs == variable.attrs
        assert_close(extended[key].transpose(*variable.dims), variable, accuracy(wanted))
    assert told.keys() <= wanted_told.keys()


def possible_part(case, cut):
    """The sweep over some of each list's values: the first choice of them of which any point can exist."""
    for turn in range(3):
        part = {
            key: cut(values[turn % len(values) :] + values[: turn % len(values)]) for key, values in case.swept.items()
        }
        try:
            return heard(lambda part=part: sc.sweep(case.model, parameters(case) | part, case.outputs or None))[0]
        except sc.ParameterError:
            continue
    raise AssertionError("no part of the case is possible")


@each_case
def test_one_point_grows_into_the_grid(name):
    case = CASES[name]
    point = possible_part(case, lambda values: values[0])
    assert_as_one_sweep(name, *heard(lambda: sc.extend(point, case.swept)))


@each_case
def test_a_file_grows_in_small_chunks(name, pieces, tmp_path):  # noqa: F811
    case = CASES[name]
    sc.save(possible_part(case, lambda values: values[::2]), file := tmp_path / "a.nc")
    extended, told = heard(lambda: sc.extend(file, case.swept, to=file).load())
    assert_as_one_sweep(name, extended, told)
    assert {key: extended[key].dims for key in extended} == {key: each.dims for key, each in expected(name)[0].items()}
