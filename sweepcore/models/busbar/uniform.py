"""Equal rectangular busbars with uniform current: the single-phase and the flat three-phase line."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sweepcore.declaration import (
    Cost,
    Example,
    Finding,
    Limit,
    Method,
    Model,
    Output,
    Parameter,
    Stage,
    Values,
    impossible,
)
from sweepcore.declaration.labels import MATRIX
from sweepcore.inputs.materials import METALS
from sweepcore.kernels.busbar import uniform
from sweepcore.kernels.busbar.means import mean_distances, mean_filaments, mean_logs, triangle_rules
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.tubes import skin_depth
from sweepcore.models.common import FREQUENCY, INDUCTANCE, size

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
_BY_PERIMETER, _STRUNSKY = ("grover", "kalantarov"), ("strunsky",)
_ROUNDING = 1 - 1e-12  # lets a value lie on its limit
_LONG = 10  # sizes across
_DEPTHS = 4  # the root of a bar's area, in skin depths

_HANDBOOK_NAMES = tuple(method.name for method in _HANDBOOKS)
_SHORT = Limit(
    f"length is below {_LONG} times the height or the outer bars' spacing, too short for the long-bar formulas",
    "At that length the mutual inductance of `long` is about 5% low",
    ("long",),
)
_SHORT_FOR_HANDBOOKS = Limit(
    f"length is below {_LONG} times the width or height, too short for a handbook's self inductance",
    "Use `exact`",
    _HANDBOOK_NAMES,
)
_CLOSE = Limit(
    "spacing is below twice the width or height, too close to treat the bars as filaments",
    "Use `exact`",
    _HANDBOOK_NAMES,
)
_SKIN = Limit(
    f"the root of a bar's area is over {_DEPTHS} skin depths of copper, so its current is not uniform",
    "The inductances are up to 7% high there, and more beyond; use `busbars`",
)


def _formula(
    run: Callable[..., None], *reads: str, out: str, methods: tuple[str, ...] = (), cost: float = 10, **renamed: str
) -> Stage:
    """An elementwise stage whose kernel calls its one result `out`, and some of its inputs by the keys of `renamed`."""
    arguments = {name: name for name in reads} | renamed
    return Stage(
        run=lambda block: run(out=block[out], **{argument: block[name] for argument, name in arguments.items()}),
        per_point=tuple(arguments.values()),
        writes=(out,),
        methods=methods,
        cost=Cost(point=cost),
    )


def _partial_inductance(result: str, steps: int) -> tuple[Stage, ...]:
    """The stages that give the inductance between bars `steps` spacings apart; 0 is a bar with itself."""
    log, distance = f"_log{steps}", f"_distance{steps}"
    section = ("width", "height", "spacing") if steps else ("width", "height")

    def apart(width: Floats, spacing: Floats | None) -> Floats:
        return np.zeros_like(width) if spacing is None else steps * spacing

    def logs(width: Floats, height: Floats, out: Floats, spacing: Floats | None = None) -> None:
        mean_logs(width, height, apart(width, spacing), not steps, out, triangle_rules())

    def distances(width: Floats, height: Floats, out: Floats, spacing: Floats | None = None) -> None:
        mean_distances(width, height, apart(width, spacing), not steps, out)

    def exact(
        width: Floats, height: Floats, length: Floats, log: Floats, distance: Floats, out: Floats,
        spacing: Floats | None = None,
    ) -> None:  # fmt: skip
        mean_filaments(width, height, apart(width, spacing), length, log, distance, out, triangle_rules())
        uniform.exact(length, out)

    return (
        _formula(logs, *section, out=log, cost=25),
        _formula(distances, *section, out=distance, cost=20),
        _formula(exact, *section, "length", log=log, distance=distance, out=result, methods=("exact",), cost=50),
        _formula(uniform.long, "width", "length", log=log, out=result, methods=("long",)),
    )


def _perimeter_self(method: str, end_term: float) -> Stage:
    run = partial(uniform.perimeter_self, end_term=end_term)
    return _formula(run, "width", "height", "length", out="self_inductance", methods=(method,))


def _check_row(values: Values, steps: int) -> Iterator[Finding]:
    """Bars in a row whose outermost are `steps` spacings apart."""
    spacing = values["spacing"]
    yield impossible(spacing < _ROUNDING * values["width"], "the bars overlap: spacing is below width")
    if values.uses("long").any():
        short = values["length"] < _ROUNDING * _LONG * np.maximum(steps * spacing, values["height"])
        yield _SHORT.passed(short)


def _check_pair(values: Values) -> Iterator[Finding]:
    yield from _check_row(values, 1)
    if values.uses(*_HANDBOOK_NAMES).any():
        side = _ROUNDING * np.maximum(values["width"], values["height"])
        yield _SHORT_FOR_HANDBOOKS.passed(values["length"] < _LONG * side)
        yield _CLOSE.passed(values["spacing"] < 2 * side)


def _check_three_phase(values: Values) -> Iterator[Finding]:
    yield from _check_row(values, 2)
    depth = skin_depth(values["frequency"], METALS["copper"].conductivity)
    yield _SKIN.passed(values["width"] * values["height"] > (_DEPTHS * depth) ** 2)


_PAIR_STAGES = (
    *_partial_inductance("self_inductance", steps=0),
    *_partial_inductance("mutual_inductance", steps=1),
    _perimeter_self("grover", end_term=0.2235),
    _perimeter_self("kalantarov", end_term=0.0),
    _formula(uniform.strunsky_self, "width", "length", log="_log0", out="self_inductance", methods=_STRUNSKY),
    _formula(uniform.strip_distance, "height", "spacing", out="_strips"),
    _formula(uniform.filaments, "spacing", "length", out="mutual_inductance", methods=_BY_PERIMETER),
    _formula(uniform.filaments, "length", spacing="_strips", out="mutual_inductance", methods=_STRUNSKY),
    _formula(uniform.loop, own="self_inductance", mutual="mutual_inductance", out="loop_inductance", cost=1),
    _formula(uniform.endless, own_log="_log0", mutual_log="_log1", out="inductance", methods=("exact", "long"), cost=1),
    _formula(uniform.endless_perimeter, "width", "height", "spacing", out="inductance", methods=_BY_PERIMETER),
    _formula(
        uniform.endless_strunsky, "width", distance="_strips", own_log="_log0", out="inductance", methods=_STRUNSKY
    ),
)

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
    stages=lambda values: _PAIR_STAGES,
    check=_check_pair,
    limits=(_SHORT, _SHORT_FOR_HANDBOOKS, _CLOSE),
    examples=(
        Example(
            {"width": "10 mm", "height": "100 mm", "spacing": "20 mm", "length": "3 m"},
            reading='f"{1e9 * ds.loop_inductance:.0f} nH"',
            printed="481 nH",
        ),
        Example(
            {"width": 0.01, "height": 0.05, "spacing": 0.2, "length": 20, "method": ["long", "grover", "strunsky"]}
        ),
    ),
)

_PARTIALS: dict[str, Any] = {"own": "_own", "near": "_near", "far": "_far"}
_THREE_PHASE_STAGES = (
    *_partial_inductance("_own", steps=0),
    *_partial_inductance("_near", steps=1),
    *_partial_inductance("_far", steps=2),
    _formula(uniform.flat_matrix, out="partial_inductance", **_PARTIALS),
    _formula(uniform.drop_phases, out="voltage_phase", **_PARTIALS),
    _formula(uniform.drops, "frequency", "current", out="voltage_drop", **_PARTIALS),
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
        Output(
            "voltage_phase",
            "rad",
            "voltage drop's phase against the first current",
            r"\varphi",
            ("row",),
            periodic=True,
        ),
    ),
    stages=lambda values: _THREE_PHASE_STAGES,
    check=_check_three_phase,
    limits=(_SHORT, _SKIN),
    sizes=lambda values: dict.fromkeys(MATRIX, 3),
    examples=(
        Example(
            {"width": "10 mm", "height": "100 mm", "spacing": "50 mm", "length": "10 m", "current": "2 kA"},
            reading="ds.voltage_drop.round(2).values.tolist()",
            printed="[1.61, 1.15, 1.61]",
        ),
    ),
)
