"""A user's model of each kind, with every feature that a declaration has."""

import cmath
import math

import numpy as np

import sweepcore as sc

_DECLARATION = {
    "parameters": {
        "frequency": "Hz",
        "radius": {"units": "m", "above": 0},
        "shape": {"choices": ["round", "square"]},
        "conductivity": "S/m",
        "turns": {"integer": True},
    },
    "outputs": {
        "resistance": "ohm/m",
        "impedance": {"units": "ohm/m", "complex": True},
        "loss": {"units": "W/m", "along": {"order": [1, 3, 5]}},
    },
    "impossible": {"the wire is too thick": lambda radius, turns: radius * turns > 0.01},
    "doubtful": {"the skin effect is left out": lambda frequency: frequency > 1e3},
}


@sc.model(**_DECLARATION)
def compiled_wire(frequency, radius, shape="round", conductivity="copper", turns=1):
    resistance = turns / (conductivity * radius**2 * (math.pi if shape == "round" else 4))
    return resistance, resistance + 1e-7j * cmath.pi * frequency, (resistance, resistance / 9, resistance / 25)


@sc.model(**_DECLARATION, vectorised=True)
def vectorised_wire(frequency, radius, shape="round", conductivity="copper", turns=1):
    resistance = turns / (conductivity * radius**2 * np.where(shape == "round", math.pi, 4))
    return resistance, resistance + 1e-7j * math.pi * frequency, [resistance / order**2 for order in (1, 3, 5)]


@sc.model(**_DECLARATION, jit=False)
def python_wire(frequency, radius, shape="round", conductivity="copper", turns=1):
    resistance = turns / (conductivity * radius**2 * {"round": math.pi, "square": 4}[shape])
    loss = [resistance / order**2 for order in range(1, 6, 2)]
    return {"loss": loss, "resistance": resistance, "impedance": complex(resistance, 1e-7 * math.pi * frequency)}
