"""The dominance relation of any instance, with dependencies or without."""

from functools import reduce
from operator import and_, or_

import numpy as np

from dominance.base.arrays import Ints
from dominance.graph.interval_order import IntervalOrder
from dominance.graph.ranks import interval_order
from dominance.model.instance import Instance, check_instance
from dominance.precedence.digraph import ConstrainedOrder, constrained_order

#: Both kinds give their arcs, layers and components under the same names.
Relation = IntervalOrder | ConstrainedOrder


def relation_of(jobs: Instance) -> Relation:
    """Return which jobs belong before which."""
    check_instance(jobs)
    return constrained_order(jobs) if jobs.links else interval_order(jobs)


def among(whole: Relation, rows: Ints) -> Relation:
    """Return the arcs among some jobs, whose rising `rows` are numbered anew from 0.

    They are cut from the whole table's relation. A table of these jobs alone could have other
    effective intervals, and so other arcs.
    """
    if len(rows) == len(whole):
        return whole
    if isinstance(whole, ConstrainedOrder):
        network = whole.network.among(rows.tolist())
        return ConstrainedOrder(network, whole.opening[rows], whole.closing[rows])
    return whole.restricted(np.isin(np.arange(len(whole)), rows))


def is_required(whole: Relation, firsts: Ints, thens: Ints, *, after_all: bool = True) -> bool:
    """Tell whether chains of dependencies put each of `thens` after all `firsts`, or after some."""
    if not isinstance(whole, ConstrainedOrder):
        return False
    # A set of jobs is an integer, with a bit for each row.
    descendants = (whole.network.descendants[row] for row in firsts.tolist())
    reached = reduce(and_ if after_all else or_, descendants)
    return all(reached >> row & 1 for row in thens.tolist())
