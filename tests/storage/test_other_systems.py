"""Windows and macOS, simulated by their documented behaviour."""

import os
from collections import namedtuple
from pathlib import Path

import filelock
import netCDF4
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.engine import stream
from sweepcore.storage import files, handles
from tests.examples import PAIR


@pytest.fixture
def held(monkeypatch):
    """Files that another program has open. Windows renames over none of them, nor over our own open ones."""
    paths, replace = set(), os.replace

    def refusing(source, target):
        if {Path(source), Path(target)} & (paths | {path for path, _ in handles._OPEN.values()}):
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr(files, "_PAUSES", (0, 0))
    return paths


def test_an_open_file_is_refused_before_the_work(held, tmp_path, monkeypatch):
    sc.save(sc.bent_pair(**PAIR), tmp_path / "a.nc")
    held.add(tmp_path / "a.nc")
    monkeypatch.setattr(stream, "filled_chunks", lambda *_: pytest.fail("computed"))
    with pytest.raises(PermissionError, match="open in another program"):
        sc.sweep("bent_pair", PAIR, to=tmp_path / "a.nc")


def test_our_own_reader_lets_go(held, tmp_path):
    first = sc.sweep("bent_pair", PAIR, to=tmp_path / "a.nc")
    assert sc.sweep("bent_pair", PAIR | {"length": 9}, to=tmp_path / "a.nc").length == 9
    with pytest.raises(sc.FileFormatError, match="replaced"):
        first.load()


def test_the_lock_is_not_deleted_while_held(tmp_path, monkeypatch):
    locks, unlink, make = [], Path.unlink, filelock.FileLock
    monkeypatch.setattr(filelock, "FileLock", lambda path: locks.append(make(path)) or locks[-1])

    def refusing(path, **options):
        if path.name == "lock" and locks[0].is_locked:
            raise PermissionError(13, "in use")
        unlink(path, **options)

    monkeypatch.setattr(Path, "unlink", refusing)
    sc.sweep("bent_pair", PAIR, to=tmp_path / "a.nc").close()
    assert [path.name for path in tmp_path.iterdir()] == ["a.nc"]


def test_a_folder_beyond_ascii(tmp_path, monkeypatch):
    opening = netCDF4.Dataset

    class AsciiOnly(type):
        """Stands in for the class. A true subclass of it may crash the garbage collector."""

        def __instancecheck__(cls, instance):
            return isinstance(instance, opening)

        def __call__(cls, path, *rest, **options):
            if not str(path).isascii():
                raise FileNotFoundError(2, "No such file or directory")
            return opening(path, *rest, **options)

    monkeypatch.setattr(netCDF4, "Dataset", AsciiOnly("Dataset", (), {}))
    (folder := tmp_path / "Piątek").mkdir()
    with sc.sweep("bent_pair", PAIR, to=folder / "żyła.nc") as streamed:
        sc.save(streamed, folder / "b.nc")
    xr.testing.assert_identical(sc.load(folder / "b.nc"), sc.bent_pair(**PAIR))


def test_a_system_that_reserves_no_space(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "posix_fallocate", raising=False)
    xr.testing.assert_identical(sc.sweep("bent_pair", PAIR, to=tmp_path / "a.nc"), sc.bent_pair(**PAIR))
    monkeypatch.setattr("shutil.disk_usage", lambda _: namedtuple("Usage", "free")(100))
    with pytest.raises(OSError, match=r"[1-9]\d* bytes is needed, and 100 bytes is free"):
        sc.sweep("bent_pair", PAIR, to=tmp_path / "b.nc")


def test_a_look_at_unfinished_work_takes_no_lock(tmp_path, monkeypatch):
    """On Windows, HDF5's lock would stop the writer."""
    fcntl = pytest.importorskip("fcntl")
    monkeypatch.setattr(files, "move_into_place", failing_for(tmp_path / "a.nc", files.move_into_place))
    with pytest.raises(KeyboardInterrupt):
        sc.sweep("bent_pair", PAIR, to=tmp_path / "a.nc")
    with sc.load(tmp_path / "a.nc", lazy=True, partial=True) as ds, (tmp_path / "a.nc.partial/data.nc").open() as file:
        assert ds.delta_inductance.notnull().all()
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def failing_for(path, move):
    def moving(source, target):
        if target == path:
            raise KeyboardInterrupt
        move(source, target)

    return moving
