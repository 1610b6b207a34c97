"""The element of a page that holds a result's values, which `explorer.js` draws."""

import base64
import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.errors import InputWarning, ParameterError, silenced, unknown
from sweepcore.plotting.axis import Axis, coordinate_axis, value_axis
from sweepcore.plotting.layout import is_density, is_map, rank, thinned
from sweepcore.plotting.limits import Limit, doubt_bare_limits, read_limits
from sweepcore.plotting.options import SCALES, Options
from sweepcore.plotting.subject import Result, Subject, prepared, subject, without_insulators
from sweepcore.plotting.text import as_markup, as_plain
from sweepcore.plotting.unit import units_of
from sweepcore.plotting.wording import Wording, check_labels

MOST_VALUES = 500_000  # over all the variables; they take 5 MB
_MOST_ALONG = 2000
_KINDS = ("surface", "contour", "line")
_COLOUR_STOPS = 17


def explorer(result: Result, options: Options, fallback: str = "") -> str:
    """`fallback` is what a browser shows until it draws the values."""
    if options.kind not in (None, *_KINDS):
        raise ParameterError(unknown("kind", options.kind, _KINDS))
    result = prepared(result, options)
    check_labels(options.labels or {}, result, [])
    asked = [subject(result, name, options) for name in options.variables]
    subjects, notices = _with_the_others(asked, result, options)
    limits = read_limits(options.limit, subjects, asked[:1])
    first = _opening(asked[0], subjects, limits, options)
    _check_roles(first.array, options)
    kept, thinning = _thin(subjects)

    variables: dict[str, Any] = {}
    dims: dict[str, Any] = {}
    for own in subjects:
        variables[own.name], own_dims = _variable(own, kept, limits[own.name])
        dims |= own_dims
    start = {name: getattr(options, name) for name in ("kind", "x", "y", "hue", *SCALES)}
    data = {
        "variables": list(variables.items()),
        "dims": list(dims.items()),
        "start": {"variable": first.name, **start},
        "colours": None if options.cmap is None else _colour_stops(options.cmap),
        "notice": " ".join([*notices, *thinning]),
    }
    # With every "<" escaped, no name can end the script.
    text = json.dumps(data, allow_nan=False).replace("<", "\\u003c")
    return f'<div class="explorer"><script type="application/json">{text}</script>{fallback}</div>'


def _opening(asked: Subject, subjects: list[Subject], limits: Mapping[str, list[Limit]], options: Options) -> Subject:
    """With no variable named, the page opens at the first one that has a limit."""
    limited = [own for own in subjects if limits[own.name]]
    return limited[0] if limited and options.variable is None else asked


def _with_the_others(asked: list[Subject], result: Result, options: Options) -> tuple[list[Subject], list[str]]:
    """Unless they were listed, all the variables that hold numbers; and a notice of those that have no reference."""
    is_against_another = isinstance(options.relative_to, xr.DataArray) or "variable" in (options.relative_to or ())
    if isinstance(result, xr.DataArray) or not isinstance(options.variable, str | None) or is_against_another:
        return asked, []
    subjects = []
    lacking = []
    for name in map(str, result.data_vars):
        if name == asked[0].name:
            subjects.append(asked[0])
        elif isinstance(options.relative_to, xr.Dataset) and name not in options.relative_to:
            lacking.append(name)
        elif result[name].dtype.kind in "iufcb":
            with silenced(InputWarning):  # the first variable has given them
                subjects.append(subject(result, name, options))
    return subjects, [f"The reference has no {', '.join(lacking)} to compare with."] if lacking else []


def _check_roles(array: xr.DataArray, options: Options) -> None:
    for role, name in options.roles.items():
        if name not in array.dims and role != "col":
            raise ParameterError(f"{role}: {unknown('dimension', name, array.dims)}")
    if len(set(options.roles.values())) < len(options.roles):
        raise ParameterError(f"{', '.join(options.roles)} must lie along different dimensions")
    if options.hue and options.kind != "surface" and (options.kind or not options.y):
        raise ParameterError('on a page, hue gives several surfaces, and needs kind="surface"; for lines, use y')


