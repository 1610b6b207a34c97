"""What a parameter may be, for editors and type checkers."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol

import numpy as np
import xarray as xr


class Quantity(Protocol):
    """A Pint quantity of any registry."""

    @property
    def magnitude(self) -> Any: ...


Scalar = float | str | np.number[Any] | Quantity  # a number in SI, or text such as "5 mm"
Sweepable = Scalar | Iterable[Scalar] | xr.DataArray  # one value or many; text may be a range, "1:10:30:log"
# One mapping for each wire, bar or layer, whose values are `Sweepable`; or a table with a row for each.
Conductors = Sequence[Mapping[str, object]] | str | os.PathLike[str]
