import json
from fractions import Fraction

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
    assert narrowed.notes == ("The likely duration of c moved into its new range.",)
    assert narrowed.unit == "h"
    assert JOBS.narrow({}) == JOBS


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda: JOBS.without(["d"]), "no job 'd'"),
        (lambda: JOBS.without("a"), "must be a sequence"),
        (lambda: JOBS.without(JOBS.names), "nothing left"),
        (lambda: JOBS.narrow({"a": (0, 2)}), "'a'.*within 1 to 4"),
        (lambda: JOBS.narrow({"b": (4, 3)}), "'b'.*swapped"),
        (lambda: JOBS.narrow({"b": (3, "x")}), "'b'.*not a finite number"),
        (lambda: JOBS.narrow({"b": 3}), "'b'.*lower, upper"),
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
    cuts = [dm.measure(jobs.cut(Fraction(k, 6))).mu for k in range(7)]
    assert dm.mu_by_cut(jobs, 6).mu == cuts == sorted(cuts, reverse=True)


def test_replanning_on_the_command_line(run):
    flags = ["--done", "Pump shaft, Hinge pins", "--narrow", "Gearbox rebuild=6..7.5"]
    found = json.loads(run("report", "--example", *flags, "--narrow=Bike rack=5", "--json").out)
    jobs = dm.example().narrow({"Gearbox rebuild": (6, 7.5), "Bike rack": (5, 5)})
    assert found == dm.analyze(jobs.without(["Pump shaft", "Hinge pins"])).to_dict()
    assert "NAME=LOW..HIGH" in run("report", "--example", "--narrow", "Bike rack=soon").err
    assert json.loads(run("cuts", "--example", "--cut", "1", "--json").out)["mu"] == [0] * 11
