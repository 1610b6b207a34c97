"""Resistance, inductance, capacitance and loss of cables and busbars, over whole grids of parameters.

Each model is a function that takes values with units. A list or a range becomes a dimension of the result, which is an
xarray dataset in SI:

>>> import sweepcore as sc
>>> ds = sc.coax(frequency="1MHz:1GHz:31:log", inner_diameter="0.9 mm", shield_diameter="3.15 mm",
...              shield_thickness="0.2 mm", eps_r="PE")
>>> sc.plot(ds, "attenuation").savefig("loss.png")

Start with `coax` for a coaxial cable, `multiwire` for any other round wires, and `busbars` for rectangular bars.
`solve`, `fit`, `optimise`, `sample` and `sensitivity` ask questions of any model. `help` explains each of them.
The names exported here are the whole public interface.
"""

import importlib

from sweepcore._version import __version__ as __version__

# The module of each public name, imported at the name's first use: Matplotlib alone takes longer than a small sweep.
# Editors read `__init__.pyi`, which tools/document_models.py writes from this table and the models.
_HOMES = {
    "FileFormatError": "errors",
    "ImpossibleWarning": "errors",
    "InputWarning": "errors",
    "ModelError": "errors",
    "ParameterError": "errors",
    "ValidityWarning": "errors",
    "cross_section": "plotting.cross_section",
    "deviation": "inputs.deviation",
    "draw_route": "plotting.route",
    "enclosing_radius": "models.multiwire.layouts",
    "explore": "plotting.explore",
    "extend": "calls.extend",
    "fit": "design.fit",
    "load": "storage.loading",
    "model": "models.user.decorator",
    "optimise": "design.optimise",
    "optimize": "design.optimise",
    "place": "models.multiwire.layouts",
    "plot": "plotting.figure",
    "read_designs": "calls.designs",
    "read_parameters": "study.parameter_files",
    "read_touchstone": "inputs.touchstone",
    "ring": "models.multiwire.layouts",
    "row": "models.multiwire.layouts",
    "sample": "design.sample",
    "save": "storage.results",
    "select": "inputs.selection",
    "sensitivity": "design.sensitivity",
    "solve": "design.solve",
    "sweep": "calls.sweep",
    "to_opendss": "circuits.load_flow",
    "to_pandapower": "circuits.load_flow",
    "to_spice": "circuits.spice",
    "to_touchstone": "circuits.touchstone",
    "to_units": "inputs.conversion",
}


def _models() -> dict[str, object]:
    """They bring xarray and Numba along, which the command line's help does without."""
    return importlib.import_module("sweepcore.models").FUNCTIONS


def __getattr__(name: str) -> object:
    if name == "__all__":
        return ["__version__", *_HOMES, *_models()]
    if not name.startswith("_") and name in _models():
        return _models()[name]
    if name in _HOMES:
        return getattr(importlib.import_module(f"sweepcore.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'sweepcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return ["__version__", *_HOMES, *_models()]
