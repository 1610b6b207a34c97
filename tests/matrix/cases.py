"""Every model, with each family of its optional parameters. A new model or parameter joins by adding a `Case`."""

from dataclasses import dataclass

LAYOUTS = ("ring", "row", "place")


@dataclass
class Case:
    """Values are written as in a study file, so that every route can take them.

    swept: at least two short lists. A field of one conductor goes by its flat name.
    solve: an output, and the fixed parameter to find again from it, within a tenth of its value.
    warns: a part of each warning that is expected. Any other one fails the case.
    """

    model: str
    fixed: dict
    swept: dict
    solve: tuple[str, str] | None
    outputs: tuple[str, ...] = ()
    warns: tuple[str, ...] = ()


def wire(x, y, radius, **fields):
    return {"x": x * 1e-3, "y": y * 1e-3, "radius": radius * 1e-3} | fields


def bar(x, **fields):
    return {"x": x * 1e-3, "y": 0, "width": 0.007, "height": 0.016} | fields


TUBE = {"inner_radius": 4.5e-4, "shield_radius": 1.5e-3, "shield_thickness": 2e-4}
BRAID = {"inner_diameter": 9e-4, "shield_diameter": "2.95 mm", "braid_wire_diameter": "36 AWG", "strands": 19}
PLATED = {"inner_layers": [{"thickness": "2 um", "conductivity": "silver"}], "shield_layers": [{"thickness": "5 um"}]}
SHIELD = {"shield_radius": 4e-3, "shield_thickness": 2e-4}
JACKET = {"diameter": "24 AWG", "insulation_thickness": "0.3 mm", "insulation_eps_r": "PE"}
TOUCHING = {"shield_radius": "touching", "shield_thickness": "25 um", "tolerance": 1e-5}
PAIR = {"row": {"count": 2, **JACKET, "phase": ["plus", "minus"]}}
WIRED = SHIELD | {"tolerance": 1e-5, "pairs": [["minus", "plus"]]}
WIRED["wires"] = [wire(0, 3, 0.2, phase="ground"), wire(1, -2, 0.3), PAIR, wire(-1, -2, 0.3, connection="far_end")]
SHEATHED = [wire(0, 0, 15), wire(0, 0, 34, bore_radius="32 mm", bore_eps_r="XLPE", phase="ground")]
RATED = {"area": "300 mm2", "dc_resistance": "0.1 ohm/km", "gmr": "7 mm", "conductivity": "aluminium"}
LOADED = [{"x": 0, "y": 0, "area": "95 mm2", "current": 400}, wire(0, 0, 21, bore_radius=0.02, connection="one_end")]
ANGLES = [0, "-120 deg", "120 deg"]
ROUTE = [{"x": 0, "y": 0}, {"x": 1, "y": 0}, {"x": 1, "y": 1, "z": 0.2}]
BARS = {"height": 0.06, "length": 20}
RADIO = ["1 MHz", "10 MHz", "100 MHz"]
POWER = [16.7, 50, 400]
SEQUENCES = ("positive_sequence_reactance", "zero_sequence_resistance")

