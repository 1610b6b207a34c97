"""Figures under a style that hands their words to LaTeX."""

import re
import shutil

import matplotlib
import pytest
import xarray as xr
from matplotlib.text import Text

import sweepcore as sc
from sweepcore.plotting.tex import typeset
from sweepcore.plotting.text import as_plain, as_text
from tests.plotting.reading import legend, new_axes


@pytest.fixture(autouse=True)
def _with_tex():
    with matplotlib.rc_context({"text.usetex": True}):
        yield


def cables():
    coords = {"design": ["50% #1 & _a", r"\input{x}"], "angle": ("angle", [0.0, 1.0], {"units": "rad"})}
    return xr.DataArray([[1e-4, 2e-4], [3e-4, 4e-4]], coords, name="loss_factor", attrs={"units": "ohm"})


@pytest.mark.parametrize(
    ("text", "spelt"),
    [
        ("Error (%)", r"Error (\%)"),
        ("$|Z_0|$ (mΩ)", r"$|Z_0|$ (m\ensuremath{\Omega})"),
        ("$θ_m$ < 5", r"${\theta}_m$ \ensuremath{<} 5"),
        (r"\textbf{5\%} for 3$", r"\textbf{5\%} for 3\$"),
    ],
)
def test_signs_become_commands_once(text, spelt):
    assert typeset(text) == typeset(spelt) == spelt


def test_a_name_in_the_data_is_no_command():
    assert as_text(r"\input{x}") == r"\textbackslash{}input\{x\}"
    assert as_plain(as_text(r"\input{x}")) == r"\input{x}"


def test_no_word_of_a_figure_has_a_sign_that_latex_would_refuse_or_drop():
    ax = new_axes()
    sc.plot(cables(), ax=ax, limit="0.2 mohm", title="Up to 5%", labels={"angle": r"$\si{\degree}$"})
    sc.plot(cables().isel(design=0), ax=ax, label="10% more")
    assert legend(ax) == [r"50\% \#1 \& \_a", r"\textbackslash{}input\{x\}", r"10\% more"]
    words = [text.get_text() for text in (ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts, *ax.legend().texts)]
    assert all(word.isascii() and not re.search(r"(?<!\\)[%#&]", word) for word in words), words


@pytest.mark.skipif(not (shutil.which("latex") and shutil.which("dvipng")), reason="needs LaTeX")
def test_latex_sets_a_figure(tmp_path):
    figure = sc.plot(cables(), limit="0.2 mohm")
    figure.savefig(tmp_path / "cables.pdf")
    assert any(r"\Omega" in text.get_text() and text.get_usetex() for text in figure.findobj(Text))
