"""The circuit on the command line: in a line above a table, and `pairs` in commands and studies."""

import sys
from pathlib import Path

import pytest

import sweepcore as sc

WIRES = "x [mm],y [mm],radius [mm],phase,connection\n"
WIRES += "0,0,0.3,a,\n1,0,0.3,ground,\n2,0,0.3,b,\n3,0,0.3,c,\n0,2,0.3,,floating\n"
SWEEP = ("sweep", "multiwire", "frequency=1MHz", "wires=wires.csv")
CIRCUIT = "Rows: 1 = a (wire 1), 2 = b (wire 3), 3 = c (wire 4). Return: wire 2. Floating: wire 5."


@pytest.fixture(autouse=True)
def table(cli):
    Path("wires.csv").write_text(WIRES)


def test_a_terminal_shows_the_circuit_above_the_table(cli, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "200")
    guard = ("length=1", "end2_source_resistance=short", "end2_load_resistance=short")
    status, out, errors = cli(*SWEEP, *guard, "pairs=a,c", "--outputs", "near_crosstalk")
    assert (status, errors) == (0, "")
    assert out.splitlines()[0] == f"{CIRCUIT} Pairs: a with c. Driven: a, c."


def test_a_piped_table_still_starts_at_its_first_line(cli):
    status, out, errors = cli(*SWEEP, "--outputs", "inductance")
    assert (status, errors) == (0, CIRCUIT + "\n")
    assert out.startswith("frequency")


def test_a_load_shows_its_return_and_the_rows_that_have_a_current(cli):
    bars = [f"bar{n}_{field}" for n in (1, 2, 3) for field in (f"x={2 * n}cm", "y=0", "width=7mm", "height=16mm")]
    errors = cli("sweep", "busbar_load", "frequency=0", *bars, "bar1_current=5", "bar2_current=0")[2]
    assert errors == "Rows: 1 = bar 1, 2 = bar 2. Return: bar 3, listed last. Driven: bar 1.\n"


def test_pairs_mean_the_same_by_every_route(cli):
    expected = sc.multiwire(frequency=1e6, wires="wires.csv", pairs=[("c", "a")], outputs="differential_impedance")
    cli(*SWEEP, "pairs=c,a", "--outputs", "differential_impedance", "-o", "typed.nc")
    Path("pairs.csv").write_text("plus,minus\nc,a\n")
    cli(*SWEEP, "pairs=pairs.csv", "--outputs", "differential_impedance", "-o", "listed.nc")
    head = 'model = "multiwire"\noutputs = ["differential_impedance"]\n[parameters]\nfrequency = 1e6\n'
    Path("s.toml").write_text(head + 'wires = "wires.csv"\npairs = [["c", "a"]]\n')
    cli("run", "s.toml")
    for file in ("typed.nc", "listed.nc", "results/s.nc"):
        assert sc.load(file).differential_impedance.item() == expected.differential_impedance.item()
    assert "needs pair2_minus" in cli(*SWEEP, "pairs=a,b,c")[2]
