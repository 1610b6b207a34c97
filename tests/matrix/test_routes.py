"""Every case gives the same numbers and the same warnings by every route."""

import csv
import functools
import itertools
import json
import re
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.declaration import Parameter
from sweepcore.declaration.labels import NUMBERED
from sweepcore.engine import compute, plan, survey
from sweepcore.inputs.call import read_call
from sweepcore.models import BUILT_IN, MODELS
from tests.matrix.cases import CASES, LAYOUTS

each_case = pytest.mark.parametrize("name", CASES)


def in_python(value):
    """A study's list of wires, with its layouts as calls."""
    if not (isinstance(value, list) and isinstance(value[0], dict)):
        return value
    entries = []
    for entry in value:
        if (kind := next(iter(entry), "")) in LAYOUTS:
            entries += getattr(sc, kind)(**{key: in_python(each) for key, each in entry[kind].items()})
        else:
            entries.append(entry)
    return entries


def in_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {in_toml(each)}" for key, each in value.items()) + "}"
    return f"[{', '.join(map(in_toml, value))}]" if isinstance(value, list) else json.dumps(value)


def fixed_values(case):
    return {name: value for name, value in case.fixed.items() if name not in case.swept}


def parameters(case):
    return {name: in_python(value) for name, value in fixed_values(case).items()} | case.swept


def sweep(case, **options):
    return sc.sweep(case.model, parameters(case), case.outputs or None, **options)


def causes(messages):
    """How many points each cause is told of. Any other warning counts as itself."""
    counts = Counter()
    for message in messages:
        listed = re.sub(r"^\w+: ([\d,]+ of [\d,]+ points are impossible and set to NaN: )?", "", message)
        found = re.findall(r"(.+?) \(([\d,]+) points?\)(?:; |$)", listed)
        for cause, count in found or [(message, "1")]:
            counts[cause] += int(count.replace(",", ""))
    return counts


def heard(compute_result):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = compute_result()
    return result, causes(str(each.message) for each in caught if each.category.__module__.startswith("sweepcore"))


@functools.cache
def expected(name):
    return heard(lambda: sweep(CASES[name]))


def accuracy(dataset):
    """A model that refines to a tolerance may differ by that much when its points are grouped otherwise."""
    return max(2 * float(dataset.coords.get("tolerance", 0)), 1e-5 if "rise_time" in dataset.coords else 1e-9)


def assert_close(found, wanted, rtol):
    scale = float(abs(wanted).max()) if {"row", "col"} <= set(wanted.dims) else 0
    np.testing.assert_allclose(found, wanted, rtol=rtol, atol=rtol * scale, err_msg=str(wanted.name))


def assert_as_called(name, result, told):
    wanted, wanted_told = expected(name)
    xr.testing.assert_identical(result.coords.to_dataset(), wanted.coords.to_dataset())
    assert (list(result), result.attrs) == (list(wanted), wanted.attrs)
    for key, variable in wanted.items():
        assert (result[key].dims, result[key].attrs) == (variable.dims, variable.attrs)
        assert_close(result[key], variable, accuracy(wanted))
    assert told == wanted_told


def run_command(cli, *words):
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        status, _, errors = cli(*words)
    assert status == 0, errors
    return causes(line.removeprefix("warning: ") for line in errors.splitlines() if line.startswith("warning: "))


def write_study(case, values):
    outputs = f"outputs = {in_toml(list(case.outputs))}" if case.outputs else ""
    lines = [f'model = "{case.model}"', outputs, "figures = []", "[parameters]"]
    Path("case.toml").write_text("\n".join(lines + [f"{name} = {in_toml(value)}" for name, value in values.items()]))


