"""A transmission line of some length, as the exports take it."""

import json
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr

from sweepcore.circuits.source import Source
from sweepcore.declaration.circuit import Circuit
from sweepcore.errors import warn
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.models.lines.terminated import TIED
from sweepcore.models.phases import doubt_of_return

PRIMARY = {"resistance": "ohm/m", "inductance": "H/m", "capacitance": "F/m", "conductance": "S/m"}
_AGREEMENT = 1e-7  # between two runs of one call, at the least
_TOLERANCES_APART = 4


@dataclass
class Line:
    """The totals of R, L, C and G over the length, each (frequencies, n, n), at rising frequencies."""

    length: float  # m
    frequency: Floats
    resistance: Floats
    inductance: Floats
    capacitance: Floats
    conductance: Floats
    phases: list[str]  # each row's label, quoted so that it stays one line of plain text; or none
    order: list[int]  # each row's place among the cable's own, from 0
    source: Source | None  # the call for this one cable at these frequencies, if the result still tells it
    ties: tuple[str, ...] = ()  # the connections of further rows, which have no ports; see `models.multiwire.ties`

    @property
    def size(self) -> int:
        return int(self.resistance.shape[-1])

    @property
    def rows(self) -> int:
        return self.size - len(self.ties)

    @property
    def outputs(self) -> dict[str, str]:
        """The model's name for each of the matrices."""
        return TIED if self.ties else {name: name for name in PRIMARY}

    @property
    def summary(self) -> str:
        return f"sweepcore: a line of {self.length:.9g} m with {self.rows} conductor(s) and a return"

    @cached_property
    def circuit(self) -> Circuit | None:
        """How the conductors are connected, if that is known and the line has all their rows."""
        circuit = self.source.circuit if self.source else None
        return (
            replace(circuit, driven=None) if circuit and sorted(self.order) == list(range(circuit.row_count)) else None
        )

    @property
    def circuit_comments(self) -> list[str]:
        """The circuit in words, quoted as the phases are. It numbers the rows, so they must be in their own order."""
        is_in_order = self.order == sorted(self.order)
        return [json.dumps(self.circuit.describe())] if self.circuit and is_in_order else []

    @property
    def is_acausal(self) -> bool:
        """Whether it loses in its dielectric, and yet has one capacitance at all frequencies."""
        return bool(self.conductance.any() and (self.capacitance == self.capacitance[0]).all())

    @property
    def impedance(self) -> Complexes:
        return np.asarray(self.resistance + 2j * np.pi * self.frequency[:, None, None] * self.inductance, complex)

    @property
    def admittance(self) -> Complexes:
        return np.asarray(self.conductance + 2j * np.pi * self.frequency[:, None, None] * self.capacitance, complex)

    @cached_property
    def propagation(self) -> Complexes:
        """Each mode's γl, as [frequency, mode]."""
        return np.asarray(1j * np.sqrt(-np.linalg.eigvals(self.impedance @ self.admittance)))

    def warn_of_return(self) -> None:
        """Every port and pin counts from the return, so it matters which conductor that is."""
        if self.circuit and (doubt := doubt_of_return(self.circuit, changes_results=True)):
            warn(doubt)

    def with_matrices(self, computed: xr.Dataset) -> "Line":
        """The same length of the cable that its `source` has computed."""
        frequency = np.atleast_1d(computed["frequency"].values)
        size = len(self.order) + len(self.ties)
        places = [*self.order, *range(len(self.order), size)]
        rows, cols = np.ix_(places, places)
        totals = {}
        for name, output in self.outputs.items():
            matrices = np.broadcast_to(computed[output].values.reshape(-1, size, size), (len(frequency), size, size))
            totals[name] = self.length * (matrices + matrices.mT)[:, rows, cols] / 2
        return replace(self, frequency=frequency, **totals)

    def agrees_with(self, other: "Line") -> bool:
        """Whether the two have the same matrices, as far as the call's tolerance lets them."""
        tolerance = self.source.values.arrays.get("tolerance", np.zeros(())).max() if self.source else 0
        for name in PRIMARY:
            own, others = getattr(self, name), getattr(other, name)
            allowed = max(_AGREEMENT, _TOLERANCES_APART * tolerance) * abs(own).max(axis=(1, 2), keepdims=True)
            if own.shape != others.shape or not (abs(own - others) <= allowed).all():
                return False
        return True

    def at(self, frequency: Floats) -> "Line":
        """The line at other frequencies in Hz, for one that `can_be_computed`."""
        assert self.source
        source = self.source.of_cable(frequency=frequency, length=self.length)
        return self.with_matrices(source.compute(list(self.outputs.values())))

    @cached_property
    def can_be_computed(self) -> bool:
        """Whether its matrices are still what its inputs give, and those hold at any frequency."""
        if not self.source or (self.source.circuit and not self.circuit):
            return False
        if not PRIMARY.keys() <= self.source.model.results.keys():
            return False
        others = (dims for name, dims in self.source.grid.input_dims.items() if name != "frequency")
        return not any(others) and self.agrees_with(self.at(self.frequency))
