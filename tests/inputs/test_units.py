import contextlib
import itertools
import math
import warnings

import numpy as np
import pint
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import sweepcore as sc
from sweepcore.inputs.units import to_si
from tests.examples import COAX

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")


@pytest.mark.parametrize(
    ("text", "units", "value"),
    [
        ("5mm", "m", 0.005),
        ("10 MHz", "Hz", 1e7),
        ("0.25 in", "m", 0.00635),
        ("1/4 in", "m", 0.00635),
        ("40 mil", "m", 1.016e-3),
        *((f"35 {micro}m", "m", 35e-6) for micro in "uµμ"),
        ("58 MS/m", "S/m", 5.8e7),
        ("100 %IACS", "S/m", 5.8e7),
        *((f"58 {unit}", "S/m", 5.8e7) for unit in ("m/(Ω·mm²)", "m/Ω mm²", "m/(ohm*mm^2)", "Sm/mm²", "S·m/mm2")),
        *((text, "S/m", 5.8e7) for text in ("5.8×10⁷ S/m", "5.8 x 10^7", "5.8·10⁺⁷", "0.58*10^2 MS/m")),
        *((text, "1", -2e-12) for text in ("-2×10⁻¹²", "−2 x 10^−12")),
        ("90°", "rad", math.pi / 2),
        ("11*pi/6", "rad", 11 * math.pi / 6),
        ("−2pi", "rad", -2 * math.pi),
        ("36 AWG", "m", 0.0025 * 0.0254),
        ("4/0 AWG", "m", 0.23 * 0.0254),
        ("3 yard", "m", 2.7432),
        ("300 K", "degC", 26.85),
        ("2 mm²", "m^2", 2e-6),
        *((text, "m", 0.0381) for text in ("1 1/2 in", "1-1/2″", "1½ in", "1 ½ inch")),
        ("-1 1/2 in", "m", -0.0381),
        ("7/32 in", "m", 7 / 32 * 0.0254),
        *((text, "rad", 1.5 * math.pi) for text in ("3/2 pi", "3/2pi", "3pi/2", "3/2*π", "300 grad")),
        ("1000/2pi", "Hz", 500 / math.pi),
        ("50/3 Hz", "Hz", 50 / 3),
        ("1/1.72e-8", "S/m", 1 / 1.72e-8),
        *((text, "Hz", 1e6) for text in ("1 Mhz", "1 MHZ", "1meg", "1000k", "1000 KHz")),
        *((text, "degC", 20) for text in ("68 F", "68 °F", "68 deg F", "20 deg C", "20 degrees c", "20℃", "293.15K")),
        *((text, "ohm", 75) for text in ("75Ohms", "75 Ω", "0.075 kOhms", "0.075k")),
        ("2.2u", "m", 2.2e-6),
        ("2m", "m", 2),
        ("2m", "s", 2e-3),
        ("2 amps", "A", 2),
        ("0.39 %/K", "1/K", 0.0039),
        ("100 dB/100ft", "1/m", math.log(10) / 20 / 0.3048),
    ],
)
def test_values_as_engineers_type_them(text, units, value):
    assert to_si(text, units, "radius", "radius" if units == "m" else "") == pytest.approx(value, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    "text",
    [
        "9**9**9",
        "1 m**9**9**9",
        "__import__('os')",
        "1,5 mm",
        "10³",
        "1 000",
        "",
        "1" * 999,
        "1/2*10^3",
        "2x10^1.5",
        "2x10-4",
    ],
)
def test_other_text_is_refused(text):
    with pytest.raises(sc.ParameterError, match="length"):
        to_si(text, "m", "length")


@pytest.mark.parametrize(
    ("text", "units", "message"),
    [
        ("5 Hz", "m", "a length"),
        ("5 mm", "rad", "an angle"),
        ("5 rad/s", "Hz", "a frequency"),
        ("5 mhz", "Hz", "case"),
        ("10 dB", "1", "logarithmic"),
        ("1 dBm", "W", "logarithmic"),
        ("1M", "Hz", "meg for a million"),
        ("1m", "Hz", "milli in SPICE"),
        ("5 m", "s", "a time"),
        ("2 amps", "m", "its unit is 'amps'"),
        ("90 Grad", "rad", "deg or gon"),
    ],
)
def test_a_wrong_unit_names_the_right_kind(text, units, message):
    with pytest.raises(sc.ParameterError, match=message):
        to_si(text, units, "x")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_number_survives_as_text(number):
    assert to_si(repr(number), "m", "x") == number


