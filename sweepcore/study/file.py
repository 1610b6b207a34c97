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
from sweepcore.engine.sweep import read_accuracy
from sweepcore.errors import FileFormatError, ParameterError
from sweepcore.inputs.names import changed
from sweepcore.storage.text import read_text
from sweepcore.study.claims.claim import Claim, read_claims
from sweepcore.study.figure_keys import read_figures
from sweepcore.study.keys import Keys, check_keys
from sweepcore.study.notation import Notation, read_notation
from sweepcore.study.parameters import beside, parameters_from, tables_named
from sweepcore.study.published import check_published
from sweepcore.study.questions import TABLES, Questions, read_questions
from sweepcore.study.tables import read_layouts
from sweepcore.study.timings import Timing, read_timings

FORMAT_VERSION = 1
MAX_BYTES = 1_000_000
MAX_VARIANTS = 24
MAX_KEY_PARTS = 16  # the parser's memory grows as the square of their number

_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])[ \t]*+(?:{_KEY_PART}[ \t]*+\.[ \t]*+){{{MAX_KEY_PARTS}}}", re.MULTILINE)

STUDY_KEYS: Keys = {
    **dict.fromkeys(["title", "description", "model", "designs", "group", "heading", "verdict"], str),
    **dict.fromkeys(["outputs", "figures", "claims", "published", "timings", "tables", "expected_warnings"], list),
    **dict.fromkeys(["format", "position"], int),
    "interpolate": (int, float, str),
    **dict.fromkeys(["parameters", "variants", "labels", "multiples_of", *TABLES], dict),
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
    claims: list[Claim]
    published: list[dict[str, Any]]
    timings: list[Timing]
    tables: list[dict[str, Any]]  # the layouts of published values and timings
    leads_with_tables: bool  # whether the file has them before its figures, as the report then does
    notation: Notation
    sources: list[Path]  # the study file and the tables that it names
    text: str  # of the study file, as it was when it was read
    variants: dict[str, dict[str, Any]]  # each one's changes to the parameters
    group: str  # in the report
    heading: str
    position: int
    verdict: str
    expected_warnings: list[str]
    questions: Questions
    interpolate: float  # the relative error to which its sweep may be interpolated, or 0

    @property
    def path(self) -> Path:
        return self.sources[0]

    @property
    def featured(self) -> dict[str, str]:
        """The heading of each figure that also stands at the top of the report."""
        return {name: figure["featured"] for name, figure in self.figures.items() if "featured" in figure}

    @property
    def copy_file(self) -> str:
        return f"study_files/{self.name}.toml"

    @property
    def result_file(self) -> str:
        return f"{self.name}.nc"

    def figure_file(self, figure: str) -> str:
        return f"{self.name}_{figure}.png"

    def figure_data_file(self, figure: str) -> str:
        """For a figure that has a sweep of its own."""
        return f"{self.name}_{figure}.nc"


def bundled_folder() -> Path:
    """The studies lie in the package once installed, and beside it in a checkout."""
    package = package_folder()
    return package / "studies" if (package / "studies").is_dir() else package.parent / "studies"


def bundled_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled_folder().glob("*.toml"))}


def read_study(path: Path) -> Study:
    with faults_of(path):
        text = read_text(path, MAX_BYTES)
        return _study(_parsed(text, path), path, text)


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
    return _parsed(read_text(path, MAX_BYTES), path)


def _parsed(text: str, path: Path) -> dict[str, Any]:
    text = text.replace("\u00a0", " ")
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


def _study(document: dict[str, Any], path: Path, text: str) -> Study:
    check_keys(document, STUDY_KEYS, "the study", required=("model",))
    model = find_model(document["model"])
    parameters, sources = stated_parameters(model, document, path)
    published = document.get("published", [])
    for number, entry in enumerate(published, 1):
        check_published(entry, f"published value {number}")
    timings = read_timings(document.get("timings", []), path.parent)
    tables_asked_for = [entry.get("table", "") for entry in published] + [timing.table for timing in timings]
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
        claims=read_claims(document.get("claims", []), published),
        published=published,
        timings=timings,
        tables=read_layouts(document.get("tables", []), tables_asked_for),
        leads_with_tables=[key for key in document if key in ("tables", "figures")][:1] == ["tables"],
        notation=read_notation(document),
        sources=sources,
        text=text,
        variants={name: parameters_from(model, changes, path.parent) for name, changes in variants.items()},
        group=document.get("group", ""),
        heading=document.get("heading", ""),
        position=document.get("position", 100),
        verdict=document.get("verdict", ""),
        expected_warnings=list(map(str, document.get("expected_warnings", []))),
        questions=read_questions(document),
        interpolate=read_accuracy(document.get("interpolate")),
    )
