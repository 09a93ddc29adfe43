import pytest

import dominance as dm


@pytest.fixture(scope="session")
def losses():
    return dm.experiment("advice", runs=2)


@pytest.fixture(scope="session")
def rerun():
    return dm.experiment("2011", runs=2)
