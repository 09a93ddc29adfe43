"""Random tables for a team, and plans for them by CP-SAT."""

import numpy as np

import dominance as dm


def table(size, people, owned, seed=0):
    """Return jobs, and the options of `plan` that give a share `owned` of them an owner."""
    random = np.random.default_rng([size, seed])
    lower = random.choice([1, 2, 2, 3, 4, 4, 6, 8, 8, 12, 16], size)
    upper = lower * random.choice([1, 1.5, 2, 2, 3], size)
    weight = random.choice([1, 1, 2, 3, 5, 8], size)
    links = []
    for row in range(size):
        above = np.arange(max(row - 15, 0), row)
        firsts = random.choice(above, min(random.poisson(1.2), len(above)), replace=False)
        links += [(f"J{first + 1}", f"J{row + 1}") for first in firsts]
    jobs = dm.Instance(lower, upper, weight, precedence=links)
    names = [f"P{number + 1}" for number in range(people)]
    owners = {job: names[random.integers(people)] for job in jobs.names if random.random() < owned}
    return jobs, {"people": names, "owners": owners}


def peers_queues(jobs, people, owners, goal, seconds):
    """Solve at the mean durations. OR-Tools and HiGHS clash, so give this a process of its own."""
    from ortools.sat.python import cp_model

    durations = {job.name: round(2 * (job.lower + job.upper)) for job in jobs}  # In quarters.
    horizon, model = sum(durations.values()), cp_model.CpModel()
    starts = {name: model.new_int_var(0, horizon, "") for name in durations}
    ends = {name: starts[name] + durations[name] for name in durations}
    takes = {}
    for name in durations:
        able = [owners[name]] if name in owners else people
        takes |= {(name, person): model.new_bool_var("") for person in able}
        model.add_exactly_one(takes[name, person] for person in able)
    for person in people:
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(starts[name], durations[name], taken, "")
            for (name, who), taken in takes.items()
            if who == person
        )
    spans = [model.new_fixed_size_interval_var(starts[n], durations[n], "") for n in durations]
    model.add_cumulative(spans, [1] * len(spans), len(people))  # Implied, but it helps the solver.
    for first, then in jobs.precedence:
        model.add(starts[then] >= ends[first])
    if goal == "value":
        model.minimize(sum(int(job.weight) * ends[job.name] for job in jobs))
    else:
        last = model.new_int_var(0, horizon, "")
        model.add_max_equality(last, list(ends.values()))
        model.minimize(last)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 8, seconds
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError("CP-SAT found no plan in its time.")
    in_order = sorted(takes, key=lambda pair: solver.value(starts[pair[0]]))
    return {
        person: [name for name, who in in_order if who == person and solver.value(takes[name, who])]
        for person in people
    }


def planted_due_times(jobs, options, seed=0):
    """Give three jobs in ten a due time 5 % past their 95 % time, in a plan by random urgency."""
    random = np.random.default_rng(seed)
    people = options["people"]
    means = {job.name: (job.lower + job.upper) / 2 for job in jobs}
    waiting = {job.name: job for job in random.permutation(list(jobs))}
    free, ends = dict.fromkeys(people, 0.0), {}
    durations = random.uniform(jobs.lower, jobs.upper, (4000, len(jobs))).T
    sampled_free, sampled_ends = dict.fromkeys(people, 0.0), {}
    while waiting:
        # Whoever can start a job first does so, and takes the most urgent of those.
        options_now = [
            (max([free[person], *map(ends.get, job.depends_on)]), job.name, person)
            for job in waiting.values()
            if all(first in ends for first in job.depends_on)
            for person in people
            if options["owners"].get(job.name, person) == person
        ]
        start, name, person = min(options_now, key=lambda option: option[0])
        ready = sampled_free[person]
        for first in waiting.pop(name).depends_on:
            ready = np.maximum(ready, sampled_ends[first])
        ends[name] = free[person] = start + means[name]
        sampled_ends[name] = sampled_free[person] = ready + durations[jobs.names.index(name)]
    dated = [name for name in jobs.names if random.random() < 0.3]
    return {name: 1.05 * float(np.quantile(sampled_ends[name], 0.95)) for name in dated}
