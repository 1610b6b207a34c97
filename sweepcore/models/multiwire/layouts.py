"""Laying wires out without trigonometry: on a ring, in a row, or as a whole cable moved to its place."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Parameter
from sweepcore.declaration.aliases import with_aliases
from sweepcore.declaration.circuit import GROUND
from sweepcore.errors import ParameterError, brief, unknown
from sweepcore.inputs.arguments import listed_entries, read_fields
from sweepcore.inputs.changes import Changes, Entry
from sweepcore.inputs.dimensions import ListNames, identity
from sweepcore.inputs.origins import CopyLabel, Laid, Origin, remembering
from sweepcore.inputs.parameters import Input, read_input
from sweepcore.inputs.types import Conductors, Sweepable
from sweepcore.models import currents
from sweepcore.models.common import CENTRE
from sweepcore.models.multiwire.placement import Layout
from sweepcore.models.multiwire.wiring import COMMON_FIELDS, LAYOUT_SIZES, WIRES
from sweepcore.models.phases import PHASE, plain_label, warn_of_lookalikes

MOST_PLACED = 1000
Wire = dict[str, Any]

_FIELDS = with_aliases((*CENTRE, *COMMON_FIELDS, PHASE, *currents.fields(WIRES.prefix)))
PARAMETERS = _FIELDS | with_aliases(
    [
        Parameter("count", "1", minimum=1, maximum=MOST_PLACED, kind="integer"),
        *LAYOUT_SIZES,
        Parameter("start_angle", "rad", "angle of the first wire", r"\varphi", periodic=True),
        Parameter("angle", "rad", "angle of the layout", r"\varphi", periodic=True),
        Parameter("centre_x", "m", "centre's position", "x"),
        Parameter("centre_y", "m", "centre's height", "y"),
    ]
)


def ring(
    count: int,
    ring_radius: Sweepable | None = None,
    radius: Sweepable | None = None,
    start_angle: Sweepable = 0,
    conductivity: Sweepable | None = None,
    mu_r: Sweepable | None = None,
    *,
    centre: Sequence[Sweepable] = (0, 0),
    around: Conductors | None = None,
    cable: Conductors | None = None,
    **fields: Any,
) -> list[Wire]:
    """Lay equal wires, or copies of a cable, evenly on a circle, anticlockwise.

    Parameters
    ----------
    count : int
        The number of places.
    ring_radius : length, optional
        The circle's radius, in m or with units. By default the wires touch each other, or rest on the wires
        `around` which they lie.
    radius : length, optional
        Each wire's radius. A ``diameter`` or an ``area`` serves too.
    start_angle : angle
        The first wire's angle from the x axis, in rad or with units.
    conductivity : value or str, optional
        In S/m, or a metal's name. By default the wires are copper.
    mu_r : float, optional
        The metal's relative permeability.
    centre : pair
        The (x, y) of the middle, in m or with units.
    around : list of dict, optional
        Wires on which the ring rests.
    cable : list of dict, optional
        Wires about the origin, to copy in place of one wire. Each copy turns with its place.
    **fields
        Any further field of a wire of `multiwire`. A list becomes one dimension that all the wires share. Only a
        list for ``phase`` or ``current_phase`` serves each place in turn.

    Returns
    -------
    list of dict
        The wires, in m. Add such lists to make a cable.

    Examples
    --------
    >>> wires = sc.ring(6, radius="1 mm")
    >>> print(len(wires), round(wires[0]["x"], 6))
    6 0.002
    """
    sizes = {"ring_radius": ring_radius, "ring_diameter": fields.pop("ring_diameter", None)}
    if around is not None and any(size is not None for size in sizes.values()):
        raise ParameterError("a ring takes ring_radius or around, not both")
    fields = {"radius": radius, "conductivity": conductivity, "mu_r": mu_r} | fields
    return _copies("ring", count, sizes | {"start_angle": start_angle}, centre, cable, fields, around)


def row(
    count: int,
    pitch: Sweepable | None = None,
    radius: Sweepable | None = None,
    *,
    centre: Sequence[Sweepable] = (0, 0),
    angle: Sweepable = 0,
    cable: Conductors | None = None,
    **fields: Any,
) -> list[Wire]:
    """Lay equal wires, or copies of a cable, in a line from left to right, as in a ribbon.

    Parameters
    ----------
    count : int
        The number of places.
    pitch : length, optional
        The distance between neighbouring centres, in m or with units. By default the wires touch.
    radius : length, optional
        Each wire's radius. A ``diameter`` or an ``area`` serves too.
    centre : pair
        The (x, y) of the middle, in m or with units.
    angle : angle
        How far the row is turned anticlockwise, in rad or with units.
    cable, **fields
        As for `ring`.

    Returns
    -------
    list of dict
        The wires, in m. Add such lists to make a cable.

    Examples
    --------
    >>> [float(wire["x"]) for wire in sc.row(3, pitch="2 mm", diameter="24 AWG")]
    [-0.002, 0.0, 0.002]
    """
    return _copies("row", count, {"pitch": pitch, "angle": angle}, centre, cable, {"radius": radius} | fields)


def place(cable: Conductors, centre: Sequence[Sweepable] = (0, 0), angle: Sweepable = 0) -> list[Wire]:
    """Turn a cable about the origin, and then move it.

    Parameters
    ----------
    cable : list of dict
        Its wires. Their phases keep their labels.
    centre : pair
        The (x, y) to which the origin moves, in m or with units.
    angle : angle
        How far it is turned anticlockwise, in rad or with units.

    Returns
    -------
    list of dict
        The wires, in m. Add such lists to make a cable.

    Examples
    --------
    >>> pair = sc.place(sc.row(2, radius="1 mm"), centre=(0, "5 mm"), angle="90 deg")
    >>> [float(wire["y"]) for wire in pair]
    [0.004, 0.006]
    """
    names = ListNames()
    wires, phases = _read_wires(cable, names)
    layout = Layout("place", _read_sizes({"angle": angle}, centre, names), wires)
    # Each placing of some copies is a further set of them.
    phases = [CopyLabel.of(each.stem, each.number, layout) if isinstance(each, CopyLabel) else each for each in phases]
    return _as_mappings(layout, names, phases)


def enclosing_radius(wires: Conductors, centre: Sequence[Sweepable] = (0, 0)) -> Any:
    """Give the radius of a shield or a bore that touches the outermost of some wires or their jackets.

    Parameters
    ----------
    wires : list of dict
        The wires to enclose.
    centre : pair
        The (x, y) of the middle, in m or with units.

    Returns
    -------
    float or xarray.DataArray
        The radius in m, which is an array where a size is swept.

    Examples
    --------
    >>> print(f"{sc.enclosing_radius(sc.ring(6, radius='1 mm')):.4f} m")
    0.0030 m
    """
    names = ListNames()
    read, _ = _read_wires(wires, names)
    layout = Layout("enclosing_radius", _read_sizes({}, centre, names), read)
    radius = layout.enclosing_radius(Changes({}, {}))
    origin = Origin(layout.enclosing_radius, is_enclosing=True, layout=layout)
    return remembering(_as_typed(names.adopted(radius)), origin)


def again(kind: str, count: int, sizes: Mapping[str, Any], cable: list[Wire], around: list[Wire]) -> Any:
    """What the function of this name returns, from the arguments that a result has recorded of its `Layout`."""
    others = dict(sizes)
    centre = others.pop("centre_x"), others.pop("centre_y")
    if kind == "enclosing_radius":
        return enclosing_radius(cable, centre)
    if kind == "place":
        return place(cable, centre, **others)
    return _copies(kind, count, others, centre, cable, {}, around or None)


def _copies(
    kind: str,
    count: int,
    sizes: Mapping[str, Any],
    centre: Any,
    cable: Conductors | None,
    fields: Mapping[str, Any],
    around: Conductors | None = None,
) -> list[Wire]:
    """A ring or a row, either of a whole `cable` or of one wire with these `fields`."""
    names, places = ListNames(), _read_count(count)
    fields = {key: value for key, value in fields.items() if value is not None}
    angles = _angle_of_each(fields, places)
    if cable is None:
        phases = _phase_of_each(fields.pop("phase", None), places)
        wires = [_read_common_fields(fields, names)]
    elif fields:
        raise ParameterError(f"a layout of a cable takes no {', '.join(fields)}; give that to the cable's wires")
    else:
        wires, phases = _read_wires(cable, names)
    if len(wires) * places > MOST_PLACED:
        raise ParameterError(f"a layout has at most {MOST_PLACED:,} wires")

    read_sizes = _read_sizes(sizes, centre, names)
    layout = Layout(kind, read_sizes, wires, places, [] if around is None else _read_wires(around, names)[0])
    laid = _as_mappings(layout, names, phases if cable is None else _copied_phases(phases, layout))
    for index, wire in enumerate(laid if angles else ()):
        if cable is None or "current" in wire:
            wire["current_phase"] = wire.get("current_phase", 0) + angles[index // len(wires)]
    return laid


def _angle_of_each(fields: dict[str, Any], places: int) -> list[float]:
    """Takes a `current_phase` out of the fields. To sweep an angle that all currents share would change nothing."""
    if isinstance(fields.get("current_phase"), xr.DataArray | None):
        return []
    angles = read_input(_FIELDS["current_phase"], fields.pop("current_phase")).data
    if angles.ndim and len(angles) != places:
        raise ParameterError(f"current_phase must be one angle, or one for each of the {places} places")
    return list(np.broadcast_to(angles, places).tolist())


def _read_count(count: int) -> int:
    given = read_input(PARAMETERS["count"], count)
    if given.dims:
        raise ParameterError("a layout's count cannot be swept, since it sets the size of the matrices")
    return int(given.data)


def _phase_of_each(phase: Any, places: int) -> list[Any]:
    phases = list(phase) if np.ndim(phase) else [phase] * places
    if len(phases) != places:
        raise ParameterError(f"phase must be one label, or one for each of the {places} wires, not {len(phases)}")
    return [None if label == "" else label for label in phases]


def _copied_phases(phases: list[Any], layout: Layout) -> list[Any]:
    """Each copy's phases are its own, or three stranded cores would become one. The return is everyone's."""
    labels = [None if phase is None else plain_label(str(phase)) for phase in phases]
    warn_of_lookalikes(labels, "wires", GROUND)  # which a copy's number would hide
    return [
        label if label is None or label == GROUND else CopyLabel.of(label, number, layout)
        for number in range(1, layout.count + 1)
        for label in labels
    ]


def _read_common_fields(fields: Mapping[str, Any], names: ListNames) -> Entry:
    """The one wire of a layout, at its own origin. Layouts that give a field the same list share its dimension."""
    if fields.keys() & {"x", "y"}:
        raise ParameterError("a layout sets its wires' x and y; move it with centre=(x, y)")
    for key in (key for key in fields if key not in _FIELDS):
        raise ParameterError(unknown("field", key, [*_FIELDS, "centre"]))
    wire = _read_wire({"x": 0, "y": 0, **fields})
    return {name: names.marked(given, owner="layout") for name, given in wire.items()}


def _read_wires(cable: Any, names: ListNames) -> tuple[list[Entry], list[Any]]:
    """The wires, and apart from them their phases as typed. As in a call, each wire's lists are its own."""
    listed = listed_entries(WIRES, cable, MOST_PLACED)
    if not listed:
        raise ParameterError(f"{brief(cable)} must be a list of wires")
    wires = [_read_wire(wire) for wire in listed]
    marked = [{name: names.marked(given, identity(wire)) for name, given in wire.items()} for wire in wires]
    return marked, [wire.get("phase") for wire in listed]


