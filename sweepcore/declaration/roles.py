"""Variables of a result that belong to another one. Two attributes declare that, whatever their names are."""

from collections.abc import Hashable
from typing import Literal

import xarray as xr

# The names of a coordinate's materials; a fitted value's standard error; a fit's data; and its smooth curve.
Role = Literal["names", "error", "measured", "curve"]


def belonging(role: Role, owner: Hashable) -> dict[str, str]:
    """The attributes of a variable that has this role for `owner`."""
    return {"role": role, "belongs_to": str(owner)}


def role_of(variable: xr.DataArray | xr.Variable) -> str:
    return str(variable.attrs.get("role", ""))


def owner_of(variable: xr.DataArray | xr.Variable) -> str:
    return str(variable.attrs.get("belongs_to", ""))


def companion(result: xr.Dataset | xr.DataArray, role: Role, owner: Hashable) -> xr.DataArray | None:
    """The variable or coordinate that has this role for `owner`, if there is one."""
    variables = result.variables if isinstance(result, xr.Dataset) else result.coords.variables
    for name, variable in variables.items():
        if role_of(variable) == role and owner_of(variable) == owner:
            return result[name]
    return None
