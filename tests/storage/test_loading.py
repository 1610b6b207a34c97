"""A result that stays in its file: replaced, shared between threads, or still being written."""

import os
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.engine import plan
from sweepcore.storage import handles, library
from tests.engine.test_stream import LARGE, interrupt
from tests.examples import PAIR, run_python

OTHER = PAIR | {"length": [7, 8, 9]}


@pytest.mark.parametrize("how", ["closed", "evicted", "pickled"])
def test_a_result_never_shows_a_later_sweep(how, tmp_path, monkeypatch):
    first = sc.sweep("bent_pair", PAIR, to=tmp_path / "a.nc")
    if how == "closed":
        first.close()
    elif how == "pickled":
        first = pickle.loads(pickle.dumps(first))
    else:
        monkeypatch.setattr(handles, "_MOST_OPEN", 1)
    later = sc.sweep("bent_pair", OTHER, to=tmp_path / "a.nc")
    with pytest.raises(sc.FileFormatError, match="replaced"):
        first.load()
    xr.testing.assert_identical(later, sc.bent_pair(**OTHER))


def test_a_closed_result_reads_its_own_file_again(tmp_path):
    with sc.sweep("bent_pair", PAIR, to=tmp_path / "a.nc") as streamed:
        pass
    xr.testing.assert_identical(streamed, sc.bent_pair(**PAIR))


def replace_on_opening(monkeypatch, source, times, after):
    """Another program puts a copy of `source` in a file's place just before, or just after, each of its openings."""
    open_file, remaining = library.open_file, iter(range(times))

    def overtaken(path):
        opened = open_file(path) if after else None
        if next(remaining, None) is not None:
            os.replace(shutil.copy(source, path.with_name("copy.nc")), path)
        return opened if after else open_file(path)

    monkeypatch.setattr(library, "open_file", overtaken)


@pytest.mark.parametrize("after", [False, True])
@pytest.mark.parametrize("stays_in_file", [False, True])
def test_a_file_replaced_while_it_is_opened_gives_the_new_result(after, stays_in_file, tmp_path, monkeypatch):
    sc.save(sc.bent_pair(**PAIR), tmp_path / "a.nc")
    sc.save(later := sc.bent_pair(**OTHER), tmp_path / "b.nc")
    replace_on_opening(monkeypatch, tmp_path / "b.nc", 1, after)
    xr.testing.assert_identical(sc.load(tmp_path / "a.nc", lazy=stays_in_file), later)


def test_a_file_that_never_rests_is_named(tmp_path, monkeypatch):
    sc.save(sc.bent_pair(**PAIR), tmp_path / "a.nc")
    replace_on_opening(monkeypatch, tmp_path / "a.nc", 10**6, after=True)
    with pytest.raises(sc.FileFormatError, match="keeps changing"):
        sc.load(tmp_path / "a.nc")


def test_threads_save_and_read_at_once(tmp_path):
    code = f"""
        from concurrent.futures import ThreadPoolExecutor
        import sweepcore as sc
        streamed, whole = sc.sweep("bent_pair", {PAIR}, to="a.nc"), sc.bent_pair(**{PAIR})
        def work(number):
            if number % 2:
                sc.save(whole, f"{{number % 8}}.nc")
                return sc.load(f"{{number % 8}}.nc").identical(whole)
            rows = [(streamed.isel(angle=k % 4), whole.isel(angle=k % 4)) for k in range(20)]
            return all((one.delta_inductance.values == other.delta_inductance.values).all() for one, other in rows)
        print(all(ThreadPoolExecutor(4).map(work, range(120))))
    """
    assert run_python(code, tmp_path) == "True\n"


def test_a_stopped_sweep_shows_what_is_done(cli):
    interrupt(Path("a.nc"), LARGE)
    with pytest.raises(FileNotFoundError, match="partial=True"):
        sc.load("a.nc")
    part, whole = sc.load("a.nc", partial=True).delta_inductance, sc.bent_pair(**LARGE).delta_inductance
    assert 0.2 < part.notnull().mean() < 0.9
    xr.testing.assert_identical(part, whole.where(part.notnull()))
    assert cli("plot", "a.nc")[0] == 2
    assert cli("plot", "a.nc", "--partial", "--at", "spacing=1mm")[0] == 0


def test_readers_do_not_disturb_a_running_sweep(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "_CHUNK_POINTS", 16)
    monkeypatch.setattr("sweepcore.engine.stream._CHECKPOINT_SECONDS", 0)
    grid, held, seen = PAIR | {"length": "1:2:24"}, [], []

    def look(done):
        if 0 < done < 1:
            held.append(sc.load(tmp_path / "a.nc", lazy=True, partial=True))
            seen.append(held[-1].delta_inductance.values)

    whole = sc.bent_pair(**grid)
    streamed = sc.sweep("bent_pair", grid, to=tmp_path / "a.nc", progress=look).load()
    xr.testing.assert_allclose(streamed, whole, rtol=1e-12, atol=0)
    assert len({np.isnan(values).sum() for values in seen}) > 3
    assert all(((values == streamed.delta_inductance.values) | np.isnan(values)).all() for values in seen)
    xr.testing.assert_identical(sc.load(tmp_path / "a.nc", partial=True), streamed)
