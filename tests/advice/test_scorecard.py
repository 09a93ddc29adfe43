"""A user's orders in the scorecard, and results as Python's tools show them."""

import pickle
from functools import partial

import pandas as pd
import pytest

import dominance as dm
import viz

JOBS = dm.Instance([1, 2, 6], [9, 3, 7], [1, 2, 1])


def test_an_own_order_is_scored_as_evaluate_scores_it():
    mine = ["J3", "J1", "J2"]
    advice = dm.advise(JOBS, orders={"mine": mine, "layers": dm.schedule(JOBS, "layered")})
    assert [score.method for score in advice.scorecard[-3:]] == ["mine", "layers", "row-order"]
    score, evaluation = advice.scorecard[-3], dm.evaluate(JOBS, mine)
    assert (score.order, score.proven_optimal) == (mine, None)
    assert score.expected_regret == evaluation.expected_regret
    assert score.worst_regret == evaluation.worst_regret
    assert any(
        reason.startswith("Against your order 'mine', it saves") for reason in advice.reasons
    )


def test_a_poor_own_order_changes_neither_the_advice_nor_the_verdict_on_the_methods():
    plain, beside = dm.advise(JOBS), dm.advise(JOBS, orders={"mine": ["J3", "J1", "J2"]})
    assert beside.method == plain.method
    assert [reason for reason in beside.reasons if "mine" not in reason] == plain.reasons


def test_an_own_order_is_advised_only_if_it_does_better():
    jobs = dm.Instance([2, 4, 1, 5, 8, 6], [18, 30, 30, 26, 14, 15], [3, 5, 4, 5, 4, 5])
    report = dm.analyze(jobs, orders={"mine": ["J6", "J5", "J4", "J2", "J1", "J3"]})
    assert report.advice.method == "mine"
    assert "mine: the order as you gave it" in str(report)
    same = dm.advise(JOBS, orders={"mine": dm.advise(JOBS).order})
    assert same.method == "priority"
    assert "Your order 'mine' is this very order." in same.reasons


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        (["J1", "J2", "J3"], "a label"),
        ({"robust": ["J1", "J2", "J3"]}, "has a line 'robust' already"),
        ({1: ["J1", "J2", "J3"]}, "must be some text"),
        ({"mine": ["J1", "J2"]}, "The order 'mine': .* leaves out J3"),
        ({"mine": ["J2", "J1", "J3"]}, "'mine' cannot be run: J2 waits for J1"),
    ],
)
def test_a_bad_own_order_is_refused_by_its_label(orders, message):
    with pytest.raises(dm.InputError, match=message):
        dm.advise(dm.Instance([1, 2, 6], [9, 3, 7], precedence=[("J1", "J2")]), orders=orders)


def test_every_own_order_is_plotted_and_its_label_stays_text():
    from matplotlib.figure import Figure

    jobs = dm.generate(12, 50, seed=0)
    names = list(jobs.names)
    orders = {f"<b>${k}^$": names[k:] + names[:k] for k in range(1, 12)}
    orders["_reversed"] = names[::-1]
    report = dm.analyze(jobs, orders=orders, effort=0.05)
    ax = viz.plot_scorecard(report, ax=Figure().add_subplot())
    distinct = {tuple(score.order) for score in report.advice.scorecard}
    assert len(ax.lines) == len(ax.get_legend().get_texts()) == len(distinct)
    assert "<b>$" not in viz.to_html(report)


def test_the_scorecard_goes_straight_into_a_data_frame():
    advice = dm.advise(JOBS, orders={"mine": ["J3", "J1", "J2"]})
    frame = pd.DataFrame(advice.to_records()).set_index("method")
    assert frame.loc["mine", "order"] == "J3 → J1 → J2"
    assert frame["worst_regret_upper"].tolist() == [s.worst_regret.upper for s in advice.scorecard]
    assert frame.index[frame["advised"]].tolist() == [advice.method]


def test_a_schedule_records_its_tie_breaker():
    def narrowest(jobs, sign=1):
        return sign * (jobs.upper - jobs.lower)

    assert dm.schedule(JOBS, "layered", "prod").tie_breaker == "prod"
    assert dm.schedule(JOBS, tie_breaker=narrowest).to_dict()["tie_breaker"] == "narrowest"
    assert dm.schedule(JOBS, tie_breaker=partial(narrowest, sign=-1)).tie_breaker == "narrowest"
    assert dm.schedule(JOBS, "robust", "prod").tie_breaker is None
    assert pickle.loads(pickle.dumps(dm.schedule(JOBS))).tie_breaker == "midpoint"


def test_a_repr_is_short_at_any_size():
    jobs = dm.generate(1000, 5, seed=0)
    report = dm.analyze(jobs, effort=0.01)
    score = report.advice.score
    results = [report, report.advice, report.measures, report.evaluation, score, score.worst_regret]
    results += [report.evaluation.stability_box, dm.schedule(jobs), dm.first_orders(jobs, 3)]
    for result in [*results, dm.mu_by_cut(jobs), dm.blocks(jobs)[0]]:
        assert repr(result).startswith(f"{type(result).__name__}(")
        assert len(repr(result)) < 400
    assert repr(dm.schedule(JOBS)).startswith(
        "Schedule(method='priority', order=['J2', 'J1', 'J3']"
    )
