"""Arcs, layers, components and open positions of the dominance digraph, by name."""

from itertools import pairwise

from dominance.base.arrays import Ints, sort_by
from dominance.graph.relation import is_required, relation_of
from dominance.model.instance import Instance

Groups = list[list[str]]


def dominates(jobs: Instance, first: str, then: str) -> bool:
    """Tell whether the dominance digraph has an arc from one job to another (Theorem 2).

    No arc is built: once the jobs are ranked, this compares two ranks.

    Parameters
    ----------
    jobs : Instance
    first, then : str
        Their names. Of two equal fixed jobs, the earlier row dominates.

    Returns
    -------
    bool

    Examples
    --------
    >>> jobs = Instance([1, 2, 3], [3, 6, 4])
    >>> dominates(jobs, "J1", "J3"), dominates(jobs, "J1", "J2")
    (True, False)
    """
    order = relation_of(jobs)
    tail, head = jobs.rows_of([first]), jobs.rows_of([then])
    return is_required(order, tail, head) or bool(order.closing[tail] < order.opening[head])


def layers(jobs: Instance) -> Groups:
    """Return the layers of the dominance digraph, first to last, each in row order.

    A layer holds the jobs whose predecessors all lie in earlier layers. The first holds the
    jobs that could come first. No arc is built: see docs/algorithms/interval-order.md.

    Parameters
    ----------
    jobs : Instance

    Returns
    -------
    list of list of str
        The names in each layer.

    Examples
    --------
    >>> layers(Instance([1, 2, 3], [3, 6, 4]))
    [['J1', 'J2'], ['J3']]
    """
    order = relation_of(jobs)
    return named_groups(jobs, sort_by(order.layer), order.layer_bounds)


def components(jobs: Instance) -> Groups:
    """Return the groups of jobs that contest each other's positions, first to last.

    Every job of one component dominates every job of the next, so each is a problem of its
    own. A job alone in its component has a settled position. No arc is built: see
    docs/algorithms/interval-order.md.

    Parameters
    ----------
    jobs : Instance

    Returns
    -------
    list of list of str
        The names in each component, in row order.

    Examples
    --------
    >>> components(Instance([1, 2, 7], [3, 6, 8]))
    [['J1', 'J2'], ['J3']]
    """
    order = relation_of(jobs)
    return named_groups(jobs, sort_by(order.component), order.component_bounds)


def position_ranges(jobs: Instance) -> dict[str, tuple[int, int]]:
    """Return the positions that the dominance digraph leaves open to each job.

    A job comes after all that dominate it, and before all that it dominates. Some order that
    respects the digraph puts it at any position between. Fixed jobs of one class keep their row
    order, as they do in the digraph.

    Parameters
    ----------
    jobs : Instance

    Returns
    -------
    dict
        For each name, in row order, its first and its last position, counted from 1. With
        dependencies the digraph may miss a dominance, so a range may be wider than need be.

    Examples
    --------
    >>> position_ranges(Instance([1, 2, 7], [3, 6, 8]))
    {'J1': (1, 2), 'J2': (1, 2), 'J3': (3, 3)}
    """
    order = relation_of(jobs)
    firsts = 1 + order.predecessor_counts
    lasts = len(jobs) - order.successor_counts
    ranges = zip(firsts.tolist(), lasts.tolist(), strict=True)
    return dict(zip(jobs.names, ranges, strict=True))


def named_groups(jobs: Instance, rows: Ints, bounds: Ints) -> Groups:
    """Cut rows at some bounds, and name them."""
    return [jobs.names_at(rows[start:stop]) for start, stop in pairwise(bounds.tolist())]
