"""Cables and bars under load: balances of power and force, and maps against what is known of them."""

import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.kernels.forces import peak_force
from sweepcore.kernels.quadrature import gauss_legendre
from tests.matrix.cases import bar, wire

pytestmark = pytest.mark.filterwarnings("error")
K = 2e-7
STEEL = {"conductivity": 6e6, "mu_r": 80}
ONE, TWO = {"current": 100}, {"current": 70, "current_phase": 2.0}
SHEET = {"plane_conductivity": 1e7, "plane_thickness": 2e-3, "plane_mu_r": 5}
CABLES = {
    "open": {"wires": [wire(0, 0, 5, **ONE), wire(12, 3, 4, **TWO, **STEEL), wire(-2, 14, 6, bore_radius=4e-3)]},
    "in a pipe": {"wires": [wire(-6, 1, 5, **ONE), wire(6, -2, 4, **TWO), wire(0, 10, 2, phase="ground")]}
    | {"shield_radius": 0.015, "shield_thickness": 1e-3, "shield_mu_r": 50, "shield_conductivity": 6e6},
    "nested": {
        "wires": [
            *(wire(1, 0, 3, **ONE), wire(0, 0, 7, bore_radius=6e-3, connection="one_end")),
            *(wire(16, 2, 2, **TWO), wire(16, 2, 4, bore_radius=3e-3, phase="ground")),
            *(wire(16, 2, 6, bore_radius=5e-3, phase="ground", **STEEL), wire(5, 14, 3, phase="ground")),
        ]
    },
}
OVER_A_SHEET = {"wires": [wire(0, 7, 5, **ONE), wire(13, 9, 4, **TWO, bore_radius=3e-3)]} | SHEET
BURIED = {"wires": [wire(0, -900, 20, **ONE), wire(300, 2000, 9, **TWO)], "earth_resistivity": 1}
BARS = [bar(0, **ONE, phase="a"), bar(9, phase="a"), bar(25, **TWO) | {"y": 0.004}, bar(40) | {"y": -0.01}]
PHASORS = np.array([100, 70 * np.exp(2j)])


def impedance(cable, frequency):
    ds = sc.multiwire(frequency=frequency, **cable, outputs=["resistance", "inductance"])
    return (ds.resistance + 2j * np.pi * frequency * ds.inductance).values


def phasor(ds):
    return (ds.current_density * np.exp(1j * ds.phase)).values


def at_points(model, cable, z, **more):
    x, y = (xr.DataArray(part.ravel(), dims="point") for part in (z.real, z.imag))
    return model(x=x, y=y, **cable, **more, outputs=["current_density", "phase", "flux_density"])


@pytest.mark.parametrize("frequency", [0, 50, 3e4])
@pytest.mark.parametrize("name", CABLES)
def test_losses_add_up_to_the_real_power_and_forces_to_nothing(name, frequency):
    ds = sc.multiwire_load(frequency=frequency, **CABLES[name])
    power = (PHASORS.conj() @ impedance(CABLES[name], frequency) @ PHASORS).real
    assert ds.loss.sum() == pytest.approx(power, rel=1e-8)
    assert ds.total_loss == pytest.approx(power, rel=1e-8)
    assert abs(ds.force_x.sum()) + abs(ds.force_y.sum()) < 1e-8 * ds.peak_force.max()
    assert (ds.peak_force >= np.hypot(ds.force_x, ds.force_y)).all()


@pytest.mark.parametrize("cable", [CABLES["open"], OVER_A_SHEET], ids=["open", "sheet"])
def test_the_swing_of_a_force_is_virtual_work(cable):
    """With one current, the force is at its peak where the swing lines up with the mean."""
    first = cable["wires"][0]
    cable = cable | {"wires": [first, *cable["wires"][1:]], "wire2_current": 0}
    ds, slopes = sc.multiwire_load(frequency=400, **cable).isel(conductor=0), []
    for axis in "xy":
        ahead, behind = (impedance(cable | {f"wire1_{axis}": first[axis] + step}, 400)[0, 0] for step in (1e-6, -1e-6))
        slopes.append(100**2 * (ahead - behind) / 2e-6 / (1600j * np.pi))
    assert ds.peak_force == pytest.approx(peak_force(ds.force_x.item(), ds.force_y.item(), *slopes), rel=1e-6)


def test_three_thin_wires_peak_at_the_factors_of_iec_60865():
    wires = sc.row(3, pitch=1, radius=1e-4, current=1000, current_phase=["0 deg", "-120 deg", "120 deg"])
    peaks = sc.multiwire_load(frequency=50, wires=wires).peak_force / (K * 2e6)
    np.testing.assert_allclose(peaks, [0.808, np.sqrt(3) / 2, 0.808], rtol=1e-4)


def test_the_peak_of_an_ellipse():
    turns = np.exp(1j * np.linspace(0, 2 * np.pi, 100_000))
    for mean_x, mean_y, *swing in np.random.default_rng(1).normal(size=(20, 6)):
        x, y = complex(*swing[:2]), complex(*swing[2:])
        expected = np.hypot(mean_x + (x * turns).real, mean_y + (y * turns).real).max()
        assert peak_force(mean_x, mean_y, x, y) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6])
