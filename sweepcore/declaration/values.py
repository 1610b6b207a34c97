"""A call's inputs as a model's checks see them."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweepcore.tiling import Region, cut

Arrays = Mapping[str, NDArray[Any]]


class Renamed(Arrays):
    """Some arrays under other names. Each is fetched only when it is used."""

    def __init__(self, arrays: Arrays, names: Mapping[str, str]) -> None:
        self._arrays, self._names = arrays, names

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._arrays[self._names[name]]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class Watched(Arrays):
    """Some arrays, or one region of them. `read` has the names of those that were fetched, in whichever way."""

    def __init__(self, arrays: Arrays, region: Region | None = None) -> None:
        self._arrays, self._region = arrays, region
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> NDArray[Any]:
        array = self._arrays[name]
        self.read.add(name)
        return array if self._region is None else cut(array, self._region)

    def __contains__(self, name: object) -> bool:
        return name in self._arrays

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)


@dataclass(frozen=True)
class Values:
    """Inputs in SI by their flat names, such as `wire1_x`.

    Each array has one axis for every dimension of the grid, of length 1 where it does not vary, so NumPy
    broadcasts them against each other. An optional input that was not given is absent, as is an empty list.
    """

    arrays: Arrays
    lists: Mapping[str, list[dict[str, str]]]  # for each entry, the flat name of each field
    defaulted: frozenset[str] = frozenset()  # the flat names that the call left to their defaults
    insulators: tuple[str, ...] = ()  # the arrays that hold the names of insulators
    gaps: tuple[tuple[str, str], ...] = ()  # each input that has gaps, with the array that marks them
    typed_lengths: tuple[tuple[str, int], ...] = ()  # each list's, with the empty last entries that `lists` lacks

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.arrays[name]

    def __contains__(self, name: str) -> bool:
        """Whether the call has this input or list; for "wires.phase", whether any entry has that field."""
        return name in self.arrays or name in self.lists or name in self._fields

    @cached_property
    def _fields(self) -> set[str]:
        return {f"{name}.{field}" for name, entries in self.lists.items() for field in set().union(*entries)}

    def has_only(self, known: Collection[str], among: Iterable[str]) -> bool:
        """Whether a shortcut that handles the `known` inputs may stand in for a stage that reads those `among`."""
        return all(name in known for name in among if name in self)

    def entries(self, name: str) -> list[Arrays]:
        """The entries of a list, each a mapping from field to array; a label is an array of one string."""
        return [Renamed(self.arrays, entry) for entry in self.lists.get(name, [])]

    def uses(self, *methods: str) -> NDArray[np.bool_]:
        """Where one of these methods is in use."""
        used = np.zeros(self.arrays["method"].shape, bool)
        for method in methods:
            used |= self.arrays["method"] == method
        return used

    def within(self, region: Region) -> "Values":
        return replace(self, arrays={name: cut(array, region) for name, array in self.arrays.items()})
