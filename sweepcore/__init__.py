"""Parameter sweeps for cables and busbars. The names exported here are the whole public interface."""

import importlib

from sweepcore._version import __version__
from sweepcore.models import FUNCTIONS as _MODELS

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
    "draw_route": "plotting.route",
    "enclosing_radius": "models.multiwire.layouts",
    "explore": "plotting.explore",
    "fit": "design.fit",
    "load": "storage.loading",
    "model": "models.user",
    "place": "models.multiwire.layouts",
    "plot": "plotting.figure",
    "read_designs": "inputs.designs",
    "read_parameters": "study.file",
    "ring": "models.multiwire.layouts",
    "row": "models.multiwire.layouts",
    "save": "storage.results",
    "solve": "design.solve",
    "sweep": "engine.sweep",
    "to_spice": "circuits.spice",
    "to_touchstone": "circuits.touchstone",
    "to_units": "inputs.conversion",
}

__all__ = ["__version__", *_HOMES, *_MODELS]


def __getattr__(name: str) -> object:
    if name in _MODELS:
        return _MODELS[name]
    if name in _HOMES:
        return getattr(importlib.import_module(f"sweepcore.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'sweepcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
