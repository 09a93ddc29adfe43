"""Composed and decomposed text is matched alike, and kept as it was typed."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest

import dominance as dm
import viz

COMPOSED, DECOMPOSED = "Fr\u00e4sen", "Fra\u0308sen"

both_ways = pytest.mark.parametrize(
    ("stored", "typed"), [(COMPOSED, DECOMPOSED), (DECOMPOSED, COMPOSED)], ids=["nfc", "nfd"]
)

USES = {
    "item": lambda jobs, name: (name in jobs, jobs[name]),
    "without": lambda jobs, name: jobs.without([name]).notes,
    "narrow": lambda jobs, name: jobs.narrow({name: (2, 3)}).notes,
    "revise": lambda jobs, name: jobs.revise(pd.Series({name: (7, 8)})).notes,
    "evaluate": lambda jobs, name: dm.evaluate(jobs, ["B", name]).to_dict(),
    "own order": lambda jobs, name: dm.advise(jobs, orders={"mine": ["B", name]}).to_dict(),
    "forecast": lambda jobs, name: dm.forecast(jobs, ["B", name]),
    "witness": lambda jobs, name: dm.witness(jobs, ["B", name]),
    "mapping": lambda jobs, name: dm.optimal_order(jobs, {"B": 2, name: 4}),
    "series": lambda jobs, name: dm.optimal_order(jobs, pd.Series({"B": 2, name: 4})),
    "column": lambda jobs, name: dm.Instance({"B": 2, name: 1}, [4, 5], names=jobs.names),
    "precedence": lambda jobs, name: (
        dm.Instance([1, 2], [4, 5], names=jobs.names, precedence=[("B", name)]).precedence
    ),
    "around": lambda jobs, name: viz.to_dot(jobs, around=name, order=["B", name]),
    "component": lambda jobs, name: viz.to_dot(jobs, component=name),
}


def read(text, **options):
    return dm.read(io.StringIO(text), **options)


@both_ways
@pytest.mark.parametrize("use", USES)
def test_either_spelling_gives_the_same_result(use, stored, typed):
    jobs = dm.Instance([1, 2], [4, 5], names=[stored, "B"])
    assert USES[use](jobs, typed) == USES[use](jobs, stored)
    assert jobs.names[0] == stored


@both_ways
@pytest.mark.parametrize("row", ["K1,{}", "{},Mill"], ids=["name", "key"])
@pytest.mark.parametrize(
    "command",
    [
        "schedule --done {}",
        "schedule --narrow {}=2..3",
        "schedule --revise {}=7..8",
        "evaluate --order B,{}",
        "draw -o g.dot --around {}",
        "draw -o g.dot --component {}",
    ],
)
def test_commands_take_either_spelling(run, command, row, stored, typed):
    Path("t.csv").write_text(f"ID,Name,Min,Max\n{row.format(stored)},1,4\nK2,B,2,5\n", "utf-8")
    outcome = run(*command.format(typed).split(), "t.csv", "--json")
    assert outcome.status == 0
    assert outcome == run(*command.format(stored).split(), "t.csv", "--json")


def test_jobs_that_differ_only_in_spelling_both_stay_reachable():
    jobs = dm.Instance([1, 2], [4, 5], names=[COMPOSED, DECOMPOSED])
    assert (jobs[COMPOSED].lower, jobs[DECOMPOSED].lower) == (1, 2)
    assert jobs.without([COMPOSED]).names == (DECOMPOSED,)


def test_a_third_spelling_of_two_jobs_is_not_guessed():
    assert "\u212b" not in dm.Instance([1, 2], [4, 5], names=["\u00c5", "A\u030a"])


def test_one_job_in_two_spellings_is_a_repeat():
    jobs = dm.Instance([1, 2], [4, 5], names=[COMPOSED, "B"])
    with pytest.raises(dm.InputError, match="more than one new range"):
        jobs.narrow({COMPOSED: (1, 2), DECOMPOSED: (2, 3)})
    with pytest.raises(dm.InputError, match="repeats"):
        dm.optimal_order(jobs, {COMPOSED: 1, DECOMPOSED: 2, "B": 3})


@both_ways
def test_the_options_of_reading_take_either_spelling(stored, typed):
    table = f"Name,Min,Max,{stored},Frasen\nA,1,2,3,4\n"
    assert read(table, weight=typed).weight.tolist() == [3]

    table = f"Name,Size,Kind\nA,{stored},{stored}\nB,x,x\n"
    jobs = read(table, duration="Size", sizes=f"{typed}=1..2,x=3", weight="Kind",
                scale={typed: 7, "x": 1}, where=f"Kind={typed}")  # fmt: skip
    assert (jobs.upper.tolist(), jobs.weight.tolist()) == ([2], [7])

    sheets = {stored: [{"name": "A", "min": 1, "max": 2}], "x": [{"name": "B", "min": 1, "max": 2}]}
    assert read(json.dumps(sheets), sheet=typed).names == ("A",)


@both_ways
def test_a_link_in_another_spelling_keeps_its_case(stored, typed):
    table = f"Name,Min,Max,Depends on\n{stored},1,2,\n{stored.lower()},1,2,\nB,1,2,{typed}\n"
    assert read(table).precedence == ((stored, "B"),)
