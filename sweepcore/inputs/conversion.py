"""A result in the units that a trade uses."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration.aliases import ALIASES
from sweepcore.declaration.roles import belonging, companion, owner_of, role_of
from sweepcore.errors import ParameterError, brief, unknown
from sweepcore.inputs.selection import aliased_by
from sweepcore.inputs.spellings import Conversion, conversion, read_unit, si_units
from sweepcore.inputs.units import from_unit
from sweepcore.storage.conventions import AS_COMPUTED, truthful

_Result = TypeVar("_Result", xr.Dataset, xr.DataArray)


def to_units(ds: _Result, /, **units: str) -> _Result:
    """Give a copy of a result in other units. Figures, tables, exports and later calls follow them.

    Parameters
    ----------
    ds : xarray.Dataset or xarray.DataArray
        A result.
    **units : str
        The new unit of each variable or coordinate. One for a diameter puts that in place of the radius.

    Returns
    -------
    xarray.Dataset or xarray.DataArray
        The converted copy.

    Examples
    --------
    >>> cable = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> ds = sc.to_units(sc.coax(frequency="100 MHz", **cable), attenuation="dB/100m")
    >>> print(f"{ds.attenuation:.1f} {ds.attenuation.units}")
    10.7 dB/100m
    """
    if not isinstance(ds, xr.Dataset | xr.DataArray):
        raise TypeError(f"to_units takes a dataset first, not a {type(ds).__name__}")
    for typed in units:
        named = ds.variables if isinstance(ds, xr.Dataset) else ds.coords.variables
        if typed not in named and (name := aliased_by(named, typed)):
            ds = _with_alias(ds, name, typed)
    known = [*ds.coords, *(ds.data_vars if isinstance(ds, xr.Dataset) else [ds.name])]
    result = ds.copy()
    # What a fit sets beside a variable goes with it.
    variables = ds.variables if isinstance(ds, xr.Dataset) else ds.coords.variables
    beside = {
        str(name): units[owner_of(variable)]
        for name, variable in variables.items()
        if role_of(variable) in ("measured", "curve", "error") and owner_of(variable) in units
    }
    for name, unit in (beside | units).items():
        if name not in known:
            raise ParameterError(unknown("variable", name, known))
        if name in ds.coords:
            result = result.assign_coords({name: _converted(name, ds[name].variable.to_base_variable(), unit)})
        elif isinstance(result, xr.Dataset):
            result[name] = _converted(name, ds[name].variable, unit)
        else:
            result = xr.DataArray(_converted(name, ds.variable, unit), result.coords, name=name)
    return truthful(result) if isinstance(result, xr.Dataset) else result


def _with_alias(ds: _Result, name: str, alias: str) -> _Result:
    """A diameter in place of a radius, or a velocity factor in place of a permittivity."""
    declared = ds[name].variable.to_base_variable()
    kind = ALIASES[declared.attrs["quantity"]]
    attrs = {"units": si_units(declared.attrs["units"]), "long_name": alias.replace("_", " "), "quantity": kind.word}
    values = {name: (declared.dims, kind.own_value(in_si(declared)), attrs)}
    if name in ds.coords or not isinstance(ds, xr.Dataset):
        return ds.assign_coords(values).rename({name: alias})
    names = {name: alias}
    if (error := companion(ds, "error", name)) is not None:
        spread = abs(kind.own_value(in_si(declared) + in_si(error)) - values[name][1])
        described = attrs | {"long_name": f"standard error of {attrs['long_name']}"} | belonging("error", alias)
        values[str(error.name)], names[str(error.name)] = (error.dims, spread, described), f"{alias}_error"
    return ds.assign(values).rename(names)


def _converted(name: str, variable: xr.Variable, unit: str) -> xr.Variable:
    if variable.dtype.kind not in "iufc" or "units" not in variable.attrs:
        raise ParameterError(f"{name} has no units to convert")
    if not isinstance(unit, str) or not unit.strip():
        raise ParameterError(f'{name} = {brief(unit)} must be a unit as text, such as "mm"')
    own = str(variable.attrs["units"])
    before, (spelt, after) = conversion(own, si_units(own), name), read_unit(unit.strip(), si_units(own), name)
    step = Conversion(before.scale / after.scale, (before.offset - after.offset) / after.scale)
    # Dividing by 1e6 is exact where multiplying by 1e-6 is not, and 5 MHz should then select by 5.
    converted = variable * float(step.scale) if step.scale >= 1 else variable / float(after.scale / before.scale)
    if step.offset and role_of(variable) != "error":  # an error is a difference
        converted = converted + float(step.offset)
    converted.attrs, converted.encoding = variable.attrs | {"units": spelt}, dict(AS_COMPUTED)
    return converted


def in_si(variable: xr.Variable | xr.DataArray) -> NDArray[Any]:
    """The values, by their `units` attribute."""
    own = str(variable.attrs.get("units", "1"))
    if variable.dtype.kind not in "iuf" or own == si_units(own):
        return variable.values
    return from_unit(variable.values, own, si_units(own), "a coordinate")


def same_labels(one: xr.Variable, other: xr.Variable) -> bool:
    """Whether two coordinates hold the same values, in whichever units."""
    if one.shape != other.shape or not (one.dtype.kind in "iuf" and other.dtype.kind in "iuf"):
        return one.equals(other)
    return bool(np.allclose(in_si(one), in_si(other), rtol=1e-9, atol=0, equal_nan=True))
