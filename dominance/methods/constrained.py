"""The methods' counterparts with dependencies. Every order here is feasible."""

import numpy as np

from dominance.base.text import percent
from dominance.methods.contract import Options, Plan
from dominance.methods.priority import YAGER_PULL
from dominance.methods.tie_breakers import keys_of
from dominance.model.instance import Instance
from dominance.model.laws import LAWS, law_for
from dominance.precedence.digraph import constrained_order
from dominance.precedence.limit import MAX_JOBS
from dominance.precedence.robust import robust_order
from dominance.precedence.scenarios import MIDPOINT, Blend, mean_blend, solution_at

#: The tie-breakers that name a scenario. Without dependencies they give its best order too.
_SCENARIOS = {"midpoint": MIDPOINT, "lower": Blend(1, 0, 0), "upper": Blend(0, 0, 1)}


def priority(jobs: Instance, options: Options) -> Plan:
    """Take the best order for the tie-breaker's scenario, or else follow its keys."""
    if isinstance(options.tie_breaker, str) and options.tie_breaker in _SCENARIOS:
        return _best_for(jobs, _SCENARIOS[options.tie_breaker], options)
    return Plan(constrained_order(jobs).sorted_by(keys_of(jobs, options.tie_breaker)))


def layered(jobs: Instance, options: Options) -> Plan:
    """Take the digraph's layers one after another, each sorted by key."""
    return Plan(np.lexsort((keys_of(jobs, options.tie_breaker), constrained_order(jobs).layer)))


def stochastic(jobs: Instance, options: Options) -> Plan:
    """Take the best order for the mean durations, which has the least expected cost."""
    return _best_for(jobs, mean_blend(jobs, LAWS[law_for(jobs, options.law)].pull), options)


def fuzzy(jobs: Instance, options: Options) -> Plan:
    """Take the order with the least Yager index, which is linear in the durations too."""
    return _best_for(jobs, mean_blend(jobs, YAGER_PULL), options)


def robust(jobs: Instance, options: Options, relative: bool = False) -> Plan:
    """Search from the mid-point order."""
    start = solution_at(jobs, MIDPOINT, options.effort, None)
    if start.gap is None:  # The table is past the limit of size.
        return stand_in(jobs, options)
    limits = (options.effort, options.time_limit, options.progress, options.hurried)
    return Plan(*robust_order(jobs, start.rows, start.gap, relative, *limits))


def stand_in(jobs: Instance, options: Options) -> Plan:
    """Give the priority order for a method that has no counterpart."""
    plan = priority(jobs, options)
    note = "This method cannot handle these dependencies, so the priority method gave the order."
    return Plan(plan.rows, notes=(note, *plan.notes))


def _best_for(jobs: Instance, blend: Blend, options: Options) -> Plan:
    rows, cost, gap = solution_at(jobs, blend, options.effort, options.time_limit)
    if gap is None:
        note = (
            f"Past {MAX_JOBS:,} jobs with dependencies, the order comes from a quick rule. It can "
            "be run, but how far it is from the best is left out."
        )
        return Plan(rows, proven_optimal=False, notes=(note,))
    if not gap:
        return Plan(rows, proven_optimal=True)
    note = (
        "The dependencies are too tangled to prove an order the best at this --effort. For the "
        f"method's durations, no order is more than {percent(gap / cost, 'upper')} cheaper."
    )
    return Plan(rows, proven_optimal=False, notes=(note,))
