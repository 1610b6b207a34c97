"""Surfaces that hide each other rightly, also where they cross."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from mpl_toolkits.mplot3d import proj3d
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import NDArray


class Sheet(Poly3DCollection):
    """Matplotlib paints one whole surface after another. A panel's first sheet paints the cells of all by depth."""

    corners: NDArray[np.float64]  # [cell, corner, x y z]

    def draw(self, renderer: Any) -> None:
        sheets = [other for other in self.axes.collections if isinstance(other, Sheet) and other.get_visible()]
        if len(sheets) < 2:
            super().draw(renderer)
        elif self is sheets[0]:
            self._cells_of(sheets).draw(renderer)

    def _cells_of(self, sheets: list["Sheet"]) -> PolyCollection:
        corners = np.concatenate([sheet.corners for sheet in sheets])
        x, y, depth = proj3d.proj_transform(*corners.reshape(-1, 3).T, self.axes.get_proj())
        far_first = np.argsort(-np.reshape(depth, (-1, 4)).mean(axis=1))
        faces, edges, widths = zip(*(sheet._looks() for sheet in sheets), strict=True)
        outlines: Any = np.column_stack([x, y]).reshape(-1, 4, 2)[far_first]
        cells = PolyCollection(
            outlines,
            facecolors=np.concatenate(faces)[far_first],
            edgecolors=np.concatenate(edges)[far_first],
            linewidths=np.concatenate(widths)[far_first],
            transform=self.axes.transData,
            rasterized=self.get_rasterized(),
        )
        cells.set_figure(self.figure)
        return cells

    def _looks(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """Each cell's colour, and the colour and width of its edge."""
        count = len(self.corners)
        if self.get_array() is None:
            faces = _repeated(self.get_facecolor(), count)
        else:
            faces = self.to_rgba(self.corners[..., 2].mean(axis=1), self.get_alpha())
        return faces, _repeated(self.get_edgecolor(), count), np.full(count, self.get_linewidth()[0])


def as_sheet(surface: Any, x: NDArray[Any], y: NDArray[Any], heights: NDArray[Any]) -> Sheet:
    points = np.stack([x, y, heights], axis=-1)
    corners = np.stack([points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]], axis=2).reshape(-1, 4, 3)
    surface.__class__ = Sheet  # which is how mplot3d itself gives an artist another way to draw
    surface.corners = corners[np.isfinite(corners).all(axis=(1, 2))]
    return surface


def _repeated(colours: Any, count: int) -> NDArray[Any]:
    return np.tile(colours[0] if len(colours) else np.zeros(4), (count, 1))
