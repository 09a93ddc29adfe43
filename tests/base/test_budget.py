"""A budget counts the work that is spent."""

import math

from dominance.base.progress import Budget


def test_the_share_used_goes_from_0_to_1():
    budget = Budget(8)
    assert budget.spend(2)
    assert budget.share_used() == 0.25
    assert not budget.spend(6)
    assert budget.share_used() == 1
    assert Budget(0).share_used() == Budget(math.inf).share_used() == 0
