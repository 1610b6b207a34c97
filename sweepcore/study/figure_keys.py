"""The keys of a study's [[figures]]."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sweepcore.declaration import Model
from sweepcore.errors import ParameterError, brief, unknown
from sweepcore.plotting.options import ROLES, SCALES, Options
from sweepcore.study.allowance import label_of
from sweepcore.study.keys import Keys, check_keys
from sweepcore.study.parameters import parameters_from

_FORMATS = ("png", "pdf", "svg")
_AS_IN_PLOT: Keys = {
    **dict.fromkeys(["kind", *ROLES, *SCALES, "label", "cmap"], str),
    **dict.fromkeys(["at", "relative_to", "units", "labels"], dict),
    "variable": (str, list),
    "limit": (str, int, float, list, dict),
    "levels": (int, list),
    "figsize": (list, str, int, float),
}
_FIGURE: Keys = {
    **_AS_IN_PLOT,
    **dict.fromkeys(["name", "title", "normalize", "featured"], str),
    "parameters": dict,
    "published": (bool, list),
    "formats": list,
    "broken": dict,
}


def read_figures(
    document: Mapping[str, Any], published: list[dict[str, Any]], model: Model, folder: Path
) -> dict[str, dict[str, Any]]:
    """Each figure's keys by its name. `published` and `parameters` are always among them."""
    figures: dict[str, dict[str, Any]] = {}
    labels = [label_of(entry) for entry in published if "value" in entry]
    for number, figure in enumerate(document.get("figures", _usual_figures(document)), 1):
        check_keys(figure, _FIGURE, f"figure {number}")
        name = figure.get("name", str(number))
        try:
            _check_figure(figure, name, figures)
            figure["published"] = _published_labels(figure.get("published", False), labels)
        except ParameterError as problem:
            raise ParameterError(f"figure {number}: {problem}") from None
        figure["parameters"] = parameters_from(model, figure.get("parameters", {}), folder)
        figures[name] = figure
    return figures


def plot_options(figure: Mapping[str, Any]) -> Options:
    """The keys that `sc.plot` takes too. A figure's `title` is its caption, and so is not among them."""
    given = {key: value for key, value in figure.items() if key in _AS_IN_PLOT}
    return Options(**given, broken=figure.get("broken"))


def _usual_figures(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    has_both = "sensitivity" in document and ("sample" in document or "outputs" in document)
    return [{}, {"variable": "total_order"}] if has_both else [{}]


def _check_figure(figure: Mapping[str, Any], name: str, earlier: Mapping[str, Any]) -> None:
    """What can be told before the sweep is computed."""
    if not re.fullmatch(r"\w[\w .-]{0,79}", name) or name in earlier:
        raise ParameterError(f"{brief(name)} must be a unique name of letters, digits, _ and -")
    for suffix in figure.get("formats", ()):
        if suffix not in _FORMATS:
            raise ParameterError(unknown("format", suffix, _FORMATS))
    plot_options(figure)


def _published_labels(wanted: bool | list[str], labels: list[str]) -> list[str]:
    if isinstance(wanted, bool):
        return labels if wanted else []
    for label in wanted:
        if label not in labels:
            raise ParameterError(unknown("published label", label, labels))
    return wanted
