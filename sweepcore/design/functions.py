"""A user's function that makes a call's parameters from the values of the unknowns."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweepcore.declaration import Model
from sweepcore.errors import ParameterError, brief, silenced
from sweepcore.inputs.arguments import Arguments, read_arguments
from sweepcore.inputs.dimensions import sizes_of
from sweepcore.inputs.parameters import TRIAL

Trials = Mapping[str, xr.DataArray]  # the function's arguments
_Place = tuple[Any, ...]  # the keys and indices that lead to a value within the parameters


class UsersFunction:
    """Functions such as `np.interp` return plain arrays, which a call would take for lists to sweep.

    So the function is first called with two numbers of trials. A plain array whose shape follows that number holds a
    value for each trial, and gets the trials' dimensions back from then on.
    """

    def __init__(self, model: Model, function: Callable[..., Any], probes: Trials) -> None:
        self._model = model
        self._function = function
        try:
            inspect.signature(function).bind(**probes)
        except TypeError as problem:
            raise ParameterError(f"the function for the parameters must take {', '.join(probes)}: {problem}") from None
        more_probes = {name: values.pad({TRIAL: (0, 1)}, "edge") for name, values in probes.items()}
        with silenced(Warning):
            shapes, other_shapes = (dict(_plain_shapes(self._call(trials))) for trials in (probes, more_probes))
            self._follow_trials = {place for place, shape in shapes.items() if other_shapes.get(place) != shape}
            self._check_dimensions(probes, more_probes)

    def arguments(self, trials: Trials) -> Arguments:
        parameters = self._call(trials)
        if self._follow_trials:
            parameters = self._with_dimensions(parameters, (), trials)
        return read_arguments(self._model, parameters)

    def _call(self, trials: Trials) -> Mapping[str, Any]:
        try:
            parameters = self._function(**trials)
        except (TypeError, ValueError) as problem:
            if not isinstance(problem, ParameterError):
                problem.add_note(
                    "The function for the parameters gets arrays of many trial values at once. "
                    "Use NumPy's functions in place of math's, and xarray.where in place of if"
                )
            raise
        if not isinstance(parameters, Mapping):
            raise ParameterError(f"the function for the parameters must return a mapping, not {brief(parameters)}")
        return parameters

    def _with_dimensions(self, value: Any, place: _Place, trials: Trials) -> Any:
        if place in self._follow_trials:
            for argument in trials.values():
                if np.shape(value) == argument.shape:
                    return xr.DataArray(value, dims=argument.dims)
            raise _lost_dimensions(str(place[-1]))
        if isinstance(value, Mapping):
            return {key: self._with_dimensions(item, (*place, key), trials) for key, item in value.items()}
        if _has_entries(value):
            return [self._with_dimensions(item, (*place, index), trials) for index, item in enumerate(value)]
        return value

    def _check_dimensions(self, probes: Trials, more_probes: Trials) -> None:
        """A plain array that went into a layout has become a dimension already, and cannot be mended here."""
        sizes, other_sizes = (sizes_of(self.arguments(trials).inputs.values()) for trials in (probes, more_probes))
        for dim, size in sizes.items():
            if dim != TRIAL and other_sizes.get(dim) != size:
                raise _lost_dimensions(dim)


def _plain_shapes(value: Any, place: _Place = ()) -> Iterator[tuple[_Place, tuple[int, ...]]]:
    """The place and the shape of each plain array among the parameters."""
    if isinstance(value, np.ndarray):
        yield place, value.shape
    elif isinstance(value, Mapping) or _has_entries(value):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _plain_shapes(item, (*place, key))


def _has_entries(value: Any) -> bool:
    """Whether it is a list of wires or of points, or one point, rather than of numbers."""
    return isinstance(value, list | tuple) and any(
        isinstance(item, Mapping | list | tuple | np.ndarray) for item in value
    )


def _lost_dimensions(name: str) -> ParameterError:
    return ParameterError(
        f"the function for the parameters makes a plain array or list of {name} from its trial values, which would be "
        "swept against them. Keep their dimensions, as in value.copy(data=np.interp(value, ...))"
    )
