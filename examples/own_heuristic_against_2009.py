"""Put a heuristic of your own beside the 2009 paper's, on the same instances and durations."""

import numpy as np

import dominance as dm


def geometric_mean_first(jobs):
    """Return an order: a list of the jobs' names."""
    return jobs.names_at(np.argsort(np.sqrt(jobs.lower * jobs.upper) / jobs.weight))


result = dm.experiment("2009", runs=3, methods={"mine": geometric_mean_first})
print("Mean Δ in %, at 1,000 jobs")
print(f"{'δ':>5} {'mine':>10} {'SUM':>10} {'PROD':>10} {'paper PROD':>11}")
for row in result.rows:
    if row.jobs == 1000:
        mine, by_sum, by_prod = (row.figures[key] for key in ("mine", "sum", "prod"))
        errors = f"{mine.value:10.6f} {by_sum.value:10.6f} {by_prod.value:10.6f}"
        print(f"{row.delta:5g} {errors} {by_prod.paper:>11}")

# One instance by hand: Δ for durations that came about, and the regret over all that could.
jobs = dm.generate(30, delta=75, family="2009-rounded", seed=1)
order = geometric_mean_first(jobs)
actual = dm.actual_durations(jobs, "2009-rounded", seed=1)
print(
    f"\nCost {dm.cost(jobs, order, actual):,.0f}, Δ = {dm.relative_error(jobs, order, actual):.2%}"
)
print(dm.advise(jobs, orders={"mine": order}))
