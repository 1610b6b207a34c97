"""What a Touchstone file says before its data: the option line, and the keywords of version 2."""

import math
import re
from dataclasses import dataclass, field

from sweepcore.errors import brief
from sweepcore.inputs.touchstone.lines import Line, Source

MAX_PORTS = 128
_MOST_WORDS = 20 * MAX_PORTS  # in a line of the header
_UNIT_EXPONENTS = {"hz": 0, "khz": 3, "mhz": 6, "ghz": 9, "thz": 12}
_OPTIONS = {"unit": tuple(_UNIT_EXPONENTS), "kind": ("s", "y", "z", "h", "g"), "format": ("ma", "db", "ri")}
_OPTION_OF = {word: option for option, words in _OPTIONS.items() for word in words}
_KEYWORD = re.compile(r"\[([^\]]*)\](.*)")
_MODE = re.compile(r"s[0-9]{1,4}|[dc][0-9]{1,4},[0-9]{1,4}")


@dataclass(frozen=True)
class Options:
    """The option line, with the specification's defaults."""

    unit: str = "ghz"
    kind: str = "s"
    format: str = "ma"
    references: tuple[complex, ...] = (50,)  # in ohm: one for all ports, or one for each

    @property
    def unit_exponent(self) -> int:
        return _UNIT_EXPONENTS[self.unit]


@dataclass(frozen=True)
class Mode:
    """A row of a mixed-mode matrix: "s" for a single port, or a pair's "d" or "c" mode. Ports count from 0."""

    kind: str
    ports: tuple[int, ...]


@dataclass
class Header:
    version: int = 1
    options: Options = field(default_factory=Options)
    ports: int = 0  # or 0 while only the file's name or its data can tell
    frequencies: int = 0  # or 0 if the file does not say
    references: tuple[complex, ...] = ()  # those of [Reference], which replace the option line's
    matrix_format: str = "full"
    two_port_order: str = ""
    modes: tuple[Mode, ...] = ()
    comments: list[str] = field(default_factory=list)
    places: dict[str, int] = field(default_factory=dict)  # the line of each keyword, and of "#"


def read_header(source: Source) -> Header:
    """Read up to the first line of data."""
    header = Header()
    for line in source:
        if not line.content:
            header.comments.append(line.comment)
        elif line.content.startswith("#"):
            read_option_line(source, line, header)
        elif not line.content.startswith("["):
            source.put_back(line)
            break
        elif keyword_of(line) == "network data":
            break
        else:
            _read_keyword(source, line, header)
    return header


def keyword_of(line: Line) -> str:
    """In lower case and with single spaces, or nothing if the line has none."""
    match = _KEYWORD.match(line.content)
    return " ".join(re.split(r"[\s_-]+", match[1].strip().lower())) if match else ""


def read_option_line(source: Source, line: Line, header: Header) -> None:
    """Only the first one counts."""
    if "#" not in header.places:
        header.options = _options(source, line)
        header.places["#"] = line.number
    elif _options_or_none(source, line) not in (None, header.options):
        source.warn(line.number, f"this option line differs from that in line {header.places['#']}, and is ignored")


def _options_or_none(source: Source, line: Line) -> Options | None:
    """Some programs begin their remarks with # too."""
    try:
        return _options(source, line) if line.content.strip("#") else None
    except ValueError:
        return None


def _options(source: Source, line: Line) -> Options:
    """The options may come in any order, and each may be left out."""
    text = re.sub(r"\br\s*=?\s*(?=[0-9.(+])", "r ", line.content[1:].lower())
    stated: dict[str, str] = {}
    references: list[complex] = []
    follows_r = False
    for word in text.split(maxsplit=_MOST_WORDS):
        if follows_r and (impedance := _impedance(word)) is not None:
            references.append(impedance)
            continue
        follows_r = word == "r"
        if word in ("r", "ohm", "ohms"):
            continue
        if not (option := _OPTION_OF.get(word)):
            raise source.fault(line.number, f'{brief(word)} is no option; write them as in "# MHz S DB R 50"')
        if stated.setdefault(option, word) != word:
            raise source.fault(line.number, f"the option line has both {stated[option].upper()} and {word.upper()}")
    return Options(**stated, references=tuple(references) or Options.references)


