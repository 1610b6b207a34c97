"""The options that finish a figure. The tests read the drawn numbers back, and compare them with the result's."""

import numpy as np
import pytest
import xarray as xr
from matplotlib import colormaps
from scipy.interpolate import RegularGridInterpolator

import sweepcore as sc
from sweepcore.plotting.text import as_markup, as_plain
from tests.plotting.reading import (
    DECIBELS,
    SHIELD,
    coax,
    contours,
    heights,
    legend,
    methods,
    new_axes,
    one_line,
    pair,
    surfaces,
    texts,
)

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")

EXACT = {"method": "exact"}


def percent(values, reference):
    return 100 * (values.values / reference.values - 1)


def handbooks_error():
    """As [frequency, radius]."""
    inductance = methods().inductance.transpose("frequency", "inner_radius", ...)
    return percent(inductance.sel({"method": "handbook"}), inductance.sel(EXACT))


def test_each_variable_gets_a_panel_and_one_legend_serves_them():
    ds = coax().isel(inner_radius=[0, 10])
    figure = sc.plot(ds, ["resistance", "inductance"])
    resistance, inductance = figure.axes
    np.testing.assert_allclose(resistance.lines[1].get_ydata(), ds.resistance.isel(inner_radius=1))
    np.testing.assert_allclose(inductance.lines[0].get_ydata(), 1e9 * ds.inductance.isel(inner_radius=0))
    assert (resistance.get_ylabel()[-5:], inductance.get_ylabel()[-6:]) == ("(Ω/m)", "(nH/m)")
    assert legend(figure) == ["$a$ = 250 µm", "$a$ = 750 µm"]


def test_each_variable_gets_a_row_even_if_it_lacks_a_dimension():
    ds = pair().isel(length=[0, 10])
    assert "angle" not in ds.max_frequency.dims
    panels = sc.plot(ds, ["delta_inductance", "max_frequency"], x="angle", hue="length").axes
    assert [panel.get_subplotspec().rowspan.start for panel in panels] == [0, 0, 0, 1, 1, 1]
    assert panels[4].get_title() == "$d$ = 20 mm"
    level = panels[4].lines[0]
    assert level.get_xdata()[-1] == pytest.approx(330)
    assert np.ptp(level.get_ydata()) == 0


def test_a_matrix_beside_a_plain_variable_keeps_its_own_legend():
    ds = sc.multiwire(frequency=[50, 1e6], wires=sc.ring(3, 2e-3, 5e-4, phase=["a", "b", "ground"]))
    matrix, total = sc.plot(ds.assign(total=ds.resistance.sum(["row", "col"])), ["resistance", "total"]).axes
    assert (legend(matrix), len(total.lines), total.get_legend()) == (["(a, a)", "(a, b)", "(b, b)"], 1, None)


def test_a_hue_gives_several_surfaces_in_their_own_colours():
    figure = sc.plot(pair(), kind="surface", x="angle", y="length", hue="spacing")
    (panel,) = figure.axes
    drawn = surfaces(panel)
    np.testing.assert_allclose(
        [heights(surface) for surface in drawn], 1e9 * pair().delta_inductance.transpose("spacing", "length", "angle")
    )
    assert legend(figure) == ["$d$ = 10 mm", "$d$ = 20 mm", "$d$ = 40 mm"]
    colours = [tuple(surface.get_facecolor()[0]) for surface in drawn]
    assert colours == [handle.get_facecolor() for handle in figure.legends[0].legend_handles]
    assert len(set(colours)) == 3


def test_where_surfaces_cross_the_upper_one_is_seen():
    ramp = np.linspace(-1, 1, 12) * np.ones((12, 1))
    crossing = xr.DataArray([ramp, -ramp], {"which": ["rising", "falling"], "v": range(12), "u": range(12)})
    figure = sc.plot(crossing, kind="surface", x="u", y="v", hue="which")
    figure.axes[0].view_init(90, -90)
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba()).astype(int)
    box = figure.axes[0].bbox
    row = pixels[len(pixels) - int(box.y0 + box.height / 2) - 5]
    blueness = [
        row[int(box.x0 + share * box.width), 2] - row[int(box.x0 + share * box.width), 0] for share in (0.35, 0.68)
    ]
    assert blueness[0] < 0 < blueness[1]  # the falling one is orange, and higher at the left


