"""What a release promises: its results, signatures and commands, for every model.

Run as a script with a release installed, it records them in the folder that it is given. It uses public names only.
"""

import contextlib
import functools
import inspect
import io
import json
import shlex
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import xarray as xr

import sweepcore as sc
from sweepcore.cli import main

_COAX = {"inner_radius": ["24 AWG", "0.5 mm"], "shield_radius": "1.5 mm", "shield_thickness": "200 µm"}
_BAR = {"width": [0.01, 0.02], "height": "60 mm", "spacing": "130mm:200mm:2", "length": 20}
_BARS = [
    {"x": 0, "y": 0, "width": 0.007, "height": 0.016, "phase": "L"},
    {"x": [0.014, 0.02], "y": 0, "width": 0.007, "height": 0.016, "conductivity": "aluminium"},
    {"x": 0.04, "y": 0.01, "width": 0.007, "height": 0.016, "phase": 1},
]
_SHIELD = {"shield_radius": "4 mm", "shield_thickness": "0.2 mm"}
_BOTH = ["line_current", "volume"]
_TIME = xr.DataArray(np.linspace(0, 1e-4, 6), dims="time")

# The name of each result's file, and its model, parameters and outputs.
CALLS = {
    "bent_pair": ("bent_pair", {"angle": "0:330deg:4", "length": [1, 3], "spacing": "20 mm"}, None),
    "bent_pair_volume": (
        "bent_pair",
        {"angle": 3, "length": 1, "spacing": 0.02, "wire_radius": "1 mm", "eps_r": 2, "method": _BOTH},
        None,
    ),
    "bent_coax": ("bent_coax", {"angle": [1, 3], "length": 1, **_COAX, "n_outer": 8, "method": _BOTH}, None),
    "wire_bend": ("wire_bend", {"angle": [1, 2], "bend_radius": [0, 0.1], "wire_radius": 1e-3, "spacing": 0.02}, None),
    "coax": (
        "coax",
        {"frequency": [0, 50, 1e6], **_COAX, "eps_r": 2.1, "loss_tangent": 1e-3}
        | {"method": ["exact", "coufal", "handbook", "stratton"]},
        None,
    ),
    "coax_plated": (
        "coax",
        {"frequency": "1kHz:1GHz:3:log", "inner_radius": 5e-4, "bore_radius": 1e-4, "shield_radius": 2e-3}
        | {"area_ratio": 2, "inner_layers": [{"thickness": "2 um", "conductivity": "silver"}], "temperature": 70}
        | {"shield_layer1_thickness": 1e-6, "shield_layer1_mu_r": 50},
        ["resistance", "inductance", "current", "current_phase"],
    ),
    "coax_current_density": (
        "coax_current_density",
        {"radius": [0, 2e-4, 1e-3, 1.6e-3], "frequency": 1e5, **_COAX, "voltage": 2, "method": ["exact", "coufal"]},
        None,
    ),
    "coax_transient": ("coax_transient", {"time": [1e-6, 1e-5], **_COAX, "radius": 2e-4}, None),
    "coax_waveform": ("coax_transient", {"time": _TIME, "voltage": np.cos(3e4 * _TIME), **_COAX}, None),
    "multiwire": (
        "multiwire",
        {"frequency": [0, 1e6], "wires": sc.ring(3, [1.5e-3, 2e-3], 5e-4, "10 deg", "silver", 2), **_SHIELD}
        | {"eps_r": 3, "loss_tangent": 0.01, "method": ["exact", "kane"]},
        None,
    ),
    "multiwire_open": ("multiwire", {"frequency": [50, 1e5], "wires": sc.ring(3, 2e-3, 5e-4)}, None),
    "multiwire_reactance": ("multiwire", {"frequency": 50, "wires": sc.ring(2, 2e-3, 5e-4)}, ["reactance"]),
    "busbar_pair": ("busbar_pair", _BAR | {"method": ["exact", "long", "grover", "kalantarov", "strunsky"]}, None),
    "busbar_three_phase": ("busbar_three_phase", _BAR | {"current": "2 kA", "method": ["exact", "long"]}, None),
    "busbars": ("busbars", {"frequency": [0, 400], "bars": _BARS}, None),
    "busbars_ratio": ("busbars", {"frequency": 400, "bars": _BARS}, ["resistance_ratio"]),
    "busbar_current_density": (
        "busbar_current_density",
        {"x": [0, 0.003, 0.01], "y": 0.002, "frequency": 400, "bars": [_BARS[0] | {"current": 5}, *_BARS[1:]]},
        None,
    ),
}

