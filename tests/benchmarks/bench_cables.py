"""Cables with jackets, sheaths and an earth, against the same systems in NumPy and SciPy at the same tolerance."""

import numpy as np

import sweepcore as sc
from tests.benchmarks.harness import Case, best_time
from tests.models.multiwire import built_peer, peer, plane_peer
from tests.models.multiwire.test_built import sheathed
from tests.models.multiwire.test_cable import error

THICKNESS = np.linspace(0.2e-3, 0.6e-3, 1000)
FREQUENCY = np.geomspace(1, 1e6, 200)
TREFOIL = [wire for x, y in ((0, -1156.13), (-38, -1221.95), (38, -1221.95)) for wire in sheathed(x, y)]
RADIO = np.geomspace(1e3, 1e9, 200)
PAIR = [{"x": x, "y": 1.1e-3, "radius": 6e-4} for x in (0, 2.2e-3)]
OVERHEAD = [{"x": x, "y": y, "radius": 0.012} for x, y in ((0, 8.5), (0.8, 8.5), (2.1, 8.5), (1.2, 7.3))]
# The fewest orders, in steps of a few, with which the peers meet 1e-9.
JACKET_ORDER, SHIELD_MODES, TREFOIL_ORDERS = 36, 90, [8, 18] * 3


def twinax(thickness):
    jacket = {"insulation_thickness": thickness, "insulation_eps_r": 2.1, "insulation_loss_tangent": 2e-4}
    wires = sc.row(2, radius=0.2e-3, **jacket)
    return {"wires": wires, "shield_radius": sc.enclosing_radius(wires), "shield_thickness": 25e-6}


def twinax_by_peer(cable, order=JACKET_ORDER, modes=SHIELD_MODES):
    return built_peer.capacitance(cable["wires"], cable["shield_radius"], order, modes), peer.impedance([1e8], **cable)


def twinax_peer():
    cables = [twinax(thickness) for thickness in THICKNESS[::100]]
    return best_time(lambda: list(map(twinax_by_peer, cables))) / len(cables)


def twinax_error(dataset):
    expected = [twinax_by_peer(twinax(thickness), 100, 400)[0].real for thickness in THICKNESS[::333]]
    return error(dataset.capacitance[::333], expected)


def trefoil_peer():
    one, several = (
        best_time(lambda step=step: built_peer.impedance(FREQUENCY[::step], TREFOIL, TREFOIL_ORDERS, 100))
        for step in (200, 20)
    )
    return (one + (several - one) * 199 / 9) / 200


def trefoil_error(dataset):
    return error(dataset.resistance[::40], built_peer.impedance(FREQUENCY[::40], TREFOIL, [24, 40] * 3, 100).real)


def on_a_sheet(threads):
    sheet = {"plane_conductivity": 3.5e7, "plane_thickness": 1e-3}
    return sc.sweep("multiwire", {"frequency": RADIO, "wires": PAIR, **sheet}, ["resistance", "inductance"], threads)


def overhead(threads):
    return sc.sweep("multiwire", {"frequency": FREQUENCY, "wires": OVERHEAD, "earth_resistivity": 100}, threads=threads)


CASES = [
    Case(
        "multiwire, a pair on a sheet at 200 frequencies",
        200,
        on_a_sheet,
        {
            "NumPy and SciPy": lambda: (
                best_time(lambda: plane_peer.impedance(RADIO, PAIR, 3.5e7, 1e-3, 8, step=0.2)) / 200
            )
        },
        lambda ds: error(ds.resistance, plane_peer.impedance(RADIO, PAIR, 3.5e7, 1e-3, 24, step=0.05).real),
    ),
    Case(
        "multiwire, an overhead line at 200 frequencies",
        200,
        overhead,
        {"NumPy and SciPy": lambda: best_time(lambda: built_peer.impedance(FREQUENCY, OVERHEAD, [2] * 4, 100)) / 200},
    ),
    Case(
        "multiwire, a twinax over 1,000 geometries",
        1000,
        lambda threads: sc.sweep("multiwire", {"frequency": 1e8, **twinax(THICKNESS)}, threads=threads),
        {"NumPy and SciPy": twinax_peer},
        twinax_error,
    ),
    Case(
        "multiwire, 3 buried sheathed cables at 200 frequencies",
        200,
        lambda threads: sc.sweep(
            "multiwire", {"frequency": FREQUENCY, "wires": TREFOIL, "earth_resistivity": 100}, threads=threads
        ),
        {"NumPy and SciPy": trefoil_peer},
        trefoil_error,
    ),
]
