"""Everything that is decided about a variable's panels, before any of them is drawn."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweepcore.declaration.labels import is_numbering
from sweepcore.errors import ParameterError, warn
from sweepcore.inputs.selection import coordinate_named
from sweepcore.plotting.axis import Axis, coordinate_axis, value_axis
from sweepcore.plotting.layout import Layout, Roles, assign_roles, is_map, is_selected
from sweepcore.plotting.limits import Limit, doubt_bare_limits, read_limits
from sweepcore.plotting.measured import Points, read_measured, with_its_fit
from sweepcore.plotting.options import Options
from sweepcore.plotting.samples import HISTOGRAM, summarised
from sweepcore.plotting.subject import Result, Subject, subject, without_insulators
from sweepcore.plotting.unit import units_of

Index = tuple[int, ...]  # of a panel, along the layout's first dimensions

BARS = "bars"
_MOST_BARS = 72


class Host(NamedTuple):
    """The user's axes, as far as they decide what goes where."""

    projection: str
    roles: Roles  # what earlier calls have laid along x and y


@dataclass(frozen=True)
class Chart:
    kind: str  # line, histogram, band, bars, contour or surface
    layout: Layout
    across: Axis
    up: Axis | None  # the second coordinate of a contour or a surface
    value: Axis
    hue: Axis | None
    panels: list[Axis]
    limits: list[Limit]
    points: list[Points]
    is_deviation: bool

    @property
    def indices(self) -> list[Index]:
        return list(np.ndindex(self.layout.array.shape[: len(self.panels)]))

    @property
    def is_map(self) -> bool:
        return is_map(self.layout.array) and {self.layout.x, self.layout.y} == {"x", "y"}

    @property
    def limited(self) -> Axis:
        """The axis on which the limits lie."""
        return self.across if self.kind == HISTOGRAM else self.value

    @property
    def sides(self) -> dict[str, Axis]:
        """What lies along a panel's x, y and z. A contour's z is its colour."""
        return {side: getattr(self, part) for side, part in self._parts().items()}

    def with_sides(self, sides: Mapping[str, Axis]) -> Chart:
        changes: dict[str, Any] = {part: sides[side] for side, part in self._parts().items()}
        return replace(self, **changes)

    def shown_in(self, index: Index) -> xr.DataArray:
        return self.layout.array[index]

    def caption(self, index: Index) -> str:
        return ", ".join(axis.captions()[place] for axis, place in zip(self.panels, index, strict=True))

    def _parts(self) -> dict[str, str]:
        if self.up is not None:
            return {"x": "across", "y": "up", "z": "value"}
        return {"x": "value", "y": "across"} if self.kind == BARS else {"x": "across", "y": "value"}


def plan_charts(result: Result, options: Options, host: Host | None) -> list[Chart]:
    """One for each variable."""
    subjects = [subject(result, name, options) for name in options.variables]
    subjects = _over_the_same_dims(subjects)
    limits = read_limits(options.limit, subjects, subjects)
    points = read_measured(options.measured, subjects)
    charts = []
    for own in subjects:
        roles = _own_roles(own, subjects, options.roles)
        charts.append(_plan(own, roles, limits[own.name], points[own.name], options, host))
    _check_colour_options(charts, options)
    return charts


def _over_the_same_dims(subjects: list[Subject]) -> list[Subject]:
    """A variable that does not depend on a parameter is repeated along it, so that all share axes and legend."""
    if len(subjects) == 1:
        return subjects
    swept: dict[Any, xr.DataArray] = {}
    for own in sorted(subjects, key=lambda own: -own.array.ndim):
        for dim in own.array.dims:
            if _is_swept(own.array[dim]):
                swept.setdefault(dim, own.array[dim])
    return [replace(own, array=_repeated(own.array, swept)) for own in subjects]


def _is_swept(coordinate: xr.DataArray) -> bool:
    """Otherwise it belongs to the outputs that have it, as a matrix's rows and a study's samples do."""
    return not is_numbering(coordinate) and "shown_as" not in coordinate.attrs


def _repeated(array: xr.DataArray, swept: Mapping[Any, xr.DataArray]) -> xr.DataArray:
    for dim, coordinate in swept.items():
        if dim not in array.dims and dim not in array.coords:
            along = {name: given for name, given in coordinate.coords.variables.items() if given.dims == (dim,)}
            array = array.expand_dims({dim: coordinate.size}).assign_coords(along)
    return array.transpose(*(dim for dim in swept if dim in array.dims), ...)


def _own_roles(own: Subject, subjects: list[Subject], roles: Roles) -> Roles:
    """Without those that only other variables have, such as a matrix's row."""
    kept = {}
    for role, name in roles.items():
        owners = [other.name for other in subjects if name in other.array.dims or name in other.array.coords]
        if not owners and name in own.result.dims:
            raise ParameterError(
                f"{role}: {own.name} does not depend on {name}; leave {role} out, or list a variable that does too"
            )
        if own.name in owners or not owners:  # the layout tells of a name that nothing has
            kept[role] = name
    return kept


