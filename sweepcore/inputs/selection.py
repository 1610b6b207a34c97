"""Selecting points of a result by coordinates as users type them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration import Parameter
from sweepcore.declaration.aliases import ALIASES
from sweepcore.declaration.labels import GIVEN, PHASE_WORDS, is_numbering, labels_of
from sweepcore.declaration.quantities import TERMINATIONS
from sweepcore.declaration.roles import companion
from sweepcore.errors import ParameterError, brief, unknown, warn
from sweepcore.inputs import slips, units
from sweepcore.inputs.display import readable
from sweepcore.inputs.materials import BY_CONDUCTIVITY, BY_PERMITTIVITY
from sweepcore.inputs.spellings import is_quantity, si_units

_ROUNDING = 1e-12  # by which the same point of two grids may differ
_TYPED = 1e-9  # and by which a value that is typed with ten digits may
_Result = TypeVar("_Result", xr.Dataset, xr.DataArray)


def select(dataset: _Result, at: Mapping[str, Any] | None = None, /, nearest: Any = False, **named: Any) -> _Result:
    """Pick points of a result, as xarray's ``sel`` does, but with units, diameters, materials and the labels of phases.

    Parameters
    ----------
    dataset : xarray.Dataset or xarray.DataArray
        A result.
    at : mapping, optional
        The choices as one mapping.
    nearest : bool
        Whether a number that is not on the grid picks the nearest point. By default it is an error.
    **named
        For each coordinate, a value on the grid. A list or an array of values keeps the dimension. So does
        ``slice(LOW, HIGH)``, or the text ``"LOW:HIGH"``, which picks all the points between two values, ends included.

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
    >>> sc.select(ds, frequency=slice("5 MHz", "100 MHz")).frequency.values.tolist()
    [10000000.0, 100000000.0]
    """
    if not isinstance(dataset, xr.Dataset | xr.DataArray):
        raise TypeError(f"select takes a dataset first, not a {type(dataset).__name__}")
    if not isinstance(nearest, bool | np.bool_):  # a user's model may have a parameter of that name
        named["nearest"] = nearest
        nearest = False
    for typed, wanted in {**(at or {}), **named}.items():
        if not (name := coordinate_named(dataset, typed)):
            raise ParameterError(f"at: {unknown('coordinate', typed, dataset.coords)}")
        coordinate = dataset[name]
        if coordinate.ndim > 1:
            raise ParameterError(f"at: {name} lies along several dimensions; select those instead")
        places = _places(coordinate, typed, wanted, nearest)
        if coordinate.ndim:
            dataset = dataset.isel({coordinate.dims[0]: places})
    return dataset


def positions_in(grid: NDArray[Any], values: NDArray[Any]) -> NDArray[np.intp]:
    """Where each of the `values` stands in the `grid`, or -1. Numbers may differ by their rounding."""
    if grid.shape == values.shape and (grid == values).all():
        return np.arange(len(grid))
    if grid.dtype.kind not in "iuf" or values.dtype.kind not in "iuf":
        place_of = {str(label): place for place, label in enumerate(grid)}
        return np.array([place_of.get(str(label), -1) for label in values], np.intp)
    order = np.argsort(grid, kind="stable")
    lowest_match = values * (1 - _ROUNDING * np.sign(values))
    places = order[np.minimum(np.searchsorted(grid[order], lowest_match), len(grid) - 1)]
    return np.where(np.isclose(grid[places], values, _ROUNDING, 0), places, -1)


class _Rising:
    """A coordinate's numbers in order, so that each of many values is found without a pass over all of them."""

    def __init__(self, values: NDArray[Any]) -> None:
        self._order = np.argsort(values, kind="stable")
        self._sorted = values[self._order]

    def around(self, number: float) -> NDArray[np.intp]:
        """The places of the values that equal this one but for rounding, and of their neighbours on either side."""
        margin = 2 * _TYPED * abs(number) if np.isfinite(number) else 0
        first = max(int(np.searchsorted(self._sorted, number - margin)) - 1, 0)
        last = min(int(np.searchsorted(self._sorted, number + margin, "right")), len(self._sorted) - 1)
        start = np.searchsorted(self._sorted, self._sorted[first])
        return np.sort(self._order[start : np.searchsorted(self._sorted, self._sorted[last], "right")])


