"""The netCDF files that this process holds open, so that a writer can ask it to let go of one."""

import os
from collections import OrderedDict
from pathlib import Path
from typing import Any

from sweepcore.storage import library

_MOST_OPEN = 128
_OPEN: OrderedDict[int, tuple[Path, Any]] = OrderedDict()  # by their owner's key, the last used last


def is_open(key: int) -> bool:
    return key in _OPEN


def keep(key: int, path: Path, file: Any) -> None:
    """Hold an open file. Beyond the limit, those that have been idle longest are closed."""
    _OPEN[key] = path, file
    while len(_OPEN) > _MOST_OPEN:
        close(next(iter(_OPEN)))


def use(key: int) -> Any:
    _OPEN.move_to_end(key)
    return _OPEN[key][1]


def close(key: int) -> None:
    with library.LOCK:
        if opened := _OPEN.pop(key, None):
            opened[1].close()


def let_go(path: Path) -> None:
    """Close every handle on this file. Its readers open it again when they need it."""
    with library.LOCK:
        for key, (own_path, _) in list(_OPEN.items()):
            if os.path.realpath(own_path) == os.path.realpath(path):
                close(key)
