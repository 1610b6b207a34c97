"""A line that cannot be solved with all its ties, and the length up to which that does no harm.

That length follows from the line's own waves. They may be far slower than light in its dielectric, as they are on
thin wires at low frequencies, and on a screen whose current comes back through the earth.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sweepcore.declaration import Block, Cost, Output, Stage, Values
from sweepcore.declaration.circuit import IDLE
from sweepcore.kernels.constants import LIGHT_SPEED
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.kernels.mixture import STATED_DISPERSION
from sweepcore.models.lines import ends
from sweepcore.models.lines.response import BANDWIDTH
from sweepcore.models.multiwire import checks, contacts, dielectrics, limits, matrices, nested, ties, wiring

SAFE_LENGTH = Output("_safe_length", "m")
_SHORT_LINE = 2 * math.pi / 30  # radians
_BURIED_SPEED = 0.05 * LIGHT_SPEED  # of the wave between a sheath and the earth, at its slowest
_ROUGH = 1e-2  # a tolerance that does for a warning


def has_shorted_wires(values: Values) -> bool:
    """Whether any design has an idle wire that touches the earth or other metal, and so can be no tie."""
    circuit = wiring.circuit(values)
    if IDLE not in circuit.rows:
        return False
    with np.errstate(all="ignore"):
        return bool(contacts.find(circuit, contacts.circles_of(values)).shorted.any())


def with_warning(values: Values, stages: Iterable[Stage], are_all_untied: bool) -> Iterator[Stage]:
    """A line's stages, where the one that takes its length warns if that is more than is safe."""
    if "length" not in values or not (are_all_untied or has_shorted_wires(values)):
        yield from stages
        return
    costs = checks.costs(values)
    yield Stage(
        run=partial(_safe_length, are_all_untied),
        per_row=tuple(dict.fromkeys([*matrices.tied_reads(values), *dielectrics.READS])),
        per_point=("rise_time" if "rise_time" in values else "frequency",),
        writes=(SAFE_LENGTH.name,),
        blas=True,
        cost=Cost(point=costs.impedance.point, row=costs.impedance.row + costs.capacitance.row),
    )
    for stage in stages:
        if "length" in stage.per_row:
            yield replace(stage, run=partial(_run_and_warn, stage), per_row=(*stage.per_row, SAFE_LENGTH.name))
        elif "length" in stage.per_point:
            yield replace(stage, run=partial(_run_and_warn, stage), per_point=(*stage.per_point, SAFE_LENGTH.name))
        else:
            yield stage


def _run_and_warn(stage: Stage, block: Block) -> None:
    stage.run(block)
    result = next(block[name] for name in stage.writes if name in block)
    points = len(result) if stage.broadcasts else math.prod(result.shape[:2])
    is_too_long = block["length"] > block[SAFE_LENGTH.name]
    block.warn(limits.UNTIED, math.ceil(points * is_too_long.mean()))


def _safe_length(are_all_untied: bool, block: Block) -> None:
    circuit, circles = wiring.circuit(block.inputs), contacts.circles_in(block)
    frequency = BANDWIDTH / block["rise_time"] if "rise_time" in block else block["frequency"]
    series, shunt = _tied_line(block, frequency)
    slowest = ends.slowest_wave(series, shunt)
    on_earthed = ends.wave_on_earthed(ties.connections(block.inputs), series, shunt)
    per_metre = np.maximum(slowest / _SHORT_LINE, on_earthed / ends.END_MATTERS) * are_all_untied

    # A shorted wire's own wave is not known, so the line's slowest stands for it.
    shorted = contacts.find(circuit, circles).shorted
    is_buried = (shorted & (circles.y < 0)).any(axis=-1, keepdims=True)
    in_earth = 2 * math.pi * frequency / _BURIED_SPEED * (is_buried & (circuit.surroundings == "earth"))
    if_shorted = np.maximum(slowest / ends.END_MATTERS, in_earth / _SHORT_LINE)
    per_metre = np.maximum(per_metre, if_shorted * shorted.any(axis=-1, keepdims=True))
    with np.errstate(divide="ignore"):
        block[SAFE_LENGTH.name][...] = 1 / per_metre


def _tied_line(block: Block, frequency: Floats) -> tuple[Complexes, Complexes]:
    """Z in ohm/m and Y in S/m, roughly, as [design, frequency, row, col]."""
    solver = ties.Solver(block.inputs)
    designs, columns = block[SAFE_LENGTH.name].shape
    part = nested.part_of(block, np.ones(designs, bool))
    part["tolerance"] = np.full(designs, _ROUGH)
    capacitance = solver.capacitance(part, np.full(designs, STATED_DISPERSION))
    part["frequency"] = frequency
    part["resistance"], part["inductance"] = np.empty((2, designs, columns, solver.size, solver.size))
    solver.impedance(part)
    s = 2j * math.pi * frequency[..., None, None]
    with np.errstate(invalid="ignore"):
        return part["resistance"] + s * part["inductance"], s * capacitance[:, None]
