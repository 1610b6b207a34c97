"""What the report says of the papers, and how it lays out a user's published values."""

import html
import multiprocessing
import re
import shutil
import sys
import urllib.parse
from pathlib import Path

import numpy as np
import pytest

import sweepcore as sc
from sweepcore.study import batch, figures
from sweepcore.study.digits import difference, side_by_side
from sweepcore.study.file import bundled_studies, read_study
from sweepcore.study.papers import bundled_papers, of_the_papers
from sweepcore.study.report.markup import prose

PAPERS = of_the_papers(bundled_studies())
# Piątek's Table 1 gives 550.911 and 9145.32 nH for these bars.
BARS = """
model = "busbar_pair"
figures = []
[parameters]
width = "80 mm"
height = "7 mm"
spacing = "160 mm"
length = ["0.8 m", "8 m"]
[labels]
length = "$l/a$"
[multiples_of]
length = "width"
[[tables]]
name = "Table 1"
rows = ["length"]
columns = ["heading"]
[[published]]
table = "Table 1"
heading = "Hoer"
variable = "self_inductance"
unit = "nH"
value = ["550.9", "9145"]
tolerance = "last digit"
"""


def words(markup):
    return " ".join(html.unescape(re.sub(r"</?(i|su[bp])>|<span class=.math.>", "", markup)).split())


def rows_of(page, caption):
    """The text of each cell of the table with this caption."""
    table = page.partition(caption)[2].partition("</table>")[0]
    rows = [re.findall(r"<t[hd].*?>(.*?)</t[hd]>", row) for row in table.split("<tr>")[1:]]
    return [[words(re.sub(r"</?(span|small).*?>", " ", cell)) for cell in row] for row in rows]


@pytest.mark.slow
def test_the_papers_report(cli):
    """One test, so that the papers run once however the tests are shared out."""
    status, _, errors = cli("reproduce", "papers", "-o", "out")
    assert (status, "warning" in errors) == (0, False), errors
    papers = Path("out")
    page = (papers / "index.html").read_text(encoding="utf-8")
    cards = [words(card) for card in re.findall(r'<a class="verdict".*?</a>', page)]
    counts = ["0 of 2 published", "prints no numbers", "63 of 74 published", "26 of 37 published", "41 of 51 published"]
    assert [count in card for count, card in zip(counts, cards, strict=True)] == [True] * 5
    assert [card.count("Does not hold") for card in cards] == [2, 0, 0, 1, 1]
    assert "falls as the inner radius" in cards[0]
    assert "It fails at 36 of 625 points" in page

    for quantity in ("self", "mutual"):
        assert f"piatek_error_handbooks_{quantity}.png" in page

    top = page.partition("<section")[0]
    assert "only for comparison does not count" in top
    assert top.count('class="explorer"') == 2
    assert page.count("<svg xmlns") - page.partition("</main>")[2].count("<svg xmlns") == 5
    assert "$" not in re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)
    assert rows_of(page, "<b>Table III.</b>")[1][-1] == "5.4×10⁻² 5.43×10⁻² ✓"
    assert len(rows_of(page, "Comparison of inductances")) == 1 + 12

    body = page.partition("</main>")[0]
    places = set(re.findall(r' id="([^"]+)"', body))
    for target in map(urllib.parse.unquote, re.findall(r'<a [^>]*href="([^"]+)"', body)):
        assert target[1:] in places if target.startswith("#") else (papers / target).is_file(), target
    for caption in re.findall(r"<figcaption>.*?</figcaption>", body):
        assert (".nc" in caption and ".toml" in caption) or "Picture" not in caption
    assert all(picture.name in body for picture in papers.glob("*.png"))
    assert {path.stem for path in papers.glob("study_files/*")} == set(PAPERS)

    # No reason is given for a claim that holds.
    claims = [claim for name in PAPERS for claim in read_study(bundled_studies()[name]).claims]
    assert sum(bool(claim.because) for claim in claims) == body.count('<li class="fails">')


