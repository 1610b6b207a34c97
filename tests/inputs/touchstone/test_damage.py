"""A damaged file is refused, and the message gives its line."""

import pickle
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweepcore as sc
from tests.inputs.touchstone.networks import line_z, lopsided, pair_z, records, s_of

OPTIONS = "# MHz S RI R 50\n"
ROW = " 0.1 0 0.9 -0.3 0.8 -0.3 0.2 0\n"
TWO = f"[Version] 2.0\n{OPTIONS}[Number of Ports] 2\n[Two-Port Data Order] 21_12\n"
FOUR_PORTS = (OPTIONS + records(s_of(pair_z()))).splitlines(keepends=True)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.s2p", "", "line 1: the file ends, and has had no data"),
        ("a.s2p", f"{OPTIONS}1 0 0 1\n", "line 2: the data end, and the last frequency has only 4 numbers"),
        ("a.s2p", f"{OPTIONS}1{ROW}\n2 0.1 0 0.9 0\n", "line 4: the data end"),
        ("a.s2p", f"{OPTIONS}1{ROW}2 0{ROW}3{ROW}", "line 3: this frequency has too few or too many"),
        ("a.s2p", f"{OPTIONS}1{ROW}{ROW}3{ROW}", "line 3: this frequency has too few or too many"),
        ("a.s4p", "".join([*FOUR_PORTS[:7], "0 0\n", *FOUR_PORTS[8:]]), "line 8: the frequency in line 6 has"),
        ("a.s4p", "".join(FOUR_PORTS[:-1]), "line 16: the data end"),
        ("a.s2p", f"{OPTIONS}3{ROW}1{ROW}2{ROW}", "line 3: the frequencies must rise"),
        ("a.s2p", f"{OPTIONS}3{ROW}1 0 0 0 0\n4{ROW}", "line 4: noise data begin in line 3"),
        ("a.s1p", f"{OPTIONS}-1 0 0\n", "line 2: the frequency must be finite, and 0 or more"),
        ("a.s1p", f"{OPTIONS}1 0 0\n2 nan 0\n", "line 3: a value is not finite"),
        ("a.s1p", "# DB\n1 1e99 0\n", "line 2: a value is not finite"),
        ("a.s1p", f"{OPTIONS}1 0 0\n2 O.5 0\n", "line 3: 'O.5' is not a number"),
        ("a.s1p", f"{OPTIONS}1_0 0 0\n", "line 2: '1_0' is not a number"),
        ("a.s1p", "# MHz T RI\n1 0 0\n", "line 1: 't' is no option"),
        ("a.s1p", "# MHz GHz\n1 0 0\n", "line 1: the option line has both MHZ and GHZ"),
        ("a.s1p", "!\n# R 0\n1 0 0\n", "line 2: the reference impedance must be"),
        ("a.s1p", "# R 50 75\n1 0 0\n", "line 1: there are 2 references"),
        ("a.s1p", "# H\n1 0 0\n", "line 1: H-parameters need two"),
        ("a.s1p", "# Z RI\n1 1 0\n2 -1 0\n", "line 3: these values cannot be converted"),
        ("a.s1p", "#\n1 0 0\n! Port Impedance 50 0\n2 0 0\n", "line 4: other frequencies are followed by"),
        ("a.ts", f"{TWO}[Number of Frequencies] 2\n1{ROW}", "line 6: the data end after 1, but line 5 states 2"),
        ("a.ts", f"{TWO}[Reference] 50\n[Network Data]\n1{ROW}", "line 5: this keyword needs a value for each of 2"),
        ("a.ts", f"{TWO}[Binary] 64-Bit\n1{ROW}", "line 5: .* is no keyword"),
        ("a.ts", f"{TWO}[Number of Ports] 1\n", "line 5: this keyword stands in line 3 already"),
        ("a.ts", f"{TWO}[Matrix Format] Diagonal\n", "line 5: .* must end in full or lower or upper"),
        ("a.ts", f"{TWO}[Mixed-Mode Order] D1,2 S2\n", "line 5: each port must be single, or in one pair"),
        ("a.ts", f"{TWO}[Mixed-Mode Order] D1,2 C1,2\n[Reference] 50 75\n1{ROW}", "line 5: .* one reference"),
        ("a.ts", f"{TWO}[Begin Information]\n1{ROW}", r"line 5: .* has no \[End Information\]"),
        ("a.ts", f"{TWO}1{ROW}[End]\n2{ROW}", r"line 7: only comments may follow \[End\]"),
        ("a.ts", "[Version] 3.0\n", "line 1: .* must end in 2.0 or 2.1"),
        ("a.ts", f"{OPTIONS}1 0 0 0\n", "line 2: the number of ports is not stated"),
        ("a.ts", "[Number of Ports] 1000000000\n", "line 1: .* limit of 128 ports"),
        ("a.s9999p", "1 0 0", "limit of 128 ports"),
        ("a.txt", "1 0 0", "name ends in"),
        ("a.s2p", pickle.dumps(Path("a"), protocol=0), "line 1: .* is not a number"),
    ],
    ids=lambda value: repr(value[-25:]),
)
def test_a_fault_is_named_with_its_line(name, content, message, read):
    with pytest.raises(sc.FileFormatError, match=f"{name}.*{message}"):
        read(content, name)


