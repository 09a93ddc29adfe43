"""Layers and components of the dominance digraph, by name."""

from itertools import pairwise

from dominance.arrays import Ints, sort_by
from dominance.graph.relation import relation_of
from dominance.instance import Instance

__all__ = ["Groups", "components", "layers", "named_groups"]

Groups = list[list[str]]


def layers(jobs: Instance) -> Groups:
    """Return the layers of the dominance digraph, first to last, each in row order.

    A layer holds the jobs whose predecessors all lie in earlier layers. The first holds the
    jobs that could come first.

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
    own. A job alone in its component has a settled position.

    Examples
    --------
    >>> components(Instance([1, 2, 7], [3, 6, 8]))
    [['J1', 'J2'], ['J3']]
    """
    order = relation_of(jobs)
    return named_groups(jobs, sort_by(order.component), order.component_bounds)


def named_groups(jobs: Instance, rows: Ints, bounds: Ints) -> Groups:
    """Cut rows at some bounds, and name them."""
    return [jobs.names_at(rows[start:stop]) for start, stop in pairwise(bounds.tolist())]
