"""A copy of the last release, for the figures that compare this checkout with it."""

import functools
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMMIT = "aeb3a5a"  # of 0.3.0
MISSING = "needs a clone with its history, or a copy of 0.3.0 in SWEEPCORE_RELEASE"


@functools.cache
def _scratch():
    """A folder that lasts until the process ends."""
    return tempfile.TemporaryDirectory()


@functools.cache
def released_source():
    """The folder that `SWEEPCORE_RELEASE` names, or else the release from git's history; None if there is neither."""
    if named := os.environ.get("SWEEPCORE_RELEASE"):
        # Without this check, the installed package would be timed against itself.
        if not Path(named, "sweepcore", "__init__.py").is_file():
            raise FileNotFoundError(f"SWEEPCORE_RELEASE = {named} holds no package sweepcore")
        return Path(named).resolve()
    folder = Path(_scratch().name)
    archive = folder / "release.zip"
    try:
        subprocess.run(["git", "archive", "-o", archive, COMMIT], cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    shutil.unpack_archive(archive, folder)
    return folder
