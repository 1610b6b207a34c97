"""A length of cable. The peers are given the values per metre, and we are charged for working them out."""

from functools import cache

import numpy as np

import sweepcore as sc
from tests.benchmarks.bench_multiwire import four_core
from tests.benchmarks.harness import Case, best_time
from tests.models.lines import peer

COAX = {"inner_radius": 4.5e-4, "shield_radius": 1.475e-3, "shield_thickness": 2e-4, "eps_r": "PE"}


def case(name, model, cable, count, by_numpy, usual=()):
    frequency, length = np.geomspace(1e5, 1e9, count), np.linspace(0.1, 30, count)

    @cache
    def given():
        return peer.per_metre(sc.sweep(model, {"frequency": frequency, **cable()}))

    def run(threads):
        return sc.sweep(model, {"frequency": frequency, "length": length, **cable()}, threads=threads)

    def error(ds):
        return abs(ds.insertion_loss.values / by_numpy(*given(), length)["insertion_loss"] - 1).max()

    peers = {label: lambda other=other: other(frequency, *given(), length) for label, other in dict(usual).items()}
    peers["NumPy"] = lambda: best_time(lambda: by_numpy(*given(), length)) / count**2
    return Case(f"{name}, {count:,} frequencies × {count:,} lengths", count**2, run, peers, error)


def by_scikit_rf(frequency, z, y, length):
    import skrf
    from skrf.media import DefinedGammaZ0

    medium = DefinedGammaZ0(skrf.Frequency.from_f(frequency, unit="Hz"), 50, np.sqrt(z / y), gamma=np.sqrt(z * y))
    return best_time(lambda: [medium.line(each, "m").s_db for each in length[::100]]) / (
        len(frequency) * len(length[::100])
    )


def ribbon_case(count):
    """Two signals between three ground wires. The peer solves the two further ground wires as shorted rows."""
    frequency, length = np.geomspace(1e5, 1e9, count), np.linspace(0.1, 30, count)
    ohms = [50, 0, 50, 0]

    def cable(*phases):
        jacket = {"insulation_thickness": 3e-4, "insulation_eps_r": "PE"}
        return {"frequency": frequency, "wires": sc.row(5, 1.27e-3, 2e-4, phase=phases, **jacket)}

    @cache
    def given():
        return peer.per_metre(sc.multiwire(**cable("ground", "a", "guard", "b", "edge")))

    def by_numpy():
        return abs(peer.voltages(*given(), length, ohms, ohms)[1][..., ::2, ::2])

    def run(threads):
        call = cable("ground", "a", "ground", "b", "ground") | {"length": length}
        return sc.sweep("multiwire", call, "far_voltage", threads=threads)

    name = f"ribbon with 3 ground wires, {count:,} frequencies × {count:,} lengths"
    peers = {"NumPy": lambda: best_time(by_numpy) / count**2}
    return Case(name, count**2, run, peers, lambda ds: abs(ds.far_voltage.values - by_numpy()).max())


CASES = [
    case("coax", "coax", lambda: COAX, 1000, peer.one_row, {"scikit-rf": by_scikit_rf}),
    case("multiwire of 4 rows", "multiwire", cache(four_core), 200, peer.several_rows),
    ribbon_case(200),
]
