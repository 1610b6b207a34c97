"""Where the package's own tables, styles and studies lie."""

import atexit
import functools
import importlib.resources
import shutil
import tempfile
from importlib.resources.abc import Traversable
from pathlib import Path


@functools.cache
def package_folder() -> Path:
    """A package that was imported from a zip is unpacked for as long as the process lasts."""
    package = importlib.resources.files("sweepcore")
    if isinstance(package, Path):
        return package
    scratch = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    _unpack(package, scratch / "sweepcore")
    return scratch / "sweepcore"


def _unpack(source: Traversable, target: Path) -> None:
    if source.is_file():
        target.write_bytes(source.read_bytes())
        return
    target.mkdir()
    for child in source.iterdir():
        _unpack(child, target / child.name)
