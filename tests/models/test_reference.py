"""Every reference case, alone and as one of several designs."""

import json
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc

pytestmark = pytest.mark.filterwarnings("ignore::sweepcore.ValidityWarning", "ignore:bent_coax names no method")

CASES = [
    case
    for file in sorted(Path(__file__).parents[1].glob("data/reference/*.json"))
    for case in json.loads(file.read_text())
]
GROUPS = defaultdict(list)
for each in CASES:
    if not any(isinstance(value, list) for value in each["args"].values()):
        GROUPS[each["model"], each["args"].get("method"), *sorted(each["args"])].append(each)


def assert_holds(case, dataset):
    """A matrix is compared relative to its largest entry."""
    for name, expected in case["expect"].items():
        matrix = sum(dim in ("row", "col") for dim in dataset[name].dims)
        assert dataset[name].shape == np.shape(expected)
        scale = np.abs(expected).max(axis=tuple(range(-matrix, 0)), keepdims=True)
        assert (np.abs(dataset[name].values - expected) / scale).max() <= case["rtol"], name


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["model"])
def test_alone(case):
    assert_holds(case, getattr(sc, case["model"])(**case["args"], outputs=list(case["expect"])))


@pytest.mark.parametrize("cases", GROUPS.values(), ids=lambda cases: cases[0]["model"])
def test_together(cases):
    parameters = {
        name: value if isinstance(value, str) else xr.DataArray([case["args"][name] for case in cases], dims="case")
        for name, value in cases[0]["args"].items()
    }
    dataset = sc.sweep(cases[0]["model"], parameters, sorted({name for case in cases for name in case["expect"]}))
    for position, case in enumerate(cases):
        assert_holds(case, dataset.isel(case=position))
