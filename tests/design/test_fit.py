import numpy as np
import pytest
import xarray as xr
from scipy.optimize import curve_fit

import sweepcore as sc

pytestmark = pytest.mark.filterwarnings("error")

CABLE = {"inner_radius": 4.5e-4, "shield_radius": 1.475e-3, "shield_thickness": 2e-4, "eps_r": 2.25}
TRUE = {"loss_tangent": 3e-4, "conductivity": 4e7}
UNKNOWNS = {"loss_tangent": (0, 0.01), "conductivity": ("1 MS/m", "100 MS/m")}
FREQUENCY = np.geomspace(1e6, 3e9, 25)


def loss(frequency=FREQUENCY, **values):
    return sc.coax(frequency=frequency, **CABLE | TRUE | values).attenuation


def noisy(seed, relative=0.0, absolute=0.0):
    exact, noise = loss(), np.random.default_rng(seed).normal(size=len(FREQUENCY))
    return exact.copy(data=exact.values * (1 + relative * noise) + absolute * noise)


def test_exact_data_in_other_units_and_with_gaps(tmp_path):
    measured = sc.to_units(
        loss().where(lambda each: each.frequency != FREQUENCY[3]), attenuation="dB/100ft", frequency="MHz"
    )
    ds = sc.fit(sc.coax, CABLE, UNKNOWNS, measured.reset_coords(drop=True))
    assert {name: ds[name].item() for name in TRUE} == pytest.approx(TRUE, rel=1e-8)
    np.testing.assert_allclose(ds.attenuation, loss(), rtol=1e-8)
    np.testing.assert_allclose(ds.attenuation_curve, loss(ds.frequency_curve.values), rtol=1e-8)
    assert ds.attenuation_measured.isnull().sum() == 1
    sc.save(ds, tmp_path / "a.nc")
    xr.testing.assert_identical(sc.load(tmp_path / "a.nc"), ds)


@pytest.mark.parametrize(("noise", "sigma"), [({"absolute": 3e-4}, None), ({"relative": 0.01}, "1%")])
def test_noisy_data_give_the_true_values_within_their_errors(noise, sigma):
    fits = [sc.fit("coax", CABLE, UNKNOWNS, noisy(seed, **noise), sigma=sigma) for seed in range(25)]
    scores = np.array([[(ds[name] - TRUE[name]) / ds[f"{name}_error"] for name in TRUE] for ds in fits])
    assert abs(scores).max() < 4
    assert (abs(scores.std(axis=0) - 1) < 0.35).all()


def test_values_and_errors_equal_scipys():
    measured = noisy(1, absolute=3e-4)
    ds = sc.fit("coax", CABLE, UNKNOWNS, measured)
    best, covariance = curve_fit(
        lambda _, a, b: loss(loss_tangent=a * 1e-4, conductivity=b * 1e7).values, FREQUENCY, measured.values, (3, 4)
    )
    np.testing.assert_allclose([ds.loss_tangent, ds.conductivity], best * [1e-4, 1e7], rtol=1e-5)
    errors = np.sqrt(covariance.diagonal()) * [1e-4, 1e7]
    np.testing.assert_allclose([ds.loss_tangent_error, ds.conductivity_error], errors, rtol=1e-3)


@pytest.mark.parametrize(
    ("unknowns", "message"),
    [
        (UNKNOWNS | {"loss_tangent": (0, 1e-4)}, "loss_tangent ends on a bound"),
        (UNKNOWNS | {"shield_conductivity": (1e6, 1e8)}, "cannot tell conductivity and shield_conductivity"),
    ],
)
def test_doubtful_fits_warn(unknowns, message):
    with pytest.warns(sc.ValidityWarning, match=message):
        sc.fit("coax", CABLE, unknowns, loss(FREQUENCY[10:]))


def test_unknowns_that_only_act_together_have_infinite_errors():
    @sc.model(outputs={"y": "1"})
    def line(x, a, b, c, unused):
        return a * b * x + c

    measured = xr.DataArray([3.1, 4.9, 7.0, 9.1, 10.9], {"x": [1, 2, 3, 4, 5]}, name="y")
    with pytest.warns(sc.ValidityWarning, match="nothing of unused.*cannot tell a and b from"):
        ds = sc.fit(line, {}, dict.fromkeys(["a", "b", "c", "unused"], (0, 5)), measured)
    assert (ds.a * ds.b).item() == pytest.approx(np.polyfit(measured.x, measured, 1)[0])
    assert np.isinf([ds.a_error, ds.b_error, ds.unused_error]).all()
    assert 0 < ds.c_error < 1


