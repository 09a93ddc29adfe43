"""What a whole analysis costs with dependencies, on each of the six shapes."""

import dominance as dm
from dominance.experiments.generators import SHAPES

from harness import columns, in_fresh_process, peak_megabytes, row, seconds, shaped


def cost(size, shape):
    """Return the seconds, the peak megabytes, and how often progress was reported."""
    dm.analyze(shaped(10, shape, 1))  # Libraries load on first use.
    jobs, reports = shaped(size, shape, 1), []
    took, _ = seconds(lambda: dm.analyze(jobs, progress=lambda *said: reports.append(said)), 1)
    return took, peak_megabytes(), len(reports)


def main():
    numbers = columns(1000)
    free, _ = seconds(lambda: dm.analyze(dm.Instance(*numbers)))
    for shape in SHAPES:
        small, _, _ = in_fresh_process(cost, 100, shape)
        text = f"{small / free:.1f}× 1,000 free jobs ({small:.1f} s)"
        row(f"analyze, 100 jobs, {shape}", text, "≤ 6×", small <= 6 * free)
        large, memory, reports = in_fresh_process(cost, 3000, shape)
        text = f"{large / small:.0f}× 100 jobs ({large:.0f} s), {memory:,.0f} MB"
        holds = large <= 30 * small and memory < 1024 and reports > 0
        row(f"analyze, 3,000 jobs, {shape}", text, "≤ 30×, < 1 GB, with progress", holds)


if __name__ == "__main__":
    main()
