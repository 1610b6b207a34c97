"""The conductors of the first design in a result or a call, as its model gives them. Nothing is solved."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import pandas as pd
import xarray as xr

from sweepcore.declaration import Model, Parameter, Values
from sweepcore.declaration.values import Watched
from sweepcore.errors import ParameterError
from sweepcore.inputs.arguments import read_arguments
from sweepcore.inputs.call import resolve
from sweepcore.inputs.names import changed, likeliest_model, locate, parameters_among
from sweepcore.models import MODELS

_Shapes = TypeVar("_Shapes")

SWEPT = "The first of the swept cables"


def first_design(
    ds: xr.Dataset | xr.DataArray | None,
    parameters: Mapping[str, Any],
    drawer: Callable[[Model], Callable[[Values], _Shapes] | None],
    what: str,
) -> tuple[_Shapes, bool]:
    """The shapes from the function that `drawer` picks of a model, and whether a size that they use is swept.

    The model is the one that knows the most of the names. `what` is the drawing's name, for messages.
    """
    coords = {} if ds is None else {str(name): coordinate for name, coordinate in ds.coords.variables.items()}
    drawers = {model: draw for model in MODELS if (draw := drawer(model))}
    model = likeliest_model(drawers, [*coords, *parameters])
    stored = _stored(model, coords, parameters)
    if not stored and not parameters:
        raise ParameterError(f"{what} needs the parameters of one of {', '.join(known.name for known in drawers)}")
    call = resolve(read_arguments(model, changed(model, stored, parameters), is_drawn=True), is_drawn=True)

    first = Watched({name: given.data.reshape(-1)[:1].reshape(()) for name, given in call.inputs.items()}, ())
    try:
        shapes = drawers[model](Values(first, call.lists))
    except KeyError as lacking:
        missing = [lacking.args[0], *(name for name in _required_sizes(model) if name not in call.inputs)]
        raise ParameterError(f"{what} needs {', '.join(dict.fromkeys(missing))}") from None
    sizes = {name: given.data.size for name, given in call.inputs.items()}
    sizes |= {name: coords[name].size for name in stored.keys() - parameters.keys()}  # of which the call has the first
    return shapes, any(sizes.get(name, 1) > 1 for name in first.read)


def _required_sizes(model: Model) -> list[str]:
    parameters = [parameter for parameter in model.parameters if isinstance(parameter, Parameter)]
    return [parameter.name for parameter in parameters if parameter.units == "m" and parameter.required]


def _stored(model: Model, coords: Mapping[str, xr.Variable], parameters: Mapping[str, Any]) -> dict[str, xr.DataArray]:
    """The first value of each input that a result holds. A study's variant has blanks for those that it lacks."""
    stored = {}
    for name in parameters_among(model, coords):
        entries = locate(model, name).entries
        values = coords[name].values.reshape(-1)
        is_replaced = entries is not None and entries.name in parameters
        if values.size and not (is_replaced or pd.isna(values[0]) or values[0] == ""):
            stored[name] = xr.DataArray(values[0], attrs=coords[name].attrs)
    return stored
