"""A line's length, its ends and a bend in it: the parameters, their checks, and their arrays for a kernel."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from sweepcore.declaration import Block, Entries, Finding, Limit, Parameter, Values, impossible
from sweepcore.errors import ParameterError, warn
from sweepcore.kernels.jit import Floats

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


def own_reads(values: Values) -> tuple[str, ...]:
    return OF_EACH_ROW if "ends" in values else ()


def or_zero(block: Block, name: str) -> Any:
    return block[name] if name in block else np.zeros((1,) * block["length"].ndim)
