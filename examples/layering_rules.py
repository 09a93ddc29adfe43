"""Run the digraph's layers one after another, each sorted by SUM, PROD, mid-point or own rule."""

import dominance as dm


def narrowest_first(jobs):
    """Give one key for each job. The smaller goes first."""
    return (jobs.upper - jobs.lower) / jobs.weight


jobs = dm.generate(12, delta=60, family="mixed", seed=3)
print("Layers:", *dm.layers(jobs), sep="\n  ")

for rule in ("sum", "prod", "midpoint", narrowest_first):
    plan = dm.schedule(jobs, "layered", rule)
    regret = dm.evaluate(jobs, plan.order).expected_regret
    print(f"{plan.tie_breaker:<16} {' '.join(plan.order)}   expected regret {regret:,.1f}")
