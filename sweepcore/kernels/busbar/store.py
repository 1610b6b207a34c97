"""What the geometries of one call have in common, so that it is worked out once."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

MOST_BYTES = 64e6
_ENTRY_BYTES = 2000  # for an entry's key and Python's objects
_Value = TypeVar("_Value")


def _bytes_of(value: Any) -> int:
    """The size of an array, or of all the arrays within tuples and lists."""
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, tuple | list):
        return sum(map(_bytes_of, value))
    return 0


class Store:
    """Values by their keys, for any number of threads. Beyond `MOST_BYTES`, those that were used least recently go.

    has_several_geometries: whether the call sweeps any property of its bars.
    """

    def __init__(self, has_several_geometries: bool = False) -> None:
        self.has_several_geometries = has_several_geometries
        self.bytes = 0
        # Held while small sections are solved. That is mostly Python, in which two threads only hinder each other.
        self.turn = threading.Lock()
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def fetch(self, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        """The value of this key, which must hold all that `compute` depends on. The value must not be changed."""
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                known: _Value = self._entries[key][0]
                return known
        value = compute()
        size = _bytes_of(value) + _ENTRY_BYTES
        with self._lock:
            # One large value must not drive out all the others.
            if key not in self._entries and size < MOST_BYTES / 4:
                self._entries[key] = value, size
                self.bytes += size
            while self.bytes > MOST_BYTES:
                _, (_, freed) = self._entries.popitem(last=False)
                self.bytes -= freed
        return value