@pytest.mark.parametrize("entry", [{}, {"row": 1, "col": 2}])
def test_a_field_from_a_matrix_within_partly_impossible_bounds(entry):
    cable = {"wires": sc.ring(2, "2 mm", "0.5 mm"), "shield_radius": 4e-3, "shield_thickness": 2e-4}
    measured = sc.multiwire(frequency=[1e3, 1e6], **cable).inductance.sel(entry)
    assert sc.fit("multiwire", cable, {"wire1_x": (0, "9 mm")}, measured).wire1_x == pytest.approx(2e-3, rel=1e-6)


def test_a_waveform():
    time = xr.DataArray(np.linspace(0, 1e-4, 30), dims="time")
    call = {name: CABLE[name] for name in list(CABLE)[:3]} | {"voltage": np.sin(1e5 * time)}
    measured = sc.coax_transient(**call, time=time, conductivity=3e7).current.drop_vars("voltage")
    assert sc.fit("coax_transient", call, {"conductivity": (1e7, 1e8)}, measured).conductivity == pytest.approx(3e7)


def test_a_table_with_two_varied_parameters_and_gaps(tmp_path):
    points = [(1e7, 20), (1e8, 20), (1e9, 20), (1e8, 80), (1e9, 80)]
    cable = CABLE | {"loss_tangent": 3e-4}
    rows = [
        f"{f / 1e6};{t};{868.588963807 * sc.coax(frequency=f, temperature=t, **cable).attenuation.item()}"
        for f, t in points
    ]
    text = "\n".join(["Frequency [MHz];temperature;attenuation [dB/100m]", *rows, "5;20;", "6;20;n/a"])
    (tmp_path / "loss.csv").write_text(text.replace(".", ","))
    ds = sc.fit("coax", CABLE, {"loss_tangent": (0, 0.01)}, tmp_path / "loss.csv")
    assert ds.loss_tangent == pytest.approx(3e-4)
    assert ds.temperature.values.tolist() == [t for _, t in points]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"measured": [1, 2]}, "DataArray"),
        ({"measured": lambda: loss().rename("loss")}, "unknown output"),
        ({"measured": lambda: loss() * np.nan}, "no value"),
        ({"measured": lambda: loss([1e6])}, "as many measured"),
        ({"unknowns": {"frequency": (1, 2)}}, "varies in the measurement"),
        ({"unknowns": {"inner_radius": ("2 mm", "3 mm")}}, "exceeds shield_radius"),
        ({"parameters": CABLE | {"eps_r": [2, 3]}}, "along 'eps_r'"),
        ({"sigma": 0}, "above 0"),
    ],
)
def test_bad_questions_are_named(change, message):
    call = {"parameters": CABLE, "unknowns": UNKNOWNS, "measured": loss} | change
    with pytest.raises(sc.ParameterError, match=message):
        sc.fit("coax", **{key: value() if callable(value) else value for key, value in call.items()})


def test_errors_follow_sigma_and_not_the_scatter():
    fits = [sc.fit("coax", CABLE, UNKNOWNS, loss(), sigma=sigma) for sigma in (1e-4, 3e-4)]
    assert fits[1].loss_tangent_error / fits[0].loss_tangent_error == pytest.approx(3, rel=1e-4)
    slopes = np.column_stack(
        [(loss(**{name: 1.0001 * value}) - loss()).values / (1e-4 * value) for name, value in TRUE.items()]
    )
    scaled = slopes * list(TRUE.values())
    errors = 1e-4 * np.sqrt(np.linalg.inv(scaled.T @ scaled).diagonal()) * list(TRUE.values())
    np.testing.assert_allclose([fits[0].loss_tangent_error, fits[0].conductivity_error], errors, rtol=1e-3)


@sc.model(outputs={"y": "1"})
def power(x, scale, exponent):
    return scale * x**exponent


@pytest.mark.slow
@pytest.mark.parametrize(("count", "sigma"), [(4, "5%"), (1001, "10%"), (4, None)])
def test_two_errors_hold_the_truth_in_95_of_100_fits(count, sigma):
    x, random, held = np.linspace(1, 4, count), np.random.default_rng(count), []
    spread = float(sigma[:-1]) / 100 * 2 * x**0.5 if isinstance(sigma, str) else 0.05
    for _ in range(150):
        measured = xr.DataArray(2 * x**0.5 + spread * random.normal(size=count), {"x": x}, name="y")
        ds = sc.fit(power, {}, {"scale": (0.1, 9), "exponent": (0.1, 2)}, measured, sigma=sigma)
        factor = ds.scale_error.coverage_factor
        held += [abs(ds.scale - 2) < factor * ds.scale_error, abs(ds.exponent - 0.5) < factor * ds.exponent_error]
    assert factor == pytest.approx(4.53 if (count, sigma) == (4, None) else 2, abs=0.03)
    assert 0.9 <= np.mean(held) < 1


