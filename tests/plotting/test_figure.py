import numpy as np
import pytest
import xarray as xr

import sweepcore as sc
from sweepcore.plotting.figure import save_figure
from tests.examples import COAX, PAIR, SWEEPS


@pytest.mark.parametrize("name", SWEEPS)
def test_every_model_has_a_default_figure(name, tmp_path):
    figure = sc.plot(sc.sweep(name, SWEEPS[name]))
    save_figure(figure, tmp_path / "a.png")
    assert figure.axes[0].has_data()


@pytest.mark.parametrize(
    ("kind", "suffix", "start"),
    [("line", "svg", b"<?xml"), ("contour", "pdf", b"%PDF"), ("surface", "png", b"\x89PNG")],
)
def test_kinds_and_formats_with_panels(kind, suffix, start, tmp_path):
    figure = sc.plot(sc.bent_pair(**PAIR), kind=kind)
    save_figure(figure, tmp_path / f"a.{suffix}")
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)
    assert [panel.get_title() for panel in figure.axes[:2]] == ["$d$ = 10 mm", "$d$ = 20 mm"]


def test_axes_carry_symbols_and_scaled_units():
    ds = sc.bent_pair(angle="0:330deg:12", length=1, spacing="20 mm")
    panel = sc.plot(ds).axes[0]
    assert (panel.get_xlabel(), panel.get_ylabel()) == (
        r"Bend angle $\theta$ (°)",
        r"Change in inductance $\Delta L$ (nH)",
    )
    np.testing.assert_allclose(panel.lines[0].get_xydata()[-1], [330, -3.231], rtol=1e-4)


@pytest.mark.parametrize(
    ("frequency", "scale"), [("1:1MHz:7:log", "log"), ("1:1MHz:7", "linear"), ([0, 1, 10, 100], "symlog")]
)
def test_a_log_grid_gets_a_log_axis(frequency, scale):
    assert sc.plot(sc.coax(frequency=frequency, **COAX)).axes[0].get_xscale() == scale


def test_a_symmetric_matrix_shows_each_entry_once():
    ds = sc.multiwire(**SWEEPS["multiwire"]).isel(ring_radius=0)
    assert [text.get_text() for text in sc.plot(ds).legends[0].texts][:4] == ["(1, 1)", "(1, 2)", "(1, 3)", "(2, 2)"]


def test_what_is_left_out_is_said():
    assert (
        "of 40 values of spacing"
        in sc.plot(sc.bent_pair(angle="0:1:50", length="1:2:50", spacing="1mm:2mm:40"), kind="contour").get_suptitle()
    )


def test_one_point_and_names_that_look_like_mathtext(tmp_path):
    length = xr.DataArray([1, 2], coords={"cable": [r"$\oops$", "b"]})
    for parameters in (
        {"angle": 1, "length": 1},
        {"angle": 1, "length": length},
        {"angle": [1, 2, 3], "length": length},
    ):
        save_figure(sc.plot(sc.bent_pair(**parameters, spacing=0.01)), tmp_path / "a.svg")
    assert "oops" in (tmp_path / "a.svg").read_text()


def test_a_cross_section_numbers_even_overlapping_wires():
    panel = sc.cross_section(wires=sc.ring(3, "1 mm", "1 mm"), shield_radius="3 mm", shield_thickness="1 mm").axes[0]
    assert [text.get_text() for text in panel.texts] == ["1", "2", "3"]
    assert [patch.radius for patch in panel.patches] == [4, 3, 1, 1, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "surfce"}, "'surface'"),
        ({"variable": "inductance"}, "'delta_inductance'"),
        ({"x": "angel"}, "'angle'"),
        ({"x": "angle", "hue": "angle"}, "different"),
        ({"variable": "max_frequency", "kind": "surface"}, "more dimensions"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(sc.ParameterError, match=message):
        sc.plot(sc.bent_pair(**PAIR), **options)
