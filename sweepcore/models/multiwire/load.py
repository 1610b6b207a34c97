"""A cable that carries given currents: what each conductor bears, and maps of the current and the field."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sweepcore.declaration import Block, Cost, Entries, Example, Finding, Model, Parameter, Stage, Values
from sweepcore.kernels.multiwire.loads import Loads, cable_loads
from sweepcore.kernels.multiwire.maps import cable_map, solve_faces
from sweepcore.models import common, currents, materials
from sweepcore.models.lines import ends
from sweepcore.models.multiwire import checks, ground, limits, matrices, nested, wiring
from sweepcore.models.multiwire.cable import EXAMPLE_PAIR, MULTIWIRE
from sweepcore.models.pairs import PAIRS

_WIRES = currents.carrying(wiring.WIRES)
_CURRENTS = currents.reads("wires")
_OF_A_LINE = (*ends.PARAMETERS, ends.ENDS, common.DIELECTRIC_FREQUENCY, PAIRS)
_LIMITS = tuple(
    replace(limit, affects=())
    for limit in (*limits.OF_THE_FIELD, *limits.OF_THE_IMPEDANCE, materials.TOO_HOT)
)  # fmt: skip


def _parameters(tolerance: Parameter) -> Iterator[Parameter | Entries]:
    """The dielectrics have no effect, but stay so that one description of a cable serves for all its models."""
    changed: dict[str, Parameter | Entries] = {"wires": _WIRES, "tolerance": tolerance}
    return (changed.get(each.name, each) for each in MULTIWIRE.parameters if each not in _OF_A_LINE)


def _validate(values: Values) -> None:
    checks.validate(values)
    currents.validate(wiring.phases_of(values))


def _check(values: Values) -> Iterator[Finding]:
    causes = {limit.cause for limit in _LIMITS}
    yield from (finding for finding in checks.check(values) if not finding.limit or finding.cause in causes)
    yield from currents.check(wiring.phases_of(values))


def _loads(block: Block) -> None:
    circuit, shape = wiring.circuit(block.inputs), block["total_loss"].shape
    given = currents.of_rows(block, "wires", circuit.rows)
    frequency = block["frequency"].reshape(len(block["frequency"]), -1)
    missed = cable_loads(
        nested.sections(block),
        block["tolerance"],
        wiring.loops(circuit),
        wiring.most_joined(circuit),
        np.broadcast_to(frequency, shape).copy(),
        np.broadcast_to(given, (*shape, given.shape[-1])).copy(),
        Loads(*block.arrays(*Loads._fields)),
    )
    block.warn(limits.IMPEDANCE_MISSED, missed)


def _load_stages(values: Values) -> Iterator[Stage]:
    # Swept currents share each frequency's factors, and else the frequencies share the geometry's couplings.
    cost, cable = checks.costs(values).impedance, matrices.impedance_reads(values)
    are_swept = any(wire[field].size > 1 for wire in values.entries("wires") for field in ("current", "current_phase"))
    yield Stage(
        run=_loads,
        per_row=(*cable, "frequency") if are_swept else cable,
        per_point=_CURRENTS if are_swept else ("frequency", *_CURRENTS),
        writes=Loads._fields,
        cost=Cost(point=1e4 + cost.point, row=cost.row + cost.point),
    )


def _maps(block: Block) -> None:
    values, sections = block.inputs, nested.sections(block)
    circuit = wiring.circuit(values)
    loops, joined = wiring.loops(circuit), wiring.most_joined(circuit)
    given = currents.of_rows(block, "wires", circuit.rows)
    is_metal = "plane_conductivity" in values
    x, y = (np.broadcast_to(block[axis], (len(given), block[axis].shape[1])) for axis in "xy")
    for design, (frequency, tolerance) in enumerate(zip(*block.arrays("frequency", "tolerance"), strict=True)):
        faces, met = solve_faces(sections, design, loops, joined, frequency, given[design], tolerance)
        results = (block[each.name][design] if each.name in block else np.empty(0) for each in currents.MAPS)
        cable_map(sections, design, is_metal, frequency, faces, x[design].copy(), y[design].copy(), *results)
        block.warn(limits.IMPEDANCE_MISSED, 0 if met else x.shape[1])


def _map_stages(values: Values) -> Iterator[Stage]:
    cost = checks.costs(values).impedance
    yield Stage(
        run=_maps,
        per_row=(*matrices.impedance_reads(values), "frequency", *_CURRENTS),
        per_point=("x", "y"),
        writes=tuple(output.name for output in currents.MAPS),
        separable=True,
        cost=Cost(
            point=3e3 * len(values.lists["wires"]) if ground.is_present(values) else 100, row=1e5 + 2 * cost.point
        ),
    )


def _shield(values: Values) -> list[str]:
    return ["shield"] if "shield_radius" in values else []


MULTIWIRE_LOAD = Model(
    name="multiwire_load",
    summary="Each conductor's current, loss and force in a multiwire cable that carries given currents",
    source="The fields of multiwire's exact solution: the power through each face, and Maxwell's stress on it",
    parameters=tuple(_parameters(common.TOLERANCE)),
    outputs=currents.LOADS,
    stages=_load_stages,
    cross_section=wiring.cross_section,
    validate=_validate,
    check=_check,
    circuit=lambda values: currents.with_driven(wiring.phases_of(values)),
    limits=_LIMITS,
    sizes=lambda values: {"conductor": len(values.lists["wires"]) + len(_shield(values))},
    labels=lambda values: currents.conductor_labels(values, _WIRES, _shield(values)),
    refuses=dict.fromkeys(
        ("length", "ends", "pairs"), "its results are for each metre, and at the currents that you give"
    ),
    examples=(
        Example(
            {"frequency": "10 kHz", "wires": EXAMPLE_PAIR, "wire1_current": "10 A"},
            reading='f"{ds.total_loss:.2f} W/m"',
            printed="1.32 W/m",
        ),
    ),
)
MULTIWIRE_CURRENT_DENSITY = replace(
    MULTIWIRE_LOAD,
    name="multiwire_current_density",
    summary="Current density and flux density over the cross-section of a multiwire cable",
    source="The fields of multiwire's exact solution",
    parameters=(
        *currents.POSITION,
        *_parameters(replace(common.TOLERANCE, long_name="tolerance, relative to the peak field", default=1e-6)),
    ),
    outputs=currents.MAPS,
    stages=_map_stages,
    sizes=lambda values: {},
    labels=lambda values: {},
    examples=(
        Example(
            {"x": 0, "y": "0.1 m", "frequency": 50, "wires": EXAMPLE_PAIR, "wire1_current": "10 A"},
            outputs=("flux_density",),
            reading='f"{1e6 * ds.flux_density:.2f} µT"',
            printed="0.60 µT",
        ),
    ),
)
