"""A study's questions: checked before the work, answered together, and kept when a later one fails."""

from pathlib import Path

import numpy as np
import pytest

import sweepcore as sc
from sweepcore.design.sample import Sampling
from sweepcore.design.solve import Solving

COAX = """
model = "coax"
outputs = ["attenuation", "characteristic_impedance"]
[parameters]
frequency = "1 GHz"
shield_diameter = "2.95 mm"
shield_thickness = "0.2 mm"
"""
SOLVE = '[solve]\nunknown = "inner_diameter"\nbetween = "0.1mm:3mm"\ntarget = { characteristic_impedance = 50 }\n'
SAMPLE = '[sample]\ncount = 16\nvary = { inner_diameter = "±1%", eps_r = "±1%" }\n'
SENSITIVITY = '[sensitivity]\ncount = 64\nvary = { shield_diameter = "±1%" }\noutput = "attenuation"\n'


@pytest.fixture
def run(cli):
    def result_of(text):
        Path("a.toml").write_text(text, encoding="utf-8")
        assert cli("run", "a.toml")[::2] == (0, "")
        return sc.load("results/a.nc")

    return result_of


def test_the_outputs_are_those_of_the_design_with_its_insulators_loss(run):
    solve = '[solve]\nunknown = "eps_r"\nbetween = [1, 4]\ntarget = { attenuation = "38 dB/100m" }'
    result = run(f'{COAX}inner_radius = "0.45 mm"\neps_r = "PE"\n{solve}')
    assert sc.to_units(result, attenuation="dB/100m").attenuation == pytest.approx(38)
    assert sc.coax(**sc.read_parameters("results/a.nc")).attenuation == pytest.approx(result.attenuation.item())


def test_a_design_for_each_insulator_scatters_with_its_insulator(run):
    limits = "limits = { characteristic_impedance = [49, 51] }\n"
    result = run(f'{COAX}eps_r = ["PE", "PTFE"]\n{SOLVE}{SAMPLE}{limits}{SENSITIVITY}')
    assert result.share_within.values.tolist() == [1, 1]
    assert result.inner_diameter_nominal.dims == result.share_left_out.dims == ("eps_r_nominal",)
    np.testing.assert_allclose(result.inner_diameter.mean("sample"), result.inner_diameter_nominal, rtol=1e-3)


@pytest.mark.parametrize("vary", ['shield_diameter = "±1%"', 'inner_radius = "±1%"', 'inner_diameter = "±1%"'])
def test_the_samples_of_a_swept_size_are_kept(vary, run):
    sensitivity = SENSITIVITY.replace('shield_diameter = "±1%"', vary)
    result = run(f'{COAX}eps_r = 2\ninner_radius = ["0.4 mm", "0.45 mm"]\n{SAMPLE}{sensitivity}')
    assert result.inner_radius.dims == ("sample", "inner_diameter_nominal")
    assert result.shield_radius.dims == ()
    np.testing.assert_allclose(result.inner_radius.mean("sample"), [4e-4, 4.5e-4], rtol=1e-3)


@pytest.mark.parametrize(
    ("later", "message"),
    [
        (SENSITIVITY.replace("±1%", "plenty"), "[sensitivity]: shield_diameter: the spread 'plenty'"),
        (SENSITIVITY.replace('"attenuation"', '"insertion_loss"'), "needs length"),
        (SENSITIVITY.replace("64", "3"), "whole number from 64"),
        (SAMPLE + 'limits = { resistance = "1 m:" }', "[sample]: resistance"),
        (SAMPLE.replace("eps_r", "roughness"), "has no value"),
        (f"{SAMPLE}[variants]\ngood = {{}}\nbad = {{ eps_r = 0.5 }}", "variant 'bad'"),
    ],
)
def test_a_slip_in_a_later_question_comes_before_any_work(later, message, cli, monkeypatch):
    monkeypatch.delattr(Solving, "run")
    Path("a.toml").write_text(COAX + SOLVE + later, encoding="utf-8")
    status, _, errors = cli("run", "a.toml")
    assert status == 2
    assert message in " ".join(errors.split())


def test_what_is_finished_outlives_an_interruption(cli, run, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    study = f"{COAX}eps_r = 2\n{SOLVE}{SAMPLE}{SENSITIVITY}"
    Path("a.toml").write_text(study, encoding="utf-8")
    with monkeypatch.context() as patched:
        patched.setattr(Sampling, "stream", interrupt)
        assert cli("run", "a.toml")[0] != 0
    kept = sc.load("results/a.unfinished.nc")
    whole = run(study)
    assert (kept.inner_diameter_nominal, kept.total_order) == (whole.inner_diameter_nominal, whole.total_order)
    assert not Path("results/a.unfinished.nc").exists()


def test_a_solved_current_is_printed(cli):
    wires = '[{ x = 0, y = 0, radius = "5 mm", current = 1 }, { x = "20 mm", y = 0, radius = "5 mm" }]'
    solve = '[solve]\nunknown = "current"\nbetween = [1, 3000]\ntarget = { total_loss = 10 }'
    Path("a.toml").write_text(f'model = "multiwire_load"\n[parameters]\nfrequency = 0\nwires = {wires}\n{solve}')
    assert f"given_current = {np.sqrt(5 * 5.8e7 * np.pi * 25e-6):.4g} A" in cli("run", "a.toml")[1]
