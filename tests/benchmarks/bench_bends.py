"""Bent cables against Chen's eq. 21 by SciPy's quad and in Numba, and against the volume integral in NumPy."""

import math

import numba
import numpy as np
from scipy.integrate import quad

import sweepcore as sc
from sweepcore.kernels.bends import arc_table, disc_rules
from tests.benchmarks.harness import Case, best_time
from tests.benchmarks.sweeps import BENDS, BY_VOLUME, THICK_COAX, THICK_PAIR, bent_designs
from tests.models.bends import volume_reference
from tests.models.bends.chen_reference import eq21

VOLUME_ERROR = 2e-5  # what our rules hold for such cables, and so what the peer must reach


def quad_point(angle, length, spacing):
    own = quad(lambda x: math.log(math.tan(x / 4)), 0, angle)[0]
    offset = (spacing * angle / length) ** 2
    mutual = quad(lambda x: (angle - x) * math.cos(x) / math.sqrt(2 - 2 * math.cos(x) + offset), 0, angle)[0]
    ends = math.asinh(length / spacing) + (spacing - math.hypot(length, spacing)) / length
    return 4e-7 * length * ((4 * math.sin(angle / 2) + own - mutual) / angle + ends + math.log(4 / angle) - 1)


def quad_seconds():
    sample = list(zip(*(values.values[:500].tolist() for values in bent_designs().values()), strict=True))
    return best_time(lambda: [quad_point(*point) for point in sample], 0.3) / len(sample)


def error(dataset):
    points = [dataset.isel({dim: (37 * k + 11 * len(dim)) % 100 for dim in dataset.dims}) for k in range(6)]
    return max(abs(p.delta_inductance.item() / eq21(*(p[name].item() for name in BENDS)) - 1) for p in points)


@numba.njit(parallel=True, fastmath=True)
def plain_loop(angles, lengths, spacings, nodes, weights):
    """Eq. 21 without its cancelling terms, at [angle, cable], with the sines taken once for each angle."""
    changes = np.empty((len(angles), lengths.shape[1]))
    for i in numba.prange(len(angles)):
        sines = np.sin(angles[i] * nodes / 2)
        chords, cosines, row = 2 / angles[i] * sines, 1 - 2 * sines * sines, i % len(lengths)
        for j in range(lengths.shape[1]):
            square, total = (spacings[row, j] / lengths[row, j]) ** 2, 0.0
            for k in range(len(nodes)):
                s, c = nodes[k], chords[k]
                straight, bent = math.sqrt(s * s + square), math.sqrt(c * c + square)
                total += weights[k] * (cosines[k] / (c * bent * (c + bent)) - 1 / (s * straight * (s + straight)))
            changes[i, j] = 4e-7 * lengths[row, j] * square * total
    return changes


def loop_seconds(is_grid):
    """96 graded Gauss nodes, which reach 1e-8 on these cables."""
    nodes, weights = volume_reference.along_the_cable(12)
    angles, *cables = (each.values[:50_000] for each in bent_designs().values())
    cables = [each[:, None].copy() for each in cables]
    if is_grid:
        angles, cables = (
            BENDS["angle"],
            [each.reshape(1, -1) for each in np.meshgrid(BENDS["length"], BENDS["spacing"])],
        )
    changes = plain_loop(angles, *cables, nodes, weights * (1 - nodes))
    assert math.isclose(changes[-1, -1], eq21(angles[-1], cables[0][-1, -1], cables[1][-1, -1]), rel_tol=1e-8)
    return best_time(lambda: plain_loop(angles, *cables, nodes, weights * (1 - nodes))) / changes.size


def afresh(model, parameters):
    """A sweep that starts with an empty table, as the first one of a process does."""

    def run(threads):
        arc_table._SPARE.clear()
        return sc.sweep(model, parameters(), threads=threads)

    return run


def line_current_case(name, parameters, is_grid=True):
    peers = {"eq. 21 by quad": quad_seconds, "a parallel Numba loop": lambda: loop_seconds(is_grid)}
    return Case(f"bent_pair, {name}", 10**6, afresh("bent_pair", parameters), peers, error)


def from_disc_rule(rule, radius, apart):
    first, second, height = radius * rule[:3]
    return first, second, np.hypot(first - second, height + apart), rule[3]


def short_pair_terms(spacing, wire_radius):
    """The peer is given our own short rules over the cross-section."""
    own = from_disc_rule(disc_rules.within_a_wire(), wire_radius, 0)
    return [(2, own), (-2, from_disc_rule(disc_rules.between_wires(), wire_radius, spacing))]


def short_coax_terms(inner_radius, **shield):
    own = from_disc_rule(disc_rules.within_a_wire(), inner_radius, 0)
    return [(1, own), *volume_reference.coax_terms(inner_radius, **shield, nodes=(4, 18, 6))[1:]]


def volume_case(model, cable, fine_terms, short_terms):
    sample = [(BY_VOLUME["angle"][k], BY_VOLUME["length"][k // 2]) for k in (19, 1, 10, 5)]
    sample.append((BY_VOLUME["angle"][-1], BY_VOLUME["length"][0]))

    def integrate(terms, order):
        along = volume_reference.along_the_cable(order)
        return np.array([volume_reference.loop_change(angle, length, terms, along) for angle, length in sample])

    def volume_error(dataset):
        computed = [dataset.delta_inductance.sel(angle=angle, length=length) for angle, length in sample]
        return abs(computed / integrate(fine_terms(**cable), 12) - 1).max()

    def numpy_seconds():
        terms, expected = short_terms(**cable), integrate(fine_terms(**cable), 12)
        errors = {order: abs(integrate(terms, order) / expected - 1).max() for order in range(2, 9)}
        order = min(order for order, missed_by in errors.items() if missed_by <= VOLUME_ERROR)
        return best_time(lambda: integrate(terms, order), 0.3) / len(sample)

    run = afresh(model, lambda: BY_VOLUME | cable)
    return Case(f"{model} by volume, 20 × 10", 200, run, {"the same integral in NumPy": numpy_seconds}, volume_error)


CASES = [
    line_current_case("100 × 100 × 100", lambda: BENDS),
    line_current_case("the axes reversed", lambda: dict(reversed(BENDS.items()))),
    line_current_case("1e6 unrelated designs", bent_designs, is_grid=False),
    volume_case("bent_pair", THICK_PAIR, volume_reference.pair_terms, short_pair_terms),
    volume_case("bent_coax", THICK_COAX, volume_reference.coax_terms, short_coax_terms),
]
