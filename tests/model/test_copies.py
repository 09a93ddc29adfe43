"""However an instance is copied, it stays immutable, so what is derived from it stays true."""

import copy
import pickle
from fractions import Fraction

import numpy as np
import pytest

import dominance as dm

from strategies import DATA

COPIERS = {
    "itself": lambda jobs: jobs,
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    **{f"pickle {p}": lambda jobs, p=p: pickle.loads(pickle.dumps(jobs, p)) for p in (0, 4, 5)},
    "in a report": lambda jobs: copy.deepcopy(dm.analyze(jobs)).jobs,
}


def assert_locked(jobs):
    jobs.names_at(np.arange(len(jobs)))
    holders = (jobs, *jobs.columns.values())
    arrays = [x for holder in holders for x in vars(holder).values() if isinstance(x, np.ndarray)]
    assert len(arrays) > 3
    assert not any(array.flags.writeable for array in arrays)
    with pytest.raises(ValueError, match="read-only"):
        jobs.lower[0] = 0


@pytest.mark.parametrize("how", COPIERS)
def test_a_copy_is_read_only_and_derives_afresh(how):
    jobs = dm.Instance([Fraction(1, 3), 5], [2, 6], likely=[1, 5])
    layers = dm.layers(jobs)
    other = COPIERS[how](jobs)
    assert other is jobs or not other._derived
    assert_locked(other)
    assert (other, dm.layers(other)) == (jobs, layers)


def test_a_released_pickle_is_read_only():
    stored = pickle.loads((DATA / "pickles" / "361be50.pickle").read_bytes())
    for jobs in (stored["jobs"], stored["report"].jobs):
        assert not jobs._derived
        assert_locked(jobs)
