"""The stages of a step response: a cable's impedance as a network, and the line at complex frequencies."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sweepcore.declaration import Block, Cost, Limit, Stage, Values
from sweepcore.declaration.circuit import Circuit
from sweepcore.kernels.dielectric import laplace_dispersion
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.kernels.lines import coupled, single
from sweepcore.kernels.lines.foster import Foster, fit_terms, log_spaced
from sweepcore.kernels.lines.steps import Transform, window
from sweepcore.models.lines import ends
from sweepcore.models.lines.dielectric import CURVED, STATED, complex_capacitance

BANDWIDTH = 0.35  # over the rise time: the frequency by which the cable's limits are judged
_LOWEST = 1e-2  # the lowest frequency that is sampled, times the window
_LOWEST_IF_MAGNETIC = 1e-4  # flux soaks so slowly into steel that its impedance still changes down there
_MOST_NEGATIVE = 0.4
NEGATIVE_BEND = Limit(
    f"a negative bend exceeds {_MOST_NEGATIVE} rise times, as inductance over impedance or capacitance times it",
    "A lumped negative element is not causal, and the edge is too fast to hide that",
)
# R and L of a block's designs at these frequencies in Hz, each as [design, frequency, row, col].
Sampler = Callable[[Block, Floats], Sequence[Floats]]


class Layout(NamedTuple):
    """The rows of a call's line. A coax has no circuit, and one row."""

    circuit: Circuit | None = None
    ties: tuple[str, ...] = ()  # the connection of each further row

    @property
    def rows(self) -> int:
        return self.circuit.row_count if self.circuit else 1

    @property
    def size(self) -> int:
        return self.rows + len(self.ties)


class Band(NamedTuple):
    """The frequencies in Hz between which a call's cable is sampled."""

    low: float
    high: float

    @classmethod
    def of(cls, values: Values, is_magnetic: bool) -> "Band":
        longest = window(float(values["time"].max()), float(values["rise_time"].max()))
        lowest = _LOWEST_IF_MAGNETIC if is_magnetic else _LOWEST
        return cls(lowest / longest, 3 / float(values["rise_time"].min()))

    @property
    def poles(self) -> Floats:
        return 2 * np.pi * log_spaced(self.low, 10 * self.high, per_decade=5)


def series_stage(layout: Layout, band: Band, reads: Sequence[str], sample: Sampler) -> Stage:
    """The stage that gives Z as a network, which can be evaluated at complex frequencies."""

    def run(block: Block) -> None:
        sampled = log_spaced(*band, per_decade=10)
        # Over a plane there is no 0 Hz, so a far lower frequency stands for it.
        frequency = np.append(1e-6 * sampled[0], sampled)
        shape = (-1, len(frequency), layout.size, layout.size)
        resistance, inductance = (matrices.reshape(shape) for matrices in sample(block, frequency))
        impedance = resistance[:, 1:] + 2j * np.pi * sampled[:, None, None] * inductance[:, 1:]
        terms = fit_terms(sampled, impedance, resistance[:, 0], band.poles)
        block["_series"][...] = terms.reshape(block["_series"].shape)

    return Stage(run=run, per_row=tuple(reads), writes=("_series",), blas=True, cost=Cost(row=1e6 * layout.size**3))


def response_stage(values: Values, layout: Layout, band: Band, is_curved: bool, outputs: tuple[str, ...]) -> Stage:
    rise_time = float(values["rise_time"].min())
    points = 6 * window(float(values["time"].max()), rise_time) / rise_time
    cable = ("_series", *STATED, *(CURVED if is_curved else ()), "dielectric_frequency")
    return Stage(
        run=partial(_respond, layout, band.poles),
        per_row=(*cable, "rise_time", "length", *ends.NAMES, *ends.own_reads(values), *ends.BEND),
        per_point=("time",),
        writes=outputs,
        series=("time",),
        separable=True,
        blas=True,
        cost=Cost(point=300 * layout.rows**2, row=5e5 + 500 * min(points, 1e6) * layout.size**2),
    )