_JACKET = {"diameter": "24 AWG", "insulation_thickness": ["0.3 mm", "0.45 mm"], "insulation_eps_r": "PE"}
_RG = {"inner_diameter": "0.9 mm", "shield_diameter": "2.95 mm", "shield_thickness": "0.2 mm", "eps_r": 2.3}
_LOSS = xr.DataArray([4.6, 16.1, 37.7, 70.5], {"frequency": [1e7, 1e8, 4e8, 1e9]}, name="attenuation")


def _twinax():
    pair = sc.row(2, **_JACKET, phase=["plus", "minus"], angle=[0, "10 deg"])
    shield = {"shield_radius": sc.enclosing_radius(pair), "shield_thickness": "25 um"}
    outputs = ["capacitance", "conductance", "differential_impedance", "mode_velocity", "transfer_impedance"]
    return sc.sweep("multiwire", {"frequency": [1e6, 1e8], "wires": pair, **shield}, outputs)


def _layers():
    core = sc.ring(1, **_JACKET)
    wires = core + sc.ring(3, around=core, **_JACKET, conductivity=["copper", "silver"])
    return sc.multiwire(wires=wires, frequency=1e6, tolerance=1e-10)


def _trefoil():
    sheath = {"x": 0, "y": 0, "radius": "34 mm", "bore_radius": "32 mm", "bore_eps_r": "XLPE", "phase": "ground"}
    wires = sc.ring(3, "40 mm", cable=[{"x": 0, "y": 0, "radius": "15 mm", "phase": "L"}, sheath], centre=(0, -1.2))
    outputs = ["resistance", "capacitance", "zero_sequence_reactance", "positive_sequence_resistance"]
    return sc.sweep("multiwire", {"frequency": 50, "wires": wires, "earth_resistivity": 100}, outputs)


def _labelled():
    wires = sc.row(3, "3 mm", "1 mm", phase=["a", "ground", "b"])
    return sc.multiwire(frequency=[0, 1e6], wires=wires, eps_r=[1, 2], loss_tangent=[0, 0.01])


def _datasheet():
    built = {"frequency": [1e7, 1e9], "roughness": "1 um", "dielectric_frequency": "1 MHz"}
    return sc.coax(**sc.read_designs("rg", "coax"), **built)


def _ribbon(model, **parameters):
    wires = sc.row(3, "1.27 mm", diameter="28 AWG", insulation_thickness="0.25 mm", insulation_eps_r="PE")
    return model(wires=wires, tolerance=1e-9, **parameters)


def _touching():
    pair = sc.row(2, diameter="24 AWG", insulation_thickness="0.3 mm", insulation_eps_r="PE")
    shield = {"shield_radius": "touching", "shield_thickness": "25 um", "tolerance": 1e-10}
    return sc.multiwire(frequency=1e6, wires=pair, insulation_thickness=["0.2 mm", "0.3 mm"], **shield)


def _overhead():
    wires = sc.row(3, "1.2 m", centre=(0, "9 m"), area="150 mm2", conductivity="aluminium")
    return sc.multiwire(frequency=50, wires=wires, earth_resistivity=100, temperature=[20, 90], tolerance=1e-10)


_LOADED_PAIR = {"frequency": [50, 1e4], "wires": sc.row(2, "3 mm", "1 mm"), "wire1_current": 10, "tolerance": 1e-11}
_NAMED = _RG | {"eps_r": "PE", "frequency": 1e9}
_SCATTER = {"inner_diameter": ("0.88 mm", "0.92 mm")}

