"""Compiled kernels on disk: one folder for each user, shared by all environments, and one file for each kernel.

A file's name is a hash of all that decides its code, so nothing is ever stale and no index is needed. Numba's own
cache lies beside each installation, and misses edits to a callee or a table in another file.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import compiler, serialize

from sweepcore.bundled import package_folder
from sweepcore.errors import tell_of_fallback

MOST_BYTES = 500e6  # beyond which the files that were used least recently go
_DAY = 86_400  # s
_MOST_AGE = 90 * _DAY  # since a file's last use
_LONGEST_WAIT = 180  # s, for another process that compiles the same kernel
_KERNEL_IMPORT = re.compile(rb"^from sweepcore\.kernels\.([\w.]+) import", re.MULTILINE)
_TABLE = re.compile(rb'"(\w+\.npy)"')
_OWN_FILE = re.compile(r"[0-9a-f]{40}\.(kernel|lock|[0-9a-f]{32})")

Listeners = list[Callable[[str], None]]
is_helper = False  # a process that only fills the cache, and so waits for no kernel that another is compiling


class BusyError(Exception):
    """Another process is compiling this kernel."""


@functools.cache
def folder() -> Path | None:
    """The first of the usual places that can be written to, or else one that can be read."""
    from platformdirs import user_cache_path

    chosen = getattr(numba.config, "CACHE_DIR", "")
    places = [Path(chosen) / "sweepcore"] if chosen else []
    places += [user_cache_path("sweepcore", appauthor=False), package_folder() / "kernels" / "__pycache__"]
    for place in places:
        with contextlib.suppress(OSError):
            place.mkdir(mode=0o700, parents=True, exist_ok=True)
            # A read-only image may bring all its kernels along.
            if os.access(place, os.W_OK) or any(place.glob("*.kernel")):
                return place
    return None


def is_writable() -> bool:
    return (place := folder()) is not None and os.access(place, os.W_OK)


@functools.cache
def fingerprint(source: Path) -> str:
    """A hash of a kernel file, of the tables beside it that it loads, and of every kernel file that it imports from."""
    text = source.read_bytes()
    digest = hashlib.sha256(text)
    for table in _TABLE.findall(text):
        digest.update(source.with_name(table.decode()).read_bytes())
    for module in _KERNEL_IMPORT.findall(text):
        digest.update(fingerprint(_source_of(f"sweepcore.kernels.{module.decode()}")).encode())
    return digest.hexdigest()


def _source_of(module: str) -> Path:
    return package_folder().joinpath(*module.split(".")[1:]).with_suffix(".py")


def prune(place: Path) -> None:
    """Delete what has long been unused, and the oldest beyond the size limit. Other files in the folder stay."""
    files = []
    for path in (path for path in place.iterdir() if _OWN_FILE.fullmatch(path.name)):
        with contextlib.suppress(OSError):
            files.append((path.stat().st_mtime, path.stat().st_size, path))
    kept = 0
    for used, size, path in sorted(files, reverse=True):
        kept += size
        if kept > MOST_BYTES or time.time() - used > (_MOST_AGE if path.suffix == ".kernel" else _DAY):
            path.unlink(missing_ok=True)


_prune_once = functools.cache(prune)


class _Cache:
    """What Numba's dispatcher asks of a cache. Anything damaged counts as absent."""

    def __init__(self, dispatcher: Any, place: Path, is_entry: bool, listeners: Listeners) -> None:
        function = dispatcher.py_func
        self.cache_path, self._dispatcher, self._is_entry = place, dispatcher, is_entry
        self._compile, self._listeners = dispatcher.compile, listeners
        self._identity = (
            *(function.__module__, function.__qualname__, fingerprint(_source_of(function.__module__)), is_entry),
            *(numba.__version__, sys.modules["llvmlite"].__version__, np.__version__, sys.version_info[:2]),
            dispatcher.targetctx.codegen().magic_tuple(),  # the processor
            [getattr(numba.config, name, None) for name in ("BOUNDSCHECK", "DEBUGINFO_DEFAULT")],
        )

    def _path(self, signature: Any) -> Path:
        key = hashlib.sha256(repr((self._identity, str(signature))).encode()).hexdigest()
        return self.cache_path / f"{key[:40]}.kernel"

    def compile(self, signature: Any) -> Any:
        """Of several processes that lack a kernel, one compiles it and the others then load it."""
        if signature in self._dispatcher.overloads or self._path(signature).exists():
            return self._compile(signature)
        for listener in list(self._listeners) if self._is_entry else ():
            listener(self._dispatcher.py_func.__name__)
        with _turn(self._path(signature).with_suffix(".lock"), waits=not (is_helper and self._is_entry)):
            return self._compile(signature)

    def load_overload(self, signature: Any, context: Any) -> Any:
        path = self._path(signature)
        try:
            data = path.read_bytes()
        except OSError:
            return None
        checksum, payload = data[:32], data[32:]
        if hashlib.sha256(path.name.encode() + payload).digest() != checksum:
            return None
        with _or_uncached():
            if time.time() - path.stat().st_mtime > _DAY:
                os.utime(path)
        with _or_uncached():
            context.refresh()
            return compiler.CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        path = self._path(signature)
        temporary = path.with_suffix(f".{uuid.uuid4().hex}")
        with _or_uncached():
            if compiled.library.has_dynamic_globals:  # addresses, which hold only in this process
                return
            payload = serialize.dumps(compiled._reduce())
            try:
                temporary.write_bytes(hashlib.sha256(path.name.encode() + payload).digest() + payload)
                os.replace(temporary, path)
            finally:
                temporary.unlink(missing_ok=True)
            _prune_once(self.cache_path)


@contextlib.contextmanager
def _turn(path: Path, waits: bool) -> Iterator[None]:
    """The system frees the lock of a process that dies. Without a lock, work is only done twice."""
    import filelock

    lock = filelock.FileLock(path)
    try:
        lock.acquire(timeout=_LONGEST_WAIT if waits else 0, poll_interval=0.02)
    except filelock.Timeout:
        if not waits:
            raise BusyError from None
    except (OSError, NotImplementedError):
        pass
    try:
        yield
    finally:
        lock.release()


@contextlib.contextmanager
def _or_uncached() -> Iterator[None]:
    try:
        yield
    except OSError:
        pass  # a full disk costs only the next run's compiling
    except (AttributeError, TypeError):
        tell_of_fallback("Numba")


def attach_cache(dispatcher: Any, is_entry: bool, listeners: Listeners) -> None:
    """`is_entry`: Python calls it, and not another kernel. Raises `AttributeError` if Numba keeps no `_cache`."""
    name = dispatcher.py_func.__qualname__
    if dispatcher._cache and "<" not in name and (place := folder()):  # a nested function's name does not identify it
        dispatcher._cache = cache = _Cache(dispatcher, place, is_entry, listeners)
        dispatcher.compile = cache.compile
