"""Any parallel rectangular bars with skin and proximity effect: their impedance matrices."""

import functools
import itertools
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration import (
    Block,
    Cost,
    Entries,
    Example,
    Finding,
    Limit,
    Model,
    Output,
    Parameter,
    Stage,
    Values,
    impossible,
)
from sweepcore.declaration.circuit import BOTH_ENDS, RETURN, Circuit, connect
from sweepcore.declaration.geometry import Rectangle, Section
from sweepcore.declaration.labels import GROUND_WORDS, MATRIX, numbering
from sweepcore.declaration.values import Arrays
from sweepcore.errors import ParameterError, warn
from sweepcore.kernels.busbar import eddy
from sweepcore.kernels.busbar.profiles import MOST_CELLS
from sweepcore.kernels.busbar.section import MOST_UNKNOWNS, Bars
from sweepcore.kernels.busbar.store import Store
from sweepcore.models import currents, sequences
from sweepcore.models.common import (
    CENTRE,
    FREQUENCY,
    INDUCTANCE,
    RADIATING,
    RESISTANCE,
    TEMPERATURE,
    TEMPERATURE_COEFFICIENT,
    check_span,
    conductivity,
    for_all,
)
from sweepcore.models.materials import TOO_HOT, check_temperature
from sweepcore.models.phases import PHASE, Phases, doubt_of_return, phase_labels, warn_of_lookalikes

_BODY = (
    Parameter("width", "m", "width, along x", "a", minimum=1e-9, maximum=1e3),
    Parameter("height", "m", "height, along y", "b", minimum=1e-9, maximum=1e3),
    conductivity(partner=""),
)
BARS = Entries(
    "bars",
    "bar",
    "bars; the last one's phase is the return",
    (*CENTRE, *_BODY, PHASE, *currents.fields("bar")),
    fewest=2,
    most=48,
    shared=for_all("bars'", *_BODY),
)
TOLERANCE = Parameter("tolerance", "1", "relative tolerance", default=1e-3, above=0, below=1, quantity="tolerance")
SECTION = (*(f"bars.{field.name}" for field in (*CENTRE, *_BODY)), "tolerance")
_AXES = (("x", "width"), ("y", "height"))
UNCONVERGED = Limit(
    f"tolerance may be missed: the limits are {MOST_UNKNOWNS} unknowns, {MOST_CELLS} cells along a side, "
    f"a skin depth of {eddy.THINNEST_SKIN:g} of a bar's size and a tolerance of {eddy.FINEST_TOLERANCE:g} "
    f"({eddy.FINEST_DENSITY_TOLERANCE:g} for the current density)",
    "The result is the best within reach",
)
_LIMITS = (UNCONVERGED, RADIATING, TOO_HOT)


def circuit(values: Values) -> Circuit:
    labels = phase_labels(values, "bars")
    return connect(BARS.prefix, labels, (BOTH_ENDS,) * len(labels), has_ground=False)


def phases_of(values: Values) -> Phases:
    return Phases(values, BARS, circuit(values), ("width", "height"))


def _phases(values: Values) -> NDArray[np.intp]:
    """Each bar's phase as the kernels number them: the rows from 0, and then the return."""
    rows = np.array(circuit(values).rows)
    return np.where(rows == RETURN, rows.max() + 1, rows)


def _sizes(values: Values) -> dict[str, int]:
    rows = circuit(values).row_count
    return dict.fromkeys(MATRIX, rows) | sequences.sizes(rows)


def _labels(values: Values) -> dict[str, xr.Variable]:
    if "bars.phase" not in values:
        return {}
    names = circuit(values).row_names
    return {dim: numbering(dim, len(names), names) for dim in MATRIX}


def _cross_section(design: Values) -> Section:
    rectangles = [
        Rectangle(float(bar["x"]), float(bar["y"]), float(bar["width"]), float(bar["height"]), number)
        for number, bar in enumerate(design.entries("bars"), 1)
    ]
    return Section(rectangles=rectangles, circuit=circuit(design) if rectangles else None)


def _validate(values: Values) -> None:
    connected = circuit(values)
    warn_of_lookalikes(connected.labels, "bars")
    if not connected.row_count:
        raise ParameterError("bars: all have the same phase, but the last bar's phase must be the return of another")
    for name in connected.row_names:
        if name.casefold() in GROUND_WORDS:
            warn(f"bars: phase {name!r} was read as a row, since the last bar's phase is the return; list it last")


