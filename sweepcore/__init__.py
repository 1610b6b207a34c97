"""Parameter sweeps for cables and busbars. The names exported here are the whole public interface."""

import importlib
from typing import TYPE_CHECKING

from sweepcore._calls import (
    bent_coax,
    bent_pair,
    busbar_current_density,
    busbar_pair,
    busbar_three_phase,
    busbars,
    coax,
    coax_current_density,
    coax_transient,
    multiwire,
    wire_bend,
)
from sweepcore._version import __version__
from sweepcore.engine.sweep import sweep
from sweepcore.errors import FileFormatError, ImpossibleWarning, ModelError, ParameterError, ValidityWarning
from sweepcore.io.designs import read_designs
from sweepcore.io.netcdf import load
from sweepcore.io.results import save
from sweepcore.io.spice import to_spice
from sweepcore.io.touchstone import to_touchstone
from sweepcore.models.ring import ring
from sweepcore.models.user import model

__all__ = [
    "FileFormatError", "ImpossibleWarning", "ModelError", "ParameterError", "ValidityWarning", "__version__",
    "bent_coax", "bent_pair", "busbar_current_density", "busbar_pair", "busbar_three_phase", "busbars", "coax",
    "coax_current_density", "coax_transient", "cross_section", "load", "model", "multiwire", "plot", "read_designs",
    "ring", "save", "sweep", "to_spice", "to_touchstone", "wire_bend",
]  # fmt: skip

if TYPE_CHECKING:
    from sweepcore.plotting.figure import cross_section, plot
else:

    def __getattr__(name: str) -> object:
        """Matplotlib is slow to import, so it waits for the first figure."""
        if name not in ("plot", "cross_section"):
            raise AttributeError(f"module 'sweepcore' has no attribute {name!r}")
        return getattr(importlib.import_module("sweepcore.plotting.figure"), name)

    def __dir__() -> list[str]:
        return __all__
