"""How the time and the memory of a whole analysis grow with the number of jobs."""

import time
import tracemalloc

import dominance as dm

from harness import CASES, columns, in_fresh_process, instance, row, seconds


def processor_time(size, family, delta):
    jobs = instance(size, family, delta)
    start = time.process_time()
    dm.analyze(jobs)
    return time.process_time() - start


def cost(size, family):
    """Return the seconds, and the peak of the megabytes allocated."""
    numbers = columns(size, family=family)
    took, _ = seconds(lambda: dm.analyze(dm.Instance(*numbers)), 1 if size > 1000 else 3)
    tracemalloc.start()
    dm.analyze(dm.Instance(*numbers))
    return took, tracemalloc.get_traced_memory()[1] / 2**20


def main():
    for family in ("2009", "mixed"):
        last = None
        for size in (100, 1000, 10_000, 100_000):
            took, memory = now = in_fresh_process(cost, size, family)
            what, text = f"analyze, {size:,} jobs of {family}", f"{took:.1f} s, {memory:,.0f} MB"
            if size > 1000:
                steps = took / last[0], memory / last[1]
                text += f": {steps[0]:.1f}× and {steps[1]:.1f}× the size before"
                row(what, text, "≤ 15×", max(steps) <= 15)
            else:
                row(what, text)
            last = now
    for size, family, delta in CASES:
        took = in_fresh_process(processor_time, size, family, delta)
        kind = f"{family} at δ = {delta}" if delta else "whole hours"
        row(f"analyze, {size:,} jobs of {kind}", f"{took:.2f} s of processor time")


if __name__ == "__main__":
    main()
