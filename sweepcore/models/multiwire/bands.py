"""Whether a block of frequencies is solved one by one or fitted, and sharing its solutions among the cores."""

import functools
from collections.abc import Callable

import numpy as np

from sweepcore.declaration import Block, Cost, Values
from sweepcore.kernels.jit import Floats
from sweepcore.kernels.multiwire import rational
from sweepcore.kernels.multiwire.bands import Impedance, blank, over_band
from sweepcore.models.multiwire import checks
from sweepcore.tiling import union, varying

Run = Callable[[Block], int]  # fills a block, and returns the number of points that missed the tolerance
_FINEST_TOLERANCE = 1e-11  # below it, rounding in the samples shows
_FEWEST = 32  # frequencies
_FITTING = 6e7  # ns: what all cores do while one chooses the samples


def _samples(frequency: Floats, tolerance: float, cost: Cost) -> float:
    """How many solutions a fit would take, or infinity where solving at each frequency is as quick."""
    if frequency.size < _FEWEST or tolerance < _FINEST_TOLERANCE or frequency.max() <= 0:
        return np.inf
    samples = rational.expected_samples(frequency[frequency > 0].min(), frequency.max(), tolerance)
    return samples if (frequency.size - 2 * samples) * cost.point > _FITTING else np.inf


def cost(values: Values, direct: Cost) -> Cost:
    """A band's cost is its set-up, so the engine keeps it whole."""
    frequency = values["frequency"]
    if frequency.size < _FEWEST:
        return direct
    others = union({array.shape for name, array in values.arrays.items() if name != "frequency"}, frequency.ndim)
    is_band = not set(varying(frequency.shape)).intersection(varying(others))
    samples = _samples(frequency, float(values["tolerance"].max()), direct) if is_band else np.inf
    return direct if samples == np.inf else Cost(point=1e-3 * direct.point, row=_FITTING + samples * direct.point)


def over_bands(run: Run, block: Block) -> int:
    """Do what `run` does, but by a fit where that pays and meets the tolerance."""
    if block["frequency"].shape[1] < _FEWEST:
        return run(block)
    direct = checks.costs(block.inputs).impedance
    if _samples(block["frequency"][0], block["tolerance"].max(), direct) == np.inf:
        return run(block)

    frequency, missed = np.broadcast_to(block["frequency"], block["resistance"].shape[:2]), 0
    for row, tolerance in enumerate(block["tolerance"].tolist()):
        solve = functools.partial(_solve, run, block, row)
        rising, places = np.unique(frequency[row], return_inverse=True)
        if _samples(rising, tolerance, direct) < np.inf:
            has_screens = "wires.bore_radius" in block.inputs
            impedance, count = over_band(rising, block["resistance"].shape[2], solve, tolerance, has_screens)
        else:
            impedance, count = solve(rising)
        missed += count
        for name, values in impedance._asdict().items():
            block[name][row] = values[places]
    return missed


def _solve(run: Run, block: Block, row: int, frequency: Floats) -> tuple[Impedance, int]:
    """One row at these frequencies, which are dealt out in turn to the idle cores."""
    cores = min(block.threads, len(frequency))
    results = blank(len(frequency), block["resistance"].shape[2])

    def solve(core: int) -> int:
        part = Block(block.inputs)
        part.update({name: array[row : row + 1] for name, array in block.items()})
        for name, whole in (results._asdict() | {"frequency": frequency}).items():
            part[name] = whole[None, core::cores].copy()
        missed = run(part)
        for name, whole in results._asdict().items():
            whole[core::cores] = part[name][0]
        return missed

    return results, sum(block.map(solve, range(cores)))
