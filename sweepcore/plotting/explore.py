"""A result as one page in which its surfaces can be turned. `explorer.js` does the drawing, with Plotly."""

from __future__ import annotations

import base64
import html
import json
import math
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.bundled import package_folder
from sweepcore.errors import ParameterError, unknown
from sweepcore.plotting.axis import Axis, amount, coordinate_axis, value_axis
from sweepcore.plotting.layout import is_density, is_map, rank
from sweepcore.plotting.subject import subject, thinned, without_insulators
from sweepcore.storage.files import PathLike, check_suffix, replacing

MOST_VALUES = 500_000  # over all the variables; they take 5 MB
_MOST_ALONG = 2000
_KINDS = ("surface", "contour", "line")
# Plotly's shaders are compiled from text. Nothing may be fetched, but pictures beside the page.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src 'self' file: data: blob:"
)


class Page:
    """An interactive page. A notebook displays it, and `html` is its text."""

    def __init__(self, text: str) -> None:
        self.html = text

    def save(self, path: PathLike) -> None:
        check_suffix(path, (".html",))
        with replacing(path) as temporary:
            temporary.write_text(self.html, encoding="utf-8", errors="xmlcharrefreplace")

    def _repr_html_(self) -> str:
        return f'<iframe srcdoc="{html.escape(self.html)}" style="width: 100%; height: 680px; border: 0"></iframe>'


def explore(
    ds: xr.Dataset | xr.DataArray,
    path: PathLike | None = None,
    variable: str | None = None,
    *,
    kind: str | None = None,
    x: str | None = None,
    y: str | None = None,
    title: str | None = None,
) -> Page:
    """Make an interactive page of a result, which needs no server and no network.

    Parameters
    ----------
    ds : xarray.Dataset or xarray.DataArray
        A result, or a selection from one.
    path : path, optional
        The ``.html`` file to write.
    variable, x, y : str, optional
        The output and the axes with which the page opens.
    kind : str, optional
        ``"surface"``, ``"contour"`` or ``"line"``.
    title : str, optional
        The page's heading.

    Returns
    -------
    Page
        The page, which a notebook displays.

    Examples
    --------
    >>> ds = sc.bent_pair(angle="0:330deg:12", length="1:10:12", spacing="20 mm")
    >>> page = sc.explore(ds, "pair.html")
    """
    if path is not None:
        check_suffix(path, (".html",))
    view = explorer(ds, variable, kind=kind, x=x, y=y)
    heading = title or str(ds.attrs.get("title", "sweepcore"))
    page = Page(document(heading, f'<main class="alone"><h1>{html.escape(heading)}</h1>\n{view}</main>', "", True))
    if path is not None:
        page.save(path)
    return page


def document(title: str, body: str, style: str, is_interactive: bool) -> str:
    """A whole page. With `is_interactive` it carries the scripts that bring each `explorer` in the body to life."""
    scripts = ""
    if is_interactive:
        from plotly.offline import get_plotlyjs

        scripts = f"<script>{get_plotlyjs()}</script>\n<script>{_asset('explorer.js')}</script>\n"
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n<link rel="icon" href="data:,">\n'
        f"<title>{html.escape(title)}</title>\n<style>{_asset('page.css')}{style}</style>\n{body}\n{scripts}</html>\n"
    )


def explorer(ds: xr.Dataset | xr.DataArray, variable: str | None, fallback: str = "", **start: str | None) -> str:
    """The element that holds a result's values. `fallback` is what a browser shows until it draws them."""
    if start.get("kind") not in (None, *_KINDS):
        raise ParameterError(unknown("kind", start["kind"], _KINDS))
    first = subject(ds, variable)
    arrays = {str(first.name or "value"): first}
    if isinstance(ds, xr.Dataset):
        arrays = {
            str(name): subject(ds, str(name)) for name, each in ds.data_vars.items() if each.dtype.kind in "iufcb"
        } | arrays
    sizes = {str(dim): size for array in arrays.values() for dim, size in array.sizes.items()}
    for role, name in ((role, start[role]) for role in "xy" if start.get(role) is not None):
        if name not in first.dims:
            raise ParameterError(f"{role}: {unknown('dimension', name, first.dims)}")
    kept = _kept(sizes, [[str(dim) for dim in array.dims] for array in arrays.values()])
    variables: dict[str, Any] = {}
    dims: dict[str, Any] = {}
    for name, whole in arrays.items():
        array = without_insulators(_sample(whole, kept), _sample(ds, kept) if is_density(whole) else whole).compute()
        axes = {str(dim): coordinate_axis(array, str(dim)) for dim in array.dims}
        dims |= {dim: _dimension(axis, rank(array, dim)) for dim, axis in axes.items()}
        value = value_axis(array, any(axis.log for axis in axes.values()))
        numbers = base64.b64encode(np.ascontiguousarray(value.values, "<f8").tobytes()).decode()
        variables[name] = _described(value) | {"dims": list(axes), "values": numbers, "isMap": is_map(array)}
        variables[name]["isBlankAtZero"] = is_map(array) and array.attrs.get("quantity") == "current_density"
    thin = [f"{len(places):,} of {sizes[dim]:,} values of {dim}" for dim, places in kept.items()]
    data = {
        "variables": list(variables.items()),
        "dims": list(dims.items()),
        "start": {"variable": str(first.name or "value"), **start},
        "notice": f"Thinned to at most {MOST_VALUES:,} values: {'; '.join(thin)}." if thin else "",
    }
    # With every "<" escaped, no name can end the script.
    text = json.dumps(data, allow_nan=False).replace("<", "\\u003c")
    return f'<div class="explorer"><script type="application/json">{text}</script>{fallback}</div>'


def _kept(sizes: dict[str, int], variables: list[list[str]]) -> dict[str, list[int]]:
    """The places that stay along each dimension that is thinned; the longest gives way first."""
    counts = {dim: min(size, _MOST_ALONG) for dim, size in sizes.items()}
    while sum(math.prod(counts[dim] for dim in dims) for dims in variables) > MOST_VALUES and max(counts.values()) > 1:
        longest = max(counts, key=counts.__getitem__)
        counts[longest] = int(0.95 * counts[longest]) or 1
    return {dim: thinned(sizes[dim], count) for dim, count in counts.items() if count < sizes[dim]}


def _sample(result: Any, kept: dict[str, list[int]]) -> Any:
    """The kept places, in rising order of each numeric coordinate."""
    for dim in list(result.dims):
        if dim in kept:
            numbered = result if dim in result.coords else result.assign_coords({dim: np.arange(result.sizes[dim])})
            result = numbered.isel({dim: kept[dim]})
        if dim in result.coords and result[dim].dtype.kind in "iuf" and (np.diff(result[dim]) < 0).any():
            result = result.isel({dim: np.argsort(result[dim].values, kind="stable")})
    return result


def _described(axis: Axis) -> dict[str, Any]:
    return {"name": axis.name, "unit": axis.unit, "log": axis.log, "words": axis.words}


def _dimension(axis: Axis, merit: float) -> dict[str, Any]:
    captions = axis.words or [amount(axis.array, index) for index in range(len(axis.values))]
    values = [value if math.isfinite(value) else None for value in axis.values.tolist()]
    return _described(axis) | {
        "values": values,
        "captions": captions,
        "rank": merit,
        "isJoined": "units" in axis.array.attrs,
    }


def _asset(name: str) -> str:
    return (package_folder() / "plotting" / name).read_text(encoding="utf-8")
