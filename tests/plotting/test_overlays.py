"""Several calls into the same axes."""

import pickle

import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import sweepcore as sc
from tests.plotting.reading import DECIBELS, coax, heights, legend, new_axes, one_line, pair, surfaces

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")


def bent_coax(**grid):
    tube = {"inner_radius": 0.005, "shield_radius": 0.01, "shield_thickness": 0.002}
    return sc.bent_coax(angle="0:330deg:12", method="line_current", **grid, **tube)


def one_pair():
    return pair().isel(length=0, spacing=1)


def test_a_second_curve_keeps_the_units_and_takes_the_next_colour():
    ax = new_axes()
    sc.plot(one_pair(), ax=ax, label="Pair")
    sc.plot(sc.to_units(bent_coax(length=1), angle="mrad"), ax=ax, label="Coax")
    ax.plot([0, 330], [0, -1], label="Mine")
    np.testing.assert_allclose([line.get_xydata()[-1] for line in ax.lines[:2]], [[330, -3.231], [330, -0.0764]], 1e-3)
    assert ax.get_ylabel().endswith("(nH)")
    assert [to_hex(line.get_color()) for line in ax.lines] == [to_hex(f"C{number}") for number in range(3)]
    assert legend(ax) == ["Pair", "Coax"]
    assert [text.get_text() for text in ax.legend().texts] == ["Pair", "Coax", "Mine"]


def test_a_second_surface_keeps_the_units_and_widens_the_box():
    ax = new_axes(projection="3d")
    small = bent_coax(length="1:2:11")
    sc.plot(small, ax=ax, label="Coax")
    sc.plot(pair().isel(spacing=1), ax=ax, label="Pair")
    first, second = surfaces(ax)
    np.testing.assert_allclose([heights(first)[0, -1], heights(second)[0, -1]], [-76.4, -3231], rtol=1e-3)
    assert (ax.get_zlabel()[-4:], ax.get_zlim()[0]) == ("(pH)", pytest.approx(-3231, rel=1e-3))
    assert to_hex(first.get_facecolor()[0]) != to_hex(second.get_facecolor()[0])
    assert legend(ax) == ["Coax", "Pair"]


def test_a_radius_is_doubled_on_an_axis_of_diameters_and_a_diameter_halved_on_one_of_radii():
    radii = coax().isel(frequency=0)
    diameters = sc.to_units(radii, inner_diameter="in")
    for first, second in ((radii, diameters), (diameters, radii)):
        ax = new_axes()
        sc.plot(first, ax=ax)
        label = ax.get_xlabel()
        sc.plot(second, ax=ax)
        np.testing.assert_allclose(ax.lines[1].get_xydata(), ax.lines[0].get_xydata())
        assert ax.get_xlabel() == label


def test_a_permittivity_is_refused_on_an_axis_of_velocity_factors():
    ds = sc.coax(frequency=1e6, eps_r="1:4:4", inner_radius=4e-4, shield_radius=1.5e-3, shield_thickness=2e-4)
    ax = new_axes()
    sc.plot(ds, "capacitance", ax=ax, units={"velocity_factor": "%"})
    with pytest.raises(sc.ParameterError, match="already shows velocity_factor"):
        sc.plot(ds, "capacitance", ax=ax)


def test_a_second_call_keeps_the_coordinate_that_lies_along_x():
    ax = new_axes()
    sc.plot(pair().isel(angle=-1, length=0), ax=ax)
    sc.plot(pair().isel(angle=-1), ax=ax)  # whose longest dimension is the length
    assert len(ax.lines) == 12
    np.testing.assert_allclose(ax.lines[1].get_xydata(), ax.lines[0].get_xydata())


def test_scales_stay_and_the_view_takes_in_both():
    ax = new_axes()
    cable = {"inner_radius": 4e-4, "shield_radius": 1.5e-3, "shield_thickness": 2e-4}
    sc.plot(sc.coax(frequency=[0, 1, 10, 100], **cable), ax=ax)
    sc.plot(sc.coax(frequency="1kHz:1MHz:5", **cable), ax=ax)
    assert (ax.get_xscale(), ax.get_yscale(), ax.get_xlim()[0]) == ("symlog", "linear", 0)
    assert ax.get_xlim()[1] > ax.lines[1].get_xdata()[-1] == 1e6


