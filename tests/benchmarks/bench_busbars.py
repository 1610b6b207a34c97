"""Busbars against Hoer and Love's formula in NumPy, finite elements, plain cells, and a dense eigendecomposition."""

import functools

import numpy as np
import xarray as xr

import sweepcore as sc
from sweepcore.kernels.busbar.eddy import section_for
from sweepcore.kernels.busbar.section import Bars
from tests.benchmarks import finite_elements
from tests.benchmarks.harness import Case, best_time
from tests.benchmarks.sweeps import BAR_SPACINGS, BARS, sweep_bar_spacings
from tests.models.busbar.references import extrapolated_impedance, hoer_love, pair

DESIGNS = 10**6
FREQUENCIES = np.linspace(10, 1e4, 1000)


@functools.cache
def designs():
    random = np.random.default_rng(0)
    width, height = random.uniform(0.005, 0.12, (2, DESIGNS))
    spacing, length = width + random.uniform(0.005, 0.3, DESIGNS), random.uniform(0.5, 10, DESIGNS)
    return {"width": width, "height": height, "spacing": spacing, "length": length}


def sweep_designs(threads):
    parameters = {name: xr.DataArray(values, dims="design") for name, values in designs().items()}
    return sc.sweep("busbar_pair", parameters, threads=threads)


def numpy_formula(sample=10_000):
    a, b, d, length = (values[:sample] for values in designs().values())
    return best_time(lambda: hoer_love(a, b, 0, length, np) - hoer_love(a, b, d, length, np)) / sample


def loop_error(ds, sample=50):
    expected = [pair("exact", *(values[i] for values in designs().values()))[2] for i in range(sample)]
    return abs(ds.loop_inductance.values[:sample] / expected - 1).max()


def sweep_frequencies(threads):
    return sc.sweep("busbars", {"frequency": FREQUENCIES, "bars": BARS}, threads=threads)


def by_modes(spacing=0.02, frequency=FREQUENCIES):
    """Our own matrix, and one dense eigendecomposition of it for all the frequencies.

    Nearly all of its time goes to our own code that builds the matrix, so it is no independent peer.
    """
    bars = Bars(np.array([[0, 0], [spacing, 0]]), np.array([[0.01, 0.1]] * 2), np.full(2, 5.8e7), np.arange(2))

    def run():
        section = section_for(bars, 2 * np.pi * frequency[-1], digits=3)
        times, shapes = np.linalg.eigh(section.inductances(lambda function, items: list(map(function, items))))
        couplings = section.feeds() @ shapes
        products = (couplings[:, None] * couplings).reshape(4, -1)
        return np.linalg.inv((1 / (1 + 2j * np.pi * np.outer(frequency, times)) @ products.T).reshape(-1, 2, 2))

    return best_time(run, 0.3) / len(frequency)


def by_elements():
    exact = sc.busbars(frequency=FREQUENCIES[[0, -1]], bars=BARS, tolerance=1e-6)
    expected = (exact.resistance + 2j * np.pi * exact.frequency * exact.inductance).values
    return finite_elements.seconds(
        lambda: finite_elements.bars(BARS), dict(zip(FREQUENCIES[[0, -1]], expected, strict=True)), 1e-3
    )


def resistance_error(ds):
    finite_elements = 0.00041003619922914074  # at 10 kHz, from tests/data/reference/busbar.json
    return abs(ds.resistance[-1].item() / finite_elements - 1)


def spaced(spacing):
    return [BARS[0], BARS[1] | {"x": spacing}]


def by_plain_cells():
    """Two coarse meshes, extrapolated, which is the quickest way to our tolerance of 1e-3 with uniform cells."""
    bars = spaced(BAR_SPACINGS[50])
    exact = sc.busbars(frequency=50, bars=bars, tolerance=1e-6).resistance.item()
    assert abs(extrapolated_impedance(bars, 50, (8, 10)).real.item() / exact - 1) < 1e-3
    return best_time(lambda: extrapolated_impedance(bars, 50, (8, 10)), 0.3)


def spacing_error(ds):
    expected = [extrapolated_impedance(spaced(spacing), 50).real.item() for spacing in BAR_SPACINGS[::99]]
    return abs(ds.resistance.values[::99].ravel() / expected - 1).max()


CASES = [
    Case("busbar_pair, a million designs", DESIGNS, sweep_designs, {"Hoer and Love, NumPy": numpy_formula}, loop_error),
    Case(
        "busbars, 1,000 frequencies",
        1000,
        sweep_frequencies,
        {"NGSolve": by_elements, "our matrix and NumPy's eigh": by_modes},
        resistance_error,
    ),
    Case(
        "busbars, 100 geometries at 50 Hz",
        100,
        sweep_bar_spacings,
        {
            "plain cells in NumPy": by_plain_cells,
            "our matrix and NumPy's eigh": lambda: np.mean(
                [by_modes(spacing, [50]) for spacing in BAR_SPACINGS[10::20]]
            ),
        },
        spacing_error,
    ),
]
