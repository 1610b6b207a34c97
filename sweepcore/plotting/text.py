"""Text for Matplotlib, which reads what stands between dollar signs as mathematics."""

import functools
import html
import re
import textwrap
import unicodedata

from sweepcore.plotting.tex import DOLLAR, ESCAPES, is_tex, typeset, unescaped

MOST_CHARACTERS = 200
_SCRIPT = re.compile(r"([_^])(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(&#?\w+;|.))")
_FONT = re.compile(r"\\(?:math[a-z]+|text|operatorname)\{([^{}]*)\}")
_SIGNS = {"cdot": "·", "times": "×", "pm": "±", "infty": "∞", "circ": "°", "ell": "ℓ", "left": "", "right": ""}


def as_text(text: object) -> str:
    """Users' words, kept out of mathtext and of LaTeX's commands."""
    escapes = ESCAPES if is_tex() else {}
    return "".join(escapes.get(c, c) if c.isprintable() else " " for c in str(text)).replace("$", r"\$")


@functools.lru_cache(maxsize=256)
def is_drawable(text: str) -> bool:
    """Whether Matplotlib can read the mathematics in it."""
    if len(text) > MOST_CHARACTERS:
        return False
    parts = DOLLAR.split(text)
    if len(parts) % 2 == 0 or all(formula.isalnum() for formula in parts[1::2]):  # a lone dollar sign is plain text
        return True
    from matplotlib.mathtext import MathTextParser

    try:
        for line in text.split("\n"):
            MathTextParser("path").parse(line)
    except (ValueError, RecursionError):
        return False
    return True


def wrapped(text: str, width: int, most_lines: int = 3) -> str:
    """Text that is ready to draw. It is broken into lines, but never within mathtext or before a unit."""
    if is_tex() and "{" in as_plain(text):  # LaTeX sets each line alone, so a group must not be split
        return typeset(text)
    if "\n" in text:
        return "\n".join(wrapped(line, width, most_lines) for line in text.split("\n"))
    parts = DOLLAR.split(text)
    parts[1::2] = (formula.replace(" ", "\1") for formula in parts[1::2])
    unbreakable = "$".join(parts).replace("$ (", "$\1(").replace(" = ", "\1=\1")
    unbreakable = re.sub(r"(?<=\d) (?=\S{1,4}(?: |$))", "\1", unbreakable)
    unseen = len(text) - len(as_plain(text))  # mathtext is longer than what it draws
    is_plain = len(parts) == 1 and "\\" not in text
    lines = textwrap.wrap(
        unbreakable, width + unseen, max_lines=most_lines, placeholder=" …", break_long_words=is_plain
    )
    return typeset("\n".join(lines).replace("\1", " "))


def as_plain(text: str) -> str:
    """The text without mathtext, as in θ_m."""
    parts = _parts(text)
    parts[1::2] = (re.sub("[{}]", "", formula) for formula in parts[1::2])
    return "".join(parts)


def as_markup(text: str) -> str:
    """The text for Plotly, with its subscripts and superscripts as tags, and no other tag or template."""

    def tagged(script: re.Match[str]) -> str:
        tag = "sub" if script[1] == "_" else "sup"
        return f"<{tag}>{script[2] or script[3] or ''}</{tag}>"

    parts = [html.escape(part, quote=False).replace("%{", "&#37;{") for part in _parts(text)]
    parts[1::2] = (re.sub("[{}]", "", _SCRIPT.sub(tagged, formula)) for formula in parts[1::2])
    return "".join(parts)


def _parts(text: str) -> list[str]:
    """Words and formulas by turns, with a formula's commands as the characters that they draw."""
    parts = DOLLAR.split(text)
    if len(parts) % 2 == 0:
        parts = [text]
    if is_tex():
        parts[::2] = map(unescaped, parts[::2])
    for index in range(1, len(parts), 2):
        formula = re.sub(r"\\[,;: ]", " ", _FONT.sub(r"{\1}", parts[index]))
        parts[index] = re.sub(r"\\([A-Za-z]+) ?", _character, formula).replace("\\%", "%")
    return [part.replace(r"\$", "$") for part in parts]


def _character(command: re.Match[str]) -> str:
    name = command[1]
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    letter = name.removeprefix("var").upper().replace("LAMBDA", "LAMDA")  # Unicode's spelling
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {letter}")
    except KeyError:
        return _SIGNS.get(name, f"{{{name}}}")