# Results that take more than one call, or that release 0.1.0 could not give.
RESULTS = {name: functools.partial(sc.sweep, *call) for name, call in CALLS.items()} | {
    "twinax": _twinax,
    "layers": _layers,
    "trefoil": _trefoil,
    "labelled": _labelled,
    "datasheet": _datasheet,
    "coiled_pair": lambda: sc.coiled_pair(length=[1, 5], coil_diameter=0.2, pitch=0.01, spacing=3e-3, wire_radius=5e-4),
    "routed_pair": lambda: sc.routed_pair(
        points=[{"x": 0, "y": 0}, {"x": 1, "y": 0}, {"x": [1, 2], "y": 1, "z": 0.5}], bend_radius=0.1, spacing=0.01
    ),
    "solve": lambda: sc.solve(
        "coax", _RG | {"frequency": [1e6, 1e9]}, "inner_diameter", (1e-4, 2e-3), {"characteristic_impedance": [50, 75]}
    ),
    "fit": lambda: sc.fit("coax", _RG, {"loss_tangent": (0, 0.01)}, _LOSS.assign_attrs(units="dB/100m")),
    "coax_length": lambda: sc.coax(**_NAMED | {"frequency": "1MHz:1GHz:4:log"}, length=[1, 30], load_resistance=75),
    "coax_step": lambda: sc.coax_step(time="5ns:25ns:5", rise_time="1 ns", length=2, load_resistance=75, **_RG),
    "ribbon": lambda: _ribbon(sc.multiwire, frequency=[1e5, 1e6], length=2),
    "ribbon_step": lambda: _ribbon(sc.multiwire_step, time=["12 ns", "20 ns"], rise_time="2 ns", length=2),
    "touching": _touching,
    "overhead": _overhead,
    "multiwire_load": lambda: sc.sweep("multiwire_load", _LOADED_PAIR, ["current", "loss", "total_loss"]),
    "multiwire_current_density": lambda: sc.multiwire_current_density(x=[-1e-3, 2e-3], y=1e-4, **_LOADED_PAIR),
    "busbar_load": lambda: sc.sweep(
        "busbar_load", {"frequency": 400, "bars": _BARS, "bar1_current": "1 kA"}, ["loss", "total_loss"]
    ),
    "optimise": lambda: sc.optimise("coax", _NAMED, {"inner_diameter": (2e-4, 2e-3)}, "attenuation"),
    "sample": lambda: sc.sample("coax", _NAMED, _SCATTER, 8, outputs="attenuation"),
}

TABLE = "name;inner_radius [mm];shield_radius [mm]\nthin;0,45;1,5\nthick;1;3,5\n"
STUDY = """model = "multiwire"
outputs = ["differential_impedance"]
[parameters]
frequency = { start = "1 MHz", stop = "1 GHz", count = 4, log = true }
wires = [{ row = { count = 2, radius = "24 AWG", insulation_thickness = ["0.3 mm", "0.4 mm"], insulation_eps_r = 2 } }]
shield_radius = "touching"
shield_thickness = "25 um"
[variants.copper]
[variants.foil]
shield_conductivity = 3.5e7
"""
_LINE = "inner_radius=0.45mm shield_radius=1.5mm shield_thickness=0.2mm"
_WIRES = "wire1_x=0 wire1_y=0 wire1_radius=1mm wire2_x=3mm,4mm wire2_y=0 wire2_radius=1mm"
_FLAT_BARS = " ".join(f"bar{n}_x={2 * n}cm bar{n}_y=0 bar{n}_width=7mm bar{n}_height=16mm" for n in (1, 2))