@pytest.fixture
def pieces(name, monkeypatch):
    """Cuts every grid as finely as the engine can, and counts the chunks, blocks and tiles."""
    counts = Counter()
    expected(name)  # which must not be cut

    def counting(owner, function, key):
        real = getattr(owner, function)
        monkeypatch.setattr(owner, function, lambda *given: counts.update([key(*given)]) or real(*given))

    for owner, constant in ((plan, "_CHUNK_POINTS"), (plan, "_FEWEST_POINTS"), (survey, "_TILE_POINTS")):
        monkeypatch.setattr(owner, constant, 1)
    monkeypatch.setattr(compute, "_SHORTEST_SHARED", 0)
    monkeypatch.setattr(compute, "_SHORTEST_BLOCK", 1)
    counting(compute, "_idle_rows", lambda step, *_: ("chunks", id(step)))
    counting(compute, "_run_block", lambda _, step, *rest: ("blocks", id(step)))
    counting(survey, "Watched", lambda _, region: ("tiles", str(region)))
    return counts


def most(pieces, kind):
    """The largest number of pieces into which one step was cut."""
    return max(count for (own, _), count in pieces.items() if own == kind)


def test_every_model_and_parameter_has_a_case():
    assert {case.model for case in CASES.values()} >= {model.name for model in MODELS}
    # The models of a family share their optional parameters, so each needs one case.
    stated = {key for case in CASES.values() for key in read_call(BUILT_IN[case.model], parameters(case)).inputs}
    declared = {each.name for model in BUILT_IN.values() for each in model.parameters if isinstance(each, Parameter)}
    assert declared <= stated


@each_case
def test_a_call_warns_as_expected(name):
    case, (wanted, told) = CASES[name], expected(name)
    assert [part for part in case.warns if not any(part in cause for cause in told)] == []
    assert [cause for cause in told if not any(part in cause for part in case.warns)] == []
    assert all(np.isfinite(variable).any() for variable in wanted.values())
    by_function = functools.partial(getattr(sc, case.model), **parameters(case), outputs=case.outputs or None)
    assert_as_called(name, *heard(by_function))


@each_case
def test_a_study(name, cli):
    write_study(CASES[name], fixed_values(CASES[name]) | CASES[name].swept)
    told = run_command(cli, "run", "case.toml")
    assert_as_called(name, sc.load("results/case.nc"), told)


@each_case
def test_the_command_line(name, cli):
    """Lists of conductors come from a file of parameters, and all else is typed."""
    case, fixed = CASES[name], fixed_values(CASES[name])
    write_study(case, {key: value for key, value in fixed.items() if isinstance(value, list)})
    words = [f"{key}={value}" for key, value in fixed.items() if not isinstance(value, list)]
    for key, values in case.swept.items():
        words.append(f"{key}={','.join(each if isinstance(each, str) else repr(float(each)) for each in values)}")
    if case.outputs:
        words += ["--outputs", ",".join(case.outputs)]
    told = run_command(cli, "sweep", case.model, "--parameters", "case.toml", *words, "-o", "case.nc")
    assert_as_called(name, sc.load("case.nc"), told)


@each_case
def test_a_table_of_designs(name, tmp_path):
    case, (wanted, wanted_told) = CASES[name], expected(name)
    with (tmp_path / "designs.csv").open("w", newline="") as file:
        csv.writer(file).writerows([case.swept, *itertools.product(*case.swept.values())])
    designs = sc.read_designs(tmp_path / "designs.csv", case.model)
    result, told = heard(lambda: sc.sweep(case.model, parameters(case) | designs, case.outputs or None))

    grid = read_call(BUILT_IN[case.model], parameters(case)).dims
    rows = np.indices([wanted.sizes[dim] for dim in grid]).reshape(len(grid), -1)
    picked = wanted.isel({dim: xr.Variable("design", places) for dim, places in zip(grid, rows, strict=True)})
    for key in wanted:
        found, variable = xr.broadcast(result[key].drop_vars(result[key].coords), picked[key].reset_coords(drop=True))
        # In a table, each row is possible or not by itself, while a grid's output may stand for several.
        possible = result.to_dataarray().notnull().any([dim for dim in result.dims if dim != "design"] + ["variable"])
        assert_close(found.where(possible), variable.where(possible.variable), accuracy(wanted))
    assert told.keys() == wanted_told.keys()


