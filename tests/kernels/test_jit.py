"""The cache of compiled kernels."""

import ast
import os
import shutil
import sys
import textwrap
import time
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.kernels import cache
from tests.examples import SWEEPS, run_python, start_python

pytestmark = pytest.mark.slow

LIMIT = 299_792_458 / 20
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


def installed(folder):
    shutil.copytree(Path(sc.__file__).parent, folder / "sweepcore", ignore=shutil.ignore_patterns("__pycache__"))
    return folder


def speed_and_notice(folder, code=SPEED, **environment):
    printed, errors = start_python(code, folder, NUMBA_CACHE_DIR="", **environment).communicate()
    return float(printed), "compiling" in errors


@pytest.mark.skipif(sys.platform != "linux", reason="only there does a variable name the user's cache folder")
def test_installations_share_a_cache_that_is_never_stale(tmp_path):
    one, other, home = installed(tmp_path / "one"), installed(tmp_path / "other"), {"XDG_CACHE_HOME": str(tmp_path)}
    assert [speed_and_notice(each, **home) for each in (one, other)] == [(LIMIT, True), (LIMIT, False)]
    constants = other / "sweepcore/kernels/constants.py"
    constants.write_text(constants.read_text().replace("299_792_458.0", "20.0"))
    assert [speed_and_notice(each, **home) for each in (other, one)] == [(1, True), (LIMIT, False)]
    for file in (tmp_path / "sweepcore").glob("*.kernel"):
        file.write_bytes(file.read_bytes()[:-9])
    assert speed_and_notice(one, **home)[0] == LIMIT


@pytest.mark.parametrize("denied", ["mkdir", "write_bytes"])
def test_it_runs_with_no_writable_folder_and_on_a_full_disk(denied, tmp_path):
    code = f"import pathlib\ndef deny(*_, **__): raise OSError\npathlib.Path.{denied} = deny\n{textwrap.dedent(SPEED)}"
    assert float(run_python(code, tmp_path, NUMBA_CACHE_DIR=str(tmp_path))) == LIMIT
    assert not list(tmp_path.rglob("*.kernel"))


def test_processes_that_start_together_leave_one_copy(tmp_path):
    processes = [start_python(SPEED, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(3)]
    assert [float(each.communicate()[0]) for each in processes] == [LIMIT] * 3
    assert [path.suffix for path in (tmp_path / "sweepcore").iterdir() if path.suffix != ".lock"] == [".kernel"]


def test_a_helper_compiles_what_its_caller_has_not_reached(tmp_path):
    code = """
        import sweepcore as sc
        from sweepcore.engine.compiling import jobs_of_calls, side_by_side
        from sweepcore.kernels import jit
        pair = {"angle": 1, "length": 1, "spacing": 0.1, "wire_radius": 0.01}
        jobs = jobs_of_calls([(sc.bent_pair._model, pair, ["straight_inductance"])] * 2)
        with side_by_side(lambda: jobs, helpers=1, shows_bar=False):
            sc.sweep("bent_pair", pair, "max_frequency")
            assert jit.LISTENERS[0]._processes[0].wait(100) == 0
        jit.LISTENERS.append(print)
        sc.sweep("bent_pair", pair, "straight_inductance")
    """
    assert run_python(code, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)) == ""


def test_compile_reaches_every_kernel_that_the_models_call(tmp_path):
    code = """
        import warnings
        from sweepcore.cli.compile import compile
        from sweepcore.kernels.jit import _Kernel
        from sweepcore.models import BUILT_IN
        from tests.matrix.test_routes import CASES, sweep
        warnings.simplefilter("ignore")
        called, call = set(), _Kernel.__call__
        _Kernel.__call__ = lambda kernel, *given, **named: called.add(kernel) or call(kernel, *given, **named)
        compile()
        compiled = {(kernel, each) for kernel in called for each in kernel._for_python.signatures}
        for case in CASES.values():
            if case.model in BUILT_IN:
                sweep(case)
        used = {(kernel, each) for kernel in called for each in kernel._for_python.signatures}
        print([(kernel.__name__, each) for kernel, each in used - compiled])
    """
    assert run_python(code, tmp_path).splitlines()[-1] == "[]"


