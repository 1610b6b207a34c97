"""Parameter sweeps for cables and busbars."""

from sweepcore._version import __version__
from sweepcore.engine.sweep import sweep
from sweepcore.errors import FileFormatError, ImpossibleWarning, ParameterError, ValidityWarning
from sweepcore.io.netcdf import load
from sweepcore.models import FUNCTIONS

globals().update(FUNCTIONS)
