"""A model's output laid over a measurement, as the residuals of a fit."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.design.angles import TURN, near
from sweepcore.design.question import Entry, Question
from sweepcore.design.unknowns import Unknown
from sweepcore.errors import ParameterError, warn
from sweepcore.inputs.parameters import TRIAL
from sweepcore.kernels.jit import Floats

_STEP = 1e-5  # of an interval: near the cube root of rounding, where central differences are best
_EXACT = 1e-8  # a relative miss that the search itself may leave


class Comparison:
    """`values` are the measured values that are no gaps, and each residual is divided by its `scale`."""

    def __init__(
        self, question: Question, sought: Sequence[Unknown], measured: xr.DataArray, at: Entry, warns_of_pooling: bool
    ) -> None:
        self.question = question
        self.sought = sought
        self.measured = measured
        self.entry = _entries(question, measured, at)
        self.frame = question.frame.isel(self.entry)
        self._check_dimensions()
        if warns_of_pooling:
            self._warn_of_pooling()

        self.is_taken = ~np.isnan(measured.values)
        self.values = measured.values[self.is_taken]
        if len(self.values) < len(sought):
            raise ParameterError(f"{len(sought)} unknowns need as many measured values, not {len(self.values)}")
        self._is_periodic = question.model.results[question.output].periodic
        self.step = max(_STEP, math.sqrt(question.roughness) / 10)
        self.scatter_is_known = False
        self._set_scale(float(np.abs(self.values).max()) or 1.0)

    def _check_dimensions(self) -> None:
        question, measured = self.question, self.measured
        for dim in question.sizes:
            if self.frame.sizes.get(dim, 1) != measured.sizes.get(dim, 1):
                advice = "pick an entry with at=" if dim in question.trailing else "give one value, or measure along it"
                raise ParameterError(f"the measurement does not match {question.output} along {dim!r}; {advice}")
            if dim not in question.given and dim not in question.trailing and dim in measured.indexes:
                question.check_labels(dim, measured[dim].variable, "the measurement")

    def _warn_of_pooling(self) -> None:
        for dim, size in self.measured.sizes.items():
            if size > 1 and dim not in self.frame.dims:
                warn(
                    f"fit: the measurement lies along {dim!r}, where no parameter of {self.question.model.name} "
                    "varies, so its values count as repeats of one measurement"
                )

    def weigh(self, deviations: Floats) -> None:
        """Count each residual in its standard deviation."""
        if not (deviations > 0).all():
            raise ParameterError("sigma must be above 0 for every measured value")
        self.scatter_is_known = True
        self._set_scale(deviations)

    def _set_scale(self, scale: Floats | float) -> None:
        self.scale = scale
        # Whole turns add nothing to the size of a phase.
        self.size = float(np.square((near(self.values) if self._is_periodic else self.values) / scale).sum())
        self.rounding = max(_EXACT, self.question.roughness) ** 2 * self.size

    def output(self, positions: Floats, may_warn: bool = False) -> Floats:
        """From [trial, unknown] to [trial, the measurement's dimensions]."""
        trials = [xr.Variable(TRIAL, unknown.at(own)) for unknown, own in zip(self.sought, positions.T, strict=True)]
        return self.question.output_at(trials, self.entry, self.measured.sizes, may_warn)

    def residuals(self, positions: Floats) -> Floats:
        misses = self.output(positions)[:, self.is_taken] - self.values
        return np.asarray((near(misses) if self._is_periodic else misses) / self.scale)

    def change(self, before: Floats, after: Floats) -> Floats:
        return np.asarray(near(after - before, turn=TURN / self.scale) if self._is_periodic else after - before)

    def phase_rate(self, slopes: Floats) -> float:
        return float(abs(slopes * self.scale).max()) if self._is_periodic else 0.0


def _entries(question: Question, measured: xr.DataArray, at: Entry) -> dict[Any, Any]:
    """The places in a matrix that were measured: one for all values, a dimension of them, or one for each value."""
    labelled = {dim: measured[dim] for dim in question.trailing if dim in measured.coords or dim in measured.dims}
    entry: dict[Any, Any] = {**question.entry(at)}
    for dim, labels in labelled.items():
        words = labels.values.ravel().tolist() if dim in measured.coords else range(1, labels.size + 1)
        place_of = {word: question.entry({dim: word})[dim] for word in set(words)}
        places = xr.Variable(labels.dims, np.reshape([place_of[word] for word in words], labels.shape))
        if dim in entry and (places != entry[dim]).any():
            raise ParameterError(f"at picks another {dim} than the measurement's own; leave it out")
        entry[dim] = places if places.ndim else int(places.values)
    return entry