def test_the_cache_prunes_only_its_own_old_files(tmp_path, monkeypatch):
    days = {"a" * 40 + ".kernel": 0, "b" * 40 + ".kernel": 10, "c" * 40 + ".kernel": 100, "a" * 40 + ".lock": 2}
    for name, age in (days | {"notes.kernel": 999}).items():
        (tmp_path / name).write_text("0123456789")
        os.utime(tmp_path / name, (0, time.time() - 86_400 * age))
    cache.prune(tmp_path)
    assert sorted(path.name[0] for path in tmp_path.iterdir()) == ["a", "b", "n"]
    monkeypatch.setattr(cache, "MOST_BYTES", 15)
    cache.prune(tmp_path)
    assert sorted(path.name[0] for path in tmp_path.iterdir()) == ["a", "n"]


@pytest.mark.parametrize("words", ["--help", "--version", "sweep --help", "sweep coax --frequncy 5"])
def test_help_imports_no_large_library(words, tmp_path):
    code = f"""
        import atexit, sys
        atexit.register(lambda: print(sorted(set(sys.modules) & {{"numpy", "numba", "xarray", "pandas"}})))
        from sweepcore.cli import main
        main({words.split()})
    """
    assert start_python(code, tmp_path).communicate()[0].endswith("[]\n")


def test_a_small_sweep_imports_no_library_that_it_does_not_use(tmp_path):
    code = """
        import atexit, sys
        atexit.register(lambda: print(sorted(set(sys.modules) & {"dask", "matplotlib", "plotly", "netCDF4"})))
        from sweepcore.cli import main
        main("sweep bent_pair angle=0:330deg:12 length=1,3 spacing=20mm".split())
    """
    assert run_python(code, tmp_path).endswith("[]\n")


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
    last = {key: value[-1] for key, value in lists.items() if np.isscalar(value[0])}  # not wires, or a route's points
    return sc.sweep(name, SWEEPS[name] | last)


def test_python_is_told_of_the_compiling(tmp_path):
    told = [start_python(SPEED, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)).communicate()[1] for _ in range(2)]
    assert [each.count("compiling") for each in told] == [1, 0]


CHANGES = {
    "a result's pickling": "del numba.core.compiler.CompileResult._reduce",
    "the options": "numba.core.cpu.CPUTargetOptions = object",
    "a stand-in's type": "numba.typeof = None",
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_changed_private_interface_costs_only_speed_and_is_told_once(change, tmp_path):
    code = f"""
        import numba, numba.core.compiler
        {change}
        import sweepcore as sc
        print(sc.sweep("busbar_pair", dict(width=1, height=1, spacing=2, length=9), "inductance").inductance.item())
        print(sc.model(None, dict(y="1"))(lambda a, b: a * b)(a=2, b=3).to_dataarray().item())
    """
    printed, errors = start_python(code, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)).communicate()
    wanted = sc.busbar_pair(width=1, height=1, spacing=2, length=9).inductance.item()
    assert list(map(float, printed.split())) == pytest.approx([wanted, 6], rel=1e-12), errors
    assert errors.count("Numba has changed a private interface") == 1


def test_the_cache_follows_every_import_between_kernel_files():
    """It reads the lines `from sweepcore.kernels.x import y`, so another spelling would leave stale kernels."""
    for source in Path(cache.__file__).parent.rglob("*.py"):
        if source.name in ("cache.py", "jit.py"):  # they hold no kernel
            continue
        text = source.read_bytes()
        imported = set()
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, source
                imported.add(node.module)
        followed = {f"sweepcore.kernels.{name.decode()}" for name in cache._KERNEL_IMPORT.findall(text)}
        assert {name for name in imported if name.startswith("sweepcore.kernels")} == followed, source
        assert all(cache._source_of(name).is_file() for name in followed), source
