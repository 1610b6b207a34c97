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
    coords = {} if ds is None else {str(name): each for name, each in ds.coords.variables.items()}
    drawers = {model: draw for model in MODELS if (draw := drawer(model))}
    model = likeliest_model(drawers, [*coords, *parameters])
    stored = _stored(model, coords, parameters)
    if not stored and not parameters:
        raise ParameterError(f"{what} needs the parameters of one of {', '.join(each.name for each in drawers)}")
    call = resolve(read_arguments(model, changed(model, stored, parameters), is_drawn=True), is_drawn=True)

    first = Watched({name: given.data.reshape(-1)[:1].reshape(()) for name, given in call.inputs.items()}, ())
    try:
        shapes = drawers[model](Values(first, call.lists))
    except KeyError as lacking:
        sizes = (each for each in model.parameters if isinstance(each, Parameter) and each.units == "m")
        missing = [lacking.args[0], *(each.name for each in sizes if each.required and each.name not in call.inputs)]
        raise ParameterError(f"{what} needs {', '.join(dict.fromkeys(missing))}") from None
    swept = {name for name, given in call.inputs.items() if given.data.size > 1}
    swept.update(name for name in stored if coords[name].size > 1 and name not in parameters)
    return shapes, not swept.isdisjoint(first.read)


def _stored(model: Model, coords: Mapping[str, xr.Variable], parameters: Mapping[str, Any]) -> dict[str, xr.DataArray]:
    """The first value of each input that a result holds. A study's variant has blanks for those that it lacks."""
    stored = {}
    for name in parameters_among(model, coords):
        entries, values = locate(model, name).entries, coords[name].values.reshape(-1)
        is_replaced = entries is not None and entries.name in parameters
        if values.size and not (is_replaced or pd.isna(values[0]) or values[0] == ""):
            stored[name] = xr.DataArray(values[0], attrs=coords[name].attrs)
    return stored
