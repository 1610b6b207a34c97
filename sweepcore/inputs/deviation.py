"""How far an output lies from a reference, such as an approximation from the exact method."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration.aliases import ALIASES
from sweepcore.declaration.roles import companion
from sweepcore.errors import ParameterError, brief, unknown, warn
from sweepcore.inputs.conversion import in_si, to_units
from sweepcore.inputs.selection import coordinate_named, positions_in, select, words_of
from sweepcore.inputs.spellings import si_units
from sweepcore.storage.conventions import AS_COMPUTED
from sweepcore.storage.lazy import derived

Reference = Mapping[Any, Any] | xr.DataArray  # a dataset is a mapping too

DEVIATION = "deviation"  # the `quantity` of one


def deviation(ds: xr.Dataset | xr.DataArray, variable: str | None, reference: Reference) -> xr.DataArray:
    """Give (value − reference) / reference for one output, at every point.

    Parameters
    ----------
    ds : xarray.Dataset or xarray.DataArray
        A result.
    variable : str
        The output to compare. For a DataArray it may be None.
    reference : mapping or result
        Where the reference lies in the same result, such as ``{"method": "exact"}``; the key ``"variable"`` names
        another output. Or another result, which is compared at the points that the two have in common.

    Returns
    -------
    xarray.DataArray
        The deviation as a plain ratio, named ``VARIABLE_deviation``. Equal values deviate by 0. Where only the
        reference is 0, the deviation is NaN.

    Examples
    --------
    >>> tube = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm"}
    >>> ds = sc.coax(frequency="10 MHz", method=["exact", "handbook"], **tube)
    >>> error = sc.deviation(ds, "inductance", {"method": "exact"})
    >>> print(f"{sc.select(error, method='handbook'):.1%}")
    7.0%
    """
    return _deviation(ds, variable, reference, lambda function, *sources: function(*sources))


def lazy_deviation(ds: xr.Dataset, variable: str, reference: Reference) -> xr.DataArray:
    """The same, but computed only at the points that are used, such as those that a figure keeps of a large grid."""
    return _deviation(ds, variable, reference, derived)


def _deviation(
    ds: xr.Dataset | xr.DataArray, variable: str | None, reference: Reference, apply: Callable[..., xr.Variable]
) -> xr.DataArray:
    if not isinstance(ds, xr.Dataset | xr.DataArray):
        raise TypeError(f"deviation takes a dataset first, not a {type(ds).__name__}")
    values = _output(ds, variable)
    if isinstance(reference, xr.Dataset | xr.DataArray):
        base = _output(reference, str(values.name) if isinstance(reference, xr.Dataset) else None)
        values, base = _at_common_points(values, _at_fixed_values(values, base))
        against = "the reference"
    elif isinstance(reference, Mapping) and reference:
        base = _within(ds, values, reference)
        against = in_words(reference)
    else:
        raise ParameterError(
            f'reference = {brief(reference)} must be another result, or coordinates such as {{"method": "exact"}}'
        )

    _check_units(values, base)
    ratio = apply(_ratio, values.variable, base.variable)
    # Where the two differ in a coordinate, the deviation keeps that of the values.
    only_of_base = {name: base.coords[name].variable for name in base.coords if base.coords[name].dims}
    coords = only_of_base | dict(values.coords.variables)
    name = str(values.name or "value")
    long_name = values.attrs.get("long_name", name.replace("_", " "))
    attrs = {"units": "1", "long_name": f"{long_name}: deviation from {against}", "quantity": DEVIATION}
    result = xr.DataArray(ratio, coords, name=f"{name}_deviation", attrs=attrs)
    result.encoding = dict(AS_COMPUTED)
    return result


def _output(result: xr.Dataset | xr.DataArray, name: str | None) -> xr.DataArray:
    outputs = dict(result.data_vars) if isinstance(result, xr.Dataset) else {result.name: result}
    if name is None and isinstance(result, xr.DataArray):
        return result
    if not isinstance(name, str) or name not in outputs:
        raise ParameterError(unknown("variable", name, outputs))
    return outputs[name]


def _within(ds: Any, values: xr.DataArray, reference: Mapping[str, Any]) -> xr.DataArray:
    """The reference that lies at other coordinates, or in another output, of the same result."""
    at = {name: value for name, value in reference.items() if name != "variable"}
    selected = select(ds, at)
    for dim, size in selected.sizes.items():
        if size != ds.sizes[dim] and size > 1:
            raise ParameterError(f"the reference must be one value of {dim}, and {brief(at)} picks {size}")
    narrowed = [dim for dim, size in selected.sizes.items() if size != ds.sizes[dim]]
    return _output(selected.squeeze(narrowed), reference.get("variable", values.name))


def in_words(reference: Mapping[str, Any]) -> str:
    """Such as "exact", or "length 1 m"."""
    speak_for_themselves = ("method", "variable", "variant")
    parts = [str(value) if name in speak_for_themselves else f"{name} {value}" for name, value in reference.items()]
    return ", ".join(parts).replace("_", " ")


def _at_fixed_values(values: xr.DataArray, base: xr.DataArray) -> xr.DataArray:
    """Where only the reference sweeps a parameter, it is taken at the result's one value."""
    for name in [str(name) for name, coordinate in values.coords.items() if not coordinate.ndim]:
        if own := _counterpart(values, name, base):
            (place,) = _places(values[name].expand_dims(name), base[own])
            if place < 0:
                raise ParameterError(f"the result and the reference have no value of {name} in common")
            base = base.isel({own: place})
    return base


