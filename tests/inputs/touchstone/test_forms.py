"""Every form that the specification allows, and those that instruments write besides."""

import numpy as np
import pytest
import skrf
from hypothesis import given, settings
from hypothesis import strategies as st

import sweepcore as sc
from tests.inputs.touchstone import networks
from tests.inputs.touchstone.networks import FREQUENCY, assert_holds, gamma, line_z, lopsided, records, s_of

pytestmark = pytest.mark.filterwarnings("error")
OPTIONS = "# MHz S RI R 50\n"
S = s_of(lopsided(line_z()))
PLAIN = OPTIONS + records(S)
DEFAULTS = ("GHz", "S", "MA", "R 50")
MODES = {2: ["C1,2", "D2,1"], 3: ["S2", "D3,1", "C3,1"], 4: ["D1,2", "D3,4", "C1,2", "C3,4"]}


@settings(max_examples=80)
@given(st.data())
def test_one_network_in_every_legal_form(read, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    count, version = pick(1, 2, 2, 3, 4, 6), pick(1, 2)
    unit, form = pick(*networks.UNITS), pick("RI", "MA", "DB")
    layout = pick("21_12", "12_21", "Lower", "Upper") if version == 2 else "21_12"
    is_triangle = layout in ("Lower", "Upper")
    kind = pick(*"SYZHG") if count == 2 and not is_triangle else pick(*"SYZ")
    modes = pick(None, MODES.get(count)) if version == 2 and kind in "SYZ" else None
    references = pick(np.full(count, 50.0), np.full(count, 75.0), 40.0 + 10 * np.arange(count) * (modes is None))

    z = np.kron(line_z(), np.eye(3) + 0.1)[:, :count, :count]
    z = z if is_triangle else lopsided(z)
    held, held_references = networks.in_modes(z, references, modes) if modes else (z, references)
    if kind == "S":
        matrices = s_of(held, held_references)
    else:
        scale = np.sqrt(np.outer(references, references)) if version == 1 else 1
        matrices = networks.in_kind(held / scale, kind)

    listed = [f"{ohm:g}" for ohm in references]
    reference = " ".join(listed[:1] if len(set(listed)) == 1 else listed) if version == 1 else "13"
    options = [option for option in (unit, kind, form, f"R {reference}") if option not in pick((), DEFAULTS)]
    text = f"! a remark\n# {' '.join(data.draw(st.permutations(options)))}\n"
    body = records(matrices, FREQUENCY, unit, form, layout, pairs_a_line=4 if version == 1 else pick(1, 4, 99))
    noise = "1e-9 0.7 0.64 69 0.38\n2e-9 2.7 0.46 -33 0.4\n" if count == 2 and pick(False, True) else ""
    if version == 1:
        text += body + noise
    else:
        keywords = ["[Number of Frequencies] 4", pick(" ", "\n", " ! ohm\n").join(["[Reference]", *listed])]
        keywords += [f"[Matrix Format] {layout}" if is_triangle else pick("", "[Matrix Format] Full")]
        keywords += [f"[Two-Port Data Order] {pick('21_12', '12_21') if is_triangle else layout}"] * (count == 2)
        keywords += ["[Mixed-Mode Order] " + pick(" ", "\n").join(modes)] if modes else []
        keywords += ["[Number of Noise Frequencies] 2"] if noise else []
        keywords += [pick("", "[Begin Information]\n[Anything] 1 2\n3\n[End Information]")]
        head = "\n".join(data.draw(st.permutations(keywords)))
        noise = noise and f"[Noise Data]\n{noise}"
        text = f"[Version] {pick('2.0', '2.1')}\n{text}[Number of Ports] {count}\n{head}\n"
        text += f"[Network Data]\n{body}{noise}[End]\n"
    text = pick(str, str.upper, str.lower)(text).replace(" ", pick(" ", "\t", "   "))
    text = text.replace("\n", pick("\n", "\r\n", "\r", " ! remark\n\n  "))

    name = pick(f"a.s{count}p", f"a.S{count}P", "a.ts")
    for ports in (np.arange(count), np.arange(count)[::-1]):
        measured = read(text, name, ports=(ports + 1).tolist())
        assert_holds(measured, s_of(z, references[0])[:, ports][:, :, ports])
    assert measured.frequency.values.tolist() == FREQUENCY.tolist()
    assert measured.source_resistance == references[0]


def test_the_tests_own_files_agree_with_scikit_rf(tmp_path):
    for name, s in (("a.s2p", S), ("a.s4p", s_of(lopsided(networks.pair_z())))):
        (tmp_path / name).write_text("# GHz S DB R 50\n" + records(s, unit="GHz", form="DB"))
        np.testing.assert_allclose(skrf.Network(str(tmp_path / name)).s, s, atol=1e-12)


@pytest.mark.parametrize(
    "content",
    [
        "  #  MHZ\tS  RI  R  50.0 ! the options\n" + records(S),
        "#MHz RI R50\n" + records(S),
        "# MHz S RI R (50+0j)\n" + records(S),
        "# MHz S RI R 50 Ohm\n" + records(S),
        "# MHz S RI R\n" + records(S),
        OPTIONS + "# freq S11 S21 S12 S22\n" + OPTIONS + records(S),
        "! Port impedance 50 ohm\n! Gamma is left out\n" + PLAIN + "! Port impedance 50\n",
        "# MHz S RI R 50,00\n" + records(S).replace(".", ","),
        OPTIONS + records(S).replace(".", ",").replace(" ", ";"),
        OPTIONS + records(S).replace(" ", ", "),
        OPTIONS + records(S).replace(" ", ","),
        OPTIONS + records(S).replace("e", "D"),
        OPTIONS + records(S, pairs_a_line=2),
        PLAIN.rstrip() + "\x1a",
        PLAIN.encode("utf-16"),
        "! Кабель измерен\n".encode("cp1251") + PLAIN.encode(),
        b"\xef\xbb\xbf! 23 \xb0C\n" + PLAIN.encode(),
    ],
    ids=lambda content: repr(content[:30]),
)
def test_files_as_instruments_write_them(content, read):
    assert_holds(read(content), S)


def test_a_frequency_is_the_number_that_was_written(read):
    assert read("# GHz\n1.001 0.5 0\n", "a.s1p").frequency == 1.001e9 != 1.001 * 1e9


def test_nothing_at_all_may_be_written_as_minus_infinite_decibels(read):
    assert read("# DB\n1 -inf 0\n2 -6 0\n", "a.s1p").return_loss.values == pytest.approx([np.inf, 6])


@pytest.mark.parametrize("filler", [0, 1, 1e-10, np.nan])
def test_a_direction_that_was_not_measured(filler, read):
    """FieldFox analysers fill in 0 dB at 0°, and others 0 or -200 dB."""
    forward = s_of(line_z())
    forward[:, :, 1] = filler
    np.testing.assert_allclose(read(OPTIONS + records(forward), length=2).attenuation, gamma(FREQUENCY).real)
    with pytest.warns(sc.InputWarning, match=r"only port 2 was driven.*ports=\[2, 1\]"):
        backward = read(OPTIONS + records(forward[:, ::-1, ::-1]), length=2)
    np.testing.assert_allclose(backward.phase_velocity, 2e8)


def test_an_instrument_that_copies_s21_and_leaves_s22_empty(read):
    s = s_of(line_z())
    s[:, 1, 1] = 0
    np.testing.assert_allclose(read(OPTIONS + records(s), length=2).attenuation, gamma(FREQUENCY).real)


@pytest.mark.parametrize("filler", [0, 1])
def test_a_transmission_that_was_not_measured_is_no_loss(filler, read):
    s = np.full_like(S, filler)
    s[:, 0, 0] = S[:, 0, 0]
    with pytest.warns(sc.InputWarning, match="only a filler for S2,1"):
        measured = read(OPTIONS + records(s), length=2)
    assert measured.insertion_loss.isnull().all()
    assert measured.attenuation.isnull().all()
    np.testing.assert_allclose(measured.return_loss, -20 * np.log10(abs(S[:, 0, 0])))


def test_an_ideal_connection_has_no_fillers(read):
    assert read("# RI\n1 0 0 1 0 1 0 0 0\n2 0 0 1 0 1 0 0 0\n").insertion_loss.values.tolist() == [0, 0]


@pytest.mark.parametrize("is_whole_matrix", [False, True])
def test_a_solvers_own_port_impedances(is_whole_matrix, read):
    """A line in its own complex impedance reflects nothing."""
    impedances = 60 - 2e8j / FREQUENCY
    text = "!Data is not renormalized\n# MHz S RI\n"
    for frequency, z in zip(FREQUENCY, impedances, strict=True):
        text += records(np.exp(-2 * gamma(frequency)) * np.array([[[0, 1], [1, 0]]]), [frequency])
        between = "0 0\n! 0 0" if is_whole_matrix else ""
        text += f"! Gamma ! 0 1\n! 0 1\n! Port Impedance{z.real} {z.imag} {between} {z.real} {z.imag}\n\n"
    measured = read(text, length=2)
    assert_holds(measured, s_of(line_z(impedance=impedances), 60))
    np.testing.assert_allclose(measured.attenuation, gamma(FREQUENCY).real)


@pytest.mark.parametrize("definition", ["power", "pseudo", "traveling"])
def test_complex_references_as_scikit_rf_writes_them(definition, tmp_path):
    network = skrf.Network(f=FREQUENCY, f_unit="Hz", s=S, z0=50, s_def=definition)
    network.renormalize(np.tile([50 - 20j, 30 + 5j], (4, 1)))
    network.write_touchstone(str(tmp_path / "a"), write_z0=True)
    assert_holds(sc.read_touchstone(tmp_path / "a.s2p"), S)


@pytest.mark.parametrize(
    ("name", "content", "doubt"),
    [
        ("a.s1p", PLAIN, r"line 2: each frequency has 9 numbers.*name it \.s2p"),
        ("a.s2p", records(S, unit="GHz", form="MA"), "line 1: no option line"),
        ("a.s2p", PLAIN + "# GHz S MA\n", "line 6: this option line differs from that in line 1"),
        ("a.s2p", PLAIN + records(S[:1], FREQUENCY[-1:]), "line 6: this frequency is repeated"),
        ("a.s2p", "! Data is not renormalized\n" + PLAIN, "does not give the ports' impedances"),
        ("a.ts", f"[Version] 2.0\n[Number of Ports] 2\n{PLAIN}", r"\[Two-Port Data Order\] is missing"),
        ("a.ts", f"[Version] 2.0\n[Two-Port Data Order] 21_12\n{PLAIN.rstrip()}", "may be cut short"),
    ],
    ids=lambda value: value[:30],
)
def test_a_doubtful_file_is_read_with_a_warning(name, content, doubt, read):
    with pytest.warns(sc.InputWarning, match=doubt):
        assert_holds(read(content, name), S)


def test_decibels_that_are_declared_as_magnitudes(read):
    with pytest.warns(sc.InputWarning, match="line 2: a magnitude is below 0"):
        read("# MHz S MA R 50\n" + records(S, form="DB"))


def test_three_lines_of_one_port_are_no_two_port(read):
    with pytest.warns(sc.InputWarning, match=r"name it \.s1p"):
        assert read("# RI\n1 0.1 0\n2 0.1 0\n3 0.1 0\n").return_loss.values == pytest.approx([20, 20, 20])
