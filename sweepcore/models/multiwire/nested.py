"""The general solvers, for a cable with jackets, tubes, joined wires, a plane or an earth."""

import math

import numpy as np

from sweepcore.declaration import Block
from sweepcore.kernels.constants import EPS0
from sweepcore.kernels.jit import Complexes, Floats, Integers
from sweepcore.kernels.multiwire.capacitance import nested_capacitance
from sweepcore.kernels.multiwire.gaps import find_parents
from sweepcore.kernels.multiwire.impedance import nested_impedance
from sweepcore.kernels.multiwire.system import Section
from sweepcore.models.multiwire import ground, limits, rated, wiring
from sweepcore.models.phases import RETURN


def _conductors(block: Block, field: str, shield: Floats | float, missing: Floats | float = 0.0) -> Floats:
    """A field of each wire, and then the shield's value."""
    given = block.get(f"wires.{field}", np.full_like(block["wires.x"], np.nan))
    return np.column_stack([np.where(np.isnan(given), missing, given), np.broadcast_to(shield, len(given))])


def _shapes(block: Block) -> tuple[tuple[Floats, Floats, Floats, Floats, Floats], Integers]:
    """x, y, radius, bore and radius over the jacket, and the tube that holds each conductor."""
    shield = block.get("shield_radius", 0.0)
    x, y, bore = _conductors(block, "x", 0.0), _conductors(block, "y", 0.0), _conductors(block, "bore_radius", shield)
    radius = _conductors(block, "radius", shield + block.get("shield_thickness", 0.0))
    parent = np.empty(x.shape, np.int64)
    find_parents(x, y, radius, bore, parent)
    return (x, y, radius, bore, radius + _conductors(block, "insulation_thickness", 0.0)), parent


def sections(block: Block) -> Section:
    (x, y, radius, bore, outer), parent = _shapes(block)
    conductivity = _conductors(block, "conductivity", block.get("shield_conductivity", 1.0))
    mu_r = _conductors(block, "mu_r", block.get("shield_mu_r", 1.0))
    share = np.ones_like(x)
    if "wires.gmr" in block:
        share[:, :-1] = rated.internal_share(block["wires.radius"], block["wires.gmr"])
    inside_out = np.argsort(block["wires.radius"])
    return Section(x, y, radius, bore, outer, conductivity, mu_r, share, parent, inside_out, ground.planes(block))


def impedance(block: Block) -> int:
    """Returns the number of points that missed the tolerance."""
    circuits, joined = wiring.circuits(block.inputs), wiring.most_joined(block.inputs)
    results = block.arrays("resistance", "inductance", "shield_resistance")
    return nested_impedance(sections(block), block["tolerance"], circuits, joined, block["frequency"], *results)


def _lossy(eps_r: Floats, loss_tangent: Floats) -> Complexes:
    return np.asarray(eps_r * (1 - 1j * loss_tangent), np.complex128)


def _without_floating(matrices: Complexes, rows: int) -> Complexes:
    """Kron's reduction, for conductors that hold no charge. A bare one in the earth is as good as earthed."""
    for last in range(matrices.shape[1] - 1, rows - 1, -1):
        own, coupling = matrices[:, last, last], matrices[:, last, :last]
        with np.errstate(all="ignore"):
            shares = np.where(np.isinf(own)[:, None], 0, coupling / own[:, None])
        matrices = matrices[:, :last, :last] - shares[:, :, None] * coupling[:, None, :]
    return matrices


def capacitance(block: Block) -> None:
    shapes, parent = _shapes(block)
    eps_r, loss = block["eps_r"], block["loss_tangent"]
    jacket = _lossy(
        _conductors(block, "insulation_eps_r", 1.0, 1.0), _conductors(block, "insulation_loss_tangent", 0.0)
    )
    filler = _lossy(
        _conductors(block, "bore_eps_r", eps_r, eps_r[:, None]),
        _conductors(block, "bore_loss_tangent", loss, loss[:, None]),
    )
    level, joined = np.array([*wiring.levels(block.inputs), RETURN], np.int64), wiring.most_joined(block.inputs)
    result = np.zeros((len(parent), level.max() + 1, level.max() + 1), complex)
    is_mirrored = ground.is_present(block.inputs)
    missed = nested_capacitance(*shapes, jacket, filler, parent, level, joined, is_mirrored, block["tolerance"], result)
    result = _without_floating(result, wiring.row_count(block.inputs))
    block["capacitance"][:, 0] = 2 * math.pi * EPS0 * result.real
    block["_loss"][:, 0] = 0 - 2 * math.pi * EPS0 * result.imag
    block.warn(limits.CAPACITANCE_MISSED, missed)
    block.warn(limits.TOUCHING, np.isnan(result).any(axis=(1, 2)).sum())
    block.warn(limits.BARE_IN_EARTH, np.isinf(result).any(axis=(1, 2)).sum())


def conductance(block: Block) -> None:
    np.multiply(2 * math.pi * block["frequency"][:, None, None], block["_loss"], out=block["conductance"])
