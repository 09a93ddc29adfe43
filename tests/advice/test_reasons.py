"""What the reasons say of a tie, and when they say nothing."""

from dataclasses import replace

import pytest

import dominance as dm
from dominance.advice import reasons


@pytest.mark.parametrize("links", [[], [("J1", "J2")]])
def test_first_jobs_are_not_named_if_the_advised_one_is_not_among_them(links):
    jobs = dm.Instance([1, 2], [2, 3], precedence=links)
    assert "J1" in reasons.first_jobs(jobs, "J1")
    assert reasons.first_jobs(jobs, "J2") == ""


def test_another_order_with_the_same_scores_is_as_good():
    advised = dm.advise(dm.Instance([1, 1], [3, 3])).scorecard[0]
    own = replace(advised, method="mine", order=advised.order[::-1])
    assert reasons.against_own(advised, own) == "Your order 'mine' is as good."
