"""3-D axes whose labels stay within the figure, however small it is."""

from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from mpl_toolkits.mplot3d import Axes3D


class SolidAxes(Axes3D):
    """Matplotlib places 3-D labels only as it draws them, which is after the layout. These are placed beforehand."""

    def get_tightbbox(self, renderer: Any = None, *arguments: Any, for_layout_only: bool = False, **more: Any) -> Any:
        if not (for_layout_only and self.get_visible()):
            return super().get_tightbbox(renderer, *arguments, for_layout_only=for_layout_only, **more)
        self.apply_aspect()
        self.M = self.get_proj()
        self.invM = np.linalg.inv(self.M)
        nowhere = RendererAgg(1, 1, self.figure.dpi)
        boxes = [self.bbox]
        for axis in (self.xaxis, self.yaxis, self.zaxis):
            axis.draw(nowhere)
            boxes.append(axis.get_tightbbox(nowhere))
        titles = [child for child in self.get_children() if isinstance(child, Text) and child not in self.texts]
        boxes += [title.get_window_extent(nowhere) for title in titles if title.get_text()]
        overhang = Bbox.union([box for box in boxes if box is not None]).get_points() - self.bbox.get_points()
        # The axes are a square within their cell, and may yet come to fill it, so room is asked around the cell.
        cell = self.get_position(original=True).transformed(self.figure.transSubfigure)
        return Bbox(cell.get_points() + overhang)
