"""Everything about one instance, in one result."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from typing import Any

from dominance.advice import report_summary
from dominance.advice.advising import Advice, measure_and_advise
from dominance.advice.evaluation import Evaluation, evaluation_of
from dominance.advice.order_table import OrderTable, order_table
from dominance.advice.reasons import first_jobs, openness, settled_positions
from dominance.advice.scorecard import Orders
from dominance.base.commands import quoted
from dominance.base.exact import exact_text
from dominance.base.progress import Progress, silent
from dominance.base.results import Passage, Result, Table, notes_passages, warning_passages
from dominance.base.text import counted, figure, listing, printable, short, span
from dominance.graph.structure import Groups, layers
from dominance.model.checks import check_type
from dominance.model.forecasting import finish_limits
from dominance.model.instance import Instance, shown_in
from dominance.uncertainty.measures import Measures
from dominance.uncertainty.settling import to_settle


@dataclass(frozen=True)
class Report(Result):
    """The measures, the layers, the advice, and the evaluation of the advised order.

    Attributes
    ----------
    jobs : Instance
    measures : Measures
    layers : list of list of str
    advice : Advice
    evaluation : Evaluation
    unit : str or None
        The unit of the durations.
    notes : list of str
        How the jobs were read, and what the budgets of work left out.
    warnings : list of str
        The notes that may make the answer wrong.

    Examples
    --------
    >>> report = analyze(Instance([1, 6], [5, 7]))
    >>> report.layers, report.advice.regime
    ([['J1'], ['J2']], 'certain')
    """

    jobs: Instance
    measures: Measures
    layers: Groups
    advice: Advice
    evaluation: Evaluation
    unit: str | None
    notes: list[str]
    warnings: list[str] = field(default_factory=list)

    def passages(
        self,
        source: str | None = None,
        *,
        details: bool = False,
        full: bool = False,
        plan_command: str | None = None,
    ) -> list[Passage]:
        """Return the report in words.

        Parameters
        ----------
        source : str, optional
            The name of the table.
        details : bool
            Add the scorecard and the stability figures.
        full : bool
            List every job, however many.
        plan_command : str, optional
            As for `answer`.

        Returns
        -------
        list of Passage

        Examples
        --------
        >>> analyze(Instance([1, 3], [5, 7])).passages("jobs.csv")[0].title
        'jobs.csv: 2 jobs, all of the same weight.'
        """
        return [
            *warning_passages(self.warnings),
            Passage(self.headline(source), report_summary.account(self.jobs)),
            self.answer(plan_command or (source and f"dominance plan {quoted(source)}")),
            self._table.passage(full),
            self.grounds(),
            *(self.details() if details else []),
            *notes_passages([note for note in self.notes if note not in self.warnings]),
        ]

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as strict JSON, which `read` turns into the same jobs.

        Returns
        -------
        dict
            Beside the fields, ``exact`` has the numbers that no float holds, as text. If `read`
            was asked to `show` some columns, each job has them under ``shown``.

        Examples
        --------
        >>> from fractions import Fraction
        >>> analyze(Instance([Fraction(1, 3), 1], [2, 3])).to_dict()["exact"]
        {'J1': {'lower': '1/3'}}
        """
        exact: dict[str, dict[str, str]] = {}
        for key, column in self.jobs.columns.items():
            for row, value in column.beyond_floats().items():
                exact.setdefault(self.jobs.names[row], {})[key] = exact_text(value)
        found: dict[str, Any] = super().to_dict() | {"exact": exact}
        for row, job in enumerate(found["jobs"] if self.jobs.shown else ()):
            job["shown"] = shown_in(self.jobs, row)
        return found

    def headline(self, source: str | None = None) -> str:
        """Say what the table holds.

        Parameters
        ----------
        source : str, optional
            The name of the table.

        Returns
        -------
        str

        Examples
        --------
        >>> report = analyze(Instance([1, 3], [5, 7]))
        >>> report.headline()
        '2 jobs, all of the same weight.'
        """
        check_type("source", source, str | None, "some text")
        jobs, words = self.jobs, counted(len(self.jobs), "job")
        if len(jobs) > 1:
            lightest, heaviest = float(jobs.weight.min()), float(jobs.weight.max())
            weights = f" with weights from {figure(lightest)} to {figure(heaviest)}"
            words += ", all of the same weight" if lightest == heaviest else weights
        if jobs.links:
            words += f", and {counted(len(jobs.links), 'dependency', 'dependencies')}"
        return f"{short(source, 80)}: {words}." if source else f"{words}."

    def answer(self, plan_command: str | None = None) -> Passage:
        """Say what to start with, when all will be done, and how good that is.

        Parameters
        ----------
        plan_command : str, optional
            The command to suggest if the table has owners, dates or progress.

        Returns
        -------
        Passage

        Examples
        --------
        >>> report = analyze(Instance([1, 3], [5, 7]))
        >>> report.answer().facts[0]
        ('Start with', 'J1.')
        """
        command = printable(plan_command or "dominance plan FILE")
        return Passage("", facts=report_summary.answer(self._table, self.advice, command))

    def grounds(self) -> Passage:
        """Give the method, μ and φ, and what to do next.

        Returns
        -------
        Passage

        Examples
        --------
        >>> report = analyze(Instance([1, 3], [5, 7]))
        >>> [label for label, _ in report.grounds().facts]
        ['Method', 'Still open', 'Next']
        """
        return Passage("", facts=report_summary.grounds(self._table, self.advice, self.measures))

    def details(self) -> list[Passage]:
        """Give the scorecard, the stability figures, the papers' quantities, and the approaches.

        Returns
        -------
        list of Passage

        Examples
        --------
        >>> report = analyze(Instance([1, 3], [5, 7]))
        >>> report.details()[2].title
        'How stable the order is'
        """
        advice, evaluation = self.advice, self.evaluation
        proven = [openness(self.jobs, advice.regime)]
        if advice.regime != "certain":
            proven += [settled_positions(self.jobs), first_jobs(self.jobs, advice.order[0])]
        if not self.jobs.links:
            proven.append(to_settle(self.jobs).in_brief())
        return [
            *([advice.score_passage()] if advice.scorecard else []),
            *(replace(part, title="The advised order's regret") for part in evaluation.costs()),
            evaluation.stability(most=3),
            *evaluation.in_papers_terms(),
            Passage("What the ranges prove", list(filter(None, proven))),
            *self.measures.passages(),
            *advice.approach_passages(),
        ]

    @cached_property
    def _table(self) -> OrderTable:
        return order_table(self.jobs, self.advice.order, self.advice.law)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_table"}

    def order_table(self, most: int | None = None) -> Table:
        """Return the first jobs of the advised order, each with the range of its finish.

        Parameters
        ----------
        most : int, optional
            How many jobs; all by default.

        Returns
        -------
        Table

        Examples
        --------
        >>> analyze(Instance([1, 3], [5, 7])).order_table().rows[1]
        ('2', 'J2', '3 to 7', '1', '4 to 12')
        """
        check_type("most", most, Integral | None, "a whole number")
        jobs, rows = self.jobs, self.jobs.rows_of(self.advice.order[:most])
        lower, upper = jobs.lower[rows], jobs.upper[rows]
        earliest, latest = finish_limits(jobs, rows)
        unit = f" ({short(jobs.unit)})" if jobs.unit else ""
        columns: dict[str, Iterable[str]] = {
            "#": [f"{position:,}" for position in range(1, len(rows) + 1)],
            "Job": [short(name, 200) for name in jobs.names_at(rows)],
            f"Duration{unit}": map(span, lower.tolist(), upper.tolist()),
            "Weight": map(figure, jobs.weight[rows].tolist()),
            f"Finish{unit}": map(span, earliest.tolist(), latest.tolist()),
        }
        if jobs.links:
            waits_for = [job.depends_on for job in jobs]
            columns["After"] = [listing(waits_for[row], 3) for row in rows.tolist()]
        align = "><>>>".ljust(len(columns), "<")
        return Table(tuple(columns), list(zip(*columns.values(), strict=True)), align)


