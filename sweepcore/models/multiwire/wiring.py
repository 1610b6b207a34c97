"""A cable's wires: their fields, their circuit, and that circuit as the solvers take it."""

import functools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Entries, Parameter, Values
from sweepcore.declaration.circuit import BOTH_ENDS, CONNECTIONS, FLOATING, RETURN, Circuit, connect
from sweepcore.declaration.geometry import Disc, Section
from sweepcore.declaration.labels import MATRIX, numbering
from sweepcore.kernels.jit import Floats
from sweepcore.models import common, currents, pairs
from sweepcore.models.common import CENTRE
from sweepcore.models.lines import ends
from sweepcore.models.multiwire import ground, rated
from sweepcore.models.phases import PHASE, Phases, phase_labels

_CONNECTION = Parameter(
    "connection", "1", f"where it is joined or earthed: {', '.join(CONNECTIONS)}", optional=True, kind="label"
)


def _permittivity(part: str, long_name: str, symbol: str = "", beside: str = "") -> Parameter:
    field = Parameter(f"{part}_eps_r", "1", long_name, symbol, optional=True, minimum=1, quantity="permittivity")
    return replace(field, beside=beside, partner=f"{part}_loss_tangent")


def _loss_tangent(part: str, long_name: str, beside: str, default: float | None) -> Parameter:
    field = Parameter(f"{part}_loss_tangent", "1", long_name, minimum=0, quantity="loss_tangent", beside=beside)
    return replace(field, default=default, optional=default is None)


_METAL = (common.radius("radius", "radius", "a"), common.conductivity(), common.permeability())
_JACKET = (
    Parameter("insulation_thickness", "m", "jacket's thickness", "t", optional=True, minimum=0, quantity="thickness"),
    _permittivity("insulation", "jacket's relative permittivity", r"\varepsilon"),
    _loss_tangent("insulation", "jacket's loss tangent", "insulation_thickness", default=0),
)
_BORE = (
    Parameter("bore_radius", "m", "bore's radius, for a tube", "c", optional=True, minimum=0, quantity="radius"),
    _permittivity("bore", "bore's permittivity, if not eps_r", beside="bore_radius"),
    _loss_tangent("bore", "bore's loss tangent, if not loss_tangent", "bore_radius", default=None),
)
# The same for several wires at once, in a layout or at the top of a call.
COMMON_FIELDS = (
    *common.for_all("wires'", *_METAL),
    *(replace(field, long_name=field.long_name.replace("jacket's", "jackets'")) for field in _JACKET),
    *common.for_all("wires'", *_BORE, *rated.FIELDS),
    _CONNECTION,
)
LAYOUT_SIZES = (
    Parameter("ring_radius", "m", "ring's radius", "b", minimum=0, quantity="radius"),
    common.size("pitch", "pitch", "p"),
)


def reach(wires: Sequence[Mapping[str, Any]]) -> Any:
    """How far from the origin the wires and their jackets reach, in m."""
    sized = ({**wire, **rated.implied(wire)} for wire in wires)
    reaches = (np.hypot(wire["x"], wire["y"]) + wire["radius"] + wire.get("insulation_thickness", 0) for wire in sized)
    return functools.reduce(np.maximum, reaches)


WIRES = Entries(
    "wires",
    "wire",
    "wires; with no shield, plane, earth or ground, the last one's phase is the return",
    (*CENTRE, *_METAL, *_JACKET, *_BORE, PHASE, _CONNECTION, *rated.FIELDS, *currents.fields("wire")),
    fewest=1,
    most=64,
    shared=(*COMMON_FIELDS, *LAYOUT_SIZES),
    reach=reach,
    implied=rated.implied,
    effective=rated.effective,
)


