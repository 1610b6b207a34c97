"""The stages that give a cable's R, L, C and G. Each has a quick solver for plain wires, and one for any cable."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sweepcore.declaration import Block, Cost, Output, Stage, Values
from sweepcore.declaration.labels import MATRIX
from sweepcore.kernels.dielectric import dispersion
from sweepcore.kernels.multiwire.exact import exact_impedance
from sweepcore.kernels.multiwire.kane import kane_impedance
from sweepcore.models import common
from sweepcore.models.lines.steps import STATED
from sweepcore.models.multiwire import bands, bare, ground, limits, nested, wiring
from sweepcore.models.multiwire.bare import GEOMETRY, METALS, SHIELD

PRIVATE = tuple(Output(name, "F/m", dims=MATRIX) for name in ("_loss", *STATED))  # a loss is G/ω
_DIELECTRICS = tuple(f"wires.{part}_{name}" for part in ("insulation", "bore") for name in ("eps_r", "loss_tangent"))
_WALLS = ("wires.insulation_thickness", "wires.bore_radius", "shield_radius")
_CAPACITANCE_READS = (*GEOMETRY, *_WALLS, *_DIELECTRICS, "eps_r", "loss_tangent", "tolerance")


def _exact_impedance(block: Block) -> int:
    values = block.inputs
    is_plain = wiring.are_separate(values) and values.has_only(bare.IMPEDANCE_READS, among=impedance_reads(values))
    solver = partial(bare.impedance, exact_impedance) if is_plain else nested.impedance
    return bands.over_bands(solver, block)


def impedance_reads(values: Values) -> tuple[str, ...]:
    surroundings = ground.NAMES if ground.is_present(values) else SHIELD
    jackets = ("wires.insulation_thickness",) if "earth_resistivity" in values else ()  # they keep the earth away
    return (*GEOMETRY, *METALS, "wires.bore_radius", "wires.gmr", *surroundings, *jackets, "tolerance")


def _impedance_stage(values: Values, method: str, solve: bands.Run, cost: Cost) -> Stage:
    return Stage(
        run=lambda block: block.warn(limits.IMPEDANCE_MISSED, solve(block)),
        per_row=impedance_reads(values),
        per_point=("frequency",),
        writes=("resistance", "inductance", "shield_resistance"),
        methods=(method,),
        blas=method == "exact",
        cost=cost,
    )


def impedance_stages(values: Values, cost: Cost) -> Iterator[Stage]:
    yield _impedance_stage(values, "exact", _exact_impedance, bands.cost(values, cost))
    kane_cost = Cost(point=2e3 + 150 * len(values.lists["wires"]) ** 2, row=1e3)
    yield _impedance_stage(values, "kane", partial(bare.impedance, kane_impedance), kane_cost)


def admittance_stages(values: Values, cost: Cost) -> Iterator[Stage]:
    if "dielectric_frequency" in values:
        yield from stated_stages(values, cost)
        reads = ("frequency", "dielectric_frequency", *STATED)
        yield Stage(run=_disperse, per_point=reads, writes=("capacitance", "conductance"), cost=Cost(point=200))
        return
    yield from _capacitance_stages(values, cost)
    if _has_one_dielectric(values):
        yield common.conductance_stage(is_matrix=True)
    else:
        yield Stage(run=nested.conductance, per_point=("frequency", "_loss"), writes=("conductance",))


def stated_stages(values: Values, cost: Cost) -> Iterator[Stage]:
    """C and G/ω as they are at the frequency for which the dielectrics are stated."""
    yield from (_as_stated(stage) for stage in _capacitance_stages(values, cost))
    if _has_one_dielectric(values):
        yield Stage(run=_stated_loss, per_point=("loss_tangent", STATED[0]), writes=(STATED[1],))


def _has_one_dielectric(values: Values) -> bool:
    return wiring.are_separate(values) and values.has_only(bare.CAPACITANCE_READS, among=_CAPACITANCE_READS)


def _capacitance_stages(values: Values, cost: Cost) -> Iterator[Stage]:
    if not _has_one_dielectric(values):
        yield Stage(run=nested.capacitance, per_row=_CAPACITANCE_READS, writes=("capacitance", "_loss"), cost=cost)
        return
    # In one dielectric, a geometry is solved once for all permittivities.
    dielectric: tuple[str, ...] = ("eps_r",)
    if "wires.phase" in values:  # a released result of labelled wires has its capacitance along this too
        dielectric += ("loss_tangent",)
    exact = Stage(
        run=bare.exact_capacitance,
        per_row=(*GEOMETRY, "shield_radius", "tolerance"),
        per_point=dielectric,
        writes=("capacitance",),
        blas=True,
        cost=cost,
    )
    if "method" not in values:
        yield exact
        return
    yield replace(exact, methods=("exact",))
    yield replace(exact, run=bare.kane_capacitance, methods=("kane",), cost=Cost(point=10, row=2e3))


def _as_stated(stage: Stage) -> Stage:
    """The same stage, with its results under the `STATED` names."""
    names = dict(zip(stage.writes, STATED, strict=False))

    def run(block: Block) -> None:
        block.update({own: block[stated] for own, stated in names.items()})
        stage.run(block)

    return replace(stage, run=run, writes=tuple(names.values()))


def _stated_loss(block: Block) -> None:
    np.multiply(block["loss_tangent"][:, None, None], block[STATED[0]], out=block[STATED[1]])


def _disperse(block: Block) -> None:
    """This is exact in one dielectric, and of first order in the loss tangents where there are several."""
    capacitance, loss = block.arrays(*STATED)
    factor = dispersion(block["frequency"], block["dielectric_frequency"])[:, None, None]
    block["capacitance"][...] = capacitance + factor.real * loss
    block["conductance"][...] = 0 - 2 * np.pi * block["frequency"][:, None, None] * factor.imag * loss
