"""How the time and the memory of a forecast grow with the number of jobs."""

import tracemalloc
from functools import partial

import dominance as dm

from harness import columns, row, seconds


def cost(size):
    """Return the seconds, and the peak of the megabytes allocated."""
    jobs = dm.Instance(*columns(size, family="mixed"))
    work = partial(dm.forecast, jobs, jobs.names, law="pert")
    took, _ = seconds(work)
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return took, peak / 2**20


def main():
    last = None
    for size in (20, 200, 2000, 20_000, 200_000):
        took, memory = now = cost(size)
        what, text = f"forecast, {size:,} jobs of mixed", f"{1000 * took:,.0f} ms, {memory:.1f} MB"
        if last is None:
            row(what, text)
        else:
            steps = took / last[0], memory / last[1]
            text += f": {steps[0]:.1f}× and {steps[1]:.1f}× the size before"
            row(what, text, "≤ 15×", max(steps) <= 15)
        last = now


if __name__ == "__main__":
    main()
