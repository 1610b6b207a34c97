"""The figures that commands write."""

import inspect
from pathlib import Path
from typing import Any

import xarray as xr

import sweepcore as sc
from sweepcore.cli.reading import Sources, protect
from sweepcore.errors import ParameterError
from sweepcore.storage.files import DRAWING_SUFFIXES, check_suffix
from sweepcore.study.parameter_files import model_of


def draw_parameters(
    file: Path, values: list[str], output: Path | None, kind: str | None, title: str | None, figsize: Any
) -> Path:
    from sweepcore.plotting.canvas import save_figure
    from sweepcore.plotting.style import sized

    model, output = model_of(file), output or file.with_suffix(".png")
    if not (model.route or model.cross_section):
        raise ParameterError(f"{file}: {model.name} has no cross-section or route to draw")
    own_kind = "route" if model.route else "cross_section"
    if kind not in (None, own_kind):
        raise ParameterError(f"--kind {kind} does not apply: the parameters of {model.name} make a {own_kind}")
    parameters, files = Sources(values, file).read(model)
    protect(files, [output])
    with sized(figsize):
        figure = (sc.draw_route if model.route else sc.cross_section)(title=title, **parameters)
    save_figure(figure, output)
    return output


def draw(dataset: xr.Dataset, variable: str | list[str] | None, path: Path, **options: Any) -> None:
    """`options` are those of `sc.plot`."""
    check_suffix(path, DRAWING_SUFFIXES)
    if path.suffix.lower() == ".html":
        sc.explore(dataset, path, variable, **_page_options(options))
        return
    from sweepcore.plotting.canvas import save_figure

    save_figure(sc.plot(dataset, variable, **options), path)


def _page_options(options: dict[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        if name not in inspect.signature(sc.explore).parameters:
            raise ParameterError(f"--{name} does not apply to a page; leave it out, or write a .png, .svg or .pdf")
    if "hue" in given and given.get("kind") != "surface" and "y" not in given:
        raise ParameterError("--hue does not apply to a page of lines; use -y, or --kind surface for several surfaces")
    return given
