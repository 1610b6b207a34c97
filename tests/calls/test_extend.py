"""`extend` computes only what is new, loses nothing, and refuses what is no sweep. The matrix has every model."""

import math
import operator
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import sweepcore as sc
from sweepcore.declaration import Model, Output, Parameter, Stage, impossible
from sweepcore.engine import plan

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")
DATA = Path(__file__).parents[1] / "data"
COAX = {"inner_diameter": "0.9 mm", "shield_diameter": "2.95 mm", "shield_thickness": "0.2 mm"}
JACKET = {"radius": "0.25 mm", "insulation_eps_r": "PE"}


def counting(points, stop_after=math.inf):
    """A model that lists the points at which it is computed."""

    def total(block):
        if len(points) >= stop_after:
            raise KeyboardInterrupt
        points.extend(zip(block["a"].tolist(), block["b"].tolist(), block["c"].tolist(), strict=True))
        block["total"][...] = block["a"] + 100 * block["b"] + 10_000 * block["c"]

    stages = (
        Stage(run=total, per_point=("a", "b", "c"), writes=("total",)),
        Stage(run=lambda block: np.negative(block["a"], out=block["minus"]), per_point=("a",), writes=("minus",)),
    )
    return Model(
        name="counting",
        summary="",
        source="",
        parameters=(Parameter("a", "m"), Parameter("b", "m"), Parameter("c", "m", default=1)),
        outputs=(Output("total", "m"), Output("minus", "m", on_request=True)),
        stages=lambda values: stages,
        check=lambda values: [impossible(values["b"] < 0, "b is negative")],
    )


numbers = st.lists(st.integers(0, 9), min_size=1, max_size=5, unique=True)


@given(numbers, numbers, numbers, numbers, numbers, st.sampled_from([1, 7, 2**21]))
def test_each_new_point_is_computed_once_and_no_old_one(a, b, more_a, more_b, more_c, chunk_points):
    points = []
    model = counting(points)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "_CHUNK_POINTS", chunk_points)
        patch.setattr(plan, "_FEWEST_POINTS", 1)
        found = sc.extend(sc.sweep(model, {"a": a, "b": b}), {"a": more_a, "b": more_b, "c": more_c}, model=model)
    axes = [sorted({*a, *more_a}), sorted({*b, *more_b}), sorted({1, *more_c})]
    assert [found[name].values.tolist() for name in found.total.dims] == axes
    np.testing.assert_array_equal(found.total, sum(100**n * axis for n, axis in enumerate(np.ix_(*axes))))
    assert len(points) == len(set(points)) == found.total.size


def test_a_further_output_leaves_the_others_alone():
    model = counting(points := [])
    found = sc.extend(sc.sweep(model, {"a": [1, 2], "b": 3}), {}, model=model, outputs="minus")
    assert (list(found), found.minus.values.tolist(), len(points)) == (["total", "minus"], [-1, -2], 2)


@pytest.mark.filterwarnings("ignore::sweepcore.ImpossibleWarning")
def test_an_interrupted_extension_keeps_the_file_and_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "_CHUNK_POINTS", 20)
    file, further = tmp_path / "a.nc", {"a": "0:99:100"}
    sc.sweep(counting([]), {"a": "0:98:50", "b": [-1, 1, 2]}, to=file)
    before = file.read_bytes()
    with pytest.raises(KeyboardInterrupt):
        sc.extend(file, further, model=counting(done := [], stop_after=60), to=file)
    assert file.read_bytes() == before
    found = sc.extend(file, further, model=counting(rest := []), to=file)
    assert sorted(done + rest) == [(a, b, 1) for a in range(1, 100, 2) for b in (1, 2)]
    xr.testing.assert_identical(found.load(), sc.sweep(counting([]), further | {"b": [-1, 1, 2]}))
    assert [path.name for path in tmp_path.iterdir()] == ["a.nc"]


def test_the_gaps_of_a_stopped_sweep_are_filled():
    model = counting([])
    stopped = sc.sweep(model, {"a": [1, 2], "b": 0})
    stopped.total.values[1] = np.nan
    assert sc.extend(stopped, {"a": 3}, model=model).total.values.tolist() == [10_001, 10_002, 10_003]


