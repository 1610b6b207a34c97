"""Round wires, bare or insulated, in a round shield, over a plane or the earth, or with one of them as the return."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sweepcore.declaration import Block, Cost, Example, Method, Model, Output, Stage, Values
from sweepcore.declaration.circuit import EARTHED_ONCE
from sweepcore.declaration.labels import MATRIX
from sweepcore.errors import ParameterError
from sweepcore.models import common, pairs, sequences
from sweepcore.models.lines import ends, terminated
from sweepcore.models.lines.dielectric import CURVATURE_TERM
from sweepcore.models.multiwire import (
    checks,
    dielectrics,
    doubts,
    ground,
    limits,
    matrices,
    propagation,
    ties,
    untied,
    wiring,
)
from sweepcore.models.multiwire.layouts import row


def _reactance(block: Block) -> None:
    np.multiply(2 * math.pi * block["frequency"][:, None, None], block["inductance"], out=block["reactance"])


def ties_of(values: Values) -> tuple[str, ...]:
    """The connections of the ties that the call's line is solved with. A line with a bend can have none."""
    return () if ends.has_bend(values) else ties.connections(values)


def _stages(values: Values) -> Iterator[Stage]:
    costs = checks.costs(values)
    circuit = wiring.circuit(values)
    tied = ties_of(values)
    yield from matrices.impedance_stages(values, costs.impedance)
    yield from matrices.admittance_stages(values, costs.capacitance)
    yield from propagation.stages(circuit.row_count)
    if tied:
        yield from matrices.tied_stages(values, *costs)
    are_all_untied = ends.has_bend(values) and bool(ties.connections(values))
    yield from untied.with_warning(values, terminated.stages(values, circuit, tied), are_all_untied)
    yield from sequences.stages(has_capacitance=True)
    yield Stage(run=_reactance, per_point=("frequency", "inductance"), writes=("reactance",), cost=Cost(point=20))


def _apart_from_sheaths(output: Output) -> Output:
    def validate(values: Values) -> None:
        output.validate(values)
        circuit = wiring.circuit(values)
        if sequences.has_no_return(circuit) and not set(circuit.connections).isdisjoint(EARTHED_ONCE):
            raise ParameterError(
                f"{output.name}: a wire that is earthed at one end needs a return to be earthed to, and here the third "
                'phase is that. Give an earth_resistivity, or add an earth wire with phase="ground"'
            )

    return replace(output, validate=validate)


def _sizes(values: Values) -> dict[str, int]:
    rows = wiring.circuit(values).row_count
    sizes = dict.fromkeys([*MATRIX, "mode"], rows) | sequences.sizes(rows)
    sizes |= dict.fromkeys(terminated.TIED_MATRIX, rows + len(ties_of(values)))
    return sizes | {"tube": len(propagation.wall_names(values)), CURVATURE_TERM: dielectrics.term_count(values)}


EXAMPLE_PAIR = partial(row, 2, pitch="3 mm", radius="1 mm")
_SHIELDED = {
    "frequency": 1e3,
    "wires": EXAMPLE_PAIR,
    "shield_radius": 9e-3,
    "shield_thickness": 2e-4,
    "tolerance": 1e-3,
}
_TUBES = partial(row, 2, pitch="6 mm", radius="1 mm", bore_radius="0.5 mm")

MULTIWIRE = Model(
    name="multiwire",
    summary="R, L, C and G matrices of cables and lines of round wires, with skin and proximity effect",
    source=(
        "A multipole solution of the field equations. Only the method kane follows M. Kane, A. Ahmad and P. Auriol, "
        "Multiwire shielded cable parameter computation, IEEE Transactions on Magnetics 31 (3), 1646-1649, 1995"
    ),
    parameters=(
        common.FREQUENCY,
        wiring.WIRES,
        replace(common.SHIELD_RADIUS, optional=True, touches="wires"),
        common.SHIELD_THICKNESS,
        common.SHIELD_CONDUCTIVITY,
        common.SHIELD_MU_R,
        ground.EARTH,
        *common.DIELECTRIC,
        common.TEMPERATURE,
        common.TOLERANCE,
        common.TEMPERATURE_COEFFICIENT,
        common.DIELECTRIC_FREQUENCY,
        *ends.PARAMETERS,
        ends.ENDS,
        *ground.PLANE,
        pairs.PAIRS,
    ),
    methods=(
        Method("exact", "multipoles, with every order of scattering between wires and shield"),
        Method(
            "kane",
            "the paper's formulas: line currents, scattered once",
            needs=("shield_radius",),
            refuses=(
                "wires.insulation_thickness",
                "wires.bore_radius",
                "wires.phase",
                "wires.connection",
                "wires.gmr",
                *ground.NAMES,
            ),
        ),
    ),
    outputs=(
        Output("resistance", "ohm/m", "resistance", "R", MATRIX),
        Output("inductance", "H/m", "inductance", "L", MATRIX),
        Output("capacitance", "F/m", "Maxwell capacitance", "C", MATRIX),
        Output("conductance", "S/m", "conductance", "G", MATRIX),
        Output(
            "shield_resistance", "ohm/m", "shield's share of the resistance", "R_s", ("row",), needs=("shield_radius",)
        ),
        Output("reactance", "ohm/m", "reactance", "X", MATRIX, on_request=True),
        *propagation.OUTPUTS,
        *sequences.outputs(wiring.phases_of, "resistance", "reactance"),
        *(_apart_from_sheaths(output) for output in sequences.outputs(wiring.phases_of, "capacitance")),
        *terminated.outputs_of(wiring.phases_of),
        *matrices.PRIVATE,
        untied.SAFE_LENGTH,
    ),
    stages=_stages,
    cross_section=wiring.cross_section,
    validate=checks.validate,
    check=checks.check,
    circuit=lambda values: ends.with_driven(values, wiring.circuit(values)),
    doubts=doubts.warn_of_results,
    limits=limits.LIMITS,
    sizes=_sizes,
    labels=lambda values: wiring.row_labels(values) | propagation.wall_labels(values),
    examples=(
        Example(
            {"frequency": "1 MHz", "wires": EXAMPLE_PAIR},
            reading='f"{1e9 * ds.inductance.item():.1f} nH/m"',
            printed="402.7 nH/m",
        ),
        Example(
            _SHIELDED | {"wires": _TUBES}, outputs=("differential_impedance", "mode_velocity", "transfer_impedance")
        ),
        Example(_SHIELDED | {"method": ["exact", "kane"]}),
        Example(_SHIELDED | {"length": 1}, outputs=("insertion_loss",)),
    ),
)
