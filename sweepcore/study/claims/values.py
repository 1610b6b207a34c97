"""The values that a claim is about."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.errors import InputWarning, ParameterError, silenced, unknown
from sweepcore.inputs.deviation import deviation
from sweepcore.inputs.display import readable
from sweepcore.inputs.selection import coordinate_named, select
from sweepcore.study.allowance import label_of
from sweepcore.study.claims.claim import DIVIDED_BY, MINUS, RELATIVE_TO, RELATIVE_TO_PUBLISHED, Claim
from sweepcore.study.notation import Notation, locating, point_of
from sweepcore.study.published import as_points

_PERCENT_DECIMALS = 7
_MOST_NAMED = 3  # numbers that are named one by one, and not as a range
_PHRASES = {RELATIVE_TO: "the deviation of {} from {}", MINUS: "{} minus {}", DIVIDED_BY: "the ratio of {} to {}"}


@dataclass
class Subject:
    values: xr.DataArray
    name: str  # as the subject of a sentence
    is_deviation: bool  # and so shown in percent
    outputs: set[str]  # that the values come from

    def shown(self, value: float, digits: int = 4) -> str:
        if self.is_deviation:
            percent = round(100 * value, _PERCENT_DECIMALS) + 0.0  # which also drops the sign of −0
            text = np.format_float_positional(percent, digits - 1, fractional=False, trim="-") + "%"
        else:
            text = readable(value, self.values.attrs, digits) if value else "0"
        return text.replace("inf", "∞").replace("-", "−")


def subject_of(claim: Claim, dataset: xr.Dataset, published: list[dict[str, Any]], notation: Notation) -> Subject:
    variable = claim.variable or str(next(iter(dataset.data_vars)))
    if variable not in dataset.data_vars:
        raise ParameterError(unknown("variable", variable, dataset.data_vars))
    if dataset[variable].dtype.kind not in "biufc":
        raise ParameterError(f"{variable} holds words, and a claim tests numbers")
    name = notation.name(variable)
    outputs = {variable}
    if claim.comparison == RELATIVE_TO_PUBLISHED:
        values = _from_published(claim, dataset, variable, published)
        name = f"the deviation of {name} from “{notation.name(claim.reference)}”"
    elif claim.comparison:
        values = select(dataset, claim.at)[variable]
        reference, words = _reference(claim, dataset, variable, notation)
        values = _compared(claim.comparison, values, reference)
        outputs.add(str(reference.name))
        name = _PHRASES[claim.comparison].format(name, words)
    else:
        values = select(dataset, claim.at)[variable]
    if claim.magnitude:
        values = abs(values).assign_attrs(values.attrs)
        name = f"the magnitude of {name}"
    elif values.dtype.kind == "c":
        raise ParameterError(f"{variable} is complex, and has no order; test it with magnitude = true")
    return Subject(values.compute(), name, claim.comparison in (RELATIVE_TO, RELATIVE_TO_PUBLISHED), outputs)


def scope_of(claim: Claim, dataset: xr.Dataset, notation: Notation) -> str:
    """The points that `at` selects, such as "length = 1 m, angle from 0 to 90°"."""
    selected = select(dataset, claim.at)
    parts = []
    for name in filter(None, (coordinate_named(selected, typed) for typed in claim.at)):
        coordinate = selected[name]
        if coordinate.dtype.kind in "iuf" and coordinate.size > _MOST_NAMED:
            ends = [np.nanargmin(coordinate.values), np.nanargmax(coordinate.values)]
            low, high = (notation.value(point_of(coordinate, int(end)), name) for end in ends)
            parts.append(f"{notation.name(name)} from {low} to {high}")
        else:
            points = (point_of(coordinate, index) for index in range(coordinate.size))
            parts.append(" or ".join(notation.equation(point, name) for point in points))
    return ", ".join(parts)


def _reference(claim: Claim, dataset: xr.Dataset, variable: str, notation: Notation) -> tuple[xr.DataArray, str]:
    """What lies at other coordinates, or in another variable; and the words for it."""
    elsewhere = dict(claim.reference)
    other = elsewhere.pop("variable", variable)
    if not isinstance(other, str) or other not in dataset.data_vars:
        raise ParameterError(f"{claim.comparison}: {unknown('variable', other, dataset.data_vars)}")
    if not elsewhere and other == variable:
        raise ParameterError(f'{claim.comparison} needs coordinates, such as {{ method = "exact" }}, or a variable')
    selected = select(dataset, _apart_from(dataset, claim.at, elsewhere) | elsewhere)
    for name in elsewhere:
        if _dims_of(selected, name):
            raise ParameterError(f"{claim.comparison} must pick one value of {name}, and not several")
    words = "its value" if other == variable else notation.name(other)
    if elsewhere:
        coordinates = xr.DataArray(0, {name: array for name, array in selected.coords.items() if not array.ndim})
        place = notation.place(coordinates, locating(coordinates, elsewhere))
        words += f" at {place}" if " = " in place else f" for “{place}”"
    return selected[other], words


def _compared(comparison: str, values: xr.DataArray, reference: xr.DataArray) -> xr.DataArray:
    """The result keeps the coordinates of the values, also where they differ from the reference's."""
    reference = reference.reset_coords(drop=True)
    if comparison == RELATIVE_TO:
        return deviation(values, None, reference)
    if reference.attrs.get("units") != values.attrs.get("units"):
        raise ParameterError(f"{values.name} and {reference.name} have different units, so they cannot be compared")
    if comparison == MINUS:
        return (values - reference).assign_attrs(values.attrs)
    ratio = values / reference
    ratio.attrs = {"units": "1"}
    return ratio


def _from_published(claim: Claim, dataset: xr.Dataset, variable: str, published: list[dict[str, Any]]) -> xr.DataArray:
    """At the points of one published entry. The claim's `at` may narrow them, or name another method or variant."""
    entries = [entry for entry in published if label_of(entry) == claim.reference and entry["variable"] == variable]
    if len(entries) != 1 or "relative_to" in entries[0]:
        raise ParameterError(f"{claim.comparison} needs {claim.reference!r} to be one entry, with values of {variable}")
    [entry] = entries
    with silenced(InputWarning):
        points = as_points(dataset, entry)
    narrowing = {name: wanted for name, wanted in claim.at.items() if _dims_of(dataset, name) & set(points.dims)}
    values = select(dataset, _apart_from(dataset, entry.get("at", {}), claim.at) | claim.at)[variable]
    return _compared(RELATIVE_TO, values, select(points, narrowing))


def _apart_from(dataset: xr.Dataset, at: Mapping[str, Any], others: Mapping[str, Any]) -> dict[str, Any]:
    """The choices of `at` along the dimensions that `others` leave alone."""
    taken = {dim for name in others for dim in _dims_of(dataset, name)}
    return {name: wanted for name, wanted in at.items() if not _dims_of(dataset, name) & taken}


def _dims_of(dataset: xr.Dataset, typed: str) -> set[Any]:
    name = coordinate_named(dataset, typed)
    return set(dataset[name].dims) if name else set()