class _Line:
    """One cable at the complex frequencies of one transform, for any length and ends."""

    def __init__(self, layout: Layout, series: Complexes, capacitance: Complexes, transform: Transform) -> None:
        """`series` is Z in ohm/m, and `capacitance` is Y / s in F/m, each at the transform's frequencies."""
        self._layout = layout
        self._series = series
        self._capacitance = capacitance
        self._transform = transform
        s = transform.s
        self.surge = float(np.sqrt(abs(series[-1, 0, 0] / (s[-1] * capacitance[-1, 0, 0]))))
        self._modes = coupled.modes_of(s, series, capacitance) if layout.size > 1 else None

    def voltages(self, length: float, of_rows: Floats, bend: Floats, time: Floats) -> Floats:
        """As [time, near or far, row, col]. The ends are `of_rows`, as [row, field]."""
        s, spectra = self._transform.s, np.empty((2, *self._series.shape), complex)
        near, far = spectra
        circuit, ties = self._layout
        if self._modes and circuit:
            terminations = ends.with_ties(of_rows, circuit, ties, abs(s[0]), length)
            coupled.spectrum(self._modes, length, terminations, coupled.allocate(len(terminations)), near, far)
        else:
            shunt = s * self._capacitance.ravel()
            single.spectrum(s, self._series.ravel(), shunt, length, of_rows[0], bend, near.ravel(), far.ravel())
        rows = self._layout.rows
        return self._transform.response(spectra[..., :rows, :rows].swapaxes(0, 1), time)

    def has_unstated_end(self, length: float, rise_time: float) -> bool:
        s = self._transform.s
        at_bandwidth = abs(s.imag - 2 * np.pi * BANDWIDTH / rise_time).argmin()
        shunt = s[at_bandwidth] * self._capacitance[at_bandwidth]
        return bool(ends.has_unstated_end(self._layout.ties, self._series[at_bandwidth], shunt, length))


def _lines(layout: Layout, poles: Floats, block: Block, latest: Floats) -> Iterator[tuple[_Line, list[int]]]:
    """Each distinct line of a block, with the designs that share it since only their lengths or their ends differ."""
    count = len(latest)
    names = [name for name in ("_series", *STATED, *CURVED, "dielectric_frequency", "rise_time") if name in block]
    keys = np.column_stack([latest, *(block[name].reshape(count, -1) for name in names)])
    _, firsts, kinds = np.unique(np.nan_to_num(keys), axis=0, return_index=True, return_inverse=True)
    for kind, first in enumerate(firsts):
        transform = Transform(latest[first], block["rise_time"][first])
        series = Foster(poles, block["_series"][first].reshape(-1, layout.size, layout.size)).at(transform.s)
        dispersions = laplace_dispersion(transform.s, block["dielectric_frequency"][first])
        capacitance = complex_capacitance(block, slice(first, first + 1), dispersions[None], layout.size)[0]
        yield _Line(layout, series, capacitance, transform), np.flatnonzero(kinds == kind).tolist()


def _respond(layout: Layout, poles: Floats, block: Block) -> None:
    count, points = len(block["length"]), block["time"].shape[1]
    times = np.broadcast_to(block["time"], (count, points))
    of_rows = ends.of_rows(block, layout.rows)
    bends = np.column_stack([np.broadcast_to(ends.or_zero(block, name), count) for name in ends.BEND])
    with np.errstate(all="ignore"):
        for line, designs in _lines(layout, poles, block, times.max(axis=1)):
            for design in designs:
                length, rise_time = block["length"][design], block["rise_time"][design]
                voltages = line.voltages(length, of_rows[design], bends[design], times[design])
                _write(block, design, layout, voltages, of_rows[design, :, coupled.SOURCE])
                lag = -min(bends[design, 0] / line.surge, bends[design, 1] * line.surge)
                block.warn(NEGATIVE_BEND, points * (lag > _MOST_NEGATIVE * rise_time))
                block.warn(ends.UNSTATED_END, points * line.has_unstated_end(length, rise_time))


def _write(block: Block, design: int, layout: Layout, voltages: Floats, source: Floats) -> None:
    near = voltages[:, 0]
    results = {"near_voltage": near, "far_voltage": voltages[:, 1]}
    results["tdr_impedance"] = _by_reflection(near.diagonal(axis1=1, axis2=2), source)
    if layout.circuit and layout.circuit.pairs:
        plus, minus = layout.circuit.pairs[0]
        across = (near[:, plus, plus] - near[:, plus, minus] - near[:, minus, plus] + near[:, minus, minus]) / 2
        results["differential_tdr_impedance"] = _by_reflection(across, source[plus] + source[minus])
    for name in results.keys() & block.keys():
        block[name][design] = results[name].reshape(block[name].shape[1:])


def _by_reflection(voltage: Floats, source: Any) -> Floats:
    """The resistor that would divide the step so. A source that is open or shorted tells nothing."""
    return np.where((source > 0) & (source < np.inf), source * voltage / np.maximum(1 - voltage, 0), np.nan)
