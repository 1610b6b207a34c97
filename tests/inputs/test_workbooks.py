"""A workbook is read as it looks. The files in `data/inputs` are `looks()` as LibreOffice saves it."""

import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import sweepcore as sc
from sweepcore.inputs.workbooks.cells import Format

pytestmark = pytest.mark.filterwarnings("error")
INPUTS = Path(__file__).parents[1] / "data" / "inputs"
WIRES = ["x [mm]", "y [mm]", "radius [mm]", "phase", "conductivity"]


def book(rows, formats=(), merged=(), **sheets):
    workbook = openpyxl.Workbook()
    for sheet, cells in (
        (workbook.active, rows),
        *((workbook.create_sheet(name), own) for name, own in sheets.items()),
    ):
        for row in cells:
            sheet.append(row)
    for cell, code in dict(formats).items():
        workbook.active[cell].number_format = code
    for span in merged:
        workbook.active.merge_cells(span)
    return workbook


def looks():
    rows = [
        ["Our cables"],
        ["name", "inner_diameter", "shield_diameter", "conductivity [%IACS]", "frequency", "eps_r"],
        [58, 0.912345, 2.95, 0.61, 2.5e6, "PE"],
        [59, 24, None, 1, 1e9],
    ]
    formats = dict.fromkeys(["A3", "A4"], '"RG-"0') | dict.fromkeys(["D3", "D4"], "0%")
    formats |= {"B3": '0.00" mm"', "B4": '"AWG "0', "C3": '"Ø "0.0\\ \\m\\m', "E3": '0.0,," MHz"', "E4": "0.00E+00"}
    errors = [["inner_radius", "conductivity"], [1e-3, "=1/0"]]
    return book(rows, formats, ["A1:F1", "C3:C4", "F3:F4"], errors=errors)


@pytest.fixture
def saved(tmp_path):
    return lambda workbook: workbook.save(tmp_path / "a.xlsx") or tmp_path / "a.xlsx"


@pytest.mark.parametrize("suffix", ["own", "xlsx", "xls", "ods"])
def test_formats_merged_cells_and_errors(suffix, saved):
    path = saved(looks()) if suffix == "own" else INPUTS / f"looks.{suffix}"
    designs = sc.read_designs(path, "coax", sheet="Sheet")
    assert designs["frequency"].design.values.tolist() == ["RG-58", "RG-59"]
    assert designs["inner_diameter"].values == pytest.approx([0.912345e-3, 0.51056e-3], rel=1e-5)
    assert designs["shield_diameter"].values.tolist() == [2.95e-3, 2.95e-3]
    assert designs["conductivity"].values == pytest.approx([0.61 * 5.8e7, 5.8e7])
    assert designs["frequency"].values.tolist() == [2.5e6, 1e9]
    assert designs["eps_r"].eps_r_insulator.values.tolist() == ["PE", "PE"]
    with pytest.raises(sc.FileFormatError, match=r"row 2, column 2.*(#DIV/0!|no value yet)"):
        sc.read_designs(path, "coax", sheet="errors")


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("General", "1250"),
        ("#,##0.00;[Red]-#,##0.00", "1250"),
        ('#,##0_)" µm";(#,##0)', "1250 µm"),
        ('General" mm"', "1250 mm"),
        ('0.00," kHz"', "1.25 kHz"),
        ("0.0E+00", "1250"),
        ("# ?/?", "1250"),
        ("@", "1250"),
        ("0.0\\ [$mm]", "1250 mm"),
        ('[<1]0.00" mm";0" µm"', "1250 µm"),
        ('0"/0 AWG"', "1250/0 AWG"),
        ("0.0%", "125000 %"),
        ('0"%"', "1250 %"),
        ("[$-409]d-mmm;@", "1903-06-03"),
    ],
)
def test_what_a_format_does(code, text):
    assert Format(code).number(1250.0) == text


def test_merged_phases_and_metals_reach_every_wire(saved):
    rows = [WIRES, [0, 0, 1, "L", "aluminium"], [3, 0, 1], [10, 0, 1, "N", "aluminium"], [13, 0, 1]]
    path = saved(book(rows, merged=["D2:D3", "D4:D5", "E2:E3", "E4:E5"]))
    assert sc.multiwire(frequency=0, wires=path).resistance.item() == pytest.approx(2.82e-8 / 3.14159265e-6)