def _places(coordinate: xr.DataArray, typed: str, wanted: Any, nearest: bool) -> int | list[int]:
    """One place where one point is meant, and else a list, which keeps the dimension."""
    is_numeric = coordinate.dtype.kind == "f"
    if is_numeric and isinstance(wanted, str) and ":" in wanted:
        if wanted.count(":") > 1:
            raise ParameterError(
                f"at: {typed} = {brief(wanted)} is a range; LOW:HIGH picks the points between two values"
            )
        low, high = (end.strip() or None for end in wanted.split(":"))
        wanted = slice(low, high)
    if isinstance(wanted, slice):
        return _between(coordinate, typed, wanted)
    if isinstance(wanted, xr.DataArray):
        wanted = _with_own_units(wanted, coordinate)
    if isinstance(wanted, list | tuple) or np.ndim(getattr(wanted, "magnitude", wanted)):
        rising = _Rising(coordinate.values.ravel()) if is_numeric else None
        return [place for value in wanted for place in _positions(coordinate, typed, value, nearest, rising)]
    places = _positions(coordinate, typed, wanted, nearest)
    return places[0] if len(places) == 1 else places


def _with_own_units(array: xr.DataArray, coordinate: xr.DataArray) -> Any:
    """Another result's values, which keep their meaning where that result is in other units."""
    unit = array.attrs.get("units")
    if array.ndim > 1:
        raise ParameterError(f"at: the values for {coordinate.name} must lie along one dimension, not {array.ndim}")
    if array.dtype.kind not in "iuf" or unit in (None, coordinate.attrs.get("units")):
        return array.values.tolist()
    texts = [f"{value!r} {unit}" for value in array.values.ravel().tolist()]
    return texts if array.ndim else texts[0]


def _between(coordinate: xr.DataArray, typed: str, span: slice) -> list[int]:
    """The places of all the values between the two ends, which may come in either order."""
    if coordinate.dtype.kind not in "iuf":
        raise ParameterError(f"at: {typed} holds words, which have no order; give a list of them")
    if span.step is not None:
        raise ParameterError(f"at: a slice of {typed} takes two values and no step; thin the result with isel")
    ends = [None if end is None else _number(coordinate, typed, end) for end in (span.start, span.stop)]
    if None not in ends and any(isinstance(end, str) for end in (span.start, span.stop)):
        _warn_of_a_shared_unit(coordinate, typed, [span.start, span.stop])
    if _is_alias(coordinate, typed) and ALIASES[coordinate.attrs["quantity"]].falls:
        ends.reverse()
    low = -np.inf if ends[0] is None else ends[0]
    high = np.inf if ends[1] is None else ends[1]
    values = coordinate.values.ravel()
    is_inside = (min(low, high) <= values) & (values <= max(low, high))
    is_inside |= _equals(values, low) | _equals(values, high)
    if not is_inside.any():
        nearest = _nearest(coordinate, typed, high if ends[0] is None else low)
        raise ParameterError(
            f"at: no {typed} lies between {brief(span.start)} and {brief(span.stop)}; the nearest are {nearest}"
        )
    return np.flatnonzero(is_inside).tolist()


def _warn_of_a_shared_unit(coordinate: xr.DataArray, typed: str, ends: list[Any]) -> None:
    """As for a range such as 0.6:0.9mm. In a converted result, a bare number is in that result's own unit."""
    parameter = Parameter(typed, str(coordinate.attrs.get("units", "1")))
    if parameter.units == si_units(parameter.units) and all(units.unit_of(str(end)) != "AWG" for end in ends):
        slips.check_shared_unit(parameter, ends, [units.to_si(end, parameter.units, typed) for end in ends])


def _equals(values: NDArray[Any], number: float) -> NDArray[np.bool_]:
    """A range that was spaced by adding steps crosses 0 with the rounding of its ends."""
    if number == 0 and values.min() < 0 < values.max():
        return np.asarray(abs(values) <= 4 * np.spacing(float(abs(values).max())))
    return np.asarray(np.isclose(values, number, _TYPED, 0))


