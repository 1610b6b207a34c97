"""Samples that stream into a file, in one part or in many."""

import contextlib
import tracemalloc
import warnings

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.design import sample
from sweepcore.engine import plan, stream
from tests.design.test_many_parameters import COAX, WORDS, plain

pytestmark = pytest.mark.filterwarnings("error")
CALL = "coax", COAX | {"frequency": [1e6, 1e9], "inner_diameter": [8e-4, 9e-4]}, {"inner_diameter": "±3%"}, 250
LIMITS = {"characteristic_impedance": (49, 51)}


@pytest.fixture(params=[250, 64], ids=["one part", "four parts"])
def small_parts(request, monkeypatch):
    for name in ("_FEWEST_A_PART", "_MOST_A_PART"):
        monkeypatch.setattr(sample, name, request.param)
    monkeypatch.setattr(plan, "_CHUNK_POINTS", 100)


@pytest.mark.usefixtures("small_parts")
def test_the_file_is_the_result_in_memory(tmp_path):
    fractions = []
    with sc.sample(*CALL, limits=LIMITS, to=tmp_path / "a.nc", progress=fractions.append) as streamed:
        xr.testing.assert_identical(streamed, sc.sample(*CALL, limits=LIMITS))
    assert fractions == sorted(fractions)
    assert fractions[-1] == pytest.approx(1)
    assert [path.name for path in tmp_path.iterdir()] == ["a.nc"]


@pytest.mark.usefixtures("small_parts")
def test_a_stopped_sample_shows_its_work_and_resumes(tmp_path, monkeypatch):
    def stop(fraction):
        if fraction > 0.7:
            raise KeyboardInterrupt

    options, whole = {"outputs": "resistance", "limits": LIMITS}, sc.sample(*CALL, outputs="resistance", limits=LIMITS)
    with contextlib.suppress(KeyboardInterrupt):
        sc.sample(*CALL, **options, to=tmp_path / "a.nc", progress=stop)
    so_far = sc.load(tmp_path / "a.nc", partial=True)
    is_done = so_far.resistance.notnull()
    assert 0.4 < is_done.mean() < 0.9
    assert so_far.share_within.isnull().all()
    for name in ("resistance", "inner_radius"):
        np.testing.assert_array_equal(so_far[name].where(is_done), whole[name].where(is_done))

    written, write = [], stream.Writer.write

    def counted(writer, name, region, values):
        written.append(values.size)
        write(writer, name, region, values)

    monkeypatch.setattr(stream.Writer, "write", counted)
    with sc.sample(*CALL, **options, to=tmp_path / "a.nc") as resumed:
        xr.testing.assert_identical(resumed, whole)
    left = sum(written)
    sc.sample(*CALL, **options, to=tmp_path / "b.nc").close()
    assert left < 0.5 * (sum(written) - left)


@pytest.mark.usefixtures("small_parts")
def test_the_warnings_count_all_the_parts(tmp_path):
    call = "coax", COAX | {"frequency": 1e11}, {"inner_diameter": (2.1e-3, 4.1e-3), "eps_r": "±1%"}, 250
    told = []
    for path in (None, tmp_path / "a.nc"):
        with pytest.warns((sc.ImpossibleWarning, sc.ValidityWarning)) as caught:
            samples = sc.sample(*call, limits=LIMITS, to=path).compute()
        told.append([str(warning.message) for warning in caught])
        assert (samples.eps_r_insulator == "PE").all()
    assert told[0] == told[1]
    assert len(told[0]) == 3


@pytest.mark.usefixtures("small_parts")
def test_each_sample_has_its_materials_name(tmp_path):
    call = "coax", COAX | {"frequency": 1e8, "eps_r": ["PE", "PTFE"]}, {"eps_r": "±1%", "conductivity": "±1%"}, 250
    with sc.sample(*call, outputs="attenuation", to=tmp_path / "a.nc") as streamed:
        assert streamed.eps_r_insulator.dims == streamed.eps_r.dims == ("sample", "eps_r_nominal")
        xr.testing.assert_identical(streamed, sc.sample(*call, outputs="attenuation"))


def test_the_memory_does_not_grow_with_the_count(tmp_path):
    peaks = []
    sc.sample(plain, {"b": 0}, {"a": (0, 1)}, 2, to=tmp_path / "a.nc").close()  # compiles and imports
    for count in (2**18, 2**20):
        tracemalloc.start()
        with sc.sample(
            plain, {}, {"a": (0, 1), "b": (0, 1)}, count, 0, "total", {"total": (1, 2)}, to=tmp_path / "a.nc"
        ) as samples:
            assert samples.share_within == pytest.approx(0.5, abs=0.01)
            assert samples.sel(sample=count).total == (samples.a[-1] + samples.b[-1])
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_a_slip_in_the_units_comes_before_the_work(cli):
    options = ["--vary", "eps_r=+-1%", "--limit", "resistance=0:9", "--units", "attenuation=dB/100m", "-o", "a.nc"]
    status, _, errors = cli("sample", *WORDS, *options)
    assert (status, "is given" in errors) == (2, False)
    with pytest.raises(FileNotFoundError):
        sc.load("a.nc")


def test_the_samples_csv_is_a_table_of_designs(cli):
    cli("sample", *WORDS, "--vary", "inner_diameter=+-1%", "--count", "4", "--outputs", "resistance", "-o", "a.csv")
    with warnings.catch_warnings(action="ignore"):  # that the numbers and the outputs are left out
        assert cli("sweep", "coax", "--designs", "a.csv", "--outputs", "resistance", "-o", "a.nc")[0] == 0
    samples = sc.sample("coax", COAX, {"inner_diameter": "±1%"}, 4)
    np.testing.assert_allclose(sc.load("a.nc").resistance, samples.resistance)
