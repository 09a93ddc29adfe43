import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dominance as dm

from strategies import PLAIN, instance, tables

JOBS = dm.Instance([1, 2, 3], [4, 6, 9], [1, 2, 3], list("abc"), [2, 3, 4], unit="h")


def test_without_keeps_the_rest_as_it_was():
    assert JOBS.without(["b"]) == dm.Instance([1, 3], [4, 9], [1, 3], list("ac"), [2, 4])
    assert JOBS.without([]) == JOBS


def test_narrow_says_when_it_moves_a_likely_value():
    narrowed = JOBS.narrow({"c": (5, Fraction(16, 3)), "a": (1, 2)})
    assert narrowed == dm.Instance(
        [1, 2, 5], [2, 6, Fraction(16, 3)], [1, 2, 3], list("abc"), [2, 3, 5]
    )
    assert narrowed.notes == (
        "Revised c: now 5 to 5.333 h, was 3 to 9 h. "
        "Its likely duration moved from 4 to the nearer bound, 5.",
        "Revised a: now 1 to 2 h, was 1 to 4 h. Its likely duration stays 2.",
    )
    assert narrowed.unit == "h"
    assert JOBS.narrow({}) == JOBS


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda: JOBS.without(["d"]), "no job 'd'"),
        (lambda: JOBS.without("a"), "must be a sequence"),
        (lambda: JOBS.without(JOBS.names), "nothing left"),
        (lambda: JOBS.narrow({"a": (0, 2)}), "'a'.*within 1 to 4 h.*--revise"),
        (lambda: JOBS.revise({"b": (-1, 3)}), "'b'.*negative"),
        (lambda: JOBS.revise({"b": (40, 30)}), "'b'.*swapped"),
        (lambda: JOBS.revise({"d": (1, 2)}), "no job 'd'"),
        (lambda: JOBS.narrow({"b": (4, 3)}), "'b'.*swapped"),
        (lambda: JOBS.narrow({"b": (3, "x")}), "'b'.*not a finite number"),
        (lambda: JOBS.narrow({"b": (3,)}), "'b'.*lower, upper"),
        (lambda: JOBS.narrow(["b"]), "not list"),
        (lambda: JOBS.cut(1.5), "from 0 to 1"),
    ],
)
def test_bad_revisions(change, words):
    with pytest.raises(dm.InputError, match=words):
        change()


def test_a_cut_is_exact():
    assert dm.Instance([0.1], [0.7], likely=[0.2]).cut(0.1) == dm.Instance(
        [0.11], [0.65], likely=[0.2]
    )
    assert JOBS.cut(0) == JOBS
    assert dm.Instance([1], [2]).cut(1) == dm.Instance([1.5], [1.5])


@given(tables(pools=PLAIN), st.sampled_from([None, 0, 1]))
def test_mu_by_cut_is_mu_of_each_cut(rows, side):
    jobs = instance(rows, likely=None if side is None else [row[side] for row in rows])
    cuts = [dm.measure(jobs.cut(Fraction(k, 3)), "bounds").mu for k in range(4)]
    assert dm.mu_by_cut(jobs, 3).mu == cuts == sorted(cuts, reverse=True)


def test_replanning_on_the_command_line(run):
    flags = ["--done", "Pump shaft, Hinge pins", "--narrow", "Gearbox rebuild=6..7.5"]
    found = json.loads(run("report", "--example", *flags, "--narrow=Bike rack=5", "--json").out)
    jobs = dm.example().narrow({"Gearbox rebuild": (6, 7.5), "Bike rack": (5, 5)})
    assert found == dm.analyze(jobs.without(["Pump shaft", "Hinge pins"])).to_dict()
    assert "NAME=LOW..HIGH" in run("report", "--example", "--narrow", "Bike rack=soon").err
    assert json.loads(run("cuts", "--example", "--cut", "1", "--json").out)["mu"] == [0] * 11


@pytest.mark.parametrize(
    ("bounds", "likely"),
    [((10, 20), 15), ((5, 12), 8.5), ((3, 20), 4), ((0, 1), 0.5), ((12, 12), 12), ((5, 9), 5)],
)
def test_revise_takes_any_range_and_keeps_the_likely_value_inside(bounds, likely):
    lower, upper = bounds
    expected = dm.Instance([1, 2, lower], [4, 6, upper], [1, 2, 3], list("abc"), [2, 3, likely])
    assert JOBS.revise({"c": bounds}) == expected


