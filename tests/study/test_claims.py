"""Claims in study files. The expected values follow from the simple formulas of a made-up result."""

import html
import re
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.study.claims.claim import read_claims
from sweepcore.study.claims.testing import judge
from sweepcore.study.notation import Notation

STUDY = """
model = "bent_pair"
figures = []
[parameters]
angle = "0:330deg:12"
length = [1, 3, 10]
spacing = "20 mm"
[[claims]]
text = "Bending <b>matters</b>, from $5 to $10."
variable = "delta_inductance"
"""
MEASURED = {"label": "Measured", "variable": "loss", "at": {"size": "2 mm"}, "value": [6, 2, 5]}


@pytest.fixture(scope="module")
def result():
    """A loss of 1 V for each mm and each Hz, over axes that are out of order. The dip falls and then rises."""
    ds = sc.bent_pair(angle=1, length=[3, 1, 2], spacing=["2 mm", "1 mm"], eps_r=[1, 4]).rename(
        length="frequency", spacing="size"
    )
    ds["frequency"] = ds.frequency.assign_attrs(units="Hz")
    loss = (1e3 * ds["size"] * ds.frequency).drop_attrs(deep=False).assign_attrs(units="V", long_name="loss")
    outputs = {
        "loss": loss,
        "gain": -loss,
        "dip": abs(ds.frequency - 2),
        "holed": loss.where(ds.frequency != 2),
        "void": loss * np.nan,
        "phasor": loss * 1j,
        "speed": ds.max_frequency.isel(frequency=0, drop=True),
    }
    return ds.assign({name: array.assign_attrs(loss.attrs) for name, array in outputs.items()})[list(outputs)]


def finding(result, **keys):
    [claim] = read_claims([{"text": "A claim", **keys}], [MEASURED])
    return judge(claim, result, [MEASURED], Notation())


@pytest.mark.parametrize(
    ("keys", "holds", "evidence"),
    [
        ({"rises_with": ["frequency", "size"]}, True, "all 6 points. The values run from 1 V to 6 V"),
        ({"falls_with": "frequency"}, False, "fails at 4 of 6 points"),
        ({"variable": "gain", "falls_with": "size"}, True, ""),
        ({"variable": "gain", "falls_with": "size", "magnitude": True}, False, "fails at 3 of 6 points"),
        ({"variable": "dip", "rises_with": "frequency"}, False, "fails at 1 of 3 points"),
        ({"variable": "dip", "rises_with": "frequency", "at": {"frequency": "2:"}}, True, "both points"),
        ({"variable": "dip", "rises_with": "size"}, False, "never rises with size"),
        ({"variable": "holed", "rises_with": "frequency"}, True, "left out: 2"),
        ({"variable": "holed", "falls_with": "frequency"}, False, "fails at 2 of 4 points"),
        ({"variable": "void", "between": [0, 1]}, False, "No point has a value"),
        ({"variable": "phasor", "magnitude": True, "between": [1, 6]}, True, ""),
        ({"variable": "speed", "falls_with": "eps_r"}, True, ""),
        ({"variable": "speed", "rises_with": "velocity_factor"}, True, ""),
        ({"between": [1, 6]}, True, ""),
        ({"between": [False, "3500 mV"]}, False, "2 of 6 points. The worst is 6 V at size = 2 mm, frequency = 3 Hz"),
        ({"between": [1500, np.inf], "unit": "mV"}, False, "fails at 1 of 6 points"),
        ({"rises_with": "size", "between": [0, 5]}, False, "fails at 1 of 6 points"),
        ({"at": {"size": "2 mm"}, "relative_to": {"size": "1 mm"}, "between": ["99%", "101%"]}, True, "100% at"),
        ({"at": {"size": "1 mm"}, "relative_to": {"size": "2 mm"}, "between": [-0.4, 0]}, False, "−50% at"),
        ({"relative_to": {"variable": "gain"}, "magnitude": True, "between": ["199%", "201%"]}, True, ""),
        ({"at": {"frequency": 3}, "minus": {"frequency": 1}, "between": [2, 4]}, True, "4 V at size = 2 mm; 2 V"),
        ({"at": {"frequency": 3}, "divided_by": {"frequency": 2}, "between": [1.5, 1.5]}, True, ""),
        ({"relative_to_published": "Measured", "between": ["-1%", "1%"]}, False, "−20% at frequency = 2 Hz"),
        ({"relative_to_published": "Measured", "at": {"frequency": [1, 3]}, "between": [0, 0]}, True, "both"),
        ({"relative_to_published": "Measured", "at": {"size": "1 mm"}, "between": [-0.6, -0.5]}, True, ""),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_claim_holds_only_if_it_is_true(keys, holds, evidence, result):
    found = finding(result, **keys)
    assert found.holds == holds
    assert evidence in found.evidence


@pytest.mark.parametrize(("losses", "holds"), [([5, 1, 3, 2], True), ([5, 1, 2, 6], False), ([2, 1, 3, np.nan], False)])
def test_designs_that_share_a_size_are_held_against_the_smaller_ones(losses, holds):
    designs = xr.Dataset({"loss": ("design", losses)}, {"size": ("design", [3.0, 1.0, 2.0, 2.0])})
    assert finding(designs, rises_with="size").holds == holds


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "needs a test"),
        ({"rises_with": []}, "needs a test"),
        ({"rises_with": [1]}, "a parameter's name"),
        ({"rises_with": "frequncy"}, "Did you mean 'frequency'"),
        ({"rises_with": "angle"}, "has one value here"),
        ({"rises_with": "size", "at": {"size": "1 mm"}}, "has one value here"),
        ({"between": [1]}, r"must be \[LOW, HIGH\]"),
        ({"between": [2, 1]}, "lower number first"),
        ({"between": [np.nan, 1]}, "lower number first"),
        ({"between": [False, False]}, "anything would pass"),
        ({"between": ["1 m", 2]}, "between"),
        ({"between": [True, 2]}, "not a number"),
        ({"variable": "los", "between": [0, 1]}, "Did you mean 'loss'"),
        ({"variable": "phasor", "between": [0, 1]}, "magnitude = true"),
        ({"minus": {"size": "1 mm"}, "divided_by": {"size": "1 mm"}, "between": [0, 1]}, "not both"),
        ({"minus": {}, "between": [0, 1]}, "needs coordinates"),
        ({"minus": {"frequency": [1, 2]}, "between": [0, 1]}, "one value of frequency"),
        ({"relative_to_published": "Measure", "between": [0, 1]}, "Did you mean 'Measured'"),
        ({"variable": "gain", "relative_to_published": "Measured", "between": [0, 1]}, "values of gain"),
    ],
)
def test_a_claim_that_cannot_be_tested_is_refused(keys, message, result):
    with pytest.raises(sc.ParameterError, match=message):
        finding(result, **keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"relative_to": {"size": "1 mm"}, "between": [-5, 5]}, "read as 500%"),
        ({"between": [0, 1e9]}, "far beyond every value"),
    ],
)
def test_a_bound_that_may_lack_its_unit_brings_a_warning(keys, message, result):
    with pytest.warns(sc.InputWarning, match=message):
        finding(result, **keys)


