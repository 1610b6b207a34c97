"""A million variants of costly models, with `interpolate=`. The peer is our own plain sweep."""

import functools

import numpy as np
import xarray as xr

import sweepcore as sc
from tests.benchmarks.harness import Case, best_time

ACCURACY = 1e-4
_PAIR = sc.row(2, radius=2.5e-4, insulation_thickness=3e-4, insulation_eps_r=2.3)
_BARS = [{"x": x, "y": 0, "width": 0.01, "height": 0.05} for x in (0, 0.03)]

# Each grid's model, fixed parameters, swept ends, and outputs.
GRIDS = {
    "a twinax's impedance": (
        "multiwire",
        {"frequency": 1e8, "wires": _PAIR, "shield_radius": "touching", "shield_thickness": 25e-6},
        {"radius": (1.5e-4, 4e-4), "insulation_thickness": (1.5e-4, 6e-4), "insulation_eps_r": (1.5, 3.5)},
        "differential_impedance",
    ),
    "busbars at 50 Hz": (
        "busbars",
        {"frequency": 50, "bars": _BARS},
        {"bar2_x": (0.025, 0.1), "height": (0.03, 0.12), "width": (0.005, 0.015)},
        "resistance",
    ),
    "bent_coax by volume": (
        "bent_coax",
        {"shield_radius": 0.01, "shield_thickness": 0.002, "method": "volume"},
        {"angle": (0, np.radians(330)), "length": (1, 10), "inner_radius": (0.001, 0.007)},
        "delta_inductance",
    ),
}


def sweep(grid, count, threads=None, interpolate=None):
    model, fixed, ends, output = grid
    swept = {name: np.linspace(*own, count) for name, own in ends.items()}
    return sc.sweep(model, fixed | swept, output, threads, interpolate=interpolate)


def plain_seconds(grid):
    """A plain sweep of the same ranges with fewer values, which shares as much work among its points."""
    return best_time(lambda: sweep(grid, 11), 0) / 11**3


def error(grid, dataset):
    """At 300 random points of the grid, each solved by itself."""
    model, fixed, ends, output = grid
    random = np.random.default_rng(1)
    found = dataset[output].isel({name: xr.Variable("point", random.integers(1, 100, 300)) for name in ends})
    solved = sc.sweep(model, fixed | {name: xr.DataArray(found[name].variable) for name in ends}, output)[output]
    return float(abs(found.variable / solved.variable - 1).max())


def fallback():
    """A long open line, whose input impedance ripples along both axes."""
    wires = sc.row(2, pitch="3 mm", radius="1 mm")
    call = {"frequency": "100MHz:900MHz:60", "wires": wires, "pitch": "3mm:9mm:60", "eps_r": "1:4:20", "length": 30}
    call |= {"load_resistance": "open", "outputs": "input_impedance"}
    plain, tried = (best_time(lambda own=own: sc.multiwire(**call, interpolate=own)) for own in (None, ACCURACY))
    return f"{tried / plain:.2f}"


def noisy_fallback():
    """It is asked for less than the solver's own error."""
    plain, tried = (best_time(lambda own=own: sweep(GRIDS["bent_coax by volume"], 24, None, own)) for own in (0, 1e-11))
    return f"{tried / plain:.2f}"


CASES = [
    Case(
        f"interpolated to 1e-4: {name}, 100 × 100 × 100",
        10**6,
        lambda threads, grid=grid: sweep(grid, 100, threads, ACCURACY),
        {"our plain sweep": functools.partial(plain_seconds, grid)},
        functools.partial(error, grid),
    )
    for name, grid in GRIDS.items()
]
FIGURES = {
    "interpolated, where it falls back: a resonant line, in plain sweeps": fallback,
    "interpolated, where it falls back: bent_coax to 1e-11, in plain sweeps": noisy_fallback,
}
