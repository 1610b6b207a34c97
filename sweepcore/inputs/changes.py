"""What the top of a call changes in all the entries of a list, and in the layouts that placed them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from sweepcore.inputs.parameters import Input

Entry = dict[str, Input]  # a wire or a bar, by its declared fields
SIZE_UNITS = ("m", "m^2")  # of the fields that bear on where a wire lies


class Changes:
    """`replaced` has the names of those that were used, each with the values that it took the place of."""

    def __init__(self, shared: Mapping[str, Input], fields: Mapping[str, Any], listed: Sequence[Entry] = ()) -> None:
        self._fields = {name: change for name, change in shared.items() if name in fields}
        self._layout_sizes = {name: change for name, change in shared.items() if name not in fields}
        self._laid_out: dict[Any, Any] = {}
        self.sizes = [name for name, change in shared.items() if change.parameter.units in SIZE_UNITS]
        self.replaced: dict[str, list[Input]] = {}
        self.left_behind = False  # whether an enclosing radius that cannot follow was met
        self.edited: set[str] = set()  # sizes in which a wire differs from the one that its layout placed
        self._declared = fields
        self._listed = [dict(entry) for entry in listed]  # as they were given

    def of_entry(self, entry: Entry) -> Entry:
        """The entry where its layout now puts it, and with each changed field that it has."""
        changed = self._followed(entry)
        for name, change in self._fields.items():
            if self._has_field(entry, change):
                self.replaced.setdefault(name, []).extend([entry[name]] if name in entry else [])
                changed[name] = change
        return changed

    def of_layout(self, sizes: Entry) -> Entry:
        """The arguments of a layout, with each changed one that it was given."""
        replaced = {name: change for name, change in self._layout_sizes.items() if name in sizes}
        for name in replaced:
            self.replaced.setdefault(name, []).append(sizes[name])
        return self._followed(sizes) | replaced

    def once(self, work: Callable[["Changes"], Any]) -> Any:
        """All the wires of a layout ask for its positions, which are worked out only for the first."""
        if work not in self._laid_out:
            self._laid_out[work] = work(self)
        return self._laid_out[work]

    def _followed(self, inputs: Entry) -> Entry:
        followed = dict(inputs)
        for name, given in inputs.items():
            if given.origin and self.sizes:
                # A bore that followed its wires would eat into its tube's wall.
                if given.origin.is_enclosing or not given.origin.again:
                    self.left_behind = True
                else:
                    followed[name] = given.origin.again(self)
                    self._note_edits(inputs, given.origin.sizes)
        return followed

    def _note_edits(self, entry: Entry, laid_out: Mapping[str, Any]) -> None:
        for name in laid_out.keys() - self._fields.keys():
            if not np.array_equal(entry[name].data if name in entry else 0.0, laid_out[name]):
                self.edited.add(name)

    def _has_field(self, entry: Entry, change: Input) -> bool:
        """Every wire has a metal, given or not, and every jacket a material. Not every wire has a jacket."""
        field = change.parameter
        if field.name in entry:
            return not self._is_unloaded(entry[field.name], field.name)
        beside = field.beside or getattr(self._declared.get(field.partner), "beside", "")
        return beside in entry if beside else not field.optional

    def _is_unloaded(self, own: Input, field: str) -> bool:
        """Whether this is a current of 0 A among others that are not, as a neutral's is. It is not one to replace."""
        if own.parameter.units != "A" or own.data.any():
            return False
        return any(entry[field].data.any() for entry in self._listed if field in entry)