CASES = {
    "bent_pair": Case(
        "bent_pair",
        {"length": 1, "wire_radius": 1e-3, "eps_r": "PE"},
        {"angle": ["30 deg", "90 deg", "pi"], "spacing": [1e-3, 0.02], "method": ["line_current", "volume"]},
        ("bent_inductance", "length"),
        warns=("the wires overlap",),
    ),
    "bent_coax": Case(
        "bent_coax",
        TUBE | {"length": 1},
        {"angle": [1, 2, 3], "n_outer": [4, 8], "shield_thickness": [1e-4, 2e-4]},
        ("bent_inductance", "length"),
        warns=("names no method",),
    ),
    "wire_bend": Case(
        "wire_bend",
        {"angle": 1.5, "wire_diameter": "2 mm"},
        {"bend_radius": [0, 0.05, 0.1], "spacing": ["1 mm", "4 mm", "20 mm"]},
        ("delta_inductance", "angle"),
        warns=("touch or overlap", "too close for a thin-wire formula"),
    ),
    "coiled_pair": Case(
        "coiled_pair",
        {"length": 2, "pitch": 4.5e-3, "spacing": 3e-3, "orientation": 0},
        {"wire_radius": [2e-4, 9e-4], "coil_radius": [0.1, 0.11, 0.12]},
        ("bent_inductance", "length"),
        warns=("the turns collide",),
    ),
    "coiled_pair, twisted": Case(
        "coiled_pair",
        {"length": 1, "coil_radius": 0.1, "pitch": 0.01, "wire_radius": 3e-4},
        {"twist_pitch": [0.05, -0.1], "spacing": [2e-3, 3e-3]},
        ("bent_inductance", "length"),
    ),
    "routed_pair": Case(
        "routed_pair",
        {"points": ROUTE, "spacing": 0.01, "wire_radius": 1e-3},
        {"point3_x": [0.5, 2], "bend_radius": [0.05, 0.1, 3]},
        ("bent_inductance", "spacing"),
        ("bent_inductance", "delta_inductance", "length"),
        warns=("a corner does not fit",),
    ),
    "coax, every method": Case(
        "coax",
        TUBE | {"eps_r": 2.1, "loss_tangent": 1e-3},
        {"frequency": [50, 1e6], "shield_radius": [3e-4, 2e-3], "method": ["exact", "coufal", "handbook", "stratton"]},
        ("inductance", "inner_radius"),
        warns=("exceeds shield_radius", "stratton needs conductors", "handbook's form"),
    ),
    "coax, plated and hot": Case(
        "coax",
        {"inner_radius": 5e-4, "bore_radius": 1e-4, "shield_radius": 2e-3, "area_ratio": 2} | PLATED,
        {"temperature": [20, 300], "conductivity": ["copper", "brass"], "inner_layer1_thickness": [1e-6, 1e-3]}
        | {"frequency": [1e5, 1e8]},
        ("inductance", "shield_radius"),
        ("resistance", "inductance", "current", "current_phase", "phase_velocity"),
        warns=("thicker than their conductor", "linear in temperature"),
    ),
    "coax, from a datasheet": Case(
        "coax",
        BRAID | {"roughness": "1 um", "shield_roughness": "0.5 um", "dielectric_frequency": "1 MHz"},
        {"frequency": RADIO, "eps_r": ["PE", "PTFE"], "braid_coverage": ["60%", "95%"]},
        ("characteristic_impedance", "inner_diameter"),
        warns=("braid_coverage is below",),
    ),
    "coax, magnetic": Case(
        "coax",
        TUBE | {"conductivity": 7e6, "temperature": 60, "temperature_coefficient": 0.004, "shield_mu_r": 2},
        {"frequency": [1e3, 1e11], "mu_r": [1, 100], "velocity_factor": [0.66, 0.8]},
        ("inductance", "shield_radius"),
        warns=("first waveguide mode",),
    ),
    "coax_current_density": Case(
        "coax_current_density",
        TUBE | {"voltage": 2},
        {"radius": [0, 3e-4, 1.6e-3], "inner_radius": [4e-4, 5e-4], "frequency": [50, 1e5]}
        | {"method": ["exact", "coufal"]},
        ("current_density", "voltage"),
    ),
    "coax_transient": Case(
        "coax_transient",
        TUBE | PLATED | {"radius": 2e-4, "voltage": 3},
        {"time": [1e-6, 1e-5], "inner_radius": [4e-4, 5e-4, 2e-3]},
        ("current", "voltage"),
        warns=("exceeds shield_radius",),
    ),
    "coax, a length": Case(
        "coax",
        TUBE | {"bend_inductance": 2e-9, "bend_capacitance": -1e-13, "bend_position": 1.5, "source_resistance": 40},
        {"frequency": RADIO, "length": [1.5, 2, 30], "load_resistance": ["open", "short", "75 ohm"]},
        None,
    ),
    "coax, a loss to meet": Case(
        "coax",
        BRAID | {"length": 100, "eps_r": "PE", "load_inductance": 1e-9, "load_capacitance": 1e-12},
        {"frequency": RADIO[1:], "temperature": [20, 60]},
        ("insertion_loss", "length"),
    ),
    "coax_step": Case(
        "coax_step",
        BRAID | {"eps_r": "PE", "length": 3, "bend_inductance": -2e-8, "source_resistance": 40},
        {"time": [2e-8, 4e-8], "rise_time": [5e-10, 2e-9], "load_resistance": ["75 ohm", "100 ohm"]},
        ("far_voltage", "source_resistance"),
        warns=("a negative bend",),
    ),
    "multiwire, a length": Case(
        "multiwire",
        TOUCHING
        | {"wires": [PAIR], "dielectric_frequency": 1e7, "ends": [{}, {"load_resistance": 100}]}
        | {"length": 500},
        {"frequency": RADIO[1:], "insulation_thickness": [2e-4, 3e-4], "end1_source_resistance": [40, 60]},
        ("differential_insertion_loss", "length"),
    ),
    "multiwire_step": Case(
        "multiwire_step",
        TOUCHING | {"wires": [PAIR], "rise_time": 2e-9, "source_resistance": 45},
        {"time": [5e-9, 2e-8], "length": [1, 2], "radius": [2e-4, 2.5e-4]},
        ("near_voltage", "source_resistance"),
    ),
    "multiwire, wires that are connected at the ends": Case(
        "multiwire",
        WIRED | {"length": 3, "eps_r": 1.2, "dielectric_frequency": 1e6},
        {"frequency": RADIO[1:], "wire1_y": [3e-3, 3.8e-3], "insulation_eps_r": ["PE", "PVC"]},
        ("differential_impedance", "eps_r"),
        ("differential_insertion_loss", "near_crosstalk", "far_voltage", "differential_impedance"),
    ),
    "multiwire_step, wires that are connected at the ends": Case(
        "multiwire_step",
        WIRED | {"rise_time": 5e-9, "length": 1, "source_resistance": 45},
        {"time": [5e-9, 2e-8], "wire1_y": [3e-3, 3.8e-3]},
        ("near_voltage", "source_resistance"),
    ),
    "multiwire, bare": Case(
        "multiwire",
        SHIELD | {"wires": [wire(-2, 0, 0.5), wire(2, 0.5, 0.7, conductivity="aluminium")], "eps_r": 3},
        {"frequency": [0, 1e6], "wire1_x": [-2e-3, 1e-3, 9e-4], "method": ["exact", "kane"]},
        ("inductance", "shield_radius"),
        warns=("wires 1 and 2 overlap", "kane needs gaps"),
    ),
    "multiwire, bare wires that touch": Case(
        "multiwire",
        {"wires": [wire(0, 0, 1), wire(3, 0, 1, mu_r=2)], "loss_tangent": 0.01, "tolerance": 1e-4},
        {"frequency": POWER, "wire2_x": [2e-3, 3e-3], "wire1_conductivity": [3e7, 5e7]},
        ("inductance", "wire2_mu_r"),
        ("resistance", "inductance", "capacitance", "conductance", "characteristic_impedance", "attenuation"),
        warns=("conductors touch",),
    ),
    "multiwire, a screened pair": Case(
        "multiwire",
        TOUCHING | {"wires": [PAIR], "eps_r": 1.2},
        {"frequency": RADIO, "insulation_thickness": ["0.2 mm", "0.45 mm"], "insulation_eps_r": ["PE", "PVC"]},
        ("differential_impedance", "eps_r"),
        ("capacitance", "differential_impedance", "common_impedance", "mode_velocity", "transfer_impedance"),
    ),
    "multiwire, a jacket to find": Case(
        "multiwire",
        TOUCHING | {"wires": [{"ring": {"count": 2, "cable": [PAIR]}}], "insulation_thickness": 2.5e-4},
        {"frequency": RADIO[:2], "radius": ["0.2 mm", "0.25 mm"]},
        ("differential_impedance", "insulation_thickness"),
        ("differential_impedance", "differential_attenuation", "shield_resistance"),
    ),
    "multiwire, a ribbon": Case(
        "multiwire",
        {"wires": [{"row": {"count": 3, "pitch": "1.27 mm", **JACKET}}], "pitch": 2e-3, "frequency": 1e6},
        {"insulation_thickness": ["0.2 mm", "0.3 mm", "2 mm"], "temperature": [20, 70]},
        ("inductance", "pitch"),
        warns=("jackets of wires",),
    ),
    "multiwire, buried": Case(
        "multiwire",
        {"wires": [{"ring": {"count": 3, "ring_radius": "50 mm", "cable": SHEATHED, "centre": [0, -1.2]}}]}
        | {"earth_resistivity": 100, "tolerance": 1e-6, "ring_radius": 0.06},
        {"frequency": POWER[:2], "bore_radius": ["31 mm", "33 mm"]},
        ("positive_sequence_reactance", "ring_radius"),
        ("capacitance", "reactance", *SEQUENCES),
    ),
    "multiwire, on a chassis": Case(
        "multiwire",
        {"wires": [{"row": {"count": 2, "centre": [0, "0.7 mm"], **JACKET}}], "plane_thickness": 1e-3}
        | {"plane_mu_r": 2, "temperature": 50, "tolerance": 1e-6},
        {"frequency": [100, 1e3], "plane_conductivity": ["aluminium", "copper"], "radius": [2e-4, 5e-4]},
        ("inductance", "plane_mu_r"),
        warns=("wire 1 reaches below", "wire 2 reaches below"),
    ),
    "multiwire, two rated circuits": Case(
        "multiwire",
        {
            "wires": [
                {"row": {"count": 6, "pitch": 1, "centre": [0, 9], **RATED}},
                wire(0, 12e3, 5, connection="floating"),
            ]
        }
        | {"earth_resistivity": 100, "gmr": 6e-3, "area": "500 kcmil", "frequency": 50},
        {"temperature": [20, 60], "dc_resistance": ["0.12 ohm/km", "0.2 ohm/mile"]},
        ("positive_sequence_reactance", "gmr"),
        ("positive_sequence_capacitance", *SEQUENCES),
    ),
    "wire_bend, its capacitance": Case(
        "wire_bend",
        {"angle": 1.5, "wire_radius": 1e-3},
        {"bend_radius": [0, 0.05], "spacing": [0.01, 0.02, 0.03], "eps_r": ["PE", 3]},
        ("delta_capacitance", "angle"),
        ("delta_capacitance", "delta_capacitance_equal_length"),
    ),
    "multiwire_load": Case(
        "multiwire_load",
        {"wires": [{"ring": {"count": 3, "cable": LOADED, "centre": [0, -1.2], "current_phase": ANGLES}}]}
        | {"earth_resistivity": 100, "tolerance": 1e-5, "temperature": 70},
        {"frequency": POWER[:2], "wire1_current": ["300 A", "0.5 kA"], "area": ["240 mm2", "2000 mm2"]},
        ("loss", "temperature"),
        warns=("cuts the wall",),
    ),
    "multiwire_current_density": Case(
        "multiwire_current_density",
        {"wires": [wire(0, 2, 1, current=2), wire(3, 2, 1, connection="floating")], "plane_conductivity": 3e7}
        | {"frequency": 1e4, "plane_thickness": 1e-3},
        {"x": [0, 5e-4, 3e-3], "y": [-5e-4, 2.5e-3], "wire2_x": [3e-3, 4e-3, 5e-3]},
        ("flux_density", "wire1_current"),
        ("current_density", "phase", "flux_density"),
    ),
    "busbar_load": Case(
        "busbar_load",
        {"bars": [bar(0, current=100, phase="a"), bar(14, phase="a"), bar(40, y=0.01)], "temperature": 60},
        {"frequency": [0, 400], "bar1_current": [100, 200], "bar3_x": [0.03, 0.04]},
        ("total_loss", "temperature"),
    ),
    "busbar_pair": Case(
        "busbar_pair",
        BARS,
        {"width": [0.01, 0.04], "spacing": [0.03, 0.2], "method": ["exact", "long", "grover", "strunsky"]},
        ("loop_inductance", "length"),
        warns=("the bars overlap", "too close to treat the bars as filaments"),
    ),
    "busbar_three_phase": Case(
        "busbar_three_phase",
        BARS | {"current": 2000, "frequency": 50},
        {"width": [0.005, 0.008], "spacing": [0.03, 0.1, 2], "method": ["exact", "long"]},
        ("voltage_drop", "current"),
        warns=("too short for the long-bar formulas",),
    ),
    "busbars": Case(
        "busbars",
        {"bars": [bar(0, phase="L1"), bar(14, phase="L2"), bar(28, phase="L3"), bar(42)], "temperature": 60},
        {"frequency": [0, 50], "width": [0.007, 0.005, 0.02]},
        ("resistance", "temperature"),
        ("resistance", "inductance", "resistance_ratio", *SEQUENCES),
        warns=("bars 1 and 2 overlap", "bars 2 and 3 overlap", "bars 3 and 4 overlap"),
    ),
    "busbar_current_density": Case(
        "busbar_current_density",
        {"bars": [bar(0, current=100, current_phase=0.5), bar(14)], "y": 0.002, "frequency": 400},
        {"x": [-0.002, 0, 0.003], "bar2_x": [0.014, 0.02]},
        ("current_density", "bar1_current"),
        ("current_density", "phase", "flux_density"),
    ),
}

CASES |= {
    f"a user's {kind} model": Case(
        f"{kind}_wire",
        {"conductivity": "aluminium", "turns": 2, "temperature": 60},
        {"frequency": [50, 1e4], "radius": ["0.5 mm", "1 mm", "9 mm"], "shape": ["round", "square"]},
        ("resistance", "temperature"),
        ("resistance", "impedance", "loss", "impedance_phase"),
        warns=("too thick", "skin effect is left out"),
    )
    for kind in ("compiled", "vectorised", "python")
}
