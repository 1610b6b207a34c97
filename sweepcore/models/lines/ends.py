"""A line's length, its ends and a bend in it: the parameters, their checks, and their arrays for a kernel."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sweepcore.declaration import Block, Entries, Finding, Limit, Parameter, Values, impossible
from sweepcore.declaration.circuit import BOTH_ENDS, EARTHED_ONCE, FAR_END, FLOATING, NEAR_END, ONE_END, Circuit
from sweepcore.errors import ParameterError, warn
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.kernels.lines.coupled import DRIVEN, END_FIELDS, LOAD_R, SOURCE

LENGTH = Parameter("length", "m", "line's length", "l", optional=True, minimum=0, maximum=1e8)
_FIELDS = (
    Parameter("source_resistance", "ohm", "source's resistance", "R_s", 50, minimum=0, quantity="termination"),
    Parameter("load_resistance", "ohm", "load's resistance", "R_L", 50, minimum=0, quantity="termination"),
    Parameter("load_inductance", "H", "load's inductance, in series", "L_L", 0, minimum=0, quantity="lumped"),
    Parameter("load_capacitance", "F", "load's capacitance, in parallel", "C_L", 0, minimum=0, quantity="lumped"),
)
_BEND = (
    Parameter("bend_inductance", "H", "inductance of a bend", r"\Delta L", optional=True, quantity="lumped"),
    Parameter("bend_capacitance", "F", "capacitance of a bend", r"\Delta C", optional=True, quantity="lumped"),
    Parameter("bend_position", "m", "bend's distance from the source, if not 0", "x", optional=True, minimum=0),
)
PARAMETERS = (LENGTH, *(replace(each, beside=LENGTH.name) for each in (*_FIELDS, *_BEND)))
ENDS = Entries(
    "ends",
    "end",
    "each row's own ends, where they differ",
    tuple(replace(field, default=None, optional=True) for field in _FIELDS),
    most=64,
)
NAMES = tuple(field.name for field in _FIELDS)
OF_EACH_ROW = tuple(f"{ENDS.name}.{name}" for name in NAMES)
BEND = tuple(parameter.name for parameter in _BEND)
_LUMPED_OHMS = 100
LONG_BEND = Limit(
    f"a bend's reactance is over {_LUMPED_OHMS} ohm in series, or below a quarter of that across the line",
    "No real bend that is short against the wavelength does so much",
)
END_MATTERS = 0.1  # |γl| on a screen, from which its two ways of being earthed at one end differ by 2%
UNSTATED_END = Limit(
    f"a wire with a connection of {ONE_END} is taken as earthed at the near end, and the line is so long that the end "
    f"matters; give {NEAR_END} or {FAR_END}",
    f"That is from {END_MATTERS} radians of the slowest wave on such wires, where the two may differ by 2%",
)
# The resistances at the near and the far end of a tie: a row that only stands for how some wires are connected.
_TIE_ENDS = {
    BOTH_ENDS: (0, 0),
    FLOATING: (np.inf, np.inf),
    ONE_END: (0, np.inf),
    NEAR_END: (0, np.inf),
    FAR_END: (np.inf, 0),
}


def has_bend(given: Values | Block) -> bool:
    return "bend_inductance" in given or "bend_capacitance" in given


def validate(values: Values, rows: int) -> None:
    if (count := len(values.lists.get("ends", ()))) and "length" not in values:
        raise ParameterError("ends applies only with length, which is not given")
    if count > rows:
        raise ParameterError(f"ends has one entry for each row, of which this cable has {rows} and not {count}")
    if has_bend(values) and rows > 1:
        raise ParameterError(f"a bend needs a line of one row, and this cable has {rows}")
    if "bend_position" in values and not has_bend(values):
        warn("bend_position has no effect without a bend_inductance or a bend_capacitance")


def warn_of_ends_by_conductor(values: Values, circuit: Circuit) -> None:
    """A list that is longer than the rows may count the conductors, so that its entries fall on other rows."""
    count = dict(values.typed_lengths).get(ENDS.name, 0)
    filled = [row for row, own in enumerate(values.lists.get(ENDS.name, [])) if own]
    shifted = [row for row in filled if circuit.rows[row] != row]
    if count > circuit.row_count and shifted:
        row = shifted[0]
        warn(
            f"ends has {count} entries for {circuit.row_count} row(s), and counts rows, not {circuit.noun}s. So entry "
            f"{row + 1} is that of {circuit.numbered(circuit.members(row))}. Leave out the entries for the return and "
            f"for idle {circuit.noun}s"
        )


def check(values: Values) -> Iterator[Finding]:
    if "bend_position" in values:
        yield impossible(values["bend_position"] > values["length"], "bend_position lies beyond the line's length")


def check_at_frequency(values: Values, rows: int) -> Iterator[Finding]:
    if "length" not in values:
        return
    yield from check(values)
    if has_bend(values):
        inductance, capacitance = (abs(values.arrays.get(name, np.zeros(()))) for name in BEND[:2])
        ohm_seconds = np.maximum(inductance, capacitance * _LUMPED_OHMS**2 / 4)
        yield LONG_BEND.passed(2 * np.pi * values["frequency"] * ohm_seconds > _LUMPED_OHMS)
    own = values.entries("ends")
    for row, end in enumerate([*own, {}][:rows], 1):  # the last stands for all that have no ends of their own
        source, load = (end.get(name, values[name]) == np.inf for name in NAMES[:2])
        if source.any() and load.any():
            cause = f"row {row} is open at both ends, so at 0 Hz nothing sets its voltage"
            yield impossible(source & load & (values["frequency"] == 0), cause)


def of_rows(block: Block, rows: int) -> Floats:
    """The ends as [..., row, field]. The leading axes are those of the block's arrays."""
    shape = np.broadcast_shapes(
        *(block[name].shape for name in NAMES), *(block[name].shape[:-1] for name in OF_EACH_ROW if name in block)
    )
    ends = np.empty((*shape, rows, len(NAMES)))
    for field, (name, own_name) in enumerate(zip(NAMES, OF_EACH_ROW, strict=True)):
        ends[..., field] = block[name][..., None]
        if (own := block.get(own_name)) is not None:
            np.copyto(ends[..., : own.shape[-1], field], own, where=~np.isnan(own))
    return ends