def test_the_papers_are_the_studies_with_their_names_and_no_two_files_clash(cli):
    listed = [line.split()[0] for line in cli("reproduce", "papers", "--list")[1].splitlines()]
    assert listed == [name for name in bundled_studies() if re.match("chen|lam|coufal|kane|piatek", name)]
    studies = [read_study(path) for path in bundled_studies().values()]
    assert {study.group for study in studies} > set(bundled_papers())
    assert not any(study.verdict for study in studies)
    files = [study.result_file for study in studies]
    files += [study.figure_data_file(name) for study in studies for name in study.figures]
    assert len(set(files)) == len(files)


def test_examples_are_set_apart_after_the_papers(cli):
    status, printed, errors = cli("reproduce", "coil_twist", "lam_hairpin")
    page = Path("results/index.html").read_text(encoding="utf-8")
    assert (status, errors.splitlines()[0]) == (0, "[1/2] Lam: a bend in a two-wire line")
    assert printed.startswith("Lam: a bend in a two-wire line: 1 of 1 conclusion holds")
    assert page.index('id="lam_hairpin"') < page.index('<h1 id="examples">') < page.index("Coiled pairs")


@pytest.mark.slow
@pytest.mark.parametrize("trouble", ["no processes", "a process dies", "spawned"])
def test_the_figures_are_drawn_whatever_the_system(trouble, cli, monkeypatch):
    def refuse(*_):
        raise NotImplementedError

    monkeypatch.setattr(batch, "_FEWEST_FIGURES", 1)
    monkeypatch.setattr(batch, "core_count", lambda: 2)
    if trouble == "no processes":
        monkeypatch.setattr(batch, "ProcessPoolExecutor", refuse)
    elif trouble == "spawned":
        monkeypatch.setattr(batch, "_START_METHOD", "spawn")
    else:
        monkeypatch.setattr(batch, "_start_painter", sys.exit)
    assert cli("reproduce", "lam_fig3", "--threads", 2)[0] == 0
    assert Path("results/lam_fig3_abrupt.png").stat().st_size > 10_000
    assert not multiprocessing.active_children()


def test_a_verdict_of_the_users_own_stands_on_the_card(cli):
    Path("a.toml").write_text(f'verdict = "Good & close."{BARS}', encoding="utf-8")
    assert cli("run", "a.toml")[0] == 0
    assert "<small>Good &amp; close.</small>" in Path("results/index.html").read_text(encoding="utf-8")


def test_a_table_keeps_its_layout_and_its_digits(cli):
    more = """
        [[published]]
        table = "Table 1"
        heading = "M"
        variable = "mutual_inductance"
        at = { length = 0.8 }
        unit = "µH"
        printed = "<small>"
    """
    Path("a.toml").write_text(BARS + more, encoding="utf-8")
    status, printed, _ = cli("run", "a.toml")
    assert (status, printed.splitlines()[0]) == (0, "a: agrees: 2, shown: 1")
    assert rows_of(Path("results/index.html").read_text(encoding="utf-8"), "<b>Table 1.</b>") == [
        ["l/a", "Hoer (nH)", "M (µH)"],
        ["10", "550.9 550.91 ✓", "<small> 0.2422"],
        ["100", "9145 9145.3 ✓", ""],
    ]


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ('"550.9"', '"550.90"', 1, "mismatch: self_inductance (l/a = 10)"),
        ('"550.9"', "550.9", 2, "plain numbers in quotes"),
        ('"last digit"', '"last digit"\nrefitted = true', 0, "a: no published values"),
        ('"550.9", "9145"]', '"551.9", "9145"]\nrefitted = true', 1, "mismatch"),
        ('"550.9", "9145"]', '"551.9", "9145"]\nguess = "a slip."', 1, "mismatch"),
        ('value = ["550.9", "9145"]', "", 2, "needs the key 'value'"),
        ('table = "Table 1"', 'table = "Table I"', 2, "Did you mean 'Table 1'"),
        ('rows = ["length"]', 'rows = ["label"]', 2, "two values at"),
        ('rows = ["length"]', 'rows = ["lenght"]', 2, "Did you mean 'length'"),
        ('rows = ["length"]', "rows = []", 2, "at least one"),
        ('length = "width"', 'width = "length"', 2, "must be one value"),
        ('length = "$l/a$"', 'lenght = "$l/a$"', 2, "Did you mean 'length'"),
        ('"$l/a$"', "'$\\nothing$'", 2, "not valid mathtext"),
    ],
)
def test_a_changed_table(old, new, status, message, cli):
    Path("a.toml").write_text(BARS.replace(old, new), encoding="utf-8")
    found, printed, errors = cli("run", "a.toml")
    assert found == status
    assert message in printed + errors


