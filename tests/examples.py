"""A small sweep of each built-in model, and a way to run code in another process."""

import os
import subprocess
import sys
import textwrap
import types
from pathlib import Path
from unittest import mock

import xarray as xr

import sweepcore as sc

COAX = {"inner_radius": ["0.4 mm", "0.5 mm"], "shield_radius": "1.5 mm", "shield_thickness": "0.2 mm"}
BAR = {"width": [0.01, 0.02], "height": 0.06, "spacing": [0.03, 0.05, 0.1], "length": 20}
BARS = [
    {"x": 0, "y": 0, "width": 0.007, "height": 0.016},
    {"x": [0.014, 0.02], "y": 0, "width": 0.007, "height": 0.016},
]
PAIR = {"angle": [0, 1, 2, 3], "length": [1, 2, 5], "spacing": ["10 mm", "20 mm"]}
SWEEPS = {
    "bent_pair": PAIR | {"wire_radius": "1 mm", "method": ["line_current", "volume"]},
    "bent_coax": {"angle": [1, 2, 3], "length": 1, **COAX, "method": "line_current"},
    "wire_bend": {"angle": [0, 1, 2], "bend_radius": [0, 0.1], "wire_radius": 1e-3, "spacing": 0.02},
    "coiled_pair": {
        "length": [1, 2, 5],
        "coil_radius": 0.1,
        "pitch": [0.01, 0.02],
        "spacing": 3e-3,
        "wire_radius": 5e-4,
    },
    "routed_pair": {"points": [{"x": 0, "y": 0}, {"x": 1, "y": 0}, {"x": [0.5, 1, 2], "y": 1}]}
    | {"bend_radius": [0.05, 0.1], "spacing": 0.01, "wire_radius": 1e-3},
    "coax": {"frequency": [0, 50, 1e6], **COAX, "method": ["exact", "coufal"], "conductivity": ["copper", "silver"]},
    "coax_current_density": {"radius": [0, 3e-4, 1.6e-3], "frequency": [50, 1e5], **COAX},
    "coax_transient": {"time": [0, 1e-6, 1e-5], **COAX},
    "coax_step": {"time": [1e-9, 5e-9, 1e-8], "rise_time": 1e-9, "length": 1, **COAX},
    "multiwire_step": {"time": [1e-9, 5e-9], "rise_time": 4e-9, "length": [1, 2], "wires": sc.row(3, 4e-3, 5e-4)}
    | {"tolerance": 1e-3},
    "multiwire": {"frequency": [0, 1e3, 1e6], "wires": sc.ring(3, [1.5e-3, 2e-3], 5e-4), "shield_radius": 4e-3}
    | {"shield_thickness": 2e-4},
    "multiwire_load": {"frequency": [50, 1e3, 1e5], "wires": sc.row(2, [3e-3, 4e-3], 1e-3), "wire1_current": 1},
    "multiwire_current_density": {"x": [-0.002, 0, 0.001], "y": [0, 5e-4], "frequency": 1e4}
    | {"wires": sc.row(2, 3e-3, 1e-3), "wire1_current": 1},
    "busbar_load": {"frequency": [0, 50, 400], "bars": BARS, "bar1_current": 1},
    "busbar_pair": BAR,
    "busbar_three_phase": BAR,
    "busbars": {"frequency": [0, 50, 400], "bars": BARS},
    "busbar_current_density": {"x": [-0.002, 0, 0.003], "y": [0, 0.005], "frequency": 400}
    | {"bars": [BARS[0] | {"current": 1}, BARS[1]]},
}
# With the default method, and then the kernels that only some calls need.
FIRST_CALLS = {
    name: (name, {key: each for key, each in call.items() if key != "method"}) for name, call in SWEEPS.items()
}
FIRST_CALLS["multiwire, with jackets and an earth"] = (
    "multiwire",
    {"frequency": 50, "earth_resistivity": 100}
    | {"wires": sc.row(2, 0.1, 0.01, centre=(0, -1), insulation_thickness=1e-3, insulation_eps_r=2)},
)


def without_private_constructor():
    """A context in which the engine finds xarray's private constructor gone, while xarray itself still has it."""

    def public(*arguments):
        return xr.Dataset(*arguments)

    return mock.patch("sweepcore.engine.dataset.xr", types.SimpleNamespace(**vars(xr) | {"Dataset": public}))


def start_python(code, cwd, **environment):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])} | environment
    command = [sys.executable, "-c", textwrap.dedent(code)]
    return subprocess.Popen(
        command, cwd=cwd, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def run_python(code, cwd, **environment):
    process = start_python(code, cwd, **environment)
    out, err = process.communicate(timeout=300)
    assert process.returncode == 0, err
    return out
