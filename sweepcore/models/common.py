"""Parameters, outputs and stages that several models share."""

import math
from dataclasses import replace

import numpy as np

from sweepcore.declaration import Block, Cost, Finding, Limit, Output, Parameter, Stage, Values
from sweepcore.errors import warn
from sweepcore.kernels.constants import LIGHT_SPEED
from sweepcore.kernels.jit import Floats

_THICKEST_SHIELD = 50  # radii


def size(name: str, long_name: str, symbol: str, optional: bool = False) -> Parameter:
    """A length above zero."""
    return Parameter(name, "m", long_name, symbol, above=0, optional=optional)


def radius(name: str, long_name: str, symbol: str, optional: bool = False) -> Parameter:
    """A length above zero that may also be given as a diameter."""
    return replace(size(name, long_name, symbol, optional), quantity="radius")


def conductivity(
    name: str = "conductivity", long_name: str = "conductivity", symbol: str = r"\sigma", partner: str = "mu_r"
) -> Parameter:
    """A conductivity or a metal's name. A model that has one also takes `TEMPERATURE` and its coefficient."""
    return Parameter(name, "S/m", long_name, symbol, default="copper", above=0, quantity="metal", partner=partner)


def permeability(name: str = "mu_r", long_name: str = "relative permeability", symbol: str = r"\mu_r") -> Parameter:
    return Parameter(name, "1", long_name, symbol, default=1, above=0, quantity="permeability")


def for_all(owners: str, *fields: Parameter) -> tuple[Parameter, ...]:
    """Fields as they are given once for all the entries of a list, which `owners` names, such as "wires'"."""
    return tuple(replace(field, long_name=f"{owners} {field.long_name}") for field in fields)


FREQUENCY = Parameter("frequency", "Hz", "frequency", "f", minimum=0)
EPS_R = Parameter("eps_r", "1", "relative permittivity", r"\varepsilon_r", 1, minimum=1, quantity="permittivity")
LOSS_TANGENT = Parameter("loss_tangent", "1", "loss tangent", r"\tan\delta", 0, minimum=0, quantity="loss_tangent")
DIELECTRIC_FREQUENCY = Parameter(
    "dielectric_frequency", "Hz", "frequency at which eps_r and loss_tangent hold", "f_0", optional=True, above=0
)
DIELECTRIC = (replace(EPS_R, partner=LOSS_TANGENT.name), LOSS_TANGENT)
TEMPERATURE = Parameter("temperature", "degC", "temperature", "T", optional=True, above=-273.15, quantity="temperature")
TEMPERATURE_COEFFICIENT = Parameter(
    "temperature_coefficient",
    "1/K",
    "resistivity's rise for metals given as numbers",
    r"\alpha_T",
    optional=True,
    above=-0.1,
    below=0.1,
    quantity="temperature_coefficient",
    beside="temperature",
)
TOLERANCE = Parameter(
    "tolerance",
    "1",
    "relative tolerance",
    r"\epsilon",
    default=1e-9,
    minimum=1e-14,
    below=1,
    quantity="tolerance",
)

CENTRE = (Parameter("x", "m", "centre's x", "x"), Parameter("y", "m", "centre's y", "y"))
INNER_RADIUS = radius("inner_radius", "inner conductor's radius", "a")
SHIELD_RADIUS = radius("shield_radius", "shield's inside radius", "c")
SHIELD_THICKNESS = Parameter(
    "shield_thickness", "m", "shield's thickness", "t", optional=True, above=0, quantity="thickness"
)
SHIELD_CONDUCTIVITY = conductivity("shield_conductivity", "shield's conductivity", r"\sigma_s", "shield_mu_r")
SHIELD_MU_R = permeability("shield_mu_r", "shield's relative permeability", r"\mu_{r,s}")

RESISTANCE = Output("resistance", "ohm/m", "resistance", "R")
INDUCTANCE = Output("inductance", "H/m", "inductance", "L")
CAPACITANCE = Output("capacitance", "F/m", "capacitance", "C")
CONDUCTANCE = Output("conductance", "S/m", "conductance", "G")
LINE = ("frequency", "resistance", "inductance", "capacitance", "conductance")  # what a wave along it depends on
CURRENT_DENSITY = Output("current_density", "A/m^2", "current density", "J", quantity="current_density")


RADIATING = Limit(
    "the conductors span over a tenth of a wavelength", "The line radiates, and its field is no longer that of 0 Hz"
)


def check_span(span: Floats, frequency: Floats, eps_r: Floats | float = 1.0) -> Finding:
    """For conductors in the open, which reach over `span` in m."""
    return RADIATING.passed(frequency > 0.1 * LIGHT_SPEED / (span * np.sqrt(eps_r)))


def warn_of_thick_shield(values: Values) -> None:
    """A wall that dwarfs its bore is a size in millimetres without its unit."""
    if "shield_thickness" in values:
        thickness, radius = values["shield_thickness"].min(), values["shield_radius"].max()
        if thickness > _THICKEST_SHIELD * radius:
            warn(
                f"shield_thickness = {thickness:g} m is {thickness / radius:,.0f} times the shield's radius. A bare "
                f"number is in metres; for millimetres write '{thickness:g} mm'"
            )


def conductance_stage(loss_tangent: str = "loss_tangent", is_matrix: bool = False) -> Stage:
    """G = ωC tan δ, with the loss tangent of this name."""
    reads = ("frequency", loss_tangent, "capacitance")

    def run(block: Block) -> None:
        capacitance = block["capacitance"]
        factor = 2 * math.pi * block["frequency"] * block[loss_tangent]
        if is_matrix:
            factor = factor[:, None, None]
        if np.isinf(capacitance).any():  # with no loss, even an infinite capacitance conducts nothing
            capacitance = np.where((factor == 0) & np.isinf(capacitance), 0, capacitance)
        np.multiply(factor, capacitance, out=block["conductance"] if is_matrix else block.shaped("conductance", *reads))

    return Stage(run=run, per_point=reads, writes=("conductance",), broadcasts=not is_matrix, cost=Cost(point=5))


# The coax of the models' examples.
EXAMPLE_TUBE = {"inner_diameter": "0.9 mm", "shield_diameter": "3.15 mm", "shield_thickness": "0.2 mm"}
