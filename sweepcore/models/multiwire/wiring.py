"""A cable's wires: their fields, which of them make each row of the matrices, and which are the return."""

import functools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweepcore.declaration import Entries, Parameter, Values
from sweepcore.declaration.geometry import Disc, Section
from sweepcore.declaration.labels import MATRIX, numbering
from sweepcore.kernels.jit import Floats
from sweepcore.models import common, currents
from sweepcore.models.common import CENTRE
from sweepcore.models.multiwire import ground, rated
from sweepcore.models.phases import IDLE, PHASE, RETURN, Phases, phase_labels, row_names, rows_of

GROUND = "ground"
CONNECTIONS = BOTH_ENDS, FLOATING, ONE_END = ("both_ends", "floating", "one_end")
_CONNECTION = Parameter(
    "connection", "1", f"{ONE_END} or {FLOATING} for a wire with no net current, else {BOTH_ENDS}", optional=True,
    kind="label",
)  # fmt: skip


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


def has_own_return(values: Values) -> bool:
    return "shield_radius" in values or ground.is_present(values)


def connections(values: Values) -> list[str]:
    return [values[wire["connection"]].item() if "connection" in wire else BOTH_ENDS for wire in values.lists["wires"]]


class _Groups(NamedTuple):
    """Wires that are joined at both ends make a group. The rows come first, and then those that float."""

    of_wires: tuple[int, ...]  # from 0, or `RETURN`
    rows: int
    floating: int


def _groups(values: Values) -> _Groups:
    return _group(tuple(phase_labels(values, "wires")), tuple(connections(values)), has_own_return(values))


@functools.lru_cache(maxsize=64)
def _group(labels: tuple[str | None, ...], connected: tuple[str, ...], is_returned: bool) -> _Groups:
    groups, counts = [RETURN] * len(labels), list[int]()
    for connection in CONNECTIONS:
        wires = [wire for wire, own in enumerate(connected) if own == connection]
        phases = [labels[wire] for wire in wires]
        # No label is empty, so no idle wire is the return.
        returning = "" if connection != BOTH_ENDS else GROUND if is_returned or GROUND in phases else None
        found = rows_of(phases, returning) if wires else []
        for wire, group in zip(wires, found, strict=True):
            groups[wire] = RETURN if group == RETURN else sum(counts) + group
        counts.append(max(found, default=RETURN) + 1)
    return _Groups(tuple(groups), counts[0], counts[1])


def rows(values: Values) -> list[int]:
    """Each wire's row from 0; or `RETURN` if it is joined to the return, or `IDLE` if it carries no net current."""
    groups = _groups(values)
    return [group if group < groups.rows else IDLE for group in groups.of_wires]


def row_count(values: Values) -> int:
    return _groups(values).rows


def levels(values: Values) -> list[int]:
    """For the capacitance: each wire's row, or a further number if it floats, or `RETURN` if it is earthed anywhere."""
    groups = _groups(values)
    return [group if group < groups.rows + groups.floating else RETURN for group in groups.of_wires]


def phases_of(values: Values) -> Phases:
    return Phases(
        values, WIRES, rows(values), ("radius", "bore_radius", "insulation_thickness"), _returns_by_a_phase(values)
    )


def _returns_by_a_phase(values: Values) -> bool:
    labels = phase_labels(values, "wires")
    return not has_own_return(values) and (GROUND, RETURN) not in zip(labels, rows(values), strict=True)


def most_joined(values: Values) -> int:
    return max(Counter(_groups(values).of_wires).values())


def are_separate(values: Values) -> bool:
    """Whether each wire is solid and a conductor of its own: a row, or the whole return. Their labels do not matter."""
    if "wires.bore_radius" in values or "wires.gmr" in values or ground.is_present(values):
        return False
    returning_wires = 0 if "shield_radius" in values else 1
    return row_count(values) + returning_wires == len(values.lists["wires"])


def return_last(values: Values) -> list[int]:
    """The indices of the wires, with those of the return moved to the end."""
    wire_rows = rows(values)
    return sorted(range(len(wire_rows)), key=lambda wire: wire_rows[wire] == RETURN)


def circuits(values: Values) -> Floats:
    """Currents as [wire, circuit]: each row's through its first wire, then those that circulate in a phase."""
    wire_rows = _groups(values).of_wires
    unit = np.eye(len(wire_rows))
    back = 0 if has_own_return(values) else unit[wire_rows.index(RETURN)]
    leads = [unit[wire_rows.index(row)] for row in range(max(wire_rows) + 1)]
    circulating = (unit[wire] - (back if row == RETURN else leads[row]) for wire, row in enumerate(wire_rows))
    return np.column_stack(
        [lead - back for lead in leads[: row_count(values)]] + [each for each in circulating if each.any()]
    )


def row_labels(values: Values) -> dict[str, xr.Variable]:
    if "wires.phase" not in values:
        return {}
    names = row_names(phase_labels(values, "wires"), rows(values), "wire")
    words = {f"{dim}_phase": xr.Variable(dim, names, {"units": "1", "long_name": f"phase ({dim})"}) for dim in MATRIX}
    return {dim: numbering(dim, len(names), names) for dim in MATRIX} | words


def cross_section(design: Values) -> Section:
    discs = []
    described = zip(design.entries("wires"), phase_labels(design, "wires"), connections(design), strict=True)
    for number, (wire, label, connection) in enumerate(described, 1):
        x, y, radius = (float(wire[name]) for name in ("x", "y", "radius"))
        bore, jacket = (float(wire.get(name, 0)) for name in ("bore_radius", "insulation_thickness"))
        named = (label or "") if connection == BOTH_ENDS else f"{label or ''} ({connection})".strip()
        discs.append(Disc(x, y, radius, bore, jacket, named, number))
    if "shield_radius" in design:
        bore = float(design["shield_radius"])
        discs.append(Disc(0, 0, bore + float(design.arrays.get("shield_thickness", 0)), bore))
    return Section(discs, ground=ground.drawn(design))
