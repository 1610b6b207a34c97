"""Programs and files from earlier releases keep working; `pins.py` records what each release did."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import sweepcore as sc
from tests import pins

RELEASES = sorted(Path(__file__).parent.glob("data/release_*"))
NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?)")
# Models that refine to a tolerance may differ by that much; the rest by little more than rounding.
TOLERANCES = {"busbars": 1e-3, "busbar_current_density": 1e-2, "coax_transient": 1e-5, "multiwire": 1e-8}
# A flat minimum, or the poles fitted for a step, magnify a change in the last bit of the model or of an input.
SENSITIVE = {"fit": 1e-6, "optimise": 5e-9, "coax_step": 5e-9}
# The error of the rules with which the releases integrated over a bent cable's volume.
BY_VOLUME = {"bent_pair": 1e-8, "bent_coax": 5e-5}
FILES = [file for release in RELEASES for file in sorted(release.glob("*.nc")) if file.stem != "study"]

pytestmark = pytest.mark.filterwarnings("ignore::sweepcore.ValidityWarning")
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}-{file.stem}")
def test_a_call_gives_the_released_result(file):
    old, new = sc.load(file), pins.RESULTS[file.stem]()
    if "volume" in np.atleast_1d(old.coords.get("method", "")):
        assert_same_result(old, new, BY_VOLUME[old.attrs["model"]])
        old, new = (result.drop_sel(method="volume") for result in (old, new))
    assert_same_result(old, new, SENSITIVE.get(file.stem, 1e-10))


@pytest.mark.parametrize("file", sorted(Path(__file__).parent.glob("data/release_*/study.toml")))
def test_a_study_gives_the_released_result(file, cli):
    assert cli("run", file)[0] == 0
    assert_same_result(sc.load(file.with_suffix(".nc")), sc.load("results/study.nc"), 1e-10)


def is_an_error(name):
    return name.endswith("_error")


def assert_same_result(old, new, rtol):
    # A file holds a fit's errors before its other variables.
    assert sorted(new.data_vars, key=is_an_error) == sorted(old.data_vars, key=is_an_error)
    assert set(new.coords) == set(old.coords)
    assert new.attrs["model"] == old.attrs["model"]
    for key, variable in old.variables.items():
        assert (new[key].dims, new[key].attrs["units"]) == (variable.dims, variable.attrs["units"])
        if key in old.data_vars:
            np.testing.assert_allclose(new[key], variable, rtol=TOLERANCES.get(old.attrs["model"], rtol), err_msg=key)
        elif variable.dtype.kind == "f":
            np.testing.assert_allclose(new[key], variable, rtol=1e-14, atol=1e-18, err_msg=key)
        else:
            assert new[key].values.tolist() == variable.values.tolist()


@each_release
def test_released_names_take_their_released_arguments(release):
    now = pins.signatures()
    for name, old in json.loads((release / "signatures.json").read_text()).items():
        if isinstance(old[0], str):
            assert set(old) <= set(now[name]), name
            continue
        positional = [each for each in old if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert [each[:2] for each in now[name][: len(positional)]] == [each[:2] for each in positional], name
        defaults = {key: default for key, _, default in now[name]}
        for key, _, default in old:
            assert defaults[key] == default or "_empty" in default, f"{name}: {key}"


@each_release
def test_commands_print_and_write_what_they_did(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    now = pins.command_texts()
    for command, old in json.loads((release / "commands.json").read_text()).items():
        # Columns are padded to their widest number, which a last digit may change.
        before, after = (NUMBER.split(re.sub(" +", " ", text)) for text in (old, now[command]))
        assert after[::2] == before[::2], command
        np.testing.assert_allclose(np.array(after[1::2], float), np.array(before[1::2], float), 1e-5, err_msg=command)
