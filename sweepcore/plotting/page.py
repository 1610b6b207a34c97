"""A page that needs no server and no network, as a file or in a notebook."""

import html
import sys
from typing import Any, NamedTuple

from sweepcore.bundled import package_folder
from sweepcore.storage.files import PathLike, check_suffix, replacing

# Plotly's shaders are compiled from text. Nothing may be fetched, but pictures beside the page.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src 'self' file: data: blob:"
)


class _Run(NamedTuple):
    """One run of a notebook's cell. Not every front end tells the kernel which cell it is."""

    cell: str | None
    request: str | None


class _Notebook:
    """Knows which of the notebook's outputs carries Plotly. The other pages borrow it in the browser."""

    def __init__(self) -> None:
        self._carrier: _Run | None = None

    def needs_plotly(self) -> bool:
        """Running the carrier's cell again clears its output, so that cell carries it again."""
        now = _current_run()
        earlier = self._carrier
        is_cleared = earlier is not None and now.cell is not None and now.cell == earlier.cell and now != earlier
        if earlier is None or is_cleared:
            self._carrier = now
            return True
        return "google.colab" in sys.modules  # which keeps the outputs apart, so that none can borrow


_NOTEBOOK = _Notebook()


class Page:
    """An interactive page. A notebook displays it, and `html` is its text."""

    def __init__(self, text: str, standalone: bool = False) -> None:
        self.html = text
        self._standalone = standalone

    def save(self, path: PathLike) -> None:
        check_suffix(path, (".html",))
        with replacing(path) as temporary:
            temporary.write_text(self.html, encoding="utf-8", errors="xmlcharrefreplace")

    def _repr_html_(self) -> str:
        is_whole = _NOTEBOOK.needs_plotly() or self._standalone
        text = self.html if is_whole else self.html.replace(_plotly(), "")
        return f'<iframe srcdoc="{html.escape(text)}" style="width: 100%; height: 680px; border: 0"></iframe>'


def document(title: str, body: str, style: str, is_interactive: bool) -> str:
    """A whole page. With `is_interactive` it carries the scripts that bring each explorer in the body to life."""
    scripts = f"{_plotly()}<script>{_asset('explorer.js')}</script>\n" if is_interactive else ""
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n<link rel="icon" href="data:,">\n'
        f"<title>{html.escape(title)}</title>\n<style>{_asset('page.css')}{style}</style>\n{body}\n{scripts}</html>\n"
    )


def _current_run() -> _Run:
    ipython: Any = sys.modules.get("IPython")
    shell = ipython and ipython.get_ipython()
    request = getattr(shell, "parent_header", None) or {}
    return _Run(request.get("metadata", {}).get("cellId"), request.get("header", {}).get("msg_id"))


def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    return f'<script id="plotly-library">{get_plotlyjs()}</script>\n'


def _asset(name: str) -> str:
    return (package_folder() / "plotting" / name).read_text(encoding="utf-8")