@pytest.mark.parametrize("frequency", [0, 1e4])
def test_forces_and_maps_meet_the_tolerance(frequency, tolerance):
    cable = {
        "frequency": frequency,
        "wires": [wire(0, 0, 5, **ONE), wire(9.3, 0, 4, current=0, **STEEL), wire(0, 11, 5.5)],
    }
    loads = sc.multiwire_load(**cable, tolerance=[tolerance, 1e-11])
    assert abs(loads.force_x.diff("tolerance")).max() < tolerance * loads.peak_force.max()
    faces = 9.3e-3 + 4e-3 * np.outer([0.999, 1.001], np.exp(1j * np.linspace(0, np.pi, 50)))
    maps = at_points(sc.multiwire_current_density, cable, faces, tolerance=[tolerance, 1e-10])
    for name in ("current_density", "flux_density"):
        assert abs(maps[name].diff("tolerance")).max() < tolerance * maps[name].max()


@pytest.mark.parametrize("frequency", [0, 1e3, 1e6, 1e9])
def test_a_centred_wire_has_the_density_of_a_coax(frequency):
    radii = np.array([0, 2e-4, 4.99e-4, 5e-4, 1e-3, 1.5e-3, 1.501e-3, 1.7e-3, 2e-3])
    shield = {"frequency": frequency, "shield_radius": 1.5e-3, "shield_thickness": 2e-4, "shield_mu_r": 3}
    ds = at_points(sc.multiwire_current_density, shield | {"wires": [wire(0, 0, 0.5, current=1)]}, radii * np.exp(0.7j))
    coax = sc.coax_current_density(radius=radii, inner_radius=5e-4, **shield)
    current = sc.coax(inner_radius=5e-4, **shield, outputs="current").current.item()
    np.testing.assert_allclose(ds.current_density, coax.current_density / current, rtol=1e-9, atol=1e-200)
    assert ds.flux_density[4] == pytest.approx(K / 1e-3)


@pytest.mark.parametrize("cable", [*CABLES.values(), OVER_A_SHEET], ids=[*CABLES, "sheet"])
def test_the_density_integrates_to_each_current_and_loss(cable):
    loads, (nodes, weights) = sc.multiwire_load(frequency=1e3, **cable), gauss_legendre(24)
    for number, each in enumerate(cable["wires"]):
        bore = each.get("bore_radius", 0)
        radii = bore + (each["radius"] - bore) * nodes
        z = complex(each["x"], each["y"]) + np.outer(radii, np.exp(2j * np.pi * np.arange(96) / 96))
        areas = np.repeat(2 * np.pi * radii * weights * (each["radius"] - bore) / 96, 96)
        density = phasor(at_points(sc.multiwire_current_density, cable, z, frequency=1e3, tolerance=1e-8))
        assert abs(density @ areas) == pytest.approx(loads.current[number].item(), abs=1e-5)
        heat = abs(density) ** 2 @ areas / each.get("conductivity", 5.8e7)
        assert heat == pytest.approx(loads.loss[number].item(), rel=1e-6)


@pytest.mark.parametrize("cable", [*CABLES.values(), OVER_A_SHEET, BURIED], ids=[*CABLES, "sheet", "buried"])
def test_the_field_is_continuous_across_the_faces_of_copper(cable):
    for each in (each for each in cable["wires"] if "mu_r" not in each):
        for radius in filter(None, (each["radius"], each.get("bore_radius"))):
            z = complex(each["x"], each["y"]) + radius * np.outer([1 - 1e-9, 1 + 1e-9], np.exp(1j * np.arange(7)))
            flux = at_points(sc.multiwire_current_density, cable, z, frequency=60, tolerance=1e-8).flux_density
            np.testing.assert_allclose(flux[:7], flux[7:], rtol=2e-5, atol=1e-9)


@pytest.mark.parametrize("cable", [OVER_A_SHEET | {"plane_mu_r": 1}, BURIED], ids=["sheet", "buried"])
def test_the_field_is_continuous_across_a_plane(cable):
    z = np.add.outer([1e-12j, -1e-12j, -1.9999999e-3j, -2.0000001e-3j], [-0.4, 0, 0.005, 0.03])
    flux = at_points(sc.multiwire_current_density, cable, z, frequency=500).flux_density.values.reshape(4, -1)
    np.testing.assert_allclose(flux[::2], flux[1::2], rtol=1e-5)


def test_a_sheet_returns_the_current_and_bears_the_rest_of_the_loss():
    (across, x_weights), (down, y_weights) = gauss_legendre(200), gauss_legendre(8)
    angles = np.pi * (across - 0.5)
    z = np.add.outer(0.03 * np.tan(angles), -2e-3j * down)
    areas = np.outer(0.03 * np.pi * x_weights / np.cos(angles) ** 2, 2e-3 * y_weights).ravel()
    density = phasor(at_points(sc.multiwire_current_density, OVER_A_SHEET, z, frequency=2e3))
    loads = sc.multiwire_load(frequency=2e3, **OVER_A_SHEET)
    assert density @ areas == pytest.approx(-PHASORS.sum(), rel=1e-4)
    assert abs(density) ** 2 @ areas / 1e7 == pytest.approx((loads.total_loss - loads.loss.sum()).item(), rel=1e-5)