def test_a_thin_wall_in_a_wide_interval():
    cable = {"wires": sc.ring(1, radius="1 mm"), "shield_radius": "2 mm", "tolerance": 3e-3}
    measured = sc.multiwire(frequency=[50, 1e3, 1e4, 1e5], shield_thickness=25e-6, **cable).resistance
    ds = sc.fit("multiwire", cable, {"shield_thickness": (0, "5 mm")}, measured, sigma="1%")
    assert (ds.shield_thickness, ds.shield_thickness_error) == (pytest.approx(25e-6), pytest.approx(1.4e-7, rel=0.1))


@pytest.mark.parametrize(("sigma", "message"), [("1%", "χ² = "), (None, "% of their size")])
def test_a_fit_that_misses_the_data_says_so(sigma, message):
    with pytest.warns(sc.ValidityWarning, match=f"misses the data.*{message}"):
        sc.fit("coax", CABLE, {"loss_tangent": (0, 0.01)}, loss() * 0 + 0.1, sigma=sigma)


def test_sigma_pairs_by_its_labels(tmp_path):
    measured, sigma = noisy(0, relative=0.01), 0.01 * loss().reset_coords(drop=True)
    expected = sc.fit("coax", CABLE, UNKNOWNS, measured, sigma=sigma).conductivity.item()
    turned = sc.to_units(sigma.assign_attrs(units="1/m"), frequency="MHz")[::-1]
    assert sc.fit("coax", CABLE, UNKNOWNS, measured, sigma=turned).conductivity == pytest.approx(expected)
    sc.save(measured[::-1], tmp_path / "falling.csv")
    by_row = xr.DataArray(sigma.values[::-1], dims="frequency")
    assert sc.fit("coax", CABLE, UNKNOWNS, tmp_path / "falling.csv", sigma=by_row).conductivity == pytest.approx(
        expected
    )
    with pytest.raises(sc.ParameterError, match="other labels along 'frequency'"):
        sc.fit("coax", CABLE, UNKNOWNS, measured, sigma=sigma.assign_coords(frequency=2 * FREQUENCY))


def test_what_a_measurement_says_is_used_or_named(tmp_path):
    with pytest.warns(sc.InputWarning, match="differ in eps_r, as in 2.0 against 2.25"):
        sc.fit("coax", CABLE, UNKNOWNS, loss(eps_r=2))
    with pytest.warns(sc.InputWarning, match="along 'cable'.*repeats"):
        sc.fit("coax", CABLE, UNKNOWNS, loss().expand_dims(cable=["A", "B"]))
    (tmp_path / "two.csv").write_text("cable,frequency,attenuation\nA,1e8,0.02\nA,1e9,0.06\nB,1e8,0.019\nB,1e9,0.07\n")
    with pytest.warns(sc.InputWarning, match="fitted as one cable"):
        sc.fit("coax", CABLE, {"loss_tangent": (0, 0.01)}, tmp_path / "two.csv")


def test_more_unknowns_than_a_grid_has_dimensions():
    names = [f"inner_layer{number}_conductivity" for number in range(1, 27)]
    cable = CABLE | {"inner_layers": [{"thickness": 1e-5, "conductivity": 5e7}] * 26}
    measured = sc.coax(frequency=[0] * 26, **cable).resistance
    with pytest.warns(sc.ValidityWarning, match="cannot tell"):
        ds = sc.fit("coax", cable, dict.fromkeys(names, (2.5e7, 1e8)), measured)
    np.testing.assert_allclose(ds.resistance, measured)


def test_conditions_and_sigma_that_may_be_meant_otherwise():
    measured = loss(conductivity="copper", temperature=80).reset_coords(drop=True)
    stated = xr.Dataset({"attenuation": measured, "temperature": 80})
    assert sc.fit("coax", CABLE | {"conductivity": "copper"}, {"loss_tangent": (0, 0.01)}, stated).temperature == 80
    with pytest.warns(sc.InputWarning, match="'Temp' is left out"):
        sc.fit("coax", CABLE, UNKNOWNS, measured.assign_coords(Temp=80))
    with pytest.warns(sc.InputWarning, match="sigma = 0.5 is read in SI"):
        sc.fit("coax", CABLE, UNKNOWNS, measured, sigma=0.5)


def test_a_bare_sigma_beside_a_measurement_in_other_units(tmp_path):
    in_decibels = sc.to_units(loss().to_dataset(), attenuation="dB/100m").attenuation.reset_coords(drop=True)
    in_decibels.rename("attenuation [dB/100m]").to_dataframe().to_csv(tmp_path / "a.csv")
    for measured in (in_decibels, tmp_path / "a.csv"):
        with pytest.warns(sc.InputWarning, match="read in SI .* though the measurement is in dB"):
            sc.fit("coax", CABLE, UNKNOWNS, measured, sigma=1e-4)
