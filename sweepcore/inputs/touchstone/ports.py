"""Which ports of a measured network lie at the cable's near end, and which far port each of them leads to."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from sweepcore.declaration.circuit import Pair
from sweepcore.errors import ParameterError, brief, warn
from sweepcore.inputs.touchstone.network import Network
from sweepcore.kernels.jit import Complexes, Floats

Path = tuple[int, int]  # a conductor's near port and its far one, from 0

_NAMED_PORT = re.compile(r"port\s*\[?\s*([0-9]{1,4})\s*\]?\s*[=:](.*)", re.IGNORECASE)
_END = re.compile(r"(?<![a-z])(near|far)(?:[ _-]?end)?(?![a-z])")
_HALVES = re.compile(r"near end: ports 1 to ([0-9]{1,4})\. far end: the rest", re.IGNORECASE)  # as we export it
_IN_A_PAIR = re.compile(r'.*" pair ([0-9]{1,2}) ([-+]) (?:near|far)')  # a port's name, as we export it
_TURNS_A_WINDOW = 2  # of the through path's phase, over which a Hann window cancels all that has its delay
_FEWEST_WINDOWS = 3
_CLEARLY_EARLIER = 30  # a ratio of powers


def port_order(network: Network, ports: Sequence[int] | None) -> list[int]:
    """The near ports and then the same conductors' far ones, from 0. An odd number of ports all count as near."""
    if ports is not None:
        return _as_given(ports, network.ports)
    in_order = list(range(network.ports))
    if network.ports % 2:
        return in_order
    if stated := _as_stated(network):
        return stated
    paths = _oriented(network, _through_paths(network.s))
    order = [near for near, _ in paths] + [far for _, far in paths]
    # Where the file's own pairs take in all the ports, they leave nothing to doubt.
    if order != in_order and 2 * len(network.pairs) < network.ports:
        _tell_of_order(network, paths, order)
    return order


def stated_pairs(network: Network, near_ports: list[int]) -> list[Pair]:
    """The pairs that the ports' names give, as places among the near ports. They end at the first that is not whole."""
    rows: dict[tuple[int, str], int] = {}
    for comment in network.comments:
        port = _NAMED_PORT.fullmatch(comment)
        if port and int(port[1]) - 1 in near_ports and (member := _IN_A_PAIR.fullmatch(port[2])):
            rows[int(member[1]), member[2]] = near_ports.index(int(port[1]) - 1)
    pairs: list[Pair] = []
    for number in itertools.count(1):
        if (number, "+") not in rows or (number, "-") not in rows:
            break
        pairs.append((rows[number, "+"], rows[number, "-"]))
    return pairs


def _as_given(ports: Sequence[int], count: int) -> list[int]:
    listed = list(ports) if isinstance(ports, list | tuple | range | np.ndarray) and np.iterable(ports) else []
    are_ports = all(np.isscalar(port) and port in range(1, count + 1) for port in listed)
    if not listed or not are_ports or len(set(listed)) < len(listed):
        raise ParameterError(f"ports = {brief(ports)} must list different ports from 1 to {count}")
    return [int(port) - 1 for port in listed]


def _as_stated(network: Network) -> list[int]:
    """The order that the comments give, if any. Ports' names come first, since they move when ports are renumbered."""
    ends: dict[str, dict[int, str]] = {"near": {}, "far": {}}  # the conductor's name at each port of that end
    for comment in network.comments:
        port = _NAMED_PORT.fullmatch(comment)
        name = port[2].lower() if port else ""
        if port and (mentions := list(_END.finditer(name))):
            end = mentions[-1]  # a conductor's own name may hold such a word too
            ends[end[1]][int(port[1]) - 1] = (name[: end.start()] + name[end.end() :]).strip()
    near, far = sorted(ends["near"]), sorted(ends["far"])
    if len(near) == len(far) and sorted(near + far) == list(range(network.ports)):
        far_port_of = {name: port for port, name in ends["far"].items()}
        if len(far_port_of) == len(far) and far_port_of.keys() == set(ends["near"].values()):
            return near + [far_port_of[ends["near"][port]] for port in near]
        return near + _strongest_partners(network.s, near, far)
    for comment in network.comments:
        if (halves := _HALVES.fullmatch(comment)) and 2 * int(halves[1]) == network.ports:
            return list(range(network.ports))
    return []