# Each command, in order, and the text file that it writes; without one, what it prints is pinned.
COMMANDS = {
    "sweep bent_pair angle=0:330deg:3 length=1,3 spacing=20mm --threads 1 --no-progress": None,
    f"sweep bent_coax angle=3 length=1 {_LINE} method=line_current --outputs delta_inductance,max_frequency": None,
    "sweep wire_bend angle=90deg bend_radius=0,20mm wire_radius=1mm spacing=20mm": None,
    f"sweep coax frequency=1kHz:1GHz:3:log {_LINE} eps_r=2.1": None,
    f"sweep coax_current_density radius=0.1mm,0.4mm frequency=100kHz {_LINE}": None,
    f"sweep coax_transient time=1us,10us {_LINE}": None,
    f"sweep multiwire frequency=1MHz {_WIRES}": None,
    f"sweep multiwire frequency=1MHz {_WIRES} -o wires.csv": "wires.csv",
    "sweep busbar_pair width=10mm height=50mm,100mm spacing=30mm length=3": None,
    "sweep busbar_three_phase width=10mm height=50mm spacing=30mm length=3 current=1kA": None,
    f"sweep busbars frequency=0 {_FLAT_BARS}": None,
    f"sweep busbar_current_density x=20mm y=0 frequency=0 {_FLAT_BARS} bar1_current=1kA": None,
    "sweep coax --designs cables.csv --encoding cp1250 shield_thickness=0.2mm frequency=1MHz -o c.csv": "c.csv",
    "sweep coax --designs cables.csv shield_thickness=0.2mm frequency=1kHz,1MHz --output c.nc --plot c.svg": None,
    "plot c.nc inductance --kind line -x frequency --hue design -o d.pdf": None,
    "plot c.nc --kind contour --x frequency --y design": None,
    "plot c.nc --col design --at frequency=1kHz,1MHz": None,
    "export c.nc --length 2m --at design=thin --reference 75 -o c.s2p": "c.s2p",
    "export c.nc --length 2m --at design=thin --frequency 1MHz --sections 9 --name thin -o c.cir": None,
    "sweep coax --designs rg frequency=100MHz --outputs attenuation --units attenuation=dB/100m": None,
    f"solve coax frequency=1GHz {_LINE} --unknown inner_radius=0.1mm:1mm --target characteristic_impedance=50,75": None,
    f"fit coax {_LINE} eps_r=2.3 --measured loss.csv --unknown loss_tangent=0:0.01 -o fit.csv": "fit.csv",
    "plot c.nc inductance -o page.html": None,
    "run study.toml": None,
    "sweep multiwire --parameters study.toml frequency=1MHz shield_thickness=30um --outputs capacitance": None,
    f"sweep coax frequency=100MHz {_LINE} eps_r=PE length=1,30 --outputs insertion_loss,return_loss": None,
    f"optimise coax frequency=1GHz {_LINE} --unknown inner_radius=0.1mm:1mm --minimise attenuation": None,
}


def signatures():
    """The parameters of each public function, with their kinds and defaults; the bases of each class."""
    found = {}
    for name in sc.__all__:
        item = getattr(sc, name)
        if inspect.isclass(item):
            found[name] = [base.__name__ for base in item.__mro__]
        elif callable(item):
            listed = inspect.signature(item).parameters.values()
            found[name] = [[each.name, each.kind.name, repr(each.default)] for each in listed]
    return found


def command_texts():
    """Run the commands in the current folder."""
    Path("cables.csv").write_text(TABLE)
    Path("loss.csv").write_text("frequency [MHz],attenuation [dB/100m]\n10,4.6\n100,16.1\n1000,70.5\n")
    Path("study.toml").write_text(STUDY)
    texts = {}
    for command, written in COMMANDS.items():
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            try:
                main(shlex.split(command))
            except SystemExit as stop:
                status = stop.code
        assert not status, command
        texts[command] = Path(written).read_text(encoding="utf-8") if written else printed.getvalue()
    return texts


def record(folder):
    warnings.simplefilter("ignore")
    folder.mkdir(parents=True)
    for name, compute in RESULTS.items():
        sc.save(compute(), folder / f"{name}.nc")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        commands = command_texts()
        shutil.copy("study.toml", folder)
        shutil.copy("results/study.nc", folder)
    for name, table in {"signatures": signatures(), "commands": commands}.items():
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
        (folder / f"{name}.json").write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]).absolute())
