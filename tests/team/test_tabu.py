"""The search along the critical path: alone against all orders, and in plans for job shops."""

from itertools import pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dominance as dm
from dominance.team.problem.calendar import Calendar
from dominance.team.problem.open_jobs import open_jobs
from dominance.team.problem.people import Team
from dominance.team.problem.work import work_of
from dominance.team.search.seeds import row_order
from dominance.team.search.tabu import Tabu
from dominance.team.timing.simulation import Simulator

from plans import MONDAY, read


def shop(orders):
    """Each order is a chain of (machine, duration) steps."""
    steps = {f"{n}.{at}": step for n, order in enumerate(orders) for at, step in enumerate(order)}
    durations = [duration for _, duration in steps.values()]
    links = [(a, b) for a, b in pairwise(steps) if a.split(".")[0] == b.split(".")[0]]
    jobs = dm.Instance(durations, durations, names=list(steps), precedence=links)
    owners = {name: f"M{machine}" for name, (machine, _) in steps.items()}
    return open_jobs(jobs, owners, None, None, None)


def random_orders(seed, size, machines):
    random = np.random.default_rng(seed)
    routes = [random.permutation(machines).tolist() for _ in range(size)]
    return [[(machine, int(random.integers(1, 100))) for machine in route] for route in routes]


def records_of(jobs, steps=300):
    team = Team([job.owner for job in jobs.tracked], None)
    simulator = Simulator(work_of(jobs, "uniform", team, Calendar(jobs, MONDAY, None, None), None))
    tabu = Tabu(simulator, simulator.staffed(row_order(simulator)), np.full(len(jobs) + 1, np.inf))
    return simulator, list(tabu.records(steps, True, np.random.default_rng(0)))


def end_of(simulator, draft):
    return simulator.run_one(draft, simulator.work.means[:, None])[0].max()


def least_end(orders, machines):
    """Try every sequence of the orders on every machine."""
    ends = []
    for queues in product(permutations(range(len(orders))), repeat=machines):
        queues, left = list(map(list, queues)), list(map(list, orders))
        order_free, machine_free = [0] * len(orders), [0] * machines
        while ready := [n for n, rest in enumerate(left) if rest and queues[rest[0][0]][0] == n]:
            machine, duration = left[n := ready[0]].pop(0)
            queues[machine].pop(0)
            order_free[n] = machine_free[machine] = (
                max(order_free[n], machine_free[machine]) + duration
            )
        if not any(left):  # Otherwise it is a deadlock.
            ends.append(max(order_free))
    return min(ends)


@pytest.mark.parametrize("seed", range(20))
def test_alone_it_finds_the_earliest_end_of_a_tiny_shop(seed):
    orders = random_orders(seed, 3, 3)
    simulator, records = records_of(shop(orders))
    ends = [end_of(simulator, draft) for draft in records]
    assert ends == sorted(ends, reverse=True)
    assert ends[-1] == least_end(orders, 3)


@st.composite
def tables(draw):
    rows = ["Task,Owner,Min (h),Max (h),Status,After"]
    for row in range(draw(st.integers(1, 10))):
        owner = draw(st.sampled_from(["Ana", "Ben", "Cy", "Ana & Ben", "Ben & Cy", ""]))
        hours, status = (
            draw(st.integers(0, 4)),
            draw(st.sampled_from(["Open"] * 4 + ["In progress"])),
        )
        firsts = draw(st.sets(st.integers(0, row - 1), max_size=2)) if row else ()
        kinds = st.sampled_from(["FS", "FS-3h", "SS", "SS+1h", "FF", "FF+2h"])
        after = ";".join(f"J{first} {draw(kinds)}" for first in sorted(firsts))
        rows.append(f"J{row},{owner},{hours},{hours},{status},{after}")
    return open_jobs(read("|".join(rows)), None, None, None, None)


@given(tables())
def test_every_order_keeps_the_links_and_the_work_in_progress(jobs):
    simulator, records = records_of(jobs, steps=40)
    work = simulator.work
    for draft in records:
        order = draft.order.tolist()
        assert sorted(order) == list(range(len(work.network)))
        assert all(order.index(first) < order.index(then) for first, then in work.network.links)
        assert set(order[: work.started.sum()]) == set(np.flatnonzero(work.started))


@pytest.mark.parametrize("seed", range(3))
def test_a_plan_meets_the_dates_of_a_tight_schedule(seed):
    """The dates are the finishes in a schedule that a long search has packed."""
    jobs = shop(random_orders(seed, 8, 8))
    simulator, records = records_of(jobs, steps=3000)
    finishes = simulator.run_one(records[-1], simulator.work.means[:, None])[0][:, 0]
    due = {name: 1.02 * end for name, end in zip(jobs.names, finishes, strict=True) if ".7" in name}
    assert [job.name for job in dm.plan(jobs, due=due).jobs if job.cause] == []
