"""A cable's response to a step, as a model that is derived from the cable's own."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sweepcore.declaration import Block, Cost, Example, Finding, Limit, Model, Output, Parameter, Stage, Values
from sweepcore.declaration.labels import MATRIX
from sweepcore.declaration.line_outputs import UNTWISTED
from sweepcore.engine.inner import sweep_within
from sweepcore.engine.steps import inputs_behind
from sweepcore.errors import ParameterError
from sweepcore.kernels.dielectric import laplace_dispersion
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.lines import coupled, single
from sweepcore.kernels.lines.foster import Foster, fit_terms, log_spaced
from sweepcore.kernels.lines.steps import Transform, window
from sweepcore.models import common
from sweepcore.models.lines import ends
from sweepcore.models.phases import PhasesOf, needs_rows

STATED = ("_stated_capacitance", "_stated_loss")  # C and G/ω at the dielectric_frequency
_SERIES = ("resistance", "inductance")
_MOST_RISE_TIMES = 400_000  # in the window, for one row; each takes some 600 bytes for each entry of a matrix
_BANDWIDTH = 0.35  # over the rise time: the frequency by which the cable's limits are judged
_MOST_NEGATIVE = 0.4
_NEGATIVE_BEND = Limit(
    f"a negative bend exceeds {_MOST_NEGATIVE} rise times, as inductance over impedance or capacitance times it",
    "A lumped negative element is not causal, and the edge is too fast to hide that",
)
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
_DIFFERENTIAL = Output(
    "differential_tdr_impedance",
    "ohm",
    "differential impedance by TDR",
    "Z_d",
    comment=UNTWISTED,
    noise=2 * _OHMS_OF_NOISE,
)


def step_model(
    cable: Model,
    summary: str,
    stated_stages: Callable[[Values], Iterable[Stage]],
    phases: PhasesOf | None = None,
    *,
    examples: tuple[Example, ...],
) -> Model:
    """`cable` with a time and a rise time in place of its frequency, by its first method.

    stated_stages: those that write `STATED`.
    phases: for a cable whose results have rows.
    """
    rows_of = (lambda values: phases(values).count) if phases else lambda values: 1
    matrix = MATRIX if phases else ()
    outputs = tuple(output if phases else replace(output, dims=()) for output in _OUTPUTS)
    if phases:
        validate = needs_rows(phases, _DIFFERENTIAL.name, 2, np.inf, as_a_set=2)
        outputs += (replace(_DIFFERENTIAL, validate=validate, is_usual=lambda values: rows_of(values) > 1),)
    private = Output("_series", "", dims=("_term", *matrix)), *(Output(name, "F/m", dims=matrix) for name in STATED)

    def stages(values: Values) -> Iterator[Stage]:
        yield from stated_stages(values)
        yield from _stages(cable, values, rows_of(values), tuple(output.name for output in outputs))

    def validate_call(values: Values) -> None:
        cable.validate(_at_bandwidth(cable, values))
        _validate_window(values, rows_of(values))

    def check(values: Values) -> Iterator[Finding]:
        return (finding for finding in cable.check(_at_bandwidth(cable, values)) if not finding.methods)

    kept = (_CHANGED.get(each.name, each) for each in cable.parameters if each.name != "frequency")
    return replace(
        cable,
        name=f"{cable.name}_step",
        summary=summary,
        source=f"The inverse Laplace transform of the line that {cable.name} gives",
        parameters=(*_TIMES, *kept),
        methods=(),
        outputs=(*outputs, *private),
        stages=stages,
        validate=validate_call,
        check=check,
        limits=(*(limit for limit in cable.limits if not limit.methods), _NEGATIVE_BEND),
        sizes=lambda values: {**cable.sizes(values), "_term": len(_poles(values)) + 2},
        refuses={"frequency": f"it is in time; {cable.name} is over frequency"},
        examples=examples,
    )


def _at_bandwidth(cable: Model, values: Values) -> Values:
    frequency = _BANDWIDTH / values["rise_time"]
    added = {"frequency": frequency, "method": np.full((1,) * frequency.ndim, cable.methods[0].name)}
    arrays: Any = values.arrays
    return replace(values, arrays=ChainMap(added, arrays))


def _validate_window(values: Values, rows: int) -> None:
    most, ratio = _MOST_RISE_TIMES // rows**2, (values["time"] / values["rise_time"]).max()
    if ratio > most:
        raise ParameterError(
            f"the latest time is {ratio:,.0f} rise times, and the limit for {rows} row(s) is {most:,}. Give a longer "
            "rise_time, which is all that a long line passes, or an earlier time"
        )


def _band(values: Values) -> tuple[float, float]:
    """The frequencies in Hz between which the cable is sampled."""
    longest = window(float(values["time"].max()), float(values["rise_time"].max()))
    return 0.01 / longest, 3 / float(values["rise_time"].min())


def _poles(values: Values) -> Floats:
    low, high = _band(values)
    return 2 * np.pi * log_spaced(low, 10 * high, per_decade=5)


def _stages(cable: Model, values: Values, rows: int, outputs: tuple[str, ...]) -> Iterator[Stage]:
    behind = inputs_behind(cable, _at_bandwidth(cable, values), _SERIES)
    series_reads = tuple(name for name in behind if name != "frequency")
    fit = partial(_fit_series, cable, rows)
    yield Stage(run=fit, per_row=series_reads, writes=("_series",), blas=True, cost=Cost(row=1e6 * rows**3))
    points = (
        6 * window(float(values["time"].max()), float(values["rise_time"].min())) / float(values["rise_time"].min())
    )
    line = ("length", *ends.NAMES, *ends.own_reads(values), *ends.BEND)
    yield Stage(
        run=partial(_respond, rows),
        per_row=("_series", *STATED, "dielectric_frequency", "rise_time", *line),
        per_point=("time",),
        writes=outputs,
        series=("time",),
        separable=True,
        blas=True,
        cost=Cost(point=300 * rows**2, row=5e5 + 500 * min(points, 1e6) * rows**2),
    )


def _fit_series(cable: Model, rows: int, block: Block) -> None:
    """Z as a network, which can be evaluated at complex frequencies."""
    band = log_spaced(*_band(block.inputs), per_decade=10)
    # Over a plane there is no 0 Hz, so a far lower frequency stands for it.
    frequency = np.append(1e-6 * band[0], band)
    found = sweep_within(block, cable, "frequency", frequency, _SERIES)
    resistance, inductance = (each.reshape(-1, len(frequency), rows, rows) for each in found)
    impedance = resistance[:, 1:] + 2j * np.pi * band[:, None, None] * inductance[:, 1:]
    terms = fit_terms(band, impedance, resistance[:, 0], _poles(block.inputs))
    block["_series"][...] = terms.reshape(block["_series"].shape)


class _Line:
    """One cable at the complex frequencies of one transform, for any length and ends."""

    def __init__(
        self, series: Foster, capacitance: Floats, loss: Floats, stated_at: float, transform: Transform
    ) -> None:
        self.transform, s = transform, transform.s
        self._series = series.at(s)
        self._capacitance = capacitance + laplace_dispersion(s, stated_at)[:, None, None] * loss
        self.surge = float(np.sqrt(abs(self._series[-1, 0, 0] / (s[-1] * self._capacitance[-1, 0, 0]))))
        self._modes = coupled.modes_of(s, self._series, self._capacitance) if len(capacitance) > 1 else None

    def voltages(self, length: float, terminations: Floats, bend: Floats, time: Floats) -> Floats:
        """As [time, near or far, row, col]."""
        s, spectra = self.transform.s, np.empty((2, *self._series.shape), complex)
        near, far = spectra
        if self._modes:
            coupled.spectrum(self._modes, length, terminations, coupled.allocate(len(terminations)), near, far)
        else:
            shunt = s * self._capacitance.ravel()
            single.spectrum(s, self._series.ravel(), shunt, length, terminations[0], bend, near.ravel(), far.ravel())
        return self.transform.response(spectra.swapaxes(0, 1), time)


def _respond(rows: int, block: Block) -> None:
    designs, poles, terminations = len(block["length"]), _poles(block.inputs), ends.of_rows(block, rows)
    times = np.broadcast_to(block["time"], (designs, block["time"].shape[1]))
    bends = np.column_stack([np.broadcast_to(ends.or_zero(block, name), designs) for name in ends.BEND])
    terms, capacitance, loss = (block[name].reshape(designs, -1, rows, rows) for name in ("_series", *STATED))
    settings = np.column_stack([block["dielectric_frequency"], times.max(axis=1), block["rise_time"]])

    # Designs that differ only in their length or their ends share the line.
    keys = np.column_stack([each.reshape(designs, -1) for each in (terms, capacitance, loss, settings)])
    _, firsts, kinds = np.unique(np.nan_to_num(keys), axis=0, return_index=True, return_inverse=True)
    for kind, first in enumerate(firsts):
        stated_at, latest, rise_time = settings[first]
        with np.errstate(all="ignore"):
            transform = Transform(latest, rise_time)
            line = _Line(Foster(poles, terms[first]), capacitance[first, 0], loss[first, 0], stated_at, transform)
            for design in np.flatnonzero(kinds == kind).tolist():
                voltages = line.voltages(block["length"][design], terminations[design], bends[design], times[design])
                _write(block, design, voltages, terminations[design, :, coupled.SOURCE])
                lag = -min(bends[design, 0] / line.surge, bends[design, 1] * line.surge)
                block.warn(_NEGATIVE_BEND, times.shape[1] * (lag > _MOST_NEGATIVE * rise_time))


def _write(block: Block, design: int, voltages: Floats, source: Floats) -> None:
    near = voltages[:, 0]
    found = {"near_voltage": near, "far_voltage": voltages[:, 1]}
    found["tdr_impedance"] = _by_reflection(near.diagonal(axis1=1, axis2=2), source)
    if len(source) > 1:
        across = (near[:, 0, 0] - near[:, 0, 1] - near[:, 1, 0] + near[:, 1, 1]) / 2
        found["differential_tdr_impedance"] = _by_reflection(across, source[0] + source[1])
    for name in found.keys() & block.keys():
        block[name][design] = found[name].reshape(block[name].shape[1:])


def _by_reflection(voltage: Floats, source: Any) -> Floats:
    """The resistor that would divide the step so. A source that is open or shorted tells nothing."""
    return np.where((source > 0) & (source < np.inf), source * voltage / np.maximum(1 - voltage, 0), np.nan)
