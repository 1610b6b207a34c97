"""Values that are read as documented, but were probably meant otherwise."""

import contextlib
import itertools
import math
import numbers
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweepcore.declaration import Parameter
from sweepcore.errors import ParameterError, warn
from sweepcore.inputs import units
from sweepcore.inputs.display import with_unit
from sweepcore.inputs.materials import LEAST_CONDUCTIVITY
from sweepcore.storage.conventions import is_changed

# Nobody types 0.005 or 20000 before a prefix unless the other values are typed so too.
_USUAL_WITH_A_PREFIX = (0.1, 1e4)
_LARGEST_AREA = 0.05  # m², beyond any conductor and below any size in mm²


def is_bare(item: Any) -> bool:
    """Whether a value is a number with nothing to say what it is in; a multiple of pi is plainly in radians."""
    if isinstance(item, str):
        return units.is_bare(item) and not re.search("pi|π", item, re.IGNORECASE)
    return isinstance(item, numbers.Real)


def check_shared_unit(parameter: Parameter, items: Sequence[Any], values: Sequence[float]) -> bool:
    """Warn where bare numbers stand beside a unit that would suit them too, as in 20:100mm; say whether it did."""
    typed = [units.unit_of(item) if isinstance(item, str) else None for item in items]
    if not any(typed):
        return False
    shared, suspect = list(values), None
    # A unit is written after the numbers that share it, or else on the first.
    owner = max(index for index, unit in enumerate(typed) if unit)
    for index in reversed(range(len(items))):
        if typed[index]:
            owner = index
        elif values[index] and is_bare(items[index]):
            text = f"{values[index]:.12g} {typed[owner]}"
            with contextlib.suppress(ParameterError):
                shared[index] = units.to_si(text, parameter.units, parameter.name, parameter.quantity)
            if not math.isclose(shared[index], values[index]) and not _looks_si(
                values[index], shared[index], values[owner]
            ):
                suspect = values[index], text
    repeats = len(set(shared)) < len(set(values))
    if suspect and not repeats and (_rises(shared) or not _rises(values)):
        as_read = with_unit(suspect[0], parameter.units, digits=12)
        warn(
            f"{parameter.name}: a number without a unit is read as {as_read}, though another value has a unit. "
            f"Give each value its own: {suspect[1]!r} or {as_read!r}"
        )
        return True
    return False


def check_bare_numbers(parameter: Parameter, bare: NDArray[np.float64]) -> None:
    """Warn of numbers without a unit that would be ordinary in another one."""
    if not bare.size:
        return
    name = parameter.name
    if parameter.quantity == "metal" and 0 < (least := bare.min()) < LEAST_CONDUCTIVITY:
        meant = f"{1 / least:.4g} for a resistivity of {least:g} ohm·m" if least < 1e-4 else f"'{least:g} MS/m'"
        warn(
            f"{name} = {least:g} is read in S/m, far below any metal (copper has 5.8e7). "
            f"Write {meant}, or '{least:g} S/m' for a semiconductor"
        )
    if parameter.quantity == "area" and (largest := bare.max()) >= _LARGEST_AREA:
        warn(f"{name} = {largest:g} is read in square metres; write '{largest:g} mm2' or '{largest:g} m2'")
    if parameter.quantity == "lumped" and (largest := abs(bare).max()) >= _USUAL_WITH_A_PREFIX[0]:
        unit = parameter.units
        warn(f"{name} = {largest:g} is read in {unit}; give its unit, as in '{largest:g} n{unit}'")
    # A computed angle may well pass a turn, but one that was typed in degrees is round.
    if parameter.units == "rad" and abs(bare).max() >= 10 and (2 * bare == np.round(2 * bare)).all():
        value = bare.flat[abs(bare).argmax()]
        warn(f"{name} = {value:g} is read in radians; write '{value:g} deg' or '{value:g} rad'")


def check_round_size(parameter: Parameter, array: xr.DataArray) -> None:
    """Diameters are typed and radii are stored, so a result's one is easily given for the other."""
    if {parameter.quantity, str(array.attrs.get("quantity"))} != {"radius", "diameter"}:
        return
    is_coordinate = array.name in array.coords and array.variable.equals(array.coords[array.name].variable)
    if is_coordinate or not is_changed(array):
        warn(f"{parameter.name} is given a result's {array.attrs['quantity']}, and takes it as a {parameter.quantity}")


def _rises(values: Sequence[float]) -> bool:
    return all(before < after for before, after in itertools.pairwise(values))


def _looks_si(as_read: float, shared: float, neighbour: float) -> bool:
    if _USUAL_WITH_A_PREFIX[0] <= abs(as_read) < _USUAL_WITH_A_PREFIX[1] or not (shared and neighbour):
        return False
    own, other, beside = (math.log(abs(value)) for value in (as_read, shared, neighbour))
    return abs(own - beside) < abs(other - beside)
