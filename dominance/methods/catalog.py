"""The methods by our names and by the papers', and `schedule`, which runs one."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from dominance.base.catalogue import Catalogue
from dominance.base.errors import InputError
from dominance.base.progress import Progress, silent
from dominance.base.results import Passage, Result, Table
from dominance.base.text import figure, percent, printable, short
from dominance.graph.twins import twins_in_row_order
from dominance.methods import (
    constrained,
    layered,
    optimality_box,
    optimality_region,
    priority,
    robust,
    stability_box,
)
from dominance.methods.contract import Options, Plan
from dominance.methods.tie_breakers import TIE_BREAKERS, TieBreaker, check_tie_breaker, keys_of
from dominance.model.checks import checked_effort, checked_number, checked_progress
from dominance.model.instance import Instance
from dominance.model.laws import law_for
from dominance.precedence.dispatch import under_constraints

Planner = Callable[[Instance, Options], Plan]

#: A paper's name → our method, and the tie-breaker if the name fixes one.
PAPER_NAMES: dict[str, tuple[str, str | None]] = {
    "SUM": ("layered", "sum"),
    "PROD": ("layered", "prod"),
    "S(T)&SUM": ("layered", "sum"),
    "S(T)&PROD": ("layered", "prod"),
    "mid-point": ("priority", "midpoint"),
    "lower-point": ("priority", "lower"),
    "upper-point": ("priority", "upper"),
    "WSPT": ("priority", None),
    "WSEPT": ("stochastic", None),
    "MAX-STABOX": ("stability-box", None),
    "SL": ("stability-box", "lower"),
    "SU": ("stability-box", "upper"),
    "SM": ("stability-box", "midpoint"),
    "effective": ("optimality-region", None),
}


@dataclass(frozen=True)
class Method:
    """A way to choose an order, its aim in words, and its counterpart with dependencies.

    If `plan` only sorts, and stably, its twins are in row order already and need no second look.
    If it does not `search_in_advice`, it takes a quick rule there, and is seldom proven.
    Its `approach` is one of the 2010 paper's four. Whatever picks an order from S(T) by a rule or
    by a box belongs to ``stability``.
    """

    plan: Planner
    aim: str
    counterpart: Planner | None = None
    uses_tie_breaker: bool = True
    sorts_stably: bool = False
    search_in_advice: bool = True
    approach: str = "stability"

    def suits(self, jobs: Instance) -> bool:
        """Tell whether the method has an order of its own for some jobs."""
        return not jobs.links or self.counterpart is not None

    def run(self, jobs: Instance, options: Options) -> Plan:
        """Return the method's order, which keeps any dependencies, and twins in row order."""
        own_keys = None
        if self.uses_tie_breaker and callable(options.tie_breaker):
            # A caller's function may tell twins apart. It is asked once, since it may be random.
            own_keys = keys_of(jobs, options.tie_breaker)
            options = replace(options, tie_breaker=lambda _: own_keys)
        counterpart = self.counterpart or constrained.stand_in
        planner = under_constraints(counterpart)(self.plan)
        plan = planner(jobs, options)
        if self.sorts_stably and not jobs.links:
            return plan
        return replace(plan, rows=twins_in_row_order(jobs, plan.rows, own_keys))


_METHODS = {
    "priority": Method(
        priority.plan, "shortest duration per weight first", constrained.priority, sorts_stably=True
    ),
    "layered": Method(
        layered.plan,
        "layer by layer, in the graph of what belongs before what",
        constrained.layered,
        sorts_stably=True,
    ),
    "stability-box": Method(stability_box.plan, "the largest stability box", sorts_stably=True),
    "optimality-region": Method(optimality_region.plan, "the largest quasi-perimeter"),
    "robust": Method(
        robust.plan,
        "the least regret in the worst case",
        constrained.robust,
        uses_tie_breaker=False,
        approach="robust",
    ),
    "robust-relative": Method(
        partial(robust.plan, relative=True),
        "the least relative regret in the worst case",
        partial(constrained.robust, relative=True),
        uses_tie_breaker=False,
        approach="robust",
    ),
    "stochastic": Method(
        priority.stochastic,
        "the least cost on average",
        constrained.stochastic,
        uses_tie_breaker=False,
        approach="stochastic",
    ),
    "fuzzy": Method(
        priority.fuzzy,
        "the least fuzzy cost, by Yager's index",
        constrained.fuzzy,
        uses_tie_breaker=False,
        approach="fuzzy",
    ),
    "optimality-box": Method(
        optimality_box.plan, "the largest optimality box", search_in_advice=False
    ),
}
METHODS = Catalogue(_METHODS, about="aim")


