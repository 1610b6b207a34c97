"""What a model is: the one source for validation, metadata, help and the manual's tables."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from sweepcore.engine.block import Block
from sweepcore.engine.values import Values


@dataclass(frozen=True)
class Parameter:
    """One input. It is required unless it has a default or is optional.

    `above` and `below` are open bounds, `minimum` and `maximum` closed ones. `symbol` is mathtext without
    the dollars. A "metal" is a conductivity that may be named, and the engine folds a "temperature" into
    those. A "label" is a word or number that cannot be swept and never reaches a kernel.
    """

    name: str
    units: str
    long_name: str = ""
    symbol: str = ""
    default: float | str | None = None
    optional: bool = False
    above: float = -math.inf
    minimum: float = -math.inf
    below: float = math.inf
    maximum: float = math.inf
    kind: Literal["real", "integer", "metal", "temperature", "label"] = "real"

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional

    @property
    def limits(self) -> str:
        """What is allowed, in words."""
        bounds = {"above": self.above, "at least": self.minimum, "below": self.below, "at most": self.maximum}
        words = " and ".join(f"{word} {bound:.7g}" for word, bound in bounds.items() if math.isfinite(bound))
        return {"integer": f"a whole number, {words}", "label": "a word or a number"}.get(self.kind, words or "finite")


@dataclass(frozen=True)
class Entries:
    """A list of mappings, such as wires. Field `radius` of the first entry is the input `<prefix>1_radius`."""

    name: str
    prefix: str
    long_name: str
    fields: tuple[Parameter, ...]
    fewest: int = 0
    most: int = 100

    @property
    def required(self) -> bool:
        return self.fewest > 0


@dataclass(frozen=True)
class Output:
    """A real result. `dims` are its trailing dimensions; an `on_request` one is computed only when named."""

    name: str
    units: str
    long_name: str = ""
    symbol: str = ""
    dims: tuple[str, ...] = ()
    on_request: bool = False


@dataclass(frozen=True)
class Method:
    """A way to compute a model, with the optional inputs that it `needs` or `refuses`."""

    name: str
    summary: str
    needs: tuple[str, ...] = ()
    refuses: tuple[str, ...] = ()


class Cost(NamedTuple):
    """Rough nanoseconds on one core. They size the blocks and change no value."""

    point: float = 5.0
    row: float = 0.0


@dataclass(frozen=True)
class Stage:
    """One kernel and the names that it reads and writes; its results get the dimensions of what it reads.

    It may read parameters, lists ("wires"), one field of a list ("wires.x") and what earlier stages wrote.
    Optional inputs that were not given are left out. Results whose names start with an underscore stay
    private and need no `Output`. Stages for different `methods` that share a result share all their results.
    `Block` tells how the grid is folded into rows and columns.

    `needs`: the stage and its results exist only when these optional inputs are given.
    `series`: the columns are exactly the dimensions of these `per_point` inputs, and are never cut.
    `blas`: the kernel calls BLAS or LAPACK, which are then held to one thread.
    """

    run: Callable[[Block], None]
    writes: tuple[str, ...]
    per_row: tuple[str, ...] = ()
    per_point: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    series: tuple[str, ...] = ()
    blas: bool = False
    cost: Cost | Callable[[Values], Cost] = field(default_factory=Cost)


def direct(kernel: Callable[..., Any]) -> Callable[[Block], None]:
    """Run a kernel whose arguments are the stage's `per_row`, `per_point` and `writes`, in that order."""
    return lambda block: kernel(*block.values())


class Finding(NamedTuple):
    """Points that a model's check has marked; `methods` limits it to those methods."""

    where: ArrayLike
    cause: str
    methods: tuple[str, ...]
    is_impossible: bool


def impossible(where: ArrayLike, cause: str, methods: tuple[str, ...] = ()) -> Finding:
    """Points that cannot exist, and become NaN."""
    return Finding(where, cause, methods, True)


def doubtful(where: ArrayLike, cause: str, methods: tuple[str, ...] = ()) -> Finding:
    """Points outside a range of validity, which are computed with a warning."""
    return Finding(where, cause, methods, False)


@dataclass(frozen=True, eq=False)
class Model:
    """A model. The first method is the default; a model with one way to compute it lists none.

    `validate` sees the whole call once, and raises `ParameterError` for inputs that do not go together.
    `check` sees one tile of the grid at a time, and yields findings.
    `sizes` gives the length of each trailing dimension.
    `fingerprint` identifies code from outside the package, so that only the same code resumes partial work.
    """

    name: str
    summary: str
    source: str
    parameters: tuple[Parameter | Entries, ...]
    outputs: tuple[Output, ...]
    stages: tuple[Stage, ...]
    methods: tuple[Method, ...] = ()
    validate: Callable[[Values], None] = lambda values: None
    check: Callable[[Values], Iterable[Finding]] = lambda values: ()
    sizes: Callable[[Values], Mapping[str, int]] = lambda values: {}
    fingerprint: Callable[[], str] = lambda: ""

    @cached_property
    def inputs(self) -> dict[str, Parameter | Entries]:
        return {parameter.name: parameter for parameter in self.parameters}

    @cached_property
    def results(self) -> dict[str, Output]:
        return {output.name: output for output in self.outputs}

    @cached_property
    def reserved(self) -> set[str]:
        """The names that no dimension of a grid may take."""
        return {*self.results, *(dim for output in self.outputs for dim in output.dims)}
