"""The engine: users' models, latency, growth, memory and start-up."""

import math
import tempfile
import time
from pathlib import Path

import numpy as np

import sweepcore as sc
from tests.benchmarks.bench_bends import quad_seconds
from tests.benchmarks.harness import Case, best_time, thread_times
from tests.examples import run_python, without_private_constructor


def wire_resistance(frequency, radius, conductivity):
    depth = 1 / math.sqrt(math.pi * frequency * 4e-7 * math.pi * conductivity)
    return 1 / (conductivity * math.pi * (radius**2 - max(radius - depth, 0.0) ** 2))


DECLARATION = {"frequency": "Hz", "radius": "m", "conductivity": "S/m"}, {"resistance": "ohm/m"}
USER_MODEL = sc.model(*DECLARATION)(wire_resistance)
USER_GRID = {
    "frequency": np.geomspace(1, 1e9, 100),
    "radius": np.linspace(1e-4, 1e-2, 100),
    "conductivity": np.linspace(1e6, 6e7, 100),
}


def xyzpy_seconds():
    import xyzpy

    runner = xyzpy.Runner(wire_resistance, var_names="resistance")
    return best_time(lambda: runner.run_combos(USER_GRID, verbosity=0), 0) / 1e6


def broadcast_seconds():
    axes = np.meshgrid(*USER_GRID.values(), indexing="ij", sparse=True)
    return best_time(lambda: resistance_of_arrays(*axes)) / 1e6


def resistance_of_arrays(frequency, radius, conductivity):
    depth = 1 / np.sqrt(math.pi * frequency * 4e-7 * math.pi * conductivity)
    return 1 / (conductivity * math.pi * (radius**2 - np.maximum(radius - depth, 0.0) ** 2))


VECTORISED_MODEL = sc.model(*DECLARATION, vectorised=True)(resistance_of_arrays)
PYTHON_MODEL = sc.model(*DECLARATION, jit=False)(wire_resistance)


def expression_seconds():
    """The same expression on the million points, laid out as a vectorised model gets them."""
    return best_time(lambda: resistance_of_arrays(*np.meshgrid(*USER_GRID.values(), indexing="ij"))) / 1e6


def user_error(dataset):
    sample = dataset.resistance[::9, ::9, ::9].to_series()
    return max(abs(value / wire_resistance(*point) - 1) for point, value in sample.items())


def grid(angles, others):
    return {"angle": f"0:330deg:{angles}", "length": f"1:10:{others}", "spacing": f"5mm:50mm:{others}"}


def seconds(angles):
    return best_time(lambda: sc.bent_pair(**grid(angles, 100)))


def thread_gain():
    one, two = thread_times(lambda threads: sc.sweep("bent_pair", grid(1000, 100), threads=threads))
    return f"{one / two:.2f}"


def peak_of(code):
    """The peak memory, in bytes, of a process that runs this code."""
    report = 'print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])'
    with tempfile.TemporaryDirectory() as folder:
        return 1024 * int(run_python(f"import sweepcore as sc; {code}; {report}", folder))


def peak_bytes(angles, to=None):
    return peak_of(f'sc.sweep("bent_pair", {grid(angles, 1000)}, to={to!r})')


def growth(small, large, smaller_size):
    return f"{large / 1e6:.0f} MB, {large / small:.2f} times the peak for {smaller_size}"


def streaming():
    return growth(peak_bytes(50, "a.nc"), peak_bytes(500, "a.nc"), "5e7")


def vectorised_streaming():
    model = 'sc.model(outputs={"product": "1"}, vectorised=True)(lambda x, y: x * y)'
    peaks = (peak_of(f'sc.sweep({model}, dict(x=range({rows}), y=range(10**4)), to="a.nc")') for rows in (2000, 20000))
    return growth(*peaks, "2e7")


def extending():
    sweep = 'sc.sweep("bent_pair", {}, to="a.nc"); sc.extend("a.nc", dict(length=11), to="a.nc")'
    return growth(*(peak_of(sweep.format(grid(angles, 1000))) for angles in (20, 200)), "2e7")


def start_up():
    floor = "import numba, xarray, netCDF4, tiny; tiny.one(1.0)"
    ours = "from sweepcore.cli import main; main('sweep bent_pair angle=0:330deg:12 length=1,3 spacing=20mm'.split())"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tiny.py").write_text("import numba\n@numba.njit(cache=True)\ndef one(x):\n    return x\n")
        times = [best_time(lambda code=code: run_python(code, folder), 4) for code in (ours, floor)]
    return f"{times[0] / times[1]:.2f} ({times[0]:.2f} s)"


def help_time():
    commands = "--help", "sweep bent_pair angle=0:330deg:12 length=1,3 spacing=20mm"
    codes = (f"from sweepcore.cli import main; main({words.split()})" for words in commands)
    quick, sweep = (best_time(lambda code=code: run_python(code, ".")) for code in codes)
    return f"{quick / sweep:.2f} ({quick:.2f} s)"


def first_use(name):
    """A process with an empty cache, and the next one."""
    code = f"import sweepcore as sc; from tests.examples import FIRST_CALLS; sc.sweep(*FIRST_CALLS[{name!r}])"
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        run_python(code, folder, NUMBA_CACHE_DIR=folder)
        first, warm = time.perf_counter() - start, best_time(lambda: run_python(code, folder, NUMBA_CACHE_DIR=folder))
    return f"{first / warm:.1f} ({first:.0f} s)"


def single_point():
    taken = best_time(lambda: sc.bent_pair(angle=3.0, length=2.0, spacing=0.02))
    return f"{taken / quad_seconds():.1f} ({taken * 1e3:.2f} ms)"


def public_constructor():
    with without_private_constructor():
        return single_point()


FIRST_USES = ("bent_pair", "coax", "multiwire, with jackets and an earth")
CASES = [
    Case(
        "user's model, 100 × 100 × 100",
        10**6,
        lambda threads: sc.sweep(USER_MODEL, USER_GRID, threads=threads),
        {"xyzpy": xyzpy_seconds, "NumPy broadcasting": broadcast_seconds},
        user_error,
    ),
    Case(
        "user's vectorised model, 100 × 100 × 100",
        10**6,
        lambda threads: sc.sweep(VECTORISED_MODEL, USER_GRID, threads=threads),
        {"the same expression in NumPy": expression_seconds, "NumPy broadcasting": broadcast_seconds},
        user_error,
    ),
    Case(
        "user's model with jit=False, 100 × 100 × 100",
        10**6,
        lambda threads: sc.sweep(PYTHON_MODEL, USER_GRID),
        {"xyzpy": xyzpy_seconds},
        user_error,
    ),
]
FIGURES = {
    "bent_pair: one call of one point, in quad points": single_point,
    "bent_pair: the same by xarray's public constructor": public_constructor,
    "bent_pair: time for 1e7 points over that for 1e6": lambda: f"{seconds(1000) / seconds(100):.1f}",
    "bent_pair: 2 threads over 1, on 1e7 points": thread_gain,
    "bent_pair: the process's peak memory over the result, 1e8 points": lambda: f"{peak_bytes(100) / 8e8:.2f}",
    "Streaming 5e8 points: peak memory": streaming,
    "Streaming 2e8 points of a vectorised model: peak memory": vectorised_streaming,
    "Extending a file of 2e8 points: peak memory": extending,
    "A small command-line sweep, over importing the libraries and one cached call": start_up,
    "--help, over that small sweep": help_time,
} | {f"First use over a later one: {name}": lambda name=name: first_use(name) for name in FIRST_USES}