def test_each_step_adds_its_note_and_leaves_the_original_alone():
    assert JOBS.revise({"c": (10, 20)}).without(["b"]).cut(0.25).notes == (
        "Revised c: now 10 to 20 h, was 3 to 9 h. "
        "Its likely duration moved from 4 to the middle, 15.",
        "Left out 1 of 3 jobs as done: b.",
        "Cut every range by 25%, towards its likely duration.",
    )
    assert JOBS.notes == JOBS.without([]).cut(0).revise({"a": (1, 4)}).notes == ()


def test_many_revisions_make_few_notes():
    jobs = dm.Instance([1] * 100, [2] * 100)
    notes = jobs.revise(dict.fromkeys(jobs.names, (3, 4))).notes
    assert len(notes) == 21
    assert notes[-1].endswith("J26 and 74 more.")


def test_a_job_that_is_done_ahead_of_its_dependency_is_pointed_out():
    jobs = dm.Instance([1, 1, 1], [2, 2, 2], precedence=[("J1", "J2"), ("J2", "J3")])
    assert "J2 before J1" in jobs.without(["J2"]).notes[1]
    assert jobs.without(["J2", "J1"]).notes == ("Left out 2 of 3 jobs as done: J1 and J2.",)


def revise(run, unit, *flags):
    Path("in.csv").write_text(f"Task,Min,Max\nA,1{unit},2{unit}\nB,1{unit},4{unit}\n")
    return run("report", "in.csv", "--json", *flags)


@pytest.mark.parametrize(
    ("unit", "flags", "words"),
    [
        ("h", ["--revise=A=90min..3d"], "now 1.5 to 24 h"),
        ("h", ["--revise=A=2..3d", "--hours-per-day=6"], "now 12 to 18 h"),
        ("h", ["--revise=A=3d"], "at 8 hours a day"),
        ("h", ["--revise=A=1h 30min..2:45"], "now 1.5 to 2.75 h"),
        ("h", ["--narrow=A=75..90min"], "now 1.25 to 1.5 h"),
        ("d", ["--revise=A=4h..1w"], "now 0.5 to 5 d"),
        ("", ["--revise=A=3:15"], "now 3 to 15,"),
        ("", ["--revise=A=2,5..7", "--decimal=comma"], "now 2.5 to 7,"),
        ("", ["--cut=0.5"], "by 50%, towards its middle"),
    ],
)
def test_the_report_says_what_a_flag_changed(run, unit, flags, words):
    assert words in " ".join(json.loads(revise(run, unit, *flags).out)["notes"])


@pytest.mark.parametrize(
    ("unit", "flags", "words"),
    [
        ("h", ["--narrow=A=1..3d"], "use --revise"),
        ("", ["--revise=A=3d"], "the table has none"),
        ("d", ["--revise=A=3m"], "minutes or months"),
        ("h", ["--revise=A=3 months"], "cannot be turned into"),
        ("h", ["--revise=A=5+"], "no upper bound"),
        ("h", ["--revise=3..4"], "--revise takes NAME=LOW..HIGH"),
        ("h", ["--revise=A=3", "--revise=A=4"], "twice"),
        ("h", ["--revise=A=3", "--narrow=A=2"], "both name 'A'"),
    ],
)
def test_a_range_that_cannot_be_used_is_refused(run, unit, flags, words):
    outcome = revise(run, unit, *flags)
    assert words in " ".join(outcome.err.split())
    assert not outcome.out


def test_one_number_fixes_a_duration_and_three_give_a_likely_one():
    jobs = dm.Instance([1, 2], [4, 6])
    assert jobs.narrow({"J1": 2}) == dm.Instance([2, 2], [2, 6])
    assert jobs.revise({"J1": (3, 4, 9)}) == dm.Instance([3, 2], [9, 6], likely=[4, 4])
    with pytest.raises(dm.InputError, match="'J1': the likely duration 10 is above"):
        jobs.revise({"J1": (3, 10, 9)})


@pytest.mark.parametrize(("text", "ends"), [("30/40/60", [30, 40, 60]), ("1/2/3d", [8, 16, 24])])
def test_three_points_on_the_command_line_are_no_date(run, text, ends):
    outcome = run("report", "--example", "--json", "--revise", f"Pump shaft={text}")
    job = next(job for job in json.loads(outcome.out)["jobs"] if job["name"] == "Pump shaft")
    assert [job["lower"], job["likely"], job["upper"]] == ends