@pytest.mark.parametrize("frequency", [0, 50, 2e3])
def test_bars_balance_their_power_and_their_forces(frequency):
    ds = sc.busbar_load(frequency=frequency, bars=BARS, tolerance=1e-5)
    resistance = sc.busbars(frequency=frequency, bars=BARS, tolerance=1e-5).resistance.values
    assert ds.total_loss == pytest.approx((PHASORS.conj() @ resistance @ PHASORS).real, rel=1e-9)
    assert abs(ds.force_x.sum()) + abs(ds.force_y.sum()) < 1e-12
    np.testing.assert_allclose(ds.current[2:], [70, abs(PHASORS.sum())])


def test_far_bars_act_as_wires():
    places = [(0, 0, ONE), (900, 300, TWO), (200, -800, {})]
    bars = [{"x": x * 1e-3, "y": y * 1e-3, "width": 0.01, "height": 0.01} | more for x, y, more in places]
    wires = [wire(x, y, 5, **more) for x, y, more in places]
    of_bars, of_wires = sc.busbar_load(frequency=0, bars=bars), sc.multiwire_load(frequency=0, wires=wires)
    for name in ("force_x", "force_y", "peak_force"):
        np.testing.assert_allclose(of_bars[name], of_wires[name], rtol=1e-6)
    z = np.random.default_rng(0).uniform(-30, 30, (2, 2100)).T @ [1, 1j]
    one = at_points(sc.busbar_current_density, {"bars": bars}, z, frequency=0)
    other = at_points(sc.multiwire_current_density, {"wires": wires}, z, frequency=0)
    np.testing.assert_allclose(one.flux_density, other.flux_density, rtol=1e-5)


@pytest.mark.parametrize(("model", "cable"), [("multiwire_load", CABLES["nested"]), ("busbar_load", {"bars": BARS})])
def test_a_current_for_all_sweeps_and_is_solved_for(model, cable):
    with pytest.warns(sc.InputWarning, match="given different ones"):
        sc.sweep(model, cable | {"frequency": 50, "current": 7})
    [(name, listed)] = cable.items()
    cable = {name: [each | ONE if "current" in each else each for each in listed]}
    ds = sc.sweep(model, cable | {"frequency": [50, 60], "current": np.arange(1.0, 201)})
    np.testing.assert_allclose(ds.loss / ds.given_current**2, ds.loss.isel(given_current=[0] * 200), rtol=1e-8)
    assert sc.sweep(model, cable | {"frequency": 50, "current": 7}).given_current == 7
    target = {"total_loss": ds.total_loss[0, 99].item()}
    assert sc.solve(model, cable | {"frequency": 50}, "current", (1, 500), target).given_current == pytest.approx(
        100, 1e-3
    )


def test_copies_of_a_cable_take_their_angles_in_turn():
    cable = [wire(0, 0, 5, current=10), wire(0, 0, 9, bore_radius=8e-3, phase="ground")]
    ds = sc.multiwire_load(frequency=50, wires=sc.ring(3, cable=cable, current_phase=["0 deg", "-120 deg", "120 deg"]))
    np.testing.assert_allclose(ds.loss[:2], ds.loss[2:4], rtol=1e-7)
    assert sc.select(ds, conductor="wire 2 (ground)").loss == ds.loss[1]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"wire1_current": 0, "wire3_current": 0}, "none has a current"),
        ({"wire2_current": 5}, "lets it carry none"),
        ({"wire4_current": 5}, "do not sum to zero"),
        ({"length": 5}, "for each metre"),
    ],
)
def test_what_is_refused(change, words):
    with pytest.raises(sc.ParameterError, match=words):
        sc.multiwire_load(frequency=50, **CABLES["nested"] | change)


def test_a_current_for_all_leaves_a_neutral_at_zero():
    phases = [bar(14 * n, current=10, current_phase=-2 * np.pi / 3 * n) for n in range(3)]
    ds = sc.busbar_load(frequency=50, bars=[*phases, bar(42, current=0)], current="2 kA")
    np.testing.assert_allclose(ds.current, [2000, 2000, 2000, 0], atol=1e-6)
    placeholder = sc.busbar_load(frequency=50, bars=[bar(0, current=0), bar(14)], current=5)
    np.testing.assert_allclose(placeholder.current, 5)


@pytest.mark.slow
def test_a_load_that_misses_its_tolerance_warns():
    grazing = [wire(4.99998, 0, 1e-5, current=1)]
    with pytest.warns(sc.ValidityWarning, match="impedance missed the tolerance"):
        sc.multiwire_load(frequency=1e9, wires=grazing, shield_radius=5e-3, shield_thickness=1e-3)
