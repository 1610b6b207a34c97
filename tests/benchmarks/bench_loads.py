"""A map against finite elements at equal accuracy, and loads against the impedance of the same conductors."""

import numpy as np

import sweepcore as sc
from tests.benchmarks import finite_elements
from tests.benchmarks.bench_cables import TREFOIL
from tests.benchmarks.bench_multiwire import four_core
from tests.benchmarks.harness import Case, best_time
from tests.matrix.cases import bar

AXIS, FREQUENCY, ACCURACY = np.linspace(-2.4e-3, 2.4e-3, 300), 1e5, 1e-4


def density(threads=None, tolerance=ACCURACY):
    call = {"x": AXIS, "y": AXIS, "frequency": FREQUENCY, "wire1_current": 1, "wire2_current": -1, **four_core()}
    return sc.sweep("multiwire_current_density", call | {"tolerance": tolerance}, threads=threads)


def by_elements():
    x, y = (each.ravel() for each in np.meshgrid(AXIS, AXIS, indexing="ij"))
    expected = density(tolerance=1e-9).current_density.values.ravel()
    seconds = finite_elements.map_seconds(
        lambda: finite_elements.cable(**four_core()), FREQUENCY, [1, -1, 0, 0, 0], x, y, expected, ACCURACY
    )
    return seconds and seconds / x.size


def error(ds):
    exact = density(tolerance=1e-10).current_density
    return float(abs(ds.current_density.values - exact.values).max() / exact.max())


def over_impedance(of_loads, of_impedance, cable, current):
    def figure():
        loaded = best_time(lambda: sc.sweep(of_loads, cable | {current: 100}))
        return f"{loaded / best_time(lambda: sc.sweep(of_impedance, cable, ['resistance', 'inductance'])):.1f}"

    return figure


BAND = {"frequency": np.geomspace(1, 1e4, 30)}
WIRES, BARS = ("multiwire_load", "multiwire"), ("busbar_load", "busbars")
CASES = [
    Case("multiwire_current_density, 300 × 300, within 1e-4", AXIS.size**2, density, {"NGSolve": by_elements}, error)
]
FIGURES = {
    "multiwire_load over the impedance: 4 cores at 30 frequencies": over_impedance(
        *WIRES, BAND | four_core(), "wire1_current"
    ),
    "multiwire_load over the impedance: 3 buried cables at 30 frequencies": over_impedance(
        *WIRES, BAND | {"wires": TREFOIL, "earth_resistivity": 100}, "wire1_current"
    ),
    "busbar_load over the impedance: 4 bars at 30 frequencies": over_impedance(
        *BARS, BAND | {"bars": [bar(x) for x in (0, 14, 28, 42)]}, "bar1_current"
    ),
}
