"""A coax as it is built: strands, a braid, rough surfaces, and a dielectric that is causal."""

import functools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration import Block, Finding, Parameter, Values, doubtful, impossible
from sweepcore.errors import ParameterError
from sweepcore.inputs.wire_sizes import STRANDS_ACROSS
from sweepcore.kernels.coax import construction
from sweepcore.kernels.coax.exact import wall_impedance
from sweepcore.kernels.dielectric import RELAXATION_BAND, causal_permittivity
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.tubes import skin_depth
from sweepcore.models import common
from sweepcore.models.coax import conductors

_LEAST_COVERAGE = 0.8
_ROUGH_DEPTHS = 10  # skin depths, at which the fit of roughness is 3.4% off
_ROUGH_SHARE = 0.1  # of a surface's radius, beyond which it is no longer flat on the scale of its roughness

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
    Parameter(
        "dielectric_frequency", "Hz", "frequency at which eps_r and loss_tangent hold", "f_0", optional=True, above=0
    ),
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
    used = [name for name in NAMES if name in values and name not in values.defaulted]
    for method in sorted(set(values["method"].flat) - {"exact"}) if used else ():
        for name in used:
            if (values.uses(method) & (values[name] != _SMOOTH.get(name, np.nan))).any():
                raise ParameterError(f"method {str(method)!r} does not take {name}; use method 'exact'")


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


def check(values: Values) -> Iterator[Finding]:
    if "strands" in values:
        stranded = values["strands"] > 1
        yield impossible(stranded & (values["bore_radius"] > 0), "strands have no bore_radius")
        yield doubtful(stranded & _reaches_magnetic(values, "", "inner_layers"), _magnetic("strands"))
    if _BRAID in values:
        sparse = values["braid_coverage"] < _LEAST_COVERAGE
        yield doubtful(sparse, f"braid_coverage is below {_LEAST_COVERAGE}, and the loss through its holes is left out")
        yield doubtful(_reaches_magnetic(values, "shield_", "shield_layers"), _magnetic("braid wires"))
    radii = conductors.strand_radius(values), values.arrays.get(_BRAID, values["shield_radius"])
    for prefix, radius in zip(("", "shield_"), radii, strict=True):
        if (name := f"{prefix}roughness") in values:
            depths = values[name] / skin_depth(values["frequency"], values[f"{prefix}conductivity"])
            yield doubtful(
                depths > _ROUGH_DEPTHS, f"{name} is over {_ROUGH_DEPTHS} skin depths, beyond its model's fit"
            )
            yield doubtful(values[name] > _ROUGH_SHARE * radius, f"{name} is over a tenth of its surface's radius")
    if "dielectric_frequency" in values:
        stated = values["dielectric_frequency"]
        dielectric = functools.partial(
            causal_permittivity, eps_r=values["eps_r"], loss_tangent=values["loss_tangent"], stated_at=stated
        )
        yield doubtful(
            (stated < RELAXATION_BAND[0]) | (stated > RELAXATION_BAND[1]),
            "dielectric_frequency lies outside 1 kHz to 1 THz",
        )
        least = dielectric(1e3 * RELAXATION_BAND[1]).real
        yield doubtful(least < 1, "loss_tangent is too large for a causal dielectric: eps_r falls below 1 at last")
        if (least <= 0).any():
            yield impossible(dielectric(values["frequency"]).real <= 0, "the causal permittivity is not above 0")


def _reaches_magnetic(values: Values, prefix: str, layers: str) -> NDArray[np.bool_]:
    """Where a magnetic metal lies under less than half a skin depth of cladding."""
    cover, reaches = np.zeros(()), np.zeros((), bool)
    for layer in values.entries(layers):
        reaches = reaches | ((layer["mu_r"] != 1) & (layer["thickness"] > 0) & (cover < 0.5))
        cover = cover + layer["thickness"] / skin_depth(values["frequency"], layer["conductivity"])
    return reaches | ((values[f"{prefix}mu_r"] != 1) & (cover < 0.5))


def _magnetic(what: str) -> str:
    return f"the skin depth is over twice the cladding of magnetic {what}, whose resistance may then be 40% off"
