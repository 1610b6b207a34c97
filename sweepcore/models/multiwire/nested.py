"""The general solvers, for a cable with jackets, tubes, joined wires, a plane or an earth."""

import math

import numpy as np
from numpy.typing import NDArray

from sweepcore.declaration import Block
from sweepcore.declaration.circuit import RETURN
from sweepcore.kernels.constants import EPS0
from sweepcore.kernels.jit import Complexes, Floats, Integers
from sweepcore.kernels.multiwire.capacitance import nested_capacitance
from sweepcore.kernels.multiwire.gaps import find_parents
from sweepcore.kernels.multiwire.impedance import nested_impedance
from sweepcore.kernels.multiwire.system import Section
from sweepcore.models.multiwire import ground, limits, rated, wiring


def part_of(block: Block, chosen: NDArray[np.bool_]) -> Block:
    """A copy of some of a block's designs, with no warnings yet."""
    part = Block(block.inputs, block.map, block.threads)
    part.update({name: array[chosen] if len(array) == len(chosen) else array for name, array in block.items()})
    return part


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


def impedance(block: Block, loops: Floats | None = None) -> int:
    """Returns the number of points that missed the tolerance. The `loops` are by default those of the cable's rows."""
    circuit = wiring.circuit(block.inputs)
    if loops is None:
        loops = wiring.loops(circuit)
    results = block.arrays("resistance", "inductance", "shield_resistance")
    joined = wiring.most_joined(circuit)
    return nested_impedance(sections(block), block["tolerance"], loops, joined, block["frequency"], *results)


def _without_floating(matrices: Complexes, rows: int) -> Complexes:
    """Kron's reduction, for conductors that hold no charge. A bare one in the earth is as good as earthed."""
    for last in range(matrices.shape[1] - 1, rows - 1, -1):
        own, coupling = matrices[:, last, last], matrices[:, last, :last]
        with np.errstate(all="ignore"):
            shares = np.where(np.isinf(own)[:, None], 0, coupling / own[:, None])
        matrices = matrices[:, :last, :last] - shares[:, :, None] * coupling[:, None, :]
    return matrices


def capacitance(block: Block, dispersion: Complexes) -> Complexes:
    """C + G/jω in F/m as [design, row, col], where each permittivity is eps_r (1 + `dispersion` tan δ)."""
    circuit = wiring.circuit(block.inputs)
    return _without_floating(between_levels(block, dispersion, wiring.levels(circuit)), circuit.row_count)


def between_levels(block: Block, dispersion: Complexes, levels: list[int]) -> Complexes:
    """The same between sets of wires. `levels` has the set of each wire, or `RETURN`."""
    shapes, parent = _shapes(block)
    eps_r, loss = block.arrays("eps_r", "loss_tangent")
    jacket_loss = _conductors(block, "insulation_loss_tangent", 0.0)
    jacket = _conductors(block, "insulation_eps_r", 1.0, 1.0) * (1 + dispersion[:, None] * jacket_loss)
    filler_loss = _conductors(block, "bore_loss_tangent", loss, loss[:, None])
    filler = _conductors(block, "bore_eps_r", eps_r, eps_r[:, None]) * (1 + dispersion[:, None] * filler_loss)

    level = np.array([*levels, RETURN], np.int64)
    joined = wiring.most_joined(wiring.circuit(block.inputs))
    is_mirrored = ground.is_present(block.inputs)
    result = np.zeros((len(parent), level.max() + 1, level.max() + 1), complex)
    missed = nested_capacitance(*shapes, jacket, filler, parent, level, joined, is_mirrored, block["tolerance"], result)
    rows = wiring.circuit(block.inputs).row_count
    block.warn(limits.CAPACITANCE_MISSED, missed)
    block.warn(limits.TOUCHING, np.isnan(result).any(axis=(1, 2)).sum())
    block.warn(limits.BARE_IN_EARTH, np.isinf(result[:, :rows, :rows]).any(axis=(1, 2)).sum())
    # Part by part, since a complex product would turn an infinity into NaN.
    return np.asarray((2 * math.pi * EPS0 * result.view(float)).view(complex))


def conductance(block: Block) -> None:
    np.multiply(2 * math.pi * block["frequency"][:, None, None], block["_loss"], out=block["conductance"])
