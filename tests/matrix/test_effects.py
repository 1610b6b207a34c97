"""No parameter is ignored: a change in it changes some output, or is refused, by every method and on every path.

A path is a call that reaches one of a model's shortcuts or general solvers. Each parameter is added to each path.
"""

import numpy as np
import pytest

import sweepcore as sc
from sweepcore.declaration import Entries
from sweepcore.inputs.call import read_call
from sweepcore.models import BUILT_IN, MODELS
from tests.matrix.cases import BRAID, TUBE, bar, wire

SHIELD = {"shield_radius": 6e-3, "shield_thickness": 2e-4}
TWO = [wire(-2, 2, 1), wire(2, 2.5, 0.8)]
CABLES = [
    {"wires": TWO},
    {"wires": TWO} | SHIELD,
    {"wires": [TWO[0] | {"insulation_thickness": 3e-4, "insulation_eps_r": 3}, TWO[1]]} | SHIELD,
    {"wires": [wire(0, 4, 3, bore_radius=2e-3), wire(0.3, 4, 0.5)], "plane_conductivity": 3e7},
    {"wires": TWO, "earth_resistivity": 100},
]
CABLES = [cable | {"tolerance": 1e-4} for cable in CABLES]
IN_LINE = CABLES[2] | {"wire1_y": 0, "wire2_y": 0}  # on a diameter of the shield
LOADED = [cable | {"frequency": 1e4, "wire1_current": 2, "wire1_current_phase": 0.3} for cable in CABLES]
COAXES = [TUBE, BRAID, TUBE | {"bore_radius": 2e-4}]
EDGE = {"time": [2e-9, 2e-8], "rise_time": 5e-9, "length": 1}
BARS = {"frequency": 400, "bars": [bar(1, y=1e-3), bar(20, y=0.004)], "tolerance": 0.05}
FED = BARS | {"bar1_current": 10, "bar1_current_phase": 0.3}
PAIR = {"spacing": 0.01, "wire_radius": 1e-3}
FLAT = {"width": 0.01, "height": 0.05, "spacing": 0.2, "length": 20}
PATHS = {
    # By volume, a roomy cable and one that takes the general rules.
    "bent_pair": [PAIR | {"angle": 2, "length": 1, "spacing": spacing} for spacing in (0.01, 2.2e-3)],
    "bent_coax": [TUBE | {"angle": 2, "length": 0.1, "shield_thickness": wall} for wall in (2e-4, 1e-3)],
    "wire_bend": [PAIR | {"angle": 1, "bend_radius": 0.05}],
    "coiled_pair": [PAIR | {"length": 1, "coil_radius": 0.1, "pitch": 0.04}],
    "routed_pair": [PAIR | {"points": [(0.1, 0.1, 0.1), (1, 0, 0), (1, 1, 0.3)], "bend_radius": 0.1}],
    "coax": [cable | {"frequency": 1e5, "length": 10} for cable in COAXES],
    "coax_current_density": [TUBE | {"radius": [2e-4, 1.6e-3], "frequency": 1e5}],
    "coax_transient": [TUBE | {"time": 1e-6}],
    "coax_step": [cable | EDGE for cable in COAXES],
    "multiwire": [cable | {"frequency": 1e5, "length": 10} for cable in [*CABLES, IN_LINE]],
    "multiwire_step": [cable | EDGE for cable in CABLES],
    "multiwire_load": LOADED,
    "multiwire_current_density": [cable | {"x": [-2e-3, 2.3e-3], "y": [2.2e-3, 4e-3]} for cable in LOADED],
    "busbar_pair": [FLAT],
    "busbar_three_phase": [FLAT],
    "busbars": [BARS, BARS | {"frequency": [50, 400]}],  # solved directly, and by the modes
    "busbar_load": [FED],
    "busbar_current_density": [FED | {"x": 1e-3, "y": 2e-3}],
}

