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
from sweepcore.study.file import Study, bundled_studies, read_study
from sweepcore.study.notation import plain

ROOT = Path(__file__).parents[1]
_GALLERY_HEAD = """# Gallery

<!-- Written by tools/document_models.py. -->

These studies come with sweepcore. Each is one [study file](studies.md), which you can copy and change.
`sweepcore reproduce NAME` runs one of them, and writes all its figures; one is shown here. The first five groups are
the papers', which `sweepcore reproduce papers` runs, and the rest are examples."""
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
    if name == "interpolate":
        return "float | str"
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


def gallery_entries() -> list[list[Study]]:
    """The bundled studies in the report's order, with those together that share a heading there."""
    studies = sorted(map(read_study, bundled_studies().values()), key=lambda study: (study.position, study.name))
    first_of = {study.group: study.position for study in reversed(studies)}
    studies.sort(key=lambda study: first_of[study.group])
    return [list(entry) for _, entry in itertools.groupby(studies, lambda study: study.heading or study.name)]


def _gallery() -> str:
    parts = [_GALLERY_HEAD]
    for group, entries in itertools.groupby(gallery_entries(), lambda entry: entry[0].group):
        parts.append(f"## {group}")
        for entry in entries:
            first = entry[0]
            heading = first.heading or first.title
            description = " ".join(plain(study.description.strip()) for study in entry)
            links = ", ".join(f"[{study.name}.toml](../studies/{study.name}.toml)" for study in entry)
            text = f"{description} The {'file is' if len(entry) == 1 else 'files are'} {links}."
            parts += [f"### {heading}", textwrap.fill(text, 120, break_on_hyphens=False)]
            if first.figures:
                parts.append(f"![{heading}](images/gallery/{first.name}.png)")
    return "\n\n".join(parts) + "\n"


def generated() -> dict[Path, str]:
    """The text that each file should have."""
    pattern = re.compile(r"<!-- model: (\w+) -->.*?<!-- end -->", re.DOTALL)
    pages = {page: pattern.sub(_markdown, page.read_text(encoding="utf-8")) for page in ROOT.glob("docs/*.md")}
    return pages | {ROOT / "sweepcore/__init__.pyi": _stub(), ROOT / "docs/gallery.md": _gallery()}


if __name__ == "__main__":
    for path, content in generated().items():
        path.write_text(content, encoding="utf-8")
