"""Numba's cache of compiled kernels, made to hold only what the present sources compile to.

Numba's own misses edits to a callee or a table in another file. It also writes its index before the data, and reuses
the data files' names, so after a failed write or a race the index may point to other code.
"""

import contextlib
import functools
import hashlib
import logging
import pickle
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from numba.core import caching

from sweepcore.errors import tell_of_fallback

_FOLDER = Path(__file__).parent
_KERNEL_IMPORT = re.compile(rb"^from sweepcore\.kernels\.([\w.]+) import", re.MULTILINE)
_TABLE = re.compile(rb'"(\w+\.npy)"')


@functools.cache
def fingerprint(source: Path) -> str:
    """A hash of a kernel file, of the tables beside it that it loads, and of every kernel file that it imports from."""
    text = source.read_bytes()
    digest = hashlib.sha256(text)
    for table in _TABLE.findall(text):
        digest.update(source.with_name(table.decode()).read_bytes())
    for module in _KERNEL_IMPORT.findall(text):
        digest.update(fingerprint(_FOLDER / (module.decode().replace(".", "/") + ".py")).encode())
    return digest.hexdigest()


class _Files(caching.IndexDataCacheFile):
    """Each data file says what it was compiled from and for, and anything damaged counts as absent."""

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # a broken pickle may raise anything
            return {}

    def save(self, key: Any, data: Any) -> None:
        payload = self._dump(data)
        super().save(key, (self._source_stamp, key, hashlib.sha256(payload).digest(), payload))

    def load(self, key: Any) -> Any:
        with contextlib.suppress(Exception):
            stamp, own_key, checksum, payload = super().load(key)
            if (stamp, own_key, checksum) == (self._source_stamp, key, hashlib.sha256(payload).digest()):
                return pickle.loads(payload)
        return None


@functools.cache
def _announce(family: Path) -> None:
    """Once for each family. At this level Python prints it, also in a notebook, unless logging is set up."""
    logging.getLogger("sweepcore.compile").warning(
        "sweepcore: compiling the kernels that this needs; later runs reuse them"
    )


class _Cache(caching.FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._family = Path(function.__code__.co_filename).parent
        stamp = fingerprint(Path(function.__code__.co_filename))
        _replace(self, "_cache_file", _Files(self._cache_path, self._impl.filename_base, stamp))

    def load_overload(self, *signature: Any, **named: Any) -> Any:
        compiled = None
        with _or_uncached():
            compiled = super().load_overload(*signature, **named)
        if compiled is None:
            _announce(self._family)
        return compiled

    def save_overload(self, *compiled: Any, **named: Any) -> None:
        with _or_uncached():
            super().save_overload(*compiled, **named)


@contextlib.contextmanager
def _or_uncached() -> Iterator[None]:
    try:
        yield
    except OSError:
        pass  # a full disk costs only the next run's compiling
    except (AttributeError, TypeError):
        tell_of_fallback("Numba")


def _replace(owner: object, name: str, value: object) -> None:
    """Raises `AttributeError` if Numba no longer has it, since ours would then be ignored."""
    getattr(owner, name)
    setattr(owner, name, value)


def attach_cache(dispatcher: object, function: Callable[..., Any]) -> None:
    _replace(dispatcher, "_cache", _Cache(function))