@pytest.mark.parametrize(
    ("test", "status", "verdict"),
    [
        ('magnitude = true\nrises_with = "angle"\nfalls_with = "length"', 0, "Holds"),
        ('magnitude = true\nrises_with = "length"', 1, "Does not hold"),
        ('magnitude = true\nrises_with = "length"\nbecause = "It is the other way."', 0, "Does not hold"),
        ('magnitude = true\nrises_with = "length"\ndecides = false', 1, "Does not hold"),
    ],
)
def test_a_false_claim_fails_a_study_unless_it_says_why(test, status, verdict, cli):
    Path("a.toml").write_text(STUDY + test)
    found, printed, errors = cli("run", "a.toml")
    page = Path("results/index.html").read_text(encoding="utf-8")
    assert (found, "claim fails: Bending" in errors, "warning" in errors) == (status, bool(status), False)
    assert f"claims that hold: {int(verdict == 'Holds')} of 1" in printed
    assert re.search(r'class="conclusions">.*?>([\w ]+)</b>', page)[1] == verdict
    assert html.escape("Bending <b>matters</b>, from $5 to $10.") in page
    assert ("It fails at 22 of 36 points" in page) == (verdict != "Holds")


def test_a_slip_in_a_claim_keeps_the_result(cli):
    Path("a.toml").write_text(STUDY + 'rises_with = "lenght"')
    status, _, errors = cli("run", "a.toml")
    assert (status, "Did you mean 'length'" in errors) == (2, True)
    assert sc.load("results/a.nc").delta_inductance.size == 36


@pytest.mark.parametrize(
    ("keys", "ending"),
    [
        ({"at": {"size": "2 mm", "frequency": "2:"}}, "(for size = 2 mm, frequency = 3 Hz or frequency = 2 Hz)"),
        ({"at": {"size": "2 mm"}, "case": "the thick one"}, "is at most 9 V"),
        ({}, "is at most 9 V"),
    ],
)
def test_a_test_names_its_points_unless_its_case_does(keys, ending, result):
    assert finding(result, between=[False, 9], **keys).test.endswith(ending)


def test_many_points_are_named_as_a_range():
    bent = sc.bent_pair(angle="0:330deg:12", length=1, spacing="20 mm")
    assert finding(bent, at={"angle": "80deg:"}, falls_with="angle").test.endswith("(for angle from 90° to 330°)")


@pytest.mark.parametrize(
    ("head", "count", "sentence"),
    [
        ("interpolate = 1e-3", 3000, "The grid was interpolated, to a relative error of 0.001"),
        ("interpolate = 1e-3", 3, "The study allows interpolation, but each of these points was computed"),
        ("", 3, None),
    ],
)
def test_a_claim_tells_of_interpolation(head, count, sentence, cli):
    parameters = f'angle = "90deg:330deg:{count}"\nmethod = "volume"\nwire_radius = "5 mm"'
    Path("a.toml").write_text(head + STUDY.replace('angle = "0:330deg:12"', parameters) + 'falls_with = "angle"')
    status, _, errors = cli("run", "a.toml")
    page = Path("results/index.html").read_text(encoding="utf-8")
    assert status == 0, errors
    assert sentence in page if sentence else "interpolat" not in page