def _warn_of_results(values: Values, results: Collection[str]) -> None:
    if any(name in results for name in sequences.NAMES):
        doubt = sequences.doubt_of_phases(phases_of(values))
    else:
        doubt = doubt_of_return(circuit(values), changes_results=False)
    if doubt:
        warn(doubt)


def _check(values: Values) -> Iterator[Finding]:
    bars = values.entries("bars")
    span = functools.reduce(np.maximum, (abs(bar[axis]) + bar[side] for bar in bars for axis, side in _AXES))
    least = functools.reduce(np.minimum, (bar[side] for bar in bars for _, side in _AXES))
    yield impossible(span > 1e9 * least, "bars reach further from the origin than 1e9 times the least width or height")
    for (i, one), (j, other) in itertools.combinations(enumerate(bars, 1), 2):
        # Touching bars are insulated from each other, and may seem to overlap by rounding.
        overlap = np.minimum(*((one[side] + other[side]) / 2 - abs(one[axis] - other[axis]) for axis, side in _AXES))
        yield impossible(overlap > 1e-9 * least + 1e-15 * span, f"bars {i} and {j} overlap", overlap=overlap)
    yield check_span(np.hypot(*(_extent(bars, axis, side) for axis, side in _AXES)), values["frequency"])
    yield from check_temperature(values)


def _extent(bars: list[Arrays], axis: str, side: str) -> Any:
    highest = functools.reduce(np.maximum, (bar[axis] + bar[side] / 2 for bar in bars))
    return highest - functools.reduce(np.minimum, (bar[axis] - bar[side] / 2 for bar in bars))


def geometries(block: Block) -> Iterator[tuple[int, Bars]]:
    phases = _phases(block.inputs)
    centres, sides = (np.dstack([block[f"bars.{name}"] for name in names]) for names in zip(*_AXES, strict=True))
    return enumerate(Bars(*row, phases) for row in zip(centres, sides, block["bars.conductivity"], strict=True))


def _impedance(shared: Store, block: Block) -> None:
    omegas = np.broadcast_to(2 * np.pi * block["frequency"], block["resistance"].shape[:2])
    sections = [bars for _, bars in geometries(block)]
    solutions = eddy.impedances(sections, omegas, block["tolerance"], block.map, shared)
    for row, (bars, (resistance, inductance, missed)) in enumerate(zip(sections, solutions, strict=True)):
        block["resistance"][row], block["inductance"][row] = resistance, inductance
        block.warn(UNCONVERGED, missed)
        block["resistance_ratio"][row] = resistance.diagonal(axis1=1, axis2=2) / bars.loop_resistances


def cost(values: Values) -> Cost:
    return Cost(point=100, row=3e6 * len(values.entries("bars")) ** 2)


def _impedance_stages(values: Values) -> Iterator[Stage]:
    fields = (field for bar in values.entries("bars") for field in bar.values())
    # Each call has stages of its own, and so a store of its own.
    shared = Store(has_several_geometries=any(field.size > 1 for field in fields))
    yield Stage(
        run=functools.partial(_impedance, shared),
        per_row=SECTION,
        per_point=("frequency",),
        writes=("resistance", "inductance", "resistance_ratio"),
        series=("frequency",),
        blas=True,
        cost=cost(values),
    )
    yield from sequences.stages(has_capacitance=False)


EXAMPLE_BARS = [{"x": x, "y": 0, "width": "10 mm", "height": "100 mm"} for x in (0, "20 mm")]

BUSBARS = Model(
    name="busbars",
    summary="Resistance and inductance matrices of parallel rectangular bars, with skin and proximity effect",
    source="Galerkin's method for the integral equation of the current density",
    parameters=(FREQUENCY, BARS, TOLERANCE, TEMPERATURE, TEMPERATURE_COEFFICIENT),
    outputs=(
        replace(RESISTANCE, dims=MATRIX),
        replace(INDUCTANCE, dims=MATRIX),
        Output("resistance_ratio", "1", "ratio of AC to DC resistance", "R/R_0", ("row",), on_request=True),
        *sequences.outputs(phases_of, "resistance", "reactance"),
    ),
    stages=_impedance_stages,
    cross_section=_cross_section,
    labels=_labels,
    validate=_validate,
    check=_check,
    limits=_LIMITS,
    sizes=_sizes,
    circuit=circuit,
    doubts=_warn_of_results,
    examples=(
        Example(
            {"frequency": 50, "bars": EXAMPLE_BARS},
            reading='f"{1e6 * ds.resistance.item():.1f} µohm/m"',
            printed="37.1 µohm/m",
        ),
    ),
)
