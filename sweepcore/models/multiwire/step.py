"""A cable's response to a step, with its crosstalk."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from sweepcore.declaration import Block, Example, Stage, Values
from sweepcore.kernels.jit import Floats
from sweepcore.models.lines import steps
from sweepcore.models.lines.response import Sampler
from sweepcore.models.multiwire import checks, dielectrics, limits, matrices, nested, ties, untied, wiring
from sweepcore.models.multiwire.cable import MULTIWIRE, ties_of
from sweepcore.models.multiwire.layouts import row

# Without its curvature, C is off by up to about 20 tan² δ. That shifts an edge by this share of its delay.
_CURVATURE = 20
_NEGLIGIBLE_SHIFT = 1e-5  # rise times


def _ties(values: Values) -> tuple[str, ...]:
    """The line's ties, unless they would make its spectrum too large."""
    connections = ties_of(values)
    rows = wiring.circuit(values).row_count + len(connections)
    return connections if steps.rise_times(values) <= steps.most_rise_times(rows) else ()


def _with_warning(values: Values, stages: Iterable[Stage]) -> Iterator[Stage]:
    return untied.with_warning(values, stages, are_all_untied=_ties(values) != ties.connections(values))


def _stated_stages(values: Values) -> Iterator[Stage]:
    cost = checks.costs(values).capacitance
    solve: dielectrics.Solve = nested.capacitance
    if _ties(values):
        solve = ties.Solver(values).capacitance
        yield dielectrics.stated_stage(solve, cost)
    else:
        yield from matrices.stated_stages(values, cost)
    if _CURVATURE * dielectrics.greatest_tangent(values) ** 2 * max(steps.rise_times(values), 1) > _NEGLIGIBLE_SHIFT:
        yield from dielectrics.curvature_stages(values, solve, cost)


def _tied_series(values: Values) -> tuple[Sequence[str], Sampler]:
    solver = ties.Solver(values)

    def sample(block: Block, frequency: Floats) -> Sequence[Floats]:
        designs = len(block["tolerance"])
        band = nested.part_of(block, np.ones(designs, bool))
        band["frequency"] = frequency[None]
        band["resistance"], band["inductance"] = np.empty((2, designs, len(frequency), solver.size, solver.size))
        block.warn(limits.IMPEDANCE_MISSED, designs if solver.impedance(band) else 0)
        return band.arrays("resistance", "inductance")

    return matrices.tied_reads(values), sample


MULTIWIRE_STEP = steps.step_model(
    MULTIWIRE,
    "Step response, crosstalk in time and TDR trace of a length of multiwire cable",
    _stated_stages,
    steps.Rows(wiring.phases_of, _ties, _tied_series, _with_warning),
    examples=(
        Example(
            {
                "time": "10 ns",
                "rise_time": "2 ns",
                "length": "2 m",
                "wires": partial(row, 3, pitch="1.27 mm", diameter="28 AWG"),
            },
            reading='f"{ds.near_voltage.sel(row=2, col=1):.3f} V"',
            printed="0.095 V",
        ),
    ),
)
