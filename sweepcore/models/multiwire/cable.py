"""Round wires, bare or insulated, in a round shield, over the earth or with one of them as the return."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sweepcore.declaration import Block, Cost, Method, Model, Output, Parameter, Stage, Values
from sweepcore.declaration.labels import MATRIX
from sweepcore.models import common, phases
from sweepcore.models.lines import ends, terminated
from sweepcore.models.multiwire import checks, limits, matrices, propagation, wiring


def _reactance(block: Block) -> None:
    np.multiply(2 * math.pi * block["frequency"][:, None, None], block["inductance"], out=block["reactance"])


def _stages(values: Values) -> Iterator[Stage]:
    costs = checks.costs(values)
    yield from matrices.impedance_stages(values, costs.impedance)
    yield from matrices.admittance_stages(values, costs.capacitance)
    yield from propagation.stages(wiring.row_count(values))
    yield from terminated.stages(values, wiring.row_count(values))
    yield phases.SEQUENCE_STAGE
    yield Stage(run=_reactance, per_point=("frequency", "inductance"), writes=("reactance",), cost=Cost(point=20))


def _sizes(values: Values) -> dict[str, int]:
    return dict.fromkeys([*MATRIX, "mode"], wiring.row_count(values)) | {"tube": len(propagation.wall_names(values))}


MULTIWIRE = Model(
    name="multiwire",
    summary="R, L, C and G matrices of cables and lines of round wires, with skin and proximity effect",
    source=(
        "M. Kane, A. Ahmad and P. Auriol, Multiwire shielded cable parameter computation, "
        "IEEE Transactions on Magnetics 31 (3), 1646-1649, 1995"
    ),
    parameters=(
        common.FREQUENCY,
        wiring.WIRES,
        replace(common.SHIELD_RADIUS, optional=True, touches="wires"),
        common.SHIELD_THICKNESS,
        common.SHIELD_CONDUCTIVITY,
        common.SHIELD_MU_R,
        Parameter(
            "earth_resistivity", "ohm*m", "resistivity of the earth below y = 0", r"\rho", optional=True, above=0
        ),
        *common.DIELECTRIC,
        common.TEMPERATURE,
        Parameter(
            "tolerance",
            "1",
            "relative tolerance",
            r"\epsilon",
            default=1e-9,
            minimum=1e-14,
            below=1,
            quantity="tolerance",
        ),
        common.TEMPERATURE_COEFFICIENT,
        common.DIELECTRIC_FREQUENCY,
        *ends.PARAMETERS,
        ends.ENDS,
    ),
    methods=(
        Method("exact", "multipoles, with every order of scattering between wires and shield"),
        Method(
            "kane",
            "the paper's formulas: line currents, scattered once",
            needs=("shield_radius",),
            refuses=("wires.insulation_thickness", "wires.bore_radius", "wires.phase", "earth_resistivity"),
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
        *phases.sequence_outputs(wiring.phases_of),
        *terminated.outputs_of(wiring.phases_of),
        *matrices.PRIVATE,
    ),
    stages=_stages,
    cross_section=wiring.cross_section,
    validate=checks.validate,
    check=checks.check,
    limits=limits.LIMITS,
    sizes=_sizes,
    labels=lambda values: wiring.row_labels(values) | propagation.wall_labels(values),
)
