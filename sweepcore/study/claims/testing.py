"""Testing a claim at every point that it is about."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration.aliases import ALIASES
from sweepcore.errors import ParameterError, brief, unknown, warn
from sweepcore.inputs import units
from sweepcore.inputs.selection import coordinate_named, select
from sweepcore.storage.conventions import ACCURACY_KEY, ERROR_KEY
from sweepcore.study.allowance import Scale
from sweepcore.study.claims.claim import Claim
from sweepcore.study.claims.values import Subject, scope_of, subject_of
from sweepcore.study.notation import Notation, locating, point_of

_ROUNDING = 1e-9  # a relative difference that is no difference
_MOST_LISTED = 4  # values that are given one by one

Mask = NDArray[np.bool_]
Bounds = tuple[float, float]  # in the values' own units


@dataclass
class Finding:
    claim: Claim
    holds: bool
    test: str  # what was asked, as a sentence
    evidence: str  # what was found

    @property
    def is_unexcused(self) -> bool:
        return not self.holds and not self.claim.because


@dataclass
class _Trend:
    """The verb is "rises" or "falls"."""

    verb: str
    along: str
    wrong_way: Mask  # the points that a step in the wrong direction ends at
    ever_moves: bool


def judge(claim: Claim, dataset: xr.Dataset, published: list[dict[str, Any]], notation: Notation) -> Finding:
    try:
        return _finding(claim, dataset, published, notation)
    except ParameterError as problem:
        raise ParameterError(f"claim {brief(claim.text)}: {problem}") from None


def _finding(claim: Claim, dataset: xr.Dataset, published: list[dict[str, Any]], notation: Notation) -> Finding:
    subject = subject_of(claim, dataset, published, notation)
    directions = [("rises", name) for name in claim.rises_with] + [("falls", name) for name in claim.falls_with]
    trends = [_trend(subject.values, select(dataset, claim.at), verb, name) for verb, name in directions]
    bounds = _bounds(claim, subject) if claim.between else None

    failing = np.zeros(subject.values.shape, bool)
    for trend in trends:
        failing |= trend.wrong_way
    if bounds:
        failing |= _excess(subject, bounds) > 0
    test = _test_in_words(claim, subject, bounds, notation)
    if claim.at and not claim.case:  # a case names the points in its author's words
        test += f" (for {scope_of(claim, dataset, notation)})"
    if subject.values.isnull().all():
        return Finding(claim, False, test, "No point has a value.")

    holds = not failing.any() and all(trend.ever_moves for trend in trends)
    evidence = _outcome_in_words(subject.values, failing, trends, notation)
    evidence.append(_values_in_words(subject, failing, bounds, notation))
    if ACCURACY_KEY in dataset.attrs:
        evidence.append(_interpolation_in_words(subject, dataset))
    return Finding(claim, holds, test, " ".join(evidence))


def _trend(values: xr.DataArray, selected: xr.Dataset, verb: str, typed: str) -> _Trend:
    """Equal values pass, as those of a straight cable must. A fall is tested as a rise of the negated values."""
    coordinate = _swept(selected, verb, typed)
    if coordinate.dims[0] not in values.dims:  # an output lacks the dimensions that it does not depend on
        return _Trend(verb, typed, np.zeros(values.shape, bool), ever_moves=False)
    axis = values.get_axis_num(coordinate.dims[0])
    after = np.moveaxis(values.values, axis, -1) * (1.0 if verb == "rises" else -1.0)
    after[..., np.isnan(coordinate.values)] = np.nan  # a variant that lacks the parameter
    before = _one_step_earlier(after, coordinate.values)
    differs = ~np.isclose(after, before, rtol=_ROUNDING, atol=0)
    wrong_way = np.moveaxis(differs & (after < before), -1, axis)
    return _Trend(verb, typed, wrong_way, ever_moves=bool((differs & (after > before)).any()))


def _one_step_earlier(values: NDArray[Any], coordinate: NDArray[Any]) -> NDArray[Any]:
    """For each value along the last axis, the one at the next lower coordinate that has a value; or else NaN.

    Where several designs share that coordinate, it is the greatest of theirs.
    """
    order = np.argsort(coordinate)
    steps, starts = np.unique(coordinate[order], return_index=True)
    greatest = np.fmax.reduceat(values[..., order], starts, axis=-1)
    shifted = np.insert(greatest[..., :-1], 0, np.nan, axis=-1)
    last_known = np.maximum.accumulate(np.where(np.isnan(shifted), 0, np.arange(len(steps))), axis=-1)
    return np.take_along_axis(shifted, last_known, axis=-1)[..., np.searchsorted(steps, coordinate)]


def _swept(selected: xr.Dataset, verb: str, typed: str) -> xr.DataArray:
    """The values of what a trend runs along. An alias may run the other way, as a velocity factor does."""
    key = f"{verb}_with"
    if not (name := coordinate_named(selected, typed)):
        swept = [name for name, coordinate in selected.coords.items() if coordinate.ndim]
        raise ParameterError(f"{key}: {unknown('parameter', typed, swept)}")
    coordinate = selected[name]
    if coordinate.size < 2:
        raise ParameterError(f"{key}: {typed} has one value here; sweep it, and let `at` keep several of its values")
    if coordinate.ndim > 1:
        raise ParameterError(
            f"{key}: {typed} lies along several dimensions; name one of {', '.join(map(str, coordinate.dims))}"
        )
    if coordinate.dtype.kind not in "iuf":
        raise ParameterError(
            f"{key}: the values of {typed} are words, which have no order; use relative_to and between"
        )
    return coordinate if name == typed else ALIASES[coordinate.attrs["quantity"]].own_value(coordinate)


def _bounds(claim: Claim, subject: Subject) -> Bounds:
    stored = str(subject.values.attrs.get("units", "1"))
    scale = Scale({"variable": "between", "unit": claim.unit or stored}, stored)
    bounds = []
    for typed, no_bound in zip(claim.between or (), (-math.inf, math.inf), strict=True):
        if typed is False or typed == no_bound:
            bounds.append(no_bound)
        else:
            bounds.append(scale.stored_value(scale.read(typed, "a bound")))
    low, high = bounds
    if not low <= high:
        raise ParameterError(f"between = {brief(claim.between)} must be [LOW, HIGH], with the lower number first")
    if math.isinf(low) and math.isinf(high):
        raise ParameterError("between has no bound, so anything would pass")
    if claim.unit is None:
        _doubt_bare_bounds(claim.between or [], subject, stored)
    return low, high


def _doubt_bare_bounds(between: list[Any], subject: Subject, stored: str) -> None:
    """A bound that is read in a larger unit than was meant lets anything pass."""
    bare = [typed for typed in between if typed is not False and (not isinstance(typed, str) or units.is_bare(typed))]
    sizes = [abs(units.to_si(typed, "1", "between")) for typed in bare]
    size = max(filter(math.isfinite, sizes), default=0)
    if subject.is_deviation and size >= 1:
        warn(f'between: {size:g} is read as {size:.0%}. Write "{100 * size:g}%" or "{size:g}%"')
    elif stored != "1" and size > 1e6 * float(abs(subject.values).max()) > 0:
        warn(f"between: {size:g} is read in {stored}, which is far beyond every value. Give it a unit, or set `unit`")


def _excess(subject: Subject, bounds: Bounds) -> NDArray[np.float64]:
    """How far each value lies beyond the bounds, which are themselves within; 0 or less for one that does not."""
    low, high = bounds
    values = subject.values.values.astype(float)
    with np.errstate(invalid="ignore"):
        beyond = np.fmax(low - _ROUNDING * abs(low) - values, values - high - _ROUNDING * abs(high))
    return np.asarray(np.where(np.isnan(beyond), 0, beyond))


def _test_in_words(claim: Claim, subject: Subject, bounds: Bounds | None, notation: Notation) -> str:
    predicates = []
    for verb, names in (("rises", claim.rises_with), ("falls", claim.falls_with)):
        if names:
            predicates.append(f"{verb} with {' and '.join(map(notation.name, names))}")
    if bounds:
        low, high = (subject.shown(bound, digits=8) for bound in bounds)
        if math.isinf(bounds[0]):
            predicates.append(f"is at most {high}")
        elif math.isinf(bounds[1]):
            predicates.append(f"is at least {low}")
        else:
            predicates.append(f"lies between {low} and {high}")
    return f"{subject.name} {', and '.join(predicates)}"


def _outcome_in_words(values: xr.DataArray, failing: Mask, trends: list[_Trend], notation: Notation) -> list[str]:
    tested = int(values.count())
    sentences = []
    if failing.any():
        sentences.append(f"It fails at {failing.sum():,} of {tested:,} points." if tested > 1 else "It fails.")
    for trend in trends:
        if not trend.ever_moves:
            sentences.append(f"It never {trend.verb} with {notation.name(trend.along)}.")
    if not sentences and tested > 1:
        sentences.append("It holds at both points." if tested == 2 else f"It holds at all {tested:,} points.")
    if tested < values.size:
        sentences.append(f"Points with no value are left out: {values.size - tested:,}.")
    return sentences


def _values_in_words(subject: Subject, failing: Mask, bounds: Bounds | None, notation: Notation) -> str:
    """All of a few values; or else one that fails, or the range of those that hold."""
    values = subject.values

    def at(index: Any) -> str:
        point = point_of(values, int(index))
        place = notation.place(point, locating(values))
        return f"{subject.shown(float(point))} at {place}" if place else subject.shown(float(point))

    if values.size <= _MOST_LISTED:
        listed = [at(index) for index in np.flatnonzero(values.notnull())]
        return f"{'The values are' if len(listed) > 1 else 'The value is'} {'; '.join(listed)}."
    if bounds and (excess := _excess(subject, bounds)).max() > 0:
        return f"The worst is {at(excess.argmax())}."
    if failing.any():
        return f"The first step the wrong way ends with {at(failing.argmax())}."
    return f"The values run from {subject.shown(float(values.min()))} to {subject.shown(float(values.max()))}."


def _interpolation_in_words(subject: Subject, dataset: xr.Dataset) -> str:
    """A narrow verdict may rest on the interpolation's error, so the reader must know of it."""
    error = max(dataset[name].attrs.get(ERROR_KEY, 0) for name in subject.outputs)
    if not error:
        return "The study allows interpolation, but each of these points was computed."
    allowed = dataset.attrs[ACCURACY_KEY]
    return f"The grid was interpolated, to a relative error of {allowed:g}; the largest error found was {error:.2g}."