def _is_alias(coordinate: xr.DataArray, typed: str) -> bool:
    return coordinate.name not in (typed, GIVEN + typed)


def coordinate_named(dataset: xr.Dataset | xr.DataArray, typed: str) -> str:
    """The coordinate or dimension that has this name or this alias, or nothing."""
    if typed in dataset.coords or typed in dataset.dims:
        return typed
    if GIVEN + typed in dataset.coords:
        return GIVEN + typed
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


def _positions(
    coordinate: xr.DataArray, typed: str, wanted: Any, takes_nearest: bool, rising: _Rising | None = None
) -> list[int]:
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
        if not is_numbering(coordinate):
            near = rising.around(number) if rising and number else np.arange(len(values))
            return _on_the_grid(coordinate, typed, wanted, number, near, takes_nearest)
        _warn_of_label(coordinate, f"{number:g}")
        hits = values == number
    if not hits.any():
        is_labelled = is_numbering(coordinate) and words_of(coordinate) != list(map(str, values))
        shown = words_of(coordinate)[:9] if is_labelled else values[:9].tolist()
        raise ParameterError(f"at: {typed} = {brief(wanted)} is not on the grid, which has {brief(shown)}")
    return np.flatnonzero(hits).tolist()


def _on_the_grid(
    coordinate: xr.DataArray, typed: str, wanted: Any, number: float, near: NDArray[np.intp], takes_nearest: bool
) -> list[int]:
    """The places of a number, which are among those `near` it. `wanted` is the number as it was typed."""
    values = coordinate.values.ravel()[near]
    hits = _equals(values, number)
    if hits.any():
        return list(near[hits].tolist())
    if not (takes_nearest and np.isfinite(number)):
        nearest = _nearest(coordinate, typed, number)
        raise ParameterError(f"at: {typed} = {brief(wanted)} is not on the grid, which comes nearest at {nearest}")
    distances = abs(_as_typed(coordinate, typed, values) - _as_typed(coordinate, typed, number))
    return list(near[values == values[np.nanargmin(distances)]].tolist())


def _nearest(coordinate: xr.DataArray, typed: str, number: float) -> str:
    """The two closest values, as the quantity that was typed, and with enough digits to be typed in turn."""
    values = np.unique(coordinate.values)
    with np.errstate(invalid="ignore"):
        closest = np.sort(values[np.argsort(abs(values - number))[:2]])
    return " and ".join(readable(float(value), coordinate.attrs, 10) for value in _as_typed(coordinate, typed, closest))


def _as_typed(coordinate: xr.DataArray, typed: str, values: Any) -> Any:
    """Values of the coordinate as those of the name that was typed, such as diameters for radii."""
    return ALIASES[coordinate.attrs["quantity"]].own_value(values) if _is_alias(coordinate, typed) else values


def _is_label(coordinate: xr.DataArray, wanted: str) -> bool:
    """A plain number is a row's number, even where another row has it as its label."""
    if not is_numbering(coordinate) or not units.is_bare(wanted):
        return is_numbering(coordinate)
    words = words_of(coordinate)
    numbers = _numbers_as_text(coordinate)
    return wanted in words and wanted not in numbers


def _numbers_as_text(coordinate: xr.DataArray) -> list[str]:
    return [str(number) for number in coordinate.values.ravel()]


def _warn_of_label(coordinate: xr.DataArray, number: str) -> None:
    words = words_of(coordinate)
    numbers = _numbers_as_text(coordinate)
    if number in words and number in numbers and words.index(number) != numbers.index(number):
        warn(
            f"{coordinate.name} = {number} is read as a number, though the phase with that label is "
            f"{coordinate.name} {numbers[words.index(number)]}"
        )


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
    alias = ALIASES[quantity] if _is_alias(coordinate, typed) else None
    value = units.to_si(wanted, stored, typed, alias.word if alias else quantity)
    if stored != own_units and not is_bare:
        scale, offset = units.conversion(own_units, stored, typed)
        value = (value - float(offset)) / float(scale)
    if alias is None:
        return value
    with np.errstate(all="ignore"):
        return float(alias.declared_value(np.float64(value)))
