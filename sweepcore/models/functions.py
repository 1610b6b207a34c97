"""A declaration as the function that users call."""

from collections.abc import Callable
from typing import Any

import xarray as xr

from sweepcore.declaration import Model
from sweepcore.declaration.describe import OPTIONS, docstring, signature
from sweepcore.engine.sweep import sweep_model


def as_function(model: Model, module: str) -> Callable[..., xr.Dataset]:
    """`model(**parameters)`. A literal signature would lose the order of the call, which orders the dimensions."""

    def call(**parameters: Any) -> xr.Dataset:
        # A user's model may have parameters of these names.
        options = {name: parameters.pop(name, None) for name in OPTIONS if name not in model.inputs}
        return sweep_model(model, parameters, **options)

    call.__name__ = call.__qualname__ = model.name
    call.__module__, call.__doc__ = module, docstring(model)
    call.__annotations__ = {"return": xr.Dataset}
    vars(call).update(__signature__=signature(model), _model=model)
    return call
