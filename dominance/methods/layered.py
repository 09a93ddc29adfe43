"""The layered method: the algorithms S(T)&SUM and S(T)&PROD of the 2009 paper."""

from dominance.base.arrays import sort_by
from dominance.graph.merging import merging_of
from dominance.methods.contract import Options, Plan
from dominance.methods.tie_breakers import keys_of
from dominance.model.instance import Instance


def plan(jobs: Instance, options: Options) -> Plan:
    """Take the layers of the merged instance one after another, each sorted by key."""
    merging = merging_of(jobs)
    by_key = sort_by(keys_of(jobs, options.tie_breaker)[merging.rows])
    by_layer_then_key = by_key[sort_by(merging.order.layer[by_key])]
    return Plan(merging.expand(by_layer_then_key))
