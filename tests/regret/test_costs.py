"""`cost` and `relative_error`, against all orders in exact fractions."""

from fractions import Fraction
from itertools import accumulate, combinations, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dominance as dm
from dominance.regret import costs

DURATIONS = [0, 0.1, 0.3, 0.30000000000000004, 1, 2, 3, Fraction(1, 3), 1e-12, 1e15]
WEIGHTS = [1, 2, 3, 0.1, 1e-9, 1e12]


@st.composite
def cases(draw):
    """Jobs, a feasible order of their rows, and durations that ignore the ranges."""
    size = draw(st.integers(1, 5))
    order = draw(st.permutations(range(size)))
    pairs = list(combinations(order, 2))
    links = draw(st.lists(st.sampled_from(pairs), max_size=2, unique=True)) if pairs else []
    weights = [draw(st.sampled_from(WEIGHTS)) for _ in order]
    precedence = [(f"J{first + 1}", f"J{then + 1}") for first, then in links] or None
    jobs = dm.Instance([1] * size, [2] * size, weights, precedence=precedence)
    return jobs, order, [draw(st.sampled_from(DURATIONS)) for _ in order]


def exact_cost(jobs, rows, durations):
    finishes = accumulate(Fraction(str(durations[row])) for row in rows)
    weights = (Fraction(str(jobs.weight[row])) for row in rows)
    return sum(weight * finish for weight, finish in zip(weights, finishes, strict=True))


@given(cases())
def test_both_match_brute_force_however_small_the_error(case):
    jobs, rows, durations = case
    least = min(
        exact_cost(jobs, other, durations)
        for other in permutations(rows)
        if all(other.index(first) < other.index(then) for first, then in jobs.links)
    )
    own, order = exact_cost(jobs, rows, durations), [jobs.names[row] for row in rows]
    error = float(own / least - 1) if least else 0
    assert dm.cost(jobs, order, durations) == pytest.approx(float(own), rel=1e-12, abs=0)
    assert dm.relative_error(jobs, order, durations) == pytest.approx(error, rel=1e-7, abs=0)


def test_an_optimal_order_of_many_jobs_has_no_error_at_all():
    jobs = dm.generate(2000, 25, seed=1)
    middles = (jobs.lower + jobs.upper) / 2
    assert dm.relative_error(jobs, dm.optimal_order(jobs, middles), middles) == 0


@pytest.mark.parametrize("function", [dm.cost, dm.relative_error])
@pytest.mark.parametrize(
    ("order", "durations", "words"),
    [
        (["J1", "J2"], [1, -1], "Job 'J2': the duration -1 is negative"),
        (["J1", "J2"], [float("nan"), 1], "Job 'J1': the duration nan is not a finite"),
        (["J1", "J2"], [1], "1 duration for 2 jobs"),
        (["J1", "J2"], {"J1": 1}, "leaves out J2"),
        (["J1"], [1, 1], "leaves out J2"),
        (["J2", "J1"], [1, 1], "cannot be run: J2 depends on J1"),
    ],
)
def test_bad_input_is_named(function, order, durations, words):
    with pytest.raises(dm.InputError, match=words):
        function(dm.Instance([1, 1], [2, 2], precedence=[("J1", "J2")]), order, durations)


def test_an_unproven_optimum_gives_a_labelled_bracket(monkeypatch):
    solve = costs.best_order
    monkeypatch.setattr(costs, "best_order", lambda *given: solve(*given)._replace(gap=2))
    jobs, durations = dm.Instance([1] * 3, [9] * 3, precedence=[("J1", "J2")]), [2, 3, 1]
    with pytest.warns(UserWarning, match="lower bound. It is at most 62.5%"):
        assert dm.relative_error(jobs, jobs.names, durations) == 0.3
    text = " ".join(str(dm.evaluate(jobs, jobs.names, actual=durations)).split())
    assert "at least 30%, and at most 62.5%" in text
