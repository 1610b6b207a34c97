"""Samples, Sobol's indices and optima, against answers that are known."""

import warnings

import numpy as np
import pytest
import xarray as xr
from scipy import optimize, stats

import sweepcore as sc
from sweepcore.design import sensitivity
from sweepcore.kernels.sobol import SobolSums

pytestmark = pytest.mark.filterwarnings("error")
COAX = {
    "frequency": 1e9,
    "inner_diameter": "0.9 mm",
    "shield_diameter": "3.1 mm",
    "shield_thickness": 2e-4,
    "eps_r": "PE",
}
JACKET = {"diameter": "0.5 mm", "insulation_thickness": "0.3 mm", "insulation_eps_r": "PVC"}
PAIR = {"frequency": 1e7, "wires": sc.row(2, **JACKET), "tolerance": 1e-6}
TURN = (-np.pi, np.pi)


@sc.model(parameters=dict.fromkeys("abc", "1") | {"gain": "1"}, outputs={"y": "1"})
def ishigami(a, b, c, gain=0.1):
    return np.sin(a) + 7 * np.sin(b) ** 2 + gain * c**4 * np.sin(a)


@sc.model(parameters=dict.fromkeys("abc", "1"), outputs=dict.fromkeys(["total", "square", "product", "valley"], "1"))
def plain(a, b, c=1.0):
    return a + c * b, a * a + b * b, a * b, (c - a) ** 2 + 100 * (b - a * a) ** 2


def test_a_share_that_is_known_exactly():
    ds = sc.sample(plain, {"c": [1, 2]}, {"a": (0, 1), "b": (0, 1)}, 2**14, limits={"total": (None, 0.5)})
    np.testing.assert_allclose(ds.share_within, [1 / 8, 1 / 16], atol=1e-3)
    both = sc.sample(plain, {}, {"a": (0, 1), "b": (0, 1)}, 2**14, limits={"total": (1, None), "square": (0, 1)})
    assert both.share_within == pytest.approx(np.pi / 4 - 0.5, abs=2e-3)
    assert both.share_impossible == 0


@pytest.mark.parametrize(
    ("name", "spread", "mean", "deviation"),
    [
        ("inner_diameter", "±2%", 9e-4, 1.8e-5 / 3**0.5),
        ("inner_radius", "+-0.01 mm", 4.5e-4, 1e-5 / 3**0.5),
        ("inner_diameter", ("0.8 mm", "1 mm"), 9e-4, 1e-4 / 3**0.5),
        ("inner_diameter", "normal:1%", 9e-4, 9e-6),
        ("shield_thickness", stats.norm(2e-4, 1e-5), 2e-4, 1e-5),
        ("conductivity", "+/-1%", 5.8e7, 5.8e5 / 3**0.5),
        ("temperature", "±9 degF", 60, 5 / 3**0.5),
    ],
)
def test_each_form_of_a_spread(name, spread, mean, deviation):
    ds = sc.sample("coax", COAX | {"temperature": 60}, {name: spread}, outputs="resistance")
    assert (ds[name].mean(), ds[name].std()) == pytest.approx((mean, deviation), rel=2e-3)
    middle = sc.coax(**COAX, temperature=60).resistance
    assert ds.resistance.median() == pytest.approx(middle.item(), rel=1e-4)


def test_the_same_seed_gives_the_same_samples():
    one, same, other = (sc.sample("coax", COAX, {"eps_r": "±1%"}, 50, seed) for seed in (3, 3, 4))
    xr.testing.assert_identical(one, same)
    assert not one.eps_r.equals(other.eps_r)


def test_a_spread_lies_about_each_swept_value_or_design():
    ds = sc.sample("coax", COAX | {"inner_diameter": ["0.5 mm", "1 mm"]}, {"inner_diameter": "±1%"}, 64)
    np.testing.assert_allclose(ds.inner_diameter.mean("sample"), ds.inner_diameter_nominal, rtol=1e-4)
    rg = dict(sc.read_designs("rg", "coax")) | {"frequency": 1e8}
    ds = sc.sample("coax", rg, {"inner_diameter": "±1%"}, 64, outputs="attenuation")
    np.testing.assert_allclose(ds.attenuation.mean("sample"), sc.coax(**rg).attenuation, rtol=1e-3)
    assert ds.design.size > 2