@pytest.mark.parametrize(
    ("first", "further", "union"),
    [
        ({"eps_r": "PVC"}, {"eps_r": ["PE", 2.3]}, {"eps_r": ["PE", 2.3, "PVC"]}),
        ({}, {"conductivity": "aluminium"}, {"conductivity": ["aluminium", "copper"]}),
        ({"eps_r": "PE"}, {"loss_tangent": 0}, {"loss_tangent": [0, 2e-4]}),
        ({}, {"inner_diameter": "0.5 mm"}, {"inner_diameter": ["0.5 mm", "0.9 mm"]}),
        ({}, {"method": "coufal"}, {"method": ["exact", "coufal"]}),
    ],
)
def test_names_defaults_and_aliases_join(first, further, union):
    call = {"frequency": [1e5, 1e6], **COAX, **first}
    xr.testing.assert_allclose(sc.extend(sc.coax(**call), further), sc.coax(**call | union), rtol=1e-12)


@pytest.mark.parametrize("is_a_list", [False, True])
def test_a_layout_follows_its_further_sizes(is_a_list):
    def twinax(thickness, angle=0):
        pair = sc.row(2, insulation_thickness=thickness, angle=angle, **JACKET)
        return sc.multiwire(frequency=1e7, wires=pair, shield_radius="touching", shield_thickness=2e-5, tolerance=1e-5)

    thickness = ["0.3 mm"] if is_a_list else "0.3 mm"
    found = sc.extend(twinax(thickness, [0]), {"insulation_thickness": "0.2 mm", "angle": "90 deg"})
    wanted = twinax(["0.2 mm", "0.3 mm"], [0, "90 deg"])
    for name in ("capacitance", "inductance", "shield_radius", "wire1_y"):
        np.testing.assert_allclose(found[name].transpose(*wanted[name].dims), wanted[name], rtol=1e-9)


def test_a_table_of_designs_gains_frequencies_and_keeps_what_was_added():
    designs = sc.read_designs("rg", "coax")
    first = sc.coax(**designs, frequency=1e8).assign_attrs(project="harness").assign_coords(batch=7)
    found = sc.extend(first, {"frequency": "1 GHz"})
    assert (found.project, found.batch) == ("harness", 7)
    xr.testing.assert_allclose(found.drop_vars("batch"), sc.coax(**designs, frequency=[1e8, 1e9]))


@pytest.mark.filterwarnings("ignore::sweepcore.ValidityWarning")
@pytest.mark.parametrize(
    "file", sorted(DATA.glob("release_*/*.nc")), ids=lambda file: f"{file.parent.name}-{file.stem}"
)
def test_a_released_file_extends(file):
    warnings.filterwarnings("ignore", "bars: no current is given for bar 2")  # as the call itself now warns
    old = sc.load(file)
    if file.stem in ("solve", "fit", "optimise", "sample", "study"):
        with pytest.raises(sc.ParameterError, match="cannot be extended"):
            sc.extend(file, {"frequency": 1})
        return
    name = next(
        name
        for name in ("shield_radius", "length", "frequency", "spacing")
        if name in old.coords and old[name].dims in ((), (name,))
    )
    further = 1.01 * old[name].values.max()
    found = sc.extend(file, {name: further})
    assert found[name][-1] == further
    kept = found.sel({name: old[name].values})
    for key in old:
        # The points of a series are computed again, and the pins hold them to their releases.
        is_a_series = name == "frequency" and (old.model == "busbars" or key == "mode_velocity")
        if not is_a_series:
            np.testing.assert_array_equal(kept[key].transpose(*old[key].dims), old[key])


def _band():
    return sc.coax(frequency=[1e6, 1e7], **COAX)


def _in_place(operation, number):
    ds = _band()
    operation(ds.resistance.values, number)
    return ds


def _ribbon():
    return sc.multiwire(frequency=0, wires=[*sc.row(2, "3 mm", "1 mm"), {"x": 0.01, "y": 0, "radius": 5e-4}])


