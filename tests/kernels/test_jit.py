"""The cache of compiled kernels."""

from sweepcore.kernels import jit
from tests.examples import run_python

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


def test_an_edit_to_a_callee_changes_the_fingerprint(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_FOLDER", tmp_path)
    (tmp_path / "caller.py").write_text("from sweepcore.kernels.callee import value\n")
    prints = set()
    for value in "12":
        (tmp_path / "callee.py").write_text(f"value = {value}\n")
        jit.fingerprint.cache_clear()
        prints.add(jit.fingerprint(tmp_path / "caller.py"))
    assert len(prints) == 2
