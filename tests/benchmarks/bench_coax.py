"""`coax` with all its outputs against the R and L of scikit-rf's `Coaxial`, and against SciPy."""

from functools import cache

import numpy as np
import xarray as xr
from scipy.special import ive, kve

import sweepcore as sc
from tests.benchmarks.harness import Case, best_time
from tests.benchmarks.sweeps import COAX_FREQUENCIES, COAX_RADII, COAX_SHIELD
from tests.models.coax.reference import series


def peer():
    from skrf import Frequency
    from skrf.media import Coaxial

    band, radii = Frequency.from_f(COAX_FREQUENCIES, unit="Hz"), COAX_RADII[::100]

    def run():
        lines = (Coaxial(band, Dint=2 * radius, Dout=2.95e-3, sigma=5.8e7, tout=0.2e-3) for radius in radii)
        return [(line.R, line.L) for line in lines]

    return best_time(run) / (len(radii) * len(COAX_FREQUENCIES))


def error(dataset):
    names = ["frequency", "inner_radius", "resistance", "inductance"]
    sample = np.column_stack([each.values.ravel()[::90_907] for each in xr.broadcast(*(dataset[n] for n in names))])
    return max(abs(row[2:] / series(row[0], {"inner_radius": row[1], **COAX_SHIELD}) - 1).max() for row in sample)


def by_bessel(is_grid):
    """Schelkunoff's formulas broadcast over SciPy's Bessel functions, with the shield's taken once a frequency."""
    frequency, a = (
        (COAX_FREQUENCIES[:, None], COAX_RADII[::10])
        if is_grid
        else (np.tile(COAX_FREQUENCIES, 50), np.repeat(COAX_RADII[::20], 1000))
    )
    b, c = COAX_SHIELD["shield_radius"], sum(COAX_SHIELD.values())

    def run():
        omega = 2 * np.pi * frequency
        k = np.sqrt(4e-7j * np.pi * 5.8e7 * omega)
        echo = np.exp(-(k + k.real) * (c - b))
        wall = (ive(0, k * b) * kve(1, k * c) * echo + kve(0, k * b) * ive(1, k * c)) / (
            ive(1, k * c) * kve(1, k * b) - ive(1, k * b) * kve(1, k * c) * echo
        )
        gap = np.log(b / a)
        z = k / (2 * np.pi * 5.8e7) * (ive(0, k * a) / ive(1, k * a) / a + wall / b) + 2e-7j * omega * gap
        y = 2j * np.pi * 8.8541878128e-12 * omega / gap
        return np.sqrt(z * y), np.sqrt(z / y), z

    assert np.isclose(
        run()[2].flat[-1].real, series(COAX_FREQUENCIES[-1], {"inner_radius": a[-1], **COAX_SHIELD})[0], rtol=1e-9
    )
    return best_time(run) / np.broadcast(frequency, a).size


def case(name, parameters, is_grid=True):
    def run(threads):
        return sc.sweep("coax", {**COAX_SHIELD, **parameters()}, threads=threads)

    return Case(
        f"coax, {name}", 10**6, run, {"scikit-rf": peer, "SciPy's Bessel functions": lambda: by_bessel(is_grid)}, error
    )


def built_over_smooth():
    call = {
        "frequency": COAX_FREQUENCIES,
        "inner_radius": COAX_RADII,
        "shield_radius": 1.475e-3,
        "eps_r": 2.3,
        "loss_tangent": 3e-4,
    }
    built = {
        "strands": 19,
        "braid_wire_radius": 6e-5,
        "roughness": 1e-6,
        "shield_roughness": 1e-6,
        "dielectric_frequency": 1e6,
    }
    one, other = (best_time(lambda more=more: sc.coax(**call, **more)) for more in (built, {"shield_thickness": 2e-4}))
    return f"{one / other:.2f}"


def designs():
    return {
        "frequency": xr.DataArray(np.tile(COAX_FREQUENCIES, 1000), dims="design"),
        "inner_radius": xr.DataArray(np.linspace(0.1e-3, 1e-3, 10**6), dims="design"),
    }


CASES = [
    case("1,000 frequencies × 1,000 radii", lambda: {"frequency": COAX_FREQUENCIES, "inner_radius": COAX_RADII}),
    case("the same axes swapped", lambda: {"inner_radius": COAX_RADII, "frequency": COAX_FREQUENCIES}),
    case("a million unrelated designs", cache(designs), is_grid=False),
]
FIGURES = {
    "coax: time with strands, braid, roughness and a causal dielectric, over a smooth cable's": built_over_smooth
}