@pytest.mark.filterwarnings("error")
def test_a_file_that_is_cut_within_its_last_number(read):
    def written(style):
        return OPTIONS + "\n".join(f"{number} 0.1 {0.01 * number:{style}}" for number in range(21, 41))

    for style in (".6e", ".6f", "g"):
        read(written(style), "a.s1p")
    for style in (".6e", ".6f"):
        with pytest.warns(sc.InputWarning, match="line 21: .* may be cut short"):
            read(written(style)[:-4], "a.s1p")


def test_a_cable_that_gains_power(read):
    with pytest.warns(sc.ValidityWarning, match=r"gains power at 2e\+06 Hz"):
        read(f"{OPTIONS}1 0 0 0.9 -0.1 0.9 -0.1 0 0\n2 0 0 1.8 -0.4 1.8 -0.4 0 0\n", length=3)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "a.s2p").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(sc.FileFormatError, match="limit of 100 MB"):
        sc.read_touchstone(tmp_path / "a.s2p")


@pytest.mark.parametrize(("piece", "limit"), [("1\n", "5,000,000 lines"), ("1 ", "2,000,000 characters")])
def test_too_many_lines_or_too_long_a_line(piece, limit, read):
    with pytest.raises(sc.FileFormatError, match=f"limit of {limit}"):
        read(piece * 5_000_001)


WHOLE = [
    ("a.s2p", OPTIONS + records(s_of(lopsided(line_z()))) + "1 0 0 0 0\n"),
    ("a.s2p", f"# Y\n1{ROW}! Port Impedance 50 1 50 1\n2{ROW}! Port Impedance 50 1\n! 50 1\n"),
    ("a.s4p", "! Port[1] = a near\n" + "".join(FOUR_PORTS)),
    ("a.ts", f"{TWO}[Reference] 50 50\n[Mixed-Mode Order] D1,2 C1,2\n[Network Data]\n1{ROW}2{ROW}[End]\n"),
]
SCRAPS = [
    "",
    "\n",
    " ",
    "!",
    "#",
    "[",
    "]",
    "0",
    "-",
    ",",
    "e999",
    " nan ",
    " 1e308 ",
    " R ",
    " G ",
    "\x00",
    "²",
    "9" * 5000,
]


@settings(max_examples=150)
@given(st.sampled_from(WHOLE), st.randoms(use_true_random=True))
def test_any_damage_gives_a_result_or_a_clear_error(read, sample, random):
    name, text = sample
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(text))
        text = text[:start] + random.choice(SCRAPS) + text[start + random.choice([0, 1, 5, 40]) :] + "\n"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", sc.InputWarning)
        warnings.simplefilter("ignore", sc.ValidityWarning)
        try:
            outcome = read(text, name, length=2)
        except sc.FileFormatError as problem:
            outcome = str(problem)
    if isinstance(outcome, str):
        assert ", line " in outcome or "not a text file" in outcome
    else:
        assert (outcome.frequency.diff("frequency") > 0).all()
