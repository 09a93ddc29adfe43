"""Tight plans, on job shops: ``python benchmarks/job_shops.py [shops.json]``.

The file gives each shop's `orders`, which are chains of [machine, duration] steps, its `optimum`,
and the `cp_sat_starts` of all steps. The public shops that docs/performance.md names are not part
of this project. Without a file, the shops are random, and CP-SAT's end stands for the optimum.
"""

import json
import statistics
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np

import dominance as dm

from harness import in_fresh_process, row

#: An order is due at this many times its total duration.
ALLOWANCE = 1.6


def steps_of(orders):
    """Return each step's machine and duration by name, the links, and the due times."""
    steps, links, due = {}, [], {}
    for number, order in enumerate(orders):
        names = [f"Order {number} step {at}" for at in range(len(order))]
        steps |= dict(zip(names, order, strict=True))
        links += pairwise(names)
        due[names[-1]] = int(ALLOWANCE * sum(duration for _, duration in order))
    return steps, links, due


def peers_schedule(orders, meets_due_times):
    """Return CP-SAT's end and starts, or None. It clashes with HiGHS, so give it a process."""
    from ortools.sat.python import cp_model

    (steps, links, due), model = steps_of(orders), cp_model.CpModel()
    horizon = sum(duration for _, duration in steps.values())
    starts = {name: model.new_int_var(0, horizon, "") for name in steps}
    end, spans = model.new_int_var(0, horizon, ""), {}
    for name, (machine, duration) in steps.items():
        span = model.new_fixed_size_interval_var(starts[name], duration, "")
        spans.setdefault(machine, []).append(span)
        model.add(starts[name] + duration <= (due.get(name, end) if meets_due_times else end))
    for own in spans.values():
        model.add_no_overlap(own)
    for first, then in links:
        model.add(starts[then] >= starts[first] + steps[first][1])
    if not meets_due_times:
        model.minimize(end)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 8, 10
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return solver.value(end), [solver.value(start) for start in starts.values()]


def random_shop(size, machines, seed):
    random = np.random.default_rng(seed)
    orders = [
        [(int(machine), int(random.integers(1, 100))) for machine in random.permutation(machines)]
        for _ in range(size)
    ]
    end, starts = in_fresh_process(peers_schedule, orders, False)
    return {"orders": orders, "optimum": end, "cp_sat_starts": starts}


def plan_of(shop, spread=0.0, **options):
    steps, links, _ = steps_of(shop["orders"])
    durations = np.array([duration for _, duration in steps.values()])
    bounds = durations * (1 - spread), durations * (1 + spread)
    jobs = dm.Instance(*bounds, names=list(steps), precedence=links)
    owners = {name: f"M{machine}" for name, (machine, _) in steps.items()}
    return dm.plan(jobs, owners=owners, **options)


def over_optimum(shop):
    return plan_of(shop, goal="finish").expected_cost / shop["optimum"]


def over_peer(shop):
    steps, queues = steps_of(shop["orders"])[0], {}
    for _, name in sorted(zip(shop["cp_sat_starts"], steps, strict=True)):
        queues.setdefault(f"M{steps[name][0]}", []).append(name)
    theirs = plan_of(shop, 0.25, goal="finish", queues=queues)
    return plan_of(shop, 0.25, goal="finish").expected_cost / theirs.expected_cost


def meets_due_times(shop):
    return not any(job.cause for job in plan_of(shop, due=steps_of(shop["orders"])[2]).jobs)


def mean_row(what, ratios, most):
    mean = statistics.mean(ratios)
    listed = " / ".join(f"{ratio:.3f}" for ratio in ratios)
    row(what, f"{listed}; mean {mean:.3f}", f"Mean ≤ {most}", mean <= most)


if __name__ == "__main__":
    if sys.argv[1:]:
        shops = list(json.loads(Path(sys.argv[1]).read_text()).values())
    else:
        sizes = [(10, 10)] * 4 + [(15, 10), (20, 5), (8, 12), (10, 15)]
        shops = [random_shop(*size, seed) for seed, size in enumerate(sizes)]
    mean_row("A job shop's end over the optimum", list(map(over_optimum, shops)), 1.025)
    mean_row("Its expected end over CP-SAT's, at ±25 %", list(map(over_peer, shops)), 1.005)
    feasible = [shop for shop in shops if in_fresh_process(peers_schedule, shop["orders"], True)]
    met = sum(map(meets_due_times, feasible))
    label = "Shops whose due dates can all be met, and are"
    row(label, f"{met} of {len(feasible)}", "All", met == len(feasible))
