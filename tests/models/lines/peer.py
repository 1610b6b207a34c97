"""A line between its ends in NumPy, sharing no code with the package: the tests' reference and the benchmarks' peer."""

import numpy as np


def per_metre(ds):
    omega = 2 * np.pi * ds.frequency
    parts = ds.resistance + 1j * omega * ds.inductance, ds.conductance + 1j * omega * ds.capacitance
    return [part.transpose("frequency", ...).values for part in parts]


def loss(ratio):
    return -20 * np.log10(abs(ratio))


def one_row(z, y, length, source=50.0, load=50.0):
    """The textbook's chain matrix, over [frequency, length]."""
    gamma, surge = np.sqrt(z * y)[:, None], np.sqrt(z / y)[:, None]
    growth = np.exp(gamma * length)
    decay = 1 / growth
    cosh, sinh = (growth + decay) / 2, (growth - decay) / 2
    v, i = cosh * load + surge * sinh, sinh * (load / surge) + cosh
    drive = v + source * i
    far, near, impedance = load / drive, v / drive, v / i
    found = {"insertion_loss": loss(far * ((source + load) / load)), "return_loss": loss((v - source * i) / drive)}
    for name, value in (("input_impedance", impedance), ("near_voltage", near), ("far_voltage", far)):
        found |= {name: abs(value), f"{name}_phase": np.angle(value)}
    return found


def voltages(z, y, length, source, load):
    """Near and far over [frequency, length, row, col], from forward and backward waves. The ends are resistors."""
    squares, shapes = np.linalg.eig(z @ y)
    gamma = np.sqrt(squares)
    currents = np.linalg.solve(z, shapes * gamma[:, None])
    source, load = np.reshape(source, (-1, 1)), np.reshape(load, (-1, 1))
    reflection = np.linalg.solve(shapes + load * currents, load * currents - shapes)[:, None]
    decay, unit = np.exp(-gamma[:, None] * np.reshape(length, (-1, 1))), np.eye(z.shape[-1])
    returned = decay[..., None] * reflection * decay[..., None, :]
    sent = np.linalg.inv((shapes + source * currents)[:, None] + (shapes - source * currents)[:, None] @ returned)
    return shapes[:, None] @ (unit + returned) @ sent, (shapes[:, None] @ (unit + reflection)) @ (
        decay[..., None] * sent
    )


def several_rows(z, y, length):
    """All the outputs of four rows between 50 ohm."""
    near, far = voltages(z, y, length, 50.0, 50.0)
    own, others = near.diagonal(0, -2, -1), 1 - np.eye(4)
    found = {"insertion_loss": loss(2 * far.diagonal(0, -2, -1)), "return_loss": loss(2 * own - 1)}
    for name, value in (("input_impedance", 50 * own / (1 - own)), ("near_voltage", near), ("far_voltage", far)):
        found |= {name: abs(value), f"{name}_phase": np.angle(value)}
    across = {}
    for end, value in (("near", near), ("far", far)):
        across[end] = value[..., 0] - value[..., 1]
        found[f"{end}_crosstalk"] = loss(2 * np.linalg.norm(value * others, axis=-1))
        found[f"differential_{end}_crosstalk"] = loss(across[end][..., 2] - across[end][..., 3])
    found["differential_insertion_loss"] = loss(across["far"][..., 0] - across["far"][..., 1])
    found["conversion_loss"] = loss(across["far"][..., 0] + across["far"][..., 1])
    return found | {"differential_return_loss": loss(across["near"][..., 0] - across["near"][..., 1] - 1)}
