"""The stages that give a cable's R, L, C and G. Each has a quick solver for plain wires, and one for any cable."""

from collections.abc import Iterator
from functools import partial

from sweepcore.declaration import Block, Cost, Stage, Values
from sweepcore.kernels.multiwire.exact import exact_impedance
from sweepcore.kernels.multiwire.kane import kane_impedance
from sweepcore.models import common
from sweepcore.models.multiwire import bands, bare, limits, nested, wiring
from sweepcore.models.multiwire.bare import GEOMETRY, METALS, SHIELD

_DIELECTRICS = tuple(f"wires.{part}_{name}" for part in ("insulation", "bore") for name in ("eps_r", "loss_tangent"))


def _exact_impedance(block: Block) -> int:
    solver = partial(bare.impedance, exact_impedance) if wiring.are_separate(block.inputs) else nested.impedance
    return bands.over_bands(solver, block)


def _impedance_stage(values: Values, method: str, solve: bands.Run, cost: Cost) -> Stage:
    # Jackets change the impedance only by keeping the earth away.
    surroundings = ("earth_resistivity", "wires.insulation_thickness") if "earth_resistivity" in values else SHIELD
    return Stage(
        run=lambda block: block.warn(limits.IMPEDANCE_MISSED, solve(block)),
        per_row=(*GEOMETRY, *METALS, "wires.bore_radius", *surroundings, "tolerance"),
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
    if "wires.insulation_thickness" in values or not wiring.are_separate(values):
        walls = ("wires.insulation_thickness", "wires.bore_radius", "shield_radius")
        reads = (*GEOMETRY, *walls, *_DIELECTRICS, "eps_r", "loss_tangent", "tolerance")
        yield Stage(run=nested.capacitance, per_row=reads, writes=("capacitance", "_loss"), cost=cost)
        yield Stage(run=nested.conductance, per_point=("frequency", "_loss"), writes=("conductance",))
        return

    # In one dielectric, a geometry is solved once for all permittivities.
    dielectric: tuple[str, ...] = ("eps_r",)
    if "wires.phase" in values:  # a released result of labelled wires has its capacitance along this too
        dielectric += ("loss_tangent",)
    for method, run, own_cost in (
        ("exact", bare.exact_capacitance, cost),
        ("kane", bare.kane_capacitance, Cost(point=10, row=2e3)),
    ):
        yield Stage(
            run=run,
            per_row=(*GEOMETRY, "shield_radius", "tolerance"),
            per_point=dielectric,
            writes=("capacitance",),
            methods=(method,),
            blas=True,
            cost=own_cost,
        )
    yield common.conductance_stage(is_matrix=True)
