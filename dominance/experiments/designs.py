"""The experiments: their series, what is measured on one instance, and how to read the result."""

import csv
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

import numpy as np

from dominance.advice.scorecard import scorecard_of
from dominance.base.arrays import Floats, Ints
from dominance.base.catalogue import Catalogue
from dominance.base.progress import silent
from dominance.experiments.figures import Statistic
from dominance.experiments.generators import actual_durations
from dominance.graph.ranks import axis_of
from dominance.graph.relation import relation_of
from dominance.methods.catalog import METHODS
from dominance.methods.contract import Options
from dominance.model.instance import Instance
from dominance.regret.costs import relative_error, share_of
from dominance.regret.expectation import expected_regret, outlook_of
from dominance.regret.worst import worst_regret
from dominance.stability.boxes import box_of, stability_levels
from dominance.stability.cliques import blocks
from dominance.uncertainty.measures import measure, open_share


@dataclass(frozen=True)
class Series:
    """Instances of one kind, and the paper's figures for them by column.

    For the user's own `instances`, `family` is their label, and there is no `delta`.
    """

    family: str
    jobs: int | None
    delta: float | None
    paper: Mapping[str, str]
    instances: Sequence[Instance] = ()


@dataclass(frozen=True)
class Yardstick:
    """How an experiment scores an order, whether ours or a user's.

    `loss` takes the jobs, the order's rows, the family (None for the user's instances) and the
    seed. `heading` has a place for a method's name, and `key` one for its key. `quantity` says
    what is measured, with its unit. A plot sets a user's method against the paper's figures in
    the column `rival`.
    """

    loss: Callable[[Instance, Ints, str | None, int], float]
    heading: str
    rival: str | None = None
    quantity: str = "mean Δ, %"
    key: str = "{}"
    statistic: Statistic = "mean"


def _error_percent(jobs: Instance, rows: Ints, family: str | None, seed: int) -> float:
    """Return Δ in percent, as the papers of 2009 and 2019 give it."""
    return 100 * relative_error(jobs, jobs.names_at(rows), _durations(jobs, family, seed))


def _error_rounded(jobs: Instance, rows: Ints, family: str | None, seed: int) -> float:
    """Return Δ as a fraction, at durations rounded after drawing, which fits the 2011 table."""
    actual = _durations(jobs, family, seed)
    if family is not None:  # The user's own durations may all be below 1.
        actual = np.rint(actual)
    return relative_error(jobs, jobs.names_at(rows), actual)


def _durations(jobs: Instance, family: str | None, seed: int) -> Floats:
    return actual_durations(jobs, family or "2009", seed)  # That family's law is uniform.


def _expected_percent(jobs: Instance, rows: Ints, family: str | None, seed: int) -> float:
    """Return the scorecard's loss on average, for which no durations are drawn."""
    return _in_percent(jobs, expected_regret(jobs, rows, "uniform", 1))


def _worst_percent(jobs: Instance, rows: Ints, family: str | None, seed: int) -> float:
    """Return the scorecard's loss at worst, which is an upper bound."""
    return _in_percent(jobs, worst_regret(jobs, rows, 1).upper)


def _in_percent(jobs: Instance, regret: float) -> float:
    return share_of(100 * regret, outlook_of(jobs, "uniform", 1).optimal_cost)


@dataclass(frozen=True)
class Design:
    """An experiment: its `series`, those that a `quick` run keeps, and the `runs` in each.

    `trial` measures one instance, given its family and its seed. `columns` gives each key of its
    result a heading and a statistic. A column that it leaves out has the paper's figure alone.
    `methods` names the method behind each column of errors. Every method is scored by the
    `yardstick`, and by the `second` one if there is one. The `notes` say how the paper's instances
    are drawn, and the `definitions` hold for any instances.
    """

    title: str
    series: Callable[[], list[Series]]
    quick: Callable[[Series], bool]
    trial: Callable[[Instance, str | None, int], dict[str, Any]]
    columns: Mapping[str, tuple[str, Statistic]]
    runs: int
    notes: Sequence[str]
    yardstick: Yardstick = Yardstick(_error_percent, "Δ of {}, %")
    second: Yardstick | None = None
    methods: Mapping[str, str] = field(default_factory=dict)
    definitions: Sequence[str] = ()
    takes_dependencies: bool = False

    @property
    def yardsticks(self) -> list[Yardstick]:
        """The one or two that every method is scored by."""
        return [self.yardstick, self.second] if self.second else [self.yardstick]


