"""Selecting points of a result by coordinates as users type them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from sweepcore.declaration.aliases import ALIASES
from sweepcore.declaration.labels import PHASE_WORDS, is_numbering, labels_of
from sweepcore.declaration.quantities import TERMINATIONS
from sweepcore.declaration.roles import companion
from sweepcore.errors import ParameterError, brief, unknown, warn
from sweepcore.inputs import units
from sweepcore.inputs.display import readable
from sweepcore.inputs.materials import BY_CONDUCTIVITY, BY_PERMITTIVITY
from sweepcore.inputs.spellings import is_quantity, si_units

_Result = TypeVar("_Result", xr.Dataset, xr.DataArray)


def select(dataset: _Result, at: Mapping[str, Any] | None = None, /, **named: Any) -> _Result:
    """Pick points of a result, as xarray's ``sel`` does, but with units, diameters, materials and the labels of phases.

    Parameters
    ----------
    dataset : xarray.Dataset or xarray.DataArray
        A result.
    at : mapping, optional
        The choices as one mapping.
    **named
        For each coordinate a value that lies on the grid. A list of them keeps the dimension.

    Returns
    -------
    xarray.Dataset or xarray.DataArray
        The selection.

    Examples
    --------
    >>> cable = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}
    >>> ds = sc.coax(frequency="1MHz:1GHz:4:log", **cable)
    >>> print(f"{sc.select(ds, frequency='100 MHz').resistance:.3f} ohm/m")
    1.193 ohm/m
    """
    if not isinstance(dataset, xr.Dataset | xr.DataArray):
        raise TypeError(f"select takes a dataset first, not a {type(dataset).__name__}")
    for typed, wanted in {**(at or {}), **named}.items():
        if not (name := coordinate_named(dataset, typed)):
            raise ParameterError(f"at: {unknown('coordinate', typed, dataset.coords)}")
        coordinate = dataset[name]
        if coordinate.ndim > 1:
            raise ParameterError(f"at: {name} lies along several dimensions; select those instead")
        found = [_positions(coordinate, typed, each) for each in (wanted if isinstance(wanted, list) else [wanted])]
        positions = [position for each in found for position in each]
        if coordinate.ndim:
            single = len(positions) == 1 and not isinstance(wanted, list)
            dataset = dataset.isel({coordinate.dims[0]: positions[0] if single else positions})
    return dataset


def coordinate_named(dataset: xr.Dataset | xr.DataArray, typed: str) -> str:
    """The coordinate or dimension that has this name or this alias, or nothing."""
    if typed in dataset.coords or typed in dataset.dims:
        return typed
    return aliased_by(dataset.coords.variables, typed)


def aliased_by(variables: Mapping[Any, xr.Variable], typed: str) -> str:
    for name, variable in variables.items():
        alias = ALIASES.get(str(variable.attrs.get("quantity")))
        if alias and alias.name_for(str(name)) == typed:
            return str(name)
    return ""


def words_of(coordinate: xr.DataArray) -> list[str]:
    """What each value is called: a material's name, a row's label, or the value itself as text."""
    names = companion(coordinate, "names", coordinate.name)
    if (spelt := f"{coordinate.name}_phase") in PHASE_WORDS and spelt in coordinate.coords:
        names = coordinate[spelt]  # which also holds for one variant of a study, whose rows are its own
    return labels_of(coordinate if names is None else names)


def _positions(coordinate: xr.DataArray, typed: str, wanted: Any) -> list[int]:
    """Where the coordinate, or the alias of it that was `typed`, has this value."""
    values = coordinate.values.ravel()
    if coordinate.attrs.get("quantity") == "termination" and str(wanted).lower() in TERMINATIONS:
        hits = values == TERMINATIONS[str(wanted).lower()]
    elif values.dtype.kind not in "iuf":
        hits = values.astype(str) == str(wanted)
    elif isinstance(wanted, str) and (units.unit_of(wanted) is None or _is_label(coordinate, wanted)):
        hits = _named(coordinate, wanted)
    else:
        number = _number(coordinate, typed, wanted)
        hits = np.isclose(values, number, 1e-9, 0)
        if not hits.any() and not is_numbering(coordinate):
            nearest = _nearest(coordinate, typed, number)
            raise ParameterError(f"at: {typed} = {brief(wanted)} is not on the grid, which comes nearest at {nearest}")
    if not hits.any():
        is_labelled = is_numbering(coordinate) and words_of(coordinate) != list(map(str, values))
        shown = words_of(coordinate)[:9] if is_labelled else values[:9].tolist()
        raise ParameterError(f"at: {typed} = {brief(wanted)} is not on the grid, which has {brief(shown)}")
    return np.flatnonzero(hits).tolist()


def _nearest(coordinate: xr.DataArray, typed: str, number: float) -> str:
    """The two closest values, as the quantity that was typed, and with enough digits to be typed in turn."""
    values = np.unique(coordinate.values)
    with np.errstate(invalid="ignore"):
        closest = np.sort(values[np.argsort(abs(values - number))[:2]])
    if typed != coordinate.name:
        closest = ALIASES[coordinate.attrs["quantity"]].own_value(closest)
    return " and ".join(readable(float(value), coordinate.attrs, 10) for value in closest)


def _is_label(coordinate: xr.DataArray, wanted: str) -> bool:
    """A plain number is a row's number, even where another row has it as its label."""
    if not is_numbering(coordinate) or not units.is_bare(wanted):
        return is_numbering(coordinate)
    words, numbers = words_of(coordinate), list(map(str, coordinate.values.ravel()))
    if wanted in words and wanted in numbers and words.index(wanted) != numbers.index(wanted):
        warn(
            f"{coordinate.name} = {wanted!r} is read as a number, though the phase with that label is "
            f"{coordinate.name} {numbers[words.index(wanted)]}"
        )
    return wanted in words and wanted not in numbers


def _named(coordinate: xr.DataArray, wanted: str) -> Any:
    material = BY_CONDUCTIVITY.find(wanted) or BY_PERMITTIVITY.find(wanted)
    hits = np.isin(words_of(coordinate), [wanted, material or wanted])
    if material and not hits.any():
        value = {**BY_CONDUCTIVITY.values, **BY_PERMITTIVITY.values}[material]
        return np.isclose(coordinate.values.ravel(), value, 1e-9, 0)
    return hits


def _number(coordinate: xr.DataArray, typed: str, wanted: Any) -> float:
    """A value in the coordinate's units, which a bare number is taken to be in."""
    own_units = str(coordinate.attrs.get("units", "1"))
    stored = si_units(own_units)
    is_bare = units.is_bare(wanted) if isinstance(wanted, str) else not is_quantity(wanted)
    quantity = str(coordinate.attrs.get("quantity", ""))
    alias = None if typed == coordinate.name else ALIASES[quantity]
    value = units.to_si(wanted, stored, typed, alias.word if alias else quantity)
    if stored != own_units and not is_bare:
        scale, offset = units.conversion(own_units, stored, typed)
        value = (value - float(offset)) / float(scale)
    if alias is None:
        return value
    with np.errstate(all="ignore"):
        return float(alias.declared_value(np.float64(value)))
