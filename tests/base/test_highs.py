import _thread
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

from dominance.base import highs
from dominance.base.highs import Limits, Matrix, Program, minimise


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


def test_ctrl_c_does_not_wait_for_the_solver(request):
    # A shell's background job starts with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    solver = Deaf()
    threading.Timer(0.05, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        highs._run(solver, seconds=np.inf)
    assert solver.told.is_set()


def run_script(code):
    """Run code in a new process, with `program`, a knapsack problem that takes HiGHS a while."""
    prelude = """
import highspy, numpy as np
from dominance.base import highs
sizes = np.random.default_rng(0).integers(1, 100, (6, 60)).astype(float)
rows = highs.Matrix(np.arange(7) * 60, np.tile(np.arange(60), 6), sizes.ravel(), True)
program = highs.Program(-sizes.sum(0), rows, sizes.sum(1) // 2, whole=np.ones(60, bool))
solver = highspy.Highs()
solver.setOptionValue("output_flag", False)
highs._load(solver, program)
"""
    done = subprocess.run([sys.executable, "-c", prelude + code], capture_output=True, timeout=90)
    return done.returncode, done.stderr


def test_a_solver_that_was_left_behind_does_not_abort_the_exit():
    assert run_script("assert not highs._run(solver, seconds=0)") == (0, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a safe fork")
@pytest.mark.parametrize(
    "use",
    [
        "highs.minimise(program, highs.Limits(nodes=1))",
        "solver.setOptionValue('threads', 4); solver.setOptionValue('mip_max_nodes', 1); "
        "solver.run()",
    ],
    ids=["by us", "by other code with a pool"],
)
def test_a_forked_child_can_solve_after_its_parent(use):
    fork = """
import os, signal, warnings
warnings.simplefilter("ignore", DeprecationWarning)
if not os.fork():
    signal.alarm(60)  # A child that hangs ends itself.
    os._exit(highs.minimise(program, highs.Limits(nodes=1)).values is None)
assert os.wait()[1] == 0
"""
    assert run_script(use + fork) == (0, b"")


def test_a_thread_is_charged_for_its_own_solves_alone(monkeypatch):
    # A clock on which only solvers work, for 7 seconds each.
    monkeypatch.setattr(
        "time.thread_time", lambda: 7 * (threading.current_thread().name == "HiGHS")
    )
    before = highs.thread_seconds()
    other = threading.Thread(target=minimise, args=(triangle(True), Limits()))
    other.start()
    other.join()
    minimise(triangle(True), Limits())
    assert highs.thread_seconds() - before == pytest.approx(7)
