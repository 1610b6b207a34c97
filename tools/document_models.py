"""Write the manual's tables, its gallery, and the signatures and the help that editors show."""

import itertools
import re
import textwrap
from pathlib import Path

import sweepcore
from sweepcore.calls.registry import find_model
from sweepcore.declaration import Entries, Model
from sweepcore.declaration.describe import LIMITS, docstring, shared_names, signature, tables
from sweepcore.models import MODELS
from sweepcore.study.file import bundled_studies, read_study

ROOT = Path(__file__).parents[1]
_GALLERY_HEAD = """# Gallery

<!-- Written by tools/document_models.py. -->

These studies come with sweepcore. Each is one [study file](studies.md), which you can copy and change.
`sweepcore reproduce NAME` runs one of them, and writes all its figures; one is shown here."""
_STUB_HEAD = """# Written by tools/document_models.py.
from collections.abc import Sequence
from typing import Literal

import xarray as xr

from sweepcore.inputs.types import Conductors, Sweepable
"""


def _markdown(match: re.Match[str]) -> str:
    parts = []
    for header, *rows in tables(find_model(match[1])):
        if header != LIMITS:
            rows = [(f"`{name}`", *rest) for name, *rest in rows]
        cells = [header, ["---"] * len(header), *rows]
        parts.append("\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in cells))
    return "\n\n".join(
        [f"<!-- model: {match[1]} -->", *parts[:1], *shared_names(find_model(match[1])), *parts[1:], "<!-- end -->"]
    )


def _type(model: Model, name: str) -> str:
    if name == "outputs":
        return "str | Sequence[str]"
    if name == "method":
        choice = f"Literal[{', '.join(repr(method.name) for method in model.methods)}]"
        return f"{choice} | Sequence[str] | xr.DataArray"
    return "Conductors" if isinstance(model.inputs.get(name), Entries) else "Sweepable"


def _function(model: Model) -> str:
    lines = [f"def {model.name}(", "    *,"]
    for name, parameter in signature(model).parameters.items():
        default = parameter.default
        if parameter.kind is parameter.VAR_KEYWORD:
            lines.append(f"    **{name}: Sweepable,")
            continue
        ending = "" if default is parameter.empty else " | None = None" if default is None else f" = {default!r}"
        lines.append(f"    {name}: {_type(model, name)}{ending},".replace("'", '"'))
    return "\n".join([*lines, ") -> xr.Dataset:", textwrap.indent(f'"""{docstring(model)}\n"""', "    "), ""])


def _stub() -> str:
    exports = "".join(f"from sweepcore.{home} import {name} as {name}\n" for name, home in sweepcore._HOMES.items())
    return "\n".join([_STUB_HEAD + exports, "__version__: str\n", *map(_function, MODELS)])


def _gallery() -> str:
    studies = sorted(map(read_study, bundled_studies().values()), key=lambda study: (study.position, study.name))
    first_of = {study.group: study.position for study in reversed(studies)}
    parts = [_GALLERY_HEAD]
    for group, members in itertools.groupby(
        sorted(studies, key=lambda study: first_of[study.group]), lambda study: study.group
    ):
        parts.append(f"## {group}")
        for study in members:
            picture = [f"![{study.title}](images/gallery/{study.name}.png)"] if study.figures else []
            link = f"The file is [{study.name}.toml](../studies/{study.name}.toml)."
            parts += [
                f"### {study.title}",
                textwrap.fill(f"{study.description.strip()} {link}", 120, break_on_hyphens=False),
                *picture,
            ]
    return "\n\n".join(parts) + "\n"


def generated() -> dict[Path, str]:
    """The text that each file should have."""
    pattern = re.compile(r"<!-- model: (\w+) -->.*?<!-- end -->", re.DOTALL)
    pages = {page: pattern.sub(_markdown, page.read_text(encoding="utf-8")) for page in ROOT.glob("docs/*.md")}
    return pages | {ROOT / "sweepcore/__init__.pyi": _stub(), ROOT / "docs/gallery.md": _gallery()}


if __name__ == "__main__":
    for path, content in generated().items():
        path.write_text(content, encoding="utf-8")
