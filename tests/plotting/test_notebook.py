"""What a notebook is sent."""

import builtins
import sys
import types

import pytest

import sweepcore as sc
from tests.examples import PAIR


class ZMQInteractiveShell:
    """Stands for a notebook's kernel, which Rich knows by this name."""


@pytest.fixture
def kernel(monkeypatch):
    shell = ZMQInteractiveShell()
    monkeypatch.setattr(builtins, "get_ipython", lambda: shell, raising=False)
    monkeypatch.setitem(sys.modules, "ipykernel", types.ModuleType("ipykernel"))
    return shell


@pytest.mark.filterwarnings("error")
def test_the_progress_bar_is_one_line_and_needs_no_widgets(kernel, capsys):
    sc.sweep("bent_pair", PAIR, progress=True)
    shown = capsys.readouterr().err
    assert shown.count("\n") == 1
    last = shown.split("\r")[-1]
    assert last.startswith("bent_pair")
    assert "100%" in last
