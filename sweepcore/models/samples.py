"""Small calls that between them use every built-in kernel. Those that take longest to compile come first."""

from typing import Any

_COAX = {"inner_radius": 5e-4, "shield_radius": 1.5e-3, "shield_thickness": 2e-4}
_BUILT = {"inner_radius": 5e-4, "shield_radius": 1.5e-3, "strands": 7, "braid_wire_radius": 6e-5}
_SHIELD = {"shield_radius": 9e-3, "shield_thickness": 2e-4, "tolerance": 1e-3}
_WIRES = [{"x": x, "y": 0, "radius": 1e-3} for x in (-3e-3, 3e-3)]
_TUBES = [wire | {"bore_radius": 5e-4} for wire in _WIRES]
_LOADED = _SHIELD | {"frequency": 50, "wires": _WIRES, "wire1_current": 1}
_PAIR = {"length": 1, "spacing": 0.01, "wire_radius": 1e-3}
_ROUTE = {"points": [(0, 0), (1, 0), (1, 1)], "bend_radius": 0.1, "spacing": 0.01, "wire_radius": 1e-3}
_BAR = {"width": 0.01, "height": 0.05, "spacing": 0.2, "length": 20}
_BARS = [{"x": x, "y": 0, "width": 0.01, "height": 0.02} for x in (0, 0.02)]
_EDGE = {"time": 0, "rise_time": 1e-6, "length": 1}
_BY_VOLUME = {"angle": 1, "method": ["line_current", "volume"]}

# The model, its parameters, and its outputs if not the usual ones.
SAMPLES: list[tuple[str, dict[str, Any], list[str] | None]] = [
    (
        "multiwire",
        _SHIELD | {"frequency": 1e3, "wires": _TUBES},
        ["differential_impedance", "mode_velocity", "transfer_impedance"],
    ),
    ("multiwire", _SHIELD | {"frequency": 1e3, "wires": _WIRES, "method": ["exact", "kane"]}, None),
    ("multiwire", _SHIELD | {"frequency": 1e3, "wires": _WIRES, "length": 1}, ["insertion_loss"]),
    ("multiwire_load", _LOADED, None),
    ("multiwire_current_density", _LOADED | {"x": 0, "y": 0}, None),
    ("multiwire_step", _SHIELD | _EDGE | {"wires": _WIRES}, None),
    ("coax", _COAX | {"frequency": 50, "length": 1}, ["insertion_loss"]),
    ("coax_step", _COAX | _EDGE, None),
    ("routed_pair", _ROUTE, None),
    ("coax_transient", _COAX | {"time": 1e-6}, None),
    ("coax_current_density", _COAX | {"radius": 0, "frequency": 50, "method": ["exact", "coufal"]}, None),
    ("coax", _COAX | {"frequency": 50, "method": ["exact", "coufal"]}, None),
    ("coax", _BUILT | {"frequency": 50}, None),
    ("busbars", {"frequency": 50, "bars": _BARS}, None),
    ("busbar_current_density", {"x": 0, "y": 0, "frequency": 50, "bars": _BARS, "bar1_current": 1}, ["flux_density"]),
    ("busbar_load", {"frequency": 50, "bars": _BARS, "bar1_current": 1}, None),
    ("bent_pair", _PAIR | _BY_VOLUME, None),
    ("bent_coax", _COAX | _BY_VOLUME | {"length": 1}, None),
    ("coiled_pair", _PAIR | {"coil_radius": 0.1, "pitch": 0.05}, None),
    ("wire_bend", {"angle": 1, "bend_radius": 0.1, "wire_radius": 1e-3, "spacing": 0.01}, None),
    ("wire_bend", {"angle": 1, "bend_radius": 0.1, "wire_radius": 1e-3, "spacing": 0.01}, ["delta_capacitance"]),
    ("busbar_pair", _BAR | {"method": ["exact", "long", "grover", "strunsky"]}, None),
    ("busbar_three_phase", _BAR, None),
]