def _thin(subjects: list[Subject]) -> tuple[dict[str, list[int]], list[str]]:
    """The places that stay along each dimension that is thinned, and a notice. The longest gives way first."""
    sizes = {str(dim): size for own in subjects for dim, size in own.array.sizes.items()}
    counts = {dim: min(size, _MOST_ALONG) for dim, size in sizes.items()}

    def values_of(own: Subject) -> int:
        return math.prod(counts[str(dim)] for dim in own.array.dims)

    while sum(map(values_of, subjects)) > MOST_VALUES and max(counts.values()) > 1:
        longest = max(counts, key=counts.__getitem__)
        counts[longest] = int(0.95 * counts[longest]) or 1
    kept = {dim: thinned(sizes[dim], count) for dim, count in counts.items() if count < sizes[dim]}
    parts = "; ".join(f"{len(places):,} of {sizes[dim]:,} values of {dim}" for dim, places in kept.items())
    return kept, [f"Thinned to at most {MOST_VALUES:,} values: {parts}."] if kept else []


def _sample(result: Any, kept: Mapping[str, list[int]]) -> Any:
    """The kept places, in rising order of each numeric coordinate."""
    for dim in list(result.dims):
        if dim in kept:
            numbered = result if dim in result.coords else result.assign_coords({dim: np.arange(result.sizes[dim])})
            result = numbered.isel({dim: kept[dim]})
        if dim in result.coords and result[dim].dtype.kind in "iuf" and (np.diff(result[dim]) < 0).any():
            result = result.isel({dim: np.argsort(result[dim].values, kind="stable")})
    return result


def _variable(own: Subject, kept: Mapping[str, list[int]], limits: list[Limit]) -> tuple[Any, dict[str, Any]]:
    """What the page knows of a variable, and of each of its dimensions."""
    beside = _sample(own.result, kept) if is_density(own.array) else own.array
    array = without_insulators(_sample(own.array, kept), beside).compute()
    axes = {str(dim): coordinate_axis(array, str(dim), own.wording) for dim in array.dims}
    if is_map(array) and axes["y"].wording.unit(axes["y"].array) is None:
        axes["y"] = axes["y"].in_unit(axes["x"].unit.for_values_in(units_of(array["y"]), "y"))
    value = value_axis(array, own.wording, any(axis.log for axis in axes.values()) and not own.is_deviation)
    doubt_bare_limits(limits, value)
    described = _described(value) | {
        "dims": list(axes),
        "values": base64.b64encode(np.ascontiguousarray(value.values, "<f8").tobytes()).decode(),
        "limits": [_limit(limit, value) for limit in limits],
        "isDeviation": own.is_deviation,
        "isMap": is_map(array),
        "isDensity": is_density(array),
        "isBlankAtZero": is_map(array) and array.attrs.get("quantity") == "current_density",
    }
    return described, {dim: _dimension(axis, rank(array, dim)) for dim, axis in axes.items()}


def _described(axis: Axis) -> dict[str, Any]:
    """The name is plain text, for the page's menus. The rest is markup with no tags but subscripts and superscripts."""
    return {
        "name": _menu_name(axis),
        "markup": as_markup(axis.name),
        "label": as_markup(axis.with_unit(axis.name)),
        "unit": axis.unit.text,
        "log": axis.log,
        "words": [as_markup(word) for word in axis.words] or None,
    }


def _menu_name(axis: Axis) -> str:
    """A menu cannot show a subscript, so a label with one gives way to the usual name."""
    has_scripts = "<" in as_markup(axis.name)
    return as_plain(replace(axis, wording=Wording()).name if has_scripts else axis.name)


def _limit(limit: Limit, value: Axis) -> dict[str, Any]:
    text = limit.text(value)
    return {"level": value.unit.shown(limit.value), "text": as_markup(text), "caption": as_plain(text)}


def _dimension(axis: Axis, merit: float) -> dict[str, Any]:
    amounts = axis.amounts()
    return _described(axis) | {
        "values": [value if math.isfinite(value) else None for value in axis.values.tolist()],
        "amounts": [as_markup(amount) for amount in amounts],
        "unplaced": [as_plain(amounts[place]) for place in np.flatnonzero(np.isnan(axis.values))],
        "rank": merit,
        "isJoined": "units" in axis.array.attrs,
    }


def _colour_stops(cmap: Any) -> list[tuple[float, str]]:
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    colours = colormaps.get_cmap(cmap)
    return [(share, to_hex(colours(share))) for share in np.linspace(0, 1, _COLOUR_STOPS).tolist()]