@pytest.mark.parametrize(
    ("options", "level", "text"),
    [
        ({"limit": "20 dB/100m"}, 20, "20 dB/100m"),
        ({"limit": "0.2 dB/m"}, 20, "0.2 dB/m"),
        ({"limit": 20 / DECIBELS}, 20, "20 dB/100 m"),
        ({"limit": 6, "units": {"attenuation": "dB/100ft"}}, 6, "6 dB/100ft"),
        ({"limit": {"attenuation": ["1000 dB/km"]}}, 100, "1000 dB/km"),
    ],
)
def test_a_limit_is_a_labelled_line(options, level, text):
    panel = sc.plot(coax().isel(inner_radius=4), "attenuation", **options).axes[0]
    np.testing.assert_allclose(panel.lines[1].get_ydata(), level)
    assert texts(panel) == [text]
    assert panel.get_ylim()[0] < level < panel.get_ylim()[1]


def test_a_limit_is_a_contour_where_the_result_has_that_value():
    loss = coax().attenuation.transpose("frequency", "inner_radius")
    panel = sc.plot(loss, kind="contour", limit=["5 dB/100m", "20 dB/100m"], units={"inner_radius": "mm"}).axes[0]
    between = RegularGridInterpolator((loss.frequency / 1e6, loss.inner_radius * 1e3), DECIBELS * loss.values)
    for contour, level, label in zip(contours(panel), (5, 20), panel.texts, strict=True):
        points = np.clip(contour.get_paths()[0].vertices, [1, 0.250001], [1000, 0.749999])
        np.testing.assert_allclose(between(points), level, rtol=1e-4)
        assert label.get_text() == f"{level} dB/100m"
        assert between(label.get_position()) == pytest.approx(level, rel=0.02)


def test_a_limit_on_a_log_surface_lies_at_its_height():
    panel = sc.plot(coax(), "attenuation", limit="20 dB/100m").axes[0]
    assert contours(panel)[0].levels == pytest.approx([np.log10(20)])
    x, _, z = panel.texts[0].get_position_3d()
    assert (10**z, 100 < 10**x < 400) == (pytest.approx(20), True)


def test_a_limit_goes_to_the_variable_of_its_kind():
    resistance, loss = sc.plot(coax().isel(inner_radius=4), ["resistance", "attenuation"], limit="9 dB/100m").axes
    assert (texts(resistance), texts(loss)) == ([], ["9 dB/100m"])


def test_a_limit_stands_upright_on_bars_and_on_a_histogram():
    load = sc.multiwire_load(frequency=50, wires=sc.row(2, 3e-3, 1e-3), wire1_current=1)
    assert sc.plot(load, "loss", limit="5 mW/m").axes[0].lines[0].get_xdata()[0] == pytest.approx(0.005)
    samples = xr.DataArray(np.linspace(0, 1e-3, 99), dims="sample", name="size", attrs={"units": "m"})
    panel = sc.plot(samples, kind="histogram", limit="0.8 mm", units={"size": "um"}, labels={"size": "Size"}).axes[0]
    assert (panel.lines[1].get_xdata()[0], panel.get_xlabel()) == (pytest.approx(800), "Size (um)")


def test_a_bare_limit_that_suits_the_axis_is_doubted():
    with pytest.warns(sc.InputWarning, match='write "20 dB/100 m"'):
        sc.plot(coax().isel(inner_radius=4), "attenuation", limit=20)


def test_a_deviation_is_drawn_in_percent():
    panel = sc.plot(methods().isel(inner_radius=3), "inductance", relative_to=EXACT, limit="5%").axes[0]
    exact, handbook, limit = (line.get_ydata() for line in panel.lines)
    np.testing.assert_allclose(handbook, handbooks_error()[:, 3])
    assert (list(exact), limit[0]) == ([0] * 13, pytest.approx(5))
    assert one_line(panel.get_ylabel()) == "Inductance: deviation from exact (%)"


def test_an_error_surface_is_centred_on_0_and_has_no_panel_for_its_reference():
    (panel,) = sc.plot(methods(), "inductance", relative_to=EXACT, x="frequency", y="inner_radius").axes
    (surface,) = surfaces(panel)
    np.testing.assert_allclose(heights(surface), handbooks_error().T)
    assert (panel.get_title(), surface.norm(0)) == ("handbook", 0.5)
    figure = sc.plot(methods(), "inductance", "contour", relative_to=EXACT)
    assert contours(figure.axes[0], filled=True)[0].norm(0) == 0.5


