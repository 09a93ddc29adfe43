"""What a plan may seek, once it has the least lateness. All that depends on the goal is here."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from dominance.base.arrays import Floats
from dominance.team.problem.work import Work
from dominance.team.search.bound import Bound, finish_bound
from dominance.team.search.seeds import finish_seeds, value_seeds
from dominance.team.timing.simulation import Draft, Simulator


class Means(NamedTuple):
    """The mean `finishes` of the jobs, and the mean `end`: of one plan, or of each lane."""

    weights: Floats
    finishes: Floats
    end: Any

    def weighted_sum(self) -> Any:
        return self.weights @ self.finishes


class Goal(NamedTuple):
    """One goal, and how to search for it."""

    #: What a sentence calls the cost. It goes on with "is 10% shorter".
    measure: str
    #: What to minimise, and what decides between equal plans.
    cost: Callable[[Means], Any]
    tie_break: Callable[[Means], Any]
    #: Gives a cost that no plan stays under. It gets the bound on the weighted sum.
    bound: Callable[[Work, Bound], float]
    #: Yields plans to start from. It gets the finish times which that bound suggests.
    seeds: Callable[[Simulator, Floats], Iterator[Draft]]
    #: Whether shaking those times gives better seeds.
    shakes: bool = False
    #: Whether the search along the critical path goes on once all dates are met.
    seeks_end: bool = False
    #: Whether to tell the user of a plan that ends clearly sooner.
    offers_sooner: bool = False
    #: Whether an independent person's best order is that with the least weighted sum.
    takes_papers_orders: bool = False
    #: Stands for the `measure` if the weights differ, and the goal counts them.
    weighted_measure: str = ""


VALUE = Goal(
    measure="the average time until a job is done",
    weighted_measure="the weighted average time until a job is done",
    cost=Means.weighted_sum,
    tie_break=lambda means: means.end,
    bound=lambda _, bound: bound.cost,
    seeds=value_seeds,
    shakes=True,
    offers_sooner=True,
    takes_papers_orders=True,
)
FINISH = Goal(
    measure="the expected time until all is done",
    cost=lambda means: means.end,
    tie_break=Means.weighted_sum,
    bound=lambda work, _: finish_bound(work),
    seeds=finish_seeds,
    seeks_end=True,
    takes_papers_orders=True,  # One person's order does not move the end, so the tie-break decides.
)

#: The first is the default.
PLAN_GOALS = {"value": VALUE, "finish": FINISH}
