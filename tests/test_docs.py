"""Every example in the manual and the help runs and prints what it shows, and what is generated is current."""

import doctest
import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import sweepcore as sc
from sweepcore.cli.app import app
from tools.document_models import generated

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FUNCTIONS = [name for name in sc.__all__ if inspect.isfunction(getattr(sc, name))]
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)


def run_commands(cli, code):
    printed = ""
    for command in (line.strip() for line in code.replace("\\\n", " ").splitlines()):
        if command.startswith("sweepcore "):
            status, out, errors = cli(*shlex.split(command, comments=True)[1:])
            assert (status, "warning" in errors) == (0, False), f"{command}: {errors}"
            printed += out
    return printed


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_print_what_they_show_and_links_resolve(page, cli, capsys):
    """A block of text after an example is its output. A file's block takes the last name that the page has given."""
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "example"}
    for block in BLOCK.finditer(text):
        language, code, shown = block.groups()
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
            printed, shown = capsys.readouterr().out, shown or ""
        elif language in ("toml", "csv"):
            name = re.findall(rf"`(\w+\.{language})`", text[: block.start()])[-1]
            Path(name).write_text(code, encoding="utf-8")
            printed = run_commands(cli, f"sweepcore run {name}") if re.search("^model = ", code, re.MULTILINE) else ""
        else:
            printed = run_commands(cli, code) if language == "sh" else ""
        assert shown is None or doctest.OutputChecker().check_output(shown, printed, LOOSELY), f"{code}\n{printed}"
    for link in re.findall(r"\]\((?!http)([\w./-]+)[#)]", text):
        assert (page.parent / link).exists(), link


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", ["", *FUNCTIONS])
def test_help_explains_every_parameter_and_has_an_example(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(getattr(sc, name) if name else sc)
    headings = re.findall(r"^[\w*, ]+(?= : |$)", text.partition("Parameters\n---")[2], re.MULTILINE)
    explained = {word.strip("* ") for heading in headings for word in heading.split(",")}
    assert not name or set(inspect.signature(getattr(sc, name)).parameters) <= explained
    found = doctest.DocTestRunner(optionflags=LOOSELY).run(
        doctest.DocTestParser().get_doctest(text, {"sc": sc}, name, None, 0)
    )
    assert (found.failed, found.attempted > 0) == (0, True)


def test_each_command_has_an_example_that_runs(cli):
    examples = {
        each.callback.__name__: each.callback.__doc__.partition("Example:")[2] for each in app.registered_commands
    }
    assert all(f"sweepcore {name} " in example for name, example in examples.items())
    Path("loss.csv").write_text("frequency [MHz],attenuation [dB/100m]\n100,12\n1000,45\n")
    for name in ("sweep", "plot", "export", "solve", "fit", "optimise", "sample", "sensitivity", "extend", "models"):
        run_commands(cli, examples[name])


def test_the_reference_lists_every_public_name():
    listed = (ROOT / "docs/api.md").read_text(encoding="utf-8").split()
    assert set(sc.__all__) - set(listed) == {"__version__", "optimize"}


@pytest.mark.slow
def test_the_readme_passes_mypy(tmp_path):
    code = (block[2] for block in BLOCK.finditer(PAGES[0].read_text(encoding="utf-8")) if block[1] == "python")
    (tmp_path / "readme.py").write_text("\n".join(code), encoding="utf-8")
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", tmp_path / "readme.py"], cwd=ROOT, capture_output=True, text=True
    )
    assert checked.returncode == 0, checked.stdout


def test_generated_tables_and_signatures_are_current():
    for path, text in generated().items():
        assert path.read_text(encoding="utf-8") == text, "run python tools/document_models.py"
