# Written by tools/document_models.py.
from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr

def bent_pair(
    *,
    angle: Any,
    length: Any,
    spacing: Any,
    wire_radius: Any = None,
    eps_r: Any = 1,
    method: Any = "line_current",
) -> xr.Dataset:
    """Change in the low-frequency inductance of a pair of wires bent into an arc"""

def bent_coax(
    *,
    angle: Any,
    length: Any,
    inner_radius: Any,
    shield_radius: Any,
    shield_thickness: Any,
    n_inner: Any = 5,
    n_outer: Any = 5,
    eps_r: Any = 1,
    method: Any = "line_current",
) -> xr.Dataset:
    """Change in the low-frequency inductance of a coaxial cable bent into an arc"""

def wire_bend(
    *,
    angle: Any,
    bend_radius: Any,
    wire_radius: Any,
    spacing: Any,
) -> xr.Dataset:
    """Lumped inductance of an abrupt or circular bend in an endless two-wire line"""

def coax(
    *,
    frequency: Any,
    inner_radius: Any,
    shield_radius: Any,
    shield_thickness: Any = None,
    area_ratio: Any = None,
    bore_radius: Any = 0,
    conductivity: Any = "copper",
    shield_conductivity: Any = "copper",
    mu_r: Any = 1,
    shield_mu_r: Any = 1,
    inner_layers: Sequence[Mapping[str, Any]] | None = None,
    shield_layers: Sequence[Mapping[str, Any]] | None = None,
    temperature: Any = None,
    eps_r: Any = 1,
    loss_tangent: Any = 0,
    method: Any = "exact",
) -> xr.Dataset:
    """R, L, C, G and the secondary parameters of a coaxial line, with skin effect"""

def coax_current_density(
    *,
    radius: Any,
    frequency: Any,
    inner_radius: Any,
    shield_radius: Any,
    shield_thickness: Any = None,
    area_ratio: Any = None,
    bore_radius: Any = 0,
    conductivity: Any = "copper",
    shield_conductivity: Any = "copper",
    mu_r: Any = 1,
    shield_mu_r: Any = 1,
    inner_layers: Sequence[Mapping[str, Any]] | None = None,
    shield_layers: Sequence[Mapping[str, Any]] | None = None,
    temperature: Any = None,
    voltage: Any = 1,
    method: Any = "exact",
) -> xr.Dataset:
    """Amplitude and phase of the current density in a coaxial line's conductors"""

def coax_transient(
    *,
    time: Any,
    inner_radius: Any,
    shield_radius: Any,
    shield_thickness: Any = None,
    area_ratio: Any = None,
    bore_radius: Any = 0,
    conductivity: Any = "copper",
    shield_conductivity: Any = "copper",
    mu_r: Any = 1,
    shield_mu_r: Any = 1,
    inner_layers: Sequence[Mapping[str, Any]] | None = None,
    shield_layers: Sequence[Mapping[str, Any]] | None = None,
    temperature: Any = None,
    voltage: Any = 1,
    radius: Any = None,
) -> xr.Dataset:
    """Current and current density in a coaxial line after a step or any sampled voltage"""

def multiwire(
    *,
    frequency: Any,
    wires: Sequence[Mapping[str, Any]] | None,
    shield_radius: Any = None,
    shield_thickness: Any = None,
    shield_conductivity: Any = "copper",
    shield_mu_r: Any = 1,
    eps_r: Any = 1,
    loss_tangent: Any = 0,
    temperature: Any = None,
    tolerance: Any = 1e-09,
    method: Any = "exact",
) -> xr.Dataset:
    """R, L, C and G matrices of round wires in a round shield, with skin and proximity effect"""

def busbar_pair(
    *,
    width: Any,
    height: Any,
    spacing: Any,
    length: Any,
    method: Any = "exact",
) -> xr.Dataset:
    """Inductances of two equal rectangular bars at direct current or low frequency"""

def busbar_three_phase(
    *,
    width: Any,
    height: Any,
    spacing: Any,
    length: Any,
    frequency: Any = 50,
    current: Any = 1,
    method: Any = "exact",
) -> xr.Dataset:
    """Partial inductances and inductive voltage drops of three equal bars in a row"""

def busbars(
    *,
    frequency: Any,
    bars: Sequence[Mapping[str, Any]] | None,
    tolerance: Any = 0.001,
    temperature: Any = None,
) -> xr.Dataset:
    """Resistance and inductance matrices of parallel rectangular bars, with skin and proximity effect"""

def busbar_current_density(
    *,
    x: Any,
    y: Any,
    frequency: Any,
    bars: Sequence[Mapping[str, Any]] | None,
    tolerance: Any = 0.01,
    temperature: Any = None,
) -> xr.Dataset:
    """Current density over the cross-section of parallel rectangular bars"""
