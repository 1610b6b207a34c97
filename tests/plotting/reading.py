"""Reading back what a figure has drawn, and the small results that the tests draw."""

import functools
import warnings

import numpy as np
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

import sweepcore as sc

DECIBELS = 868.588963806  # in dB/100 m for 1 Np/m: 2000 / ln 10
SHIELD = {"shield_diameter": "2.95 mm", "shield_thickness": "0.2 mm", "eps_r": "PE"}


@functools.cache
def pair():
    return sc.bent_pair(angle="0:330deg:12", length="1:2:11", spacing=["10 mm", "20 mm", "40 mm"])


@functools.cache
def coax():
    return sc.coax(frequency="1MHz:1GHz:13:log", inner_diameter="0.5mm:1.5mm:11", **SHIELD)


@functools.cache
def methods():
    with warnings.catch_warnings(
        action="ignore", category=sc.ValidityWarning
    ):  # the handbook's formula is meant to miss
        grid = {"frequency": "10kHz:10MHz:13:log", "inner_diameter": "0.5mm:1.5mm:11"}
        return sc.coax(**grid, method=["exact", "handbook"], **SHIELD)


def new_axes(**options):
    return Figure().add_subplot(**options)


def legend(figure_or_axes):
    box = figure_or_axes.legends[0] if isinstance(figure_or_axes, Figure) else figure_or_axes.get_legend()
    return [text.get_text() for text in box.texts]


def texts(panel):
    return [text.get_text() for text in panel.texts]


def one_line(text):
    return text.replace("\n", " ")


def surfaces(panel):
    return [artist for artist in panel.collections if isinstance(artist, Poly3DCollection)]


def heights(surface):
    """As [y, x], from the corners of its cells."""
    x, y, z = surface.corners.reshape(-1, 3).T
    columns = np.unique(x, return_inverse=True)[1]
    rows = np.unique(y, return_inverse=True)[1]
    table = np.full((rows.max() + 1, columns.max() + 1), np.nan)
    table[rows, columns] = z
    return table


def contours(panel, filled=False):
    return [artist for artist in panel.collections if isinstance(artist, ContourSet) and artist.filled == filled]
