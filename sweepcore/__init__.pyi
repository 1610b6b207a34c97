# Written by tools/document_models.py.
from collections.abc import Sequence
from typing import Literal

import xarray as xr

from sweepcore.inputs.types import Conductors, Sweepable
from sweepcore.errors import FileFormatError as FileFormatError
from sweepcore.errors import ImpossibleWarning as ImpossibleWarning
from sweepcore.errors import InputWarning as InputWarning
from sweepcore.errors import ModelError as ModelError
from sweepcore.errors import ParameterError as ParameterError
from sweepcore.errors import ValidityWarning as ValidityWarning
from sweepcore.plotting.cross_section import cross_section as cross_section
from sweepcore.plotting.route import draw_route as draw_route
from sweepcore.models.multiwire.layouts import enclosing_radius as enclosing_radius
from sweepcore.plotting.explore import explore as explore
from sweepcore.design.fit import fit as fit
from sweepcore.storage.loading import load as load
from sweepcore.models.user import model as model
from sweepcore.design.optimise import optimise as optimise
from sweepcore.design.optimise import optimize as optimize
from sweepcore.models.multiwire.layouts import place as place
from sweepcore.plotting.figure import plot as plot
from sweepcore.inputs.designs import read_designs as read_designs
from sweepcore.study.file import read_parameters as read_parameters
from sweepcore.inputs.touchstone import read_touchstone as read_touchstone
from sweepcore.models.multiwire.layouts import ring as ring
from sweepcore.models.multiwire.layouts import row as row
from sweepcore.design.sample import sample as sample
from sweepcore.storage.results import save as save
from sweepcore.inputs.selection import select as select
from sweepcore.design.sensitivity import sensitivity as sensitivity
from sweepcore.design.solve import solve as solve
from sweepcore.engine.sweep import sweep as sweep
from sweepcore.circuits.load_flow import to_opendss as to_opendss
from sweepcore.circuits.load_flow import to_pandapower as to_pandapower
from sweepcore.circuits.spice import to_spice as to_spice
from sweepcore.circuits.touchstone import to_touchstone as to_touchstone
from sweepcore.inputs.conversion import to_units as to_units

__version__: str

def bent_pair(
    *,
    angle: Sweepable,
    length: Sweepable,
    spacing: Sweepable,
    wire_radius: Sweepable | None = None,
    eps_r: Sweepable = 1,
    method: Literal["line_current", "volume"] | Sequence[str] | xr.DataArray = "line_current",
    outputs: str | Sequence[str] | None = None,
) -> xr.Dataset:
    """Change in the low-frequency inductance of a pair of wires bent into an arc"""

def bent_coax(
    *,
    angle: Sweepable,
    length: Sweepable,
    inner_radius: Sweepable,
    shield_radius: Sweepable,
    shield_thickness: Sweepable,
    n_inner: Sweepable = 5,
    n_outer: Sweepable = 5,
    eps_r: Sweepable = 1,
    method: Literal["line_current", "volume"] | Sequence[str] | xr.DataArray = "line_current",
    outputs: str | Sequence[str] | None = None,
) -> xr.Dataset:
    """Change in the low-frequency inductance of a coaxial cable bent into an arc"""

def wire_bend(
    *,
    angle: Sweepable,
    bend_radius: Sweepable,
    wire_radius: Sweepable,
    spacing: Sweepable,
    eps_r: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
) -> xr.Dataset:
    """Lumped inductance and capacitance of an abrupt or circular bend in an endless two-wire line"""

def coiled_pair(
    *,
    length: Sweepable,
    coil_radius: Sweepable,
    pitch: Sweepable,
    spacing: Sweepable,
    orientation: Sweepable = 0,
    twist_pitch: Sweepable | None = None,
    wire_radius: Sweepable | None = None,
    eps_r: Sweepable = 1,
    outputs: str | Sequence[str] | None = None,
) -> xr.Dataset:
    """Change in the low-frequency inductance of a pair of wires wound into a coil"""

