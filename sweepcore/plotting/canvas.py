"""A figure that needs no display and no pyplot, until it is shown."""

import io
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from sweepcore.errors import ParameterError
from sweepcore.plotting.style import styled
from sweepcore.storage.files import FIGURE_SUFFIXES, PathLike, check_suffix, replacing

_NO_LAYOUT: Any = {"figure.autolayout": False, "figure.constrained_layout.use": False}
_QUICK_PNG: Any = {"pil_kwargs": {"compress_level": 3}}  # a third less time, for a file that is a tenth larger


class Canvas(Figure):
    """Its size is in inches, and gives way to that of the user's style."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(styled("figure.figsize", (width, height)), styled("figure.dpi", 150), layout="constrained")
        FigureCanvasAgg(self)

    def savefig(self, fname: Any, **options: Any) -> None:
        """As Matplotlib's, which would draw everything once for the layout, and then again for the file."""
        engine = self.get_layout_engine()
        if not isinstance(engine, ConstrainedLayoutEngine) or options.get("bbox_inches"):
            super().savefig(fname, **options)
            return
        engine.execute(self)
        with matplotlib.rc_context(_NO_LAYOUT):
            self.set_layout_engine(None)
            try:
                super().savefig(fname, **options)
            finally:
                self.set_layout_engine(engine)

    def show(self, warn: bool = True) -> None:
        """Hand the figure to pyplot, which opens a window or shows it in a notebook."""
        from matplotlib import pyplot

        if self.canvas.manager is None:
            self.set_dpi(styled("figure.dpi", 100))
            adopt: Any = lambda *_, **__: self  # noqa: E731
            pyplot.figure(FigureClass=adopt)
        pyplot.show()

    def _repr_png_(self) -> bytes:
        """A notebook shows a figure by itself only once pyplot is loaded."""
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=styled("figure.dpi", 100))
        return picture.getvalue()


def save_figure(figure: Figure, path: PathLike) -> None:
    check_suffix(path, FIGURE_SUFFIXES)
    options = _QUICK_PNG if Path(path).suffix.lower() == ".png" else {}
    with replacing(path) as temporary:
        figure.savefig(temporary, **options)


def check_axes(panel: Any, is_spatial: bool, what: str) -> None:
    if not hasattr(panel, "plot"):
        raise ParameterError(f"ax must be Matplotlib axes, not a {type(panel).__name__}")
    if (panel.name == "3d") != is_spatial:
        raise ParameterError(f'{what} needs axes {"with" if is_spatial else "without"} projection="3d"')
