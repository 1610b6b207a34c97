"""Bars that carry given currents: what each one bears, and maps of the current and the field."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sweepcore.declaration import Block, Cost, Example, Finding, Stage, Values
from sweepcore.kernels.busbar.eddy import solve_density
from sweepcore.kernels.busbar.flux import flux_density
from sweepcore.kernels.busbar.loads import loads
from sweepcore.models import currents
from sweepcore.models.busbar.eddy import (
    BARS,
    BUSBARS,
    EXAMPLE_BARS,
    SECTION,
    TOLERANCE,
    UNCONVERGED,
    circuit,
    cost,
    geometries,
    phases_of,
)
from sweepcore.models.common import FREQUENCY, TEMPERATURE, TEMPERATURE_COEFFICIENT

_CARRYING = currents.carrying(BARS)


def _validate(values: Values) -> None:
    BUSBARS.validate(values)
    currents.validate(phases_of(values))


def _check(values: Values) -> Iterator[Finding]:
    yield from BUSBARS.check(values)
    yield from currents.check(phases_of(values))


def _loads(block: Block) -> None:
    shape = block["total_loss"].shape
    omegas = np.broadcast_to(2 * np.pi * block["frequency"], shape)
    given = currents.of_rows(block, "bars", circuit(block.inputs).rows)
    given = np.broadcast_to(given, shape + given.shape[2:])
    for row, bars in geometries(block):
        found, missed = loads(bars, omegas[row], given[row], block["tolerance"][row], block.map)
        for name, values in found._asdict().items():
            block[name][row] = values
        block["total_loss"][row] = found.loss.sum(axis=1)
        block.warn(UNCONVERGED, missed)


def _load_stages(values: Values) -> Iterator[Stage]:
    yield Stage(
        run=_loads,
        per_row=SECTION,
        per_point=("frequency", *currents.reads("bars")),
        writes=tuple(output.name for output in currents.LOADS),
        blas=True,
        cost=Cost(point=500 * len(values.lists["bars"]) ** 2, row=2 * cost(values).row),
    )


def _maps(block: Block) -> None:
    given = currents.of_rows(block, "bars", circuit(block.inputs).rows)
    x, y = (np.broadcast_to(block[axis], (len(given), block[axis].shape[1])) for axis in "xy")
    for row, bars in geometries(block):
        omega, tolerance = 2 * np.pi * block["frequency"][row], block["tolerance"][row]
        section, unknowns, met = solve_density(bars, omega, given[row], tolerance, block.map)
        density = section.density(unknowns, x[row], y[row])
        for name, part in (("current_density", np.abs), ("phase", np.angle)):
            if name in block:
                block[name][row] = part(density)
        if "flux_density" in block:
            block["flux_density"][row] = flux_density(section, unknowns, x[row], y[row], block.map)
        block.warn(UNCONVERGED, 0 if met else len(density))


def _map_stages(values: Values) -> Iterator[Stage]:
    yield Stage(
        run=_maps,
        per_row=("bars", "frequency", "tolerance"),
        per_point=("x", "y"),
        writes=tuple(output.name for output in currents.MAPS),
        series=("x", "y"),
        separable=True,
        blas=True,
        cost=cost(values),
    )


BUSBAR_LOAD = replace(
    BUSBARS,
    name="busbar_load",
    summary="Each bar's current, loss and force, for parallel rectangular bars that carry given currents",
    parameters=(FREQUENCY, _CARRYING, TOLERANCE, TEMPERATURE, TEMPERATURE_COEFFICIENT),
    outputs=currents.LOADS,
    stages=_load_stages,
    validate=_validate,
    check=_check,
    circuit=lambda values: currents.with_driven(phases_of(values)),
    doubts=lambda values, results: None,  # the currents say which phase is the return
    sizes=lambda values: {"conductor": len(values.lists["bars"])},
    labels=lambda values: currents.conductor_labels(values, BARS),
    examples=(
        Example(
            {"frequency": 50, "bars": EXAMPLE_BARS, "bar1_current": "10 kA"},
            reading="ds.peak_force.round().values.tolist()",
            printed="[828.0, 828.0]",
        ),
    ),
)
BUSBAR_CURRENT_DENSITY = replace(
    BUSBAR_LOAD,
    name="busbar_current_density",
    summary="Current density and flux density over the cross-section of parallel rectangular bars",
    parameters=(
        *currents.POSITION,
        FREQUENCY,
        _CARRYING,
        replace(TOLERANCE, long_name="tolerance, relative to the peak density", default=1e-2),
        TEMPERATURE,
        TEMPERATURE_COEFFICIENT,
    ),
    outputs=currents.MAPS,
    stages=_map_stages,
    sizes=lambda values: {},
    labels=lambda values: {},
    examples=(
        Example(
            {"x": 0, "y": 0, "frequency": 50, "bars": EXAMPLE_BARS, "bar1_current": "1 kA"},
            outputs=("current_density", "flux_density"),
            reading='f"{1e-6 * ds.current_density:.2f} A/mm2"',
            printed="0.92 A/mm2",
        ),
    ),
)