def circuit(values: Values) -> Circuit:
    wires = values.lists["wires"]
    connections = tuple(values[wire["connection"]].item() if "connection" in wire else BOTH_ENDS for wire in wires)
    surroundings = "shield" if "shield_radius" in values else ground.name(values)
    tubes = tuple(index for index, wire in enumerate(wires) if "bore_radius" in wire)
    connected = connect(WIRES.prefix, phase_labels(values, "wires"), connections, surroundings, tubes)
    return connected.with_pairs(pairs.stated(values)) if pairs.PAIRS.name in values else connected


def phases_of(values: Values) -> Phases:
    return Phases(values, WIRES, circuit(values), ("radius", "bore_radius", "insulation_thickness"))


def levels(circuit: Circuit) -> list[int]:
    """For the capacitance: each wire's row, or a further number if it floats, or `RETURN` if it is earthed anywhere."""
    grouped = zip(circuit.groups, circuit.connections, strict=True)
    return [group if group < circuit.row_count or connection == FLOATING else RETURN for group, connection in grouped]


def most_joined(circuit: Circuit) -> int:
    return max(Counter(circuit.groups).values())


def are_separate(values: Values) -> bool:
    """Whether each wire is solid and a conductor of its own: a row, or the whole return. Their labels do not matter."""
    if "wires.bore_radius" in values or "wires.gmr" in values or ground.is_present(values):
        return False
    returning_wires = 0 if "shield_radius" in values else 1
    return circuit(values).row_count + returning_wires == len(values.lists["wires"])


def return_last(circuit: Circuit) -> list[int]:
    """The indices of the wires, with those of the return moved to the end."""
    return sorted(range(len(circuit.groups)), key=lambda wire: circuit.groups[wire] == RETURN)


def loop(circuit: Circuit, wire: int, partner: int | None = None) -> Floats:
    """Each wire's current, for 1 A out through this wire and back through its `partner`, or else the return."""
    if partner is None and not circuit.surroundings:
        partner = circuit.groups.index(RETURN)
    amperes = np.zeros(len(circuit.groups))
    amperes[wire] += 1
    if partner is not None:
        amperes[partner] -= 1
    return amperes


def lead_of(circuit: Circuit, wire: int) -> int | None:
    """The first wire of this one's group, or None where the group is the return and the surroundings lead it."""
    group = circuit.groups[wire]
    return None if group == RETURN and circuit.surroundings else circuit.groups.index(group)


def loops(circuit: Circuit) -> Floats:
    """Currents as [wire, loop]: each row's through its first wire, and then those that circulate in a group."""
    of_rows = [loop(circuit, circuit.groups.index(row)) for row in range(circuit.row_count)]
    leads = [lead_of(circuit, wire) for wire in range(len(circuit.groups))]
    circulating = [loop(circuit, wire, lead) for wire, lead in enumerate(leads) if lead != wire]
    return np.column_stack(of_rows + circulating)


def row_labels(values: Values) -> dict[str, xr.Variable]:
    if "wires.phase" not in values:
        return {}
    names = list(circuit(values).row_names)
    words = {f"{dim}_phase": xr.Variable(dim, names, {"units": "1", "long_name": f"phase ({dim})"}) for dim in MATRIX}
    return {dim: numbering(dim, len(names), names) for dim in MATRIX} | words


def cross_section(design: Values) -> Section:
    discs = []
    for number, wire in enumerate(design.entries("wires"), 1):
        x, y, radius = (float(wire[name]) for name in ("x", "y", "radius"))
        bore, jacket = (float(wire.get(name, 0)) for name in ("bore_radius", "insulation_thickness"))
        discs.append(Disc(x, y, radius, bore, jacket, number))
    if "shield_radius" in design:
        bore = float(design["shield_radius"])
        discs.append(Disc(0, 0, bore + float(design.arrays.get("shield_thickness", 0)), bore))
    connected = circuit(design) if "wires" in design else None
    if connected and ends.ENDS.name in design:
        connected = ends.with_driven(design, connected)
    return Section(discs, ground=ground.drawn(design), circuit=connected)
