"""3-D axes whose labels stay within the figure, however small it is."""

from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from mpl_toolkits.mplot3d import Axes3D


class _Ruler(RendererAgg):
    """A renderer that only measures text."""

    def draw_text(self, *arguments: Any, **options: Any) -> None:
        pass


class SolidAxes(Axes3D):
    """Matplotlib places 3-D labels only as it draws them, which is after the layout. These are placed beforehand."""

    _ruler: _Ruler | None = None  # it is kept, since Matplotlib remembers the sizes of texts for each renderer

    def get_tightbbox(self, renderer: Any = None, *arguments: Any, for_layout_only: bool = False, **more: Any) -> Any:
        if not (for_layout_only and self.get_visible()):
            return super().get_tightbbox(renderer, *arguments, for_layout_only=for_layout_only, **more)
        self.apply_aspect()
        self.M = self.get_proj()
        self.invM = np.linalg.inv(self.M)
        if self._ruler is None or self._ruler.dpi != self.figure.dpi:
            self._ruler = _Ruler(1, 1, self.figure.dpi)
        boxes = [self.bbox]
        for axis in (self.xaxis, self.yaxis, self.zaxis):
            axis.draw(self._ruler)
            boxes.append(axis.get_tightbbox(self._ruler))
        titles = [child for child in self.get_children() if isinstance(child, Text) and child not in self.texts]
        boxes += [title.get_window_extent(self._ruler) for title in titles if title.get_text()]
        overhang = Bbox.union([box for box in boxes if box is not None]).get_points() - self.bbox.get_points()
        # The axes are a square within their cell, and may yet come to fill it, so room is asked around the cell.
        cell = self.get_position(original=True).transformed(self.figure.transSubfigure)
        return Bbox(cell.get_points() + overhang)
