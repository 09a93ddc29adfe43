"""The stochastic and the fuzzy method. Each sorts by a weighted mean of the three estimates."""

from typing import Any

from dominance.base.arrays import Ints
from dominance.graph.sorting import exact_levels
from dominance.methods.contract import Options, Plan
from dominance.methods.priority import by_priority
from dominance.methods.tie_breakers import keys_of
from dominance.model.instance import Instance
from dominance.model.laws import LAWS, law_for

#: Yager's index of a triangular fuzzy number is (lower + 2·likely + upper)/4.
YAGER_PULL = 2


def stochastic(jobs: Instance, options: Options) -> Plan:
    """Sort by expected duration over weight (WSEPT), which minimises the expected cost."""
    return Plan(_by_mean(jobs, LAWS[law_for(jobs, options.law)].pull), proven_optimal=True)


def fuzzy(jobs: Instance, options: Options) -> Plan:
    """Read the estimates as triangular fuzzy numbers, and minimise Yager's index of the cost."""
    return Plan(_by_mean(jobs, YAGER_PULL), proven_optimal=True)


def _by_mean(jobs: Instance, pull: int) -> Ints:
    """Sort by (lower + pull·likely + upper)/weight. Without likely values that is the mid-point."""

    def mean(lower: Any, upper: Any, likely: Any, weight: Any) -> tuple[Any, Any]:
        return lower + upper + pull * likely, weight

    columns = jobs.columns
    if "likely" not in columns:
        return by_priority(jobs, keys_of(jobs, "midpoint"))
    estimates = [columns["lower"], columns["upper"], columns["likely"]]
    return by_priority(jobs, exact_levels(mean, estimates, columns["weight"]))
