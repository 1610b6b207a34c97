"""Write the manual's tables and the signatures that editors show, from the models' declarations."""

import re
from pathlib import Path

import sweepcore
from sweepcore.declaration import Entries, Model
from sweepcore.declaration.describe import LIMITS, shared_names, signature, tables
from sweepcore.declaration.registry import find_model
from sweepcore.models import MODELS

ROOT = Path(__file__).parents[1]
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
        if isinstance(model.inputs.get(name), Entries):
            default = None  # its fields may be given by their flat names instead
        ending = "" if default is parameter.empty else " | None = None" if default is None else f" = {default!r}"
        lines.append(f"    {name}: {_type(model, name)}{ending},".replace("'", '"'))
    if any(isinstance(parameter, Entries) for parameter in model.parameters):
        lines.append("    **fields: Sweepable,")
    return "\n".join([*lines, ") -> xr.Dataset:", f'    """{model.summary}"""\n'])


def _stub() -> str:
    exports = "".join(f"from sweepcore.{home} import {name} as {name}\n" for name, home in sweepcore._HOMES.items())
    return "\n".join([_STUB_HEAD + exports, "__version__: str\n", *map(_function, MODELS)])


def generated() -> dict[Path, str]:
    """The text that each file should have."""
    pattern = re.compile(r"<!-- model: (\w+) -->.*?<!-- end -->", re.DOTALL)
    pages = {page: pattern.sub(_markdown, page.read_text(encoding="utf-8")) for page in ROOT.glob("docs/*.md")}
    return pages | {ROOT / "sweepcore/__init__.pyi": _stub()}


if __name__ == "__main__":
    for path, content in generated().items():
        path.write_text(content, encoding="utf-8")
