"""Finding a model from its name or its function."""

from typing import Any

from sweepcore.engine.declaration import Model
from sweepcore.errors import ParameterError, unknown

BUILT_IN: dict[str, Model] = {}


def find_model(model: Any) -> Model:
    declared = getattr(model, "_model", model)
    if isinstance(declared, Model):
        return declared
    if isinstance(model, str) and model in BUILT_IN:
        return BUILT_IN[model]
    raise ParameterError(unknown("model", model, BUILT_IN))
