"""The stages that put a line between its ends, over frequency."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from sweepcore.declaration import Block, Cost, Output, Stage, Values
from sweepcore.declaration.circuit import Circuit
from sweepcore.declaration.line_outputs import CROSSTALK, OF_A_PAIR, OF_ROWS, OF_TWO_PAIRS, VOLTAGES
from sweepcore.kernels.broadcast import flat_inputs
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.lanes import LANES
from sweepcore.kernels.lines import coupled, single
from sweepcore.kernels.lines.figures import Figures, coupled_figures
from sweepcore.kernels.tubes import LEAST_OMEGA
from sweepcore.models.common import LINE
from sweepcore.models.lines import ends
from sweepcore.models.pairs import of_pairs
from sweepcore.models.phases import PhasesOf, needs_rows

_WAVES = ("_alpha", "_beta", "_surge_re", "_surge_im")
# The matrices of a line that has ties, which are further rows for wires that are joined or earthed only at the ends.
TIED = {name: f"_tied_{name}" for name in LINE[1:]}
TIED_MATRIX = ("_row", "_col")
_FEW_ROWS = 4  # up to which the matrices and the outputs of pairs come unasked

OF_ONE_ROW = tuple(replace(output, dims=(), needs=("length",)) for output in (*OF_ROWS, *VOLTAGES))


def outputs_of(phases: PhasesOf) -> tuple[Output, ...]:
    """For a cable with rows."""

    def from_rows(output: Output, fewest: int, most_unasked: float) -> Output:
        return replace(
            output,
            needs=("length",),
            validate=needs_rows(phases, output.name, fewest),
            is_usual=lambda values: fewest <= phases(values).circuit.row_count <= most_unasked,
        )

    return (
        *(from_rows(output, 1, np.inf) for output in OF_ROWS),
        *(from_rows(output, 1, _FEW_ROWS) for output in VOLTAGES),
        *(from_rows(output, 2, np.inf) for output in CROSSTALK),
        *(of_pairs(phases, replace(output, needs=("length",)), 1, _FEW_ROWS) for output in OF_A_PAIR),
        *(of_pairs(phases, replace(output, needs=("length",)), 2, _FEW_ROWS) for output in OF_TWO_PAIRS),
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


def _several_rows(circuit: Circuit, ties: Sequence[str], reads: Sequence[str], block: Block) -> None:
    frequency, resistance, inductance, capacitance, conductance = block.arrays(*reads)
    length = block["length"]
    omega = np.maximum(2 * np.pi * frequency, LEAST_OMEGA)
    by_row = omega[:, None, None]
    with np.errstate(invalid="ignore"):
        series = resistance + 1j * (by_row * inductance)
        lossy_capacitance = capacitance - 1j * (conductance / by_row)
        shunt = 1j * by_row * lossy_capacitance
        modes = coupled.modes_of(1j * omega, series, lossy_capacitance)
    of_rows = ends.of_rows(block, circuit.row_count)
    if (of_rows == of_rows[:, :1]).all():  # the loads then serve for all lengths
        of_rows = of_rows[:, :1]
    terminations = ends.with_ties(of_rows, circuit, ties, frequency[:, None], length)
    pairs = np.array(circuit.pairs, np.int64).reshape(-1, 2)
    work = coupled.allocate(circuit.row_count + len(ties))
    found = Figures(*(_flat(block, name) for name in Figures._fields))
    coupled_figures(modes, length, terminations, circuit.row_count, pairs, work, np.empty(LANES), found)
    block.warn(ends.UNSTATED_END, ends.has_unstated_end(ties, series[:, None], shunt[:, None], length).sum())


def stages(values: Values, circuit: Circuit | None = None, ties: Sequence[str] = ()) -> Iterator[Stage]:
    """For a coax, which has no `circuit`, or for a cable with rows. A line with `ties` reads the `TIED` matrices."""
    if "length" not in values:
        return
    line = ("length", *ends.NAMES, *ends.own_reads(values))
    if circuit is None or circuit.row_count + len(ties) == 1:
        yield Stage(run=_waves, per_point=LINE, writes=_WAVES, cost=Cost(point=10))
        reads = ("frequency", *_WAVES, *line, *ends.BEND)
        writes = single.Figures._fields
        yield Stage(run=_one_row, per_point=reads, writes=writes, broadcasts=True, separable=True, cost=Cost(point=30))
        return
    size = circuit.row_count + len(ties)
    matrices = ("frequency", *TIED.values()) if ties else LINE
    yield Stage(
        run=partial(_several_rows, circuit, ties, matrices),
        per_row=matrices,
        per_point=line,
        writes=Figures._fields,
        separable=True,
        blas=True,
        cost=Cost(point=300 + 15 * size**3, row=8e3 + 200 * size**3),
    )
