"""The sweeps that are timed against other programs, and against the last release as well.

As a script it reads a sweep's name from each line of its input, runs that sweep on one thread, and prints the processor
time in seconds. It imports nothing from `tests`, so that it runs with either version of the package.
"""

import functools
import sys
import time
import warnings

import numpy as np
import xarray as xr

import sweepcore as sc

BENDS = {
    "angle": np.linspace(0.05, 11 * np.pi / 6, 100),
    "length": np.linspace(1, 10, 100),
    "spacing": np.linspace(0.005, 0.05, 100),
}
BY_VOLUME = {"angle": BENDS["angle"][::5], "length": BENDS["length"][::10], "method": "volume"}
THICK_PAIR = {"spacing": 0.02, "wire_radius": 0.005}
THICK_COAX = {"inner_radius": 0.005, "shield_radius": 0.01, "shield_thickness": 0.002}

COAX_FREQUENCIES = np.geomspace(1, 1e10, 1000)
COAX_RADII = np.linspace(0.1e-3, 1e-3, 1000)
COAX_SHIELD = {"shield_radius": 1.475e-3, "shield_thickness": 0.2e-3}

BARS = [{"x": x, "y": 0, "width": 0.01, "height": 0.1} for x in (0, 0.02)]
BAR_SPACINGS = np.linspace(0.015, 0.1, 100)

JACKET_THICKNESSES = np.linspace(0.2e-3, 0.6e-3, 1000)


@functools.cache
def bent_designs():
    random = np.random.default_rng(0)
    return {name: xr.DataArray(random.uniform(*axis[[0, -1]], 10**6), dims="design") for name, axis in BENDS.items()}


def jacketed_row(count, thickness):
    return sc.row(
        count, radius=0.2e-3, insulation_thickness=thickness, insulation_eps_r=2.1, insulation_loss_tangent=2e-4
    )


def twinax(thickness):
    wires = jacketed_row(2, thickness)
    return {"wires": wires, "shield_radius": sc.enclosing_radius(wires), "shield_thickness": 25e-6}


def sweep_bar_spacings(threads):
    return sc.sweep("busbars", {"frequency": 50, "bars": BARS, "bar2_x": BAR_SPACINGS}, threads=threads)


def sweep_twinax(threads):
    return sc.sweep("multiwire", {"frequency": 1e8, **twinax(JACKET_THICKNESSES)}, threads=threads)


def sweep_open_pair(threads):
    return sc.sweep("multiwire", {"frequency": 1e8, "wires": jacketed_row(2, JACKET_THICKNESSES)}, threads=threads)


def sweep_ribbon(threads):
    return sc.sweep(
        "multiwire", {"frequency": 1e8, "wires": jacketed_row(7, JACKET_THICKNESSES[::50])}, threads=threads
    )


def sweep_pair_by_volume(threads):
    return sc.sweep("bent_pair", BY_VOLUME | THICK_PAIR, threads=threads)


def sweep_coax_by_volume(threads):
    return sc.sweep("bent_coax", BY_VOLUME | THICK_COAX, threads=threads)


def sweep_coax(threads):
    return sc.sweep("coax", {"frequency": COAX_FREQUENCIES, "inner_radius": COAX_RADII, **COAX_SHIELD}, threads=threads)


def sweep_bent_designs(threads):
    return sc.sweep("bent_pair", bent_designs(), threads=threads)


SWEEPS = {
    "busbars, 100 spacings at 50 Hz": sweep_bar_spacings,
    "multiwire, a twinax over 1,000 jackets": sweep_twinax,
    "multiwire, an open pair over 1,000 jackets": sweep_open_pair,
    "multiwire, a ribbon of 7 over 20 jackets": sweep_ribbon,
    "bent_pair by volume, 20 × 10": sweep_pair_by_volume,
    "bent_coax by volume, 20 × 10": sweep_coax_by_volume,
    "coax, 1,000 frequencies × 1,000 radii": sweep_coax,
    "bent_pair, 1e6 unrelated designs": sweep_bent_designs,
}


def serve():
    warnings.simplefilter("ignore")
    for line in sys.stdin:
        start = time.process_time()
        SWEEPS[line.strip()](threads=1)
        print(time.process_time() - start, flush=True)


if __name__ == "__main__":
    serve()
