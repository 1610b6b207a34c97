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
from sweepcore.inputs.deviation import deviation as deviation
from sweepcore.plotting.route import draw_route as draw_route
from sweepcore.models.multiwire.layouts import enclosing_radius as enclosing_radius
from sweepcore.plotting.explore import explore as explore
from sweepcore.calls.extend import extend as extend
from sweepcore.design.fit import fit as fit
from sweepcore.storage.loading import load as load
from sweepcore.models.user.decorator import model as model
from sweepcore.design.optimise import optimise as optimise
from sweepcore.design.optimise import optimize as optimize
from sweepcore.models.multiwire.layouts import place as place
from sweepcore.plotting.figure import plot as plot
from sweepcore.calls.designs import read_designs as read_designs
from sweepcore.study.parameter_files import read_parameters as read_parameters
from sweepcore.inputs.touchstone import read_touchstone as read_touchstone
from sweepcore.models.multiwire.layouts import ring as ring
from sweepcore.models.multiwire.layouts import row as row
from sweepcore.design.sample import sample as sample
from sweepcore.storage.results import save as save
from sweepcore.inputs.selection import select as select
from sweepcore.design.sensitivity import sensitivity as sensitivity
from sweepcore.design.solve import solve as solve
from sweepcore.calls.sweep import sweep as sweep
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
    interpolate: float | str | None = None,
    wire_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
) -> xr.Dataset:
    """Change in the low-frequency inductance of a pair of wires bent into an arc.

    Parameters
    ----------
    angle : value in rad
        Bend angle. It must be at least 0 and at most 2π.
    length : value in m
        Length along the conductors. It must be above 0.
    spacing : value in m
        Distance between the wires' centres. It must be above 0.
    wire_radius : value in m, optional
        Wires' radius. It must be above 0.
    eps_r : value, default 1
        Relative permittivity. It must be at least 1, or an insulator.
    method : str
        One of: ``"line_current"``, Chen's eq. 21, for thin wires (the default); ``"volume"``, the integral over the
        real wires (needs wire_radius).
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    wire_diameter, velocity_factor : optional
        Other ways to give the values above; see the notes.

    Returns
    -------
    xarray.Dataset
        - ``delta_inductance`` in H: change in inductance.
        - ``max_frequency`` in Hz: highest frequency of the lumped model.
        - ``straight_inductance`` in H: inductance when straight (needs wire_radius).
        - ``bent_inductance`` in H: inductance when bent (needs wire_radius).
        - ``bend_radius`` in m: bend's radius (on request).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead.

    Source: X. Chen, H. Yin, G. Zhang, F. de Paulis and X. He, Calculation of Bending Effects on the Lumped
    Inductance for Cables Using the Line Current Model.

    Examples
    --------
    >>> ds = sc.bent_pair(angle="180 deg", length="1 m", spacing="20 mm")
    >>> print(f"{1e9 * ds.delta_inductance:.2f} nH")
    -0.97 nH
    """

def bent_coax(
    *,
    angle: Sweepable,
    length: Sweepable,
    inner_radius: Sweepable | None = None,
    shield_radius: Sweepable | None = None,
    shield_thickness: Sweepable,
    n_inner: Sweepable = 5,
    n_outer: Sweepable = 5,
    eps_r: Sweepable = 1,
    method: Literal["line_current", "volume"] | Sequence[str] | xr.DataArray = "line_current",
    outputs: str | Sequence[str] | None = None,
    interpolate: float | str | None = None,
    inner_diameter: Sweepable | None = None,
    shield_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
) -> xr.Dataset:
    """Change in the low-frequency inductance of a coaxial cable bent into an arc.

    Parameters
    ----------
    angle : value in rad
        Bend angle. It must be at least 0 and at most 2π.
    length : value in m
        Length along the conductors. It must be above 0.
    inner_radius : value in m
        Inner conductor's radius. It must be above 0.
    shield_radius : value in m
        Shield's inside radius. It must be above 0.
    shield_thickness : value in m
        Shield's thickness. It must be at least 0.
    n_inner : int, default 5
        Line currents in the inner conductor. It must be a whole number, at least 1 and at most 1000.
    n_outer : int, default 5
        Line currents in the shield. It must be a whole number, at least 1 and at most 1000.
    eps_r : value, default 1
        Relative permittivity. It must be at least 1, or an insulator.
    method : str
        One of: ``"line_current"``, Chen's eq. 27, which may be off by half; prefer volume (the default);
        ``"volume"``, the integral over the real conductors.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    inner_diameter, shield_diameter, velocity_factor : optional
        Other ways to give the values above; see the notes.

    Returns
    -------
    xarray.Dataset
        - ``delta_inductance`` in H: change in inductance.
        - ``max_frequency`` in Hz: highest frequency of the lumped model.
        - ``straight_inductance`` in H: inductance when straight.
        - ``bent_inductance`` in H: inductance when bent.
        - ``bend_radius`` in m: bend's radius (on request).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead.

    Source: X. Chen, H. Yin, G. Zhang, F. de Paulis and X. He, Calculation of Bending Effects on the Lumped
    Inductance for Cables Using the Line Current Model.

    Examples
    --------
    >>> ds = sc.bent_coax(angle="180 deg", length="0.1 m", inner_diameter="0.9 mm", shield_diameter="3.15 mm",
    ...     shield_thickness="0.2 mm", method="volume")
    >>> print(f"{1e12 * ds.delta_inductance:.1f} pH")
    -6.8 pH
    """

def wire_bend(
    *,
    angle: Sweepable,
    bend_radius: Sweepable | None = None,
    wire_radius: Sweepable | None = None,
    spacing: Sweepable,
    eps_r: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    interpolate: float | str | None = None,
    bend_diameter: Sweepable | None = None,
    wire_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
) -> xr.Dataset:
    """Lumped inductance and capacitance of an abrupt or circular bend in an endless two-wire line.

    Parameters
    ----------
    angle : value in rad
        Bend angle. It must be at least 0 and below π.
    bend_radius : value in m
        Radius of the arc that the centre line follows. It must be at least 0.
    wire_radius : value in m
        Radius of each wire's metal. It must be above 0.
    spacing : value in m
        Spacing of the centres. It must be above 0.
    eps_r : value, optional
        Relative permittivity around the wires, if not 1. It must be at least 1, or an insulator.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    bend_diameter, wire_diameter, velocity_factor : optional
        Other ways to give the values above; see the notes.

    Returns
    -------
    xarray.Dataset
        - ``delta_inductance`` in H: inductance change, same end points.
        - ``delta_inductance_abrupt`` in H: inductance change of an abrupt bend.
        - ``delta_inductance_equal_length`` in H: inductance change, same length.
        - ``delta_capacitance`` in F: capacitance change, same end points (on request).
        - ``delta_capacitance_equal_length`` in F: capacitance change, same length (on request).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead.

    Source: J. Lam, Equivalent lumped parameters for a bend in a two-wire transmission line: Part I. Inductance,
    Interaction Note 303, 1976.

    Examples
    --------
    >>> ds = sc.wire_bend(angle="90 deg", bend_radius="20 mm", wire_radius="1 mm", spacing="20 mm")
    >>> print(f"{1e9 * ds.delta_inductance_equal_length:.2f} nH")
    -3.30 nH
    """

def coiled_pair(
    *,
    length: Sweepable,
    coil_radius: Sweepable | None = None,
    pitch: Sweepable,
    spacing: Sweepable,
    orientation: Sweepable = 0,
    twist_pitch: Sweepable | None = None,
    wire_radius: Sweepable | None = None,
    eps_r: Sweepable = 1,
    outputs: str | Sequence[str] | None = None,
    interpolate: float | str | None = None,
    coil_diameter: Sweepable | None = None,
    wire_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
) -> xr.Dataset:
    """Change in the low-frequency inductance of a pair of wires wound into a coil.

    Parameters
    ----------
    length : value in m
        Length along the conductors. It must be above 0.
    coil_radius : value in m
        Coil's radius. It must be above 0.
    pitch : value in m
        Rise of one turn. It must be at least 0.
    spacing : value in m
        Distance between the wires' centres. It must be above 0.
    orientation : value in rad, default 0
        Orientation at the start.
    twist_pitch : value in m, optional
        Length of one twist.
    wire_radius : value in m, optional
        Wires' radius. It must be above 0.
    eps_r : value, default 1
        Relative permittivity. It must be at least 1, or an insulator.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    coil_diameter, wire_diameter, velocity_factor : optional
        Other ways to give the values above; see the notes.

    Returns
    -------
    xarray.Dataset
        - ``delta_inductance`` in H: change in inductance.
        - ``max_frequency`` in Hz: highest frequency of the lumped model.
        - ``straight_inductance`` in H: inductance when straight (needs wire_radius).
        - ``bent_inductance`` in H: inductance when bent (needs wire_radius).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead.

    Source: Neumann's integral over two line currents, which extends the model of X. Chen et al. beyond one arc.

    Examples
    --------
    >>> ds = sc.coiled_pair(length="10 m", coil_diameter="15 cm", pitch="6 mm", spacing="3 mm",
    ...     wire_diameter="1 mm")
    >>> print(f"{1e6 * ds.delta_inductance:.2f} µH")
    -1.61 µH
    """