def test_merged_headings_and_units(saved):
    rows = [["name", "inner_radius", "shield_radius", "eps_r"], [None, "mm"], ["A", 1, 3, 2.1]]
    designs = sc.read_designs(saved(book(rows, merged=["A1:A2", "B2:C2", "D1:E2", "D3:E3"])), "coax")
    assert [each.item() for each in designs.values()] == [1e-3, 3e-3, 2.1]


@pytest.mark.parametrize("row", [[0, 0, 1, "L", "#REF!"], [0, 0, 1, "#N/A", "copper"]])
def test_an_error_is_no_empty_cell(row, saved):
    with pytest.raises(sc.FileFormatError, match=r"row 2.*shows the error"):
        sc.multiwire(frequency=0, wires=saved(book([WIRES, row, [9, 0, 1]])))


def test_hidden_rows_are_named(saved):
    workbook = book([["inner_radius"], [1], [2]])
    workbook.active.row_dimensions[3].hidden = True
    with pytest.warns(sc.InputWarning, match="hidden rows, such as row 3"):
        sc.read_designs(saved(workbook), "coax")


def test_what_stands_around_a_table_is_named(saved):
    rows = [["Measured at 80 °C"], ["Shield"], ["shield_radius", "conductivity"], ["3", "gold"]]
    workbook = book(rows, {"A4": '@" mm"'}, ["A2:B2"])
    workbook.active.column_dimensions["B"].hidden = True
    with pytest.warns(sc.InputWarning) as caught:
        assert sc.read_designs(saved(workbook), "coax")["shield_radius"].item() == 3e-3
    told = " ".join(str(each.message) for each in caught)
    assert all(words in told for words in ("80 °C stands", "column shield_conductivity", "(conductivity) is hidden"))


def test_a_cover_sheet_is_passed_over(saved):
    cover = [["Project", "X"], ["Name", "J. Smith"], ["Temperature", 20]]
    path = saved(book(cover, data=[["name", "inner_diameter [mm]"], ["A", 0.9]]))
    assert sc.read_designs(path, "coax")["inner_diameter"].item() == 0.9e-3


def test_a_stray_cell_costs_no_more_than_another(tmp_path, saved):
    workbook = book([["inner_radius"], [1]])
    workbook.active["Z1000000"] = 1
    pd.DataFrame({"inner_radius": [1]}).to_excel(tmp_path / "a.ods", engine="odf", index=False)
    far = (
        b'<table:table-row table:number-rows-repeated="999997"><table:table-cell/></table:table-row><table:table-row>'
        b'<table:table-cell table:number-columns-repeated="25"/>'
        b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row></table:table>'
    )
    with zipfile.ZipFile(tmp_path / "a.ods") as old, zipfile.ZipFile(tmp_path / "b.ods", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</table:table>", far))
    for path in (saved(workbook), tmp_path / "b.ods"):
        with pytest.raises(sc.FileFormatError, match="row 1000000, column 26"):
            sc.read_designs(path, "coax")


def test_a_sheet_for_wires_and_for_a_measurement(cli):
    book([WIRES[:3], [0, 0, 1], [5, 0, 1]], big=[WIRES[:3], [0, 0, 2], [5, 0, 2]]).save("w.xlsx")
    assert "0.002744" in cli("sweep", "multiwire", "frequency=0", "wires=w.xlsx", "--sheet", "big")[1]
    assert "none is given" in cli("sweep", "bent_pair", "angle=1", "length=1", "spacing=0.1", "--sheet", "big")[2]
    book([["x"]], data=[["frequency", "resistance"], [0, 0.011]]).save("m.xlsx")
    wires = {"wires": sc.row(2, "5 mm", "1 mm")}
    fitted = sc.fit("multiwire", wires, {"radius": (1e-4, 2e-3)}, "m.xlsx", sheet="data")
    assert fitted.radius == pytest.approx((2 / (0.011 * 5.8e7 * 3.14159265)) ** 0.5)
