"""A line's S-parameters."""

import numpy as np

from sweepcore.circuits.line import Line
from sweepcore.kernels.jit import Complexes
from sweepcore.models.lines.ends import tie_ends

OHMS = 50.0  # of the ports at which a circuit is compared with its line


def scattering(line: Line, ohms: float) -> Complexes:
    """A short piece from its chain matrix, doubled to the full length.

    A whole lossy line's chain matrix overflows, and modes fail where they are degenerate or at 0 Hz; this does neither.
    """
    from scipy.linalg import expm

    series, shunt = line.impedance / ohms, line.admittance * ohms
    count = series.shape[-1]
    generator = np.block([[0 * series, series], [shunt, 0 * shunt]])
    doublings = np.ceil(np.log2(np.maximum(np.abs(generator).sum(axis=-1).max(axis=-1), 1)))
    chain = expm(generator / 2 ** doublings[:, None, None])
    matched = chain[..., :count] + chain[..., count:]
    voltage, current = matched[:, :count], matched[:, count:]
    through = 2 * np.linalg.inv(voltage + current)
    back = (voltage - current) / 2 @ through
    for done in range(int(doublings.max())):
        short = doublings > done
        r, t = back[short], through[short]
        bounced = t @ np.linalg.inv(np.eye(count) - r @ r)
        back[short], through[short] = r + bounced @ r @ t, bounced @ t
    return of_rows(line, back, through)


def of_rows(line: Line, back: Complexes, through: Complexes) -> Complexes:
    """The S-parameters of the rows' ports, from S11 and S21 of the whole line. Each tie's ports are shorted or open."""
    whole = np.block([[back, through], [through, back]])
    if not line.ties:
        return whole
    is_tie = np.tile(np.arange(line.size) >= line.rows, 2)
    resistances = [tie_ends(connection, line.frequency, line.length) for connection in line.ties]
    by_port = [np.broadcast_to(tie[end], line.frequency.shape) for end in (0, 1) for tie in resistances]
    reflections = np.where(np.column_stack(by_port) == 0, -1, 1)[:, :, None] * np.eye(len(by_port))
    from_rows, from_ties = whole[:, :, ~is_tie], whole[:, :, is_tie]
    # A reflection of ±1 is its own inverse.
    into_ties = np.linalg.solve(reflections - from_ties[:, is_tie], from_rows[:, is_tie])
    return np.asarray(from_rows[:, ~is_tie] + from_ties[:, ~is_tie] @ into_ties)
