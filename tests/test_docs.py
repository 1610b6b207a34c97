"""Every example in the manual runs, and what is generated from the declarations is current."""

import re
import shlex
from pathlib import Path

import pytest

from tools.document_models import generated

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_resolve(page, cli):
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "example"}
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        commands = []
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        elif language in ("toml", "csv"):
            Path("study.toml" if language == "toml" else "cables.csv").write_text(code, encoding="utf-8")
            commands = ["sweepcore run study.toml"] * bool(re.search(r"^model = ", code, re.MULTILINE))
        elif language == "sh":
            commands = [line for line in code.replace("\\\n", " ").splitlines() if line.startswith("sweepcore ")]
        for command in commands:
            status, _, errors = cli(*shlex.split(command, comments=True)[1:])
            assert (status, "warning" in errors) == (0, False), f"{command}: {errors}"
    for link in re.findall(r"\]\((?!http)([\w./-]+)[#)]", text):
        assert (page.parent / link).exists(), link


def test_generated_tables_and_signatures_are_current():
    for path, text in generated().items():
        assert path.read_text(encoding="utf-8") == text, "run python tools/document_models.py"
