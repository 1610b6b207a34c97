import contextlib
import csv
import datetime
import io
import warnings
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import sweepcore as sc

pytestmark = pytest.mark.filterwarnings("error::sweepcore.InputWarning")
INPUTS = Path(__file__).parents[1] / "data" / "inputs"
TABLE = (
    "name,inner_radius [mm],shield_radius [mm],shield_thickness [µm],conductivity\n"
    "Café,0.45,1.475,200,copper\n"
    "thick,1.1,3.6,350.5,aluminium\n"
)


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "cables.csv").write_bytes(text.encode(encoding))
    return xr.Dataset(sc.read_designs(tmp_path / "cables.csv", "coax"))


def test_a_clean_table(tmp_path):
    ds = sc.coax(**read(tmp_path, TABLE), frequency=[50, 1e6])
    assert ds.resistance.dims == ("design", "frequency")
    assert ds.shield_thickness.sel(design="Café") == 2e-4
    assert ds.conductivity_metal.values.tolist() == ["copper", "aluminium"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((TABLE, encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *((TABLE.replace("\n", end), "utf-8") for end in ("\r\n", "\r", "\n\n", ",,\n,,,,\n")),
        (TABLE.replace(",", ";").replace(".", ","), "cp1252"),
        (TABLE.replace(",", "\t"), "utf-16"),
        (TABLE.replace("0.45", "０.４５"), "utf-8"),
        (TABLE.replace("µm", "nm").replace("200", "200 000").replace("350.5", "350'500.0"), "utf-8"),
        ("# " + TABLE, "utf-8"),
        ("# name,inner_radius [in],shield_radius,shield_thickness,conductivity,eps_r\n" + TABLE, "utf-8"),
        (TABLE.replace("thick,", '# a 1" pipe, "old\n#0.5,1,2\nthick,'), "utf-8"),
        (TABLE.replace(" [mm]", "").replace(" [µm]", "").replace("Café", "unit,[mm],mm,in µm,-\nCafé"), "utf-8"),
        (TABLE.replace(" [mm]", "_mm").replace(" [µm]", " in µm"), "utf-8"),
        ("sep=,\nOur cables, 2026\n\n" + TABLE, "utf-8"),
        (TABLE.replace("inner_radius [mm]", " Inner Radius (MM) ").replace("copper", "COPPER"), "utf-8"),
    ],
)
def test_as_spreadsheets_save_it(tmp_path, text, encoding):
    xr.testing.assert_identical(read(tmp_path, text, encoding), read(tmp_path, TABLE))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE.replace("200", '"1,200"'), r"row 2, column 4.*thousands"),
        ("name;inner_radius [um]\na;1.200\n", r"row 2, column 2.*thousands"),
        (TABLE.replace("0.45", "0,45"), r"row 2, column 6.*no heading"),
        (TABLE.replace("1.1", ""), r"row 3, column 2.*empty"),
        (TABLE.replace("1.1", "-1"), r"row 3, column 2.*above 0"),
        (TABLE.replace("inner_radius", "iner_radius"), r"row 1, column 2.*'inner_radius'"),
        (TABLE.replace("[µm]", "[Hz]"), r"row 1, column 4.*a length"),
        (TABLE.replace("thick,", "Café,"), "row 2 too"),
        (TABLE.replace("0.45", "2-Jan"), r"row 2, column 2.*date"),
        (TABLE.replace("Café", '"Café'), r"row 2, column 1.*quote"),
        (TABLE.replace("conductivity", "material"), r"row 1, column 5"),
        ("inner_radius,permittivity\n1,2.1\n", "eps_r"),
        ("inner_radius [mm]\nin\n1\n", "second unit"),
        ("inner_radius,shield_radius\n#N/A,1\n", "row 2, column 1"),
        ("", "no header"),
        pytest.param("inner_radius\n" + "1\n" * 100_001, "100,000", id="too long"),
    ],
)
def test_doubt_gets_a_message(tmp_path, text, message):
    with pytest.raises(sc.FileFormatError, match=message):
        read(tmp_path, text)


def test_remarks_are_left_out_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="Remarks"):
        assert list(read(tmp_path, "inner_radius [mm],Remarks\n1,our favourite\n")) == ["inner_radius"]


def test_one_stray_byte_does_not_garble_the_rest(tmp_path):
    (tmp_path / "a.csv").write_bytes("name,inner_radius\nCafé,1\n".encode() + b"b\xff,2\n")
    with pytest.raises(sc.FileFormatError, match="line 3"):
        sc.read_designs(tmp_path / "a.csv", "coax")


def test_another_script_needs_its_code_page(tmp_path):
    with pytest.raises(sc.FileFormatError, match=r"line 2.*code page"):
        read(tmp_path, "name,inner_radius\nКабель,1\n", "cp1251")
    assert sc.read_designs(tmp_path / "cables.csv", "coax", "cp1251")["inner_radius"].design.item() == "Кабель"


@pytest.mark.parametrize(
    ("name", "radii", "warning"),
    [
        ("units_above", [4.5e-4], None),
        ("commented_row", [4.5e-4], None),
        ("comment_comma", [4.5e-4], None),
        ("comma_name", [4.5e-4, 1e-3], None),
        ("settings_above", [4.5e-4], "(temperature|eps_r) stands above"),
        ("tab_thousands", [1.1e-6], "thousands"),
        ("part_number", [4.5e-4], "left out"),
        ("pandas_index", [4.5e-4], "left out"),
    ],
)
def test_tables_as_people_make_them(name, radii, warning):
    with pytest.warns(sc.InputWarning, match=warning) if warning else contextlib.nullcontext():
        assert sc.read_designs(INPUTS / f"{name}.csv", "coax")["inner_radius"].values.tolist() == radii


