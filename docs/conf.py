"""How Sphinx builds the manual."""

import sweepcore

project, release = "sweepcore", sweepcore.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
autodoc_typehints = "none"  # each parameter's own line tells its kind and its units
napoleon_use_param = napoleon_use_rtype = False
default_role = "literal"

html_theme, html_title = "pydata_sphinx_theme", f"sweepcore {release}"
html_theme_options = {"footer_start": [], "footer_end": [], "secondary_sidebar_items": ["page-toc"]}
html_sidebars = {"index": []}
html_show_copyright = False


def setup(app: object) -> None:
    """Pygments has no lexer for CSV."""
    from pygments.lexers import TextLexer

    app.add_lexer("csv", TextLexer)  # type: ignore[attr-defined]
