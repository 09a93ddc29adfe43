import json
import pickle
import re

import pytest
from hypothesis import given, settings

import dominance as dm
from dominance.base.results import plain_text
from dominance.base.time_scale import TimeScale

from strategies import examples, instance, reference, tables

#: Two twins, a job that overlaps them, and one that is always last. The rows are in a bad order.
WEEK = dm.Instance([20, 2, 1, 1], [30, 6, 3, 3], names=["Audit", "Plan", "Call", "Mail"], unit="h")


def facts(jobs, goal="balanced"):
    report = dm.analyze(jobs, goal)
    return dict([*report.answer().facts, *report.grounds().facts])


def table(jobs, **options):
    return next(part.table for part in dm.analyze(jobs).passages(**options) if part.table)


def staircase(size):
    return dm.Instance(range(1, size + 1), [p + 0.5 for p in range(1, size + 1)])


@settings(max_examples=examples(40))
@given(tables())
def test_a_report_is_strict_json_and_names_every_job(rows):
    report = dm.analyze(instance(rows))
    assert json.loads(json.dumps(report.to_dict(), allow_nan=False)) == report.to_dict()
    listed = next(part.table for part in report.passages() if part.table)
    assert ", ".join(row[-1] for row in listed.rows).split(", ") == report.advice.order
    text = plain_text(report.passages(details=True), width=10_000)
    assert not re.search(r"(up to|at most|costs) 0%|\bnan\b|\binf\b", text)


def test_the_answer():
    said = facts(WEEK)
    assert said["Start with"] == "Call, or any of jobs 1–2."
    assert said["All done"].startswith("by about 33 h, and 85% sure by 37 h, if the jobs overrun")
    assert said["All done"].endswith("At the earliest, 24 h; at the latest, 42 h.")
    # At the means, the jobs finish at 2, 4, 8 and 33, and in row order at 25, 29, 31 and 33.
    assert "finished at 12 h, against 30 h in your row order" in said["Gain"]
    assert "50% of the pairs" in said["Still open"]
    assert "(μ = 0.5). 6 orders could be the best (φ = 0.217)" in said["Still open"]


def test_all_percentages_have_one_base():
    jobs = dm.example("2019-example")
    said, advice = facts(jobs, "expected"), dm.advise(jobs, "expected")
    ours = advice.score
    rival = next(s for s in advice.scorecard if f"runner-up, {s.method}," in said["Method"])
    costs = {
        "How good": [ours.expected_regret, ours.worst_regret.upper],
        "Next": [ours.expected_regret],
        "Method": [
            ours.worst_regret.upper - rival.worst_regret.upper,
            rival.expected_regret - ours.expected_regret,
        ],
    }
    for label, expected in costs.items():
        shares = [float(number) / 100 for number in re.findall(r"([\d.]+)%", said[label])]
        assert shares == pytest.approx([cost / advice.optimal_cost for cost in expected], rel=0.05)


def test_twins_share_a_row_and_a_settled_position_is_marked():
    shown = table(WEEK)
    assert shown.header[:5] == ["#", "Estimate", "Done by", "85% by", "Latest"]
    assert [(row[0], row[1], row[4], row[5]) for row in shown.rows] == [
        ("1–2", "1–3", "6", "Call, Mail"),
        ("3", "2–6", "12", "Plan"),
        ("*4", "20–30", "42", "Audit"),
    ]


def test_weights_and_dependencies_get_columns_and_keep_jobs_apart():
    jobs = dm.Instance([1, 1, 5], [3, 3, 9], [2, 2, 1], precedence=[("J2", "J3")])
    shown = table(jobs)
    assert (shown.header[2], shown.header[-1]) == ("Weight", "After")
    assert [row[-2:] for row in shown.rows] == [["J1", ""], ["J2", ""], ["J3", "J2"]]


def test_a_table_is_whole_up_to_100_rows_and_then_keeps_its_ends():
    assert len(table(staircase(100)).rows) == 100
    names = [row[-1] for row in table(staircase(101)).rows]
    assert names[24:27] == ["J25", "(71 more jobs; --full lists them all)", "J97"]
    assert len(table(staircase(101), full=True).rows) == 101


def test_a_tie_for_the_estimate_that_matters_most_is_told():
    jobs = dm.Instance([1, 5, 5, 5], [2, 50, 50, 50])
    assert facts(jobs)["Next"].endswith("the estimates for jobs 2–4 matter most.")
    assert "3 estimates are equally worth improving" in " ".join(dm.advise(jobs).reasons)


def test_fixed_jobs_get_no_forecast():
    said = facts(dm.Instance([2.5, 10], [2.5, 10]))
    assert said["All done"] == "at 12.5: every duration is fixed."
    assert said["How good"] == "No order costs less, whatever the durations."


def test_thousands_of_seconds_are_hours():
    jobs = dm.Instance([3600, 14_400], [7200, 28_800], unit="s")
    assert [row[1] for row in table(jobs).rows] == ["1–2", "4–8"]
    assert facts(jobs)["All done"].endswith("At the earliest, 5 h; at the latest, 10 h.")


def test_limits_are_rounded_outwards():
    scale = TimeScale(None)
    assert (scale.at_least(364.9), scale.at_most(364.1)) == ("364", "365")
    assert (scale.at_least(1.239), scale.at_most(1.231), scale.at_most(0)) == ("1.23", "1.24", "0")


def test_details_come_only_when_asked_for():
    report = dm.analyze(WEEK)
    detailed = plain_text(report.passages(details=True))
    for words in ("row-order", "chance of being", "Worst relative regret", "Theorem 4"):
        assert words in detailed
        assert words not in str(report)


def test_a_printed_report_pickles_as_an_unprinted_one():
    report = dm.analyze(WEEK)
    text = str(report)
    copy = pickle.loads(pickle.dumps(report))
    assert "_table" not in vars(copy)
    assert str(copy) == text


@pytest.mark.parametrize(("size", "lines"), [(10, 40), (2000, 65)])
def test_the_text_stays_short_and_narrow(size, lines):
    text = str(dm.analyze(reference(size, 25), effort=0.1)).splitlines()
    assert len(text) <= lines
    assert max(map(len, text)) <= 100


@pytest.mark.parametrize("shape", [None, "chains"])
def test_the_evaluation_in_a_report_is_that_of_evaluate_alone(shape):
    def jobs():  # Made anew, so that nothing worked out for one call is at hand in the other.
        return dm.generate(40 if shape is None else 12, 40, seed=1, shape=shape)

    report = dm.analyze(jobs(), law="triangular", effort=0.05)
    alone = dm.evaluate(jobs(), report.advice.order, law="triangular", effort=0.05)
    assert report.evaluation == alone


def test_a_report_measures_with_the_options_given():
    jobs, options = reference(12, 60), {"count": "estimate", "effort": 0.01}
    measures = [dm.analyze(jobs, seed=seed, **options).measures for seed in (1, 2)]
    assert measures == [dm.measure(jobs, seed=seed, **options) for seed in (1, 2)]
    assert measures[0] != measures[1]
