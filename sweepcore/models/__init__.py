"""The built-in models as functions. Only what `sweepcore` exports is public."""

import importlib
import importlib.util

from sweepcore.engine.describe import as_function
from sweepcore.engine.registry import BUILT_IN

FUNCTIONS = {}
for _family in ("bent", "wire_bend", "coax", "coax_fields", "multiwire", "busbar", "busbars"):
    if importlib.util.find_spec(f"sweepcore.models.{_family}"):
        try:
            for _model in importlib.import_module(f"sweepcore.models.{_family}").MODELS:
                BUILT_IN[_model.name] = _model
                FUNCTIONS[_model.name] = as_function(_model, "sweepcore")
        except Exception as _problem:
            print(f"model family {_family} does not import: {_problem!r}", file=__import__("sys").stderr)