def with_ties(of_rows: Floats, circuit: Circuit, ties: Sequence[str], frequency: Any, length: Any) -> Floats:
    """The ends as the kernels for several rows take them: with the rows that are driven, and then the ties.

    The frequency in Hz and the length in m broadcast against the leading axes of the rows' ends.
    """
    of_ties = [tie_ends(connection, frequency, length) for connection in ties]
    shape = np.broadcast_shapes(of_rows.shape[:-2], *(np.shape(end) for ends in of_ties for end in ends))
    ends = np.zeros((*shape, circuit.row_count + len(ties), END_FIELDS))
    ends[..., : circuit.row_count, : len(NAMES)] = of_rows
    for row in range(circuit.row_count):
        ends[..., row, DRIVEN] = circuit.is_driven(row, of_rows[..., row, SOURCE], of_rows[..., row, LOAD_R])
    for row, (near, far) in enumerate(of_ties, circuit.row_count):
        ends[..., row, SOURCE] = near
        ends[..., row, LOAD_R] = far
    return ends


def tie_ends(connection: str, frequency: Any, length: Any) -> tuple[Any, Any]:
    """A tie's resistances at the near and the far end, in ohm.

    Nothing sets the voltage of a floating wire at 0 Hz, or the current round a loop of no length. Neither has any
    effect on the rows, so such a tie is earthed at the near end.
    """
    near, far = _TIE_ENDS[connection]
    is_undefined = np.equal(length, 0)
    if connection == FLOATING and not np.all(frequency):
        is_undefined = is_undefined | np.equal(frequency, 0)
    if not is_undefined.any():
        return near, far
    return np.where(is_undefined, 0, near), np.where(is_undefined, np.inf, far)


def slowest_wave(series: Complexes | Floats, shunt: Complexes | Floats) -> Floats:
    """The greatest |γ| in 1/m, from Z in ohm/m and Y in S/m as [..., row, col]. What is not finite counts as 0."""
    with np.errstate(invalid="ignore"):
        product = np.nan_to_num(series @ shunt, posinf=0, neginf=0)
    return np.asarray(np.sqrt(abs(np.linalg.eigvals(product)).max(axis=-1, initial=0)))


def wave_on_earthed(ties: Sequence[str], series: Complexes, shunt: Complexes) -> Floats:
    """The `slowest_wave` of the ties that are earthed at one end, taken by themselves.

    It may be far slower than any mode of the whole line. A screen has its large capacitance to the core, while a
    current that the core does not carry back meets the large inductance to the earth. Magnitudes are taken, since the
    couplings of two screens cancel only if both are earthed at the same end.
    """
    first_tie = series.shape[-1] - len(ties)
    earthed = np.array([row for row, tie in enumerate(ties, first_tie) if tie in EARTHED_ONCE], int)
    rows, cols = np.ix_(earthed, earthed)
    return slowest_wave(abs(series[..., rows, cols]), abs(shunt[..., rows, cols]))


def has_unstated_end(ties: Sequence[str], series: Complexes, shunt: Complexes, length: Any) -> Any:
    """Where it matters at which end a wire is earthed, for Z and Y of the line with its ties."""
    if ONE_END not in ties:
        return np.False_
    return wave_on_earthed(ties, series, shunt) * length > END_MATTERS


def resistances(values: Values, row: int) -> tuple[Floats, Floats]:
    """One row's source and load resistance in ohm."""
    listed = values.entries(ENDS.name)
    own = listed[row] if row < len(listed) else {}
    source, load = (own.get(name, values[name]) for name in NAMES[:2])
    return source, load


def with_driven(values: Values, circuit: Circuit) -> Circuit:
    """The circuit, with the rows that are driven at any point of a call that has a length."""
    if "length" not in values:
        return circuit
    rows = range(circuit.row_count)
    return replace(
        circuit, driven=tuple(row for row in rows if circuit.is_driven(row, *resistances(values, row)).any())
    )


def doubt_of_sources(values: Values, circuit: Circuit) -> str:
    """Why a row that counts as a source of crosstalk may be meant as an earthed wire, or nothing."""
    for row, own in enumerate(values.entries(ENDS.name)):
        source, load = resistances(values, row)
        is_unloaded = (load == np.inf).any() and not own.get("load_capacitance", values["load_capacitance"]).any()
        if "source_resistance" in own and not source.any() and is_unloaded and not circuit.is_screen(row):
            return (
                f"{circuit.row_names[row]} has a shorted source and an open load, which is read as an ideal source of "
                f"1 V, so it adds to the crosstalk. For a wire that is earthed there, give it connection={NEAR_END!r} "
                "in place of its ends; for a source, give it a small resistance"
            )
    return ""


def own_reads(values: Values) -> tuple[str, ...]:
    return OF_EACH_ROW if "ends" in values else ()


def or_zero(block: Block, name: str) -> Any:
    return block[name] if name in block else np.zeros((1,) * block["length"].ndim)
