"""The figures in the sentences of advice, report and evaluation, against brute force."""

import math
import re
from fractions import Fraction
from functools import cache
from itertools import accumulate, permutations

import pytest

import dominance as dm
from dominance.advice.scorecard import runner_up
from dominance.base.results import plain_text

import oracles
from linked import feasible_orders, least_cost, linked_instance
from strategies import instance

#: Every range overlaps every other, and each goal has an order of its own.
THREE_WAYS = ((1, 9, 1), (6, 20, 3), (0, 14, 2), (9, 15, 3))
#: The same, between two jobs that are always first and one that is always last.
SETTLED_ENDS = (*THREE_WAYS, (10, 12, 1), (0, 0, 2), (0, 0, 1))
CASES = pytest.mark.parametrize(
    ("rows", "goal"),
    [*((THREE_WAYS, goal) for goal in dm.GOALS), (SETTLED_ENDS, "expected")],
)


def text_of(passages):
    return " ".join(plain_text(passages, width=10_000).split())


def assert_says(text, sentence, *values):
    """Find a sentence with a figure at each "#", "↑" or "↓": its value, rounded that way."""
    pattern = re.sub(r"\\#|↑|↓", lambda _: r"(\d+(?:,\d{3})*(?:\.\d+)?)", re.escape(sentence))
    found = re.search(pattern, text)
    assert found, f"{sentence!r} is not in {text!r}"
    marks = re.findall("[#↑↓]", sentence)
    for mark, shown, value in zip(marks, found.groups(), values, strict=True):
        last_digit = 10.0 ** -len(shown.partition(".")[2])
        # No figure has fewer than two significant digits, though zeros at its end are dropped.
        error = min(last_digit / 2, float(value) / 20)
        middle = float(value) + {"#": 0, "↑": error, "↓": -error}[mark]
        assert float(shown.replace(",", "")) == pytest.approx(middle, abs=error + 1e-9), found[0]


def middles(table):
    return {job.name: (job.lower + job.upper) / 2 for job in table}


class Truth:
    """What the oracles say of one table's orders, under uniform durations."""

    def __init__(self, rows):
        self.table = oracles.table(rows)
        mean_cost = oracles.cost(self.table, middles(self.table))
        self.base = mean_cost - oracles.expected_regret(self.table)

    def regrets(self, order):
        order = oracles.in_order(self.table, order)
        return oracles.expected_regret(order), oracles.worst_regret(order)

    def percent(self, cost):
        return 100 * cost / self.base

    def amount(self, cost):
        return cost, self.percent(cost)


@cache
def case(rows, goal):
    return dm.analyze(instance(rows), goal), Truth(rows)


def test_the_three_goals_pick_three_orders():
    reports = {goal: case(THREE_WAYS, goal)[0] for goal in dm.GOALS}
    truth = Truth(THREE_WAYS)
    expected, balanced, worst = (
        truth.regrets(reports[goal].advice.order) for goal in ("expected", "balanced", "worst-case")
    )
    assert expected[0] < balanced[0] < worst[0]
    assert expected[1] > balanced[1] > worst[1]

    every_order = [truth.regrets(order) for order in permutations(oracles.names(truth.table))]
    assert (expected[0], worst[1]) == tuple(map(min, zip(*every_order, strict=True)))
    scored = [truth.regrets(score.order) for score in reports["balanced"].advice.scorecard]
    assert balanced == min(scored, key=lambda pair: max(pair[0] / expected[0], pair[1] / worst[1]))


@CASES
def test_the_reasons(rows, goal):
    report, truth = case(rows, goal)
    text = " ".join(report.advice.reasons)
    average, worst = truth.regrets(report.advice.order)
    rows_average, rows_worst = truth.regrets(report.jobs.names)
    assert_says(
        text,
        "Against your row order, it saves # (#%) on average and cuts the worst regret from # to #.",
        *truth.amount(rows_average - average),
        rows_worst,
        worst,
    )
    assert_says(text, "That can save up to # (#%) on average.", *truth.amount(average))

    methods = [truth.regrets(score.order) for score in report.advice.scorecard[:-1]]
    unbeaten = [
        one
        for one in methods
        if not any(other != one and other[0] <= one[0] and other[1] <= one[1] for other in methods)
    ]
    gaps = [truth.percent(max(column) - min(column)) for column in zip(*unbeaten, strict=True)]
    assert_says(text, "on both measures differ by up to #% on average and #% at worst.", *gaps)
    assert ("method matters here" in text) == (max(gaps) >= 1)

    saving, name = max((oracles.saving(job, truth.table), job.name) for job in truth.table)
    assert_says(text, f"improving is {name}: knowing it saves # (#%).", *truth.amount(saving))


