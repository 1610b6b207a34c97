"""Finding a cable's two ends among a file's ports."""

import itertools

import numpy as np
import pytest

import sweepcore as sc
from tests.inputs.touchstone.networks import FREQUENCY, assert_holds, in_modes, lopsided, pair_z, records, s_of

pytestmark = pytest.mark.filterwarnings("error")
OPTIONS = "# MHz S RI R 50\n"
S = s_of(lopsided(pair_z()))


def wired(s, ports):
    """The network with its own ports at these places of the analyser, from 1."""
    order = np.argsort(ports)
    return s[:, order][:, :, order]


def test_the_usual_order_needs_no_word(read):
    assert_holds(read(OPTIONS + records(S), "a.s4p"), S)


@pytest.mark.parametrize("others", list(itertools.permutations([2, 3, 4]))[1:])
def test_any_order_of_a_wide_sweep_is_found(others, read):
    """Near-end crosstalk comes at once, which tells the second conductor's two ends apart."""
    frequency = np.linspace(1e7, 1e9, 100)
    s, ports = s_of(lopsided(pair_z(frequency)) / 10 + 0.9 * pair_z(frequency)), [1, *others]
    with pytest.warns(sc.InputWarning, match=rf"give ports=\[1, {ports[1]}, {ports[2]}, {ports[3]}\]"):
        assert_holds(read(OPTIONS + records(wired(s, ports), frequency), "a.s4p"), s)


def test_in_a_narrow_sweep_the_lower_port_of_each_path_is_near(read):
    text = OPTIONS + records(wired(S, [1, 2, 4, 3]))
    with pytest.warns(sc.InputWarning, match="from port 1 to 4, 2 to 3"):
        assert_holds(read(text, "a.s4p"), S)
    assert_holds(read(text, "a.s4p", ports=[1, 2, 4, 3]), S)


def test_noise_does_not_turn_a_conductor_round(read):
    frequency, random = np.linspace(1e7, 1e9, 100), np.random.default_rng(1)
    for _ in range(10):
        s = 1e-4 * random.normal(size=(100, 4, 4, 2)) @ [1, 1j]
        s += np.exp(-2j * np.pi * frequency / 2.5e8)[:, None, None] * np.roll(np.eye(4), 2, axis=0)
        assert_holds(read(OPTIONS + records(s, frequency), "a.s4p"), s)


@pytest.mark.parametrize(
    "names",
    [
        ['Port[1] = "far wire" far', 'Port[2] = "b" near', 'Port[3] = "b" far', 'Port[4] = "far wire" near'],
        ["Port 1: J2_FAR_END", "Port 2: J3_NEAR_END", "Port 3: J4_FAR_END", "Port 4: J1_NEAR_END"],
    ],
)
def test_named_ports_are_believed(names, read):
    comments = "".join(f"! {comment}\n" for comment in ["Near end: ports 1 to 2. Far end: the rest", *names])
    assert_holds(read(comments + OPTIONS + records(wired(S, [2, 4, 3, 1])), "a.s4p"), S)


def test_the_pairs_of_a_mixed_mode_file_are_its_ends(read):
    modes = ["D1,4", "D3,2", "C1,4", "C3,2"]
    s = s_of(*in_modes(wired(lopsided(pair_z()), [1, 4, 3, 2]), np.full(4, 50), modes))
    text = f"[Version] 2.0\n{OPTIONS}[Number of Ports] 4\n[Mixed-Mode Order] {' '.join(modes)}\n{records(s)}[End]"
    measured = read(text, "a.ts")
    assert_holds(measured, S)
    for name, row in (("differential_return_loss", 0), ("differential_insertion_loss", 1), ("conversion_loss", 3)):
        np.testing.assert_allclose(measured[name], -20 * np.log10(abs(s[:, row, 0])))


def test_one_conductor_of_several(read):
    assert_holds(read(OPTIONS + records(S, FREQUENCY), "a.s4p", ports=np.array([4, 2])), S[:, [3, 1]][:, :, [3, 1]])


@pytest.mark.parametrize("ports", [[], [1, 1], [0, 1], [1, 5], [1.5], "12", 2, [[1, 2], [3, 4]]])
def test_ports_that_the_file_lacks(ports, read):
    with pytest.raises(sc.ParameterError, match="different ports from 1 to 4"):
        read(OPTIONS + records(S), "a.s4p", ports=ports)