@pytest.mark.parametrize("kind", ["contour", "surface"])
@pytest.mark.parametrize("levels", [6, [-1, 0, 20, 40], [1, 2, 5, 10], [-1, 1, 5]])
def test_the_bands_of_an_error_are_red_above_0_and_blue_below(kind, levels):
    colours = sc.plot(methods(), "inductance", kind, relative_to=EXACT, levels=levels).axes[0].collections[0]
    edges = colours.norm.boundaries
    red, _, blue, _ = colours.to_rgba((edges[1:] + edges[:-1]) / 2).T
    assert (red > blue)[edges[:-1] >= 0].all()
    assert (red < blue)[edges[1:] <= 0].all()


def test_uneven_levels_get_colours_that_can_be_told_apart():
    figure = sc.plot(coax(), "attenuation", "contour", zscale="linear", levels=[0, 2, 3, 5, 1000], cmap="gray")
    (filled,) = contours(figure.axes[0], filled=True)
    np.testing.assert_allclose(filled.to_rgba(filled.cvalues)[:, 0], np.array([1, 3, 5, 7]) / 8, atol=0.01)


def test_no_curve_is_as_pale_as_the_paper():
    pale, dark = sc.plot(coax().isel(inner_radius=[0, 1]), cmap="Greys").axes[0].lines
    assert dark.get_color()[0] < 0.2 < 0.6 < pale.get_color()[0] <= 0.75


def test_the_labels_of_close_limits_stand_on_their_outer_sides():
    panel = sc.plot(coax().isel(inner_radius=0), "attenuation", limit=["20 dB/100m", "21 dB/100m"]).axes[0]
    assert [text.get_verticalalignment() for text in panel.texts] == ["top", "bottom"]


def test_a_surfaces_small_numbers_have_no_factor_on_top_of_their_label():
    figure = sc.plot(coax(), "inductance", units={"inductance": "H/m"})
    figure.draw_without_rendering()
    assert figure.axes[0].zaxis.get_offset_text().get_text() == ""
    assert "3e-07" in [label.get_text().replace("−", "-") for label in figure.axes[0].get_zticklabels()]


def test_a_deviation_from_points_that_are_not_drawn_or_from_another_result():
    at = {"method": "handbook", "inner_diameter": "0.8 mm"}
    (line,) = sc.plot(methods(), "inductance", at=at, relative_to=EXACT).axes[0].lines
    np.testing.assert_allclose(line.get_ydata(), handbooks_error()[:, 3])
    other = sc.to_units(methods().sel(EXACT), inductance="nH/m", frequency="MHz")
    (line,) = sc.plot(methods(), "inductance", at=at, relative_to=other, units={"inductance": "ppm"}).axes[0].lines
    np.testing.assert_allclose(line.get_ydata(), 1e4 * handbooks_error()[:, 3])


def test_units_are_those_asked_for_even_where_they_are_si():
    ds = coax().isel(inner_radius=[0, 10])
    figure = sc.plot(ds, "inductance", units={"frequency": "Hz", "inductance": "H/m", "inner_diameter": "in"})
    panel = figure.axes[0]
    np.testing.assert_allclose(panel.lines[0].get_xydata().T, [ds.frequency, ds.inductance.isel(inner_radius=0)])
    assert (panel.get_xlabel()[-4:], panel.get_ylabel()[-5:]) == ("(Hz)", "(H/m)")
    assert legend(figure)[0] == "inner diameter = 0.019685 in"


def test_a_unit_with_an_offset_also_moves_the_measured_points():
    ds = sc.coax(frequency=1e6, inner_radius=4e-4, temperature=[0, 100], **SHIELD)
    points = xr.DataArray([0.15], {"temperature": [50]}, attrs={"units": "ohm/m"})
    curve, marks = sc.plot(ds, measured=points, units={"temperature": "degF", "resistance": "ohm/km"}).axes[0].lines
    np.testing.assert_allclose(curve.get_xdata(), [32, 212])
    np.testing.assert_allclose(marks.get_xydata(), [[122, 150]])


