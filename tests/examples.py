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
from sweepcore.inputs.arguments import read_arguments
from sweepcore.models import MODELS

COAX = {"inner_radius": ["0.4 mm", "0.5 mm"], "shield_radius": "1.5 mm", "shield_thickness": "0.2 mm"}
BARS = [
    {"x": 0, "y": 0, "width": 0.007, "height": 0.016},
    {"x": [0.014, 0.02], "y": 0, "width": 0.007, "height": 0.016},
]
PAIR = {"angle": [0, 1, 2, 3], "length": [1, 2, 5], "spacing": ["10 mm", "20 mm"]}


def example_swept(model):
    """A model's own example, with its first two numbers swept up a little. Of a list, that is one position."""
    example = model.examples[0].parameters
    given = read_arguments(model, example).inputs
    numbers = [name for name in given if name in example or name.endswith("2_x")][:2]
    return example | {name: [share * (given[name].data.max() or 1e-3) for share in (1, 1.05, 1.1)] for name in numbers}


# Those that many tests start from have several methods, metals and rows as well.
SWEEPS = {model.name: example_swept(model) for model in MODELS} | {
    "bent_pair": PAIR | {"wire_radius": "1 mm", "method": ["line_current", "volume"]},
    "coax": {"frequency": [0, 50, 1e6], **COAX, "method": ["exact", "coufal"], "conductivity": ["copper", "silver"]},
    "multiwire": {"frequency": [0, 1e3, 1e6], "wires": sc.ring(3, [1.5e-3, 2e-3], 5e-4), "shield_radius": 4e-3}
    | {"shield_thickness": 2e-4},
}
# Between conductors on one line, the force across that line is only rounding, which no two processes need share.
SWEEPS["multiwire_load"]["wire2_y"] = "1 mm"
SWEEPS["busbar_load"]["bar2_y"] = "10 mm"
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