def _read_wire(wire: Mapping[str, Any]) -> Entry:
    read = read_fields(_FIELDS, wire, _FIELDS)
    if missing := [key for key in ("x", "y", "area" if "area" in read else "radius") if key not in read]:
        raise ParameterError(f"each wire of a layout needs {' and '.join(missing).replace('radius', 'radius or area')}")
    return {name: given for name, given in read.items() if name != PHASE.name}


def _read_sizes(sizes: Mapping[str, Any], centre: Any, names: ListNames) -> Entry:
    """A layout's own arguments. A list of angles is another dimension than that of a layout within, even if alike."""
    if not isinstance(centre, list | tuple | np.ndarray) or len(centre) != 2 or any(each is None for each in centre):
        raise ParameterError(f"centre = {brief(centre)} must be a pair (x, y)")
    read = read_fields(PARAMETERS, {**sizes, "centre_x": centre[0], "centre_y": centre[1]}, PARAMETERS)
    for name, given in read.items():
        depth = 0
        while names.knows(given, owner=depth):
            depth += 1
        read[name] = names.marked(given, owner=depth)
    return read


def _as_mappings(layout: Layout, names: ListNames, phases: Sequence[Any]) -> list[Wire]:
    """The wires as users see them: sizes in m, materials by name, and a DataArray for what is swept."""
    wires = Laid()
    for index, centre in enumerate(layout.centres(Changes({}, {}))):
        wire = {name: _as_typed(given) for name, given in layout.cable[index % len(layout.cable)].items()}
        for axis, given in centre.items():
            wire[axis] = remembering(_as_typed(names.adopted(given)), layout.origin(index, axis))
        if phases[index] is not None:
            wire["phase"] = phases[index]
        wires.append(wire)
    return wires


def _as_typed(given: Input) -> Any:
    return xr.DataArray(given.typed, given.labels, given.dims) if given.dims else given.typed.item()
