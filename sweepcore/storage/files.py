"""Replacing a file atomically."""

import contextlib
import errno
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from pathlib import Path

from sweepcore.errors import ParameterError
from sweepcore.storage import handles

PathLike = str | os.PathLike[str]
RESULT_SUFFIXES = (".nc", ".csv")
FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
DRAWING_SUFFIXES = (*FIGURE_SUFFIXES, ".html")

_PAUSES = (0, 0.05, 0.2, 0.75, 0)  # seconds


def destination(path: PathLike) -> Path:
    """Where a write to `path` lands, or an error that says why it cannot."""
    target = Path(os.path.realpath(Path(path).expanduser()))
    if target.is_dir():
        raise IsADirectoryError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: the folder {target.parent} does not exist")
    return target


def check_suffix(path: PathLike, allowed: tuple[str, ...]) -> None:
    if Path(path).suffix.lower() not in allowed:
        raise ParameterError(f"cannot write {path}: the name must end in {' or '.join(allowed)}")


def flush(path: Path) -> None:
    """Wait until the file is on the disk."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def move_into_place(finished: Path, target: Path) -> None:
    flush(finished)
    with contextlib.suppress(FileNotFoundError):
        shutil.copymode(target, finished)
    _replace(finished, target)


def check_replaceable(target: Path) -> None:
    """Fail now, and not after the work, if the file is held open. Renaming it to itself changes nothing."""
    with contextlib.suppress(FileNotFoundError):
        _replace(target, target)


def _replace(source: Path, target: Path) -> None:
    """Windows renames no file that is open. Our own readers let go, and a virus scanner does so in a moment."""
    for pause in _PAUSES:
        try:
            os.replace(source, target)
            return
        except PermissionError:
            handles.let_go(source)
            handles.let_go(target)
            time.sleep(pause)
    raise PermissionError(
        errno.EACCES, "it is open in another program, or protected; close it and try again", str(target)
    )


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A temporary path with the same suffix, which becomes `path` only if the block succeeds."""
    target = destination(path)
    temporary = target.with_name(f".{uuid.uuid4().hex[:12]}.tmp{Path(path).suffix}")
    try:
        yield temporary
        move_into_place(temporary, target)
    except OSError as problem:
        if problem.filename and Path(os.fsdecode(problem.filename)) == temporary:
            problem.filename = os.fspath(path)
        raise
    finally:
        temporary.unlink(missing_ok=True)