def test_a_figure_takes_the_studys_notation_and_links_to_its_own_sweep(cli, monkeypatch):
    drawn = []
    monkeypatch.setattr(figures, "save_figure", lambda figure, _: drawn.append(figure.axes[0]))
    figure = '[[figures]]\nname = "L"\nvariable = "self_inductance"\nx = "length"\npublished = true'
    Path("a.toml").write_text(BARS.replace("figures = []", "") + figure, encoding="utf-8")
    assert cli("run", "a.toml")[0] == 0
    curve, markers = drawn[0].lines
    assert drawn[0].get_xlabel() == "$l/a$"
    np.testing.assert_allclose([curve.get_xdata()[[0, -1]], markers.get_xdata()], [[10, 100], [10, 100]])
    assert 'href="a_L.nc"' in Path("results/index.html").read_text(encoding="utf-8")
    assert sc.load("results/a_L.nc").length.size == len(curve.get_xdata())


def test_a_cross_section_takes_the_studys_names_for_its_rows(cli, monkeypatch):
    drawn = []
    monkeypatch.setattr(figures, "save_figure", lambda figure, _: drawn.append(figure.axes[0]))
    assert cli("reproduce", "kane_table1")[0] == 0
    names = [text.get_text() for text in drawn[0].get_legend().get_texts()]
    assert names[:3] == ["Conductor 1", "Conductor 2", "Conductor 3"]


def test_the_copy_of_a_study_runs_in_its_own_place(cli):
    Path("results/study_files").mkdir(parents=True)
    copy = shutil.copy(bundled_studies()["lam_hairpin"], "results/study_files")
    assert cli("run", copy)[0] == 0
    assert cli("run", copy, "-o", "again")[0] == 0
    original = bundled_studies()["lam_hairpin"].read_bytes()
    assert Path(copy).read_bytes() == Path("again/study_files/lam_hairpin.toml").read_bytes() == original


@pytest.mark.parametrize(
    ("typed", "computed", "texts", "gap"),
    [
        ("8.3e-4", 8.03e-4, ("8.3×10⁻⁴", "8.03×10⁻⁴"), "−3.3%"),
        ("2.3e-4", 2.2494e-4, ("2.3×10⁻⁴", "2.249×10⁻⁴"), "−2.2%"),
        ("9139.20", 9146.98, ("9139.20", "9146.98"), "+0.085%"),
        (-3.2, -3.231, ("−3.2", "−3.23"), "+0.97%"),
        (94, -1.7e-3, ("94", "−1.700×10⁻³"), "× −1.81×10⁻⁵"),
        ("0.0", 0.004, ("0.0", "0.004"), ""),
        (1, np.nan, ("1", "no value"), ""),
    ],
)
def test_our_value_is_written_as_the_published_one_is(typed, computed, texts, gap):
    assert side_by_side(typed, float(typed), computed) == texts
    assert difference(float(typed), computed) == gap


def test_only_symbols_become_markup():
    assert prose("$R_{oe}$") == '<span class="math"><i>R</i><sub>oe</sub></span>'
    assert prose(r"$\theta^2$") == '<span class="math"><i>θ</i><sup>2</sup></span>'
    assert prose("$5 or $10, <b>") == "$5 or $10, &lt;b&gt;"
    assert "<b>" not in prose("$x_{<b>}<b>$")