def test_a_layout_scatters_and_keeps_its_material():
    ds = sc.sample("multiwire", PAIR, {"insulation_thickness": "±5%", "insulation_eps_r": "±2%"}, 16)
    np.testing.assert_allclose(ds.wire2_x, 2.5e-4 + ds.insulation_thickness)
    assert ds.conductance.mean() == pytest.approx(sc.multiwire(**PAIR).conductance.item(), rel=0.01)
    ribbon = PAIR | {"wires": sc.row(2, "2 mm", **JACKET)}
    assert sc.sample("multiwire", ribbon, {"pitch": "±1%"}, 16).pitch.mean() == pytest.approx(2e-3, rel=1e-3)
    sc.plot(ds, kind="cross_section")


def test_a_function_relates_the_sizes():
    def cable(wall="1.1 mm"):
        return COAX | {"shield_diameter": 9e-4 + 2 * wall}

    ds = sc.sample("coax", cable, {"wall": "±10%"}, 32)
    np.testing.assert_allclose(ds.shield_radius, 4.5e-4 + ds.wall)


def test_impossible_samples_are_counted_and_keep_no_limit():
    with pytest.warns(sc.ImpossibleWarning) as told:
        ds = sc.sample("coax", COAX, {"inner_diameter": (2.1e-3, 4.1e-3)}, limits={"resistance": (0, None)})
    assert (ds.share_within, ds.share_impossible) == pytest.approx((0.5, 0.5), abs=1e-3)
    assert "count as outside the limits" in str(told[-1].message)
    with pytest.warns(sc.ImpossibleWarning, match="of 4,096 points"):
        ds = sc.sample("coax", COAX, {"shield_thickness": "normal:100%"}, outputs="resistance")
    assert ds.resistance.isnull().mean() == pytest.approx(stats.norm.cdf(-1), abs=1e-3)


def test_streamed_samples_are_those_in_memory(tmp_path):
    call = "coax", COAX | {"frequency": [1e6, 1e9]}, {"inner_diameter": "±3%"}, 256
    limits = {"characteristic_impedance": (49, 51)}
    with sc.sample(*call, limits=limits, to=tmp_path / "a.nc") as streamed:
        xr.testing.assert_allclose(streamed, sc.sample(*call, limits=limits))
    assert [each.name for each in tmp_path.iterdir()] == ["a.nc"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"vary": {"inner_diameter": "2%"}}, "must be \\(LOW, HIGH\\)"),
        ({"vary": {"loss_tangent": "±0%"}}, "no finite width"),
        ({"vary": {"roughness": "±5%"}}, "has no value"),
        ({"vary": {"eps_r": (0.5, 2)}}, "at least 1"),
        ({"vary": {"eps_r": stats.gamma}}, "must be frozen"),
        ({"count": 0}, "whole number"),
        ({"count": 10**12}, "whole number"),
        ({"limits": {"resistance": 5}}, "needs \\(LOW, HIGH\\)"),
        ({"limits": {"resistance": (5, 1)}}, "must not exceed"),
    ],
)
def test_what_a_sample_refuses(change, words):
    with pytest.raises(sc.ParameterError, match=words):
        sc.sample("coax", COAX, **{"vary": {"eps_r": "±1%"}} | change)


def test_the_indices_of_the_ishigami_function():
    ds = sc.sensitivity(ishigami, {"gain": [0.1, 0.05]}, dict.fromkeys("abc", TURN), "y", count=2**14)
    gain = ds.gain.values
    alone, second, joint = (1 + gain * np.pi**4 / 5) ** 2 / 2, 49 / 8 + 0 * gain, 8 * gain**2 * np.pi**8 / 225
    for name, expected in (("first_order", [alone, second, 0 * gain]), ("total_order", [alone + joint, second, joint])):
        missed = abs(ds[name] - np.array(expected) / (alone + second + joint))
        assert missed.max() < 3e-3
        assert (missed < 3 * ds[f"{name}_error"]).all()
        assert ds[f"{name}_error"].max() < 0.02


def test_the_estimators_are_those_of_scipy():
    values = np.random.default_rng(0).normal(1e3, 1, (256, 5, 2))
    sums = SobolSums(256, 3, 2)
    sums.add(0, values[:100])
    sums.add(100, values[100:])
    pages = values.transpose(1, 2, 0)
    expected = stats.sobol_indices(func={"f_A": pages[0], "f_B": pages[1], "f_AB": pages[2:]}, n=256)
    np.testing.assert_allclose(sums.indices().first_order.T, expected.first_order, rtol=1e-9)
    np.testing.assert_allclose(sums.indices().total_order.T, expected.total_order, rtol=1e-9)


