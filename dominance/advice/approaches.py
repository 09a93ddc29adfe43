"""Which of the 2010 paper's approaches to uncertainty suits an instance, and why.

The paper says what each approach needs, but gives no rule for choosing. Here the scorecard
decides. See docs/algorithms/advice.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from dominance.advice.reasons import change_of_order
from dominance.advice.scorecard import Score, best_for, same_figure
from dominance.base.results import Table
from dominance.base.text import listing, percent, short
from dominance.methods.catalog import METHODS
from dominance.model.laws import LAWS

#: What each approach asks of its user.
_NEEDS = {
    "stochastic": "known laws of the durations, and many runs",
    "robust": "the bounds alone",
    "fuzzy": "a membership function for each duration",
    "stability": "the bounds, and the freedom to replan",
}
#: Why an approach is named when others give the same order. Unless the goal or a low regime
#: prefers one, the first here is named. Robust needs least, and stability comes last because it
#: only applies a rule where the digraph leaves much open.
_MERITS = {
    "robust": "it guards against the worst case, and needs only the bounds",
    "stochastic": "it aims at the least cost on average",
    "fuzzy": "it takes the likely durations into account",
    "stability": "so few pairs of jobs could go either way",
}
#: The approach that is made for a goal.
_MADE_FOR = {"expected": "stochastic", "worst-case": "robust"}


@dataclass(frozen=True)
class Approach:
    """One approach to uncertain durations, and what its order would cost on an instance.

    Attributes
    ----------
    approach : {"stochastic", "robust", "fuzzy", "stability"}
    needs : str
        What you must know or do to use it.
    method : str
        The best of its methods for the goal.
    expected_percent, worst_percent : float
        The regrets of that method's order, as in `Score`.

    Examples
    --------
    >>> import dominance as dm
    >>> row = dm.advise(dm.Instance([1, 3], [5, 7])).approaches[1]
    >>> row.approach, row.needs
    ('robust', 'the bounds alone')
    """

    approach: str
    needs: str
    method: str
    expected_percent: float
    worst_percent: float


def approach_of(method: str, scores: Sequence[Score], goal: str, regime: str) -> str | None:
    """Name the approach that gives the order of the advised `method`; None if only the user did."""
    advised = next((score for score in scores if score.method == method), None)
    # With dependencies the digraph can miss that one order is always best. Its regret shows it.
    if regime == "certain" or (advised and advised.worst_regret.upper == 0):
        return "deterministic"
    if method not in METHODS:
        return None
    if advised is None:  # There were too many jobs to compare methods.
        return METHODS[method].approach
    givers = _givers(advised, scores)
    preferred = _MADE_FOR.get(goal, "stability" if regime == "low" else None)
    return next(name for name in (preferred, *_MERITS) if name in givers)


def approach_rows(scores: Sequence[Score], goal: str) -> list[Approach]:
    """Return each approach with its best method, or nothing if no method was scored."""
    return [
        Approach(name, _NEEDS[name], best.method, best.expected_percent, best.worst_percent)
        for name, best in _best_of_each(scores, goal).items()
    ]


def approach_table(scores: Sequence[Score], goal: str) -> Table:
    """Lay out what each approach costs and needs."""
    rows = []
    for name, best in _best_of_each(scores, goal).items():
        worst = best.worst_percent / 100
        at_worst = percent(worst) if best.worst_regret.exact else f"≤ {percent(worst, 'upper')}"
        average = percent(best.expected_percent / 100)
        rows.append((name, average, at_worst, best.method, _NEEDS[name]))
    return Table(("Approach", "On average", "At worst", "Method", "Needs"), rows, "<>><<")


def why_approach(
    approach: str | None, advised: Score | None, scores: Sequence[Score], goal: str, law: str
) -> str:
    """Say which approach suits, and why."""
    if approach == "deterministic":
        return (
            "Deterministic. One order is the best whatever the durations turn out to be, so you "
            "can treat them as known."
        )
    if advised is None:
        return (
            "Stochastic. There are too many jobs with dependencies to compare the approaches, so "
            "the order aims at the least cost on average."
        )
    if approach is None:
        return (
            f"None of the four. Your own order ({short(advised.method)}) serves the goal better "
            "than any method's."
        )

    sentences = [f"{approach.capitalize()}. {_strength(advised, scores, goal, law)}"]
    givers = _givers(advised, scores)
    if others := [name for name in givers if name != approach]:
        give = "approach gives" if len(others) == 1 else "approaches give"
        sentences.append(
            f"The {listing(others)} {give} the same order; {approach} is named because "
            f"{_MERITS[approach]}."
        )
    made_for_goal = _MADE_FOR.get(goal)
    if made_for_goal and made_for_goal not in givers:
        rival = _best_of_each(scores, goal)[made_for_goal]
        change = change_of_order(rival, advised) or "scores the same"
        sentences.append(f"Against the {made_for_goal} approach's order, it {change}.")
    return " ".join(sentences)


def _strength(advised: Score, scores: Sequence[Score], goal: str, law: str) -> str:
    """Say in what the advised order is the best."""
    all_exact = all(score.worst_regret.exact for score in scores)
    mildest = "the mildest worst case" if all_exact else "the least bound on the worst case"
    cheapest = "the least cost on average"
    if goal == "worst-case":
        return f"Of the orders tried, its order has {mildest}."
    least_expected = best_for("expected", scores).expected_regret
    least_worst = best_for("worst-case", scores).worst_regret.upper
    is_cheapest = same_figure(advised.expected_regret, least_expected)
    is_mildest = same_figure(advised.worst_regret.upper, least_worst)
    if goal == "expected":
        strength = cheapest
    elif is_cheapest and is_mildest:
        strength = f"both {mildest} and {cheapest}"
    else:
        strength = "the best balance of average and worst case"
    return f"Of the orders tried, its order has {strength}, if {LAWS[law].words}."


def _scores_of(approach: str, scores: Sequence[Score]) -> list[Score]:
    methods = [name for name, method in METHODS.items() if method.approach == approach]
    return [score for score in scores if score.method in methods]


def _givers(advised: Score, scores: Sequence[Score]) -> list[str]:
    """Return the approaches of which some method gives the advised order."""
    same = [score for score in scores if score.order == advised.order]
    return [name for name in _NEEDS if _scores_of(name, same)]


def _best_of_each(scores: Sequence[Score], goal: str) -> dict[str, Score]:
    if not scores:
        return {}
    return {name: best_for(goal, scores, among=_scores_of(name, scores)) for name in _NEEDS}
