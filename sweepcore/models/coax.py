"""A coaxial line with skin effect."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from sweepcore.engine.block import Block
from sweepcore.engine.declaration import Cost, Finding, Method, Model, Output, Stage, direct, doubtful
from sweepcore.engine.values import Values
from sweepcore.kernels.coax.coufal import coufal_impedance
from sweepcore.kernels.coax.exact import wall_impedance
from sweepcore.kernels.coax.line import secondary
from sweepcore.kernels.constants import EPS0, MU0
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.tubes import LOOP_INDUCTANCE
from sweepcore.models import common, conductors
from sweepcore.models.conductors import INNER, LAYERS, SHIELD, inner_wall, shield_thickness, shield_wall

_HANDBOOK_HIGH = 1e6  # Hz, from which the handbook leaves out the wire's internal inductance
_HANDBOOK_SHIELD = 0.1  # the most that its flux in the shield may be of that in the gap
_STRATTON_DEPTHS = 3  # skin depths that each conductor must be thick

_SERIES = ("resistance", "inductance")
_RESISTANCES = ("_inner_resistance", "_shield_resistance")
_SECONDARY = ("attenuation", "phase_constant", "characteristic_impedance", "characteristic_impedance_phase")


def _skin_depth(given: Values | Block, conductivity: str = "conductivity") -> Floats:
    with np.errstate(divide="ignore"):
        return 1 / np.sqrt(math.pi * MU0 * given["frequency"] * given[conductivity])


def _gap(block: Block) -> None:
    np.log1p((block["shield_radius"] - block["inner_radius"]) / block["inner_radius"], out=block["_gap"])


def _exact(block: Block) -> Floats:
    return LOOP_INDUCTANCE * block["_gap"] + block["_inner_inductance"] + block["_shield_inductance"]


def _handbook(block: Block) -> Floats:
    """Eq. 12."""
    flux = block["_gap"] + np.log1p(block["_thickness"] / block["shield_radius"])
    return LOOP_INDUCTANCE * (flux + 0.25 * (block["frequency"] < _HANDBOOK_HIGH))


def _stratton(block: Block) -> Floats:
    """Eq. 13."""
    curvature = 1 / block["inner_radius"] + 1 / block["shield_radius"]
    return LOOP_INDUCTANCE * (block["_gap"] + 0.5 * _skin_depth(block) * curvature)


def _coufal(block: Block) -> None:
    coufal_impedance(inner_wall(block), shield_wall(block), block["frequency"], *(block[name] for name in _SERIES))


def _capacitance(block: Block) -> None:
    with np.errstate(divide="ignore"):
        np.divide(2 * math.pi * EPS0 * block["eps_r"], block["_gap"], out=block["capacitance"])


def _conductance(block: Block) -> None:
    factor = 2 * math.pi * block["frequency"] * block["loss_tangent"]
    np.multiply(factor, np.where(factor > 0, block["capacitance"], 0), out=block["conductance"])


def _current(block: Block) -> None:
    omega = 2 * math.pi * block["frequency"]
    reactance = omega * np.where(omega > 0, block["inductance"], 0)
    block["current"][...] = 1 / np.hypot(block["resistance"], reactance)
    block["current_phase"][...] = np.arctan2(-reactance, block["resistance"])


def _wall_stage(name: str, wall: Callable[[Block], Floats], reads: tuple[str, ...]) -> Stage:
    resistance, inductance = (f"_{name}_{part}" for part in _SERIES)

    def run(block: Block) -> None:
        wall_impedance(wall(block), block["frequency"], block[resistance], block[inductance])

    return Stage(run, (resistance, inductance), reads, ("frequency",), cost=Cost(60, 20))


def _series_stage(method: str, inductance: Callable[[Block], Floats], *reads: str) -> Stage:
    """The formulas for the inductance give no resistance, so theirs is the exact one too."""

    def run(block: Block) -> None:
        np.add(block["_inner_resistance"], block["_shield_resistance"], out=block["resistance"])
        block["inductance"][...] = inductance(block)

    return Stage(run, _SERIES, per_point=(*_RESISTANCES, "_gap", *reads), methods=(method,))


def _check(values: Values) -> Iterator[Finding]:
    yield from conductors.check_at_frequency(values, ("coufal", "handbook", "stratton"))
    a, bore, c = values["inner_radius"], values["bore_radius"], values["shield_radius"]
    if values.uses("handbook").any():
        thick = np.log1p(shield_thickness(values) / c) > _HANDBOOK_SHIELD * np.log(c / a)
        yield doubtful(thick | (bore > 0), "handbook needs a thin shield and no bore_radius", ("handbook",))
        depths, high = a / _skin_depth(values), values["frequency"] >= _HANDBOOK_HIGH
        wrong_form = np.where(high, depths < 10, depths > 2)
        yield doubtful(wrong_form, "handbook's form for this frequency does not suit the skin depth", ("handbook",))
    if values.uses("stratton").any():
        thin = np.minimum(a - bore, shield_thickness(values)) < _STRATTON_DEPTHS * _skin_depth(values)
        yield doubtful(thin, f"stratton needs conductors at least {_STRATTON_DEPTHS} skin depths thick", ("stratton",))
        unlike = values["conductivity"] != values["shield_conductivity"]
        yield doubtful(unlike, "stratton takes shield_conductivity to equal conductivity", ("stratton",))


COAX = Model(
    name="coax",
    summary="R, L, C, G and the secondary parameters of a coaxial line, with skin effect",
    source=conductors.SOURCE,
    parameters=(common.FREQUENCY, *conductors.PARAMETERS, common.EPS_R, common.LOSS_TANGENT),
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
        Output("attenuation", "1/m", "attenuation constant", r"\alpha"),
        Output("phase_constant", "rad/m", "phase constant", r"\beta"),
        Output("characteristic_impedance", "ohm", "characteristic impedance", "|Z_0|"),
        Output("characteristic_impedance_phase", "rad", "characteristic impedance's phase", r"\arg Z_0"),
        Output("current", "A", "current's amplitude for 1 V/m", "I", on_request=True),
        Output("current_phase", "rad", "current's phase against the voltage", r"\arg I", on_request=True),
    ),
    stages=(
        *conductors.THICKNESS_STAGES,
        Stage(_gap, ("_gap",), per_point=("inner_radius", "shield_radius")),
        _wall_stage("inner", inner_wall, INNER),
        _wall_stage("shield", shield_wall, SHIELD),
        _series_stage("exact", _exact, "_inner_inductance", "_shield_inductance"),
        _series_stage("handbook", _handbook, "frequency", "_thickness", "shield_radius"),
        _series_stage("stratton", _stratton, "frequency", "conductivity", "inner_radius", "shield_radius"),
        Stage(_coufal, _SERIES, (*INNER, *SHIELD), ("frequency",), ("coufal",), cost=Cost(1500, 50)),
        Stage(_capacitance, ("capacitance",), per_point=("eps_r", "_gap")),
        Stage(_conductance, ("conductance",), per_point=("frequency", "loss_tangent", "capacitance")),
        Stage(
            direct(secondary),
            _SECONDARY,
            per_point=("frequency", "loss_tangent", *_SERIES, "capacitance"),
            cost=Cost(20),
        ),
        Stage(_current, ("current", "current_phase"), per_point=("frequency", *_SERIES), cost=Cost(40)),
    ),
    validate=conductors.validate,
    check=_check,
)

MODELS = (COAX,)