@dataclass(frozen=True)
class Schedule(Result):
    """An order, and what is proven about it. It serves wherever an order is taken.

    Attributes
    ----------
    method : str
        Its key in `METHODS`.
    order : list of str
        The names, first to last.
    proven_optimal : bool or None
        Whether no order does better by the method's own criterion; None if it has none.
    lower_bound : float or None
        For the robust methods: no order's worst-case regret is below it.
    notes : list of str
        Remarks, such as how far an unproven order may be from the best, or that the method cannot
        handle dependencies.
    tie_breaker : str or None
        Its name, or the function's; None if the method has none.

    Examples
    --------
    >>> result = schedule(Instance([1, 2], [9, 3]), "stability-box")
    >>> result.order, result.proven_optimal
    (['J2', 'J1'], True)
    """

    method: str
    order: list[str]
    proven_optimal: bool | None
    lower_bound: float | None
    notes: list[str] = field(default_factory=list)
    tie_breaker: str | None = None

    def __iter__(self) -> Iterator[str]:
        return iter(self.order)

    def passages(self) -> list[Passage]:
        rows = [(str(place), printable(name)) for place, name in enumerate(self.order, start=1)]
        aim = METHODS[self.method].aim
        points = []
        if self.proven_optimal:
            points.append("Proven optimal: no order does better by this method's criterion.")
        elif self.proven_optimal is not None:
            points.append("Not proven optimal: the search stopped early. Try a longer time limit.")
        points += self.notes
        if self.tie_breaker not in (None, "midpoint"):
            points.append(f"The tie-breaker was {short(str(self.tie_breaker))}.")
        if self.lower_bound is not None:
            written = percent if self.method == "robust-relative" else figure
            points.append(f"No order has a worst-case regret below {written(self.lower_bound)}.")
        return [Passage(f"Order by {self.method}: {aim}", points, Table(("#", "Job"), rows, "><"))]


def schedule(
    jobs: Instance,
    method: str = "priority",
    tie_breaker: TieBreaker = "midpoint",
    time_limit: float | None = None,
    *,
    law: str | None = None,
    effort: float = 1,
    progress: Progress = silent,
) -> Schedule:
    """Choose an order for the jobs. It keeps their dependencies.

    Twins, which have the same numbers and dependencies, go in row order.

    Parameters
    ----------
    jobs : Instance
    method : str
        A key of `METHODS`, or a paper's name such as ``SUM`` or ``MAX-STABOX``, in any case.
    tie_breaker : str or function
        A key of `TIE_BREAKERS`, or a function from the instance to one number per job.
        The smaller goes first.
    time_limit : float, optional
        Seconds for a method that searches. Without it, effort is a fixed budget of work.
    law : {"uniform", "triangular", "pert"}, optional
        For ``stochastic``. By default ``pert`` with likely values, and else ``uniform``.
    effort : float
        Scales the budgets of work.
    progress : function, optional
        Called with the share done and a few words.

    Returns
    -------
    Schedule
        The order, and what is proven about it. docs/algorithms.md derives the methods that are
        not in the papers.

    Examples
    --------
    >>> jobs = Instance([1, 2, 6], [9, 3, 7])
    >>> schedule(jobs).order
    ['J2', 'J1', 'J3']
    >>> schedule(jobs, tie_breaker=lambda jobs: jobs.upper - jobs.lower).order
    ['J2', 'J3', 'J1']
    """
    progress = checked_progress(progress)
    method, tie_breaker = our_names(method, tie_breaker, METHODS)
    if time_limit is not None:
        time_limit = checked_number("The time limit", time_limit)
    options = Options(tie_breaker, time_limit, law_for(jobs, law), checked_effort(effort), progress)
    plan = METHODS[method].run(jobs, options)
    order = jobs.names_at(plan.rows)
    used = _name_of(tie_breaker) if METHODS[method].uses_tie_breaker else None
    return Schedule(method, order, plan.proven_optimal, plan.lower_bound, list(plan.notes), used)


def _name_of(tie_breaker: TieBreaker) -> str:
    if isinstance(tie_breaker, str):
        return tie_breaker
    if isinstance(tie_breaker, partial):
        return _name_of(tie_breaker.func)
    return getattr(tie_breaker, "__name__", type(tie_breaker).__name__)


def our_names(
    method: object, tie_breaker: TieBreaker, methods: Collection[str]
) -> tuple[str, TieBreaker]:
    """Return the keys of a method and a tie-breaker, which may be spelled as in the papers."""
    known: dict[str, tuple[str, str | None]] = {name: (name, None) for name in methods}
    known = {_bare(name): meaning for name, meaning in (known | PAPER_NAMES).items()}
    if not isinstance(method, str) or _bare(method) not in known:
        raise InputError(
            f"Unknown method {short(repr(method))}. Choose from: {', '.join(methods)}. "
            f"The papers' names also work: {', '.join(PAPER_NAMES)}."
        )
    if isinstance(tie_breaker, str):
        rules = {name: rule for name, (_, rule) in known.items() if rule}
        rules |= {_bare(name): name for name in TIE_BREAKERS}
        tie_breaker = rules.get(_bare(tie_breaker), tie_breaker)
    check_tie_breaker(tie_breaker)

    ours, fixed = known[_bare(method)]
    if fixed and tie_breaker not in (fixed, "midpoint"):  # The second is the default.
        raise InputError(
            f"{method} is {ours} with the tie-breaker {fixed}. To change it, choose {ours}."
        )
    return ours, fixed or tie_breaker


def same_method(given: object, name: str) -> bool:
    """Tell whether something names one of our methods, as "layered" does not name "SUM"."""
    try:
        return our_names(given, "midpoint", METHODS) == our_names(name, "midpoint", METHODS)
    except InputError:
        return False


def _bare(name: str) -> str:
    """Drop case, signs and the "Algorithm" of "Algorithm SM"."""
    return "".join(filter(str.isalnum, name.casefold())).removeprefix("algorithm")
