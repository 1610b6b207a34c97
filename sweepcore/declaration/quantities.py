"""What goes into a model and what comes out: parameters, lists of conductors, and outputs."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from sweepcore.declaration.values import Values

# What a parameter or an output is, where that changes how it is read or shown. A result keeps it as an attribute.
Quantity = Literal[
    "",
    "radius",  # may be given as a diameter, and as a wire gauge
    "diameter",  # may be given as a wire gauge
    "thickness",
    "area",  # of a conductor's metal, which may be given as a wire gauge
    "rating",  # a conductor's resistance from a table, which replaces the conductivity of its metal
    "strands",
    "conductivity",  # may be given as a metal's name, and a temperature acts on it
    "metal",  # a conductivity that is surely a metal's, so that a low one is probably a slip
    "permeability",
    "permittivity",  # may be given as an insulator's name, and as a velocity factor
    "velocity_factor",
    "loss_tangent",
    "temperature",
    "temperature_coefficient",
    "termination",  # a resistance that may be "short" or "open", which is infinite
    "current",  # a conductor's, or its angle; one value for all would undo what sets them apart
    "lumped",  # an inductance or a capacitance in a line, of which a whole henry or farad is a slip
    "tolerance",  # the model's results are rough below it
    "attenuation",  # in Np/m, and shown in decibels
    "current_density",  # 0 where there is no metal
    "current_density_phase",
    "flux_density",
]
TERMINATIONS = {"open": math.inf, "short": 0.0, "inf": math.inf}


@dataclass(frozen=True)
class Parameter:
    """One input. It is required unless it has a default or is optional.

    symbol: mathtext without the dollars.
    above, below: open bounds. `minimum` and `maximum` are closed ones.
    kind: a "label" is a word or a number that is taken as text. It can be swept only if it has `choices`.
    beside: an optional parameter without which this one is refused, and gets no default.
    partner: for a permittivity, the loss tangent that an insulator's name sets too. For a metal, its permeability.
        For an area or a rating, the metal that it describes.
    alias_of: the parameter that this one is another way to give.
    touches: the list of conductors that this radius rests on when it is given as "touching".
    periodic: it is an angle in rad for which a whole turn changes nothing.

    In a field of a list, `beside` and `partner` name fields of the same entry.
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
    kind: Literal["real", "integer", "label"] = "real"
    quantity: Quantity = ""
    beside: str = ""
    partner: str = ""
    alias_of: str = ""
    touches: str = ""
    periodic: bool = False
    choices: tuple[str, ...] = ()

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional

    @property
    def declared_name(self) -> str:
        return self.alias_of or self.name

    @property
    def material(self) -> str:
        """What may be named in place of a number: a "metal", an "insulator", or nothing."""
        if self.quantity in ("conductivity", "metal"):
            return "metal"
        return "insulator" if self.quantity == "permittivity" else ""

    @property
    def limits(self) -> str:
        """What is allowed, in words."""
        if self.choices:
            return " or ".join(self.choices)
        bounds = {"above": self.above, "at least": self.minimum, "below": self.below, "at most": self.maximum}
        words = " and ".join(f"{word} {bound:.7g}" for word, bound in bounds.items() if math.isfinite(bound))
        return {"integer": f"a whole number, {words}", "label": "a word or a number"}.get(self.kind, words or "finite")


@dataclass(frozen=True, eq=False)
class Entries:
    """A list of mappings, such as wires. Field `radius` of the first entry is the input `<prefix>1_radius`.

    shared: what may be given once at the top of a call: fields for all the entries, and sizes of their layouts.
    reach: how far from the origin the entries reach, in m, from their fields.
    in_order: the fields that an entry may give as a plain sequence, such as (x, y, z).
    implied: the required fields that an entry lacks, as far as they follow from its others.
    effective: the fields that the kernels get otherwise than they were given, before a temperature acts on them.
    """

    name: str
    prefix: str
    long_name: str
    fields: tuple[Parameter, ...]
    fewest: int = 0
    most: int = 100
    shared: tuple[Parameter, ...] = ()
    reach: Callable[[Sequence[Mapping[str, Any]]], Any] = lambda entries: 0.0
    in_order: tuple[str, ...] = ()
    implied: Callable[[Mapping[str, Any]], Mapping[str, Any]] = lambda entry: {}
    effective: Callable[[Mapping[str, Any]], Mapping[str, Any]] = lambda entry: {}

    @property
    def required(self) -> bool:
        return self.fewest > 0

    @property
    def is_of_labels(self) -> bool:
        """Whether an entry is only a few words in order, as a pair is."""
        return bool(self.in_order) and all(field.kind == "label" for field in self.fields)


@dataclass(frozen=True)
class Output:
    """A result.

    dims: its trailing dimensions. One to which the model gives no size in a call is left out.
    on_request: it is computed only when it is named.
    validate: sees a call that names it, and raises `ParameterError` if it does not apply there.
    needs: the optional inputs without which it does not exist.
    is_usual: whether a call that names no outputs gets it, where that depends on the call.
    comment: what a reader of the result must know.
    periodic: it is an angle in rad for which a whole turn changes nothing, such as a phase.
    noise: the size, in its units, below which its changes are only the method's own error.
    part_of: the complex output of which it is the magnitude, the phase, or the real or the imaginary part.
    """

    name: str
    units: str
    long_name: str = ""
    symbol: str = ""
    dims: tuple[str, ...] = ()
    on_request: bool = False
    validate: Callable[[Values], None] = lambda values: None
    needs: tuple[str, ...] = ()
    quantity: Quantity = ""
    is_usual: Callable[[Values], bool] = lambda values: True
    comment: str = ""
    periodic: bool = False
    noise: float = 0.0
    is_complex: bool = False
    part_of: str = ""

    @property
    def as_parameter(self) -> Parameter:
        """The output as something that users type, such as a target."""
        return Parameter(
            self.name, self.units, self.long_name, self.symbol, quantity=self.quantity, periodic=self.periodic
        )
