"""Metals and insulators by name. The manual's page on materials gives the sources."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from sweepcore.declaration import Parameter

REFERENCE_TEMPERATURE = 20.0
# Resistivity is close to linear in temperature over this range, in degC.
LINEAR_RANGE = (-60.0, 250.0)
LEAST_CONDUCTIVITY = 1e5  # S/m; resistance alloys have 7e5, and semiconducting screens at most 1e4
MAGNETIC_METALS = {"iron", "nickel", "steel"}


class Metal(NamedTuple):
    """Conductivity in S/m at 20 degC, and the resistivity's relative rise per kelvin."""

    conductivity: float
    coefficient: float
    is_estimate: bool = False  # a temperature_coefficient in the call then replaces it


METALS = {
    "copper": Metal(5.8e7, 0.0039),
    "aluminium": Metal(1 / 2.82e-8, 0.0039),
    "silver": Metal(1 / 1.59e-8, 0.0038),
    "gold": Metal(1 / 2.44e-8, 0.0034),
    "tungsten": Metal(1 / 5.6e-8, 0.0045),
    "zinc": Metal(1 / 5.9e-8, 0.0037),
    "nickel": Metal(1 / 6.99e-8, 0.006),
    "brass": Metal(1 / 7.1e-8, 0.0015),
    "iron": Metal(1 / 1.0e-7, 0.005),
    "tin": Metal(1 / 1.09e-7, 0.0045),
    "lead": Metal(1 / 2.2e-7, 0.0039),
    # The source has no coefficient for steels. By Matthiessen's rule, carbon steel's resistivity rises as iron's does.
    "steel": Metal(1 / 1.43e-7, 0.0035, is_estimate=True),
    "stainless steel": Metal(1 / 6.9e-7, float("nan")),
}


class Insulator(NamedTuple):
    eps_r: float
    loss_tangent: float
    band: tuple[float, float] = (0.0, 40e9)  # Hz, in which the two hold


INSULATORS = {
    "PE": Insulator(2.3, 2e-4),
    "foamed PE": Insulator(1.56, 3e-4),
    "XLPE": Insulator(2.5, 4e-3, (0.0, 5e3)),
    "EPR": Insulator(3.0, 0.02, (0.0, 5e3)),
    "PTFE": Insulator(2.1, 2e-4),
    "FEP": Insulator(2.1, 7e-4),
    "PVC": Insulator(4.0, 0.05, (1e4, 1e8)),
    "PP": Insulator(2.25, 5e-4),
    "air": Insulator(1.0, 0.0, (0.0, float("inf"))),
}

_OTHER_NAMES = {
    "aluminium": ("aluminum", "al"),
    "copper": ("cu",),
    "silver": ("ag",),
    "gold": ("au",),
    "PE": ("polyethylene", "solid pe"),
    "foamed PE": ("foam pe", "pe foam", "fpe", "foamed polyethylene", "foam polyethylene"),
    "PTFE": ("teflon",),
    "PP": ("polypropylene",),
    "EPR": ("ethylene propylene rubber",),
}


class Materials(NamedTuple):
    """What a parameter may be given by name, and the value for each."""

    kind: str
    values: Mapping[str, float]

    def find(self, text: object) -> str:
        """The table's spelling of what was typed, or nothing."""
        typed = " ".join(text.lower().replace("_", " ").replace("-", " ").split()) if isinstance(text, str) else ""
        return next((name for name in self.values if typed in (name.lower(), *_OTHER_NAMES.get(name, ()))), "")


BY_CONDUCTIVITY = Materials("metal", {name: metal.conductivity for name, metal in METALS.items()})
BY_PERMITTIVITY = Materials("insulator", {name: insulator.eps_r for name, insulator in INSULATORS.items()})


def materials_for(parameter: Parameter) -> Materials | None:
    return {"metal": BY_CONDUCTIVITY, "insulator": BY_PERMITTIVITY}.get(parameter.material)


class NamedPermittivity(float):
    """The permittivity of an insulator that was given by its name. A model that is handed it takes that insulator."""

    name: str

    def __new__(cls, value: float, name: str) -> Self:
        permittivity = super().__new__(cls, value)
        permittivity.name = name
        return permittivity

    def __reduce__(self) -> tuple[type[float], tuple[float]]:
        return float, (float(self),)
