"""Finding a model from its name or its function."""

import importlib
from collections.abc import Callable

import xarray as xr

from sweepcore.declaration.model import Model
from sweepcore.errors import ParameterError, unknown

ModelLike = str | Callable[..., xr.Dataset] | Model

BUILT_IN: dict[str, Model] = {}  # filled by the list in `models`, so that lower layers need not import it
LOADED: dict[str, Model] = {}  # users' models that a command was told to load


def find_model(model: ModelLike) -> Model:
    declared = getattr(model, "_model", model)
    if isinstance(declared, Model):
        return declared
    importlib.import_module("sweepcore.models")  # which fills `BUILT_IN`
    if isinstance(model, str) and model in BUILT_IN | LOADED:
        return (BUILT_IN | LOADED)[model]
    raise ParameterError(unknown("model", model, BUILT_IN | LOADED))
