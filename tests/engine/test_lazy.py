"""Dask, on a real cluster of processes on loopback."""

import math
import os
import signal
import sys

import cloudpickle
import pytest
import xarray as xr
from distributed import Client, LocalCluster, as_completed, futures_of

import sweepcore as sc
from sweepcore.engine import plan
from tests.cli.test_design import write_models
from tests.examples import PAIR, SWEEPS

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client


@pytest.mark.parametrize("name", SWEEPS)
def test_lazy_equals_eager(name, client):
    lazy = sc.sweep(name, SWEEPS[name], lazy=True)
    assert all(variable.chunks is not None for variable in lazy.data_vars.values())
    eager = sc.sweep(name, SWEEPS[name])
    # Processes that compile separately may fuse other multiplications, which moves the last digit.
    xr.testing.assert_allclose(computed := lazy.compute(), eager, rtol=1e-12, atol=0)
    xr.testing.assert_identical(computed.isnull(), eager.isnull())
    assert computed.attrs == eager.attrs


def test_many_chunks(monkeypatch):
    monkeypatch.setattr(plan, "_CHUNK_POINTS", 1)
    lazy = sc.sweep("bent_pair", PAIR, lazy=True)
    assert lazy.delta_inductance.data.npartitions > 1
    xr.testing.assert_identical(lazy.compute(scheduler="threads"), sc.bent_pair(**PAIR))


def test_a_users_model(client, tmp_path):
    @sc.model({"radius": "m"}, {"area": "m^2"})
    def disc(radius):
        return 3.0 * radius**2

    with sc.sweep(disc, {"radius": [1, 2]}, lazy=True, to=tmp_path / "a.nc") as streamed:
        assert streamed.area.compute(scheduler="sync").values.tolist() == [3, 12]


def test_the_command_line_takes_a_scheduler(client, cli):
    words = ["angle=0,1,2,3", "length=1,2,5", "spacing=10mm,20mm", "--scheduler", client.scheduler.address]
    assert cli("sweep", "bent_pair", *words, "-o", "a.nc")[0] == 0
    xr.testing.assert_identical(sc.load("a.nc"), sc.bent_pair(**PAIR))


def test_a_file_of_models_travels_to_the_workers(client, cli, tmp_path):
    own = write_models(tmp_path / "mine")
    assert cli("sweep", "disc", "radius=1,2", *own, "--scheduler", client.scheduler.address, "-o", "a.nc")[0] == 0
    assert sc.load("a.nc").area.values.tolist() == pytest.approx([math.pi, 4 * math.pi])


def test_a_worker_killed_mid_run(client):
    grid = {"angle": "0:6:200", "length": "1:2:500", "spacing": "1mm:2mm:500"}
    victim = next(iter(client.run(os.getpid).values()))
    pending = client.persist(sc.sweep("bent_pair", grid, lazy=True).delta_inductance.min("spacing").data)
    next(as_completed(futures_of(pending)))
    os.kill(victim, signal.SIGKILL)
    assert (pending.compute() == sc.bent_pair(**grid).delta_inductance.min("spacing").values).all()


def test_a_missing_extra_gives_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "dask.array", None)
    with pytest.raises(ImportError, match=r"pip install.*\[dask\]"):
        sc.sweep("bent_pair", PAIR, lazy=True)


def test_a_worker_of_another_release_is_refused(monkeypatch):
    ds = sc.sweep("bent_pair", {"angle": [1, 2], "length": 1, "spacing": 0.02}, lazy=True)
    sent = cloudpickle.dumps(ds)
    monkeypatch.setattr("sweepcore.engine.plan.__version__", "0.0.1")
    with pytest.raises(sc.ParameterError, match=r"a worker has sweepcore 0\.0\.1"):
        cloudpickle.loads(sent)
