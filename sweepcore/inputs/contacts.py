"""Wires that touched as they were listed, and that a changed size leaves apart.

A layout lays its wires out again. A copy of them that has forgotten its layout keeps the old positions, and looks no
different. So does a wire whose own size is changed by its flat name.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sweepcore.declaration import Entries
from sweepcore.errors import warn
from sweepcore.inputs.changes import Entry
from sweepcore.inputs.dimensions import Arithmetic

_CONTACT = 1e-4  # of the distance between two centres, which leaves room for the rounded digits of a table
_CENTRE = ("x", "y")


def warn_of_parted(
    entries: Entries, listed: Sequence[Entry], overridden: Sequence[Entry], resolved: Sequence[Entry], is_resized: bool
) -> None:
    """Each argument has one entry for each wire.

    listed: the fields as the call gives them, before anything that it gives for the whole list.
    overridden: the fields of the list that flat names have replaced.
    resolved: the fields that are computed with.
    is_resized: whether the call changes a size for the whole list.
    """
    unplaced = set()
    for index, (wire, old_fields) in enumerate(zip(listed, overridden, strict=True)):
        if not {*_CENTRE, "radius"} <= resolved[index].keys():  # a list of something else, or one that is only drawn
            return
        has_lost_layout = is_resized and not (wire["x"].origin and wire["y"].origin)
        if has_lost_layout or old_fields:
            unplaced.add(index)
    if not unplaced:
        return

    before = [wire | old_fields for wire, old_fields in zip(listed, overridden, strict=True)]
    moved_by_hand = {index for index, old_fields in enumerate(overridden) if not old_fields.keys().isdisjoint(_CENTRE)}
    for first, second in _touching(entries, before):
        if unplaced.isdisjoint((first, second)) or moved_by_hand & {first, second}:
            continue
        arithmetic = Arithmetic([*resolved[first].values(), *resolved[second].values()])
        if np.any(_gap(entries, arithmetic.sizes(resolved[first]), arithmetic.sizes(resolved[second])) > _CONTACT):
            warn(
                f"{entries.name} {first + 1} and {second + 1} touched as they were listed, and the changed size parts "
                "them, since they keep their positions. To keep them touching, give the new size to sc.row or sc.ring. "
                f"If the gap is meant, give the size in the list of {entries.name} itself"
            )
            return


def _touching(entries: Entries, listed: Sequence[Entry]) -> list[tuple[int, int]]:
    """The pairs that touch, in the first design of any that are swept."""
    designs = list(map(_first_design, listed))
    if not all(design.keys() >= {*_CENTRE} and design.keys() & {"radius", "area"} for design in designs):
        return []
    x = np.array([design["x"] for design in designs])
    y = np.array([design["y"] for design in designs])
    outer = np.array([_outer_radius(entries, design) for design in designs])
    gaps = np.hypot(x[:, None] - x, y[:, None] - y) / (outer[:, None] + outer) - 1
    return [(first, second) for first, second in np.argwhere(abs(gaps) <= _CONTACT).tolist() if first < second]


def _first_design(entry: Entry) -> dict[str, Any]:
    return {name: given.data.flat[0] for name, given in entry.items()}


def _gap(entries: Entries, one: Mapping[str, Any], other: Mapping[str, Any]) -> Any:
    """As a share of the distance at which the two would touch."""
    distance = np.hypot(one["x"] - other["x"], one["y"] - other["y"])
    return distance / (_outer_radius(entries, one) + _outer_radius(entries, other)) - 1


def _outer_radius(entries: Entries, wire: Mapping[str, Any]) -> Any:
    return entries.reach([{**wire, **dict.fromkeys(_CENTRE, 0.0)}])
