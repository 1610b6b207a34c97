"""The response to a step, from a line's voltages along a line of complex frequencies.

The step has a Gaussian edge, centred on time 0. The frequencies lie to the right of the axis, which damps the response
so that it has died away before the transform's period repeats it.
"""

import math

import numpy as np

from sweepcore.kernels.jit import Complexes, Floats

_RISE = 2.5631031310892007  # from 10 to 90% of the edge, in standard deviations
_BEFORE = 4  # rise times before which nothing has happened
_DAMPING = 16.0  # nepers over one period
_REACH = 7.0  # of ω, in reciprocal standard deviations
_NODES = np.arange(-4, 6)  # of the interpolation between the transform's times


def window(latest: float, rise_time: float) -> float:
    """The span of time in s that must be resolved."""
    return max(latest, 0) + _BEFORE * rise_time


class Transform:
    """For times up to `latest`, in s. The line is needed at the frequencies `s`."""

    def __init__(self, latest: float, rise_time: float) -> None:
        self._rise_time, self._period = rise_time, 2 * window(latest, rise_time)
        count = int(_REACH * _RISE * self._period / (2 * math.pi * rise_time)) + 2
        self.s: Complexes = (_DAMPING + 2j * np.pi * np.arange(count)) / self._period

    def response(self, spectrum: Complexes, time: Floats) -> Floats:
        """From voltages as [s, ...] to [time, ...]."""
        from scipy import fft

        count = fft.next_fast_len(4 * len(self.s), real=True)  # twice as dense as the band needs
        edge = np.exp((self.s * self._rise_time / _RISE) ** 2 / 2) / self.s * (count / self._period)
        damped = fft.irfft(edge[:, None] * spectrum.reshape(len(edge), -1), count, axis=0)

        place = np.maximum(time, -_BEFORE * self._rise_time) * (count / self._period)
        below = np.floor(place)
        values = np.zeros((len(time), damped.shape[1]))
        for node in _NODES:  # Lagrange's polynomials
            others = _NODES[node != _NODES]
            weight = ((place - below)[:, None] - others).prod(axis=1) / (node - others).prod()
            values += weight[:, None] * damped[(below.astype(int) + node) % count]
        growth = np.where(time > -_BEFORE * self._rise_time, np.exp(_DAMPING * time / self._period), 0)
        return (growth[:, None] * values).reshape(len(time), *spectrum.shape[1:])