def routed_pair(
    *,
    points: Conductors | None = None,
    bend_radius: Sweepable,
    spacing: Sweepable,
    orientation: Sweepable = 0,
    wire_radius: Sweepable | None = None,
    eps_r: Sweepable = 1,
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Change in the low-frequency inductance of a pair of wires laid along a route"""

def coax(
    *,
    frequency: Sweepable,
    inner_radius: Sweepable,
    shield_radius: Sweepable,
    shield_thickness: Sweepable | None = None,
    area_ratio: Sweepable | None = None,
    bore_radius: Sweepable = 0,
    conductivity: Sweepable = "copper",
    shield_conductivity: Sweepable = "copper",
    mu_r: Sweepable = 1,
    shield_mu_r: Sweepable = 1,
    inner_layers: Conductors | None = None,
    shield_layers: Conductors | None = None,
    temperature: Sweepable | None = None,
    eps_r: Sweepable = 1,
    loss_tangent: Sweepable = 0,
    strands: Sweepable | None = None,
    braid_wire_radius: Sweepable | None = None,
    braid_coverage: Sweepable | None = None,
    braid_angle: Sweepable | None = None,
    roughness: Sweepable | None = None,
    shield_roughness: Sweepable | None = None,
    dielectric_frequency: Sweepable | None = None,
    temperature_coefficient: Sweepable | None = None,
    length: Sweepable | None = None,
    source_resistance: Sweepable | None = None,
    load_resistance: Sweepable | None = None,
    load_inductance: Sweepable | None = None,
    load_capacitance: Sweepable | None = None,
    bend_inductance: Sweepable | None = None,
    bend_capacitance: Sweepable | None = None,
    bend_position: Sweepable | None = None,
    method: Literal["exact", "coufal", "handbook", "stratton"] | Sequence[str] | xr.DataArray = "exact",
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """R, L, C, G and the secondary parameters of a coaxial line, with skin effect"""

def coax_current_density(
    *,
    radius: Sweepable,
    frequency: Sweepable,
    inner_radius: Sweepable,
    shield_radius: Sweepable,
    shield_thickness: Sweepable | None = None,
    area_ratio: Sweepable | None = None,
    bore_radius: Sweepable = 0,
    conductivity: Sweepable = "copper",
    shield_conductivity: Sweepable = "copper",
    mu_r: Sweepable = 1,
    shield_mu_r: Sweepable = 1,
    inner_layers: Conductors | None = None,
    shield_layers: Conductors | None = None,
    temperature: Sweepable | None = None,
    voltage: Sweepable = 1,
    temperature_coefficient: Sweepable | None = None,
    method: Literal["exact", "coufal"] | Sequence[str] | xr.DataArray = "exact",
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Amplitude and phase of the current density in a coaxial line's conductors"""

def coax_transient(
    *,
    time: Sweepable,
    inner_radius: Sweepable,
    shield_radius: Sweepable,
    shield_thickness: Sweepable | None = None,
    area_ratio: Sweepable | None = None,
    bore_radius: Sweepable = 0,
    conductivity: Sweepable = "copper",
    shield_conductivity: Sweepable = "copper",
    mu_r: Sweepable = 1,
    shield_mu_r: Sweepable = 1,
    inner_layers: Conductors | None = None,
    shield_layers: Conductors | None = None,
    temperature: Sweepable | None = None,
    voltage: Sweepable = 1,
    radius: Sweepable | None = None,
    temperature_coefficient: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Current and current density in a coaxial line after a step or any sampled voltage"""

def coax_step(
    *,
    time: Sweepable,
    rise_time: Sweepable,
    inner_radius: Sweepable,
    shield_radius: Sweepable,
    shield_thickness: Sweepable | None = None,
    area_ratio: Sweepable | None = None,
    bore_radius: Sweepable = 0,
    conductivity: Sweepable = "copper",
    shield_conductivity: Sweepable = "copper",
    mu_r: Sweepable = 1,
    shield_mu_r: Sweepable = 1,
    inner_layers: Conductors | None = None,
    shield_layers: Conductors | None = None,
    temperature: Sweepable | None = None,
    eps_r: Sweepable = 1,
    loss_tangent: Sweepable = 0,
    strands: Sweepable | None = None,
    braid_wire_radius: Sweepable | None = None,
    braid_coverage: Sweepable | None = None,
    braid_angle: Sweepable | None = None,
    roughness: Sweepable | None = None,
    shield_roughness: Sweepable | None = None,
    dielectric_frequency: Sweepable = 1000000.0,
    temperature_coefficient: Sweepable | None = None,
    length: Sweepable,
    source_resistance: Sweepable | None = None,
    load_resistance: Sweepable | None = None,
    load_inductance: Sweepable | None = None,
    load_capacitance: Sweepable | None = None,
    bend_inductance: Sweepable | None = None,
    bend_capacitance: Sweepable | None = None,
    bend_position: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Step response and TDR trace of a length of coax"""

def multiwire(
    *,
    frequency: Sweepable,
    wires: Conductors | None = None,
    shield_radius: Sweepable | None = None,
    shield_thickness: Sweepable | None = None,
    shield_conductivity: Sweepable = "copper",
    shield_mu_r: Sweepable = 1,
    earth_resistivity: Sweepable | None = None,
    eps_r: Sweepable = 1,
    loss_tangent: Sweepable = 0,
    temperature: Sweepable | None = None,
    tolerance: Sweepable = 1e-09,
    temperature_coefficient: Sweepable | None = None,
    dielectric_frequency: Sweepable | None = None,
    length: Sweepable | None = None,
    source_resistance: Sweepable | None = None,
    load_resistance: Sweepable | None = None,
    load_inductance: Sweepable | None = None,
    load_capacitance: Sweepable | None = None,
    bend_inductance: Sweepable | None = None,
    bend_capacitance: Sweepable | None = None,
    bend_position: Sweepable | None = None,
    ends: Conductors | None = None,
    plane_conductivity: Sweepable | None = None,
    plane_thickness: Sweepable | None = None,
    plane_mu_r: Sweepable | None = None,
    method: Literal["exact", "kane"] | Sequence[str] | xr.DataArray = "exact",
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """R, L, C and G matrices of cables and lines of round wires, with skin and proximity effect"""

def multiwire_step(
    *,
    time: Sweepable,
    rise_time: Sweepable,
    wires: Conductors | None = None,
    shield_radius: Sweepable | None = None,
    shield_thickness: Sweepable | None = None,
    shield_conductivity: Sweepable = "copper",
    shield_mu_r: Sweepable = 1,
    earth_resistivity: Sweepable | None = None,
    eps_r: Sweepable = 1,
    loss_tangent: Sweepable = 0,
    temperature: Sweepable | None = None,
    tolerance: Sweepable = 1e-09,
    temperature_coefficient: Sweepable | None = None,
    dielectric_frequency: Sweepable = 1000000.0,
    length: Sweepable,
    source_resistance: Sweepable | None = None,
    load_resistance: Sweepable | None = None,
    load_inductance: Sweepable | None = None,
    load_capacitance: Sweepable | None = None,
    bend_inductance: Sweepable | None = None,
    bend_capacitance: Sweepable | None = None,
    bend_position: Sweepable | None = None,
    ends: Conductors | None = None,
    plane_conductivity: Sweepable | None = None,
    plane_thickness: Sweepable | None = None,
    plane_mu_r: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Step response, crosstalk in time and TDR trace of a length of multiwire cable"""

def multiwire_load(
    *,
    frequency: Sweepable,
    wires: Conductors | None = None,
    shield_radius: Sweepable | None = None,
    shield_thickness: Sweepable | None = None,
    shield_conductivity: Sweepable = "copper",
    shield_mu_r: Sweepable = 1,
    earth_resistivity: Sweepable | None = None,
    eps_r: Sweepable = 1,
    loss_tangent: Sweepable = 0,
    temperature: Sweepable | None = None,
    tolerance: Sweepable = 1e-09,
    temperature_coefficient: Sweepable | None = None,
    plane_conductivity: Sweepable | None = None,
    plane_thickness: Sweepable | None = None,
    plane_mu_r: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Each conductor's current, loss and force in a multiwire cable that carries given currents"""

def multiwire_current_density(
    *,
    x: Sweepable,
    y: Sweepable,
    frequency: Sweepable,
    wires: Conductors | None = None,
    shield_radius: Sweepable | None = None,
    shield_thickness: Sweepable | None = None,
    shield_conductivity: Sweepable = "copper",
    shield_mu_r: Sweepable = 1,
    earth_resistivity: Sweepable | None = None,
    eps_r: Sweepable = 1,
    loss_tangent: Sweepable = 0,
    temperature: Sweepable | None = None,
    tolerance: Sweepable = 1e-06,
    temperature_coefficient: Sweepable | None = None,
    plane_conductivity: Sweepable | None = None,
    plane_thickness: Sweepable | None = None,
    plane_mu_r: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Current density and flux density over the cross-section of a multiwire cable"""

def busbar_pair(
    *,
    width: Sweepable,
    height: Sweepable,
    spacing: Sweepable,
    length: Sweepable,
    method: Literal["exact", "long", "grover", "kalantarov", "strunsky"] | Sequence[str] | xr.DataArray = "exact",
    outputs: str | Sequence[str] | None = None,
) -> xr.Dataset:
    """Inductances of two equal rectangular bars at direct current or low frequency"""

def busbar_three_phase(
    *,
    width: Sweepable,
    height: Sweepable,
    spacing: Sweepable,
    length: Sweepable,
    frequency: Sweepable = 50,
    current: Sweepable = 1,
    method: Literal["exact", "long"] | Sequence[str] | xr.DataArray = "exact",
    outputs: str | Sequence[str] | None = None,
) -> xr.Dataset:
    """Partial inductances and inductive voltage drops of three equal bars in a row"""

def busbars(
    *,
    frequency: Sweepable,
    bars: Conductors | None = None,
    tolerance: Sweepable = 0.001,
    temperature: Sweepable | None = None,
    temperature_coefficient: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Resistance and inductance matrices of parallel rectangular bars, with skin and proximity effect"""

def busbar_load(
    *,
    frequency: Sweepable,
    bars: Conductors | None = None,
    tolerance: Sweepable = 0.001,
    temperature: Sweepable | None = None,
    temperature_coefficient: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Each bar's current, loss and force, for parallel rectangular bars that carry given currents"""

def busbar_current_density(
    *,
    x: Sweepable,
    y: Sweepable,
    frequency: Sweepable,
    bars: Conductors | None = None,
    tolerance: Sweepable = 0.01,
    temperature: Sweepable | None = None,
    temperature_coefficient: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Current density and flux density over the cross-section of parallel rectangular bars"""
