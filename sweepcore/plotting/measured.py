"""Measured points, and where they lie among a panel's curves."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration.line_outputs import ATTENUATION, PHASE_VELOCITY
from sweepcore.declaration.roles import companion, owner_of
from sweepcore.errors import ParameterError, unknown
from sweepcore.inputs.conversion import to_units
from sweepcore.inputs.spellings import si_units
from sweepcore.inputs.touchstone import is_touchstone, read_touchstone
from sweepcore.plotting.axis import Axis
from sweepcore.plotting.options import listed
from sweepcore.plotting.subject import Subject
from sweepcore.plotting.unit import units_of

MEASURED = "measured"  # the name of a source that has none of its own


class Points(NamedTuple):
    source: str
    array: xr.DataArray


class Marks(NamedTuple):
    """Points as they are drawn."""

    places: NDArray[Any]
    heights: NDArray[Any]
    curve: int | None  # that they belong to, if it is only one


def read_measured(measured: Any, subjects: list[Subject]) -> dict[str, list[Points]]:
    """The points of each variable. Among several variables, points go by their name."""
    if is_touchstone(measured):
        measured = _touchstone(measured, subjects)
    if isinstance(measured, Mapping) and not isinstance(measured, xr.Dataset):
        sources = measured
    else:
        sources = {} if measured is None else {MEASURED: measured}
    points: dict[str, list[Points]] = {subject.name: [] for subject in subjects}
    for source, given in sources.items():
        for measurement in listed(given):
            for name, array in _by_variable(measurement, list(points)).items():
                points[name].append(Points(str(source), array))
    for subject in subjects:
        _check_deviations(subject, points[subject.name])
    return points


def with_its_fit(subject: Subject, array: xr.DataArray) -> tuple[xr.DataArray, list[Points]]:
    """A fit holds its own measurement, and may hold a smooth curve to draw in place of the fitted points."""
    measurement = None if subject.is_deviation else companion(subject.result, "measured", subject.name)
    if measurement is None:
        return array, []
    curve = companion(subject.result, "curve", subject.name)
    if curve is not None and curve.ndim:
        along = owner_of(curve[curve.dims[0]])
        array = curve.drop_vars(along, errors="ignore").rename({curve.dims[0]: along}).rename(array.name)
    return array, [Points(MEASURED, measurement)]


def marks_among(points: xr.DataArray, shown: xr.DataArray, across: Axis, value: Axis) -> Iterator[Marks]:
    """The points of one panel, grouped by their curve. A point belongs wherever the coordinates that it has agree."""
    x = across.array.name
    if x not in points.coords:
        return
    points = _in_units_of(shown, points)
    belongs = _on_curves(points, shown, along=across.array.dims[0])
    own_x = points.coords.variables[x].to_base_variable()
    if across.words:
        hits = _equal(own_x, xr.Variable("place", shown[x].values))
        places = xr.Variable(own_x.dims, across.values[hits.values.argmax(axis=-1)])
        belongs = belongs & hits.any("place")
    else:
        places = across.unit.shown(own_x)
    for curve in range(belongs.sizes["curve"]) if "curve" in belongs.dims else [None]:
        chosen = belongs if curve is None else belongs.isel(curve=curve)
        heights, own_places, taken = (
            part.set_dims(points.sizes).values.ravel() for part in (points.variable, places, chosen)
        )
        taken = taken & np.isfinite(heights)
        if taken.any():
            yield Marks(own_places[taken], value.unit.shown(heights[taken]), curve)


def _touchstone(path: Any, subjects: list[Subject]) -> list[xr.DataArray]:
    length = subjects[0].result.coords.get("length")
    measurement = read_touchstone(path, length.squeeze() if length is not None and length.size == 1 else None)
    arrays = _by_variable(measurement, [subject.name for subject in subjects])
    for_any_ends = (ATTENUATION.name, PHASE_VELOCITY.name)
    return [array.reset_coords(drop=True) if name in for_any_ends else array for name, array in arrays.items()]


def _by_variable(measurement: Any, names: list[str]) -> dict[str, xr.DataArray]:
    if isinstance(measurement, xr.Dataset):
        if not any(name in measurement.data_vars for name in names):
            raise ParameterError(f"the measurement has an {unknown('variable', names[0], measurement.data_vars)}")
        return {name: measurement[name] for name in names if name in measurement.data_vars}
    if not isinstance(measurement, xr.DataArray):
        raise ParameterError(
            "measured must be an xarray.DataArray whose coordinates are parameters, or several by name"
        )
    if len(names) > 1 and measurement.name not in names:
        raise ParameterError(f"measured: name the points after one of {', '.join(names)}, with their rename method")
    return {str(measurement.name) if len(names) > 1 else names[0]: measurement}


def _check_deviations(subject: Subject, points: list[Points]) -> None:
    if subject.is_deviation and any(si_units(units_of(own.array)) != "1" for own in points):
        raise ParameterError('beside relative_to, measured points must be deviations too, with the units "%" or "1"')


def _in_units_of(shown: xr.DataArray, points: xr.DataArray) -> xr.DataArray:
    points = points.rename("points")
    ours = {"points": shown.variable, **shown.coords.variables}
    units = {}
    for name, own in {"points": points.variable, **points.coords.variables}.items():
        wanted = ours[name].attrs.get("units") if name in ours else None
        if wanted is not None and own.attrs.get("units", "") not in ("", wanted):
            units[str(name)] = wanted
    return to_units(points, **units) if units else points


def _on_curves(points: xr.DataArray, shown: xr.DataArray, along: object) -> xr.Variable:
    """Whether each point has the coordinates of the panel, and of each of its curves if they differ in one."""
    belongs = xr.Variable((), True)
    for name, ours in shown.coords.variables.items():
        if name not in points.coords or along in ours.dims:
            continue
        own = points.coords.variables[name]
        if own.ndim or ours.ndim:
            belongs = belongs & _equal(own.to_base_variable(), xr.Variable(["curve"] * ours.ndim, ours.values))
        elif not _are_equal(own.values, ours.values):  # most are single values, which xarray is slow to compare
            belongs = belongs & False
    return belongs


def _equal(one: xr.Variable, other: xr.Variable) -> xr.Variable:
    """Each value of one against each of the other."""
    own = one.values.reshape(one.shape + (1,) * other.ndim)
    return xr.Variable(one.dims + other.dims, _are_equal(own, other.values))


def _are_equal(one: NDArray[Any], other: NDArray[Any]) -> Any:
    if one.dtype.kind in "iuf" and other.dtype.kind in "iuf":
        return np.isclose(one, other, rtol=1e-9, atol=0, equal_nan=True)
    return one.astype(str) == other.astype(str)
