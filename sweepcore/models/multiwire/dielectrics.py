"""The stages that follow a cable's causal dielectrics from their stated frequency to any other."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from sweepcore.declaration import Block, Cost, Stage, Values
from sweepcore.kernels.dielectric import dispersion
from sweepcore.kernels.jit import Complexes
from sweepcore.kernels.mixture import STATED_DISPERSION, Mixture
from sweepcore.models.lines.dielectric import CURVED, STATED, complex_capacitance
from sweepcore.models.multiwire import limits, nested
from sweepcore.models.multiwire.bare import GEOMETRY

Solve = Callable[[Block, Complexes], Complexes]  # as `nested.capacitance`
_TANGENTS = ("wires.insulation_loss_tangent", "wires.bore_loss_tangent")
_OF_WIRES = ("wires.insulation_thickness", "wires.insulation_eps_r", "wires.bore_eps_r", *_TANGENTS)
READS = (*GEOMETRY, "wires.bore_radius", "shield_radius", *_OF_WIRES, "eps_r", "loss_tangent", "tolerance")
_ERRORS_OF_A_DIFFERENCE = 4  # tolerances, for two solutions and the series between them
_ROUNDING = 1e-11


def stated_stage(solve: Solve, cost: Cost, writes: tuple[str, str] = STATED) -> Stage:
    """The stage that gives C and G/ω with the dielectrics as they are stated."""

    def run(block: Block) -> None:
        matrices = solve(block, np.full(len(block["tolerance"]), STATED_DISPERSION))
        capacitance, loss = block.arrays(*writes)
        capacitance[:, 0] = matrices.real
        loss[:, 0] = 0 - matrices.imag

    return Stage(run=run, per_row=READS, writes=writes, cost=cost)


def greatest_tangent(values: Values) -> float:
    """The call's greatest loss tangent if it has several causal dielectrics, and else 0."""
    if "dielectric_frequency" not in values or not any(name in values for name in _OF_WIRES):
        return 0.0
    own = (wire.get(name.removeprefix("wires."), 0.0) for wire in values.entries("wires") for name in _TANGENTS)
    return float(max(np.max(tangent) for tangent in (values["loss_tangent"], *own)))


def term_count(values: Values) -> int:
    """The longest series that any design of the call needs."""
    if not (tangent := greatest_tangent(values)):
        return 0
    stated_at = np.unique(values["dielectric_frequency"])
    mixture = Mixture(np.full_like(stated_at, tangent), stated_at)
    return int(mixture.solutions_needed(values["tolerance"].min()).max()) + 1


def curvature_stages(values: Values, solve: Solve, cost: Cost) -> Iterator[Stage]:
    if terms := term_count(values):
        yield Stage(
            run=partial(_fit_curvature, solve),
            per_row=(*READS, *STATED, "dielectric_frequency"),
            writes=CURVED,
            cost=Cost(row=terms * cost.row),
        )


def _fit_curvature(solve: Solve, block: Block) -> None:
    series, greatest = block.arrays(*CURVED)
    tangents = np.column_stack([block[name] for name in ("loss_tangent", *_TANGENTS) if name in block])
    greatest[:, 0] = np.nanmax(tangents, axis=1)
    counts = Mixture(greatest[:, 0], block["dielectric_frequency"]).solutions_needed(block["tolerance"])
    series[...] = 0
    for count in np.unique(counts).tolist():
        chosen = counts == count
        part = nested.part_of(block, chosen)
        mixture = Mixture(greatest[chosen, 0], part["dielectric_frequency"])
        nodes = mixture.nodes(count)
        capacitance, loss = (part[name][:, None] for name in STATED)
        solved = np.stack([solve(part, node) for node in nodes.T], axis=1)
        with np.errstate(invalid="ignore"):
            curvature = solved - (capacitance + nodes[..., None, None] * loss)
        curvature[~np.isfinite(curvature)] = 0  # what touches or lies bare in the earth has been warned of
        terms = mixture.fit(curvature)
        series[chosen, 0, : count + 1] = terms

        # The fit has not seen the real parts, so they test it.
        error = abs((mixture.curvature(terms, nodes) - curvature).real).max(axis=(1, 2, 3))
        allowed = np.maximum(_ERRORS_OF_A_DIFFERENCE * part["tolerance"], _ROUNDING)
        block.warn(limits.DISPERSION_MISSED, (error > allowed * abs(solved).max(axis=(1, 2, 3))).sum())


def over_frequency_stage(values: Values, rows: int) -> Stage:
    """The stage that gives C and G at each frequency, from what the stages above have written."""
    curved = CURVED if term_count(values) else ()
    return Stage(
        run=partial(_over_frequency, rows),
        per_row=(*STATED, *curved, "dielectric_frequency"),
        per_point=("frequency",),
        writes=("capacitance", "conductance"),
        cost=Cost(point=200 + 10 * rows**2),
    )


def _over_frequency(rows: int, block: Block) -> None:
    frequency = block["frequency"]
    dispersions = np.full(frequency.shape, STATED_DISPERSION)
    if "dielectric_frequency" in block:
        dispersions = dispersion(frequency, block["dielectric_frequency"][:, None])
    with np.errstate(invalid="ignore"):
        matrices = complex_capacitance(block, slice(None), dispersions, rows)
        block["capacitance"][...] = matrices.real
        block["conductance"][...] = 0 - 2 * math.pi * frequency[..., None, None] * matrices.imag