def _strengths(s: Complexes) -> Floats:
    """The power that passes between each two ports. Low frequencies count most, since crosstalk is weakest there."""
    weights = 1 / np.arange(1, len(s) + 1) ** 2
    power = np.einsum("f,fij->ij", weights, np.nan_to_num(np.minimum(abs(s), 1) ** 2))
    return np.asarray(np.maximum(power, power.T))


def _strongest_partners(s: Complexes, near: list[int], far: list[int]) -> list[int]:
    from scipy.optimize import linear_sum_assignment

    _, partners = linear_sum_assignment(_strengths(s)[np.ix_(near, far)], maximize=True)
    return [far[partner] for partner in partners]


def _through_paths(s: Complexes) -> list[Path]:
    """Each port with one other, the strongest links first. Of links that are as strong, the usual order's is taken."""
    count, strengths = s.shape[-1], _strengths(s)
    links = [(one, other) for one in range(count) for other in range(one + 1, count)]
    links.sort(key=lambda link: (-strengths[link], link[1] - link[0] != count // 2))
    paths: list[Path] = []
    taken: set[int] = set()
    for link in links:
        if taken.isdisjoint(link):
            paths.append(link)
            taken.update(link)
    return sorted(paths)


def _oriented(network: Network, paths: list[Path]) -> list[Path]:
    """The paths from their near ends, with the two conductors of each pair that the file states side by side."""
    other_end = dict(paths) | {far: near for near, far in paths}
    pair_of = {port: pair for pair in network.pairs for port in pair if other_end[port] not in pair}
    near_ports: list[int] = []
    for lower, higher in sorted(paths, key=lambda path: path[0] not in pair_of):
        if lower in near_ports or higher in near_ports:
            continue
        near = higher if _is_reversed(network.s, (lower, higher), near_ports) else lower
        near_ports += [port for port in pair_of.get(near, [near]) if {port, other_end[port]}.isdisjoint(near_ports)]
    return [(near, other_end[near]) for near in near_ports]


def _is_reversed(s: Complexes, path: Path, near_ports: list[int]) -> bool:
    """Whether the higher port is the near one: only that port was driven, or the near ports' waves reach it first."""
    lower, higher = path
    through, back = s[:, higher, lower], s[:, lower, higher]
    if np.isnan(through[0]) != np.isnan(back[0]):
        return bool(np.isnan(through[0]))
    if not near_ports:
        return False
    at_lower, at_higher = (_early_power(s[:, port, near_ports], through) for port in path)
    return at_higher > _CLEARLY_EARLIER * at_lower


def _early_power(crosstalk: Complexes, through: Complexes) -> float:
    """The power in `crosstalk[frequency, port]` that comes well before the through path's delay, as only NEXT can.

    It is 0 if the frequencies are too few or too far apart to tell.
    """
    steps = -np.angle(through[1:] * through[:-1].conj()) / (2 * np.pi)
    is_followed = np.logical_and.accumulate(abs(steps) < 0.25)
    steps = steps[is_followed]
    position = np.maximum(np.cumsum(steps), 0) / _TURNS_A_WINDOW
    windows = int(position.max(initial=0))
    if windows < _FEWEST_WINDOWS:
        return 0.0
    weights = steps * np.sin(np.pi * position) ** 2
    means = np.zeros((windows + 1, crosstalk.shape[1]), complex)
    np.add.at(means, position.astype(int), weights[:, None] * np.nan_to_num(crosstalk[1:][is_followed]))
    return float(np.square(abs(means[:windows])).sum())  # the last window is not whole


def _tell_of_order(network: Network, paths: list[Path], order: list[int]) -> None:
    near = [port + 1 for port, _ in paths]
    if len(paths) == 1:
        reading = "only port 2 was driven, so it is read as the near end"
    else:
        links = ", ".join(f"{one + 1} to {other + 1}" for one, other in paths)
        which = "the odd ports" if near == list(range(1, network.ports, 2)) else f"ports {', '.join(map(str, near))}"
        reading = f"the strongest paths lead from port {links}, so {which} are read as the near end"
    warn(f"{network.path}: {reading}; give ports={[port + 1 for port in order]} to confirm that")
