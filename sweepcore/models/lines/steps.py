"""A cable's response to a step, as a model that is derived from the cable's own."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sweepcore.declaration import Entries, Example, Finding, Model, Output, Parameter, Stage, Values
from sweepcore.declaration.labels import MATRIX
from sweepcore.declaration.line_outputs import UNTWISTED
from sweepcore.engine.inner import sweep_within
from sweepcore.engine.steps import inputs_behind
from sweepcore.errors import ParameterError
from sweepcore.models import common
from sweepcore.models.lines import ends, response
from sweepcore.models.lines.dielectric import CURVATURE_TERM, CURVED, STATED
from sweepcore.models.lines.response import Band, Layout, Sampler
from sweepcore.models.lines.terminated import TIED_MATRIX
from sweepcore.models.pairs import of_pairs
from sweepcore.models.phases import PhasesOf

_SERIES = ("resistance", "inductance")
_MOST_RISE_TIMES = 400_000  # in the window, for one row; each takes some 600 bytes for each entry of a matrix
_TIMES = (
    Parameter("time", "s", "time from the middle of the edge", "t"),
    Parameter("rise_time", "s", "edge's rise from 10 to 90%", "t_r", minimum=1e-15, maximum=1e3),
)
_CHANGED = {"dielectric_frequency": replace(common.DIELECTRIC_FREQUENCY, default=1e6, optional=False)}
_CHANGED["length"] = replace(ends.LENGTH, optional=False)
_VOLTS_OF_NOISE, _OHMS_OF_NOISE = 1e-7, 2e-5  # what the transform's damping leaves of its next period
_OUTPUTS = (
    Output("near_voltage", "V", "voltage at the source's end, for a step of 1 V", "v_n", MATRIX, noise=_VOLTS_OF_NOISE),
    Output("far_voltage", "V", "voltage at the load, for a step of 1 V", "v_f", MATRIX, noise=_VOLTS_OF_NOISE),
    Output("tdr_impedance", "ohm", "impedance that a reflectometer shows", "Z", ("row",), noise=_OHMS_OF_NOISE),
)
DIFFERENTIAL = Output(
    "differential_tdr_impedance",
    "ohm",
    "differential impedance by TDR",
    "Z_d",
    comment=UNTWISTED,
    noise=2 * _OHMS_OF_NOISE,
)
NAMES = tuple(output.name for output in (*_OUTPUTS, DIFFERENTIAL))


class Rows(NamedTuple):
    """What a cable with rows adds. Each function sees a call."""

    phases: PhasesOf
    ties: Callable[[Values], tuple[str, ...]]  # those that the line is solved with
    tied_series: Callable[[Values], tuple[Iterable[str], Sampler]]  # what R and L then depend on, and what gives them
    with_warning: Callable[[Values, Iterable[Stage]], Iterable[Stage]]  # the stages, made to warn of ties left out


def step_model(
    cable: Model,
    summary: str,
    stated_stages: Callable[[Values], Iterable[Stage]],
    rows: Rows | None = None,
    *,
    examples: tuple[Example, ...],
) -> Model:
    """`cable` with a time and a rise time in place of its frequency, by its first method.

    stated_stages: those that write `STATED` for the whole line, and `CURVED` where that matters.
    """
    outputs = tuple(output if rows else replace(output, dims=()) for output in _OUTPUTS)
    if rows:
        outputs += (of_pairs(rows.phases, DIFFERENTIAL, count=1),)
    matrix = TIED_MATRIX if rows else ()
    private = (
        Output("_series", "", dims=("_term", *matrix)),
        Output(CURVED[0], "F/m", dims=(CURVATURE_TERM, *matrix)),
        *(Output(name, "F/m", dims=matrix) for name in STATED),
    )

    def layout_of(values: Values) -> Layout:
        return Layout(rows.phases(values).circuit, rows.ties(values)) if rows else Layout()

    def stages(values: Values) -> Iterator[Stage]:
        layout, band = layout_of(values), _band(cable, values)
        reads, sample = rows.tied_series(values) if rows and layout.ties else _own_series(cable, values)
        dielectrics = list(stated_stages(values))
        is_curved = any(stage.writes == CURVED for stage in dielectrics)
        yield from dielectrics
        yield response.series_stage(layout, band, tuple(reads), sample)
        responding = [response.response_stage(values, layout, band, is_curved, tuple(each.name for each in outputs))]
        yield from rows.with_warning(values, responding) if rows else responding

    def validate(values: Values) -> None:
        cable.validate(_at_bandwidth(cable, values))
        _validate_window(values, rows.phases(values).circuit.row_count if rows else 1)

    def check(values: Values) -> Iterator[Finding]:
        values = _at_bandwidth(cable, values)
        yield from (finding for finding in cable.check(values) if not finding.methods)

    def sizes(values: Values) -> dict[str, int]:
        own = dict.fromkeys(matrix, layout_of(values).size) | {"_term": len(_band(cable, values).poles) + 2}
        return {**cable.sizes(values), **own}

    kept = (_CHANGED.get(parameter.name, parameter) for parameter in cable.parameters if parameter.name != "frequency")
    return replace(
        cable,
        name=f"{cable.name}_step",
        summary=summary,
        source=f"The inverse Laplace transform of the line that {cable.name} gives",
        parameters=(*_TIMES, *kept),
        methods=(),
        outputs=(*outputs, *private),
        stages=stages,
        validate=validate,
        check=check,
        limits=(*(limit for limit in cable.limits if not limit.methods), response.NEGATIVE_BEND),
        sizes=sizes,
        refuses={"frequency": f"it is in time; {cable.name} is over frequency"},
        examples=examples,
    )


def _at_bandwidth(cable: Model, values: Values) -> Values:
    frequency = response.BANDWIDTH / values["rise_time"]
    added = {"frequency": frequency, "method": np.full((1,) * frequency.ndim, cable.methods[0].name)}
    arrays: Any = values.arrays
    return replace(values, arrays=ChainMap(added, arrays))


def rise_times(values: Values) -> float:
    """How many rise times the call's longest response lasts."""
    return float((values["time"] / values["rise_time"]).max())


def most_rise_times(rows: int) -> int:
    return _MOST_RISE_TIMES // rows**2


def _validate_window(values: Values, rows: int) -> None:
    if rise_times(values) > most_rise_times(rows):
        raise ParameterError(
            f"the latest time is {rise_times(values):,.0f} rise times, and the limit for {rows} row(s) is "
            f"{most_rise_times(rows):,}. Give a longer rise_time, which is all that a long line passes, or an earlier "
            "time"
        )


def _band(cable: Model, values: Values) -> Band:
    return Band.of(values, is_magnetic=any((values[name] > 1).any() for name in _permeabilities(cable, values)))


def _permeabilities(cable: Model, values: Values) -> Iterator[str]:
    """The flat names of those that the call has."""
    for declared in cable.parameters:
        if isinstance(declared, Entries):
            fields = [field.name for field in declared.fields if field.quantity == "permeability"]
            yield from (entry[field] for entry in values.lists.get(declared.name, []) for field in fields)
        elif declared.quantity == "permeability" and declared.name in values:
            yield declared.name


def _own_series(cable: Model, values: Values) -> tuple[Iterable[str], Sampler]:
    behind = inputs_behind(cable, _at_bandwidth(cable, values), _SERIES)
    reads = [name for name in behind if name != "frequency"]
    return reads, lambda block, frequency: sweep_within(block, cable, "frequency", frequency, _SERIES)