def test_elasticities_and_a_parameter_with_no_effect(monkeypatch):
    call = "coax", COAX, {"inner_diameter": "±1%", "eps_r": "±1%", "shield_thickness": "±1%"}, "capacitance"
    ds = sc.sensitivity(*call)
    np.testing.assert_allclose(ds.elasticity, [1 / np.log(3.1 / 0.9), 1, 0], atol=1e-8)
    np.testing.assert_allclose(ds.first_order, ds.elasticity**2 / (ds.elasticity**2).sum(), atol=2e-3)
    monkeypatch.setattr(sensitivity, "_VALUES_AT_ONCE", 3000)
    xr.testing.assert_allclose(sc.sensitivity(*call), ds)


def test_indices_tell_of_impossible_samples_and_of_a_constant():
    with pytest.warns(sc.ImpossibleWarning) as told:
        ds = sc.sensitivity("coax", COAX, {"inner_diameter": (1e-3, 3.3e-3), "eps_r": "±1%"}, "resistance")
    assert 0.1 < ds.share_left_out < 0.2
    assert "left out" in str(told[-1].message)
    with pytest.warns(sc.ValidityWarning, match="does not vary"):
        assert sc.sensitivity("coax", COAX, {"eps_r": "±1%"}, "resistance").total_order.isnull().all()


def test_the_coax_of_least_loss():
    call = {"frequency": 5e9, "shield_diameter": [0.01, 0.02], "shield_thickness": 1e-3}
    ds = sc.optimize("coax", call, {"inner_diameter": ("0.5 mm", "30 mm")}, minimize="attenuation")
    ratio = optimize.brentq(lambda x: np.log(x) - 1 - 1 / x, 2, 5)
    np.testing.assert_allclose(2 * ds.shield_radius / ds.inner_diameter, ratio, rtol=1e-3)


@pytest.mark.parametrize("limit", [1, (1, None), (1, 7), "1:"])
def test_a_constrained_optimum_in_closed_form(limit):
    c = np.linspace(0.2, 5, 25)
    ds = sc.optimise(plain, {"c": c}, {"a": (-3, 3), "b": (-3, 3)}, "square", subject_to={"total": limit})
    np.testing.assert_allclose([ds.a, ds.b, ds.square], [1 / (1 + c**2), c / (1 + c**2), 1 / (1 + c**2)], atol=1e-6)
    assert limit == 1 or (ds.total >= 1).all()


def test_a_curved_valley_and_a_constraint_that_is_idle():
    ds = sc.optimise(plain, {"c": [0.5, 1, 1.3]}, {"a": (-2, 2), "b": (-1, 3)}, "valley", subject_to={"square": (0, 9)})
    np.testing.assert_allclose([ds.a, ds.b], [ds.c, ds.c**2], atol=1e-4)


def test_a_maximum_on_a_curve_and_on_a_bound():
    ds = sc.optimise(plain, {}, {"a": (0, 2), "b": (0.1, 9)}, maximise="product", subject_to={"square": (None, 2)})
    np.testing.assert_allclose([ds.a, ds.b, ds.product], 1, atol=1e-6)
    with pytest.warns(sc.ValidityWarning, match=r"a ends on its upper bound.*\(1 point\)"):
        ds = sc.optimise(plain, {}, {"a": (0, 0.5), "b": (0.1, 9)}, maximise="product", subject_to={"square": 2})
    np.testing.assert_allclose([ds.a, ds.b], [0.5, 1.75**0.5], atol=1e-6)


def test_a_point_with_no_feasible_design_says_how_near_it_came():
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        ds = sc.optimise(plain, {"c": [0.5, 3]}, {"a": (0, 1), "b": (0, 1)}, "square", subject_to={"total": 2})
    assert ds.a.isnull().values.tolist() == [True, False]
    assert [str(each.message) for each in told] == [
        "1 of 2 points have no feasible design, and are NaN: the nearest has total = 1.5, which misses by 25%"
    ]


def test_an_optimum_slides_along_the_edge_of_what_is_possible():
    call, unknowns = {"height": 0.05, "length": 10}, {"width": (0.004, 0.02), "spacing": (0.001, 0.05)}
    with pytest.warns(sc.ValidityWarning, match="edge of what is possible"):
        ds = sc.optimise("busbar_pair", call, unknowns, "inductance")
    np.testing.assert_allclose([ds.width, ds.spacing], 0.004, rtol=1e-3)


