"""Coils and routes against a vectorised Neumann sum with just enough segments to reach 1e-4."""

import functools
import math

import numpy as np

import sweepcore as sc
from tests.benchmarks.harness import Case, best_time
from tests.models.bends import neumann

COIL = {"length": 9.425, "coil_radius": 0.075, "pitch": 0.006, "spacing": 0.003, "wire_radius": 0.0005}
# Stacked and short, which suits the sum: where a corner stretches a wire, it converges only as 1/segments.
SERPENTINE = [{"x": 0.8 * ((k + 1) // 2 % 2), "y": 0.15 * (k // 2)} for k in range(12)]
ROUTE = {"points": SERPENTINE, "bend_radius": 0.05, "spacing": 0.01}
CABLES = {"coiled_pair": (neumann.coil, COIL), "routed_pair": (neumann.route, ROUTE)}


@functools.cache
def segments(model):
    """The fewest with which the sum reaches 1e-4."""
    build, parameters = CABLES[model]
    cable, exact = build(**parameters), sc.sweep(model, parameters).delta_inductance.item()
    counts = (round(500 * 1.15**step) for step in range(25))
    return next(count for count in counts if math.isclose(neumann.by_sum(cable, count), exact, rel_tol=1e-4))


@functools.cache
def peer_seconds(model):
    build, parameters = CABLES[model]
    cable, count = build(**parameters), segments(model)
    return best_time(lambda: neumann.by_sum(cable, count))


@functools.cache
def reference(model):
    """The sum, extrapolated from two numbers of segments. It is still coarser than we are."""
    build, parameters = CABLES[model]
    coarse, fine = (neumann.by_sum(build(**parameters), factor * segments(model)) for factor in (1, 2))
    return (4 * fine - coarse) / 3


def case(name, model, count):
    parameters = CABLES[model][1]
    swept = {"spacing": parameters["spacing"] * np.linspace(1, 0.9, count)} if count > 1 else {}

    def run(threads):
        return sc.sweep(model, parameters | swept, threads=threads)

    def error(ds):
        return abs(ds.delta_inductance.values.flat[0] / reference(model) - 1)

    return Case(name, count, run, {"Neumann sum to 1e-4, NumPy": functools.partial(peer_seconds, model)}, error)


CASES = [
    case("coiled_pair, 20 turns, one call", "coiled_pair", 1),
    case("coiled_pair, 20 turns, 1,000 spacings", "coiled_pair", 1000),
    case("routed_pair, 10 corners, one call", "routed_pair", 1),
    case("routed_pair, 10 corners, 100 spacings", "routed_pair", 100),
]
