"""Networks from closed forms, and a writer of every form of Touchstone file. Nothing here comes from sweepcore."""

import numpy as np

FREQUENCY = np.array([10e6, 20e6, 30e6, 40e6])
UNITS = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}


def gamma(frequency):
    """The propagation constant of the test's line, in 1/m."""
    return 0.02 * np.sqrt(frequency / 1e8) + 2j * np.pi * frequency / 2e8


def line_z(frequency=FREQUENCY, impedance=60, length=2, slower=1):
    """The impedance matrix of a uniform line."""
    angle = slower * gamma(frequency) * length
    own, mutual = impedance / np.tanh(angle), impedance / np.sinh(angle)
    return np.array([[own, mutual], [mutual, own]]).transpose(2, 0, 1)


def pair_z(frequency=FREQUENCY, length=2):
    """Two coupled lines by their even and odd modes. Ports 1 and 2 are near, and lead to ports 3 and 4."""
    even, odd = line_z(frequency, 58, length), line_z(frequency, 44, length, slower=1.002)
    return np.kron(even, [[1, 1], [1, 1]]) / 2 + np.kron(odd, [[1, -1], [-1, 1]]) / 2


def lopsided(z):
    """With a gyrator and a resistor of its own at each port, so that no two entries are alike."""
    rows, columns = np.indices(z.shape[1:])
    return z + 0.3 * (rows - columns) * (1 + rows + columns) + np.diag(np.arange(len(rows)))


def s_of(z, references=50):
    """For real references, one for all ports or one for each."""
    roots = np.sqrt(np.broadcast_to(references, z.shape[-1]))
    normalised = z / np.outer(roots, roots)
    identity = np.eye(len(roots))
    return (normalised - identity) @ np.linalg.inv(normalised + identity)


def in_kind(z, kind):
    if kind in "ZY":
        return z if kind == "Z" else np.linalg.inv(z)
    h = np.array([[np.linalg.det(z), z[:, 0, 1]], [-z[:, 1, 0], np.ones(len(z))]]) / z[:, 1, 1]
    return h.transpose(2, 0, 1) if kind == "H" else np.linalg.inv(h.transpose(2, 0, 1))


def in_modes(z, references, modes):
    """Z and the references of modes such as "D1,2", by the specification's voltages."""
    voltages = np.zeros((len(modes), len(modes)))
    for row, mode in enumerate(modes):
        ports = [int(port) - 1 for port in mode[1:].split(",")]
        voltages[row, ports] = {"S": [1], "D": [1, -1], "C": [0.5, 0.5]}[mode[0]]
    return voltages @ z @ voltages.T, np.square(voltages) @ references


def records(matrices, frequency=FREQUENCY, unit="MHz", form="RI", layout="21_12", pairs_a_line=4):
    """The data. `layout` is "Lower", "Upper", or the order of a two-port; larger ones go by rows."""
    count, lines = matrices.shape[-1], []
    for hertz, matrix in zip(frequency, matrices, strict=True):
        if layout in ("Lower", "Upper"):
            rows = [row[: index + 1] if layout == "Lower" else row[index:] for index, row in enumerate(matrix)]
        elif count == 2:
            rows = [matrix.T.ravel() if layout == "21_12" else matrix.ravel()]
        else:
            rows = matrix
        pieces = [row[start : start + pairs_a_line] for row in rows for start in range(0, len(row), pairs_a_line)]
        text = "\n".join(" ".join(_pair(value, form) for value in piece) for piece in pieces)
        lines.append(f"{hertz / UNITS[unit]:.12g} {text}\n")
    return "".join(lines)


def _pair(value, form):
    if form == "RI":
        return f"{value.real:.15e} {value.imag:.15e}"
    with np.errstate(divide="ignore"):
        magnitude = abs(value) if form == "MA" else 20 * np.log10(abs(value))
    return f"{magnitude:.15e} {np.angle(value, deg=True):.15e}"


def assert_holds(measured, s):
    """The dataset has the whole of S for waves from the near end: its voltages are those for 1 V behind the port."""
    count = s.shape[-1]
    rows = count if count % 2 else count // 2
    near = (measured.near_voltage * np.exp(1j * measured.near_voltage_phase)).values.reshape(-1, rows, rows)
    np.testing.assert_allclose(2 * near - np.eye(rows), s[:, :rows, :rows], atol=1e-9)
    if rows < count:
        far = (measured.far_voltage * np.exp(1j * measured.far_voltage_phase)).values.reshape(-1, rows, rows)
        np.testing.assert_allclose(2 * far, s[:, rows:, :rows], atol=1e-9)
        through = s[:, rows:, :rows].diagonal(axis1=1, axis2=2)
        np.testing.assert_allclose(measured.insertion_loss.values.ravel(), -20 * np.log10(abs(through)).ravel())