def test_two_sizes_of_a_layout_for_an_impedance():
    cable = PAIR | {"shield_radius": "2 mm", "shield_thickness": "0.1 mm"}
    unknowns = {"radius": ("0.1 mm", "0.5 mm"), "insulation_thickness": ("0.1 mm", "0.5 mm")}
    with warnings.catch_warnings(action="ignore"):
        ds = sc.optimise(
            "multiwire", cable, unknowns, "differential_attenuation", None, {"differential_impedance": 100}
        )
    assert ds.differential_impedance == pytest.approx(100, rel=1e-5)
    for radius in ds.radius.item() * np.array([0.9, 0.97]):
        other = sc.solve(
            "multiwire",
            cable | {"radius": radius},
            "insulation_thickness",
            (1e-4, 5e-4),
            {"differential_impedance": 100},
        )
        found = sc.multiwire(
            **cable,
            radius=radius,
            insulation_thickness=other.insulation_thickness.item(),
            outputs="differential_attenuation",
        )
        assert found.differential_attenuation > ds.differential_attenuation


def test_results_save_and_plot(tmp_path):
    vary, limits = {"inner_diameter": "±3%", "eps_r": "±2%"}, {"attenuation": (None, "35 dB/100m")}
    band = COAX | {"frequency": "1MHz:1GHz:20:log"}
    results = [sc.sample("coax", each, vary, 256, 0, "attenuation", limits) for each in (COAX, band)]
    results.append(sc.sensitivity("coax", COAX, {"eps_r": "±0.1%", "inner_diameter": "±9%"}, "capacitance"))
    panels = []
    for each in results:
        sc.save(each, tmp_path / "a.nc")
        xr.testing.assert_identical(loaded := sc.load(tmp_path / "a.nc"), each)
        panels.append(sc.plot(loaded).axes[0])
    histogram, bands, bars = panels
    assert histogram.lines[0].get_ydata().sum() == pytest.approx(100)
    assert histogram.lines[1].get_xdata()[0] == pytest.approx(35)
    assert len(bands.collections) == 2
    assert [label.get_text() for label in bars.get_yticklabels()] == ["inner_diameter", "eps_r"]
    in_feet = sc.plot(sc.to_units(results[0], attenuation="dB/100ft")).axes[0]
    assert in_feet.lines[1].get_xdata()[0] == pytest.approx(35 * 0.3048)


WORDS = [
    "coax",
    "frequency=1GHz",
    "inner_diameter=0.9mm",
    "shield_diameter=3.1mm",
    "shield_thickness=0.2mm",
    "eps_r=PE",
]


def test_the_commands_give_what_the_calls_give(cli):
    vary, limit = {"inner_diameter": "+-3%"}, {"characteristic_impedance": "49:"}
    _, out, _ = cli(
        "sample", *WORDS, "--vary", "inner_diameter=+-3%", "--limit", "characteristic_impedance=49:", "-o", "a.nc"
    )
    assert "share_within" in out
    assert "median" in out
    assert sc.load("a.nc").share_within == sc.sample("coax", COAX, vary, limits=limit).share_within
    cli("sensitivity", *WORDS, "--vary", "inner_diameter=+-3%", "--of", "resistance", "-o", "b.nc", "--plot", "b.png")
    xr.testing.assert_allclose(sc.load("b.nc"), sc.sensitivity("coax", COAX, vary, "resistance"))
    cli("optimize", *WORDS, "--unknown", "inner_diameter=0.1mm:3mm", "--minimize", "attenuation", "-o", "c.nc")
    xr.testing.assert_allclose(
        sc.load("c.nc"), sc.optimise("coax", COAX, {"inner_diameter": "0.1mm:3mm"}, "attenuation")
    )


