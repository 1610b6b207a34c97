"""A trial value gives what a plain sweep gives: with named materials, in sequences, and through a user's function."""

import math

import numpy as np
import pytest
import xarray as xr
from scipy.interpolate import CubicSpline

import sweepcore as sc

pytestmark = pytest.mark.filterwarnings("error")
TUBE = {"inner_diameter": "0.9 mm", "shield_diameter": "2.95 mm", "shield_thickness": "0.2 mm"}
COAX = TUBE | {"frequency": 1e9, "eps_r": "PE"}
JACKET = {"diameter": "0.5 mm", "insulation_thickness": "0.3 mm", "insulation_eps_r": "PE"}
PAIR = {"frequency": 1e9, "wires": sc.row(2, **JACKET), "shield_radius": "touching", "shield_thickness": "25 um"}
PAIR |= {"tolerance": 1e-4}
LOSS, IMPEDANCE = "differential_attenuation", "characteristic_impedance"


def swept(model, call, output):
    return sc.sweep(model, call, output)[output].reset_coords(drop=True)


@pytest.mark.parametrize(
    ("model", "call", "unknown", "output", "own"),
    [
        ("coax", COAX, "eps_r", "attenuation", 2.3),
        ("coax", COAX | {"conductivity": "copper", "temperature": 90}, "conductivity", "resistance", 5.8e7),
        ("multiwire", PAIR, "insulation_eps_r", LOSS, 2.3),
        ("multiwire", PAIR | {"frequency": 1e7, "insulation_eps_r": "PVC"}, "insulation_eps_r", LOSS, 4),
        ("multiwire", PAIR | {"frequency": 1e7, "insulation_eps_r": "PVC"}, "wire2_insulation_eps_r", LOSS, 4),
    ],
)
def test_a_trial_value_keeps_what_its_materials_name_brought(model, call, unknown, output, own):
    nominal, interval = swept(model, call, output), (0.9 * own, 1.1 * own)
    answer = sc.solve(model, call, unknown, interval, {output: nominal})[unknown]
    assert answer == pytest.approx(own, rel=1e-4)
    assert swept(model, call | {unknown: answer}, output) == pytest.approx(nominal.item(), rel=1e-5)
    assert sc.fit(model, call, {unknown: interval}, nominal)[unknown] == pytest.approx(own, rel=1e-4)
    samples = sc.sample(model, call, {unknown: (own * (1 - 1e-6), own * (1 + 1e-6))}, 2, outputs=output)
    np.testing.assert_allclose(samples[output], nominal, rtol=1e-5)


def test_a_model_that_calls_another_hands_the_insulator_on():
    @sc.model({"frequency": "Hz"}, {"loss": "1/m"}, vectorised=True)
    def wrapped(frequency, eps_r):
        return sc.coax(**TUBE, frequency=frequency, eps_r=eps_r).attenuation

    target = {"loss": swept("coax", COAX, "attenuation").item()}
    assert sc.solve(wrapped, {"frequency": 1e9, "eps_r": "PE"}, "eps_r", (1, 4), target).eps_r == pytest.approx(2.3)


def test_the_loss_of_a_varied_permittivity_is_that_of_the_closed_form():
    samples = sc.sample("coax", COAX, {"velocity_factor": (0.6, 0.7)}, 4, outputs="conductance")
    capacitance = 2 * math.pi * 8.8541878128e-12 / samples.velocity_factor**2 / math.log(2.95 / 0.9)
    np.testing.assert_allclose(samples.conductance, 2 * math.pi * 1e9 * 2e-4 * capacitance, rtol=1e-8)


def test_each_wire_and_each_design_keeps_its_own_material():
    mixed = PAIR | {"frequency": 1e7, "wire2_insulation_eps_r": "PVC"}
    samples = sc.sample("multiwire", mixed, {"wire1_insulation_eps_r": (2, 3)}, 2, outputs=LOSS)
    assert (samples.wire1_insulation_loss_tangent, samples.wire2_insulation_loss_tangent) == (2e-4, 0.05)

    metals = xr.DataArray(["copper", "aluminium"], {"design": ["a", "b"]})
    hot = COAX | {"conductivity": metals, "temperature": 90}
    resistance = swept("coax", hot, "resistance")
    answer = sc.solve("coax", hot, "conductivity", (1e7, 1e8), {"resistance": resistance}).conductivity
    np.testing.assert_allclose(answer, sc.coax(**hot).conductivity)
    np.testing.assert_allclose(swept("coax", hot | {"conductivity": answer}, "resistance"), resistance)


