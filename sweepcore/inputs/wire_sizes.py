"""Wire sizes as datasheets print them: gauges, strands and cross-sections."""

import math
import re
from typing import Any

import numpy as np

from sweepcore.errors import ParameterError, counted
from sweepcore.inputs.spellings import conversion, si_units

GAUGE = re.compile(r"#?([0-9]{1,4}|[1-6]/0)[\s-]*awg|awg[\s-]*#?([0-9]{1,4}|[1-6]/0)", re.IGNORECASE)
# A count, a strand's size and its unit: 7/0.2 mm, 19x33 AWG, or with the whole wire's gauge first, 24 AWG (7/32).
STRANDS = re.compile(
    r"(?P<whole>[0-9]+\s*awg[\s,(]+)?(?P<count>[0-9]{1,4})\s*(?P<sign>[/x×*])\s*(?:awg\s*|#)?"
    r"(?P<size>[0-9]*\.?[0-9]+)\s*(?P<unit>[^\d()*/]*)\)?",
    re.IGNORECASE,
)
ROUND_SIZES = ("radius", "diameter")  # the quantities that take a gauge
STRANDS_ACROSS = {1: 1, 7: 3, 19: 5, 37: 7, 61: 9}  # of a concentric lay, by its count

_FINEST_GAUGE = 60
_LEAST_RATED_AREA = 10  # mm²; a smaller number over a greater one is a fraction


def read_gauge(gauge: str, name: str, quantity: str) -> float:
    """The radius, the diameter or the area in SI of this American Wire Gauge, by the `quantity`."""
    if quantity not in (*ROUND_SIZES, "area"):
        raise ParameterError(
            f"{name} = '{gauge} AWG': a wire gauge stands only for a radius or a diameter, or for a wire's area"
        )
    zeros = int(gauge[0]) if "/" in gauge else len(gauge) if int(gauge) == 0 else 0
    number = 1 - zeros if zeros else int(gauge)
    if number > _FINEST_GAUGE:
        raise ParameterError(f"{name} = '{gauge} AWG': gauges run from 6/0 to {_FINEST_GAUGE}")
    diameter = _gauge_diameter(number)
    return {"radius": diameter / 2, "diameter": diameter, "area": math.pi / 4 * diameter**2}[quantity]


def strand_advice(match: re.Match[str]) -> str:
    """The call for the strands that `STRANDS` found, or nothing if they have no size."""
    count, size, unit = int(match["count"]), float(match["size"]), match["unit"].strip()
    # Without a unit, a strand's gauge is a whole number, and its diameter in millimetres is not.
    if "awg" in match[0].lower() or (not unit and size.is_integer()):
        diameter = _gauge_diameter(size) if size <= _FINEST_GAUGE else 0
    else:
        try:
            diameter = size * float(conversion(unit or "mm", "m", "").scale)
        except ParameterError:
            return ""
    if not count * diameter:
        return ""
    strands = f"For {counted(count, 'strand')} of {1e3 * diameter:.4g} mm"
    if count not in STRANDS_ACROSS:
        solid = 1e3 * diameter * math.sqrt(count)
        return f'{strands}, which make no concentric lay, a solid wire of equal area has diameter="{solid:.4g} mm"'
    overall = 1e3 * diameter * STRANDS_ACROSS[count]
    return f'{strands}, give coax strands={count}, inner_diameter="{overall:.4g} mm", which is the size over them'


def area_advice(number: str, unit: str) -> str:
    """The size of a wire that is sold by its cross-section, or nothing if this is no area."""
    if si_units(unit.lower()) != "m^2" or not re.fullmatch(r"[0-9]*\.?[0-9]+", number):
        return ""
    diameter = 1e3 * math.sqrt(4 / math.pi * float(conversion(unit, "m^2", "").scale) * float(number))
    solid = f'A solid wire of that area has diameter="{diameter:.4g} mm"'
    return f"{solid}; a stranded one is wider. The wires of multiwire also take an area"


def two_areas_advice(quotient: str, unit: str) -> str:
    """What "240/40 mm2" means as a conductor's name, or nothing if this is a fraction such as 3/4."""
    match = re.fullmatch(r"([0-9]*\.?[0-9]+)\s*/\s*([0-9]*\.?[0-9]+)", quotient)
    if not match or float(match[1]) < min(float(match[2]), _LEAST_RATED_AREA):
        return ""
    return (
        "As the name of an ACSR it gives the areas of the aluminium and of the steel, which carries little: "
        f'write area="{match[1]} {unit}" and give the diameter too. A cable\'s screen is a wire of its own'
    )


def gauge_of(diameter: Any) -> Any:
    """The gauges from 1 upwards that have exactly these diameters in m, and NaN for other sizes."""
    number = 36 - 39 * np.log(diameter / 0.127e-3) / math.log(92)
    is_gauge = (abs(number - np.round(number)) < 1e-11) & (number > 0)
    return np.where(is_gauge, np.round(number), np.nan)


def _gauge_diameter(number: float) -> float:
    """Gauge 36 is 0.005 in across, and 39 steps up, 4/0 is 92 times that."""
    return 0.127e-3 * 92 ** ((36 - number) / 39)