def test_labels_replace_names_and_values_and_keep_the_units():
    labels = {
        "inductance": "$L'$",
        "inner_radius": "$R_i$",
        "handbook": "Eq. 12",
        "0.75 mm": "thick",
        "resistance": "R",
    }
    figure = sc.plot(methods().isel(inner_radius=[0, 10]), "inductance", labels=labels)
    assert figure.axes[0].get_ylabel() == "$L'$ (nH/m)"
    assert [panel.get_title() for panel in figure.axes] == ["$R_i$ = 250 µm", "thick"]
    assert legend(figure) == ["exact", "Eq. 12"]


def test_labels_for_the_rows_and_the_entries_of_a_matrix():
    ds = sc.multiwire(frequency=[50, 1e6], wires=sc.ring(3, 2e-3, 5e-4, phase=["a", "b", "ground"]))
    assert legend(sc.plot(ds, labels={"a": "A", "(b, b)": "$R_{22}$"})) == ["(A, A)", "(A, b)", "$R_{22}$"]
    assert legend(sc.plot(ds.sel(col=1), labels={"row": {2: "phase B"}})) == ["a", "phase B"]


def test_a_page_shows_mathtext_as_characters():
    text = r"$\theta_m$ <b> $R_{\mathrm{oe}}^2$ \$5 %{x}"
    assert as_plain(text) == "θ_m <b> R_oe^2 $5 %{x}"
    assert as_markup(text) == "θ<sub>m</sub> &lt;b&gt; R<sub>oe</sub><sup>2</sup> $5 &#37;{x}"


def test_levels_and_cmap():
    figure = sc.plot(coax(), "attenuation", "contour", levels=[2, "0.05 dB/m", 20], cmap="magma")
    (filled,) = contours(figure.axes[0], filled=True)
    np.testing.assert_allclose(filled.levels, [2, 5, 20])
    assert (filled.cmap.name, filled.extend) == ("magma", "both")  # so that no value is left blank
    rounded = contours(sc.plot(pair().isel(spacing=1), kind="contour", levels=4).axes[0], filled=True)[0].levels
    np.testing.assert_allclose(rounded, [-4, -3.2, -2.4, -1.6, -0.8, 0], atol=1e-12)
    assert surfaces(sc.plot(coax(), cmap="magma").axes[0])[0].cmap.name == "magma"
    lines = sc.plot(coax().isel(inner_radius=[0, 1]), cmap="Set2").axes[0].lines
    assert [line.get_color() for line in lines] == [colormaps["Set2"](0), colormaps["Set2"](1)]


def test_a_complex_variable_is_drawn_as_its_magnitude_and_says_so():
    values = xr.DataArray([3 + 4j, 5 + 12j], {"order": [1, 3]}, name="z", attrs={"units": "ohm", "symbol": "Z"})
    panel = sc.plot(values, limit="10 ohm").axes[0]
    assert (list(panel.lines[0].get_ydata()), panel.get_ylabel()) == ([5, 13], "Magnitude of z $|Z|$ (Ω)")
    assert "Magnitude of z" in sc.explore(values).html


def test_a_map_in_other_units_is_the_same_map():
    wires = sc.row(2, 0.0024, 0.001, current=1, current_phase=[0, "180 deg"])
    ds = sc.multiwire_current_density(x="-4mm:4mm:20", y="-2mm:2mm:15", frequency=1e5, wires=wires)
    for figure in (sc.plot(sc.to_units(ds, x="cm", y="in")), sc.plot(ds, units={"y": "cm"})):
        panel = figure.axes[0]
        assert (panel.get_aspect(), panel.get_xlabel()[-4:], panel.get_ylabel()[-4:]) == (1, "(cm)", "(cm)")
        np.testing.assert_allclose(
            [(*wire.center, wire.radius) for wire in panel.patches], [(-0.12, 0, 0.1), (0.12, 0, 0.1)]
        )


