"""The price of each move of a rival, against the exact value of the moved order."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dominance.precedence import components
from dominance.precedence.component_regret import Contest, starts_in

from strategies import examples

#: A lower bound, a width and a weight.
JOBS = st.lists(
    st.tuples(st.integers(0, 4), st.integers(0, 6), st.integers(1, 4)), min_size=2, max_size=6
)


@settings(max_examples=examples(40))
@given(JOBS, st.data())
def test_each_place_of_a_job_has_its_true_value(jobs, data):
    lower, width, weight = np.array(jobs).T
    starts = starts_in(range(len(jobs)), weight.tolist())
    contest = Contest(lower.tolist(), (lower + width).tolist(), weight.tolist(), starts, 1)
    rival, rounded = data.draw(st.permutations(range(len(jobs)))), contest.rounded
    lags = components._lags(rounded, np.array(rival))
    for place, job in enumerate(rival):
        others = [other for other in rival if other != job]
        moved = [[*others[:ahead], job, *others[ahead:]] for ahead in range(len(jobs))]
        gains = [float(contest.value(order) - contest.value(rival)) for order in moved]
        values = components._values_by_place(rounded, lags, job, np.array(others), place)
        assert (values - values[place]) * rounded.unit == pytest.approx(gains, abs=1e-9)