def test_a_method_that_only_loses_raises_no_alarm():
    advice = dm.advise(dm.example("2011-example"))
    worst_cases = [score.worst_percent for score in advice.scorecard]
    assert max(worst_cases) - min(worst_cases) > 10
    text = " ".join(advice.reasons)
    assert "The choice of method needs no trade-off here. This order gives nothing up" in text
    assert "matters" not in text


def test_what_the_balanced_order_gives_up_for_each_other_goal():
    report, truth = case(THREE_WAYS, "balanced")
    average, worst = truth.regrets(report.advice.order)
    text = " ".join(report.advice.reasons)

    rival = case(THREE_WAYS, "expected")[0].advice
    its_average, its_worst = truth.regrets(rival.order)
    sentence = "saves # (#%) on average, but raises the worst regret from # to #."
    saved = truth.amount(average - its_average)
    assert_says(text, f"goal expected, {rival.method} {sentence}", *saved, worst, its_worst)
    assert_says(
        text_of([report.grounds()]),
        f"The runner-up, {rival.method}, costs #% less on average, but #% more at worst.",
        truth.percent(average - its_average),
        truth.percent(its_worst - worst),
    )

    rival = case(THREE_WAYS, "worst-case")[0].advice
    its_average, its_worst = truth.regrets(rival.order)
    sentence = "cuts the worst regret from # to #, but costs an extra # (#%) on average."
    lost = truth.amount(its_average - average)
    assert_says(text, f"goal worst-case, {rival.method} {sentence}", worst, its_worst, *lost)


def test_the_runner_up_wins_somewhere_if_any_method_does():
    def score(method, average, worst):
        return dm.Score(method, [], None, average, dm.WorstCase(worst, worst, {}), average, worst)

    scores = [score("priority", 10, 50), score("layered", 11, 51), score("robust", 20, 40)]
    assert runner_up("expected", scores[0], scores).method == "robust"
    assert runner_up("expected", scores[0], scores[:2]).method == "layered"
    assert runner_up("expected", scores[0], [scores[0], score("fuzzy", 10, 50)]) is None


def test_what_is_settled():
    report, truth = case(SETTLED_ENDS, "expected")
    text = " ".join(report.advice.reasons)
    decided = oracles.digraph(truth.table).number_of_edges() / math.comb(len(truth.table), 2)
    assert_says(text, "prove which goes first in #% of all pairs", 100 * decided)
    assert "3 positions: J6 (no. 1), J7 (no. 2), J5 (no. 7)." in text
    assert "run the first 2 jobs at no risk, then replan" in text


@CASES
def test_the_first_screen(rows, goal):
    report, truth = case(rows, goal)
    text, table = text_of(report.passages()), truth.table
    average, worst = map(truth.percent, truth.regrets(report.advice.order))
    assert_says(text, "#% costlier than the best order in hindsight; at worst #%.", average, worst)
    assert_says(text, "Better estimates would save at most ↑% on average", average)
    assert_says(text, "with weights from # to #.", 1, 3)

    limits = sum(job.lower for job in table), sum(job.upper for job in table)
    assert_says(text, "At the earliest, #; at the latest, #.", *limits)
    total_weight = sum(job.weight for job in table)
    orders = oracles.in_order(table, report.advice.order), table
    finishes = [oracles.cost(order, middles(table)) / total_weight for order in orders]
    assert_says(text, "the average job is finished at #, against # in your row order", *finishes)


@CASES
def test_the_scorecard(rows, goal):
    report, truth = case(rows, goal)
    passage = report.advice.score_passage()
    assert_says(passage.points[0], "average cost, #, if", truth.base)
    for score in report.advice.scorecard:
        (line,) = (row for row in passage.table.rows if score.method in re.split("[, ]", row[2]))
        average, worst = map(truth.amount, truth.regrets(score.order))
        assert_says(" ".join(line), "# (#%) # (#%)", *average, *worst)
        assert (f"{score.method} (advised)" in line[2]) == (score.method == report.advice.method)


@CASES
def test_the_evaluation(rows, goal):
    report, truth = case(rows, goal)
    order = oracles.in_order(truth.table, report.advice.order)
    actual = {job.name: job.upper for job in order}
    text = text_of(dm.evaluate(report.jobs, report.advice.order, actual=actual).passages())
    average, worst = truth.regrets(report.advice.order)
    assert_says(text, "On average # (#%), if durations spread evenly", *truth.amount(average))
    assert_says(text, "At worst #.", worst)
    assert_says(text, "Worst relative regret: #%.", 100 * oracles.worst_regret(order, True))
    assert_says(text, "very best order is #%,", 100 * oracles.probability_optimal(order))
    assert_says(text, "Quasi-perimeter: # on", sum(oracles.perimeter_shares(order)))
    if oracles.stability_box(order):
        assert_says(
            text, "Stability box: dimension #, relative volume #.", *oracles.box_size(order)
        )
    else:
        assert "Stability box: dimension 0." in text
    for job, ends in oracles.stability_box(order).items():
        durations = (job.weight * end for end in ends)
        assert_says(text, f"{job.name} may take anything from # to # without", *durations)

    cost, regret = oracles.cost(order, actual), oracles.regret(order, actual)
    sentence = "It costs #. - The best order costs #: a relative error of #%."
    assert_says(text, sentence, cost, cost - regret, 100 * regret / (cost - regret))