# For a parameter that a path lacks, or leaves at 0: a value, and what else it needs before it can act.
_JACKET = {"wire1_insulation_thickness": 2e-4, "wire1_insulation_eps_r": 3}
_BORE = {"wire1_bore_radius": 3e-4}
_BEND = {"bend_inductance": 5e-9}
ADDED = {
    "orientation": (0.3, {}),
    "twist_pitch": (0.3, {}),
    "radius": (2e-4, {}),
    "area_ratio": (2, {"shield_thickness": None}),
    "bore_radius": (1e-4, {}),
    "strands": (7, {}),
    "braid_wire_radius": (6e-5, {}),
    "roughness": (2e-5, {}),
    "shield_roughness": (2e-5, {}),
    "eps_r": (2, {}),
    "loss_tangent": (0.01, {}),
    "dielectric_frequency": (1e6, {"loss_tangent": 0.01}),
    "temperature": (60, {}),
    "temperature_coefficient": (4e-3, {"temperature": 60, "conductivity": 5e7}),
    "shield_radius": (7e-3, {"shield_thickness": 2e-4}),
    "shield_thickness": (2e-4, {}),
    "earth_resistivity": (100, {}),
    "plane_conductivity": (3e7, {}),
    "plane_thickness": (1e-5, {}),
    "load_inductance": (1e-8, {}),
    "load_capacitance": (1e-11, {}),
    "bend_inductance": (5e-9, {}),
    "bend_capacitance": (1e-12, {}),
    "bend_position": (0.3, _BEND),
    **{f"{wall}_layer1_thickness": (2e-6, {f"{wall}_layer1_conductivity": 1e7}) for wall in ("inner", "shield")},
    **{
        f"{wall}_layer1_{field}": (value, {f"{wall}_layer1_thickness": 2e-6})
        for wall in ("inner", "shield")
        for field, value in (("conductivity", 1e7), ("mu_r", 2))
    },
    "end1_source_resistance": (30, {}),
    "end1_load_resistance": (30, {}),
    "end1_load_inductance": (1e-8, {}),
    "end1_load_capacitance": (1e-11, {}),
    "wire1_insulation_thickness": (2e-4, _JACKET),
    "wire1_insulation_eps_r": (3, _JACKET),
    "wire1_insulation_loss_tangent": (0.01, _JACKET),
    "wire1_bore_radius": (3e-4, {}),
    "wire1_bore_eps_r": (3, _BORE),
    "wire1_bore_loss_tangent": (0.01, _BORE),
    "wire1_area": (2.5e-6, {}),
    "wire1_dc_resistance": (7e-3, {}),
    "wire1_gmr": (7e-4, {}),
    "wire1_current": (1, {}),
    "wire1_current_phase": (0.3, {}),
    "bar1_current": (1, {}),
    "bar1_current_phase": (0.3, {}),
}


def is_without_effect(model, method, path, name):
    """What is known to change nothing, and why."""
    field = name.removeprefix("wire1_").removeprefix("bar1_")
    is_a_load = model.endswith(("_load", "_current_density")) and not model.startswith("coax")
    is_a_tube_around_a_wire = "bore_radius" in path.get("wires", [{}])[0]
    return any(
        [
            # A solver may already be more exact than it was asked to be.
            name == "tolerance",
            # One description of a cable serves for all its models, so some of it is idle in each.
            field in ("current", "current_phase") and not is_a_load,
            is_a_load and field.endswith(("eps_r", "loss_tangent")),
            # With the current given, a jacket above the ground and a wire's internal reactance change no field.
            is_a_load and field in ("insulation_thickness", "gmr"),
            # The angle of a lone current only moves the origin of time.
            field == "current_phase" and model.endswith("_load"),
            # An empty bore holds no field.
            field in ("bore_eps_r", "bore_loss_tangent") and not is_a_tube_around_a_wire,
            # There is no shield of that metal.
            name in ("shield_conductivity", "shield_mu_r") and "wires" in path and "shield_radius" not in path,
            # These count Chen's line currents.
            name in ("n_inner", "n_outer") and method == "volume",
        ]
    )


def numeric_names(model):
    """The parameters, and the fields of each list's first entry."""
    for declared in model.parameters:
        if isinstance(declared, Entries):
            yield from (f"{declared.prefix}1_{field.name}" for field in declared.fields if field.kind != "label")
        elif declared.kind != "label":
            yield declared.name


def outputs_of(model, parameters):
    """The usual outputs and those that a parameter acts on only on request; or None if the call is refused."""
    try:
        found = sc.sweep(model, parameters, threads=1)
        for name in {"delta_capacitance", "flux_density"} & model.results.keys():
            found[name] = sc.sweep(model, parameters, name)[name]
    except sc.ParameterError:
        return None
    return found


def two_calls(model, call, name):
    """Two calls that differ only in this parameter, or None where its path has no place for it."""
    inputs = read_call(model, call).inputs
    value, needs = ADDED.get(name, (None, {}))
    if name in inputs and inputs[name].data.any():
        value = inputs[name].data.max()
    if value is None:
        return None
    other = {"strands": 37, "n_inner": 6, "n_outer": 6}.get(name, 1.04 * value)
    # A diameter in the path gives way to the radius.
    base = {key: given for key, given in call.items() if key != name.replace("radius", "diameter")} | needs
    return base | {name: value}, base | {name: other}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", [model.name for model in MODELS])
def test_every_parameter_changes_some_output(name):
    model, ignored, effective = BUILT_IN[name], [], set()
    for number, path in enumerate(PATHS[name]):
        for method in model.method_names or [None]:
            call = path | ({"method": method} if method else {})
            if outputs_of(model, call) is None:
                continue
            for parameter in numeric_names(model):
                if is_without_effect(name, method, path, parameter):
                    effective.add(parameter)
                    continue
                calls = two_calls(model, call, parameter)
                if calls is None:
                    continue
                before, after = (outputs_of(model, changed) for changed in calls)
                if before is None or after is None:
                    continue
                if all(np.array_equal(before[key], after[key], equal_nan=True) for key in before):
                    ignored.append(f"{parameter}, by {method} on path {number}")
                effective.add(parameter)
    assert not ignored, "; ".join(ignored)
    untried = set(numeric_names(model)) - effective
    assert not untried, f"give {untried} a value in ADDED, or a path that takes it"
