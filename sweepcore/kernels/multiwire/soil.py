"""The loss that is missed by taking the earth as a perfect conductor for C, and with no displacement current for Z."""

import math
from typing import NamedTuple

import numpy as np

from sweepcore.kernels.constants import EPS0, LOOP_INDUCTANCE, MU0
from sweepcore.kernels.jit import Floats


class Overhead(NamedTuple):
    """A wire above the earth."""

    height: Floats  # m
    radius: Floats  # m
    resistance: Floats  # ohm/m, of its metal
    potential: Floats  # 2πε0 over its capacitance to a perfect earth


def attenuation_error(frequency: Floats, resistivity: Floats, eps_r: float, wire: Overhead) -> Floats:
    """The share of a wire's attenuation that is left out, at a frequency in Hz and a resistivity in ohm m.

    The earth adds a term to the logarithms in both Z and 1/Y. Both are taken in closed form, as images at a complex
    depth.
    """
    omega = 2 * math.pi * frequency
    permittivity = eps_r + 1 / (1j * omega * EPS0 * resistivity)
    conducting = np.sqrt(1j * omega * MU0 / resistivity)  # the earth's propagation constant as the model has it
    whole = np.sqrt(-(omega**2) * MU0 * EPS0 * (permittivity - 1))
    own = np.log(2 * wire.height / wire.radius) - 1j * wire.resistance / (omega * LOOP_INDUCTANCE)

    modelled = (own + np.log(1 + 1 / (conducting * wire.height))) / wire.potential
    in_shunt = 2 / (permittivity + 1) * np.log(1 + (permittivity + 1) / (2 * whole * wire.height))
    true = (own + np.log(1 + 1 / (whole * wire.height))) / (wire.potential + in_shunt)
    return np.asarray(1 - np.sqrt(modelled).imag / np.sqrt(true).imag)
