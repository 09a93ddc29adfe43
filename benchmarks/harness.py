"""What the benchmarks share. Each prints rows of one Markdown table."""

import gc
import multiprocessing
import resource
import runpy
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np

import dominance as dm

#: The tables of a whole analysis: a family with its δ, and then each of these at three sizes.
KINDS = [("2009", 1), ("2009", 5), ("2009", 25), ("mixed", 25), ("mixed", 90), ("tied", None)]
CASES = [(size, *kind) for size in (20, 1000, 10_000) for kind in KINDS]


def shaped(size, shape, seed):
    """Draw a project with dependencies, as the tests do."""
    return _projects()["shaped"](size, shape, seed)


@cache
def _projects():
    """Load the tests' file at its first use, since an earlier release cannot run it."""
    return runpy.run_path(str(Path(__file__).parents[1] / "tests" / "projects.py"))


def seconds(work, repeat=3):
    """Return the best time of a few runs, and the last result."""
    times = []
    for _ in range(repeat):
        result = None
        gc.collect()
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def in_fresh_process(work, *args):
    """Run a function in a process of its own, so that its peak memory can be read."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *args).result()


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def columns(size, delta=None, family="2009"):
    """Return the plain arrays of a random instance, so that making it anew can be timed."""
    jobs = dm.generate(size, delta, family, seed=1)
    return jobs.lower, jobs.upper, jobs.weight


def instance(size, family, delta):
    if family != "tied":
        return dm.generate(size, delta, family, seed=1)
    random = np.random.default_rng(1)  # Whole hours and three weights, as planners write them.
    lower = random.integers(1, 20, size)
    return dm.Instance(lower, lower + random.integers(1, 8, size), random.integers(1, 4, size))


def row(what, measured, target="", holds=None):
    verdict = {None: "", True: "met", False: "**missed**"}[None if holds is None else bool(holds)]
    print(f"| {what} | {measured} | {target} | {verdict} |", flush=True)
