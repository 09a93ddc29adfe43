"""The best feasible order on the six shapes, against the linear-ordering program in HiGHS."""

import statistics
import time

import highspy
import numpy as np

from dominance.base.progress import Budget
from dominance.experiments.generators import SHAPES
from dominance.precedence.network import Network, unpacked
from dominance.precedence.optimum import SOLVER_WORK, best_order

from harness import row, seconds, shaped

FORESTS = SHAPES[:4]
SEEDS = range(1, 7)
TOLERANCE = 1e-6


def midpoints(size, shape, seed):
    jobs = shaped(size, shape, seed)
    durations = ((jobs.lower + jobs.upper) // 2).astype(int).tolist()
    return jobs.links, durations, jobs.weight.astype(int).tolist()


def ours(links, durations, weights):
    """Start from a new network, so that nothing is cached."""
    return best_order(Network(len(durations), links), durations, weights, Budget(SOLVER_WORK))


def baseline(links, durations, weights):
    """Return the seconds taken once the model is built, and the least cost.

    Each pair i < j has a variable, which is 1 if i goes first. Each round adds the triangle
    inequalities that are violated. If fractions remain, the rounds go on in integers.
    """
    size = len(durations)
    firsts, seconds_ = np.triu_indices(size, 1)
    count = len(firsts)
    variable = np.zeros((size, size), np.int32)
    variable[firsts, seconds_] = np.arange(count)
    must = np.array([unpacked(mask, size) for mask in Network(size, links).descendants])
    delays = np.outer(durations, weights).astype(float)
    costs = delays[firsts, seconds_] - delays[seconds_, firsts]
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(name, value)
    solver.addVars(count, 1.0 * must[firsts, seconds_], 1.0 - must[seconds_, firsts])
    solver.changeColsCost(count, np.arange(count), costs)
    i, j, k = np.indices((size,) * 3).reshape(3, -1)
    triangles = np.c_[variable[i, j], variable[j, k], variable[i, k]][(i < j) & (j < k)]
    ij, jk, ik = triangles.T.astype(np.intp, order="C")

    start = time.perf_counter()
    while True:
        solver.run()
        values = np.array(solver.getSolution().col_value)
        sums = values[ij] + values[jk] - values[ik]
        violated = triangles[(sums < -TOLERANCE) | (sums > 1 + TOLERANCE)]
        if new := len(violated):
            entries = 3 * np.arange(new), violated.ravel(), np.tile([1.0, 1.0, -1.0], new)
            solver.addRows(new, np.zeros(new), np.ones(new), 3 * new, *entries)
        elif np.abs(values - values.round()).max() > TOLERANCE:
            solver.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
        else:
            return time.perf_counter() - start, np.tril(delays).sum() + costs @ values.round()


def hundred(shape):
    ratios, times, proven = [], [], True
    for seed in SEEDS:
        scenario = midpoints(100, shape, seed)
        taken, found = seconds(lambda scenario=scenario: ours(*scenario))
        theirs, least = min(baseline(*scenario) for _ in range(2))
        assert found.cost == least
        proven &= found.gap == 0
        ratios.append(theirs / taken)
        times.append(taken)
    ratio, target = statistics.median(ratios), 10 if shape in FORESTS else 3
    row(
        f"Best order of 100 jobs, {shape}, against the linear-ordering program",
        f"{ratio:.1f}× faster ({statistics.median(times) * 1000:.1f} ms), at least "
        f"{min(ratios):.1f}×, {'proven' if proven else 'not proven'}",
        f"proven, ≥ {target}×",
        proven and ratio >= target,
    )


def thousand(shape):
    gaps, times = [], []
    for seed in SEEDS:
        scenario = midpoints(1000, shape, seed)
        taken, found = seconds(lambda scenario=scenario: ours(*scenario), repeat=1)
        gaps.append(found.gap / (found.cost - found.gap))
        times.append(taken)
    quality = f"within {max(gaps):.2%}" if max(gaps) else "proven"
    row(
        f"Best order of 1,000 jobs, {shape}",
        f"{quality}, in at most {max(times):.2f} s",
        "proven" if shape in FORESTS else "within 1%",
        max(gaps) <= (0 if shape in FORESTS else 0.01),
    )


def main():
    for measure in (hundred, thousand):
        for shape in SHAPES:
            measure(shape)


if __name__ == "__main__":
    main()
