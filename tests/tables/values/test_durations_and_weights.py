"""Sizes, spellings of durations, combined weights, and the warnings and remedies about them."""

import io
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.base.commands import flags
from dominance.tables.shared.refusal import Refusal

from strategies import examples

WSJF = "Feature,User Value,Time Criticality,Risk Reduction,Effort\nLock,1,9,9,1-4\nMat,3,1,1,1-2"
RICE = "name,reach,impact,confidence,effort\nGate,900,3,100%,1-6\nBench,100,1,50%,1-2"


def read(text, **options):
    return dm.read(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("PT2H", 2),
        ("P1DT4H", 12),
        ("PT90M", 1.5),
        ("P0Y0M1DT0H0M0S", 8),
        ("2 days?", 16),
        ("3 edays", 72),
        ("2 ehrs?", 2),
        ("1 wk", 40),
        ("~3h", 3),
        ("about 3 h", 3),
    ],
)
def test_spellings_of_a_duration(cell, hours):
    assert read(f"Task,Effort\nA,{cell}\nB,1-2h").upper[0] == hours


@pytest.mark.parametrize("cell", ["P1M", "2 months"])
def test_months_have_no_length_in_hours(cell):
    with pytest.raises(dm.InputError, match="no fixed length"):
        read(f"Task,Effort\nA,{cell}\nB,1-2h")


@pytest.mark.parametrize("sizes", ["S=1..2,l=8", {"s": (1, 2), "L": 8}, {"S": "1-2", "L": "8"}])
def test_sizes_and_the_spread_of_single_ones(sizes):
    jobs = read("Task,Size\nA,s\nB,L\nC,2-3", duration="Size", sizes=sizes, spread="50%")
    assert (list(jobs.lower), list(jobs.upper)) == ([1, 4, 2], [2, 12, 3])


@pytest.mark.parametrize(
    ("sizes", "words"), [("S=1,s=2", "once"), ("S=big", "'big'"), ("S=1..2", "not in the --sizes")]
)
def test_bad_sizes(sizes, words):
    with pytest.raises(dm.InputError, match=words):
        read("Task,Size\nA,S\nB,L", duration="Size", sizes=sizes)


@settings(max_examples=examples(30))
@given(st.lists(st.tuples(st.integers(1, 999), st.integers(1, 100)), min_size=1, max_size=3))
def test_sums_and_products_are_exact(pairs):
    rows = [f"J{k},1-2,{tenths / 10},{share}%" for k, (tenths, share) in enumerate(pairs)]
    text = "\n".join(["Task,Effort,Gain,Odds", *rows])
    terms = [(Fraction(tenths, 10), Fraction(share, 100)) for tenths, share in pairs]
    assert list(read(text, weight="Gain+Odds").weight) == [float(a + b) for a, b in terms]
    assert list(read(text, weight="Gain*Odds").weight) == [float(a * b) for a, b in terms]


def test_a_blank_term_is_blamed_by_its_column():
    with pytest.raises(dm.InputError, match=r"Bench.*'confidence'.*no value"):
        read(RICE.replace("50%", ""), weight="reach*impact*confidence")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WSJF, '--weight "User Value+Time Criticality+Risk Reduction"'),
        (WSJF.replace("User", "Business"), '"Business Value+Time Criticality+Risk Reduction"'),
        (RICE, '--weight "reach*impact*confidence"'),
        ("Task,Effort,Revenue\nA,1-2,$5\nB,1-2,$7", "--weight Revenue"),
        ("Opgave,Min,Max,Tidsenhed\nA,1,2,timer\nB,1,2,dage", "--where Tidsenhed=timer"),
        ("Task,Min,Max\nA,0,0\nB,0,0", "Every duration is 0"),
    ],
)
def test_warnings(text, words):
    assert words in " ".join(read(text).warnings)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (WSJF, {"weight": "none"}),
        ("Task,Min,Max,Area\nA,1,2,front\nB,1,2,back", {}),
        ("Praca,Min,Max,Osoba\nA,1,2,Jan\nB,1,2,Anna", {}),
        ("Task,Min,Max,Impact\nA,1,2,Fewer calls\nB,1,2,Faster", {}),
    ],
)
def test_clean_tables_get_no_warning(text, options):
    assert not read(text, **options).warnings


def test_the_suggested_scale_has_the_columns_own_words():
    jobs = read("Task,Severity,Effort\nA,S1,1-2\nB,S0,1-2")
    assert "--weight Severity --scale S0=2,S1=1" in " ".join(jobs.notes)


@pytest.mark.parametrize(
    ("text", "options", "key"),
    [
        ("Task,Effort\nA,1\nB,2", {}, "spread"),
        ("Task,Effort\nA,L\nB,xs", {"duration": "Effort"}, "sizes"),
        ("Task;Min;Max\nA;1.234;2.345\nB;1;2", {}, "decimal"),
        (b"Task,Effort\nA\x81,1-2\nB,2", {}, "encoding"),
        ("Task,Effort,Need\nA,1-2,Must\nB,2,Could", {"weight": "Need"}, "scale"),
        ("Task,Effort\nA,1-2h\nB,2d\nC,3", {}, "unit"),
    ],
)
def test_a_refusals_remedy_reads_the_table(text, options, key):
    with pytest.raises(Refusal) as caught:
        read(text, **options)
    remedy = caught.value.remedy
    assert flags({key: remedy[key]}) in str(caught.value)
    assert read(text, **options | remedy).names[1] == "B"