def _published(year: str, family: str | None = None) -> list[Series]:
    """Read a paper's table. Without a `family`, each line names its own."""
    text = (files("dominance.experiments") / "published" / f"{year}.csv").read_text("utf-8")
    return [
        Series(row.pop("family", family), int(row.pop("jobs")), float(row.pop("delta")), row)
        for row in csv.DictReader(text.splitlines())
    ]


def _plan(jobs: Instance, method: str, tie_breaker: str = "midpoint") -> Ints:
    return METHODS[method].run(jobs, Options(tie_breaker)).rows


def _trial_2009(jobs: Instance, family: str | None, seed: int) -> dict[str, Any]:
    measures = measure(jobs, "bounds")
    return {
        "arcs": 100 * (1 - measures.mu),
        "sum": _error_percent(jobs, _plan(jobs, "layered", "sum"), family, seed),
        "prod": _error_percent(jobs, _plan(jobs, "layered", "prod"), family, seed),
        "singleton": measures.singleton,
        "all_orders": measures.all_orders,
        "proposition_1": measures.largest_component == 2,
    }


def _trial_2011(jobs: Instance, family: str | None, seed: int) -> dict[str, Any]:
    found = {}
    for key, rule in (("sl", "lower"), ("su", "upper"), ("sm", "midpoint")):
        rows = _plan(jobs, "stability-box", rule)
        found[key] = found[f"max_{key}"] = _error_rounded(jobs, rows, family, seed)
    # The volume is that of SM's box, whose rows came last.
    box = box_of(jobs, rows, *stability_levels(axis_of(jobs), rows))
    found["volume"] = 1.0 if box.relative_volume is None else box.relative_volume
    return found


def _trial_2019(jobs: Instance, family: str | None, seed: int) -> dict[str, Any]:
    error = _error_percent(jobs, _plan(jobs, "optimality-region"), family, seed)
    found = blocks(jobs)
    in_one_block = sum(len(block.fixed_jobs) for block in found)
    return {"error": error, "blocks": len(found), "non_fixed": len(jobs) - in_one_block}


def _trial_advice(jobs: Instance, family: str | None, seed: int) -> dict[str, Any]:
    found = {"mu": open_share(relation_of(jobs))}
    scores = scorecard_of(jobs, "uniform", 1, silent, own_orders={})
    for score in scores[:-1]:  # Less the row order.
        found[score.method] = score.expected_percent
        found[f"worst_{score.method}"] = score.worst_percent
    return found


def _advice_series() -> list[Series]:
    """Return series that reach from a μ near 0 to one of 1."""
    deltas = {
        "2009": (2, 5, 10, 25, 50, 75, 100),
        "2011": (5, 25),
        "mixed": (10, 20, 50, 90),
        "2019-1": (5, 25),
        **{f"2019-{number}": (25,) for number in range(2, 7)},
    }
    return [
        Series(family, size, delta, {})
        for size in (20, 100, 500)
        for family in deltas
        for delta in deltas[family]
    ]


_SECONDS: dict[str, tuple[str, Statistic]] = {"seconds": ("Seconds", "time")}
_METHODS_2011 = {"sl": "SL", "su": "SU", "sm": "SM"}