@pytest.mark.parametrize(("name", "message"), [("open_quote", "row 2.*quote"), ("date_cell", "row 2.*date")])
def test_damaged_tables_are_refused(name, message):
    with pytest.raises(sc.FileFormatError, match=message):
        sc.read_designs(INPUTS / f"{name}.csv", "coax")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("All sizes in mm\ninner_radius\n0.45\n", "speaks of mm"),
        ("temperature = 90\ninner_radius\n0.45\n", "temperature stands above"),
        ("inner_radius,shield_radius\nmm,\n0.45,1.5\n", "shield_radius has no unit"),
    ],
)
def test_what_is_said_beside_the_header_is_not_dropped_in_silence(tmp_path, text, message):
    with pytest.warns(sc.InputWarning, match=message):
        read(tmp_path, text)


def test_names_and_gauges_may_start_with_a_hash(tmp_path):
    assert read(tmp_path, "name,inner_diameter\n#1,#24 AWG\n#2,#22 AWG\n").design.values.tolist() == ["#1", "#2"]


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_workbook_and_a_frame_read_like_the_text(tmp_path, suffix):
    frame, expected = pd.read_csv(io.StringIO(TABLE)), read(tmp_path, TABLE)
    with pd.ExcelWriter(path := tmp_path / f"cables.{suffix}") as book:
        pd.DataFrame({"Read me": ["Our cables"]}).to_excel(book, sheet_name="About", index=False)
        frame.to_excel(book, sheet_name="Cables", index=False, startrow=2, startcol=1)
    for source in (path, frame, frame.set_index("name"), frame.set_index("name").rename_axis(None)):
        xr.testing.assert_identical(xr.Dataset(sc.read_designs(source, "coax")), expected)
    with pytest.raises(sc.ParameterError, match="Did you mean 'Cables'"):
        sc.read_designs(path, "coax", sheet="Cable")


@pytest.mark.parametrize(
    ("cell", "value", "message"), [("A2", datetime.date(2026, 1, 2), "row 2.*date"), ("XFD1048576", 1, "limit")]
)
def test_a_bad_workbook_is_refused(tmp_path, cell, value, message):
    book = openpyxl.Workbook()
    book.active["A1"], book.active[cell] = "inner_radius", value
    book.save(path := tmp_path / "a.xlsx")
    with pytest.raises(sc.FileFormatError, match=message):
        sc.read_designs(path, "coax")
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(sc.FileFormatError, match="damaged"):
        sc.read_designs(path, "coax")


def test_a_list_of_conductors_may_be_a_table(tmp_path):
    (tmp_path / "wires.csv").write_text("x [mm];y [mm];diameter [mm];conductivity\n0;0;1,5;silver\n4;0;2;\n")
    wires = [{"x": 0, "y": 0, "radius": 7.5e-4, "conductivity": "silver"}, {"x": 4e-3, "y": 0, "radius": 1e-3}]
    xr.testing.assert_identical(*(sc.multiwire(frequency=50, wires=each) for each in (tmp_path / "wires.csv", wires)))


@settings(max_examples=150)
@given(
    sizes=st.lists(st.integers(1, 99_999), min_size=1, max_size=4),
    name=st.text('ab ,;"Ωż#', max_size=6),
    delimiter=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]),
    top=st.sampled_from(
        [
            [["name", "inner_radius [mm]"]],
            [["Our cables"], [], ["Name", "Inner radius (mm)"]],
            [["", "mm"], ["name", "inner_radius"]],
            [["name", "inner_radius"], ["", "mm"], ["# a remark", "1"]],
        ]
    ),
)
def test_a_table_in_any_style_reads_back(
    tmp_path_factory, sizes, name, delimiter, mark, quoting, ending, encoding, top
):
    names, text = [f"c{name}{index}" for index in range(len(sizes))], io.StringIO()
    rows = [[each, f"{size / 1e4:.4f}".replace(".", mark)] for each, size in zip(names, sizes, strict=True)]
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(top + rows)
    found = read(tmp_path_factory.getbasetemp(), text.getvalue(), encoding)
    assert found.design.values.tolist() == names
    assert found.inner_radius.values.tolist() == [size / 1e7 for size in sizes]


PIECES = [
    *',;\t"\n\n#[]( ',
    "name",
    "inner_radius",
    "method",
    "eps_r",
    "inner_layer1_mu_r",
    "mm",
    "1",
    "1.200",
    "0,5",
    "PE",
]


@settings(max_examples=400)
@given(
    st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=16).map(lambda parts: "".join(parts).encode()),
    st.booleans(),
)
def test_any_file_gives_designs_or_the_products_error(tmp_path_factory, data, headed):
    (path := tmp_path_factory.getbasetemp() / "any.csv").write_bytes(b"name,inner_radius\n" * headed + data)
    with contextlib.suppress(sc.FileFormatError), warnings.catch_warnings(action="ignore", category=sc.InputWarning):
        assert all(column.dims == ("design",) for column in sc.read_designs(path, "coax").values())


@pytest.mark.parametrize(
    "text",
    ["eps_r\n1\n2.3\n", "name,eps_r\nair,1\npe,2.3\n", "eps_r,method\n1,exact\n2.3,handbook\n"],
    ids=["alone", "named", "beside a word"],
)
def test_a_first_row_of_ones_is_a_design_and_no_row_of_units(text, tmp_path):
    (tmp_path / "designs.csv").write_text(text)
    assert sc.read_designs(tmp_path / "designs.csv", sc.coax)["eps_r"].values.tolist() == [1, 2.3]
