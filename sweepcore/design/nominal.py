"""What a call holds for a parameter before a trial value takes its place."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import xarray as xr

from sweepcore.errors import InputWarning, ParameterError, silenced
from sweepcore.inputs.arguments import Arguments
from sweepcore.inputs.call import Call, resolve
from sweepcore.inputs.dimensions import with_dims_renamed
from sweepcore.inputs.names import locate
from sweepcore.inputs.parameters import TRIAL, Input


class Nominal:
    """A call as it was given, with its defaults and with what its materials' names imply.

    stand_ins: values of the unknowns, for a call that cannot be read without them.
    """

    def __init__(self, arguments: Arguments, stand_ins: Mapping[str, Input]) -> None:
        self._given = arguments
        self._stand_ins = stand_ins

    @cached_property
    def call(self) -> Call:
        try:
            return _resolved(self._given)
        except ParameterError:
            missing = {name: value for name, value in self._stand_ins.items() if name not in self._given.inputs}
            return _resolved(self._given.replaced(missing))

    def values_of(self, name: str) -> list[Input]:
        """What a value for this declared name replaces: one input, or one for each wire or layout that it reaches."""
        located = locate(self._given.model, name)
        if located.is_shared and name in self._given.inputs:
            return [self._given.inputs[name]]
        flat_names = self.reached_by(name)
        if located.is_shared and not flat_names:  # a size of the layouts, such as their pitch
            return self._marked(name).replaced[name]
        return [self.call.inputs[flat] for flat in flat_names if flat in self.call.inputs]

    def reached_by(self, name: str) -> list[str]:
        """The flat names that take a value which is given under this name."""
        located = locate(self._given.model, name)
        if located.entries is None or not located.is_shared:
            return [name]
        marked = self._marked(name)
        flat_names = [entry[name] for entry in marked.lists.get(located.entries.name, []) if name in entry]
        return [flat for flat in flat_names if TRIAL in marked.inputs[flat].dims]

    def _marked(self, name: str) -> Call:
        """The call with a value for all its wires, which can be told by its dimension wherever it goes."""
        mark = Input(locate(self._given.model, name).parameter, (TRIAL,), np.ones(1))
        return _resolved(self.call.arguments.replaced({name: mark}))


def along_new_dims(given: Input, renamed: Mapping[str, str], labels: Mapping[str, xr.Variable]) -> Input:
    """The trials need the name of a parameter that was swept, so its dimension gets another, with these labels."""
    moved = with_dims_renamed(given, renamed)
    return replace(moved, labels=moved.labels | {dim: labels[dim] for dim in moved.dims if dim in labels})


def _resolved(arguments: Arguments) -> Call:
    with silenced(InputWarning):
        return resolve(arguments, is_drawn=True)
