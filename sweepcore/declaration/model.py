"""A model: its parameters, methods, outputs, checks and stages."""

import pkgutil
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, SupportsIndex

import xarray as xr

from sweepcore.declaration.circuit import Circuit
from sweepcore.declaration.example import Example
from sweepcore.declaration.geometry import Route, Section
from sweepcore.declaration.labels import insulators_of
from sweepcore.declaration.limits import Finding, Limit
from sweepcore.declaration.quantities import Entries, Output, Parameter
from sweepcore.declaration.stage import Stage
from sweepcore.declaration.values import Values
from sweepcore.errors import ParameterError, unknown


@dataclass(frozen=True)
class Method:
    """A way to compute a model, with the optional inputs that it `needs` or `refuses`."""

    name: str
    summary: str
    needs: tuple[str, ...] = ()
    refuses: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """A model. The first method is the default; a model with one way to compute it lists none.

    stages: the pipeline for a call, in order. Only the stages that lead to a wanted output are run.
    validate: sees the whole call once, and raises `ParameterError` for inputs that do not go together.
    doubts: sees the whole call with the names of all the results that it will compute, and warns of what bears on them.
    check: sees one tile of the grid at a time, and yields findings.
    limits: all those that its check or its kernels may find passed.
    sizes: the length of each trailing dimension.
    labels: coordinates along trailing dimensions, which join or replace their numbering from 1.
    circuit: how the conductors of a call are connected, for a model that has a list of them.
    cross_section, route: the conductors of one design, for a drawing.
    refuses: the reason for each parameter of a related model that this one cannot represent.
    examples: small calls that between them reach all its kernels. Its help shows the first.
    reads_insulators: its stages get the names of insulators, and not only the numbers that those stand for.
    fingerprint: identifies code from outside the package, so that only the same code resumes partial work.
    object_hashes: the same for each object that such code uses and may change, by its name.
    address: for a built-in model, where another process finds it, as "module:attribute".
    """

    name: str
    summary: str
    source: str
    parameters: tuple[Parameter | Entries, ...]
    outputs: tuple[Output, ...]
    stages: Callable[[Values], Iterable[Stage]]
    methods: tuple[Method, ...] = ()
    validate: Callable[[Values], None] = lambda values: None
    doubts: Callable[[Values, Collection[str]], None] = lambda values, results: None
    check: Callable[[Values], Iterable[Finding]] = lambda values: ()
    limits: tuple[Limit, ...] = ()
    sizes: Callable[[Values], Mapping[str, int]] = lambda values: {}
    labels: Callable[[Values], Mapping[str, xr.Variable]] = lambda values: {}
    circuit: Callable[[Values], Circuit] | None = None
    cross_section: Callable[[Values], Section] | None = None
    route: Callable[[Values], Route] | None = None
    refuses: Mapping[str, str] = field(default_factory=dict)
    examples: tuple[Example, ...] = ()
    reads_insulators: bool = False
    fingerprint: Callable[[], str] = lambda: ""
    object_hashes: Callable[[], dict[str, str]] = dict
    address: str = ""

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """A built-in model travels by its address, since a pickled kernel would compile anew."""
        if self.is_built_in:
            return pkgutil.resolve_name, (self.address,)
        return super().__reduce_ex__(protocol)

    @property
    def is_built_in(self) -> bool:
        return bool(self.address)

    @cached_property
    def inputs(self) -> dict[str, Parameter | Entries]:
        return {parameter.name: parameter for parameter in self.parameters}

    @cached_property
    def method_names(self) -> list[str]:
        return [method.name for method in self.methods]

    @cached_property
    def lists(self) -> list[Entries]:
        return [each for each in self.parameters if isinstance(each, Entries)]

    @cached_property
    def results(self) -> dict[str, Output]:
        return {output.name: output for output in self.outputs}

    @cached_property
    def public_outputs(self) -> dict[str, Output]:
        return {name: output for name, output in self.results.items() if not name.startswith("_")}

    @cached_property
    def readable(self) -> set[str]:
        """What a stage may name: parameters, lists, fields such as "wires.x", and the names of insulators."""
        fields = {f"{entries.name}.{field.name}" for entries in self.lists for field in entries.fields}
        return {*self.inputs, *fields, *map(insulators_of, self.inputs)}

    @cached_property
    def reserved(self) -> set[str]:
        """The names that no dimension of a grid may take. An output on request takes its own only when asked for."""
        return {name for output in self.outputs if not output.on_request for name in (output.name, *output.dims)}

    def find_output(self, name: object) -> Output:
        if not isinstance(name, str) or name not in self.public_outputs:
            raise ParameterError(f"{self.name}: {unknown('output', name, self.public_outputs)}")
        return self.public_outputs[name]

    def find_real_output(self, name: object) -> Output:
        """For a search, which compares values by their size."""
        output = self.find_output(name)
        if output.is_complex:
            parts = ", ".join(part.name for part in self.outputs if part.part_of == name)
            raise ParameterError(f"{name} is complex, and this needs a real output; name one of its parts: {parts}")
        return output
