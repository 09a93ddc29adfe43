from dataclasses import replace

import pytest

import dominance as dm
from dominance.experiments.designs import Series


@pytest.fixture(scope="session")
def losses():
    """The advice experiment on few jobs, with a series from each end of μ and one between."""
    series = [Series("2009", 12, delta, {}) for delta in (10, 40, 100)]
    small = replace(dm.EXPERIMENTS["advice"], series=series.copy, quick=lambda _: True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(dm.EXPERIMENTS, "advice", small)
        return dm.experiment("advice", runs=2)


@pytest.fixture(scope="session")
def rerun():
    return dm.experiment("2011", runs=2)
