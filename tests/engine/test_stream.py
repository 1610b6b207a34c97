"""Streaming: identical to memory, and resumable after any interruption."""

import errno
import signal

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.engine import plan, stream
from sweepcore.storage import netcdf
from tests.examples import PAIR, start_python

LARGE = {"angle": "0:6:64", "length": "1:2:400", "spacing": "1mm:2mm:400"}


@pytest.fixture
def computed(monkeypatch):
    """The chunks that this process streams."""
    streamed, filled_chunks = [], stream.filled_chunks

    def noted(*given):
        for filled in filled_chunks(*given):
            streamed.append(filled.chunk)
            yield filled

    monkeypatch.setattr(stream, "filled_chunks", noted)
    return streamed


def interrupt(path, parameters):
    def stop(done):
        if done > 0.4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sc.sweep("bent_pair", parameters, to=path, progress=stop)


def test_a_finished_stream_leaves_only_its_file(tmp_path):
    sc.sweep("bent_pair", PAIR, to=tmp_path / "a.nc").close()
    assert [path.name for path in tmp_path.iterdir()] == ["a.nc"]


def test_work_of_an_edited_function_is_not_resumed(tmp_path, monkeypatch):
    def scaled(factor):
        @sc.model(outputs={"y": "1"})
        def line(x):
            return factor * x

        return line

    def stop(done):
        if done > 0.4:
            raise KeyboardInterrupt

    monkeypatch.setattr(plan, "_CHUNK_POINTS", 16)
    with pytest.raises(KeyboardInterrupt):
        sc.sweep(scaled(2.0), {"x": range(1, 101)}, to=tmp_path / "a.nc", progress=stop)
    assert sc.load(tmp_path / "a.nc", partial=True).y[0] == 2
    with sc.sweep(scaled(3.0), {"x": range(1, 101)}, to=tmp_path / "a.nc") as streamed:
        assert (streamed.y == 3 * streamed.x).all()


@pytest.mark.slow
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_killed_sweep_resumes(how, tmp_path, computed):
    path, earlier = tmp_path / "a.nc", sc.bent_pair(**PAIR)
    sc.save(earlier, path)
    code = f"""
        import signal, time, sweepcore as sc
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def report(done):
            time.sleep(0.3)
            if done > 0.7:
                print("late", flush=True)
                time.sleep(300)
        sc.sweep("bent_pair", {LARGE}, to="a.nc", progress=report)
    """
    process = start_python(code, tmp_path)
    try:
        assert process.stdout.readline() == "late\n"
        with pytest.raises(FileExistsError, match="already writing"):
            sc.sweep("bent_pair", LARGE, to=path)
    finally:
        process.send_signal(getattr(signal, how))
        process.communicate()
    xr.testing.assert_identical(sc.load(path), earlier)
    with sc.sweep("bent_pair", LARGE, to=path) as resumed:
        missing = len(computed)
        with sc.sweep("bent_pair", LARGE, to=tmp_path / "b.nc") as unbroken:
            xr.testing.assert_identical(resumed, unbroken)
    assert 0 < missing < len(computed) - missing


def test_a_full_disk_resumes(tmp_path, monkeypatch, computed):
    updating = netcdf.fill

    def filling(*given):
        if len(computed) == 4:
            raise OSError(errno.ENOSPC, "No space left on device")
        return updating(*given)

    monkeypatch.setattr(netcdf, "fill", filling)
    with pytest.raises(OSError, match="No space"):
        sc.sweep("bent_pair", LARGE, to=tmp_path / "a.nc")
    with sc.sweep("bent_pair", LARGE, to=tmp_path / "a.nc") as resumed:
        xr.testing.assert_identical(resumed, sc.bent_pair(**LARGE))
    assert computed[4] == computed[3]


def test_other_parameters_are_not_mixed_in(tmp_path):
    interrupt(tmp_path / "a.nc", LARGE)
    other = LARGE | {"length": "1:3:400"}
    with sc.sweep("bent_pair", other, to=tmp_path / "a.nc") as streamed:
        xr.testing.assert_identical(streamed, sc.bent_pair(**other))


def test_another_version_starts_afresh(tmp_path, monkeypatch, computed):
    interrupt(tmp_path / "a.nc", LARGE)
    before = len(computed)
    monkeypatch.setattr(stream, "__version__", "99")
    sc.sweep("bent_pair", LARGE, to=tmp_path / "a.nc").close()
    assert computed[before] == computed[0]


def test_labels_of_any_kind_are_streamed(tmp_path):
    labels = {"day": np.array(["2026-01-01", "2026-01-02"], "M8[ns]"), "spare": ("day", [True, False])}
    parameters = PAIR | {"length": xr.DataArray([1, 2], labels, "day")}
    with sc.sweep("bent_pair", parameters, to=tmp_path / "a.nc") as streamed:
        xr.testing.assert_identical(streamed, sc.bent_pair(**parameters))
