"""Reading a study file."""

from __future__ import annotations

import contextlib
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sweepcore.bundled import package_folder
from sweepcore.calls.designs import read_designs
from sweepcore.calls.registry import find_model
from sweepcore.declaration import Model
from sweepcore.errors import FileFormatError, ParameterError
from sweepcore.inputs.names import changed
from sweepcore.storage.text import read_text
from sweepcore.study.figure_keys import read_figures
from sweepcore.study.keys import Keys, check_keys
from sweepcore.study.parameters import beside, parameters_from, tables_named
from sweepcore.study.questions import TABLES, Questions, read_questions

FORMAT_VERSION = 1
MAX_BYTES = 1_000_000
MAX_VARIANTS = 24
MAX_KEY_PARTS = 16  # the parser's memory grows as the square of their number

_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])[ \t]*+(?:{_KEY_PART}[ \t]*+\.[ \t]*+){{{MAX_KEY_PARTS}}}", re.MULTILINE)

_NUMBER = (int, float)
STUDY_KEYS: Keys = {
    **dict.fromkeys(["title", "description", "model", "designs", "group", "verdict"], str),
    **dict.fromkeys(["outputs", "figures", "published", "expected_warnings"], list),
    **dict.fromkeys(["format", "position"], int),
    **dict.fromkeys(["parameters", "variants", *TABLES], dict),
}
_SELECTION: Keys = {"variable": str, "at": dict, "relative_to": dict}
_PUBLISHED: Keys = {
    **_SELECTION,
    **dict.fromkeys(["label", "unit", "erratum", "unexplained", "note"], str),
    **dict.fromkeys(["value", "corrected"], (*_NUMBER, str, list)),
    **dict.fromkeys(["tolerance", "absolute_tolerance", "within"], (*_NUMBER, str)),
}


@dataclass
class Study:
    name: str
    title: str
    description: str
    model: Model
    parameters: dict[str, Any]
    outputs: list[str] | None
    figures: dict[str, dict[str, Any]]
    published: list[dict[str, Any]]
    sources: list[Path]  # the study file and the tables that it names
    variants: dict[str, dict[str, Any]]  # each one's changes to the parameters
    group: str  # in the report
    position: int
    verdict: str
    expected_warnings: list[str]
    questions: Questions

    @property
    def result_file(self) -> str:
        return f"{self.name}.nc"

    def figure_file(self, figure: str) -> str:
        return f"{self.name}_{figure}.png"


def bundled_studies() -> dict[str, Path]:
    """The papers' studies by name. They lie in the package once installed, and beside it in a checkout."""
    package = package_folder()
    folder = package / "studies" if (package / "studies").is_dir() else package.parent / "studies"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def read_study(path: Path) -> Study:
    with faults_of(path):
        return _study(read_document(path), path)


@contextlib.contextmanager
def faults_of(path: Path) -> Iterator[None]:
    """Whatever is wrong within is told as a fault of this file."""
    try:
        yield
    except RecursionError:
        raise FileFormatError(f"{path} is nested too deeply") from None
    except tomllib.TOMLDecodeError as problem:
        hint = 'Values with units need straight quotes, as in spacing = "20 mm", and numbers a decimal point'
        raise FileFormatError(f"{path} is not valid TOML: {problem}. {hint}") from None
    except ValueError as problem:
        raise FileFormatError(problem if str(problem).startswith(str(path)) else f"{path}: {problem}") from None


def read_document(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_BYTES).replace("\u00a0", " ")
    if long := _LONG_KEY.search(text):
        line = text.count("\n", 0, long.end()) + 1
        raise FileFormatError(f"{path}, line {line}: a key has at most {MAX_KEY_PARTS} parts with dots between")
    document = tomllib.loads(text)
    found = document.get("format", FORMAT_VERSION)
    if isinstance(found, int) and found != FORMAT_VERSION:
        raise ParameterError(f"its format is {found}, and this release reads up to {FORMAT_VERSION}; upgrade sweepcore")
    return document


def stated_parameters(model: Model, document: dict[str, Any], path: Path) -> tuple[dict[str, Any], list[Path]]:
    parameters = parameters_from(model, document.get("parameters", {}), path.parent)
    sources = [path, *tables_named(document, model, path.parent)]
    if "designs" in document:
        sources.append(table := beside(path.parent, document["designs"]))
        designs = read_designs(table if table.exists() or table.suffix else document["designs"], model)
        parameters = changed(model, designs, parameters)
    return parameters, sources


def _study(document: dict[str, Any], path: Path) -> Study:
    check_keys(document, STUDY_KEYS, "the study", required=("model",))
    model = find_model(document["model"])
    parameters, sources = stated_parameters(model, document, path)
    published = document.get("published", [])
    for number, entry in enumerate(published, 1):
        check_keys(entry, _PUBLISHED, f"published value {number}", required=("variable", "value"))
    variants = document.get("variants", {})
    check_keys(variants, dict.fromkeys(variants, dict), "variants")
    if len(variants) > MAX_VARIANTS:
        raise ParameterError(f"a study has at most {MAX_VARIANTS} variants")
    return Study(
        name=path.stem,
        title=document.get("title", path.stem),
        description=document.get("description", ""),
        model=model,
        parameters=parameters,
        outputs=document.get("outputs"),
        figures=read_figures(document, published, model, path.parent),
        published=published,
        sources=sources,
        variants={name: parameters_from(model, changes, path.parent) for name, changes in variants.items()},
        group=document.get("group", ""),
        position=document.get("position", 100),
        verdict=document.get("verdict", ""),
        expected_warnings=list(map(str, document.get("expected_warnings", []))),
        questions=read_questions(document),
    )
