"""One step of a model: a function, and the names that it reads and writes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from sweepcore.declaration.block import Block


class Cost(NamedTuple):
    """Rough nanoseconds on one core, from timing the kernel. They size the blocks and change no value."""

    point: float = 5.0
    row: float = 0.0
    is_guess: bool = False  # it may take far longer, so it never runs in the thread that must hear Ctrl-C


@dataclass(frozen=True, kw_only=True)
class Stage:
    """A function and the names that it reads and writes; its results get the dimensions of what it reads.

    run: fills the results of a `Block`. For a kernel whose arguments have the stage's names, that is
        `lambda block: kernel(**block)`.
    per_row, per_point: parameters, lists ("wires"), one field of a list ("wires.x"), or what earlier stages wrote.
        `Block` tells how the two differ. An optional input that was not given is left out.
    writes: the results. A name that starts with an underscore stays private, and needs no `Output`. Stages for
        different `methods` that share a result share all their results.
    methods: the stage computes only the points of the grid that use these methods.
    series: the columns are exactly the dimensions of these `per_point` inputs, and are never cut.
    sequential: along the series, each point's result depends on the points before it, as in a waveform.
    broadcasts: the stage is elementwise, and expands its inputs itself.
    separable: the stage computes only those of its results that its block holds.
    blas: the kernel calls BLAS or LAPACK, which are then held to one thread.
    timed: its cost cannot be known, so the engine measures it and sizes the chunks by that. It is a model's only stage.
    serial: it may not be safe in threads, so it runs in the caller's unless the call asks for some.
    """

    run: Callable[[Block], object]
    per_row: tuple[str, ...] = ()
    per_point: tuple[str, ...] = ()
    writes: tuple[str, ...]
    methods: tuple[str, ...] = ()
    series: tuple[str, ...] = ()
    sequential: bool = False
    broadcasts: bool = False
    separable: bool = False
    blas: bool = False
    timed: bool = False
    serial: bool = False
    cost: Cost = field(default_factory=Cost)
