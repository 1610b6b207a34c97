"""A study's figures: what each selects, its own finer sweep, and the published values as markers."""

import html
import urllib.parse
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweepcore.declaration import Parameter
from sweepcore.errors import ImpossibleWarning, InputWarning, ParameterError, ValidityWarning, silenced
from sweepcore.inputs.conversion import to_units
from sweepcore.inputs.curves import close_values
from sweepcore.inputs.names import declared_name
from sweepcore.inputs.selection import select
from sweepcore.plotting.canvas import save_figure
from sweepcore.plotting.explore import explorer
from sweepcore.plotting.figure import plot
from sweepcore.plotting.layout import assign_roles
from sweepcore.study.allowance import label_of
from sweepcore.study.compute import compute
from sweepcore.study.file import PLOT_OPTIONS, Study
from sweepcore.study.published import as_points, deviation, pick

_CURVE_POINTS = 121


class Drawn(NamedTuple):
    file: str
    caption: str
    is_wide: bool
    surface: str  # the same for the report's reader to turn, if it is one


def draw(study: Study, name: str, dataset: xr.Dataset, folder: Path, threads: int | None) -> Drawn:
    choice = dict(study.figures[name])
    options = {key: choice[key] for key in PLOT_OPTIONS if key in choice}
    changes, measured = choice["parameters"], None
    if choice["published"]:
        measured = _markers(study, choice, dataset)
        options |= {"kind": options.get("kind", "line")}
        options["x"] = x = options.get("x") or assign_roles(pick(dataset, choice), "line", _roles(options)).x
        if (curve := _curve(study, select(dataset, choice.get("at", {})), x)) is not None and x not in changes:
            changes = {x: curve} | changes
            choice["at"] = {
                key: value for key, value in choice.get("at", {}).items() if declared_name(study.model, key) != x
            }
    if changes:
        # The study's own sweep has told of its inputs, and of its range unless the figure widens that.
        with silenced(InputWarning, *(() if choice["parameters"] else (ValidityWarning, ImpossibleWarning))):
            dataset = compute(study, threads, changes)
    shown, variable = select(dataset, choice.get("at", {})), choice.get("variable")
    if choice.keys() & {"relative_to", "normalize"}:
        derived = pick(dataset, choice)
        shown, variable = derived.to_dataset().assign_attrs(dataset.attrs), derived.name
    shown = to_units(shown, **choice.get("units", {}))
    figure = plot(shown, variable, measured=measured, **options)
    save_figure(figure, folder / (file := study.figure_file(name)))
    surface = ""
    if figure.axes[0].name == "3d" and options.get("kind") != "route":
        array = shown[variable or next(iter(shown.data_vars))]
        layout = assign_roles(array, "surface", _roles(options))
        axes = {
            role: str(array[key].dims[0])
            for role, key in (("x", layout.x), ("y", layout.second))
            if key in array.coords
        }
        scales = {key: value for key, value in options.items() if key.endswith("scale")}
        surface = explorer(array, None, image(file, choice.get("title", "")), kind="surface", **axes, **scales)
    return Drawn(file, choice.get("title", ""), bool(figure.get_figwidth() > 8.5), surface)


def image(file: str, caption: str) -> str:
    link = urllib.parse.quote(file)
    return f'<a href="{link}"><img src="{link}" alt="{html.escape(caption or file)}" loading="lazy"></a>'


def _roles(options: Mapping[str, str]) -> dict[str, str | None]:
    return {role: options.get(role) for role in ("x", "y", "hue", "col")}


def _markers(study: Study, choice: Mapping[str, Any], dataset: xr.Dataset) -> dict[str, Any]:
    """The published values of the figure's variable, by their label, derived as the curves are."""
    if "normalize" in choice:
        raise ParameterError("a figure with normalize cannot show published values")
    variable, against = choice.get("variable", next(iter(dataset.data_vars))), choice.get("relative_to")
    markers: dict[str, Any] = {}
    for entry in study.published:
        is_wanted = label_of(entry) in choice["published"] and entry["variable"] == variable
        if is_wanted and entry.get("relative_to") in (None, against):
            with silenced(InputWarning):
                points = as_points(dataset, entry)
            if against and "relative_to" not in entry:
                points = deviation(points, dataset, entry.get("at", {}), against)
            if isinstance(wanted := choice.get("at", {}).get(x := choice.get("x", "")), list) and x in points.coords:
                points = points.where(points[x].isin(select(dataset, {x: wanted})[x]))
            markers.setdefault(label_of(entry), []).append(points)
    if not markers:
        raise ParameterError(f"a figure asks for published values, and there are none of {variable}")
    return markers


def _curve(study: Study, shown: xr.Dataset, x: str) -> Any:
    """Close values between the ends of a parameter that has few, and a dimension to itself; else None."""
    parameter = study.model.inputs.get(x)
    along = [name for name, coordinate in shown.coords.items() if x in coordinate.dims]
    if not isinstance(parameter, Parameter) or parameter.kind == "integer" or along != [x]:
        return None
    values = shown[x].values
    if not 1 < len(values) < _CURVE_POINTS / 3 or not np.ptp(values):
        return None
    return close_values(values, _CURVE_POINTS, keeps_spacing=True)