def analyze(
    jobs: Instance,
    goal: str = "balanced",
    *,
    law: str | None = None,
    count: str = "auto",
    effort: float = 1,
    seed: int = 0,
    progress: Progress = silent,
    orders: Orders | None = None,
) -> Report:
    """Measure the jobs' uncertainty, advise an order, and evaluate it.

    Parameters
    ----------
    jobs : Instance
    goal : {"balanced", "expected", "worst-case"}
        As for `advise`.
    law : {"uniform", "triangular", "pert"}, optional
        By default ``pert`` with likely values, and else ``uniform``.
    count : str
        How the orders are counted, as for `measure`.
    effort : float
        Scales the budgets of work.
    seed : int
        The seed of the random numbers, if the count of orders is estimated.
    progress : function, optional
        Called with the share done and a few words.
    orders : mapping, optional
        Your own orders under their labels, as for `advise`.

    Returns
    -------
    Report

    Examples
    --------
    >>> report = analyze(Instance([1, 3], [5, 7]))
    >>> report.advice.order, report.measures.mu, report.evaluation.worst_regret.upper
    (['J1', 'J2'], 1.0, 2.0)
    """
    measures, advice = measure_and_advise(jobs, goal, law, effort, progress, orders, count, seed)
    rows = jobs.rows_of(advice.order)
    evaluation = evaluation_of(jobs, rows, advice.law, float(effort), silent, advice.score)

    notes = list(jobs.notes)
    if measures.phi is None and count != "bounds":
        notes.append("Counting the orders needs a higher --effort, so φ has bounds only.")
    notes += advice.notes + [note for note in evaluation.notes if note not in advice.notes]
    warnings = list(jobs.warnings)
    return Report(jobs, measures, layers(jobs), advice, evaluation, jobs.unit, notes, warnings)
