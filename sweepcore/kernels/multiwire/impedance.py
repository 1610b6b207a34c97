"""The impedance of a cable with tubes, phases, a plane or an earth, with every order of scattering."""

import math

import numpy as np

from sweepcore.kernels.constants import LOOP_INDUCTANCE
from sweepcore.kernels.jit import Floats, kernel, merged, row_of
from sweepcore.kernels.multiwire.factor import get, next_power, put
from sweepcore.kernels.multiwire.joining import has_settled
from sweepcore.kernels.multiwire.reflection import INSIDE
from sweepcore.kernels.multiwire.system import Section, System, add_step, begin, section_at, system_of
from sweepcore.kernels.tubes import LEAST_OMEGA


@merged
def _shield_loss(system: System, used: int, resistance: float, reactance: float, loss: Floats) -> None:
    """Fill `loss` with the shield's loss for unit current in each row, in ohm/m. It uses up the right-hand sides.

    `used` is the number of terms in the solution. `resistance` is the shield's own without proximity effect, and
    `reactance` is omega mu0 / 2 pi, both in ohm/m.
    """
    nest, loops, weights = system.nest, system.loops, system.weights
    factor, pivots, reduced = system.factor, system.pivots, system.reduced
    count, current = len(loops) - 1, np.empty(len(reduced), np.complex128)
    for p in range(len(current)):
        current[p] = loops[count, p]
    for q in range(len(current) - 1, len(loss) - 1, -1):
        for p in range(q):
            share = reduced[q, p]
            current[p] -= share * current[q]
            for unknown in range(0, 2 * (used - count), 2):
                cosine = get(factor, p // 2, p % 2, unknown) - share * get(factor, q // 2, q % 2, unknown)
                sine = get(factor, p // 2, p % 2, unknown + 1) - share * get(factor, q // 2, q % 2, unknown + 1)
                put(factor, p // 2, p % 2, unknown, cosine, sine)
    for p in range(len(loss)):
        loss[p] = resistance * abs(current[p]) ** 2
        for term in range(used - 1, count - 1, -1):
            power, reflection = (
                next_power(factor, pivots, count, term, p),
                weights[term, INSIDE] * weights[term, INSIDE],
            )
            if nest.wire[term] == count and reflection != 0:
                loss[p] -= reactance * power * reflection.imag / abs(reflection)


@kernel
def nested_impedance(
    sections: Section, tolerance: Floats, circuits: Floats, joined: int, frequency: Floats, resistance: Floats,
    inductance: Floats, shield_resistance: Floats,
) -> int:  # fmt: skip
    """Over [design, frequency], as ohm/m and H/m; returns how many points missed the tolerance.

    `circuits[wire, circuit]` are currents, and `joined` is the most wires in one phase.
    """
    missed, rows = 0, resistance.shape[2]
    for design in range(len(tolerance)):
        section, frequencies = section_at(sections, design), row_of(frequency, design)
        system = system_of(section, circuits, tolerance[design])
        nest, reduced = system.nest, system.reduced
        history = np.empty((len(nest.ends), rows, rows), np.complex128)
        for column in range(len(frequencies)):
            # At 0 Hz the reactance is so small that complex arithmetic carries it along exactly, as a derivative.
            omega = max(2 * math.pi * frequencies[column], LEAST_OMEGA)
            own_resistance, step, settled = begin(omega, section, system), -1, False
            while step + 1 < len(nest.ends) and not settled:
                step += 1
                add_step(omega, section, system, step, rows)
                for i in range(rows):
                    for j in range(i + 1):
                        history[step, i, j] = reduced[i, j]
                settled = has_settled(history, step, system.window, joined, nest.least, tolerance[design])
            missed += not (settled or nest.complete)
            for i in range(rows):
                for j in range(i + 1):
                    resistance[design, column, i, j] = resistance[design, column, j, i] = reduced[i, j].real
                    inductance[design, column, i, j] = inductance[design, column, j, i] = reduced[i, j].imag / omega
            if section.bore[-1] > 0:
                loss = shield_resistance[design, column]
                _shield_loss(system, nest.ends[step], own_resistance, omega * LOOP_INDUCTANCE, loss)
    return missed
