"""What a notebook is sent."""

import builtins
import sys
import types

import pytest

import sweepcore as sc
from sweepcore.plotting import page
from tests.examples import PAIR


class ZMQInteractiveShell:
    """Stands for a notebook's kernel, which Rich knows by this name."""


@pytest.fixture
def kernel(monkeypatch):
    shell = ZMQInteractiveShell()
    monkeypatch.setattr(builtins, "get_ipython", lambda: shell, raising=False)
    monkeypatch.setitem(sys.modules, "ipykernel", types.ModuleType("ipykernel"))
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setattr(page, "_NOTEBOOK", page._Notebook())
    return shell


@pytest.mark.filterwarnings("error")
def test_the_progress_bar_is_one_line_and_needs_no_widgets(kernel, capsys):
    sc.sweep("bent_pair", PAIR, progress=True)
    shown = capsys.readouterr().err
    assert shown.count("\n") == 1
    last = shown.split("\r")[-1]
    assert last.startswith("bent_pair")
    assert "100%" in last


def test_plotly_is_sent_once_and_again_when_its_cell_is_run_again(kernel, tmp_path):
    ds = sc.bent_pair(**PAIR)

    def carries_plotly(cell, run, **options):
        kernel.parent_header = {"metadata": {"cellId": cell}, "header": {"msg_id": run}}
        return len(sc.explore(ds, tmp_path / "a.html", **options)._repr_html_()) > 1e6

    runs = [("a", 1), ("a", 1), ("b", 2), ("a", 3), ("b", 4)]
    assert [carries_plotly(*run) for run in runs] == [True, False, False, True, False]
    assert (tmp_path / "a.html").stat().st_size > 1e6  # a file is always whole
    assert carries_plotly("b", 5, standalone=True)
