"""Study files, as a user meets them."""

from pathlib import Path

import pytest

import sweepcore as sc
from sweepcore.study.file import bundled_studies, read_study
from sweepcore.study.papers import of_the_papers

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
STUDY = (Path(__file__).parents[1] / "data" / "format_1" / "study.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", sorted(bundled_studies().keys() - of_the_papers(bundled_studies())))
def test_each_example_reproduces(name, cli):
    status, _, errors = cli("reproduce", name, "-o", "out")
    assert (status, "warning" in errors) == (0, False), errors
    assert Path(f"out/{name}.nc").exists()
    assert all(figure.name in Path("out/index.html").read_text() for figure in Path("out").glob("*.png"))


def test_no_bundled_study_excuses_a_difference_without_a_bound():
    for path in bundled_studies().values():
        for entry in read_study(path).published:
            assert entry.keys() & {"corrected", "within"} or not entry.keys() & {"erratum", "unexplained"}, path.name


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ("-3.231", "-3.3", 1, "mismatch"),
        ("-3.231", '-3.3\nerratum = "A misprint."', 0, ""),
        ("-3.231", '-3.3\nerratum = "A misprint."\ncorrected = -3.4', 1, "mismatch"),
        ("-3.231", '-3.3\nunexplained = "Odd."\nwithin = "3%"', 0, ""),
        ("-3.231", '-3.3\nunexplained = "Odd."\nwithin = "1%"', 1, "mismatch"),
        ('name = "by_angle"', 'published = ["Table 9"]', 2, "unknown published label"),
        ("tolerance", "tolerence", 2, "'tolerance'"),
        ("format = 1", "format = 2", 2, "upgrade"),
        ("by_angle", "../out", 2, "name"),
        ("length = 1,", "length = 7,", 2, "not on the grid"),
        ('"20 mm"', "20 mm", 2, "line 8"),
    ],
)
def test_a_changed_study(old, new, status, message, cli):
    Path("a.toml").write_text(STUDY.replace(old, new), encoding="utf-8")
    found, _, errors = cli("run", "a.toml")
    assert found == status
    assert message in errors


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_from_windows_and_its_text_stays_text(encoding, cli):
    Path("a.toml").write_text(STUDY, encoding=encoding, newline="\r\n")
    assert cli("run", "a.toml")[0] == 0
    assert "&lt;b&gt;bent" in Path("results/index.html").read_text()


@pytest.mark.parametrize(
    ("name", "status", "message"),
    [
        ("false_agree_abs", 2, "anything would agree"),
        ("false_agree_percent", 2, '"2%"'),
        ("quoted_value", 0, ""),
        ("db_per_m", 0, ""),
    ],
)
def test_a_published_value_agrees_only_if_it_does(name, status, message, cli):
    found, printed, errors = cli("run", INPUTS / f"{name}.toml")
    assert found == status
    assert message in errors if status else "agrees: 1" in printed


@pytest.mark.parametrize(
    ("entry", "status", "warns"),
    [
        ('value = "-3.2 nH"\ntolerance = "2%"', 0, False),
        ('value = "-3.2 nH"\ntolerance = "0.5 %"', 1, False),
        ('value = "-3.2 nH"\nabsolute_tolerance = "50 pH"', 0, False),
        ('value = "-9.9 nH"\nabsolute_tolerance = "0.1 nH"', 1, False),
        ('value = "-3.2 nH"\nabsolute_tolerance = 1e-10', 0, True),
        ('value = "-3.2 nH"\ntolerance = 0.5', 0, True),
        ('value = "-3.2 nH"\ntolerance = -1', 2, False),
        ('value = "-3.2 nH"\ntolerance = nan', 2, False),
        ('value = "-3.2 nH"\nabsolute_tolerance = inf', 2, False),
    ],
)
def test_tolerances_as_people_write_them(entry, status, warns, cli):
    head = (INPUTS / "quoted_value.toml").read_text().split("value =")[0]
    Path("a.toml").write_text(head + entry)
    found, _, errors = cli("run", "a.toml")
    assert (found, "warning" in errors) == (status, warns)


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "x = {{ {} = 1 }}"])
@pytest.mark.parametrize("part", ["a", '"a" ', "'a'"])
def test_a_key_of_endless_parts_is_refused(form, part, cli):
    Path("a.toml").write_text(form.format(".".join([part] * 8000)))
    status, _, errors = cli("run", "a.toml")
    assert (status, "at most 16 parts" in errors) == (2, True)


def test_a_study_keeps_its_inputs_and_shows_doubts_about_them(cli):
    Path("a.toml").write_text('model = "bent_pair"\n[parameters]\nangle = 1\nlength = 900\nspacing = "20:100mm:3"')
    assert "is read as" in cli("run", "a.toml")[2]
    Path("a.nc").write_text("angle,length,spacing\n1,1,0.01\n")
    Path("a.toml").write_text('model = "bent_pair"\ndesigns = "a.nc"')
    assert "would overwrite" in cli("run", "a.toml", "-o", ".")[2]


def test_layouts_and_variants(cli):
    Path("a.toml").write_text("""
        model = "multiwire"
        figures = []
        [parameters]
        frequency = 50
        shield_radius = "touching"
        shield_thickness = "0.1 mm"
        [[parameters.wires]]
        ring = { count = 2, diameter = "1 mm", insulation_thickness = ["0.2 mm", "0.3 mm"], insulation_eps_r = 3 }
        [variants.hollow]
        [variants.filled]
        eps_r = 3
    """)
    assert cli("run", "a.toml")[0] == 0
    ds = sc.load("results/a.nc")
    assert ds.shield_radius.values.tolist() == pytest.approx([1.4e-3, 1.6e-3])
    assert (ds.capacitance.sel(row=1, col=1).diff("variant") > 0).all()
