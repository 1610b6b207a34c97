"""Text for LaTeX, which sets all of a figure's words under a style with `text.usetex`."""

import re
import sys
import unicodedata

DOLLAR = re.compile(r"(?<!\\)\$")
# What keeps users' words from being commands.
ESCAPES = {"\\": r"\textbackslash{}", "{": r"\{", "}": r"\}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
# Characters that LaTeX's usual fonts have only in mathematics, besides the Greek letters.
_SIGNS = {
    "|": "|",
    "<": "<",
    ">": ">",
    "−": "-",
    "∞": r"\infty",
    "≤": r"\leq",
    "≥": r"\geq",
    "≈": r"\approx",
    "√": r"\surd",
    "ℓ": r"\ell",
    "′": "'",
    "µ": r"\mu",
    "°": r"^\circ",
    "·": r"\cdot",
    "×": r"\times",
    "±": r"\pm",
}
_TOKEN = re.compile(r"\\ensuremath\{[^{}]*\}|\\.|.")  # a sign that is spelt already, an escape, or a character
_GREEK = re.compile(r"GREEK (CAPITAL|SMALL) LETTER (\w+)")


def is_tex() -> bool:
    matplotlib = sys.modules.get("matplotlib")  # which a page does not load
    return bool(matplotlib and matplotlib.rcParams["text.usetex"])


def typeset(text: str) -> str:
    """Under LaTeX, signs such as % and Ω become its commands. Commands that are there already stay."""
    if not is_tex():
        return text
    parts = DOLLAR.split(text)
    if len(parts) % 2 == 0:  # a lone dollar sign is plain text
        parts = [r"\$".join(parts)]
    parts[::2] = (_TOKEN.sub(_in_words, words) for words in parts[::2])
    parts[1::2] = (_TOKEN.sub(_in_formula, formula) for formula in parts[1::2])
    return "$".join(parts)


def unescaped(words: str) -> str:
    for character, escape in ESCAPES.items():
        words = words.replace(escape, character)
    return words


def _in_words(match: re.Match[str]) -> str:
    token = match[0]
    if token in ("%", "&", "#", "_"):
        return "\\" + token
    command = _command(token)
    return rf"\ensuremath{{{command}}}" if command else token


def _in_formula(match: re.Match[str]) -> str:
    token = match[0]
    if token in ("%", "#"):
        return "\\" + token
    command = _command(token)
    return f"{{{command}}}" if command and not token.isascii() else token


def _command(token: str) -> str:
    """What draws this character in mathematics, if it needs that."""
    if len(token) > 1 or token in _SIGNS:
        return _SIGNS.get(token, "")
    letter = _GREEK.fullmatch(unicodedata.name(unicodedata.normalize("NFC", token)[0], ""))
    if letter is None:
        return ""
    name = letter[2].lower().replace("lamda", "lambda")  # Unicode's spelling
    return "\\" + (name.capitalize() if letter[1] == "CAPITAL" else name)
