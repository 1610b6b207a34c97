"""The figures that commands write."""

from pathlib import Path
from typing import Any

import xarray as xr

import sweepcore as sc
from sweepcore.cli.reading import Sources, protect
from sweepcore.errors import ParameterError
from sweepcore.storage.files import DRAWING_SUFFIXES, check_suffix
from sweepcore.study.parameter_files import model_of


def draw_parameters(file: Path, values: list[str], output: Path | None, kind: str | None, title: str | None) -> Path:
    from sweepcore.plotting.canvas import save_figure

    model, output = model_of(file), output or file.with_suffix(".png")
    if not (model.route or model.cross_section):
        raise ParameterError(f"{file}: {model.name} has no cross-section or route to draw")
    own_kind = "route" if model.route else "cross_section"
    if kind not in (None, own_kind):
        raise ParameterError(f"--kind {kind} does not apply: the parameters of {model.name} make a {own_kind}")
    parameters, files = Sources(values, file).read(model)
    protect(files, [output])
    save_figure((sc.draw_route if model.route else sc.cross_section)(title=title, **parameters), output)
    return output


def draw(dataset: xr.Dataset, variable: str | None, path: Path, **options: Any) -> None:
    check_suffix(path, DRAWING_SUFFIXES)
    if path.suffix.lower() == ".html":
        given = {name: value for name, value in options.items() if value is not None}
        for name in given.keys() - {"kind", "x", "y", "title"}:
            raise ParameterError(f"--{name} does not apply to a page, where it is chosen by hand")
        sc.explore(dataset, path, variable, **given)
        return
    from sweepcore.plotting.canvas import save_figure

    save_figure(sc.plot(dataset, variable, **options), path)
