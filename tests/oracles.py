"""Brute force in exact fractions, straight from the definitions. It uses none of the package."""

import math
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

import networkx as nx


class Job(NamedTuple):
    name: str
    lower: Fraction
    upper: Fraction
    weight: Fraction

    @property
    def low(self):
        return self.lower / self.weight

    @property
    def high(self):
        return self.upper / self.weight

    @property
    def fixed(self):
        return self.lower == self.upper


def table(rows):
    """Turn rows of (lower, upper, weight) into jobs, reading floats as their decimals."""
    return [Job(f"J{i}", *(Fraction(str(x)) for x in row)) for i, row in enumerate(rows, 1)]


def names(jobs):
    return [job.name for job in jobs]


def in_order(jobs, order):
    by_name = {job.name: job for job in jobs}
    return [by_name[name] for name in order]


def digraph(jobs):
    graph = nx.DiGraph()
    graph.add_nodes_from(names(jobs))
    for (i, a), (j, b) in permutations(enumerate(jobs), 2):
        if a.high <= b.low and (i < j or b.high > a.low):
            graph.add_edge(a.name, b.name)
    return graph


def layers(jobs):
    return [
        [name for name in names(jobs) if name in layer]
        for layer in nx.topological_generations(digraph(jobs))
    ]


def components(jobs):
    graph = digraph(jobs)
    parts = nx.connected_components(nx.complement(graph.to_undirected()))
    groups = [[name for name in names(jobs) if name in part] for part in parts]
    return sorted(groups, key=lambda group: graph.in_degree(group[0]))


def class_of(job, jobs):
    return [b for b in jobs if b is job or (job.fixed and b.fixed and b.low == job.low)]


def merged(jobs):
    return [job for job in jobs if class_of(job, jobs)[0] is job]


def expanded(order, jobs):
    return [member.name for job in in_order(jobs, order) for member in class_of(job, jobs)]


def dominant_set(jobs):
    return [expanded(order, jobs) for order in nx.all_topological_sorts(digraph(merged(jobs)))]


def key(job, tie_breaker):
    a, b = (job.weight / p if p else math.inf for p in (job.lower, job.upper))
    return {
        "midpoint": job.low + job.high,
        "lower": job.low,
        "upper": job.high,
        "sum": (-(a + b), -a * b),
        "prod": (-a * b, -(a + b)),
        "sum-printed": (a + b, a * b),
        "prod-printed": (a * b, a + b),
    }[tie_breaker]


def layered(jobs, key):
    groups = (in_order(jobs, layer) for layer in layers(merged(jobs)))
    return expanded([job.name for group in groups for job in sorted(group, key=key)], jobs)


def priority(jobs, key):
    left, order = merged(jobs), []
    while left:
        best = min(in_order(jobs, layers(left)[0]), key=key)
        left.remove(best)
        order.append(best.name)
    return expanded(order, jobs)


def can_be_optimal(order):
    return all(a.low <= b.high for a, b in combinations(order, 2))


def reduced_segments(order):
    return [
        (max(job.low for job in order[: r + 1]), min(job.high for job in order[r:]))
        for r in range(len(order))
    ]


def stability_box(order):
    """Return the kept segments on the p/w axis, by job."""
    box = {}
    for r, job in enumerate(order):
        start = max([job.low] + [other.high for other in order[:r]])
        stop = min([job.high] + [other.low for other in order[r + 1 :]])
        if start < stop:
            box[job] = (start, stop)
    return box


def box_size(order):
    """Return the stability box's dimension and relative volume."""
    box = stability_box(order)
    return len(box), math.prod((b - a) / (job.high - job.low) for job, (a, b) in box.items())


def cells(jobs):
    return list(pairwise(sorted({x for job in jobs for x in (job.low, job.high)})))


def perimeter_shares(order):
    segments = reduced_segments(order)
    shares = [Fraction(0)] * len(order)
    for a, b in cells(order):
        sharers = [r for r, (start, stop) in enumerate(segments) if start <= a and b <= stop]
        for r in sharers:
            shares[r] += (b - a) / len(sharers)
    return shares


def probability_optimal(order):
    """Sum over every way to put the jobs in cells, with points as cells of their own."""

    def places(job):
        if job.fixed:
            return [((job.low, job.low), 1)]
        inside = [(a, b) for a, b in cells(order) if job.low <= a and b <= job.high]
        return [((a, b), (b - a) / (job.high - job.low)) for a, b in inside]

    total = Fraction(0)
    for choice in product(*map(places, order)):
        chosen = [cell for cell, _ in choice]
        if chosen == sorted(chosen):
            shuffles = math.prod(
                math.factorial(chosen.count(c)) for c in set(chosen) if c[0] < c[1]
            )
            total += Fraction(math.prod(share for _, share in choice), shuffles)
    return total


def cost(order, durations):
    total = clock = 0
    for job in order:
        clock += durations[job.name]
        total += job.weight * clock
    return total


def regret(order, durations, relative=False):
    least = cost(sorted(order, key=lambda job: durations[job.name] / job.weight), durations)
    excess = cost(order, durations) - least
    return excess / least if relative and least else excess


def corners(jobs):
    bounds = ({job.lower, job.upper} for job in jobs)
    return [dict(zip(names(jobs), corner, strict=True)) for corner in product(*bounds)]


def worst_regret(order, relative=False):
    return max(regret(order, corner, relative) for corner in corners(order))


def least_worst_regret(jobs, relative=False):
    scenarios = []
    for corner in corners(jobs):
        least = cost(jobs, corner) - regret(jobs, corner)
        scenarios.append((corner, least, least if relative and least else 1))
    best = math.inf
    for order in permutations(jobs):
        worst = 0
        for corner, least, scale in scenarios:
            if (worst := max(worst, (cost(order, corner) - least) / scale)) >= best:
                break
        best = min(best, worst)
    return best


def mean_excess(a, b):
    """E max(0, x_a - x_b) for uniform x on the intervals a and b, from its antiderivatives."""
    ranges = [ends for ends in (a, (-b[1], -b[0])) if ends[0] < ends[1]]
    shift = sum(ends[0] for ends in (a, (-b[1], -b[0])) if ends[0] == ends[1])
    power, total = len(ranges) + 1, Fraction(0)
    for picks in product((0, 1), repeat=len(ranges)):
        point = shift + sum(ends[pick] for ends, pick in zip(ranges, picks, strict=True))
        total += (-1) ** picks.count(0) * max(point, 0) ** power
    return total / math.factorial(power) / math.prod(stop - start for start, stop in ranges)


def expected_regret(order):
    return sum(
        a.weight * b.weight * mean_excess((a.low, a.high), (b.low, b.high))
        for a, b in combinations(order, 2)
    )


def saving(job, jobs):
    """What it saves to learn one uniform duration, and then to sort by the means."""
    total = 0
    for other in set(jobs) - {job}:
        mean = (other.low + other.high) / 2
        blind = max((job.low + job.high) / 2 - mean, 0)
        total += other.weight * (mean_excess((job.low, job.high), (mean, mean)) - blind)
    return job.weight * total
