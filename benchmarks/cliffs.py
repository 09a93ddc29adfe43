"""Cases that could cost far more than their neighbours: time limits, and memory under PERT."""

from functools import partial

import dominance as dm

from harness import columns, in_fresh_process, peak_megabytes, row, seconds


def memory_of_analysis(law):
    lower, upper, weight = columns(200_000)
    dm.analyze(dm.Instance(lower, upper, weight, likely=0.7 * lower + 0.3 * upper), law=law)
    return peak_megabytes()


def main():
    for method, size, delta, family, limit in (
        ("optimality-region", 10_000, 1, "2011", 2),
        ("optimality-region", 40_000, 1, "2011", 5),
        ("optimality-box", 300, 25, "2009", 5),
        ("robust", 10_000, 25, "2009", 5),
        ("robust-relative", 60, 25, "2019-1", 5),
    ):
        jobs = dm.Instance(*columns(size, delta, family))
        took, _ = seconds(partial(dm.schedule, jobs, method, time_limit=limit), 1)
        what = f"{method} with a limit of {limit} s, {size:,} jobs of {family} at δ = {delta}"
        row(what, f"{took:.1f} s", "≤ the limit + 1 s", took <= limit + 1)

    flat, curved = (in_fresh_process(memory_of_analysis, law) for law in ("uniform", "pert"))
    text = f"{curved / flat:.1f}× the uniform law's ({curved:,.0f} MB)"
    row("Peak memory of analyze under PERT, 200,000 jobs", text, "≤ 2×", curved <= 2 * flat)


if __name__ == "__main__":
    main()
