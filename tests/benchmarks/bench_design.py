"""The searches against SciPy's, which take one point at a time, and against plain sweeps of their size."""

import functools
import tempfile

import numpy as np
import xarray as xr
from scipy.optimize import brentq, minimize

import sweepcore as sc
from tests.benchmarks.bench_engine import run_python
from tests.benchmarks.harness import Case, best_time

GRID = {"shield_radius": np.linspace(1e-3, 5e-3, 1000), "eps_r": np.linspace(1, 3, 100)}
FIXED = {"frequency": 1e8, "shield_thickness": 2e-4}
BETWEEN = (5e-5, 4.5e-3)


def solve(threads=None):
    return sc.solve("coax", GRID | FIXED, "inner_radius", BETWEEN, {"characteristic_impedance": 50}, threads=threads)


def forward(solved):
    return sc.coax(**GRID, **FIXED, inner_radius=solved.inner_radius)


def peer():
    from skrf import Frequency
    from skrf.media import Coaxial

    band, sample = Frequency.from_f([1e8], unit="Hz"), GRID["shield_radius"][::100]

    def miss(radius, shield):
        return abs(Coaxial(band, Dint=2 * radius, Dout=2 * shield, epsilon_r=2, sigma=5.8e7, tout=2e-4).z0[0]) - 50

    return best_time(lambda: [brentq(miss, BETWEEN[0], 0.99 * each, (each,), xtol=1e-15) for each in sample]) / 10


def sweeps():
    solved = solve()
    return f"{best_time(solve) / best_time(lambda: forward(solved)):.1f}"


def error(solved):
    return float(abs(forward(solved).characteristic_impedance / 50 - 1).max())


BUILT = {"inner_radius": 4.5e-4, "shield_radius": 1.5e-3, "shield_thickness": 2e-4, "eps_r": 2.25, "loss_tangent": 3e-4}
BUILT |= {"conductivity": 5.8e7}
BAND = {"frequency": np.geomspace(1e6, 1e9, 100)}
DESIGNS = {"frequency": np.geomspace(1e7, 1e9, 40), "shield_radius": np.linspace(1e-3, 5e-3, 25)}
LOSSY = {"shield_thickness": 2e-4, "loss_tangent": 1e-4}
UNKNOWNS = {"inner_radius": (1e-4, 3e-3), "eps_r": (1, 6)}


def indices():
    random = np.random.default_rng(0)
    plain = {
        name: xr.DataArray(value * random.uniform(0.98, 1.02, 8 * 4096), dims="sample") for name, value in BUILT.items()
    }
    ours = best_time(lambda: sc.sensitivity("coax", BAND | BUILT, dict.fromkeys(BUILT, "±2%"), "attenuation"))
    return f"{ours / best_time(lambda: sc.sweep('coax', BAND | plain, 'attenuation')):.2f}"


def optimum(threads=None):
    limit = {"characteristic_impedance": 40}
    return sc.optimise("coax", DESIGNS | LOSSY, UNKNOWNS, "attenuation", subject_to=limit, threads=threads)


def by_minimize(frequency, shield):
    """SLSQP, with one call for both outputs, and with scaled unknowns and a start that suits them."""

    @functools.cache
    def outputs(ratio, eps_r):
        ds = sc.coax(frequency=frequency, shield_radius=shield, inner_radius=ratio * shield, eps_r=eps_r, **LOSSY)
        return np.log(ds.attenuation.item()), ds.characteristic_impedance.item() / 40 - 1

    limit = {"type": "eq", "fun": lambda x: outputs(*x)[1]}
    found = minimize(lambda x: outputs(*x)[0], (0.3, 2), bounds=[(0.02, 0.9), (1, 6)], constraints=limit, tol=1e-9)
    return np.exp(found.fun)


def optimum_peer():
    return best_time(lambda: [by_minimize(frequency, 2e-3) for frequency in DESIGNS["frequency"][::8]]) / 5


def optimum_error(ds):
    return abs(ds.attenuation[0, 0].item() / by_minimize(DESIGNS["frequency"][0], DESIGNS["shield_radius"][0]) - 1)


def sample_peak(count):
    code = f"""
        import sweepcore as sc
        limits = {{"characteristic_impedance": (47, 49)}}
        vary = {{"inner_radius": "+-1%", "eps_r": "+-1%"}}
        sc.sample("coax", {FIXED | BUILT}, vary, {count}, outputs="attenuation", limits=limits, to="a.nc")
        print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    """
    with tempfile.TemporaryDirectory() as folder:
        return 1024 * int(run_python(code, folder))


def streamed_samples():
    small, large = sample_peak(10**6), sample_peak(10**7)
    return f"{large / 1e6:.0f} MB, {large / small:.2f} times the peak for a million"


def reading():
    import skrf

    wires = sc.row(3, "2 mm", "0.5 mm")
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/a.s4p"
        sc.to_touchstone(sc.multiwire(frequency="1MHz:1GHz:10001", wires=wires, tolerance=1e-3), path, 1)
        return f"{best_time(lambda: skrf.Network(path)) / best_time(lambda: sc.read_touchstone(path)):.1f}"


CASES = [
    Case("solve, 100,000 coax radii", 100_000, solve, {"brentq over scikit-rf": peer}, error),
    Case("optimise, 2 unknowns at 1,000 points", 1000, optimum, {"SciPy's minimize": optimum_peer}, optimum_error),
]
FIGURES = {
    "solve: those 100,000 radii, in forward sweeps of their size": sweeps,
    "sensitivity: 6 parameters at 100 frequencies, in plain sweeps of as many points": indices,
    "sample: peak memory of streaming ten million": streamed_samples,
    "read_touchstone: four ports at 10,001 frequencies, speed-up over scikit-rf": reading,
}