def test_what_is_left_out_is_said():
    def heading(ds, *arguments, **options):
        return one_line(sc.plot(ds, *arguments, **options).get_suptitle())

    loads = {"load_resistance": ["short", 50, "open"], "length": 10, "inner_radius": 4e-4}
    ends = sc.coax(frequency=[1e7, 2e7], **loads, **SHIELD)
    assert "= open, which has no place" in heading(ends.isel(frequency=0), "input_impedance")
    assert "= open, which has no place" in heading(ends, "input_impedance", "contour")
    assert "= open, which has no place" in heading(ends, "input_impedance", "surface", limit="50 ohm")
    assert "open" in sc.explore(ends).html.partition('"unplaced": ["')[2][:4]
    assert heading(ends, "input_impedance", x="frequency") == ""
    assert "no contour for 1 dB/m, since no value is above it" in heading(coax(), "attenuation", limit="1 dB/m")
    assert "no line for 0 dB/m" in heading(coax().isel(inner_radius=0), "attenuation", limit="0 dB/m")
    assert "6 of 11 values of length" in heading(pair(), kind="surface", hue="length")
    holes = xr.DataArray([1, np.nan, np.inf, 2], {"u": [1, 2, 3, 4]}, name="gain")
    assert heading(holes) == "Showing all but 2 of 4 points, where gain is infinite or has no value"


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ({"variable": []}, "from 1 to 12"),
        ({"variable": ["resistance", "inductence"]}, "Did you mean 'inductance'"),
        ({"variable": "capacitance", "hue": "method"}, "does not depend on method; leave hue out"),
        ({"hue": ["method"]}, "name of one dimension"),
        ({"kind": "contour", "hue": "method"}, 'kind="surface"'),
        ({"limit": "20 dB/100m"}, "shows resistance; change the limit or the variable"),
        ({"limit": "nan"}, "cannot be read"),
        ({"limit": np.inf}, "finite"),
        ({"limit": {"resistence": 1}}, "Did you mean 'resistance'"),
        ({"limit": 1, "variable": ["resistance", "inductance"]}, "give it a unit"),
        ({"limit": "1 ohm/m", "relative_to": EXACT}, '"1%"'),
        ({"relative_to": "exact"}, '{"method": "exact"}'),
        ({"relative_to": {"method": "exakt"}}, "'exact', 'handbook'"),
        ({"units": "MHz"}, "must be a mapping"),
        ({"units": {"frequncy": "MHz"}}, "Did you mean 'frequency'"),
        ({"units": {"frequency": "mm"}}, "must be a frequency"),
        ({"labels": {"handbok": "Eq. 12"}}, "Did you mean 'handbook'"),
        ({"labels": {"inner_radius": {"9 mm": "thick"}}}, "250 µm"),
        ({"labels": {"exact": "$\theta{$"}}, "raw string"),
        ({"labels": {"exact": 3}}, "must be text"),
        ({"kind": "contour", "label": "a"}, "use title or labels"),
        ({"kind": "line", "levels": 5}, "use limit"),
        ({"levels": [3, 2]}, "rising order"),
        ({"levels": [2]}, "use limit"),
        ({"levels": 10**6}, "from 1 to 200"),
        ({"levels": [-1, 1], "zscale": "log"}, 'zscale="linear"'),
        ({"cmap": "viridus"}, "Did you mean 'viridis'"),
        ({"cmap": "magma", "at": {**EXACT, "frequency": "10 kHz"}}, "prop_cycle"),
        ({"figsize": (85, 60)}, '"85 mm"'),
        ({"figsize": (3, 2), "ax": new_axes()}, "where you make the axes"),
    ],
)
def test_a_wrong_option_names_the_cure(options, cure):
    with pytest.raises(sc.ParameterError) as refusal:
        sc.plot(methods(), **options)
    assert cure in str(refusal.value)


def test_an_unknown_option_names_the_nearest():
    with pytest.raises(TypeError, match="Did you mean 'limit'"):
        sc.plot(methods(), limits="1 ohm/m")


@sc.model(parameters={"lag": "rad"}, outputs={"phase": {"units": "rad", "periodic": True}}, jit=False)
def inverter(lag):
    return np.angle(-np.exp(1j * lag))


@pytest.mark.parametrize(("limits", "middle"), [(None, -179), ({"phase": ("175 deg", "185 deg")}, 181)])
def test_the_samples_of_a_phase_stay_together_across_180_degrees(limits, middle):
    samples = sc.sample(inverter, {"lag": "1 deg"}, {"lag": "±3 deg"}, count=64, limits=limits)
    for ds in (samples, sc.to_units(samples, phase="deg")):
        bins = sc.plot(ds, "phase").axes[0].lines[0].get_xdata()
        np.testing.assert_allclose(bins[[0, -1]], [middle - 3, middle + 3], atol=0.5)