def _plan(
    subject: Subject, roles: Roles, limits: list[Limit], points: list[Points], options: Options, host: Host | None
) -> Chart:
    array, fitted = with_its_fit(subject, without_insulators(subject.array, subject.result))
    points = points + fitted
    if summary := summarised(array, options.kind, roles.get("x")):
        layout = assign_roles(summary.array, "line", {**roles, "x": summary.x} if summary.x else roles)
        layout.notes += summary.notes
        limits = limits + summary.limits
    else:
        layout = _lay_out(array, options.kind or ("line" if points else None), roles, host)
    _check_kind(layout.kind, options)
    _leave_out_the_reference(layout, options.relative_to)

    chart = _with_axes(summary.kind if summary else layout.kind, layout, subject, limits, points, options)
    doubt_bare_limits(limits, chart.limited)
    bars = math.prod(layout.array.shape[len(layout.panels) :])
    if chart.kind == "line" and chart.across.are_things and bars <= _MOST_BARS and not points:
        return replace(chart, kind=BARS)
    return chart


def _lay_out(array: xr.DataArray, kind: str | None, roles: Roles, host: Host | None) -> Layout:
    """What is left open follows the user's axes: the kind that they can show, and what already lies along them."""
    if host is None:
        return assign_roles(array, kind, roles)
    if kind is None and host.projection == "3d":
        kind = "surface"
    layout = assign_roles(array, kind, roles)
    if kind is None and layout.kind == "surface":
        layout = assign_roles(array, "contour", roles)
    inherited = _inherited_roles(array, layout.kind, roles, host)
    if any(getattr(layout, role) != name for role, name in inherited.items()):
        return assign_roles(array, layout.kind, {**roles, **inherited})
    return layout


def _inherited_roles(array: xr.DataArray, kind: str, roles: Roles, host: Host) -> Roles:
    taken = {dim for name in roles.values() for dim in array[name].dims}
    inherited = {}
    for role in "x" if kind == "line" else "xy":
        name = coordinate_named(array, host.roles.get(role, ""))
        if role not in roles and name in array.dims and name not in taken and array.sizes[name] > 1:
            inherited[role] = name
            taken.add(name)
    return inherited


def _check_kind(kind: str, options: Options) -> None:
    if kind == "line" and options.zscale:
        raise ParameterError("zscale does not apply to a line plot, whose values lie along y; use yscale")
    if kind != "line" and options.measured is not None:
        raise ParameterError(f'measured points need a line plot, not a {kind}; use kind="line"')
    if kind == "contour" and options.label is not None:
        raise ParameterError("label names a curve or a surface, and a contour plot has no legend; use title or labels")


def _check_colour_options(charts: list[Chart], options: Options) -> None:
    if options.levels is not None and not any(chart.up and not chart.hue for chart in charts):
        raise ParameterError(
            'levels divides the colours of kind="contour", or of a surface without hue; to mark a value, use limit'
        )
    if options.cmap is not None and not any(chart.up or chart.hue for chart in charts):
        raise ParameterError(
            "cmap colours a contour plot, a surface or a family of curves, and this figure has one curve; "
            "its colour comes from the style's axes.prop_cycle"
        )


def _leave_out_the_reference(layout: Layout, reference: Any) -> None:
    """The reference deviates by 0 from itself. As a curve that is a baseline, but it needs no panel or surface."""
    if isinstance(reference, xr.Dataset | xr.DataArray) or len(reference or ()) != 1:
        return
    name = coordinate_named(layout.array, next(iter(reference)))
    if name not in (*layout.panels, layout.hue if layout.kind == "surface" else None):
        return
    coordinate = layout.array[name]
    try:
        is_reference = is_selected(coordinate, reference)
    except ParameterError:  # it was not among the selected points
        return
    if not is_reference.all():
        layout.array = layout.array.isel({coordinate.dims[0]: ~is_reference})


def _with_axes(
    kind: str, layout: Layout, subject: Subject, limits: list[Limit], points: list[Points], options: Options
) -> Chart:
    array = layout.array
    wording = subject.wording
    across = coordinate_axis(array, layout.x, wording, options.xscale)
    up = coordinate_axis(array, layout.y, wording, options.yscale) if layout.y else None
    for name, axis in {"xscale": across, "yscale": up}.items():
        if axis and axis.words and getattr(options, name):
            warn(f"{name} does not apply to names; the values' own scale is {'zscale' if up else 'yscale'}")
    hue = coordinate_axis(array, layout.hue, wording) if layout.hue else None
    second = up or hue
    beside_log = (across.log or bool(second and second.log)) and not subject.is_deviation
    value = value_axis(array, wording, beside_log, options.zscale if up else options.yscale)
    panels = [coordinate_axis(array, name, wording) for name in layout.panels]
    chart = Chart(kind, layout, across, up, value, hue, panels, limits, points, subject.is_deviation)
    return _with_one_unit(chart) if chart.is_map else chart


def _with_one_unit(chart: Chart) -> Chart:
    """A map's two sides share the unit that was asked for either of them, or else that of the first."""
    sides = chart.sides
    is_asked = {side: sides[side].wording.unit(sides[side].array) is not None for side in "xy"}
    leader, follower = ("y", "x") if is_asked["y"] else ("x", "y")
    if not is_asked[follower]:
        unit = sides[leader].unit.for_values_in(units_of(sides[follower].array), follower)
        sides[follower] = sides[follower].in_unit(unit)
    return chart.with_sides(sides)
