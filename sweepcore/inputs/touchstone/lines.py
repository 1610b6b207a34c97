"""The lines of a Touchstone file, and the numbers in them."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sweepcore.errors import FileFormatError, brief, warn
from sweepcore.storage.files import PathLike
from sweepcore.storage.text import read_text

MAX_BYTES = 100_000_000
MAX_LINES = 5_000_000
_LONGEST_LINE = 2_000_000  # characters: twice what a whole matrix of the most ports takes
_TAIL = 20_000  # characters at the end, which show the format of the numbers
_FEWEST_ALIKE = 10  # lines that show it
_PADDED = re.compile(r"[0-9]+0(?:e.*)?", re.IGNORECASE)  # what follows the point, if its digits are not trimmed
_FILLED_LINE = re.compile(r"\S[^\n]*")
_SEPARATING_COMMAS = re.compile(r"\.|,[^\s;,]*,")  # a decimal point, or two commas in one word
_OTHER_SPELLINGS = str.maketrans({";": " ", "−": "-", "d": "e", "D": "e"})


class Line(NamedTuple):
    number: int  # from 1
    content: str  # what stands before the comment
    comment: str


class Source:
    """A file's lines, without the empty ones. Each loop over it goes on where the last one has stopped."""

    def __init__(self, path: PathLike) -> None:
        self.path = path
        self._text = _read(path)
        if self._text.count("\n") > MAX_LINES:
            raise FileFormatError(f"{path} has more than the limit of {MAX_LINES:,} lines")
        self._lines = self._split()
        self._put_back: list[Line] = []
        self.last_line = 1  # the number of the last one that was read

    def __iter__(self) -> Iterator[Line]:
        return self

    def __next__(self) -> Line:
        return self._put_back.pop() if self._put_back else next(self._lines)

    def put_back(self, line: Line) -> None:
        self._put_back.append(line)

    @property
    def ends_within_a_line(self) -> bool:
        return not self._text[-1:].isspace()

    @property
    def last_number_is_short(self) -> bool:
        """Whether the text stops in a number that has fewer digits than the fixed format of those above it."""
        lines = self._text[-_TAIL:].split("\n")[1:]
        last_words = [line.split()[-1] for line in lines if "!" not in line and are_numbers(line)]
        if not self.ends_within_a_line or len(last_words) < _FEWEST_ALIKE or not are_numbers(lines[-1]):
            return False
        *above, last = (word.partition(".")[2] for word in last_words)
        is_fixed = len(set(map(len, above))) == 1 and any(map(_PADDED.fullmatch, above))
        return is_fixed and len(last) < len(above[0])

    def fault(self, line: int, cause: str) -> FileFormatError:
        return FileFormatError(f"{self.path}, line {line}: {cause}")

    def warn(self, line: int, doubt: str) -> None:
        warn(f"{self.path}, line {line}: {doubt}")

    def numbers(self, line: int, text: str) -> list[float]:
        """The numbers in some text from this line."""
        try:
            return numbers_in(text)
        except ValueError:
            word = next((word for word in text.split() if not are_numbers(word)), text)
            raise self.fault(line, f"{brief(word)} is not a number") from None

    def _split(self) -> Iterator[Line]:
        position = 0
        for match in _FILLED_LINE.finditer(self._text):
            self.last_line += self._text.count("\n", position, match.start())
            position = match.end()
            if position - match.start() > _LONGEST_LINE:
                raise self.fault(self.last_line, f"this line is longer than the limit of {_LONGEST_LINE:,} characters")
            content, _, comment = match[0].partition("!")
            yield Line(self.last_line, content.rstrip(), comment.strip())


def numbers_in(text: str) -> list[float]:
    """Some instruments write decimal commas or Fortran's exponents, or separate by commas or semicolons."""
    if "_" in text:
        raise ValueError("Python would read 1_0 as 10")
    try:
        return list(map(float, text.split()))
    except ValueError:
        text = re.sub(r",(?=\s|$)", " ", text)
        text = text.replace(",", " " if _SEPARATING_COMMAS.search(text) else ".")
        return list(map(float, text.translate(_OTHER_SPELLINGS).split()))


def are_numbers(text: str) -> bool:
    try:
        return bool(numbers_in(text))
    except ValueError:
        return False


def _read(path: PathLike) -> str:
    if Path(path).expanduser().stat().st_size > MAX_BYTES:
        raise FileFormatError(f"{path} is larger than the limit of {MAX_BYTES / 1e6:g} MB")
    try:
        return read_text(path, MAX_BYTES)
    except FileFormatError:  # only comments hold other letters than ASCII, and they come in any code page
        return read_text(path, MAX_BYTES, "latin-1").removeprefix("ï»¿")
