from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure

import sweepcore as sc
from sweepcore.plotting.canvas import save_figure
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


def legend(figure):
    return [text.get_text() for text in figure.legends[0].texts]


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[1].glob("data/inputs/foreign_*.nc")), ids=lambda p: p.stem
)
@pytest.mark.parametrize("output", ["a.png", "a.html"])
def test_a_foreign_file_gets_one_message(path, output, cli):
    status, _, errors = cli("plot", path, "-o", output)
    assert (status, errors.count("\n")) == (2, 1)


def test_what_users_make_of_a_result_is_drawn(tmp_path):
    radius = xr.DataArray([4e-4, 5e-4], coords={"design": ["thin", "thick"]})
    ds = sc.coax(frequency=[50, 1e6, 1e9], **COAX | {"inner_radius": radius})
    best = sc.plot(ds.attenuation.idxmin("design")).axes[0]
    assert {label.get_text() for label in best.get_yticklabels()} <= {"thin", "thick"}
    impedance = (ds.resistance + 1j * ds.inductance).assign_attrs(long_name="impedance", units="ohm/m")
    assert sc.plot(impedance).axes[0].get_ylabel().startswith("Magnitude of impedance")
    assert sorted(legend(sc.plot(ds.stack(case=("frequency", "design"))))) == ["thick", "thin"]
    save_figure(sc.plot(ds.resistance.assign_attrs(symbol=r"\oops{")), tmp_path / "a.png")
    with pytest.raises(sc.ParameterError, match="no frequency left"):
        sc.plot(ds.isel(frequency=[]))


def test_rows_carry_their_phases():
    wires = sc.ring(3, 2e-3, 5e-4, phase=["hot", "cold", "ground"])
    ds = sc.multiwire(frequency=[50, 1e6], wires=wires)
    assert legend(sc.plot(ds)) == ["(hot, hot)", "(hot, cold)", "(cold, cold)"]
    assert legend(sc.plot(ds.resistance.sel(col=1))) == ["hot", "cold"]
    assert legend(sc.plot(sc.multiwire(**SWEEPS["multiwire"]).shield_resistance[:, 0]))[0] == "row 1"


def test_symmetry_is_judged_at_every_point():
    ds = sc.multiwire(frequency=[1, 2, 3], wires=sc.ring(3, 2e-3, 5e-4))
    ds.resistance[1, 1, 0] *= 2
    assert "(2, 1)" in legend(sc.plot(ds))


def test_a_log_surface_tells_of_0_hz_and_scales_can_be_set():
    ds = sc.coax(frequency=[0, 1, 100, 1e4], **COAX)
    assert "only frequency above 0" in sc.plot(ds, kind="surface").get_suptitle()
    assert not sc.plot(ds, kind="surface", xscale="linear").get_suptitle()
    panel = sc.plot(ds, xscale="linear", yscale="log").axes[0]
    assert (panel.get_xscale(), panel.get_yscale()) == ("linear", "log")


def test_many_designs_and_coinciding_curves_stay_apart():
    length = xr.DataArray(np.arange(1, 25), coords={"design": [f"cable {n}" for n in range(24)]})
    lines = sc.plot(sc.bent_pair(angle="0:6:30", length=length, spacing=0.01)).axes[0].lines
    assert len({(line.get_color(), str(line._unscaled_dash_pattern)) for line in lines}) == 24
    under, over = sc.plot(sc.bent_pair(angle="0:6:30", length=[1, 1.0001], spacing=0.01)).axes[0].lines
    assert under.get_linewidth() > over.get_linewidth()


@pytest.mark.parametrize("frequency", [0, 1e4])
def test_no_phase_is_drawn_outside_the_metal(frequency):
    ds = sc.coax_current_density(radius=[1e-4, 1e-3, 1.6e-3], frequency=frequency, **COAX).isel(inner_radius=0)
    assert np.isnan(sc.plot(ds, "phase").axes[0].lines[0].get_ydata()).tolist() == [False, True, False]


