"""A result in the units that a trade uses."""

import functools
from typing import TypeVar

import xarray as xr

from sweepcore.declaration.roles import owner_of, role_of
from sweepcore.errors import ParameterError, brief, unknown
from sweepcore.inputs.spellings import Conversion, conversion, si_units
from sweepcore.storage.conventions import truthful

_Result = TypeVar("_Result", xr.Dataset, xr.DataArray)


def to_units(ds: _Result, /, **units: str) -> _Result:
    """A copy with these variables or coordinates converted: `to_units(ds, attenuation="dB/100m", frequency="MHz")`.

    Figures, tables and exports follow each variable's `units` attribute, and so does a later conversion.
    """
    if not isinstance(ds, xr.Dataset | xr.DataArray):
        raise TypeError(f"to_units takes a dataset first, not a {type(ds).__name__}")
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


def _converted(name: str, variable: xr.Variable, unit: str) -> xr.Variable:
    if variable.dtype.kind not in "iufc" or "units" not in variable.attrs:
        raise ParameterError(f"{name} has no units to convert")
    if not isinstance(unit, str) or not unit.strip():
        raise ParameterError(f'{name} = {brief(unit)} must be a unit as text, such as "mm"')
    unit, own = unit.strip(), str(variable.attrs["units"])
    to_si = functools.partial(conversion, units=si_units(own), name=name)
    before, after = to_si(own), to_si(unit)
    step = Conversion(before.scale / after.scale, (before.offset - after.offset) / after.scale)
    # Dividing by 1e6 is exact where multiplying by 1e-6 is not, and 5 MHz should then select by 5.
    scaled = variable * float(step.scale) if step.scale >= 1 else variable / float(after.scale / before.scale)
    converted = scaled + float(step.offset) if step.offset else scaled
    converted.attrs = variable.attrs | {"units": unit}
    return converted
