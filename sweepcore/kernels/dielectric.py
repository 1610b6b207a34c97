"""A causal dielectric, after Djordjevic and Sarkar: relaxations spread evenly over the logarithm of frequency."""

import numpy as np

from sweepcore.kernels.jit import Complexes, Floats

RELAXATION_BAND = (1e3, 1e12)  # Hz


def _relaxation(frequency: Floats | float) -> Complexes:
    """ln((high + jf)/(low + jf)), in a form whose imaginary part keeps its digits."""
    low, high = RELAXATION_BAND
    magnitude = np.hypot(high, frequency) / np.hypot(low, frequency)
    angle = np.arctan((high - low) / (low * high + frequency * frequency) * frequency)
    return np.asarray(np.log(magnitude) - 1j * angle)


def dispersion(frequency: Floats | float, stated_at: Floats) -> Complexes:
    """The complex capacitance is C + dispersion × G/ω, with C and G/ω as they are at `stated_at`. Both are in Hz."""
    reference = _relaxation(stated_at)
    return np.asarray((reference.real - _relaxation(frequency)) / reference.imag)


def laplace_dispersion(s: Complexes, stated_at: float) -> Complexes:
    """The same at complex frequencies s, in 1/s."""
    (low, high), reference = 2 * np.pi * np.array(RELAXATION_BAND), _relaxation(stated_at)
    return np.asarray((reference.real - np.log((high + s) / (low + s))) / reference.imag)


def causal_permittivity(frequency: Floats | float, eps_r: Floats, loss_tangent: Floats, stated_at: Floats) -> Complexes:
    """The complex relative permittivity at `frequency`, if `eps_r` and `loss_tangent` hold at `stated_at`, in Hz."""
    return np.asarray(eps_r * (1 + loss_tangent * dispersion(frequency, stated_at)))
