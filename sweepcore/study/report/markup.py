"""A study's text as HTML. It stays text, but for the symbols that stand between dollar signs."""

import html
import re
import urllib.parse

from sweepcore.plotting.text import as_markup
from sweepcore.study.notation import MATHEMATICS

# A script or a character's code, which both stay upright; or else a letter.
_UPRIGHT_OR_LETTER = re.compile(r"<su[bp]>.*?</su[bp]>|&#?\w+;|([^\W\d_])")


def prose(text: str) -> str:
    parts = MATHEMATICS.split(text)
    return "".join(_symbols(part) if number % 2 else html.escape(part) for number, part in enumerate(parts))


def link(target: str, words: str) -> str:
    return f'<a href="{urllib.parse.quote(target)}">{words}</a>'


def anchor(name: str) -> str:
    """The address of a place on the page."""
    return "#" + urllib.parse.quote(name)


def details(summary: str, content: str, is_open: bool = False) -> str:
    return f"<details{' open' if is_open else ''}><summary>{summary}</summary>{content}</details>"


def _symbols(formula: str) -> str:
    italic = _UPRIGHT_OR_LETTER.sub(lambda part: f"<i>{part[1]}</i>" if part[1] else part[0], as_markup(f"${formula}$"))
    return f'<span class="math">{italic}</span>'
