"""Every call into the netCDF library, which is not thread-safe and does not open every path."""

import contextlib
import ctypes
import errno
import mmap
import os
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

_Result = TypeVar("_Result")

# xarray guards only some of its calls, so all of ours hold this. Nothing may wait for another thread under it.
LOCK: Any = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK._at_fork_reinit)


def open_file(path: Path, mode: Any = "r") -> Any:
    """A `netCDF4.Dataset`, which the caller uses and closes under `LOCK`."""
    import netCDF4

    return with_path(path, lambda spelt: netCDF4.Dataset(spelt, mode), creates=mode == "w")


def open_unlocked(path: Path) -> Any:
    """The same for a file that is being written. HDF5 would lock it, and on Windows that stops the writer."""
    import netCDF4

    with path.open("rb") as file, LOCK:
        return netCDF4.Dataset("unfinished.nc", memory=mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))


def with_path(path: Path, use: Callable[[str], _Result], creates: bool = False) -> _Result:
    """`use` of the path. On Windows the library reads a name in the ANSI code page, so it may need one in ASCII."""
    with LOCK:
        try:
            return use(str(path))
        except (OSError, UnicodeError):
            if str(path).isascii():
                raise
            if creates:
                path.touch()
            with _in_ascii(path) as spelt:
                if spelt is None:
                    raise
                return use(spelt)


@contextlib.contextmanager
def _in_ascii(path: Path) -> Iterator[str | None]:
    """A relative path, Windows's short name, or a link that lasts until the file is open."""
    spellings = []
    with contextlib.suppress(ValueError, OSError):
        spellings.append(os.path.relpath(path))
    if windows := getattr(ctypes, "windll", None):
        short = ctypes.create_unicode_buffer(32768)
        windows.kernel32.GetShortPathNameW(str(path), short, len(short))
        spellings.append(short.value)
    if found := next((each for each in spellings if each and each.isascii()), None):
        yield found
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        link = os.path.join(folder, "link.nc")
        for make in (os.link, os.symlink):
            with contextlib.suppress(OSError):
                make(path, link)
        yield link if os.path.exists(link) and link.isascii() else None


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    """Guard a write, and put a cause to the library's bare "HDF error"."""
    try:
        with LOCK:
            yield
    except RuntimeError as problem:
        if "NetCDF" not in str(problem):
            raise
        free = in_bytes(shutil.disk_usage(path.parent).free)
        cause = f"the disk may be full ({free} is free)" if "HDF error" in str(problem) else "it is not valid"
        raise OSError(errno.EIO, f"cannot write the netCDF file in {path.parent}: {cause}; {problem}") from problem


def in_bytes(count: float) -> str:
    size, unit = next(
        ((size, unit) for size, unit in ((1e9, "GB"), (1e6, "MB"), (1e3, "kB")) if count >= size), (1, "bytes")
    )
    return f"{count / size:,.{0 if size == 1 else 1}f} {unit}"
