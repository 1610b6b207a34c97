"""A result's variables as values that a call takes again."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from sweepcore.declaration import Model
from sweepcore.declaration.labels import GIVEN
from sweepcore.declaration.roles import companion
from sweepcore.errors import ParameterError
from sweepcore.inputs.names import find, parameters_among

_SAME = 1e-9  # relative: units that were converted, and wires that are laid out again, bring their rounding
_SMALLEST_LENGTH = 1e-14  # m, for a position that is 0 but for that rounding


class NotHeldError(LookupError):
    """The result has no variable for an input."""


class Stored:
    """The inputs that a result holds: as coordinates, or as the answer of a search.

    grown: for some of the result's dimensions, the values that take the place of their own.
    held: for each input's declared flat name, the variable that holds it, which may be an alias such as a diameter.
    """

    def __init__(self, result: xr.Dataset, model: Model, grown: Mapping[str, xr.DataArray] | None = None) -> None:
        self.result = result
        self.model = model
        self._grown = grown or {}
        self.held: dict[str, str] = {}
        for name, variable in result.variables.items():
            declared = _input_held_by(model, str(name))
            if declared and not is_blank(variable):
                self.held.setdefault(declared, str(name))

    def inputs(self) -> list[str]:
        """The declared names of the inputs. A coordinate such as `radius` may only label a layout's dimension."""
        answers = [name for name, holder in self.held.items() if holder in self.result.data_vars]
        stated = parameters_among(self.model, self.held)
        return [name for name in self.held if name in stated or name in answers]

    def key(self, name: str) -> str:
        """The name under which a call takes the values of `name`, which is an alias where the result holds one."""
        holder = self.held.get(name, name)
        return holder if holder not in self.model.reserved and find(self.model, holder) else name

    def value(self, name: str) -> xr.DataArray:
        return self.variable(self.held.get(name, name))

    def variable(self, name: str) -> xr.DataArray:
        """With the labels of its dimensions and the names of its materials, and no other coordinate."""
        if name not in self.result.variables or name in self.model.reserved:
            raise NotHeldError(name)
        variable = self.result.variables[name]
        if grown := [dim for dim in self._grown if dim in variable.dims]:
            return self._grown_along(grown[0], name)
        labels = {
            str(label_name): label
            for label_name, label in self.result.coords.variables.items()
            if label.dims and set(label.dims) <= set(variable.dims)
        }
        if (materials := companion(self.result, "names", name)) is not None:
            labels[str(materials.name)] = materials.variable
        return xr.DataArray(variable.compute(), labels, name=name)

    def _grown_along(self, dim: str, name: str) -> xr.DataArray:
        """Only a variable that holds the dimension's own values can follow it to further ones."""
        variable = self.result.variables[name]
        if variable.dims != (dim,) or not np.array_equal(variable.values, self.result.variables[dim].values):
            raise ParameterError(
                f"{name} lies along {dim} too, and the result does not tell what {name} is at other values. "
                "Sweep the whole grid again"
            )
        return self._grown[dim]


def agree(stored: xr.Variable, computed: xr.Variable) -> bool:
    """Whether a result's coordinate has the values that a call gives it now. Either may be constant along an axis."""
    is_equal = stored == computed
    if stored.dtype.kind != "f":
        return bool(is_equal.all())
    margin = _SAME * abs(stored) + (_SMALLEST_LENGTH if stored.attrs.get("units") == "m" else 0)
    with np.errstate(invalid="ignore"):
        is_close = abs(stored - computed) < margin
    return bool((is_equal | is_close | (stored.isnull() & computed.isnull())).all())


def _input_held_by(model: Model, name: str) -> str:
    """The declared name of the input that a variable holds, or nothing."""
    typed = name.removeprefix(GIVEN) if name.removeprefix(GIVEN) in model.reserved else name
    if name in model.results or not (located := find(model, typed)):
        return ""
    return located.parameter.declared_name


def is_blank(variable: xr.Variable) -> bool:
    """A study's variant has a blank for each input that only the other variants have."""
    return not variable.dims and bool(pd.isna(variable.values) or variable.values == "")
