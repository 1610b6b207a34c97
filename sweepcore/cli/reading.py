"""From a command's words to parameters, targets and selections."""

import contextlib
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from sweepcore.calls.designs import read_designs
from sweepcore.declaration import Entries, Model, Parameter
from sweepcore.errors import ParameterError, brief, warn
from sweepcore.inputs.conversion import to_units
from sweepcore.inputs.entries import read_entries
from sweepcore.inputs.names import changed, find, locate
from sweepcore.inputs.selection import select, words_of
from sweepcore.study.parameter_files import read_parameter_file


def targets(model: Model, words: Sequence[str]) -> dict[str, Any]:
    """OUTPUT=VALUES words, where commas make a list."""
    return {name: _listed(model.find_output(name).as_parameter, text) for name, text in pairs(words).items()}


def further_values(model: Model, words: Sequence[str] | None) -> dict[str, Any]:
    """NAME=VALUES words for an extension, where a name may also be that of a layout's dimension."""
    further = {}
    for name, text in pairs(words).items():
        located = find(model, name)
        further[name] = _listed(located.parameter if located else Parameter(name, "1"), text)
    return further


def listed_names(words: Sequence[str] | None) -> list[str] | None:
    return [name.strip() for word in words for name in word.split(",")] if words else None


def pairs(words: Sequence[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for word in words or ():
        name, equals, text = (part.strip() for part in word.partition("="))
        if not (name and equals):
            raise ParameterError(f"{brief(word)} is not NAME=VALUES; write a unit without a space, as in spacing=20mm")
        if name in found:
            raise ParameterError(f"{name} is given twice")
        found[name] = text
    return found


def several_pairs(words: Sequence[str] | None) -> dict[str, str]:
    """Like `pairs`, where one word may hold several with commas between."""
    return pairs([pair for word in words or () for pair in re.split(r",(?=\s*\w+=)", word)])


def selection(dataset: xr.Dataset, at: Sequence[str] | None) -> xr.Dataset:
    """The points that `--at` picks."""
    return select(dataset, choices(dataset, at))


def choices(dataset: xr.Dataset, at: Sequence[str] | None) -> dict[str, Any]:
    """NAME=VALUE words as `select` takes them. A comma parts two values, unless it is within a result's name."""
    wanted: dict[str, Any] = {}
    for name, text in several_pairs(at).items():
        known = set(words_of(dataset[name])) if name in dataset.coords and "," in text else set()
        parts, items = text.split(","), []
        while parts:
            length = next((n for n in range(len(parts), 1, -1) if ",".join(parts[:n]).strip() in known), 1)
            items.append(",".join(parts[:length]).strip())
            del parts[:length]
        wanted[name] = items if len(items) > 1 else items[0]
    return wanted


def converted(dataset: xr.Dataset, units: Sequence[str] | None) -> xr.Dataset:
    """The result in the units that `--units` names, one to an option or with commas between."""
    return to_units(dataset, **several_pairs(units)) if units else dataset


def protect(inputs: Iterable[Path | str | None], outputs: Iterable[Path | str | None]) -> None:
    """Refuse to write over a file that the command reads, however either path is spelt."""
    read = [Path(path).expanduser() for path in inputs if path]
    for output in (path for path in outputs if path):
        for source in read:
            with contextlib.suppress(OSError):
                if os.path.samefile(source, os.path.realpath(Path(output).expanduser())):
                    raise ParameterError(f"{output} would overwrite the input {source}; choose another name")


def _listed(parameter: Parameter, text: str) -> str | list[str]:
    name = parameter.name
    if "," not in text:
        return text
    if re.search(r"(?<![0-9.])[1-9][0-9]{0,2},0[0-9]{2}(?![0-9.])", text):
        raise ParameterError(f"{name}={text}: a comma parts the values of a list; write numbers as 1000 or 1.05")
    pair = re.fullmatch(r"(-?[0-9]+),([0-9]+)([^0-9.,:][^,:]*)?", text)
    if pair and _is_one_number(parameter, *pair.groups("")):
        whole, rest, unit = pair.groups("")
        thousands = f" or {whole}{rest}{unit}" if len(rest) == 3 else ""
        warn(
            f"{name}={text} is read as two values, {whole} and {rest}{unit}. "
            f"For one number write {whole}.{rest}{unit}{thousands}; for two, {whole}.0,{int(rest)}.0{unit}"
        )
    return [item.strip() for item in text.split(",")]


def _in_groups(text: str, size: int) -> list[list[str]]:
    """Words with commas between, so many to an entry: a,b,c,d are two pairs."""
    words = [word.strip() for word in text.split(",")]
    return [words[start : start + size] for start in range(0, len(words), size)]


def _is_one_number(parameter: Parameter, whole: str, rest: str, unit: str) -> bool:
    """Whether two whole numbers would be an odd list, unlike 1,3 or 50,60, and so hold a decimal comma."""
    first, second = abs(int(whole[:20])), int(rest[:20])
    if len(rest) > 1 and rest.startswith("0"):
        return True
    if parameter.quantity == "permittivity":
        return first < 10 and (first > 1 or second >= 10)
    if not first:  # 0,50 Hz is a list, but 0 is no value for most sizes, and not worth sweeping for others
        return parameter.above >= 0 or parameter.quantity in ("loss_tangent", "diameter", "thickness")
    if parameter.kind == "integer" or parameter.quantity == "permeability":
        return False
    if parameter.units == "Hz" and unit and first >= 10:  # 50,1MHz
        return False
    falls = 0 < second <= first and len(rest) == 1
    return falls or (first < 10 and (bool(unit) or (len(rest) == 3 and second != 100)))


@dataclass
class Sources:
    """Where a command's parameters come from. Typed values replace those of a file."""

    values: Sequence[str] | None
    file: Path | None = None
    designs: Path | None = None
    encoding: str | None = None
    sheet: str | None = None

    def read(self, model: Model) -> tuple[dict[str, Any], list[Path | str]]:
        """The parameters, and the files that they come from. A list of conductors may name its table."""
        parameters: dict[str, Any] = {}
        files: list[Path | str] = []
        # They are meant for the table of designs if there is one, and else for the lists.
        options = {} if self.designs else {"encoding": self.encoding, "sheet": self.sheet}
        for name, text in pairs(self.values).items():
            entries = model.inputs.get(name)
            if isinstance(entries, Entries) and entries.is_of_labels and "," in text:
                parameters[name] = _in_groups(text, len(entries.in_order))
            elif isinstance(entries, Entries):
                parameters[name] = read_entries(text, entries, **options)
                files.append(text)
            else:
                parameters[name] = _listed(locate(model, name).parameter, text)
        if any(options.values()) and not files:
            raise ParameterError(
                "--sheet and --encoding apply to --designs or a list such as wires=FILE; none is given"
            )
        if self.designs:
            parameters = changed(model, read_designs(self.designs, model, self.encoding, self.sheet), parameters)
            files.append(self.designs)
        if self.file:
            stored, sources = read_parameter_file(self.file, model)
            parameters = changed(model, stored, parameters)
            files += sources
        return parameters, files