def test_the_answer_for_a_table_names_each_designs_insulator(tmp_path):
    insulators = xr.DataArray(np.array(["PE", 2.1, "PVC"], object), {"design": ["a", "b", "c"]})
    call = COAX | {"frequency": 1e7, "eps_r": insulators}
    sc.save(sc.solve("coax", call, "eps_r", (1, 9), {IMPEDANCE: [45, 50]}), tmp_path / "a.nc")
    answer = sc.load(tmp_path / "a.nc").eps_r
    for designs, tangents in [(["a", "b", "c"], [2e-4, 0, 0.05]), (["c", "a"], [0.05, 2e-4]), ("c", 0.05)]:
        check = sc.coax(**call | {"eps_r": answer.sel(design=designs)}, outputs=IMPEDANCE)
        np.testing.assert_array_equal(check.loss_tangent.isel({f"{IMPEDANCE}_target": 0}), tangents)
        assert abs(check[IMPEDANCE] - check[f"{IMPEDANCE}_target"]).max() < 1e-6


def pair_of(**fields):
    return PAIR | {"frequency": 1e7, "wires": sc.row(2, **JACKET | fields)}


@pytest.mark.parametrize(
    ("unknown", "names", "further", "interval"),
    [
        ("insulation_eps_r", ["PE", "PVC"], {}, (1, 9)),
        ("conductivity", ["copper", "gold"], {"temperature": 90}, (1e7, 1e8)),
    ],
)
def test_each_material_that_a_layout_sweeps_has_its_own_answer(unknown, names, further, interval, tmp_path):
    call = pair_of(**{unknown: names}) | further
    own = sc.multiwire(**call, outputs=LOSS)
    target = xr.DataArray(own[LOSS].values, {f"{unknown}_material": names})
    result = sc.solve("multiwire", call, unknown, interval, {LOSS: target})
    np.testing.assert_allclose(result[unknown], own[unknown], rtol=1e-4)
    sc.save(result, tmp_path / "a.nc")
    for again in (call | {unknown: result[unknown]}, sc.read_parameters(tmp_path / "a.nc")):
        np.testing.assert_allclose(swept("multiwire", again, LOSS), target, rtol=1e-5)

    last = own[unknown].values[-1]
    samples = sc.sample("multiwire", call, {unknown: (last, last * (1 + 1e-7))}, 2, outputs=LOSS)
    np.testing.assert_allclose(samples[LOSS].sel({f"{unknown}_material": names[-1]}), target[-1], rtol=1e-5)


