"""A coaxial line with skin effect."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from sweepcore.declaration import Block, Cost, Example, Method, Model, Output, Stage, Values
from sweepcore.declaration.line_outputs import ATTENUATION, PHASE_VELOCITY
from sweepcore.kernels.broadcast import flat_inputs
from sweepcore.kernels.coax.coufal import coufal_impedance
from sweepcore.kernels.coax.solid import solid_line
from sweepcore.kernels.constants import EPS0, LOOP_INDUCTANCE
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.secondary import secondary_over_grid
from sweepcore.kernels.tubes import skin_depth
from sweepcore.models import common
from sweepcore.models.coax import conductors, construction, limits
from sweepcore.models.coax.conductors import (
    INNER,
    LAYERS,
    SHIELD,
    SHIELD_METAL,
    inner_wall,
    shield_wall,
)
from sweepcore.models.coax.construction import BRAID
from sweepcore.models.coax.drawing import cross_section
from sweepcore.models.common import EXAMPLE_TUBE
from sweepcore.models.lines import ends, terminated

_SERIES = ("resistance", "inductance")
_SOLID_WIRE = ("frequency", "inner_radius", "bore_radius", "conductivity", "mu_r")  # all that `_exact_solid` handles
_SECONDARY = ("attenuation", "phase_constant", "characteristic_impedance", "characteristic_impedance_phase")


def _exact(block: Block) -> None:
    reads = [name for name in block if name not in _SERIES]
    resistance, inductance = (block.shaped(name, *reads) for name in _SERIES)
    np.add(block["_inner_resistance"], block["_shield_resistance"], out=resistance)
    np.add(LOOP_INDUCTANCE * block["_gap"], block["_inner_inductance"], out=inductance)
    inductance += block["_shield_inductance"]


def _exact_solid(block: Block) -> None:
    """The same with a solid wire's impedance worked out in place, which spares two arrays of the grid's size."""
    wire = ("frequency", "inner_radius", "conductivity", "mu_r")
    inputs = block.arrays(*wire, "_gap", "_shield_resistance", "_shield_inductance")
    solid_line(*flat_inputs(inputs), *block.arrays(*_SERIES))


def _exact_stage(values: Values, inner: Stage, shield: Stage) -> Stage:
    """R and L from the two walls' stages. A plain solid wire takes a shortcut past its own."""
    if _is_solid(values, inner) and not _may_vary_apart(values, shield):
        run = _exact_solid
        reads = (*_SOLID_WIRE, "_gap", *shield.writes)
        cost = Cost(point=10)
    else:
        run = _exact
        reads = (*inner.writes, "_gap", *shield.writes)
        cost = Cost()
    # Along a swept method the results have a dimension that no input need have, so the engine must expand those.
    broadcasts = "method" not in values or values["method"].size == 1
    return Stage(run=run, per_point=reads, writes=_SERIES, methods=("exact",), broadcasts=broadcasts, cost=cost)


def _is_solid(values: Values, inner: Stage) -> bool:
    has_bore = values["bore_radius"].size > 1 or values["bore_radius"].any()
    return not has_bore and values.has_only(_SOLID_WIRE, among=inner.per_row)


def _may_vary_apart(values: Values, shield: Stage) -> bool:
    """Whether the shield may vary where the wire does not, so that the shortcut would repeat the wire's work."""
    if "shield_layers" in values:
        return True
    of_wire = np.broadcast_shapes(*(values[name].shape for name in _SOLID_WIRE))
    of_shield = [values[name].shape for name in (*shield.per_row, "shield_thickness", "area_ratio") if name in values]
    return np.broadcast_shapes(of_wire, *of_shield) != of_wire


def _handbook(block: Block) -> Floats:
    """Eq. 12."""
    flux = block["_gap"] + np.log1p(block["_thickness"] / block["shield_radius"])
    return LOOP_INDUCTANCE * (flux + 0.25 * (block["frequency"] < limits.HANDBOOK_HIGH))


