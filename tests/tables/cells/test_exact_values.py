"""The exact value of each way to write a number, and each rule at the edge where it turns."""

import json
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

import dominance as dm
from dominance.tables.cells.amounts import parse_range, parse_weight
from dominance.tables.cells.numerals import BadCell
from dominance.tables.writing import FORMATS, table_bytes

HOURS = {"s": Fraction(1, 3600), "min": Fraction(1, 60), "h": 1, "d": 8}


def read(text, **options):
    return dm.read(text.encode(), **options)


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("1-2d", [8, 16]),
        ("1d-2", [8, 16]),
        ("4h to 2d", [4, 16]),
        ("2d ± 1", [8, 24]),
        ("2d +/- 1h 30min", ["29/2", "35/2"]),
        ("up to 2d", [0, 16]),
        ("1e-1..2 h", ["1/10", 2]),
        ("1:30h", ["3/2"]),
        ("0:01:12", ["1/50"]),
        ("0:00:07.2", ["1/500"]),
        ("PT1H30M36S", ["151/100"]),
        ("2 3/4 h", ["11/4"]),
        ("2¾h", ["11/4"]),
        ("'~3h?", [3]),
        ("-2h", [-2]),
    ],
)
def test_each_spelling_of_a_time(cell, hours):
    ends = parse_range(cell, ".")
    found = [sum(value * HOURS[unit] for value, unit in end if value) for end in ends]
    assert found == list(map(Fraction, hours))


@pytest.mark.parametrize(
    "cell", ["1h 3", "1 2", "1-2-3", "1±2±3", "1:60", "2²", "1/0", "1e301", "3 apples", "1,23"]
)
def test_what_is_nearly_a_time_is_refused(cell):
    with pytest.raises(BadCell):
        parse_range(cell, ".")


@pytest.mark.parametrize(
    ("cell", "value", "unit"),
    [("+2", 2, None), ("−2", -2, None), ("-$2", -2, "$"), ("2 €", 2, "€"), ("250%", 2.5, "%")],
)
def test_each_spelling_of_a_weight(cell, value, unit):
    assert parse_weight(cell, ".") == (value, unit)


def test_a_bare_weight_goes_with_any_currency():
    assert read("Min,Max,Weight\n1,2,3\n1,2,$4\n1,2,+5").weight.tolist() == [3, 4, 5]
    with pytest.raises(dm.InputError, match=r"is in €, but other weights are in \$"):
        read("Min,Max,Weight\n1,2,$4\n1,2,+5\n1,2,€3")


@pytest.mark.parametrize("marks", [".,", ",."])
@pytest.mark.parametrize(
    "proof", ["1.5", "1.2345", "1.234e1", "1234.567", "0.123", ".123", "1,234.567", "1,234,567"]
)
def test_one_clear_number_settles_the_mark_for_all(marks, proof):
    table = f"Min\tMax\n0\t{proof}\n1.250\t2".translate(str.maketrans(".,", marks))
    jobs = read(table)
    assert jobs.upper.tolist() == [float(proof.replace(",", "")), 2]
    assert (jobs.lower[1], jobs.notes[1:]) == (1.25, ())


def test_columns_that_disagree_on_the_mark_settle_no_other():
    table = "Min\tMax\tWeight\n1.5\t2,5\t"
    assert read(table + "3").upper.tolist() == [2.5]
    with pytest.raises(dm.InputError, match="could mark decimals or thousands"):
        read(table + "1.250")


@pytest.mark.parametrize("digits", range(13, 22))
def test_no_digit_is_lost_at_any_length(digits):
    for text in ("9" * digits, "0." + "7" * digits):
        assert read(f"Min,Max\n0,{text}") == dm.Instance([0], [Fraction(text)])


@pytest.mark.parametrize(
    ("own", "row", "header", "option"), list(product(["s", ""], ["min", ""], ["h", ""], ["d"]))
)
def test_the_nearest_unit_wins(own, row, header, option):
    jobs = read(f"Job,Min {header},Max {header},Unit\nA,0,2{own},{row}\nB,0,1,h", unit=option)
    assert jobs.upper[0] == float(2 * HOURS[own or row or header or option])


def test_every_conversion_uses_and_states_the_working_time(run):
    Path("t.csv").write_text("Job,Min,Max,Took\nA,1h,1w,2d")
    flags = ("--hours-per-day", 6, "--days-per-week", 4, "--revise", "A=1d..2w", "--json")
    outcome = run("evaluate", "t.csv", "--actual", "Took", *flags)
    jobs = dm.Instance([6], [48], names=["A"], unit="h")
    assert json.loads(outcome.out) == dm.evaluate(jobs, ["A"], actual=[12]).to_dict()
    assert outcome.err.count("at 6 hours a day and 4 days a week") == 3


def test_actual_durations_stay_with_their_jobs_when_others_go(run):
    Path("t.csv").write_text("Job,Min,Max,Took\nA,1,9,2\nB,1,9,\nC,1,9,7\nD,1,9,3")
    outcome = run(
        "evaluate", "t.csv", "--actual", "Took", "--done", "A", "--skip-invalid", "--json"
    )
    jobs = dm.Instance([1, 1], [9, 9], names=["C", "D"])
    assert json.loads(outcome.out) == dm.evaluate(jobs, ["C", "D"], actual=[7, 3]).to_dict()


@pytest.mark.parametrize(("bounds", "count"), [("4,8", 2), ("3,8", 3), ("4,7", 3)])
def test_a_nameless_row_is_a_total_only_if_both_bounds_exceed_all_jobs(bounds, count):
    jobs = read(f"Job,Min,Max,Status\nA,1,3,Open\nB,2,4,Open\nC,5,5,Done\n,{bounds},")
    assert len(jobs) == count


def test_every_cycle_goes_and_the_links_between_cycles_stay():
    jobs = read("Job,Min,Max,After\nA,1,2,B\nB,1,2,A\nC,1,2,D;B\nD,1,2,C\nE,1,2,D")
    assert set(jobs.precedence) == {("B", "C"), ("D", "E")}


@pytest.mark.parametrize("form", FORMATS)
def test_numbers_with_no_decimal_form_read_back_in_every_column(form):
    thirds = [Fraction(1, 3), Fraction(1, 9), Fraction(1, 7)]
    jobs = dm.Instance(thirds, [1, 1, 1], weight=thirds, likely=thirds, unit="h")
    assert dm.read(table_bytes(jobs, form)) == jobs


@pytest.mark.parametrize("certain", [0.12341, 0.12349, 0.12399])
def test_a_written_forecast_is_close_and_within_the_hard_limits(certain):
    jobs = dm.Instance([certain, 1], [certain, 2])
    first, second = json.loads(table_bytes(jobs, "json"))["jobs"]
    assert first["finish_p50"] == first["finish_p85"] == certain
    assert second["finish_p50"] == pytest.approx(certain + 1.5, abs=0.001)
    assert second["finish_p85"] == pytest.approx(certain + 1.85, abs=0.001)