def routed_pair(
    *,
    points: Conductors | None = None,
    bend_radius: Sweepable | None = None,
    spacing: Sweepable,
    orientation: Sweepable = 0,
    wire_radius: Sweepable | None = None,
    eps_r: Sweepable = 1,
    outputs: str | Sequence[str] | None = None,
    interpolate: float | str | None = None,
    bend_diameter: Sweepable | None = None,
    wire_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Change in the low-frequency inductance of a pair of wires laid along a route.

    Parameters
    ----------
    points : list of dict or path
        The ends and corners of the centre line. Each is a mapping with these fields, which also go by flat names
        such as ``point1_x``:

        - ``x`` (value in m): X.
        - ``y`` (value in m): Y.
        - ``z`` (value in m, default 0): Z.

    bend_radius : value in m
        Corners' radius. It must be above 0.
    spacing : value in m
        Distance between the wires' centres. It must be above 0.
    orientation : value in rad, default 0
        Orientation at the start.
    wire_radius : value in m, optional
        Wires' radius. It must be above 0.
    eps_r : value, default 1
        Relative permittivity. It must be at least 1, or an insulator.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    bend_diameter, wire_diameter, velocity_factor : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``delta_inductance`` in H: change in inductance.
        - ``max_frequency`` in Hz: highest frequency of the lumped model.
        - ``straight_inductance`` in H: inductance when straight (needs wire_radius).
        - ``bent_inductance`` in H: inductance when bent (needs wire_radius).
        - ``length`` in m: length of the cable (on request).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead.

    Source: Neumann's integral over two line currents, which extends the model of X. Chen et al. beyond one arc.

    Examples
    --------
    >>> ds = sc.routed_pair(points=[(0, 0), (1, 0), (1, 1)], bend_radius="50 mm", spacing="20 mm",
    ...     wire_radius="1 mm")
    >>> print(f"{1e9 * ds.delta_inductance:.2f} nH")
    -2.12 nH
    """

def coax(
    *,
    frequency: Sweepable,
    inner_radius: Sweepable | None = None,
    shield_radius: Sweepable | None = None,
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
    interpolate: float | str | None = None,
    inner_diameter: Sweepable | None = None,
    shield_diameter: Sweepable | None = None,
    bore_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
    braid_wire_diameter: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """R, L, C, G and the secondary parameters of a coaxial line, with skin effect.

    Parameters
    ----------
    frequency : value in Hz
        Frequency of the sinusoidal current. It must be at least 0.
    inner_radius : value in m
        Inner conductor's radius. It must be above 0.
    shield_radius : value in m
        Shield's inside radius. It must be above 0.
    shield_thickness : value in m, optional
        Shield's thickness. It must be above 0.
    area_ratio : value, optional
        Shield's area over the inner conductor's. It must be above 0.
    bore_radius : value in m, default 0
        Inner conductor's bore radius. It must be at least 0.
    conductivity : value in S/m, default copper
        Inner conductor's conductivity. It must be above 0, or a metal.
    shield_conductivity : value in S/m, default copper
        Shield's conductivity. It must be above 0, or a metal.
    mu_r : value, default 1
        Inner conductor's relative permeability. It must be above 0.
    shield_mu_r : value, default 1
        Shield's relative permeability. It must be above 0.
    inner_layers : list of dict or path
        Inner conductor's layers, from its surface inwards. Each is a mapping with these fields, which also go by
        flat names such as ``inner_layer1_thickness``:

        - ``thickness`` (value in m): Thickness of the layer. It must be at least 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.

    shield_layers : list of dict or path
        Shield's layers, from its inside outwards. Each is a mapping with these fields, which also go by flat names
        such as ``shield_layer1_thickness``:

        - ``thickness`` (value in m): Thickness of the layer. It must be at least 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.

    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    eps_r : value, default 1
        Relative permittivity. It must be at least 1, or an insulator.
    loss_tangent : value, default 0
        Dielectric's loss, as tan δ. It must be at least 0.
    strands : int, optional
        Strands in the inner conductor: 1, 7, 19, 37 or 61. It must be a whole number, at least 1.
    braid_wire_radius : value in m, optional
        Radius of the wires of a braid on shield_radius. It must be above 0.
    braid_coverage : value, default 0.95
        Braid's optical coverage. It must be above 0 and at most 1. It applies only with ``braid_wire_radius``.
    braid_angle : value in rad, default 30 deg
        Braid's angle from the axis. It must be at least 0 and below π/2. It applies only with
        ``braid_wire_radius``.
    roughness : value in m, optional
        Inner conductor's rms roughness. It must be at least 0.
    shield_roughness : value in m, optional
        Shield's rms roughness. It must be at least 0.
    dielectric_frequency : value in Hz, optional
        Frequency at which eps_r and loss_tangent hold. It must be above 0.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    length : value in m, optional
        Line's length. It must be at least 0 and at most 1e+08.
    source_resistance : value in ohm, default 50
        Source's resistance. It must be at least 0, "open" or "short". It applies only with ``length``.
    load_resistance : value in ohm, default 50
        Load's resistance. It must be at least 0, "open" or "short". It applies only with ``length``.
    load_inductance : value in H, default 0
        Load's inductance, in series. It must be at least 0. It applies only with ``length``.
    load_capacitance : value in F, default 0
        Load's capacitance, in parallel. It must be at least 0. It applies only with ``length``.
    bend_inductance : value in H, optional
        Inductance of a bend. It applies only with ``length``.
    bend_capacitance : value in F, optional
        Capacitance of a bend. It applies only with ``length``.
    bend_position : value in m, optional
        Bend's distance from the source, if not 0. It must be at least 0. It applies only with ``length``.
    method : str
        One of: ``"exact"``, Schelkunoff's Bessel solution (the default); ``"coufal"``, the paper's paired current
        loops; ``"handbook"``, the paper's eq. 12 for the inductance; its form changes at 1 MHz; ``"stratton"``, the
        paper's eq. 13 for the inductance, for strong skin effect.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    inner_diameter, shield_diameter, bore_diameter, velocity_factor, braid_wire_diameter : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``resistance`` in ohm/m: series resistance for each metre, with the return.
        - ``inductance`` in H/m: series inductance for each metre, with that within the metal.
        - ``capacitance`` in F/m: capacitance to the return, for each metre.
        - ``conductance`` in S/m: dielectric's conductance to the return, for each metre.
        - ``attenuation`` in 1/m: attenuation constant.
        - ``phase_constant`` in rad/m: angle by which a wave lags in each metre.
        - ``characteristic_impedance`` in ohm: magnitude of a travelling wave's voltage over its current.
        - ``characteristic_impedance_phase`` in rad: characteristic impedance's phase.
        - ``phase_velocity`` in m/s: speed at which a wave's phase travels (on request).
        - ``current`` in A: current's amplitude for 1 V/m (on request).
        - ``current_phase`` in rad: current's phase against the voltage (on request).
        - ``skin_depth`` in m: skin depth at the inner conductor's surface (on request).
        - ``insertion_loss`` in dB: how much less voltage the load gets than with no cable (needs length).
        - ``return_loss`` in dB: how far the reflection at the source lies below the incident wave (needs length).
        - ``input_impedance`` in ohm: magnitude of the impedance that the source sees (needs length).
        - ``input_impedance_phase`` in rad: input impedance's phase (needs length).
        - ``near_voltage`` in V: voltage at the source's end, for 1 V (needs length).
        - ``near_voltage_phase`` in rad: phase at the source's end (needs length).
        - ``far_voltage`` in V: voltage at the load, for 1 V (needs length).
        - ``far_voltage_phase`` in rad: phase at the load (needs length).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead.

    Source: S. A. Schelkunoff's solution for coaxial cylinders, Bell System Technical Journal 13, 1934. Only the
    method coufal follows O. Coufal, Inductance of coaxial cable.

    Examples
    --------
    >>> ds = sc.coax(frequency="100 MHz", inner_diameter="0.9 mm", shield_diameter="3.15 mm",
    ...     shield_thickness="0.2 mm", eps_r="PE")
    >>> print(f"{ds.characteristic_impedance:.1f} ohm")
    49.7 ohm
    """

def coax_current_density(
    *,
    radius: Sweepable | None = None,
    frequency: Sweepable,
    inner_radius: Sweepable | None = None,
    shield_radius: Sweepable | None = None,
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
    interpolate: float | str | None = None,
    diameter: Sweepable | None = None,
    inner_diameter: Sweepable | None = None,
    shield_diameter: Sweepable | None = None,
    bore_diameter: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Amplitude and phase of the current density in a coaxial line's conductors.

    Parameters
    ----------
    radius : value in m
        Distance from the axis. It must be at least 0.
    frequency : value in Hz
        Frequency of the sinusoidal current. It must be at least 0.
    inner_radius : value in m
        Inner conductor's radius. It must be above 0.
    shield_radius : value in m
        Shield's inside radius. It must be above 0.
    shield_thickness : value in m, optional
        Shield's thickness. It must be above 0.
    area_ratio : value, optional
        Shield's area over the inner conductor's. It must be above 0.
    bore_radius : value in m, default 0
        Inner conductor's bore radius. It must be at least 0.
    conductivity : value in S/m, default copper
        Inner conductor's conductivity. It must be above 0, or a metal.
    shield_conductivity : value in S/m, default copper
        Shield's conductivity. It must be above 0, or a metal.
    mu_r : value, default 1
        Inner conductor's relative permeability. It must be above 0.
    shield_mu_r : value, default 1
        Shield's relative permeability. It must be above 0.
    inner_layers : list of dict or path
        Inner conductor's layers, from its surface inwards. Each is a mapping with these fields, which also go by
        flat names such as ``inner_layer1_thickness``:

        - ``thickness`` (value in m): Thickness of the layer. It must be at least 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.

    shield_layers : list of dict or path
        Shield's layers, from its inside outwards. Each is a mapping with these fields, which also go by flat names
        such as ``shield_layer1_thickness``:

        - ``thickness`` (value in m): Thickness of the layer. It must be at least 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.

    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    voltage : value in V/m, default 1
        Amplitude of the voltage drop. It must be at least 0.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    method : str
        One of: ``"exact"``, Schelkunoff's Bessel solution (the default); ``"coufal"``, the paper's paired current
        loops.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    diameter, inner_diameter, shield_diameter, bore_diameter : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``current_density`` in A/m^2: current density's amplitude.
        - ``phase`` in rad: current density's phase.
        - ``loop_phase`` in rad: phase in each conductor's own direction (on request; The shield's current counts as
          positive where it returns. NaN where no current flows.).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead.

    Source: S. A. Schelkunoff's solution for coaxial cylinders, Bell System Technical Journal 13, 1934. Only the
    method coufal follows O. Coufal, Inductance of coaxial cable.

    Examples
    --------
    >>> ds = sc.coax_current_density(radius=[0, "0.45 mm"], frequency="100 kHz", inner_diameter="0.9 mm",
    ...     shield_diameter="3.15 mm", shield_thickness="0.2 mm")
    >>> print(f"{ds.current_density[1] / ds.current_density[0]:.2f} times as much at the surface")
    2.00 times as much at the surface
    """

def coax_transient(
    *,
    time: Sweepable,
    inner_radius: Sweepable | None = None,
    shield_radius: Sweepable | None = None,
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
    interpolate: float | str | None = None,
    inner_diameter: Sweepable | None = None,
    shield_diameter: Sweepable | None = None,
    bore_diameter: Sweepable | None = None,
    diameter: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Current and current density in a coaxial line after a step or any sampled voltage.

    Parameters
    ----------
    time : value in s
        Time since the voltage was switched on. It must be at least 0.
    inner_radius : value in m
        Inner conductor's radius. It must be above 0.
    shield_radius : value in m
        Shield's inside radius. It must be above 0.
    shield_thickness : value in m, optional
        Shield's thickness. It must be above 0.
    area_ratio : value, optional
        Shield's area over the inner conductor's. It must be above 0.
    bore_radius : value in m, default 0
        Inner conductor's bore radius. It must be at least 0.
    conductivity : value in S/m, default copper
        Inner conductor's conductivity. It must be above 0, or a metal.
    shield_conductivity : value in S/m, default copper
        Shield's conductivity. It must be above 0, or a metal.
    mu_r : value, default 1
        Inner conductor's relative permeability. It must be above 0.
    shield_mu_r : value, default 1
        Shield's relative permeability. It must be above 0.
    inner_layers : list of dict or path
        Inner conductor's layers, from its surface inwards. Each is a mapping with these fields, which also go by
        flat names such as ``inner_layer1_thickness``:

        - ``thickness`` (value in m): Thickness of the layer. It must be at least 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.

    shield_layers : list of dict or path
        Shield's layers, from its inside outwards. Each is a mapping with these fields, which also go by flat names
        such as ``shield_layer1_thickness``:

        - ``thickness`` (value in m): Thickness of the layer. It must be at least 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.

    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    voltage : value in V/m, default 1
        Voltage drop.
    radius : value in m, optional
        Distance from the axis. It must be at least 0.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    inner_diameter, shield_diameter, bore_diameter, diameter : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``current`` in A: current along the conductor.
        - ``current_density`` in A/m^2: current for each square metre of the cross-section (needs radius).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead.

    Source: The inverse Laplace transform of S. A. Schelkunoff's solution for coaxial cylinders, Bell System
    Technical Journal 13, 1934.

    Examples
    --------
    >>> ds = sc.coax_transient(time="10 us", voltage="1 V/m", inner_diameter="0.9 mm",
    ...     shield_diameter="3.15 mm", shield_thickness="0.2 mm")
    >>> print(f"{ds.current:.1f} A")
    19.3 A
    """

def coax_step(
    *,
    time: Sweepable,
    rise_time: Sweepable,
    inner_radius: Sweepable | None = None,
    shield_radius: Sweepable | None = None,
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
    interpolate: float | str | None = None,
    inner_diameter: Sweepable | None = None,
    shield_diameter: Sweepable | None = None,
    bore_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
    braid_wire_diameter: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Step response and TDR trace of a length of coax.

    Parameters
    ----------
    time : value in s
        Time from the middle of the edge.
    rise_time : value in s
        Edge's rise from 10 to 90%. It must be at least 1e-15 and at most 1000.
    inner_radius : value in m
        Inner conductor's radius. It must be above 0.
    shield_radius : value in m
        Shield's inside radius. It must be above 0.
    shield_thickness : value in m, optional
        Shield's thickness. It must be above 0.
    area_ratio : value, optional
        Shield's area over the inner conductor's. It must be above 0.
    bore_radius : value in m, default 0
        Inner conductor's bore radius. It must be at least 0.
    conductivity : value in S/m, default copper
        Inner conductor's conductivity. It must be above 0, or a metal.
    shield_conductivity : value in S/m, default copper
        Shield's conductivity. It must be above 0, or a metal.
    mu_r : value, default 1
        Inner conductor's relative permeability. It must be above 0.
    shield_mu_r : value, default 1
        Shield's relative permeability. It must be above 0.
    inner_layers : list of dict or path
        Inner conductor's layers, from its surface inwards. Each is a mapping with these fields, which also go by
        flat names such as ``inner_layer1_thickness``:

        - ``thickness`` (value in m): Thickness of the layer. It must be at least 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.

    shield_layers : list of dict or path
        Shield's layers, from its inside outwards. Each is a mapping with these fields, which also go by flat names
        such as ``shield_layer1_thickness``:

        - ``thickness`` (value in m): Thickness of the layer. It must be at least 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.

    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    eps_r : value, default 1
        Relative permittivity. It must be at least 1, or an insulator.
    loss_tangent : value, default 0
        Dielectric's loss, as tan δ. It must be at least 0.
    strands : int, optional
        Strands in the inner conductor: 1, 7, 19, 37 or 61. It must be a whole number, at least 1.
    braid_wire_radius : value in m, optional
        Radius of the wires of a braid on shield_radius. It must be above 0.
    braid_coverage : value, default 0.95
        Braid's optical coverage. It must be above 0 and at most 1. It applies only with ``braid_wire_radius``.
    braid_angle : value in rad, default 30 deg
        Braid's angle from the axis. It must be at least 0 and below π/2. It applies only with
        ``braid_wire_radius``.
    roughness : value in m, optional
        Inner conductor's rms roughness. It must be at least 0.
    shield_roughness : value in m, optional
        Shield's rms roughness. It must be at least 0.
    dielectric_frequency : value in Hz, default 1e+06
        Frequency at which eps_r and loss_tangent hold. It must be above 0.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    length : value in m
        Line's length. It must be at least 0 and at most 1e+08.
    source_resistance : value in ohm, default 50
        Source's resistance. It must be at least 0, "open" or "short". It applies only with ``length``.
    load_resistance : value in ohm, default 50
        Load's resistance. It must be at least 0, "open" or "short". It applies only with ``length``.
    load_inductance : value in H, default 0
        Load's inductance, in series. It must be at least 0. It applies only with ``length``.
    load_capacitance : value in F, default 0
        Load's capacitance, in parallel. It must be at least 0. It applies only with ``length``.
    bend_inductance : value in H, optional
        Inductance of a bend. It applies only with ``length``.
    bend_capacitance : value in F, optional
        Capacitance of a bend. It applies only with ``length``.
    bend_position : value in m, optional
        Bend's distance from the source, if not 0. It must be at least 0. It applies only with ``length``.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    inner_diameter, shield_diameter, bore_diameter, velocity_factor, braid_wire_diameter : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``near_voltage`` in V: voltage at the source's end, for a step of 1 V.
        - ``far_voltage`` in V: voltage at the load, for a step of 1 V.
        - ``tdr_impedance`` in ohm: impedance that a reflectometer shows.

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead.

    Source: The inverse Laplace transform of the line that coax gives.

    Examples
    --------
    >>> ds = sc.coax_step(time="20 ns", rise_time="1 ns", length="10 m", inner_diameter="0.9 mm",
    ...     shield_diameter="3.15 mm", shield_thickness="0.2 mm", eps_r="PE")
    >>> print(f"{ds.tdr_impedance:.1f} ohm")
    50.6 ohm
    """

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
    pairs: Conductors | None = None,
    method: Literal["exact", "kane"] | Sequence[str] | xr.DataArray = "exact",
    outputs: str | Sequence[str] | None = None,
    interpolate: float | str | None = None,
    shield_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
    radius: Sweepable | None = None,
    conductivity: Sweepable | None = None,
    mu_r: Sweepable | None = None,
    insulation_thickness: Sweepable | None = None,
    insulation_eps_r: Sweepable | None = None,
    insulation_loss_tangent: Sweepable | None = None,
    bore_radius: Sweepable | None = None,
    bore_eps_r: Sweepable | None = None,
    bore_loss_tangent: Sweepable | None = None,
    area: Sweepable | None = None,
    dc_resistance: Sweepable | None = None,
    gmr: Sweepable | None = None,
    connection: Sweepable | None = None,
    ring_radius: Sweepable | None = None,
    pitch: Sweepable | None = None,
    diameter: Sweepable | None = None,
    insulation_velocity_factor: Sweepable | None = None,
    bore_diameter: Sweepable | None = None,
    bore_velocity_factor: Sweepable | None = None,
    ring_diameter: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """R, L, C and G matrices of cables and lines of round wires, with skin and proximity effect.

    Parameters
    ----------
    frequency : value in Hz
        Frequency of the sinusoidal current. It must be at least 0.
    wires : list of dict or path
        Wires; with no shield, plane, earth or ground, the last one's phase is the return. Each is a mapping with
        these fields, which also go by flat names such as ``wire1_x``:

        - ``x`` (value in m): Centre's x.
        - ``y`` (value in m): Centre's y.
        - ``radius`` (value in m): Radius of the metal's outside. It must be above 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.
        - ``insulation_thickness`` (value in m, optional): Jacket's thickness. It must be at least 0.
        - ``insulation_eps_r`` (value, optional): Jacket's relative permittivity. It must be at least 1, or an
          insulator.
        - ``insulation_loss_tangent`` (value, default 0): Jacket's loss tangent. It must be at least 0. It applies
          only with ``insulation_thickness``.
        - ``bore_radius`` (value in m, optional): Bore's radius, for a tube. It must be at least 0.
        - ``bore_eps_r`` (value, optional): Bore's permittivity, if not eps_r. It must be at least 1, or an
          insulator. It applies only with ``bore_radius``.
        - ``bore_loss_tangent`` (value, optional): Bore's loss tangent, if not loss_tangent. It must be at least 0.
          It applies only with ``bore_radius``.
        - ``phase`` (str, optional): Phase; those that share one are joined at both ends. It must be a word or a
          number.
        - ``connection`` (str, optional): Where it is joined or earthed: both_ends, all_along, floating, one_end,
          near_end, far_end. It must be a word or a number.
        - ``area`` (value in m^2, optional): Area of the metal. It must be above 0.
        - ``dc_resistance`` (value in ohm/m, optional): Resistance at 0 Hz and 20 degC. It must be above 0.
        - ``gmr`` (value in m, optional): Geometric mean radius. It must be above 0.
        - ``current`` (value in A, optional): Current added to the wire's phase.
        - ``current_phase`` (value in rad, optional): Phase angle of that current.

    shield_radius : value in m, optional
        Shield's inside radius. It must be above 0, or "touching".
    shield_thickness : value in m, optional
        Shield's thickness. It must be above 0.
    shield_conductivity : value in S/m, default copper
        Shield's conductivity. It must be above 0, or a metal.
    shield_mu_r : value, default 1
        Shield's relative permeability. It must be above 0.
    earth_resistivity : value in ohm·m, optional
        Resistivity of the earth below y = 0. It must be above 0.
    eps_r : value, default 1
        Relative permittivity. It must be at least 1, or an insulator.
    loss_tangent : value, default 0
        Dielectric's loss, as tan δ. It must be at least 0.
    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    tolerance : value, default 1e-09
        Relative tolerance. It must be at least 1e-14 and below 1.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    dielectric_frequency : value in Hz, optional
        Frequency at which eps_r and loss_tangent hold. It must be above 0.
    length : value in m, optional
        Line's length. It must be at least 0 and at most 1e+08.
    source_resistance : value in ohm, default 50
        Source's resistance. It must be at least 0, "open" or "short". It applies only with ``length``.
    load_resistance : value in ohm, default 50
        Load's resistance. It must be at least 0, "open" or "short". It applies only with ``length``.
    load_inductance : value in H, default 0
        Load's inductance, in series. It must be at least 0. It applies only with ``length``.
    load_capacitance : value in F, default 0
        Load's capacitance, in parallel. It must be at least 0. It applies only with ``length``.
    bend_inductance : value in H, optional
        Inductance of a bend. It applies only with ``length``.
    bend_capacitance : value in F, optional
        Capacitance of a bend. It applies only with ``length``.
    bend_position : value in m, optional
        Bend's distance from the source, if not 0. It must be at least 0. It applies only with ``length``.
    ends : list of dict or path
        Each row's own ends, where they differ. Each is a mapping with these fields, which also go by flat names
        such as ``end1_source_resistance``:

        - ``source_resistance`` (value in ohm, optional): Source's resistance. It must be at least 0, "open" or
          "short".
        - ``load_resistance`` (value in ohm, optional): Load's resistance. It must be at least 0, "open" or "short".
        - ``load_inductance`` (value in H, optional): Load's inductance, in series. It must be at least 0.
        - ``load_capacitance`` (value in F, optional): Load's capacitance, in parallel. It must be at least 0.

    plane_conductivity : value in S/m, optional
        Conductivity of a metal plane below y = 0. It must be above 0, or a metal.
    plane_thickness : value in m, optional
        Plane's thickness, if it is a sheet. It must be above 0. It applies only with ``plane_conductivity``.
    plane_mu_r : value, default 1
        Plane's relative permeability. It must be above 0. It applies only with ``plane_conductivity``.
    pairs : list of dict or path
        Pairs of the differential outputs, each as (plus, minus), if they are not rows 1 and 2 and then rows 3 and
        4. Each is a mapping with these fields, which also go by flat names such as ``pair1_plus``:

        - ``plus`` (str): Phase of the row that is driven positive. It must be a word or a number.
        - ``minus`` (str): Phase of the pair's other row. It must be a word or a number.

    method : str
        One of: ``"exact"``, multipoles, with every order of scattering between wires and shield (the default);
        ``"kane"``, the paper's formulas: line currents, scattered once (needs shield_radius).
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    shield_diameter, velocity_factor, radius, conductivity, mu_r, insulation_thickness : optional
        Other ways to give the values above; see the notes.
    insulation_eps_r, insulation_loss_tangent, bore_radius, bore_eps_r, bore_loss_tangent, area : optional
        Other ways to give the values above; see the notes.
    dc_resistance, gmr, connection, ring_radius, pitch, diameter, insulation_velocity_factor : optional
        Other ways to give the values above; see the notes.
    bore_diameter, bore_velocity_factor, ring_diameter : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``resistance`` in ohm/m: series resistance for each metre, with the return (along row and col).
        - ``inductance`` in H/m: series inductance for each metre, with that within the metal (along row and col).
        - ``capacitance`` in F/m: Maxwell capacitance (along row and col).
        - ``conductance`` in S/m: dielectric's conductance to the return, for each metre (along row and col).
        - ``shield_resistance`` in ohm/m: shield's share of the resistance (along row; needs shield_radius).
        - ``reactance`` in ohm/m: series reactance for each metre, which is ωL (along row and col; on request).
        - ``mode_attenuation`` in 1/m: mode's attenuation (along mode; on request).
        - ``mode_velocity`` in m/s: mode's phase velocity (along mode; on request).
        - ``characteristic_impedance`` in ohm: magnitude of a travelling wave's voltage over its current (on
          request).
        - ``attenuation`` in 1/m: attenuation constant (on request).
        - ``differential_impedance`` in ohm: characteristic impedance of the first pair, for opposite currents (on
          request).
        - ``common_impedance`` in ohm: common-mode impedance (on request).
        - ``differential_attenuation`` in 1/m: attenuation constant of the first pair, for opposite currents (on
          request).
        - ``transfer_impedance`` in ohm/m: voltage along one face of a wall for a current on the other (along tube;
          on request).
        - ``positive_sequence_resistance`` in ohm/m: positive-sequence resistance (along circuit; on request).
        - ``positive_sequence_reactance`` in ohm/m: positive-sequence reactance (along circuit; on request).
        - ``zero_sequence_resistance`` in ohm/m: zero-sequence resistance (along circuit; on request).
        - ``zero_sequence_reactance`` in ohm/m: zero-sequence reactance (along circuit; on request).
        - ``positive_sequence_capacitance`` in F/m: positive-sequence capacitance (along circuit; on request).
        - ``zero_sequence_capacitance`` in F/m: zero-sequence capacitance (along circuit; on request).
        - ``insertion_loss`` in dB: how much less voltage the load gets than with no cable (along row; needs
          length).
        - ``return_loss`` in dB: how far the reflection at the source lies below the incident wave (along row; needs
          length).
        - ``input_impedance`` in ohm: magnitude of the impedance that the source sees (along row; needs length).
        - ``input_impedance_phase`` in rad: input impedance's phase (along row; needs length).
        - ``near_voltage`` in V: voltage at the source's end, for 1 V (along row and col; needs length).
        - ``near_voltage_phase`` in rad: phase at the source's end (along row and col; needs length).
        - ``far_voltage`` in V: voltage at the load, for 1 V (along row and col; needs length).
        - ``far_voltage_phase`` in rad: phase at the load (along row and col; needs length).
        - ``near_crosstalk`` in dB: near-end crosstalk loss (along row; needs length; twist is left out).
        - ``far_crosstalk`` in dB: far-end crosstalk loss (along row; needs length; twist is left out).
        - ``differential_insertion_loss`` in dB: insertion loss of the first pair (needs length; twist is left out).
        - ``differential_return_loss`` in dB: return loss of the first pair (needs length; twist is left out).
        - ``conversion_loss`` in dB: loss from the differential to the common mode (needs length; twist is left
          out).
        - ``differential_near_crosstalk`` in dB: near-end crosstalk loss between pairs (needs length; twist is left
          out).
        - ``differential_far_crosstalk`` in dB: far-end crosstalk loss between pairs (needs length; twist is left
          out).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead. These may also be given once for all the wires: radius, conductivity, mu_r, insulation_thickness,
    insulation_eps_r, insulation_loss_tangent, bore_radius, bore_eps_r, bore_loss_tangent, area, dc_resistance, gmr,
    connection, ring_radius, pitch.

    Source: A multipole solution of the field equations. Only the method kane follows M. Kane, A. Ahmad and P.
    Auriol, Multiwire shielded cable parameter computation, IEEE Transactions on Magnetics 31 (3), 1646-1649, 1995.

    Examples
    --------
    >>> ds = sc.multiwire(frequency="1 MHz", wires=sc.row(2, pitch="3 mm", radius="1 mm"))
    >>> print(f"{1e9 * ds.inductance.item():.1f} nH/m")
    402.7 nH/m
    """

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
    pairs: Conductors | None = None,
    outputs: str | Sequence[str] | None = None,
    interpolate: float | str | None = None,
    shield_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
    radius: Sweepable | None = None,
    conductivity: Sweepable | None = None,
    mu_r: Sweepable | None = None,
    insulation_thickness: Sweepable | None = None,
    insulation_eps_r: Sweepable | None = None,
    insulation_loss_tangent: Sweepable | None = None,
    bore_radius: Sweepable | None = None,
    bore_eps_r: Sweepable | None = None,
    bore_loss_tangent: Sweepable | None = None,
    area: Sweepable | None = None,
    dc_resistance: Sweepable | None = None,
    gmr: Sweepable | None = None,
    connection: Sweepable | None = None,
    ring_radius: Sweepable | None = None,
    pitch: Sweepable | None = None,
    diameter: Sweepable | None = None,
    insulation_velocity_factor: Sweepable | None = None,
    bore_diameter: Sweepable | None = None,
    bore_velocity_factor: Sweepable | None = None,
    ring_diameter: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Step response, crosstalk in time and TDR trace of a length of multiwire cable.

    Parameters
    ----------
    time : value in s
        Time from the middle of the edge.
    rise_time : value in s
        Edge's rise from 10 to 90%. It must be at least 1e-15 and at most 1000.
    wires : list of dict or path
        Wires; with no shield, plane, earth or ground, the last one's phase is the return. Each is a mapping with
        these fields, which also go by flat names such as ``wire1_x``:

        - ``x`` (value in m): Centre's x.
        - ``y`` (value in m): Centre's y.
        - ``radius`` (value in m): Radius of the metal's outside. It must be above 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.
        - ``insulation_thickness`` (value in m, optional): Jacket's thickness. It must be at least 0.
        - ``insulation_eps_r`` (value, optional): Jacket's relative permittivity. It must be at least 1, or an
          insulator.
        - ``insulation_loss_tangent`` (value, default 0): Jacket's loss tangent. It must be at least 0. It applies
          only with ``insulation_thickness``.
        - ``bore_radius`` (value in m, optional): Bore's radius, for a tube. It must be at least 0.
        - ``bore_eps_r`` (value, optional): Bore's permittivity, if not eps_r. It must be at least 1, or an
          insulator. It applies only with ``bore_radius``.
        - ``bore_loss_tangent`` (value, optional): Bore's loss tangent, if not loss_tangent. It must be at least 0.
          It applies only with ``bore_radius``.
        - ``phase`` (str, optional): Phase; those that share one are joined at both ends. It must be a word or a
          number.
        - ``connection`` (str, optional): Where it is joined or earthed: both_ends, all_along, floating, one_end,
          near_end, far_end. It must be a word or a number.
        - ``area`` (value in m^2, optional): Area of the metal. It must be above 0.
        - ``dc_resistance`` (value in ohm/m, optional): Resistance at 0 Hz and 20 degC. It must be above 0.
        - ``gmr`` (value in m, optional): Geometric mean radius. It must be above 0.
        - ``current`` (value in A, optional): Current added to the wire's phase.
        - ``current_phase`` (value in rad, optional): Phase angle of that current.

    shield_radius : value in m, optional
        Shield's inside radius. It must be above 0, or "touching".
    shield_thickness : value in m, optional
        Shield's thickness. It must be above 0.
    shield_conductivity : value in S/m, default copper
        Shield's conductivity. It must be above 0, or a metal.
    shield_mu_r : value, default 1
        Shield's relative permeability. It must be above 0.
    earth_resistivity : value in ohm·m, optional
        Resistivity of the earth below y = 0. It must be above 0.
    eps_r : value, default 1
        Relative permittivity. It must be at least 1, or an insulator.
    loss_tangent : value, default 0
        Dielectric's loss, as tan δ. It must be at least 0.
    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    tolerance : value, default 1e-09
        Relative tolerance. It must be at least 1e-14 and below 1.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    dielectric_frequency : value in Hz, default 1e+06
        Frequency at which eps_r and loss_tangent hold. It must be above 0.
    length : value in m
        Line's length. It must be at least 0 and at most 1e+08.
    source_resistance : value in ohm, default 50
        Source's resistance. It must be at least 0, "open" or "short". It applies only with ``length``.
    load_resistance : value in ohm, default 50
        Load's resistance. It must be at least 0, "open" or "short". It applies only with ``length``.
    load_inductance : value in H, default 0
        Load's inductance, in series. It must be at least 0. It applies only with ``length``.
    load_capacitance : value in F, default 0
        Load's capacitance, in parallel. It must be at least 0. It applies only with ``length``.
    bend_inductance : value in H, optional
        Inductance of a bend. It applies only with ``length``.
    bend_capacitance : value in F, optional
        Capacitance of a bend. It applies only with ``length``.
    bend_position : value in m, optional
        Bend's distance from the source, if not 0. It must be at least 0. It applies only with ``length``.
    ends : list of dict or path
        Each row's own ends, where they differ. Each is a mapping with these fields, which also go by flat names
        such as ``end1_source_resistance``:

        - ``source_resistance`` (value in ohm, optional): Source's resistance. It must be at least 0, "open" or
          "short".
        - ``load_resistance`` (value in ohm, optional): Load's resistance. It must be at least 0, "open" or "short".
        - ``load_inductance`` (value in H, optional): Load's inductance, in series. It must be at least 0.
        - ``load_capacitance`` (value in F, optional): Load's capacitance, in parallel. It must be at least 0.

    plane_conductivity : value in S/m, optional
        Conductivity of a metal plane below y = 0. It must be above 0, or a metal.
    plane_thickness : value in m, optional
        Plane's thickness, if it is a sheet. It must be above 0. It applies only with ``plane_conductivity``.
    plane_mu_r : value, default 1
        Plane's relative permeability. It must be above 0. It applies only with ``plane_conductivity``.
    pairs : list of dict or path
        Pairs of the differential outputs, each as (plus, minus), if they are not rows 1 and 2 and then rows 3 and
        4. Each is a mapping with these fields, which also go by flat names such as ``pair1_plus``:

        - ``plus`` (str): Phase of the row that is driven positive. It must be a word or a number.
        - ``minus`` (str): Phase of the pair's other row. It must be a word or a number.

    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    shield_diameter, velocity_factor, radius, conductivity, mu_r, insulation_thickness : optional
        Other ways to give the values above; see the notes.
    insulation_eps_r, insulation_loss_tangent, bore_radius, bore_eps_r, bore_loss_tangent, area : optional
        Other ways to give the values above; see the notes.
    dc_resistance, gmr, connection, ring_radius, pitch, diameter, insulation_velocity_factor : optional
        Other ways to give the values above; see the notes.
    bore_diameter, bore_velocity_factor, ring_diameter : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``near_voltage`` in V: voltage at the source's end, for a step of 1 V (along row and col).
        - ``far_voltage`` in V: voltage at the load, for a step of 1 V (along row and col).
        - ``tdr_impedance`` in ohm: impedance that a reflectometer shows (along row).
        - ``differential_tdr_impedance`` in ohm: differential impedance by TDR (twist is left out).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead. These may also be given once for all the wires: radius, conductivity, mu_r, insulation_thickness,
    insulation_eps_r, insulation_loss_tangent, bore_radius, bore_eps_r, bore_loss_tangent, area, dc_resistance, gmr,
    connection, ring_radius, pitch.

    Source: The inverse Laplace transform of the line that multiwire gives.

    Examples
    --------
    >>> ds = sc.multiwire_step(time="10 ns", rise_time="2 ns", length="2 m", wires=sc.row(3, pitch="1.27 mm",
    ...     diameter="28 AWG"))
    >>> print(f"{ds.near_voltage.sel(row=2, col=1):.3f} V")
    0.095 V
    """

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
    interpolate: float | str | None = None,
    shield_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
    radius: Sweepable | None = None,
    conductivity: Sweepable | None = None,
    mu_r: Sweepable | None = None,
    insulation_thickness: Sweepable | None = None,
    insulation_eps_r: Sweepable | None = None,
    insulation_loss_tangent: Sweepable | None = None,
    bore_radius: Sweepable | None = None,
    bore_eps_r: Sweepable | None = None,
    bore_loss_tangent: Sweepable | None = None,
    area: Sweepable | None = None,
    dc_resistance: Sweepable | None = None,
    gmr: Sweepable | None = None,
    connection: Sweepable | None = None,
    ring_radius: Sweepable | None = None,
    pitch: Sweepable | None = None,
    current: Sweepable | None = None,
    current_phase: Sweepable | None = None,
    diameter: Sweepable | None = None,
    insulation_velocity_factor: Sweepable | None = None,
    bore_diameter: Sweepable | None = None,
    bore_velocity_factor: Sweepable | None = None,
    ring_diameter: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Each conductor's current, loss and force in a multiwire cable that carries given currents.

    Parameters
    ----------
    frequency : value in Hz
        Frequency of the sinusoidal current. It must be at least 0.
    wires : list of dict or path
        Wires; with no shield, plane, earth or ground, the last one's phase is the return. Each is a mapping with
        these fields, which also go by flat names such as ``wire1_x``:

        - ``x`` (value in m): Centre's x.
        - ``y`` (value in m): Centre's y.
        - ``radius`` (value in m): Radius of the metal's outside. It must be above 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.
        - ``insulation_thickness`` (value in m, optional): Jacket's thickness. It must be at least 0.
        - ``insulation_eps_r`` (value, optional): Jacket's relative permittivity. It must be at least 1, or an
          insulator.
        - ``insulation_loss_tangent`` (value, default 0): Jacket's loss tangent. It must be at least 0. It applies
          only with ``insulation_thickness``.
        - ``bore_radius`` (value in m, optional): Bore's radius, for a tube. It must be at least 0.
        - ``bore_eps_r`` (value, optional): Bore's permittivity, if not eps_r. It must be at least 1, or an
          insulator. It applies only with ``bore_radius``.
        - ``bore_loss_tangent`` (value, optional): Bore's loss tangent, if not loss_tangent. It must be at least 0.
          It applies only with ``bore_radius``.
        - ``phase`` (str, optional): Phase; those that share one are joined at both ends. It must be a word or a
          number.
        - ``connection`` (str, optional): Where it is joined or earthed: both_ends, all_along, floating, one_end,
          near_end, far_end. It must be a word or a number.
        - ``area`` (value in m^2, optional): Area of the metal. It must be above 0.
        - ``dc_resistance`` (value in ohm/m, optional): Resistance at 0 Hz and 20 degC. It must be above 0.
        - ``gmr`` (value in m, optional): Geometric mean radius. It must be above 0.
        - ``current`` (value in A, default 0): Current added to the wire's phase.
        - ``current_phase`` (value in rad, default 0): Phase angle of that current.

    shield_radius : value in m, optional
        Shield's inside radius. It must be above 0, or "touching".
    shield_thickness : value in m, optional
        Shield's thickness. It must be above 0.
    shield_conductivity : value in S/m, default copper
        Shield's conductivity. It must be above 0, or a metal.
    shield_mu_r : value, default 1
        Shield's relative permeability. It must be above 0.
    earth_resistivity : value in ohm·m, optional
        Resistivity of the earth below y = 0. It must be above 0.
    eps_r : value, default 1
        Relative permittivity. It must be at least 1, or an insulator.
    loss_tangent : value, default 0
        Dielectric's loss, as tan δ. It must be at least 0.
    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    tolerance : value, default 1e-09
        Relative tolerance. It must be at least 1e-14 and below 1.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    plane_conductivity : value in S/m, optional
        Conductivity of a metal plane below y = 0. It must be above 0, or a metal.
    plane_thickness : value in m, optional
        Plane's thickness, if it is a sheet. It must be above 0. It applies only with ``plane_conductivity``.
    plane_mu_r : value, default 1
        Plane's relative permeability. It must be above 0. It applies only with ``plane_conductivity``.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    shield_diameter, velocity_factor, radius, conductivity, mu_r, insulation_thickness : optional
        Other ways to give the values above; see the notes.
    insulation_eps_r, insulation_loss_tangent, bore_radius, bore_eps_r, bore_loss_tangent, area : optional
        Other ways to give the values above; see the notes.
    dc_resistance, gmr, connection, ring_radius, pitch, current, current_phase, diameter : optional
        Other ways to give the values above; see the notes.
    insulation_velocity_factor, bore_diameter, bore_velocity_factor, ring_diameter : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``loss`` in W/m: heat that the conductor makes in each metre (along conductor).
        - ``current`` in A: rms current (along conductor).
        - ``force_x`` in N/m: mean force along x (along conductor).
        - ``force_y`` in N/m: mean force along y (along conductor).
        - ``peak_force`` in N/m: greatest force in a cycle (along conductor).
        - ``total_loss`` in W/m: heat in each metre of all the conductors, and of a plane or the earth.

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead. These may also be given once for all the wires: radius, conductivity, mu_r, insulation_thickness,
    insulation_eps_r, insulation_loss_tangent, bore_radius, bore_eps_r, bore_loss_tangent, area, dc_resistance, gmr,
    connection, ring_radius, pitch, current, current_phase.

    Source: The fields of multiwire's exact solution: the power through each face, and Maxwell's stress on it.

    Examples
    --------
    >>> ds = sc.multiwire_load(frequency="10 kHz", wires=sc.row(2, pitch="3 mm", radius="1 mm"),
    ...     wire1_current="10 A")
    >>> print(f"{ds.total_loss:.2f} W/m")
    1.32 W/m
    """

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
    interpolate: float | str | None = None,
    shield_diameter: Sweepable | None = None,
    velocity_factor: Sweepable | None = None,
    radius: Sweepable | None = None,
    conductivity: Sweepable | None = None,
    mu_r: Sweepable | None = None,
    insulation_thickness: Sweepable | None = None,
    insulation_eps_r: Sweepable | None = None,
    insulation_loss_tangent: Sweepable | None = None,
    bore_radius: Sweepable | None = None,
    bore_eps_r: Sweepable | None = None,
    bore_loss_tangent: Sweepable | None = None,
    area: Sweepable | None = None,
    dc_resistance: Sweepable | None = None,
    gmr: Sweepable | None = None,
    connection: Sweepable | None = None,
    ring_radius: Sweepable | None = None,
    pitch: Sweepable | None = None,
    current: Sweepable | None = None,
    current_phase: Sweepable | None = None,
    diameter: Sweepable | None = None,
    insulation_velocity_factor: Sweepable | None = None,
    bore_diameter: Sweepable | None = None,
    bore_velocity_factor: Sweepable | None = None,
    ring_diameter: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Current density and flux density over the cross-section of a multiwire cable.

    Parameters
    ----------
    x : value in m
        Horizontal position.
    y : value in m
        Vertical position.
    frequency : value in Hz
        Frequency of the sinusoidal current. It must be at least 0.
    wires : list of dict or path
        Wires; with no shield, plane, earth or ground, the last one's phase is the return. Each is a mapping with
        these fields, which also go by flat names such as ``wire1_x``:

        - ``x`` (value in m): Centre's x.
        - ``y`` (value in m): Centre's y.
        - ``radius`` (value in m): Radius of the metal's outside. It must be above 0.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``mu_r`` (value, default 1): Relative permeability. It must be above 0.
        - ``insulation_thickness`` (value in m, optional): Jacket's thickness. It must be at least 0.
        - ``insulation_eps_r`` (value, optional): Jacket's relative permittivity. It must be at least 1, or an
          insulator.
        - ``insulation_loss_tangent`` (value, default 0): Jacket's loss tangent. It must be at least 0. It applies
          only with ``insulation_thickness``.
        - ``bore_radius`` (value in m, optional): Bore's radius, for a tube. It must be at least 0.
        - ``bore_eps_r`` (value, optional): Bore's permittivity, if not eps_r. It must be at least 1, or an
          insulator. It applies only with ``bore_radius``.
        - ``bore_loss_tangent`` (value, optional): Bore's loss tangent, if not loss_tangent. It must be at least 0.
          It applies only with ``bore_radius``.
        - ``phase`` (str, optional): Phase; those that share one are joined at both ends. It must be a word or a
          number.
        - ``connection`` (str, optional): Where it is joined or earthed: both_ends, all_along, floating, one_end,
          near_end, far_end. It must be a word or a number.
        - ``area`` (value in m^2, optional): Area of the metal. It must be above 0.
        - ``dc_resistance`` (value in ohm/m, optional): Resistance at 0 Hz and 20 degC. It must be above 0.
        - ``gmr`` (value in m, optional): Geometric mean radius. It must be above 0.
        - ``current`` (value in A, default 0): Current added to the wire's phase.
        - ``current_phase`` (value in rad, default 0): Phase angle of that current.

    shield_radius : value in m, optional
        Shield's inside radius. It must be above 0, or "touching".
    shield_thickness : value in m, optional
        Shield's thickness. It must be above 0.
    shield_conductivity : value in S/m, default copper
        Shield's conductivity. It must be above 0, or a metal.
    shield_mu_r : value, default 1
        Shield's relative permeability. It must be above 0.
    earth_resistivity : value in ohm·m, optional
        Resistivity of the earth below y = 0. It must be above 0.
    eps_r : value, default 1
        Relative permittivity. It must be at least 1, or an insulator.
    loss_tangent : value, default 0
        Dielectric's loss, as tan δ. It must be at least 0.
    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    tolerance : value, default 1e-06
        Tolerance, relative to the peak field. It must be at least 1e-14 and below 1.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    plane_conductivity : value in S/m, optional
        Conductivity of a metal plane below y = 0. It must be above 0, or a metal.
    plane_thickness : value in m, optional
        Plane's thickness, if it is a sheet. It must be above 0. It applies only with ``plane_conductivity``.
    plane_mu_r : value, default 1
        Plane's relative permeability. It must be above 0. It applies only with ``plane_conductivity``.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    shield_diameter, velocity_factor, radius, conductivity, mu_r, insulation_thickness : optional
        Other ways to give the values above; see the notes.
    insulation_eps_r, insulation_loss_tangent, bore_radius, bore_eps_r, bore_loss_tangent, area : optional
        Other ways to give the values above; see the notes.
    dc_resistance, gmr, connection, ring_radius, pitch, current, current_phase, diameter : optional
        Other ways to give the values above; see the notes.
    insulation_velocity_factor, bore_diameter, bore_velocity_factor, ring_diameter : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``current_density`` in A/m^2: current for each square metre of the cross-section.
        - ``phase`` in rad: phase of the current density.
        - ``flux_density`` in T: rms flux density (on request).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. Any name that ends in
    radius may be given as a diameter instead. Any name that ends in eps_r may be given as a velocity_factor
    instead. These may also be given once for all the wires: radius, conductivity, mu_r, insulation_thickness,
    insulation_eps_r, insulation_loss_tangent, bore_radius, bore_eps_r, bore_loss_tangent, area, dc_resistance, gmr,
    connection, ring_radius, pitch, current, current_phase.

    Source: The fields of multiwire's exact solution.

    Examples
    --------
    >>> ds = sc.multiwire_current_density(x=0, y="0.1 m", frequency=50, wires=sc.row(2, pitch="3 mm",
    ...     radius="1 mm"), wire1_current="10 A", outputs=["flux_density"])
    >>> print(f"{1e6 * ds.flux_density:.2f} µT")
    0.60 µT
    """

def busbar_pair(
    *,
    width: Sweepable,
    height: Sweepable,
    spacing: Sweepable,
    length: Sweepable,
    method: Literal["exact", "long", "grover", "kalantarov", "strunsky"] | Sequence[str] | xr.DataArray = "exact",
    outputs: str | Sequence[str] | None = None,
    interpolate: float | str | None = None,
) -> xr.Dataset:
    """Inductances of two equal rectangular bars at direct current or low frequency.

    Parameters
    ----------
    width : value in m
        Bar's width, along the line of centres. It must be above 0.
    height : value in m
        Bar's height. It must be above 0.
    spacing : value in m
        Spacing of the centres. It must be above 0.
    length : value in m
        Length along the conductors. It must be above 0.
    method : str
        One of: ``"exact"``, Hoer and Love's inductances of bars of any length, free of cancellation (the default);
        ``"long"``, the paper's formulas for long bars; ``"grover"``, Grover's self inductance, and filaments at the
        centres; ``"kalantarov"``, Kalantarov and Tseitlin's self inductance, and filaments at the centres;
        ``"strunsky"``, Strunsky's self inductance, and filaments at the mean distance of two strips.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.

    Returns
    -------
    xarray.Dataset
        - ``self_inductance`` in H: partial inductance of one bar.
        - ``mutual_inductance`` in H: partial inductance between the two bars.
        - ``loop_inductance`` in H: inductance of both bars in series, without the links at their ends.
        - ``inductance`` in H/m: inductance of the endless line.

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension.

    Source: Z. Piątek, B. Baron, T. Szczegielniak, D. Kusiak and A. Pasierbek, Inductance of a long two-rectangular
    busbar single-phase line.

    Examples
    --------
    >>> ds = sc.busbar_pair(width="10 mm", height="100 mm", spacing="20 mm", length="3 m")
    >>> print(f"{1e9 * ds.loop_inductance:.0f} nH")
    481 nH
    """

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
    interpolate: float | str | None = None,
) -> xr.Dataset:
    """Partial inductances and inductive voltage drops of three equal bars in a row.

    Parameters
    ----------
    width : value in m
        Bar's width, along the line of centres. It must be above 0.
    height : value in m
        Bar's height. It must be above 0.
    spacing : value in m
        Spacing of the centres. It must be above 0.
    length : value in m
        Length along the conductors. It must be above 0.
    frequency : value in Hz, default 50
        Frequency of the sinusoidal current. It must be at least 0.
    current : value in A, default 1
        Rms current of each phase. It must be at least 0.
    method : str
        One of: ``"exact"``, Hoer and Love's inductances of bars of any length, free of cancellation (the default);
        ``"long"``, the paper's formulas for long bars.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.

    Returns
    -------
    xarray.Dataset
        - ``partial_inductance`` in H: each bar's own inductance, and that between each two (along row and col).
        - ``voltage_drop`` in V: rms inductive voltage drop (along row).
        - ``voltage_phase`` in rad: voltage drop's phase against the first current (along row).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension.

    Source: Z. Piątek, B. Baron, T. Szczegielniak, D. Kusiak and A. Pasierbek, Inductance of a long two-rectangular
    busbar single-phase line.

    Examples
    --------
    >>> ds = sc.busbar_three_phase(width="10 mm", height="100 mm", spacing="50 mm", length="10 m",
    ...     current="2 kA")
    >>> print(ds.voltage_drop.round(2).values.tolist())
    [1.61, 1.15, 1.61]
    """

def busbars(
    *,
    frequency: Sweepable,
    bars: Conductors | None = None,
    tolerance: Sweepable = 0.001,
    temperature: Sweepable | None = None,
    temperature_coefficient: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    interpolate: float | str | None = None,
    width: Sweepable | None = None,
    height: Sweepable | None = None,
    conductivity: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Resistance and inductance matrices of parallel rectangular bars, with skin and proximity effect.

    Parameters
    ----------
    frequency : value in Hz
        Frequency of the sinusoidal current. It must be at least 0.
    bars : list of dict or path
        Bars; the last one's phase is the return. Each is a mapping with these fields, which also go by flat names
        such as ``bar1_x``:

        - ``x`` (value in m): Centre's x.
        - ``y`` (value in m): Centre's y.
        - ``width`` (value in m): Width, along x. It must be at least 1e-09 and at most 1000.
        - ``height`` (value in m): Height, along y. It must be at least 1e-09 and at most 1000.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``phase`` (str, optional): Phase; those that share one are joined at both ends. It must be a word or a
          number.
        - ``current`` (value in A, optional): Current added to the bar's phase.
        - ``current_phase`` (value in rad, optional): Phase angle of that current.

    tolerance : value, default 0.001
        Relative tolerance. It must be above 0 and below 1.
    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    width, height, conductivity : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``resistance`` in ohm/m: series resistance for each metre, with the return (along row and col).
        - ``inductance`` in H/m: series inductance for each metre, with that within the metal (along row and col).
        - ``resistance_ratio``: ratio of AC to DC resistance (along row; on request).
        - ``positive_sequence_resistance`` in ohm/m: positive-sequence resistance (along circuit; on request).
        - ``positive_sequence_reactance`` in ohm/m: positive-sequence reactance (along circuit; on request).
        - ``zero_sequence_resistance`` in ohm/m: zero-sequence resistance (along circuit; on request).
        - ``zero_sequence_reactance`` in ohm/m: zero-sequence reactance (along circuit; on request).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. These may also be given
    once for all the bars: width, height, conductivity.

    Source: Galerkin's method for the integral equation of the current density.

    Examples
    --------
    >>> ds = sc.busbars(frequency=50, bars=[{"x": 0, "y": 0, "width": "10 mm", "height": "100 mm"},
    ...     {"x": "20 mm", "y": 0, "width": "10 mm", "height": "100 mm"}])
    >>> print(f"{1e6 * ds.resistance.item():.1f} µohm/m")
    37.1 µohm/m
    """

def busbar_load(
    *,
    frequency: Sweepable,
    bars: Conductors | None = None,
    tolerance: Sweepable = 0.001,
    temperature: Sweepable | None = None,
    temperature_coefficient: Sweepable | None = None,
    outputs: str | Sequence[str] | None = None,
    interpolate: float | str | None = None,
    width: Sweepable | None = None,
    height: Sweepable | None = None,
    conductivity: Sweepable | None = None,
    current: Sweepable | None = None,
    current_phase: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Each bar's current, loss and force, for parallel rectangular bars that carry given currents.

    Parameters
    ----------
    frequency : value in Hz
        Frequency of the sinusoidal current. It must be at least 0.
    bars : list of dict or path
        Bars; the last one's phase is the return. Each is a mapping with these fields, which also go by flat names
        such as ``bar1_x``:

        - ``x`` (value in m): Centre's x.
        - ``y`` (value in m): Centre's y.
        - ``width`` (value in m): Width, along x. It must be at least 1e-09 and at most 1000.
        - ``height`` (value in m): Height, along y. It must be at least 1e-09 and at most 1000.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``phase`` (str, optional): Phase; those that share one are joined at both ends. It must be a word or a
          number.
        - ``current`` (value in A, default 0): Current added to the bar's phase.
        - ``current_phase`` (value in rad, default 0): Phase angle of that current.

    tolerance : value, default 0.001
        Relative tolerance. It must be above 0 and below 1.
    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    width, height, conductivity, current, current_phase : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``loss`` in W/m: heat that the conductor makes in each metre (along conductor).
        - ``current`` in A: rms current (along conductor).
        - ``force_x`` in N/m: mean force along x (along conductor).
        - ``force_y`` in N/m: mean force along y (along conductor).
        - ``peak_force`` in N/m: greatest force in a cycle (along conductor).
        - ``total_loss`` in W/m: heat in each metre of all the conductors, and of a plane or the earth.

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. These may also be given
    once for all the bars: width, height, conductivity, current, current_phase.

    Source: Galerkin's method for the integral equation of the current density.

    Examples
    --------
    >>> ds = sc.busbar_load(frequency=50, bars=[{"x": 0, "y": 0, "width": "10 mm", "height": "100 mm"},
    ...     {"x": "20 mm", "y": 0, "width": "10 mm", "height": "100 mm"}], bar1_current="10 kA")
    >>> print(ds.peak_force.round().values.tolist())
    [828.0, 828.0]
    """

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
    interpolate: float | str | None = None,
    width: Sweepable | None = None,
    height: Sweepable | None = None,
    conductivity: Sweepable | None = None,
    current: Sweepable | None = None,
    current_phase: Sweepable | None = None,
    **fields: Sweepable,
) -> xr.Dataset:
    """Current density and flux density over the cross-section of parallel rectangular bars.

    Parameters
    ----------
    x : value in m
        Horizontal position.
    y : value in m
        Vertical position.
    frequency : value in Hz
        Frequency of the sinusoidal current. It must be at least 0.
    bars : list of dict or path
        Bars; the last one's phase is the return. Each is a mapping with these fields, which also go by flat names
        such as ``bar1_x``:

        - ``x`` (value in m): Centre's x.
        - ``y`` (value in m): Centre's y.
        - ``width`` (value in m): Width, along x. It must be at least 1e-09 and at most 1000.
        - ``height`` (value in m): Height, along y. It must be at least 1e-09 and at most 1000.
        - ``conductivity`` (value in S/m, default copper): Electrical conductivity of the metal at 20 degC. It must
          be above 0, or a metal.
        - ``phase`` (str, optional): Phase; those that share one are joined at both ends. It must be a word or a
          number.
        - ``current`` (value in A, default 0): Current added to the bar's phase.
        - ``current_phase`` (value in rad, default 0): Phase angle of that current.

    tolerance : value, default 0.01
        Tolerance, relative to the peak density. It must be above 0 and below 1.
    temperature : value in degC, optional
        Temperature of the metals, which are at 20 degC without it. It must be above -273.15.
    temperature_coefficient : value in 1/K, optional
        Resistivity's rise for metals given as numbers. It must be above -0.1 and below 0.1. It applies only with
        ``temperature``.
    outputs : str or list of str, optional
        The names of the outputs to compute. Outputs that are marked "on request" are computed only if you list
        them.
    interpolate : float, optional
        A relative error, such as 1e-4, to which a dense grid may be interpolated; see `sweep`.
    width, height, conductivity, current, current_phase : optional
        Other ways to give the values above; see the notes.
    **fields
        The fields of single entries of a list, by their flat names.

    Returns
    -------
    xarray.Dataset
        - ``current_density`` in A/m^2: current for each square metre of the cross-section.
        - ``phase`` in rad: phase of the current density.
        - ``flux_density`` in T: rms flux density (on request).

    Notes
    -----
    A value is a number in SI, or text with a unit. A list or a range becomes a dimension. These may also be given
    once for all the bars: width, height, conductivity, current, current_phase.

    Source: Galerkin's method for the integral equation of the current density.

    Examples
    --------
    >>> ds = sc.busbar_current_density(x=0, y=0, frequency=50,
    ...     bars=[{"x": 0, "y": 0, "width": "10 mm", "height": "100 mm"},
    ...     {"x": "20 mm", "y": 0, "width": "10 mm", "height": "100 mm"}], bar1_current="1 kA",
    ...     outputs=["current_density", "flux_density"])
    >>> print(f"{1e-6 * ds.current_density:.2f} A/mm2")
    0.92 A/mm2
    """
