"""The cache of compiled kernels."""

import shutil
from pathlib import Path

import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.kernels import cache
from tests.examples import SWEEPS, run_python, start_python

pytestmark = pytest.mark.slow

SPEED = """
        import sweepcore as sc
        print(sc.sweep("bent_pair", {"angle": 1, "length": 1, "spacing": 1}, "max_frequency").max_frequency.item())
"""
SWEEP = """
import logging, sys, sweepcore as sc
logging.basicConfig(level="INFO", stream=sys.stdout)
print(float(sc.bent_pair(angle=1, length=1, spacing=0.02).delta_inductance) < 0)
"""


def test_a_second_process_compiles_nothing(tmp_path):
    assert "compiling" in run_python(SWEEP, tmp_path, NUMBA_CACHE_DIR=str(tmp_path))
    assert run_python(SWEEP, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)) == "True\n"


def test_it_runs_with_no_writable_folder(tmp_path):
    read_only = "import tempfile\ndef deny(*_, **__): raise PermissionError\ntempfile.TemporaryFile = deny\n"
    assert run_python(read_only + SWEEP, tmp_path) == "True\n"


def test_an_edit_to_another_file_reaches_a_cached_kernel(tmp_path):
    shutil.copytree(Path(sc.__file__).parent, tmp_path / "sweepcore", ignore=shutil.ignore_patterns("__pycache__"))
    assert float(run_python(SPEED, tmp_path)) == 299_792_458 / 20
    constants = tmp_path / "sweepcore/kernels/constants.py"
    constants.write_text(constants.read_text().replace("299_792_458.0", "20.0"))
    assert float(run_python(SPEED, tmp_path)) == 1


def test_a_failed_write_leaves_no_old_code_in_use(tmp_path):
    shutil.copytree(Path(sc.__file__).parent, tmp_path / "sweepcore", ignore=shutil.ignore_patterns("__pycache__"))
    full_disk = """
        from numba.core import caching
        def fail(*_): raise OSError(28, "No space left on device")
        caching.IndexDataCacheFile._save_data = fail"""
    run_python(SPEED, tmp_path)
    constants = tmp_path / "sweepcore/kernels/constants.py"
    constants.write_text(constants.read_text().replace("299_792_458.0", "20.0"))
    assert float(run_python(full_disk + SPEED, tmp_path)) == 1
    assert float(run_python(SPEED, tmp_path)) == 1
    for index in tmp_path.rglob("*.nbi"):
        index.write_bytes(b"")
    assert float(run_python(SPEED, tmp_path)) == 1


def test_the_fingerprint_covers_tables(tmp_path):
    prints = []
    for folder in (tmp_path / "a", tmp_path / "b"):
        folder.mkdir()
        shutil.copy(Path(cache.__file__).with_name("bessel.py"), folder)
        (folder / "bessel_table.npy").write_text(folder.name)
        prints.append(cache.fingerprint(folder / "bessel.py"))
    assert prints[0] != prints[1]


def test_every_model_runs_uncompiled(tmp_path):
    code = """
        import sweepcore as sc
        from tests.kernels.test_jit import corner
        for name in sc.models.FUNCTIONS:
            sc.save(corner(name), f"{name}.nc")
    """
    run_python(code, tmp_path, NUMBA_DISABLE_JIT="1")
    for name in SWEEPS:
        xr.testing.assert_allclose(sc.load(tmp_path / f"{name}.nc"), corner(name), rtol=1e-6, atol=1e-22)


def corner(name):
    """A model's example with only the last value of each list, but every method."""
    lists = {key: value for key, value in SWEEPS[name].items() if isinstance(value, list) and key != "method"}
    return sc.sweep(
        name, SWEEPS[name] | {key: value[-1] for key, value in lists.items() if not isinstance(value[0], dict)}
    )


def test_python_is_told_of_the_compiling(tmp_path):
    told = [start_python(SPEED, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)).communicate()[1] for _ in range(2)]
    assert [each.count("compiling") for each in told] == [1, 0]


CHANGES = {
    "the cache's classes": "del numba.core.caching.IndexDataCacheFile",
    "the cache's fields": "numba.core.caching.FunctionCache.__init__ = lambda *_: None",
    "the options": "numba.core.cpu.CPUTargetOptions = object",
    "a stand-in's type": "numba.typeof = None",
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_changed_private_interface_costs_only_speed_and_is_told_once(change, tmp_path):
    code = f"""
        import numba, numba.core.caching
        {change}
        import sweepcore as sc
        print(sc.sweep("busbar_pair", dict(width=1, height=1, spacing=2, length=9), "inductance").inductance.item())
        print(sc.model(None, dict(y="1"))(lambda a, b: a * b)(a=2, b=3).to_dataarray().item())
    """
    printed, errors = start_python(code, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)).communicate()
    wanted = sc.busbar_pair(width=1, height=1, spacing=2, length=9).inductance.item()
    assert list(map(float, printed.split())) == pytest.approx([wanted, 6], rel=1e-12), errors
    assert errors.count("Numba has changed a private interface") == 1
