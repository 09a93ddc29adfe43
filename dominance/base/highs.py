"""The one place that calls HiGHS, for linear and integer programs."""

import atexit
import math
import threading
import time
from collections.abc import Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dominance.base.arrays import Bools, Floats, Ints, sort_by

_LARGEST_COUNT = 2**31 - 1  # HiGHS counts in 32 bits.

#: The seconds that HiGHS may overrun a time limit before it is left to stop by itself.
_GRACE = 0.5
#: The seconds between looks at the solver. On Windows, only a wait that ends lets Ctrl-C in.
_POLL = 0.1

_SETTINGS = {
    "output_flag": False,
    "threads": 1,  # A pool of threads would hang forked children.
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-9,
}
#: For each calling thread, the processor time of the solves that it has waited for.
_solving = ContextVar("solving", default=0.0)


class Matrix(NamedTuple):
    """Sparse rows, or else columns. The k-th has the entries ``starts[k]`` to ``starts[k + 1]``."""

    starts: Ints
    indices: Ints
    values: Floats
    by_rows: bool

    @classmethod
    def of_entries(cls, entries: Sequence[tuple[Ints, Ints, Floats | float]]) -> "Matrix":
        """Gather groups of (rows, columns, values or one value). The last column needs an entry."""
        rows = np.concatenate([rows for rows, _, _ in entries])
        columns = np.concatenate([columns for _, columns, _ in entries])
        values = np.concatenate([np.full(len(rows), value) for rows, _, value in entries])
        by_column = sort_by(columns)
        starts = np.append(0, np.cumsum(np.bincount(columns)))
        return cls(starts, rows[by_column], values[by_column], by_rows=False)


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise costs·x, with matrix·x ≤ ceilings and lower ≤ x ≤ upper.

    `whole` marks the variables that must be integers. Without it the program is linear.
    """

    costs: Floats
    matrix: Matrix
    ceilings: Floats
    lower: Floats | float = 0.0
    upper: Floats | float = 1.0
    whole: Bools | None = None


class Limits(NamedTuple):
    """When to give up. `iterations` holds for a linear program, and `nodes` for an integer one."""

    iterations: float = math.inf
    nodes: float = math.inf
    seconds: float = math.inf


class Solution(NamedTuple):
    """The best feasible x if any was found, a lower bound on costs·x, and the work done."""

    values: Floats | None
    optimal: bool
    bound: float
    iterations: int
    nodes: int


def minimise(program: Program, limits: Limits, *, presolve: bool = True) -> Solution:
    """Solve a program silently, on one thread.

    It needs at least one variable. With `presolve`, HiGHS may simplify it first.

    >>> at_most_one = Matrix(np.array([0, 2]), np.array([0, 1]), np.ones(2), by_rows=True)
    >>> minimise(Program(np.array([-1.0, -2.0]), at_most_one, np.ones(1)), Limits()).bound
    -2.0
    """
    import highspy

    solver = highspy.Highs()
    settings = _SETTINGS | {
        "presolve": "choose" if presolve else "off",
        "mip_max_nodes": int(min(limits.nodes, _LARGEST_COUNT)),
        "time_limit": float(limits.seconds),
    }
    if program.whole is None:
        settings["simplex_iteration_limit"] = int(min(limits.iterations, _LARGEST_COUNT))
    for name, value in settings.items():
        solver.setOptionValue(name, value)
    _load(solver, program)
    if not _run(solver, limits.seconds + _GRACE):
        return Solution(None, False, -math.inf, 0, 0)

    info = solver.getInfo()
    optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        values = np.array(solver.getSolution().col_value)
    bound = -math.inf
    if optimal:
        bound = info.objective_function_value
    elif program.whole is not None and info.mip_node_count > 0:
        bound = info.mip_dual_bound
    # A count that does not apply is -1.
    iterations, nodes = max(info.simplex_iteration_count, 0), max(info.mip_node_count, 0)
    return Solution(values, optimal, bound, iterations, nodes)


def thread_seconds() -> float:
    """Return the processor time of this thread, with that of the solves that it has waited for."""
    return time.thread_time() + _solving.get()


def running_solvers() -> list["_SolverThread"]:
    """Return the threads on which HiGHS is still at work."""
    threads = (thread for thread in threading.enumerate() if isinstance(thread, _SolverThread))
    return [thread for thread in threads if not thread.finished.is_set()]


class _SolverThread(threading.Thread):
    """One run of HiGHS. It is a daemon, so that only `_wait_for_solvers` can delay an exit."""

    def __init__(self, solver: Any) -> None:
        super().__init__(name="HiGHS", daemon=True)
        self.solver = solver
        self.finished = threading.Event()  # Ctrl-C in `join` can mark a live thread as ended.
        self.failure: Exception | None = None
        self.seconds = 0.0
        self.interrupted = False

    def run(self) -> None:
        try:
            self.solver.run()
        except Exception as failure:  # Such as a MemoryError, which the caller should see.
            self.failure = failure
        finally:
            self.seconds = time.thread_time()
            self.finished.set()


def _run(solver: Any, seconds: float) -> bool:
    """Run the solver on a thread of its own, and tell whether it finished within some seconds.

    HiGHS can go for many seconds without a look at the clock or at Ctrl-C, so we do the looking.
    It also keeps one pool of workers for each calling thread. A new thread therefore never meets
    a pool that other code has sized, or whose workers a fork has left behind.
    """
    thread, deadline = _SolverThread(solver), time.monotonic() + seconds
    try:
        thread.start()
        while not thread.finished.wait(_POLL):
            if time.monotonic() > deadline:
                return False
    except KeyboardInterrupt:
        thread.interrupted = True
        raise
    finally:
        if not thread.finished.is_set():
            solver.setOptionValue("time_limit", 0.0)  # It stops at its next look at the clock.
    _solving.set(_solving.get() + thread.seconds)
    if thread.failure:
        raise thread.failure
    return True


@atexit.register
def _wait_for_solvers() -> None:
    """A solver that returns while Python shuts down aborts the process, so let it return first."""
    for thread in running_solvers():
        # After Ctrl-C, a quick end matters more than that small risk.
        thread.finished.wait(_GRACE if thread.interrupted else None)


def _load(solver: Any, program: Program) -> None:
    """Pass a program as plain arrays, which HiGHS copies far faster than a `HighsLp`'s lists."""
    import highspy

    matrix, columns, rows = program.matrix, len(program.costs), len(program.ceilings)
    layout = highspy.MatrixFormat.kRowwise if matrix.by_rows else highspy.MatrixFormat.kColwise
    whole = np.zeros(columns, bool) if program.whole is None else program.whole
    solver.passModel(
        columns,
        rows,
        len(matrix.values),
        int(layout),
        int(highspy.ObjSense.kMinimize),
        0.0,  # The objective's constant term.
        program.costs,
        np.full(columns, program.lower),
        np.full(columns, program.upper),
        np.full(rows, -np.inf),
        program.ceilings,
        matrix.starts.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.values,
        whole.astype(np.int32),
    )
