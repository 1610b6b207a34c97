"""A study file and the command line draw what the same options draw in Python."""

import shlex
import tomllib
from pathlib import Path

import numpy as np
import pytest

import sweepcore as sc
from sweepcore.plotting.canvas import Canvas
from tests.plotting.reading import contours, heights, legend, methods, surfaces, texts

STUDY = """
model = "coax"
[parameters]
frequency = "10kHz:10MHz:13:log"
inner_diameter = "0.5mm:1.5mm:11"
method = ["exact", "handbook"]
shield_diameter = "2.95 mm"
shield_thickness = "0.2 mm"
eps_r = "PE"
[[figures]]
"""
# A figure's keys, which are also the arguments of sc.plot, and the same as the command's words.
CASES = {
    "lines": (
        """
        variable = ["resistance", "inductance"]
        at = { method = "exact", inner_diameter = "1 mm" }
        limit = ["0.1 ohm/m", "0.25 uH/m"]
        units = { frequency = "Hz" }
        label = "A, B"
        figsize = [6, "70 mm"]
        """,
        "resistance inductance --at method=exact,inner_diameter=1mm --limit 0.1ohm/m --limit inductance=0.25uH/m "
        "--units frequency=Hz --label 'A, B' --figsize 6,70mm",
    ),
    "error": (
        """
        variable = "inductance"
        kind = "contour"
        relative_to = { method = "exact" }
        at = { method = "handbook" }
        limit = "5%"
        levels = [0, 10, 20]
        cmap = "PuOr"
        """,
        "inductance --kind contour --relative-to method=exact --at method=handbook --limit 5% --levels 0,10,20 "
        "--cmap PuOr",
    ),
    "surfaces": (
        """
        variable = "inductance"
        kind = "surface"
        hue = "method"
        labels = { handbook = "$a,b=1$", exact = "A, n=2" }
        """,
        "inductance --kind surface --hue method --labels 'handbook=$a,b=1$,exact=A, n=2'",
    ),
}


@pytest.fixture
def saved(monkeypatch):
    """The figures that are saved, without the cost of drawing them."""
    figures = []

    def record(figure, path, **options):
        figures.append(figure)
        Path(path).touch()

    monkeypatch.setattr(Canvas, "savefig", record)
    return figures


def drawn(figure):
    words = [legend(figure) if figure.legends else []]
    numbers = [figure.get_size_inches()]
    for panel in figure.axes:
        words += [panel.get_xlabel(), panel.get_ylabel(), texts(panel)]
        words += [filled.cmap.name for filled in contours(panel, filled=True)]
        numbers += [line.get_xydata() for line in panel.lines]
        numbers += [heights(surface) for surface in surfaces(panel)]
        numbers += [
            path.vertices for contour in contours(panel) + contours(panel, True) for path in contour.get_paths()
        ]
    return words, np.concatenate([np.ravel(part) for part in numbers])


@pytest.mark.parametrize("name", CASES)
def test_every_route_draws_the_same(name, saved, cli):
    keys, words = CASES[name]
    Path("study.toml").write_text(STUDY + keys, encoding="utf-8")
    assert cli("run", "study.toml", "-o", ".")[0] == 0
    assert cli("plot", "study.nc", *shlex.split(words))[::2] == (0, "")
    expected_words, expected_numbers = drawn(sc.plot(methods(), **tomllib.loads(keys)))
    assert len(saved) == 2
    for figure in saved:
        assert drawn(figure)[0] == expected_words
        np.testing.assert_allclose(drawn(figure)[1], expected_numbers, atol=1e-9)


def test_a_study_writes_other_formats_and_breaks_the_curves_that_it_names(saved, cli):
    keys = 'name = "r"\nformats = ["pdf"]\nat = { inner_diameter = "1 mm" }\nbroken = { method = "exact" }'
    Path("study.toml").write_text(STUDY + keys, encoding="utf-8")
    assert cli("run", "study.toml", "-o", ".")[0] == 0
    assert sorted(path.name for path in Path().glob("study_r.*")) == ["study_r.pdf", "study_r.png"]
    assert [line.get_linestyle() for line in saved[0].axes[0].lines] == ["--", "-"]


@pytest.mark.parametrize(
    "keys", ['labels = { exact = "$x^{$" }', 'formats = ["bmp"]', 'cmap = "viridus"', "figsize = 85"]
)
def test_a_wrong_key_is_refused_before_the_sweep(keys, cli):
    Path("study.toml").write_text(STUDY + keys, encoding="utf-8")
    status, _, errors = cli("run", "study.toml", "-o", "out")
    assert (status, "figure 1" in errors, Path("out").exists()) == (2, True, False)


def test_the_command_compares_two_files(saved, cli):
    sc.save(methods().sel({"method": "handbook"}).isel(inner_radius=0), "a.nc")
    sc.save(methods().sel({"method": "exact"}).isel(inner_radius=0), "b.nc")
    assert cli("plot", "a.nc", "inductance", "--relative-to", "b.nc")[0] == 0
    handbook, exact = (sc.load(name).inductance for name in ("a.nc", "b.nc"))
    np.testing.assert_allclose(saved[0].axes[0].lines[0].get_ydata(), 100 * (handbook / exact - 1))


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        (["--limit", "0,5ohm/m"], "decimal point"),
        (["--labels", "exact"], "NAME=TEXT"),
        (["--relative-to", "exact"], "method=exact"),
        (["--figsize", "85mm", "-o", "a.html"], "write a .png"),
    ],
)
def test_the_command_names_the_cure(words, cure, cli):
    sc.save(methods(), "a.nc")
    status, _, errors = cli("plot", "a.nc", *words)
    assert (status, cure in " ".join(errors.split())) == (2, True)
