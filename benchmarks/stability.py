"""The three stability methods against `priority`, each from a new Instance."""

import numpy as np

import dominance as dm

from harness import columns, row, seconds


def against_priority(method, numbers, repeat):
    base, _ = seconds(lambda: dm.schedule(dm.Instance(*numbers)), repeat)
    took, found = seconds(lambda: dm.schedule(dm.Instance(*numbers), method), repeat)
    proof = "proven" if found.proven_optimal else "not proven"
    text = f"{took / base:.1f}× priority ({took * 1000:,.0f} ms), {proof}"
    return text, took / base if found.proven_optimal else float("inf")


def one_block(size):
    """Return weighted jobs whose intervals all hold the point 100."""
    random = np.random.default_rng(1)
    weight = random.uniform(1, 50, size)
    return random.uniform(1, 99, size) * weight, random.uniform(101, 200, size) * weight, weight


def optimality_box():
    cases = {
        f"100 jobs of {family} at δ = {delta}": columns(100, delta, family)
        for family, delta in (("2009", 5), ("2009", 25), ("mixed", 50))
    }
    cases["one block of 10,000 jobs"] = one_block(10_000)
    cases["200,000 jobs of 2009 at δ = 25"] = columns(200_000, 25)
    for name, numbers in cases.items():
        repeat = 1 if len(numbers[0]) == 100 else 3  # A search takes seconds.
        text, _ = against_priority("optimality-box", numbers, repeat)
        row(f"optimality-box, {name}", text)


def main():
    for delta in (0.0001, 10):
        text, ratio = against_priority("stability-box", columns(1_000_000, delta), 3)
        row(f"stability-box, a million jobs at δ = {delta}", text, "≤ 3×", ratio <= 3)
    for family in (f"2019-{number}" for number in range(1, 7)):
        text, ratio = against_priority("optimality-region", columns(10_000, family=family), 7)
        row(f"optimality-region, 10,000 jobs of {family}", text, "≤ 100×, proven", ratio <= 100)
    for family, delta in (("2009", 1), ("2009", 25), ("2011", 1), ("mixed", 1), ("mixed", 90)):
        numbers = columns(10_000, delta, family)
        text, _ = against_priority("optimality-region", numbers, 3)
        blocks = len(dm.blocks(dm.Instance(*numbers)))
        row(f"optimality-region, 10,000 jobs of {family} at δ = {delta} ({blocks:,} blocks)", text)
    optimality_box()


if __name__ == "__main__":
    main()