_DESIGNS = {
    "2009": Design(
        "Tables 4 and 5 of the 2009 paper",
        lambda: _published("2009", "2009-rounded"),
        lambda series: series.jobs in (10, 1000),
        _trial_2009,
        {
            "arcs": ("Arcs, %", "mean"),
            "sum": ("Δ of SUM, %", "mean"),
            "prod": ("Δ of PROD, %", "mean"),
            "singleton": ("|S(T)| = 1", "count"),
            "all_orders": ("|S(T)| = n!", "count"),
            "proposition_1": ("Proposition 1", "count"),
            **_SECONDS,
        },
        runs=50,
        notes=[
            "Centres are real numbers, and bounds are rounded to whole numbers of at least 1: "
            "the family 2009-rounded.",
            "At δ = 100 the paper's errors of SUM and PROD look swapped.",
        ],
        yardstick=Yardstick(_error_percent, "Δ of {}, %", rival="prod"),
        methods={"sum": "SUM", "prod": "PROD"},
        definitions=[
            "SUM and PROD sort in non-increasing order, which is the reverse of the printed rule.",
            "Counts are out of ten instances. Proposition 1 counts those whose largest component "
            "has two jobs.",
        ],
        takes_dependencies=True,
    ),
    "2011": Design(
        "Table 2 of the 2011 paper",
        lambda: _published("2011", "2011"),
        lambda series: series.jobs == 1000,
        _trial_2011,
        {
            **{key: (f"Δ of {key.upper()}", "mean") for key in _METHODS_2011},
            **{f"max_{key}": (f"Largest Δ of {key.upper()}", "largest") for key in _METHODS_2011},
            "volume": ("Relative volume", "uncompared"),
            **_SECONDS,
        },
        runs=50,
        notes=[
            "Bounds are rounded to whole numbers, and so are the actual durations once drawn.",
            "The paper's volumes cannot come from its formula (9), so they are not compared.",
        ],
        yardstick=Yardstick(
            _error_rounded, "Δ of {}", rival="sm", quantity="mean Δ, as a fraction"
        ),
        second=Yardstick(_error_rounded, "Largest Δ of {}", key="max_{}", statistic="largest"),
        methods=_METHODS_2011,
        definitions=[
            "Δ is the relative error, as a fraction. The largest Δ is that among ten instances.",
            "A box of dimension 0 counts with the relative volume 1, the empty product.",
        ],
    ),
    "2019": Design(
        "Tables 2 and 3 of the 2019 paper",
        lambda: _published("2019"),
        lambda series: series.jobs in (50, 1000),
        _trial_2019,
        {
            "error": ("Δ, %", "mean"),
            "blocks": ("Blocks", "uncompared"),
            "non_fixed": ("Non-fixed jobs", "uncompared"),
            "variants": ("λ", "mean"),
            **_SECONDS,
        },
        runs=30,
        notes=[
            "The paper does not say how its gamma laws fit into a range, nor how the blocks of "
            "classes 2 to 6 are drawn, so Δ need not match. In 2019-1 to 2019-6 a gamma law is "
            "cut off four standard deviations above its mean, and blocks fill δ % of equal parts "
            "of 0 to 100.",
            "λ counts the variants that the paper's Algorithm 3 keeps. The method here keeps none.",
            "Only Δ is compared, since the numbers of blocks and of non-fixed jobs match by "
            "construction.",
            "The family 2019-fitted (--family) is a fit: it was chosen among many readings because "
            "it comes close to Table 2. The paper does not state it, and its matches prove little.",
        ],
        yardstick=Yardstick(_error_percent, "Δ of {}, %", rival="error"),
        methods={"error": "optimality-region"},
    ),
    "advice": Design(
        "Each method's loss against μ",
        _advice_series,
        lambda series: series.jobs == 100,
        _trial_advice,
        {
            "mu": ("μ", "mean"),
            **{method: (method, "mean") for method in METHODS},
            **{f"worst_{method}": (f"{method} at worst", "mean") for method in METHODS},
        },
        runs=5,
        notes=[],
        definitions=[
            "A loss is the regret in percent of the expected optimal cost, under uniform "
            "durations: on average, or at worst (an upper bound)."
        ],
        yardstick=Yardstick(_expected_percent, "{}", quantity="loss on average, %"),
        second=Yardstick(_worst_percent, "{} at worst", key="worst_{}"),
        methods={method: method for method in METHODS},
        takes_dependencies=True,
    ),
}
EXPERIMENTS = Catalogue(_DESIGNS, about="title")
