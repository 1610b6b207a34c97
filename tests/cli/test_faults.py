"""Every option is used or refused, and neither a slip nor Ctrl-C loses finished work."""

import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import sweepcore as sc
from sweepcore.engine.sweep import sweep_model
from sweepcore.study import questions

COAX = ["frequency=1GHz", "shield_diameter=3mm", "shield_thickness=0.2mm"]
SOLVE = ["solve", "coax", *COAX, "--unknown", "inner_diameter=0.1mm:3mm", "--target", "characteristic_impedance=50"]
MODEL = "import math, sweepcore as sc\n@sc.model({{'x': '1'}}, {{'y': '1'}}{})\ndef f(x):\n    {}\n"
STUDY = 'model = "bent_pair"\nfigures = []\n[parameters]\nangle = 1\nspacing = 0.02\n'


def test_an_option_twice(cli):
    assert cli(*SOLVE, "--target", "characteristic_impedance=75")[::2] == (
        2,
        "error: --target is given twice, and takes one value\n",
    )
    table = cli("sweep", "coax", *COAX, "inner_radius=1mm", "--outputs", "resistance", "--outputs", "inductance")[1]
    assert table.splitlines()[1].split()[::2] == ["resistance", "inductance"]


def test_a_slip_in_units_keeps_the_result(cli):
    status, _, errors = cli(*SOLVE, "--units", "inner_diameter=mmm", "-o", "kept.csv")
    assert (status, "given in SI" in errors) == (2, True)
    assert "inner_diameter [m]" in Path("kept.csv").read_text()


def test_units_for_a_diameter_and_several_selections_in_one_word(cli):
    assert (
        "inner_diameter [mm] = 0.9,"
        in cli("sweep", "coax", *COAX, "inner_diameter=0.9mm", "--units", "inner_diameter=mm")[1]
    )
    sc.save(sc.multiwire(frequency=[1, 2], wires=sc.row(3, 1, 0.1)), "a.nc")
    assert cli("plot", "a.nc", "--at", "row=1,col=2")[0] == 0


def test_the_bundled_types_take_changes(cli):
    assert cli(
        "sweep", "coax", "--designs", "rg", "frequency=1GHz", "temperature=85", "loss_tangent=1e-3", "-o", "a.nc"
    )[::2] == (0, "")
    one = sc.coax(**sc.read_designs("rg59", "coax") | {"loss_tangent": 1e-3}, frequency=1e9, temperature=85)
    assert one.attenuation.item() == pytest.approx(sc.load("a.nc").attenuation.sel(design="RG-59").item())


@pytest.mark.parametrize(
    ("options", "body", "message"),
    [
        (", impossible={'out': lambda x: x < 0 or x > 5}", "return x", "the condition 'out' fails"),
        ("", "return (1.0, 2.0)[int(x)]", "IndexError: tuple index out of range. It was raised in the model f"),
    ],
)
def test_a_users_code_that_fails(cli, options, body, message):
    Path("m.py").write_text(MODEL.format(options, body))
    status, _, errors = cli("sweep", "f", "x=1,2", "--models", "m.py")
    assert (status, message in errors) == (2, True)


def test_finished_variants_outlive_ctrl_c(cli, monkeypatch):
    def interrupted(model, parameters, *rest, **options):
        if parameters["length"] == 3:
            raise KeyboardInterrupt
        return sweep_model(model, parameters, *rest, **options)

    Path("s.toml").write_text(STUDY + "".join(f"[variants.v{n}]\nlength = {n}\n" for n in (1, 2, 3)))
    with monkeypatch.context() as patch:
        patch.setattr(questions, "sweep_model", interrupted)
        assert cli("run", "s.toml")[0] == 130
    assert sc.load("results/s.unfinished.nc").length.values.tolist() == [1, 2]
    assert (cli("run", "s.toml")[0], Path("results/s.unfinished.nc").exists()) == (0, False)


@pytest.mark.parametrize(
    ("second", "message"),
    [("wire_radius = 1e-4", "'a' and 'b' differ in wire_radius"), ("", "variant 'b' does not sweep wire_radius")],
)
def test_variants_that_sweep_differently(cli, second, message):
    Path("s.toml").write_text(f"{STUDY}length = 1\n[variants.a]\nwire_radius = [1e-4, 2e-4]\n[variants.b]\n{second}\n")
    assert message in cli("run", "s.toml")[2]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGINT for one process")
def test_ctrl_c_stops_a_slow_model(tmp_path):
    body = "print('started')\n    while x > 0: x += math.sin(x) ** 2\n    return x"
    (tmp_path / "m.py").write_text(MODEL.format("", body))
    code = "import signal; signal.signal(2, signal.default_int_handler); from sweepcore.cli import main; main()"
    command = [sys.executable, "-u", "-c", code, "sweep", "f", "x=1,2", "--models", "m.py"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(0.1)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()


@pytest.mark.slow
def test_the_package_works_from_a_zip(tmp_path):
    package = Path(sc.__file__).parent
    shutil.copytree(package, tmp_path / "source" / "sweepcore", ignore=shutil.ignore_patterns("__pycache__"))
    archive = shutil.make_archive(tmp_path / "package", "zip", tmp_path / "source")
    code = f"""
import sys; sys.path.insert(0, {archive!r})
import sweepcore as sc
print(".zip" in sc.__file__, sc.coax(frequency=1e6, **sc.read_designs("RG-58", "coax")).capacitance.item() > 1e-10)
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.stdout == "True True\n", done.stderr