def _impedance(word: str) -> complex | None:
    """The specification has only real ones, but scikit-rf writes (50+0j)."""
    try:
        impedance = complex(word.replace(",", "."))
    except ValueError:
        return None
    return impedance if math.isfinite(impedance.real) and math.isfinite(impedance.imag) else None


def _read_keyword(source: Source, line: Line, header: Header) -> None:
    keyword = keyword_of(line)
    if keyword in header.places:
        raise source.fault(line.number, f"this keyword stands in line {header.places[keyword]} already")
    header.places[keyword] = line.number
    argument = line.content.partition("]")[2].strip().lower()
    match keyword:
        case "version":
            header.version = int(_choice(source, line, argument, ("2.0", "2.1", "2", "1.0", "1.1"))[0])
        case "number of ports":
            header.ports = _count(source, line, argument)
            check_port_count(source, line.number, header.ports)
        case "number of frequencies":
            header.frequencies = _count(source, line, argument)
        case "two port data order":
            header.two_port_order = _choice(source, line, argument, ("12_21", "21_12"))
        case "matrix format":
            header.matrix_format = _choice(source, line, argument, ("full", "lower", "upper"))
        case "reference":
            header.references = tuple(source.numbers(line.number, _one_for_each_port(source, line, argument, header)))
        case "mixed mode order":
            header.modes = _modes(source, line, _one_for_each_port(source, line, argument, header))
        case "begin information":
            skip_information(source, line)
        case "number of noise frequencies":
            pass
        case _:
            raise source.fault(line.number, f"{brief(line.content)} is no keyword that may stand before the data")


def check_port_count(source: Source, line: int, ports: int) -> None:
    if ports > MAX_PORTS:
        raise source.fault(line, f"the file has more than the limit of {MAX_PORTS} ports")


def skip_information(source: Source, start: Line) -> None:
    if not any(keyword_of(line) == "end information" for line in source):
        raise source.fault(start.number, "[Begin Information] has no [End Information]")


def _choice(source: Source, line: Line, argument: str, choices: tuple[str, ...]) -> str:
    if argument not in choices:
        raise source.fault(line.number, f"{brief(line.content)} must end in {' or '.join(choices)}")
    return argument


def _count(source: Source, line: Line, argument: str) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", argument[:100]):
        raise source.fault(line.number, f"{brief(line.content)} must end in a whole number above 0")
    return int(argument)


def _one_for_each_port(source: Source, start: Line, argument: str, header: Header) -> str:
    """A keyword's values, which may go on over the lines after it."""
    if not header.ports:
        raise source.fault(start.number, "[Number of Ports] must come before this keyword")
    words = argument.split()
    for line in source:
        if len(words) >= header.ports or line.content.startswith(("[", "#")):
            source.put_back(line)
            break
        words += line.content.lower().split()
    if len(words) != header.ports:
        raise source.fault(
            start.number, f"this keyword needs a value for each of {header.ports} ports, not {len(words)}"
        )
    return " ".join(words)


def _modes(source: Source, line: Line, text: str) -> tuple[Mode, ...]:
    modes = []
    for word in text.split():
        if not _MODE.fullmatch(word):
            raise source.fault(line.number, f"{brief(word)} is no mode; write them as in D1,2 C1,2 S3")
        modes.append(Mode(word[0], tuple(int(port) - 1 for port in word[1:].split(","))))
    differential = sorted(sorted(mode.ports) for mode in modes if mode.kind == "d")
    common = sorted(sorted(mode.ports) for mode in modes if mode.kind == "c")
    ports = sorted(port for mode in modes if mode.kind != "c" for port in mode.ports)
    if differential != common or ports != list(range(len(modes))):
        raise source.fault(line.number, "each port must be single, or in one pair that has both a D and a C mode")
    return tuple(modes)
