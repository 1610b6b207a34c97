"""Write the manual's tables and the signatures that editors show, from the models' declarations."""

import re
from pathlib import Path

from sweepcore.engine.describe import signature, tables
from sweepcore.engine.registry import BUILT_IN

ROOT = Path(__file__).parents[1]
_STUB_HEAD = """# Written by tools/document_models.py.
from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr
"""


def _markdown(match: re.Match[str]) -> str:
    parts = []
    for header, *rows in tables(BUILT_IN[match[1]]):
        cells = [header, ["---"] * len(header), *([f"`{name}`", *rest] for name, *rest in rows)]
        parts.append("\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in cells))
    return "\n\n".join([f"<!-- model: {match[1]} -->", *parts, "<!-- end -->"])


def _stub() -> str:
    text = _STUB_HEAD
    for name, model in BUILT_IN.items():
        text += f"\ndef {name}(\n    *,\n"
        for key, parameter in signature(model).parameters.items():
            kind = "Sequence[Mapping[str, Any]] | None" if hasattr(model.inputs.get(key), "fields") else "Any"
            default = "" if parameter.default is parameter.empty else " = " + repr(parameter.default).replace("'", '"')
            text += f"    {key}: {kind}{default},\n"
        text += f') -> xr.Dataset:\n    """{model.summary}"""\n'
    return text


def generated() -> dict[Path, str]:
    """The text that each file should have."""
    pattern = re.compile(r"<!-- model: (\w+) -->.*?<!-- end -->", re.DOTALL)
    pages = {page: pattern.sub(_markdown, page.read_text(encoding="utf-8")) for page in ROOT.glob("docs/*.md")}
    return pages | {ROOT / "sweepcore/_calls.pyi": _stub()}


if __name__ == "__main__":
    for path, content in generated().items():
        path.write_text(content, encoding="utf-8")
