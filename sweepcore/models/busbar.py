"""Equal rectangular busbars with uniform current: the single-phase and the flat three-phase line."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sweepcore.engine.block import Block
from sweepcore.engine.declaration import (
    Cost,
    Finding,
    Method,
    Model,
    Output,
    Parameter,
    Stage,
    direct,
    doubtful,
    impossible,
)
from sweepcore.engine.values import Values
from sweepcore.kernels.busbar import uniform
from sweepcore.kernels.busbar.means import mean_distances, mean_filaments, mean_logs, triangle_rules
from sweepcore.models.common import FREQUENCY, INDUCTANCE, MATRIX, size

SOURCE = (
    "Z. Piątek, B. Baron, T. Szczegielniak, D. Kusiak and A. Pasierbek, "
    "Inductance of a long two-rectangular busbar single-phase line"
)
_GEOMETRY = (
    size("width", "bar's width, along the line of centres", "a"),
    size("height", "bar's height", "b"),
    size("spacing", "spacing of the centres", "d"),
    size("length", "length", "l"),
)
_METHODS = (
    Method("exact", "Hoer and Love's inductances of bars of any length, free of cancellation"),
    Method("long", "the paper's formulas for long bars"),
)
_HANDBOOKS = (
    Method("grover", "Grover's self inductance, and filaments at the centres"),
    Method("kalantarov", "Kalantarov and Tseitlin's self inductance, and filaments at the centres"),
    Method("strunsky", "Strunsky's self inductance, and filaments at the mean distance of two strips"),
)
_ROUNDING = 1 - 1e-12  # lets a value lie on its limit


def _stage(run: Callable[[Block], None], reads: str, writes: str, methods: str = "", cost: float = 10) -> Stage:
    """An elementwise stage; names are separated by spaces."""
    return Stage(run, (writes,), per_point=tuple(reads.split()), methods=tuple(methods.split()), cost=Cost(cost))


def _partial_inductance(result: str, steps: int) -> tuple[Stage, ...]:
    """The stages that give the inductance between bars `steps` spacings apart; 0 is a bar with itself."""
    log, distance = f"_log{steps}", f"_distance{steps}"
    section = "width height spacing" if steps else "width height"

    def geometry(block: Block) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return block["width"], block["height"], steps * block["spacing" if steps else "width"]

    def logs(block: Block) -> None:
        mean_logs(*geometry(block), not steps, block[log], triangle_rules())

    def distances(block: Block) -> None:
        mean_distances(*geometry(block), not steps, block[distance])

    def exact(block: Block) -> None:
        mean_filaments(*geometry(block), block["length"], block[log], block[distance], block[result], triangle_rules())
        uniform.exact(block["length"], block[result])

    return (
        _stage(logs, section, log, cost=25),
        _stage(distances, section, distance, cost=20),
        _stage(exact, f"{section} length {log} {distance}", result, "exact", cost=50),
        _stage(direct(uniform.long), f"width length {log}", result, "long"),
    )


def _perimeter_self(method: str, end_term: float) -> Stage:
    def run(block: Block) -> None:
        uniform.perimeter_self(block["width"], block["height"], block["length"], block["self_inductance"], end_term)

    return _stage(run, "width height length", "self_inductance", method)


def _check_row(values: Values, steps: int) -> Iterator[Finding]:
    """Bars in a row whose outermost are `steps` spacings apart."""
    spacing = values["spacing"]
    yield impossible(spacing < _ROUNDING * values["width"], "the bars overlap: spacing is below width")
    if values.uses("long").any():
        short = values["length"] < _ROUNDING * 10 * np.maximum(steps * spacing, values["height"])
        cause = "length is below 10 times the height or the outer bars' spacing, too short for the long-bar formulas"
        yield doubtful(short, cause, ("long",))


def _check_pair(values: Values) -> Iterator[Finding]:
    yield from _check_row(values, 1)
    handbooks = tuple(method.name for method in _HANDBOOKS)
    if values.uses(*handbooks).any():
        side = _ROUNDING * np.maximum(values["width"], values["height"])
        cause = "length is below 10 times the width or height, too short for a handbook's self inductance"
        yield doubtful(values["length"] < 10 * side, cause, handbooks)
        cause = "spacing is below twice the width or height, too close to treat the bars as filaments"
        yield doubtful(values["spacing"] < 2 * side, cause, handbooks)


BUSBAR_PAIR = Model(
    name="busbar_pair",
    summary="Inductances of two equal rectangular bars at direct current or low frequency",
    source=SOURCE,
    parameters=_GEOMETRY,
    methods=_METHODS + _HANDBOOKS,
    outputs=(
        Output("self_inductance", "H", "self inductance", "L"),
        Output("mutual_inductance", "H", "mutual inductance", "M"),
        Output("loop_inductance", "H", "loop inductance", "L_t"),
        replace(INDUCTANCE, long_name="inductance of the endless line", symbol="L'"),
    ),
    stages=(
        *_partial_inductance("self_inductance", 0),
        *_partial_inductance("mutual_inductance", 1),
        _perimeter_self("grover", 0.2235),
        _perimeter_self("kalantarov", 0.0),
        _stage(direct(uniform.strunsky_self), "width length _log0", "self_inductance", "strunsky"),
        _stage(direct(uniform.strip_distance), "height spacing", "_strips"),
        _stage(direct(uniform.filaments), "spacing length", "mutual_inductance", "grover kalantarov"),
        _stage(direct(uniform.filaments), "_strips length", "mutual_inductance", "strunsky"),
        _stage(direct(uniform.loop), "self_inductance mutual_inductance", "loop_inductance", cost=1),
        _stage(direct(uniform.endless), "_log0 _log1", "inductance", "exact long", cost=1),
        _stage(direct(uniform.endless_perimeter), "width height spacing", "inductance", "grover kalantarov"),
        _stage(direct(uniform.endless_strunsky), "width _strips _log0", "inductance", "strunsky"),
    ),
    check=_check_pair,
)

BUSBAR_THREE_PHASE = Model(
    name="busbar_three_phase",
    summary="Partial inductances and inductive voltage drops of three equal bars in a row",
    source=SOURCE,
    parameters=(
        *_GEOMETRY,
        replace(FREQUENCY, default=50),
        Parameter("current", "A", "rms current of each phase", "I", default=1, minimum=0),
    ),
    methods=_METHODS,
    outputs=(
        Output("partial_inductance", "H", "partial inductance", "M", MATRIX),
        Output("voltage_drop", "V", "rms inductive voltage drop", "U", ("row",)),
        Output("voltage_phase", "rad", "voltage drop's phase against the first current", r"\varphi", ("row",)),
    ),
    stages=(
        *_partial_inductance("_own", 0),
        *_partial_inductance("_near", 1),
        *_partial_inductance("_far", 2),
        _stage(direct(uniform.flat_matrix), "_own _near _far", "partial_inductance"),
        _stage(direct(uniform.drop_phases), "_own _near _far", "voltage_phase"),
        _stage(direct(uniform.drops), "_own _near _far frequency current", "voltage_drop"),
    ),
    check=lambda values: _check_row(values, 2),
    sizes=lambda values: dict.fromkeys(MATRIX, 3),
)

MODELS = (BUSBAR_PAIR, BUSBAR_THREE_PHASE)