def test_each_box_has_its_own_figures():
    evaluation = case(THREE_WAYS, "balanced")[0].evaluation
    box = evaluation.optimality_box
    assert box.relative_volume != evaluation.stability_box.relative_volume
    sentence = "Optimality box: dimension #, relative volume #."
    assert_says(text_of(evaluation.passages()), sentence, box.dimension, box.relative_volume)


def test_the_jobs_with_the_most_room_are_named_first():
    jobs = dm.Instance([1, 10, 20], [2, 19, 24])
    first, second = dm.evaluate(jobs, jobs.names).stability(most=2).points[:2]
    assert first.startswith("J2 may take anything from 10 to 19")
    assert second.startswith("J3 may take anything from 20 to 24")
    assert second.endswith("There is such a range for 1 other job.")


def test_a_worst_case_that_is_a_bound_says_so_wherever_it_stands():
    report = dm.analyze(dm.generate(150, 50, seed=1), count="bounds", effort=0.01)
    advice, text = report.advice, text_of(report.passages(details=True))
    worst = advice.score.worst_regret
    assert worst.lower < worst.upper
    percent = 100 * worst.upper / advice.optimal_cost
    assert advice.score.worst_percent == pytest.approx(percent)
    assert_says(text, "at worst ↑% (an upper bound).", percent)
    assert_says(text, "≤ ↑ (↑%)", worst.upper, percent)
    assert_says(text, "At worst ↓ to ↑ (proven bounds).", worst.lower, worst.upper)
    assert "the bound on the worst regret" in " ".join(advice.reasons)
    (record,) = (record for record in advice.to_records() if record["advised"])
    assert record["worst_regret_lower"] == worst.lower
    assert record["worst_regret_upper"] == worst.upper


@pytest.mark.parametrize(("law", "pull"), [("uniform", 0), ("triangular", 1), ("pert", 4)])
def test_the_law_reaches_every_average(law, pull):
    likely = [9, 6, 0, 15]
    jobs, table = instance(THREE_WAYS, likely=likely), oracles.table(THREE_WAYS)
    report = dm.analyze(jobs, law=law)
    means = {
        job.name: (job.lower + pull * mode + job.upper) / (pull + 2)
        for job, mode in zip(table, likely, strict=True)
    }
    costs = [
        oracles.cost(oracles.in_order(table, o), means) for o in (report.advice.order, jobs.names)
    ]
    weight = sum(job.weight for job in table)
    text = text_of(report.passages())
    assert_says(text, "finished at #, against # in", *(cost / weight for cost in costs))
    average = report.advice.optimal_cost + report.evaluation.expected_regret
    assert average == pytest.approx(float(costs[0]))
    assert report.advice.tighten == dm.tighten(jobs, law)
    last = dm.forecast(jobs, report.advice.order, law=law)[report.advice.order[-1]]
    assert_says(text, "by about #, and 85% sure by #,", *last)


def test_what_a_dependency_costs():
    rows, links = [(8, 10, 1), (1, 2, 9), (3, 5, 1), (4, 6, 1)], [(0, 1)]
    advice, table = dm.advise(linked_instance(rows, links)), oracles.table(rows)
    kept = least_cost(feasible_orders(table, links), middles(table))
    free = least_cost(permutations(table), middles(table))
    text = " ".join(advice.reasons)
    share = 100 * (kept - free) / Fraction(advice.optimal_cost)
    assert_says(text, "Without dependencies, an order could save #% on average.", share)
    assert "J1 is long for its weight, yet goes early (no. 1, ahead of J4)" in text
    assert "J2 would be no. 1 by duration and weight alone, but is no. 2" in text


def test_the_hard_limits_of_every_row_hold_and_are_close():
    rows = [(1.239, 2.001, 1), (1.239, 2.001, 1), (3.0004, 7.0003, 1)]
    report, table = dm.analyze(instance(rows)), oracles.table(rows)
    latest = list(accumulate(job.upper for job in table))
    shown = next(part.table for part in report.passages() if part.table)
    for row, limit in zip(shown.rows, latest[1:], strict=True):  # The twins share a row.
        assert limit <= Fraction(row[4]) < limit * 1.01
    assert "At the earliest, 5.47; at the latest, 11.1." in text_of([report.answer()])
