"""The dominance relation of any instance, with constraints or without."""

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