def _stratton(block: Block) -> Floats:
    """Eq. 13."""
    curvature = 1 / block["inner_radius"] + 1 / block["shield_radius"]
    return LOOP_INDUCTANCE * (block["_gap"] + 0.5 * skin_depth(block["frequency"], block["conductivity"]) * curvature)


def _coufal(block: Block) -> None:
    coufal_impedance(
        inner_wall(block), shield_wall(block), block["frequency"], block["resistance"], block["inductance"]
    )


def _current(block: Block) -> None:
    omega = 2 * math.pi * block["frequency"]
    reactance = omega * np.where(omega > 0, block["inductance"], 0)
    block["current"][...] = 1 / np.hypot(block["resistance"], reactance)
    block["current_phase"][...] = np.arctan2(-reactance, block["resistance"])


def _phase_velocity(block: Block) -> None:
    """ω/β, which falls to 0 with the frequency."""
    phase_constant = np.where(block["frequency"] > 0, block["phase_constant"], 1)
    np.divide(2 * math.pi * block["frequency"], phase_constant, out=block["phase_velocity"])


def _skin_depth(block: Block) -> None:
    """In the metal at the inner conductor's surface, which is its outermost layer that has any thickness."""
    conductivity, mu_r = block.arrays("conductivity", "mu_r")
    thickness = block["inner_layers.thickness"]
    for layer in reversed(range(thickness.shape[1])):
        is_present = thickness[:, layer] > 0
        conductivity = np.where(is_present, block["inner_layers.conductivity"][:, layer], conductivity)
        mu_r = np.where(is_present, block["inner_layers.mu_r"][:, layer], mu_r)
    block["skin_depth"][...] = skin_depth(block["frequency"], conductivity[:, None], mu_r[:, None])


_SKIN_DEPTH_STAGE = Stage(
    run=_skin_depth, per_row=("conductivity", "mu_r", "inner_layers"), per_point=("frequency",), writes=("skin_depth",)
)


def _wall_stage(conductor: str, run: Callable[[Block], None], reads: tuple[str, ...]) -> Stage:
    writes = (f"_{conductor}_resistance", f"_{conductor}_inductance")
    return Stage(run=run, per_row=reads, per_point=("frequency",), writes=writes, cost=Cost(point=60, row=20))


def _shunt_stages(eps_r: str, loss_tangent: str) -> Iterator[Stage]:
    """C, G and the secondary parameters, from the permittivity and the loss tangent of these names."""
    primary = ("frequency", loss_tangent, *_SERIES, "capacitance")

    def secondary(block: Block) -> None:
        secondary_over_grid(*flat_inputs(block.arrays(*primary)), tuple(block.arrays(*_SECONDARY)))

    def capacitance(block: Block) -> None:
        with np.errstate(divide="ignore"):
            np.divide(2 * math.pi * EPS0 * block[eps_r], block["_gap"], out=block["capacitance"])

    yield Stage(run=capacitance, per_point=(eps_r, "_gap"), writes=("capacitance",))
    yield common.conductance_stage(loss_tangent)
    yield Stage(run=secondary, per_point=primary, writes=_SECONDARY, broadcasts=True, cost=Cost(point=10))


def _series_stage(method: str, inductance: Callable[[Block], Floats], *reads: str) -> Stage:
    """The formulas for the inductance give no resistance, so theirs is the exact one too."""

    def run(block: Block) -> None:
        np.add(block["_inner_resistance"], block["_shield_resistance"], out=block["resistance"])
        block["inductance"][...] = inductance(block)

    per_point = ("_inner_resistance", "_shield_resistance", "_gap", *reads)
    return Stage(run=run, per_point=per_point, writes=_SERIES, methods=(method,))


# R and L by the other methods.
_SERIES_STAGES = (
    _series_stage("handbook", _handbook, "frequency", "_thickness", "shield_radius"),
    _series_stage("stratton", _stratton, "frequency", "conductivity", "inner_radius", "shield_radius"),
    Stage(
        run=_coufal,
        per_row=(*INNER, *SHIELD),
        per_point=("frequency",),
        writes=_SERIES,
        methods=("coufal",),
        cost=Cost(point=1500, row=50),
    ),
)


