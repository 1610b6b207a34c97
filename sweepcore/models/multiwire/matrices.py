"""The stages that give a cable's R, L, C and G. Each has a quick solver for plain wires, and one for any cable."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from sweepcore.declaration import Block, Cost, Output, Stage, Values
from sweepcore.declaration.labels import MATRIX
from sweepcore.kernels.multiwire.exact import exact_impedance
from sweepcore.kernels.multiwire.kane import kane_impedance
from sweepcore.models import common
from sweepcore.models.lines.dielectric import CURVATURE_TERM, CURVED, STATED
from sweepcore.models.lines.terminated import TIED, TIED_MATRIX
from sweepcore.models.multiwire import bands, bare, dielectrics, ground, limits, nested, ties, wiring
from sweepcore.models.multiwire.bare import GEOMETRY, METALS, SHIELD

_TIED_NAMES = TIED | {name: f"_tied{name}" for name in (*STATED, *CURVED)}
PRIVATE = (
    *(Output(name, "F/m", dims=MATRIX) for name in ("_loss", *STATED)),  # a loss is G/ω
    Output(CURVED[0], "F/m", dims=(CURVATURE_TERM, *MATRIX)),
    *(Output(_TIED_NAMES[name], "", dims=TIED_MATRIX) for name in (*TIED, *STATED)),
    Output(_TIED_NAMES[CURVED[0]], "F/m", dims=(CURVATURE_TERM, *TIED_MATRIX)),
)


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
        yield from dielectrics.curvature_stages(values, nested.capacitance, cost)
        yield dielectrics.over_frequency_stage(values, wiring.circuit(values).row_count)
        return
    yield from _capacitance_stages(values, cost)
    if _has_one_dielectric(values):
        yield common.conductance_stage(is_matrix=True)
    else:
        yield Stage(run=nested.conductance, per_point=("frequency", "_loss"), writes=("conductance",))


def stated_stages(values: Values, cost: Cost) -> Iterator[Stage]:
    """C and G/ω as they are at the frequency for which the dielectrics are stated."""
    names = dict(zip(("capacitance", "_loss"), STATED, strict=True))
    yield from (_renamed(stage, names) for stage in _capacitance_stages(values, cost))
    if _has_one_dielectric(values):
        yield Stage(run=_stated_loss, per_point=("loss_tangent", STATED[0]), writes=(STATED[1],))


def _has_one_dielectric(values: Values) -> bool:
    return wiring.are_separate(values) and values.has_only(bare.CAPACITANCE_READS, among=dielectrics.READS)


def _capacitance_stages(values: Values, cost: Cost) -> Iterator[Stage]:
    if not _has_one_dielectric(values):
        yield dielectrics.stated_stage(nested.capacitance, cost, writes=("capacitance", "_loss"))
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


def tied_reads(values: Values) -> tuple[str, ...]:
    """What the impedance of a line with ties depends on. Jackets count, since they decide which wires touch."""
    return tuple(dict.fromkeys([*impedance_reads(values), "wires.insulation_thickness"]))


def tied_stages(values: Values, impedance_cost: Cost, capacitance_cost: Cost) -> Iterator[Stage]:
    """The stages that give the `TIED` matrices."""
    solver = ties.Solver(values)
    impedance = Stage(
        run=lambda block: block.warn(limits.IMPEDANCE_MISSED, solver.impedance(block)),
        per_row=tied_reads(values),
        per_point=("frequency",),
        writes=("resistance", "inductance"),
        methods=("exact",),
        blas=True,
        cost=bands.cost(values, impedance_cost),
    )
    stages = [
        impedance,
        dielectrics.stated_stage(solver.capacitance, capacitance_cost),
        *dielectrics.curvature_stages(values, solver.capacitance, capacitance_cost),
        dielectrics.over_frequency_stage(values, solver.size),
    ]
    return (_renamed(stage, _TIED_NAMES) for stage in stages)


def _renamed(stage: Stage, names: Mapping[str, str]) -> Stage:
    """The same stage, where the results that it reads and writes go by other names."""

    def run(block: Block) -> None:
        block.update({own: block.pop(other) for own, other in names.items() if other in block})
        stage.run(block)

    def others(own: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(names.get(name, name) for name in own)

    return replace(stage, run=run, per_row=others(stage.per_row), writes=others(stage.writes))


def _stated_loss(block: Block) -> None:
    np.multiply(block["loss_tangent"][:, None, None], block[STATED[0]], out=block[STATED[1]])
