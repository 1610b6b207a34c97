import logging

import pytest
import typer  # noqa: F401  The oldest Typer warns on import, which must not fall to a test that forbids warnings.
from hypothesis import settings

from sweepcore.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")
# Which test meets an empty cache is a matter of chance. The notice has tests of its own, in other processes.
logging.getLogger("sweepcore.compile").disabled = True


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail a test that would skip for want of a program.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"--no-skips: {report.longrepr[-1]}"
    return report


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs the command line in a temporary folder, and returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        return stop.value.code, *capsys.readouterr()

    return run
