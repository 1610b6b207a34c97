"""A result as one page in which its surfaces can be turned."""

from __future__ import annotations

import html
from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr

from sweepcore.plotting.explorer import explorer
from sweepcore.plotting.options import Options, explaining_keywords
from sweepcore.plotting.page import Page, document
from sweepcore.storage.files import PathLike, check_suffix


@explaining_keywords
def explore(
    ds: xr.Dataset | xr.DataArray,
    path: PathLike | None = None,
    variable: str | Sequence[str] | None = None,
    *,
    kind: str | None = None,
    x: str | None = None,
    y: str | None = None,
    title: str | None = None,
    hue: str | None = None,
    at: Mapping[str, Any] | None = None,
    limit: str | float | Sequence[str | float] | Mapping[str, Any] | None = None,
    relative_to: Mapping[str, Any] | xr.Dataset | xr.DataArray | None = None,
    units: Mapping[str, str] | None = None,
    labels: Mapping[Any, Any] | None = None,
    cmap: Any = None,
    standalone: bool = False,
) -> Page:
    """Make an interactive page of a result, which needs no server and no network.

    Parameters
    ----------
    ds : xarray.Dataset or xarray.DataArray
        A result, or a selection from one.
    path : path, optional
        The ``.html`` file to write.
    variable : str or list of str, optional
        The output with which the page opens. With a list, the page holds only those outputs.
    kind : str, optional
        ``"surface"``, ``"contour"`` or ``"line"``.
    x, y : str, optional
        The axes with which the page opens.
    title : str, optional
        The page's heading.
    hue : str, optional
        With ``kind="surface"``, one surface for each value of this dimension.
    at, limit, relative_to, units, labels, cmap : optional
        As in `plot`. A limit with a unit is marked on every output of its kind.
    standalone : bool, optional
        In a notebook only the first page carries Plotly's 5 MB, and the others borrow it. True carries it again.

    Returns
    -------
    Page
        The page, which a notebook displays.

    Examples
    --------
    >>> ds = sc.bent_pair(angle="0:330deg:12", length="1:10:12", spacing="20 mm")
    >>> page = sc.explore(ds, "pair.html", limit="-1 nH")
    """
    if path is not None:
        check_suffix(path, (".html",))
    options = Options(
        variable=variable,
        kind=kind,
        x=x,
        y=y,
        hue=hue,
        at=at,
        limit=limit,
        relative_to=relative_to,
        units=units,
        labels=labels,
        cmap=cmap,
    )
    view = explorer(ds, options)
    heading = title or str(ds.attrs.get("title", "sweepcore"))
    body = f'<main class="alone"><h1>{html.escape(heading)}</h1>\n{view}</main>'
    page = Page(document(heading, body, "", is_interactive=True), standalone)
    if path is not None:
        page.save(path)
    return page