def _at_common_points(values: xr.DataArray, base: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
    """xarray would join on labels that are equal to the last bit, and drop the others in silence."""
    for dim in map(str, values.dims):
        own = _counterpart(values, dim, base)
        if not own:
            continue
        places = _places(values[dim], base[own])
        is_common = places >= 0
        if not is_common.any():
            raise ParameterError(f"the result and the reference have no value of {dim} in common")
        if not is_common.all():
            warn(
                f"the reference lacks {np.count_nonzero(~is_common):,} of the result's {len(places):,} values of "
                f"{dim}, which are left out"
            )
        values = _at_places(values, dim, np.flatnonzero(is_common))
        base = _at_places(base, own, places[is_common])
        if own != dim:
            base = base.drop_vars(own).rename({own: dim})
    return values, base


def _at_places(array: xr.DataArray, dim: str, places: NDArray[np.intp]) -> xr.DataArray:
    """Selecting by a list copies the values, even where it keeps all of them."""
    return array if np.array_equal(places, np.arange(array.sizes[dim])) else array.isel({dim: places})


def _counterpart(values: xr.DataArray, dim: str, base: xr.DataArray) -> str:
    """The reference's dimension for the same parameter. One of the two may hold diameters where the other has radii."""
    for own in map(str, base.dims):
        if coordinate_named(base, dim) == own or coordinate_named(values, own) == dim:
            return own
    return ""


def _places(coordinate: xr.DataArray, reference: xr.DataArray) -> NDArray[np.intp]:
    """Where each value stands in the reference, or -1. Materials and phases go by their names, if both have those."""
    if _has_names(coordinate) and _has_names(reference):
        return positions_in(_named_values(reference), _named_values(coordinate))
    numbers, known = in_si(coordinate), in_si(reference)
    if coordinate.name != reference.name and (alias := ALIASES.get(str(coordinate.attrs.get("quantity")))):
        numbers = alias.own_value(numbers)
    elif coordinate.name != reference.name:
        known = ALIASES[reference.attrs["quantity"]].own_value(known)
    return positions_in(known, numbers)


def _has_names(coordinate: xr.DataArray) -> bool:
    return "labels" in coordinate.attrs or companion(coordinate, "names", coordinate.name) is not None


def _named_values(coordinate: xr.DataArray) -> NDArray[np.str_]:
    """Each value's name, or for a plain number among materials its digits."""
    return np.array(
        [word or f"{value:.12g}" for word, value in zip(words_of(coordinate), in_si(coordinate), strict=True)]
    )


def _check_units(values: xr.DataArray, base: xr.DataArray) -> None:
    own = str(values.attrs.get("units", ""))
    other = str(base.attrs.get("units", ""))
    if own and other and own != other and si_units(own) != si_units(other):
        raise ParameterError(f"{values.name} is in {own}, and cannot be compared with a reference in {other}")


def _ratio(values: xr.Variable, base: xr.Variable) -> xr.Variable:
    own = str(values.attrs.get("units", ""))
    if own and base.attrs.get("units", "") not in ("", own):
        base = to_units(xr.DataArray(base, name="reference"), reference=own).variable
    difference = values - base
    ratio: xr.Variable = (difference / base.where(base != 0)).where(difference != 0, 0.0)
    return ratio