GAP_STAGE = Stage(
    run=construction.gap, per_point=("inner_radius", "shield_radius", "strands", *BRAID), writes=("_gap",)
)


def _stages(values: Values) -> Iterator[Stage]:
    shield: tuple[str, ...] = SHIELD
    if "braid_wire_radius" in values:
        shield = (*SHIELD_METAL, *BRAID)
    else:
        yield conductors.thickness_stage(values)
    yield GAP_STAGE
    inner_stage = _wall_stage("inner", construction.inner_impedance, (*INNER, "strands", "roughness"))
    shield_stage = _wall_stage("shield", construction.shield_impedance, (*shield, "shield_roughness"))
    yield inner_stage
    yield shield_stage
    yield _exact_stage(values, inner_stage, shield_stage)
    yield from _SERIES_STAGES

    if "dielectric_frequency" in values:
        yield Stage(
            run=construction.causal_dielectric,
            per_point=("frequency", "eps_r", "loss_tangent", "dielectric_frequency"),
            writes=("_eps_r", "_loss_tangent"),
            cost=Cost(point=150),
        )
        yield from _shunt_stages("_eps_r", "_loss_tangent")
    else:
        yield from _shunt_stages("eps_r", "loss_tangent")
    yield Stage(run=_phase_velocity, per_point=("frequency", "phase_constant"), writes=("phase_velocity",))
    yield Stage(run=_current, per_point=("frequency", *_SERIES), writes=("current", "current_phase"), cost=Cost(40))
    yield _SKIN_DEPTH_STAGE
    yield from terminated.stages(values)


def _validate(values: Values) -> None:
    construction.validate(values)
    ends.validate(values, rows=1)


COAX = Model(
    name="coax",
    summary="R, L, C, G and the secondary parameters of a coaxial line, with skin effect",
    source=conductors.SOURCE,
    parameters=(
        common.FREQUENCY,
        *conductors.PARAMETERS,
        *common.DIELECTRIC,
        *construction.PARAMETERS,
        common.TEMPERATURE_COEFFICIENT,
        *ends.PARAMETERS,
    ),
    methods=(
        conductors.EXACT,
        conductors.COUFAL,
        Method("handbook", "the paper's eq. 12 for the inductance; its form changes at 1 MHz", refuses=LAYERS),
        Method("stratton", "the paper's eq. 13 for the inductance, for strong skin effect", refuses=LAYERS),
    ),
    outputs=(
        common.RESISTANCE,
        common.INDUCTANCE,
        common.CAPACITANCE,
        common.CONDUCTANCE,
        ATTENUATION,
        Output("phase_constant", "rad/m", "phase constant", r"\beta"),
        Output("characteristic_impedance", "ohm", "characteristic impedance", "|Z_0|"),
        Output("characteristic_impedance_phase", "rad", "characteristic impedance's phase", r"\arg Z_0", periodic=True),
        PHASE_VELOCITY,
        Output("current", "A", "current's amplitude for 1 V/m", "I", on_request=True),
        Output(
            "current_phase", "rad", "current's phase against the voltage", r"\arg I", on_request=True, periodic=True
        ),
        Output("skin_depth", "m", "skin depth at the inner conductor's surface", r"\delta", on_request=True),
        *terminated.OF_ONE_ROW,
    ),
    stages=_stages,
    validate=_validate,
    check=limits.check,
    limits=limits.LIMITS,
    cross_section=cross_section,
    examples=(
        Example(
            {"frequency": "100 MHz", **EXAMPLE_TUBE, "eps_r": "PE"},
            reading='f"{ds.characteristic_impedance:.1f} ohm"',
            printed="49.7 ohm",
        ),
        Example({"frequency": 50, **EXAMPLE_TUBE, "length": 1, "method": ["exact", "coufal"]}),
        Example(
            {"frequency": 50, "inner_radius": 5e-4, "shield_radius": 1.5e-3, "strands": 7, "braid_wire_radius": 6e-5}
        ),
    ),
)