@pytest.mark.parametrize(
    ("result", "further", "message"),
    [
        (lambda: 2 * _band(), {"frequency": 1}, "names no model|arithmetic has changed"),
        (lambda: (ds := _band()).assign(resistance=2 * ds.resistance), {}, "arithmetic has changed resistance"),
        (lambda: (ds := _band()).assign(ratio=ds.resistance), {}, "ratio is no output"),
        (lambda: sc.to_units(_band(), attenuation="dB/100m"), {}, "attenuation has been converted"),
        (lambda: sc.sample("coax", COAX | {"frequency": 1}, {"eps_r": (1, 2)}, 4), {}, "random sample"),
        (lambda: sc.coax(**sc.read_designs("rg", "coax"), frequency=1e8), {"inner_radius": 1}, "along design"),
        (lambda: sc.coax(**sc.read_designs("rg", "coax"), frequency=1e8), {"design": "RG-6"}, "table of designs"),
        (lambda: _in_place(operator.imul, 1000), {"frequency": 1}, "arithmetic has changed resistance"),
        (lambda: _in_place(operator.iadd, 0.1), {"frequency": 1}, "arithmetic has changed resistance"),
        (lambda: sc.coax(frequency=1, **COAX, eps_r=[2, 3]).isel(eps_r=0, drop=True), {}, "given eps_r, which"),
        (_band, {"temperature": 90}, "computed without temperature"),
        (_band, {"frequncy": 1}, "Did you mean 'frequency'"),
        (_band, {"frequency": "-1 Hz"}, "not allowed"),
        (_band, {"inner_radius": 1e-4, "inner_diameter": 1e-4}, "one way only"),
        (_ribbon, {"radius": 1e-4}, "conductors differ in radius"),
        (lambda: _ribbon().sel(row=[1]), {"frequency": 1}, "only some entries"),
        (lambda: _band().assign_coords(band=("frequency", ["MF", "HF"])), {"frequency": 1}, "its coordinate band"),
    ],
)
def test_a_refusal_gives_its_reason(result, further, message):
    with pytest.raises((sc.ParameterError, sc.FileFormatError), match=message):
        sc.extend(result(), further)


def test_a_file_remembers_arithmetic(tmp_path):
    doubled = (ds := _band()).assign(resistance=2 * ds.resistance)
    sc.save(doubled, tmp_path / "a.nc")
    xr.testing.assert_identical(sc.load(tmp_path / "a.nc"), doubled)
    with pytest.raises(sc.ParameterError, match="arithmetic has changed resistance"):
        sc.extend(tmp_path / "a.nc", {"frequency": 1})


def test_the_command(cli):
    sc.save(_band(), "a.nc")
    assert cli("extend", "a.nc", "frequency=5MHz,1GHz", "-o", "b.nc", "--plot", "b.png")[0] == 0
    assert (sc.load("a.nc").sizes["frequency"], sc.load("b.nc").sizes["frequency"]) == (2, 4)
    assert cli("extend", "a.nc", "eps_r=PE", "--outputs", "skin_depth") == (0, "", "")
    wanted = sc.coax(frequency=[1e6, 1e7], **COAX, eps_r=[1, "PE"], outputs=[*_band(), "skin_depth"])
    xr.testing.assert_identical(sc.load("a.nc"), wanted)
    status, _, errors = cli("extend", "a.nc", "length=3")
    assert (status, "computed without length" in errors) == (2, True)
    xr.testing.assert_identical(sc.load("a.nc"), wanted)


def test_modes_are_followed_over_old_and_new_frequencies():
    wires = [{"x": 0, "y": y, "radius": radius} for y, radius in ((-2e-3, 2e-4), (1e-3, 9e-4), (3e-3, 4e-4))]
    wires[1] |= {"insulation_thickness": 5e-4, "insulation_eps_r": 6}
    cable = {"wires": wires, "shield_radius": 5e-3, "shield_thickness": 2e-4, "tolerance": 1e-5}
    low, whole = (sc.multiwire(frequency=band, **cable, outputs="mode_velocity") for band in (100, "100:1e8:13:log"))
    xr.testing.assert_allclose(sc.extend(low, {"frequency": "100:1e8:13:log"}), whole, rtol=1e-4)