@each_case
def test_small_chunks_and_tiles(name, pieces):
    result, told = heard(lambda: sweep(CASES[name], threads=3))
    assert most(pieces, "chunks") > 1
    assert sum(kind == "tiles" for kind, _ in pieces) > 1
    assert_as_called(name, result, told)


@each_case
def test_small_blocks(name, pieces, monkeypatch):
    monkeypatch.setattr(plan, "_FEWEST_POINTS", 10**6)
    result, told = heard(lambda: sweep(CASES[name], threads=3))
    assert most(pieces, "blocks") > most(pieces, "chunks")
    assert most(pieces, "chunks") <= len(result) or CASES[name].model == "python_wire"  # whose chunks follow its timing
    assert_as_called(name, result, told)


@each_case
def test_a_stream(name, pieces, tmp_path):
    result, told = heard(lambda: sweep(CASES[name], to=tmp_path / "a.nc").load())
    assert most(pieces, "chunks") > 1
    assert_as_called(name, result, told)


@each_case
def test_dask(name, pieces):
    result, told = heard(lambda: sweep(CASES[name], lazy=True).compute(scheduler="threads"))
    assert most(pieces, "chunks") > 1
    assert_as_called(name, result, told)


@each_case
def test_saved_and_loaded(name, tmp_path):
    wanted, _ = expected(name)
    _, told = heard(lambda: sc.save(wanted, tmp_path / "a.nc"))
    assert not told
    xr.testing.assert_identical(sc.load(tmp_path / "a.nc"), wanted)


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.solve])
def test_samples_indices_and_an_optimum_agree_with_the_call(name):
    case, (wanted, _) = CASES[name], expected(name)
    output, unknown = case.solve
    true = case.fixed.get(unknown) or wanted[unknown].item()
    entry = {dim: 1 for dim in NUMBERED if dim in wanted[output].dims} or None
    call, near = (case.model, parameters(case)), {unknown: (true * (1 - 1e-7), true * (1 + 1e-7))}
    samples, _ = heard(lambda: sc.sample(*call, near, 2, outputs=output))
    assert_close(
        samples[output].isel(sample=1).transpose(*wanted[output].dims), wanted[output], 1e-5 + accuracy(wanted)
    )
    if "frequency" in case.swept and "tolerance" in wanted.coords:
        return  # the searches take thousands of solutions, and share all that they ask with the samples
    target = wanted[output].sel(entry or {}, drop=True)
    best, _ = heard(lambda: sc.optimise(*call, near, output, at=entry))
    assert_close(best[output].transpose(*target.dims), target, 1e-5 + accuracy(wanted))
    indices, _ = heard(lambda: sc.sensitivity(*call, {unknown: (0.99 * true, true)}, output, 64, at=entry))
    assert 0.5 < indices.total_order.median() < 1.5


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.solve])
def test_a_round_trip_through_solve(name):
    case, (wanted, wanted_told) = CASES[name], expected(name)
    output, unknown = case.solve
    true = case.fixed.get(unknown) or wanted[unknown].item()
    entry = {dim: 1 for dim in NUMBERED if dim in wanted[output].dims}
    target = wanted[output].sel(entry, drop=True)
    found, told = heard(
        lambda: sc.solve(
            case.model, parameters(case), unknown, (0.9 * true, 1.1 * true), {output: target}, entry or None
        )
    )
    is_possible = target.notnull().variable
    assert_close(
        found[unknown].transpose(*target.dims),
        xr.full_like(target, true).where(is_possible),
        1e-5 + 100 * accuracy(wanted),
    )
    assert told.keys() <= wanted_told.keys()
