"""Parameter sweeps for cables and busbars. The names exported here are the whole public interface."""

from sweepcore._version import __version__
from sweepcore.engine.sweep import sweep
from sweepcore.errors import FileFormatError, ImpossibleWarning, ModelError, ParameterError, ValidityWarning
from sweepcore.io.designs import read_designs
from sweepcore.io.netcdf import load
from sweepcore.io.results import save
from sweepcore.models import FUNCTIONS
from sweepcore.models.ring import ring
from sweepcore.models.user import model

globals().update(FUNCTIONS)


def __getattr__(name):
    import importlib

    homes = {
        "plot": "plotting.figure",
        "cross_section": "plotting.cross_section",
        "to_touchstone": "io.touchstone",
        "to_spice": "io.spice",
    }
    if name not in homes:
        raise AttributeError(name)
    return getattr(importlib.import_module(f"sweepcore.{homes[name]}"), name)
