"""Cables with jackets, sheaths and an earth, against the same systems in NumPy and SciPy at the same tolerance."""

import numpy as np

import sweepcore as sc
from tests.benchmarks.harness import Case, best_time
from tests.benchmarks.sweeps import JACKET_THICKNESSES, twinax
from tests.models.multiwire import built_peer, plane_peer, twinax_peer
from tests.models.multiwire.test_built import sheathed
from tests.models.multiwire.test_cable import error

FREQUENCY = np.geomspace(1, 1e6, 200)
TREFOIL = [wire for x, y in ((0, -1156.13), (-38, -1221.95), (38, -1221.95)) for wire in sheathed(x, y)]
RADIO = np.geomspace(1e3, 1e9, 200)
PAIR = [{"x": x, "y": 1.1e-3, "radius": 6e-4} for x in (0, 2.2e-3)]
OVERHEAD = [{"x": x, "y": y, "radius": 0.012} for x, y in ((0, 8.5), (0.8, 8.5), (2.1, 8.5), (1.2, 7.3))]
# The fewest orders, in steps of a few, with which the peers meet 1e-9.
JACKET_ORDER, SHIELD_MODES, TREFOIL_ORDERS = 36, 90, [8, 18] * 3


def twinax_capacitance(threads):
    call = {"frequency": 1e8, **twinax(JACKET_THICKNESSES)}
    return sc.sweep("multiwire", call, ["capacitance", "conductance"], threads)


def twinax_by_peer(cable, order=JACKET_ORDER, modes=SHIELD_MODES):
    return built_peer.capacitance(cable["wires"], cable["shield_radius"], order, modes)


def general_twinax_seconds():
    cables = [twinax(thickness) for thickness in JACKET_THICKNESSES[::100]]
    return best_time(lambda: list(map(twinax_by_peer, cables))) / len(cables)


def symmetric_twinax_seconds():
    thicknesses = JACKET_THICKNESSES[::10]  # a batch that stays in the cache

    def run():
        return twinax_peer.capacitance(0.2e-3, thicknesses, 2.1 * (1 - 2e-4j), JACKET_ORDER, SHIELD_MODES)

    assert error(run()[0], twinax_by_peer(twinax(thicknesses[0]), 100, 400)) < 1e-9
    return best_time(run) / len(thicknesses)


def twinax_error(dataset):
    expected = [twinax_by_peer(twinax(thickness), 100, 400).real for thickness in JACKET_THICKNESSES[::333]]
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
    call = {"frequency": FREQUENCY, "wires": OVERHEAD, "earth_resistivity": 100}
    return sc.sweep("multiwire", call, ["resistance", "inductance"], threads)


def overhead_by_peer(order=2, step=0.25):
    """The earth as an endless sheet. `built_peer` would be 2e-5 off, since its earth meets only line currents."""
    return plane_peer.impedance(FREQUENCY, OVERHEAD, 1 / 100, np.inf, order, step=step)


def overhead_seconds():
    assert error(overhead_by_peer().real, overhead_by_peer(6, 0.05).real) < 1e-9
    return best_time(overhead_by_peer) / len(FREQUENCY)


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
        {"NumPy and SciPy": overhead_seconds},
        lambda ds: error(ds.resistance, overhead_by_peer(6, 0.05).real),
    ),
    Case(
        "multiwire, a twinax's C and G over 1,000 geometries",
        1000,
        twinax_capacitance,
        {"NumPy and SciPy": general_twinax_seconds, "NumPy with both mirrors": symmetric_twinax_seconds},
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
