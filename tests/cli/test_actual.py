"""`evaluate --actual`."""

import json
from pathlib import Path

import pytest

TRACKED = """Task,Min (h),Max (h),Took,Status
A,1,5,4,Done
B,2,8,90min,Done
C,1,2,,Cancelled
D,1,3,,Open
E,1,3,1d,Shipped it
"""


@pytest.fixture
def evaluate(run):
    def on(table, *options):
        Path("jobs.csv").write_text(table)
        return run("evaluate", "jobs.csv", "--actual", "Took", *options)

    return on


@pytest.mark.parametrize("options", [["--done", "D"], ["--where", "Task!=D"], ["--skip-invalid"]])
def test_finished_rows_count_and_open_ones_can_be_left_out(evaluate, options):
    _, out, err = evaluate(TRACKED, "--json", *options)
    found = json.loads(out)
    assert found["order"] == ["A", "B", "E"]
    assert (found["actual_cost"], found["actual_best_cost"]) == (23, 20.5)
    assert found["relative_error"] == found["relative_error_bound"] == 2.5 / 20.5
    assert "Not used" not in err
    assert "Left out as done or cancelled: row 4 (C)" in err


def test_the_text_gives_both_costs(evaluate):
    assert "costs 20.5: a relative error of 12.2%" in evaluate(TRACKED, "--done", "D").out
    assert "error is 0." in evaluate(TRACKED, "--done", "D", "--order", "B,A,E").out


@pytest.mark.parametrize(
    ("table", "options", "cost"),
    [
        ("Task,Min (d),Max (d),Took (h)\nA,1,2,4\n", [], 0.5),
        ("Task,Min,Max,Took\n,h,h,min\nA,1,2,30\n", [], 0.5),
        ("Task,Min,Max,Unit,Took\nA,1,2,d,1\nB,1,2,h,3\n", [], 8 + 11),
        ("Task,Effort,Took\nA,1-2d,3\n", [], 3),
        ("Task;Min;Max;Took\nA;1;2;2,5\n", [], 2.5),
        ("Task,Effort,Took\nA,2,7\n", ["--spread", "50%"], 7),
        ("Was,von,bis,Took\nA,1,2,0\n", ["--columns", "name,lower,upper"], 0),
        ("Task,Min,Duration,Max\nA,1,2,3\n", ["--actual", "Duration"], 2),
        (
            "Issue key,Summary,Hours,Time Spent\nP-1,A,1-2,5400\n",
            ["--actual", "Time Spent"],
            1.5,
        ),
    ],
)
def test_actual_durations_come_in_the_unit_of_the_estimates(evaluate, table, options, cost):
    _, out, err = evaluate(table, "--json", *options)
    assert json.loads(out)["actual_cost"] == cost
    assert "likely" not in err


@pytest.mark.parametrize(
    ("cell", "words"),
    [("", "no value"), ("1-2", "is a range"), ("-3", "negative"), ("soon", "not a number")],
)
def test_a_bad_cell_is_named_with_its_place(evaluate, cell, words):
    status, out, err = evaluate(f"Task,Min,Max,Took\nA,1,2,3\nB,1,2,{cell}\n")
    assert (status, out) == (2, "")
    assert "row 3, column 'Took', job 'B'" in err
    assert words in err


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Task,Min,Max,Tooks\nA,1,2,3\n", "Try: --actual Tooks"),
        ("Task,Min,Max,Took\nA,1,2,3h\n", "the table has none"),
        ("Task,Min,Max,Took\nA,1h,2d,3\n", "has no unit"),
    ],
)
def test_nothing_is_guessed(evaluate, table, words):
    status, _, err = evaluate(table)
    assert status == 2
    assert words in err


@pytest.mark.parametrize("path", ["made.csv", "made.json", "made.xlsx"])
def test_a_generated_table_can_be_evaluated(run, path):
    run("generate", "--jobs", "4", "--actual", "-o", path)
    assert json.loads(run("evaluate", path, "--actual", "actual", "--json").out)["actual_cost"] > 0
