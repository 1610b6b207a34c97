"""Figures in the user's style, and in a journal's column."""

import itertools
import re

import matplotlib
import numpy as np
import pytest
from matplotlib import cycler
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import sweepcore as sc
from tests.plotting.reading import coax, contours, methods, pair, surfaces

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")

JOURNAL = {
    "figure.figsize": (85 / 25.4, 2.5),
    "font.family": "serif",
    "font.size": 8,
    "legend.fontsize": 7,
    "lines.linewidth": 0.7,
    "axes.grid": True,
    "grid.alpha": 0.9,
    "axes.prop_cycle": cycler(color=["#111111", "#aa0000", "#0000aa"]),
    "image.cmap": "cividis",
}
FIGURES = {
    "lines": lambda **size: sc.plot(coax().isel(inner_radius=[0, 4, 8]), "attenuation", limit="20 dB/100m", **size),
    "contour": lambda **size: sc.plot(coax(), "attenuation", "contour", limit="20 dB/100m", **size),
    "surfaces": lambda **size: sc.plot(pair(), kind="surface", hue="spacing", **size),
    "deviation": lambda **size: sc.plot(methods(), "inductance", relative_to={"method": "exact"}, **size),
}


def test_the_style_decides_size_lines_grid_colours_and_fonts():
    with matplotlib.rc_context(JOURNAL):
        figure = sc.plot(pair().isel(length=0))
        field = sc.plot(coax(), kind="contour").axes[0]
        layers = surfaces(FIGURES["surfaces"]().axes[0])
    panel = figure.axes[0]
    np.testing.assert_allclose(figure.get_size_inches(), JOURNAL["figure.figsize"])
    assert {line.get_linewidth() for line in panel.lines} == {0.7}
    assert [to_hex(line.get_color()) for line in panel.lines] == ["#111111", "#aa0000", "#0000aa"]
    assert [to_hex(layer.get_facecolor()[0]) for layer in layers] == ["#111111", "#aa0000", "#0000aa"]
    assert (panel.get_xgridlines()[0].get_visible(), panel.get_xgridlines()[0].get_alpha()) == (True, 0.9)
    assert (panel.yaxis.label.get_fontsize(), panel.yaxis.label.get_fontfamily()) == (8, ["serif"])
    assert figure.legends[0].texts[0].get_fontsize() == 7
    assert contours(field, filled=True)[0].cmap.name == "cividis"
    assert not sc.plot(pair().isel(length=0)).axes[0].get_xgridlines()[0].get_visible()


def test_a_style_with_its_own_dashes_and_a_dark_one():
    with matplotlib.rc_context({"axes.prop_cycle": cycler(linestyle=[":", "-", "--"]), "text.color": "white"}):
        *curves, limit = FIGURES["lines"]().axes[0].lines
    assert [line.get_linestyle() for line in curves] == [":", "-", "--"]
    assert limit.get_color() == "white"


@pytest.mark.parametrize("figsize", [(3, 2), ("76.2 mm", "2 in"), (7.62, 5.08, "cm")])
def test_figsize_wins_over_the_style(figsize):
    with matplotlib.rc_context(JOURNAL):
        np.testing.assert_allclose(FIGURES["lines"](figsize=figsize).get_size_inches(), (3, 2))
        section = sc.plot(coax(), kind="cross_section", figsize=figsize)
    np.testing.assert_allclose(section.get_size_inches(), (3, 2))


def test_a_narrow_cross_section_has_its_legend_below():
    ds = sc.multiwire(frequency=50, wires=sc.ring(3, 2e-3, 5e-4))
    figure = sc.plot(ds, kind="cross_section", figsize="85 mm")
    figure.draw_without_rendering()
    box = figure.legends[0].get_window_extent()
    assert (box.y1 < figure.axes[0].bbox.y0, box.x0 >= 0, box.x1 <= figure.bbox.x1) == (True, True, True)


def test_panels_stack_in_a_column_and_too_low_a_figure_is_told():
    figure = sc.plot(coax().isel(inner_radius=0), ["resistance", "inductance", "attenuation"], figsize="85 mm")
    assert figure.axes[0].get_gridspec().get_geometry() == (3, 1)
    assert figure.get_figheight() > 5
    with pytest.warns(sc.InputWarning, match="give its width alone"):
        sc.plot(coax(), kind="line", col="inner_radius", figsize=(3.3, 2))


def words_of(figure):
    """The boxes of the axes' labels, the titles and the legends."""
    parts = [*figure.legends]
    for panel in figure.axes:
        sides = [getattr(panel, f"{side}axis") for side in ("xyz" if panel.name == "3d" else "xy")]
        parts += [text for text in (panel.title, *(side.label for side in sides)) if text.get_text()]
    return [part.get_window_extent() for part in parts]


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize(("style", "size"), [(JOURNAL, {}), ({}, {"figsize": "85 mm"})], ids=["style", "figsize"])
def test_a_column_of_85_mm_holds_every_word(name, style, size):
    with matplotlib.rc_context(style):
        figure = FIGURES[name](**size)
        figure.draw_without_rendering()
    boxes = words_of(figure)
    page = figure.bbox.padded(1)
    assert all(page.contains(*box.min) and page.contains(*box.max) for box in boxes)
    # The upright boxes around a surface's slanting labels may meet at their corners.
    assert not any(
        one.shrunk(0.7, 0.7).overlaps(other.shrunk(0.7, 0.7)) for one, other in itertools.combinations(boxes, 2)
    )
    assert figure.axes[0].bbox.width > 0.42 * page.width


def test_pdf_and_svg_are_85_mm_wide_and_hold_no_bitmap(tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure = FIGURES["surfaces"](figsize="85 mm")
        figure.savefig(tmp_path / "a.svg")
        figure.savefig(tmp_path / "a.pdf")
    svg = (tmp_path / "a.svg").read_text(encoding="utf-8")
    points = [
        re.search(r'width="([\d.]+)pt', svg)[1],
        re.search(rb"MediaBox \[ 0 0 ([\d.]+)", (tmp_path / "a.pdf").read_bytes())[1],
    ]
    assert [float(width) / 72 * 25.4 for width in points] == pytest.approx([85, 85])
    assert "<image" not in svg
    assert min(map(float, re.findall(r"font(?:-size)?: ([\d.]+)px", svg))) >= 8


def test_saving_draws_once_and_keeps_the_layout(tmp_path, monkeypatch):
    figure = FIGURES["lines"]()
    engine = figure.get_layout_engine()
    draws = []
    draw = Figure.draw
    monkeypatch.setattr(Figure, "draw", lambda self, renderer: draws.append(draw(self, renderer)))
    figure.savefig(tmp_path / "a.png")
    assert (len(draws), figure.get_layout_engine()) == (1, engine)
    assert figure.axes[0].bbox.x1 < figure.legends[0].get_window_extent().x0
