import _thread
import threading

import numpy as np
import pytest

from dominance import highs
from dominance.highs import Limits, Matrix, Program, minimise


def triangle(by_rows, whole=None):
    """Choose as many of three corners as possible, but no two. The matrix is symmetric."""
    matrix = Matrix(np.array([0, 2, 4, 6]), np.array([1, 2, 0, 2, 0, 1]), np.ones(6), by_rows)
    return Program(-np.ones(3), matrix, np.ones(3), whole=whole)


@pytest.mark.parametrize("by_rows", [True, False])
@pytest.mark.parametrize(("whole", "least"), [(None, -1.5), (np.ones(3, bool), -1)])
def test_linear_and_integer_programs_are_solved_silently(by_rows, whole, least, capfd):
    solution = minimise(triangle(by_rows, whole), Limits())
    assert solution.optimal
    assert solution.bound == pytest.approx(least) == -solution.values.sum()
    assert capfd.readouterr() == ("", "")


def test_a_search_that_is_cut_short_claims_nothing():
    solution = minimise(triangle(True), Limits(iterations=1), presolve=False)
    assert (solution.optimal, solution.bound, solution.iterations) == (False, -np.inf, 1)


class Deaf:
    """A solver that looks at its time limit only when it is told to."""

    def __init__(self):
        self.told = threading.Event()

    def run(self):
        self.told.wait(20)

    def setOptionValue(self, name, value):
        if (name, value) == ("time_limit", 0):
            self.told.set()


def test_a_solver_that_overruns_is_left_behind_and_told_to_stop():
    solver = Deaf()
    assert not highs._run(solver, seconds=0)
    assert solver.told.is_set()


def test_ctrl_c_does_not_wait_for_the_solver():
    solver = Deaf()
    threading.Timer(0.05, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        highs._run(solver, seconds=np.inf)
    assert solver.told.is_set()
