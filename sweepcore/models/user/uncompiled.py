"""Running a user's function as Python: for a block of points at a time, or point by point."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration import Block, Parameter
from sweepcore.declaration.labels import INSULATOR_NAMES, insulators_of
from sweepcore.errors import in_users_code, note_users_code, within_a_model
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.materials import NamedPermittivity
from sweepcore.models.user.descriptions import POINT
from sweepcore.models.user.returned import Expected, at_one_point, one_for_each, over_a_block


@dataclass(frozen=True)
class _Uncompiled:
    """A stage's function. Its block holds the inputs unexpanded, and each result with one row for each point."""

    function: Callable[..., Any]
    parameters: Sequence[Parameter]
    expected: Sequence[Expected]

    def _columns(self, block: Block) -> list[NDArray[Any]]:
        """Each argument at each of the block's points. They are copies, which the function may change."""
        arrays = np.broadcast_arrays(*(block[parameter.name] for parameter in self.parameters))
        return [
            array.astype(int).ravel() if parameter.kind == "integer" else array.flatten()
            for parameter, array in zip(self.parameters, arrays, strict=True)
        ]

    def _insulators(self, block: Block, parameter: Parameter) -> NDArray[np.str_] | None:
        """A permittivity keeps its names at each point, since a built-in model takes the loss tangents from them."""
        if (names := block.get(insulators_of(parameter.name))) is None:
            return None
        shape = np.broadcast_shapes(*(block[other.name].shape for other in self.parameters))
        return np.broadcast_to(names, shape).flatten()


class BlockAtATime(_Uncompiled):
    def __call__(self, block: Block) -> None:
        columns = zip(self.parameters, self._columns(block), strict=True)
        arguments = [self._along_points(block, parameter, column) for parameter, column in columns]
        count = len(arguments[0])
        with in_users_code(f"the model {self.function.__name__}"), within_a_model(block.warning_counts):
            returned = self.function(*arguments)
        for wanted, value in zip(self.expected, one_for_each(returned, self.expected), strict=True):
            block[wanted.output.name][...] = over_a_block(value, wanted, count)

    def _along_points(self, block: Block, parameter: Parameter, column: NDArray[Any]) -> xr.DataArray:
        array = xr.DataArray(xr.Variable((POINT,), column, fastpath=True), name=parameter.name)
        names = self._insulators(block, parameter)
        return array if names is None else array.assign_coords({INSULATOR_NAMES: (POINT, names)})


class PointAtATime(_Uncompiled):
    def __call__(self, block: Block) -> None:
        results = [block[wanted.output.name] for wanted in self.expected]
        is_plain = len(results) == 1 and not self.expected[0].shape
        columns = zip(self.parameters, self._columns(block), strict=True)
        points = zip(*(self._as_python(block, parameter, column) for parameter, column in columns), strict=True)
        function, first_result = self.function, results[0]
        with within_a_model(block.warning_counts):
            for index, arguments in enumerate(points):
                try:
                    returned = function(*arguments)
                    if is_plain and isinstance(returned, float):  # the checks would take longer than most functions
                        first_result[index] = returned
                    else:
                        self._store(returned, results, index)
                except Exception as problem:
                    note_users_code(problem, f"the model {function.__name__}, at {self._in_words(arguments)}")
                    raise

    def _as_python(self, block: Block, parameter: Parameter, column: NDArray[Any]) -> list[Any]:
        if (names := self._insulators(block, parameter)) is None:
            return list(column.tolist())
        named = zip(column.tolist(), names.tolist(), strict=True)
        return [NamedPermittivity(value, name) if name else value for value, name in named]

    def _store(self, returned: Any, results: Sequence[NDArray[Any]], index: int) -> None:
        values = one_for_each(returned, self.expected)
        for wanted, value, result in zip(self.expected, values, results, strict=True):
            is_a_number = isinstance(value, float) and result.ndim == 1
            result[index] = value if is_a_number else at_one_point(value, wanted)

    def _in_words(self, arguments: Sequence[Any]) -> str:
        return ", ".join(
            f"{parameter.name} = {value if parameter.choices else with_unit(value, parameter.units, digits=12)}"
            for parameter, value in zip(self.parameters, arguments, strict=True)
        )
