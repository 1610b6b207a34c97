"""The quick solvers, for solid wires that are each a conductor of their own; for C they must be bare too."""

import math
from collections.abc import Callable

import numpy as np

from sweepcore.declaration import Block
from sweepcore.kernels.constants import EPS0
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.multiwire.exact import exact_potential
from sweepcore.kernels.multiwire.gaps import CONTACT, narrowest_gaps
from sweepcore.kernels.multiwire.kane import kane_potential
from sweepcore.models.multiwire import limits, wiring

GEOMETRY = ("wires.x", "wires.y", "wires.radius")
METALS = ("wires.conductivity", "wires.mu_r")
SHIELD = ("shield_radius", "shield_thickness", "shield_conductivity", "shield_mu_r")
# All that these solvers handle. Any other input that a stage reads sends the cable to the general ones.
IMPEDANCE_READS = (*GEOMETRY, *METALS, *SHIELD, "tolerance")
CAPACITANCE_READS = (*GEOMETRY, "shield_radius", "eps_r", "loss_tangent", "tolerance")


def _wires(block: Block, *names: str) -> list[Floats]:
    """These fields in the order that the kernels take, where the return is the last wire."""
    order = wiring.return_last(wiring.circuit(block.inputs))
    return [block[name].take(order, axis=1) for name in names]


def _shield(block: Block, name: str) -> Floats:
    return block[name] if "shield_radius" in block else np.zeros(len(block["tolerance"]))


def impedance(kernel: Callable[..., int], block: Block) -> int:
    """Returns the number of points that missed the tolerance."""
    return kernel(
        *_wires(block, *GEOMETRY, *METALS),
        np.stack([_shield(block, name) for name in SHIELD], axis=-1),
        *block.arrays("tolerance", "frequency", "resistance", "inductance", "shield_resistance"),
    )


def exact_capacitance(block: Block) -> None:
    geometry = [*_wires(block, *GEOMETRY), _shield(block, "shield_radius")]
    x, y, radius, shield_radius = geometry
    gap = narrowest_gaps(x, y, radius, np.zeros_like(radius), shield_radius)[0]
    apart = gap > CONTACT
    # A narrow gap makes the potential matrix ill-conditioned, so its inverse needs spare digits.
    tolerance = block["tolerance"][apart] * np.sqrt(np.minimum(gap[apart], 1)) / 4
    potential = np.empty((len(tolerance), *block["capacitance"].shape[2:]))
    x, y, radius, shield_radius = (array[apart] for array in geometry)
    missed = exact_potential(x, y, radius, shield_radius, tolerance, potential)
    inverse = np.full((len(apart), *potential.shape[1:]), np.nan)
    inverse[apart] = np.linalg.inv(potential)
    _fill_capacitance(block, inverse)
    columns = block["capacitance"].shape[1]
    block.warn(limits.CAPACITANCE_MISSED, missed * columns)
    block.warn(limits.TOUCHING, int((~apart).sum()) * columns)


def kane_capacitance(block: Block) -> None:
    potential = np.empty_like(block["capacitance"][:, 0], order="C")
    x, y, radius = block.arrays(*GEOMETRY)
    kane_potential(x, y, radius, block["shield_radius"], potential)
    _fill_capacitance(block, np.linalg.inv(potential))


def _fill_capacitance(block: Block, inverse_potential: Floats) -> None:
    permittivity = EPS0 * block["eps_r"][..., None, None]
    np.multiply(2 * math.pi * permittivity, inverse_potential[:, None], out=block["capacitance"])
