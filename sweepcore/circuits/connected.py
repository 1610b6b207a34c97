"""A line whose wires are joined or earthed only at its ends, though its matrices take them as joined all along."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from sweepcore.circuits.line import PRIMARY, Line
from sweepcore.circuits.scattering import scattering
from sweepcore.circuits.source import Source
from sweepcore.declaration.circuit import BOTH_ENDS, GROUND
from sweepcore.errors import ValidityWarning, warn
from sweepcore.inputs.names import find
from sweepcore.kernels.jit import Floats
from sweepcore.models.lines import ends
from sweepcore.models.lines.terminated import TIED
from sweepcore.models.multiwire import limits, ties, untied
from sweepcore.models.multiwire.cable import MULTIWIRE
from sweepcore.models.multiwire.wiring import WIRES

_ERROR = 0.02
_RINGING = np.pi / 2  # |γl| of the first resonance of a wire that is open at one end
_FAINT = 0.01  # a smaller S-parameter's error counts against this, so that a null raises no alarm


class Connected(NamedTuple):
    line: Line  # with its ties
    is_own: bool  # whether the result's matrices are still those that its inputs give
    errors: Floats  # at each frequency, the greatest share by which an S-parameter of those matrices is off

    def _difference(self) -> str:
        """In words, where it passes 2%."""
        beyond = self.line.frequency[self.errors > _ERROR]
        return f"over {_ERROR:.0%} from {beyond[0]:.3g} Hz" if len(beyond) else ""

    def warn_of_leaving_out(self, why: str) -> None:
        if difference := self._difference():
            warn(
                f"the export takes wires that are joined or earthed only at the ends as joined all along, since {why}. "
                f"That is off by {difference}. Give such wires phases of their own and connect them in your circuit",
                ValidityWarning,
            )

    def warn_of_matrices(self) -> None:
        """A result with no length shows only its matrices, and the export may then not be the line that was seen."""
        if not self.line.source or "length" in self.line.source.values:
            return
        # A long idle wire rings sharply, so the result's frequencies may miss where it counts.
        may_ring = set(self.line.ties) != {BOTH_ENDS} and abs(self.line.propagation).max() > _RINGING
        if self._difference() or may_ring:
            warn(
                "waves travel on the wires that are connected only at the ends. The export includes them, and the "
                f"result's matrices do not; the two differ by {self._difference() or 'little at these frequencies'}. "
                "Give the model the length to see the line that is exported",
                ValidityWarning,
            )


def warn_of_lost_circuit(line: Line, result: xr.Dataset) -> None:
    """A result that has lost an input cannot be computed again, though its labels may show that it needs to be."""
    if line.source or abs(line.propagation).max() < ends.END_MATTERS:
        return
    fields = {str(name): find(MULTIWIRE, str(name)) for name in result.coords}
    labels = {name: field for name, field in fields.items() if field and field.entries is WIRES and field.number}
    phases = [result[name].values.flat[0] for name, field in labels.items() if field.field == "phase"]
    has_connections = any(field.field == "connection" for field in labels.values())
    if has_connections or GROUND in phases or len(set(phases)) < len(phases):
        warn(
            "the result has lost some of its inputs, so the export takes any wires that are joined or earthed only at "
            "the ends as joined all along. Select the cable without drop=True",
            ValidityWarning,
        )


def _warn_of_shorted_wires(source: Source, length: float) -> None:
    name = untied.SAFE_LENGTH.name
    if untied.has_shorted_wires(source.values) and (source.compute([name])[name] < length).any():
        warn(limits.UNTIED.cause, ValidityWarning)


def as_connected(line: Line, ohms: float) -> Connected | None:
    """None for a line that has no such wires, or of which nothing is known but its matrices."""
    if not (line.source and line.circuit and WIRES.name in line.source.values):
        return None
    source = line.source.of_cable(length=line.length)
    _warn_of_shorted_wires(source, line.length)
    if not (connections := ties.connections(source.values)):
        return None
    computed = source.compute([*PRIMARY, *TIED.values()])
    reduced = line.with_matrices(computed)
    tied = replace(line, ties=connections).with_matrices(computed)
    if ends.has_unstated_end(connections, tied.impedance, tied.admittance, length=1).any():
        warn(ends.UNSTATED_END.cause, ValidityWarning)

    exact = scattering(tied, ohms)
    errors = abs(scattering(reduced, ohms) - exact) / np.maximum(abs(exact), _FAINT)
    return Connected(tied, line.agrees_with(reduced), errors.max(axis=(1, 2)))
