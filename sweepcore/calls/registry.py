"""Finding a model from its name or its function. The layers below this one are handed the `Model` itself."""

from collections.abc import Callable

import xarray as xr

from sweepcore.declaration import Model
from sweepcore.errors import ParameterError, unknown
from sweepcore.models import BUILT_IN

ModelLike = str | Callable[..., xr.Dataset] | Model

LOADED: dict[str, Model] = {}  # users' models that a command was told to load


def known_models() -> dict[str, Model]:
    return BUILT_IN | LOADED


def find_model(model: ModelLike) -> Model:
    declared = getattr(model, "_model", model)
    if isinstance(declared, Model):
        return declared
    known = known_models()
    if isinstance(model, str) and model in known:
        return known[model]
    raise ParameterError(unknown("model", model, known))