@pytest.mark.parametrize(
    ("unknown", "names", "fields", "interval", "own"),
    [
        ("insulation_eps_r", ["PE", "PTFE"], {}, (1, 9), 2.3),
        ("insulation_eps_r", ["PE", "PVC"], {"insulation_loss_tangent": 0.01}, (1, 9), 2.3),
        ("conductivity", ["copper", "gold"], {}, (1e7, 1e8), 5.8e7),
    ],
)
def test_swept_materials_that_act_alike_have_one_answer(unknown, names, fields, interval, own):
    target = swept("multiwire", pair_of(**fields), LOSS)
    result = sc.solve("multiwire", pair_of(**{unknown: names}, **fields), unknown, interval, {LOSS: target})
    assert not result.dims
    assert result[unknown] == pytest.approx(own, rel=1e-4)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"eps_r": "±1%", "mu_r": (1, 2), "velocity_factor": "±1%"}, "^eps_r and velocity_factor stand for one"),
        ({"inner_diameter": "±1 AWG"}, "a gauge is no difference"),
    ],
)
def test_a_refused_spread_names_its_cause(vary, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.sample("coax", COAX, vary)


@pytest.mark.parametrize("name", ["conductivity", "insulation_loss_tangent", "wire1_conductivity"])
def test_a_default_or_an_implied_value_can_scatter(name):
    samples = sc.sample("multiwire", PAIR | {"temperature": 60}, {name: "±0.001%"}, 2, outputs=LOSS)
    np.testing.assert_allclose(samples[LOSS], swept("multiwire", PAIR | {"temperature": 60}, LOSS), rtol=1e-4)


def test_a_named_metal_warms_at_a_temperature_that_scatters():
    silver = COAX | {"frequency": 0, "conductivity": "silver", "shield_conductivity": "silver"}
    own = sc.coax(**silver).conductivity.item()
    vary = {"conductivity": (own, own * (1 + 1e-9)), "temperature": (80, 90)}
    samples = sc.sample("coax", silver, vary, 2, outputs="resistance")
    np.testing.assert_allclose(samples.resistance, sc.coax(**silver, temperature=samples.temperature.values).resistance)


def test_the_answer_replaces_the_values_that_its_target_came_with():
    designs = dict(sc.read_designs("rg", "coax")) | {"frequency": 1e8}
    table = sc.coax(**designs)
    answer = sc.solve("coax", designs, "eps_r", (1, 4), {"attenuation": table.attenuation})
    assert list(answer.data_vars) == ["eps_r"]
    np.testing.assert_allclose(answer.eps_r, table.eps_r)
    thinner = sc.solve("coax", designs, "inner_diameter", (1e-4, 3e-3), {IMPEDANCE: 1.1 * table[IMPEDANCE]})
    assert "inner_radius" not in thinner.coords


def test_wires_of_two_metals_have_no_one_value_to_scatter_about():
    wires = [PAIR["wires"][0], PAIR["wires"][1] | {"conductivity": "aluminium"}]
    with pytest.raises(sc.ParameterError, match="several values"):
        sc.sample("multiwire", PAIR | {"wires": wires}, {"conductivity": "±1%"})


def test_each_time_of_a_transient_has_its_own_step():
    """The line is linear, so the voltage is the wanted current over the current for 1 V/m."""
    step = TUBE | {"time": [2e-6, 4e-6, 6e-6]}
    voltage = sc.solve("coax_transient", step, "voltage", (0.1, 100), {"current": [15, 20]}).voltage
    np.testing.assert_allclose(voltage, np.array([15, 20]) / swept("coax_transient", step, "current").values[:, None])


def test_an_unknown_under_a_waveform():
    time = xr.DataArray(np.linspace(1e-6, 1e-5, 5), dims="time")
    call = TUBE | {"time": time, "voltage": np.cos(1e5 * time)}
    current = swept("coax_transient", call | {"conductivity": 3e7}, "current")
    answer = sc.solve("coax_transient", call, "conductivity", (2.5e7, 4e7), {"current": current})
    np.testing.assert_allclose(answer.conductivity, 3e7, rtol=1e-6)


THIN = {"x": 0, "y": 0, "radius": 1e-4, "insulation_thickness": 5e-5, "insulation_eps_r": 1.05}
THICK = {"x": 8e-3, "y": 0, "radius": 2e-3, "insulation_thickness": 1.5e-3, "insulation_eps_r": 4}
CROSSING = {"wires": [THIN, THICK], "shield_radius": 0.015, "shield_thickness": 0.002, "tolerance": 1e-3}


def test_a_mode_is_followed_through_a_crossing():
    call = CROSSING | {"frequency": np.geomspace(1e2, 1e8, 13)}
    with pytest.warns(sc.ValidityWarning, match="bound"):
        best = sc.optimise("multiwire", call, {"wire1_radius": (5e-5, 2e-4)}, "mode_attenuation", at={"mode": 1})
    coarse = swept("multiwire", call | {"wire1_radius": np.linspace(5e-5, 2e-4, 7)}, "mode_attenuation")
    np.testing.assert_allclose(best.mode_attenuation, coarse.sel(mode=1).min("wire1_radius"), rtol=2e-3)


def test_samples_of_the_frequency_are_no_sequence():
    samples = sc.sample("multiwire", CROSSING, {"frequency": (1e2, 1e7)}, 8, outputs="mode_velocity")
    for frequency, velocities in zip(samples.frequency.values, samples.mode_velocity.values, strict=True):
        alone = swept("multiwire", CROSSING | {"frequency": frequency}, "mode_velocity")
        np.testing.assert_allclose(velocities, alone, rtol=1e-3)


def foamed(look_up):
    def cable(wall, thickness=2e-4):
        sizes = {"shield_diameter": 9e-4 + 2 * wall, "shield_thickness": thickness}
        return COAX | sizes | {"eps_r": look_up(wall), "frequency": np.geomspace(1e8, 1e9, 6)}

    return cable


@pytest.mark.parametrize(
    "look_up", [lambda wall: np.interp(wall, [5e-4, 2e-3], [2.3, 1.5]), CubicSpline([5e-4, 2e-3], [2.3, 1.5])]
)
def test_a_plain_array_from_a_function_holds_a_value_for_each_trial(look_up):
    """The six frequencies are a plain array too, and as many as the first trials are."""
    by_arithmetic = foamed(lambda wall: 2.3 - 0.8 * (wall - 5e-4) / 1.5e-3)
    vary = {"wall": ("0.9 mm", "1.1 mm"), "thickness": "±5%"}
    for ask in (
        lambda cable: sc.sample("coax", cable, vary, 6, limits={IMPEDANCE: (49, 51)}),
        lambda cable: sc.sensitivity("coax", cable, vary, IMPEDANCE, 64),
        lambda cable: sc.solve("coax", cable, "wall", ("0.5 mm", "2 mm"), {IMPEDANCE: [50, 60]}),
    ):
        xr.testing.assert_allclose(ask(foamed(look_up)), ask(by_arithmetic))


def test_a_plain_array_in_a_wire_works_and_one_in_a_layout_is_refused():
    def pair(gap, through_a_layout):
        pitch = np.asarray(gap) + 1e-3
        wires = [{"x": 0, "y": 0, "radius": 5e-4}, {"x": pitch, "y": 0, "radius": 5e-4}]
        return {"frequency": 0, "wires": sc.row(2, pitch, 5e-4) if through_a_layout else wires}

    question = "gap", ("0.1 mm", "9 mm"), {"capacitance": [2e-11, 3e-11]}
    answer = sc.solve("multiwire", lambda gap: pair(gap, False), *question)
    np.testing.assert_allclose(answer.gap + 1e-3, 1e-3 * np.cosh(math.pi * 8.8541878e-12 / answer.capacitance))
    with pytest.raises(sc.ParameterError, match=r"plain array or list of pitch.*Keep their dimensions"):
        sc.solve("multiwire", lambda gap: pair(gap, True), *question)


def test_an_argument_that_the_function_does_not_use():
    def cable(wall=1e-3, spare=1.0):
        return COAX | {"shield_diameter": 9e-4 + 2 * wall}

    vary = {"wall": "±1%", "spare": "±1%"}
    assert sc.sensitivity("coax", cable, vary, IMPEDANCE, 64).total_order.sel(parameter="spare") == 0
    with pytest.warns(sc.InputWarning, match="varying spare changes no input"):
        sc.sample("coax", cable, vary, 4)
    with pytest.raises(sc.ParameterError, match="does not depend on spare"):
        sc.optimise("coax", cable, {"wall": (5e-4, 2e-3), "spare": (0, 1)}, "attenuation")


def test_a_function_that_takes_only_numbers_is_told_why_it_fails():
    with pytest.raises(TypeError, match="gets arrays of many trial values"):
        sc.solve("coax", lambda q: COAX | {"eps_r": math.sqrt(q)}, "q", (1, 9), {IMPEDANCE: 50})


def test_a_load_that_every_end_replaces_is_told_of():
    ribbon = {"frequency": 1e6, "wires": sc.row(3, "3 mm", "0.5 mm"), "tolerance": 1e-3, "length": 2}
    with pytest.warns(sc.InputWarning, match="varying load_resistance has no effect"):
        sc.sample("multiwire", ribbon | {"ends": [{"load_resistance": 100}] * 2}, {"load_resistance": "±5%"}, 2)
    samples = sc.sample("multiwire", ribbon | {"ends": [{"load_resistance": 100}]}, {"load_resistance": "±5%"}, 2)
    assert samples.insertion_loss.std("sample").min() > 0


LOADED = {
    "frequency": 0,
    "wires": [{"x": 0, "y": 0, "radius": 5e-3, "current": 1}, {"x": 0.02, "y": 0, "radius": 5e-3}],
}
OHMS_A_METRE = 2 / (5.8e7 * math.pi * 25e-6)


def test_the_current_is_an_unknown_though_an_output_has_its_name():
    best = sc.optimise("multiwire_load", LOADED, {"current": (1, 3000)}, None, "current", {"total_loss": (None, 10)})
    assert best.given_current == pytest.approx(math.sqrt(10 / OHMS_A_METRE), rel=1e-5)


@pytest.mark.parametrize("axis", ["current", "given_current"])
def test_a_measurement_over_the_current(axis, tmp_path):
    currents = np.array([100.0, 200, 300])
    losses = xr.DataArray(2 * OHMS_A_METRE * currents**2, {axis: currents}, name="total_loss")
    losses.to_dataframe().to_csv(tmp_path / "losses.csv")
    for measured in (losses, tmp_path / "losses.csv"):
        result = sc.fit("multiwire_load", LOADED, {"conductivity": (1e7, 1e8)}, measured)
        assert result.conductivity == pytest.approx(2.9e7, rel=1e-5)
        assert result.given_current.values.tolist() == currents.tolist()