def test_pint_quantities_and_unit_attributes():
    unit = pint.UnitRegistry()
    spacing = xr.DataArray([10.0, 20.0], dims="spacing", attrs={"units": "mm"})
    ds = sc.bent_pair(angle=[1 * unit.rad, 180 * unit.deg], length=[100, 200] * unit.cm, spacing=spacing)
    xr.testing.assert_allclose(ds, sc.bent_pair(angle=[1, math.pi], length=[1, 2], spacing=[0.01, 0.02]), atol=0)


PIECES = [
    *'0179 ./*-+e,:^()x#%°½²⁻"',
    "x10^",
    "×10",
    "mm²",
    "pi",
    "mm",
    "in",
    "AWG",
    "Hz",
    "dB",
    "deg",
    "k",
    "M",
    "1e999",
    "1e-999",
    "/0",
]


@settings(max_examples=1000)
@given(
    st.text(max_size=120) | st.lists(st.sampled_from(PIECES), max_size=9).map("".join),
    st.sampled_from(["m", "rad", "Hz", "1", "degC", "S/m", "m^2"]),
)
def test_any_text_gives_a_value_or_the_products_error(text, units):
    with contextlib.suppress(sc.ParameterError), warnings.catch_warnings(action="ignore", category=sc.InputWarning):
        assert isinstance(to_si(text, units, "inner_radius"), float)


@pytest.mark.parametrize("values", [[1, 2], ["1", "2"], [1, "2000 kHz"]])
def test_a_units_attribute_acts_on_objects_and_text(values):
    frequency = xr.DataArray(np.array(values, object), dims="frequency", attrs={"units": "MHz"})
    assert sc.coax(frequency=frequency, **COAX).frequency.values.tolist() == [1e6, 2e6]


def test_generators_and_views_are_lists(monkeypatch):
    ds = sc.bent_pair(angle=(k / 2 for k in range(3)), length={"a": 1, "b": "2 m"}.values(), spacing=0.01)
    assert (ds.angle.values.tolist(), ds.length.values.tolist()) == ([0, 0.5, 1], [1, 2])
    monkeypatch.setattr("sweepcore.inputs.parameters.MAX_RANGE", 1000)
    with pytest.raises(sc.ParameterError, match="at most 1,000"):
        sc.bent_pair(angle=1, length=itertools.count(1), spacing=0.01)


def test_an_angle_in_degrees_gets_a_hint():
    with pytest.raises(sc.ParameterError, match="write 90deg"):
        sc.bent_pair(angle=90, length=1, spacing=0.01)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("7/34 AWG", 'strands=7, inner_diameter="0.4804 mm"'),
        ("19x33 AWG", 'strands=19, inner_diameter="0.8992 mm"'),
        ("7 × 0.2 mm", 'strands=7, inner_diameter="0.6 mm"'),
        ("24 AWG (7/32)", 'strands=7, inner_diameter="0.6058 mm"'),
        ("16x0.2mm", 'equal area has diameter="0.8 mm"'),
    ],
)
def test_strands_get_the_right_call(text, advice):
    with pytest.raises(sc.ParameterError, match=advice):
        to_si(text, "m", "inner_radius", "radius")


@pytest.mark.parametrize(("text", "diameter"), [("2.5 mm²", "1.784"), ("240 sq mm", "17.48"), ("250 kcmil", "12.7")])
def test_a_cross_section_gets_its_diameter(text, diameter):
    with pytest.raises(sc.ParameterError, match=f'cross-section.*diameter="{diameter} mm"'):
        to_si(text, "m", "wire1_diameter", "diameter")


def test_a_power_of_ten_takes_its_columns_unit(tmp_path):
    table = tmp_path / "cables.csv"
    table.write_text("inner_radius [mm];loss_tangent\n4,5×10⁻¹;2 x 10^-4\n", encoding="utf-8")
    designs = sc.read_designs(table, sc.coax)
    assert (designs["inner_radius"].item(), designs["loss_tangent"].item()) == (0.45e-3, 2e-4)