def test_the_label_names_both_quantities_unless_the_user_has_written_one():
    ds = coax().isel(inner_radius=0)
    ds["doubled"] = (2 * ds.resistance).assign_attrs(units="ohm/m", long_name="doubled", symbol="")
    ax = new_axes()
    sc.plot(ds, "resistance", ax=ax)
    ax.set_xlabel("Mine")
    sc.plot(ds, "doubled", ax=ax)
    assert (ax.get_xlabel(), one_line(ax.get_ylabel())) == ("Mine", "Resistance $R$, Doubled (Ω/m)")


@pytest.mark.parametrize(
    ("second", "options", "cure"),
    [
        (lambda: one_pair().max_frequency.broadcast_like(one_pair().angle), {}, "ax.twinx()"),
        (lambda: coax().isel(inner_radius=0), {}, "cannot share the x axis"),
        (one_pair, {"units": {"delta_inductance": "pH"}}, "in the first call"),
    ],
)
def test_what_does_not_fit_is_refused_and_leaves_the_axes_alone(second, options, cure):
    ax = new_axes()
    sc.plot(one_pair(), ax=ax)
    label = ax.get_ylabel()
    with pytest.raises(sc.ParameterError) as refusal:
        sc.plot(second(), ax=ax, **options)
    assert cure in str(refusal.value)
    assert (len(ax.lines), ax.get_ylabel()) == (1, label)


def test_cleared_axes_start_afresh_and_pickled_ones_do_not():
    ax = new_axes()
    sc.plot(one_pair(), ax=ax)
    copy = pickle.loads(pickle.dumps(ax))
    ax.clear()
    for axes, last in ((ax, -76.4), (copy, -0.0764)):
        sc.plot(bent_coax(length=1), ax=axes)
        assert axes.lines[-1].get_ydata()[-1] == pytest.approx(last, rel=1e-3)


def test_shared_and_twinned_axes_agree():
    left, right = Figure().subplots(1, 2, sharey=True)
    sc.plot(one_pair(), ax=left)
    sc.plot(bent_coax(length=1), ax=right)
    assert right.lines[0].get_ydata()[-1] == pytest.approx(-0.0764, rel=1e-3)

    ax = new_axes()
    sc.plot(coax().isel(inner_radius=0), ax=ax, units={"frequency": "GHz"}, label="R")
    twin = ax.twinx()
    sc.plot(coax().isel(inner_radius=0), "inductance", ax=twin, label="L")
    assert twin.lines[0].get_xdata()[-1] == pytest.approx(1)
    assert to_hex(twin.lines[0].get_color()) == to_hex("C1")
    assert (legend(twin), ax.get_legend()) == (["R", "L"], None)


def test_a_log_scale_of_the_users_stays_and_tells_what_it_hides():
    ax = new_axes(yscale="log")
    sc.plot(xr.DataArray([-1, 1, 2], {"u": [1, 2, 3]}, name="gain"), ax=ax)
    assert (ax.get_yscale(), "only gain above 0" in ax.get_title()) == ("log", True)


def test_a_curve_on_a_contour_plot_takes_its_units():
    figure = sc.plot(coax(), "attenuation", "contour", units={"inner_radius": "mil"})
    best = coax().inner_radius.isel(inner_radius=coax().attenuation.argmin("inner_radius")).drop_vars("inner_radius")
    sc.plot(best, ax=figure.axes[0])
    np.testing.assert_allclose(figure.axes[0].lines[0].get_ydata(), best / 25.4e-6)


def test_a_second_call_joins_the_legend_of_our_own_figure():
    figure = sc.plot(coax().isel(inner_radius=[0, 10]), "attenuation")
    sc.plot(coax().isel(inner_radius=5), "attenuation", ax=figure.axes[0], label="Middle")
    assert (legend(figure)[-1], len(figure.legends), figure.axes[0].get_legend()) == ("Middle", 1, None)
    np.testing.assert_allclose(figure.axes[0].lines[2].get_ydata(), DECIBELS * coax().attenuation.isel(inner_radius=5))


def test_names_keep_their_places_and_bars_make_room():
    def bars(names, lengths):
        return xr.DataArray(lengths, {"part": ("part", names, {"shown_as": "bars"})}, name="mass")

    ax = new_axes()
    sc.plot(bars(["core", "shield"], [1, 2]), ax=ax)
    sc.plot(bars(["jacket", "core"], [3, 4]), ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["core", "shield", "jacket"]
    drawn = [(bar.get_y(), bar.get_height(), bar.get_width()) for bar in ax.patches]
    np.testing.assert_allclose(drawn, [(-0.4, 0.4, 1), (0.6, 0.4, 2), (2, 0.4, 3), (0, 0.4, 4)], atol=1e-12)