def test_drawing_into_the_users_axes():
    ds, figure = sc.bent_pair(**PAIR), Figure()
    left, right = figure.subplots(1, 2)
    assert sc.plot(ds, ax=[left, right]) is figure
    assert (len(right.lines), len(left.get_legend().texts)) == (3, 3)
    sc.plot(ds.isel(spacing=0), ax=(solid := figure.add_subplot(projection="3d")), title="Mine")
    assert (solid.get_title(), len(solid.collections)) == ("Mine", 1)
    with pytest.raises(sc.ParameterError, match="2 panels"):
        sc.plot(ds, ax=left)
    with pytest.raises(sc.ParameterError, match="projection"):
        sc.plot(ds.isel(spacing=0), kind="surface", ax=left)


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_show_hands_the_figure_to_pyplot():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    (figure := sc.plot(sc.bent_pair(**PAIR))).show()
    assert pyplot.gcf() is figure
    pyplot.close(figure)


def test_measured_points_join_their_curve_in_its_units():
    ds = sc.bent_pair(angle="0:6:30", length=[1, 2], spacing=0.02)
    angle = xr.DataArray([90, 180], dims="angle", attrs={"units": "deg"})
    points = xr.DataArray([-100, -500], {"angle": angle, "length": 2}, "angle", attrs={"units": "pH"})
    figure = sc.plot(ds, measured={"bench": points})
    _, curve, marks = figure.axes[0].lines
    np.testing.assert_allclose(marks.get_xydata(), [[90, -0.1], [180, -0.5]])
    assert (marks.get_color(), legend(figure)[-1]) == (curve.get_color(), "bench")
    with pytest.warns(sc.InputWarning, match="no measured point"):
        sc.plot(ds, measured=points.assign_coords(length=3))


def test_a_fit_shows_its_curve_through_the_points():
    cable = {"inner_radius": 4e-4, "shield_radius": 1.5e-3, "shield_thickness": 1e-4}
    measured = sc.coax(frequency=[1e7, 1e8, 1e9], **cable, loss_tangent=1e-3).attenuation.reset_coords(drop=True)
    curve, marks = sc.plot(sc.fit("coax", cable, {"loss_tangent": (0, 0.01)}, measured)).axes[0].lines
    assert len(curve.get_xdata()) > 50
    np.testing.assert_allclose(marks.get_xydata()[-1], curve.get_xydata()[-1], rtol=1e-6)


def test_a_cross_section_shows_how_a_cable_is_built():
    wires = sc.ring(2, radius="0.5 mm", insulation_thickness="0.25 mm", insulation_eps_r=3, phase=["a", "ground"])
    tube = {"x": 0, "y": 0, "diameter": "3.2 mm", "bore_diameter": "3 mm"}
    figure = sc.cross_section(wires=sc.place([*wires, tube], (0, -1)), earth_resistivity=100, title="Mine")
    panel = figure.axes[0]
    radii = [1e3 * patch.radius for patch in panel.patches if hasattr(patch, "radius")]
    np.testing.assert_allclose(radii, [1.6, 1.5, 0.75, 0.5, 0.75, 0.5])
    assert [text.get_text() for text in panel.get_legend().texts] == [
        "row 1: a",
        "row 2: wire 3",
        "return: the earth and\nwire 2",
    ]
    assert panel.get_title().startswith("Mine\n0.998 m below")
    coax = sc.coax(frequency=1e9, **sc.read_designs("rg", sc.coax)).sel(design="RG-58")
    assert len(sc.plot(coax, kind="cross_section").axes[0].patches) > 19 + 100


def test_a_bar_is_drawn_as_wide_and_as_high_as_it_is():
    bars = [{"x": "20 mm", "y": "5 mm", "width": "10 mm", "height": "60 mm"}]
    (patch,) = sc.cross_section(bars=bars).axes[0].patches
    np.testing.assert_allclose(patch.get_bbox().bounds, [15, -25, 10, 60])


@pytest.mark.parametrize(("highest", "count"), [(1e4, 24), (1e8, 0)])
def test_a_log_axis_has_minor_ticks_only_in_view_and_over_few_decades(highest, count):
    ds = sc.coax(**COAX | {"frequency": np.geomspace(10, highest, 20)})
    panel = sc.plot(ds, "resistance", x="frequency", kind="line").axes[0]
    panel.set_xlim(10, highest)
    assert len(panel.get_xticks(minor=True)) == count
