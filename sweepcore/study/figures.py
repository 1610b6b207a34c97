"""A study's figures: what each selects, its own finer sweep, and the published values as markers."""

import html
import urllib.parse
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweepcore.declaration import Parameter
from sweepcore.errors import ImpossibleWarning, InputWarning, ParameterError, ValidityWarning, silenced
from sweepcore.inputs.curves import close_values
from sweepcore.inputs.names import declared_name
from sweepcore.inputs.selection import select
from sweepcore.plotting.canvas import save_figure
from sweepcore.plotting.chart import Chart
from sweepcore.plotting.explorer import explorer
from sweepcore.plotting.figure import draw_figure
from sweepcore.plotting.layout import MATRIX_ENTRY, assign_roles
from sweepcore.plotting.options import Options
from sweepcore.storage.results import save
from sweepcore.study.allowance import label_of
from sweepcore.study.compute import compute
from sweepcore.study.figure_keys import plot_options
from sweepcore.study.file import Study
from sweepcore.study.notation import plain
from sweepcore.study.published import as_points, in_percent_from, pick

Choice = Mapping[str, Any]  # the keys of one of the [[figures]]

_CURVE_POINTS = 121


class Drawn(NamedTuple):
    file: str
    data: str  # the netCDF file that it is drawn from
    caption: str
    is_wide: bool
    surface: str  # the same for the report's reader to turn, if it is one


def draw(study: Study, name: str, dataset: xr.Dataset, folder: Path, threads: int | None) -> Drawn:
    choice = study.figures[name]
    options = _in_the_studys_notation(study, choice, dataset)
    data = study.result_file
    changes = choice["parameters"]
    if choice["published"]:
        options = _with_markers(study, choice, options, dataset)
        options, changes = _with_a_smooth_curve(study, options, changes, dataset)
    if changes:
        # The study's own sweep has told of its inputs, and of its range unless the figure widens that.
        with silenced(InputWarning, *(() if choice["parameters"] else (ValidityWarning, ImpossibleWarning))):
            dataset = compute(study, threads, changes)
        data = study.figure_data_file(name)
        save(dataset, folder / data)
    if "normalize" in choice:
        dataset = _normalised(dataset, choice, options)
        options = replace(options, at=None, relative_to=None)

    figure, charts = draw_figure(dataset, options)
    file = study.figure_file(name)
    for suffix in dict.fromkeys(["png", *choice.get("formats", ())]):
        save_figure(figure, (folder / file).with_suffix(f".{suffix}"))
    caption = choice.get("title", "")
    is_turnable = bool(charts) and all(chart.kind == "surface" for chart in charts)
    surface = _turnable(dataset, options, charts[0], image(file, plain(caption))) if is_turnable else ""
    return Drawn(file, data, caption, bool(figure.get_figwidth() > 8.5), surface)


def image(file: str, caption: str) -> str:
    """It loads at once. A picture that came later would move the place that a link has just led to."""
    link = urllib.parse.quote(file)
    return f'<a href="{link}"><img src="{link}" alt="{html.escape(caption or file)}"></a>'


def _in_the_studys_notation(study: Study, choice: Choice, dataset: xr.Dataset) -> Options:
    """The study's label for an output must not pass for the name of what a figure derives from that output."""
    options = plot_options(choice)
    labels = dict(study.notation.labels)
    for name in _variables(options, dataset):
        if name in labels and "relative_to" in choice:
            labels[name] = f"Deviation of {labels[name]}"
        if name in labels and "normalize" in choice:
            labels[name] = f"{labels[name]}, normalised"
    return replace(options, shared_labels=labels, multiples=study.notation.sizes_in(dataset))


def _variables(options: Options, dataset: xr.Dataset) -> list[str]:
    return [name or str(next(iter(dataset.data_vars))) for name in options.variables]


def _normalised(dataset: xr.Dataset, choice: Choice, options: Options) -> xr.Dataset:
    derived = {name: pick(dataset, {**choice, "variable": name}) for name in _variables(options, dataset)}
    return xr.Dataset(derived, attrs=dataset.attrs)


def _turnable(dataset: xr.Dataset, options: Options, chart: Chart, picture: str) -> str:
    """The page's view of the figure's variables. It opens as the figure stands."""
    layout = chart.layout
    roles = {"x": layout.x, "y": layout.y, "hue": layout.hue}
    dims: dict[str, Any] = {
        role: None if name in (None, MATRIX_ENTRY) else str(layout.array[name].dims[0]) for role, name in roles.items()
    }
    with silenced(InputWarning):  # the figure has given them
        return explorer(
            dataset, replace(options, variable=_variables(options, dataset), kind="surface", **dims), picture
        )


def _with_markers(study: Study, choice: Choice, options: Options, dataset: xr.Dataset) -> Options:
    """Lines with the published values of the figure's variables, by their label."""
    if "normalize" in choice:
        raise ParameterError("a figure with normalize cannot show published values")
    variables = _variables(options, dataset)
    markers: dict[str, list[xr.DataArray]] = {}
    for entry in study.published:
        is_wanted = label_of(entry) in choice["published"] and entry["variable"] in variables and "value" in entry
        if is_wanted and entry.get("relative_to") in (None, options.relative_to):
            markers.setdefault(label_of(entry), []).append(_markers(entry, options, dataset))
    if not markers:
        raise ParameterError(f"a figure asks for published values, and there are none of {' or '.join(variables)}")
    x = options.x or assign_roles(pick(dataset, {**choice, "variable": variables[0]}), "line", options.roles).x
    return replace(options, kind=options.kind or "line", x=x, measured=markers)


def _markers(entry: Mapping[str, Any], options: Options, dataset: xr.Dataset) -> xr.DataArray:
    """One entry's values, derived as the curves are, and within the range that the figure selects."""
    with silenced(InputWarning):
        points = as_points(dataset, entry)
    if options.relative_to and "relative_to" not in entry:
        points = in_percent_from(points, dataset, entry.get("at", {}), options.relative_to)
    x = options.x or ""
    wanted = (options.at or {}).get(x)
    if isinstance(wanted, list) and x in points.coords:
        points = points.where(points[x].isin(select(dataset, {x: wanted})[x]))
    return points.rename(entry["variable"])


def _with_a_smooth_curve(
    study: Study, options: Options, changes: dict[str, Any], dataset: xr.Dataset
) -> tuple[Options, dict[str, Any]]:
    """Published values lie at a few points, so the curve through them gets a sweep of its own."""
    x = options.x or ""
    at = options.at or {}
    curve = _close_values(study, select(dataset, at), x)
    if curve is None or x in changes:
        return options, changes
    others = {key: value for key, value in at.items() if declared_name(study.model, key) != x}
    return replace(options, at=others), {x: curve} | changes


def _close_values(study: Study, shown: xr.Dataset, x: str) -> Any:
    """Close values between the ends of a parameter that has few, and a dimension to itself; else None."""
    parameter = study.model.inputs.get(x)
    along = [name for name, coordinate in shown.coords.items() if x in coordinate.dims]
    if not isinstance(parameter, Parameter) or parameter.kind == "integer" or along != [x]:
        return None
    values = shown[x].values
    if not 1 < len(values) < _CURVE_POINTS / 3 or not np.ptp(values):
        return None
    return close_values(values, _CURVE_POINTS, keeps_spacing=True)
