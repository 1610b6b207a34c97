"""The stages that put a line between its ends, over frequency."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sweepcore.declaration import Block, Cost, Output, Stage, Values
from sweepcore.declaration.line_outputs import CROSSTALK, OF_A_PAIR, OF_ROWS, OF_TWO_PAIRS, VOLTAGES
from sweepcore.kernels.broadcast import flat_inputs
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.lanes import LANES
from sweepcore.kernels.lines import coupled, single
from sweepcore.kernels.lines.figures import Figures, coupled_figures
from sweepcore.kernels.tubes import LEAST_OMEGA
from sweepcore.models.common import LINE
from sweepcore.models.lines import ends
from sweepcore.models.phases import PhasesOf, needs_rows

_WAVES = ("_alpha", "_beta", "_surge_re", "_surge_im")
_FEW_ROWS = 4  # up to which the matrices and the outputs of pairs come unasked

OF_ONE_ROW = tuple(replace(output, dims=(), needs=("length",)) for output in (*OF_ROWS, *VOLTAGES))


def outputs_of(phases: PhasesOf) -> tuple[Output, ...]:
    """For a cable with rows."""

    def from_rows(output: Output, fewest: int, most_unasked: float) -> Output:
        return replace(
            output,
            needs=("length",),
            validate=needs_rows(phases, output.name, fewest, np.inf, as_a_set=0 if output.dims else 2),
            is_usual=lambda values: fewest <= phases(values).count <= most_unasked,
        )

    return (
        *(from_rows(output, 1, np.inf) for output in OF_ROWS),
        *(from_rows(output, 1, _FEW_ROWS) for output in VOLTAGES),
        *(from_rows(output, 2, np.inf) for output in CROSSTALK),
        *(from_rows(output, 2, _FEW_ROWS) for output in OF_A_PAIR),
        *(from_rows(output, 4, _FEW_ROWS) for output in OF_TWO_PAIRS),
    )


def _flat(block: Block, name: str) -> Floats:
    return block[name].reshape(-1) if name in block else np.empty(0)


def _waves(block: Block) -> None:
    single.waves(*(_flat(block, name) for name in (*LINE, *_WAVES)))


def _one_row(block: Block) -> None:
    given = {name: ends.or_zero(block, name) for name in ("frequency", *_WAVES, "length", *ends.NAMES, *ends.BEND)}
    for name, own in zip(ends.NAMES, ends.OF_EACH_ROW, strict=True):
        if own in block:
            given[name] = block[own][..., 0].copy()
    if not ends.has_bend(block):
        given["bend_position"] = np.zeros_like(given["bend_position"])
    # What an end of the row's own replaces may still be swept, and so has its part in the shape.
    flat, shape, strides = flat_inputs([*given.values(), *block.arrays(*ends.NAMES)])
    found = single.Figures(*(_flat(block, name) for name in single.Figures._fields))
    single.figures(flat[: len(given)], shape, strides, ends.has_bend(block), found)


def _several_rows(rows: int, block: Block) -> None:
    omega = np.maximum(2 * np.pi * block["frequency"], LEAST_OMEGA)
    by_row = omega[:, None, None]
    with np.errstate(invalid="ignore"):
        series = block["resistance"] + 1j * (by_row * block["inductance"])
        modes = coupled.modes_of(1j * omega, series, block["capacitance"] - 1j * (block["conductance"] / by_row))
    terminations = ends.of_rows(block, rows)
    if (terminations == terminations[:, :1]).all():  # the loads then serve for all lengths
        terminations = terminations[:, :1].copy()
    found = Figures(*(_flat(block, name) for name in Figures._fields))
    coupled_figures(modes, block["length"], terminations, coupled.allocate(rows), np.empty(LANES), found)


def stages(values: Values, rows: int) -> Iterator[Stage]:
    if "length" not in values:
        return
    line = ("length", *ends.NAMES, *ends.own_reads(values))
    if rows == 1:
        yield Stage(run=_waves, per_point=LINE, writes=_WAVES, cost=Cost(point=10))
        reads = ("frequency", *_WAVES, *line, *ends.BEND)
        writes = single.Figures._fields
        yield Stage(run=_one_row, per_point=reads, writes=writes, broadcasts=True, separable=True, cost=Cost(point=30))
    else:
        yield Stage(
            run=partial(_several_rows, rows),
            per_row=LINE,
            per_point=line,
            writes=Figures._fields,
            separable=True,
            blas=True,
            cost=Cost(point=300 + 15 * rows**3, row=8e3 + 200 * rows**3),
        )
