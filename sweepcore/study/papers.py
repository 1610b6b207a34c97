"""What the report says of a paper beside its studies: its citation, its geometry and its misprints."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sweepcore.study.file import bundled_folder


@dataclass
class Paper:
    group: str  # the studies of this group are the paper's
    citation: str
    subject: str
    sketch: str  # as SVG
    sketch_caption: str
    misprints: dict[str, str]  # each correction, by its place


def bundled_papers() -> dict[str, Paper]:
    """By group. Each is a file in the folder `papers` of the studies, with its sketch beside it."""
    papers = [
        Paper(**_document(path), sketch=path.with_suffix(".svg").read_text(encoding="utf-8"))
        for path in sorted((bundled_folder() / "papers").glob("*.toml"))
    ]
    return {paper.group: paper for paper in papers}


def of_the_papers(studies: Mapping[str, Path]) -> list[str]:
    """The names of those bundled studies that belong to a paper."""
    groups = bundled_papers()
    return [name for name, path in studies.items() if _document(path).get("group") in groups]


def _document(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))