def test_a_whole_design_study_runs_from_one_file(cli, tmp_path):
    (tmp_path / "design.toml").write_text(
        """
        model = "coax"
        outputs = ["characteristic_impedance"]
        parameters = { frequency = "1 GHz", shield_diameter = "3.1 mm", shield_thickness = "0.2 mm" }
        variants = { solid = { eps_r = 2.25 }, foam = { eps_r = 1.5 } }
        solve = { unknown = "inner_diameter", between = "0.1mm:3mm", target = { characteristic_impedance = [50, 75] } }
        sample = { vary = { inner_diameter = "+-2%" }, limits = { characteristic_impedance = [49, false] } }
        sensitivity = { vary = { inner_diameter = "+-2%", eps_r = "+-1%" }, output = "characteristic_impedance" }
        figures = [{ variable = "characteristic_impedance" }, { variable = "total_order" }]
        """
    )
    assert cli("run", "design.toml")[::2] == (0, "")
    ds = sc.load("results/design.nc")
    np.testing.assert_allclose(ds.characteristic_impedance.mean("sample"), [[50, 75]] * 2, rtol=1e-3)
    np.testing.assert_allclose(ds.inner_diameter.mean("sample"), ds.inner_diameter_nominal, rtol=1e-4)
    np.testing.assert_allclose(ds.first_order.sum("parameter"), 1, atol=0.01)


@sc.model(parameters=dict.fromkeys("abcdk", "1"), outputs=dict.fromkeys(["cost", "volume", "norm"], "1"))
def hock_schittkowski_71(a, b, c, d, k):
    return a * d * (a + b + c) + c, k * a * b * c * d, a * a + b * b + c * c + d * d


def test_four_unknowns_and_two_constraints_against_scipy():
    k, limits = np.linspace(0.4, 3, 200), {"volume": (25, None), "norm": 40}
    with pytest.warns(sc.ValidityWarning, match="bound"):
        ds = sc.optimise(hock_schittkowski_71, {"k": k}, dict.fromkeys("abcd", (1, 5)), "cost", subject_to=limits)
    assert ds.cost.notnull().all()
    for each in k[::20]:
        volume, norm = (
            {"type": "ineq", "fun": lambda x, k=each: k * x.prod() - 25},
            {"type": "eq", "fun": lambda x: x @ x - 40},
        )
        found = optimize.minimize(
            lambda x: x[0] * x[3] * x[:3].sum() + x[2],
            [1, 5, 5, 1],
            bounds=[(1, 5)] * 4,
            constraints=[volume, norm],
            tol=1e-12,
        )
        assert ds.cost.sel(k=each) == pytest.approx(found.fun, rel=1e-6)


def test_an_unknown_may_be_what_is_made_least():
    ds = sc.optimise(plain, {}, {"a": (-3, 3), "b": (-3, 3)}, "b", subject_to={"square": (None, 4)})
    np.testing.assert_allclose([ds.a, ds.b], [0, -2], atol=1e-5)


def test_an_optimum_that_is_narrow_against_its_interval():
    ds = sc.optimise(plain, {}, {"a": (-200, 200), "b": (-200, 200)}, "valley")
    np.testing.assert_allclose([ds.a, ds.b], 1, atol=1e-3)
    line = COAX | {"frequency": 1e8, "length": 10, "load_inductance": "20 nH", "load_resistance": 43}
    wide, narrow = (
        sc.optimise("coax", line, {"load_capacitance": (0, top)}, None, "return_loss") for top in (1e-6, 1e-10)
    )
    assert wide.load_capacitance.item() == pytest.approx(narrow.load_capacitance.item(), rel=1e-3, abs=0)


def test_named_materials_keep_their_loss_and_their_warming():
    swept = COAX | {
        "frequency": 1e7,
        "eps_r": ["PE", "PVC"],
        "conductivity": ["copper", "aluminium"],
        "temperature": 90,
    }
    ds = sc.sample("coax", swept, {"eps_r": "±0.01%", "conductivity": "±0.01%"}, 16, outputs="attenuation")
    found = ds.attenuation.mean("sample").transpose("eps_r_nominal", ...)
    np.testing.assert_allclose(found, sc.coax(**swept).attenuation, rtol=1e-4)
    by_function = sc.sample("coax", lambda eps_r="PVC": COAX | {"frequency": 1e7, "eps_r": eps_r}, {"eps_r": "±1%"}, 16)
    assert by_function.loss_tangent.mean() == pytest.approx(0.05)


def test_a_solved_size_with_a_gap_is_scattered_about():
    with pytest.warns(sc.ImpossibleWarning):
        sizes = sc.solve("coax", COAX, "inner_diameter", (1e-4, 3e-3), {"characteristic_impedance": [50, 500]})
    with pytest.warns(sc.ImpossibleWarning):
        ds = sc.sample("coax", COAX | {"inner_diameter": sizes.inner_diameter}, {"inner_diameter": "±1%"}, 16)
    np.testing.assert_allclose(ds.characteristic_impedance.mean("sample"), [50, np.nan], rtol=1e-3)
