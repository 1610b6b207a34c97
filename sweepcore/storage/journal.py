"""The record of a streamed sweep's work in progress, which lies in the folder `<file>.partial`."""

import dataclasses
import json
import uuid
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sweepcore.storage import files

SUFFIX, DATA, _NAME = ".partial", "data.nc", "journal.json"


def folder_of(target: Path) -> Path:
    return target.with_name(target.name + SUFFIX)


@dataclass
class Journal:
    """Chunks are done in order, so counts tell which values are safely on the disk."""

    identity: str  # of everything that decides the file's content
    size: int  # of the data file, in bytes
    slots: dict[str, Any]  # each variable's `Slot`
    pieces: dict[str, list[int]]  # each variable's chunks have this shape
    pieces_done: dict[str, int]
    done: int = 0  # steps: chunks, or the single points of a slow model
    warning_counts: dict[str, int] = field(default_factory=dict)
    objects: dict[str, list[str]] = field(default_factory=dict)  # hashes that a user's have had during the work
    run: str = field(default_factory=lambda: uuid.uuid4().hex)  # tells this data file from a later one

    @staticmethod
    def read(folder: Path) -> "Journal | None":
        try:
            return Journal(**json.loads((folder / _NAME).read_text()))
        except (OSError, ValueError, TypeError):
            return None

    @staticmethod
    def discard(folder: Path) -> bool:
        """Whether there was one."""
        found = (folder / _NAME).exists()
        (folder / _NAME).unlink(missing_ok=True)
        return found

    def after(self, outputs: Iterable[str], warning_counts: Counter[str], steps: int) -> "Journal":
        """The journal with further steps done. It is a new one, so that an interruption cannot split it."""
        counts = self.pieces_done | {name: self.pieces_done[name] + steps for name in outputs}
        return dataclasses.replace(
            self,
            done=self.done + steps,
            pieces_done=counts,
            warning_counts=dict(Counter(self.warning_counts) + warning_counts),
        )

    def save(self, folder: Path) -> None:
        files.flush(folder / DATA)
        with files.replacing(folder / _NAME) as temporary:
            temporary.write_text(json.dumps(dataclasses.asdict(self)))
