"""What the search for a worst case remembers, and the cost by which it divides."""

from itertools import islice, permutations, product

import pytest

import dominance as dm
from dominance.precedence import worst


def test_only_the_latest_verdicts_are_remembered():
    jobs = dm.Instance([1] * 5, [2, 3, 4, 5, 6], precedence=[("J1", "J2")])
    rests = islice(permutations(jobs.names[1:]), worst._REMEMBERED + 1)
    orders = [jobs.rows_of(["J1", *rest]) for rest in rests]
    first = [worst._absolute_verdict(jobs, rows, 1, lambda: False) for rows in orders]
    assert list(worst._known_verdicts(jobs).values()) == first[1:]
    assert worst._absolute_verdict(jobs, orders[-1], 1, lambda: False) is first[-1]


@pytest.mark.parametrize("lower", [(0, 0, 0), (1, 2, 0)])
def test_the_least_optimum_is_that_of_the_cheapest_corner_that_costs_anything(lower):
    jobs = dm.Instance(lower, [3, 5, 0], [3, 1, 2], precedence=[("J3", "J1")])
    corners = product(*zip(jobs.lower, jobs.upper, strict=True))
    optima = [dm.cost(jobs, dm.optimal_order(jobs, corner), corner) for corner in corners]
    assert worst._least_optimum(jobs) == min(filter(None, optima))
