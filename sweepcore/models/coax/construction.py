"""A coax as it is built: strands, a braid, rough surfaces, and a dielectric that is causal."""

import math

import numpy as np

from sweepcore.declaration import Block, Parameter, Values
from sweepcore.errors import ParameterError, warn
from sweepcore.inputs.wire_sizes import STRANDS_ACROSS, gauge_of
from sweepcore.kernels.coax import construction
from sweepcore.kernels.coax.exact import wall_impedance
from sweepcore.kernels.dielectric import causal_permittivity
from sweepcore.kernels.jit import Floats
from sweepcore.models import common
from sweepcore.models.coax import conductors

_BRAID = "braid_wire_radius"
BRAID = (_BRAID, "braid_coverage", "braid_angle")
PARAMETERS = (
    Parameter(
        "strands",
        "1",
        "strands in the inner conductor: 1, 7, 19, 37 or 61",
        "N",
        None,
        True,
        minimum=1,
        kind="integer",
        quantity="strands",
    ),
    common.radius(_BRAID, "radius of the wires of a braid on shield_radius", "r_b", optional=True),
    Parameter("braid_coverage", "1", "braid's optical coverage", "K", 0.95, above=0, maximum=1, beside=_BRAID),
    Parameter(
        "braid_angle",
        "rad",
        "braid's angle from the axis",
        r"\theta",
        math.pi / 6,
        minimum=0,
        below=math.pi / 2,
        beside=_BRAID,
    ),
    Parameter("roughness", "m", "inner conductor's rms roughness", r"\Delta", optional=True, minimum=0),
    Parameter("shield_roughness", "m", "shield's rms roughness", r"\Delta_s", optional=True, minimum=0),
    common.DIELECTRIC_FREQUENCY,
)
NAMES = tuple(parameter.name for parameter in PARAMETERS)
_SMOOTH = {"strands": 1, "roughness": 0, "shield_roughness": 0}  # values that every method can represent


def validate(values: Values) -> None:
    if sum(name in values for name in ("shield_thickness", "area_ratio", _BRAID)) != 1:
        raise ParameterError(
            "give either shield_thickness or area_ratio for a tube, and not both; or only braid_wire_radius for a braid"
        )
    if "strands" in values and (odd := np.setdiff1d(values["strands"], list(STRANDS_ACROSS))).size:
        raise ParameterError(f"strands = {odd[0]:g} is not allowed; it must be 1, 7, 19, 37 or 61, a concentric lay")
    if "strands" in values:
        _warn_of_gauges(values)
    common.warn_of_thick_shield(values)
    used = [name for name in NAMES if name in values and name not in values.defaulted]
    for method in sorted(set(values["method"].flat) - {"exact"}) if used else ():
        for name in used:
            if (values.uses(method) & (values[name] != _SMOOTH.get(name, np.nan))).any():
                raise ParameterError(f"method {str(method)!r} does not take {name}; use method 'exact'")


def _warn_of_gauges(values: Values) -> None:
    """A stranded conductor is sold by the gauge of a solid wire with as much metal, and is wider than that."""
    gauges = gauge_of(2 * values["inner_radius"])
    if (is_suspect := (values["strands"] > 1) & ~np.isnan(gauges)).any():
        given = (gauges, values["inner_radius"], values["strands"])
        gauge, radius, strands = (np.broadcast_to(each, is_suspect.shape)[is_suspect][0] for each in given)
        overall = 2e3 * radius * STRANDS_ACROSS[int(strands)] / math.sqrt(strands)
        warn(
            f"coax: the inner conductor's size is that of a solid {gauge:.0f} AWG wire, and is read as the size over "
            f"its {strands:.0f} strands. A gauge states the metal's area; for that, give "
            f"inner_diameter='{overall:.4g} mm'"
        )


def _or_zero(block: Block, name: str) -> Floats:
    return block[name] if name in block else np.zeros(len(next(iter(block.values()))))


def _layers(given: Values | Block) -> Floats:
    """Of strands, around the central one."""
    return (conductors.strands_across(given) - 1) / 2


def inner_impedance(block: Block) -> None:
    wall, results = conductors.inner_wall(block), block.arrays("_inner_resistance", "_inner_inductance")
    if "strands" in block or "roughness" in block:
        layers, roughness = _layers(block) + np.zeros(len(wall)), _or_zero(block, "roughness")
        construction.stranded_impedance(wall, layers, roughness, block["frequency"], *results)
    else:
        wall_impedance(wall, block["frequency"], *results)


def shield_impedance(block: Block) -> None:
    wall, results = conductors.shield_wall(block), block.arrays("_shield_resistance", "_shield_inductance")
    roughness = _or_zero(block, "shield_roughness")
    if _BRAID in block:
        radius, coverage, angle = block.arrays("shield_radius", "braid_coverage", "braid_angle")
        construction.braid_impedance(wall, radius, coverage, angle, roughness, block["frequency"], *results)
    elif "shield_roughness" in block:
        construction.stranded_impedance(wall, np.zeros(len(wall)), roughness, block["frequency"], *results)
    else:
        wall_impedance(wall, block["frequency"], *results)


def gap(block: Block) -> None:
    """ln(c/a) of the effective radii, which keeps its digits in a narrow gap."""
    inner, shield = block["inner_radius"], block["shield_radius"]
    if "strands" in block:
        inner = inner * construction.EFFECTIVE_RADIUS[_layers(block).astype(int)]
    if _BRAID in block:
        construction.braid_setback(block[_BRAID], block["braid_coverage"], block["braid_angle"], block["_gap"])
        shield = shield + block["_gap"]
    np.log1p((shield - inner) / inner, out=block["_gap"])


def causal_dielectric(block: Block) -> None:
    permittivity = causal_permittivity(*block.arrays("frequency", "eps_r", "loss_tangent", "dielectric_frequency"))
    block["_eps_r"][...] = permittivity.real
    block["_loss_tangent"][...] = 0 - permittivity.imag / permittivity.real  # never -0
