"""The attenuation and the phase velocity of a uniform line, from its two-port's S-parameters."""

import numpy as np

from sweepcore.errors import ValidityWarning, warn
from sweepcore.kernels.constants import LIGHT_SPEED
from sweepcore.kernels.jit import Complexes, Floats
from sweepcore.storage.files import PathLike

_USUAL_VELOCITY_FACTOR = 2 / 3
_CLEAR_GAIN = 1.12  # 1 dB, which is more than an instrument's noise or drift


def propagation(frequency: Floats, s: Complexes, length: float, path: PathLike) -> dict[str, Floats]:
    """Both outputs, free of the reflections at the line's ends.

    frequency: in Hz. s: [frequency, port out, port in]. length: in m. path: the file, for warnings.
    """
    reflection, transmission = _mean_of_directions(s)
    if np.isnan(transmission).all():
        return {name: np.full(len(frequency), np.nan) for name in ("attenuation", "phase_velocity")}
    if np.isnan(reflection).all():
        warn(f"{path} has no reflection, so the attenuation includes what is lost by mismatch", ValidityWarning)
        reflection = np.zeros_like(transmission)

    # The line's impedance over the reference, and then exp(-γl).
    impedance = np.sqrt(((1 + reflection) ** 2 - transmission**2) / ((1 - reflection) ** 2 - transmission**2))
    mismatch = np.nan_to_num((impedance - 1) / (impedance + 1))  # a lossless line of whole half waves hides it
    passed = np.where(frequency > 0, transmission / (1 - reflection * mismatch), 1)

    phase = _followed(frequency, -np.angle(np.nan_to_num(passed)), length)
    velocity = np.where(frequency > 0, 2 * np.pi * frequency * length / phase, 0)
    if len(frequency) < 2 or (frequency[1] - frequency[0]) * length > LIGHT_SPEED:
        cause = "the frequencies are too far apart to follow the phase, so phase_velocity may be wrong"
        warn(f"{path}: {cause}", ValidityWarning)
    elif not 0 < np.median(velocity) < 1.03 * LIGHT_SPEED:
        warn(f"{path}: no cable has this phase_velocity; the length is wrong, or the phase was lost", ValidityWarning)
    if (abs(passed) > _CLEAR_GAIN).any():
        worst = frequency[np.nanargmax(abs(passed))]
        cause = "the file is damaged, or its option line or the calibration is wrong"
        warn(f"{path}: the line gains power at {worst:.6g} Hz, which no cable does; {cause}", ValidityWarning)
    return {"attenuation": -np.log(abs(passed)) / length + 0.0, "phase_velocity": velocity}


def _mean_of_directions(s: Complexes) -> tuple[Complexes, Complexes]:
    """The reflection and the transmission. Some instruments that drive one port copy S21 to S12, and leave S22 at 0."""
    forward, backward = s[:, :, 0], s[:, ::-1, 1]
    has_backward = not np.isnan(backward).any() and (backward.any(axis=0) >= forward.any(axis=0)).all()
    reflection, transmission = ((forward + backward) / 2 if has_backward else forward).T
    return reflection, transmission


def _followed(frequency: Floats, wrapped: Floats, length: float) -> Floats:
    """The phase in rad, with the whole turns at each step that the delay so far leads one to expect."""
    phase = wrapped.copy()
    slope = 2 * np.pi * length / (_USUAL_VELOCITY_FACTOR * LIGHT_SPEED)
    for index in range(1, len(phase)):
        expected = phase[index - 1] + slope * (frequency[index] - frequency[index - 1])
        phase[index] += 2 * np.pi * np.round((expected - phase[index]) / (2 * np.pi))
        slope = (phase[index] - phase[0]) / (frequency[index] - frequency[0])
    if len(phase) > 1:
        # The whole turns of the first frequency are those with which a straight line extends to 0 at 0 Hz.
        offsets = frequency - frequency.mean()
        at_zero = phase.mean() - frequency.mean() * (offsets @ phase) / (offsets @ offsets)
        phase -= 2 * np.pi * np.round(at_zero / (2 * np.pi))
    return phase
